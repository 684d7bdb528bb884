//! An order that is given as `O(z^n)` or `o(z^n)`, and a remainder that is shown as a little o.

use std::sync::Arc;

use branchwise_expand::{Expansion, Extent, Request, SeriesValue, base_at, monomial};
use branchwise_expr::{Expr, Function, Kind};
use branchwise_functions::Primitive;
use branchwise_functions::prelude::*;
use branchwise_kernel::{Error, Rational, Result};
use branchwise_parser::Node;
use branchwise_render::Value;
use branchwise_scalar::Reader;

use super::request::choice;
use crate::call::Call;
use crate::evaluate::Outcome;

/// Whether the order is written as a remainder: its name, and the power in it.
fn written<'a>(call: &Call<'a>) -> Option<(&'a str, &'a Node)> {
    match call.node("n")?.as_call()? {
        (name @ ("o" | "O"), [power]) if !call.context.is_defined(name) => Some((name, power)),
        _ => None,
    }
}

pub(super) fn is_the_order(call: &Call) -> bool {
    written(call).is_some()
}

/// The series that `expand` gives, to the order and with the remainder that the call asks for.
pub(super) fn expanded(
    call: &mut Call,
    mut request: Request,
    expand: fn(&Call, &Request) -> Outcome<Value>,
) -> Outcome<Value> {
    let mut is_little = choice(call, "remainder", &[("o", true), ("O", false)])?;
    let mut last = None;
    if let Some((name, power)) = written(call) {
        let exponent = exponent(&call.context.expr(power)?, &request)?;
        let mut order =
            exponent.ok_or_else(|| call.must_be("n", "a rational power of the variable, less its point"))?;
        if name == "o" {
            // The order is the first exponent past the last that is wanted.
            let further = &order + Rational::from(1);
            let Value::Series(series) =
                expand(call, &Request { extent: Extent::Order(further.clone()), ..request.clone() })?
            else {
                return Err(call.must_be("n", "a number, since this series is not in rational powers"));
            };
            let exponents = series.written()?.parts.iter().flat_map(|part| &part.terms).map(|term| &term.exponent);
            let next = exponents.filter(|exponent| **exponent > order).min().cloned().unwrap_or(further);
            last = Some(std::mem::replace(&mut order, next));
            is_little = is_little.or(Some(true));
        }
        request.extent = Extent::Order(order);
    }
    match expand(call, &request)? {
        value if is_little != Some(true) => Ok(value),
        Value::Series(series) => Ok(SeriesValue::from_written(with_little_o(series.written()?, last))?.into()),
        _ => Err(Error::unsupported("only a series in rational powers can end in o(...)").into()),
    }
}

/// The n for which an expression is base^n.
fn exponent(power: &Expr, request: &Request) -> Result<Option<Rational>> {
    let base = base_at(&request.variable, &request.point);
    let slope = |expr: &Expr| Ok::<_, Error>(expr.derivative(&request.variable)? / expr);
    let mut reader = Reader::default();
    Ok(reader.read(&(slope(power)? / slope(&base)?))?.as_rational().cloned())
}

/// The series with o(base^last) for its remainder. By default that is one order less, or its last term if that is later.
fn with_little_o(series: &Expansion, last: Option<Rational>) -> Expansion {
    let exponents = series.parts.iter().flat_map(|part| &part.terms).map(|term| term.exponent.clone());
    let below = &series.order - Rational::from(1);
    let last = last.filter(|last| *last < series.order).unwrap_or_else(|| exponents.fold(below, Rational::max));
    let little = Expr::new(Kind::Call(Function::unspecified("o"), vec![monomial(&1.into(), &series.base, &last)]));
    // It is shown in place of the remainder that it holds, which is what other systems and further work see.
    let shown = |remainder: &Expr| Expr::held(Arc::new(()), little.clone(), vec![remainder.clone()]);
    let mut series = series.clone();
    for case in &mut series.cases {
        case.sum = case.sum.replace(&mut |part| part.is_call_of(Primitive::Remainder).then(|| shown(part)));
    }
    series
}

/// `o(u)` as an operand. The engine knows only O, so it is taken to be what it is in a power series.
pub(super) fn little_o(call: &mut Call) -> Outcome<Value> {
    let size = call.expr("u")?;
    let Some(Request { variable, point, .. }) = Request::for_operands(&size.apply("O"))? else {
        return Err(call.must_be("u", "a power"));
    };
    let next = Reader::default().read(&(&size * base_at(&variable, &point)))?.to_expr();
    call.context.caveats.push(format!("This takes o({size}) to be O({next}), as it is in a power series."));
    Ok(Expr::call("O", [next, Expr::list(vec![Expr::symbol(&variable), point])]).into())
}
