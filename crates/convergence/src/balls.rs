//! Small tools on balls.

use branchwise_expr::{Constant, Expr, Kind};
use branchwise_functions::Arguments;
use branchwise_functions::prelude::*;
use branchwise_kernel::{Ball, Rational};
use branchwise_scalar::{Exponent, Reader};

/// Bounds and step sizes need no more bits than this.
pub(crate) const ROUGH: u32 = 64;

pub(crate) fn whole(value: i64) -> Ball {
    Ball::from_i64(value, ROUGH)
}

pub(crate) fn real(value: f64) -> Ball {
    Ball::from_f64(value, 0.0, ROUGH)
}

pub(crate) fn of_exponent(value: Exponent, precision: u32) -> Ball {
    Ball::from_rational(&value.into(), precision)
}

/// Whether the real part of `left` is proved to be the smaller.
pub(crate) fn is_less(left: &Ball, right: &Ball) -> bool {
    (left - right).real_sign().is_some_and(std::cmp::Ordering::is_lt)
}

/// An exact number that is at least the modulus of every point of the ball.
pub(crate) fn above(value: &Ball) -> Ball {
    let size = value.clone().with_precision(ROUGH).abs();
    if !size.is_finite() || size.is_zero() {
        return size;
    }
    let scale = size.magnitude();
    let unit = size.mul_2exp(-scale);
    real((unit.to_f64().0 + branchwise_kernel::ball_poly::radius(&unit)) * (1.0 + 1e-14)).mul_2exp(scale)
}

/// The greater of two bounds.
pub(crate) fn greater(left: &Ball, right: &Ball) -> Ball {
    let (left, right) = (above(left), above(right));
    if !right.is_finite() || is_less(&left, &right) { right } else { left }
}

/// A logarithm that is continuous on a ball which is narrow beside its distance from 0.
pub(crate) fn some_log(value: &Ball) -> Ball {
    if value.midpoint().real_sign().is_some_and(std::cmp::Ordering::is_lt) {
        (-value).log() + Ball::pi(value.precision()) * Ball::i(ROUGH)
    } else {
        value.log()
    }
}

/// The natural logarithm of the modulus, roughly.
pub(crate) fn log_size(value: &Ball) -> f64 {
    value.midpoint().abs().log().to_f64().0
}

/// A fraction of a few decimal digits that is proved to lie just above a positive ball, or else just below it.
pub(crate) fn rounded(value: &Ball, digits: u32, is_upward: bool) -> Option<(Rational, String)> {
    let middle = if is_upward { above(value) } else { value.midpoint().re() }.with_precision(256);
    (0..40).find_map(|steps| {
        let slack = f64::from(steps) * 10_f64.powi(-(digits as i32)) * if is_upward { 1.0 } else { -1.0 };
        let text = (&middle * real(1.0 + slack)).decimal(digits)?;
        let number: Rational = text.parse().ok()?;
        let ball = Ball::from_rational(&number, 256);
        if is_upward { is_less(&value.abs(), &ball) } else { is_less(&ball, value) }.then_some((number, text))
    })
}

/// A ball that holds the principal value of an expression at every point of another, on both sides of any cut.
pub(crate) fn enclosure(expr: &Expr, variable: &str, at: &Ball) -> Ball {
    let (precision, inner) = (at.precision(), |part: &Expr| enclosure(part, variable, at));
    let value = match expr.kind() {
        Kind::Number(number) => Some(Ball::from_rational(number, precision)),
        _ if expr.symbols().is_empty() => Reader::default().read(expr).ok().map(|value| value.ball(precision)),
        Kind::Symbol(name) => (**name == *variable).then(|| at.clone()),
        Kind::Sum(terms) => terms.iter().map(inner).reduce(|sum, term| sum + term),
        Kind::Product(factors) => factors.iter().map(inner).reduce(|product, factor| product * factor),
        Kind::Power(base, exponent) if *base == Constant::E.into() => Some(inner(exponent).exp()),
        Kind::Power(base, exponent) => Some(match (inner(base), exponent.as_number()) {
            (base, _) if let Some(count) = exponent.as_integer() => base.powi(count),
            (base, Some(ratio)) if ratio.sign().is_gt() && base.contains_zero() => {
                whole(0).widened(&above(&base).pow(&inner(exponent)))
            }
            (base, _) => base.pow(&inner(exponent)),
        }),
        _ if let Ok(Some(simpler)) = crate::program::unfolded(expr) => Some(inner(&simpler)),
        Kind::Call(function, arguments) => {
            function.numeric(&Arguments(arguments.iter().map(|it| it.items().iter().map(inner).collect()).collect()))
        }
        _ => None,
    };
    value.unwrap_or_else(|| Ball::unknown(precision))
}
