//! Ball arithmetic in two sizes: hardware doubles, which suffice for most steps, and FLINT's balls.

use branchwise_kernel::{Ball, ball_poly};

/// A set of complex numbers. The result of each operation holds every possible exact result.
pub(crate) trait Disc: Clone {
    fn new(ball: &Ball, precision: u32) -> Self;
    fn ball(&self) -> Ball;
    /// An exact real number, for use with this one.
    fn real(&self, value: f64) -> Self;
    fn add(&self, other: &Self) -> Self;
    fn sub(&self, other: &Self) -> Self;
    fn mul(&self, other: &Self) -> Self;
    fn inverse(&self) -> Self;
    fn abs(&self) -> Self;
    fn midpoint(&self) -> Self;
    /// Whether the real part is proved positive.
    fn is_positive(&self) -> bool;
}

impl Disc for Ball {
    fn new(ball: &Ball, precision: u32) -> Self {
        ball.clone().with_precision(precision)
    }

    fn ball(&self) -> Ball {
        self.clone()
    }

    fn real(&self, value: f64) -> Self {
        Ball::from_f64(value, 0.0, self.precision())
    }

    fn add(&self, other: &Self) -> Self {
        self + other
    }

    fn sub(&self, other: &Self) -> Self {
        self - other
    }

    fn mul(&self, other: &Self) -> Self {
        self * other
    }

    fn inverse(&self) -> Self {
        Ball::inverse(self)
    }

    fn abs(&self) -> Self {
        Ball::abs(self)
    }

    fn midpoint(&self) -> Self {
        Ball::midpoint(self)
    }

    fn is_positive(&self) -> bool {
        self.real_sign().is_some_and(std::cmp::Ordering::is_gt)
    }
}

/// A disc in doubles. Overflow gives an infinite or NaN radius, and such a disc is never positive.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Double {
    re: f64,
    im: f64,
    radius: f64,
}

/// Twice the relative error of one operation.
const EPSILON: f64 = f64::EPSILON;
/// More than underflow can lose, even in a sum of squares under a root.
const TINY: f64 = 1e-150;

/// An upper bound on a non-negative quantity that took a few roundings to compute.
fn up(value: f64) -> f64 {
    value * (1.0 + 8.0 * EPSILON) + TINY
}

impl Double {
    fn modulus(&self) -> f64 {
        (self.re * self.re + self.im * self.im).sqrt()
    }

    /// The disc round a point whose parts were each rounded once.
    fn rounded(re: f64, im: f64, radius: f64) -> Self {
        Self { re, im, radius: up(radius + EPSILON * (re.abs() + im.abs())) }
    }
}

impl Disc for Double {
    fn new(ball: &Ball, _: u32) -> Self {
        let (re, im) = ball.to_f64();
        Self::rounded(re, im, ball_poly::radius(ball))
    }

    fn ball(&self) -> Ball {
        let radius = if self.radius.is_nan() { f64::INFINITY } else { self.radius };
        Ball::from_f64(self.re, self.im, 64).widened(&Ball::from_f64(radius, 0.0, 64))
    }

    fn real(&self, value: f64) -> Self {
        Self { re: value, im: 0.0, radius: 0.0 }
    }

    fn add(&self, other: &Self) -> Self {
        Self::rounded(self.re + other.re, self.im + other.im, self.radius + other.radius)
    }

    fn sub(&self, other: &Self) -> Self {
        Self::rounded(self.re - other.re, self.im - other.im, self.radius + other.radius)
    }

    fn mul(&self, other: &Self) -> Self {
        let (ours, theirs) = (up(self.modulus()), up(other.modulus()));
        // A complex product is off by at most sqrt(5) roundings.
        let radius = ours * other.radius + (theirs + other.radius) * self.radius + 2.0 * EPSILON * (ours * theirs);
        let (re, im) = (self.re * other.re - self.im * other.im, self.re * other.im + self.im * other.re);
        Self { re, im, radius: up(radius) }
    }

    fn inverse(&self) -> Self {
        let square = self.re * self.re + self.im * self.im;
        let least = square.sqrt() * (1.0 - 8.0 * EPSILON) - up(self.radius);
        let radius = match least > 0.0 && square.is_finite() {
            true => up((self.radius / least + 4.0 * EPSILON) / least),
            false => f64::INFINITY,
        };
        Self { re: self.re / square, im: -self.im / square, radius }
    }

    fn abs(&self) -> Self {
        let modulus = self.modulus();
        Self { re: modulus, im: 0.0, radius: up(self.radius + 2.0 * EPSILON * modulus) }
    }

    fn midpoint(&self) -> Self {
        Self { radius: 0.0, ..*self }
    }

    fn is_positive(&self) -> bool {
        self.re > self.radius
    }
}

#[cfg(test)]
mod tests {
    use rand::rngs::SmallRng;
    use rand::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn doubles_hold_the_exact_results_through_overflow_and_underflow() {
        let mut rng = SmallRng::seed_from_u64(2);
        for round in 0..20_000 {
            let range = if round % 2 == 0 { 3 } else { 1100 };
            let [x, y] = [(); 2].map(|()| {
                let point = Ball::from_f64(rng.random_range(-1.0..1.0), rng.random_range(-1.0..1.0), 5000);
                (point / Ball::from_i64(3, 5000)).mul_2exp(rng.random_range(-range..range))
            });
            let (a, b) = (Double::new(&x, 53), Double::new(&y, 53));
            let cancelled = (a.add(&b).sub(&a).inverse(), y.inverse());
            for (disc, exact) in [(a.mul(&b), &x * &y), (a.abs(), x.abs()), (a.inverse(), x.inverse()), cancelled] {
                assert!(!disc.ball().is_finite() || disc.ball().contains(&exact), "{disc:?} misses {exact:?}");
                assert!(!disc.is_positive() || Disc::is_positive(&exact));
            }
        }
    }
}
