//! Questions about a coefficient that is a function of log(t), answered by expanding it on that scale.
//!
//! With log(t) = -1/u + I*theta, such a coefficient is a function of u, which tends to 0 from the right. The answers
//! keep the invariant on which every series rests: a coefficient is bounded by a power of log(t), and so is the
//! reciprocal of a leading one. Whatever may grow faster is an essential factor.

use std::cmp::Ordering;

use branchwise_expr::{Comparator, Expr};
use branchwise_functions::prelude::*;
use branchwise_functions::{Primitive, formula};
use branchwise_kernel::{Error, attempt};
use branchwise_scalar::{Domain, Exponent, Reader, Scalar, Symbol, Traits};
use itertools::Itertools;

use super::{Monomial, Ratio, Scale, divisor, is_significant, lead};
use crate::answer::Summand;
use crate::engine::{Context, Driver, Problem, Step, on_regions};
use crate::graph::Node;
use crate::request::{Extent, Over, Request};

const DEPTH: &str = "\0_u";
const ANGLE: &str = "\0_theta";

/// The answer to a question about a coefficient, if it has one that is the same for all values of parameters.
/// The angle is in units of pi. Without one, the answer holds uniformly in all directions.
pub(crate) fn in_logarithm<T: PartialEq>(
    cx: &mut Context,
    coefficient: &Scalar,
    angle: Option<&Scalar>,
    ask: impl Fn(&mut Context, &Node) -> Step<Option<T>>,
) -> Step<Option<T>> {
    let (frame, theta, mut facts) = (&cx.atlas.frame, Expr::symbol(ANGLE), cx.problem.request.facts.clone());
    if angle.is_none() {
        facts.extend([formula("-4").compare(Comparator::Less, &theta), theta.compare(Comparator::Less, &4.into())]);
    }
    let turn = angle.map_or_else(|| Reader::new(&facts, false).read(&theta), |angle| Ok(angle * Scalar::pi()))?;
    let u = Scalar::from(Symbol::parameter(DEPTH, Domain::default()));
    let slow = frame.slow_for(&(Scalar::i() * turn - u.inverse()?));
    let node = coefficient.substitute(&|symbol| (*symbol == frame.slow).then(|| slow.clone()))?.to_expr();
    let request = Request::new(node, DEPTH, 0.into(), Extent::Known);
    let identities = cx.problem.request.identities.clone();
    let (mut problem, mut atlas) =
        Problem::new(Request { over: Over::Right, facts, identities, ..request }, cx.problem.rules)?;
    problem.spacing.allows_waves = true;
    let Some(mut solved) =
        attempt(on_regions(&problem, &mut atlas, |cx| ask(cx, &problem.function))).map_err(|fault| fault.error)?
    else {
        return Ok(None);
    };
    let nonzero =
        solved.iter().flat_map(|solved| &solved.findings.nonzero).flat_map(Scalar::vanishing_factors).collect_vec();
    let turns = |factor: &Scalar| angle.is_none() && factor.symbols().iter().any(|symbol| symbol.name() == ANGLE);
    if nonzero.iter().any(turns) || !solved.iter().map(|solved| &solved.value).all_equal() {
        return Ok(None);
    }
    cx.findings.nonzero.extend(nonzero);
    cx.findings.notes.extend(solved.iter().flat_map(|solved| solved.findings.notes.clone()));
    Ok(solved.pop().and_then(|solved| solved.value))
}

/// As [`Self::in_logarithm`], for an answer that is the same all over the region.
fn all_over<T: PartialEq>(
    cx: &mut Context,
    coefficient: &Scalar,
    ask: impl Fn(&mut Context, &Node) -> Step<Option<T>>,
) -> Step<Option<T>> {
    let Some(rays) = cx.rays()? else { return in_logarithm(cx, coefficient, None, ask) };
    let answers: Vec<_> = rays.iter().map(|ray| in_logarithm(cx, coefficient, Some(&ray.1), &ask)).try_collect()?;
    match answers.into_iter().all_equal_value() {
        Ok(answer) => Ok(answer),
        Err(_) => cx.require_one_ray_if_rays().map(|()| None),
    }
}

/// Whether a coefficient is zero near the point. That it is not zero somewhere else shows nothing.
pub(crate) fn vanishes(cx: &mut Context, coefficient: &Scalar) -> Step<bool> {
    if coefficient.is_plainly_steady() {
        return Ok(coefficient.is_zero()?);
    }
    if coefficient.is_zero_if_decided()? {
        return Ok(true);
    }
    let answer = all_over(cx, coefficient, |cx, node| {
        // Waves have no leading term, but those of different factors cannot cancel.
        for part in cx.expand(node, cx.problem.deep)?.0 {
            for (_, term) in part.series.terms() {
                if is_significant(cx, term)? {
                    return Ok(Some(false));
                }
            }
        }
        Ok(Some(lead(cx, node)?.is_none()))
    })?;
    let shown = || coefficient.to_expr().brief();
    Ok(answer.ok_or_else(|| Error::undecided(format!("cannot decide whether {} is zero near the point", shown())))?)
}

/// Checks that the leading coefficient of a function keeps away from zero, as a power of log(t) does.
pub(crate) fn require_steady(cx: &mut Context, node: &Node, coefficient: &Scalar) -> Step<()> {
    if !coefficient.has(Traits::SLOW) {
        return Ok(());
    }
    for value in cx.values_of(coefficient)?.iter().filter(|value| !value.is_plainly_steady()) {
        let is_power = |cx: &mut Context, node: &Node| Ok(is_power(&divisor(cx, node)?.growth).then_some(()));
        if all_over(cx, value, is_power)?.is_none() {
            let message = format!(
                "{} has no leading term: its coefficient {} oscillates, or may come back to zero without end",
                node.brief(),
                value.to_expr().brief()
            );
            return Err(Error::undefined(message).into());
        }
    }
    Ok(())
}

/// Whether the exponential of a function of log(t) is proved to lie between two powers of log(t).
pub(crate) fn exp_is_coefficient(cx: &mut Context, exponent: &Scalar) -> Step<bool> {
    if exponent.is_rational_in_slow() {
        return Ok(!exponent.slow_degree().is_positive());
    }
    if exponent.to_expr().is_call_of(Primitive::Log) && exponent.exp()?.is_rational_in_slow() {
        return Ok(true);
    }
    let is_small = |cx: &mut Context, node: &Node| {
        for part in cx.expand(node, cx.problem.grain())?.0 {
            if !is_at_most_log(cx, &part)? {
                return Ok(None);
            }
        }
        Ok(Some(()))
    };
    Ok(all_over(cx, exponent, is_small)?.is_some())
}

/// Whether a summand is proved to be bounded by a multiple of log(t).
fn is_at_most_log(cx: &mut Context, Summand { growth, series }: &Summand) -> Step<bool> {
    let Some(exponent) = series.valuation_bound() else { return Ok(true) };
    match (Scale::generic(cx).compare_to_power(Monomial { growth, exponent }, Exponent::ZERO)?, series.first()) {
        (Ratio::Constant | Ratio::Wave, Some((_, first))) if first.is_rational_in_slow() => {
            Ok(first.slow_degree() <= Exponent::ONE)
        }
        (Ratio::Constant | Ratio::Wave, Some((_, first))) => {
            Ok(compare_in_log(cx, &first, Exponent::ONE)?.tends(Ordering::Less) || exp_is_coefficient(cx, &first)?)
        }
        (ratio, _) => Ok(ratio.tends(Ordering::Less)),
    }
}

/// What a coefficient over this power of log(t) does, leaving aside slower factors.
pub(super) fn compare_in_log(cx: &mut Context, coefficient: &Scalar, degree: Exponent) -> Step<Ratio> {
    let ratio = all_over(cx, coefficient, |cx, node| {
        let lead = divisor(cx, node)?;
        Ok(Some(Scale::generic(cx).compare_to_power(lead.monomial(), -degree)?))
    })?;
    Ok(ratio.unwrap_or(Ratio::Unknown))
}

/// Whether exp(growth) is a power of t.
pub(crate) fn is_power(growth: &branchwise_series::Series) -> bool {
    let is_log = |term: &Scalar| {
        term.is_rational_in_slow() && term.collect(Traits::SLOW).iter().all(|it| it.0.slow_degree() == Exponent::ONE)
    };
    growth.terms().iter().all(|term| term.0.is_zero() && is_log(&term.1))
}
