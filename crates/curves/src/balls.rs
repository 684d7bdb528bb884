//! Small tools on balls.

use branchwise_kernel::budget::{self, Limit};
use branchwise_kernel::{Ball, Result};

/// Doubles the precision until `attempt` has an answer.
pub(crate) fn refine<T>(mut precision: u32, mut attempt: impl FnMut(u32) -> Result<Option<T>>) -> Result<T> {
    loop {
        budget::poll()?;
        if let Some(answer) = attempt(precision)? {
            return Ok(answer);
        }
        budget::require(Limit::Digits, f64::from(precision) * std::f64::consts::LOG10_2 / 4.0)?;
        precision = precision.saturating_mul(2);
    }
}

/// The polynomial with these coefficients, constant first, at a point.
pub(crate) fn evaluate(coefficients: &[Ball], point: &Ball) -> Ball {
    coefficients.iter().rev().fold(Ball::zero(point.precision()), |sum, coefficient| sum * point + coefficient)
}

/// The argument of the midpoint, whatever its size.
pub(crate) fn angle(value: &Ball) -> f64 {
    let (re, im) = value.mul_2exp(-value.magnitude()).to_f64();
    // An imaginary part that underflows still decides the side of the negative axis.
    let is_below = value.midpoint().im().real_sign().is_some_and(std::cmp::Ordering::is_lt);
    im.copysign(if is_below { -1.0 } else { 1.0 }).atan2(re)
}

/// Whether the real part of `left` is proved to be the smaller.
pub(crate) fn is_less(left: &Ball, right: &Ball) -> bool {
    (left - right).real_sign().is_some_and(std::cmp::Ordering::is_lt)
}

/// A total order on the real parts of midpoints.
pub(crate) fn by_midpoint(left: &Ball, right: &Ball) -> std::cmp::Ordering {
    (left.midpoint() - right.midpoint()).midpoint().real_sign().unwrap_or(std::cmp::Ordering::Equal)
}
