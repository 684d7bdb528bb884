//! Proved radii and error bounds.

use branchwise_expand::{Conditional, Multiseries, Request};
use branchwise_expr::{Constant, Expr};
use branchwise_functions::Evaluator;
use branchwise_kernel::{Result, attempt};
use branchwise_render::Value;
use branchwise_render::plot::Convergence;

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

/// How the note on a radius that may not be the true one opens.
pub(crate) const LOWER_BOUND: &str = "This is only a lower bound on the radius";

/// The request of a series in one variable.
fn request(value: &Value) -> Option<Result<Request>> {
    match value {
        Value::Series(series) => Some(branchwise_convergence::request_of(series)),
        other => other.downcast::<Multiseries>().map(|series| Ok((*series.request).clone())),
    }
}

/// The radius for a picture, if a short search finds one.
pub(super) fn marked_radius(value: &Value) -> Result<Option<Convergence>> {
    let marked = |request: Request| {
        let found = branchwise_convergence::radius_at_a_glance(&request)?;
        let radius = match found.radius == Constant::Infinity.into() {
            true => f64::INFINITY,
            false => Evaluator::new(128, false).value(&found.radius)?.to_f64().0,
        };
        Ok(Convergence { radius, is_lower_bound: found.doubt.is_some() })
    };
    request(value).map_or(Ok(None), |request| attempt(request.and_then(marked)))
}

fn radius(call: &mut Call) -> Outcome<Value> {
    let request = request(&call.value("s")?).ok_or_else(|| call.must_be("s", "a series in one variable"))?;
    let found =
        request.and_then(|request| branchwise_convergence::radius(&request)).map_err(|error| call.blame("s", error))?;
    let doubt = found.doubt.map(|doubt| format!("{LOWER_BOUND}, as {doubt}."));
    let generic =
        found.is_generic.then(|| "Special values of the free constants may give a greater radius.".to_owned());
    let notes = doubt.into_iter().chain(generic).collect();
    Ok(Conditional { value: found.radius, provided: Expr::truth(true), notes }.into())
}

fn bound(call: &mut Call) -> Outcome<Value> {
    let Value::Series(series) = call.value("s")? else {
        return Err(call.must_be("s", "a series in rational powers of one variable"));
    };
    let found = branchwise_convergence::bound(&series, &call.expr("r")?)?;
    Ok(Conditional { value: found.value, provided: Expr::truth(true), notes: found.notes }.into())
}
