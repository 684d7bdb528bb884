//! Proved radii and error bounds.

use std::sync::Arc;

use branchwise_expand::{Conditional, Multiseries, Request};
use branchwise_render::Value;

use crate::call::{Call, Statement};
use crate::evaluate::Outcome;

pub(super) const STATEMENTS: &[Statement] = &[Statement {
    signature: "radius(s)",
    options: &[],
    summary: "The proved radius of convergence of a series: the distance to the nearest singular point on its own sheet.",
    examples: &["radius(series(x/(exp(x) - 1), x, 0, 5))", "N(radius(series(1/(x - cos(x)), x, 0, 3)))"],
    run: radius,
}];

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
    let notes =
        found.doubt.iter().map(|doubt| format!("This is only a lower bound on the radius, as {doubt}.")).collect();
    Ok(Conditional { value: found.radius, provided: branchwise_expr::Expr::truth(true), notes }.into())
}
