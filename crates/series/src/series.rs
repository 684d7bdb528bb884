//! The series type, and its linear operations.

use std::collections::HashSet;
use std::fmt;
use std::sync::{Arc, OnceLock};

use branchwise_kernel::{Result, cutoffs};
use branchwise_scalar::{Exponent, Scalar, Traits};
use itertools::Itertools;

use crate::dense::{Components, Dense, Grid, accumulate, components_of};

pub type Term = (Exponent, Scalar);

/// Terms by rising exponent, and the order from which terms are unknown. Without one, the sum is exact.
#[derive(Clone)]
pub struct Series {
    terms: Arc<Terms>,
    order: Option<Exponent>,
}

/// A list of terms. Where FLINT made them, the list is worked out only when it is read.
struct Terms {
    dense: Option<Dense>,
    list: OnceLock<Vec<Term>>,
}

/// The order of a sum.
pub fn least_order(left: Option<Exponent>, right: Option<Exponent>) -> Option<Exponent> {
    left.into_iter().chain(right).min()
}

impl Default for Series {
    fn default() -> Self {
        Self::from_sorted(Vec::new(), None)
    }
}

impl From<Scalar> for Series {
    fn from(value: Scalar) -> Self {
        Self::monomial(value, Exponent::ZERO)
    }
}

impl Series {
    pub fn one() -> Self {
        Scalar::from(1).into()
    }

    pub fn monomial(coefficient: Scalar, exponent: Exponent) -> Self {
        Self::from_sorted(vec![(exponent, coefficient)], None)
    }

    /// O(t^order).
    pub fn unknown(order: Exponent) -> Self {
        Self::from_sorted(Vec::new(), Some(order))
    }

    /// The sum of these terms, in any order.
    pub fn from_terms(terms: impl IntoIterator<Item = Term>, order: Option<Exponent>) -> Self {
        let groups = terms.into_iter().sorted_by_key(|term| term.0).chunk_by(|term| term.0);
        let sum = |group: Vec<Scalar>| match <[Scalar; 1]>::try_from(group) {
            Ok([only]) => only,
            Err(several) => Scalar::sum(several),
        };
        Self::from_sorted(
            groups.into_iter().map(|(exponent, group)| (exponent, sum(group.map(|term| term.1).collect()))).collect(),
            order,
        )
    }

    /// The same, for terms whose exponents rise.
    pub fn from_sorted(mut terms: Vec<Term>, order: Option<Exponent>) -> Self {
        debug_assert!(terms.is_sorted_by(|left, right| left.0 < right.0));
        terms.retain(|term| !term.1.is_plainly_zero() && order.is_none_or(|order| term.0 < order));
        Self { terms: Arc::new(Terms { dense: None, list: terms.into() }), order }
    }

    /// The series of components whose terms all lie below the order.
    pub(crate) fn from_components(grid: Grid, components: Components, order: Option<Exponent>) -> Self {
        match Dense::new(grid, components) {
            Some(dense) => Self { terms: Arc::new(Terms { dense: Some(dense), list: OnceLock::new() }), order },
            None => Self::from_sorted(Vec::new(), order),
        }
    }

    pub fn order(&self) -> Option<Exponent> {
        self.order
    }

    pub fn is_exact(&self) -> bool {
        self.order.is_none()
    }

    /// Whether every term below `order` is known.
    pub fn reaches(&self, order: Exponent) -> bool {
        self.order.is_none_or(|ours| ours >= order)
    }

    /// The terms, of which none is plainly zero.
    pub fn terms(&self) -> &[Term] {
        // The list is made on several threads, so no lock may be held meanwhile.
        self.terms.list.get().unwrap_or_else(|| {
            let list = self.dense().map(Dense::terms).unwrap_or_default();
            self.terms.list.get_or_init(|| list)
        })
    }

    pub(crate) fn dense(&self) -> Option<&Dense> {
        self.terms.dense.as_ref()
    }

    pub fn first(&self) -> Option<Term> {
        match self.dense() {
            Some(dense) => Some((dense.grid.start, dense.coefficient(0))),
            None => self.terms().first().cloned(),
        }
    }

    pub fn first_exponent(&self) -> Option<Exponent> {
        self.dense().map(|dense| dense.grid.start).or_else(|| self.terms().first().map(|term| term.0))
    }

    pub fn last_exponent(&self) -> Option<Exponent> {
        let dense = self.dense().map(|dense| dense.grid.exponent(dense.length() - 1));
        dense.or_else(|| self.terms().last().map(|term| term.0))
    }

    /// An exponent below which there is no term, known or unknown. An exact zero has none.
    pub fn valuation_bound(&self) -> Option<Exponent> {
        self.first_exponent().or(self.order)
    }

    pub fn is_exact_zero(&self) -> bool {
        self.valuation_bound().is_none()
    }

    /// The number of terms, or for dense ones a bound on it.
    pub fn length(&self) -> usize {
        self.dense().map_or_else(|| self.terms().len(), Dense::length)
    }

    /// The number of terms that are not plainly zero, without putting any in lowest terms.
    pub(crate) fn term_count(&self) -> usize {
        let Some(dense) = self.dense() else { return self.terms().len() };
        let is_there = |index: &usize| {
            dense.components.values().any(|it| it.numerators().get(*index).is_some_and(|n| !n.is_zero()))
        };
        (0..dense.length()).filter(is_there).count()
    }

    pub fn coefficient(&self, exponent: Exponent) -> Scalar {
        match self.dense() {
            Some(dense) => {
                let index = dense.grid.length(exponent);
                if dense.grid.exponent(index) == exponent { dense.coefficient(index) } else { Scalar::default() }
            }
            None => self
                .terms()
                .binary_search_by_key(&exponent, |term| term.0)
                .map(|at| self.terms()[at].1.clone())
                .unwrap_or_default(),
        }
    }

    /// Scalars that between them hold every atom of the coefficients.
    pub fn scalars(&self) -> Box<dyn Iterator<Item = &Scalar> + '_> {
        match self.dense() {
            Some(dense) => Box::new(dense.components.keys()),
            None => Box::new(self.terms().iter().map(|term| &term.1)),
        }
    }

    pub fn has(&self, traits: Traits) -> bool {
        self.scalars().any(|scalar| scalar.has(traits))
    }

    pub fn is_rational(&self) -> bool {
        self.scalars().all(|scalar| scalar.as_rational().is_some())
    }

    pub(crate) fn grid(&self) -> Option<Grid> {
        let start = self.first_exponent()?;
        let step = || self.terms().iter().fold(Exponent::ZERO, |step, term| step.gcd(term.0 - start));
        Some(self.dense().map_or_else(|| Grid { start, step: step() }, |dense| dense.grid))
    }

    /// Fails unless arithmetic on the exponents of these series, and on an order, stays within machine words.
    pub fn require_room<'a>(all: impl IntoIterator<Item = &'a Self>, order: Option<Exponent>) -> Result<()> {
        let exponents = all.into_iter().flat_map(|series| {
            let listed = if series.dense().is_some() { &[] } else { series.terms() };
            let ends = [series.order, series.first_exponent(), series.last_exponent()];
            let step = series.dense().map(|dense| dense.grid.step);
            listed.iter().map(|term| term.0).chain(ends.into_iter().flatten()).chain(step)
        });
        Exponent::require_room(exponents.chain(order))
    }

    /// The same series in components, if they suit it, for use in many products.
    pub(crate) fn packed(&self) -> Result<Self> {
        match (self.grid(), self.last_exponent(), self.component_counts()) {
            (Some(grid), Some(last), Some((components, terms)))
                if self.dense().is_none()
                    && terms > cutoffs::DENSE_TERMS
                    && components * grid.length(last) <= cutoffs::DENSE_PLACES_FOR_EACH_TERM * terms =>
            {
                Ok(Self::from_components(grid, components_of(self.terms(), grid), self.order))
            }
            _ => Ok(self.clone()),
        }
    }

    /// A rough count of the bits that the terms take.
    pub fn size_bits(&self) -> u64 {
        match self.dense() {
            Some(dense) => dense.components.values().map(|part| part.length() as u64 * part.height_bits()).sum(),
            None => self.scalars().map(Scalar::size_bits).sum(),
        }
    }

    /// About the bits in the numerator and the denominator of the longest number.
    pub(crate) fn height_bits(&self) -> u64 {
        let heights = match self.dense() {
            Some(dense) => dense.components.values().map(|part| part.height_bits()).max(),
            None => self.scalars().map(|scalar| scalar.size_bits() / scalar.term_count() as u64).max(),
        };
        heights.unwrap_or(0)
    }

    /// The number of components, and of terms in all coefficients, unless a denominator forbids components.
    pub(crate) fn component_counts(&self) -> Option<(usize, usize)> {
        if let Some(dense) = self.dense() {
            return Some((
                dense.components.len(),
                dense.components.values().map(|polynomial| polynomial.length()).sum(),
            ));
        }
        let keys = self.scalars().flat_map(|scalar| match scalar.as_rational() {
            Some(_) => vec![Scalar::from(1)],
            None => scalar.terms().into_iter().map(|term| term.1).collect(),
        });
        let is_polynomial = self.scalars().all(Scalar::is_polynomial);
        is_polynomial.then(|| (keys.collect::<HashSet<_>>().len(), self.scalars().map(Scalar::term_count).sum()))
    }

    /// The components below `end`, on a grid that holds every term.
    pub(crate) fn components(&self, grid: Grid, end: Exponent) -> Result<Components> {
        match self.dense() {
            Some(dense) => dense.on(grid, end),
            None => Ok(components_of(&self.terms()[..self.terms().partition_point(|term| term.0 < end)], grid)),
        }
    }

    /// The series with all terms from `order` on taken as unknown.
    pub fn cut(&self, order: Exponent) -> Self {
        let order = self.order.map_or(order, |ours| ours.min(order));
        match self.dense() {
            _ if self.last_exponent().is_none_or(|last| last < order) => Self { order: Some(order), ..self.clone() },
            Some(dense) => {
                let kept = dense
                    .components
                    .iter()
                    .map(|(key, polynomial)| (key.clone(), polynomial.truncated(dense.grid.length(order))));
                Self::from_components(dense.grid, kept.collect(), Some(order))
            }
            None => {
                Self::from_sorted(self.terms().iter().take_while(|term| term.0 < order).cloned().collect(), Some(order))
            }
        }
    }

    /// Like `cut`, but an exact sum that loses no term stays exact.
    pub fn truncated(&self, order: Exponent) -> Self {
        if self.is_exact() && self.last_exponent().is_none_or(|last| last < order) {
            self.clone()
        } else {
            self.cut(order)
        }
    }

    /// The known terms, as an exact sum.
    pub fn without_remainder(&self) -> Self {
        Self { order: None, ..self.clone() }
    }

    pub fn without_first(&self) -> Self {
        match self.dense() {
            Some(dense) if dense.length() > 1 => {
                let rest = dense.components.iter().map(|(key, polynomial)| (key.clone(), polynomial.shift_down(1)));
                Self::from_components(Grid { start: dense.grid.exponent(1), ..dense.grid }, rest.collect(), self.order)
            }
            _ => Self::from_sorted(self.terms().iter().skip(1).cloned().collect(), self.order),
        }
    }

    /// The product with t^exponent.
    pub fn shift(&self, exponent: Exponent) -> Self {
        let order = self.order.map(|order| order + exponent);
        match self.dense() {
            _ if exponent.is_zero() => self.clone(),
            Some(Dense { grid, components }) => {
                Self::from_components(Grid { start: grid.start + exponent, ..*grid }, components.clone(), order)
            }
            None => {
                Self::from_sorted(self.terms().iter().map(|term| (term.0 + exponent, term.1.clone())).collect(), order)
            }
        }
    }

    pub fn scale(&self, factor: &Scalar) -> Self {
        match self.dense() {
            _ if factor.is_one() => self.clone(),
            _ if factor.is_plainly_zero() => Self::default(),
            Some(dense) if dense.components.keys().all(|key| (key * factor).is_polynomial()) => {
                let mut product = Components::new();
                dense
                    .components
                    .iter()
                    .for_each(|(key, polynomial)| accumulate(&mut product, &(key * factor), polynomial.clone()));
                Self::from_components(dense.grid, product, self.order)
            }
            _ => Self::from_sorted(self.terms().iter().map(|term| (term.0, &term.1 * factor)).collect(), self.order),
        }
    }

    pub fn negated(&self) -> Self {
        self.scale(&(-1).into())
    }

    /// The series with each coefficient replaced.
    pub fn map(&self, mut rule: impl FnMut(Exponent, &Scalar) -> Result<Scalar>) -> Result<Self> {
        let terms = self.terms().iter().map(|term| Ok((term.0, rule(term.0, &term.1)?)));
        Ok(Self::from_sorted(terms.collect::<Result<_>>()?, self.order))
    }

    pub fn sum(operands: &[Self]) -> Result<Self> {
        Self::require_room(operands, None)?;
        let order = operands.iter().filter_map(Self::order).min();
        let operands: Vec<_> =
            operands.iter().map(|operand| order.map_or_else(|| operand.clone(), |order| operand.cut(order))).collect();
        let operands: Vec<_> = operands.into_iter().filter(|operand| operand.length() > 0).collect();
        if let [only] = &operands[..] {
            return Ok(only.clone());
        }
        let grid = operands.iter().filter_map(Self::grid).try_fold(None, |joint: Option<Grid>, grid| {
            joint.map_or(grid, |joint| joint.join(grid)).checked().map(Some)
        })?;
        let last = operands.iter().filter_map(Self::last_exponent).max();
        if let (Some(grid), Some(last)) = (grid, last)
            && operands.iter().any(|operand| operand.dense().is_some())
            && operands.iter().all(|operand| operand.scalars().all(Scalar::is_polynomial))
            && grid.length(last)
                <= cutoffs::DENSE_PLACES_FOR_EACH_TERM * operands.iter().map(Self::length).sum::<usize>()
        {
            let mut sum = Components::new();
            for operand in &operands {
                for (key, polynomial) in operand.components(grid, last + Exponent::ONE)? {
                    accumulate(&mut sum, &key, polynomial);
                }
            }
            return Ok(Self::from_components(grid, sum, order));
        }
        Ok(Self::from_terms(operands.iter().flat_map(Self::terms).cloned(), order))
    }

    pub fn plus(&self, other: &Self) -> Result<Self> {
        Self::sum(&[self.clone(), other.clone()])
    }

    pub fn minus(&self, other: &Self) -> Result<Self> {
        self.plus(&other.negated())
    }
}

impl PartialEq for Series {
    fn eq(&self, other: &Self) -> bool {
        self.order == other.order && self.terms() == other.terms()
    }
}

impl fmt::Debug for Series {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} to order {:?}", self.terms(), self.order)
    }
}
