//! The statements on series, where they have several variables.

use branchwise_expand::{MultivariateRequest, MultivariateSeries, Orders, Over};
use branchwise_expr::{Expr, Kind};
use branchwise_functions::formula;
use branchwise_render::Value;

use super::request::{located, over};
use crate::call::Call;
use crate::evaluate::{Context, Outcome};

/// `series(f, [x, y], [x0, y0], n)`. One point serves for all the variables.
pub(super) fn series(call: &mut Call) -> Outcome<Value> {
    if let Some(option) = ["branch", "form", "terms", "edges", "remainder"].into_iter().find(|option| call.has(option))
    {
        return Err(call.must_be(option, "left out, since there are several variables"));
    }
    let (function, variables, point) = (call.expr("f")?, call.symbols("z")?, call.expr("z0")?);
    let points = if let Kind::List(points) = point.kind() { points.clone() } else { vec![point; variables.len()] };
    let orders = Orders::read(&call.value("n")?.operand()?);
    let orders = orders.ok_or_else(|| call.must_be("n", "a rational number, or a list of them"))?;
    let (over, facts) = (over(call)?, call.context.facts.clone());
    let is_end = |point: &Expr| [formula("oo"), formula("-oo")].contains(point);
    let is_all_round = call.has("over") && over == Over::Complex;
    let points =
        points.into_iter().map(|point| if is_all_round && is_end(&point) { formula("zoo") } else { point }).collect();
    let request = MultivariateRequest { function, variables, points, orders, over, facts };
    let mut series = request.expand().map_err(|fault| located(call, fault))?;
    if series.request.orders != request.orders {
        let reached = series.request.orders.written();
        series.notes.push(format!("The operands determine the terms only to order {reached}."));
    }
    Ok(Value::report(series))
}

/// The value of an expression that holds series in several variables, if it does.
pub(super) fn value_of(expr: &Expr, context: &Context) -> Outcome<Option<Value>> {
    let Some(request) = MultivariateRequest::for_operands(expr, &context.facts) else { return Ok(None) };
    Ok(Some(Value::report(request.expand().map_err(|fault| fault.error)?)))
}

/// The variables of the series in several variables that an expression holds.
pub(super) fn variables(expr: &Expr) -> Option<Vec<String>> {
    MultivariateRequest::for_operands(expr, &[]).map(|request| request.variables)
}

pub(super) fn coefficient(series: &MultivariateSeries, call: &mut Call) -> Outcome<Value> {
    let Some(Orders::Each(exponents)) = Orders::read(&call.value("e")?.operand()?) else {
        return Err(call.must_be("e", "a list of rational numbers, one for each variable"));
    };
    Ok(series.coefficient(&exponents).map_err(|error| call.blame("e", error))?.into())
}

pub(super) fn evaluate(series: &MultivariateSeries, call: &mut Call) -> Outcome<Value> {
    Ok(series.evaluate(call.expr("z0")?.items()).map_err(|error| call.blame("z0", error))?.into())
}
