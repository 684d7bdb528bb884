//! Numerical derivatives of analytic functions, with Cauchy's bound on the error.

use branchwise_kernel::{Ball, Integer, budget};
use itertools::Itertools;

const ROUGH: u32 = 80;
const MOST_SAMPLES: f64 = 1e5;

/// The radius within which the function must be analytic in each variable. More precision asks for less.
pub(crate) fn radius(precision: u32) -> Ball {
    Ball::from_i64(1, precision).mul_2exp(-10 - i64::from(precision.ilog2()))
}

/// The k-th of so many points round the unit circle.
fn root_of_unity(k: i64, count: i64, precision: u32) -> Ball {
    (Ball::from_i64(2 * k, precision) / Ball::from_i64(count, precision)).exp_pi_i()
}

/// The mixed derivative of these orders. The function need have no numerical value at the point itself.
///
/// The mean of f/w^n over N points w round a circle of radius h*r is the sum of the Taylor terms of the degrees n, n +
/// N, and so on. If f is at most M on the circle of radius r, all but the first come to less than 2*M*h^(n + N).
pub(crate) fn derivative(function: &dyn Fn(&[Ball]) -> Ball, point: &[Ball], orders: &[u32]) -> Option<Ball> {
    let (precision, total) = (point.first()?.precision(), orders.iter().map(|order| i64::from(*order)).sum::<i64>());
    let count = i64::from(*orders.iter().max()?) + 1 + if orders.len() == 1 { total + 1 } else { 0 };
    if !is_few(count, point) {
        return None;
    }
    // With unequal radii, no two variables differ by a whole number on their circles.
    let radii = (0..orders.len()).map(|place| radius(precision).mul_2exp(-3 * place as i64)).collect_vec();
    // Beside the point, the formula of the function may cancel a pole, which costs two more powers of h.
    let (bound, shrink) = (bound(function, point, &radii)?, (i64::from(precision) / (total + count + 2)).max(1));
    let mut sum = Ball::zero(precision);
    for places in orders.iter().map(|_| 0..count).multi_cartesian_product() {
        budget::poll().ok()?;
        let offsets = places.iter().zip(&radii).map(|(k, r)| root_of_unity(*k, count, precision) * r.mul_2exp(-shrink));
        let turn: i64 = places.iter().zip(orders).map(|(k, order)| k * i64::from(*order)).sum();
        let at = point.iter().zip(offsets).map(|(centre, offset)| centre + offset).collect_vec();
        sum = sum + function(&at) * root_of_unity(-turn, count, precision);
    }
    let mean = (sum / Ball::from_i64(count, precision).powi(orders.len() as i64)).mul_2exp(shrink * total);
    let mut value = mean.widened(&bound.mul_2exp(2 * orders.len() as i64 - shrink * count));
    for (order, radius) in orders.iter().zip(&radii) {
        let factorial = Integer::factorial((*order).into()).ok()?;
        value = value * Ball::from_rational(&factorial.into(), precision) / radius.powi((*order).into());
    }
    // A function that is real on an interval is so on the whole diameter.
    let beside =
        point.iter().zip(&radii).map(|(centre, r)| rough(&(centre + r.mul_2exp(-1)).widened(&r.mul_2exp(-3)).re()));
    let is_real = point.iter().all(Ball::is_real)
        && Some(function(&beside.collect_vec())).is_some_and(|it| it.is_finite() && it.is_real());
    Some(if is_real { value.re() } else { value })
}

fn rough(ball: &Ball) -> Ball {
    ball.clone().with_precision(ROUGH.min(ball.precision()))
}

/// A bound within these radii of the point, from one enclosure of the discs, or else from those of arcs of their edges.
fn bound(function: &dyn Fn(&[Ball]) -> Ball, point: &[Ball], radii: &[Ball]) -> Option<Ball> {
    let whole = function(&point.iter().zip(radii).map(|(centre, r)| rough(&centre.widened(r))).collect_vec());
    if whole.is_finite() {
        return Some(whole.abs());
    }
    [8, 24, 96].into_iter().filter(|count| is_few(*count, point)).find_map(|count| {
        let arcs = |(centre, r): (&Ball, &Ball)| {
            let reach = r * Ball::pi(ROUGH) / Ball::from_i64(count, ROUGH);
            (0..count).map(|k| rough(&(centre + root_of_unity(k, count, ROUGH) * r).widened(&reach))).collect_vec()
        };
        point.iter().zip(radii).map(arcs).multi_cartesian_product().try_fold(Ball::zero(ROUGH), |sum, at| {
            budget::poll().ok()?;
            Some(sum + function(&at).abs()).filter(Ball::is_finite)
        })
    })
}

/// Whether so many samples can be taken in each variable.
fn is_few(count: i64, point: &[Ball]) -> bool {
    (count as f64).powi(point.len() as i32) <= MOST_SAMPLES
}

/// The order of a derivative, if the ball is exactly one of 0, 1, 2, ...
pub(crate) fn order(ball: &Ball) -> Option<u32> {
    let whole = ball.unique_integer()?.to_i64()?;
    u32::try_from(whole).ok().filter(|_| (ball - Ball::from_i64(whole, ball.precision())).is_zero())
}
