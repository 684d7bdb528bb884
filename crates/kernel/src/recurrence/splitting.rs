//! One far term of a recurrence, by binary splitting.
//!
//! Each step multiplies the vector of the latest r terms by a matrix of short integers, and divides it by p_0(k). A
//! balanced tree of products keeps the two factors of each product equally long, which suits fast multiplication.

use std::ops::Range;

use flint3_sys::*;

use super::Recurrence;
use crate::reducer::Reducer;
use crate::{Error, Integer, Poly, Rational, Result, budget, cutoffs, parallel};

/// Rows of integers over one denominator. As a state, the first row belongs to the newest term.
struct Matrix {
    rows: Vec<Vec<Integer>>,
    denominator: Integer,
}

impl Matrix {
    fn times(&self, right: &Self) -> Result<Self> {
        let width = right.rows[0].len();
        let entry = |place: usize| {
            budget::poll()?;
            let Some(row) = self.rows.get(place / width) else { return Ok(&self.denominator * &right.denominator) };
            Ok(row.iter().zip(&right.rows).fold(Integer::default(), |sum, (a, b)| sum + a * &b[place % width]))
        };
        let places = 0..=self.rows.len() * width;
        let mut entries = match self.rows[0][0].bits().max(self.denominator.bits()) < cutoffs::SPLITTING_SHARED_BITS {
            true => places.map(entry).collect::<Result<Vec<_>>>()?,
            false => parallel::map(places, entry)?,
        };
        let (denominator, mut entries) = (entries.pop().unwrap_or_default(), entries.into_iter());
        Ok(Self { rows: self.rows.iter().map(|_| entries.by_ref().take(width).collect()).collect(), denominator })
    }
}

fn halves(steps: &Range<u64>) -> [Range<u64>; 2] {
    let middle = steps.start.midpoint(steps.end);
    [steps.start..middle, middle..steps.end]
}

impl Recurrence {
    /// Term `index` of the solution that starts with `terms`, of which there are at least r. It is refused at once if
    /// the products would pass the memory limit.
    pub fn term(&self, terms: &[Rational], index: u64) -> Result<Rational> {
        let span = self.polynomials.len().wrapping_sub(1);
        if span > terms.len() {
            return Err(Error::invalid("a recurrence needs a first term for each of its steps"));
        } else if index < terms.len() as u64 {
            return Ok(terms[index as usize].clone());
        }
        let last = Poly::from_coefficients(&terms[terms.len() - span..]);
        if last.is_zero() {
            return Ok(Rational::default());
        }
        let size = |p: &Vec<Integer>| {
            let term =
                |(degree, number): (usize, &Integer)| number.bits() as f64 + degree as f64 * (index as f64).log2();
            p.iter().enumerate().map(term).fold(1.0, f64::max)
        };
        budget::require_bits(index as f64 * (span + 1) as f64 * self.polynomials.iter().map(size).fold(1.0, f64::max))?;
        let rows = (0..span).rev().map(|place| vec![last.numerators().get(place).cloned().unwrap_or_default()]);
        let state = Matrix { rows: rows.collect(), denominator: last.denominator().clone() };
        let steps = terms.len() as u64..index + 1;
        let Matrix { mut rows, denominator } = if self.is_short(&steps) {
            self.stepped(state, steps)?
        } else {
            // Only a column of the early product is needed, and only a row of the late one.
            let [early, late] = halves(&steps);
            let sides = parallel::map([Some(state), None], |state| match state {
                Some(state) => self.applied(state, early.clone()),
                None => self.first_row(late.clone()),
            })?;
            sides[1].times(&sides[0])?
        };
        let numerator = rows.swap_remove(0).swap_remove(0);
        if denominator.is_zero() {
            return Err(Error::division_by_zero());
        }
        let (numerator, denominator) =
            if denominator.sign().is_lt() { (-numerator, -denominator) } else { (numerator, denominator) };
        // Most counts are whole, and a short quotient is found far sooner than a gcd.
        if numerator.bits() >= denominator.bits() {
            let (quotient, remainder) = numerator.div_rem(&denominator)?;
            if remainder.is_zero() {
                return Ok(quotient.into());
            }
        }
        Ok(Reducer::new(&denominator).fraction(numerator, denominator))
    }

    /// Whether a vector is best taken through these steps one by one.
    fn is_short(&self, steps: &Range<u64>) -> bool {
        steps.end - steps.start <= cutoffs::SPLITTING_LEAF_STEPS * (self.polynomials.len() as u64).pow(2)
    }

    fn applied(&self, state: Matrix, steps: Range<u64>) -> Result<Matrix> {
        if self.is_short(&steps) {
            return self.stepped(state, steps);
        }
        let [early, late] = halves(&steps);
        self.product(late)?.times(&self.applied(state, early)?)
    }

    fn first_row(&self, steps: Range<u64>) -> Result<Matrix> {
        if self.is_short(&steps) {
            let mut product = self.product(steps)?;
            product.rows.truncate(1);
            return Ok(product);
        }
        let [early, late] = halves(&steps);
        self.first_row(late)?.times(&self.product(early)?)
    }

    fn product(&self, steps: Range<u64>) -> Result<Matrix> {
        let span = self.polynomials.len() - 1;
        if steps.end - steps.start <= cutoffs::SPLITTING_LEAF_STEPS * span as u64 {
            let rows = (0..span).map(|i| (0..span).map(|j| i64::from(i == j).into()).collect()).collect();
            return self.stepped(Matrix { rows, denominator: 1.into() }, steps);
        }
        let [early, late] = halves(&steps);
        self.product(late)?.times(&self.product(early)?)
    }

    /// The state after these steps, taken one by one and in place.
    fn stepped(&self, mut state: Matrix, steps: Range<u64>) -> Result<Matrix> {
        let mut values = vec![Integer::default(); self.polynomials.len()];
        for k in steps {
            if k % 16 == 0 {
                budget::poll()?;
            }
            // The oldest row becomes the newest.
            state.rows.rotate_right(1);
            let Some((newest, others)) = state.rows.split_first_mut() else { break };
            // SAFETY: initialised integers; FLINT allows an output to be an input too.
            unsafe {
                for (value, polynomial) in values.iter_mut().zip(&self.polynomials) {
                    let value = &raw mut value.0;
                    fmpz_zero(value);
                    for coefficient in polynomial.iter().rev() {
                        fmpz_mul_ui(value, value, k);
                        fmpz_add(value, value, &coefficient.0);
                    }
                }
                let leading = &raw mut values[0].0;
                fmpz_neg(leading, leading);
                let scale = |number: &mut Integer, factor: &Integer| {
                    let number = &raw mut number.0;
                    fmpz_mul(number, number, &factor.0);
                };
                for (column, entry) in newest.iter_mut().enumerate() {
                    scale(entry, &values[values.len() - 1]);
                    for (row, value) in others.iter_mut().zip(&values[1..]) {
                        fmpz_addmul(&mut entry.0, &row[column].0, &value.0);
                        scale(&mut row[column], &values[0]);
                    }
                }
                scale(&mut state.denominator, &values[0]);
            }
        }
        Ok(state)
    }
}
