//! Polynomials in one variable over a number field: slices of elements, constant first, with no zero last.

use super::{Field, dense, one};
use crate::budget::{self, Limit};
use crate::{Error, Poly, Rational, Result};

fn trimmed(mut polynomial: Vec<Poly>) -> Vec<Poly> {
    polynomial.truncate(polynomial.iter().rposition(|element| !element.is_zero()).map_or(0, |last| last + 1));
    polynomial
}

impl Field {
    pub fn scale(&self, polynomial: &[Poly], factor: &Poly) -> Vec<Poly> {
        trimmed(polynomial.iter().map(|element| self.mul(element, factor)).collect())
    }

    pub fn product(&self, left: &[Poly], right: &[Poly]) -> Result<Vec<Poly>> {
        Ok(self.unpack(&self.mul_series(&self.pack(left), &self.pack(right), left.len() + right.len())?))
    }

    pub fn difference(&self, left: &[Poly], right: &[Poly]) -> Vec<Poly> {
        let zero = Poly::default();
        let at = |degree| left.get(degree).unwrap_or(&zero) - right.get(degree).unwrap_or(&zero);
        trimmed((0..left.len().max(right.len())).map(at).collect())
    }

    pub fn derivative(&self, polynomial: &[Poly]) -> Vec<Poly> {
        (0..).zip(polynomial).skip(1).map(|(degree, element)| element.scale(&Rational::from(degree))).collect()
    }

    pub fn monic(&self, polynomial: &[Poly]) -> Result<Vec<Poly>> {
        polynomial.last().map_or(Ok(Vec::new()), |leading| Ok(self.scale(polynomial, &self.inverse(leading)?)))
    }

    pub fn div_rem(&self, dividend: &[Poly], divisor: &[Poly]) -> Result<(Vec<Poly>, Vec<Poly>)> {
        let (leading, lower) = divisor.split_last().ok_or_else(Error::division_by_zero)?;
        let (inverse, mut rest, mut quotient) = (self.inverse(leading)?, dividend.to_vec(), Vec::new());
        while let Some(offset) = rest.len().checked_sub(divisor.len()) {
            budget::poll()?;
            let factor = self.mul(&rest.pop().unwrap_or_default(), &inverse);
            if !factor.is_zero() {
                for (element, subtrahend) in rest[offset..].iter_mut().zip(lower) {
                    *element = &*element - self.mul(&factor, subtrahend);
                }
            }
            quotient.push(factor);
        }
        quotient.reverse();
        Ok((trimmed(quotient), trimmed(rest)))
    }

    /// The monic gcd.
    pub fn gcd(&self, left: &[Poly], right: &[Poly]) -> Result<Vec<Poly>> {
        if left.iter().chain(right).all(|element| element.length() <= 1) {
            let rationals = Field::default();
            return Ok(rationals.unpack(&rationals.pack(left).gcd(&rationals.pack(right))));
        }
        let (mut left, mut right) = (left.to_vec(), right.to_vec());
        while right.len() > 1 {
            let divisor = self.monic(&right)?;
            (right, left) = (self.div_rem(&left, &divisor)?.1, divisor);
        }
        if right.is_empty() { self.monic(&left) } else { Ok(vec![one()]) }
    }

    /// The inverse modulo a polynomial that is coprime to this one.
    pub(super) fn inverse_modulo(&self, polynomial: &[Poly], modulus: &[Poly]) -> Result<Vec<Poly>> {
        let (mut previous, mut current) = ((modulus.to_vec(), Vec::new()), (polynomial.to_vec(), vec![one()]));
        loop {
            let inverse = self.inverse(current.0.last().ok_or_else(Error::division_by_zero)?)?;
            current = (self.scale(&current.0, &inverse), self.scale(&current.1, &inverse));
            if current.0.len() == 1 {
                return Ok(current.1);
            }
            let (quotient, remainder) = self.div_rem(&previous.0, &current.0)?;
            let cofactor = self.difference(&previous.1, &self.product(&quotient, &current.1)?);
            previous = std::mem::replace(&mut current, (remainder, cofactor));
        }
    }

    /// p(x + offset).
    fn shifted(&self, polynomial: &[Poly], offset: &Poly) -> Result<Vec<Poly>> {
        let mut out = polynomial.to_vec();
        for done in 0..out.len() {
            budget::poll()?;
            for degree in (done..out.len() - 1).rev() {
                out[degree] = &out[degree] + self.mul(&out[degree + 1], offset);
            }
        }
        Ok(out)
    }

    /// The product of the polynomial's conjugates over Q, up to sign.
    pub fn norm(&self, polynomial: &[Poly]) -> Result<Poly> {
        let Some(top) = &self.0 else { return Ok(self.pack(polynomial)) };
        budget::require(Limit::Degree, (self.degree() * polynomial.len().saturating_sub(1)) as f64)?;
        let below = &top.below;
        // The variables are x, the last generator, and then the generators below.
        let modulus = below.lift(top.modulus.iter().enumerate().map(|(power, element)| ([0, power], element)));
        let parts: Vec<_> = polynomial.iter().map(|element| below.unpack(element)).collect();
        let terms = (parts.iter().enumerate())
            .flat_map(|(degree, part)| part.iter().enumerate().map(move |(power, element)| ([degree, power], element)));
        let relative = modulus.resultant(&below.lift(terms), 1)?;
        below.norm(&dense(below.substitute(&relative, 2, &below.generators())?))
    }

    /// The monic irreducible factors of positive degree, with their multiplicities.
    pub fn factors(&self, polynomial: &[Poly]) -> Result<Vec<(Vec<Poly>, usize)>> {
        let mut found = Vec::new();
        for (part, multiplicity) in self.square_free_parts(polynomial)? {
            found.extend(self.split(part)?.into_iter().map(|factor| (factor, multiplicity)));
        }
        Ok(found)
    }

    /// Coprime monic parts, each square-free, with the power of it that divides the polynomial.
    fn square_free_parts(&self, polynomial: &[Poly]) -> Result<Vec<(Vec<Poly>, usize)>> {
        if polynomial.iter().all(|element| element.length() <= 1) {
            let rationals = Field::default();
            let factors = rationals.pack(polynomial).factors().into_iter();
            return factors.map(|(p, power)| Ok((self.monic(&rationals.unpack(&p))?, power as usize))).collect();
        }
        let mut repeated = self.gcd(polynomial, &self.derivative(polynomial))?;
        let (mut distinct, mut parts) = (self.monic(&self.div_rem(polynomial, &repeated)?.0)?, Vec::new());
        for multiplicity in 1.. {
            if distinct.len() <= 1 {
                break;
            }
            let again = self.gcd(&distinct, &repeated)?;
            if again.len() < distinct.len() {
                parts.push((self.div_rem(&distinct, &again)?.0, multiplicity));
            }
            (repeated, distinct) = (self.div_rem(&repeated, &again)?.0, again);
        }
        Ok(parts)
    }

    /// Trager's method: once a shift makes the norm square-free, each of its factors holds one of ours.
    fn split(&self, square_free: Vec<Poly>) -> Result<Vec<Vec<Poly>>> {
        if square_free.len() == 2 || self.0.is_none() {
            return Ok(vec![square_free]);
        }
        let mut step = 0;
        let (offset, shifted, norm) = loop {
            let weigh = |sum: Poly, generator: Poly| (sum + generator).scale(&step.into());
            let offset = self.generators().into_iter().fold(Poly::default(), weigh);
            let shifted = self.shifted(&square_free, &offset)?;
            let norm = self.norm(&shifted)?;
            if norm.gcd(&norm.derivative()).length() == 1 {
                break (offset, shifted, norm);
            }
            step += 1;
        };
        let mut norms = norm.factors();
        norms.sort_by_key(|factor| factor.0.length());
        // The largest factor is what the others leave.
        norms.pop();
        let (mut rest, mut factors) = (square_free, Vec::new());
        for (norm, _) in norms {
            let factor = self.shifted(&self.gcd(&Field::default().unpack(&norm), &shifted)?, &-&offset)?;
            rest = self.div_rem(&rest, &factor)?.0;
            factors.push(factor);
        }
        factors.push(rest);
        Ok(factors)
    }
}
