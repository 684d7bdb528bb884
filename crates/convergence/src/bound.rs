//! A bound on the error of a truncated series.
//!
//! The error is analytic in each sector of the series' directions, so it is greatest on the edge. Near the centre it is the
//! rest of the model there. The two rays and the arc are covered by discs, with more accurate models until the greatest
//! bound is close to a value that the error is proved to take. For a long series, Cauchy's estimate is quicker.

use std::f64::consts::{PI, TAU};
use std::rc::Rc;

use branchwise_expand::{Expansion, Request, SeriesValue};
use branchwise_expr::{Constant, Expr, Kind};
use branchwise_kernel::{Ball, Error, ErrorKind, Result, attempt};
use branchwise_scalar::{Exponent, Reader, Scalar};

use crate::balls::{above, greater, is_less, log_size, of_exponent, real, rounded, whole};
use crate::flood::Flood;
use crate::linear::Linear;
use crate::model::{Frame, Model, geometric};
use crate::patch::{Spot, Trouble};
use crate::plane::{Plane, shrinking};
use crate::printed::{Printed, rounding};
use crate::program::Step;
use crate::radius::{Aim, centre, investigated};
use crate::search::period;
use crate::sheets::{SLACK, Start, directions, starts};
use crate::source::{function, request_of};
use crate::system::System;
use crate::walk::{Accuracy, Follow, Local, OnSheet, Position, exponential};

/// The significant digits of a bound.
const DIGITS: u32 = 4;
/// The search ends when the bound is within this factor of a value of the error.
const CLOSE: f64 = 1.5;
/// The first accuracy of the models, and how often it is doubled.
const FIRST_BITS: i64 = 16;
const DOUBLINGS: u32 = 5;
/// A series of so few terms is first tested for being the whole function.
const SHORT: usize = 8;
/// The angle at which a whole disc is slit.
const SLIT: f64 = 2.71;
/// The solution of a differential equation is brought afresh from the centre after an arc of this angle.
const LONGEST_ARC: f64 = 0.8;
/// From this order, Cauchy's estimate is used.
const LONG: i64 = 30;

const CONTINUED: &str = "The bound is proved for the function as it continues from the point, which may leave its \
                         principal value at a branch cut.";

/// A proved bound on an error.
#[derive(Clone, Debug)]
pub struct Bound {
    /// A decimal, or 0.
    pub value: Expr,
    /// What the reader should know besides, each as a sentence.
    pub notes: Vec<String>,
}

/// What is known of the greatest modulus of a function.
#[derive(Clone)]
pub(crate) struct Estimate {
    pub upper: Ball,
    pub lower: Ball,
    may_cross_cut: bool,
}

impl Estimate {
    pub fn new() -> Self {
        Self { upper: whole(0), lower: whole(0), may_cross_cut: false }
    }

    fn is_within(&self, factor: f64) -> bool {
        self.upper.is_zero() || is_less(&self.upper, &(&self.lower * real(factor)))
    }

    fn see_value(&mut self, value: &Ball) {
        let least = (value.midpoint().abs() - above(&(value - value.midpoint()))).midpoint();
        if is_less(&self.lower, &least) {
            self.lower = least;
        }
    }

    /// Takes in the values of a model along a step, in so many pieces.
    pub fn see(&mut self, model: &Model, step: &Ball, pieces: i64) {
        let half = (step / whole(2 * pieces)).abs();
        for piece in 0..pieces {
            let middle = step * whole(2 * piece + 1) / whole(2 * pieces);
            let around = &middle + step / step.abs() * whole(0).widened(&half).re();
            self.see_value(&model.value(&middle, &whole(0)));
            let around = if around.is_finite() { around } else { middle.widened(&half) };
            self.upper = greater(&self.upper, &model.value(&around, &whole(0)));
        }
    }

    fn join(&mut self, other: &Self) {
        self.upper = greater(&self.upper, &other.upper);
        self.see_value(&other.lower);
        self.may_cross_cut |= other.may_cross_cut;
    }
}

/// A bound on the difference between a series and its function, wherever its base is at most `distance` in modulus.
pub fn bound(series: &SeriesValue, distance: &Expr) -> Result<Bound> {
    let (request, series, exact) = (&request_of(series)?, &**series.written()?, Reader::default().read(distance)?);
    if !exact.is_constant() || exact.sign()? != Some(std::cmp::Ordering::Greater) {
        return Err(Error::invalid("the distance must be a positive number"));
    }
    let function = function(request, false)?;
    if series.parts.iter().all(|part| !part.has_remainder || part.terms.len() <= SHORT)
        && series.cases.iter().all(|case| case.corrections.is_empty())
        && is_exact(series, &function)?
    {
        return Ok(Bound { value: 0.into(), notes: Vec::new() });
    } else if let Some(part) = series.parts.iter().find(|part| part.factor.has_symbol(&request.variable)) {
        return Err(Error::unsupported(format!(
            "no bound is found for a series with the factor {}",
            part.factor.brief()
        )));
    }
    let reach = log_size(&exact.accurate_ball(64)?);
    let reach = reach + 1e-12 * (1.0 + reach.abs());
    let mut task =
        Bounding { request, function: &function, order: Exponent::from_rational(&series.order)?, reach, radius: None };
    // Cauchy's estimate needs a larger circle. A solution of a differential equation has no use for it.
    let is_derivative = |part: &Expr| matches!(part.kind(), Kind::Call(function, _) if function.derivative_order() > 0);
    let is_long = task.order > LONG.into() && !function.subexpressions().any(is_derivative);
    let outer = reach + if is_long { 1.5 } else { 0.02 };
    task.radius = match investigated(request, &function, outer, Aim::Radius) {
        Err(error)
            if error.kind == ErrorKind::Unsupported && attempt(task.is_clear_in_its_directions())? == Some(true) =>
        {
            None
        }
        found => Some(require_inside(&found?, &exact)?.min(outer)),
    };
    let mut estimate = match task.closest() {
        // The normal form may cancel a removable point, and shows a series that is the whole function.
        other if !other.as_ref().is_ok_and(|it| it.is_within(10.0)) && is_exact(series, &function)? => Estimate::new(),
        other => other?,
    };
    let (plane, mut notes) = (Plane::new(&[], &request.variable, centre(request), 192)?, Vec::new());
    let rounding = rounding(series, request, &plane, reach)?;
    estimate.upper = above(&(&estimate.upper + &rounding));
    estimate.see_value(&rounding);
    if estimate.may_cross_cut {
        let printed = Printed { series, function: &function, plane: &plane, sectors: &task.directions()?, reach };
        let seen = printed.seen()?;
        if is_less(&estimate.upper, &seen) {
            let upper = printed.across_cuts(&seen.mul_2exp(1))?.ok_or_else(|| {
                Error::undefined("within that distance the function crosses a branch cut, where the series leaves it")
                    .with_help("take a smaller distance, or fewer directions")
            })?;
            (estimate.upper, estimate.lower) = (upper, seen);
            notes.push("The bound includes a jump of the function at a branch cut.".to_owned());
        } else {
            notes.push(CONTINUED.to_owned());
        }
    }
    if !estimate.is_within(10.0) {
        notes.push("The true error may be far smaller than this bound.".to_owned());
    }
    let value = match rounded(&estimate.upper, DIGITS, true) {
        _ if estimate.upper.is_zero() => 0.into(),
        Some((_, digits)) => Expr::new(Kind::Decimal(digits.into())),
        None => return Err(Error::undecided("no finite bound was found")),
    };
    Ok(Bound { value, notes })
}

fn is_exact(series: &Expansion, function: &Expr) -> Result<bool> {
    Ok(attempt(Reader::default().read(&(function - series.sum())).and_then(|gap| gap.is_provably_zero()))?
        == Some(true))
}

/// The logarithm of the radius, which must be greater than the distance.
fn require_inside(found: &crate::Convergence, distance: &Scalar) -> Result<f64> {
    if found.radius == Constant::Infinity.into() {
        return Ok(f64::INFINITY);
    }
    let radius = Reader::default().read(&found.radius)?;
    if attempt((&radius - distance).constant_sign())?.is_some_and(|sign| sign.is_gt()) {
        return Ok(log_size(&radius.accurate_ball(64)?));
    }
    let (distance, radius) = (distance.to_expr().brief(), found.radius.brief());
    Err(match &found.doubt {
        None if found.radius.as_integer() == Some(0) => {
            Error::undefined("this series diverges: its radius of convergence is 0")
        }
        None => Error::undefined(format!("{distance} is not less than the radius of convergence, which is {radius}")),
        Some(doubt) => Error::undecided(format!("the series is proved to converge only within {radius}, as {doubt}")),
    })
}

struct Bounding<'a> {
    request: &'a Request,
    function: &'a Expr,
    order: Exponent,
    /// The logarithm of the distance.
    reach: f64,
    /// The logarithm of a greater distance within which the series converges, if that holds on every sheet.
    radius: Option<f64>,
}

impl Bounding<'_> {
    fn plane(&self, precision: u32) -> Result<Plane> {
        Plane::new(std::slice::from_ref(self.function), &self.request.variable, centre(self.request), precision)
    }

    fn directions(&self) -> Result<Vec<(f64, f64)>> {
        directions(self.request, centre(self.request).is_none())
    }

    /// Whether no guard is zero within the distance, in the directions of the series.
    fn is_clear_in_its_directions(&self) -> Result<bool> {
        let plane = self.plane(128)?;
        let all = [&plane.program.guards[..], &plane.program.branching()].concat();
        for start in starts(&plane, &plane.program.plan(&all, &[]), &plane.site(), &self.directions()?)? {
            let angles = (start.angles.0 - SLACK, start.angles.1 + SLACK);
            let mut flood = Flood::new(&plane, &all, &[], Rc::new(start.chart), angles, Aim::Radius);
            while flood.front() < self.reach {
                if flood.advance()?.is_some_and(|found| log_size(&plane.base(&found.point.z)) < self.reach + 1e-6)
                    || flood.stall.is_some()
                {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    fn closest(&self) -> Result<Estimate> {
        let mut best: Option<Estimate> = None;
        for doubling in 0..=DOUBLINGS {
            let accuracy = Accuracy((FIRST_BITS + self.order.ceil().clamp(0, 4 * LONG)) << doubling);
            let estimate = match self.estimate(accuracy) {
                Err(error) if best.is_some() && !error.is_fatal() => break,
                outcome => outcome?,
            };
            let is_better = best.as_ref().is_none_or(|best| is_less(&estimate.upper.mul_2exp(1), &best.upper));
            let is_done = estimate.is_within(CLOSE)
                || (!is_better && estimate.is_within(8.0))
                || accuracy.0 > if estimate.lower.is_zero() { 60 } else { 400 };
            best =
                Some(estimate).filter(|it| best.as_ref().is_none_or(|best| is_less(&it.upper, &best.upper))).or(best);
            if is_done {
                break;
            }
        }
        best.ok_or_else(|| Error::undecided("no bound was found"))
    }

    fn estimate(&self, accuracy: Accuracy) -> Result<Estimate> {
        let (precision, mut whole) = (128 + 2 * accuracy.0 as u32, Estimate::new());
        let by_equation = |solution: &dyn Follow, sectors: &[(f64, f64)]| {
            let mut whole = Estimate::new();
            for angles in sectors {
                whole.join(&self.in_sector(solution, *angles, accuracy)?);
            }
            Ok::<_, Error>(whole)
        };
        let directions = self.directions()?;
        if let Some(linear) = Linear::defined(self.request, self.function, precision)? {
            return by_equation(&linear, &directions);
        } else if let Some(system) = System::of(self.request, self.function, precision)? {
            return by_equation(&system, &directions);
        }
        let plane = self.plane(precision)?;
        let (plan, site) = (plane.program.plan(&plane.program.outputs, &plane.program.branching()), plane.site());
        let starts = starts(&plane, &plan, &site, &directions)?;
        let has_sectors = starts.iter().any(|start| start.angles.1 - start.angles.0 > 8.0 * SLACK);
        // An equation is quicker than the values of a special function round many circles.
        let is_sampled = |step: &Step| matches!(step, Step::Special { function, .. } if function.is_sampled());
        if let [start] = &starts[..]
            && plane.program.steps.iter().any(is_sampled)
            && period(&plane, &start.chart) == Some(1)
            && let Some(linear) = attempt(Linear::holonomic(self.request, self.function, precision))?.flatten()
            && let Some(estimate) = attempt(by_equation(&linear, &directions))?
        {
            return Ok(Estimate { may_cross_cut: !plane.has_only_real_cuts(), ..estimate });
        }
        for start in &starts {
            if start.chart.patch.models[plane.program.outputs[0]].is_none()
                && let Some(linear) = Linear::holonomic(self.request, self.function, precision)?
            {
                if directions != [(-PI, PI)] || !plane.has_only_real_cuts() {
                    let may_cross_cut = !plane.has_only_real_cuts();
                    return Ok(Estimate { may_cross_cut, ..by_equation(&linear, &directions)? });
                }
                // On a cut, the value is the limit from one side, or the mean of the two.
                let half = |sign: i64| Expr::from(sign * plane.sign()) * branchwise_functions::formula("pi/2");
                let mut whole = by_equation(&linear.along(half(1)), &[(0.0, PI)])?;
                let other = Linear::holonomic(self.request, self.function, precision)?;
                whole.join(
                    &other.map_or(Ok(Estimate::new()), |linear| by_equation(&linear.along(half(-1)), &[(-PI, 0.0)]))?,
                );
                return Ok(whole);
            }
            let sheet =
                OnSheet { plane: &plane, plan: &plan, site: &site, windings: &start.windings, angles: start.angles };
            let long = (self.order > LONG.into() && has_sectors)
                .then(|| attempt(self.by_cauchy(&sheet, start)))
                .transpose()?;
            // A function of one value may be slit anywhere, and removable points tend to lie on the axes.
            let is_whole = start.angles == (-PI, PI) && period(&plane, &start.chart) == Some(1);
            let angles = if is_whole { (SLIT - TAU, SLIT) } else { start.angles };
            whole.join(&long.flatten().flatten().map_or_else(|| self.in_sector(&sheet, angles, accuracy), Ok)?);
        }
        Ok(whole)
    }

    /// A removable point on the edge is passed by taking a slightly larger sector.
    fn in_sector(&self, function: &dyn Follow, angles: (f64, f64), accuracy: Accuracy) -> Result<Estimate> {
        let room =
            self.radius.map_or(0.0, |radius| (radius - self.reach).min(0.25 / self.order.to_f64().abs().max(1.0)));
        match self.on_edges(function, angles, self.reach, accuracy) {
            Err(error) if error.kind == ErrorKind::Undecided && room > 0.0 => self.on_edges(
                function,
                (angles.0 - room / 2.0, angles.1 + room / 2.0),
                self.reach + room / 2.0,
                accuracy,
            ),
            outcome => outcome,
        }
    }

    fn on_edges(&self, function: &dyn Follow, angles: (f64, f64), reach: f64, accuracy: Accuracy) -> Result<Estimate> {
        let plane = function.plane();
        let angles =
            if angles.0 == 0.0 && angles.1 == 0.0 { angles } else { (angles.0 - 8.0 * SLACK, angles.1 + 8.0 * SLACK) };
        let at = |radial: f64, angle: f64| Ball::from_f64(radial, angle, plane.precision);
        let (mut depth, wanted) =
            (self.order.ceil().max(0) + accuracy.depth() / 2, self.order.max(Exponent::ZERO) + Exponent::ONE);
        let (mut frame, centre) = shrinking(plane, above(&real(reach).exp()), depth, |frame| {
            depth = frame.depth.ceil();
            let local = function.centre(frame)?;
            if local.model.order().is_some_and(|order| order < wanted) {
                Err(Trouble::Shallow)
            } else if local.model.remainder.as_ref().is_some_and(|it| !it.1.is_finite()) {
                Err(Trouble::Wide(0))
            } else {
                Ok((frame.clone(), local))
            }
        })?;
        let (mut sum, mut rest) = (Model { remainder: None, ..centre.model.clone() }, centre.model.clone());
        sum.terms.retain(|monomial, _| monomial.exponent < self.order);
        rest.start_at(self.order);
        if rest.first().is_some_and(|first| first.0 < crate::model::Monomial::ONE) {
            return Err(Error::undefined("the error is unbounded near the point of the series")
                .with_help("expand to a positive order"));
        }
        let mut estimate = Estimate { may_cross_cut: false, ..Estimate::new() };
        for quartering in 0..40 {
            let radial = log_size(&frame.radius) - 1e-9;
            for k in 0..=8 {
                let log = at(radial, angles.0 + (angles.1 - angles.0) * f64::from(k) / 8.0);
                estimate.see_value(&rest.value(&log.exp(), &log));
            }
            estimate.upper = rest.size(&frame, Exponent::ZERO);
            if quartering == 0
                && radial > reach - 1e-6
                && estimate.is_within(CLOSE)
                && is_less(&real(reach).exp(), &frame.radius)
            {
                return Ok(Estimate { may_cross_cut: centre.may_cross_cut, ..estimate });
            }
            let is_settled = match quartering {
                0 => false,
                // With no term to go by, only a deeper model can help.
                3.. if rest.terms.values().all(Ball::contains_zero) => true,
                _ => estimate.is_within(if quartering > 8 { CLOSE } else { 1.0 }),
            };
            if is_settled {
                break;
            }
            frame.radius = frame.radius.mul_2exp(-2);
        }
        let (radial, degree) = (log_size(&frame.radius) - 1e-9, self.order.to_f64().abs().max(1.0));
        let mut visit = |frame: &Frame, local: &Local, w: &Ball, step: &Ball| {
            let error = local.model.plus(frame, &on_disc(&sum, frame, w).scaled(&whole(-1), Exponent::ZERO));
            estimate.see(&error, step, 4 + (12.0 * degree * above(step).to_f64().0) as i64);
            estimate.may_cross_cut |= local.may_cross_cut;
        };
        let arcs = match angles.1 - angles.0 {
            opening if function.drifts() => (opening / LONGEST_ARC).ceil(),
            opening => f64::from(opening > 0.0),
        };
        let spoke = |k: f64| if k >= arcs { angles.1 } else { angles.0 + (angles.1 - angles.0) * k / arcs };
        for k in (0..=arcs as u32).map(f64::from) {
            let w = at(radial, spoke(k));
            let from = Position { state: (centre.state)(&Spot { s: w.exp(), log: w.clone() }), w };
            let corner = accuracy.walk(function, &from, &at(reach, spoke(k)), &mut visit)?;
            for end in [k - 0.5, k + 0.5].into_iter().filter(|end| (0.0..arcs).contains(end)) {
                accuracy.walk(function, &corner, &at(reach, spoke(end)), &mut visit)?;
            }
        }
        Ok(estimate)
    }

    /// The next terms of a series with no logarithm, and Cauchy's estimate of the rest from a larger circle.
    fn by_cauchy(&self, sheet: &OnSheet, start: &Start) -> Result<Option<Estimate>> {
        let (plane, output) = (sheet.plane, sheet.plane.program.outputs[0]);
        let (Some(turns), Some(radius)) = (period(plane, &start.chart), self.radius) else { return Ok(None) };
        let at = |radial: f64, angle: f64| Ball::from_f64(radial, angle, plane.precision);
        let circle = |radial: f64, angles: (f64, f64)| {
            let (mut estimate, inner) =
                (Estimate::new(), (log_size(&start.chart.patch.frame.radius) - 0.1).min(radial - 0.1));
            let mut position =
                Position { state: plane.walker(&start.chart, (inner, angles.0), 0).state, w: at(inner, angles.0) };
            position = Accuracy(4).walk(sheet, &position, &at(radial, angles.0), &mut |_, _, _, _| ())?;
            Accuracy(4).walk(sheet, &position, &at(radial, angles.1), &mut |_, local, _, step| {
                estimate.see(&local.model, step, 2);
                estimate.may_cross_cut |= local.may_cross_cut;
            })?;
            Ok::<_, Error>(estimate)
        };
        let outer = self.reach + 0.8 * (radius - self.reach);
        let most = circle(outer, (0.3, 0.3 + TAU * turns as f64 + SLACK))?.upper;
        let (ratio, mut end) = (real(self.reach) - real(outer), self.order + Exponent::whole(8));
        let local =
            sheet.site.inputs.as_ref().and_then(|inputs| start.chart.patch.local(&plane.program, output, inputs));
        loop {
            let terms = match &local {
                Some(local) => sheet.site.terms(local, end)?,
                None => crate::site::terms_of(self.request, self.function, end)?,
            };
            let mut rest = Model::default();
            for (monomial, coefficient) in terms.iter().filter(|term| term.0.exponent >= self.order) {
                rest.terms.insert(*monomial, coefficient.accurate_ball(64)?);
            }
            let listed = rest.size(&plane.frame(above(&real(self.reach).exp()), 1), Exponent::ZERO);
            let tail = geometric(&(&most * (&ratio * of_exponent(end, 64)).exp()), &(&ratio / whole(turns)).exp());
            let shortfall = (log_size(&tail) - log_size(&listed) + 3.0) / (outer - self.reach);
            if shortfall <= 0.0 || end > self.order * 64 {
                let mut estimate = circle(self.reach, (start.angles.0.max(-PI), start.angles.1))?;
                (estimate.upper, estimate.lower) = (above(&(listed + &tail)), whole(0));
                for k in 0..=64 {
                    let log =
                        at(self.reach - 1e-9, start.angles.0 + (start.angles.1 - start.angles.0) * f64::from(k) / 64.0);
                    estimate.see_value(&rest.value(&log.exp(), &log).widened(&tail));
                }
                // More accurate models would not change this bound.
                estimate.lower = if estimate.is_within(8.0) { estimate.upper.clone() } else { estimate.lower };
                return Ok(Some(estimate));
            }
            end = end + Exponent::whole(shortfall.min(4.0 * end.to_f64()).ceil() as i64 + 1);
        }
    }
}

/// A sum of powers and logarithms of the base, as a model in s, where the base is exp(w + s).
fn on_disc(sum: &Model, frame: &Frame, w: &Ball) -> Model {
    let log = Model::line(w.clone(), whole(1));
    sum.terms.iter().fold(Model::default(), |total, (monomial, coefficient)| {
        let power = exponential(frame, monomial.exponent, w).scaled(coefficient, Exponent::ZERO);
        let term =
            if monomial.log() == 0 { power } else { power.times(frame, &log.powi(frame, monomial.log().into())) };
        total.plus(frame, &term)
    })
}
