//! A function continued from its value at a point where it is analytic, or on one side of a cut.

use branchwise_expr::{Expr, Kind as Text};
use branchwise_functions::prelude::*;
use branchwise_functions::{Method, Primitive};
use branchwise_kernel::budget::{self, Limit};
use branchwise_kernel::{Error, Integer, Rational, Result};
use branchwise_scalar::{Argument, Exponent, Scalar};
use branchwise_series::{Room, Series};
use itertools::Itertools;

use super::call::Call;
use crate::engine::{Context, Step, formula_at, is_placeholder};
use crate::graph::{Kind, Node};
use crate::scale::{plain, small_part};
use crate::solve;

pub(super) fn regular(cx: &mut Context, call: &Call, point: &Scalar, order: Exponent) -> Step<Series> {
    let method = call.function.entry().filter(|_| call.function.derivative_order() == 0).map(|entry| &entry.method);
    if let Some(Method::Local(identity)) = method {
        let identity = formula_at(&mut cx.reader, &call.arguments, |at| Ok(identity(at, &point.to_expr())))?;
        return plain(cx, &identity, order);
    }
    let small = small_part(cx, call.operand, order)?;
    let count = small.valuation_bound().map_or(1, |valuation| order.over(valuation).ceil().max(1));
    if let Some(Method::Series(coefficients)) = method {
        // The identity that calls for a power series has stated its conditions on parameters, once for all the
        // coefficients, so their denominators add none.
        let (mut reader, mut room) = (cx.problem.reader(), Room::default());
        let coefficients: Vec<_> =
            coefficients(&call.orders(), count)?.iter().map(|it| room.admit(reader.read(it)?)).try_collect()?;
        return Ok(small.substituted_in(&coefficients, order)?);
    }
    let mut arguments: Vec<_> = call.arguments[..call.arguments.len() - 1].iter().map(argument).try_collect()?;
    arguments.push(Argument::One(point.clone()));
    let Some(valuation) = small.valuation_bound() else { return Ok(Scalar::call(call.function, arguments)?.into()) };
    let refusal = || Error::unsupported(format!("{} cannot be expanded", call.function.name()));
    if let Some(Method::Integral) = method {
        let at = [&call.arguments[..call.arguments.len() - 1], &[with_grouped_limit(cx, call.operand)?]].concat();
        let slope =
            formula_at(&mut cx.reader, &at, |at| Ok(uncorrected(&call.function.derivative(at).ok_or_else(refusal)?)))?;
        let change = plain(cx, &slope, order - valuation)?.times(&small.euler_derivative()?, order)?;
        return Ok(change.euler_integral()?.plus(&Scalar::call(call.function, arguments)?.into())?);
    }
    budget::require(Limit::Order, count as f64)?;
    let written = arguments.iter().map(Argument::to_expr).collect_vec();
    if let Some(Method::Equation(equation)) = method {
        let coefficients =
            solve::taylor_coefficients(&mut cx.reader, call.function, *equation, &written, count as usize)?;
        return Ok(small.substituted_in(&coefficients, order)?);
    }
    let mut coefficients = Vec::new();
    for k in 0..count as u64 {
        budget::poll()?;
        coefficients.push(match method {
            Some(Method::Taylor(coefficient) | Method::FussCatalan(coefficient)) => {
                cx.reader.read(&coefficient(&written, k)?)?
            }
            Some(_) => return Err(refusal().into()),
            None => Scalar::call(&call.function.differentiated(k as usize), arguments.clone())?
                .scale(&Rational::from(Integer::factorial(k)?).inverse()?),
        });
    }
    Ok(small.substituted_in(&coefficients, order)?)
}

fn argument(node: &Node) -> Result<Argument> {
    Ok(match node.kind() {
        Kind::List(items) => Argument::List(items.iter().map(|item| item.constant().cloned()).try_collect()?),
        _ => Argument::One(node.constant()?.clone()),
    })
}

/// The formula with no correction in any of its parts that vary with the operand.
fn uncorrected(formula: &Expr) -> Expr {
    formula.rebuild(&mut |part| {
        let has_cut = match part.kind() {
            Text::Power(_, exponent) => exponent.as_integer().is_none(),
            Text::Call(function, _) => {
                part.is_call_of(Primitive::Log) || function.entry().is_some_and(|entry| !entry.cuts.is_empty())
            }
            _ => false,
        };
        (has_cut && is_placeholder(part)).then(|| Primitive::Continued.call(vec![part.clone()]))
    })
}

/// The operand, with its limit taken away and put back as one atom.
fn with_grouped_limit(cx: &mut Context, operand: &Node) -> Step<Node> {
    let limit = plain(cx, operand, cx.problem.grain())?.coefficient(Exponent::ZERO);
    let grouped = limit.grouped();
    Ok(if grouped == limit { operand.clone() } else { Node::sum([operand.minus(&limit), grouped.into()]) })
}
