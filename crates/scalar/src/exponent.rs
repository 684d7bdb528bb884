//! Small rationals, for exponents.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Mul, Neg, Sub};

use branchwise_kernel::budget::{self, Limit};
use branchwise_kernel::{Error, ErrorKind, Rational, Result};

/// A fraction of machine words, in lowest terms.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Exponent {
    numerator: i64,
    denominator: i64,
}

/// The greatest exponent that input may have. It leaves room for sums and products of a few.
const LARGEST: f64 = 1e12;

fn gcd(mut a: i128, mut b: i128) -> i128 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a.abs()
}

fn too_long() -> Error {
    Error::new(ErrorKind::Limit, "the exponents here, over their common denominator, need more than 18 digits")
        .with_help("use smaller exponents, or ones with fewer different denominators")
}

/// Operators cannot return an error, so an overflow that no check foresaw unwinds with one, silently, to the
/// library's entry point.
fn word(number: i128) -> i64 {
    i64::try_from(number).unwrap_or_else(|_| std::panic::resume_unwind(Box::new(too_long())))
}

impl Exponent {
    pub const ZERO: Self = Self::whole(0);
    pub const ONE: Self = Self::whole(1);
    pub const HALF: Self = Self { numerator: 1, denominator: 2 };

    pub const fn whole(numerator: i64) -> Self {
        Self { numerator, denominator: 1 }
    }

    /// # Panics
    /// If the denominator is zero.
    pub fn new(numerator: i64, denominator: i64) -> Self {
        Self::reduced(numerator.into(), denominator.into())
    }

    fn reduced(numerator: i128, denominator: i128) -> Self {
        if denominator == 1 {
            return Self::whole(word(numerator));
        }
        let common = gcd(numerator, denominator) * denominator.signum();
        Self { numerator: word(numerator / common), denominator: word(denominator / common) }
    }

    /// Fails unless these exponents, over their common denominator, leave room for sums of a few.
    pub fn require_room(exponents: impl IntoIterator<Item = Self>) -> Result<()> {
        let (mut common, mut largest) = (1, 1.0);
        for exponent in exponents {
            if exponent.denominator != 1 {
                common *= i128::from(exponent.denominator) / gcd(common, exponent.denominator.into());
            }
            largest = exponent.to_f64().abs().max(largest);
            if largest * common as f64 > 1e18 {
                return Err(too_long());
            }
        }
        Ok(())
    }

    /// The exponent, if it is within the limits.
    pub fn from_rational(value: &Rational) -> Result<Self> {
        budget::require(Limit::Ramification, Rational::from(value.denominator().clone()).to_f64())?;
        match (value.numerator().to_i64(), value.denominator().to_i64()) {
            (Some(numerator), Some(denominator)) if (numerator as f64).abs() <= LARGEST => {
                Ok(Self { numerator, denominator })
            }
            _ => Err(Error::new(ErrorKind::Limit, "an exponent or order is past the fixed limit of 10^12")),
        }
    }

    /// The product, if it is within the limits.
    pub fn times(self, other: Self) -> Result<Self> {
        Self::from_rational(&(Rational::from(self) * Rational::from(other)))
    }

    pub fn numerator(self) -> i64 {
        self.numerator
    }

    pub fn denominator(self) -> i64 {
        self.denominator
    }

    pub fn is_zero(self) -> bool {
        self.numerator == 0
    }

    pub fn is_positive(self) -> bool {
        self.numerator > 0
    }

    pub fn is_negative(self) -> bool {
        self.numerator < 0
    }

    pub fn to_integer(self) -> Option<i64> {
        (self.denominator == 1).then_some(self.numerator)
    }

    pub fn to_f64(self) -> f64 {
        self.numerator as f64 / self.denominator as f64
    }

    pub fn abs(self) -> Self {
        Self { numerator: self.numerator.abs(), ..self }
    }

    pub fn floor(self) -> i64 {
        self.numerator.div_euclid(self.denominator)
    }

    pub fn ceil(self) -> i64 {
        -(-self).floor()
    }

    /// The part in [0, 1).
    pub fn fraction(self) -> Self {
        Self { numerator: self.numerator.rem_euclid(self.denominator), ..self }
    }

    /// # Panics
    /// If the divisor is zero.
    pub fn over(self, divisor: Self) -> Self {
        let (ours, theirs) = self.cross(divisor);
        Self::reduced(ours, theirs)
    }

    /// The greatest exponent of which both are whole multiples.
    pub fn gcd(self, other: Self) -> Self {
        let (ours, theirs) = self.cross(other);
        Self::reduced(gcd(ours, theirs), i128::from(self.denominator) * i128::from(other.denominator))
    }

    fn cross(self, other: Self) -> (i128, i128) {
        let product = |a: i64, b: i64| i128::from(a) * i128::from(b);
        (product(self.numerator, other.denominator), product(other.numerator, self.denominator))
    }
}

impl Add for Exponent {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        if self.denominator == 1 && other.denominator == 1 {
            return Self::whole(word(i128::from(self.numerator) + i128::from(other.numerator)));
        }
        let (ours, theirs) = self.cross(other);
        Self::reduced(ours + theirs, i128::from(self.denominator) * i128::from(other.denominator))
    }
}

impl Neg for Exponent {
    type Output = Self;
    fn neg(self) -> Self {
        Self { numerator: -self.numerator, ..self }
    }
}

impl Sub for Exponent {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self.add(other.neg())
    }
}

impl Mul<i64> for Exponent {
    type Output = Self;
    fn mul(self, factor: i64) -> Self {
        Self::reduced(i128::from(self.numerator) * i128::from(factor), self.denominator.into())
    }
}

impl Ord for Exponent {
    fn cmp(&self, other: &Self) -> Ordering {
        let (ours, theirs) = self.cross(*other);
        ours.cmp(&theirs)
    }
}

impl PartialOrd for Exponent {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl From<i64> for Exponent {
    fn from(value: i64) -> Self {
        Self::whole(value)
    }
}

impl From<Exponent> for Rational {
    fn from(value: Exponent) -> Self {
        Rational::ratio(value.numerator, value.denominator)
    }
}

impl fmt::Display for Exponent {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Rational::from(*self).fmt(f)
    }
}

impl fmt::Debug for Exponent {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
