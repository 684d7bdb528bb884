//! What `verify` puts to the test: a series, or a candidate for one.

use branchwise_expand::{
    Defined, Expansion, Extent, Multiseries, Over, Part, Request, base_at, has_stored, series, without_remainders,
};
use branchwise_expr::Expr;
use branchwise_functions::Primitive;
use branchwise_functions::prelude::*;
use branchwise_kernel::{Error, ErrorKind, Rational, Result};
use branchwise_render::Value;
use branchwise_verify::{Bindings, Case, Claim, verify_on_scales};
use itertools::Itertools;

use super::request::request;
use crate::call::Call;
use crate::evaluate::Outcome;

pub(super) fn verify(call: &mut Call) -> Outcome<Value> {
    let (request, claim, is_on_scales) = match call.optional("candidate", Call::expr)? {
        None => of_series(call)?,
        Some(candidate) => match of_candidate(call, candidate.clone()) {
            Err(failure) if failure.error.kind == ErrorKind::Unsupported && has_remainder(&candidate) => {
                on_scales(call, candidate)?
            }
            outcome => outcome.map(|(request, claim)| (request, claim, false))?,
        },
    };
    let atlas = |bindings: &Bindings| {
        let (function, point) = (claim.function.substitute(bindings), claim.point.substitute(bindings));
        Request { function, point, ..request.clone() }.critical_directions()
    };
    Ok(Value::report(if is_on_scales {
        verify_on_scales(&claim, atlas)?
    } else {
        branchwise_verify::verify(&claim, atlas)?
    }))
}

fn has_remainder(candidate: &Expr) -> bool {
    has_stored(candidate) || candidate.subexpressions().any(|part| part.is_call_of(Primitive::Remainder))
}

/// A candidate that is no series in rational powers, which is held to its own remainder.
fn on_scales(call: &mut Call, candidate: Expr) -> Outcome<(Request, Claim, bool)> {
    let request = request(call, Extent::Known)?;
    let value = has_stored(&candidate).then(|| call.value("candidate")).transpose()?;
    let Some(series) = value.as_ref().and_then(Value::downcast::<Multiseries>) else {
        let case = Case { condition: Expr::truth(true), sum: candidate, corrections: Vec::new() };
        return Ok((request.clone(), claim(&request, vec![case], 0.into())?, true));
    };
    of_multiseries(series, Request { function: request.function, ..(*series.request).clone() })
}

fn of_multiseries(series: &Multiseries, request: Request) -> Outcome<(Request, Claim, bool)> {
    let mut claim = claim(&request, cases(&series.cases), 0.into())?;
    claim.assumptions.push(series.provided.clone());
    Ok((request, claim, true))
}

/// That the terms of each unknown, as they are shown, leave no more in the equations than their remainders explain.
fn by_residual(
    defined: &Defined,
    request: &Request,
    unknowns: &[Vec<branchwise_expand::Case>],
    provided: &Expr,
    is_on_scales: bool,
) -> Outcome<(Request, Claim, bool)> {
    let (function, bound) = defined.residual(request, unknowns)?;
    let request = Request { function, ..request.clone() };
    let case = Case { condition: Expr::truth(true), sum: bound.apply("O"), corrections: Vec::new() };
    let order = if let Extent::Order(order) = &request.extent { order.clone() } else { 0.into() };
    let mut claim = claim(&request, vec![case], order)?;
    claim.assumptions.push(provided.clone());
    Ok((request, Claim { includes_point: false, ..claim }, is_on_scales))
}

fn of_series(call: &mut Call) -> Outcome<(Request, Claim, bool)> {
    match &call.value("f")? {
        Value::Series(_) | Value::Report(_) if call.has("over") || call.has("branch") => {
            Err(Error::invalid("a series is verified in its own directions and on its own branch").into())
        }
        Value::Series(series) if series.is_its_own_function()? => {
            let error =
                Error::invalid("this series is known only by its terms, so it has no function to be tested against");
            Err(call.blame("f", error.with_help("give the function: verify(f, candidate, z, z0)")))
        }
        Value::Series(series) if let Some(defined) = Defined::of(&series.request.function) => {
            let request = Request { extent: Extent::Order(series.order()), ..(*series.request).clone() };
            let others = defined.others(&request);
            let all: Vec<_> =
                others.iter().map(branchwise_expand::series).try_collect().map_err(|fault| fault.error)?;
            let all = all.iter().enumerate().map(|(index, other)| {
                if index == defined.index { series } else { other }.written().map(|it| it.cases.clone())
            });
            by_residual(&defined, &request, &all.try_collect::<_, Vec<_>, _>()?, &series.provided, false)
        }
        other if other.downcast::<Multiseries>().is_some_and(|series| series.coefficients_of.is_some()) => {
            let error = Error::invalid("the growth of coefficients has no function of its index to be tested against");
            Err(call.blame("f", error.with_help("plot draws it against the exact coefficients")))
        }
        other
            if let Some(series) = other.downcast::<Multiseries>()
                && let Some(defined) = Defined::of(&series.request.function)
                && defined.unknowns.len() == 1 =>
        {
            by_residual(&defined, &series.request, std::slice::from_ref(&series.cases), &series.provided, true)
        }
        Value::Series(series) => {
            let series = series.written()?;
            let mut claim = claim(&series.request, cases(&series.cases), series.order.clone())?;
            claim.assumptions.push(series.provided.clone());
            Ok((series.request.clone(), Claim { is_termwise: true, ..claim }, false))
        }
        other if let Some(series) = other.downcast::<Multiseries>() => {
            of_multiseries(series, (*series.request).clone())
        }
        _ => Err(call.must_be("f", "a series, unless a candidate follows")),
    }
}

fn of_candidate(call: &mut Call, candidate: Expr) -> Outcome<(Request, Claim)> {
    let (mut request, mut stated) = (request(call, Extent::Known)?, None);
    let is_stored = has_stored(&candidate);
    if has_remainder(&candidate) {
        let expanded = |function| series(&Request { function, ..request.clone() });
        // The test needs no series of a written candidate, such as cos(x)/x + O(1/x^2), but only its order.
        let remainders = candidate.subexpressions().filter(|part| part.is_call_of(Primitive::Remainder));
        let series = match expanded(candidate.clone()) {
            Err(fault) if !is_stored && !fault.error.is_fatal() && fault.error.kind != ErrorKind::Unsupported => {
                expanded(Expr::sum(remainders.cloned()))
            }
            other => other,
        };
        let series = series.map_err(|fault| call.blame("candidate", fault.error))?;
        request = Request { function: request.function, ..(*series.request).clone() };
        stated = Some(series);
    }
    let given = call.optional("n", Call::rational)?;
    let order = given.clone().or(stated.as_ref().map(|series| series.order()));
    let order = order.ok_or_else(|| call.must_be("n", "given, unless the candidate ends in O(...)"))?;

    // What the user wrote is tested as it stands, and a stored series as it is shown.
    let stored = match stated.filter(|_| is_stored) {
        Some(_) if let Value::Series(shown) = call.value("candidate")? => Some(shown),
        stated => stated.map(Into::into),
    };
    let stored = stored.map(|stored| stored.written().cloned()).transpose()?;
    let written = || vec![Case { condition: Expr::truth(true), sum: candidate.clone(), corrections: Vec::new() }];
    let mut claim =
        claim(&request, stored.as_deref().map_or_else(written, |stored| cases(&stored.cases)), order.clone())?;
    claim.assumptions.extend(stored.iter().flat_map(|it| it.request.facts.iter().chain([&it.provided])).cloned());
    if given.is_some() {
        claim.cases.iter_mut().for_each(|case| case.sum = without_remainders(&case.sum));
    }

    let to_order =
        |function| match series(&Request { function, extent: Extent::Order(order.clone()), ..request.clone() }) {
            Err(fault) if fault.error.kind == ErrorKind::Interrupted => Err(fault.error),
            other => Ok(other.ok().and_then(|series| series.written().ok().cloned())),
        };
    let own = to_order(request.function.clone())?;
    let theirs = to_order(without_remainders(&candidate))?;
    let base = base_at(&request.variable, &request.point);
    claim.bound = Some(scale(own.as_deref(), theirs.as_deref()) * base.apply("abs").pow(&order.into()));
    for case in own.iter().flat_map(|own| &own.cases) {
        let definitions = case.corrections.iter().map(|correction| &correction.value);
        claim.hints.extend(definitions.chain([&case.condition]).cloned());
    }
    claim.hints.extend(own.map(|own| own.provided.clone()));
    Ok((request, claim))
}

fn cases(cases: &[branchwise_expand::Case]) -> Vec<Case> {
    let case = |case: &branchwise_expand::Case| Case {
        condition: case.condition.clone(),
        sum: case.sum.clone(),
        corrections: case.corrections.clone(),
    };
    cases.iter().map(case).collect()
}

fn claim(request: &Request, cases: Vec<Case>, order: Rational) -> Result<Claim> {
    Ok(Claim {
        function: request.closed_form()?,
        variable: request.variable.clone(),
        point: request.point.clone(),
        real_branch: request.real_branch,
        cases,
        order,
        bound: None,
        assumptions: request.facts.clone(),
        hints: Vec::new(),
        includes_point: matches!(request.over, Over::Complex | Over::Real),
        is_termwise: false,
    })
}

/// What base^n is multiplied by in the error of a candidate that has no `O(...)`, from the series of the function and
/// of the candidate. An essential factor counts only if both have it: exp(x)/x^2 is not 0 + O(1/x^2).
fn scale(own: Option<&Expansion>, theirs: Option<&Expansion>) -> Expr {
    let [own, theirs] = [own, theirs].map(|series| series.map(|series| &series.parts[..]));
    let has =
        |parts: Option<&[Part]>, factor: &Expr| parts.is_none_or(|it| it.iter().any(|part| part.factor == *factor));
    let is_shared = |part: &&Part| {
        part.factor.as_integer() == Some(1) || (theirs.is_some() && has(own, &part.factor) && has(theirs, &part.factor))
    };
    let shared = own.into_iter().chain(theirs).flatten().filter(is_shared).collect_vec();
    let size = |part: &&Part| part.factor.apply("abs");
    let truncated = shared.iter().filter(|part| part.has_remainder).map(size).unique().collect_vec();
    match (&shared[..], &truncated[..]) {
        ([], _) => 1.into(),
        // Where every part is exact, the least of them must be right.
        (_, []) => Expr::sum(shared.iter().map(|part| size(part).powi(-1)).unique()).powi(-1),
        _ => Expr::sum(truncated),
    }
}
