//! Resultants and discriminants of multivariate polynomials over Q.
//!
//! Subresultants multiply and divide polynomials as large as the answer. With many variables it is far
//! cheaper to expand Bezout's determinant by minors, where one factor of every product is a small entry.

use std::collections::BTreeMap;

use branchwise_kernel::budget::{self, Budget};
use branchwise_kernel::{MPoly, Rational, Result};
use rayon::prelude::*;

/// The determinant of the Sylvester matrix of two polynomials in the variable of this index.
pub fn resultant(left: &MPoly, right: &MPoly, variable: usize) -> Result<MPoly> {
    let (m, n) = (left.degree(variable).unwrap_or(0), right.degree(variable).unwrap_or(0));
    if m.min(n) == 0 || !minors_are_faster(&[left, right], m.max(n)) {
        return left.resultant(right, variable);
    }
    let (left, right) = (coefficients(left, variable, m), coefficients(right, variable, n));
    if m >= n {
        return determinant(&bezout_matrix(&left, &right)?);
    }
    Ok(determinant(&bezout_matrix(&right, &left)?)?.scale(&sign(m * n)))
}

/// The discriminant with the usual sign, which makes it b^2 - 4ac for a quadratic.
pub fn discriminant(polynomial: &MPoly, variable: usize) -> Result<MPoly> {
    let n = polynomial.degree(variable).unwrap_or(0);
    if n < 2 || !minors_are_faster(&[polynomial], n - 1) {
        return polynomial.discriminant(variable);
    }
    // The partial derivatives of the homogeneous form have resultant (-1)^(n(n-1)/2) n^(n-2) times the discriminant.
    let a = coefficients(polynomial, variable, n);
    let times = |index: usize, factor: usize| a[index].scale(&(factor as i64).into());
    let (by_x, by_y): (Vec<_>, Vec<_>) = (0..n).map(|k| (times(k + 1, k + 1), times(k, n - k))).unzip();
    let factor = sign(n * (n - 1) / 2) * Rational::from(n as i64).pow(2 - n as i64)?;
    Ok(determinant(&bezout_matrix(&by_x, &by_y)?)?.scale(&factor))
}

/// There are 2^size minors, which pays once the answer grows as a high power of the size.
fn minors_are_faster(polynomials: &[&MPoly], size: usize) -> bool {
    let occurs = |variable: &usize| polynomials.iter().any(|p| p.degree(*variable).unwrap_or(0) > 0);
    let parameters = (0..polynomials[0].variables()).filter(occurs).count() - 1;
    parameters >= 2 && size <= (3 * parameters + 1).min(16)
}

fn coefficients(polynomial: &MPoly, variable: usize, degree: usize) -> Vec<MPoly> {
    (0..=degree).map(|power| polynomial.coefficient(variable, power)).collect()
}

fn sign(exponent: usize) -> Rational {
    Rational::from(if exponent.is_multiple_of(2) { 1 } else { -1 })
}

/// The m by m matrix whose determinant is the resultant of f and g, of formal degrees m >= n >= 1.
///
/// Its rows are x^i g for i < m - n, and then the n combinations of f and x^(m-n) g in which the leading terms cancel.
fn bezout_matrix(f: &[MPoly], g: &[MPoly]) -> Result<Vec<Vec<MPoly>>> {
    let (m, n, zero) = (f.len() - 1, g.len() - 1, MPoly::zero(f[0].variables()));
    let raised = |shift: usize, column: usize| column.checked_sub(shift).and_then(|k| g.get(k)).unwrap_or(&zero);
    let mut rows: Vec<Vec<_>> =
        (0..m - n).map(|shift| (0..m).map(|column| raised(shift, column).clone()).collect()).collect();
    for k in 0..n {
        let entry = |column: usize| {
            let cross = f[m - k].checked_mul(raised(m - n, column))? - g[n - k].checked_mul(&f[column])?;
            Ok(if k > 0 && column > 0 { cross + &rows[rows.len() - 1][column - 1] } else { cross })
        };
        let row = (0..m).map(entry).collect::<Result<_>>()?;
        rows.push(row);
    }
    Ok(rows)
}

/// Laplace's expansion a row at a time, keeping the non-zero minor for each set of columns.
fn determinant(rows: &[Vec<MPoly>]) -> Result<MPoly> {
    branchwise_kernel::trial::leave();
    let (variables, budget) = (rows[0][0].variables(), Budget::current());
    let mut minors = BTreeMap::from([(0_u32, MPoly::constant(variables, &1.into()))]);
    for row in rows {
        let mut expansions = BTreeMap::<u32, Vec<_>>::new();
        for (columns, minor) in &minors {
            for (column, entry) in row.iter().enumerate().filter(|it| columns >> it.0 & 1 == 0 && !it.1.is_zero()) {
                let later_columns = (columns >> column).count_ones() as usize;
                expansions.entry(columns | 1 << column).or_default().push((entry.scale(&sign(later_columns)), minor));
            }
        }
        let expand = |(columns, products): (u32, Vec<(MPoly, &MPoly)>)| {
            let products = products.into_par_iter().map(|(entry, minor)| budget.run(|| entry.checked_mul(minor)));
            Ok((columns, products.try_reduce(|| MPoly::zero(variables), |left, right| Ok(left + right))?))
        };
        minors = expansions.into_par_iter().map(expand).collect::<Result<_>>()?;
        minors.retain(|_, minor| !minor.is_zero());
        let bits = |minor: &MPoly| minor.term_count() as f64 * (minor.height_bits() + 128) as f64;
        budget::require_bits(minors.values().map(bits).sum())?;
    }
    Ok(minors.into_values().next().unwrap_or_else(|| MPoly::zero(variables)))
}

#[cfg(test)]
mod tests {
    use rand::rngs::SmallRng;
    use rand::{Rng, SeedableRng};

    use super::*;

    fn random(rng: &mut SmallRng) -> MPoly {
        let mut term = || {
            let exponents = [6, 2, 2, 3].map(|bound| rng.random_range(0..bound));
            (exponents.to_vec(), Rational::ratio(rng.random_range(-9..10), rng.random_range(1..4)))
        };
        let terms: Vec<_> = (0..5).map(|_| term()).collect();
        MPoly::from_terms(4, terms.iter().map(|term| (term.0.clone(), &term.1)))
    }

    #[test]
    fn minors_agree_with_subresultants() {
        let mut rng = SmallRng::seed_from_u64(1);
        for _ in 0..100 {
            let (p, q) = (random(&mut rng), random(&mut rng));
            assert_eq!(resultant(&p, &q, 0), p.resultant(&q, 0));
            assert_eq!(discriminant(&p, 0), p.discriminant(0));
            assert!(resultant(&(&p * &q), &q, 0).unwrap().is_zero() || q.degree(0) == Some(0));
        }
    }

    /// The counts are sequence A007878 of the OEIS.
    #[test]
    fn general_discriminants_have_the_known_numbers_of_terms() {
        let unit = Rational::from(1);
        for (n, count) in (1..).zip([1, 2, 5, 16, 59, 246, 1103, 5247]) {
            let term = |k: u64| ([k].into_iter().chain((0..=n).map(|i| u64::from(i == k))).collect(), &unit);
            let general = MPoly::from_terms(n as usize + 2, (0..=n).map(term));
            assert_eq!(discriminant(&general, 0).unwrap().term_count(), count);
        }
    }
}
