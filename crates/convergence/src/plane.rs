//! The plane round the centre of a series, and paths in it.
//!
//! A point is given by z, which is x - x0, or x at infinity; or by w, the logarithm of the series' base.

use branchwise_expr::Expr;
use branchwise_functions::prelude::*;
use branchwise_kernel::{Ball, Error, Result};
use branchwise_scalar::{Exponent, Reader, Scalar};

use crate::balls::{ROUGH, is_less, real, whole};
use crate::model::{Frame, Model};
use crate::patch::{Attempt, Patch, Sheet, Spot, State, Task, Trouble};
use crate::program::{Need, Program, Step};
use crate::site::{LOCAL, Site};

/// The orders that a model keeps at first, and at most.
pub(crate) const DEPTH: i64 = 4;
pub(crate) const MOST_DEPTH: i64 = 128;
/// The discs on one straight path.
const MOST_STEPS: usize = 4000;

pub(crate) struct Plane {
    pub program: Program,
    /// `None` is infinity.
    pub centre: Option<Scalar>,
    pub precision: u32,
    origin: Ball,
}

/// A patch in its place: z = origin + scale*s. Without these, s is the base of the series.
pub(crate) struct Chart {
    pub patch: Patch,
    pub place: Option<(Ball, Ball)>,
}

/// A point, with the branches there.
#[derive(Clone)]
pub(crate) struct Walker {
    pub z: Ball,
    pub state: State,
}

impl Plane {
    pub fn new(functions: &[Expr], variable: &str, centre: Option<&Expr>, precision: u32) -> Result<Self> {
        let program = Program::new(functions, &[variable], centre)?;
        let centre = centre.map(|centre| Reader::default().read(centre)).transpose()?;
        if centre.as_ref().is_some_and(|centre| !centre.is_constant()) {
            return Err(Error::unsupported("the point of the series must be a number"));
        }
        let origin = centre.as_ref().map_or(Ball::zero(precision), |centre| centre.ball(precision));
        Ok(Self { program, centre, precision, origin })
    }

    /// Whether each step with branches is taken of a real linear function, so that its cuts lie on the real axis.
    pub fn has_only_real_cuts(&self) -> bool {
        let (program, name) = (&self.program, self.variable());
        let is_linear = |place: usize| {
            let slope = program.exprs[program.steps[place].operands()[0]].derivative(name);
            slope.and_then(|slope| Reader::default().read(&slope)).is_ok_and(|slope| slope.is_constant())
        };
        self.origin.is_real() && program.is_symmetric() && program.branching().into_iter().all(is_linear)
    }

    pub fn variable(&self) -> &str {
        &self.program.variables[0]
    }

    /// 1 if z is the base, and -1 if it is its reciprocal.
    pub fn sign(&self) -> i64 {
        if self.centre.is_some() { 1 } else { -1 }
    }

    pub fn z(&self, (re, im): (f64, f64)) -> Ball {
        (Ball::from_f64(re, im, self.precision) * whole(self.sign())).exp()
    }

    /// The base at a point.
    pub fn base(&self, z: &Ball) -> Ball {
        z.powi(self.sign())
    }

    pub fn x(&self, z: &Ball) -> Ball {
        &self.origin + z
    }

    pub fn offset(&self, x: &Ball) -> Ball {
        x - &self.origin
    }

    pub fn exact_offset(&self, x: &Expr) -> Expr {
        self.centre.iter().fold(x.clone(), |x, centre| x - centre.to_expr())
    }

    pub fn frame(&self, radius: Ball, depth: i64) -> Frame {
        Frame { radius: radius.midpoint().with_precision(ROUGH), depth: depth.into(), precision: self.precision }
    }

    /// The variable as a function of the base, at the centre.
    pub fn site(&self) -> Site {
        let s = Expr::symbol(LOCAL);
        Site::new(Some(vec![self.centre.as_ref().map_or_else(|| s.powi(-1), |it| it.to_expr() + &s)]), Vec::new())
    }

    pub fn input_at_centre(&self) -> Model {
        let one = Ball::from_i64(1, self.precision);
        match self.centre {
            Some(_) => Model::line(self.origin.clone(), one),
            None => Model::power(one, -Exponent::ONE),
        }
    }

    pub fn at_centre(&self, frame: &Frame, plan: &[Need], windings: &[i64], site: &Site) -> Attempt<Chart> {
        let task = Task { program: &self.program, plan, sheet: Sheet::Windings(windings), site: Some(site) };
        Ok(Chart { patch: task.run(frame, &[self.input_at_centre()])?, place: None })
    }

    /// The patch round `place`, on the sheet of a walker that stands in it.
    pub fn chart(
        &self,
        frame: &Frame,
        plan: &[Need],
        place: (Ball, Ball),
        walker: &Walker,
        site: Option<&Site>,
    ) -> Attempt<Chart> {
        let spot = spot_in(&place, &walker.z, 0);
        let task = Task { program: &self.program, plan, sheet: Sheet::Through(&walker.state, &spot), site };
        Ok(Chart { patch: task.run(frame, &[Model::line(self.x(&place.0), place.1.clone())])?, place: Some(place) })
    }

    /// The walker at a point of a chart. `side` is the sign of the angle of s, where that is near pi.
    pub fn walker(&self, chart: &Chart, w: (f64, f64), side: i64) -> Walker {
        let z = self.z(w);
        let spot = match &chart.place {
            Some(place) => spot_in(place, &z, side),
            None => Spot { s: self.base(&z), log: Ball::from_f64(w.0, w.1, self.precision) },
        };
        Walker { state: chart.patch.state(&self.program, &spot), z }
    }

    /// What must be computed to follow the branches of the steps in a plan.
    pub fn branches_of(&self, plan: &[Need]) -> Vec<Need> {
        let mut branching = self.program.branching();
        branching.retain(|place| plan[*place] != Need::Nothing);
        self.program.plan(&[], &branching)
    }

    /// Follows the branches in a plan along a straight line, unless that runs into a singular point or a cut.
    pub fn travel(&self, from: &Walker, target: &Ball, plan: &[Need]) -> Result<Option<Walker>> {
        let mut walker = from.clone();
        if plan.iter().all(|need| *need == Need::Nothing) {
            return Ok(Some(Walker { z: target.clone(), ..walker }));
        }
        let mut stride = (target - &walker.z).abs().midpoint().mul_2exp(1);
        for _ in 0..MOST_STEPS {
            let gap = target - &walker.z;
            let is_last = gap.contains_zero() || is_less(&gap.abs(), &stride);
            let step = if is_last { gap } else { (&gap / gap.abs() * &stride).midpoint() };
            let radius = crate::balls::above(&step) * real(1.25);
            let place = (walker.z.clone(), Ball::from_i64(1, self.precision));
            match self.chart(&self.frame(radius.clone(), DEPTH), plan, place, &walker, None) {
                Ok(chart) => {
                    let spot = Spot { s: step.clone(), log: whole(0) };
                    let z = if is_last { target.clone() } else { &walker.z + step };
                    walker = Walker { state: chart.patch.state(&self.program, &spot), z };
                    if is_last {
                        return Ok(Some(walker));
                    }
                    stride = (stride * real(1.5)).midpoint();
                }
                Err(Trouble::Stuck(error)) if error.is_fatal() => return Err(error),
                Err(_) if radius.magnitude() < walker.z.magnitude() - i64::from(self.precision) * 3 / 4 => break,
                Err(_) => stride = (radius * real(0.35)).midpoint(),
            }
        }
        Ok(None)
    }

    /// The chart round a point that may be singular, in which s > 0 leads to the centre. The walker moves into it.
    pub fn germ(&self, z: &Ball, site: &Site, walker: &mut Walker, plan: &[Need], depth: i64) -> Result<Chart> {
        let (place, following) = ((z.clone(), z * whole(-self.sign())), self.branches_of(plan));
        // A slanting approach misses the removable points on the ray. A special function is judged on the ray itself.
        let has_cuts = |step: &Step| matches!(step, Step::Special { function, .. } if function.has_cuts());
        let slant = Ball::from_f64(0.5, if self.program.steps.iter().any(has_cuts) { 0.0 } else { 0.13 }, ROUGH);
        shrinking(self, real(0.5), depth, |frame| {
            let near = (&place.0 + &place.1 * &frame.radius * &slant).midpoint();
            let Some(moved) = self.travel(walker, &near, &following)? else { return Err(Trouble::Wide(0)) };
            *walker = moved;
            self.chart(frame, plan, place.clone(), walker, Some(site))
        })
    }
}

/// The first success on ever smaller discs, with as many terms as are needed.
pub(crate) fn shrinking<T>(
    plane: &Plane,
    radius: Ball,
    mut depth: i64,
    mut attempt: impl FnMut(&Frame) -> Attempt<T>,
) -> Result<T> {
    let (mut halvings, mut culprit, most) = (0, 0, MOST_DEPTH.max(2 * depth));
    while halvings < i64::from(plane.precision) * 5 / 8 + radius.magnitude().max(0) && depth <= most {
        match attempt(&plane.frame(radius.mul_2exp(-halvings), depth)) {
            Ok(found) => return Ok(found),
            Err(Trouble::Wide(place)) => (halvings, culprit) = (halvings + 1 + halvings / 3, place),
            Err(Trouble::Shallow) => depth *= 2,
            Err(Trouble::Stuck(error)) => return Err(error),
        }
    }
    Err(Error::undecided(match depth > most {
        true => "a leading term was not found there".to_owned(),
        false => format!("{} is not proved analytic round the point", plane.program.shown(culprit)),
    }))
}

pub(crate) fn spot_in((origin, scale): &(Ball, Ball), z: &Ball, side: i64) -> Spot {
    let s = (z - origin) / scale;
    let is_behind = side != 0 && s.midpoint().real_sign().is_some_and(std::cmp::Ordering::is_lt);
    let rough = s.clone().with_precision(ROUGH);
    let log = if is_behind { (-rough).log() + Ball::pi(ROUGH) * Ball::i(ROUGH) * whole(side) } else { rough.log() };
    Spot { s, log }
}
