//! A finished series, in expressions: term by term for programs, and grouped for people.

use branchwise_expr::Expr;
use branchwise_kernel::{Rational, Result};
use branchwise_scalar::Reader;

use crate::request::is_infinite;
use crate::{Correction, Request, monomial, simplify};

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
    /// The condition on parameters under which the first part outweighs any others by every power, and so is a
    /// true series by itself. There is none if that fails in the generic case.
    pub first_outweighs: Option<Expr>,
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

impl Expansion {
    /// A series that is known only by its terms. Its request's function is their sum, with the remainder.
    pub fn from_terms(variable: &str, point: Expr, order: Rational, terms: Vec<Term>) -> Self {
        let (symbol, one) = (Expr::symbol(variable), Expr::from(1));
        let base = if is_infinite(&point) { symbol.powi(-1) } else { symbol - &point };
        let shown = terms.iter().map(|term| monomial(&term.coefficient, &base, &term.exponent));
        let sum = Expr::sum(shown.chain([monomial(&one, &base, &order).apply("O")]));
        Self {
            request: Request::new(sum.clone(), variable, point, crate::Extent::Order(order.clone())),
            base,
            order,
            provided: Expr::truth(true),
            parts: vec![Part { factor: one, terms }],
            first_outweighs: Some(Expr::truth(true)),
            cases: vec![Case { condition: Expr::truth(true), sum, corrections: Vec::new() }],
            notes: Vec::new(),
        }
    }

    /// Whether the function is only the terms and their remainder, as after [`Self::from_terms`].
    pub fn is_its_own_function(&self) -> bool {
        let function = &self.request.function;
        self.cases.iter().any(|case| case.sum == *function)
            && function.subexpressions().any(|part| part.as_call("O").is_some())
    }

    /// The truncated sum, with no remainder and no named correction.
    pub fn sum(&self) -> Expr {
        Expr::sum(self.parts.iter().map(|part| {
            &part.factor
                * Expr::sum(part.terms.iter().map(|term| monomial(&term.coefficient, &self.base, &term.exponent)))
        }))
    }

    /// The exact value of the truncated sum at a point.
    pub fn evaluate(&self, point: &Expr) -> Result<Expr> {
        let Request { variable, facts, real_branch, .. } = &self.request;
        let at = |expr: &Expr| expr.substitute(&[(variable, point.clone())]);
        // At the centre a term of positive exponent has the limit 0, even where its coefficient has no value.
        let is_centre = Reader::new(facts, false).read(&at(&self.base)).and_then(|base| base.is_zero()) == Ok(true);
        let mut kept = self.clone();
        kept.parts.iter_mut().for_each(|part| part.terms.retain(|term| !is_centre || term.exponent.sign().is_le()));
        simplify(&at(&kept.sum()), facts, *real_branch)
    }
}
