//! A bound on the size of each coefficient of f(h), by Cauchy's method of majorants.
//!
//! Let H(r) be the sum of |h_j| r^j, and let F have coefficients no less than those of f in absolute value.
//! Then the k-th coefficient of f(h) is at most F(H(r))/r^k, for every positive r. Logarithms here are to base 2.

use super::{Algebra, Function};
use crate::{Rational, Result, parallel};

/// For each index below `length`, a bound on the bits in the coordinates, unless floating point finds none.
pub(super) fn bits(function: &Function, algebra: &Algebra, h: &[Rational], length: usize) -> Result<Option<Vec<f64>>> {
    let weight = algebra.weight_bits();
    let size = |number: &Rational| weight + number.numerator().log2() - number.denominator().log2();
    let terms = h.iter().enumerate().filter(|term| !term.1.is_zero());
    let terms: Vec<_> = terms.map(|(place, number)| ((place / algebra.dimension()) as f64, size(number))).collect();
    // The values of H to aim at: near the singularity of F, or for an entire F up to the length.
    let heights: Vec<_> = match function {
        Function::Power(_) | Function::Log | Function::Revert(_) => vec![0.001, 0.05, 0.3, 0.6, 0.9, 0.99],
        Function::Tan | Function::Tanh => vec![0.5, 1.4, 1.55],
        _ => (0..=length.ilog2()).map(|power| f64::from(power).exp2()).collect(),
    };
    let circles = parallel::map(heights, |height| Ok(circle(&terms, height)))?;
    let bound = |k: f64| {
        let on_each = circles.iter().map(|(radius, height)| majorant(function, *height, k) - k * radius);
        on_each.fold(f64::INFINITY, f64::min)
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

/// log F(height), for the k-th coefficient.
fn majorant(function: &Function, height: f64, k: f64) -> f64 {
    let pole = |order: f64| if height < 1.0 { -order * (1.0 - height).log2() } else { f64::INFINITY };
    match function {
        Function::Power(exponent) => pole(exponent.to_f64().abs()),
        Function::Log => pole(1.0),
        // By Lagrange, the coefficient is that of (1 + h)^(-1 - k*d), over 1 + k*d.
        Function::Revert(step) => pole(1.0 + k * step.to_f64()),
        Function::Tan | Function::Tanh if height < 1.57 => height.tan().log2(),
        Function::Tan | Function::Tanh => f64::INFINITY,
        _ => height * std::f64::consts::LOG2_E,
    }
}
