//! Walks along straight lines in the plane of w = log(base), with accurate models of a function on the way.

use branchwise_kernel::{Ball, Error, Result};
use branchwise_scalar::Exponent;
use itertools::{Itertools, izip};

use crate::balls::{above, is_less, of_exponent, real, whole};
use crate::model::{Frame, Jet, Model, Monomial};
use crate::patch::{Attempt, Branch, Patch, Sheet, Spot, State, Task, Trouble};
use crate::plane::Plane;
use crate::program::{Need, Roots, Step};
use crate::site::Site;

/// The discs on one walk, and the least radius of one.
const MOST_DISCS: usize = 20_000;
const LEAST_RADIUS: f64 = 1e-11;

/// A function on one disc.
pub(crate) struct Local<'a> {
    pub model: Model,
    /// What is needed to go on from a point of the disc.
    pub state: Box<dyn Fn(&Spot) -> State + 'a>,
    /// Whether the function may have left its principal value.
    pub may_cross_cut: bool,
}

/// A function that can be continued from the centre.
pub(crate) trait Follow {
    fn plane(&self) -> &Plane;

    /// Whether errors grow along a path, as for a differential equation.
    fn drifts(&self) -> bool {
        true
    }

    /// The model in the base.
    fn centre(&self, frame: &Frame) -> Attempt<Local<'_>>;

    /// The model in s, where the base is exp(w + s).
    fn disc(&self, frame: &Frame, w: &Ball, state: &State) -> Attempt<Local<'_>>;
}

/// The solution of a linear equation with a start in balls, from some with exact starts. Balls that go through a
/// recurrence grow with the size of its coefficients, and these only as the solutions do.
pub(crate) fn superposed<'a>(
    frame: &Frame,
    state: &State,
    solve: impl Fn(&[Ball]) -> Attempt<Local<'a>>,
) -> Attempt<Local<'a>> {
    let middle = state.iter().flatten().map(Ball::midpoint).collect_vec();
    let size = state.iter().flatten().filter(|it| !it.is_zero()).map(Ball::magnitude).max().unwrap_or(0);
    let (own, mut others) = (solve(&middle)?, Vec::new());
    let (mut model, opposite) = (own.model.clone(), own.model.scaled(&whole(-1), Exponent::ZERO));
    for (place, value) in state.iter().flatten().enumerate() {
        let mut moved = middle.clone();
        moved[place] = &middle[place] + whole(1).mul_2exp(size);
        let (other, share) = (solve(&moved)?, (value - &middle[place]).mul_2exp(-size));
        model = model.plus(frame, &other.model.plus(frame, &opposite).scaled(&share, Exponent::ZERO));
        others.push((other.state, share));
    }
    let state = move |spot: &Spot| {
        let base = (own.state)(spot);
        others.iter().fold(base.clone(), |sum, (other, share)| {
            izip!(sum, other(spot), &base)
                .map(|(sum, other, base)| Some(sum? + (other? - base.as_ref()?) * share))
                .collect()
        })
    };
    Ok(Local { model, state: Box::new(state), may_cross_cut: false })
}

/// exp(rate*(w + s))
pub(crate) fn exponential(frame: &Frame, rate: Exponent, w: &Ball) -> Model {
    let rate = of_exponent(rate, frame.precision);
    let (value, step) = ((&rate * w).exp(), Model::power(rate.clone(), Exponent::ONE));
    let most = value.abs() * (rate.abs() * &frame.radius).exp();
    let Jet { coefficients, tail } = Jet::periodic(&[value], &most, frame.depth.ceil() as usize);
    let mut sum = Model::default();
    for (k, coefficient) in (0..).zip(&coefficients) {
        sum.terms.extend(Model::power(coefficient * rate.powi(k), k.into()).terms);
    }
    sum.with_error(frame, frame.depth, tail * step.coefficient(1).abs().powi(frame.depth.ceil()))
}

impl Plane {
    /// The variable on a disc of the plane of w.
    pub fn input_at(&self, frame: &Frame, w: &Ball) -> Model {
        exponential(frame, self.sign().into(), w).plus(frame, &Model::constant(self.x(&whole(0))))
    }
}

/// A function in closed form, on one of its sheets.
pub(crate) struct OnSheet<'a> {
    pub plane: &'a Plane,
    pub plan: &'a [Need],
    pub site: &'a Site,
    pub windings: &'a [i64],
    /// The angles of the base in which the function is on this sheet.
    pub angles: (f64, f64),
}

impl OnSheet<'_> {
    fn local(&self, patch: Patch, may_cross_cut: bool) -> Attempt<Local<'_>> {
        let program = &self.plane.program;
        let unsuited =
            || Error::unsupported("the function is no sum of powers and logarithms at the point of the series");
        let model = patch.models[program.outputs[0]].clone().ok_or_else(unsuited)?;
        Ok(Local { model, state: Box::new(move |spot| patch.state(program, spot)), may_cross_cut })
    }

    /// Whether a logarithm may be off its principal value. That of a power of the base leaves it only with its sheet.
    fn may_cross_cut(&self, patch: &Patch) -> bool {
        let program = &self.plane.program;
        let is_monomial = |operand: usize| {
            let plan = program.plan(&[operand], &[]);
            let is_plain =
                |step: &Step| matches!(step, Step::Input(_) | Step::Constant(_) | Step::Product(_) | Step::Whole(..));
            let is_centred = self.plane.centre.as_ref().is_none_or(|centre| centre.is_plainly_zero());
            is_centred && program.steps.iter().zip(plan).all(|(step, need)| need == Need::Nothing || is_plain(step))
                || program.exprs[operand]
                    == self.plane.exact_offset(&branchwise_expr::Expr::symbol(self.plane.variable()))
        };
        patch.branches.iter().zip(&program.steps).any(|pair| match pair {
            (Branch::Log(log), Step::Log(operand)) if !is_monomial(*operand) => {
                let at = |angle: f64| (log.constant.to_f64().1 + angle * log.leading.exponent.to_f64()).abs();
                let angle = at(self.angles.0).max(at(self.angles.1));
                angle + above(&log.reach).to_f64().0.min(1.0).asin() > std::f64::consts::PI - 1e-6
            }
            (Branch::Root { .. }, Step::Implicit { equation, operand, .. })
                if let (Roots::Branches(_, number), Some(u)) = (&equation.roots, &patch.models[*operand]) =>
            {
                let range = u.coefficient(0).widened(&u.without(Monomial::ONE).size(&patch.frame, Exponent::ZERO));
                range.im().contains_zero() && !is_less(&if *number == 0 { -whole(-1).exp() } else { whole(0) }, &range)
            }
            _ => false,
        })
    }
}

impl Follow for OnSheet<'_> {
    fn plane(&self) -> &Plane {
        self.plane
    }

    fn drifts(&self) -> bool {
        false
    }

    fn centre(&self, frame: &Frame) -> Attempt<Local<'_>> {
        let mut patch = self.plane.at_centre(frame, self.plan, self.windings, self.site)?.patch;
        let program = &self.plane.program;
        let task = Task { program, plan: self.plan, sheet: Sheet::Principal, site: Some(self.site) };
        task.settle(&mut patch, program.outputs[0], Exponent::ZERO)?;
        let may_cross_cut = self.may_cross_cut(&patch);
        self.local(patch, may_cross_cut)
    }

    fn disc(&self, frame: &Frame, w: &Ball, state: &State) -> Attempt<Local<'_>> {
        let spot = Spot { s: whole(0), log: whole(0) };
        let task =
            Task { program: &self.plane.program, plan: self.plan, sheet: Sheet::Through(state, &spot), site: None };
        let patch = task.run(frame, &[self.plane.input_at(frame, w)])?;
        let may_cross_cut = self.may_cross_cut(&patch);
        self.local(patch, may_cross_cut)
    }
}

/// A place on a walk.
#[derive(Clone)]
pub(crate) struct Position {
    pub w: Ball,
    pub state: State,
}

/// The models on a walk have this many bits, relative to their size.
#[derive(Clone, Copy)]
pub(crate) struct Accuracy(pub i64);

impl Accuracy {
    pub fn depth(self) -> i64 {
        (6 + self.0 / 3).min(72)
    }

    /// Goes to a point. `visit` sees each disc, with its middle and the step that is taken from there.
    pub fn walk(
        self,
        function: &dyn Follow,
        from: &Position,
        to: &Ball,
        visit: &mut dyn FnMut(&Frame, &Local, &Ball, &Ball),
    ) -> Result<Position> {
        let (mut position, mut radius) = (from.clone(), 0.25_f64);
        for _ in 0..MOST_DISCS {
            let gap = to - &position.w;
            let length = above(&gap).to_f64().0;
            radius = radius.min(length * 1.01).max(LEAST_RADIUS / 4.0);
            let frame = function.plane().frame(real(radius), self.depth());
            let local = match function.disc(&frame, &position.w, &position.state) {
                Err(Trouble::Stuck(error)) => return Err(error),
                outcome => outcome.ok(),
            };
            let is_accurate = |local: &Local| {
                let error = Model { terms: Default::default(), ..local.model.clone() }.size(&frame, Exponent::ZERO);
                error.is_zero()
                    || radius < 1e-4
                    || is_less(&error, &local.model.size(&frame, Exponent::ZERO).mul_2exp(-self.0))
            };
            let Some(local) = local.filter(is_accurate) else {
                if radius < LEAST_RADIUS {
                    break;
                }
                radius /= 2.0;
                continue;
            };
            let is_last = length < radius;
            let step = if is_last { gap } else { (gap * real(0.99 * radius / length)).midpoint() };
            visit(&frame, &local, &position.w, &step);
            let state = (local.state)(&Spot { s: step.clone(), log: whole(0) });
            position = Position { w: if is_last { to.clone() } else { &position.w + step }, state };
            if is_last {
                return Ok(position);
            }
            radius = (radius * 1.2).min(1.0);
        }
        Err(Error::undecided("the function cannot be followed round that distance"))
    }
}
