//! Linear relations among columns of rationals.

use flint3_sys::*;

use crate::{Integer, Rational, Result, budget, trial};

/// The first prime past 2^62.
const PRIME: u64 = (1 << 62) + 135;

fn residue(number: &Rational, prime: u64) -> Option<u64> {
    // SAFETY: the modulus is prime, and only a residue that is not zero is inverted.
    unsafe {
        let [above, below] = [number.numerator(), number.denominator()].map(|it| fmpz_fdiv_ui(&it.0, prime));
        let inverse = (below != 0).then(|| if below == 1 { 1 } else { n_invmod(below, prime) })?;
        Some((u128::from(above) * u128::from(inverse) % u128::from(prime)) as u64)
    }
}

impl Rational {
    /// A short number that [`nullity_bound`] cannot tell from this one, unless its prime divides the denominator.
    pub fn residue(&self) -> Option<Self> {
        let residue = residue(self, PRIME)? as i64;
        Some(if residue > PRIME as i64 / 2 { residue - PRIME as i64 } else { residue }.into())
    }
}

/// An upper bound on the dimension of the nullspace: its dimension modulo a prime of 62 bits.
pub fn nullity_bound(rows: &[Vec<Rational>], width: usize) -> Result<usize> {
    if rows.is_empty() || width == 0 {
        return Ok(width);
    }
    budget::poll()?;
    budget::require_bits(64.0 * rows.len() as f64 * width as f64)?;
    trial::leave();
    let mut prime = PRIME - 1;
    loop {
        // SAFETY: there is a greater prime that fits in a word.
        prime = unsafe { n_nextprime(prime, 1) };
        let residue = |entry| residue(entry, prime);
        let residues: Option<Vec<Vec<_>>> = rows.iter().map(|row| row[..width].iter().map(residue).collect()).collect();
        let (Some(residues), mut matrix) = (residues, nmod_mat_struct::default()) else { continue };
        // SAFETY: the size was checked, every place is within it, the entries are reduced, and it is cleared once.
        unsafe {
            nmod_mat_init(&mut matrix, rows.len() as slong, width as slong, prime);
            for (i, row) in (0..).zip(&residues) {
                (0..).zip(row).for_each(|(j, entry)| nmod_mat_set_entry(&mut matrix, i, j, *entry));
            }
            let rank = nmod_mat_rank(&matrix);
            nmod_mat_clear(&mut matrix);
            return Ok(width - rank as usize);
        }
    }
}

/// A basis of the vectors that are orthogonal to each row. Each has a last entry 1 at a place where the others have 0.
pub fn nullspace(rows: &[Vec<Rational>], width: usize) -> Result<Vec<Vec<Rational>>> {
    if nullity_bound(rows, width)? == 0 {
        return Ok(Vec::new());
    }
    let cleared = |row: &Vec<Rational>| -> Vec<Integer> {
        let common = row.iter().fold(Integer::from(1), |lcm, entry| lcm.lcm(entry.denominator()));
        row[..width].iter().map(|entry| entry.numerator() * common.over_divisor(entry.denominator())).collect()
    };
    let rows: Vec<_> = rows.iter().map(cleared).collect();
    budget::require_bits(rows.iter().flatten().map(|entry| 64.0 + entry.bits() as f64).sum())?;
    trial::leave();
    let (mut matrix, mut basis) = (fmpz_mat_struct::default(), fmpz_mat_struct::default());
    // SAFETY: the sizes were checked, every place is within them, the basis has room for a full nullspace, and each
    // matrix is cleared once.
    let vectors: Vec<Vec<Integer>> = unsafe {
        fmpz_mat_init(&mut matrix, rows.len().max(1) as slong, width as slong);
        fmpz_mat_init(&mut basis, width as slong, width as slong);
        for (i, row) in (0..).zip(&rows) {
            (0..).zip(row).for_each(|(j, entry)| fmpz_set(fmpz_mat_entry(&matrix, i, j), &entry.0));
        }
        let nullity = fmpz_mat_nullspace(&mut basis, &matrix);
        let entry = |i: slong, j: slong| {
            let mut entry = Integer::default();
            fmpz_set(&mut entry.0, fmpz_mat_entry(&basis, i, j));
            entry
        };
        let vectors = (0..nullity).map(|j| (0..width as slong).map(|i| entry(i, j)).collect()).collect();
        fmpz_mat_clear(&mut matrix);
        fmpz_mat_clear(&mut basis);
        vectors
    };
    let scaled = |vector: Vec<Integer>| {
        let last = vector.iter().rfind(|entry| !entry.is_zero()).cloned().unwrap_or_default();
        vector.iter().map(|entry| Rational::new(entry, &last)).collect()
    };
    vectors.into_iter().map(scaled).collect()
}
