//! Residues at isolated singular points.

use std::collections::HashMap;

use branchwise_branch::Variable;
use branchwise_functions::prelude::*;
use branchwise_functions::{Primitive, formula};
use branchwise_kernel::{Error, Result, attempt};
use branchwise_scalar::{Exponent, Reader, Scalar, Traits};
use branchwise_series::{Elementary, Series};
use itertools::Itertools;

use crate::answer::{Conditional, Summand};
use crate::engine::{Context, Problem, SeriesByDirection, Step, by_cases, on_regions};
use crate::graph::{Kind, Node};
use crate::request::{Fault, Request};
use crate::rules::{self, Route};
use crate::scale::{divisor, head, lead, plain};

/// The residue of f*dz at the request's point. The extent plays no part.
pub fn residue(request: &Request) -> Result<Conditional, Fault> {
    let mut request = request.narrowed()?;
    if [formula("oo"), formula("-oo")].contains(&request.point) {
        request.point = formula("zoo");
    }
    let mut notes = Vec::new();
    let cases = by_cases(&request, &mut |request| {
        let (mut problem, _) = rules::problem(request.clone())?;
        problem.spacing.allows_waves = true;
        // At infinity, dz is -dt/t^2.
        let (place, sign) = if problem.centre.is_some() { (-Exponent::ONE, 1) } else { (Exponent::ONE, -1) };
        let is_isolated = is_isolated(&problem)?;
        let mut order = place + if is_isolated { Exponent::ONE } else { problem.deep * 3 };
        loop {
            let found = SeriesByDirection::new(&problem, order)?;
            let (value, condition) = found.single_valued()?.ok_or_else(|| {
                let message = "there is no residue at a branch point or on a cut";
                Error::undefined(message).with_help("series(...) shows the terms there")
            })?;
            if value.0.iter().any(|part| !part.is_plain() && !part.series.is_exact()) {
                if order > problem.reach {
                    let message = "at this essential singularity the residue is an infinite sum, which is not computed";
                    return Err(Error::unsupported(message).into());
                }
                order = (order * 2).max(problem.deep);
                continue;
            }
            let mut sum = Scalar::default();
            for part in &value.0 {
                sum = sum + coefficient(part, place)?;
            }
            notes.extend(found.notes.clone());
            if !is_isolated {
                notes.push(format!(
                    "Not proved: the point is taken to be no branch point, as no term below order {order} shows one."
                ));
            }
            let residue = sum.scale(&sign.into()).tidy()?.to_expr();
            return Ok((vec![(Some(residue), condition.clone()), (None, condition.negated())], found.nonzero));
        }
    })?;
    Ok(Conditional { notes: notes.into_iter().unique().collect(), ..Conditional::of_cases(cases) })
}

/// How a function changes round the point.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Monodromy {
    /// It is analytic in a punctured disc.
    Trivial,
    /// It is such a function times a power of t, and times a factor that depends on the direction alone.
    Scalar,
    Unknown,
}

/// Whether the form of the function proves it analytic in a punctured disc, for parameters that are on no cut.
fn is_isolated(problem: &Problem) -> Result<bool, Fault> {
    let mut atlas = problem.blank_atlas()?;
    let solved = on_regions(problem, &mut atlas, |cx| monodromy(cx, &problem.function, &mut HashMap::new()));
    Ok(attempt(solved)?.is_some_and(|solved| solved.iter().all(|solved| solved.value == Monodromy::Trivial)))
}

fn monodromy(cx: &mut Context, node: &Node, known: &mut HashMap<Node, Monodromy>) -> Step<Monodromy> {
    if !node.varies() || matches!(node.kind(), Kind::Variable(_)) {
        return Ok(Monodromy::Trivial);
    }
    if let Some(known) = known.get(node) {
        return Ok(*known);
    }
    let mut worst = Monodromy::Trivial;
    for child in node.kind().children() {
        let own = monodromy(cx, child, known)?;
        worst = if own > worst { own } else { worst };
    }
    let found = match node.kind() {
        Kind::Product(_) => worst,
        // Nothing is known of a remainder.
        Kind::Known(_) | Kind::Truncated(..) | Kind::Unknown(_) => Monodromy::Unknown,
        Kind::Power(_, exponent) if exponent.as_integer().is_some() => worst,
        Kind::Power(base, exponent) if !exponent.varies() && worst != Monodromy::Unknown => {
            let is_meromorphic = divisor(cx, base)?.growth.is_exact_zero();
            if is_meromorphic { Monodromy::Scalar } else { Monodromy::Unknown }
        }
        _ if worst != Monodromy::Trivial => Monodromy::Unknown,
        Kind::Sum(_) | Kind::List(_) => worst,
        Kind::Power(base, _) if !base.varies() => worst,
        Kind::Power(base, _) => monodromy(cx, &base.apply(Primitive::Log), known)?,
        // A function with no cut keeps its operand's single value.
        Kind::Call(function, _)
            if function.entry().is_some_and(|entry| {
                entry.cuts.is_empty()
                    && !entry.is_hidden()
                    && function.primitive() != Some(Primitive::Log)
                    && entry.derivative.is_some()
            }) =>
        {
            worst
        }
        _ if is_plainly_meromorphic(cx, node)? && is_regular_call(cx, node)? => worst,
        _ => Monodromy::Unknown,
    };
    let found =
        if found == Monodromy::Scalar && is_plainly_meromorphic(cx, node)? { Monodromy::Trivial } else { found };
    known.insert(node.clone(), found);
    Ok(found)
}

/// Whether the first term has a whole exponent, and one coefficient in all directions.
fn is_plainly_meromorphic(cx: &mut Context, node: &Node) -> Step<bool> {
    let Some(lead) = lead(cx, node)? else { return Ok(true) };
    let constant = plain(cx, node, cx.problem.grain())?.coefficient(Exponent::ZERO);
    let mut is_fixed = true;
    for coefficient in [&lead.coefficient, &constant] {
        let variables = Variable::all_in(coefficient);
        let worlds =
            cx.atlas.worlds(&cx.region, &variables)?.into_iter().filter(|world| world.distance() == 0).collect_vec();
        is_fixed &= !coefficient.has(Traits::SLOW) && cx.atlas.evaluate(coefficient, &worlds)?.iter().all_equal();
    }
    let is_whole_region = cx.atlas.cells(&cx.region)? == cx.atlas.cells(&Default::default())?;
    Ok(is_fixed && is_whole_region && lead.growth.is_exact_zero() && lead.exponent.to_integer().is_some())
}

/// Whether the operand of a call tends to a point at which the function is analytic.
fn is_regular_call(cx: &mut Context, node: &Node) -> Step<bool> {
    let Kind::Call(function, arguments) = node.kind() else { return Ok(false) };
    let (Some(entry), Some(operand)) = (function.entry(), arguments.last()) else { return Ok(true) };
    let is_single_valued =
        |cx: &mut Context, other: Node| Ok(monodromy(cx, &other, &mut HashMap::new())? == Monodromy::Trivial);
    let call = match rules::route(cx, function, arguments)? {
        Route::Primitive(..) => return Ok(true),
        Route::Other(other) => return is_single_valued(cx, other),
        Route::Joint(_) => return Ok(false),
        Route::Call(call) => call,
    };
    let head = head(cx, operand)?;
    // A cut that is no straight line shows only in the identity.
    if entry.is_hidden()
        && entry.cuts.is_empty()
        && head.poles.is_empty()
        && let Some(identity) = call.identity_at(cx, Some(&head.constant))?
    {
        return is_single_valued(cx, identity);
    }
    for cut in entry.cuts_for(&arguments.iter().map(|argument| argument.written().clone()).collect_vec()) {
        let along = head.constant.div(&Reader::formula(cut.direction, &[])?)?;
        let mut is_on = !head.poles.is_empty() || head.constant.lies_on(cut)? == Some(true);
        for end in [cut.from, cut.to].into_iter().flatten() {
            is_on |= along.equals(&Reader::formula(end, &[])?)?;
        }
        if is_on {
            return Ok(false);
        }
    }
    Ok(true)
}

/// One coefficient of a part. If that has an essential factor, its series is a finite sum.
fn coefficient(part: &Summand, place: Exponent) -> branchwise_kernel::Result<Scalar> {
    if part.series.order().is_some_and(|order| order <= place) {
        return Err(Error::undecided("the residue lies in the remainder").with_help("expand to a higher order"));
    }
    let Some(last) = part.series.last_exponent().filter(|last| !part.is_plain() && *last >= place) else {
        return Ok(part.series.coefficient(place));
    };
    let mirrored = Series::from_terms(part.growth.terms().iter().map(|term| (-term.0, term.1.clone())), None);
    let factor = mirrored.apply(&Elementary::Exp, last - place + Exponent::ONE)?;
    Ok(Scalar::sum(part.series.terms().iter().map(|term| &term.1 * factor.coefficient(term.0 - place))))
}
