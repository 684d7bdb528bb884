//! The sum of the series, from the equation that it solves.

use std::cmp::Ordering;

use branchwise_kernel::{Ball, Error, Result};
use num_complex::Complex64;

use crate::bounds::{divergence, precision_of, terms};
use crate::growth::{self, Verdict};
use crate::{levels, newton};

/// B(mu; r; z), for as many mu as z. The ball is not finite if the precision is too low.
///
/// Arguments that the balls cannot tell from the boundary of the domain are taken to lie on it.
pub fn value(mu: &[Ball], r: &Ball, z: &[Ball]) -> Result<Ball> {
    let precision = precision_of(mu, z);
    let one = Ball::from_i64(1, precision);
    let (used_mu, used_z): (Vec<_>, Vec<_>) =
        mu.iter().cloned().zip(z.iter().cloned()).filter(|pair| !pair.1.is_zero()).unzip();
    if r.is_zero() || used_z.is_empty() {
        return Ok(one);
    }
    // With every mu 0, or every mu 1, this is the binomial series, which may terminate.
    let total = used_z.iter().fold(Ball::zero(precision), |sum, z| sum + z);
    let binomial = match () {
        () if used_mu.iter().all(Ball::is_zero) => Some((&one + total, r.clone())),
        () if used_mu.iter().all(|mu| (mu - &one).is_zero()) => Some((&one - total, -r)),
        () => None,
    };
    let terminates = |power: &Ball| power.real_sign() == Some(Ordering::Greater) && (power - power.floor()).is_zero();
    if !binomial.as_ref().is_some_and(|(_, power)| power.is_real() && terminates(power))
        && let Some(failure) = divergence(mu, z)?
    {
        return Err(failure.into());
    }
    if let Some((base, power)) = binomial {
        return Ok(base.pow(&power));
    }
    let equation = Equation { mu: &used_mu, z: used_z.clone() };
    let logarithm = if used_mu.iter().all(Ball::is_real) { equation.solve()? } else { equation.follow()? };
    let Some(logarithm) = logarithm else { return Ok(Ball::zero(precision).inverse()) };
    let is_real = used_mu.iter().chain(&used_z).all(Ball::is_real);
    Ok((r * if is_real { logarithm.re() } else { logarithm }).exp())
}

/// e^w = 1 + sum of z_j e^(mu_j w), for w = log B(mu; 1; z).
struct Equation<'a> {
    mu: &'a [Ball],
    z: Vec<Ball>,
}

impl Equation<'_> {
    fn precision(&self) -> u32 {
        precision_of(self.mu, &self.z)
    }

    fn scaled(&self, scale: &Ball) -> Self {
        Self { mu: self.mu, z: self.z.iter().map(|z| z * scale).collect() }
    }

    fn taylor(&self, w: &Ball) -> [Ball; 3] {
        let f = w.exp();
        let (mut value, mut slope, mut second) = (&f - Ball::from_i64(1, 2), f.clone(), f);
        for (mu, z) in self.mu.iter().zip(&self.z) {
            let term = z * (mu * w).exp();
            let moment = &term * mu;
            (value, second, slope) = (value - term, second - &moment * mu, slope - moment);
        }
        [value, slope, second.mul_2exp(-1)]
    }

    /// The first root that a partial sum leads to, of those that `accept` allows.
    fn root(&self, accept: impl Fn(&Ball) -> bool) -> Result<Option<Ball>> {
        let double = |ball: &Ball| Complex64::new(ball.to_f64().0, ball.to_f64().1);
        let parameters: Vec<_> = self.mu.iter().map(double).zip(self.z.iter().map(double)).collect();
        for depth in levels::DEPTHS {
            let sum: Complex64 = levels::of_logarithm(&parameters, depth).iter().sum();
            let start = Ball::from_f64(sum.re, sum.im, self.precision());
            if let Some(root) = newton::isolate(&|w: &Ball| self.taylor(w), &start, &accept)? {
                return Ok(Some(root));
            }
        }
        Ok(None)
    }

    /// The root for real mu, if it is simple.
    fn simple_root(&self) -> Result<Option<Ball>> {
        let terms = terms(self.mu, &self.z, self.precision());
        let (inner, outer) = (growth::dominance(&terms, 0)?, growth::dominance(&terms, 1)?);
        self.root(|w| growth::encloses([&inner.log_radius, &outer.log_radius], w) == Some(true))
    }

    fn solve(&self) -> Result<Option<Ball>> {
        match self.simple_root()? {
            Some(root) => Ok(Some(root)),
            None => self.branch_point(Self::simple_root),
        }
    }

    /// The root where it may be double. It is simple for s z with s just below 1, and as s rises to 1 it
    /// cannot cross a circle on which the quadratic term outweighs the others.
    fn branch_point(&self, simple_root: impl Fn(&Self) -> Result<Option<Ball>>) -> Result<Option<Ball>> {
        let precision = self.precision();
        let (one, bits) = (Ball::from_i64(1, precision), i64::from(precision / 8 * 3));
        let gap = one.mul_2exp(-2 * bits);
        let Some(inside) = simple_root(&self.scaled(&(&one - &gap)))? else { return Ok(None) };
        let (all, centre) = (self.scaled(&one.widened(&gap)), inside.midpoint());
        let [value, slope, _] = all.taylor(&centre);
        let fence = (2..bits).map(|growth| one.mul_2exp(growth - bits)).find(|radius| {
            let curvature = all.taylor(&centre.widened(radius))[2].abs();
            let exceeds = |left: Ball, right: Ball| (left - right).real_sign() == Some(Ordering::Greater);
            exceeds(curvature * radius * radius, value.abs() + slope.abs() * radius)
                && exceeds(radius.clone(), (&inside - &centre).abs())
        });
        Ok(fence.map(|radius| centre.widened(&radius)))
    }

    /// The root for complex mu, where no region is known to hold it: it is followed from z = 0.
    fn follow(&self) -> Result<Option<Ball>> {
        if self.mu.len() > 1 && !self.is_majorised()? {
            return Err(Error::undecided(
                "with several arguments and a complex mu, the exact domain of the Fuss-Catalan series is not known, \
                 and these arguments lie between its necessary and sufficient bounds",
            ));
        }
        match self.track()? {
            Some(root) => Ok(Some(root)),
            None => self.branch_point(Self::track),
        }
    }

    /// Whether a series with real parameters bounds this one and converges. For 0 <= s <= 1, |mu - s| is
    /// at most (|mu - 1| + 1) - s; and mu may be replaced by 1 - mu throughout.
    fn is_majorised(&self) -> Result<bool> {
        let one = Ball::from_i64(1, self.precision());
        for reflect in [false, true] {
            let bound = |mu: &Ball| (if reflect { mu.clone() } else { mu - &one }).abs() + &one;
            let terms = terms(&self.mu.iter().map(bound).collect::<Vec<_>>(), &self.z, self.precision());
            if growth::dominance(&terms, 1)?.verdict == Verdict::Holds {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Certified continuation along s z, for s from 0 to 1.
    fn track(&self) -> Result<Option<Ball>> {
        let precision = self.precision();
        let one = Ball::from_i64(1, precision);
        let (mut left, mut root, mut step) = (one.clone(), Ball::zero(precision), one.mul_2exp(-2));
        while !left.is_zero() {
            branchwise_kernel::budget::poll()?;
            if step.magnitude() < -i64::from(precision / 8 * 7) {
                return Ok(None);
            }
            let rest = (&left - &step).midpoint();
            let rest = if rest.real_sign() == Some(Ordering::Greater) { rest } else { Ball::zero(precision) };
            // One box holds a single root for every s of the step.
            let half = (&left - &rest).mul_2exp(-1);
            let (span, point) = (self.scaled(&(&one - &rest - &half).widened(&half).re()), root.midpoint());
            let [value, slope, _] = span.taylor(&point);
            let region = root.widened(&(&value / slope).mul_2exp(1));
            let image = &point - value / &span.taylor(&region)[1];
            let end = self.scaled(&(&one - &rest));
            let next = match region.is_finite() && region.contains(&image) {
                true => newton::isolate(&|w: &Ball| end.taylor(w), &point, |w| region.contains(w))?,
                false => None,
            };
            match next {
                Some(next) => (left, root, step) = (rest, next, step.mul_2exp(1)),
                None => step = step.mul_2exp(-2),
            }
        }
        Ok(Some(root))
    }
}
