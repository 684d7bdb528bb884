//! A bound on the size of each coefficient of a product; or of f(h), by Cauchy's method of majorants.
//!
//! Let H(r) be the sum of |h_j| r^j, and let F have coefficients no less than those of f in absolute value.
//! Then the k-th coefficient of f(h) is at most F(H(r))/r^k, for every positive r. Logarithms here are to base 2.

use super::{Algebra, Folding, Function, Row};
use crate::{Integer, Rational, Result, parallel};

fn log_size(number: &Rational) -> f64 {
    if number.is_zero() { f64::NEG_INFINITY } else { number.numerator().log2() - number.denominator().log2() }
}

/// The logarithm of the sum of the numbers that have these logarithms.
fn log_sum(logs: impl Iterator<Item = f64> + Clone) -> f64 {
    let most = logs.clone().fold(f64::NEG_INFINITY, f64::max);
    if most.is_finite() { most + logs.map(|log| (log - most).exp2()).sum::<f64>().log2() } else { most }
}

/// The logarithm of the sum of the absolute coordinates.
fn log_norm(row: &Row) -> f64 {
    log_sum(row.iter().map(|term| log_size(&term.1)))
}

/// For each index below `length`, a bound on the bits in the coordinates of a product.
pub(super) fn product_bits(factors: &[Vec<Row>; 2], folding: &Folding, length: usize) -> Result<Vec<f64>> {
    let [left, right] = factors.each_ref().map(|rows| rows.iter().map(log_norm).collect::<Vec<_>>());
    let weight = folding.iter().flatten().map(|part| part.1.abs()).max().as_ref().map_or(0.0, Integer::log2);
    parallel::map(0..length, |index| {
        let theirs = right.iter().take(index + 1).rev();
        let pairs = left.iter().skip((index + 1).saturating_sub(right.len())).zip(theirs);
        Ok(pairs.map(|(a, b)| a + b).fold(f64::NEG_INFINITY, f64::max) + weight + ((index + 1) as f64).log2())
    })
}

/// For each index below `length`, a bound on the bits in the coordinates, unless floating point finds none.
pub(super) fn bits(function: &Function, algebra: &Algebra, h: &[Row], length: usize) -> Result<Option<Vec<f64>>> {
    let (weight, terms) = (algebra.weight_bits(), h.iter().enumerate().filter(|term| !term.1.is_empty()));
    let terms: Vec<_> = terms.map(|(index, row)| (index as f64, weight + log_norm(row))).collect();
    // The values of H to aim at: near the singularity of F, or for an entire F up to the length.
    let heights: Vec<_> = match function {
        Function::Power(_) | Function::Log | Function::Revert(_) => vec![0.001, 0.05, 0.3, 0.6, 0.9, 0.99],
        Function::Tan | Function::Tanh => vec![0.5, 1.4, 1.55],
        Function::Polynomial(outer) => {
            let growth = (1..).zip(outer.iter().skip(1)).map(|(m, number)| log_size(number) / f64::from(m));
            let radius = -growth.fold(f64::NEG_INFINITY, f64::max);
            (-6..=length.ilog2() as i32 + 6).map(|power| (radius + f64::from(power)).exp2()).collect()
        }
        _ => (0..=length.ilog2()).map(|power| f64::from(power).exp2()).collect(),
    };
    let circles = parallel::map(heights, |height| {
        let (radius, height) = circle(&terms, height);
        Ok((radius, majorant(function, height)))
    })?;
    let bound = |k: f64| {
        // By Lagrange, the coefficient of the inverse is that of (1 + h)^(-1 - k*d), over 1 + k*d.
        let power = if let Function::Revert(step) = function { 1.0 + k * step.to_f64() } else { 1.0 };
        circles.iter().map(|(radius, value)| power * value - k * radius).fold(f64::INFINITY, f64::min)
    };
    let bits: Vec<_> = (0..length).map(|k| bound(k as f64)).collect();
    Ok(bits.iter().all(|bound| bound.is_finite()).then_some(bits))
}

/// log(r), and an upper bound on H(r), which is near `height`. The terms are (j, log|h_j|).
fn circle(terms: &[(f64, f64)], height: f64) -> (f64, f64) {
    const NEWTON_STEPS: usize = 5;
    const ROUNDING: f64 = 1e-4;
    // H(r), and its derivative in log(r).
    let at = |radius: f64| {
        let values = terms.iter().map(|(j, size)| (j, (size + j * radius).exp2()));
        values.fold((0.0, 0.0), |(sum, slope), (j, value)| (sum + value, slope + j * value))
    };
    // log H is convex in log r, so Newton's method descends from where one term alone has the height.
    let mut radius = terms.iter().map(|(j, size)| (height.log2() - size) / j).fold(f64::INFINITY, f64::min);
    for _ in 0..NEWTON_STEPS {
        let (sum, slope): (f64, f64) = at(radius);
        radius -= (sum / height).log2() * sum / slope;
    }
    (radius, at(radius).0 * (1.0 + ROUNDING))
}

/// log F(height).
fn majorant(function: &Function, height: f64) -> f64 {
    let pole = |order: f64| if height < 1.0 { -order * (1.0 - height).log2() } else { f64::INFINITY };
    match function {
        _ if !height.is_normal() => f64::INFINITY,
        Function::Power(exponent) => pole(exponent.to_f64().abs()),
        Function::Log | Function::Revert(_) => pole(1.0),
        Function::Polynomial(outer) => {
            log_sum(outer.iter().enumerate().map(|(m, number)| log_size(number) + m as f64 * height.log2()))
        }
        Function::Tan | Function::Tanh if height < 1.57 => height.tan().log2(),
        Function::Tan | Function::Tanh => f64::INFINITY,
        _ => height * std::f64::consts::LOG2_E,
    }
}
