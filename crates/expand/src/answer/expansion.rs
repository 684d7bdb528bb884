//! A finished series, in expressions: term by term for programs, and grouped for people.

use branchwise_branch::{Correction, monomial};
use branchwise_expr::Expr;
use branchwise_functions::prelude::*;
use branchwise_kernel::{Rational, Result};
use branchwise_scalar::Reader;

use super::{Conditional, simplify};
use crate::request::{Extent, Request, is_infinite};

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
    /// Whether some case has terms past these.
    pub has_remainder: bool,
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

/// `z - z0`, or `1/z` at infinity.
pub fn base_at(variable: &str, point: &Expr) -> Expr {
    let symbol = Expr::symbol(variable);
    if is_infinite(point) { symbol.powi(-1) } else { symbol - point }
}

impl Expansion {
    /// A series that is known only by its terms. Its request's function is their sum, with the remainder.
    pub fn from_terms(variable: &str, point: Expr, order: Rational, terms: Vec<Term>) -> Self {
        let (base, one) = (base_at(variable, &point), Expr::from(1));
        let shown = terms.iter().map(|term| monomial(&term.coefficient, &base, &term.exponent));
        let sum = Expr::sum(shown.chain([monomial(&one, &base, &order).apply("O")]));
        Self {
            request: Request::new(sum.clone(), variable, point, Extent::Order(order.clone())),
            base,
            order,
            provided: Expr::truth(true),
            parts: vec![Part { factor: one, terms, has_remainder: true }],
            first_outweighs: Some(Expr::truth(true)),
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

    /// The exact value of the truncated sum at a point, with a note unless that lies in the directions of the series.
    pub fn evaluate(&self, point: &Expr) -> Result<Conditional> {
        let Request { variable, facts, real_branch, .. } = &self.request;
        let at = |expr: &Expr| expr.substitute(&[(variable, point.clone())]);
        // At the centre a term of positive exponent has the limit 0, even where its coefficient has no value.
        let is_centre = Reader::new(facts, false).read(&at(&self.base)).and_then(|base| base.is_zero()) == Ok(true);
        let mut kept = self.clone();
        kept.parts.iter_mut().for_each(|part| part.terms.retain(|term| !is_centre || term.exponent.sign().is_le()));
        let note = self.request.note_on_directions(point)?;
        let value = simplify(&at(&kept.sum()), facts, *real_branch).map_err(|error| match &note {
            Some(note) if error.help.is_none() => error.with_help(note),
            _ => error,
        })?;
        Ok(Conditional { value, provided: at(&self.provided), notes: Vec::from_iter(note) })
    }
}
