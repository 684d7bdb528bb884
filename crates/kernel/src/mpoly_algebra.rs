//! Multivariate polynomials seen as polynomials in one variable: elimination and gcds.
//!
//! A method that takes a variable panics if there is no variable of that index.

use flint3_sys::*;

use crate::budget::{self, Limit};
use crate::{Error, MPoly, Rational, Result};

impl MPoly {
    pub fn constant(variables: usize, value: &Rational) -> Self {
        Self::from_terms(variables, [(vec![0; variables], value)])
    }

    pub fn variable(variables: usize, variable: usize) -> Self {
        let mut out = Self::zero(variables);
        // SAFETY: the index is checked.
        unsafe { fmpq_mpoly_gen(&raw mut out.raw, out.index(variable), out.context) };
        out
    }

    /// The degree in one variable, or `None` for the zero polynomial.
    pub fn degree(&self, variable: usize) -> Option<usize> {
        // SAFETY: the index is checked, and the degree is read only if it fits a word.
        unsafe {
            if fmpq_mpoly_degrees_fit_si(&self.raw, self.context) == 0 {
                return Some(usize::MAX);
            }
            usize::try_from(fmpq_mpoly_degree_si(&self.raw, self.index(variable), self.context)).ok()
        }
    }

    /// The coefficient of a power of one variable, as a polynomial in the others.
    pub fn coefficient(&self, variable: usize, power: usize) -> Self {
        let (mut out, variable, power) = (Self::zero_in(self.context), self.index(variable), power as u64);
        // SAFETY: one checked index, with one exponent.
        unsafe { fmpq_mpoly_get_coeff_vars_ui(&mut out.raw, &self.raw, &variable, &power, 1, self.context) };
        out
    }

    pub fn derivative(&self, variable: usize) -> Self {
        let mut out = Self::zero_in(self.context);
        // SAFETY: the index is checked.
        unsafe { fmpq_mpoly_derivative(&mut out.raw, &self.raw, self.index(variable), self.context) };
        out
    }

    /// The product, unless it would pass the degree or memory limit.
    pub fn checked_mul(&self, other: &Self) -> Result<Self> {
        let degrees = self.degrees().zip(other.degrees()).map(|(ours, theirs)| ours + theirs);
        let terms = self.term_count() as f64 * other.term_count() as f64;
        require_room(degrees, terms, (self.height_bits() + other.height_bits()) as f64)?;
        Ok(self * other)
    }

    pub fn pow(&self, exponent: u64) -> Result<Self> {
        let (n, count) = (exponent as f64, self.term_count());
        // The number of ways to choose n terms, with repetition.
        let terms = (1..count).map(|k| 1.0 + n / k as f64).product();
        let bits = n * (self.height_bits() as f64 + (count as f64 + 1.0).log2());
        require_room(self.degrees().map(|degree| degree * n), terms, bits)?;
        let mut out = Self::zero_in(self.context);
        // SAFETY: initialised, distinct structs of one context; the size of the result was checked.
        let done = unsafe { fmpq_mpoly_pow_ui(&mut out.raw, &self.raw, exponent, self.context) };
        out.checked(done, "power")
    }

    fn degrees(&self) -> impl Iterator<Item = f64> + '_ {
        (0..self.variables()).map(|variable| self.degree(variable).unwrap_or(0) as f64)
    }

    /// Checks the degrees before an algorithm that may hold a coefficient for every power of a variable.
    pub(crate) fn require_dense_degrees(&self) -> Result<()> {
        budget::poll()?;
        self.degrees().try_for_each(|degree| budget::require(Limit::Degree, degree))
    }

    /// The monic gcd.
    pub fn gcd(&self, other: &Self) -> Result<Self> {
        let mut out = self.output_with(other);
        budget::poll()?;
        // SAFETY: initialised structs of one context; zero operands are allowed.
        let done = unsafe { fmpq_mpoly_gcd(&mut out.raw, &self.raw, &other.raw, self.context) };
        out.checked(done, "gcd")
    }

    /// The product of the distinct irreducible factors, up to a constant.
    pub fn square_free_part(&self) -> Result<Self> {
        let repeated = (0..self.variables()).try_fold(self.clone(), |gcd, i| gcd.gcd(&self.derivative(i)))?;
        Ok(self.divide_exactly(&repeated).unwrap_or(repeated))
    }

    /// The determinant of the Sylvester matrix, by subresultants.
    pub fn resultant(&self, other: &Self, variable: usize) -> Result<Self> {
        let mut out = self.output_with(other);
        self.require_room_to_eliminate(other, variable)?;
        // SAFETY: initialised structs of one context, a checked index and checked degrees.
        let done =
            unsafe { fmpq_mpoly_resultant(&mut out.raw, &self.raw, &other.raw, self.index(variable), self.context) };
        out.checked(done, "resultant")
    }

    /// (-1)^(n(n-1)/2) resultant(p, p') / (leading coefficient), for degree n > 0.
    pub fn discriminant(&self, variable: usize) -> Result<Self> {
        if self.degree(variable).unwrap_or(0) == 0 {
            return Err(Error::invalid("a discriminant needs a polynomial of degree 1 or more in the variable"));
        }
        let mut out = Self::zero_in(self.context);
        self.require_room_to_eliminate(self, variable)?;
        // SAFETY: initialised structs of one context, a checked index and checked degrees.
        let done = unsafe { fmpq_mpoly_discriminant(&mut out.raw, &self.raw, self.index(variable), self.context) };
        out.checked(done, "discriminant")
    }

    /// Checks the degrees, and the size of one coefficient of the resultant.
    fn require_room_to_eliminate(&self, other: &Self, variable: usize) -> Result<()> {
        self.require_dense_degrees()?;
        other.require_dense_degrees()?;
        let share = |p: &Self, q: &Self| p.height_bits() as f64 * q.degree(variable).unwrap_or(0) as f64;
        budget::require_bits(share(self, other) + share(other, self))
    }

    /// A bound on the bits in a coefficient.
    pub fn height_bits(&self) -> u64 {
        let mut content = Rational::default();
        // SAFETY: reads an initialised polynomial.
        unsafe {
            fmpq_set(&mut content.0, self.raw.content.as_ptr());
            fmpz_mpoly_max_bits(self.raw.zpoly.as_ptr()).unsigned_abs() + content.bits()
        }
    }

    fn index(&self, variable: usize) -> i64 {
        assert!(variable < self.variables());
        variable as i64
    }

    fn checked(self, status: i32, what: &str) -> Result<Self> {
        if status == 0 {
            Err(Error::unsupported(format!("the exponents are too large for a {what}")))
        } else {
            Ok(self)
        }
    }
}

/// Checks the size of a polynomial with these degrees, at most this many terms, and coefficients of this many bits.
fn require_room(degrees: impl Iterator<Item = f64>, terms: f64, bits: f64) -> Result<()> {
    budget::poll()?;
    let mut dense = 1.0;
    for degree in degrees {
        budget::require(Limit::Degree, degree)?;
        dense *= degree + 1.0;
    }
    budget::require_bits(terms.min(dense) * (bits + 128.0))
}
