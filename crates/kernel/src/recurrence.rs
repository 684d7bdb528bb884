//! Sequences that obey a linear recurrence with polynomial coefficients.

mod splitting;

use std::collections::VecDeque;

use flint3_sys::*;

use crate::reducer::Reducer;
use crate::{Error, Integer, Poly, Rational, Result, budget, parallel};

/// The terms are reduced, and their common denominator is found afresh, after this many.
const BATCH: usize = 512;

/// The relation p_0(k) c_k + p_1(k) c_(k-1) + ... + p_r(k) c_(k-r) = 0.
pub struct Recurrence {
    /// The coefficients of each p_j, cleared of denominators.
    polynomials: Vec<Vec<Integer>>,
}

impl Recurrence {
    pub fn new(polynomials: &[Poly]) -> Self {
        let common = Rational::from(polynomials.iter().fold(Integer::from(1), |lcm, p| lcm.lcm(p.denominator())));
        Self { polynomials: polynomials.iter().map(|p| p.scale(&common).numerators().to_vec()).collect() }
    }

    /// The first `length` terms of the solution that starts with `terms`, of which there are at least r.
    pub fn extend(&self, mut terms: Vec<Rational>, length: usize) -> Result<Vec<Rational>> {
        if !(1..=terms.len() + 1).contains(&self.polynomials.len()) {
            return Err(Error::invalid("a recurrence needs a first term for each of its steps"));
        }
        let mut bits = 0.0;
        while terms.len() < length {
            let batch = self.batch(&terms, length, &mut bits)?;
            terms.extend(batch);
        }
        Ok(terms)
    }

    /// Some further terms. `bits` counts the size of all that have been made.
    fn batch(&self, terms: &[Rational], length: usize, bits: &mut f64) -> Result<Vec<Rational>> {
        let span = self.polynomials.len() - 1;
        let last = Poly::from_coefficients(&terms[terms.len() - span..]);
        let mut denominator = last.denominator().clone();
        // The numerators of the latest terms over `denominator`, the newest first.
        let mut window: VecDeque<_> =
            (0..span).rev().map(|index| last.numerators().get(index).cloned().unwrap_or_default()).collect();
        let (mut fractions, mut pending_bits) = (Vec::new(), 0.0);
        for k in (terms.len()..length).take(BATCH) {
            let mut values = self.polynomials.iter().map(|p| evaluate(p, k));
            let leading = values.next().filter(|value| !value.is_zero()).ok_or_else(Error::division_by_zero)?;
            let mut sum = Integer::default();
            for (value, earlier) in values.zip(&window) {
                // SAFETY: initialised integers; FLINT allows the sum to be both read and written.
                unsafe { fmpz_submul(&mut sum.0, &value.0, &earlier.0) };
            }
            let common = if leading.sign().is_lt() { -sum.gcd(&leading) } else { sum.gcd(&leading) };
            let (numerator, step) = (sum.over_divisor(&common), leading.over_divisor(&common));
            window.pop_back();
            if !step.is_one() {
                window.iter_mut().chain([&mut denominator]).for_each(|number| *number = &*number * &step);
            }
            pending_bits += (numerator.bits() + denominator.bits()) as f64;
            budget::poll()?;
            budget::require_list_bits(*bits + pending_bits)?;
            window.push_front(numerator.clone());
            fractions.push((numerator, denominator.clone()));
        }
        let reducer = Reducer::new(&denominator);
        let batch = parallel::map(fractions, |(numerator, denominator)| Ok(reducer.fraction(numerator, denominator)))?;
        let size: f64 = batch.iter().map(|term| (term.numerator().bits() + term.denominator().bits()) as f64).sum();
        // Later terms are no shorter than these, so a result that cannot fit is refused early.
        budget::require_list_bits(*bits + size * (length - terms.len()) as f64 / batch.len() as f64)?;
        *bits += size;
        Ok(batch)
    }
}

fn evaluate(coefficients: &[Integer], point: usize) -> Integer {
    let point = Integer::from(point as i64);
    coefficients.iter().rev().fold(Integer::default(), |sum, coefficient| sum * &point + coefficient)
}
