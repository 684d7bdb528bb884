//! Decimal values: of a constant, or of the constants in an expression or a series.

use branchwise_expand::{Multiseries, decimal, has_stored};
use branchwise_expr::{Expr, Kind};
use branchwise_functions::formula;
use branchwise_functions::prelude::*;
use branchwise_kernel::Result;
use branchwise_render::Value;
use itertools::Itertools;

use super::coefficientwise::{changed, in_pieces};
use super::series::value_of;
use crate::call::Call;
use crate::evaluate::Outcome;

pub(super) fn numerical(call: &mut Call) -> Outcome<Value> {
    let digits = match call.optional("digits", Call::count)? {
        Some(0) => return Err(call.must_be("digits", "1 or more")),
        Some(digits) => u32::try_from(digits).unwrap_or(u32::MAX),
        None => call.context.digits,
    };
    let is_result = call.node("e").is_some_and(|node| call.context.is_worked_out(node));
    let mut value = if is_result { call.value("e")? } else { call.expr("e")?.into() };
    if !is_result || !has_stored(&value.operand().map_err(|error| call.blame("e", error))?) {
        let expr = value.operand()?;
        if is_result && expr == formula("oo") {
            return Ok(value);
        } else if expr.subexpressions().all(is_known) && !has_stored(&expr) {
            let expr = branchwise_fuss_catalan::checked(&expr).map_err(|error| call.blame("e", error))?;
            return Ok(decimal(&expr, digits, false).map_err(|error| call.blame("e", error))?.into());
        }
        value = if is_result { expr.into() } else { value_of(expr, call.context)? };
    }
    // The constants of a growth formula stand in its bases and denominators too.
    if let Some(mut series) = value.downcast::<Multiseries>().filter(|it| it.coefficients_of.is_some()).cloned() {
        for case in &mut series.cases {
            let names = std::mem::take(&mut case.corrections);
            let values = names.iter().map(|it| (it.name.as_str(), it.value.clone())).collect::<Vec<_>>();
            case.sum = rounded(&case.sum.substitute(&values), digits).map_err(|error| call.blame("e", error))?;
        }
        for part in series.listed.iter_mut().flat_map(|case| case.terms.iter_mut().flatten().chain(&mut case.remainder))
        {
            *part = rounded(part, digits).map_err(|error| call.blame("e", error))?;
        }
        return Ok(Value::report(series));
    }
    changed(&value, &|expr| rounded(expr, digits)).map_err(|error| call.blame("e", error))
}

/// Whether a part is neither a symbol nor a call of an unspecified function.
fn is_known(part: &Expr) -> bool {
    match part.kind() {
        Kind::Call(function, _) => function.entry().is_some(),
        _ => part.as_symbol().is_none(),
    }
}

/// The expression with a decimal for each constant. Whole numbers and rational exponents stay as they are.
fn rounded(expr: &Expr, digits: u32) -> Result<Expr> {
    let is_constant = |part: &Expr| part.subexpressions().all(is_known);
    let inner = |part: &Expr| in_pieces(part, &|part| rounded(part, digits));
    match expr.kind() {
        Kind::Number(whole) if whole.is_integer() && whole.abs().to_f64() < 10_f64.powf(digits.into()) => {
            Ok(expr.clone())
        }
        _ if [formula("I"), formula("-I")].contains(expr) => Ok(expr.clone()),
        _ if is_constant(expr) => decimal(&branchwise_fuss_catalan::checked(expr)?, digits, false),
        Kind::Sum(terms) => {
            let (constant, others): (Vec<_>, Vec<_>) = terms.iter().cloned().partition(is_constant);
            let place = terms.iter().position(is_constant);
            let mut terms: Vec<_> = others.iter().map(inner).try_collect()?;
            if let Some(place) = place {
                terms.insert(place, inner(&Expr::sum(constant))?);
            }
            Ok(Expr::sum(terms))
        }
        Kind::Product(_) => {
            let (above, below) = expr.fraction_parts();
            let (constant, others): (Vec<_>, Vec<_>) =
                above.into_iter().chain(below.iter().map(|factor| factor.powi(-1))).partition(is_constant);
            let factors = [Expr::product(constant)].into_iter().chain(others);
            Ok(Expr::product(factors.map(|factor| inner(&factor)).collect::<Result<Vec<_>>>()?))
        }
        Kind::Power(base, exponent) if exponent.as_number().is_some() => Ok(inner(base)?.pow(exponent)),
        Kind::Power(base, exponent) if *base == formula("E") => Ok(base.pow(&inner(exponent)?)),
        kind => {
            // The order of a function picks the function, and so stays exact.
            let children = kind.children().map(|child| {
                if is_constant(child) && matches!(kind, Kind::Call(..)) { Ok(child.clone()) } else { inner(child) }
            });
            Ok(expr.with_children(children.collect::<Result<_>>()?))
        }
    }
}
