//! A sequence that is fixed by a recurrence and its first values.

use std::ops::Range;

use branchwise_kernel::Result;
use branchwise_kernel::budget::{self, Limit};
use branchwise_scalar::Scalar;
use itertools::Itertools;

use crate::polynomial::{Polynomial, divide};
use crate::recurrence::Recurrence;

/// The terms from one index on. All before it are 0.
#[derive(Clone, Debug, Default)]
pub struct Terms {
    pub start: i64,
    pub values: Vec<Scalar>,
}

impl Terms {
    pub fn end(&self) -> i64 {
        self.start + self.values.len() as i64
    }

    /// The index is below the end.
    pub fn at(&self, index: i64) -> Scalar {
        usize::try_from(index - self.start).map_or_else(|_| Scalar::default(), |place| self.values[place].clone())
    }

    pub fn between(&self, indices: Range<i64>) -> Vec<Scalar> {
        indices.map(|index| self.at(index)).collect()
    }

    /// The index of the first term that is not zero, or else the end.
    pub fn valuation(&self) -> i64 {
        self.start + self.values.iter().take_while(|value| value.is_plainly_zero()).count() as i64
    }
}

/// From [`Self::from`] on, the recurrence holds and its leading coefficient is not zero.
#[derive(Clone, Debug)]
pub struct Sequence {
    pub recurrence: Recurrence,
    pub first: Terms,
}

impl Sequence {
    /// The sequence whose terms below any end are given by `terms`. The recurrence holds from `valid` on.
    pub fn new(
        recurrence: Recurrence,
        valid: Option<i64>,
        mut terms: impl FnMut(i64) -> Result<Terms>,
    ) -> Result<Self> {
        let (recurrence, cancelled) = recurrence.reduced()?;
        let order = recurrence.order() as i64;
        let from = recurrence.leading().root_bound()?.max(cancelled).map(|root| root + 1).max(valid).unwrap_or(0);
        let mut first = terms(from + order)?;
        if first.end() < first.start + order {
            first = terms(first.start + order)?;
        }
        let mut sequence = Self { recurrence, first };
        // Only the values that the recurrence does not give are kept.
        while sequence.from() > sequence.first.start {
            budget::poll()?;
            let n = sequence.from() - 1;
            let holds = || sequence.recurrence.applied(n, &sequence.first.between(n..sequence.first.end())).is_zero();
            if sequence.recurrence.leading().at(n).is_zero()? || !holds()? {
                debug_assert!(n < from, "the recurrence fails at {n}");
                break;
            }
            sequence.first.values.pop();
        }
        Ok(sequence)
    }

    pub fn order(&self) -> usize {
        self.recurrence.order()
    }

    /// The first n at which the recurrence is used.
    pub fn from(&self) -> i64 {
        self.first.end() - self.order() as i64
    }

    /// At least the terms below `end`.
    pub fn terms(&self, end: i64) -> Result<Terms> {
        budget::require(Limit::Order, (end - self.first.start) as f64)?;
        let (mut terms, mut bits) = (self.first.clone(), 0.0);
        while terms.end() < end {
            let next = self.next(terms.end(), &terms.values[terms.values.len() - self.order()..])?;
            bits += next.size_bits() as f64;
            budget::require_list_bits(bits)?;
            terms.values.push(next);
        }
        Ok(terms)
    }

    /// The term of this index, from those just before it.
    pub fn next(&self, index: i64, latest: &[Scalar]) -> Result<Scalar> {
        budget::poll()?;
        let n = index - self.order() as i64;
        divide(&-self.recurrence.applied(n, latest), &self.recurrence.leading().at(n))
    }

    /// The same with more first values, so that from there on the recurrence can also be run backwards.
    pub fn reversible(&self) -> Result<Self> {
        let from = self.recurrence.polynomials()[0].root_bound()?.map_or(i64::MIN, |root| root + 1).max(self.from());
        Ok(Self { recurrence: self.recurrence.clone(), first: self.terms(from + self.order() as i64)? })
    }

    /// Whether every term is 0 from [`Self::from`] on.
    pub fn ends(&self) -> Result<bool> {
        are_zero(&self.first.between(self.from()..self.first.end()))
    }

    /// The sequence of a(step*k + residue).
    pub fn section(&self, step: usize, residue: i64) -> Result<Self> {
        let polynomials = match self.recurrence.stride().is_multiple_of(step) || self.order() == 0 {
            true => self.recurrence.polynomials().iter().step_by(step).cloned().collect(),
            false => self.recurrence.of_image(&[Polynomial::one()], step)?,
        };
        let step = step as i64;
        let (recurrence, moved) = Recurrence::new(polynomials.iter().map(|it| it.at_line(step, residue)).collect());
        let first_from = |index: i64| (index - residue + step - 1).div_euclid(step);
        Self::new(recurrence, Some(first_from(self.from()) + moved), |end| {
            let (all, start) = (self.terms(step * end + residue)?, first_from(self.first.start));
            Ok(Terms { start, values: (start..end).map(|k| all.at(step * k + residue)).collect() })
        })
    }

    /// The same sequence under a recurrence of lower order, if that is proved to hold from some n on.
    pub fn under(&self, polynomials: Vec<Polynomial>) -> Result<Option<Self>> {
        // The left side has a recurrence of its own, and so is 0 if enough of its terms are.
        let (recurrence, _) = Recurrence::new(polynomials);
        let (image, moved) = Recurrence::new(self.recurrence.of_image(recurrence.polynomials(), 1)?);
        let from = image.leading().root_bound()?.map_or(i64::MIN, |root| root + 1).max(self.from() + moved);
        let (order, end) = (recurrence.order() as i64, from + image.order() as i64);
        let terms = self.terms(end + order)?;
        let sides = (from..end).map(|n| recurrence.applied(n, &terms.between(n..n + order + 1))).collect_vec();
        are_zero(&sides)?.then(|| Self::new(recurrence, Some(from), |end| self.terms(end))).transpose()
    }
}

pub fn are_zero(all: &[Scalar]) -> Result<bool> {
    all.iter().try_fold(true, |so_far, next| Ok(so_far && next.is_zero()?))
}
