//! The terms that a series owns, for each case of its parameters.

use std::sync::Arc;

use branchwise_branch::Atlas;
use branchwise_expr::Expr;
use branchwise_kernel::{Result, attempt};
use branchwise_scalar::{Domain, Exponent, Scalar, Traits};
use itertools::Itertools;

use super::{Findings, Solved, Stored, Summand, Value};
use crate::request::Request;

/// What the form of a function suggests of where its terms lie.
#[derive(Clone, Copy)]
pub(crate) struct Spacing {
    /// A step in exponents at which terms may be expected.
    pub grain: Exponent,
    /// The greatest exponent that is written, within reason.
    pub largest: Exponent,
    /// Whether sin and cos of an unbounded argument become essential factors, and are not refused.
    pub allows_waves: bool,
}

impl Spacing {
    /// That of a function which holds both.
    pub fn joined(self, other: Self) -> Self {
        let allows_waves = self.allows_waves || other.allows_waves;
        Self { grain: self.grain.min(other.grain), largest: self.largest.max(other.largest), allows_waves }
    }
}

/// The series in one case of the parameters.
#[derive(Clone)]
pub(crate) struct CaseTerms {
    /// It has the values of this case in place of its parameters.
    pub request: Arc<Request>,
    pub centre: Option<Scalar>,
    pub atlas: Arc<Atlas>,
    pub spacing: Spacing,
    /// In principal powers of t. Terms past the order of the series show the logarithms of its remainder.
    pub regions: Vec<Solved<Value>>,
    /// The same in real roots of t, if odd roots are real.
    pub in_real_roots: Option<Vec<Solved<Value>>>,
    /// Further terms at the order, with the powers of log(t) that the remainders of operands bring.
    pub unknown_logs: Vec<Summand>,
}

pub(crate) struct Terms {
    pub order: Exponent,
    /// The generic case first.
    pub cases: Vec<CaseTerms>,
    /// How many of the equations of each case are already in force.
    pub settled: usize,
}

impl Terms {
    /// The case in which no further equation holds.
    pub fn generic(&self) -> Option<&CaseTerms> {
        self.cases.iter().find(|case| case.request.equations.len() == self.settled)
    }

    /// Whether the terms can serve under these facts: each parameter of the leaf has the domain that it had.
    pub fn suit(&self, leaf: &Expr, facts: &[Expr]) -> bool {
        let Some(CaseTerms { request, .. }) = self.generic() else { return false };
        let is_same =
            |name: &str| name == request.variable || Domain::of(name, facts) == Domain::of(name, &request.facts);
        request.facts == facts || leaf.symbols().into_iter().all(is_same)
    }

    /// The terms where an equation holds, if they are stored or follow from those of the generic case.
    fn under(&self, equation: &[Expr; 2], request: &Request) -> Result<Option<Self>> {
        let is_within = |case: &&CaseTerms| case.request.equations.get(self.settled) == Some(equation);
        let stored =
            Self { cases: self.cases.iter().filter(is_within).cloned().collect(), settled: self.settled + 1, ..*self };
        if stored.generic().is_some() {
            return Ok(Some(stored));
        }
        let (Some(generic), Some(name)) = (self.generic(), equation[0].as_symbol()) else { return Ok(None) };
        let [Solved { region, value, findings }] = &generic.regions[..] else { return Ok(None) };
        if value.0.iter().any(|part| part.series.has(Traits::WINDING))
            || !findings.abbreviations.is_empty()
            || generic.request.point.has_symbol(name)
        {
            return Ok(None);
        }
        let root = request.reader()?.read(&equation[1])?;
        let at = |scalar: &Scalar| scalar.substitute(&|symbol| (symbol.name() == name).then(|| root.clone()));
        let nonzero: Vec<_> =
            findings.nonzero.iter().flat_map(Scalar::vanishing_factors).map(|factor| at(&factor)).try_collect()?;
        if nonzero.iter().map(Scalar::is_zero).process_results(|mut zeros| zeros.any(|zero| zero))? {
            return Ok(None);
        }
        let findings = Findings { nonzero, logs: Vec::new(), ..findings.clone() };
        let regions = vec![Solved { region: region.clone(), value: value.map_scalars(at)?, findings }];
        Ok(Some(Self { cases: vec![CaseTerms { regions, ..generic.clone() }], ..*self }))
    }
}

/// The function in the case of `request` where an equation holds. If that is solved for a parameter, its value is put in.
pub(crate) fn specialised(function: &Expr, equation: &[Expr; 2], request: &Request) -> Result<Expr> {
    let binding = Vec::from_iter(equation[0].as_symbol().map(|name| (name, equation[1].clone())));
    let (names, mut failure) = (equation[0].symbols(), None);
    let found = function.replace(&mut |part| {
        let Some(held) = part.as_held() else {
            return (!binding.is_empty() && *part == equation[0]).then(|| equation[1].clone());
        };
        if part.symbols().is_disjoint(&names) {
            return Some(part.clone());
        }
        let recipe = held.recipe.substitute(&binding);
        let terms = held.value.downcast_ref::<Terms>().map(|terms| attempt(terms.under(equation, request))).transpose();
        Some(match terms.map_err(|error| failure = Some(error)) {
            Ok(Some(Some(Some(terms)))) => {
                let symbols = Expr::list(part.kind().children().map(|symbol| symbol.substitute(&binding)).collect());
                Stored::leaf(Arc::new(terms), recipe, &symbols.symbols().into_iter().map(Expr::symbol).collect_vec())
            }
            _ => recipe,
        })
    });
    failure.map_or(Ok(found), Err)
}
