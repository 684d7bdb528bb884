//! Reciprocals and whole powers.

use branchwise_kernel::budget::{self, Limit};
use branchwise_kernel::cutoffs;
use branchwise_kernel::{Error, Poly, Rational, Result};

use crate::atom::{Atom, Kind};
use crate::polynomial::Polynomial;
use crate::ring::Ring;
use crate::{Exponent, Scalar, Traits};

/// An algebraic denominator of higher degree than this is not moved to the numerator.
const MOST_RATIONALISED_DEGREE: usize = 32;

impl Scalar {
    /// The reciprocal of a scalar that the caller knows is not a hidden zero.
    pub fn inverse(&self) -> Result<Self> {
        if let Some(value) = self.as_rational() {
            return Ok(value.inverse()?.into());
        }
        let (number, monomial, factors) = self.numerator().factors();
        let mut result = Self::from(number.inverse()?);
        for (atom, exponent) in &monomial {
            result = result * Self::atom_power(atom, -*exponent)?;
        }
        for (factor, count) in self.denominator() {
            result = result * Self::from(factor.clone()).powi(*count as i64)?;
        }
        for (factor, count) in factors {
            let reciprocal = match Self::from(factor.clone()).algebraic_inverse()? {
                Some(reciprocal) => reciprocal.powi(count as i64)?,
                None => Self::stored(Polynomial::term(&[], 1.into()), [(factor, count)].into()),
            };
            result = result * reciprocal;
        }
        Ok(result)
    }

    /// The reciprocal of an algebraic number, from the first linear relation among its powers.
    fn algebraic_inverse(&self) -> Result<Option<Self>> {
        // Each level of roots doubles the terms of the reciprocal.
        if self.has(Traits::TRANSCENDENTAL) || self.depth() >= 3 {
            return Ok(None);
        }
        let (mut powers, mut echelon) = (vec![Self::from(1)], Vec::<(Polynomial, Poly)>::new());
        for degree in 0..=MOST_RATIONALISED_DEGREE {
            budget::poll()?;
            if !powers[degree].is_polynomial() {
                break;
            }
            let mut row = powers[degree].numerator().into_owned();
            let mut relation = Poly::from_terms([(degree, &1.into())].into_iter());
            for (pivot_row, pivot_relation) in &echelon {
                if let Some(term) = row.0.iter().find(|term| term.0 == pivot_row.0[0].0) {
                    let ratio = -term.1.div(&pivot_row.0[0].1)?;
                    (row, relation) = (row.plus(&pivot_row.scale(&ratio)), relation + pivot_relation.scale(&ratio));
                }
            }
            if row.0.is_empty() {
                // The number is not zero, so it is a root of what is left when powers of it are divided out.
                let relation: Vec<_> = relation.coefficients().into_iter().skip_while(Rational::is_zero).collect();
                let sum = Self::sum(relation[1..].iter().zip(&powers).map(|(number, power)| power.scale(number)));
                return Ok(Some(sum.scale(&-relation[0].inverse()?)));
            }
            echelon.push((row, relation));
            powers.push(&powers[degree] * self);
        }
        Ok(None)
    }

    /// Any power of an atom, in the sense that its kind gives.
    pub(crate) fn atom_power(atom: &Atom, exponent: Exponent) -> Result<Self> {
        let part = || Self::term(&[(atom.clone(), exponent.fraction())]);
        Ok(match atom.kind() {
            Kind::Prime(prime) => part().scale(&Rational::from(prime.clone()).pow(exponent.floor())?),
            Kind::Root(radicand) => part() * radicand.powi(exponent.floor())?,
            Kind::Algebraic(number) if exponent.is_negative() => {
                let coefficients = number.minimal_polynomial().coefficients();
                let terms = coefficients[1..].iter().zip(0..);
                let sum =
                    Self::sum(terms.map(|(number, degree)| Self::term(&[(atom.clone(), degree.into())]).scale(number)));
                sum.scale(&-coefficients[0].inverse()?).powi(-exponent.floor())? * part()
            }
            _ => Self::term(&[(atom.clone(), exponent)]),
        })
    }

    /// The factors over Q and their exponents, with the atoms taken as independent. A rational factor is left out, and a
    /// long sum may be left whole.
    pub fn factors(&self) -> Vec<(Self, i64)> {
        let (_, monomial, sums) = self.numerator().factors();
        let power = |(atom, exponent): (Atom, Exponent)| match exponent.to_integer() {
            Some(whole) => (Self::term(&[(atom, 1.into())]), whole),
            None => (Self::term(&[(atom, exponent.abs())]), exponent.numerator().signum()),
        };
        let above = sums.into_iter().map(|(sum, count)| (sum.into(), count as i64));
        let below = self.denominator().iter().map(|(sum, count)| (sum.clone().into(), -(*count as i64)));
        monomial.into_iter().map(power).chain(above).chain(below).collect()
    }

    /// The factors of the denominator, with their multiplicities. Negative powers of atoms are among them.
    pub fn divisors(&self) -> Vec<(Self, i64)> {
        let powers = self.numerator().common_monomial().into_iter().filter(|power| power.1.is_negative());
        let powers = powers.flat_map(|(atom, exponent)| Self::term(&[(atom, -exponent)]).factors());
        powers.chain(self.denominator().iter().map(|(sum, count)| (sum.clone().into(), *count as i64))).collect()
    }

    pub fn div(&self, divisor: &Self) -> Result<Self> {
        Ok(self * divisor.inverse()?)
    }

    pub fn powi(&self, exponent: i64) -> Result<Self> {
        if let Some((monomial, number)) = self.as_term().filter(|term| !term.0.iter().any(is_algebraic)) {
            return monomial.iter().try_fold(number.pow(exponent)?.into(), |product: Self, (atom, power)| {
                Ok(product * Self::atom_power(atom, power.times(exponent.into())?)?)
            });
        }
        match exponent {
            i64::MIN => Err(Error::invalid("this exponent is too large")),
            _ if exponent < 0 => self.inverse()?.powi(-exponent),
            0 => Ok(1.into()),
            1 => Ok(self.clone()),
            _ => {
                if self.has(Traits::TRANSCENDENTAL) {
                    budget::require(Limit::Degree, exponent as f64)?;
                }
                budget::require_bits(exponent as f64)?;
                let is_long = (exponent as f64).powi(self.term_count().min(8) as i32 - 1) > cutoffs::RING_POWER_TERMS;
                if is_long
                    && self.is_polynomial()
                    && !self.has(Traits::RELATED)
                    && let Some(ring) = Ring::holding([self]).filter(Ring::is_free)
                {
                    return ring.scalar(ring.embed(self).pow(exponent as u64)?);
                }
                let half = self.powi(exponent / 2)?;
                budget::poll()?;
                budget::require_bits(half.size_bits() as f64 * half.term_count() as f64 / 4.0)?;
                Ok(if exponent % 2 == 0 { &half * &half } else { &half * &half * self })
            }
        }
    }
}

fn is_algebraic(power: &(Atom, Exponent)) -> bool {
    matches!(power.0.kind(), Kind::Algebraic(_))
}
