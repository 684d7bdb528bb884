//! The derivative of a series, and its value at another argument that tends to the same point.

use branchwise_branch::Approach;
use branchwise_kernel::{Error, Result, budget};
use branchwise_scalar::{Exponent, Scalar, Traits};
use branchwise_series::{Elementary, Series};

use super::euler;
use crate::engine::{Context, Step, require_fixed};
use crate::graph::{Given, Node};
use crate::scale::{nonzero_lead, relative};

/// The power of t that a derivative loses.
pub(super) fn loss(cx: &Context) -> Exponent {
    if cx.problem.centre.is_some() { Exponent::ONE } else { -Exponent::ONE }
}

pub(super) fn derivative(cx: &Context, series: &Series) -> Result<Series> {
    Ok(euler(cx, series)?.scale(&loss(cx).into()).shift(-loss(cx)))
}

/// The polynomial in e by which a derivative of this order multiplies t^e, constant first.
pub(crate) fn falling(cx: &Context, order: usize) -> Vec<Scalar> {
    let (sign, mut polynomial) = (Scalar::from(loss(cx)), vec![Scalar::from(1)]);
    for k in 0..order as i64 {
        let term = |degree: usize| polynomial.get(degree).cloned().unwrap_or_default();
        let next = |degree: usize| term(degree.wrapping_sub(1)) * &sign - term(degree).scale(&k.into());
        polynomial = (0..=polynomial.len()).map(next).collect();
    }
    polynomial
}

/// scale*t^power*(1 + small).
#[derive(Clone)]
pub(super) struct Argument {
    pub scale: Scalar,
    pub power: Exponent,
    pub small: Series,
}

impl Argument {
    pub fn of(cx: &mut Context, node: &Node, depth: impl FnOnce(Exponent) -> Exponent) -> Step<Self> {
        let lead = nonzero_lead(cx, node, "an unknown is called at the point itself")?;
        if !lead.exponent.is_positive() || !lead.growth.is_exact_zero() || lead.coefficient.has(Traits::SLOW) {
            let message =
                "each argument of an unknown must tend to the point of the series, as a power of the variable does";
            return Err(Error::unsupported(message).into());
        }
        require_fixed(&lead.coefficient)?;
        let small = relative(cx, node, &lead, depth(lead.exponent))?;
        Ok(Self { scale: lead.coefficient, power: lead.exponent, small })
    }

    /// Fails unless roots and logarithms of the argument are those of its factors.
    fn require_principal(&self, cx: &Context) -> Result<()> {
        let is_unturned = self.power == Exponent::ONE || cx.atlas.frame.approach == Approach::Positive;
        if is_unturned && self.scale.sign()?.is_some_and(|sign| sign.is_gt()) {
            return Ok(());
        }
        Err(Error::unsupported("a solution with roots or logarithms cannot be called at an argument that turns")
            .with_help("over=right may keep it from turning"))
    }

    /// The series with this in the place of t.
    pub fn put_in(&self, cx: &Context, series: &Series, order: Exponent) -> Result<Series> {
        let known = series.order().map(|known| known.times(self.power)).transpose()?;
        let order = known.map_or(order, |known| known.min(order));
        let kept = series.truncated(order.over(self.power));
        let is_plain = !kept.has(Traits::SLOW) && kept.terms().iter().all(|term| term.0.to_integer().is_some());
        if !is_plain {
            self.require_principal(cx)?;
        }
        let mut parts = vec![if kept.is_exact() { Series::default() } else { Series::unknown(order) }];
        if let (true, [first, _, _, ..]) = (is_plain && !self.small.is_exact_zero(), kept.terms()) {
            let depth = order - first.0.times(self.power)?;
            let count = depth.over(self.power).ceil();
            let coefficients = Vec::from_iter((0..count).map(|k| kept.coefficient(first.0 + k.into())));
            let whole = self.small.plus(&Series::one())?.scale(&self.scale).shift(self.power);
            let front = self.monomial(cx, first.0, &1.into(), order)?;
            return front.times(&whole.substituted_in(&coefficients, depth)?, order);
        }
        for (exponent, coefficient) in kept.terms() {
            budget::poll()?;
            parts.push(self.monomial(cx, *exponent, coefficient, order)?);
        }
        Series::sum(&parts)
    }

    fn monomial(&self, cx: &Context, exponent: Exponent, coefficient: &Scalar, order: Exponent) -> Result<Series> {
        let (start, frame) = (exponent.times(self.power)?, &cx.atlas.frame);
        let mut value = Series::from(coefficient.clone());
        if coefficient.has(Traits::SLOW) {
            let refusal = || Error::unsupported("a function of a logarithm cannot be called at another argument");
            let polynomial = coefficient.coefficients_in(&frame.slow.clone().into()).ok_or_else(refusal)?;
            let slow = frame.slow_for(&(frame.log.scale(&self.power.into()) + self.scale.log()?));
            let small = self.small.apply(&Elementary::Log, order - start)?.scale(&frame.log.derivative(&frame.slow)?);
            let log = small.plus(&slow.into())?;
            value = polynomial
                .into_iter()
                .rev()
                .try_fold(Series::default(), |sum, term| sum.times(&log, order - start)?.plus(&term.into()))?;
        }
        let unit = self.small.apply(&Elementary::Power(exponent.into()), order - start)?;
        Ok(unit.times(&value, order - start)?.scale(&self.scale.pow(exponent)?).shift(start))
    }
}

/// The rule for an approximation.
pub(crate) fn given(cx: &mut Context, given: &Given, order: Exponent) -> Step<Series> {
    cx.findings.has_log |= given.series.has(Traits::SLOW);
    let (Some(argument), Some(first)) = (&given.argument, given.series.valuation_bound()) else {
        return Ok(given.series.truncated(order));
    };
    let argument = Argument::of(cx, argument, |power| first.times(power).map_or(order, |start| order - start))?;
    Ok(argument.put_in(cx, &given.series, order)?)
}
