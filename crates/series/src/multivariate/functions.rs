//! Powers, exp, log and composition of multivariate series. None of these minds a branch cut.

use std::collections::BTreeMap;

use branchwise_kernel::budget::{self, Limit};
use branchwise_kernel::{Error, Rational, Result};
use branchwise_scalar::{Exponent, Scalar};

use super::{Multivariate, Powers, Size, Terms, added, is_below, least, require_ramification};

impl Multivariate {
    /// (m, c, h) such that the series is c x^m (1 + h), and the powers of h die away.
    ///
    /// There is none for x + y, or where terms that are not known might be as low as the known ones.
    pub fn split(&self) -> Result<(Powers, Scalar, Self)> {
        let kept = self.map(|_, value| Ok(if value.is_zero()? { Scalar::default() } else { value.clone() }))?;
        let (terms, valuations) = (kept.graded_terms()?, kept.valuations()?);
        let mut lowest = terms.iter().filter(|term| super::finite(&term.0) == valuations);
        let (Some((_, powers, coefficient)), None) = (lowest.next(), lowest.next()) else {
            return Err(if terms.is_empty() {
                Error::undecided("no term of this series is known, so it has no leading term")
            } else {
                Error::undefined("this series has no single leading term that divides the others")
            });
        };
        let reciprocal = (powers.iter().map(|power| -*power).collect(), coefficient.inverse()?);
        let mut rest = kept.times(&Self::polynomial(&self.grading, [reciprocal]))?;
        rest.terms.remove(&vec![Exponent::ZERO; powers.len()]);
        Ok(((*powers).clone(), (*coefficient).clone(), rest))
    }

    /// The sum of those degrees that have an order.
    pub(super) fn height(&self, degrees: &[Exponent]) -> Exponent {
        degrees.iter().zip(&self.orders).filter(|pair| pair.1.is_some()).fold(Exponent::ZERO, |sum, pair| sum + *pair.0)
    }

    /// The least height of a known term, if the powers of the series die away, as a function of it needs.
    pub(super) fn least_height(&self) -> Result<Option<Exponent>> {
        let heights = self.graded_terms()?.iter().map(|term| self.height(&term.0)).min();
        let is_negative = self.valuations()?.iter().flatten().any(|valuation| valuation.is_negative());
        if self.orders.iter().flatten().any(|order| !order.is_positive()) {
            return Err(Error::undecided("too few terms of this series are known for a function of it"));
        }
        if heights.is_some() && self.orders.iter().all(Option::is_none) {
            return Err(Error::invalid("a function of an exact multivariate series needs an order"));
        }
        if is_negative || heights.is_some_and(|height| !height.is_positive()) {
            return Err(Error::undefined("this function needs a series that vanishes at the point"));
        }
        Ok(heights)
    }

    /// The g with constant term 1 and height(m) g_m = sum of weight(height k, height(m - k)) h_k g_(m - k).
    /// Multiplying each term by its height is a derivation, so a first-order equation takes this form.
    /// The weight is linear, and rational in its second argument.
    fn recurrence(&self, weight: impl Fn(Exponent, Exponent) -> Scalar) -> Result<Self> {
        require_ramification(&[self])?;
        self.if_it_fits(|series| series.solve_recurrence(&weight))
    }

    fn solve_recurrence(&self, weight: impl Fn(Exponent, Exponent) -> Scalar) -> Result<Self> {
        let steps = self.graded_terms()?;
        if steps.is_empty() {
            return self.plus(&Self::constant(&self.grading, 1.into()));
        }
        // Each power of the highest term that is below every order gives a term.
        let highest = steps.iter().map(|step| self.height(&step.0)).max();
        if let Some((order, highest)) = self.orders.iter().flatten().min().zip(highest) {
            budget::require_at_least(Limit::Order, order.to_f64() / highest.to_f64())?;
        }
        let Terms { known, omitted } = match self.suits_slices()
            && weight(Exponent::ONE, Exponent::ZERO).as_rational().is_some()
        {
            true => self
                .recurrence_by_slices(|rise, height| weight(rise, height).as_rational().cloned().unwrap_or_default())?,
            false => self.recurrence_by_terms(weight)?,
        };
        Self { terms: known, tail: least(&omitted, &self.tail), ..Self::polynomial(&self.grading, []) }
            .truncated(&self.orders)
    }

    pub(super) fn recurrence_by_terms(&self, weight: impl Fn(Exponent, Exponent) -> Scalar) -> Result<Terms> {
        let (steps, mut result) =
            (self.graded_terms()?, Terms { known: BTreeMap::new(), omitted: self.grading.unbounded() });
        let origin = (Exponent::ZERO, vec![Exponent::ZERO; self.grading.variables]);
        let (mut pending, mut size) = (BTreeMap::from([(origin, Scalar::from(1))]), Size::default());
        while let Some(((height, powers), sum)) = pending.pop_first() {
            budget::require_at_least(Limit::Order, (result.known.len() + pending.len()) as f64)?;
            let value = if height.is_zero() { sum } else { sum.scale(&Rational::from(height).inverse()?) };
            let degrees = self.grading.degrees(&powers)?;
            for (step_degrees, step, coefficient) in steps.iter().filter(|_| !value.is_plainly_zero()) {
                if is_below(degrees.iter().zip(step_degrees).map(|(left, right)| *left + *right), &self.orders) {
                    let rise = self.height(step_degrees);
                    let sum = pending.entry((height + rise, added(&powers, step))).or_default();
                    *sum = &*sum + weight(rise, height) * *coefficient * &value;
                } else {
                    result.omitted = least(&result.omitted, &super::finite(&added(&degrees, step_degrees)));
                }
            }
            result.known.insert(powers, size.admit(value)?);
        }
        Ok(result)
    }

    /// exp(h), for a series h that vanishes at the point.
    pub fn exp(&self) -> Result<Self> {
        self.recurrence(|step, _| step.into())
    }

    /// (1 + h)^exponent, for a series h that vanishes at the point.
    pub fn binomial(&self, exponent: &Scalar) -> Result<Self> {
        self.recurrence(|step, rest| exponent.scale(&step.into()) - Scalar::from(rest))
    }

    /// log(1 + h), for a series h that vanishes at the point.
    pub fn log1p(&self) -> Result<Self> {
        let height = |powers: &Powers| Ok::<_, Error>(Rational::from(self.height(&self.grading.degrees(powers)?)));
        let derived = self.map(|powers, coefficient| Ok(coefficient.scale(&height(powers)?)))?;
        let quotient = derived.times_below(&self.binomial(&(-1).into())?, &self.orders)?;
        quotient.map(|powers, coefficient| Ok(coefficient.scale(&height(powers)?.inverse()?)))
    }

    /// The sum of coefficient(k) h^k, for a series h that vanishes at the point.
    pub fn compose(&self, mut coefficient: impl FnMut(u64) -> Result<Scalar>) -> Result<Self> {
        self.if_it_fits(|series| series.sum_of_powers(&mut coefficient))
    }

    pub(super) fn sum_of_powers(&self, mut coefficient: impl FnMut(u64) -> Result<Scalar>) -> Result<Self> {
        let total = self.orders.iter().flatten().fold(Exponent::ZERO, |sum, order| sum + *order);
        let count = self.least_height()?.map_or(1, |height| total.over(height).ceil());
        budget::require_at_least(Limit::Order, count as f64)?;
        let (mut sum, mut power) = (Self::constant(&self.grading, coefficient(0)?), self.clone());
        for k in 1..=count as u64 {
            if power.terms.is_empty() {
                break;
            }
            // The sum grows in place, as a copy at each step would make this quadratic.
            let part = power.scale(&coefficient(k)?)?;
            (sum.orders, sum.tail) = (least(&sum.orders, &part.orders), least(&sum.tail, &part.tail));
            for (powers, value) in part.terms {
                sum.terms.entry(powers).and_modify(|sum| *sum = &*sum + &value).or_insert(value);
            }
            budget::require_at_least(Limit::Order, sum.terms.len() as f64)?;
            power = power.times_below(self, &self.orders)?;
        }
        // What is left of the power stands for all the higher ones.
        sum.plus(&power)
    }
}
