//! Functions that are known by an equation.

use branchwise_curves::Curve;
use branchwise_expr::Expr;
use branchwise_functions::Primitive;
use branchwise_functions::prelude::*;
use branchwise_kernel::{Result, attempt};

use crate::program::{Equation, OPERAND, Roots, UNKNOWN};

/// The equation of a call and its operand, if it is an implicit function of the variable.
pub(crate) fn equation(call: &Expr, variable: &str) -> Result<Option<(Equation, Expr)>> {
    let Some([inner, ..]) = call.arguments_of(Primitive::Inverse) else { return Ok(None) };
    let Some([function, name, ..]) = inner.arguments_of(Primitive::Series) else { return Ok(None) };
    let Some(name) = name.as_symbol() else { return Ok(None) };
    let function = branchwise_expand::without_remainders(function).substitute(&[(name, Expr::symbol(UNKNOWN))]);
    Ok(Some((implicit(function - Expr::symbol(OPERAND))?, Expr::symbol(variable))))
}

fn implicit(expr: Expr) -> Result<Equation> {
    let polynomial = crate::points::numerator(&expr, &|part| part.has_symbol(UNKNOWN) || part.has_symbol(OPERAND));
    match attempt(Curve::new(&polynomial, OPERAND, UNKNOWN))?.filter(|curve| !curve.has_repeated_factor()) {
        Some(curve) => Equation::new(polynomial, Roots::Curve(Box::new(curve))),
        None => Equation::new(expr, Roots::Unnamed),
    }
}
