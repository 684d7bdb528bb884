//! The search for the zeros of guards that are not rational, outward from the centre.
//!
//! The plane of w = log(base) is covered by squares, nearest first. A square is done when a patch holds it, on the sheet of
//! the square before it. Otherwise it is split, and Newton's iteration seeks the point at fault, round which a patch is made.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::f64::consts::TAU;
use std::rc::Rc;
use std::sync::Arc;

use branchwise_expr::Expr;
use branchwise_functions::prelude::*;
use branchwise_kernel::{Ball, Error, Result, attempt};
use branchwise_scalar::Reader;
use itertools::Itertools;

use crate::balls::{is_less, log_size, real, whole};
use crate::patch::Trouble;
use crate::plane::{Chart, DEPTH, Plane, Walker, spot_in};
use crate::points::{Point, guessed, guessed_algebraic, tidied};
use crate::program::{Equation, Need, OPERAND, Roots, Step, UNKNOWN};
use crate::radius::Aim;
use crate::zero::Zero;

/// The side of the first squares, and of the least.
const LARGEST: f64 = 0.5;
const SMALLEST: f64 = 1e-7;
const MOST_NEWTON_STEPS: usize = 24;

struct Square {
    /// The least real and imaginary parts of w.
    corner: (f64, f64),
    side: f64,
    /// A chart that holds the edge nearest to the centre.
    before: Rc<Chart>,
    /// On which side of that chart's singular point it lies.
    bank: i64,
}

/// A point on the Riemann surface of the base.
#[derive(Clone)]
pub(crate) struct Found {
    pub point: Point,
    pub angle: f64,
}

pub(crate) struct Flood<'a> {
    plane: &'a Plane,
    plan: Vec<Need>,
    known: &'a [Point],
    squares: BinaryHeap<Square>,
    germs: Vec<(f64, Rc<Chart>)>,
    /// Points round which no patch could be made, with the cause.
    obstacles: Vec<(Ball, Error)>,
    /// Where Newton's iteration has led, for which step.
    tried: Vec<(usize, Ball)>,
    count: usize,
    most_squares: usize,
    /// Why the search cannot go on.
    pub stall: Option<Error>,
}

impl<'a> Flood<'a> {
    pub fn new(
        plane: &'a Plane,
        sought: &[usize],
        known: &'a [Point],
        start: Rc<Chart>,
        angles: (f64, f64),
        aim: Aim,
    ) -> Self {
        let radial = log_size(&start.patch.frame.radius) - 1e-3;
        let count = if sought.is_empty() { 0 } else { ((angles.1 - angles.0) / LARGEST).ceil().max(1.0) as usize };
        let side = ((angles.1 - angles.0) / count as f64).max(LARGEST / 8.0);
        let square =
            |k: usize| Square { corner: (radial, angles.0 + side * k as f64), side, before: start.clone(), bank: 0 };
        let (plan, squares) = (plane.program.plan(sought, &[]), (0..count).map(square).collect());
        Self {
            plane,
            plan,
            known,
            squares,
            germs: Vec::new(),
            obstacles: Vec::new(),
            tried: Vec::new(),
            count: 0,
            most_squares: aim.most_discs(),
            stall: None,
        }
    }

    /// The logarithm of a distance within which every zero has been found.
    pub fn front(&self) -> f64 {
        self.squares.peek().map_or(f64::INFINITY, |square| square.corner.0 - 1e-12 * (1.0 + square.corner.0.abs()))
    }

    pub fn count(&self) -> usize {
        self.count
    }

    /// Works on the nearest square.
    pub fn advance(&mut self) -> Result<Option<Found>> {
        let Some(square) = self.squares.pop() else { return Ok(None) };
        let (plane, (radial, from), side) = (self.plane, square.corner, square.side);
        let (middle, angle) = (plane.z((radial + side / 2.0, from + side / 2.0)), from + side / 2.0);
        let radius = middle.abs() * real((side * 0.71).exp_m1());
        let walker = plane.walker(&square.before, (radial, angle), square.bank);
        self.count += 1;
        if self.enter_germ(&square, &middle, &radius, &walker) {
            return Ok(None);
        }
        let (frame, place) = (plane.frame(radius.clone(), DEPTH), (middle.clone(), whole(1)));
        let culprit = match plane.chart(&frame, &self.plan, place, &walker, None) {
            Ok(chart) if self.count < self.most_squares => {
                self.squares.push(Square { corner: (radial + side, from), side, before: Rc::new(chart), bank: 0 });
                return Ok(None);
            }
            Err(Trouble::Stuck(error)) if error.is_fatal() => return Err(error),
            Err(Trouble::Wide(place)) => Some(place),
            _ => None,
        };
        if side < SMALLEST || self.count >= self.most_squares {
            let near = self.obstacles.iter().find(|it| is_less(&(&it.0 - &middle).abs(), &middle.abs().mul_2exp(-6)));
            let part = culprit.map(|place| plane.program.shown(place));
            self.stall = Some(match (near, part) {
                (Some(obstacle), _) => obstacle.1.clone(),
                (_, Some(part)) if self.count < self.most_squares => {
                    Error::undecided(format!("{part} cannot be followed further"))
                }
                _ => Error::undecided(format!("the search ended after {} discs", self.count)),
            });
            self.squares.push(square);
            return Ok(None);
        }
        let found = culprit.map(|place| self.isolate(place, &walker, &radius, angle)).transpose()?.flatten();
        for start in [from, from + side / 2.0] {
            self.squares.push(Square {
                corner: (radial, start),
                side: side / 2.0,
                before: square.before.clone(),
                bank: square.bank,
            });
        }
        Ok(found)
    }

    /// Passes a square that lies in the patch round a known point.
    fn enter_germ(&mut self, square: &Square, middle: &Ball, radius: &Ball, walker: &Walker) -> bool {
        let ((radial, from), side) = (square.corner, square.side);
        for (angle, chart) in self.germs.iter().filter(|germ| (germ.0 - from).abs() < 2.0) {
            let Some(place) = &chart.place else { continue };
            if !is_less(&((middle - &place.0).abs() + radius), &(&chart.patch.frame.radius * place.1.abs())) {
                continue;
            }
            // s is about w(point) - w, so it turns to -pi on the side of greater angles.
            let banks = [(-1, from + side > angle - 1e-12), (1, from < angle + 1e-12)]
                .into_iter()
                .filter(|it| it.1)
                .map(|it| it.0);
            let mut banks = if Rc::ptr_eq(chart, &square.before) { vec![square.bank] } else { banks.collect_vec() };
            if !Rc::ptr_eq(chart, &square.before) {
                let holds = |bank: &i64| chart.patch.holds(&walker.state, &spot_in(place, &walker.z, *bank));
                let is_in_front = spot_in(place, &walker.z, 0).s.real_sign().is_some_and(Ordering::is_gt);
                if !banks.iter().all(holds) || !(is_in_front || banks.len() == 1) {
                    continue;
                }
            }
            if self.plane.branches_of(&self.plan).iter().all(|need| *need == Need::Nothing) {
                banks.truncate(1);
            }
            let next = |bank| Square { corner: (radial + side, from), side, before: chart.clone(), bank };
            self.squares.extend(banks.into_iter().map(next));
            return true;
        }
        false
    }

    /// Seeks the point near a square at which a step fails, and makes the patch round it.
    fn isolate(&mut self, place: usize, walker: &Walker, radius: &Ball, angle: f64) -> Result<Option<Found>> {
        let plane = self.plane;
        let is_near = |z: &Ball, times: i64| is_less(&(z - &walker.z).abs(), &(radius * whole(times)));
        let is_covered = |chart: &Chart| chart.place.as_ref().is_some_and(|it| is_near(&it.0, 4));
        let is_old = self.germs.iter().any(|germ| {
            (germ.0 - angle).abs() < 2.0
                && is_covered(&germ.1)
                && !is_less(
                    radius,
                    &germ.1.patch.frame.radius.mul_2exp(germ.1.place.as_ref().map_or(0, |it| it.1.magnitude()) - 4),
                )
        });
        if is_old || self.tried.iter().any(|it| it.0 == place && is_near(&it.1, 4)) {
            return Ok(None);
        }
        let candidates = match &plane.program.steps[place] {
            Step::Implicit { equation, .. } if matches!(equation.roots, Roots::Unnamed) => {
                self.folds(place, equation, walker)?
            }
            Step::Implicit { .. } if !plane.program.guards.contains(&place) => {
                self.known.iter().filter(|it| is_near(&it.z, 2)).cloned().collect()
            }
            _ => self.zeros(place, walker, radius)?,
        };
        let mut failure = None;
        for point in candidates.into_iter().filter(|point| is_near(&point.z, 3) && !point.z.contains_zero()) {
            let turn = plane.base(&point.z).to_f64();
            let turn = if turn.0.hypot(turn.1).is_normal() {
                turn
            } else {
                (plane.base(&point.z) / plane.base(&point.z).abs()).to_f64()
            };
            let own = turn.1.atan2(turn.0);
            let angle = own + TAU * ((angle - own) / TAU).round();
            match plane.germ(&point.z, &point.site(plane)?, &mut walker.clone(), &self.plan, DEPTH) {
                Ok(chart) => {
                    self.germs.push((angle, Rc::new(chart)));
                    return Ok(Some(Found { point, angle }));
                }
                Err(error) if error.is_fatal() => return Err(error),
                Err(error) => failure = Some((point.z, error)),
            }
        }
        self.tried.extend(failure.iter().map(|failure| (place, failure.0.clone())));
        self.obstacles.extend(failure);
        Ok(None)
    }

    /// The forms to try for a zero of a step. Schröder's iteration finds multiple zeros too.
    fn zeros(&self, place: usize, from: &Walker, radius: &Ball) -> Result<Vec<Point>> {
        let (plane, mut walker) = (self.plane, from.clone());
        let plan = plane.program.plan(&[place], &[]);
        let following = plane.branches_of(&plan);
        let mut last = None;
        for _ in 0..MOST_NEWTON_STEPS {
            let frame = plane.frame(radius.mul_2exp(-i64::from(plane.precision) * 2), 3);
            let chart = match plane.chart(&frame, &plan, (walker.z.clone(), whole(1)), &walker, None) {
                Ok(chart) => chart,
                Err(Trouble::Stuck(error)) if error.is_fatal() => return Err(error),
                Err(_) => break,
            };
            let Some([a, b, c]) = chart.patch.models[place].as_ref().map(|it| [0, 1, 2].map(|k| it.coefficient(k)))
            else {
                break;
            };
            let step = &a * &b / (&b * &b - (&a * c).mul_2exp(1));
            let next = (&walker.z - &step).midpoint();
            if !step.is_finite() || !is_less(&(&next - &from.z).abs(), &(radius * whole(3))) {
                return Ok(Vec::new());
            }
            last = Some((chart, next.clone(), step.magnitude() - next.magnitude()));
            match plane.travel(&walker, &next, &following)? {
                Some(moved) if step.magnitude() > next.magnitude() - i64::from(plane.precision) / 3 => walker = moved,
                _ => break,
            }
        }
        let Some((chart, z, _)) = last.filter(|last| last.2 < -8) else { return Ok(Vec::new()) };
        let near = z.widened(&z.mul_2exp(-i64::from(plane.precision) / 4));
        let mut points = self.known.iter().filter(|point| near.contains(&point.z)).cloned().collect_vec();
        let (variable, x) = (plane.variable(), plane.x(&z));
        let Some(function) = chart.patch.local(&plane.program, place, &[Expr::symbol(variable)]) else {
            return Ok(points);
        };
        // The point 0 has no size by which to judge its digits.
        let (exact, zero) =
            if plane.x(&near).contains_zero() { (Some(0.into()), None) } else { identified(&function, variable, &x)? };
        points.extend(exact.map(|x| Point::exact(plane, x, Vec::new())).transpose()?);
        if let Some(zero) = zero {
            let z = plane.offset(&zero.point[0]);
            points.push(Point { x: zero.named(), z, vanishing: vec![place], zero: Some(zero), fold: None });
        }
        Ok(points)
    }

    /// The point near a walker at which the root of an equation is double.
    fn folds(&self, place: usize, equation: &Equation, walker: &Walker) -> Result<Vec<Point>> {
        let (plane, variable) = (self.plane, self.plane.variable());
        let Some(root) = walker.state[place].clone() else { return Ok(Vec::new()) };
        let unknown = if variable == "y" { "w" } else { "y" };
        let function = equation.expr.substitute(&[(OPERAND, Expr::symbol(variable)), (UNKNOWN, Expr::symbol(unknown))]);
        let system = [function.clone(), tidied(&function.derivative(unknown)?)?];
        let guess = [plane.x(&walker.z), root.with_precision(plane.precision)];
        let Some(zero) = Zero::near(&system, &[variable, unknown], &guess)?.map(Arc::new) else {
            return Ok(Vec::new());
        };
        let (z, fold) = (plane.offset(&zero.point[0]), Some((place, zero.point[1].clone())));
        let point = match attempt(closed_fold(&system, [variable, unknown], &zero))?.flatten() {
            Some(x) => Point { x, z, vanishing: Vec::new(), zero: None, fold },
            None => Point { x: zero.named(), z, vanishing: Vec::new(), zero: Some(zero), fold },
        };
        Ok(vec![point])
    }
}

/// A guess at the closed form of a zero, and the zero itself if it is simple.
pub(crate) fn identified(function: &Expr, variable: &str, at: &Ball) -> Result<(Option<Expr>, Option<Arc<Zero>>)> {
    let zero = attempt(Zero::near(std::slice::from_ref(function), &[variable], std::slice::from_ref(at)))?
        .flatten()
        .map(Arc::new);
    let mut exact = guessed(function, variable, zero.as_ref().map_or(at, |zero| &zero.point[0]))?;
    let is_algebraic =
        branchwise_curves::is_algebraic(&function.substitute(&[(variable, Expr::from(7) / Expr::from(13))]));
    if let Some(named) =
        zero.as_ref().filter(|_| exact.is_none() && is_algebraic).and_then(|zero| zero.named().as_named())
    {
        exact = guessed_algebraic(&|precision| named.ball(precision));
    }
    Ok((exact, zero))
}

/// The first coordinate of a fold, if the equation is linear in it, and the second has a closed form.
fn closed_fold(system: &[Expr; 2], [variable, unknown]: [&str; 2], zero: &Zero) -> Result<Option<Expr>> {
    let mut reader = Reader::default();
    let is_zero = |expr: &Expr| Reader::default().read(expr)?.is_zero();
    if !is_zero(&system[0].derivative(variable)?.derivative(variable)?)? {
        return Ok(None);
    }
    let at = |x: i64| system[0].substitute(&[(variable, x.into())]);
    let solved = reader.read(&(at(0) / (at(0) - at(1))))?.to_expr();
    let slope = reader.read(&(solved.derivative(unknown)? / &solved))?.tidy()?.to_expr();
    let Some(root) = identified(&slope, unknown, &zero.point[1])?.0 else { return Ok(None) };
    let x = tidied(&solved.substitute(&[(unknown, root.clone())]))?;
    let balls = [reader.read(&x)?, reader.read(&root)?].map(|it| it.ball(zero.point[0].precision()));
    let there = |equation: &Expr| is_zero(&equation.substitute(&[(variable, x.clone()), (unknown, root.clone())]));
    Ok((zero.is_at(&balls) && there(&system[0])? && there(&system[1])?).then_some(x))
}

impl PartialEq for Square {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Square {}

impl PartialOrd for Square {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// The nearest square is the greatest.
impl Ord for Square {
    fn cmp(&self, other: &Self) -> Ordering {
        other.corner.0.total_cmp(&self.corner.0)
    }
}
