//! Proved radii and error bounds.

use std::sync::Arc;

use branchwise_expand::{Conditional, Multiseries, Request};
use branchwise_expr::Expr;
use branchwise_render::Value;

use crate::call::{Call, Statement};
use crate::evaluate::Outcome;

pub(super) const STATEMENTS: &[Statement] = &[
    Statement {
        signature: "radius(s)",
        options: &[],
        summary: "The proved radius of convergence of a series: the distance to the nearest singular point on its own sheet.",
        examples: &["radius(series(x/(exp(x) - 1), x, 0, 5))", "N(radius(series(1/(x - cos(x)), x, 0, 3)))"],
        run: radius,
    },
    Statement {
        signature: "bound(s, r)",
        options: &[],
        summary: "A proved bound on the error of a truncated series, within the distance r of its point.",
        examples: &["bound(series(exp(x), x, 0, 5), 1/2)", "bound(series(log(x)*cos(x), x, 0, 4), 1/10)"],
        run: bound,
    },
];

fn request(call: &mut Call) -> Outcome<Arc<Request>> {
    match &call.value("s")? {
        Value::Series(series) => Ok(series.request.clone()),
        other if let Some(series) = other.downcast::<Multiseries>() => Ok(series.request.clone()),
        _ => Err(call.must_be("s", "a series in one variable")),
    }
}

fn radius(call: &mut Call) -> Outcome<Value> {
    let request = request(call)?;
    let found = branchwise_convergence::radius(&request).map_err(|error| call.blame("s", error))?;
    let doubt = found.doubt.map(|doubt| format!("This is only a lower bound on the radius, as {doubt}."));
    let generic =
        found.is_generic.then(|| "Special values of the free constants may give a greater radius.".to_owned());
    let notes = doubt.into_iter().chain(generic).collect();
    Ok(Conditional { value: found.radius, provided: Expr::truth(true), notes }.into())
}

fn bound(call: &mut Call) -> Outcome<Value> {
    let Value::Series(series) = call.value("s")? else {
        return Err(call.must_be("s", "a series in rational powers of one variable"));
    };
    let found = branchwise_convergence::bound(series.written()?, &call.expr("r")?)?;
    Ok(Conditional { value: found.value, provided: Expr::truth(true), notes: found.notes }.into())
}
