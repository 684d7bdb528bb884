//! On which side of a line a function lies, along one ray. The term that decides may lie far out.

use std::cmp::Ordering;

use branchwise_functions::prelude::*;
use branchwise_kernel::Error;
use branchwise_scalar::{Domain, Exponent, Role, Scalar, Symbol, Traits};
use branchwise_series::Series;

use super::logarithmic::in_logarithm;
use super::summands::dominant;
use super::{Lead, above, divisor, is_provably_straight, is_significant, require_real_growth};
use crate::answer::without_remainders;
use crate::engine::{Context, Problem, Step, require_fixed};
use crate::graph::Node;

/// What follows the leading term of a function, over scale*t^exponent. It tends to zero.
#[derive(Clone)]
pub(crate) struct Tail {
    pub node: Node,
    pub lead: Lead,
    pub scale: Scalar,
}

/// The imaginary part of a tail along a ray.
pub(crate) enum Side {
    Zero,
    /// It is about size*r^exponent, where the size has this sign.
    Term {
        exponent: Exponent,
        size: Scalar,
        sign: Ordering,
    },
    /// Parameters decide.
    Unknown,
}

/// Twice an angle in units of pi, if that is whole, and otherwise the odd number between its neighbours.
/// An angle that only tends to a whole number is moved to the side on which it lies.
pub(crate) fn position(angle: &Scalar, side: impl FnOnce() -> Step<Option<Ordering>>) -> Step<Option<i64>> {
    let floor = angle.floor()?;
    let Some(whole) = floor.as_integer() else { return Ok(None) };
    Ok(if angle.equals(&floor)? { side()?.map(|side| 2 * whole + side as i64) } else { Some(2 * whole + 1) })
}

pub(crate) fn tail_series(cx: &mut Context, tail: &Tail, depth: Exponent) -> Step<Series> {
    let order = tail.lead.exponent + depth;
    let rest = above(&dominant(cx, &tail.node, order)?.series.truncated(order), tail.lead.exponent);
    Ok(rest.scale(&tail.scale.grouped().inverse()?).shift(-tail.lead.exponent))
}

pub(crate) fn side_of_cut(cx: &mut Context, tail: &Tail, angle: &Scalar) -> Step<Side> {
    let (mut seen, mut depth) = (Exponent::ZERO, Problem::CONDITION_DEPTH.min(cx.problem.grain() * 4));
    loop {
        let series = tail_series(cx, tail, depth)?;
        for (exponent, coefficient) in series.terms().iter().filter(|term| term.0 >= seen) {
            let value = coefficient * (Scalar::i() * Scalar::pi() * angle).scale(&(*exponent).into()).exp()?;
            let (size, sign) = imaginary_part(cx, &value, angle)?;
            match sign {
                Some(Ordering::Equal) => {}
                Some(sign) => return Ok(Side::Term { exponent: *exponent, size, sign }),
                None => return Ok(Side::Unknown),
            }
        }
        let Some(reached) = series.order() else { return Ok(Side::Zero) };
        if seen.is_zero() && is_provably_straight(cx, &tail.node, &tail.lead, &tail.scale, angle)? {
            return Ok(Side::Zero);
        }
        if reached < depth || depth >= cx.problem.reach {
            let (frame, shown) = (&cx.atlas.frame, without_remainders(tail.node.written()));
            if cx.findings.has_dropped {
                let message = format!(
                    "the side of the cut on which {} lies may turn on a part that is smaller than every power",
                    shown.brief()
                );
                return Err(Error::unsupported(message).into());
            }
            let note = format!(
                "Not proved: {} is taken to stay on a cut where {} = {}, as no term before {} moves it off.",
                shown.brief(),
                frame.base.apply("arg"),
                (angle * Scalar::pi()).to_expr(),
                frame.monomial(&1.into(), reached + tail.lead.exponent)
            );
            cx.findings.notes.push(note);
            return Ok(Side::Zero);
        }
        (seen, depth) = (depth, depth * 2);
    }
}

/// The imaginary part of a coefficient along a ray, or a symbol of its sign; and that sign.
fn imaginary_part(cx: &mut Context, value: &Scalar, angle: &Scalar) -> Step<(Scalar, Option<Ordering>)> {
    if !is_significant(cx, value)? {
        return Ok((Scalar::default(), Some(Ordering::Equal)));
    }
    let part = value.im()?;
    if part.is_zero_if_decided()? || (!value.has(Traits::SLOW) && part.is_zero()?) {
        return Ok((part, Some(Ordering::Equal)));
    }
    require_fixed(value)?;
    if !value.has(Traits::SLOW) {
        return Ok((part.clone(), part.sign()?));
    }
    let Some(limit) = limit_angle(cx, value, angle)? else { return Ok((part, None)) };
    let bearing = position(&limit, || side_of_coefficient(cx, value, angle))?;
    let sign = bearing.map(|bearing| {
        [Ordering::Equal, Ordering::Greater, Ordering::Equal, Ordering::Less][bearing.rem_euclid(4) as usize]
    });
    let size = Scalar::from(Symbol::new(Role::Parameter, value.to_expr().apply("im").apply("abs"), Domain::above(0)));
    Ok((size.scale(&sign.map_or(0, |sign| sign as i64).into()), sign))
}

/// The limit of the argument of a coefficient along a ray, in units of pi, unless parameters decide it.
pub(crate) fn limit_angle(cx: &mut Context, coefficient: &Scalar, angle: &Scalar) -> Step<Option<Scalar>> {
    if coefficient.is_constant() {
        return Ok(Some(coefficient.arg()?.div(&Scalar::pi())?));
    }
    match coefficient.rational_angle()? {
        None if coefficient.has(Traits::SLOW) => {}
        known => return Ok(known.map(Scalar::from)),
    }
    let limit =
        about_lead(cx, coefficient, angle, |cx, tail| limit_angle(cx, &tail.lead.coefficient, &Scalar::default()))?;
    Ok(match limit.as_ref().and_then(Scalar::as_integer) {
        Some(1 | -1) => {
            side_of_coefficient(cx, coefficient, angle)?.map(|side| Scalar::from(if side.is_gt() { -1 } else { 1 }))
        }
        _ => limit,
    })
}

/// The side from which the argument of a coefficient tends to its limit along a ray.
pub(crate) fn side_of_coefficient(cx: &mut Context, coefficient: &Scalar, angle: &Scalar) -> Step<Option<Ordering>> {
    if !coefficient.has(Traits::SLOW) || coefficient.rational_angle()?.is_some() {
        return Ok(Some(Ordering::Equal));
    }
    about_lead(cx, coefficient, angle, |cx, tail| side(cx, Some(&tail), &tail.lead.coefficient, &Scalar::default()))
}

/// The side from which the argument of coefficient*(1 + tail) tends to its limit along a ray.
pub(crate) fn side(
    cx: &mut Context,
    tail: Option<&Tail>,
    coefficient: &Scalar,
    angle: &Scalar,
) -> Step<Option<Ordering>> {
    Ok(match (side_of_coefficient(cx, coefficient, angle)?, tail) {
        (Some(Ordering::Equal), Some(tail)) => match side_of_cut(cx, tail, angle)? {
            Side::Zero => Some(Ordering::Equal),
            Side::Term { sign, .. } => Some(sign),
            Side::Unknown => None,
        },
        (slow, _) => slow,
    })
}

/// Asks about the leading term of a function of log(t) along a ray, and what follows it.
fn about_lead<T: PartialEq>(
    cx: &mut Context,
    coefficient: &Scalar,
    angle: &Scalar,
    ask: impl Fn(&mut Context, Tail) -> Step<Option<T>>,
) -> Step<Option<T>> {
    in_logarithm(cx, coefficient, Some(angle), |cx, node| {
        let lead = divisor(cx, node)?;
        require_real_growth(cx, node, &lead.growth)?;
        ask(cx, Tail { node: node.clone(), scale: lead.coefficient.clone(), lead })
    })
}
