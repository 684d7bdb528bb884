//! Infinite sums and products, as formal series: each power of t comes from finitely many terms.

use branchwise_expand::Request;
use branchwise_expr::Expr;
use branchwise_functions::formula;
use branchwise_kernel::budget::{self, Limit};
use branchwise_kernel::{Error, Result};
use branchwise_scalar::{Reader, Scalar};

use crate::euler_product;
use crate::expansion::{self, remainder};
use crate::operator::{Operation, Operator, replaced, require_none};
use crate::size::Sizer;

/// The valuations must be proved to grow from an index at most 2^LATEST_START past the first.
const LATEST_START: u32 = 10;

/// The terms that matter below this order, and a remainder.
pub(crate) fn truncated(operator: &Operator, request: &Request, order: i64) -> Result<Expr> {
    let [first, last] = &operator.ends;
    if *first == formula("-oo") {
        let (body, split) = (
            operator.at(&-Expr::symbol(&operator.index)),
            if *last == formula("oo") { 0.into() } else { last.clone() },
        );
        let mirrored = Operator { body, ends: [-split, formula("oo")], ..operator.clone() };
        let upper = (*last == formula("oo")).then(|| Operator { ends: [1.into(), last.clone()], ..operator.clone() });
        let halves = [mirrored].into_iter().chain(upper).map(|half| truncated(&half, request, order));
        return operator.operation.fold(halves.collect::<Result<_>>()?);
    }
    let (start, end) = indices(operator, request, order)?;
    let (indices, rest) = ((start..end).map(Expr::from), remainder(request, order.into()));
    if operator.operation == Operation::Product
        && let Some(product) = euler_product::truncated(operator, request, start..end, order)?
    {
        return Ok(product);
    }
    let head = expansion::truncated(&operator.over(indices, &request.facts)?, request, order)?;
    Ok(if operator.operation == Operation::Sum { head + rest } else { head * (Expr::from(1) + rest) })
}

/// The expression with each infinite sum or product cut as it would be if its body were the `model` of that body.
pub fn unrolled(expr: &Expr, request: &Request, order: i64, model: &dyn Fn(&Expr) -> Expr) -> Result<Expr> {
    replaced(expr, |operator| {
        let body = model(&operator.body);
        if body == operator.body {
            return expansion::truncated(&operator.to_expr(), request, order).map(Some);
        } else if operator.operation == Operation::Integral {
            return Err(
                Error::unsupported("an unknown cannot stand in an integral").with_help("differentiate the equation")
            );
        }
        let (start, end) = indices(&Operator { body, ..operator.clone() }, request, order)?;
        let head = unrolled(&operator.over((start..end).map(Expr::from), &request.facts)?, request, order, model)?;
        let rest = remainder(request, order.into());
        Ok(Some(if operator.operation == Operation::Sum { head + rest } else { head * (Expr::from(1) + rest) }))
    })
}

/// The first index, and the first of those whose terms do not matter.
fn indices(operator: &Operator, request: &Request, order: i64) -> Result<(i64, i64)> {
    let ([first, last], name) = (&operator.ends, operator.operation.name());
    let start = first.symbols().is_empty().then(|| Reader::default().read(first)).transpose()?;
    let Some(start) =
        start.and_then(|start| start.as_integer()).filter(|start| start.abs() < 1 << 60 && *last == formula("oo"))
    else {
        require_none(&operator.to_expr())?;
        return Err(Error::invalid(format!("a {name} cannot have these ends")));
    };
    budget::require(Limit::Order, order as f64)?;
    let end = tail(operator, request, start, order).map_err(|error| match error.is_fatal() {
        true => error,
        false => Error {
            message: format!("the valuations of the terms of this {name} are not proved to grow: {}", error.message),
            ..error
        },
    })?;
    Ok((start, end))
}

/// An index from which on each term is O(t^order). A factor is taken less 1.
fn tail(operator: &Operator, request: &Request, start: i64, order: i64) -> Result<i64> {
    let term =
        if operator.operation == Operation::Sum { operator.body.clone() } else { &operator.body - Expr::from(1) };
    let mut cause = None;
    for from in (0..=LATEST_START).map(|doublings| start + (1 << doublings)) {
        let mut sizer = Sizer::new(request).with_index(&operator.index, &from.into())?;
        let exponent = match sizer.of(&term) {
            Ok(size) => size.exponent,
            Err(error) if error.is_fatal() => return Err(error),
            Err(error) => {
                cause = Some(error);
                continue;
            }
        };
        if !sizer.grows(&exponent)? {
            let less = if operator.operation == Operation::Sum { "" } else { ", less 1," };
            cause = Some(Error::unsupported(format!(
                "the general term{less} is known only to have the valuation {exponent}"
            )));
            continue;
        }
        for index in from.. {
            budget::poll()?;
            budget::require_at_least(Limit::Order, (index - start) as f64)?;
            let here = sizer.at(&exponent, |_, _| index.into())?;
            if !here.is_constant() {
                return Err(Error::unsupported(format!("the valuation {exponent} holds a parameter")));
            } else if (here - Scalar::from(order)).constant_sign()?.is_ge() {
                return Ok(index);
            }
        }
    }
    Err(cause.unwrap_or_else(|| Error::undecided("nothing is known of them")))
}
