//! Truncated Laurent-Puiseux series in several variables.

mod forecast;
mod functions;
mod slices;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::sync::Arc;

use branchwise_kernel::budget::{self, Limit};
use branchwise_kernel::{Rational, Result};
use branchwise_scalar::{Exponent, Scalar};

use crate::least_order;

/// The exponent of each variable.
pub type Powers = Vec<Exponent>;

/// A bound on each degree of a [`Grading`], where `None` is infinity.
pub type Bounds = Vec<Option<Exponent>>;

/// The degrees by which series are truncated. Each is a weighted sum of exponents.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Grading {
    variables: usize,
    weights: Arc<[Powers]>,
}

impl Grading {
    /// A degree for each row of weights. There is at least one row.
    pub fn new(weights: Vec<Powers>) -> Self {
        Self { variables: weights[0].len(), weights: weights.into() }
    }

    /// One degree: the total, with these weights.
    pub fn weighted(weights: Powers) -> Self {
        Self::new(vec![weights])
    }

    pub fn variables(&self) -> usize {
        self.variables
    }

    /// Each degree of a monomial.
    pub fn degrees(&self, powers: &[Exponent]) -> Result<Powers> {
        let term = |(weight, power): (&Exponent, &Exponent)| match weight.to_integer() {
            Some(small @ (0 | 1)) => Ok(*power * small),
            _ => weight.times(*power),
        };
        self.weights
            .iter()
            .map(|row| row.iter().zip(powers).map(term).try_fold(Exponent::ZERO, |sum, term| Ok(sum + term?)))
            .collect()
    }

    fn unbounded(&self) -> Bounds {
        vec![None; self.weights.len()]
    }
}

/// A series with rational exponents of either sign. A term is known if each degree is below its order.
///
/// The operands of an operation must have one grading.
#[derive(Clone, Debug, PartialEq)]
pub struct Multivariate {
    grading: Grading,
    terms: BTreeMap<Powers, Scalar>,
    orders: Bounds,
    /// Lower bounds on the degrees of the unknown terms. A term that is past the order in x may be of
    /// any degree in y, and a product with it would spoil the known terms without these.
    tail: Bounds,
}

/// The terms that an operation has worked out, and lower bounds on the degrees of those that it left out.
struct Terms {
    known: BTreeMap<Powers, Scalar>,
    omitted: Bounds,
}

fn least(left: &[Option<Exponent>], right: &[Option<Exponent>]) -> Bounds {
    left.iter().zip(right).map(|(left, right)| least_order(*left, *right)).collect()
}

fn plus(left: &[Option<Exponent>], right: &[Option<Exponent>]) -> Bounds {
    left.iter().zip(right).map(|(left, right)| Some((*left)? + (*right)?)).collect()
}

fn finite(degrees: &[Exponent]) -> Bounds {
    degrees.iter().copied().map(Some).collect()
}

fn added(left: &[Exponent], right: &[Exponent]) -> Powers {
    left.iter().zip(right).map(|(left, right)| *left + *right).collect()
}

fn is_below(degrees: impl IntoIterator<Item = Exponent>, orders: &[Option<Exponent>]) -> bool {
    degrees.into_iter().zip(orders).all(|(degree, order)| order.is_none_or(|order| degree < order))
}

/// Fails unless the exponents of each variable have a modest common denominator, so that their sums fit.
fn require_ramification(factors: &[&Multivariate]) -> Result<()> {
    for variable in 0..factors[0].grading.variables {
        let mut step = Exponent::ONE;
        for powers in factors.iter().flat_map(|factor| factor.terms.keys()) {
            if step.denominator() % powers[variable].denominator() != 0 {
                step = Exponent::from_rational(&Rational::from(step).gcd(&powers[variable].into()))?;
            }
        }
    }
    Ok(())
}

/// The bits that the coefficients of one series take so far.
#[derive(Default)]
struct Size(f64);

impl Size {
    fn admit(&mut self, coefficient: Scalar) -> Result<Scalar> {
        self.0 += coefficient.size_bits() as f64;
        budget::poll()?;
        budget::require_bits(self.0).map(|()| coefficient)
    }
}

impl Multivariate {
    /// The exact sum of these terms, each with an exponent for every variable.
    pub fn polynomial(grading: &Grading, terms: impl IntoIterator<Item = (Powers, Scalar)>) -> Self {
        let mut sums = BTreeMap::<Powers, Scalar>::new();
        for (powers, coefficient) in terms {
            assert_eq!(powers.len(), grading.variables);
            sums.entry(powers).and_modify(|sum| *sum = &*sum + &coefficient).or_insert(coefficient);
        }
        sums.retain(|_, coefficient| !coefficient.is_plainly_zero());
        Self { grading: grading.clone(), terms: sums, orders: grading.unbounded(), tail: grading.unbounded() }
    }

    pub fn constant(grading: &Grading, value: Scalar) -> Self {
        Self::polynomial(grading, [(vec![Exponent::ZERO; grading.variables], value)])
    }

    /// Unknown terms, whose degrees are at least `tail`. One of those bounds is the order.
    pub fn unknown(grading: &Grading, bounded: usize, tail: Bounds) -> Self {
        let orders = tail.iter().enumerate().map(|(row, bound)| bound.filter(|_| row == bounded)).collect();
        Self { grading: grading.clone(), terms: BTreeMap::new(), orders, tail }
    }

    /// Lower bounds on the degrees of the unknown terms. There are none if the sum is exact.
    pub fn tail(&self) -> &[Option<Exponent>] {
        &self.tail
    }

    /// The series with each of those bounds replaced, by what the caller knows of that degree.
    pub fn with_tail(mut self, bound: impl Fn(usize, Exponent) -> Exponent) -> Self {
        self.tail.iter_mut().enumerate().for_each(|(row, old)| *old = old.map(|old| bound(row, old)));
        self
    }

    pub fn grading(&self) -> &Grading {
        &self.grading
    }

    pub fn orders(&self) -> &[Option<Exponent>] {
        &self.orders
    }

    /// The known terms, in lexicographic order. A coefficient may be a hidden zero.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = (&Powers, &Scalar)> {
        self.terms.iter()
    }

    /// One coefficient, if it is known.
    pub fn coefficient(&self, powers: &[Exponent]) -> Result<Option<Scalar>> {
        let is_known = is_below(self.grading.degrees(powers)?, &self.orders);
        Ok(is_known.then(|| self.terms.get(powers).cloned().unwrap_or_default()))
    }

    /// A lower bound on each degree, over the known terms and the unknown.
    pub fn valuations(&self) -> Result<Bounds> {
        let lower = |bounds: Bounds, powers: &Powers| Ok(least(&bounds, &finite(&self.grading.degrees(powers)?)));
        self.terms.keys().try_fold(self.tail.clone(), lower)
    }

    /// The series to these orders at most: one for each degree of the grading.
    pub fn truncated(mut self, orders: &[Option<Exponent>]) -> Result<Self> {
        assert_eq!(orders.len(), self.orders.len());
        self.orders = least(&self.orders, orders);
        for (powers, coefficient) in std::mem::take(&mut self.terms) {
            let degrees = self.grading.degrees(&powers)?;
            if !is_below(degrees.iter().copied(), &self.orders) {
                self.tail = least(&self.tail, &finite(&degrees));
            } else if !coefficient.is_plainly_zero() {
                self.terms.insert(powers, coefficient);
            }
        }
        budget::require_at_least(Limit::Order, self.terms.len() as f64)?;
        // If just one degree is bounded, every unknown term is past that bound.
        if let [only] = (0..orders.len()).filter(|&index| self.orders[index].is_some()).collect::<Vec<_>>()[..] {
            self.tail[only] = self.tail[only].and_then(|tail| Some(tail.max(self.orders[only]?)));
        }
        Ok(self)
    }

    /// The series with each known coefficient replaced.
    pub fn map(&self, mut change: impl FnMut(&Powers, &Scalar) -> Result<Scalar>) -> Result<Self> {
        let (mut terms, mut size) = (BTreeMap::new(), Size::default());
        for (powers, coefficient) in &self.terms {
            terms.extend(
                Some(size.admit(change(powers, coefficient)?)?)
                    .filter(|new| !new.is_plainly_zero())
                    .map(|new| (powers.clone(), new)),
            );
        }
        Ok(Self { grading: self.grading.clone(), terms, orders: self.orders.clone(), tail: self.tail.clone() })
    }

    pub fn scale(&self, factor: &Scalar) -> Result<Self> {
        self.map(|_, coefficient| Ok(coefficient * factor))
    }

    pub fn negated(&self) -> Result<Self> {
        self.scale(&(-1).into())
    }

    pub fn plus(&self, other: &Self) -> Result<Self> {
        assert_eq!(self.grading, other.grading);
        let terms =
            self.terms().chain(other.terms()).map(|(powers, coefficient)| (powers.clone(), coefficient.clone()));
        let sum = Self { tail: least(&self.tail, &other.tail), ..Self::polynomial(&self.grading, terms) };
        sum.truncated(&least(&self.orders, &other.orders))
    }

    pub fn minus(&self, other: &Self) -> Result<Self> {
        self.plus(&other.negated()?)
    }

    pub fn times(&self, other: &Self) -> Result<Self> {
        self.times_below(other, &self.grading.unbounded())
    }

    /// The product, to these orders at most.
    pub fn times_below(&self, other: &Self, most: &[Option<Exponent>]) -> Result<Self> {
        assert_eq!(self.grading, other.grading);
        require_ramification(&[self, other])?;
        let (ours, theirs) = (self.valuations()?, other.valuations()?);
        let orders = least(most, &least(&plus(&self.orders, &theirs), &plus(&other.orders, &ours)));
        let tail = least(&plus(&self.tail, &theirs), &plus(&other.tail, &ours));
        let Terms { known, omitted } = match self.suits_slices() && other.suits_slices() {
            true => self.times_by_slices(other, &orders)?,
            false => self.times_by_terms(other, &orders)?,
        };
        Self { grading: self.grading.clone(), terms: known, orders: orders.clone(), tail: least(&tail, &omitted) }
            .truncated(&orders)
    }

    /// The product of the known terms, below the orders.
    fn times_by_terms(&self, other: &Self, orders: &[Option<Exponent>]) -> Result<Terms> {
        let mut omitted = self.grading.unbounded();
        self.require_room_for_product(other, orders)?;
        let (right, mut products) = (other.graded_terms()?, BTreeMap::<Powers, Vec<_>>::new());
        let mut pairs = 0.0;
        for (degrees, powers, coefficient) in self.graded_terms()? {
            budget::poll()?;
            for (other_degrees, other_powers, other_coefficient) in &right {
                let sums = || degrees.iter().zip(other_degrees).map(|(left, right)| *left + *right);
                if is_below(sums(), orders) {
                    products.entry(added(powers, other_powers)).or_default().push((coefficient, *other_coefficient));
                    pairs += 1.0;
                    continue;
                }
                omitted
                    .iter_mut()
                    .zip(sums())
                    .for_each(|(bound, sum)| *bound = Some(bound.map_or(sum, |bound| bound.min(sum))));
                if orders.len() == 1 {
                    break;
                }
            }
            budget::require_at_least(Limit::Order, products.len() as f64)?;
            budget::require_bits(128.0 * pairs)?;
        }
        let mut size = Size::default();
        let sum = |(powers, pairs)| Ok((powers, size.admit(Scalar::dot(pairs))?));
        Ok(Terms { known: products.into_iter().map(sum).collect::<Result<_>>()?, omitted })
    }

    /// (degrees, powers, coefficient), by rising degree.
    fn graded_terms(&self) -> Result<Vec<(Powers, &Powers, &Scalar)>> {
        let graded = self.terms().map(|(powers, coefficient)| Ok((self.grading.degrees(powers)?, powers, coefficient)));
        let mut terms = graded.collect::<Result<Vec<_>>>()?;
        terms.sort_by(|left, right| left.0.cmp(&right.0).then_with(|| right.1.cmp(left.1)));
        Ok(terms)
    }
}
