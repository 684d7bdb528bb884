//! Centres for the roots that no series in x reaches.
//!
//! A centre c starts on a radical circle. While the (0, 1) series in x - c diverges, c moves by that
//! series' first term, with the other centres and the known roots divided out so that no two seek the same
//! root (Aberth's correction). It stops at the shortest decimal from which the series converges.

use std::cmp::Ordering;
use std::f64::consts::LOG10_2;

use branchwise_kernel::real_roots::nearest_multiple;
use branchwise_kernel::{Ball, Rational, Result, budget};
use itertools::Itertools;
use num_complex::Complex64;

use super::circle::{Expansion, Found, double};
use crate::sparse::Sparse;

/// From this degree, an attempt resumes from the centres of the one before, and a root gives its conjugate too.
pub(super) const LEAST_LONG_DEGREE: u64 = 24;

/// A root, and the real and imaginary parts of the centre whose series gave it.
pub(super) type Shifted = ([Rational; 2], Found);

/// What the series at a centre gives.
enum Outcome<T> {
    Root(T),
    Diverges,
    /// It converges, but the precision is too low to prove where.
    Imprecise,
}

/// A point, with a double that stands in for it where that is close enough.
struct Point {
    ball: Ball,
    near: Complex64,
}

impl From<Ball> for Point {
    fn from(ball: Ball) -> Self {
        Self { near: double(&ball), ball: ball.midpoint() }
    }
}

/// A first centre for each root of these edges of the Newton polygon, turned off any line of symmetry.
pub(super) fn seeds(polynomial: &Sparse, edges: &[[usize; 2]]) -> Vec<Ball> {
    let on_edge = |(index, edge): (usize, &[usize; 2])| {
        let angle = (0.4 + (0.618 * index as f64).fract()) / (polynomial.0[edge[1]].0 - polynomial.0[edge[0]].0) as f64;
        let turn = Ball::from_f64(0.0, if index % 2 == 0 { angle } else { -angle }, 64);
        polynomial.log_radicals(*edge).map(move |log_v| (log_v + &turn).exp())
    };
    edges.iter().enumerate().flat_map(on_edge).collect()
}

/// The roots besides the known ones, one for each seed, unless the precision is too low. The seeds are then left where
/// they came to, for another attempt.
pub(super) fn remaining_roots(polynomial: &Sparse, known: &[Ball], seeds: &mut [Ball]) -> Result<Option<Vec<Shifted>>> {
    let raised = seeds.iter().map(|seed| seed.clone().with_precision(polynomial.precision()));
    let mut points: Vec<Point> = raised.chain(known.iter().cloned()).map(Point::from).collect();
    let found = moved_to_roots(polynomial, known, &mut points)?;
    seeds.iter_mut().zip(points).for_each(|(seed, point)| *seed = point.ball);
    Ok(found)
}

/// The last of the points are the known roots.
fn moved_to_roots(polynomial: &Sparse, known: &[Ball], points: &mut [Point]) -> Result<Option<Vec<Shifted>>> {
    let (mut known, total) = (known.to_vec(), points.len() - known.len());
    let mut moving: Vec<usize> = (0..total).collect();
    let (mut found, one) = (Vec::new(), Ball::from_i64(1, polynomial.precision()));
    let is_mirrored = polynomial.degree() >= LEAST_LONG_DEGREE && polynomial.0.iter().all(|term| term.1.is_real());
    // A cluster is approached at a bit or so each step.
    for _ in 0..100 + polynomial.degree() + 2 * u64::from(polynomial.precision()) {
        for index in moving.clone() {
            let Some(place) = moving.iter().position(|it| *it == index) else { continue };
            budget::poll()?;
            let taylor = polynomial.taylor(&points[index].ball, 2);
            let first_term = (&taylor[0] / &taylor[1]).midpoint();
            let (repulsion, clearance) = repulsion(points, index);
            let step = &first_term / (&one - &first_term * repulsion);
            let next = (&points[index].ball - &step).midpoint();
            if !step.is_finite() {
                return Ok(None);
            }
            let is_lost = taylor[0].contains_zero();
            let outcome = match is_lost || step.magnitude() < clearance - 2 {
                true => settle(polynomial, &next, [clearance, step.magnitude()], &known)?,
                false => Outcome::Diverges,
            };
            if let Outcome::Root(root) = outcome {
                known.push(root.1.value.clone());
                points[index] = root.1.value.clone().into();
                moving.remove(place);
                let mirror = is_mirrored
                    .then(|| mirrored(&root))
                    .filter(|it| !known.iter().any(|other| other.overlaps(&it.1.value)));
                found.push(root);
                if let Some(mirror) = mirror {
                    let gap = |index: &usize| (points[*index].near - double(&mirror.1.value)).norm();
                    let Some(place) = moving.iter().map(gap).position_min_by(f64::total_cmp) else { return Ok(None) };
                    points[moving.remove(place)] = mirror.1.value.clone().into();
                    known.push(mirror.1.value.clone());
                    found.push(mirror);
                }
                budget::report_progress("shifted roots", found.len(), total);
            } else if is_lost || matches!(outcome, Outcome::Imprecise) {
                return Ok(None);
            } else {
                points[index] = next.into();
            }
        }
        if moving.is_empty() {
            return Ok(Some(found));
        }
    }
    Ok(None)
}

/// The conjugate root of a real polynomial, with its series.
fn mirrored(([re, im], root): &Shifted) -> Shifted {
    let [value, radical, start] = [&root.value, &root.radical, &root.start].map(Ball::conj);
    ([re.clone(), -im], Found { value, radical, start, levels: root.levels })
}

/// The sum of 1/(this point - other), and the binary magnitude of the least distance.
fn repulsion(points: &[Point], index: usize) -> (Ball, i64) {
    let this = &points[index];
    let (mut sum, mut quick_sum) = (Ball::zero(this.ball.precision()), Complex64::ZERO);
    let (mut clearance, mut least_square) = (i64::MAX, f64::INFINITY);
    for other in points[..index].iter().chain(&points[index + 1..]) {
        let gap = this.near - other.near;
        if gap.norm_sqr().is_normal() && gap.norm_sqr() > 1e-16 * this.near.norm_sqr() {
            (quick_sum, least_square) = (quick_sum + gap.inv(), least_square.min(gap.norm_sqr()));
        } else {
            let gap = &this.ball - &other.ball;
            (clearance, sum) = (clearance.min(gap.magnitude()), sum + gap.inverse());
        }
    }
    let clearance = clearance.min((least_square.log2() / 2.0).ceil() as i64);
    ((sum + Ball::from_f64(quick_sum.re, quick_sum.im, 64)).midpoint(), clearance)
}

/// A new root from the coarsest rounding of `point` that gives one, between two binary magnitudes.
fn settle(polynomial: &Sparse, point: &Ball, magnitudes: [i64; 2], known: &[Ball]) -> Result<Outcome<Shifted>> {
    const MOST_ROUNDINGS: usize = 8;
    let [coarse, fine] = magnitudes.map(|bits| (bits as f64 * LOG10_2).floor() as i64);
    for place in (fine.min(coarse) - 1..=coarse).rev().take(MOST_ROUNDINGS) {
        let unit = Rational::from(10).pow(place)?;
        let parts = [nearest_multiple(point, &unit)?, nearest_multiple(&point.im(), &unit)?];
        let [re, im] = parts.each_ref().map(|part| Ball::from_rational(part, polynomial.precision()));
        match nearest_root(polynomial, &(re + im * Ball::i(2)))? {
            Outcome::Root(root) if !known.iter().any(|other| other.overlaps(&root.value)) => {
                return Ok(Outcome::Root((parts, root)));
            }
            Outcome::Imprecise => return Ok(Outcome::Imprecise),
            _ => {}
        }
    }
    Ok(Outcome::Diverges)
}

/// The sum of the (0, 1) series in x - centre, if Pellet's condition holds at twice its first term.
///
/// Only as many coefficients are shifted as the test needs, and the rest are bounded together.
fn nearest_root(polynomial: &Sparse, centre: &Ball) -> Result<Outcome<Found>> {
    let (precision, all) = (polynomial.precision(), polynomial.degree() as usize + 1);
    let is_less = |left: &Ball, right: &Ball| (left - right).real_sign() == Some(Ordering::Less);
    let mut count = 3;
    loop {
        budget::poll()?;
        let taylor = polynomial.taylor(centre, count.min(all));
        let v = -&taylor[0] / &taylor[1];
        let rounding = Ball::from_i64(1, precision)
            .mul_2exp((&v - v.midpoint()).magnitude().max(centre.magnitude() - i64::from(precision)) + 4);
        let radius = (v.abs().mul_2exp(1) + rounding).midpoint();
        let others = taylor.iter().enumerate().filter(|term| term.0 != 1);
        let others = others.fold(Ball::zero(precision), |sum, (k, term)| sum + term.abs() * radius.powi(k as i64));
        let linear = taylor[1].abs() * &radius;
        if !is_less(&others, &linear) {
            return Ok(Outcome::Diverges);
        }
        let tail =
            || &polynomial.majorant().taylor(&(centre.abs() + &radius), count + 1)[count] * radius.powi(count as i64);
        if count >= all || (count > 3 && is_less(&(others + tail()), &linear)) {
            let shifted = Sparse::new((0..).zip(taylor).collect());
            let expansion = Expansion { polynomial, centre, shifted: &shifted, pair: [0, 1] };
            let root = expansion.root(&v, |x| is_less(&(x - centre).abs(), &radius))?;
            return Ok(root.map_or(Outcome::Imprecise, Outcome::Root));
        }
        count *= 3;
    }
}
