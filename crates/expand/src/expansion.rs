//! A finished series, in expressions: term by term for programs, and grouped for people.

use branchwise_expr::Expr;
use branchwise_kernel::Rational;

use crate::Request;

#[derive(Clone, Debug, PartialEq)]
pub struct Expansion {
    pub request: Request,
    /// `z - z0`, or `1/z` at infinity.
    pub base: Expr,
    pub order: Rational,
    /// The condition on parameters under which the answer holds.
    pub provided: Expr,
    /// The series is the sum of these. There is one, unless several essential factors matter.
    pub parts: Vec<Part>,
    /// The same series as it is shown: the generic case first, then special values of parameters.
    pub cases: Vec<Case>,
    /// What the reader should know besides, each as a sentence.
    pub notes: Vec<String>,
}

/// factor*(sum of coefficient*base^exponent + O(base^order)).
#[derive(Clone, Debug, PartialEq)]
pub struct Part {
    pub factor: Expr,
    /// By rising exponent. A coefficient holds its corrections and its cases itself.
    pub terms: Vec<Term>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Term {
    pub exponent: Rational,
    pub coefficient: Expr,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Case {
    /// A condition on parameters, which is true if there is no other case.
    pub condition: Expr,
    /// The terms, with corrections by name, and then `O(...)` unless the sum is exact.
    pub sum: Expr,
    pub corrections: Vec<Correction>,
}

/// A value that depends on the direction, such as `L` or `Omega`.
#[derive(Clone, Debug, PartialEq)]
pub struct Correction {
    pub name: String,
    /// A piecewise expression, or a formula with `floor`.
    pub value: Expr,
    /// The value that leaves the series uncorrected: 1 for a factor, 0 for a summand.
    pub neutral: Expr,
}

/// coefficient*base^exponent, as a person would write it.
pub fn monomial(coefficient: &Expr, base: &Expr, exponent: &Rational) -> Expr {
    use branchwise_expr::Kind;
    let power = match base.kind() {
        _ if exponent.is_zero() => return coefficient.clone(),
        Kind::Power(variable, _) if exponent.is_integer() => variable.pow(&(-exponent).into()),
        _ => base.pow(&exponent.clone().into()),
    };
    match coefficient.kind() {
        // Sharing the number spares a copy, which counts at high order.
        Kind::Number(value) if !value.is_one() => Expr::new(Kind::Product(vec![coefficient.clone(), power])),
        _ => coefficient * power,
    }
}

impl Expansion {
    /// A series that is known only by its terms. Its request's function is their sum, with the remainder.
    pub fn from_terms(variable: &str, point: Expr, order: Rational, terms: Vec<Term>) -> Self {
        let (symbol, one) = (Expr::symbol(variable), Expr::from(1));
        let at_infinity = ["oo", "-oo", "zoo"].map(branchwise_expr::formula).contains(&point);
        let base = if at_infinity { symbol.powi(-1) } else { symbol - &point };
        let shown = terms.iter().map(|term| monomial(&term.coefficient, &base, &term.exponent));
        let sum = Expr::sum(shown.chain([monomial(&one, &base, &order).apply("O")]));
        Self {
            request: Request::new(sum.clone(), variable, point, crate::Extent::Order(order.clone())),
            base,
            order,
            provided: Expr::truth(true),
            parts: vec![Part { factor: one, terms }],
            cases: vec![Case { condition: Expr::truth(true), sum, corrections: Vec::new() }],
            notes: Vec::new(),
        }
    }

    /// The truncated sum, with no remainder and no named correction.
    pub fn sum(&self) -> Expr {
        Expr::sum(self.parts.iter().map(|part| {
            &part.factor
                * Expr::sum(part.terms.iter().map(|term| monomial(&term.coefficient, &self.base, &term.exponent)))
        }))
    }

    /// The series as an operand of further arithmetic.
    pub fn operand(&self) -> Expr {
        use crate::Over;
        let Request { function, variable, point, over, .. } = &self.request;
        let over = match over {
            Over::Complex => Vec::new(),
            Over::Real => vec![Expr::symbol("_real")],
            Over::Right => vec![0.into()],
            Over::Left => vec![branchwise_expr::formula("pi")],
            Over::Ray(angle) => vec![angle.clone()],
            Over::Sector(from, to) => vec![from.clone(), to.clone()],
        };
        let order = self.order.clone().into();
        Expr::call("_series", [function.clone(), Expr::symbol(variable), point.clone(), order, Expr::list(over)])
    }
}
