//! Polynomials whose coefficients are complex balls, constant first.

use flint3_sys::*;

use crate::Ball;
use crate::ball::RawBall;
use crate::trial;

/// The bare balls, and the greatest precision among them.
fn unwrapped(balls: &[Ball]) -> (Vec<RawBall>, i64) {
    trial::leave();
    (balls.iter().map(|ball| ball.raw.clone()).collect(), balls.iter().map(|ball| ball.precision).max().unwrap_or(2))
}

/// Disjoint balls that hold one root each, if the coefficients' precision isolates them all.
pub fn isolated_roots(coefficients: &[Ball]) -> Option<Vec<Ball>> {
    if coefficients.last()?.contains_zero() || !coefficients.iter().all(Ball::is_finite) {
        return None;
    }
    let ((polynomial, precision), degree) = (unwrapped(coefficients), coefficients.len() as i64 - 1);
    let mut roots = vec![RawBall::default(); degree as usize];
    // The iteration gains only a bit or so each round until it has told the roots of a cluster apart.
    let rounds = 2 * degree + precision;
    // SAFETY: the coefficients are finite, the last is not zero, and there is an initialised slot for each root.
    let isolated = unsafe {
        let (roots, polynomial) = (roots.as_mut_ptr().cast(), polynomial.as_ptr().cast());
        _acb_poly_find_roots(roots, polynomial, std::ptr::null(), degree + 1, rounds, precision)
    };
    (isolated == degree).then(|| roots.into_iter().map(|raw| Ball { raw, precision }).collect())
}

/// The polynomial of degree below n that takes these n values at the powers of exp(2 pi i/n).
pub fn interpolate_at_roots_of_unity(values: &[Ball]) -> Vec<Ball> {
    let (values, precision) = unwrapped(values);
    let mut sums = vec![RawBall::default(); values.len()];
    if !values.is_empty() {
        // SAFETY: two distinct arrays of this many initialised balls.
        unsafe { acb_dft(sums.as_mut_ptr().cast(), values.as_ptr().cast(), values.len() as i64, precision) };
    }
    let count = Ball::from_i64(values.len() as i64, 64);
    sums.into_iter().map(|raw| Ball { raw, precision } / &count).collect()
}

/// An upper bound on the distance from the ball's midpoint to any of its points.
pub fn radius(ball: &Ball) -> f64 {
    // SAFETY: reads initialised magnitudes; the conversion rounds up.
    let sum = unsafe { mag_get_d(&ball.raw.0.real.rad) + mag_get_d(&ball.raw.0.imag.rad) };
    sum.next_up()
}

/// A polynomial that is evaluated many times.
#[derive(Clone)]
pub struct Dense {
    coefficients: Vec<RawBall>,
    precision: i64,
}

impl Dense {
    pub fn new(coefficients: &[Ball]) -> Self {
        let (coefficients, precision) = unwrapped(coefficients);
        Self { coefficients, precision }
    }

    /// The values of some polynomials at one point, by rectangular splitting with one table of powers.
    pub fn values(polynomials: &[&Self], x: &Ball) -> Vec<Ball> {
        let length = polynomials.iter().map(|it| it.coefficients.len()).max().unwrap_or(0);
        let precision = polynomials.iter().map(|it| it.precision).fold(x.precision, i64::max);
        let width = (length * polynomials.len()).isqrt().clamp(1, length.max(1));
        let mut powers = vec![RawBall::default(); width + 1];
        // SAFETY: an array of that many initialised balls, and a distinct input.
        unsafe { _acb_vec_set_powers(powers.as_mut_ptr().cast(), &x.raw.0, width as i64 + 1, precision) };
        let value = |polynomial: &&Self| {
            let (mut sum, mut raised) = (Ball::zero(precision as u32), RawBall::default());
            for block in polynomial.coefficients.chunks(width).rev() {
                // SAFETY: the block is no longer than the table, and each output is distinct from its inputs.
                unsafe {
                    acb_mul(&mut raised.0, &sum.raw.0, &powers[width].0, precision);
                    let (block, count) = (block.as_ptr().cast(), block.len() as i64);
                    acb_dot(&mut sum.raw.0, &raised.0, 0, block, 1, powers.as_ptr().cast(), 1, count, precision);
                }
            }
            sum
        };
        polynomials.iter().map(value).collect()
    }
}

/// The product of two polynomials, by the classical method, which keeps each coefficient accurate.
pub fn product(left: &[Ball], right: &[Ball]) -> Vec<Ball> {
    if left.is_empty() || right.is_empty() {
        return Vec::new();
    }
    let ((left, ours), (right, theirs)) = (unwrapped(left), unwrapped(right));
    let (mut out, precision) = (vec![RawBall::default(); left.len() + right.len() - 1], ours.max(theirs));
    let (long, short) = if left.len() < right.len() { (&right, &left) } else { (&left, &right) };
    // SAFETY: three distinct arrays of initialised balls, of these lengths, of which the first input is the longer.
    unsafe {
        let (lengths, inputs) =
            ([long.len(), short.len(), out.len()].map(|it| it as i64), [long.as_ptr(), short.as_ptr()]);
        _acb_poly_mullow_classical(
            out.as_mut_ptr().cast(),
            inputs[0].cast(),
            lengths[0],
            inputs[1].cast(),
            lengths[1],
            lengths[2],
            precision,
        );
    }
    out.into_iter().map(|raw| Ball { raw, precision }).collect()
}
