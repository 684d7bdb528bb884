//! The local variable t at the expansion point, and how its powers and logarithm are written.

use branchwise_expr::{Expr, Kind};
use branchwise_functions::prelude::*;
use branchwise_kernel::Rational;
use branchwise_scalar::{Domain, Exponent, Role, Scalar, Symbol};
use branchwise_series::Series;

/// The values that t takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Approach {
    Complex,
    Real,
    Positive,
    Negative,
}

#[derive(Clone, Debug)]
pub struct Frame {
    pub variable: Expr,
    /// Nothing at infinity.
    pub centre: Option<Expr>,
    pub approach: Approach,
    /// t, which is z - z0 or 1/z.
    pub base: Expr,
    /// The symbol in which log(t) is written. It is real where t keeps its sign.
    pub slow: Symbol,
    pub log: Scalar,
}

/// coefficient*base^exponent, as a person would write it.
pub fn monomial(coefficient: &Expr, base: &Expr, exponent: &Rational) -> Expr {
    let power = match base.kind() {
        _ if exponent.is_zero() => return coefficient.clone(),
        Kind::Power(variable, _) if exponent.is_integer() => variable.pow(&(-exponent).into()),
        _ => base.pow(&exponent.clone().into()),
    };
    match coefficient.outline() {
        // Sharing the number spares a copy, which counts at high order.
        Kind::Number(value) if !value.is_one() => Expr::new(Kind::Product(vec![coefficient.clone(), power])),
        _ => coefficient * power,
    }
}

impl Frame {
    pub fn new(variable: &str, centre: Option<Expr>, approach: Approach) -> Self {
        let variable = Expr::symbol(variable);
        let negated = |expr: &Expr| match expr.kind() {
            Kind::Sum(terms) => Expr::sum(terms.iter().map(|term| -term)),
            _ => -expr,
        };
        let base = centre.as_ref().map_or_else(|| variable.powi(-1), |centre| &variable + negated(centre));
        // Near enough to the point, a real logarithm is past any bound; this one settles common signs.
        const FAR: i64 = 16;
        let (inner, domain, sign) = match (approach, &centre) {
            (Approach::Complex | Approach::Real, _) => (base.clone(), Domain::default(), 1),
            (Approach::Positive, Some(_)) => (base.clone(), Domain::below(-FAR), 1),
            (Approach::Negative, Some(centre)) => (centre - &variable, Domain::below(-FAR), 1),
            (Approach::Positive, None) => (variable.clone(), Domain::above(FAR), -1),
            (Approach::Negative, None) => (-&variable, Domain::above(FAR), -1),
        };
        let slow = Symbol::new(Role::Slow, inner.apply("log"), domain);
        let angle = if approach == Approach::Negative { Scalar::i() * Scalar::pi() } else { Scalar::default() };
        Self { log: Scalar::from(slow.clone()).scale(&sign.into()) + angle, variable, centre, approach, base, slow }
    }

    /// The value of the slow symbol at which log(t) has this value.
    pub fn slow_for(&self, log: &Scalar) -> Scalar {
        let sign = if self.centre.is_none() && matches!(self.approach, Approach::Positive | Approach::Negative) {
            -1
        } else {
            1
        };
        Scalar::from(self.slow.clone()) + (log - &self.log).scale(&sign.into())
    }

    /// Whether t is 1/z for a positive z, so that all its powers are powers of z.
    pub fn is_plus_infinity(&self) -> bool {
        self.centre.is_none() && self.approach == Approach::Positive
    }

    pub fn monomial(&self, coefficient: &Expr, exponent: Exponent) -> Expr {
        self.rational_monomial(coefficient, &exponent.into())
    }

    pub fn rational_monomial(&self, coefficient: &Expr, exponent: &Rational) -> Expr {
        match self.is_plus_infinity() {
            true => monomial(coefficient, &self.variable, &-exponent),
            false => monomial(coefficient, &self.base, exponent),
        }
    }

    /// The known terms of a series.
    pub fn write(&self, series: &Series) -> Expr {
        let tidied = |coefficient: &Scalar| coefficient.tidy().unwrap_or_else(|_| coefficient.clone());
        let terms =
            series.terms().iter().map(|term| (term.0, tidied(&term.1))).filter(|term| !term.1.is_plainly_zero());
        Expr::sum(terms.map(|(exponent, coefficient)| self.monomial(&coefficient.to_expr(), exponent)))
    }

    /// arg(t).
    pub fn angle(&self) -> Expr {
        match self.approach {
            Approach::Positive => 0.into(),
            Approach::Negative => Scalar::pi().to_expr(),
            _ => self.base.apply("arg"),
        }
    }
}
