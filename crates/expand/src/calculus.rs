//! Derivatives and integrals of series, by way of the operator t*d/dt, which is d/dlog(t).

use std::collections::BTreeMap;

use branchwise_branch::Frame;
use branchwise_expr::{Expr, formula};
use branchwise_kernel::{Error, Result, budget};
use branchwise_scalar::{Exponent, Scalar, Symbol, Traits};
use branchwise_series::{Elementary, Series};
use itertools::Itertools;

use crate::abbreviation::Abbreviation;
use crate::engine::{Engine, Step};
use crate::value::{Part, Value};

/// t*d/dt of a series in which log(t) is `sign` times the symbol `slow`, but for a constant.
pub(crate) fn euler(series: &Series, slow: &Symbol, sign: &Scalar) -> Result<Series> {
    let powers = series.euler_derivative()?;
    if !series.has(Traits::SLOW) {
        return Ok(powers);
    }
    powers.plus(&series.map(|_, coefficient| Ok(coefficient.derivative(slow)? * sign))?)
}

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

impl Engine<'_> {
    fn euler(&self, series: &Series) -> Result<Series> {
        let frame = &self.atlas.frame;
        euler(series, &frame.slow, &frame.log.derivative(&frame.slow)?)
    }

    /// dz/dlog(t), as a sign and a power of t.
    fn measure(&self) -> (Scalar, Exponent) {
        let sign = if self.problem.centre.is_some() { 1 } else { -1 };
        (sign.into(), sign.into())
    }

    pub fn derivative(&mut self, node: &Expr, order: Exponent) -> Step<Value> {
        let (sign, power) = self.measure();
        let order = order + power;
        let growths = self.expand(node, order)?.0.into_iter().filter_map(|part| part.growth.first_exponent());
        let steepest = growths.min().unwrap_or(Exponent::ZERO);
        let mut parts = Vec::new();
        for Part { growth, series } in self.expand(node, order - steepest)?.0 {
            let slope = self.euler(&series)?.plus(&self.euler(&growth)?.times(&series, order)?)?;
            parts.push(Part { growth, series: slope.scale(&sign).shift(-power) });
        }
        Ok(Value::sum(parts)?)
    }

    /// The antiderivative that has no constant term.
    pub fn integral(&mut self, node: &Expr, order: Exponent) -> Step<Value> {
        let (sign, power) = self.measure();
        // On the negative axis log(-z) is the natural primitive of 1/z, unless the series came from all directions.
        let is_leftward =
            self.problem.request.point == formula("-oo") && !node.subexpressions().any(|part| *part == formula("zoo"));
        let mut parts = Vec::new();
        for Part { growth, series } in self.expand(node, order - power)?.0 {
            let (rate, integrand) = (self.euler(&growth)?, series.scale(&sign).shift(power));
            self.findings.has_log |= rate.is_exact_zero() && integrand.order() == Some(Exponent::ZERO);
            let series = match rate.first() {
                Some((exponent, first)) if exponent.is_negative() => {
                    self.findings.nonzero.push(first.clone());
                    self.by_parts(&integrand, &rate, (exponent, first), order)?
                }
                _ if rate.has(Traits::SLOW) => {
                    return Err(Error::unsupported("a series with this factor cannot be integrated").into());
                }
                None if !integrand.has(Traits::SLOW)
                    && integrand.first_exponent().is_none_or(Exponent::is_positive) =>
                {
                    integrand.euler_integral()?
                }
                _ => {
                    let offset = rate.coefficient(Exponent::ZERO);
                    integrand.map(|exponent, c| {
                        let rate = &offset + Scalar::from(exponent);
                        self.findings.has_log |= rate.is_zero()?;
                        self.findings.nonzero.extend(rate.has(Traits::PARAMETER).then(|| rate.clone()));
                        match self.abbreviated_primitive(c, &rate)? {
                            Some(found) => Ok(found),
                            None => primitive(&self.atlas.frame, &self.in_full(c)?, &rate, is_leftward),
                        }
                    })?
                }
            };
            parts.push(Part { growth, series });
        }
        Ok(Value::sum(parts)?)
    }

    /// As [`primitive`], if the rate is not 0 and c holds log(t) only as a polynomial in one abbreviation.
    fn abbreviated_primitive(&self, c: &Scalar, rate: &Scalar) -> Result<Option<Scalar>> {
        let frame = &self.atlas.frame;
        let is_held = |known: &&Abbreviation| {
            known.sum.has(Traits::SLOW) && known.atom.bases().any(|base| c.bases().contains(&base))
        };
        let Some(known) = self.findings.abbreviations.iter().find(is_held) else { return Ok(None) };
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

    /// The asymptotic y with t*dy/dt + rate*y = integrand, where the rate has this first term, which is a pole.
    fn by_parts(
        &self,
        integrand: &Series,
        rate: &Series,
        first: (Exponent, Scalar),
        order: Exponent,
    ) -> Result<Series> {
        let (exponent, scale) = (first.0, first.1.inverse()?);
        let Some(start) = integrand.valuation_bound() else { return Ok(Series::default()) };
        let depth = (order + exponent - start).max(self.problem.grain);
        let unit = rate.without_first().scale(&scale).shift(-exponent).apply(&Elementary::Power((-1).into()), depth)?;
        let reciprocal = unit.scale(&scale).shift(-exponent);
        let (mut terms, mut rest) = (Vec::new(), integrand.clone());
        loop {
            budget::poll()?;
            let term = rest.times(&reciprocal, order)?.truncated(order);
            rest = self.euler(&term)?.negated();
            let is_last = term.length() == 0;
            terms.push(term);
            if is_last {
                return Series::sum(&terms);
            }
        }
    }
}
