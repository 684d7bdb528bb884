//! Derivatives and integrals of series, by way of the operator t*d/dt, which is d/dlog(t).

use std::collections::BTreeMap;

use branchwise_branch::Frame;
use branchwise_functions::formula;
use branchwise_kernel::{Error, Result};
use branchwise_scalar::{Exponent, Scalar, Traits};
use itertools::Itertools;

use crate::answer::{Abbreviation, Summand, Value};
use crate::engine::{Context, Driver, Step};
use crate::graph::Node;
use crate::solve::{by_parts, euler};

/// The p for which p*t^rate is an integral of c*t^rate in log(t), where c is a polynomial in log(t).
pub(crate) fn primitive(frame: &Frame, c: &Scalar, rate: &Scalar, is_leftward: bool) -> Result<Scalar> {
    let (slow, unknown) = (frame.slow.clone(), Scalar::from(frame.slow.clone()));
    let log = if is_leftward { -&unknown } else { frame.log.clone() };
    // The coefficient as a polynomial in the logarithm, for which the symbol now stands.
    let sign = log.derivative(&slow)?;
    let moved = &unknown + (&unknown - &log) * &sign;
    let refusal =
        || Error::unsupported(format!("a term with the coefficient {} cannot be integrated", c.to_expr().brief()));
    c.coefficients_in(&unknown).ok_or_else(refusal)?;
    let in_log = c.substitute(&|symbol| (*symbol == slow).then(|| moved.clone()))?;
    let coefficients = in_log.coefficients_in(&unknown).ok_or_else(refusal)?;
    let is_resonant = rate.is_zero()?;
    let (mut sum, mut above) = (Scalar::default(), Scalar::default());
    for (degree, coefficient) in coefficients.iter().enumerate().rev() {
        let next = Scalar::from(degree as i64 + 1);
        above = if is_resonant { coefficient.div(&next)? } else { (coefficient - above * next).div(rate)? };
        sum = sum * &log + &above;
    }
    Ok(if is_resonant { sum * log } else { sum })
}

/// dz/dlog(t), as a sign and a power of t.
fn measure(cx: &Context) -> (Scalar, Exponent) {
    let sign = if cx.problem.centre.is_some() { 1 } else { -1 };
    (sign.into(), sign.into())
}

pub(crate) fn derivative(cx: &mut Context, node: &Node, order: Exponent) -> Step<Value> {
    let (sign, power) = measure(cx);
    let order = order + power;
    let growths = cx.expand(node, order)?.0.into_iter().filter_map(|part| part.growth.first_exponent());
    let steepest = growths.min().unwrap_or(Exponent::ZERO);
    let mut parts = Vec::new();
    for Summand { growth, series } in cx.expand(node, order - steepest)?.0 {
        let slope = euler(cx, &series)?.plus(&euler(cx, &growth)?.times(&series, order)?)?;
        parts.push(Summand { growth, series: slope.scale(&sign).shift(-power) });
    }
    Ok(Value::sum(parts)?)
}

/// The antiderivative that has no constant term.
pub(crate) fn integral(cx: &mut Context, node: &Node, may_be_leftward: bool, order: Exponent) -> Step<Value> {
    let (sign, power) = measure(cx);
    let is_leftward = may_be_leftward && cx.problem.request.point == formula("-oo");
    let mut parts = Vec::new();
    for Summand { growth, series } in cx.expand(node, order - power)?.0 {
        let (rate, integrand) = (euler(cx, &growth)?, series.scale(&sign).shift(power));
        cx.findings.has_log |= rate.is_exact_zero() && integrand.order() == Some(Exponent::ZERO);
        let series = match rate.first() {
            Some((exponent, first)) if exponent.is_negative() => {
                cx.findings.nonzero.push(first.clone());
                by_parts(cx, &integrand, &rate, (exponent, first), order)?
            }
            _ if rate.has(Traits::SLOW) => {
                return Err(Error::unsupported("a series with this factor cannot be integrated").into());
            }
            None if !integrand.has(Traits::SLOW) && integrand.first_exponent().is_none_or(Exponent::is_positive) => {
                integrand.euler_integral()?
            }
            _ => {
                let offset = rate.coefficient(Exponent::ZERO);
                integrand.map(|exponent, c| {
                    let rate = &offset + Scalar::from(exponent);
                    cx.findings.has_log |= rate.is_zero()?;
                    cx.findings.nonzero.extend(rate.has(Traits::PARAMETER).then(|| rate.clone()));
                    match abbreviated_primitive(cx, c, &rate)? {
                        Some(found) => Ok(found),
                        None => primitive(&cx.atlas.frame, &cx.in_full(c)?, &rate, is_leftward),
                    }
                })?
            }
        };
        parts.push(Summand { growth, series });
    }
    Ok(Value::sum(parts)?)
}

/// As [`primitive`], if the rate is not 0 and c holds log(t) only as a polynomial in one abbreviation.
fn abbreviated_primitive(cx: &Context, c: &Scalar, rate: &Scalar) -> Result<Option<Scalar>> {
    let frame = &cx.atlas.frame;
    let is_held =
        |known: &&Abbreviation| known.sum.has(Traits::SLOW) && known.atom.bases().any(|base| c.bases().contains(&base));
    let Some(known) = cx.findings.abbreviations.iter().find(is_held) else { return Ok(None) };
    let Some(base) = known.atom.bases().next().filter(|_| c.is_polynomial()) else { return Ok(None) };
    let mut coefficients = BTreeMap::new();
    for (power, coefficient) in c.collect(Traits::SLOW) {
        match power.exponent_of(&base).to_integer() {
            Some(degree @ 0..) if base.pow(degree.into())? == power => coefficients.insert(degree, coefficient),
            _ => return Ok(None),
        };
    }
    if rate.is_zero()? {
        return Ok(None);
    }
    let slope = known.sum.derivative(&frame.slow)? * frame.log.derivative(&frame.slow)?;
    let (mut terms, mut above) = (Vec::new(), Scalar::default());
    for degree in (0..=coefficients.last_key_value().map_or(0, |last| *last.0)).rev() {
        let own = coefficients.remove(&degree).unwrap_or_default();
        above = (own - above * slope.scale(&(degree + 1).into())).div(rate)?;
        terms.push(&above * base.pow(degree.into())?);
    }
    Ok(Some(Scalar::sum(terms)))
}
