//! The expansion of an expression on one region, from the top down.
//!
//! Each operation asks its operands for the order that it needs, which it works out from their
//! valuations. Where the answer would differ in kind between directions, the engine stops and names a
//! variable of the atlas, and its caller starts again on each part of the region.

use std::collections::{HashMap, HashSet};

use branchwise_branch::{Atlas, Region, Variable};
use branchwise_expr::{Expr, Kind};
use branchwise_kernel::{Error, budget};
use branchwise_scalar::{Exponent, Reader, Scalar};
use branchwise_series::Series;

use crate::abbreviation::Abbreviation;
use crate::leading::Lead;
use crate::problem::Problem;
use crate::value::Value;

/// An error, and the part of the expression that it is about.
#[derive(Clone, Debug)]
pub struct Fault {
    pub error: Error,
    pub culprit: Option<Expr>,
}

pub(crate) enum Stop {
    Split(Variable),
    Failed(Fault),
}

pub(crate) type Step<T> = Result<T, Stop>;

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self { error, culprit: None }
    }
}

impl std::borrow::Borrow<Error> for Fault {
    fn borrow(&self) -> &Error {
        &self.error
    }
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error.into())
    }
}

/// A logarithm that may be written as log(coefficient*t^exponent), which is
/// log(coefficient) + exponent*log(t) + 2*pi*I*winding.
#[derive(Clone, Debug)]
pub(crate) struct GroupedLog {
    pub coefficient: Scalar,
    pub exponent: Exponent,
    pub winding: Scalar,
}

/// What the engine learns on the way, which the answer must state.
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

pub(crate) struct Engine<'a> {
    pub problem: &'a Problem,
    pub atlas: &'a mut Atlas,
    pub region: Region,
    pub findings: Findings,
    pub reader: Reader,
    pub bounds: HashMap<Expr, Option<Exponent>>,
    pub leads: HashMap<Expr, Option<Lead>>,
    /// By the expression, and whether it is the operand of a logarithm.
    pub windings: HashMap<(Expr, bool), Scalar>,
    /// The functions for which a proof that they are zero is under way.
    pub proving: HashSet<Expr>,
    varies: HashMap<Expr, bool>,
    pub expansions: HashMap<Expr, (Exponent, Value)>,
    pub abbreviates: bool,
}

/// Marks a power or a call that is continued from its leading term, with no correction.
pub(crate) const CONTINUED: &str = "_continued";

pub(crate) fn continued(node: &Expr) -> Expr {
    node.apply(CONTINUED)
}

impl<'a> Engine<'a> {
    pub fn new(problem: &'a Problem, atlas: &'a mut Atlas, region: Region) -> Self {
        Self {
            problem,
            atlas,
            region,
            findings: Findings::default(),
            reader: problem.reader(),
            bounds: HashMap::new(),
            leads: HashMap::new(),
            windings: HashMap::new(),
            proving: HashSet::new(),
            varies: HashMap::new(),
            expansions: HashMap::new(),
            abbreviates: false,
        }
    }

    /// An engine that knows what this one does, and has nothing to state yet. The atlas is a copy of this one's.
    pub fn fork<'b>(&'b self, atlas: &'b mut Atlas) -> Engine<'b> {
        Engine {
            bounds: self.bounds.clone(),
            leads: self.leads.clone(),
            windings: self.windings.clone(),
            expansions: self.expansions.clone(),
            abbreviates: self.abbreviates,
            findings: Findings { abbreviations: self.findings.abbreviations.clone(), ..Findings::default() },
            ..Engine::new(self.problem, atlas, self.region.clone())
        }
    }

    pub fn finish(mut self) -> Findings {
        self.findings.nonzero.append(&mut self.reader.nonzero);
        self.findings
    }

    /// Whether an expression is a function of the variable.
    pub fn varies(&mut self, node: &Expr) -> bool {
        if let Some(known) = self.varies.get(node) {
            return *known;
        }
        let varies = *node == self.atlas.frame.variable
            || matches!(node.kind(), Kind::Call(function, _) if ["O", "_series", CONTINUED].contains(&function.name()))
            || node.kind().children().any(|child| self.varies(child));
        self.varies.insert(node.clone(), varies);
        varies
    }

    /// log(t).
    pub fn log_base(&mut self) -> Scalar {
        self.findings.has_log = true;
        self.atlas.frame.log.clone()
    }

    /// Runs `work`, and lays an error at this node if it is one that the user wrote.
    pub fn within<T>(&mut self, node: &Expr, work: impl FnOnce(&mut Self) -> Step<T>) -> Step<T> {
        work(self).map_err(|stop| match stop {
            Stop::Failed(Fault { error, culprit: None }) => {
                Stop::Failed(Fault { error, culprit: self.problem.written.contains(node).then(|| node.clone()) })
            }
            other => other,
        })
    }

    /// The expansion, with every term below `order`, unless an operand that is a series stops short.
    pub fn expand(&mut self, node: &Expr, order: Exponent) -> Step<Value> {
        if let Some(value) = self.known(node, order) {
            return Ok(value.clone());
        }
        budget::poll()?;
        let mut value = self.within(node, |engine| engine.compute(node, order, true))?;
        for part in &mut value.0 {
            if !self.problem.request.identities.is_empty() {
                part.series = part.series.map(|_, coefficient| self.reader.settled(coefficient.clone()))?;
            }
            // Multiplied out, the terms of deeply nested functions would grow with each level.
            if part.series.scalars().any(Scalar::is_deep_constant) {
                part.series =
                    part.series.map(|exponent, it| Ok(if exponent.is_zero() { it.clone() } else { it.grouped() }))?;
                budget::require_bits(8.0 * part.series.scalars().map(Scalar::written_length).sum::<f64>())?;
            }
        }
        value.0.retain(|part| !part.series.is_exact_zero());
        self.expansions.insert(node.clone(), (order, value.clone()));
        Ok(value)
    }

    /// The expansion, if it has been worked out this far.
    pub fn known(&self, node: &Expr, order: Exponent) -> Option<&Value> {
        let (asked, value) = self.expansions.get(node)?;
        (*asked >= order || value.order().is_none_or(|reached| reached >= order)).then_some(value)
    }

    fn compute(&mut self, node: &Expr, order: Exponent, corrected: bool) -> Step<Value> {
        if !self.varies(node) {
            let constant = self.reader.read(node)?;
            return Ok(if constant.is_zero_if_decided()? { Series::default() } else { constant.into() }.into());
        }
        if corrected && let Some(value) = self.by_recurrence(node, order)? {
            return Ok(value);
        }
        match node.kind() {
            Kind::Symbol(_) => Ok(match &self.problem.centre {
                Some(centre) => Series::from_terms([(Exponent::ZERO, centre.clone()), (Exponent::ONE, 1.into())], None),
                None => Series::monomial(1.into(), -Exponent::ONE),
            }
            .into()),
            Kind::Sum(terms) => {
                if let Some(series) = self.polynomial(terms, order)? {
                    return Ok(series.into());
                }
                self.expand_together(terms.iter().map(|term| (term, order)))?;
                let values: Step<Vec<_>> = terms.iter().map(|term| self.expand(term, order)).collect();
                self.reabbreviated(Value::sum(values?.into_iter().flat_map(|value| value.0))?)
            }
            Kind::Product(factors) => self.product(factors, order),
            Kind::Power(base, exponent) => self.power(base, exponent, order, corrected),
            Kind::Call(function, arguments) if function.name() == CONTINUED => {
                self.compute(&arguments[0], order, false)
            }
            Kind::Call(function, arguments) => {
                let value = self.call(function, arguments, order, corrected)?;
                let is_inverse =
                    function.name() == "log" || function.entry().is_some_and(|entry| entry.inverts.is_some());
                if is_inverse { self.abbreviated(value) } else { Ok(value) }
            }
            Kind::Piecewise(pieces) => self.piecewise(pieces, order),
            _ => Err(Error::invalid(format!("{} is not a function that has a series", node.brief())).into()),
        }
    }

    pub fn product(&mut self, factors: &[Expr], order: Exponent) -> Step<Value> {
        let bounds: Step<Vec<_>> = factors.iter().map(|factor| self.bound(factor)).collect();
        let Some(bounds) = bounds?.into_iter().collect::<Option<Vec<_>>>() else { return Ok(Value::default()) };
        let total = bounds.iter().fold(Exponent::ZERO, |sum, bound| sum + *bound);
        let depth = (order - total).max(Exponent::ZERO);
        self.expand_together(factors.iter().zip(bounds.iter().map(|bound| *bound + depth)))?;
        let (mut product, mut reached) = (Value::from(Series::one()), Exponent::ZERO);
        for (factor, bound) in factors.iter().zip(bounds) {
            reached = reached + bound;
            product = product.times(&self.expand(factor, bound + depth)?, reached + depth)?;
        }
        Ok(product)
    }
}
