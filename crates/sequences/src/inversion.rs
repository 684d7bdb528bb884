//! Lagrange's inversion, for a function of an inverse function.

use branchwise_expr::{Expr, Kind};
use branchwise_functions::prelude::*;
use branchwise_functions::{Method, Primitive};
use branchwise_kernel::{Result, attempt};
use branchwise_scalar::Reader;

use crate::defined::Implicit;
use crate::formula::{powers, tidied};
use crate::generating::Generating;

/// A function H(u) of the u that solves x = X(u), where X has a simple zero at 0. Both are written in x, for u.
pub struct Inversion {
    pub outer: Expr,
    pub inverse: Expr,
    /// The slope of X at 0.
    pub slope: Expr,
}

impl Inversion {
    pub fn of(generating: &Generating) -> Result<Option<Self>> {
        let function = generating.function.replace(&mut |part| {
            let Kind::Call(function, arguments) = part.kind() else { return None };
            let entry = function.entry().filter(|entry| entry.has_domain)?;
            if let Method::Rewrite(rewrite) = entry.method { rewrite(arguments).ok() } else { None }
        });
        let (mut inverse, mut is_mixed) = (None::<Expr>, false);
        let (x, u) = (generating.symbol(), Expr::symbol("\0_u"));
        let outer = function.replace(&mut |part| {
            let (value, own) = uniformised(part, generating, &u)?;
            is_mixed |= *inverse.get_or_insert_with(|| own.clone()) != own;
            Some(value)
        });
        let Some(inverse) = inverse.filter(|_| !is_mixed) else { return Ok(None) };
        let in_x = |expr: &Expr| expr.substitute(&[("\0_u", x.clone())]);
        let (outer, inverse) = (in_x(&outer.substitute(&[(&generating.variable, inverse.clone())])), in_x(&inverse));
        let part = generating.beside(inverse.clone());
        let Some((1, slope)) = attempt(part.leading_term())? else { return Ok(None) };
        generating.require(part.provided());
        Ok(Some(Self { outer, inverse, slope: slope.to_expr() }))
    }

    /// (u*slope/X(u))^n, which is 1 at 0. With it in place of p^n, the coefficient of x^n in the function is
    /// [u^(n - 1)] H'(u) p^n/n, over slope^n.
    pub fn kernel(&self, u: &Expr, n: &Expr) -> Expr {
        power_of_unit(&(u * &self.slope / &self.inverse), u, n)
    }
}

/// A power of a function of x that is 1 at 0, taken factor by factor where those are 1 too.
pub fn power_of_unit(unit: &Expr, x: &Expr, exponent: &Expr) -> Expr {
    let is_one_at_zero = |base: &Expr| {
        let there = base.replace(&mut |part| (part == x).then(|| 0.into()));
        Reader::default().read(&there).is_ok_and(|value| value.is_one())
    };
    let (units, others): (Vec<_>, Vec<_>) = powers(unit).into_iter().partition(|power| is_one_at_zero(&power.0));
    let apart = units.into_iter().map(|(base, own)| match base.arguments_of(Primitive::Exp) {
        Some([inner]) => (inner * own * exponent).apply("exp"),
        _ => base.pow(&(own * exponent)),
    });
    let rest = tidied(&Expr::product(others.into_iter().map(|(base, own)| base.pow(&own))));
    Expr::product(apart.chain((rest.as_integer() != Some(1)).then(|| rest.pow(exponent))))
}

/// The part and the variable as functions of u, if the part is an inverse function.
fn uniformised(part: &Expr, generating: &Generating, u: &Expr) -> Option<(Expr, Expr)> {
    let Kind::Call(function, arguments) = part.kind() else { return None };
    let slope = |operand: &Expr| {
        let slope = generating.reader().read(&(operand / generating.symbol())).ok()?.to_expr();
        (!slope.has_symbol(&generating.variable)).then_some(slope)
    };
    if let Some(Implicit { equation, order: 0 }) = Implicit::of(part, generating) {
        // The equation is A(y) + x*B(y) = 0.
        let start = generating.beside(part.clone()).terms(1).ok().filter(|terms| terms.start >= 0)?.at(0);
        let (value, x) = (start.to_expr() + u, &generating.variable);
        let equation = equation.substitute(&[(&Implicit::name(0), value.clone())]);
        let slope = Some(equation.derivative(x).ok()?).filter(|slope| !slope.has_symbol(x))?;
        let rest = generating.reader().read(&equation.substitute(&[(x, 0.into())])).ok()?.to_expr();
        return Some((value, tidied(&(-rest / slope))));
    }
    let entry = function.entry()?;
    match (&entry.method, &arguments[..]) {
        (Method::FussCatalan(_), [mu, r, z]) if [mu, r].iter().all(|it| !it.has_symbol(&generating.variable)) => {
            let base = u + Expr::from(1);
            Some((base.pow(r), u * base.pow(&-mu) / slope(z)?))
        }
        (_, [z, branch @ ..]) if branch.iter().all(|it| it.as_integer() == Some(0)) => {
            let image = entry.instance(entry.solves?.image, std::slice::from_ref(u));
            Some((u.clone(), image / slope(z)?))
        }
        _ => None,
    }
}
