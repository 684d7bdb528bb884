//! Series solutions of equations.

use branchwise_expand::{Equations, Extent, Multiseries, Over, Request, Solutions, Unknown};
use branchwise_expr::{Comparator, Expr, Function, Kind};
use branchwise_functions::formula;
use branchwise_functions::prelude::*;
use branchwise_kernel::{Error, Rational, Result};
use branchwise_operators::has_operator;
use branchwise_parser::{Node, Syntax};
use branchwise_render::Value;
use itertools::Itertools;

use super::request::{OVER, placed};
use crate::call::{Call, Statement};
use crate::evaluate::Outcome;

pub(super) const STATEMENTS: &[Statement] = &[Statement {
    signature: "solve_series(equations, unknowns, z?, z0=0, n=6)",
    options: &[
        OVER,
        ("near", "the start of the solution: a value, oo, or leading terms; for a system, a list"),
        ("terms", "the number of non-zero terms, in place of an order"),
    ],
    summary: "The series solutions of implicit, functional or differential equations, with any conditions among them.",
    examples: &[
        "solve_series(u - e*sin(u) = M, u, e, 0, 3)",
        "solve_series([y'' = x*y, y(0) = 1, y'(0) = 0], y, x, 0, 9)",
        "solve_series(x*y'' + y' + x*y = 0, y, x, 0, 4)",
        "solve_series(y*log(y) = x, y, x, oo, terms=4, near=oo)",
    ],
    run: solve_series,
}];

/// An infinite sum is cut at a higher order at most this often, where a division uses terms up.
const MOST_RAISES: usize = 3;

/// While the equations are read, an unknown has a name that no variable or function has.
fn hidden(name: &str) -> String {
    format!("\0{name}")
}

/// The name of each unknown, and its variable if that is written.
fn unknowns(call: &mut Call) -> Outcome<Vec<(String, Option<String>)>> {
    let written = |node: &Node| match &node.syntax {
        Syntax::Name(name) if !name.starts_with('\0') && !name.ends_with('\'') => Some((name.clone(), None)),
        Syntax::Call(name, arguments) if let [only] = &arguments[..] => {
            Some((name.clone(), Some(only.as_name()?.to_owned())))
        }
        _ => None,
    };
    let held = |expr: &Expr| match expr.kind() {
        Kind::Call(function, arguments)
            if function.entry().is_none()
                && let [only] = &arguments[..] =>
        {
            Some((function.name().to_owned(), Some(only.as_symbol()?.to_owned())))
        }
        _ => Some((expr.as_symbol()?.to_owned(), None)),
    };
    let found =
        match call.node("unknowns").and_then(|node| node.items().iter().map(written).collect::<Option<Vec<_>>>()) {
            Some(found) => Some(found),
            None => call.expr("unknowns")?.items().iter().map(held).collect(),
        };
    let found = found.filter(|all| !all.is_empty() && all.iter().map(|it| &it.0).all_unique());
    found.ok_or_else(|| call.must_be("unknowns", "a name such as y or y(x), or a list of different ones"))
}

/// Each equation and condition as an expression that is zero.
fn equations(call: &mut Call, unknowns: &[String], variable: &str) -> Outcome<Vec<Expr>> {
    let Some(mut node) = call.node("equations").cloned() else { return Ok(Vec::new()) };
    let is_unknown = |name: &str| unknowns.iter().any(|unknown| unknown == name.trim_end_matches('\''));
    node.visit(&mut |node| match &mut node.syntax {
        Syntax::Name(name) if is_unknown(name) => {
            let argument = Node { syntax: Syntax::Name(variable.to_owned()), span: node.span.clone() };
            node.syntax = Syntax::Call(hidden(name), vec![argument]);
        }
        Syntax::Call(name, _) if is_unknown(name) => *name = hidden(name),
        _ => {}
    });
    call.context.admits_operators = true;
    let whole = call.context.expr(&node)?.rebuild(&mut |part| {
        let (name, order, arguments) = match part.kind() {
            Kind::Call(function, arguments) if function.entry().is_none() => {
                (function.name().strip_prefix('\0')?, function.derivative_order(), arguments.clone())
            }
            _ => (part.as_symbol()?, 0, vec![Expr::symbol(variable)]),
        };
        is_unknown(name).then(|| Expr::new(Kind::Call(Function::unspecified(name).differentiated(order), arguments)))
    });
    call.context.admits_operators = false;
    let is_misused = |part: &Expr| matches!(part.kind(), Kind::Call(function, arguments) if arguments.len() != 1 && function.entry().is_none() && is_unknown(function.name()));
    if whole.subexpressions().any(is_misused) {
        return Err(call.blame(
            "equations",
            Error::unsupported("an unknown takes one argument: partial differential equations are not solved"),
        ));
    }
    let (mut pending, mut found) = (vec![whole], Vec::new());
    while let Some(next) = pending.pop() {
        match next.kind() {
            Kind::List(items) | Kind::And(items) => pending.extend(items.iter().rev().cloned()),
            Kind::Relation(Comparator::Equal, left, right) => found.push(left - right),
            Kind::Relation(..) | Kind::Or(_) => return Err(call.must_be("equations", "an equation, or a list of them")),
            _ => found.push(next),
        }
    }
    Ok(found)
}

fn solve_series(call: &mut Call) -> Outcome<Value> {
    let (unknowns, arguments): (Vec<_>, Vec<_>) = unknowns(call)?.into_iter().unzip();
    let given = call.optional("z", Call::symbol)?;
    let variable = given.into_iter().chain(arguments.into_iter().flatten()).all_equal_value();
    let variable = variable.ok().filter(|variable| !unknowns.contains(variable));
    let variable = variable.ok_or_else(|| call.must_be("z", "the one variable of the unknowns, and none of them"))?;
    let extent = match call.optional("terms", Call::count)? {
        Some(_) if call.has("n") => return Err(call.must_be("n", "left out, since terms is given")),
        Some(count) => Extent::Terms(count),
        None => Extent::Order(call.rational("n")?),
    };
    let (equations, point) = (equations(call, &unknowns, &variable)?, call.expr("z0")?);
    let request = placed(call, Request::new(Expr::symbol(&variable), &variable, point, extent))?;
    let near = call.optional("near", Call::expr)?;
    if near.as_ref().is_some_and(branchwise_expand::has_stored) {
        return Err(call.must_be("near", "plain terms, such as truncate(s) gives"));
    }
    let near = near.map(|near| near.items().to_vec());
    let problem = Equations { equations, unknowns: unknowns.clone(), near, request };
    let solutions = match problem.equations.iter().any(has_operator) {
        true => with_sums(problem),
        false if let Some(found) = super::large_degree::solution(&problem)? => Ok(found),
        false => problem.solve().map_err(|fault| fault.error),
    };
    Ok(value_of(unknowns, solutions.map_err(|error| call.blame("equations", error))?)?)
}

fn value_of(unknowns: Vec<String>, Solutions { mut families, partial }: Solutions) -> Result<Value> {
    let notes = Vec::from_iter(partial.map(|reason| format!("The list of solutions may be partial: {reason}.")));
    let value = |unknown: Unknown| match unknown {
        Unknown::Series(series) => Value::from(series),
        Unknown::Scales(series) => Value::report(series),
    };
    if families.len() == 1
        && unknowns.len() == 1
        && let Some(mut only) = families.pop().and_then(|mut family| family.pop())
    {
        match &mut only {
            Unknown::Series(series) => series.notes.extend(notes),
            Unknown::Scales(series) => series.notes.extend(notes),
        }
        return Ok(value(only));
    }
    let families = families.into_iter().map(|family| family.into_iter().map(value).collect()).collect();
    branchwise_render::Solutions::new(unknowns, families, notes).map(Value::report)
}

/// Equations with infinite sums or products. Those are cut for unknowns that differ from their limits by O(t).
fn with_sums(problem: Equations) -> Result<Solutions> {
    let Request { variable, point, extent, .. } = problem.request.clone();
    let as_call = |expr: &Expr| match expr.kind() {
        Kind::Call(function, arguments) if function.entry().is_none() && function.derivative_order() == 0 => {
            Some((problem.unknowns.iter().position(|name| name == function.name())?, arguments.first()?.clone()))
        }
        _ => None,
    };
    let given = |index: usize| {
        let point = &point;
        let at_point =
            |value: i64| move |part: &Expr| (as_call(part)? == (index, point.clone())).then(|| Expr::from(value));
        let condition = problem
            .equations
            .iter()
            .find(|it| !it.has_symbol(&variable) && it.subexpressions().any(|part| at_point(0)(part).is_some()))?;
        let (low, high) = (condition.replace(&mut at_point(0)), condition.replace(&mut at_point(1)));
        Some(&low / (&low - high))
    };
    let starts = problem.near.clone().or_else(|| (0..problem.unknowns.len()).map(given).collect());
    let (is_assumed, starts) = (starts.is_none(), starts.unwrap_or(vec![0.into(); problem.unknowns.len()]));
    let limit = |start: &Expr| {
        branchwise_expand::limit(&Request { function: start.clone(), ..problem.request.clone() }).map(|it| it.value)
    };
    let limits: Vec<_> = starts.iter().map(limit).try_collect().map_err(|fault| fault.error)?;
    let model = |body: &Expr| {
        body.rebuild(&mut |part| {
            let (index, argument) = as_call(part)?;
            let local = branchwise_expand::base_at(&variable, &point).substitute(&[(&variable, argument)]);
            Some(limits.get(index)? + Expr::symbol(&format!("\0_slope{index}")) * local)
        })
    };
    let wanted = match &extent {
        Extent::Order(order) => order.to_f64().ceil().max(1.0) as i64,
        Extent::Terms(count) => (*count as i64).saturating_add(1),
        Extent::Known => 6,
    };
    let (equations, mut order) = (problem.equations.clone(), wanted.max(4));
    let (request, unknowns) = (problem.request.clone(), problem.unknowns.clone());
    let mut raises = 0;
    loop {
        let cut = equations
            .iter()
            .map(|equation| branchwise_operators::unrolled(equation, &request, order, &model))
            .try_collect()?;
        let mut found = Equations {
            equations: cut,
            unknowns: unknowns.clone(),
            near: Some(starts.clone()),
            request: request.clone(),
        }
        .solve()
        .map_err(|fault| fault.error)?;
        let mut reached = Rational::from(wanted);
        for unknown in found.families.iter().flatten() {
            let is_plain = |term: &branchwise_expand::Term| term.exponent.is_zero() || term.exponent >= 1.into();
            match unknown {
                Unknown::Series(series)
                    if series.written()?.parts.iter().flat_map(|part| &part.terms).all(is_plain) =>
                {
                    reached = reached.min(series.order())
                }
                _ => return Err(Error::unsupported("an unknown in an infinite sum or product must be a power series")),
            }
        }
        if reached >= wanted.into()
            || raises == MOST_RAISES
            || !matches!(&extent, Extent::Order(asked) if *asked > reached)
        {
            found.partial = found.partial.or(is_assumed.then(|| "only those that tend to 0 were sought".to_owned()));
            for unknown in found.families.iter_mut().flatten() {
                if let Unknown::Series(series) = unknown {
                    series.uncut.clone_from(&equations);
                }
            }
            return Ok(found);
        }
        (order, raises) = (order.saturating_add(wanted - reached.to_f64().floor() as i64), raises + 1);
    }
}

/// The inverse of the function of a series that has no inverse in rational powers.
pub(super) fn inverse(value: &Value, facts: &[Expr]) -> Result<Value> {
    let (request, count) = match (value, value.downcast::<Multiseries>()) {
        (Value::Series(series), _) => {
            (&series.request, series.written()?.parts.iter().map(|part| part.terms.len()).sum::<usize>())
        }
        (_, Some(series)) => (&series.request, series.listed.iter().map(|case| case.terms.len()).max().unwrap_or(0)),
        _ => return Err(super::calculus::not_a_series("s")),
    };
    let (function, variable) = (request.closed_form()?, &request.variable);
    let is_leftward = request.over == Over::Left || request.point == formula("-oo");
    let side = Request {
        facts: facts.to_vec(),
        over: if is_leftward { Over::Left } else { Over::Right },
        ..(**request).clone()
    };
    let limit = |function: Expr| {
        branchwise_expand::limit(&Request { function, ..side.clone() }).map(|it| it.value).map_err(|fault| fault.error)
    };
    let point = limit(function.clone())?;
    let is_infinite = |point: &Expr| [formula("oo"), formula("-oo")].contains(point);
    let over = match is_infinite(&point) {
        true => Over::Complex,
        false if limit((&function - &point).powi(-1))? == formula("-oo") => Over::Left,
        false => Over::Right,
    };
    let unknown = Expr::new(Kind::Call(Function::unspecified("inverse"), vec![Expr::symbol(variable)]));
    let equation = function.substitute(&[(variable, unknown)]) - Expr::symbol(variable);
    let near = if request.point == formula("zoo") { formula("oo") } else { request.point.clone() };
    let request = Request {
        facts: facts.to_vec(),
        over,
        ..Request::new(Expr::symbol(variable), variable, point, Extent::Terms(count.max(4)))
    };
    let problem =
        Equations { equations: vec![equation], unknowns: vec!["inverse".into()], near: Some(vec![near]), request };
    let mut families = problem.solve().map_err(|fault| fault.error)?.families;
    let chosen = if is_leftward { families.pop() } else { families.into_iter().next() };
    let mut families = Vec::from_iter(chosen);
    if let Some(Unknown::Scales(series)) = families.iter_mut().flatten().next()
        && !is_infinite(&series.request.point)
    {
        let (point, side) = (&series.request.point, if series.request.over == Over::Left { "<" } else { ">" });
        series.notes.push(format!("The inverse holds for {variable} {side} {point}."));
    }
    value_of(problem.unknowns, Solutions { families, partial: None })
}
