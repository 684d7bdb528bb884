//! Finite points, each exact and with its decimal value.

use std::sync::Arc;

use branchwise_expr::{Constant, Expr};
use branchwise_kernel::field::numbers;
use branchwise_kernel::{Algebraic, Ball, Rational, Result};
use itertools::Itertools;

use crate::Curve;
use crate::balls::by_midpoint;
use crate::tracker::require_trackable;

/// A finite point.
#[derive(Clone, Debug)]
pub struct Site {
    pub exact: Algebraic,
    /// Each part is exactly zero, or has the digits asked for.
    pub value: Ball,
}

impl Site {
    pub(crate) fn new(exact: Algebraic, digits: u32) -> Self {
        Self { value: exact.ball(Ball::bits_for(digits) + 64), exact }
    }

    /// The point as a + b*I, if both parts are rational.
    pub fn gaussian(&self) -> Option<Expr> {
        let [c, b, a] = &self.exact.minimal_polynomial().coefficients()[..] else {
            return self.exact.to_rational().map(Expr::from);
        };
        let re = -b.div(&(a + a)).ok()?;
        let im = numbers::power(&numbers::rational(&(c.div(a).ok()? - &re * &re)), &Rational::ratio(1, 2))
            .ok()?
            .to_rational()?;
        let is_below = self.value.im().real_sign()?.is_lt();
        Some(Expr::from(re) + Expr::from(if is_below { -im } else { im }) * Expr::from(Constant::I))
    }

    pub(crate) fn is_origin(&self) -> bool {
        self.value.is_zero()
    }
}

/// The curve's critical points, by rising modulus, then from below, then from the left.
pub(crate) fn sites(curve: &Curve, digits: u32) -> Result<Vec<Arc<Site>>> {
    require_trackable(curve)?;
    let with_value = |point: Algebraic| (point.ball(384), point);
    let mut points = curve.critical_points()?.into_iter().map(with_value).collect_vec();
    points.sort_by(|left, right| by_midpoint(&left.0.abs(), &right.0.abs()));
    for circle in points.chunk_by_mut(|left, right| left.0.abs().overlaps(&right.0.abs())) {
        circle.sort_by(|left, right| by_midpoint(&left.0.im(), &right.0.im()));
        for level in circle.chunk_by_mut(|left, right| left.0.im().overlaps(&right.0.im())) {
            level.sort_by(|left, right| by_midpoint(&left.0, &right.0));
        }
    }
    Ok(points.into_iter().map(|point| Arc::new(Site::new(point.1, digits))).collect())
}
