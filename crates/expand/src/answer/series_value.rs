//! A series in one variable, as a value.

use std::sync::{Arc, OnceLock};

use branchwise_expr::Expr;
use branchwise_functions::Primitive;
use branchwise_functions::prelude::*;
use branchwise_kernel::{Rational, Result};
use branchwise_scalar::Exponent;
use itertools::Itertools;

use super::operand::remembered;
use super::{CaseTerms, Cases, Expansion, Recipe, Stored, Terms, assemble};
use crate::request::{Extent, Request};

/// A series that owns its terms, regions, cases, proviso, directions and notes.
#[derive(Clone)]
pub struct SeriesValue {
    /// Its function is a handle for `verify` and pictures, in which operands have only their recipes.
    pub request: Arc<Request>,
    /// The condition on parameters under which it holds.
    pub provided: Expr,
    /// What the reader should know besides, each as a sentence.
    pub notes: Vec<String>,
    /// For radii and bounds, where the request holds only terms: the function in full, or the equation of a curve.
    pub source: Option<Expr>,
    /// For a solution whose function has its infinite sums cut short, the equations as they were given.
    pub uncut: Vec<Expr>,
    pub(super) terms: Arc<Terms>,
    /// The condition of each case of the terms.
    pub(super) conditions: Vec<Expr>,
    /// The variable and the parameters.
    pub(super) symbols: Arc<[Expr]>,
    pub(super) operand: OnceLock<Expr>,
    pub(super) written: OnceLock<Arc<Expansion>>,
}

impl SeriesValue {
    pub(crate) fn new(request: &Request, Cases { cases, provided }: Cases<CaseTerms>, order: Exponent) -> Self {
        let remember = |request: &Request| {
            Arc::new(Request { function: remembered(&request.function, &request.variable), ..request.clone() })
        };
        let symbols = request.function.symbols().into_iter().chain(request.point.symbols()).chain([&*request.variable]);
        let symbols = symbols.unique().map(Expr::symbol).collect();
        let (conditions, mut cases): (Vec<_>, Vec<_>) = cases.into_iter().unzip();
        let own = remember(request);
        for case in &mut cases {
            debug_assert!(case.regions.iter().all(|solved| solved.value.order().is_none_or(|known| known >= order)));
            case.request = if case.request.equations.is_empty() { own.clone() } else { remember(&case.request) };
        }
        let found = cases.iter().flat_map(|case| &case.regions).flat_map(|solved| &solved.findings.notes);
        let mut notes = found.unique().cloned().collect_vec();
        if matches!(&request.extent, Extent::Order(asked) if *asked != order.into()) {
            notes.push(format!("The operands determine the terms only to order {order}."));
        }
        notes.extend(request.real_branch.then(|| "Odd roots of negative numbers are real.".to_owned()));
        let (terms, operand, written) =
            (Arc::new(Terms { order, cases, settled: 0 }), OnceLock::new(), OnceLock::new());
        Self {
            request: own,
            provided,
            notes,
            source: None,
            uncut: Vec::new(),
            terms,
            conditions,
            symbols,
            operand,
            written,
        }
    }

    /// The series has every term with a smaller exponent.
    pub fn order(&self) -> Rational {
        self.terms.order.into()
    }

    /// Whether some term below the order is not plainly zero.
    pub fn has_terms(&self) -> bool {
        let parts = self.terms.cases.iter().flat_map(|case| &case.regions).flat_map(|solved| &solved.value.0);
        parts.filter_map(|part| part.series.first_exponent()).any(|first| first < self.terms.order)
    }

    /// The series as an operand of further arithmetic.
    pub fn operand(&self) -> Expr {
        let leaf = || match self.written.get().filter(|_| self.terms.cases.is_empty()) {
            Some(written) => Recipe::written(&written.request, self.terms.order),
            None => Stored::leaf(self.terms.clone(), Recipe::written(&self.request, self.terms.order), &self.symbols),
        };
        self.operand.get_or_init(leaf).clone()
    }

    /// The series in expressions, with its corrections named. It is written once, when it is first asked for.
    pub fn written(&self) -> Result<&Arc<Expansion>> {
        if let Some(written) = self.written.get() {
            return Ok(written);
        }
        let written = Arc::new(assemble::written(self)?);
        Ok(self.written.get_or_init(|| written))
    }

    /// Whether the function is only the terms and their remainder, as for a sheet of a curve.
    pub fn is_its_own_function(&self) -> Result<bool> {
        let function = &self.request.function;
        Ok(self.written()?.cases.iter().any(|case| case.sum == *function)
            && function.subexpressions().any(|part| part.is_call_of(Primitive::Remainder)))
    }

    /// A series that was written before it was computed with, such as a sheet of a curve.
    pub fn from_written(written: Expansion) -> Result<Self> {
        let terms = Terms { order: Exponent::from_rational(&written.order)?, cases: Vec::new(), settled: 0 };
        Ok(Self {
            request: Arc::new(written.request.clone()),
            provided: written.provided.clone(),
            notes: written.notes.clone(),
            source: None,
            uncut: Vec::new(),
            terms: Arc::new(terms),
            conditions: Vec::new(),
            symbols: Arc::new([]),
            operand: OnceLock::new(),
            written: Arc::new(written).into(),
        })
    }
}
