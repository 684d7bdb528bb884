//! The radius of a solution of a linear equation.
//!
//! It is at least that of the coefficients. At one of their nearest singular points the solution is proved singular if it
//! comes back changed from a small loop, or is larger inside the loop than anywhere on it.

use std::f64::consts::TAU;

use branchwise_expand::{Extent, Over, Request};
use branchwise_expr::{Constant, Expr};
use branchwise_functions::prelude::*;
use branchwise_kernel::{Ball, Error, Result, attempt};
use branchwise_scalar::{Exponent, Reader, Scalar};
use itertools::Itertools;

use super::Linear;
use crate::balls::{is_less, log_size, real, rounded, some_log};
use crate::bound::Estimate;
use crate::model::Monomial;
use crate::patch::Spot;
use crate::plane::{DEPTH, shrinking};
use crate::points::Point;
use crate::radius::{Aim, investigated};
use crate::site::{LOCAL, expansion};
use crate::walk::{Accuracy, Follow, Position};
use crate::{Convergence, Singularity, distance};

/// The accuracies at which a singular point is sought.
const ACCURACIES: [Accuracy; 2] = [Accuracy(36), Accuracy(110)];
/// The order below which a solution is tested for being a finite sum.
const MOST_FINITE_ORDER: i64 = 200;

/// The radius of a solution of a linear system, or `oo` if its logarithm is seen to be greater than `reach`.
/// The first `own` items of its state are the function and its derivatives.
pub(crate) fn by_coefficients(
    solution: &dyn Follow,
    request: &Request,
    coefficients: &[Expr],
    own: usize,
    reach: f64,
) -> Result<Convergence> {
    let (plane, infinity) = (solution.plane(), Expr::from(Constant::Infinity));
    let round = Request { over: Over::Complex, ..request.clone() };
    let varying = coefficients.iter().unique().filter(|it| it.has_symbol(plane.variable())).collect_vec();
    let is_clear = |side: &&Expr| investigated(&round, side, reach, Aim::Radius).is_ok_and(|it| it.radius == infinity);
    if reach.is_finite() && varying.iter().all(is_clear) {
        return Ok(Convergence::entire());
    }
    let (mut points, mut clear) = (Vec::<Point>::new(), f64::INFINITY);
    let size = |value: &Expr| {
        Ok::<_, Error>(if *value == infinity {
            f64::INFINITY
        } else {
            log_size(&Reader::default().read(value)?.ball(128))
        })
    };
    let mut doubtful = Vec::new();
    for side in varying {
        let found = investigated(&round, side, f64::INFINITY, Aim::Beyond)?;
        clear = clear.min(size(found.clear_to.as_ref().unwrap_or(&found.radius))?);
        for singularity in &found.nearest {
            if points.iter().all(|point| point.x != singularity.point) {
                points.push(Point::exact(plane, singularity.point.clone(), Vec::new())?);
            }
        }
        doubtful.extend(found.doubt.is_some().then_some(found));
    }
    if let Some(found) = doubtful.into_iter().find(|it| {
        size(&it.radius)
            .is_ok_and(|own| own <= clear && points.iter().all(|point| own < log_size(&plane.base(&point.z)) + 1e-9))
    }) {
        return Ok(Convergence { nearest: Vec::new(), ..found });
    } else if points.is_empty() {
        return Ok(Convergence::entire());
    }
    let places = distance::nearest(plane, &points.iter().collect_vec())?;
    let logs = points.iter().map(|point| some_log(&plane.base(&point.z))).collect_vec();
    let mut singular = Vec::new();
    for &place in &places {
        let others = (0..points.len())
            .filter(|other| *other != place)
            .map(|other| some_log(&(&logs[other] - &logs[place]).exp()));
        let gap = others.map(|gap| gap.abs().to_f64().0).fold(clear - logs[place].to_f64().0, f64::min).min(1.0);
        for accuracy in if gap > 1e-9 { &ACCURACIES[..] } else { &[] } {
            if attempt(is_singular(solution, own, &logs[place], gap / 4.0, *accuracy))? == Some(true) {
                singular.push(place);
                break;
            }
        }
    }
    let of = |places: &[usize]| distance::least(plane, &places.iter().map(|place| &points[*place]).collect_vec());
    let (radius, open) = (of(&places)?, places.iter().find(|place| !singular.contains(place)));
    let doubt = match open {
        Some(open) if singular.is_empty() || of(&singular)? != radius => Some(format!(
            "the equation is singular at {}, and this solution is not proved to be",
            points[*open].x.brief()
        )),
        _ => None,
    };
    let farther = (0..points.len()).filter(|place| !places.contains(place)).map(|place| logs[place].to_f64().0 - 1e-9);
    let clear_to = match farther.fold(clear, f64::min) {
        _ if open.is_some() => None,
        f64::INFINITY => Some(infinity),
        clear => rounded(&real(clear).exp(), 8, false)
            .filter(|_| clear > logs[places[0]].to_f64().0 + 1e-6)
            .map(|it| it.0.into()),
    };
    let singularity =
        |place: &usize| Singularity { point: points[*place].x.clone(), function: None, equations: Vec::new() };
    Ok(Convergence { radius, doubt, nearest: singular.iter().map(singularity).collect(), clear_to, is_generic: false })
}

/// `size` is half the side of a square round the point, in which the equation has no other singular point.
fn is_singular(solution: &dyn Follow, own: usize, point: &Ball, size: f64, accuracy: Accuracy) -> Result<bool> {
    let (plane, (radial, angle)) = (solution.plane(), point.to_f64());
    let (frame, centre) = shrinking(plane, real(radial - 1.0).exp(), accuracy.depth(), |frame| {
        Ok((frame.clone(), solution.centre(frame)?))
    })?;
    let model = &centre.model;
    let period = model.terms.keys().map(|it| it.exponent.denominator()).max().unwrap_or(1);
    let turns = period * (1 + i64::from(model.terms.keys().map(|it| it.log()).max().unwrap_or(0)));
    for turn in 0..turns.min(24) {
        // Only the principal sheet of a logarithm has a model at the centre, so the walk goes round from there.
        let inner = log_size(&frame.radius) - 2.5;
        let at = |radial: f64, angle: f64| Ball::from_f64(radial, angle, plane.precision);
        let near = |re: f64, im: f64| (point + at(re * size, im * size + TAU * turn as f64)).midpoint();
        let go = |from: &Position, to: Ball| accuracy.walk(solution, from, &to, &mut |_, _, _, _| ());
        let w = at(inner, angle);
        let start = Position { state: (centre.state)(&Spot { s: w.exp(), log: w.clone() }), w };
        let gate = go(&go(&start, at(inner, angle + TAU * turn as f64))?, near(-1.0, 0.0))?;
        let (mut position, mut on_loop) = (gate.clone(), Estimate::new());
        for (re, im) in [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0), (-1.0, 0.0)] {
            position = accuracy.walk(solution, &position, &near(re, im), &mut |_, local, _, step| {
                on_loop.see(&local.model, step, 2)
            })?;
        }
        if gate
            .state
            .iter()
            .flatten()
            .zip(position.state.iter().flatten())
            .take(own)
            .any(|(before, after)| !before.overlaps(after))
        {
            return Ok(true);
        }
        for path in [&[(-1.0, 0.0)][..], &[(-1.0, 1.0), (1.0, 1.0)], &[(-1.0, 1.0)], &[(-1.0, -1.0)]] {
            let mut position = path.iter().try_fold(gate.clone(), |from, (re, im)| go(&from, near(*re, *im)))?;
            let (re, im) = path[path.len() - 1];
            for shrink in (1..=accuracy.0 as i32 / 8).map(|step| 0.25_f64.powi(step)) {
                let Some(moved) = attempt(go(&position, near(re * shrink, im * shrink)))? else { break };
                if moved.state[0].as_ref().is_some_and(|value| is_less(&on_loop.upper, &value.abs())) {
                    return Ok(true);
                } else if moved.state[0].as_ref().is_none_or(Ball::contains_zero) {
                    break;
                }
                position = moved;
            }
        }
    }
    Ok(false)
}

impl Linear {
    /// `is_alone` is false if the solution stands for a family, of which others may not end where it does.
    pub fn radius(&self, is_alone: bool, reach: f64) -> Result<Convergence> {
        let plane = &self.plane;
        let sides = shrinking(plane, real(0.5), DEPTH, |frame| self.sides(frame, None))?;
        let is_irregular =
            sides[..self.order()].iter().any(|side| side.first().is_some_and(|first| first.0 < Monomial::ONE));
        if is_irregular && self.diverges()? {
            return Ok(Convergence::plain(0.into()));
        }
        if is_alone && self.is_finite_sum()? {
            return Ok(Convergence::entire());
        } else if is_irregular && (self.order() > 1 || self.right.as_integer() != Some(0)) {
            return Err(Error::undecided(
                "cannot decide whether this series converges, since its point is an irregular singular point",
            ));
        }
        let coefficients = plane.program.outputs.iter().map(|output| plane.program.exprs[*output].clone());
        by_coefficients(self, &self.request, &coefficients.collect_vec(), self.order(), reach)
    }

    /// The left side less the right, for a function.
    fn applied(&self, function: &Expr) -> Result<Expr> {
        let (mut sum, mut derivative) = (-&self.right, function.clone());
        for factor in &self.factors {
            sum = sum + factor * &derivative;
            derivative = derivative.derivative(self.plane.variable())?;
        }
        Ok(sum)
    }

    fn series(&self, order: i64) -> Result<branchwise_expand::Expansion> {
        let series =
            branchwise_operators::series(&Request { extent: Extent::Order(order.into()), ..self.request.clone() });
        Ok((**series.map_err(|fault| fault.error)?.written()?).clone())
    }

    /// Whether the first terms solve the equation, to an order past which no coefficient is free.
    fn is_finite_sum(&self) -> Result<bool> {
        let Some(rows) = attempt(self.rows(&1.into()))?.flatten() else { return Ok(false) };
        let order = root_bound(&rows).filter(|order| *order < MOST_FINITE_ORDER);
        let Some(series) = order.map(|order| attempt(self.series(order))).transpose()?.flatten() else {
            return Ok(false);
        };
        let is_plain = series.parts.iter().all(|part| part.factor.symbols().is_empty());
        let is_zero = |sum: &Expr| Reader::default().read(&self.applied(sum)?)?.is_provably_zero();
        Ok(is_plain && attempt(is_zero(&series.sum()))? == Some(true))
    }

    /// The equation takes factor*base^e to factor*base^e times the sum of some powers of the base, each with a polynomial
    /// in e. These are their coefficients, if the sum is finite.
    fn rows(&self, factor: &Expr) -> Result<Option<Vec<Vec<Scalar>>>> {
        let (x, e) = (Expr::symbol(self.plane.variable()), Expr::symbol("\0e"));
        let rate = factor.derivative(self.plane.variable())? / factor
            + Expr::from(self.plane.sign()) * &e / self.plane.exact_offset(&x);
        let (mut sum, mut ratio) = (Expr::from(0), Expr::from(1));
        for factor in &self.factors {
            sum = sum + factor * &ratio;
            ratio = Reader::default().read(&(ratio.derivative(self.plane.variable())? + &ratio * &rate))?.to_expr();
        }
        let Some([input]) = self.site.inputs.as_deref() else { return Ok(None) };
        let positive = [Expr::symbol(LOCAL).compare(branchwise_expr::Comparator::Greater, &0.into())];
        let local =
            Reader::new(&positive, false).read(&sum.substitute(&[(self.plane.variable(), input.clone())]))?.expanded();
        let series = expansion(&local, Exponent::whole(64), Over::Right)?;
        let [part] = &series.parts[..] else { return Ok(None) };
        let unknown = Reader::default().read(&e)?;
        let row = |term: &branchwise_expand::Term| {
            Ok::<_, Error>(Reader::default().read(&term.coefficient)?.coefficients_in(&unknown))
        };
        let rows: Option<Vec<_>> = part.terms.iter().map(row).collect::<Result<_>>()?;
        Ok(rows.filter(|rows| !part.has_remainder && rows.iter().flatten().all(Scalar::is_constant)))
    }

    /// If the coefficients obey a recurrence of two terms, whose ratio grows, they diverge unless they end.
    fn diverges(&self) -> Result<bool> {
        let is_free = |order: i64| -> Result<bool> {
            for (index, part) in self.series(order)?.parts.iter().enumerate() {
                let Some(rows) = attempt(self.rows(&part.factor))?.flatten() else { continue };
                let ([low, high], Some(bound)) = (&rows[..], root_bound(&rows)) else { continue };
                let Some([input]) = self.site.inputs.as_deref() else { continue };
                let right = expansion(
                    &self.right.substitute(&[(self.plane.variable(), input.clone())]),
                    64.into(),
                    Over::Right,
                )?;
                let last = right
                    .parts
                    .iter()
                    .flat_map(|part| &part.terms)
                    .map(|term| term.exponent.to_f64().abs().ceil() as i64)
                    .max();
                let bound = bound
                    + last.unwrap_or(0)
                    + 2 * self.factors.iter().map(|it| it.text_length() as i64).sum::<i64>().min(32);
                if high.len() <= low.len()
                    || right.parts.iter().any(|part| part.has_remainder || !part.factor.symbols().is_empty())
                    || bound > MOST_FINITE_ORDER
                {
                    continue;
                }
                let long = self.series(bound + 12)?;
                let late = long
                    .parts
                    .get(index)
                    .filter(|it| it.factor == part.factor)
                    .into_iter()
                    .flat_map(|it| &it.terms)
                    .filter(|term| term.exponent > bound.into());
                for term in late {
                    let coefficient = Reader::default().read(&term.coefficient)?;
                    if coefficient.is_constant() && !coefficient.is_zero()? {
                        return Ok(true);
                    }
                }
            }
            Ok(false)
        };
        Ok(attempt(is_free(4))? == Some(true))
    }
}

/// A whole number that is greater than every root of some polynomials, by Fujiwara's bound.
fn root_bound(polynomials: &[Vec<Scalar>]) -> Option<i64> {
    let mut most = 0.0_f64;
    for polynomial in polynomials {
        let (top, lower) = polynomial.split_last()?;
        for (coefficient, gap) in lower.iter().rev().zip(1..) {
            let ratio = crate::balls::above(&(coefficient.ball(128) / top.ball(128)));
            most = most.max(2.0 * Some(ratio).filter(Ball::is_finite)?.to_f64().0.powf(1.0 / f64::from(gap)));
        }
    }
    Some(most.min(1e9).ceil() as i64 + 2)
}
