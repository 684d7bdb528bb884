//! Functions that are known by an equation, and Lagrange's inversion of those that are inverses.

use branchwise_expr::{Expr, Kind};
use branchwise_functions::prelude::*;
use branchwise_functions::{Method, Primitive};
use branchwise_holonomic::Definition;
use branchwise_kernel::{Rational, Result, attempt};
use branchwise_scalar::{Exponent, Reader};

use crate::formula::{powers, tidied};
use crate::generating::Generating;

/// The greatest degree of the equation of a Fuss-Catalan function.
const MOST_DEGREE: i64 = 64;

/// The function, and the linear or algebraic equation of each part of it that is known by one.
pub fn definitions(_generating: &Generating, function: &Expr) -> Result<(Expr, Vec<(Expr, Definition)>)> {
    let mut defined = Vec::new();
    let function = function.rebuild(&mut |part| {
        let Kind::Call(function, arguments) = part.kind() else { return None };
        let (Method::FussCatalan(_), [mu, r, z]) = (&function.entry()?.method, &arguments[..]) else { return None };
        // With mu = p/q, the function is w^(q*r), where w^q = 1 + z*w^p.
        let mu = Exponent::from_rational(mu.as_number()?).ok()?;
        let (p, q) = Some((mu.numerator(), mu.denominator())).filter(|(p, q)| p.abs() + q < MOST_DEGREE)?;
        let mut coefficients = vec![Expr::from(0); (p.max(q) - p.min(0) + 1) as usize];
        for (power, term) in [(0, 1.into()), (p, z.clone()), (q, (-1).into())] {
            let slot = &mut coefficients[(power - p.min(0)) as usize];
            *slot = &*slot + term;
        }
        let root = Expr::call("\0_root", [Rational::from(mu).into(), z.clone()]);
        defined.push((root.clone(), Definition::Root(coefficients)));
        Some(root.pow(&(Expr::from(q) * r)))
    });
    Ok((function, defined))
}

/// A function H(u) of the u that solves x = X(u), where X has a simple zero at 0. Both are written in x, for u.
pub struct Inversion {
    pub outer: Expr,
    pub inverse: Expr,
    /// The slope of X at 0.
    pub slope: Expr,
}

impl Inversion {
    pub fn of(generating: &Generating) -> Result<Option<Self>> {
        let function = generating.function.rebuild(&mut |part| {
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
    let entry = function.entry()?;
    match (&entry.method, &arguments[..]) {
        (Method::FussCatalan(_), [mu, r, z]) if [mu, r].iter().all(|it| !it.has_symbol(&generating.variable)) => {
            let base = u + Expr::from(1);
            Some((base.pow(r), u * base.pow(&-mu) / slope(z)?))
        }
        (Method::Primitive(Primitive::Inverse), [series, ..]) => {
            let function = Generating::new(series, &generating.variable, &generating.facts).ok()?.function;
            Some((u.clone(), function.substitute(&[(&generating.variable, u.clone())])))
        }
        (_, [z, branch @ ..]) if branch.iter().all(|it| it.as_integer() == Some(0)) => {
            let image = entry.instance(entry.solves?.image, std::slice::from_ref(u));
            Some((u.clone(), image / slope(z)?))
        }
        _ => None,
    }
}
