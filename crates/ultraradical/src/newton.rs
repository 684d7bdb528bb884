//! Refinement of a partial sum to a root, and the proof that a ball holds one.

use std::cmp::Ordering;

use branchwise_kernel::{Ball, Result, budget};

/// A function's value, its derivative and half its second derivative, at every point of a ball.
pub trait Taylor: Fn(&Ball) -> [Ball; 3] {}
impl<F: Fn(&Ball) -> [Ball; 3]> Taylor for F {}

/// A ball that holds a simple root near `start`, and that `accept` allows.
///
/// Near the boundary of convergence two roots are close, and the iteration may reach the wrong one; so
/// if the first is refused, its twin is tried.
pub fn isolate(function: &impl Taylor, start: &Ball, accept: impl Fn(&Ball) -> bool) -> Result<Option<Ball>> {
    let first = refine(function, start)?;
    if let Some(root) = certify(function, &first).filter(&accept) {
        return Ok(Some(root));
    }
    let [_, slope, curvature] = function(&first);
    let twin = refine(function, &(first - slope / curvature))?;
    Ok(certify(function, &twin).filter(&accept))
}

/// Steps to the nearer root of the quadratic Taylor polynomial, which is quick at a double root too.
fn refine(function: &impl Taylor, start: &Ball) -> Result<Ball> {
    let mut point = start.midpoint();
    for _ in 0..24 + 2 * point.precision().ilog2() {
        budget::poll()?;
        let taylor = function(&point);
        if taylor[0].contains_zero() {
            break;
        }
        let [value, slope, curvature] = taylor.map(|ball| ball.midpoint());
        let root = (&slope * &slope - (&value * curvature).mul_2exp(2)).midpoint().sqrt();
        let aligned = (&root * slope.conj()).real_sign() != Some(Ordering::Less);
        let step = value.mul_2exp(1) / if aligned { slope + root } else { slope - root };
        point = (&point - &step).midpoint();
        if step.magnitude() < point.magnitude() - i64::from(point.precision()) {
            break;
        }
    }
    Ok(point)
}

/// The interval Newton test: if the operator maps a box into itself, the box holds exactly one root.
fn certify(function: &impl Taylor, point: &Ball) -> Option<Ball> {
    let [value, slope, _] = function(point);
    let rounding = point.mul_2exp(4 - i64::from(point.precision()));
    let region = point.widened(&(&value / slope).mul_2exp(3)).widened(&rounding);
    let image = point - value / &function(&region)[1];
    (region.is_finite() && image.is_finite() && region.contains(&image)).then_some(image)
}

/// A narrower ball round the root that `isolate` gave, by interval Newton steps at the ball's precision.
pub fn narrow(function: &impl Taylor, mut root: Ball) -> Result<Ball> {
    loop {
        budget::poll()?;
        let point = root.midpoint();
        let image = &point - &function(&point)[0] / &function(&root)[1];
        if !image.is_finite() || image.accuracy() <= root.accuracy() {
            return Ok(root);
        }
        root = image;
        if root.accuracy() >= i64::from(root.precision()) - 8 {
            return Ok(root);
        }
    }
}
