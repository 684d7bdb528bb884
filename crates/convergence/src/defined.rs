//! Functions that are known by an equation with no derivative.

use branchwise_curves::Curve;
use branchwise_expand::Defined;
use branchwise_expr::{Expr, Kind, PolynomialRing};
use branchwise_functions::Primitive;
use branchwise_functions::prelude::*;
use branchwise_kernel::{Error, Rational, Result, attempt};
use itertools::Itertools;

use crate::points::numerator;
use crate::program::{Equation, OPERAND, Roots, UNKNOWN};

/// Whether an expression is a call that stands for the solution of an equation.
pub(crate) fn is_solution(expr: &Expr) -> bool {
    expr.is_call_of(Primitive::Inverse) || expr.is_call_of(Primitive::Solution)
}

/// The arguments of a call of `fuss_catalan_gf`.
pub(crate) fn fuss_catalan(call: &Expr) -> Option<&[Expr; 3]> {
    match call.kind() {
        Kind::Call(function, arguments) if function.name() == "fuss_catalan_gf" && function.derivative_order() == 0 => {
            arguments[..].try_into().ok()
        }
        _ => None,
    }
}

/// The power of the Fuss-Catalan function whose equation has whole exponents, where those are rational.
pub(crate) fn simplest_power(mu: &Expr) -> Expr {
    let denominators = mu.items().iter().filter_map(Expr::as_number).map(|it| it.denominator()).unique();
    denominators
        .fold(Rational::from(1), |product, it| product * Rational::from(it.clone()))
        .inverse()
        .unwrap_or(1.into())
        .into()
}

/// The equation of a call, if it is an implicit function of the variable.
pub(crate) fn equation(call: &Expr, variable: &str) -> Result<Option<Equation>> {
    let expr = if let Some(defined) = Defined::of(call).filter(|defined| defined.variable == variable) {
        eliminated(&defined)?
    } else if let Some([inner, ..]) = call.arguments_of(Primitive::Inverse)
        && let Some([function, name, ..]) = inner.arguments_of(Primitive::Series)
        && let Some(name) = name.as_symbol()
    {
        crate::source::closed(function, name)?.substitute(&[(name, Expr::symbol(UNKNOWN))]) - Expr::symbol(OPERAND)
    } else if let Some([mu, r, z]) = fuss_catalan(call) {
        let y = Expr::symbol(UNKNOWN);
        let terms = mu.items().iter().zip(z.items()).map(|(mu, z)| z * y.pow(&(mu / r)));
        (y.pow(&r.powi(-1)) - Expr::from(1) - Expr::sum(terms)).substitute(&[(variable, Expr::symbol(OPERAND))])
    } else {
        return Ok(None);
    };
    let polynomial = numerator(&expr, &|part| part.has_symbol(UNKNOWN) || part.has_symbol(OPERAND));
    match attempt(Curve::new(&polynomial, OPERAND, UNKNOWN))? {
        Some(curve) if curve.has_repeated_factor() || curve.has_vertical_lines() => {
            let ring = PolynomialRing::containing(&[&polynomial], &[UNKNOWN, OPERAND])?;
            let factors =
                ring.read(&polynomial)?.factors()?.1.into_iter().filter(|factor| factor.0.degree(0) > Some(0));
            Equation::new(Expr::product(factors.map(|factor| ring.write(&factor.0))), Roots::Curve(Box::new(curve)))
        }
        Some(curve) => Equation::new(polynomial, Roots::Curve(Box::new(curve))),
        None => Equation::new(expr, Roots::Unnamed),
    }
    .map(Some)
}

/// One equation for an unknown of a system, by resultants.
fn eliminated(defined: &Defined) -> Result<Expr> {
    let name = |index: usize| if index == defined.index { UNKNOWN.to_owned() } else { format!("\0y{index}") };
    let mut unknown = |part: &Expr| {
        let Kind::Call(function, arguments) = part.kind() else { return None };
        let index = defined.unknowns.iter().position(|name| name == function.name() && function.entry().is_none())?;
        (function.derivative_order() == 0 && arguments[..] == [Expr::symbol(&defined.variable)])
            .then(|| Expr::symbol(&name(index)))
    };
    let equations = defined
        .equations
        .iter()
        .map(|it| it.replace(&mut unknown).substitute(&[(&defined.variable, Expr::symbol(OPERAND))]));
    let equations = equations.collect_vec();
    let is_unspecified = |part: &Expr| matches!(part.kind(), Kind::Call(function, _) if function.entry().is_none());
    let unsupported = || {
        Error::unsupported("the singular points of this solution are not known")
            .with_help("they are found for implicit equations, polynomial systems and differential equations")
    };
    if equations.iter().any(|equation| equation.subexpressions().any(is_unspecified)) {
        return Err(unsupported());
    } else if let [only] = &equations[..] {
        return Ok(only.clone());
    }
    let names = (0..defined.unknowns.len()).map(name).chain([OPERAND.to_owned()]).collect_vec();
    let equations =
        equations.iter().map(|it| numerator(it, &|part| names.iter().any(|name| part.has_symbol(name)))).collect_vec();
    let ring =
        PolynomialRing::containing(&equations.iter().collect_vec(), &names.iter().map(String::as_str).collect_vec());
    let ring = attempt(ring)?.ok_or_else(unsupported)?;
    let mut polynomials: Vec<_> = equations.iter().map(|equation| ring.read(equation)).try_collect()?;
    for other in (0..defined.unknowns.len()).filter(|other| *other != defined.index) {
        let holders = polynomials.iter().enumerate().filter(|it| it.1.degree(other) > Some(0));
        let Some((place, _)) = holders.min_by_key(|it| it.1.degree(other)) else { continue };
        let pivot = polynomials.remove(place);
        for polynomial in polynomials.iter_mut().filter(|it| it.degree(other) > Some(0)) {
            *polynomial = polynomial.resultant(&pivot, other)?;
        }
    }
    polynomials.iter().find(|it| it.degree(defined.index) > Some(0)).map(|it| ring.write(it)).ok_or_else(unsupported)
}
