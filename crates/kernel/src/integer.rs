//! Integers of any size.

use std::cmp::Ordering;
use std::ffi::CString;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::str::FromStr;

use flint3_sys::*;

use crate::wrap::take_string;
use crate::{Error, Result, budget, trial};

owned! {
    /// An integer of any size.
    Integer(fmpz): fmpz_init, fmpz_clear, fmpz_set
}
ring_operators!(Integer: fmpz_add, fmpz_sub, fmpz_mul, fmpz_neg);

/// FLINT holds an integer up to this size in the word itself, and a greater word stands for a pointer.
const MOST_INLINE: u64 = (1 << 62) - 1;

impl Integer {
    /// Views an initialised `fmpz` inside another FLINT struct.
    pub(crate) fn view(raw: &fmpz) -> &Self {
        // SAFETY: `Integer` is a transparent wrapper, and a reference never drops it.
        unsafe { &*std::ptr::from_ref(raw).cast() }
    }

    pub fn is_zero(&self) -> bool {
        self.0 == 0
    }

    pub fn is_one(&self) -> bool {
        self.0 == 1
    }

    pub fn sign(&self) -> Ordering {
        // SAFETY: reads an initialised integer.
        unsafe { fmpz_sgn(&self.0) }.cmp(&0)
    }

    pub fn abs(&self) -> Self {
        if self.sign().is_lt() { -self } else { self.clone() }
    }

    /// The number of bits in the absolute value.
    #[inline]
    pub fn bits(&self) -> u64 {
        if self.0.unsigned_abs() <= MOST_INLINE {
            return (u64::BITS - self.0.unsigned_abs().leading_zeros()).into();
        }
        // SAFETY: reads an initialised integer.
        unsafe { fmpz_bits(&self.0) }
    }

    pub(crate) fn weight(&self) -> f64 {
        self.bits() as f64
    }

    /// The value, if it and its negative fit a word.
    pub fn to_i64(&self) -> Option<i64> {
        // SAFETY: reads an initialised integer, and converts it only if it fits.
        unsafe { (fmpz_fits_si(&self.0) != 0).then(|| fmpz_get_si(&self.0)) }.filter(|value| *value != i64::MIN)
    }

    pub fn gcd(&self, other: &Self) -> Self {
        trial::admit(|| self.weight() + other.weight());
        let mut out = Self::default();
        // SAFETY: initialised operands; any two integers have a gcd.
        unsafe { fmpz_gcd(&mut out.0, &self.0, &other.0) };
        out
    }

    pub fn lcm(&self, other: &Self) -> Self {
        trial::admit(|| self.weight() + other.weight());
        let mut out = Self::default();
        // SAFETY: initialised operands; any two integers have an lcm.
        unsafe { fmpz_lcm(&mut out.0, &self.0, &other.0) };
        out
    }

    /// The quotient, rounded down, and the remainder.
    pub fn div_rem(&self, divisor: &Self) -> Result<(Self, Self)> {
        trial::admit(|| self.weight());
        if divisor.is_zero() {
            return Err(Error::division_by_zero());
        }
        let (mut quotient, mut remainder) = (Self::default(), Self::default());
        // SAFETY: the divisor is not zero, and the outputs are distinct.
        unsafe { fmpz_fdiv_qr(&mut quotient.0, &mut remainder.0, &self.0, &divisor.0) };
        Ok((quotient, remainder))
    }

    /// The quotient by a number that is not zero and divides this one.
    pub(crate) fn over_divisor(&self, divisor: &Self) -> Self {
        trial::admit(|| self.weight());
        assert!(!divisor.is_zero());
        let mut out = Self::default();
        // SAFETY: the divisor is not zero.
        unsafe { fmpz_divexact(&mut out.0, &self.0, &divisor.0) };
        out
    }

    /// The logarithm to base 2 of the absolute value.
    pub(crate) fn log2(&self) -> f64 {
        let mut exponent = 0;
        // SAFETY: reads an initialised integer.
        let mantissa = unsafe { fmpz_get_d_2exp(&mut exponent, &self.0) };
        mantissa.abs().log2() + exponent as f64
    }

    pub fn pow(&self, exponent: u64) -> Result<Self> {
        if self.bits() > 1 {
            budget::require_bits(self.bits() as f64 * exponent as f64)?;
        }
        let mut out = Self::default();
        // SAFETY: the size of the result was checked.
        unsafe { fmpz_pow_ui(&mut out.0, &self.0, exponent) };
        Ok(out)
    }

    pub fn factorial(n: u64) -> Result<Self> {
        budget::require_bits(n as f64 * (n as f64 + 1.0).log2())?;
        let mut out = Self::default();
        // SAFETY: the size of the result was checked.
        unsafe { fmpz_fac_ui(&mut out.0, n) };
        Ok(out)
    }
}

impl From<i64> for Integer {
    #[inline]
    fn from(value: i64) -> Self {
        if value.unsigned_abs() <= MOST_INLINE {
            return Self(value);
        }
        let mut out = Self::default();
        // SAFETY: writes an initialised integer.
        unsafe { fmpz_set_si(&mut out.0, value) };
        out
    }
}

impl FromStr for Integer {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let invalid = || Error::invalid(format!("`{text}` is not an integer"));
        let digits = text.strip_prefix('-').unwrap_or(text);
        if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(invalid());
        }
        let terminated = CString::new(text).map_err(|_| invalid())?;
        let mut out = Self::default();
        // SAFETY: the string is NUL-terminated decimal digits.
        unsafe { fmpz_set_str(&mut out.0, terminated.as_ptr(), 10) };
        Ok(out)
    }
}

impl fmt::Display for Integer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        trial::admit(|| self.weight());
        match self.to_i64() {
            Some(small) => write!(f, "{small}"),
            // SAFETY: given a null buffer, FLINT allocates the string.
            None => f.write_str(&unsafe { take_string(fmpz_get_str(std::ptr::null_mut(), 10, &self.0)) }),
        }
    }
}

impl fmt::Debug for Integer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl PartialEq for Integer {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0 || self.cmp(other).is_eq()
    }
}

impl Eq for Integer {}

impl Ord for Integer {
    fn cmp(&self, other: &Self) -> Ordering {
        // SAFETY: reads initialised integers.
        unsafe { fmpz_cmp(&self.0, &other.0) }.cmp(&0)
    }
}

impl PartialOrd for Integer {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Integer {
    fn hash<H: Hasher>(&self, state: &mut H) {
        // SAFETY: the modulus is not zero.
        unsafe { fmpz_fdiv_ui(&self.0, (1 << 61) - 1) }.hash(state);
    }
}
