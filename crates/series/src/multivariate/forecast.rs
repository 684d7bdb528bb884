//! Refusing a series that would pass the limits, before the work is done.
//!
//! To order n, a series in k variables has up to n^k/k! terms, so the limits would be met only after minutes. How many
//! it has depends on what cancels, so the order alone does not tell.

use branchwise_kernel::Result;
use branchwise_kernel::budget::{self, Limit};
use branchwise_scalar::{Exponent, Scalar};
use foldhash::HashSet;

use super::{Bounds, Multivariate, Powers, is_below};

/// The first trial reaches this multiple of the least height, and the last at most this fraction of the order.
const TRIAL_RATIO: i64 = 8;
/// A trial with fewer terms does not show how their number grows.
const TELLING_TERMS: usize = 1000;
/// Unless their coefficients already take this many bits.
const TELLING_BITS: f64 = 1e6;
/// The share of an estimate that is held against a limit, so that what would just fit is tried.
const CAUTION: f64 = 0.8;

/// A number for each monomial, which is additive as the exponents are. Unequal numbers show unequal monomials.
fn fingerprint(powers: &[Exponent], units: &[Exponent]) -> u64 {
    const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
    let steps = powers.iter().zip(units).map(|(power, unit)| power.over(*unit).numerator() as u64);
    steps.fold(0, |sum: u64, steps| sum.wrapping_add(steps).wrapping_mul(ODD))
}

impl Multivariate {
    /// The number of known terms, and the bits of their coefficients.
    fn sizes(&self) -> [f64; 2] {
        [self.terms.len() as f64, self.terms.values().map(|value| value.size_bits() as f64).sum()]
    }

    /// A function of this series, which vanishes at the point, unless a forecast shows that it is past the limits.
    pub(super) fn if_it_fits(&self, mut function: impl FnMut(&Self) -> Result<Self>) -> Result<Self> {
        self.forecast(&mut function)?;
        function(self)
    }

    /// Fails if [`Self::compose`] would be past the limits. It asks for the first coefficients only.
    pub fn forecast_composition(&self, mut coefficient: impl FnMut(u64) -> Result<Scalar>) -> Result<()> {
        self.forecast(|series| series.sum_of_powers(&mut coefficient))
    }

    /// Tries a function at low orders, which double: the size of the result grows as a power of the order, and two trials
    /// give that power.
    fn forecast(&self, mut function: impl FnMut(&Self) -> Result<Self>) -> Result<()> {
        let (Some(least), Some(&greatest)) = (self.least_height()?, self.orders.iter().flatten().max()) else {
            return Ok(());
        };
        let (mut reach, mut earlier) = (least * TRIAL_RATIO, None::<[f64; 2]>);
        // One trial alone tells nothing.
        while reach * (TRIAL_RATIO * if earlier.is_some() { 1 } else { 2 }) <= greatest {
            let orders: Bounds = self.orders.iter().map(|order| order.map(|_| reach)).collect();
            let sizes = function(&self.clone().truncated(&orders)?)?.sizes();
            if let Some(earlier) = earlier.filter(|_| sizes[0] >= TELLING_TERMS as f64 || sizes[1] >= TELLING_BITS) {
                // The growth slows at each order that is reached.
                let end = self.orders.iter().flatten().filter(|order| **order > reach).fold(greatest, |a, b| a.min(*b));
                let doublings = (end.to_f64() / reach.to_f64()).log2();
                // The terms grow at most as n^k, and each coefficient is counted as growing at most as n.
                let [terms, bits] = [0, 1].map(|which| {
                    let most = ((self.grading.variables + which) as f64).exp2();
                    CAUTION * sizes[which] * (sizes[which] / earlier[which]).min(most).powf(doublings)
                });
                budget::require_at_least(Limit::Order, terms)?;
                budget::require_bits(bits)?;
            }
            (reach, earlier) = (reach * 2, Some(sizes));
        }
        Ok(())
    }

    /// Fails if the product has too many monomials below the orders. Counting them costs little beside finding them.
    pub(super) fn require_room_for_product(&self, other: &Self, orders: &[Option<Exponent>]) -> Result<()> {
        const FEW_PAIRS: f64 = 1e5;
        if self.terms.len() as f64 * other.terms.len() as f64 <= FEW_PAIRS {
            return Ok(());
        }
        let all = || self.terms.keys().chain(other.terms.keys());
        let unit = |variable: usize| all().fold(Exponent::ONE, |unit, powers| unit.gcd(powers[variable]));
        let units: Powers = (0..self.grading.variables).map(unit).collect();
        let outline = |(degrees, powers, value): (Powers, &Powers, &Scalar)| {
            (degrees, fingerprint(powers, &units), value.size_bits() as f64)
        };
        let right: Vec<_> = other.graded_terms()?.into_iter().map(outline).collect();
        let (mut seen, mut bits) = (HashSet::default(), 0.0);
        for (degrees, key, size) in self.graded_terms()?.into_iter().map(outline) {
            budget::poll()?;
            let room: Bounds = orders.iter().zip(degrees).map(|(order, degree)| Some((*order)? - degree)).collect();
            // The terms rise by their first degree.
            let reached = right.partition_point(|term| room[0].is_none_or(|room| term.0[0] < room));
            for (degrees, other_key, other_size) in &right[..reached] {
                if is_below(degrees[1..].iter().copied(), &room[1..]) && seen.insert(key.wrapping_add(*other_key)) {
                    bits += size.max(*other_size);
                }
            }
            budget::require_at_least(Limit::Order, seen.len() as f64)?;
            budget::require_bits(bits)?;
        }
        Ok(())
    }
}
