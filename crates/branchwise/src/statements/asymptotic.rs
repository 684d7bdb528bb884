//! Expansions on every scale of growth, and the cutting of any series.

use branchwise_expand::{
    Conditional, Extent, Fault, Multiseries, MultivariateRequest, Orders, Request, has_multiseries, simplify,
};
use branchwise_kernel::{Error, ErrorKind};
use branchwise_render::{Value, foreign};

use super::request::{BRANCH, OVER, located, request};
use crate::call::{Call, Statement};
use crate::evaluate::Outcome;

pub(super) const STATEMENTS: &[Statement] = &[
    Statement {
        signature: "asymptotic(f, z?, z0=oo, terms=6)",
        options: &[
            OVER,
            BRANCH,
            ("by", "a monomial: the terms are its powers, and all that varies more slowly stays exact"),
        ],
        summary: "The first terms of f in powers, logarithms and exponentials, in falling order of size.",
        examples: &[
            "asymptotic(LambertW(x), x, oo, 5)",
            "asymptotic(log(exp(x) + x), x, oo, 4)",
            "asymptotic(sin(1/x + exp(-x)), x, oo, 2, by=exp(-x))",
        ],
        run: asymptotic,
    },
    Statement {
        signature: "truncate(s, n?)",
        options: &[],
        summary: "A series without its remainder; or to the lower order n, or with n terms if it was asked for by terms.",
        examples: &["truncate(series(exp(x), x, 0, 4))", "truncate(series(exp(x), x, 0, 9), 2)"],
        run: truncate,
    },
];

/// The series in rational powers; or, where there is none, on the scales that the function needs.
pub(super) fn on_any_scale(request: &Request) -> Result<Value, Fault> {
    if has_multiseries(&request.function) {
        return branchwise_expand::asymptotic(request, None).map(Value::report);
    }
    match branchwise_expand::series(request) {
        Err(fault) if fault.error.kind == ErrorKind::Unsupported => {
            match branchwise_expand::asymptotic(request, None) {
                Err(other) if matches!(other.error.kind, ErrorKind::Unsupported | ErrorKind::Undefined) => Err(fault),
                // A series holds all round its point.
                Ok(series) if series.provided.has_symbol(&request.variable) => {
                    let error =
                        fault.error.with_help("asymptotic(...) gives the expansion in each direction that has one");
                    Err(Fault { error, ..fault })
                }
                outcome => outcome.map(Value::report),
            }
        }
        outcome => outcome.map(Value::from),
    }
}

fn asymptotic(call: &mut Call) -> Outcome<Value> {
    let (count, by) = (call.count("terms")?, call.optional("by", Call::expr)?);
    let request = request(call, Extent::Terms(count))?;
    Ok(Value::report(branchwise_expand::asymptotic(&request, by.as_ref()).map_err(|fault| located(call, fault))?))
}

/// The sum of the terms of a multiseries at a point.
pub(super) fn evaluate(value: &Value, call: &mut Call) -> Outcome<Value> {
    let (Some(series), point) = (value.downcast::<Multiseries>(), call.expr("z0")?) else {
        return Err(call.must_be("s", "a series"));
    };
    let (request, at) = (&series.request, [(&*series.request.variable, point.clone())]);
    let sum = simplify(&foreign::truncated(value)?.substitute(&at), &request.facts, request.real_branch);
    let (value, notes) =
        (sum.map_err(|error| call.blame("z0", error))?, Vec::from_iter(request.note_on_directions(&point)?));
    Ok(Conditional { value, provided: series.provided.substitute(&at), notes }.into())
}

fn truncate(call: &mut Call) -> Outcome<Value> {
    let value = call.value("s")?;
    if !call.has("n") {
        return Ok(match value {
            Value::Expr(_) | Value::Boolean(_) => value,
            _ => foreign::truncated(&value).map_err(|error| call.blame("s", error))?.into(),
        });
    }
    let operand = value.operand()?;
    if let Some(mut request) = MultivariateRequest::for_operands(&operand, &call.context.facts) {
        let orders = Orders::read(&call.value("n")?.operand()?);
        request.orders = orders.ok_or_else(|| call.must_be("n", "a rational number, or a list of them"))?;
        return Ok(Value::report(request.expand().map_err(|fault| call.blame("n", fault.error))?));
    }
    let not_a_series =
        || Error::invalid("only a series can be cut to an order").with_help("expand it, with series(f, z, z0, n)");
    let mut request = Request::for_operands(&operand)?.ok_or_else(|| call.blame("s", not_a_series()))?;
    request.facts = call.context.facts.clone();
    match value.downcast::<Multiseries>().filter(|series| !matches!(series.request.extent, Extent::Order(_))) {
        Some(series) => {
            request.extent = Extent::Terms(call.count("n")?);
            Ok(Value::report(branchwise_expand::asymptotic(&request, series.by.as_ref()).map_err(|fault| fault.error)?))
        }
        None => {
            request.extent = Extent::Order(call.rational("n")?);
            Ok(on_any_scale(&request).map_err(|fault| fault.error)?)
        }
    }
}
