//! The function that a series came from, in full.

use branchwise_expand::{Equations, Extent, Request, SeriesValue, Unknown};
use branchwise_expr::{Expr, Function, Kind};
use branchwise_functions::Primitive;
use branchwise_functions::prelude::*;
use branchwise_kernel::{Error, Result, attempt};
use branchwise_operators::{Operation, Operator};
use itertools::Itertools;

use crate::defined::is_solution;

/// The request of a series, with the function in full even if the series was made from a few of its terms.
pub fn request_of(series: &SeriesValue) -> Result<Request> {
    if !series.uncut.is_empty() {
        return Err(Error::unsupported(
            "the singular points of an equation with an infinite sum or product are not known",
        ));
    }
    let function = match &series.source {
        Some(source) if let Kind::Relation(_, left, right) = source.kind() => sheet(series, &(left - right))?,
        Some(source) => source.clone(),
        None => series.request.function.clone(),
    };
    Ok(Request { function, ..(*series.request).clone() })
}

/// The one solution of a curve's equation that starts with the terms of a series.
fn sheet(series: &SeriesValue, curve: &Expr) -> Result<Expr> {
    let (variable, start) = (&series.request.variable, series.written()?.sum());
    if start.subexpressions().any(|part| matches!(part.kind(), Kind::Decimal(_))) {
        return Err(Error::unsupported("a sheet in decimals does not determine its function")
            .with_help("puiseux(..., radii=true) gives the radius of each branch"));
    }
    let name = curve.symbols().into_iter().find(|name| name != variable).unwrap_or("w");
    let unknown = Expr::new(Kind::Call(Function::unspecified(name), vec![Expr::symbol(variable)]));
    let problem = Equations {
        equations: vec![curve.substitute(&[(name, unknown)])],
        unknowns: vec![name.to_owned()],
        near: Some(vec![start.clone()]),
        request: Request { extent: Extent::Order(series.order()), ..(*series.request).clone() },
    };
    let mut matching = Vec::new();
    for unknown in problem.solve().map_err(|fault| fault.error)?.families.into_iter().flatten() {
        let Unknown::Series(found) = unknown else { continue };
        let gap = branchwise_scalar::Reader::default().read(&(found.written()?.sum() - &start))?;
        // One that is not proved to differ may be this sheet.
        if attempt(gap.is_zero())? != Some(false) {
            matching.push(found.request.function.clone());
        }
    }
    matching.into_iter().exactly_one().map_err(|_| {
        Error::undecided("these terms do not tell the sheet from the others").with_help("expand to a higher order")
    })
}

/// The function of one series at that of another, if both are known in closed form.
pub fn composite(outer: &SeriesValue, inner: &Request) -> Option<Expr> {
    let explicit = |request: &Request| {
        let function = closed(&request.function, &request.variable).ok()?;
        let is_implicit = |part: &Expr| is_solution(part) || part.is_call_of(Primitive::Integral);
        (!function.subexpressions().any(is_implicit)).then_some(function.clone())
    };
    Some(explicit(&outer.request)?.substitute(&[(&outer.request.variable, explicit(inner)?)]))
}

/// An expression with each series in it replaced by the function that it came from.
pub(crate) fn closed(expr: &Expr, variable: &str) -> Result<Expr> {
    let expr = if expr.as_named().is_some() { expr } else { expr.as_held().map_or(expr, |held| &held.recipe) };
    let is_explicit = |formula: &Expr| !formula.subexpressions().any(|part| part.is_call_of(Primitive::Branch));
    match expr.as_primitive() {
        Some((Primitive::Series, [function, ..])) => closed(function, variable),
        Some((Primitive::Derivative, [inner, ..])) => match closed(inner, variable)? {
            ref inner if let Some([integrand]) = inner.arguments_of(Primitive::Integral) => Ok(integrand.clone()),
            inner if inner.subexpressions().any(|part| slope_of_integral(part, variable).is_some()) => {
                Err(Error::unsupported("no function is known for this derivative of an integral"))
            }
            inner => inner.derivative(variable),
        },
        Some((Primitive::Remainder | Primitive::Forgotten, _)) => {
            Err(Error::invalid("this series is known only by its terms, and they do not determine its function"))
        }
        Some((Primitive::Solution, [.., formula])) if is_explicit(formula) => closed(formula, variable),
        _ if is_solution(expr) || !expr.has_symbol(variable) || expr.as_symbol().is_some() => Ok(expr.clone()),
        _ => Ok(expr.with_children(expr.kind().children().map(|child| closed(child, variable)).try_collect()?)),
    }
}

/// The derivative of the integral of a series, or of a definite integral that has the variable in its ends alone.
pub(crate) fn slope_of_integral(expr: &Expr, variable: &str) -> Option<Expr> {
    if let Some([integrand]) = expr.arguments_of(Primitive::Integral) {
        return Some(integrand.clone());
    }
    let Operator { body, index, ends, .. } = Operator::of(expr).filter(|it| it.operation == Operation::Integral)?;
    let at = |end: &Expr| match end.has_symbol(variable) {
        true => Some(body.substitute(&[(&index, end.clone())]) * end.derivative(variable).ok()?),
        false => Some(0.into()),
    };
    (expr.has_symbol(variable) && !body.has_symbol(variable)).then(|| Some(at(&ends[1])? - at(&ends[0])?))?
}

/// The function of a request. Integrals and derivatives, which keep the radius, may be left out.
pub(crate) fn function(request: &Request, is_for_radius: bool) -> Result<Expr> {
    if request.real_branch {
        return Err(Error::unsupported("real roots are not analytic").with_help("expand without branch=real"));
    }
    let mut function = request.function.clone();
    loop {
        function = match function.as_held().map_or(&function, |held| &held.recipe).as_primitive() {
            Some((Primitive::Series, [inner, ..])) => inner.clone(),
            Some((Primitive::Derivative, [inner, ..])) if is_for_radius => inner.clone(),
            _ if is_for_radius && let Some(slope) = slope_of_integral(&function, &request.variable) => slope,
            _ => return closed(&function, &request.variable),
        }
    }
}
