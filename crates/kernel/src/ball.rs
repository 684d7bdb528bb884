//! Complex balls: a midpoint and an error bound that always hold the true value.

use std::cmp::Ordering;
use std::fmt;

use flint3_sys::*;

use crate::wrap::take_string;
use crate::{Integer, Rational, budget, trial};

owned! {
    /// The bare FLINT ball.
    RawBall(acb_struct): acb_init, acb_clear, acb_set
}

/// A complex ball, with the working precision in bits. Operations use their operands' greatest.
///
/// No operation fails: where there is no finite value, the result is not finite.
#[derive(Clone)]
pub struct Ball {
    pub(crate) raw: RawBall,
    pub(crate) precision: i64,
}

impl Ball {
    pub fn zero(precision: u32) -> Self {
        budget::unwind_if_abandoned();
        // A function of a ball costs as much as arithmetic on far more bits.
        trial::admit(|| 32.0 * f64::from(precision));
        Self { raw: RawBall::default(), precision: i64::from(precision.max(2)) }
    }

    pub fn from_rational(value: &Rational, precision: u32) -> Self {
        trial::admit(|| value.weight());
        let mut out = Self::zero(precision);
        // SAFETY: initialised structs, and a precision of at least 2.
        unsafe { acb_set_fmpq(&mut out.raw.0, &value.0, out.precision) };
        out
    }

    pub fn from_i64(value: i64, precision: u32) -> Self {
        Self::from_rational(&value.into(), precision)
    }

    pub fn from_f64(re: f64, im: f64, precision: u32) -> Self {
        let mut out = Self::zero(precision);
        // SAFETY: any double converts, infinities and NaN too.
        unsafe { acb_set_d_d(&mut out.raw.0, re, im) };
        out
    }

    /// The ball that stands for a value which cannot be found: neither part is known.
    pub fn unknown(precision: u32) -> Self {
        let mut out = Self::zero(precision);
        // SAFETY: an initialised struct.
        unsafe { acb_indeterminate(&mut out.raw.0) };
        out
    }

    pub fn i(precision: u32) -> Self {
        Self::from_f64(0.0, 1.0, precision)
    }

    pub fn pi(precision: u32) -> Self {
        let mut out = Self::zero(precision);
        // SAFETY: an initialised struct, and a precision of at least 2.
        unsafe { acb_const_pi(&mut out.raw.0, out.precision) };
        out
    }

    pub fn euler_gamma(precision: u32) -> Self {
        let mut out = Self::zero(precision);
        // SAFETY: an initialised struct, and a precision of at least 2.
        unsafe { arb_const_euler(&mut out.raw.0.real, out.precision) };
        out
    }

    pub fn precision(&self) -> u32 {
        self.precision as u32
    }

    /// The same ball, with another precision for later operations.
    #[must_use]
    pub fn with_precision(mut self, precision: u32) -> Self {
        self.precision = i64::from(precision.max(2));
        self
    }

    /// A zero to hold a function of this ball.
    pub(crate) fn output(&self) -> Self {
        Self::zero(self.precision())
    }

    pub fn re(&self) -> Self {
        self.real_ball(&self.raw.0.real)
    }

    pub fn im(&self) -> Self {
        self.real_ball(&self.raw.0.imag)
    }

    fn real_ball(&self, part: &arb_struct) -> Self {
        let mut out = self.output();
        // SAFETY: initialised, distinct structs.
        unsafe { arb_set(&mut out.raw.0.real, part) };
        out
    }

    pub fn abs(&self) -> Self {
        let mut out = self.output();
        // SAFETY: initialised, distinct structs.
        unsafe { acb_abs(&mut out.raw.0.real, &self.raw.0, self.precision) };
        out
    }

    /// The argument, in (-pi, pi], with arg(0) = 0.
    pub fn arg(&self) -> Self {
        let mut out = self.output();
        // SAFETY: initialised, distinct structs.
        unsafe { acb_arg(&mut out.raw.0.real, &self.raw.0, self.precision) };
        out
    }

    /// The floor of each part.
    pub fn floor(&self) -> Self {
        let mut out = self.output();
        // SAFETY: initialised, distinct structs.
        unsafe {
            arb_floor(&mut out.raw.0.real, &self.raw.0.real, self.precision);
            arb_floor(&mut out.raw.0.imag, &self.raw.0.imag, self.precision);
        }
        out
    }

    pub fn conj(&self) -> Self {
        let mut out = self.output();
        // SAFETY: initialised, distinct structs.
        unsafe { acb_conj(&mut out.raw.0, &self.raw.0) };
        out
    }

    /// The exact midpoint.
    pub fn midpoint(&self) -> Self {
        let mut out = self.output();
        // SAFETY: initialised, distinct structs.
        unsafe { acb_get_mid(&mut out.raw.0, &self.raw.0) };
        out
    }

    /// The ball with both parts widened by an upper bound on |error|.
    pub fn widened(&self, error: &Self) -> Self {
        let mut out = self.clone();
        // SAFETY: initialised, distinct structs.
        unsafe { acb_add_error_arb(&mut out.raw.0, &error.abs().raw.0.real) };
        out
    }

    /// The product with 2^exponent, which is exact.
    pub fn mul_2exp(&self, exponent: i64) -> Self {
        let mut out = self.output();
        // SAFETY: initialised, distinct structs; exponents of balls are unbounded.
        unsafe { acb_mul_2exp_si(&mut out.raw.0, &self.raw.0, exponent) };
        out
    }

    pub fn powi(&self, exponent: i64) -> Self {
        let mut out = self.output();
        // SAFETY: initialised, distinct structs.
        unsafe { acb_pow_si(&mut out.raw.0, &self.raw.0, exponent, self.precision) };
        out
    }

    pub fn is_finite(&self) -> bool {
        // SAFETY: reads an initialised ball.
        unsafe { acb_is_finite(&self.raw.0) != 0 }
    }

    /// Whether the ball is the single point 0.
    pub fn is_zero(&self) -> bool {
        // SAFETY: reads an initialised ball.
        unsafe { acb_is_zero(&self.raw.0) != 0 }
    }

    /// Whether the imaginary part is exactly 0. A ball that is not finite may stand for any value.
    pub fn is_real(&self) -> bool {
        // SAFETY: reads an initialised ball.
        self.is_finite() && unsafe { acb_is_real(&self.raw.0) != 0 }
    }

    pub fn contains_zero(&self) -> bool {
        // SAFETY: reads an initialised ball.
        unsafe { acb_contains_zero(&self.raw.0) != 0 }
    }

    pub fn contains(&self, other: &Self) -> bool {
        // SAFETY: reads initialised balls.
        unsafe { acb_contains(&self.raw.0, &other.raw.0) != 0 }
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        // SAFETY: reads initialised balls.
        unsafe { acb_overlaps(&self.raw.0, &other.raw.0) != 0 }
    }

    /// The sign of the real part, if every point of the ball has the same one.
    pub fn real_sign(&self) -> Option<Ordering> {
        let real = &self.raw.0.real;
        // SAFETY: reads an initialised ball.
        unsafe {
            match arb_sgn_nonzero(real) {
                0 => (arb_is_zero(real) != 0).then_some(Ordering::Equal),
                sign => Some(sign.cmp(&0)),
            }
        }
    }

    /// An e with |value| < 2^e, saturating: very negative for 0, very positive if not finite.
    pub fn magnitude(&self) -> i64 {
        const FAR: i64 = 1 << 60;
        if !self.is_finite() {
            return FAR;
        }
        let mut bound = self.output();
        // SAFETY: initialised, distinct structs.
        unsafe {
            acb_get_abs_ubound_arf(&mut bound.raw.0.real.mid, &self.raw.0, 30);
            arf_abs_bound_lt_2exp_si(&bound.raw.0.real.mid).clamp(-FAR, FAR)
        }
    }

    /// The number of correct bits, relative to the midpoint.
    pub fn accuracy(&self) -> i64 {
        // SAFETY: reads an initialised ball.
        unsafe { acb_rel_accuracy_bits(&self.raw.0) }
    }

    /// Whether every point of the ball is within 2^-bits of its midpoint.
    pub fn is_within(&self, bits: u32) -> bool {
        (self - self.midpoint()).magnitude() <= -i64::from(bits)
    }

    /// The only integer in the real part, if there is just one and it is of modest size.
    pub fn unique_integer(&self) -> Option<Integer> {
        // FLINT's own function for this aborts on a tiny midpoint or radius.
        if self.magnitude() >= 1 << 24 {
            return None;
        }
        let (real, mut nearest, one) = (&self.raw.0.real, Integer::default(), Integer::from(1));
        // SAFETY: the midpoint is finite, and small enough for the integer to be stored.
        unsafe { arf_get_fmpz(&mut nearest.0, &real.mid, arf_rnd_t_ARF_RND_NEAR) };
        // SAFETY: reads an initialised ball and integer.
        let holds = |whole: &Integer| unsafe { arb_contains_fmpz(real, &whole.0) } != 0;
        (holds(&nearest) && !holds(&(&nearest + &one)) && !holds(&(&nearest - &one))).then_some(nearest)
    }

    /// The midpoint, as (re, im).
    pub fn to_f64(&self) -> (f64, f64) {
        // SAFETY: reads initialised numbers; out of range gives an infinity or zero.
        let part = |part: &arb_struct| unsafe { arf_get_d(&part.mid, arf_rnd_t_ARF_RND_NEAR) };
        (part(&self.raw.0.real), part(&self.raw.0.imag))
    }

    /// The bits of accuracy that `decimal` needs.
    pub fn bits_for(digits: u32) -> u32 {
        (f64::from(digits) * std::f64::consts::LOG2_10 + 24.0) as u32
    }

    /// The real part to `digits` significant digits, if the ball is narrow enough to give them all.
    pub fn decimal(&self, digits: u32) -> Option<String> {
        const NO_RADIUS: u64 = 2;
        let real = self.re();
        if real.is_zero() {
            return Some("0".to_owned());
        }
        (real.is_finite() && real.accuracy() >= i64::from(Self::bits_for(digits))).then(|| {
            // SAFETY: FLINT allocates the string, with at least one digit.
            unsafe { take_string(arb_get_str(&real.midpoint().raw.0.real, i64::from(digits.max(1)), NO_RADIUS)) }
        })
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident, $function:path) => {
        impl std::ops::$trait for &Ball {
            type Output = Ball;
            fn $method(self, other: &Ball) -> Ball {
                let mut out = Ball::zero(self.precision().max(other.precision()));
                // SAFETY: initialised balls; division by zero gives a ball that is not finite.
                unsafe { $function(&mut out.raw.0, &self.raw.0, &other.raw.0, out.precision) };
                out
            }
        }
        crate::forward_operator!(Ball: $trait $method);
    };
}
operator!(Add, add, acb_add);
operator!(Sub, sub, acb_sub);
operator!(Mul, mul, acb_mul);
operator!(Div, div, acb_div);

impl std::ops::Neg for &Ball {
    type Output = Ball;
    fn neg(self) -> Ball {
        let mut out = self.output();
        // SAFETY: initialised, distinct structs.
        unsafe { acb_neg(&mut out.raw.0, &self.raw.0) };
        out
    }
}

impl std::ops::Neg for Ball {
    type Output = Ball;
    fn neg(self) -> Ball {
        -&self
    }
}

impl fmt::Debug for Ball {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // SAFETY: FLINT allocates the string.
        let part = |part: &arb_struct| unsafe { take_string(arb_get_str(part, 15, 0)) };
        write!(f, "({} + {}*I)", part(&self.raw.0.real), part(&self.raw.0.imag))
    }
}
