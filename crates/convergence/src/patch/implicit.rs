//! The model of a root y of F(u, y) = 0.
//!
//! Let P be some terms of a root. If F_y = c s^v (1 + h) with |h| <= 1/2 on a tube round P, then y - F/(c s^v) contracts
//! that tube. So it holds one root only, which is analytic, and within 2 |F(P)/(c s^v)| of P.

use branchwise_curves::{Options, Point};
use branchwise_expand::{Extent, Over, Request};
use branchwise_expr::{Expr, Kind};
use branchwise_functions::Arguments;
use branchwise_functions::prelude::*;
use branchwise_kernel::{Ball, Error, Result, attempt};
use branchwise_scalar::{Exponent, Reader};

use super::{Attempt, Branch, Patch, Sheet, Spot, Task, Trouble};
use crate::balls::{ROUGH, above, greater, is_less, of_exponent, real, whole};
use crate::model::{Frame, Model, Monomial};
use crate::program::{Equation, Roots};
use crate::site::{LOCAL, Site, Terms, terms};

const MOST_NEWTON_STEPS: usize = 40;

/// The terms below `order` of a root.
struct Seed {
    start: Model,
    order: Exponent,
    /// For the equation, with these terms in place of the root.
    site: Option<Site>,
    number: Option<i64>,
}

/// The distance of a value from the terms of a model, over |s|^order.
pub(super) fn distance(model: &Model, value: &Ball, order: Exponent, spot: &Spot) -> Ball {
    let gap = value - Model { remainder: None, ..model.clone() }.value(&spot.s, &spot.log);
    above(&if order.is_zero() { gap } else { gap / spot.s.abs().pow(&of_exponent(order, ROUGH)) })
}

impl Equation {
    /// F and F_y.
    fn sides(&self, frame: &Frame, inputs: [&Model; 2], site: Option<&Site>) -> Attempt<[Model; 2]> {
        let program = &self.program;
        let task = Task { program, plan: &program.plan(&program.outputs, &[]), sheet: Sheet::Principal, site };
        let mut patch = task.run(frame, &inputs.map(Model::clone))?;
        if site.is_some() {
            task.leading(&mut patch, program.outputs[1])?;
        }
        let side = |index: usize| patch.models[program.outputs[index]].clone().ok_or(Trouble::Wide(0));
        Ok([side(0)?, side(1)?])
    }

    /// A ball round the simple root that Newton's iteration finds from a guess.
    fn simple_root(&self, frame: &Frame, u: &Ball, guess: &Ball) -> Attempt<Ball> {
        let u = Model::constant(u.clone());
        let at = |y: &Ball| {
            let sides = self.sides(frame, [&u, &Model::constant(y.clone())], None)?;
            Ok::<_, Trouble>(sides.map(|side| side.coefficient(0)))
        };
        let mut root = guess.midpoint().with_precision(frame.precision);
        for _ in 0..MOST_NEWTON_STEPS {
            let [value, slope] = at(&root)?;
            let step = value / &slope;
            if !step.is_finite() {
                break;
            } else if step.contains_zero()
                || step.magnitude() < root.magnitude().max(-64) + 16 - i64::from(frame.precision)
            {
                let ball = root.widened(&step.mul_2exp(2));
                let is_steady = is_less(&(at(&ball)?[1].clone() / slope - whole(1)).abs(), &real(0.5));
                return if is_steady { Ok(ball) } else { Err(Trouble::Wide(0)) };
            }
            root = (root - step).midpoint();
        }
        Err(Trouble::Wide(0))
    }

    /// The two pairs of first terms at a point where F and F_y are zero.
    fn folded(&self, frame: &Frame, u: &Model, root: &Ball) -> Attempt<Vec<Seed>> {
        let (point, level) = (Model::constant(u.coefficient(0)), Model::constant(root.clone()));
        let drift = self.sides(frame, [u, &level], None)?[0].coefficient(1);
        let bend = self.sides(frame, [&point, &Model::line(root.clone(), whole(1))], None)?[1].coefficient(1);
        let square = -drift.mul_2exp(1) / bend;
        let size = crate::balls::some_log(&square).mul_2exp(-1).exp();
        let seed = |size: Ball| Seed {
            start: level.plus(frame, &Model::power(size, Exponent::HALF)),
            order: Exponent::ONE,
            site: Some(Site::new(None, vec![self.program.outputs[1]])),
            number: None,
        };
        if size.is_finite() { Ok(vec![seed(-&size), seed(size)]) } else { Err(Trouble::Wide(0)) }
    }

    /// The model of the root that starts with the seed, and the tube in which it is alone.
    fn grown(&self, frame: &Frame, u: &Model, seed: &Seed, anchor: Option<(&Ball, &Spot)>) -> Attempt<(Model, Branch)> {
        let (site, mut root) = (seed.site.as_ref(), seed.start.clone());
        let [mut residual, slope] = self.sides(frame, [u, &root], site)?;
        let Some((lead, pivot)) = slope.first().filter(|first| first.0.log() == 0 && !first.1.contains_zero()) else {
            return Err(Trouble::Wide(0));
        };
        let (shift, inverse) = (-lead.exponent, -pivot.inverse());
        let end = seed.order.max(root.floor().unwrap_or(Exponent::ZERO).min(seed.order) + frame.depth);
        if !residual.start_at(seed.order - shift) || (site.is_none() && lead != Monomial::ONE) {
            return Err(Trouble::Shallow);
        } else if seed.order.is_zero() {
            residual.terms.remove(&Monomial::ONE);
        }
        while let Some((next, _)) = residual.first().filter(|first| first.0.exponent + shift < end) {
            let mut step = Model { remainder: None, ..residual };
            step.terms.retain(|monomial, _| monomial.exponent == next.exponent);
            root = root.plus(frame, &step.scaled(&inverse, shift));
            [residual, _] = self.sides(frame, [u, &root], None)?;
            residual.terms.retain(|monomial, _| monomial.exponent > next.exponent);
            if residual.order().is_some_and(|order| order <= next.exponent) {
                return Err(Trouble::Shallow);
            }
        }
        let order = residual.floor().map_or(end, |floor| floor + shift);
        let error = residual.size(frame, order - shift) * above(&inverse).mul_2exp(1);
        let model = root.clone().with_error(frame, order, error);
        let unsure = Model { terms: Default::default(), ..model.clone() }.size(frame, seed.order);
        let off = anchor.map_or(whole(0), |(value, spot)| distance(&model, value, seed.order, spot));
        let bound = greater(&unsure.mul_2exp(3), &off.mul_2exp(1));
        let bound = greater(&bound, &whole(1).mul_2exp(-i64::from(frame.precision)));
        let tube = match seed.order.is_zero() {
            true => model.plus(frame, &Model::constant(whole(0).widened(&bound))),
            false => model.clone().with_error(frame, seed.order, bound.clone()),
        };
        let [_, mut spread] = self.sides(frame, [u, &tube], None)?;
        if !spread.start_at(lead.exponent) || spread.order().is_some_and(|order| order <= lead.exponent) {
            return Err(Trouble::Shallow);
        }
        let deviation = spread.plus(frame, &Model::term(-pivot, lead)).size_over(frame, lead) * inverse.abs();
        if !is_less(&deviation, &real(0.5)) {
            return Err(Trouble::Wide(0));
        }
        let is_whole = seed.start.terms.keys().all(|monomial| monomial.exponent.to_integer().is_some());
        let turn = u.turn.filter(|turn| turn.is_zero() && is_whole);
        Ok((Model { turn, ..model }, Branch::Root { order: seed.order, bound, number: seed.number }))
    }
}

impl Task<'_> {
    pub(super) fn implicit(
        &self,
        patch: &mut Patch,
        place: usize,
        equation: &Equation,
        operand: usize,
        ends: &[usize],
    ) -> Attempt<Option<Model>> {
        let unknown = || Error::unsupported(format!("{} cannot be followed there", self.program.shown(place)));
        let (frame, limit) = (patch.frame.clone(), self.bounded(patch, operand)?);
        let u = patch.models[operand].clone().ok_or_else(unknown)?;
        let anchor = match self.sheet {
            Sheet::Through(state, spot) => Some((state[place].as_ref().ok_or_else(unknown)?, spot)),
            Sheet::Windings(_) => None,
            Sheet::Principal => return Err(unknown().into()),
        };
        let mut trouble = Trouble::Wide(place);
        let mut first_grown = |seeds: Attempt<Vec<Seed>>| {
            let grown = |seed: Seed| equation.grown(&frame, &u, &seed, anchor);
            let outcomes: Vec<_> =
                seeds.map_or_else(|trouble| vec![Err(trouble)], |all| all.into_iter().map(grown).collect());
            for outcome in outcomes {
                match outcome {
                    Ok(found) => return Ok(Some(found)),
                    Err(Trouble::Stuck(error)) if error.is_fatal() => return Err(error),
                    Err(Trouble::Wide(_)) => {}
                    Err(other) => trouble = other,
                }
            }
            Ok(None)
        };
        let mut found = None;
        if let (Some((guess, _)), Some((point, _))) = (anchor, &limit) {
            found = first_grown(equation.simple_root(&frame, point, guess).map(|root| {
                let number = branch_number(equation, point, &root);
                vec![Seed { start: Model::constant(root), order: Exponent::ZERO, site: None, number }]
            }))?;
        }
        if let Some(site) = self.site.filter(|_| found.is_none()) {
            found = first_grown(match (&site.fold, &equation.roots) {
                (Some((step, root)), _) if *step == place => equation.folded(&frame, &u, root),
                (_, Roots::Branches(function, _))
                    if site.inputs.is_none()
                        && site.vanishing.contains(&ends[0])
                        && let Some(solves) = function.entry().and_then(|entry| entry.solves) =>
                {
                    equation.folded(&frame, &u, &Ball::from_i64(solves.double_root, frame.precision))
                }
                (_, Roots::Curve(curve))
                    if anchor.is_some()
                        && let Some(point) = &site.point
                        && let Some(root) = curve.double_root_at(&Point::new(point)?, frame.precision)? =>
                {
                    equation.folded(&frame, &u, &root)
                }
                _ => self.exact_seeds(patch, place, equation, operand, site).map_err(Trouble::from),
            })?;
        }
        let (model, branch) = found.ok_or(if self.site.is_some() { trouble } else { Trouble::Wide(place) })?;
        patch.branches[place] = branch;
        Ok(Some(model))
    }

    /// The first terms of each root that the step may be.
    fn exact_seeds(
        &self,
        patch: &Patch,
        place: usize,
        equation: &Equation,
        operand: usize,
        site: &Site,
    ) -> Result<Vec<Seed>> {
        let Some(u) = site.inputs.as_ref().and_then(|inputs| patch.local(self.program, operand, inputs)) else {
            return Ok(Vec::new());
        };
        let (mut order, s) = (Exponent::whole(patch.frame.depth.ceil().isqrt() + 1), Expr::symbol(LOCAL));
        let is_centre = matches!(self.sheet, Sheet::Windings(_));
        let mut roots: Vec<(Terms, Option<i64>)> = Vec::new();
        match &equation.roots {
            Roots::Branches(function, first) => {
                for number in if is_centre { vec![*first] } else { vec![0, -1, 1] } {
                    let call = Expr::new(Kind::Call(function.clone(), vec![u.clone(), number.into()]));
                    roots.extend(attempt(site.terms(&call, order))?.map(|terms| (terms, Some(number))));
                }
            }
            _ if is_centre => {
                // The operand is the variable, so the step is expanded as it stands.
                let (variable, at_zero) = (&self.program.variables[0], u.substitute(&[(LOCAL, 0.into())]));
                let point = attempt(Reader::default().read(&at_zero))?
                    .map_or_else(|| branchwise_functions::formula("oo"), |it| it.to_expr());
                let request =
                    Request::new(self.program.exprs[place].clone(), variable, point, Extent::Order(order.into()));
                let series = branchwise_expand::series(&Request { over: Over::Right, ..request.clone() })
                    .or_else(|_| branchwise_expand::series(&request));
                let series = series.map_err(|fault| fault.error)?;
                // An inverse has only the terms that its operand determines.
                order = order.min(Exponent::from_rational(&series.order())?);
                roots.push((terms(series.written()?, order)?, None));
            }
            Roots::Curve(curve) => {
                let [point, next] = [0, 1].map(|value| u.substitute(&[(LOCAL, value.into())]));
                let slope = Reader::default().read(&(next - &point))?;
                let options = Options { digits: 5, ..Options::default() };
                for sheet in curve
                    .puiseux(&Point::new(site.point.as_ref().unwrap_or(&point))?, &order.into(), &options)?
                    .into_iter()
                    .flat_map(|it| it.sheets)
                {
                    let term = |term: branchwise_curves::Term| {
                        let exponent = Exponent::from_rational(&term.exponent)?;
                        Ok((
                            Monomial::new(exponent, 0),
                            Reader::default().read(&term.coefficient)? * slope.pow(exponent)?,
                        ))
                    };
                    roots.push((sheet.into_iter().map(term).collect::<Result<_>>()?, None));
                }
            }
            Roots::Unnamed => {}
        }
        roots.retain(|root| root.0.iter().all(|term| term.0.log() == 0));
        let seed = |(terms, number): (Terms, Option<i64>)| {
            let start = terms.iter().map(|(monomial, it)| (*monomial, it.ball(patch.frame.precision))).collect();
            let sum = terms.iter().map(|(monomial, it)| {
                it.to_expr() * s.pow(&branchwise_kernel::Rational::from(monomial.exponent).into())
            });
            let site = Site::new(Some(vec![u.clone(), Expr::sum(sum)]), Vec::new());
            Seed { start: Model { terms: start, ..Model::default() }, order, site: Some(site), number }
        };
        Ok(roots.into_iter().map(seed).collect())
    }
}

/// The number of the branch that has a simple root as its value, at a point that is on none of its cuts.
fn branch_number(equation: &Equation, point: &Ball, root: &Ball) -> Option<i64> {
    let Roots::Branches(function, _) = &equation.roots else { return None };
    let near = point.widened(&whole(1).mul_2exp(-40 + point.magnitude().clamp(-8, 1 << 20)));
    let nearest = (root.to_f64().1 / std::f64::consts::TAU).round() as i64;
    [nearest, nearest - 1, nearest + 1].into_iter().find(|number| {
        let value = function.numeric(&Arguments(vec![vec![near.clone()], vec![whole(*number)]]));
        value.is_some_and(|value| value.is_within(16) && value.contains(root))
    })
}
