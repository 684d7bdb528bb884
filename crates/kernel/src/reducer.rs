//! Fractions in lowest terms, without a gcd of two long numbers.
//!
//! The denominators of a series are mostly powers of small primes, and the product of those primes is far shorter.

use flint3_sys::*;

use crate::{Integer, Rational, cutoffs};

/// Reduces fractions whose denominators divide one number.
pub(crate) struct Reducer {
    /// A multiple of each prime in that number.
    support: Integer,
}

impl Reducer {
    /// `multiple` is positive.
    pub fn new(multiple: &Integer) -> Self {
        let mut rest = multiple.clone();
        if rest.bits() < cutoffs::REDUCER_BITS {
            return Self { support: rest };
        }
        let mut primorial = Integer::default();
        // SAFETY: the result is shorter than `multiple`. The bound holds every prime of a long factorial.
        unsafe { fmpz_primorial(&mut primorial.0, rest.bits() / 6) };
        let small = rest.gcd(&primorial);
        let mut common = small.clone();
        while !common.is_one() {
            rest = rest.over_divisor(&common);
            common = rest.gcd(&(&common * &common));
        }
        Self { support: small * rest }
    }

    /// The denominator is a positive divisor of the number given to `new`.
    pub fn fraction(&self, mut numerator: Integer, mut denominator: Integer) -> Rational {
        if numerator.is_zero() {
            return Rational::default();
        }
        if denominator.bits() < 2 * self.support.bits() || numerator.bits() < cutoffs::REDUCER_BITS {
            let common = numerator.gcd(&denominator);
            if !common.is_one() {
                (numerator, denominator) = (numerator.over_divisor(&common), denominator.over_divisor(&common));
            }
            return Rational::coprime(numerator, denominator);
        }
        // Each prime that the two still share divides `common`.
        let mut common = numerator.gcd(&self.support).gcd(&denominator);
        while !common.is_one() {
            (numerator, denominator) = (numerator.over_divisor(&common), denominator.over_divisor(&common));
            common = numerator.gcd(&(&common * &common)).gcd(&denominator);
        }
        Rational::coprime(numerator, denominator)
    }

    /// Neighbouring coefficients of a polynomial, over the number given to `new`. Most of what cancels from
    /// one also cancels from the next, so each takes one division and a gcd that ends within a few steps.
    pub fn fractions(&self, numerators: &[Integer], common: &Integer) -> Vec<Rational> {
        let (mut cancelled, mut denominator) = (common.clone(), Integer::from(1));
        let mut next = |numerator: &Integer| {
            let (mut quotient, mut remainder) = (Integer::default(), Integer::default());
            // SAFETY: `cancelled` is positive, and the outputs are distinct.
            unsafe { fmpz_fdiv_qr(&mut quotient.0, &mut remainder.0, &numerator.0, &cancelled.0) };
            if !remainder.is_zero() {
                let smaller = cancelled.gcd(&remainder);
                let step = cancelled.over_divisor(&smaller);
                quotient = quotient * &step + remainder.over_divisor(&smaller);
                (cancelled, denominator) = (smaller, &denominator * step);
            }
            self.fraction(quotient, denominator.clone())
        };
        numerators
            .iter()
            .map(|numerator| if numerator.is_zero() { Rational::default() } else { next(numerator) })
            .collect()
    }
}
