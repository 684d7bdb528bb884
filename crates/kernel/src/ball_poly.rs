//! Polynomials and power series whose coefficients are complex balls.

use flint3_sys::*;

use crate::ball::RawBall;
use crate::{Ball, Result, budget};

owned! {
    /// The bare FLINT polynomial.
    RawPoly(acb_poly_struct): acb_poly_init, acb_poly_clear, acb_poly_set
}

/// A dense polynomial over complex balls, with the working precision in bits.
#[derive(Clone)]
pub struct BallPoly {
    raw: RawPoly,
    precision: i64,
}

impl BallPoly {
    /// The polynomial with these coefficients, constant first.
    pub fn new(coefficients: &[Ball], precision: u32) -> Self {
        let mut out = Self { raw: RawPoly::default(), precision: i64::from(precision.max(2)) };
        for (degree, coefficient) in coefficients.iter().enumerate().rev() {
            // SAFETY: initialised structs; FLINT makes room for the coefficient.
            unsafe { acb_poly_set_coeff_acb(&mut out.raw.0, degree as i64, &coefficient.raw.0) };
        }
        out
    }

    fn output(&self) -> Self {
        Self { raw: RawPoly::default(), precision: self.precision }
    }

    fn length(&self) -> usize {
        self.raw.0.length as usize
    }

    pub fn coefficient(&self, degree: usize) -> Ball {
        let mut out = Ball::zero(self.precision as u32);
        // SAFETY: initialised structs; a degree past the end gives zero.
        unsafe { acb_poly_get_coeff_acb(&mut out.raw.0, &self.raw.0, degree.min(self.length()) as i64) };
        out
    }

    /// The sum, or with `negate` the difference, to `length` terms.
    pub fn add_series(&self, other: &Self, negate: bool, length: usize) -> Self {
        let (mut out, length) = (self.output(), length.min(self.length().max(other.length())));
        let operation = if negate { acb_poly_sub_series } else { acb_poly_add_series };
        // SAFETY: initialised structs, a distinct output, and a length in range.
        unsafe { operation(&mut out.raw.0, &self.raw.0, &other.raw.0, length as i64, self.precision) };
        out
    }

    pub fn mul_series(&self, other: &Self, length: usize) -> Result<Self> {
        let (mut out, length) = (self.output(), length.min(self.length() + other.length()));
        budget::poll()?;
        budget::require_bits(4.0 * length as f64 * self.precision as f64)?;
        // SAFETY: initialised structs, a distinct output, and a checked size.
        unsafe { acb_poly_mullow(&mut out.raw.0, &self.raw.0, &other.raw.0, length as i64, self.precision) };
        Ok(out)
    }

    /// The product with x^places, without the terms of negative degree.
    pub fn shifted(&self, places: isize) -> Result<Self> {
        budget::require_bits(1024.0 * places as f64)?;
        let mut out = self.output();
        let operation = if places < 0 { acb_poly_shift_right } else { acb_poly_shift_left };
        // SAFETY: initialised, distinct structs, and a checked size.
        unsafe { operation(&mut out.raw.0, &self.raw.0, places.unsigned_abs() as i64) };
        Ok(out)
    }

    /// Disjoint balls that hold one root each, if this precision isolates them all.
    pub fn isolated_roots(&self) -> Option<Vec<Ball>> {
        let degree = self.length().checked_sub(1)?;
        if !(0..=degree).all(|index| self.coefficient(index).is_finite()) {
            return None;
        }
        let mut roots = vec![RawBall::default(); degree];
        // The iteration gains only a bit or so each round until it has told the roots of a cluster apart.
        let rounds = 2 * degree as i64 + self.precision;
        // SAFETY: the polynomial is finite and not zero, and there is an initialised slot for each root.
        let isolated = unsafe {
            acb_poly_find_roots(roots.as_mut_ptr().cast(), &self.raw.0, std::ptr::null(), rounds, self.precision)
        };
        let ball = |raw| Ball { raw, precision: self.precision };
        (isolated as usize == degree).then(|| roots.into_iter().map(ball).collect())
    }
}

/// An upper bound on the distance from the ball's midpoint to any of its points.
pub fn radius(ball: &Ball) -> f64 {
    // SAFETY: reads initialised magnitudes; the conversion rounds up.
    let sum = unsafe { mag_get_d(&ball.raw.0.real.rad) + mag_get_d(&ball.raw.0.imag.rad) };
    sum.next_up()
}
