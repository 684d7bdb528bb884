//! Linear relations, among vectors of constants and of polynomials.

use branchwise_kernel::{Rational, Result, attempt, budget};
use branchwise_scalar::{Scalar, Symbol};
use itertools::Itertools;

use crate::polynomial::{Polynomial, divide};

fn over_q(rows: &[Vec<Scalar>]) -> Option<Vec<Vec<Rational>>> {
    rows.iter().map(|row| row.iter().map(|entry| entry.as_rational().cloned()).collect()).collect()
}

/// The rows of the matrix with these columns. A short column is filled with zeros.
pub fn rows_of(columns: &[Vec<Scalar>]) -> Vec<Vec<Scalar>> {
    let row = |place: usize| columns.iter().map(|column| column.get(place).cloned().unwrap_or_default()).collect();
    (0..columns.iter().map(Vec::len).max().unwrap_or(0)).map(row).collect()
}

/// The scalars at one value of their parameters, if they are rational there. Every linear relation among them
/// survives, so a matrix that has full rank there has it generically.
pub fn sampled(all: &[Scalar]) -> Result<Option<Vec<Scalar>>> {
    let symbols = all.iter().flat_map(Scalar::symbols).unique().collect_vec();
    let value = |symbol: &Symbol| {
        let place = symbols.iter().position(|other| other == symbol)? as i64;
        Some(Scalar::from(1009 + place * (331 + place * place * 97)))
    };
    let values = attempt(all.iter().map(|it| it.substitute(&value)).collect::<Result<Vec<_>>>())?;
    Ok(values.filter(|values| values.iter().all(|it| it.as_rational().is_some())))
}

/// Short numbers that [`nullity_bound`] cannot tell from these, where there are such.
pub fn residues(all: &[Scalar]) -> Vec<Scalar> {
    let short: Option<_> = all.iter().map(|it| it.as_rational()?.residue().map(Scalar::from)).collect();
    short.unwrap_or_else(|| all.to_vec())
}

/// An upper bound on the dimension of the nullspace. Over Q it is found modulo a prime.
pub fn nullity_bound(rows: &[Vec<Scalar>], width: usize) -> Result<usize> {
    match over_q(rows) {
        Some(rows) => branchwise_kernel::nullity_bound(&rows, width),
        None => Ok(nullspace(rows, width)?.len()),
    }
}

/// A basis of the vectors that are orthogonal to each row. Each has a last entry 1 at a place where the others have 0.
pub fn nullspace(rows: &[Vec<Scalar>], width: usize) -> Result<Vec<Vec<Scalar>>> {
    if let Some(rows) = over_q(rows) {
        let basis = branchwise_kernel::nullspace(&rows, width)?;
        return Ok(basis.into_iter().map(|vector| vector.into_iter().map(Scalar::from).collect()).collect());
    }
    let (mut rest, mut reduced, mut basis) = (rows.to_vec(), Vec::<(usize, Vec<Scalar>)>::new(), Vec::new());
    for column in 0..width {
        let mut pivot = None;
        for place in (0..rest.len()).sorted_by_key(|place| rest[*place][column].size_bits()) {
            if !rest[place][column].is_zero()? {
                pivot = Some(place);
                break;
            }
        }
        let Some(pivot) = pivot else {
            let mut vector = vec![Scalar::default(); width];
            vector[column] = 1.into();
            reduced.iter().for_each(|(place, row)| vector[*place] = -&row[column]);
            basis.push(vector);
            continue;
        };
        let row = rest.remove(pivot);
        let scale = divide(&1.into(), &row[column])?;
        let row = row.iter().map(|entry| entry * &scale).collect_vec();
        for other in rest.iter_mut().chain(reduced.iter_mut().map(|it| &mut it.1)) {
            budget::poll()?;
            let factor = other[column].clone();
            other.iter_mut().zip(&row).skip(column).for_each(|(entry, ours)| *entry = &*entry - &factor * ours);
        }
        reduced.push((column, row));
    }
    Ok(basis)
}

/// The first linear relation among vectors of polynomials, each of which stands over its own denominator. There are more
/// of them than their length.
pub fn first_relation(vectors: Vec<(Vec<Polynomial>, Polynomial)>) -> Result<Vec<Polynomial>> {
    // After its own entries, a row holds the combination of the vectors that gives it.
    let (count, mut echelon) = (vectors.len(), Vec::<(usize, Vec<Polynomial>)>::new());
    for (index, (mut row, denominator)) in vectors.into_iter().enumerate() {
        let length = row.len();
        row.resize(length + count, Polynomial::default());
        row[length + index] = denominator;
        for (place, other) in &echelon {
            budget::poll()?;
            if !row[*place].is_zero() {
                row =
                    row.iter().zip(other).map(|(ours, theirs)| ours * &other[*place] - theirs * &row[*place]).collect();
                Polynomial::remove_common_factor(&mut row)?;
                Polynomial::make_primitive(&mut row)?;
            }
        }
        match (0..length).filter(|place| !row[*place].is_zero()).min_by_key(|place| row[*place].degree()) {
            Some(place) => echelon.push((place, row)),
            None => return Ok(row[length..=length + index].to_vec()),
        }
    }
    Err(branchwise_kernel::Error::undecided("cannot decide whether a coefficient of a recurrence is zero"))
}
