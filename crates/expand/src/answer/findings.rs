//! What the engine learns on the way, which the answer must state.

use branchwise_branch::Region;
use branchwise_expr::Expr;
use branchwise_scalar::{Exponent, Scalar};

/// A logarithm that may be written as log(coefficient*t^exponent), which is
/// log(coefficient) + exponent*log(t) + 2*pi*I*winding.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct GroupedLog {
    pub coefficient: Scalar,
    pub exponent: Exponent,
    pub winding: Scalar,
}

/// An atom, and the sum that it stands for. That holds log(t) at most linearly.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Abbreviation {
    pub atom: Scalar,
    pub sum: Scalar,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Findings {
    /// Functions of parameters that were taken not to be zero.
    pub nonzero: Vec<Scalar>,
    pub notes: Vec<String>,
    pub logs: Vec<GroupedLog>,
    pub abbreviations: Vec<Abbreviation>,
    /// Whether a constant term has been met that an abbreviation might stand for.
    pub could_abbreviate: bool,
    /// Whether log(t) has entered any series.
    pub has_log: bool,
    /// Whether a term was left to the remainder for being smaller than every power of t.
    pub has_dropped: bool,
    /// Whether a function was replaced by its form at infinity, beside which its smaller parts mean little.
    pub is_asymptotic: bool,
    /// Whether the answer has several parts, and the first does not outweigh the others by every power.
    pub has_rivals: bool,
}

fn add_new<T: PartialEq>(known: &mut Vec<T>, found: Vec<T>) {
    for item in found {
        if !known.contains(&item) {
            known.push(item);
        }
    }
}

impl Findings {
    /// Whether there is nothing that an answer must state, or that further work must mind.
    pub fn is_empty(&self) -> bool {
        self.nonzero.is_empty()
            && self.notes.is_empty()
            && self.abbreviations.is_empty()
            && !(self.has_log || self.has_dropped || self.is_asymptotic)
    }

    /// Takes in the findings about an operand.
    pub fn absorb(&mut self, other: Self) {
        add_new(&mut self.nonzero, other.nonzero.into_iter().filter(|factor| !factor.is_constant()).collect());
        add_new(&mut self.notes, other.notes);
        add_new(&mut self.logs, other.logs);
        add_new(&mut self.abbreviations, other.abbreviations);
        self.could_abbreviate |= other.could_abbreviate;
        self.has_log |= other.has_log;
        self.has_dropped |= other.has_dropped;
        self.is_asymptotic |= other.is_asymptotic;
    }
}

/// What some work gave on one region.
#[derive(Clone)]
pub(crate) struct Solved<T> {
    pub region: Region,
    pub value: T,
    pub findings: Findings,
}

/// The results for the generic case and for special values, each with its condition.
pub(crate) struct Cases<T> {
    pub cases: Vec<(Expr, T)>,
    pub provided: Expr,
}
