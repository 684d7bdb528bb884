//! Products, exponentials, sines and cosines of series whose derivatives at 0 are whole numbers.
//!
//! Such series (Hurwitz's; the exponential generating functions of counting) are closed under these operations. So
//! Leibniz's rule, applied to a product or to y' = h'*y, gives each derivative in whole numbers: no fraction is ever
//! reduced, and the numbers start short.

mod words;

use flint3_sys::*;

use self::words::{Binomials, Total, Words};
use crate::modular::Function;
use crate::{Integer, Poly, Result, budget, cutoffs, parallel, trial};

/// The highest power of x by which a factor is multiplied to make its derivatives whole.
const MOST_SHIFT: usize = 3;
const MOST_LENGTH: usize = cutoffs::WHOLE_DERIVATIVE_LENGTHS.end + 2 * MOST_SHIFT;

impl Poly {
    /// The derivatives at 0 of x^shift times the first terms, if they are whole.
    fn whole_derivatives(&self, shift: usize, length: usize) -> Result<Option<Vec<Integer>>> {
        // The factorial over the denominator is kept in lowest terms, as `multiplier` over `divisor`.
        let (mut multiplier, mut divisor) = (Integer::from(1), self.denominator().clone());
        let mut derivatives = vec![Integer::default(); shift];
        for degree in 0..shift + length.min(self.length()) {
            let factor = Integer::from(degree.max(1) as i64);
            let common = divisor.gcd(&factor);
            divisor = divisor.over_divisor(&common);
            if common != factor {
                multiplier = multiplier * factor.over_divisor(&common);
            }
            if degree >= shift {
                let (quotient, remainder) = self.numerators()[degree - shift].div_rem(&divisor)?;
                if !remainder.is_zero() {
                    return Ok(None);
                }
                derivatives.push(if multiplier.is_one() { quotient } else { quotient * &multiplier });
            }
        }
        Ok(Some(derivatives))
    }

    /// The polynomial with these derivatives at 0, over x^shift.
    fn from_derivatives(derivatives: &[Integer], shift: usize) -> Self {
        let (mut out, mut weight, mut numerator) = (Self::default(), Integer::from(1), Integer::default());
        // SAFETY: initialised structs. Each numerator is written within the length that was fitted, and the
        // denominator is a positive factorial.
        unsafe {
            fmpq_poly_fit_length(&mut out.0, derivatives.len() as slong);
            for (degree, derivative) in derivatives.iter().enumerate().rev() {
                fmpz_mul(&mut numerator.0, &derivative.0, &weight.0);
                fmpz_swap(out.0.coeffs.add(degree), &mut numerator.0);
                fmpz_mul_ui(&raw mut weight.0, &raw const weight.0, degree.max(1) as ulong);
            }
            fmpz_set(out.0.den.as_mut_ptr(), &weight.0);
            _fmpq_poly_set_length(&mut out.0, derivatives.len() as slong);
            _fmpq_poly_normalise(&mut out.0);
            fmpq_poly_shift_right(&raw mut out.0, &raw const out.0, shift as slong);
            fmpq_poly_canonicalise(&mut out.0);
        }
        out
    }

    /// The product of two series with denominators like factorials, if the method applies and is the quickest.
    pub(crate) fn product_by_whole_derivatives(&self, other: &Self, length: usize) -> Result<Option<Self>> {
        let suits = |factor: &Self| {
            let factorial_bits = length as f64 * ((length as f64).log2() - std::f64::consts::LOG2_E);
            (0.5..=1.1).contains(&(factor.denominator().bits() as f64 / factorial_bits))
                && cutoffs::WHOLE_DERIVATIVE_PRODUCT_BITS.contains(&(length as u64 * factor.height_bits()))
        };
        if !cutoffs::WHOLE_DERIVATIVE_LENGTHS.contains(&length) || !suits(self) || !suits(other) {
            return Ok(None);
        }
        trial::admit(|| length as f64 * self.height_bits() as f64);
        // A factor may have been divided by a power of x.
        let in_words = |factor: &Self| {
            for shift in 0..=MOST_SHIFT {
                if let Some(derivatives) = factor.whole_derivatives(shift, length)? {
                    return Ok(Some((shift, derivatives.iter().map(Words::of).collect::<Vec<_>>())));
                }
            }
            Ok(None)
        };
        let is_square = self == other;
        let factors = parallel::map([self, other].into_iter().take(if is_square { 1 } else { 2 }), in_words)?;
        let (Some(Some((left_shift, left))), Some(Some((right_shift, right)))) = (factors.first(), factors.last())
        else {
            return Ok(None);
        };
        let shift = left_shift + right_shift;
        let length = length + shift;
        let shares = parallel::threads().min(length / cutoffs::WHOLE_DERIVATIVE_LENGTHS.start);
        let mut by_share = parallel::map(0..shares, |share| {
            let (mut weight, mut total) = (Words::default(), Total::default());
            let derivative = |n: usize| {
                let binomials = Binomials::row(n);
                let mut sum = |places: std::ops::Range<usize>| {
                    for k in places {
                        if let (Some(first), Some(second)) = (left.get(k), right.get(n - k)) {
                            weight.set_multiple(first, binomials.get(k));
                            total.add_product(&weight, second);
                        }
                    }
                    total.take()
                };
                let half = n.div_ceil(2);
                if is_square { sum(0..half) * Integer::from(2) + sum(half..n / 2 + 1) } else { sum(0..n + 1) }
            };
            Ok((share..length).step_by(shares).map(derivative).collect::<Vec<_>>())
        })?;
        let derivatives: Vec<_> = (0..length).map(|n| std::mem::take(&mut by_share[n % shares][n / shares])).collect();
        Ok(Some(Self::from_derivatives(&derivatives, shift)))
    }

    /// The function of this series, whose constant term is 0, if the method applies to both.
    pub fn by_whole_derivatives(&self, function: &Function, length: usize) -> Result<Option<Self>> {
        // The derivative of each unknown is h' times itself, or the other one of a pair; and that of the last has this sign.
        let (starts, is_negated, wanted): (&[i64], _, _) = match function {
            Function::Exp => (&[1], false, 0),
            Function::Sin | Function::Cos => (&[0, 1], true, usize::from(matches!(function, Function::Cos))),
            Function::Sinh | Function::Cosh => (&[0, 1], false, usize::from(matches!(function, Function::Cosh))),
            _ => return Ok(None),
        };
        if length > MOST_LENGTH {
            return Ok(None);
        }
        let Some(h) = self.whole_derivatives(0, length)? else { return Ok(None) };
        let rate = h.iter().zip(0..).map(|(it, k)| it.bits() as f64 / f64::from(k).max(1.0)).fold(0.0, f64::max);
        let bits = (length * length) as f64 * (rate + (length as f64).log2());
        trial::admit(|| bits);
        budget::require_bits(bits)?;
        let h: Vec<_> = h.iter().map(Words::of).collect();
        let mut derivatives = vec![Integer::from(starts[wanted])];
        let mut unknowns: Vec<_> = starts.iter().map(|start| vec![Words::of(&Integer::from(*start))]).collect();
        let (mut weight, mut totals) = (Words::default(), vec![Total::default(); starts.len()]);
        for n in 1..length {
            budget::poll()?;
            let binomials = Binomials::row(n - 1);
            for (k, slope) in h.iter().enumerate().take(n + 1).skip(1).filter(|term| !term.1.is_zero()) {
                weight.set_multiple(slope, binomials.get(k - 1));
                for (total, next) in totals.iter_mut().zip(unknowns.iter().rev()) {
                    total.add_product(&weight, &next[n - k]);
                }
            }
            for (place, total) in totals.iter_mut().enumerate() {
                let derivative = if is_negated && place + 1 == starts.len() { -total.take() } else { total.take() };
                unknowns[place].push(Words::of(&derivative));
                derivatives.extend((place == wanted).then_some(derivative));
            }
        }
        Ok(Some(Self::from_derivatives(&derivatives, 0)))
    }
}
