//! Determinants of matrices of polynomials.

use flint3_sys::*;

use crate::{Error, MPoly, Rational, Result, budget, trial};

impl MPoly {
    /// The determinant of a square matrix of polynomials in this many variables.
    ///
    /// Numbers go to FLINT's modular method. Otherwise it is Bareiss's elimination, in which every division is exact.
    pub fn determinant(variables: usize, mut rows: Vec<Vec<Self>>) -> Result<Self> {
        if rows.iter().any(|row| row.len() != rows.len()) {
            return Err(Error::invalid("a determinant needs a square matrix"));
        } else if variables == 0 {
            return Ok(Self::constant(0, &of_numbers(&rows)?));
        }
        let (mut last, mut sign) = (Self::constant(variables, &1.into()), 1);
        while !rows.is_empty() {
            let candidates = (0..rows.len()).filter(|place| !rows[*place][0].is_zero());
            let Some(place) = candidates.min_by_key(|place| rows[*place][0].term_count()) else {
                return Ok(Self::zero(variables));
            };
            let mut top = rows.remove(place);
            let pivot = top.remove(0);
            for row in &mut rows {
                let first = row.remove(0);
                for (entry, above) in row.iter_mut().zip(&top) {
                    let cross = entry.checked_mul(&pivot)? - first.checked_mul(above)?;
                    *entry = cross.divide_exactly(&last).ok_or_else(|| Error::invalid("a minor does not divide"))?;
                }
            }
            (last, sign) = (pivot, if place % 2 == 0 { sign } else { -sign });
        }
        Ok(last.scale(&sign.into()))
    }
}

fn of_numbers(rows: &[Vec<MPoly>]) -> Result<Rational> {
    let number = |entry: &MPoly| if entry.is_zero() { Rational::default() } else { entry.number(0) };
    let entries: Vec<_> = rows.iter().flatten().map(number).collect();
    budget::require_bits(rows.len() as f64 * entries.iter().map(|entry| 64.0 + entry.bits() as f64).sum::<f64>())?;
    trial::leave();
    let (size, mut matrix, mut value) = (rows.len() as slong, fmpq_mat_struct::default(), Rational::default());
    // SAFETY: the matrix is square, its size was checked, every place is within it, and it is cleared once.
    unsafe {
        fmpq_mat_init(&mut matrix, size, size);
        for (entry, place) in entries.iter().zip(0..) {
            fmpq_set(fmpq_mat_entry(&matrix, place / size, place % size), &entry.0);
        }
        fmpq_mat_det(&mut value.0, &matrix);
        fmpq_mat_clear(&mut matrix);
    }
    Ok(value)
}
