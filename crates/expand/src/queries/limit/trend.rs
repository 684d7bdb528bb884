//! The limit on one region, from the leading term of each part of a series.

use std::cmp::Ordering;

use branchwise_kernel::Error;
use branchwise_scalar::{Domain, Exponent, Scalar, Symbol, Traits};
use itertools::Itertools;

use super::rewriting::{Bounded, at_infinity};
use super::{MOST_NESTED, trends};
use crate::answer::Summand;
use crate::cuts::{Bearings, bears};
use crate::engine::{Context, Driver, Step, require_fixed};
use crate::graph::Lowering;
use crate::scale::{Lead, Ratio, Scale, is_significant, limit_angle, on_ray};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Trend {
    Tends(Scalar),
    /// The size tends to infinity, and the sign to this, if it is known to have a limit.
    Grows(Option<Scalar>),
    /// Bounded, with no limit.
    Oscillates,
    Unknown,
    /// The region holds only values of parameters that have a case of their own.
    Excluded,
}

impl Trend {
    fn zero() -> Self {
        Self::Tends(Scalar::default())
    }

    /// The trend of a sum in which nothing cancels.
    pub fn plus(self, other: Self) -> Self {
        match (self, other) {
            (Self::Tends(a), Self::Tends(b)) => Self::Tends(a + b),
            (Self::Excluded, _) | (_, Self::Excluded) => Self::Excluded,
            (Self::Unknown, _) | (_, Self::Unknown) => Self::Unknown,
            (Self::Grows(a), Self::Grows(b)) if a.is_none() || a != b => Self::Unknown,
            (Self::Grows(sign), _) | (_, Self::Grows(sign)) => Self::Grows(sign),
            _ => Self::Oscillates,
        }
    }
}

impl Lead {
    fn over(&self, other: &Self) -> branchwise_kernel::Result<Self> {
        let (growth, coefficient) = (self.growth.minus(&other.growth)?, self.coefficient.div(&other.coefficient)?);
        Ok(Self { growth, exponent: self.exponent - other.exponent, coefficient })
    }
}

/// -log(abs(t)), which tends to infinity.
fn depth(nesting: usize) -> Symbol {
    Symbol::parameter(&format!("\0_depth{nesting}"), Domain::above(16))
}

pub(super) fn trend(cx: &mut Context, nesting: usize) -> Step<Trend> {
    let (mut total, mut growing, mut waves) = (Trend::zero(), Vec::new(), Vec::new());
    let leads = leading_terms(cx, nesting)?;
    let is_several = leads.len() > 1;
    for lead in leads {
        match trend_of(cx, &lead, nesting)? {
            trend @ Trend::Grows(_) => growing.push((lead, trend)),
            // A wave in log(t) may be a coefficient in one term and a factor in another, and cancel.
            Trend::Oscillates if lead.coefficient.has(Traits::SLOW) && is_several => total = Trend::Unknown,
            Trend::Oscillates => {
                // Waves cannot cancel if the ratio of any two of them is a wave too.
                for other in &waves {
                    total = total.plus(match trend_of(cx, &lead.over(other)?, nesting)? {
                        trend @ (Trend::Oscillates | Trend::Excluded) => trend,
                        _ => Trend::Unknown,
                    });
                }
                total = total.plus(Trend::Oscillates);
                waves.push(lead);
            }
            trend => total = total.plus(trend),
        }
    }
    let mut outweighed = vec![false; growing.len()];
    for (ours, theirs) in (0..growing.len()).tuple_combinations() {
        match trend_of(cx, &growing[ours].0.over(&growing[theirs].0)?, nesting)? {
            Trend::Grows(_) => outweighed[theirs] = true,
            Trend::Excluded => return Ok(Trend::Excluded),
            ratio => outweighed[ours] |= ratio == Trend::zero(),
        }
    }
    let greatest = growing.into_iter().zip(outweighed).filter(|pair| !pair.1).map(|pair| pair.0.1);
    match greatest.fold(total, Trend::plus) {
        Trend::Tends(value) => Ok(Trend::Tends(value.tidy()?)),
        Trend::Unknown if cx.atlas.frame.approach != branchwise_branch::Approach::Complex => {
            Err(Error::undecided("no limit was found: the greatest terms oscillate, and may cancel").into())
        }
        trend => Ok(trend),
    }
}

/// The leading term of each part, but for those that are known only to tend to zero.
fn leading_terms(cx: &mut Context, nesting: usize) -> Step<Vec<Lead>> {
    let (function, grain) = (cx.problem.function.clone(), cx.problem.grain());
    let mut order = grain;
    'deeper: loop {
        let mut leads = Vec::new();
        for Summand { growth, series } in cx.expand(&function, order)?.0 {
            let matters = |exponent: &Exponent| !growth.is_exact_zero() || !exponent.is_positive();
            let mut first = None;
            for (exponent, coefficient) in series.terms().iter().take_while(|term| matters(&term.0)) {
                if is_significant(cx, coefficient)? {
                    require_fixed(coefficient)?;
                    first = Some((*exponent, coefficient.tidy()?));
                    break;
                }
            }
            match (first, series.order().filter(matters)) {
                (Some((exponent, coefficient)), _) => leads.push(Lead { growth, exponent, coefficient }),
                (None, None) => {}
                (None, Some(reached)) => {
                    let is_last = reached < order || order > cx.problem.reach || cx.findings.has_dropped;
                    // Half a step of the order pays for any powers of log(t).
                    let (exponent, coefficient) = (reached - grain.over(2.into()), 1.into());
                    let remainder = Lead { growth, exponent, coefficient };
                    let is_tried = is_last || !remainder.growth.has(Traits::PARAMETER);
                    if is_tried && trend_of(cx, &remainder, nesting)? == Trend::zero() {
                        continue;
                    }
                    if is_last {
                        return Err(Error::undecided("the terms that decide this limit are not known").into());
                    }
                    order = order * 2;
                    continue 'deeper;
                }
            }
        }
        return Ok(leads);
    }
}

/// The trend of one term.
fn trend_of(cx: &mut Context, lead: &Lead, nesting: usize) -> Step<Trend> {
    let Lead { growth, exponent, coefficient } = lead;
    if growth.is_exact_zero() && exponent.is_positive() {
        return Ok(Trend::zero());
    }
    if growth.is_exact_zero() && exponent.is_zero() && !coefficient.has(Traits::SLOW) {
        return Ok(Trend::Tends(coefficient.clone()));
    }
    let is_plane = cx.atlas.frame.approach == branchwise_branch::Approach::Complex;
    if let Some(pole) = growth.first().filter(|first| first.0.is_negative())
        && cx.rays()?.is_none()
    {
        return trend_off_rays(cx, pole, coefficient);
    }
    cx.require_one_ray_if_rays()?;
    let (ray, theta) = (cx.rays()?.and_then(|mut rays| rays.pop()), Bounded::angle(nesting));
    let turn = Scalar::i() * ray.as_ref().map_or_else(|| theta.scalar(), |ray| Ok(&ray.1 * Scalar::pi()))?;
    let (frame, far) = (cx.atlas.frame.clone(), Scalar::from(depth(nesting)));
    let slow = frame.slow_for(&(&turn - &far));
    let deepened = |value: &Scalar| value.substitute(&|symbol| (*symbol == frame.slow).then(|| slow.clone()));
    let ratio = Scale::by_cases(cx).compare_to_power(lead.monomial(), Exponent::ZERO)?;
    match ratio {
        Ratio::Tends { to: Ordering::Less, .. } => return Ok(Trend::zero()),
        Ratio::Excluded => return Ok(Trend::Excluded),
        Ratio::Unknown if growth.scalars().all(Scalar::is_rational_in_slow) => return Ok(Trend::Unknown),
        Ratio::Unknown => {
            return Err(
                Error::unsupported(format!("the size of exp({}) is not known", frame.write(growth).brief())).into()
            );
        }
        _ => {}
    }
    if ratio == Ratio::Constant {
        return trend_in_log(cx, &deepened(coefficient)?, &theta, nesting);
    }
    cx.findings.nonzero.push(coefficient.clone());
    if ratio == Ratio::Wave {
        return Ok(match trend_in_log(cx, &deepened(coefficient)?, &theta, nesting)? {
            Trend::Tends(value) if value.is_zero()? => Trend::zero(),
            Trend::Tends(_) => Trend::Oscillates,
            Trend::Grows(_) => Trend::Grows(None),
            _ => Trend::Unknown,
        });
    }
    // A coefficient such as sin(log(t)) comes back to zero without end.
    let sign = match deepened(coefficient)?.coefficients_in(&far).and_then(|mut by_degree| by_degree.pop()) {
        Some(top) => Some(sign_of(&top.tidy()?)?),
        None => match trend_in_log(cx, &(deepened(coefficient)? * far.exp()?), &theta, nesting)? {
            Trend::Grows(None) if let Some((_, angle)) = &ray => limit_angle(cx, coefficient, angle)?
                .map(|turn| (Scalar::i() * Scalar::pi() * turn).exp())
                .transpose()?,
            Trend::Grows(sign) => sign,
            _ => return Ok(Trend::Unknown),
        },
    };
    let is_whole_plane = is_plane && cx.atlas.cells(&Default::default())?.len() > 1;
    let (Some((_, angle)), Some(sign), false) = (ray, sign, is_whole_plane) else { return Ok(Trend::Grows(None)) };
    // The monomial has a sign if the imaginary part of its logarithm is constant along the ray.
    let turning = on_ray(cx, &growth.plus(&frame.log.scale(&(*exponent).into()).into())?, &angle)?.im()?.tidy()?;
    if turning.symbols().iter().all(|symbol| cx.problem.request.function.has_symbol(symbol.name())) {
        return Ok(Trend::Grows(Some((sign * (Scalar::i() * turning).exp()?).tidy()?)));
    }
    let unknown = || Error::unsupported(format!("the sign of exp({}) is not known", frame.write(growth).brief()));
    if growth.scalars().all(Scalar::is_rational_in_slow) { Ok(Trend::Grows(None)) } else { Err(unknown().into()) }
}

/// Off the rays where it is imaginary, the first pole of the exponent decides.
fn trend_off_rays(cx: &mut Context, (exponent, rate): (Exponent, Scalar), coefficient: &Scalar) -> Step<Trend> {
    let frame = &cx.atlas.frame;
    let Some(by_degree) = rate.coefficients_in(&frame.log) else { return Ok(Trend::Unknown) };
    let top = by_degree.last().cloned().unwrap_or_default() * Scalar::from(-1).powi(by_degree.len() as i64 + 1)?;
    let upright = frame.monomial(&(Scalar::i() * top).to_expr(), exponent);
    let upright = Lowering::function(&mut cx.reader, std::slice::from_ref(&frame.variable), &upright)?;
    Ok(if bears(cx, &upright, Bearings::BELOW)? {
        Trend::zero()
    } else if bears(cx, &upright, Bearings::ABOVE)? && coefficient.coefficients_in(&cx.atlas.frame.log).is_some() {
        cx.findings.nonzero.push(coefficient.clone());
        Trend::Grows(None)
    } else {
        Trend::Unknown
    })
}

/// The trend of a coefficient, which is a function of the depth and perhaps of the angle.
fn trend_in_log(cx: &mut Context, coefficient: &Scalar, theta: &Bounded, nesting: usize) -> Step<Trend> {
    let undecided = || Error::undecided("cannot find the limit of the logarithms in this function");
    if nesting >= MOST_NESTED {
        return Err(undecided().into());
    }
    let mut request = at_infinity(&cx.problem.request, coefficient.to_expr(), depth(nesting).name());
    request.facts.push(theta.fact.clone());
    let found = trends(&request, nesting + 1).map_err(|fault| match fault.error {
        error if error.is_fatal() => error,
        _ => undecided(),
    })?;
    let trend = found.only().filter(|_| found.is_uniform_in(&theta.name)).cloned().ok_or_else(undecided)?;
    cx.findings.nonzero.extend(found.nonzero);
    cx.findings.notes.extend(found.notes);
    Ok(theta.replaced(trend, &cx.atlas.frame.angle())?)
}

/// value/abs(value).
pub(super) fn sign_of(value: &Scalar) -> branchwise_kernel::Result<Scalar> {
    match value.rational_angle()? {
        Some(turn) => Ok(Scalar::unity(turn)),
        None if value.is_constant() => value.div(&value.abs()?),
        None => value.apply("sign"),
    }
}
