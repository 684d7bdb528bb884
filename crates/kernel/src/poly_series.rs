//! FLINT's power series over Q. Each result has the terms of degree below `length`.

use flint3_sys::*;

use crate::budget::{self, Limit};
use crate::{Error, Poly, Rational, Result, cutoffs, modular, parallel, trial};

type Operation = unsafe extern "C" fn(*mut fmpq_poly_struct, *const fmpq_poly_struct, slong);

impl Poly {
    pub fn mul_series(&self, other: &Self, length: usize) -> Result<Self> {
        let length = length.min(self.length() + other.length());
        budget::poll()?;
        let bits = length as f64 * (self.height_bits() + other.height_bits()) as f64;
        budget::require_bits(bits)?;
        if let Some(product) = self.product_by_whole_derivatives(other, length)? {
            return Ok(product);
        }
        if modular::suits_product([self.length(), other.length()], self.height_bits() + other.height_bits(), length)
            && let Some(product) = self.mul_series_by_primes(other, length)?
        {
            return Ok(product);
        }
        let multiply = |left: &Self, right: &Self| {
            let mut out = Self::default();
            // SAFETY: initialised structs, a distinct output, and a checked size.
            unsafe { fmpq_poly_mullow(&mut out.0, &left.0, &right.0, length as i64) };
            out
        };
        Ok(if bits < cutoffs::THREADED_PRODUCT_BITS {
            multiply(self, other)
        } else {
            parallel::with_flint_threads(|| multiply(self, other))
        })
    }

    fn mul_series_by_primes(&self, other: &Self, length: usize) -> Result<Option<Self>> {
        let row = |number: Rational| if number.is_zero() { Vec::new() } else { vec![(0, number)] };
        let factors =
            [self, other].map(|factor| factor.truncated(length).coefficients().into_iter().map(row).collect());
        let rows = modular::product(factors, &vec![vec![(0, 1.into())]], length)?;
        Ok(rows.map(|rows| {
            Self::from_terms(rows.iter().enumerate().filter_map(|(index, row)| Some((index, &row.first()?.1))))
        }))
    }

    /// A rational power of a series whose constant term is 1.
    pub fn pow_series(&self, exponent: &Rational, length: usize) -> Result<Self> {
        let twice = (exponent * Rational::from(2)).to_i64();
        match twice {
            _ if length == 0 => Ok(Self::default()),
            Some(-2) => self.apply(fmpq_poly_inv_series, 1, length, false),
            Some(1) => self.apply(fmpq_poly_sqrt_series, 1, length, false),
            Some(-1) => self.apply(fmpq_poly_invsqrt_series, 1, length, false),
            Some(0) => Ok(Self::constant(1.into()).truncated(length)),
            Some(2) => Ok(self.truncated(length)),
            Some(twice) if twice % 2 != 0 && twice.abs() < cutoffs::HALF_POWER_TWICE_EXPONENT => {
                let whole = self.pow_series(&(twice / 2).into(), length)?;
                whole.mul_series(&self.pow_series(&Rational::ratio(twice.signum(), 2), length)?, length)
            }
            Some(twice @ ..0) if twice % 2 == 0 => {
                self.pow_series(&-exponent, length)?.pow_series(&(-1).into(), length)
            }
            Some(twice) if twice % 2 == 0 => {
                let half = self.pow_series(&(twice / 4).into(), length)?;
                let square = half.mul_series(&half, length)?;
                if twice % 4 == 0 { Ok(square) } else { square.mul_series(self, length) }
            }
            _ => self.log_series(length)?.scale(exponent).exp_series(length),
        }
    }

    /// The logarithm of a series whose constant term is 1.
    pub fn log_series(&self, length: usize) -> Result<Self> {
        self.apply(fmpq_poly_log_series, 1, length, false)
    }

    /// The exponential of a series whose constant term is 0, as is that of all the functions below.
    pub fn exp_series(&self, length: usize) -> Result<Self> {
        self.apply(fmpq_poly_exp_series, 0, length, true)
    }

    pub fn sin_series(&self, length: usize) -> Result<Self> {
        self.apply(fmpq_poly_sin_series, 0, length, true)
    }

    pub fn cos_series(&self, length: usize) -> Result<Self> {
        self.apply(fmpq_poly_cos_series, 0, length, true)
    }

    pub fn tan_series(&self, length: usize) -> Result<Self> {
        self.apply(fmpq_poly_tan_series, 0, length, true)
    }

    pub fn sinh_series(&self, length: usize) -> Result<Self> {
        self.apply(fmpq_poly_sinh_series, 0, length, true)
    }

    pub fn cosh_series(&self, length: usize) -> Result<Self> {
        self.apply(fmpq_poly_cosh_series, 0, length, true)
    }

    pub fn tanh_series(&self, length: usize) -> Result<Self> {
        self.apply(fmpq_poly_tanh_series, 0, length, true)
    }

    /// The inverse under composition, of a series that starts at degree 1.
    pub fn revert_series(&self, length: usize) -> Result<Self> {
        if self.coefficient(1).is_zero() {
            return Err(Error::invalid("reversion needs a linear term"));
        }
        self.apply(fmpq_poly_revert_series, 0, length, true)
    }

    fn apply(&self, operation: Operation, constant: i64, length: usize, factorials: bool) -> Result<Self> {
        self.require_constant(constant)?;
        let mut out = Self::default();
        if length > 0 {
            self.require_room(length, factorials)?;
            // SAFETY: the constant term is the one that the operation needs, the length is positive,
            // and the size is checked.
            unsafe { operation(&mut out.0, &self.0, length as i64) };
        }
        Ok(out)
    }

    fn require_constant(&self, constant: i64) -> Result<()> {
        if self.coefficient(0) == constant.into() {
            return Ok(());
        }
        Err(Error::invalid(format!("this series operation needs the constant term {constant}")))
    }

    /// Checks the size of a function of this series, whose coefficients grow as powers of the first
    /// one, and perhaps have factorials below them.
    fn require_room(&self, length: usize, factorials: bool) -> Result<()> {
        // A later coefficient may be far larger than the first.
        trial::admit(|| (length as f64).powi(2) * self.height_bits() as f64 / 2.0);
        budget::poll()?;
        budget::require(Limit::Order, length as f64)?;
        let Some(first) = self.numerators().iter().skip(1).position(|c| !c.is_zero()) else {
            return Ok(());
        };
        let powers = length as f64 / (first + 1) as f64;
        let per_power = (self.coefficient(first + 1).bits() - 1) as f64
            + if factorials { (powers + 1.0).log2() } else { 0.0 }
            + if self.length() > first + 2 { 1.0 } else { 0.0 };
        budget::require_bits(length as f64 * (64.0 + powers * per_power))
    }
}
