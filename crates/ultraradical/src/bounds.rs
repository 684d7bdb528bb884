//! The bounds of the domain of convergence, and the one that a divergent series fails.

use std::cmp::Ordering;

use branchwise_kernel::{Ball, Error, Result};

use crate::growth::{self, Face, Term, Verdict};

/// The bound that a divergent series fails.
#[derive(Clone, Debug)]
pub enum Divergence {
    /// Mane's (3.3), for the argument of this index if there are several.
    Necessary { index: Option<usize>, size: f64, radius: f64 },
    /// Each argument is within its own bound, but this face of the exact domain is passed.
    Joint(Face),
}

impl From<Divergence> for Error {
    fn from(divergence: Divergence) -> Self {
        let short = |value: f64| format!("{value:.6e}").parse().unwrap_or(value);
        let cause = match divergence {
            Divergence::Necessary { index, size, radius } => {
                let (j, size, radius) =
                    (index.map(|index| (index + 1).to_string()).unwrap_or_default(), short(size), short(radius));
                let size = if size == radius { "just above it".to_owned() } else { format!("{size:?}") };
                format!(
                    "the necessary bound |z{j}| <= 1/|mu{j}^mu{j}*(mu{j} - 1)^(1 - mu{j})| = {radius:?} fails, as |z{j}| is {size}"
                )
            }
            Divergence::Joint(face) => format!(
                "each z_j is within its necessary bound, but the exact bound fails: {}",
                match face {
                    Face::Inner => "f + sum of |z_j|*f^mu_j <= 1 holds at no f > 0",
                    Face::Middle =>
                        "sum of |z_j|*f^mu_j <= 1 + f does not hold all the way from its inner to its outer radius",
                    Face::Outer => "1 + sum of |z_j|*f^mu_j <= f holds at no f > 0",
                }
            ),
        };
        Error::undefined(format!("the Fuss-Catalan series diverges: {cause}"))
    }
}

/// The radius of convergence in one argument, 1/|mu^mu (mu - 1)^(1 - mu)|.
pub fn radius(mu: &Ball) -> Ball {
    let x_log_x = |x: &Ball| match x.is_zero() {
        true => x.clone(),
        false => x.re() * x.abs().log() - if x.is_real() { x.im() } else { x.im() * x.arg() },
    };
    (x_log_x(&(mu - Ball::from_i64(1, mu.precision()))) - x_log_x(mu)).exp()
}

/// The terms of 1 + f + sum |z_j| f^mu_j, with the pivots first.
pub(crate) fn terms(mu: &[Ball], z: &[Ball], precision: u32) -> Vec<Term> {
    let pivots = [0, 1].map(|exponent| (Ball::from_i64(exponent, precision), Ball::from_i64(1, precision)));
    let others = mu.iter().zip(z).filter(|pair| !pair.1.is_zero()).map(|(mu, z)| (mu.clone(), z.abs()));
    let term = |(exponent, size): (Ball, Ball)| Term {
        exponent: exponent.with_precision(precision),
        size: size.with_precision(precision),
    };
    pivots.into_iter().chain(others).map(term).collect()
}

pub(crate) fn precision_of(mu: &[Ball], z: &[Ball]) -> u32 {
    mu.iter().chain(z).map(Ball::precision).max().unwrap_or(0).max(64)
}

/// A bound that certainly fails, if there is one. With a complex mu, only the necessary bounds are tried.
pub fn divergence(mu: &[Ball], z: &[Ball]) -> Result<Option<Divergence>> {
    let is_joint = mu.len() > 1;
    for (index, (mu, z)) in mu.iter().zip(z).enumerate() {
        let (size, radius) = (z.abs(), radius(mu));
        if (&size - &radius).real_sign() == Some(Ordering::Greater) {
            let (index, size, radius) = (is_joint.then_some(index), size.to_f64().0, radius.to_f64().0);
            return Ok(Some(Divergence::Necessary { index, size, radius }));
        }
    }
    if !is_joint || !mu.iter().all(Ball::is_real) {
        return Ok(None);
    }
    // The middle test takes a step for each bit, and the exact test has the last word.
    const ENOUGH_BITS: u32 = 512;
    let terms = terms(mu, z, precision_of(mu, z).min(ENOUGH_BITS));
    let (inner, outer) = (growth::dominance(&terms, 0)?, growth::dominance(&terms, 1)?);
    let failed = if inner.verdict == Verdict::Fails {
        Face::Inner
    } else if outer.verdict == Verdict::Fails {
        Face::Outer
    } else if growth::middle(&terms, [0, 1], [&inner.log_radius, &outer.log_radius])? == Verdict::Fails {
        Face::Middle
    } else {
        return Ok(None);
    };
    Ok(Some(Divergence::Joint(failed)))
}
