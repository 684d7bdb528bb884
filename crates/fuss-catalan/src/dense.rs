//! Exact arithmetic on polynomials with constant coefficients: over Q by FLINT, and otherwise by Euclid.

use branchwise_kernel::budget::{self, Limit};
use branchwise_kernel::{Error, Poly, Result};
use branchwise_scalar::Scalar;

use crate::polynomial::{Polynomial, Term};
use crate::sparse::Sparse;

/// The coefficients, constant first. Each zero is plain, and the last is not zero.
#[derive(Clone, Debug)]
pub(crate) struct Dense(pub Vec<Scalar>);

impl From<Poly> for Dense {
    fn from(poly: Poly) -> Self {
        Self(poly.coefficients().into_iter().map(Scalar::from).collect())
    }
}

impl Dense {
    pub fn new(mut coefficients: Vec<Scalar>) -> Result<Self> {
        for coefficient in &mut coefficients {
            if coefficient.is_zero()? {
                *coefficient = Scalar::default();
            }
        }
        while coefficients.pop_if(|last| last.is_plainly_zero()).is_some() {}
        Ok(Self(coefficients))
    }

    /// The sum of (exponent, coefficient) terms.
    pub fn from_terms(terms: impl IntoIterator<Item = (u64, Scalar)>) -> Result<Self> {
        let mut coefficients = Vec::new();
        for (exponent, coefficient) in terms {
            budget::require(Limit::Degree, exponent as f64)?;
            coefficients.resize(coefficients.len().max(exponent as usize + 1), Scalar::default());
            coefficients[exponent as usize] = &coefficients[exponent as usize] + coefficient;
        }
        Self::new(coefficients)
    }

    pub fn degree(&self) -> usize {
        self.0.len().saturating_sub(1)
    }

    /// The (exponent, coefficient) terms that are not zero.
    pub fn terms(&self) -> impl Iterator<Item = (u64, &Scalar)> {
        (0..).zip(&self.0).filter(|term| !term.1.is_plainly_zero())
    }

    pub fn to_polynomial(&self, variable: &str) -> Polynomial {
        let term = |(exponent, coefficient): (u64, &Scalar)| Term {
            exponent: (exponent as i64).into(),
            coefficient: coefficient.clone(),
        };
        Polynomial { variable: variable.to_owned(), terms: self.terms().map(term).collect() }
    }

    pub fn to_rational(&self) -> Option<Poly> {
        let terms: Option<Vec<_>> = self.terms().map(|term| Some((term.0 as usize, term.1.as_rational()?))).collect();
        Some(Poly::from_terms(terms?.into_iter()))
    }

    /// The polynomial, which is not zero, with each coefficient to this many bits.
    pub fn balls(&self, precision: u32) -> Result<Sparse> {
        let ball = |(exponent, value): (u64, &Scalar)| {
            Ok((exponent, value.accurate_ball(precision)?.with_precision(precision)))
        };
        self.terms().map(ball).collect::<Result<_>>().map(Sparse::new)
    }

    pub fn derivative(&self) -> Self {
        Self(
            self.0.iter().zip(0..).skip(1).map(|(coefficient, exponent)| coefficient.scale(&exponent.into())).collect(),
        )
    }

    pub fn evaluate(&self, point: &Scalar) -> Result<Scalar> {
        self.terms()
            .try_fold(Scalar::default(), |sum, (exponent, value)| Ok(sum + value * point.powi(exponent as i64)?))
    }

    /// The polynomial in powers of x - centre.
    pub fn shifted(&self, centre: &Scalar) -> Result<Self> {
        let mut coefficients = self.0.clone();
        for done in 0..self.degree() {
            budget::poll()?;
            for place in (done..self.degree()).rev() {
                coefficients[place] = &coefficients[place] + &coefficients[place + 1] * centre;
            }
        }
        Self::new(coefficients)
    }

    pub fn div_rem(&self, divisor: &Self) -> Result<(Self, Self)> {
        if let (Some(ours), Some(theirs)) = (self.to_rational(), divisor.to_rational()) {
            return ours.div_rem(&theirs).map(|(quotient, remainder)| (quotient.into(), remainder.into()));
        }
        let scale = divisor.0.last().ok_or_else(Error::division_by_zero)?.inverse()?;
        let (mut rest, mut quotient) = (self.0.clone(), Vec::new());
        let lower: Vec<_> = divisor.terms().filter(|term| (term.0 as usize) < divisor.degree()).collect();
        while rest.len() > divisor.degree() {
            budget::poll()?;
            let factor = rest.pop().unwrap_or_default() * &scale;
            let offset = rest.len() - divisor.degree();
            for (exponent, coefficient) in lower.iter().filter(|_| !factor.is_plainly_zero()) {
                let place = offset + *exponent as usize;
                rest[place] = &rest[place] - &factor * *coefficient;
            }
            quotient.push(factor);
        }
        quotient.reverse();
        Ok((Self::new(quotient)?, Self::new(rest)?))
    }

    /// The monic gcd.
    pub fn gcd(&self, other: &Self) -> Result<Self> {
        if let (Some(ours), Some(theirs)) = (self.to_rational(), other.to_rational()) {
            return Ok(ours.gcd(&theirs).into());
        }
        let (mut last, mut next) = (self.monic()?, other.monic()?);
        while !next.0.is_empty() {
            (next, last) = (last.div_rem(&next)?.1.monic()?, next);
        }
        Ok(last)
    }

    pub fn monic(&self) -> Result<Self> {
        let Some(scale) = self.0.last().map(Scalar::inverse).transpose()? else { return Ok(self.clone()) };
        Ok(Self(self.0.iter().map(|coefficient| coefficient * &scale).collect()))
    }

    /// Coprime square-free factors of positive degree, with their multiplicities.
    pub fn square_free_factors(&self) -> Result<Vec<(Self, u64)>> {
        if let Some(rational) = self.to_rational() {
            return Ok(rational
                .square_free_factors()
                .into_iter()
                .map(|(factor, count)| (factor.into(), count))
                .collect());
        }
        let mut repeated = self.gcd(&self.derivative())?;
        let (mut distinct, mut factors) = (self.div_rem(&repeated)?.0, Vec::new());
        for count in 1.. {
            if distinct.degree() == 0 {
                break;
            }
            let further = distinct.gcd(&repeated)?;
            factors.extend(Some((distinct.div_rem(&further)?.0, count)).filter(|factor| factor.0.degree() > 0));
            (repeated, distinct) = (repeated.div_rem(&further)?.0, further);
        }
        Ok(factors)
    }
}
