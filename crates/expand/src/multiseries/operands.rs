//! Series as operands. A remainder is its monomial times a bounded unknown, so arithmetic needs no rule for it.

use branchwise_expr::Expr;
use branchwise_functions::prelude::*;
use branchwise_kernel::{Ball, Error};
use branchwise_scalar::Scalar;

use super::form::{Form, Powers};
use super::leading::lead;
use super::nodes::{evaluate, evaluate_text};
use super::terms::{Listing, Until, list};
use super::written::shown;
use super::{Field, real, waves};
use crate::answer::{Recipe, Terms, has_multiseries, has_remainder, with_functions};
use crate::engine::{Driver, Step, require_fixed};
use crate::graph::{Kind, Node};
use crate::request::Extent;
use crate::scale::is_provably_real;

pub(super) fn operand(field: &mut Field, node: &Node) -> Step<Form> {
    match node.kind() {
        Kind::Unknown(size) => {
            let size = evaluate(field, size)?;
            Ok(lead(field, &size)?.map(|lead| remainder(field, lead.monomial, false)).unwrap_or_default())
        }
        Kind::Truncated(function, recipe) if let Some((extent, by)) = Recipe::of(recipe).and_then(|it| it.scale()) => {
            let by = by.map(|by| evaluate_text(field, by)).transpose()?;
            let form = evaluate(field, function)?;
            let listing = list(field, &form, by.as_ref(), Until::of(&extent, 0))?;
            with_remainder(field, &form, listing)
        }
        Kind::Derivative(inner, _) if has_multiseries(inner.written()) => derivative(field, inner),
        Kind::Integral(inner, ..) if has_multiseries(inner.written()) => {
            Err(Error::unsupported("a series with irrational powers or several scales cannot be integrated").into())
        }
        Kind::Branch(branch) if let Some(form) = super::equations::branch(field, branch)? => Ok(form),
        Kind::Known(_)
        | Kind::Truncated(..)
        | Kind::Derivative(..)
        | Kind::Integral(..)
        | Kind::Inverse(..)
        | Kind::Branch(_) => puiseux(field, node),
        _ => Err(Error::invalid(format!("{} is not a function that has a series", node.brief())).into()),
    }
}

pub(super) fn remainder(field: &mut Field, monomial: Powers, is_real: bool) -> Form {
    Form::term(monomial, field.waves.bound(is_real.then(|| Ball::unknown(waves::BITS).re())))
}

/// The listed terms of a form, and their remainder.
fn with_remainder(field: &mut Field, form: &Form, Listing { terms, remainder: size }: Listing) -> Step<Form> {
    let mut parts = Vec::from_iter(terms.iter().map(|(monomial, coefficient)| coefficient.shifted(monomial)));
    if let Some(size) = size {
        let is_real = real::is_real(field, form)?;
        parts.push(remainder(field, size, is_real));
    }
    Ok(Form::sum(&parts))
}

/// A bound says nothing of a derivative. So this is the derivative of the function, cut at that of the remainder.
fn derivative(field: &mut Field, inner: &Node) -> Step<Form> {
    let (function, variable) = (with_functions(inner.written()), field.cx.problem.request.variable.clone());
    if has_remainder(&function) {
        return Err(Error::unsupported("O(...) beside several scales cannot be differentiated").into());
    }
    let (form, count) = (evaluate(field, inner)?, Recipe::term_count(inner.written()));
    let slope = evaluate_text(field, &crate::answer::with_derivatives(&function, &variable)?.derivative(&variable)?)?;
    let Some(size) = list(field, &form, None, Until::of(&Extent::Known, count))?.remainder else { return Ok(slope) };
    let size = if size.is_one() { field.cx.atlas.frame.base.apply("log") } else { shown(field, &size.into())? };
    let size = evaluate_text(field, &size.derivative(&variable)?)?;
    let until = Until { above: lead(field, &size)?.map(|lead| lead.monomial), ..Until::of(&Extent::Known, count) };
    let listing = list(field, &slope, None, until)?;
    with_remainder(field, &slope, listing)
}

/// A series of the engine for rational powers, with the logarithms that its remainder may hold.
fn puiseux(field: &mut Field, node: &Node) -> Step<Form> {
    let (stored, order) = match node.kind() {
        Kind::Known(stored) if let Some(terms) = stored.terms::<Terms>() => (terms.generic(), terms.order),
        Kind::Truncated(_, recipe) if let Some(recipe) = Recipe::of(recipe) => (None, recipe.exponent()?),
        _ => (None, field.cx.problem.reach),
    };
    let value = field.cx.expand(node, order)?;
    let next = match (stored, node.kind()) {
        (Some(case), _) => {
            case.regions.iter().flat_map(|solved| &solved.value.0).chain(&case.unknown_logs).cloned().collect()
        }
        (_, Kind::Truncated(function, _)) => field.cx.expand(function, order + field.cx.problem.grain())?.0,
        _ if field.cx.findings.has_log => {
            return Err(Error::unsupported(
                "name this series first, so that the logarithms of its remainder are known",
            )
            .into());
        }
        _ => Vec::new(),
    };
    let logs = next.iter().map(|part| part.log_power_at(order)).max().unwrap_or(0);
    let angle =
        field.ray.as_ref().filter(|angle| angle.is_constant()).map(|angle| angle.div(&Scalar::pi())).transpose()?;
    let is_real = value.0.len() == 1 && angle.map_or(Ok(false), |angle| is_provably_real(field.cx, node, &angle))?;
    let (frame, mut parts) = (field.cx.atlas.frame.clone(), Vec::new());
    for part in value.0 {
        let series = part.series.map(|_, coefficient| field.cx.in_full(coefficient))?;
        series.scalars().try_for_each(require_fixed)?;
        let factor = frame.write(&part.growth).apply("exp");
        parts.push(evaluate_text(field, &(&factor * frame.write(&series)))?);
        if let Some(order) = series.order() {
            let logs = if logs == 0 { Expr::from(1) } else { frame.slow.shown.powi(logs) };
            let size = evaluate_text(field, &(factor * frame.monomial(&logs, order)))?;
            let size = lead(field, &size)?;
            parts.extend(size.map(|size| remainder(field, size.monomial, is_real)));
        }
    }
    Ok(Form::sum(&parts))
}
