//! The nearest singular points on one sheet.

use std::f64::consts::{PI, TAU};
use std::rc::Rc;

use branchwise_expr::Expr;
use branchwise_kernel::{Ball, Error, Rational, Result, budget};
use branchwise_scalar::Scalar;
use itertools::Itertools;

use crate::balls::{is_less, log_size};
use crate::flood::{Flood, Found};
use crate::patch::Branch;
use crate::plane::{Chart, Plane};
use crate::points::Point;
use crate::program::Step;
use crate::radius::Aim;
use crate::verdict::{Verdict, verdict};

/// The search for further points goes on to this multiple of the radius, or for so many more discs.
const BEYOND: f64 = 1.5;
const MOST_FURTHER_DISCS: usize = 600;
/// How many turns round the centre are searched.
const MOST_TURNS: i64 = 240;

/// How far a search came, without finding a singular point.
pub(crate) enum Limit {
    Point(Box<Point>, Error),
    /// The logarithm of a distance.
    Front(f64, Error),
}

#[derive(Default)]
pub(crate) struct Outcome {
    /// No point that is proved nearer than one of these is singular. Each has the function near it, if that can be written.
    pub singular: Vec<(Point, Option<Expr>)>,
    /// The first place where it could not be decided whether the function is singular.
    pub doubts: Vec<Limit>,
    /// The logarithm of a distance within which there is no other point.
    pub clear: f64,
}

/// How a step changes when the base goes round the centre.
struct Winding {
    /// The turns after which each power is back.
    period: i64,
    /// Its degree in the logarithm of the base, unless it is no polynomial in that.
    degree: Option<i64>,
    /// If it is a multiple of that logarithm plus a function of degree 0, that multiple.
    slope: Option<Scalar>,
}

fn windings(plane: &Plane, start: &Chart) -> Vec<Winding> {
    let (mut found, patch) = (Vec::<Winding>::new(), &start.patch);
    let lcm = |a: i64, b: i64| {
        (1..=b.min(MOST_TURNS)).map(|k| a * k).find(|it| it % b == 0).unwrap_or(MOST_TURNS + 1).min(MOST_TURNS + 1)
    };
    for (place, step) in plane.program.steps.iter().enumerate() {
        let parts = step.operands().into_iter().map(|operand| &found[operand]).collect_vec();
        let mut period = parts.iter().map(|part| part.period).fold(1, lcm);
        let degrees = || parts.iter().map(|part| part.degree);
        let constant = degrees().all(|degree| degree == Some(0)).then_some(0);
        let leading =
            |log: usize| if let Branch::Log(log) = &patch.branches[log] { log.leading.exponent } else { 0.into() };
        let degree = match step {
            Step::Sum(_) => degrees().try_fold(0, |most, degree| Some(most.max(degree?))),
            Step::Product(_) => degrees().sum(),
            Step::Whole(_, count @ 0..) => parts[0].degree.map(|degree| degree.saturating_mul(*count).min(MOST_TURNS)),
            Step::Log(_) => constant.map(|_| (!leading(place).is_zero()).into()),
            Step::Power { log, .. } if leading(*log).is_zero() => constant,
            Step::Power { log, exponent, .. } => {
                let power = exponent.as_exponent().and_then(|it| it.times(leading(*log)).ok());
                period = lcm(period, power.map_or(1, |it| it.denominator()));
                power.and(parts[0].degree.filter(|degree| *degree == 0))
            }
            Step::Implicit { .. } => {
                let terms = patch.models[place].iter().flat_map(|model| model.terms.keys());
                period = terms.map(|monomial| monomial.exponent.denominator()).fold(period, lcm);
                constant
            }
            _ => constant.filter(|_| !matches!(patch.branches[place], Branch::Singular)),
        };
        let slope = match step {
            _ if degree == Some(0) => Some(0.into()),
            Step::Log(_) => degree.map(|_| Rational::from(leading(place)).into()),
            Step::Sum(_) => parts.iter().map(|part| part.slope.clone()).collect::<Option<Vec<_>>>().map(Scalar::sum),
            Step::Product(factors) if degree == Some(1) => {
                factors.iter().try_fold(Scalar::from(1), |product, factor| match &plane.program.steps[*factor] {
                    Step::Constant(number) => Some(product * &number.exact),
                    _ => found[*factor]
                        .slope
                        .as_ref()
                        .filter(|_| found[*factor].degree == Some(1))
                        .map(|it| product * it),
                })
            }
            _ => None,
        };
        // The logarithms cancel in atan at infinity.
        let degree = if slope.as_ref().is_some_and(Scalar::is_plainly_zero) { Some(0) } else { degree };
        found.push(Winding { period, degree, slope });
    }
    found
}

/// The turns round the centre after which the function is back, if it ever is.
pub(crate) fn period(plane: &Plane, start: &Chart) -> Option<i64> {
    let own = &windings(plane, start)[plane.program.outputs[0]];
    (own.degree == Some(0) && own.period <= MOST_TURNS).then_some(own.period)
}

pub(crate) struct Search<'a> {
    pub plane: &'a Plane,
    pub known: &'a [Point],
    pub sought: &'a [usize],
    /// The logarithm of a distance past which nothing matters.
    pub reach: f64,
    pub aim: Aim,
}

impl Search<'_> {
    pub fn on(&self, start: &Rc<Chart>) -> Result<Outcome> {
        let (plane, windings) = (self.plane, windings(self.plane, start));
        if let Some(guard) = self.sought.iter().find(|guard| windings[**guard].degree != Some(0)) {
            let part = plane.program.shown(*guard);
            return Err(Error::unsupported(format!(
                "the zeros of {part} cannot be found on every sheet of a logarithm"
            )));
        }
        // A polynomial of degree d in the logarithm has analytic coefficients if it is analytic on d + 1 of its sheets.
        let own = &windings[plane.program.outputs[0]];
        let turns = own.period * (own.degree.unwrap_or(1) + 1);
        let flooded = self.sought.iter().map(|guard| windings[*guard].period).max().map_or(1, |most| {
            if self.sought.iter().all(|guard| most % windings[*guard].period == 0) { most } else { own.period }
        });
        if turns > MOST_TURNS && !(self.known.is_empty() && self.sought.is_empty()) {
            return Err(Error::unsupported(format!("this series has more than {MOST_TURNS} sheets round its point")));
        }
        let angles = (0.01 - PI, 0.01 - PI + TAU * flooded as f64);
        let mut flood = Flood::new(plane, self.sought, self.known, start.clone(), angles, self.aim);
        let size = |point: &Point| plane.base(&point.z).abs();
        let mut pending = Vec::new();
        let add = |pending: &mut Vec<(f64, Found)>, point: &Point, angle: f64, period: i64| {
            for turn in (0..turns).rev().filter(|turn| turn % period == 0) {
                // The nearest sheets of a logarithm lie on both sides of the principal one.
                let turn = if 2 * turn > turns && period == 1 { turn - turns } else { turn };
                pending
                    .push((log_size(&size(point)), Found { point: point.clone(), angle: angle + TAU * turn as f64 }));
            }
        };
        for point in self.known {
            let direction = (plane.base(&point.z) / size(point)).to_f64();
            add(&mut pending, point, direction.1.atan2(direction.0), 1);
        }
        let (mut outcome, mut nearest, mut removable) =
            (Outcome::default(), None::<(Ball, usize)>, Vec::<Found>::new());
        let mut passed = 0;
        loop {
            budget::poll()?;
            pending.sort_by(|left, right| right.0.total_cmp(&left.0));
            let next = pending.last().map_or(f64::INFINITY, |next| next.0);
            let is_past = |found: &Found| nearest.as_ref().is_some_and(|it| is_less(&it.0, &size(&found.point)));
            let is_done = pending.last().is_none_or(|next| is_past(&next.1) || next.0 > self.reach + 1e-9);
            let needed = nearest.as_ref().map_or(self.reach, |it| log_size(&it.0)).min(next) + 1e-9;
            let wanted =
                nearest.as_ref().filter(|it| self.aim == Aim::Beyond && flood.count() < it.1 + MOST_FURTHER_DISCS);
            let wanted = wanted.map_or(needed, |it| (log_size(&it.0) + BEYOND.ln()).min(next).max(needed));
            if flood.front() < wanted && flood.stall.is_none() {
                let Some(found) = flood.advance()? else { continue };
                let is_same = |other: &Found| {
                    other.point.x == found.point.x && ((other.angle - found.angle) / TAU).round() as i64 % flooded == 0
                };
                let is_listed = self.known.iter().any(|point| point.x == found.point.x);
                if !is_listed && !pending.iter().map(|it| &it.1).chain(&removable).any(is_same) {
                    add(&mut pending, &found.point, found.angle, flooded);
                    passed += 1;
                }
                continue;
            }
            if let Some(stall) = flood.stall.clone().filter(|_| flood.front() < needed) {
                outcome.doubts.push(Limit::Front(flood.front(), stall));
            }
            outcome.clear = flood.front().min(next - 1e-12 * (1.0 + next.abs().min(1e9)));
            let Some((_, found)) = pending.pop().filter(|_| !is_done && flood.front() >= needed) else {
                return Ok(outcome);
            };
            if outcome.singular.iter().any(|it| it.0.x == found.point.x) {
                continue;
            }
            let is_hidden = removable.iter().any(|other| is_less(&size(&other.point), &size(&found.point)));
            let distance = size(&found.point);
            let decided = match verdict(plane, start, &found, is_hidden) {
                Ok(Verdict::Removable) if own.degree.is_none() => {
                    Err(Error::undecided("it is removable on the sheets that were tried"))
                }
                Ok(Verdict::Removable) if passed > self.aim.most_removable() => {
                    Err(Error::undecided("it is removable, and so are all nearer points, at which the search ends"))
                }
                other => other,
            };
            match decided {
                Ok(Verdict::Removable) => {
                    removable.push(found);
                    continue;
                }
                Ok(Verdict::Singular(local)) => {
                    outcome.doubts.retain(|doubt| !matches!(doubt, Limit::Point(point, _) if point.x == found.point.x));
                    outcome.singular.push((found.point, local));
                }
                Err(error) if error.is_fatal() => return Err(error),
                Err(error) => outcome.doubts.push(Limit::Point(Box::new(found.point), error)),
            }
            nearest.get_or_insert((distance, flood.count()));
        }
    }
}
