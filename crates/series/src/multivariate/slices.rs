//! Long series over Q, as FLINT's polynomials of the terms that share one degree.

use std::collections::{BTreeMap, BTreeSet};

use branchwise_kernel::budget::{self, Limit};
use branchwise_kernel::{MPoly, Rational, Result, cutoffs, parallel};
use branchwise_scalar::{Exponent, Scalar};

use super::{Bounds, Multivariate, Powers, Terms, finite, is_below, least, plus};

/// Past these, FLINT's exponents could pass the limit on degrees.
const MOST_EXPONENT: i64 = 1000;
const MOST_DENOMINATOR: i64 = 4;

/// The terms of one degree, and a lower bound on each of their degrees.
struct Slice {
    polynomial: MPoly,
    lowest: Bounds,
}

/// For each variable, the exponent for which FLINT's is 1.
struct Units(Powers);

impl Units {
    fn of(all: &[&Multivariate]) -> Self {
        let powers = || all.iter().flat_map(|series| series.terms.keys());
        let unit = |variable: usize| powers().fold(Exponent::ONE, |unit, powers| unit.gcd(powers[variable]));
        Self((0..all[0].grading.variables).map(unit).collect())
    }

    /// The known terms of a series, by a function of their degrees.
    fn slices(
        &self,
        series: &Multivariate,
        key: impl Fn(&[Exponent]) -> Exponent,
    ) -> Result<BTreeMap<Exponent, Slice>> {
        let mut lists = BTreeMap::new();
        for (powers, number) in series.terms.iter().filter_map(|term| Some((term.0, term.1.as_rational()?))) {
            let degrees = series.grading.degrees(powers)?;
            let (list, lowest) = lists.entry(key(&degrees)).or_insert_with(|| (Vec::new(), series.grading.unbounded()));
            let steps = powers.iter().zip(&self.0).map(|(power, unit)| power.over(*unit).numerator() as u64);
            list.push((steps.collect(), number));
            *lowest = least(lowest, &finite(&degrees));
        }
        let slice = |(list, lowest): (Vec<_>, _)| Slice { polynomial: MPoly::from_terms(self.0.len(), list), lowest };
        Ok(lists.into_iter().map(|(key, list)| (key, slice(list))).collect())
    }

    fn terms(&self, polynomial: &MPoly) -> impl Iterator<Item = (Powers, Scalar)> {
        let powers =
            |steps: Vec<u64>| steps.into_iter().zip(&self.0).map(|(steps, unit)| *unit * steps as i64).collect();
        polynomial.terms().map(move |(steps, number)| (powers(steps), number.into()))
    }

    fn sum(&self, mut products: impl Iterator<Item = Result<MPoly>>) -> Result<MPoly> {
        products.try_fold(MPoly::zero(self.0.len()), |sum, product| Ok(sum + product?))
    }
}

/// About the bits that the terms of a polynomial take in a series.
fn size_bits(polynomial: &MPoly) -> f64 {
    polynomial.term_count() as f64 * (polynomial.height_bits() + 256 * polynomial.variables() as u64) as f64
}

impl Multivariate {
    /// Whether the series is long, with rational coefficients and modest exponents that are not negative.
    pub(super) fn suits_slices(&self) -> bool {
        let is_modest = |power: &Exponent| {
            (0..=MOST_EXPONENT).contains(&power.numerator()) && power.denominator() <= MOST_DENOMINATOR
        };
        self.terms.len() >= cutoffs::SLICED_TERMS
            && self.terms().all(|term| term.1.as_rational().is_some() && term.0.iter().all(is_modest))
    }

    /// As `times_by_terms`, but some terms past the orders may be given too.
    pub(super) fn times_by_slices(&self, other: &Self, orders: &[Option<Exponent>]) -> Result<Terms> {
        let (units, row) = (Units::of(&[self, other]), orders.iter().position(Option::is_some).unwrap_or(0));
        let (ours, theirs) =
            (units.slices(self, |degrees| degrees[row])?, units.slices(other, |degrees| degrees[row])?);
        let (mut pairs, mut omitted) = (BTreeMap::<_, Vec<_>>::new(), self.grading.unbounded());
        for ((i, left), (j, right)) in itertools::iproduct!(&ours, &theirs) {
            budget::poll()?;
            if orders[row].is_none_or(|order| *i + *j < order) {
                pairs.entry(*i + *j).or_default().push((&left.polynomial, &right.polynomial));
            } else {
                omitted = least(&omitted, &plus(&left.lowest, &right.lowest));
            }
        }
        let sums =
            parallel::map(pairs.values(), |pairs| units.sum(pairs.iter().map(|pair| pair.0.checked_mul(pair.1))))?;
        budget::require_list_bits(sums.iter().map(size_bits).sum())?;
        Ok(Terms { known: sums.iter().flat_map(|sum| units.terms(sum)).collect(), omitted })
    }

    /// As `recurrence_by_terms`, for rational weights.
    pub(super) fn recurrence_by_slices(&self, weight: impl Fn(Exponent, Exponent) -> Rational) -> Result<Terms> {
        let (units, by_height) = (Units::of(&[self]), |degrees: &[Exponent]| self.height(degrees));
        let (steps, one) = (units.slices(self, by_height)?, Self::constant(&self.grading, 1.into()));
        let end = self.orders.iter().flatten().fold(Exponent::ZERO, |sum, order| sum + *order);
        let (mut slices, mut pending) = (units.slices(&one, by_height)?, BTreeSet::from_iter(steps.keys().copied()));
        let (mut found, mut bits) = (Terms { known: one.terms, omitted: self.grading.unbounded() }, 0.0);
        while let Some(height) = pending.pop_first() {
            let (scale, mut pairs) = (Rational::from(height).inverse()?, Vec::new());
            for (rise, step) in &steps {
                let Some(earlier) = slices.get(&(height - *rise)) else { continue };
                if height < end {
                    pairs.push((step.polynomial.scale(&(weight(*rise, height - *rise) * &scale)), &earlier.polynomial));
                } else {
                    found.omitted = least(&found.omitted, &plus(&step.lowest, &earlier.lowest));
                }
            }
            let sum = units.sum(pairs.iter().map(|pair| pair.0.checked_mul(pair.1)))?;
            bits += size_bits(&sum);
            budget::require_list_bits(bits)?;
            let mut kept = Self::polynomial(&self.grading, []);
            for (powers, number) in units.terms(&sum) {
                let degrees = self.grading.degrees(&powers)?;
                if is_below(degrees.iter().copied(), &self.orders) {
                    kept.terms.insert(powers, number);
                } else {
                    found.omitted = least(&found.omitted, &finite(&degrees));
                }
            }
            pending.extend(steps.keys().filter(|_| !kept.terms.is_empty()).map(|rise| height + *rise));
            slices.extend(units.slices(&kept, by_height)?);
            found.known.extend(kept.terms);
            budget::require_at_least(Limit::Order, found.known.len() as f64)?;
        }
        Ok(found)
    }
}
