//! Products and whole powers.

use std::collections::BTreeMap;

use branchwise_kernel::budget::{self, Limit};
use branchwise_kernel::{Result, parallel};
use branchwise_scalar::{Exponent, Scalar};
use itertools::Itertools;

use crate::coefficients::{Arithmetic, Scalars, ring_for};
use crate::dense::{Components, Grid, accumulate};
use crate::{Series, Term, least_order};

/// An exact product of no more pairs of terms than this is kept whole, whatever order is asked for.
const MOST_EXACT_PAIRS: usize = 64;

impl Series {
    /// The product, with at least the terms below `wanted` that the factors determine.
    pub fn times(&self, other: &Self, wanted: Exponent) -> Result<Self> {
        let (Some(ours), Some(theirs)) = (self.valuation_bound(), other.valuation_bound()) else {
            return Ok(Self::default());
        };
        Self::require_room([self, other], Some(wanted))?;
        let known = least_order(self.order().map(|order| order + theirs), other.order().map(|order| order + ours));
        let last = self.last_exponent().zip(other.last_exponent()).map(|(a, b)| a + b);
        let is_whole = last.is_some_and(|last| last < wanted) || self.length() * other.length() <= MOST_EXACT_PAIRS;
        let order = if known.is_none() && is_whole { None } else { least_order(known, Some(wanted)) };
        let (Some(left), Some(right), Some(last)) = (self.grid(), other.grid(), last) else {
            return Ok(Self::from_sorted(Vec::new(), order));
        };
        let grid = Grid { start: left.start + right.start, step: left.step.gcd(right.step) }.checked()?;
        for (single, rest) in [(self, other), (other, self)] {
            if let Some((exponent, coefficient)) = single.first().filter(|_| single.length() == 1) {
                return Ok(order
                    .map_or_else(|| rest.clone(), |order| rest.cut(order - exponent))
                    .scale(&coefficient)
                    .shift(exponent));
            }
        }
        let end = order.map_or(last + grid.step, |order| order.min(last + grid.step));
        let length = grid.length(end);
        let counts = (self.length() * other.length() > MOST_EXACT_PAIRS)
            .then(|| self.component_counts().zip(other.component_counts()))
            .flatten()
            .filter(|(a, b)| a.0 as f64 * b.0 as f64 * (length + 20) as f64 <= 2.0 * a.1 as f64 * b.1 as f64);
        if let Some((a, b)) = counts {
            if self.product_suits_primes(other, length, a.0 * b.0)
                && let Some(product) = self.times_by_primes(other, grid, end, order)?
            {
                return Ok(product);
            }
            let ours = self.components(Grid { start: left.start, ..grid }, end - right.start)?;
            let theirs = other.components(Grid { start: right.start, ..grid }, end - left.start)?;
            let pairs = itertools::iproduct!(&ours, &theirs).map(|(a, b)| (a.0 * b.0, a.1, b.1));
            if pairs.clone().all(|pair| pair.0.is_polynomial()) {
                let mut product = Components::new();
                // A few products are held at a time, which bounds the memory.
                for batch in &pairs.chunks(8) {
                    for (key, part) in parallel::map(batch, |(key, a, b)| Ok((key, a.mul_series(b, length)?)))? {
                        accumulate(&mut product, &key, part);
                    }
                }
                return Ok(Self::from_components(grid, product, order));
            }
        }
        let (ours, theirs) = (self.terms(), other.terms());
        let size = |terms: &[Term]| terms.iter().map(|term| term.1.term_count()).sum::<usize>() as f64;
        // The conversion repays itself when the coefficients are sums, or have sums below them.
        let is_polynomial = self.scalars().chain(other.scalars()).all(Scalar::is_polynomial);
        let plain = if is_polynomial { ours.len() * theirs.len() } else { ours.len() + theirs.len() };
        let surplus = size(ours) * size(theirs) / plain as f64;
        match ring_for(&[ours, theirs], surplus) {
            Some(ring) => times_by_terms(&ring, ours, theirs, end),
            None => times_by_terms(&Scalars, ours, theirs, end),
        }
        .map(|terms| Self::from_sorted(terms, order))
    }

    /// A whole power, by squaring. It needs no division, and so no zero test.
    pub fn powi(&self, exponent: u64, wanted: Exponent) -> Result<Self> {
        let Some(valuation) = self.valuation_bound().filter(|_| exponent > 1) else {
            return Ok(if exponent == 0 { Self::one() } else { self.clone() });
        };
        Self::require_room([self], Some(wanted))?;
        let times = |count: u64| valuation.times(i64::try_from(count).unwrap_or(i64::MAX).into());

        // A factor that was cut below its valuation would lower the order of the product.
        let wanted = wanted.max(times(exponent)?);
        if self.is_exact() && self.length() == 1 && self.terms()[0].1.is_one() {
            return Ok(Self::monomial(1.into(), times(exponent)?));
        }
        let others = |count: u64| times(count).map(|total| wanted - total);
        let half = self.powi(exponent / 2, others(exponent - exponent / 2)?)?;
        let square = half.times(&half, others(exponent % 2)?)?;
        if exponent.is_multiple_of(2) { Ok(square) } else { square.times(self, wanted) }
    }
}

/// The terms of a product below `end`.
pub(crate) fn times_by_terms<A: Arithmetic>(
    arithmetic: &A,
    left: &[Term],
    right: &[Term],
    end: Exponent,
) -> Result<Vec<Term>> {
    let embedded = |terms: &[Term]| terms.iter().map(|term| (term.0, arithmetic.embed(&term.1))).collect_vec();
    let (left, right) = (embedded(left), embedded(right));
    let (mut pairs, mut count): (BTreeMap<Exponent, Vec<_>>, _) = (BTreeMap::new(), 0.0);
    for (exponent, ours) in &left {
        budget::poll()?;
        for (sum, theirs) in right.iter().map(|term| (*exponent + term.0, &term.1)).take_while(|term| term.0 < end) {
            pairs.entry(sum).or_default().push((ours, theirs));
            count += 1.0;
        }
        budget::require_bits(256.0 * count)?;
    }
    let (mut terms, mut room) = (Vec::new(), Room::default());
    for (exponent, pairs) in pairs {
        let sum = arithmetic.dot(pairs)?;
        room.count(A::size_bits(&sum))?;
        terms.push((exponent, arithmetic.scalar(sum)?));
    }
    Ok(terms)
}

/// Holds a growing list of terms to the limits.
#[derive(Default)]
pub struct Room {
    terms: f64,
    bits: f64,
}

impl Room {
    pub fn admit(&mut self, coefficient: Scalar) -> Result<Scalar> {
        self.count(coefficient.size_bits()).map(|()| coefficient)
    }

    /// Counts one more term, of this size.
    pub(crate) fn count(&mut self, bits: u64) -> Result<()> {
        (self.terms, self.bits) = (self.terms + 1.0, self.bits + bits as f64);
        budget::poll()?;
        budget::require(Limit::Order, self.terms)?;
        budget::require_list_bits(self.bits)
    }
}
