//! The function, the sum and the bound at one place, at the precision that their comparison needs.

use branchwise_branch::Frame;
use branchwise_expr::{Expr, Kind};
use branchwise_functions::Evaluator;
use branchwise_kernel::budget::{self, Limit};
use branchwise_kernel::{Ball, ErrorKind, Result};

use crate::paths::{Path, Radius};
use crate::plan::Plan;
use crate::remainder::Estimate;
use crate::{Bindings, Claim};

/// A value is resolved if it has this many correct bits.
const RESOLVED: i64 = 64;

/// The claim, for one choice of parameters.
pub(crate) struct Probe<'a> {
    pub claim: &'a Claim,
    pub plan: &'a Plan,
    centre: Option<&'a Expr>,
    function: Expr,
    sum: Expr,
    /// The first that is not zero counts. If there is none, the sum is exact.
    bounds: Vec<Expr>,
}

/// The comparison at a place where the function has a value.
#[derive(Clone)]
pub(crate) struct Reading {
    pub depth: f64,
    pub function: Ball,
    pub series: Option<Ball>,
    /// log2(|function - sum|/bound). It is negative infinite if the error is negligible, and infinite if the sum has
    /// no value. There is none if the precision at hand cannot tell.
    pub excess: Option<f64>,
    /// Whether the sum is claimed to be exact here. The excess is then taken over r^order.
    pub is_exact: bool,
}

/// log2 of the absolute value of the midpoint.
pub(crate) fn log2_size(value: &Ball) -> f64 {
    let size = value.midpoint().with_precision(64).abs();
    if size.is_zero() { f64::NEG_INFINITY } else { size.log().to_f64().0 / std::f64::consts::LN_2 }
}

/// The variable, from the base.
pub(crate) fn variable_at(centre: Option<&Expr>, base: Ball) -> Result<Ball> {
    let Some(centre) = centre else { return Ok(base.inverse()) };
    Ok(Evaluator::new(base.precision(), false).value(centre)? + base)
}

fn defined<T>(value: Result<T>) -> Result<Option<T>> {
    value.map(Some).or_else(|error| if error.kind == ErrorKind::Undefined { Ok(None) } else { Err(error) })
}

fn is_resolved(value: &Ball) -> bool {
    !value.contains_zero() && value.accuracy() >= RESOLVED
}

impl<'a> Probe<'a> {
    pub fn new(claim: &'a Claim, estimate: &Estimate, bindings: &Bindings, frame: &'a Frame, plan: &'a Plan) -> Self {
        let [function, sum] = [&claim.function, &estimate.sum].map(|expr| expr.substitute(bindings));
        let bounds = estimate.bound.iter().chain(&claim.bound).map(|bound| bound.substitute(bindings)).collect();
        Self { claim, plan, centre: frame.centre.as_ref(), function, sum, bounds }
    }

    fn evaluator(&self, bits: f64, keeps_balls: bool, base: impl Fn(u32) -> Ball) -> Result<Evaluator> {
        budget::require(Limit::Digits, bits / 3.0)?;
        let evaluator = Evaluator::new(bits as u32, self.claim.real_branch);
        let mut evaluator = if keeps_balls { evaluator.keeping_balls() } else { evaluator };
        evaluator.bind(&self.claim.variable, variable_at(self.centre, base(bits as u32))?);
        Ok(evaluator)
    }

    /// The bound, which is 0 for an exact sum.
    fn bound(&self, evaluator: &mut Evaluator) -> Result<Ball> {
        let mut values = self.bounds.iter().map(|bound| evaluator.value(bound));
        values.find(|value| !value.as_ref().is_ok_and(Ball::is_zero)).unwrap_or_else(|| Ok(Ball::zero(2)))
    }

    /// The comparison at a radius, with up to `spare` bits for a bound that is exponentially small.
    pub fn read(&self, path: &Path, radius: &Radius, spare: f64) -> Result<Option<Reading>> {
        let depth = radius.depth;
        let ample = self.plan.ample_precision(depth);
        let (mut bits, mut keeps_balls) = (self.plan.precision(depth, path), true);
        loop {
            let mut evaluator = self.evaluator(bits, keeps_balls, |bits| path.base(radius, bits))?;
            let function = defined(evaluator.value(&self.function))?;
            let series = defined(evaluator.value(&self.sum))?;
            let bound = defined(self.bound(&mut evaluator))?.filter(|bound| bound.is_zero() || is_resolved(bound));
            let is_whole = function.is_some() && series.is_some() && bound.is_some();
            let is_exact = bound.as_ref().is_some_and(Ball::is_zero);
            if bits < ample && (evaluator.has_rounded() || !is_whole || is_exact) {
                bits = ample;
                continue;
            }
            if !is_whole && keeps_balls {
                // sign(u) has no value on a ball round 0, though u may be 0 all along the path.
                keeps_balls = false;
                continue;
            }
            let Some(function) = function else { return Ok(None) };
            let excess = match (&series, bound) {
                // Where the function is itself at the end of the range of balls, the sum may only have left it.
                (None, _) => is_resolved(&function).then_some(f64::INFINITY),
                (_, None) => None,
                (Some(series), Some(bound)) => {
                    let gap = &function - series;
                    let ratio = if is_exact { gap } else { gap / bound };
                    let lacking = ratio.magnitude() as f64 + self.plan.margin();
                    let step = RESOLVED as f64 + if ratio.accuracy() > 0 { 0.0 } else { lacking };
                    if is_resolved(&ratio) {
                        Some(log2_size(&ratio) + if is_exact { depth * self.plan.order } else { 0.0 })
                    } else if is_exact || lacking <= 0.0 {
                        Some(f64::NEG_INFINITY)
                    } else if bits + step <= ample + spare {
                        bits += step;
                        continue;
                    } else {
                        None
                    }
                }
            };
            return Ok(Some(Reading { depth, function, series, excess, is_exact }));
        }
    }

    /// The function and the sum at the point itself, if it is finite and the function has a value there.
    pub fn at_point(&self) -> Result<Option<(Ball, Option<Ball>)>> {
        if self.centre.is_none() {
            return Ok(None);
        }
        let mut evaluator = self.evaluator(self.plan.ample_precision(self.plan.depth), false, Ball::zero)?;
        let Some(function) = defined(evaluator.value(&self.function))? else { return Ok(None) };
        let series =
            if self.claim.is_termwise { termwise(&self.sum, &mut evaluator) } else { evaluator.value(&self.sum) };
        Ok(Some((function, defined(series)?)))
    }
}

/// The value of a sum in which a term with a factor 0 is 0, even if its coefficient has no value.
fn termwise(expr: &Expr, evaluator: &mut Evaluator) -> Result<Ball> {
    match expr.kind() {
        Kind::Sum(terms) => terms.iter().try_fold(Ball::zero(2), |sum, term| Ok(sum + termwise(term, evaluator)?)),
        Kind::Product(factors) => {
            let values: Vec<_> = factors.iter().map(|factor| termwise(factor, evaluator)).collect();
            if values.iter().flatten().any(Ball::is_zero) {
                return Ok(Ball::zero(2));
            }
            values.into_iter().try_fold(Ball::from_i64(1, 2), |product, value| Ok(product * value?))
        }
        Kind::Piecewise(pieces) => {
            for (value, condition) in pieces {
                if evaluator.holds(condition)? {
                    return termwise(value, evaluator);
                }
            }
            evaluator.value(expr)
        }
        _ => evaluator.value(expr),
    }
}
