//! Definite integrals, along the straight path between ends that may hold the variable x of the series.
//!
//! An integrand that holds x is expanded in it, where that is proved uniform, and integrated term by term. For one that
//! does not, each end brings the integral from its limit, which is the series of a primitive composed with that end. What
//! lies between the two limits must have a closed form.

use branchwise_expand::{Expansion, Extent, Over, Request, SeriesValue, base_at, operation};
use branchwise_expr::{Comparator, Expr, Kind};
use branchwise_functions::prelude::*;
use branchwise_functions::{Primitive, formula};
use branchwise_kernel::{Error, Rational, Result, attempt};
use branchwise_scalar::{Domain, Reader};

use crate::closed_form;
use crate::expansion::{self, beside, remainder};
use crate::operator::{Operator, is_infinite};
use crate::uniform::{Integrand, is_taylor};

/// The terms up to about this order, and a remainder.
pub(crate) fn truncated(operator: &Operator, request: &Request, order: i64) -> Result<Expr> {
    let Request { variable, point, facts, .. } = request;
    if let Some(value) = attempt(closed_form::integral(operator, facts, Some((variable, point))))?.flatten() {
        return Ok(value);
    }
    let ends = [
        expansion::truncated(&operator.ends[0], request, order)?,
        expansion::truncated(&operator.ends[1], request, order)?,
    ];
    let limits = [limit(&ends[0], request)?, limit(&ends[1], request)?];
    let (outside, inside): (Vec<_>, Vec<_>) =
        factors(&operator.body, variable).into_iter().partition(|factor| !factor.has_symbol(&operator.index));
    let operator = Operator { body: Expr::product(inside), ends, ..operator.clone() };
    let value = match operator.body.has_symbol(variable) {
        true => by_terms(&operator, &limits, request, order)?,
        false => by_ends(&operator, &limits, request, order)?,
    };
    Ok(expansion::truncated(&Expr::product(outside), request, order)? * value)
}

/// The factors of an expression, in which the exponential of a sum is split into a part with the variable and one without.
fn factors(expr: &Expr, variable: &str) -> Vec<Expr> {
    match (expr.kind(), expr.arguments_of(Primitive::Exp)) {
        (Kind::Product(parts), _) => parts.iter().flat_map(|part| factors(part, variable)).collect(),
        (_, Some([exponent])) => {
            let (with, without): (Vec<_>, Vec<_>) = exponent.summands().partition(|term| term.has_symbol(variable));
            [with, without]
                .into_iter()
                .filter(|terms| !terms.is_empty())
                .map(|terms| Expr::sum(terms).apply("exp"))
                .collect()
        }
        _ => vec![expr.clone()],
    }
}

fn limit(end: &Expr, request: &Request) -> Result<Expr> {
    if !end.has_symbol(&request.variable) {
        return Ok(end.clone());
    }
    let found = branchwise_expand::limit(&Request { function: end.clone(), extent: Extent::Known, ..request.clone() });
    let found = found.map_err(|fault| fault.error)?;
    if !found.provided.is_true() || found.value == formula("zoo") || matches!(found.value.kind(), Kind::Piecewise(_)) {
        return Err(Error::unsupported(format!("the end {} of this integral has no one limit", end.brief()))
            .with_help("over=right, or assume(...), may give it one"));
    }
    Ok(found.value)
}

fn coincide([from, to]: &[Expr; 2], request: &Request) -> Result<bool> {
    Ok(from == to
        || !is_infinite(from)
            && !is_infinite(to)
            && Reader::new(&request.facts, false).read(&(from - to))?.is_zero()?)
}

/// The request for the integrand about a point of its own variable.
fn local(operator: &Operator, point: &Expr, over: Over, extent: Extent, request: &Request) -> Request {
    let facts = request.facts.iter().filter(|fact| !fact.has_symbol(&request.variable)).cloned().collect();
    Request {
        over,
        facts,
        real_branch: request.real_branch,
        ..Request::new(operator.body.clone(), &operator.index, point.clone(), extent)
    }
}

/// Fails unless the integral converges absolutely at the point of this series of its integrand.
fn require_convergence(series: &Expansion) -> Result<()> {
    let Request { function, variable, point, .. } = &series.request;
    let bound = Rational::from(if is_infinite(point) { 1 } else { -1 });
    let converges = match &series.parts[..] {
        [part] if part.factor.as_integer() == Some(1) => {
            part.terms.first().map_or(&series.order, |term| &term.exponent) > &bound
        }
        _ if is_infinite(point) => {
            let request = Request {
                function: function * Expr::symbol(variable).powi(2),
                extent: Extent::Known,
                ..series.request.clone()
            };
            attempt(branchwise_expand::limit(&request))
                .map_err(|fault| fault.error)?
                .is_some_and(|limit| limit.value.as_integer() == Some(0) && limit.provided.is_true())
        }
        _ => false,
    };
    if converges {
        Ok(())
    } else {
        Err(Error::undefined(format!("this integral is not proved to converge at {}", point.brief())))
    }
}

fn by_ends(operator: &Operator, limits: &[Expr; 2], request: &Request, order: i64) -> Result<Expr> {
    if let Some(value) = attempt(closed_form::integral(operator, &request.facts, None))?.flatten() {
        return Ok(value);
    }
    let is_short = coincide(limits, request)?;
    let between = Operator { ends: limits.clone(), ..operator.clone() };
    let middle = if is_short {
        Some(0.into())
    } else {
        attempt(closed_form::integral(&between, &request.facts, None))?.flatten()
    };
    let mut terms = vec![middle.ok_or_else(|| {
        Error::unsupported(format!("no closed form is known for {}", between.to_expr().brief()))
            .with_help("let both ends tend to one point, or expand the integrand in the variable")
    })?];
    let moving: Vec<_> = (0..2).filter(|side| operator.ends[*side].has_symbol(&request.variable)).collect();
    let is_radial = is_short && moving.len() == 1;
    let mut cause = None;
    // A primitive that is not analytic serves on one ray from its point.
    for over in [Over::Complex, Over::Right, Over::Left] {
        let at_end = |side: &usize| {
            let extent = Extent::Order(Rational::from(order.saturating_add(i64::from(is_infinite(&limits[*side])))));
            let local = local(operator, &limits[*side], over.clone(), extent, request);
            let integrand = beside(&local, operator.body.clone(), local.extent.clone())?;
            let written = integrand.written()?;
            let is_on_ray = over != Over::Complex || is_infinite(&local.point);
            let is_even = written
                .cases
                .iter()
                .all(|case| case.corrections.is_empty() && !case.condition.has_symbol(&operator.index));
            if !(is_taylor(written) && over == Over::Complex && !is_on_ray) {
                if !(is_on_ray || is_radial && is_even) {
                    return Err(Error::unsupported("the path of this integral may meet a cut or a pole")
                        .with_help("try over=right"));
                } else if !(is_short && moving.len() == 2) {
                    require_convergence(written)?;
                }
            }
            let end = Request { function: operator.ends[*side].clone(), extent: Extent::Known, ..request.clone() };
            let value = primitive(&integrand)?.compose(&end).map_err(|fault| fault.error)?;
            Ok(if *side == 0 { -value.operand() } else { value.operand() })
        };
        match moving.iter().map(at_end).collect::<Result<Vec<_>>>() {
            Ok(values) => {
                terms.extend(values);
                return Ok(Expr::sum(terms));
            }
            Err(error) if error.is_fatal() => return Err(error),
            Err(error) => cause = cause.or(Some(error)),
        }
    }
    Err(cause.unwrap_or_else(|| Error::unsupported("this integral cannot be expanded")))
}

fn primitive(integrand: &SeriesValue) -> Result<SeriesValue> {
    beside(&integrand.request, operation(Primitive::Integral, integrand.operand(), None), Extent::Known)
}

fn by_terms(operator: &Operator, limits: &[Expr; 2], request: &Request, order: i64) -> Result<Expr> {
    let variable = &request.variable;
    let (rest, weight): (Vec<_>, Vec<_>) =
        factors(&operator.body, variable).into_iter().partition(|factor| factor.has_symbol(variable));
    let (rest, weight) = (Expr::product(rest), Expr::product(weight));
    let is_short = coincide(limits, request)?;
    let (mut facts, index) = (request.facts.clone(), Expr::symbol(&operator.index));
    for [low, high] in [[0, 1], [1, 0]].map(|sides| sides.map(|side| &limits[side])) {
        // An end that moves may pass its limit, but an operand that is off the cut on a closed interval is so near it.
        let bounds =
            Expr::and([low.compare(Comparator::LessOrEqual, &index), index.compare(Comparator::LessOrEqual, high)]);
        let is_constant = low.symbols().is_empty() && high.symbols().is_empty();
        if is_constant
            && Reader::default().holds(&low.compare(Comparator::Less, high)) == Ok(Some(true))
            && Domain::of("", std::slice::from_ref(&bounds)).is_ok()
        {
            facts.push(bounds);
        }
    }
    let integrand = Integrand { request, index: &operator.index, centre: is_short.then(|| limits[0].clone()), facts };
    let is_uniform = match limits.iter().any(is_infinite) {
        false => integrand.is_analytic(&rest)?,
        true => is_asymptotic(operator, &integrand, &rest, &weight)?,
    };
    if !is_uniform || crate::has_operator(&rest) {
        let error = Error::unsupported(format!(
            "the series of {} is not proved uniform on the path of this integral",
            rest.brief()
        ));
        return Err(if limits.iter().any(is_infinite) && request.over != Over::Right {
            error.with_help("try over=right")
        } else {
            error
        });
    }
    // The weight must be integrable, unless the rest makes up for it with a zero.
    for (end, other) in [(&limits[0], &limits[1]), (&limits[1], &limits[0])]
        .into_iter()
        .filter(|ends| !is_infinite(ends.0) && weight.has_symbol(&operator.index))
    {
        let is_left = !is_short
            && (*other == formula("-oo")
                || Reader::new(&request.facts, false).holds(&other.compare(Comparator::Less, end)) == Ok(Some(true)));
        let converges = |body: &Expr| {
            let local =
                local(operator, end, if is_left { Over::Left } else { Over::Right }, Extent::Order(0.into()), request);
            require_convergence(beside(&local, body.clone(), local.extent.clone())?.written()?)
        };
        converges(&weight).or_else(|_| converges(&operator.body))?;
    }
    let series = beside(&Request { facts: integrand.facts, ..request.clone() }, rest, Extent::Order(order.into()))?;
    let (written, base) = (series.written()?, base_at(variable, &request.point));
    if !is_taylor(written) {
        return Err(
            Error::unsupported("the series of this integrand has several cases").with_help("assume(...) may leave one")
        );
    }
    let mut terms = Vec::new();
    for term in &written.parts[0].terms {
        let part = Operator { body: &weight * &term.coefficient, ..operator.clone() };
        let left = order - term.exponent.to_i64().unwrap_or(0);
        terms.push(by_ends(&part, limits, request, left)? * base.pow(&term.exponent.clone().into()));
    }
    Ok(Expr::sum(
        terms.into_iter().chain(written.parts[0].has_remainder.then(|| remainder(request, written.order.clone()))),
    ))
}

/// Whether Watson's lemma applies: the path is the positive axis or the real one, on which the weight decays exponentially.
fn is_asymptotic(operator: &Operator, integrand: &Integrand, rest: &Expr, weight: &Expr) -> Result<bool> {
    let (request, index) = (integrand.request, Expr::symbol(&operator.index));
    let range = match &operator.ends {
        [from, to] if from.as_integer() == Some(0) && *to == formula("oo") => {
            index.compare(Comparator::GreaterOrEqual, from)
        }
        [from, to] if is_infinite(from) && is_infinite(to) => index.apply("real"),
        _ => return Ok(false),
    };
    // A closed form at this power shows the decay, since only an exponential factor has one.
    let moment = Operator { body: weight * index.powi(2), ..operator.clone() };
    let decays = attempt(closed_form::integral(&moment, &request.facts, None))?.flatten().is_some();
    let small = Expr::symbol(&request.variable).compare(Comparator::GreaterOrEqual, &0.into());
    let others = request.facts.iter().filter(|fact| !fact.has_symbol(&request.variable)).cloned();
    let mut reader = Reader::new(&others.chain([range, small]).collect::<Vec<_>>(), false);
    Ok(decays
        && request.over == Over::Right
        && request.point.as_integer() == Some(0)
        && integrand.is_tame(rest, &mut reader)?)
}
