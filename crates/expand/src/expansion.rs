//! A finished series, in expressions: term by term for programs, and grouped for people.

use branchwise_branch::Atlas;
use branchwise_expr::{Comparator, Expr, formula};
use branchwise_kernel::{ErrorKind, Rational, Result, attempt};
use branchwise_scalar::{Reader, Scalar};

use crate::operands::in_closed_form;
use crate::problem::Problem;
use crate::regions::on_regions;
use crate::request::is_infinite;
use crate::{Conditional, Correction, Over, Request, monomial, simplify};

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
            request: Request::new(sum.clone(), variable, point, crate::Extent::Order(order.clone())),
            base,
            order,
            provided: Expr::truth(true),
            parts: vec![Part { factor: one, terms, has_remainder: true }],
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

impl Request {
    /// The function, with each series in it replaced by the function that it came from.
    pub fn closed_form(&self) -> Result<Expr> {
        in_closed_form(&self.function, &self.variable)
    }

    /// The directions, cut at each edge that expanding the function finds before it ends or fails.
    pub fn critical_directions(self) -> Result<Atlas> {
        let (problem, mut atlas) = Problem::new(self)?;
        match on_regions(&problem, &mut atlas, |engine| engine.expand(&problem.request.function, problem.grain)) {
            Err(fault) if fault.error.kind == ErrorKind::Interrupted => Err(fault.error),
            _ => Ok(atlas),
        }
    }

    /// A sentence that states the directions, unless this value of the variable is proved to lie in them.
    pub(crate) fn note_on_directions(&self, value: &Expr) -> Result<Option<String>> {
        use Comparator::{Equal, Greater, GreaterOrEqual, Less};
        let offset_of = |value: &Expr| if is_infinite(&self.point) { value.clone() } else { value - &self.point };
        let (shown, offset, zero) = (offset_of(&Expr::symbol(&self.variable)), offset_of(value), Expr::from(0));
        let turned = |angle: &Expr| &offset * (formula("-I") * angle).apply("exp");
        let is_real = |value: &Expr| value.apply("im").compare(Equal, &zero);
        let on_axis = |value: &Expr, side| Expr::and([is_real(value), value.apply("re").compare(side, &zero)]);
        let (place, is_inside) = match self.directions() {
            Over::Complex => return Ok(None),
            Over::Real => (format!("{shown} is real"), is_real(&offset)),
            Over::Right => (format!("{shown} > 0"), on_axis(&offset, Greater)),
            Over::Left => (format!("{shown} < 0"), on_axis(&offset, Less)),
            Over::Ray(angle) => (format!("{shown} has the angle {angle}"), on_axis(&turned(&angle), Greater)),
            Over::Sector(from, to) => {
                // The angle from the middle of the sector is at most half its opening, which wraps round if negative.
                let turns = Reader::default().read(&((&to - &from) / formula("2*pi")))?;
                let is_whole = (&turns - Scalar::from(1)).constant_sign()?.is_ge();
                let half = if is_whole { Scalar::pi() } else { (&turns - turns.floor()?) * Scalar::pi() }.to_expr();
                let along = turned(&(&from + &half)).apply("re");
                let is_within = along.compare(GreaterOrEqual, &(offset.apply("abs") * half.apply("cos")));
                let is_inside = Expr::and([offset.compare(Equal, &zero).negated(), is_within]);
                (format!("{shown} has an angle from {from} to {to}"), is_inside)
            }
        };
        Ok(match attempt(Reader::new(&self.facts, false).holds(&is_inside))?.flatten() {
            Some(true) => None,
            Some(false) => {
                Some(format!("The point is outside the directions of the series, which holds where {place}."))
            }
            None => Some(format!("The series holds only where {place}, and here {} = {value}.", self.variable)),
        })
    }
}
