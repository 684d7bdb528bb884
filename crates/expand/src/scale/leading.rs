//! Valuations and leading terms, which need sound zero tests.

use branchwise_functions::prelude::*;
use branchwise_kernel::Error;
use branchwise_scalar::{Exponent, Scalar, Traits};
use branchwise_series::Series;
use itertools::Itertools;

use super::logarithmic::vanishes;
use super::proofs::is_provably_zero;
use super::summands::dominant;
use super::{Monomial, require_steady};
use crate::engine::{Context, Step, blamed, require_fixed};
use crate::graph::Node;

/// exp(growth)*coefficient*t^exponent, where the coefficient is zero nowhere on the region.
#[derive(Clone, Debug)]
pub(crate) struct Lead {
    pub growth: Series,
    pub exponent: Exponent,
    pub coefficient: Scalar,
}

impl Lead {
    pub fn monomial(&self) -> Monomial<'_> {
        Monomial { growth: &self.growth, exponent: self.exponent }
    }
}

/// The search for a leading term goes this many steps before it tries to prove that there is none.
const STEPS_BEFORE_PROOF: i64 = 8;

/// The terms above an exponent.
pub(crate) fn above(series: &Series, exponent: Exponent) -> Series {
    let mut rest = series.clone();
    while rest.first_exponent().is_some_and(|first| first <= exponent) {
        rest = rest.without_first();
    }
    rest
}

/// Whether a coefficient is not zero. That must be the same all over the region.
pub(crate) fn is_significant(cx: &mut Context, coefficient: &Scalar) -> Step<bool> {
    let zeros: Vec<_> = cx.values_of(coefficient)?.iter().map(|value| vanishes(cx, value)).try_collect()?;
    match zeros.into_iter().all_equal_value() {
        Ok(is_zero) => Ok(!is_zero),
        Err(_) => require_fixed(coefficient).map(|()| true),
    }
}

/// The leading term. A function that is zero all over the region has none.
pub(crate) fn lead(cx: &mut Context, node: &Node) -> Step<Option<Lead>> {
    if let Some(known) = cx.known.leads.get(node) {
        return Ok(known.clone().map(|(growth, exponent, coefficient)| Lead { growth, exponent, coefficient }));
    }
    let lead = blamed(node, find_lead(cx, node))?;
    cx.known.leads.insert(node.clone(), lead.clone().map(|lead| (lead.growth, lead.exponent, lead.coefficient)));
    Ok(lead)
}

fn find_lead(cx: &mut Context, node: &Node) -> Step<Option<Lead>> {
    let Some(start) = cx.bound(node)? else { return Ok(None) };
    let (grain, mut steps) = (cx.problem.grain(), 1);
    loop {
        let order = start + grain * steps;
        let part = dominant(cx, node, order)?;
        let mut rest = part.series;
        while let Some((exponent, coefficient)) = rest.first() {
            let coefficient = cx.in_full(&coefficient)?;
            if is_significant(cx, &coefficient)? {
                return Ok(Some(Lead { growth: part.growth, exponent, coefficient }));
            }
            rest = rest.without_first();
        }
        let Some(reached) = rest.order() else { return Ok(None) };
        let shown = || cx.atlas.frame.monomial(&1.into(), reached).apply("O");
        if reached < order {
            let error = Error::undecided(format!("the leading term of this is not known: it is {}", shown()));
            return Err(error.with_help("expand its operands to a higher order").into());
        }
        if grain * steps >= cx.problem.reach && steps >= STEPS_BEFORE_PROOF {
            let error = Error::undecided(format!("cannot decide whether {} is zero: it is {}", node.brief(), shown()));
            return Err(error.with_help("if it is zero, nothing can be divided by it").into());
        }
        if steps == STEPS_BEFORE_PROOF && is_provably_zero(cx, node)? {
            return Ok(None);
        }
        steps *= 2;
    }
}

/// The leading term of what must not be zero.
pub(crate) fn divisor(cx: &mut Context, node: &Node) -> Step<Lead> {
    nonzero_lead(cx, node, "division by zero")
}

pub(crate) fn nonzero_lead(cx: &mut Context, node: &Node, otherwise: &str) -> Step<Lead> {
    let Some(lead) = lead(cx, node)? else {
        let is_everywhere = cx.atlas.cells(&cx.region)? == cx.atlas.cells(&Default::default())?;
        let error = Error::undefined(format!(
            "{otherwise}: {} is 0{}",
            node.brief(),
            if is_everywhere { "" } else { " in some directions" }
        ));
        return Err(if is_everywhere { error } else { error.with_help("choose other directions, with over=") }.into());
    };
    require_steady(cx, node, &lead.coefficient)?;
    cx.findings.nonzero.extend(lead.coefficient.has(Traits::PARAMETER).then(|| lead.coefficient.clone()));
    Ok(lead)
}

/// The h for which the function is its leading term times 1 + h, to order `depth`.
pub(crate) fn relative(cx: &mut Context, node: &Node, lead: &Lead, depth: Exponent) -> Step<Series> {
    let order = lead.exponent + depth.max(cx.problem.grain());
    let rest = above(&dominant(cx, node, order)?.series.truncated(order), lead.exponent);
    Ok(if rest.length() == 0 { rest } else { rest.scale(&lead.coefficient.grouped().inverse()?) }.shift(-lead.exponent))
}
