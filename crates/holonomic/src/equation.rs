//! A linear differential equation with polynomial coefficients, as a recurrence for the terms of its solutions.

use std::collections::BTreeMap;

use branchwise_kernel::budget::{self, Limit};
use branchwise_kernel::{Poly, Rational, RationalFunction, Recurrence, Result, cutoffs, parallel};
use branchwise_scalar::{Exponent, Scalar};
use branchwise_series::{Grid, Series, combinations};

use crate::annihilator::{Annihilator, Element};

/// The recurrence must reproduce this many orders of the general method.
const OVERLAP: i64 = 6;

/// The relation: the sum over j of q_j(e - j*stride) c(e - j*stride) is 0, where c(e) is the coefficient of t^e.
pub struct Equation {
    polynomials: Vec<Poly>,
    stride: i64,
}

impl Equation {
    /// The equation: the sum of p_i(t) times the i-th derivative is 0. There is none if its solutions are
    /// finite sums.
    pub fn new(coefficients: &[Poly]) -> Option<Self> {
        // t^d times the i-th derivative takes t^e to e(e - 1)...(e - i + 1) t^(e + d - i).
        let (mut by_shift, mut falling) = (BTreeMap::<i64, Poly>::new(), Poly::constant(1.into()));
        for (i, polynomial) in (0..).zip(coefficients) {
            for (d, number) in (0..).zip(polynomial.coefficients()).filter(|term| !term.1.is_zero()) {
                let sum = by_shift.entry(d - i).or_default();
                *sum = &*sum + falling.scale(&number);
            }
            falling = falling * Poly::from_coefficients(&[(-i).into(), 1.into()]);
        }
        let (first, last) = (*by_shift.keys().next()?, *by_shift.keys().next_back()?);
        let stride = by_shift.keys().fold(Exponent::ZERO, |gcd, shift| gcd.gcd((shift - first).into())).numerator();
        let shifts = (stride > 0).then(|| (first..=last).step_by(stride as usize))?;
        Some(Self { polynomials: shifts.map(|shift| by_shift.remove(&shift).unwrap_or_default()).collect(), stride })
    }

    /// Whether an equation is worth seeking for a series of this order.
    pub fn pays_at(order: Exponent) -> bool {
        order >= cutoffs::RECURRENCE_ORDER.into()
    }

    /// The equation of the roots of a square-free polynomial over Q[t], if it is found soon enough for this order.
    pub fn of_root(coefficients: &[Poly], order: Exponent) -> Option<Self> {
        let mut annihilator = Annihilator::for_order(order);
        let coefficients = Vec::from_iter(coefficients.iter().map(|it| Element::of(RationalFunction::from(it))));
        let root = annihilator.adjoin_root(&coefficients).filter(|root| !root.is_polynomial(&annihilator))?;
        Self::new(&annihilator.equation(root)?)
    }

    /// The order of the first terms that [`Self::continued`] needs, if the recurrence is the quicker way to `order`.
    pub fn starting_order(&self, order: Exponent) -> Option<Exponent> {
        let needed =
            (self.cost() <= cutoffs::RECURRENCE_MOST_COST).then(|| self.determining_order())?? + OVERLAP.into();
        (needed * 2 <= order).then_some(needed)
    }

    /// The solution below `order` with these first terms, unless the recurrence fails to give the last of them.
    pub fn continued(&self, start: &Series, order: Exponent) -> Result<Option<Series>> {
        let Some(checked) = start.order() else { return Ok(None) };
        let agrees = self.extend(&start.cut(checked - OVERLAP.into()), checked)? == *start;
        agrees.then(|| self.extend(start, order)).transpose()
    }

    /// An order such that the terms below it determine the rest, if every solution has rational exponents.
    /// A term is free, or may bring in a logarithm, only at a root of q_0.
    pub(crate) fn determining_order(&self) -> Option<Exponent> {
        let mut last_free = Exponent::ZERO;
        for (factor, _) in self.polynomials[0].factors() {
            let root = (factor.length() == 2).then(|| (-factor.coefficient(0)).div(&factor.coefficient(1)))?.ok()?;
            last_free = last_free.max(Exponent::from_rational(&root).ok()?);
        }
        Some((last_free.floor() + 1).into())
    }

    /// How far back the recurrence looks. A solution with a longer gap has no more terms.
    pub fn reach(&self) -> Exponent {
        Exponent::whole(self.stride) * (self.polynomials.len() as i64 - 1)
    }

    /// About how many passes over a long number each term takes.
    fn cost(&self) -> u64 {
        let words = |q: &Poly| if q.is_zero() { 0 } else { 1 + (q.height_bits() + 12 * q.length() as u64) / 64 };
        self.polynomials.iter().map(|q| words(q) + words(&self.polynomials[0])).sum()
    }

    /// The solution below `order` that starts with these terms, which are known to at least the determining
    /// order. Their coefficients are true constants.
    pub(crate) fn extend(&self, start: &Series, order: Exponent) -> Result<Series> {
        let Some(known) = start.order().filter(|known| *known < order) else { return Ok(start.truncated(order)) };
        debug_assert!(self.determining_order().is_some_and(|needed| needed <= known));
        Series::require_room([start], Some(order))?;
        let (step, span) = (Exponent::whole(self.stride), self.polynomials.len() - 1);
        let window = known - step * span as i64;
        // Exponents that differ by no multiple of the stride do not interact, and nor do the parts of a coefficient.
        let mut classes: BTreeMap<Exponent, BTreeMap<Scalar, Vec<Rational>>> = BTreeMap::new();
        for (exponent, coefficient) in start.terms().iter().filter(|term| term.0 >= window) {
            let index = (*exponent - window).over(step).floor();
            for (number, key) in coefficient.terms() {
                let class = classes.entry(*exponent - step * index).or_default();
                class.entry(key).or_insert_with(|| vec![Rational::default(); span])[index as usize] = number;
            }
        }
        let mut terms = start.terms().to_vec();
        for (start, parts) in classes {
            let grid = Grid { start, step };
            budget::require(Limit::Order, (terms.len() + grid.length(order)) as f64 - span as f64)?;
            let in_index =
                |(j, q): (i64, &Poly)| q.compose(&Poly::from_coefficients(&[(start - step * j).into(), step.into()]));
            let recurrence = Recurrence::new(&(0..).zip(&self.polynomials).map(in_index).collect::<Vec<_>>());
            let (keys, firsts): (Vec<_>, Vec<_>) = parts.into_iter().unzip();
            let lists = parallel::map(firsts, |first| recurrence.extend(first, grid.length(order)))?;
            terms.extend(grid.terms(combinations(keys.iter().zip(lists))).skip(span));
        }
        terms.sort_by_key(|term| term.0);
        Ok(Series::from_sorted(terms, Some(order)))
    }
}
