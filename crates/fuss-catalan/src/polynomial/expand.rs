//! An expression multiplied out, as a sum of powers of one variable.

use std::collections::BTreeMap;

use branchwise_expr::{Expr, Kind};
use branchwise_kernel::budget::{self, Limit};
use branchwise_kernel::{Error, Rational, Result};
use branchwise_scalar::{Reader, Scalar};
use itertools::Itertools;

/// Coefficients by exponent.
type Sum = BTreeMap<Scalar, Scalar>;

fn product(left: &Sum, right: &Sum) -> Result<Sum> {
    let mut sum = Sum::new();
    for (exponent, coefficient) in left {
        budget::poll()?;
        for (other, factor) in right {
            let total = sum.entry(exponent + other).or_default();
            *total = &*total + coefficient * factor;
        }
        budget::require(Limit::Degree, sum.len() as f64 - 1.0)?;
    }
    Ok(sum)
}

fn natural_power(base: &Sum, exponent: i64) -> Result<Sum> {
    if exponent == 0 {
        return Ok([(0.into(), 1.into())].into());
    }
    let half = natural_power(base, exponent / 2)?;
    let square = product(&half, &half)?;
    if exponent % 2 == 0 { Ok(square) } else { product(&square, base) }
}

pub(super) fn expand(expr: &Expr, variable: &str, reader: &mut Reader) -> Result<Sum> {
    if !expr.has_symbol(variable) {
        return Ok([(0.into(), reader.read(expr)?)].into());
    }
    let refusal = || Error::invalid(format!("{} is not a sum of powers of {variable}", expr.brief()));
    match expr.kind() {
        Kind::Symbol(_) => Ok([(1.into(), 1.into())].into()),
        Kind::Sum(terms) => {
            let mut sum = Sum::new();
            for term in terms {
                for (exponent, coefficient) in expand(term, variable, reader)? {
                    let total = sum.entry(exponent).or_default();
                    *total = &*total + coefficient;
                }
            }
            Ok(sum)
        }
        Kind::Product(factors) => factors.iter().try_fold([(0.into(), 1.into())].into(), |whole, factor| {
            product(&whole, &expand(factor, variable, reader)?)
        }),
        Kind::Power(base, exponent) if !exponent.has_symbol(variable) => {
            let (power, sum) = (reader.read(exponent)?, expand(base, variable, reader)?);
            match (power.as_integer(), sum.iter().exactly_one().ok()) {
                _ if base.as_symbol().is_some() => Ok([(power, 1.into())].into()),
                (Some(whole), Some((exponent, coefficient))) => {
                    Ok([(exponent * power, coefficient.powi(whole)?)].into())
                }
                (Some(whole @ 0..), None) => {
                    // A low power has few terms, whatever its degree.
                    const LOW_POWER: i64 = 8;
                    let exponents = sum.keys().filter_map(Scalar::as_rational).map(Rational::to_f64);
                    let span = exponents.minmax().into_option().map_or(1.0, |(low, high)| (high - low).max(1.0));
                    budget::require(Limit::Degree, whole as f64 * if whole > LOW_POWER { span } else { 1.0 })?;
                    natural_power(&sum, whole)
                }
                (None, None) if let Some(huge) = power.as_rational().filter(|it| it.is_integer()) => {
                    budget::require(Limit::Degree, huge.to_f64()).and(Err(refusal()))
                }
                _ => Err(refusal()),
            }
        }
        _ => Err(refusal()),
    }
}
