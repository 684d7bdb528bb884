//! The models of a program's steps on one disc, on one sheet.
//!
//! A patch proves that each step in its plan is analytic on its disc. With a [`Site`], the middle of the disc is left out.

mod implicit;

use branchwise_expr::{Constant, Expr, Kind};
use branchwise_functions::Primitive;
use branchwise_functions::prelude::*;
use branchwise_kernel::{Ball, Error, budget};
use branchwise_scalar::Exponent;

use crate::balls::{ROUGH, is_less, of_exponent, real, some_log, whole};
use crate::model::{Frame, Jet, Model, Monomial};
use crate::program::{Need, Number, Program, Roots, Step};
use crate::site::Site;
use crate::special::Special;

/// A leading term must outweigh the rest by this ratio.
const DOMINANCE: f64 = 0.75;

/// Why there is no patch.
#[derive(Debug)]
pub(crate) enum Trouble {
    /// The disc is too large for this step, or holds a zero of it.
    Wide(usize),
    /// The models need more terms.
    Shallow,
    Stuck(Error),
}

impl From<Error> for Trouble {
    fn from(error: Error) -> Self {
        Self::Stuck(error)
    }
}

pub(crate) type Attempt<T> = Result<T, Trouble>;

/// The value at one point of each step that has branches.
pub(crate) type State = Vec<Option<Ball>>;

/// A point of the disc, with a logarithm.
#[derive(Clone)]
pub(crate) struct Spot {
    pub s: Ball,
    pub log: Ball,
}

#[derive(Clone, Copy)]
pub(crate) enum Sheet<'a> {
    /// The disc must then meet no cut.
    Principal,
    /// The multiple of 2 pi i that is added to each logarithm, in order. Those not listed add none.
    Windings(&'a [i64]),
    Through(&'a State, &'a Spot),
}

/// The operand of a logarithm is exp(`constant`) s^a (-L)^j (1 + h), where (a, j) is its leading monomial.
#[derive(Clone)]
pub(crate) struct Logarithm {
    pub constant: Ball,
    pub leading: Monomial,
    /// A bound on |h|.
    pub reach: Ball,
}

#[derive(Clone, Default)]
pub(crate) enum Branch {
    #[default]
    None,
    Log(Logarithm),
    /// The root is the only one within bound*|s|^order of the terms of its model. It may have a branch number.
    Root {
        order: Exponent,
        bound: Ball,
        number: Option<i64>,
    },
    /// A special function at one of its branch points, or at infinity.
    Singular,
}

pub(crate) struct Patch {
    pub frame: Frame,
    /// None for a step that was not asked for, or that is no sum of powers and logarithms.
    pub models: Vec<Option<Model>>,
    pub branches: Vec<Branch>,
}

/// What a patch is made from.
#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    pub program: &'a Program,
    pub plan: &'a [Need],
    pub sheet: Sheet<'a>,
    pub site: Option<&'a Site>,
}

impl Task<'_> {
    pub fn run(&self, frame: &Frame, inputs: &[Model]) -> Attempt<Patch> {
        budget::poll()?;
        let mut patch = Patch { frame: frame.clone(), models: Vec::new(), branches: Vec::new() };
        for (place, need) in self.plan.iter().enumerate() {
            patch.branches.push(Branch::None);
            let mut model = if *need == Need::Nothing { None } else { self.step(&mut patch, place, inputs)? };
            if let Some(model) = &mut model {
                if !model.terms.values().chain(model.remainder.iter().map(|it| &it.1)).all(Ball::is_finite) {
                    return Err(Trouble::Wide(place));
                } else if self.site.is_some_and(|site| site.vanishing.contains(&place)) {
                    // An analytic step with a zero has no pole either.
                    model.terms.retain(|monomial, _| monomial.exponent.is_positive());
                }
            }
            patch.models.push(model);
            if *need == Need::Value && self.program.guards.contains(&place) {
                self.dominant(&mut patch, place)?;
            }
        }
        Ok(patch)
    }

    fn step(&self, patch: &mut Patch, place: usize, inputs: &[Model]) -> Attempt<Option<Model>> {
        let frame = patch.frame.clone();
        let all = |parts: &[usize], start: i64, join: fn(&Model, &Frame, &Model) -> Model| {
            let mut models = parts.iter().map(|part| patch.models[*part].as_ref());
            let first = models.next().map_or_else(|| Some(Model::constant(whole(start))), Option::<&Model>::cloned)?;
            models.try_fold(first, |whole, part| Some(join(&whole, &frame, part?)))
        };
        Ok(match &self.program.steps[place] {
            Step::Input(index) => Some(inputs[*index].clone()),
            Step::Constant(number) => Some(Model::constant(number.ball(frame.precision))),
            Step::Sum(terms) => all(terms, 0, Model::plus),
            Step::Product(factors) => all(factors, 1, Model::times),
            Step::Whole(base, _) if patch.models[*base].is_none() => None,
            Step::Whole(base, count @ 0..) => patch.models[*base].as_ref().map(|it| it.powi(&frame, *count as u64)),
            Step::Whole(base, count) => {
                let (leading, coefficient, reach) = self.dominant(patch, *base)?;
                let inverse = |h: Model| {
                    let jet = || Jet::binomial(&Ball::from_i64(-1, frame.precision), &reach, h.length_of_jet(&frame));
                    h.reciprocal(&frame, &reach)
                        .unwrap_or_else(|| h.put_into(&frame, &jet()))
                        .scaled(&coefficient.inverse(), -leading.exponent)
                };
                patch.relative(*base).map(|h| inverse(h).powi(&frame, count.unsigned_abs()))
            }
            Step::Log(operand) => self.log(patch, place, *operand)?,
            Step::Power { base, log, exponent } => patch.power(*base, *log, exponent)?,
            Step::Entire(kind, operand) => {
                self.bounded(patch, *operand)?.map(|(point, h)| entire(&frame, *kind, &point, &h))
            }
            Step::Special { function, operand, ends } => self.special(patch, place, function, *operand, ends)?,
            Step::Implicit { equation, operand, ends } => self.implicit(patch, place, equation, *operand, ends)?,
        })
    }

    /// Removes the terms below an order that are exactly zero.
    pub fn settle(&self, patch: &mut Patch, place: usize, order: Exponent) -> Attempt<()> {
        let is_open = |(monomial, it): (&Monomial, &Ball)| monomial.exponent < order && it.contains_zero();
        if !patch.models[place].as_ref().is_some_and(|model| model.terms.iter().any(is_open)) {
            return Ok(());
        }
        let Some(site) = self.site else { return Err(Trouble::Wide(place)) };
        let Some(local) = site.inputs.as_ref().and_then(|inputs| patch.local(self.program, place, inputs)) else {
            // On a large disc, the coefficients of a special function are rough.
            if patch.frame.radius.magnitude() > -8 {
                return Err(Trouble::Wide(place));
            }
            let part = self.program.shown(place);
            return Err(Error::undecided(format!("cannot decide whether {part} is zero there")).into());
        };
        let exact = site.terms(&local, order)?;
        if let Some(model) = &mut patch.models[place] {
            model.terms.retain(|monomial, _| monomial.exponent >= order || exact.iter().any(|it| it.0 == *monomial));
            for (monomial, coefficient) in &exact {
                if let Some(term) = model.terms.get_mut(monomial).filter(|term| term.contains_zero()) {
                    *term = coefficient.accurate_ball(patch.frame.precision)?;
                }
            }
        }
        Ok(())
    }

    /// The leading term of a step, and a bound on the rest over it, which proves that the step has no zero.
    fn dominant(&self, patch: &mut Patch, place: usize) -> Attempt<(Monomial, Ball, Ball)> {
        let (monomial, coefficient) = self.leading(patch, place)?;
        let rest = patch.models[place].as_ref().map(|model| model.without(monomial).size_over(&patch.frame, monomial));
        let reach = rest.map(|rest| rest / coefficient.abs()).filter(|reach| is_less(reach, &real(DOMINANCE)));
        Ok((monomial, coefficient, reach.ok_or(Trouble::Wide(place))?))
    }

    fn leading(&self, patch: &mut Patch, place: usize) -> Attempt<(Monomial, Ball)> {
        let Some(model) = &patch.models[place] else {
            let part = self.program.shown(place);
            return Err(Error::unsupported(format!("{part} is no sum of powers and logarithms there")).into());
        };
        if self.site.is_none() {
            let value = model.coefficient(0);
            return if value.contains_zero() { Err(Trouble::Wide(place)) } else { Ok((Monomial::ONE, value)) };
        }
        let open = model.terms.iter().take_while(|term| term.1.contains_zero()).last();
        if let Some((last, _)) = open {
            self.settle(patch, place, last.exponent + Exponent::new(1, 64 * last.exponent.denominator()))?;
        }
        let first = patch.models[place].as_ref().and_then(Model::first).filter(|first| !first.1.contains_zero());
        first.map(|(monomial, coefficient)| (monomial, coefficient.clone())).ok_or(Trouble::Shallow)
    }

    /// The limit of a step, and the rest. There are none if it is unbounded.
    fn bounded(&self, patch: &mut Patch, place: usize) -> Attempt<Option<(Ball, Model)>> {
        let is_large = |model: &Model| model.first().is_some_and(|first| first.0 < Monomial::ONE);
        if patch.models[place]
            .as_ref()
            .is_some_and(|model| is_large(model) && model.first().is_some_and(|it| it.1.contains_zero()))
        {
            self.settle(patch, place, Exponent::new(1, 1024))?;
        }
        match &patch.models[place] {
            Some(model) if is_large(model) => Ok(None),
            Some(model) if model.order().is_some_and(|order| !order.is_positive()) => Err(Trouble::Shallow),
            model => Ok(model.as_ref().map(|model| (model.coefficient(0), model.without(Monomial::ONE)))),
        }
    }

    fn log(&self, patch: &mut Patch, place: usize, operand: usize) -> Attempt<Option<Model>> {
        let (leading, coefficient, reach) = self.dominant(patch, operand)?;
        let (frame, wide) = (patch.frame.clone(), Trouble::Wide(operand));
        let coefficient = coefficient.with_precision(frame.precision);
        let mut log = Logarithm {
            constant: some_log(&if leading.log() % 2 == 1 { -&coefficient } else { coefficient.clone() }),
            leading,
            reach: reach.clone(),
        };
        let winding = match self.sheet {
            Sheet::Windings(windings) => {
                let index = patch.branches.iter().filter(|branch| matches!(branch, Branch::Log(_))).count();
                Some(windings.get(index).copied().unwrap_or(0))
            }
            Sheet::Through(state, spot) => state[place].as_ref().and_then(|value| log.winding_to(value, spot)),
            Sheet::Principal => {
                let range = coefficient.widened(&(&coefficient * &reach));
                let is_clear = !range.im().contains_zero() || range.real_sign().is_some_and(std::cmp::Ordering::is_gt);
                let spot = Spot { s: whole(1), log: whole(0) };
                log.winding_to(&coefficient.log(), &spot).filter(|_| is_clear && leading == Monomial::ONE)
            }
        };
        log.constant = &log.constant + Ball::pi(frame.precision) * Ball::i(ROUGH) * whole(2 * winding.ok_or(wide)?);
        let model = |h: Model| {
            let series = h.put_into(&frame, &Jet::logarithm(&reach, h.length_of_jet(&frame), frame.precision));
            let slope = Model::term(of_exponent(leading.exponent, frame.precision), Monomial::new(Exponent::ZERO, 1));
            series.plus(&frame, &slope).plus(&frame, &Model::constant(log.constant.clone()))
        };
        let model = patch.relative(operand).filter(|_| self.plan[place] == Need::Value).map(model);
        patch.branches[place] = Branch::Log(log);
        Ok(model)
    }

    fn special(
        &self,
        patch: &mut Patch,
        place: usize,
        function: &Special,
        operand: usize,
        ends: &[usize],
    ) -> Attempt<Option<Model>> {
        let (frame, is_centre) = (patch.frame.clone(), matches!(self.sheet, Sheet::Windings(_)));
        let Some((point, h)) = self.bounded(patch, operand)? else {
            if function.has_cuts() && !is_centre {
                // The approach must stay on the principal sheet.
                let (_, coefficient, reach) = self.dominant(patch, operand)?;
                let far = coefficient.widened(&(&coefficient * reach));
                if far.im().contains_zero() && [1, 1 << 20].iter().any(|it| function.may_meet_cut(&far.mul_2exp(*it))) {
                    return Err(Trouble::Wide(place));
                }
            }
            patch.branches[place] = Branch::Singular;
            return Ok(None);
        };
        let reach = h.size(&frame, Exponent::ZERO);
        if function.may_meet_cut(&point.widened(&reach)) {
            for end in if self.site.is_some() { ends } else { &[] } {
                let (leading, coefficient, spread) = self.dominant(patch, *end)?;
                // A cut is straight near its end, so the directions of approach decide whether it is met.
                let directions = (&coefficient / coefficient.abs()).widened(&spread).mul_2exp(-20);
                let is_clear = is_less(&reach, &real(0.5)) && !function.may_meet_cut(&(&point + directions));
                if leading.exponent.is_positive() && leading.log() == 0 && (is_centre || is_clear) {
                    patch.branches[place] = Branch::Singular;
                    return Ok(None);
                }
            }
            return Err(Trouble::Wide(place));
        }
        if self.plan[place] != Need::Value {
            return Ok(None);
        }
        let jet = function.jet(&point, &reach, h.length_of_jet(&frame), frame.precision);
        Ok(Some(h.put_into(&frame, &jet.ok_or(Trouble::Wide(place))?)))
    }
}

fn entire(frame: &Frame, kind: Primitive, point: &Ball, h: &Model) -> Model {
    let (point, reach) = (point.clone().with_precision(frame.precision), h.size(frame, Exponent::ZERO));
    let (derivatives, most) = match kind {
        Primitive::Sin | Primitive::Cos => {
            let (sine, cosine) = (point.sin(), point.cos());
            (vec![sine.clone(), cosine.clone(), -sine, -cosine], (point.im().abs() + reach).cosh())
        }
        Primitive::Sinh | Primitive::Cosh => (vec![point.sinh(), point.cosh()], (point.re().abs() + reach).cosh()),
        _ => (vec![point.exp()], (point.re() + reach).exp()),
    };
    let (mut derivatives, is_even) = (derivatives, matches!(kind, Primitive::Cos | Primitive::Cosh));
    derivatives.rotate_left(is_even.into());
    let mut model = h.put_into(frame, &Jet::periodic(&derivatives, &most, h.length_of_jet(frame)));
    if point.is_zero() && h.turn == Some(Exponent::HALF) && kind != Primitive::Exp {
        model.turn = Some(if is_even { Exponent::ZERO } else { Exponent::HALF });
    }
    model
}

impl Logarithm {
    /// Its value but for log(1 + h).
    fn outline(&self, spot: &Spot) -> Ball {
        let mut value = self.constant.clone();
        if !self.leading.exponent.is_zero() {
            value = value + &spot.log * of_exponent(self.leading.exponent, ROUGH);
        }
        if self.leading.log() > 0 {
            value = value + (-&spot.log).log() * whole(self.leading.log().into());
        }
        value
    }

    /// The multiple of 2 pi i by which another logarithm of the operand exceeds this one.
    pub fn winding_to(&self, value: &Ball, spot: &Spot) -> Option<i64> {
        // |arg(1 + h)| < 1, as |h| < DOMINANCE.
        let gap = (value - self.outline(spot)).im().widened(&whole(1)).re();
        (gap / Ball::pi(ROUGH).mul_2exp(1)).unique_integer()?.to_i64()
    }

    /// The multiple of pi that is nearest to the limit of its imaginary part along s > 0.
    fn half_turns(&self) -> i64 {
        (self.constant.to_f64().1 / std::f64::consts::PI).round() as i64
    }
}

impl Patch {
    /// h, where the step is its leading term times 1 + h. There is none if that term holds a logarithm.
    fn relative(&self, place: usize) -> Option<Model> {
        let model = self.models[place].as_ref()?;
        let (leading, coefficient) = model.first().filter(|first| first.0.log() == 0)?;
        Some(model.without(leading).scaled(&coefficient.inverse(), -leading.exponent))
    }

    fn power(&self, base: usize, log: usize, exponent: &Number) -> Attempt<Option<Model>> {
        let (Branch::Log(branch), Some(h)) = (&self.branches[log], self.relative(base)) else { return Ok(None) };
        let shift = match exponent.as_exponent() {
            Some(ratio) => branch.leading.exponent.times(ratio)?,
            None if branch.leading.exponent.is_zero() => Exponent::ZERO,
            None => return Ok(None),
        };
        let exponent = exponent.ball(self.frame.precision);
        let jet = Jet::binomial(&exponent, &branch.reach, h.length_of_jet(&self.frame));
        Ok(Some(h.put_into(&self.frame, &jet).scaled(&(&branch.constant * exponent).exp(), shift)))
    }

    pub fn state(&self, program: &Program, spot: &Spot) -> State {
        let value = |place: usize| Some(self.models[place].as_ref()?.value(&spot.s, &spot.log));
        let of_step = |(place, branch): (usize, &Branch)| match (branch, &program.steps[place]) {
            (Branch::Log(log), _) => Some(log.outline(spot).widened(&whole(1))),
            (Branch::Root { .. }, _) => value(place),
            _ => None,
        };
        self.branches.iter().enumerate().map(of_step).collect()
    }

    /// Whether a state at a point of the disc is proved to be on this patch's sheet.
    pub fn holds(&self, state: &State, spot: &Spot) -> bool {
        self.branches.iter().zip(&self.models).zip(state).all(|((branch, model), value)| match (branch, model, value) {
            (Branch::Log(log), _, Some(value)) => log.winding_to(value, spot) == Some(0),
            (Branch::Root { order, bound, .. }, Some(model), Some(value)) => {
                is_less(&implicit::distance(model, value, *order, spot), bound)
            }
            (branch, ..) => matches!(branch, Branch::None | Branch::Singular),
        })
    }

    /// A step in principal functions of the inputs, as it is on this sheet for small positive s.
    pub fn local(&self, program: &Program, place: usize, inputs: &[Expr]) -> Option<Expr> {
        let plan = program.plan(&[place], &[]);
        let is_principal = |at: usize| match (&self.branches[at], &program.steps[at]) {
            (Branch::Log(log), _) => log.constant.to_f64().1.abs() < 3.0,
            (Branch::Root { .. }, _) => false,
            _ => true,
        };
        if (0..=place).filter(|at| plan[*at] != Need::Nothing).all(is_principal) {
            let bindings = program.variables.iter().map(String::as_str).zip(inputs.iter().cloned());
            return Some(program.exprs[place].substitute(&Vec::from_iter(bindings)));
        }
        let part = |part: &usize| self.local(program, *part, inputs);
        // The operand turned towards the positive axis, and the logarithm of that turn.
        let turned = |operand: &usize, log: usize| {
            let Branch::Log(log) = &self.branches[log] else { return None };
            let count = log.half_turns();
            let operand = if count % 2 == 0 { part(operand)? } else { -part(operand)? };
            Some((
                operand,
                (count != 0).then(|| Expr::product([count.into(), Constant::I.into(), Constant::Pi.into()])),
            ))
        };
        Some(match &program.steps[place] {
            Step::Input(_) | Step::Constant(_) => return None,
            Step::Sum(terms) => Expr::sum(terms.iter().map(part).collect::<Option<Vec<_>>>()?),
            Step::Product(factors) => Expr::product(factors.iter().map(part).collect::<Option<Vec<_>>>()?),
            Step::Whole(base, count) => part(base)?.powi(*count),
            Step::Log(operand) => {
                let (operand, turn) = turned(operand, place)?;
                Expr::sum([operand.apply("log")].into_iter().chain(turn))
            }
            Step::Power { base, log, exponent } => {
                let ((base, turn), exponent) = (turned(base, *log)?, exponent.exact.to_expr());
                let unit = turn.map(|turn| (turn * &exponent).apply("exp"));
                let tidy = |unit: Expr| branchwise_expand::simplify(&unit, &[], false).unwrap_or(unit);
                Expr::product(unit.map(tidy).into_iter().chain([base.pow(&exponent)]))
            }
            Step::Entire(kind, operand) => kind.call(vec![part(operand)?]),
            Step::Special { function, operand, .. } => function.of(&part(operand)?),
            Step::Implicit { equation, operand, .. } => match (&equation.roots, &self.branches[place]) {
                (Roots::Branches(function, _), Branch::Root { number: Some(number), .. }) => {
                    let arguments = [part(operand)?].into_iter().chain((*number != 0).then(|| (*number).into()));
                    Expr::new(Kind::Call(function.clone(), arguments.collect()))
                }
                _ => return None,
            },
        })
    }
}
