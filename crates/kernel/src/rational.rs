//! Fractions in lowest terms.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::str::FromStr;

use flint3_sys::*;

use crate::{Error, Integer, Result, budget, trial};

owned! {
    /// A fraction in lowest terms, with a positive denominator.
    Rational(fmpq): fmpq_init, fmpq_clear, fmpq_set
}
ring_operators!(Rational: fmpq_add, fmpq_sub, fmpq_mul, fmpq_neg);

impl Rational {
    pub fn new(numerator: &Integer, denominator: &Integer) -> Result<Self> {
        trial::admit(|| numerator.weight() + denominator.weight());
        if denominator.is_zero() {
            return Err(Error::division_by_zero());
        }
        let mut out = Self::default();
        // SAFETY: the denominator is not zero.
        unsafe { fmpq_set_fmpz_frac(&mut out.0, &numerator.0, &denominator.0) };
        Ok(out)
    }

    /// A fraction whose denominator the program knows is not zero.
    ///
    /// # Panics
    /// If it is zero.
    pub fn ratio(numerator: i64, denominator: i64) -> Self {
        if denominator == 1 {
            return numerator.into();
        }
        Self::new(&numerator.into(), &denominator.into()).expect("a non-zero denominator")
    }

    /// The fraction of coprime integers, of which the second is positive.
    pub(crate) fn coprime(mut numerator: Integer, mut denominator: Integer) -> Self {
        let mut out = Self::default();
        std::mem::swap(&mut out.0.num, &mut numerator.0);
        std::mem::swap(&mut out.0.den, &mut denominator.0);
        out
    }

    pub fn numerator(&self) -> &Integer {
        Integer::view(&self.0.num)
    }

    pub fn denominator(&self) -> &Integer {
        Integer::view(&self.0.den)
    }

    pub fn is_zero(&self) -> bool {
        self.numerator().is_zero()
    }

    pub fn is_one(&self) -> bool {
        self.numerator().is_one() && self.is_integer()
    }

    pub fn is_integer(&self) -> bool {
        self.denominator().is_one()
    }

    pub fn sign(&self) -> Ordering {
        self.numerator().sign()
    }

    pub fn abs(&self) -> Self {
        if self.sign().is_lt() { -self } else { self.clone() }
    }

    /// The bits in the larger of numerator and denominator.
    pub fn bits(&self) -> u64 {
        self.numerator().bits().max(self.denominator().bits())
    }

    pub(crate) fn weight(&self) -> f64 {
        self.numerator().weight() + self.denominator().weight()
    }

    pub fn to_i64(&self) -> Option<i64> {
        self.numerator().to_i64().filter(|_| self.is_integer())
    }

    /// The value as a double; infinite above about 2^1020 in size, and zero below about 2^-1020.
    pub fn to_f64(&self) -> f64 {
        let size = self.numerator().bits() as i64 - self.denominator().bits() as i64;
        match size {
            1020.. => f64::INFINITY * f64::from(self.sign() as i8),
            ..-1020 => 0.0,
            // SAFETY: the value is in the range of a double.
            _ => unsafe { fmpq_get_d(&self.0) },
        }
    }

    pub fn floor(&self) -> Integer {
        trial::admit(|| self.weight());
        let mut out = Integer::default();
        // SAFETY: the denominator is positive.
        unsafe { fmpz_fdiv_q(&mut out.0, &self.0.num, &self.0.den) };
        out
    }

    pub fn inverse(&self) -> Result<Self> {
        if self.is_zero() {
            return Err(Error::division_by_zero());
        }
        let mut out = Self::default();
        // SAFETY: the value is not zero.
        unsafe { fmpq_inv(&mut out.0, &self.0) };
        Ok(out)
    }

    pub fn div(&self, divisor: &Self) -> Result<Self> {
        Ok(self * divisor.inverse()?)
    }

    pub fn pow(&self, exponent: i64) -> Result<Self> {
        let base = if exponent < 0 { self.inverse()? } else { self.clone() };
        let count = exponent.unsigned_abs();
        Ok(Self::coprime(base.numerator().pow(count)?, base.denominator().pow(count)?))
    }

    /// The greatest non-negative rational of which both are integer multiples.
    pub fn gcd(&self, other: &Self) -> Self {
        trial::admit(|| self.weight() + other.weight());
        let mut out = Self::default();
        // SAFETY: initialised operands; any two rationals have a gcd.
        unsafe { fmpq_gcd(&mut out.0, &self.0, &other.0) };
        out
    }

    /// The sum of the products of these pairs.
    pub fn dot(pairs: &[(&Self, &Self)]) -> Self {
        if pairs.len() < crate::cutoffs::COMMON_DENOMINATOR_PRODUCTS {
            return pairs.iter().fold(Self::default(), |sum, (a, b)| sum + *a * *b);
        }
        // The denominators of a convolution mostly divide one another, so a division takes the place of four gcds.
        let (mut sum, mut common) = (Integer::default(), Integer::from(1));
        for (a, b) in pairs {
            let below = a.denominator() * b.denominator();
            let (mut share, rest) = common.div_rem(&below).unwrap_or_default();
            if !rest.is_zero() {
                let shared = below.gcd(&rest);
                let lacking = below.over_divisor(&shared);
                share = common.over_divisor(&shared);
                (sum, common) = (sum * &lacking, common * lacking);
            }
            sum = sum + a.numerator() * b.numerator() * share;
        }
        Self::new(&sum, &common).unwrap_or_default()
    }

    /// The Bernoulli number B_n, with B_1 = -1/2.
    pub fn bernoulli(n: u64) -> Result<Self> {
        budget::require(budget::Limit::Order, n as f64)?;
        let mut out = Self::default();
        // SAFETY: the size of the result was checked.
        unsafe { bernoulli_fmpq_ui(&mut out.0, n) };
        Ok(out)
    }
}

impl From<Integer> for Rational {
    fn from(mut value: Integer) -> Self {
        let mut out = Self::default();
        std::mem::swap(&mut out.0.num, &mut value.0);
        out
    }
}

impl From<i64> for Rational {
    fn from(value: i64) -> Self {
        Integer::from(value).into()
    }
}

impl FromStr for Rational {
    type Err = Error;

    /// Reads `3`, `-3/8`, `0.25` or `1.5e-3`, exactly.
    fn from_str(text: &str) -> Result<Self> {
        if let Some((numerator, denominator)) = text.split_once('/') {
            return Self::new(&numerator.parse()?, &denominator.parse()?);
        }
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let exponent: Integer = exponent.strip_prefix('+').unwrap_or(exponent).parse()?;
        let scale = (exponent - Integer::from(fraction.len() as i64)).to_i64().unwrap_or(i64::MAX);
        let digits: Integer = format!("{whole}{fraction}").parse()?;
        Ok(Self::from(digits) * Self::from(10).pow(scale)?)
    }
}

impl fmt::Display for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.numerator())?;
        if self.is_integer() { Ok(()) } else { write!(f, "/{}", self.denominator()) }
    }
}

impl fmt::Debug for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl PartialEq for Rational {
    fn eq(&self, other: &Self) -> bool {
        self.numerator() == other.numerator() && self.denominator() == other.denominator()
    }
}

impl Eq for Rational {}

impl Ord for Rational {
    fn cmp(&self, other: &Self) -> Ordering {
        trial::admit(|| self.weight() + other.weight());
        // SAFETY: reads initialised rationals.
        unsafe { fmpq_cmp(&self.0, &other.0) }.cmp(&0)
    }
}

impl PartialOrd for Rational {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Rational {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.numerator(), self.denominator()).hash(state);
    }
}
