//! A multiple of the denominator of each coefficient of f(h), or of a product.
//!
//! Let b occur E(j) times in the denominators of h_1, ..., h_j. Then in a product of coefficients whose indices
//! add up to k, it occurs at most k times the greatest E(j)/j. If f has m! below its m-th coefficient,
//! then f(h) is a sum of products of (h_j x^j)^m/m!, and a prime p occurs fewer than m/(p - 1) times in m!. So
//! its slope is the greatest (E(j) + 1/(p - 1))/j. A binomial coefficient of a/q has below it only q^m
//! and the part of m! that is made of the primes of q.

use std::collections::BTreeMap;

use flint3_sys::*;

use super::{Function, Row};
use crate::{Integer, Rational, Result, budget};

/// The coordinates of a series. The denominator of the j-th coefficient is the product of the steps up to the j-th.
pub(super) struct Ladder {
    pub numerators: Vec<Integer>,
    /// For each numerator, the index of its coefficient and its place there.
    pub places: Vec<(usize, usize)>,
    pub steps: Vec<Integer>,
    /// The product of all the steps.
    pub denominator: Integer,
    /// The first coefficient that is not zero.
    valuation: usize,
}

impl Ladder {
    pub fn of(rows: Vec<Row>) -> Result<Self> {
        let valuation = rows.iter().take_while(|row| row.is_empty()).count();
        let (mut numerators, mut places, mut steps, mut denominator) =
            (Vec::new(), Vec::new(), Vec::new(), Integer::from(1));
        for (index, row) in rows.into_iter().enumerate() {
            budget::poll()?;
            let mut step = Integer::from(1);
            for (_, number) in row.iter().filter(|term| !term.1.is_integer()) {
                let lacking = number.denominator().over_divisor(&denominator.gcd(number.denominator()));
                if !lacking.is_one() {
                    (denominator, step) = (denominator * &lacking, step * &lacking);
                }
            }
            for (place, number) in row {
                numerators.push(number.numerator() * denominator.over_divisor(number.denominator()));
                places.push((index, place));
            }
            steps.push(step);
        }
        Ok(Self { numerators, places, steps, denominator, valuation })
    }

    /// Steps whose products are denominators for the product of two series. A base occurs at most
    /// E(i) + E'(j) times, where i + j is the index.
    pub fn steps_of_product(&self, other: &Self, length: usize) -> Result<Vec<Integer>> {
        let primes = primes_below(2 * length as u64 + 64);
        let mut bases = Bases { primes: &primes, counts: BTreeMap::new() };
        // The indices of the second series follow those of the first.
        for (index, step) in self.steps.iter().enumerate().chain((length..).zip(&other.steps)) {
            budget::poll()?;
            bases.count(step, index);
        }
        let (mut steps, mut most) = (vec![Integer::from(1); length], vec![0; length]);
        for (base, counts) in &bases.counts {
            let [ours, theirs] = [0, length].map(|start| {
                let totals = counts.range(start..start + length).scan(0, |total, (index, count)| {
                    *total += count;
                    Some((index - start, *total))
                });
                [(0, 0)].into_iter().chain(totals).collect::<Vec<_>>()
            });
            for (i, first) in ours {
                budget::poll()?;
                for (j, second) in theirs.iter().take_while(|total| i + total.0 < length) {
                    most[i + j] = most[i + j].max(first + second);
                }
            }
            let mut reached = 0;
            for (step, total) in steps.iter_mut().zip(most.iter_mut().map(std::mem::take)) {
                if total > reached {
                    (*step, reached) = (&*step * base.pow((total - reached) as u64)?, total);
                }
            }
        }
        Ok(steps)
    }

    /// Steps whose products are denominators for the function of this series.
    pub fn steps_after(&self, function: &Function, length: usize) -> Result<Vec<Integer>> {
        let primes = primes_below(2 * length as u64 + 64);
        let mut bases = Bases { primes: &primes, counts: BTreeMap::new() };
        let root = match function {
            Function::Power(ratio) | Function::Revert(ratio) => Some(ratio.denominator().clone()),
            Function::Log | Function::Polynomial(_) => Some(1.into()),
            _ => None,
        };
        for (index, step) in self.steps.iter().enumerate().skip(self.valuation) {
            budget::poll()?;
            bases.count(step, index);
        }
        if let Some(root) = &root {
            bases.count(root, self.valuation);
        }
        let mut factorial_slopes = BTreeMap::new();
        for prime in primes.iter().map(|prime| *prime as i64).filter(|prime| *prime < length as i64) {
            if root.as_ref().is_none_or(|root| root.gcd(&prime.into()) == prime.into()) {
                bases.counts.entry(prime.into()).or_default();
                factorial_slopes.insert(Integer::from(prime), Rational::ratio(1, prime - 1));
            }
        }
        let (mut steps, mut bits) = (vec![Integer::from(1); length], 0.0);
        for (base, counts) in &bases.counts {
            let (mut total, mut slope) = (factorial_slopes.remove(base).unwrap_or_default(), Rational::default());
            for (index, count) in [(&self.valuation, &0)].into_iter().chain(counts) {
                total = total + Rational::from(*count);
                slope = slope.max(&total * Rational::ratio(1, *index as i64));
            }
            bits += slope.to_f64() * base.log2() * length as f64;
            budget::poll()?;
            budget::require_list_bits(bits * length as f64 / 2.0)?;
            climb(&mut steps, base, &slope)?;
        }
        if let Function::Polynomial(outer) = function {
            // The m-th coefficient of the polynomial plays no part below m times the valuation.
            let outer = Self::of(outer.iter().map(|number| vec![(0, number.clone())]).collect())?;
            for (step, more) in steps.iter_mut().step_by(self.valuation).zip(&outer.steps) {
                *step = &*step * more;
            }
        }
        if matches!(function, Function::Log) {
            // The derivative h'/(1 + h) has whole coefficients in h, and the integral divides by k.
            for prime in primes.iter().map(|prime| *prime as usize) {
                for power in std::iter::successors(Some(prime), |power| Some(power * prime)).take_while(|k| *k < length)
                {
                    steps[power] = &steps[power] * Integer::from(prime as i64);
                }
            }
        }
        Ok(steps)
    }
}

/// Multiplies the steps so that `base` enters their k-th product floor(k*slope) more times.
fn climb(steps: &mut [Integer], base: &Integer, slope: &Rational) -> Result<()> {
    let word = |number: Integer| number.to_i64().unwrap_or(i64::MAX);
    let (run, mut reached) = (slope.inverse()?, 0);
    loop {
        let index = word(-(&run * Rational::from(-reached - 1)).floor());
        let Some(step) = steps.get_mut(index as usize) else { return Ok(()) };
        let exponent = word((slope * Rational::from(index)).floor());
        *step = &*step * base.pow((exponent - reached) as u64)?;
        reached = exponent;
    }
}

/// Factors of the steps. They need be neither prime nor coprime, since the bounds for each one multiply.
struct Bases<'a> {
    primes: &'a [u64],
    /// How often each occurs in the step at each index.
    counts: BTreeMap<Integer, BTreeMap<usize, i64>>,
}

impl Bases<'_> {
    fn count(&mut self, step: &Integer, index: usize) {
        let mut rest = step.clone();
        for prime in self.primes {
            if rest.is_one() {
                return;
            }
            // SAFETY: a prime is not zero.
            if unsafe { fmpz_fdiv_ui(&rest.0, *prime) } == 0 {
                let base = Integer::from(*prime as i64);
                let count = remove(&mut rest, &base);
                *self.counts.entry(base).or_default().entry(index).or_default() += count;
            }
        }
        let largest = Integer::from(self.primes.last().map_or(1, |prime| *prime as i64));
        for (base, counts) in self.counts.range_mut(largest..) {
            match remove(&mut rest, base) {
                0 => {}
                count => *counts.entry(index).or_default() += count,
            }
        }
        if !rest.is_one() {
            *self.counts.entry(rest).or_default().entry(index).or_default() += 1;
        }
    }
}

/// Divides a positive number by a factor greater than 1 as often as it can, and gives the count.
fn remove(number: &mut Integer, factor: &Integer) -> i64 {
    // SAFETY: the factor exceeds 1, and FLINT allows the output to be the input.
    unsafe { fmpz_remove(&raw mut number.0, &raw const number.0, &factor.0) }
}

fn primes_below(bound: u64) -> Vec<u64> {
    // SAFETY: a pure function of a word.
    (2..bound).filter(|number| unsafe { n_is_prime(*number) } != 0).collect()
}
