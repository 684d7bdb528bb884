//! Solutions of differential equations, linear or not, that start at an ordinary point.
//!
//! The equations are solved for their highest derivatives, as Y' = F(x, Y). On a disc, Picard's map gives the Taylor
//! coefficients one by one. If it also takes the functions with those terms and a remainder of some size into themselves,
//! then by Schauder's theorem the solution is one of them. A solution that continues along every ray to some distance is
//! analytic within it. Its singular points move with its start, so that distance is only a lower bound on the radius.

use std::rc::Rc;

use branchwise_expand::{Defined, Request};
use branchwise_expr::{Expr, Kind};
use branchwise_functions::prelude::*;
use branchwise_kernel::{Ball, Error, Result, attempt};
use branchwise_scalar::{Exponent, Reader, Scalar};
use itertools::Itertools;

use crate::Convergence;
use crate::balls::{greater, is_less, log_size, real, whole};
use crate::linear::by_coefficients;
use crate::model::{Frame, Model};
use crate::patch::{Attempt, Sheet, Spot, State, Task, Trouble};
use crate::plane::{Plane, shrinking};
use crate::program::{Need, Program};
use crate::radius::{Aim, centre};
use crate::site::terms_of;
use crate::walk::{Follow, Local, superposed};

/// The orders of a model in the search for a radius, and the bits that it must have.
const DEPTH: i64 = 10;
const BITS: i64 = 17;
/// The widest and the narrowest wedge of that search, in radians.
const WIDEST: f64 = std::f64::consts::TAU / 16.0;
const NARROWEST: f64 = 0.002;
/// How often a remainder is enlarged before a smaller disc is tried.
const MOST_ENLARGEMENTS: usize = 4;

pub(crate) struct System {
    plane: Plane,
    request: Request,
    /// Its variables are x and Y, and its outputs are F.
    program: Program,
    plan: Vec<Need>,
    start: Vec<Ball>,
    /// So many first components of Y are the function and its derivatives.
    own: usize,
    /// The coefficients of F, if it is linear in Y.
    coefficients: Option<Vec<Expr>>,
}

fn name(unknown: usize, order: usize) -> String {
    format!("\0y{unknown}_{order}")
}

/// The solution of linear equations, each of which is a row of factors and then the right side.
fn solved(mut rows: Vec<Vec<Scalar>>) -> Result<Option<Vec<Scalar>>> {
    for column in 0..rows.len() {
        let is_pivot = |place: &usize| rows[*place][column].is_zero().is_ok_and(|is_zero| !is_zero);
        let Some(place) = (column..rows.len()).find(is_pivot) else { return Ok(None) };
        rows.swap(column, place);
        let pivot: Vec<Scalar> = rows[column].iter().map(|it| it.div(&rows[column][column])).try_collect()?;
        for row in &mut rows {
            *row = row.iter().zip(&pivot).map(|(own, other)| own - other * &row[column]).collect();
        }
        rows[column] = pivot;
    }
    Ok(rows.iter_mut().map(Vec::pop).collect())
}

impl System {
    /// The equations of a function, if they are differential equations in each unknown.
    pub fn of(request: &Request, function: &Expr, precision: u32) -> Result<Option<Self>> {
        let Some(defined) = Defined::of(function) else { return Ok(None) };
        let (variable, mut orders) = (&*request.variable, vec![0; defined.unknowns.len()]);
        let mut as_symbol = |part: &Expr| {
            let Kind::Call(function, arguments) = part.kind() else { return None };
            let index = defined.unknowns.iter().position(|it| it == function.name() && function.entry().is_none())?;
            orders[index] = orders[index].max(function.derivative_order());
            (arguments[..] == [Expr::symbol(variable)]).then(|| Expr::symbol(&name(index, function.derivative_order())))
        };
        let equations = defined.equations.iter().map(|it| it.replace(&mut as_symbol)).collect_vec();
        let is_unspecified = |part: &Expr| matches!(part.kind(), Kind::Call(function, _) if function.entry().is_none());
        if orders.contains(&0)
            || equations.len() != orders.len()
            || equations.iter().flat_map(Expr::subexpressions).any(is_unspecified)
        {
            return Ok(None);
        }
        let unsuited = || {
            Error::unsupported("the equations do not give their highest derivatives as analytic functions at the start")
                .with_help("a singular point is handled for one linear equation")
        };
        let tops = orders.iter().enumerate().map(|(index, order)| name(index, *order)).collect_vec();
        let zeros = tops.iter().map(|top| (top.as_str(), Expr::from(0))).collect_vec();
        let mut rows = Vec::new();
        for equation in &equations {
            let factors: Vec<Expr> = tops.iter().map(|top| equation.derivative(top)).try_collect()?;
            if factors.iter().cartesian_product(&tops).any(|(factor, top)| factor.has_symbol(top)) {
                return Err(unsuited());
            }
            let row = factors.into_iter().chain([-equation.substitute(&zeros)]);
            rows.push(row.map(|it| Reader::default().read(&it)).try_collect()?);
        }
        let (highest, point) = solved(rows)?.zip(centre(request)).ok_or_else(unsuited)?;
        let (mut names, mut slopes, mut start) = (vec![variable.to_owned()], Vec::new(), Vec::new());
        for index in (0..orders.len()).sorted_by_key(|index| *index != defined.index) {
            let terms = terms_of(request, &defined.function(index), Exponent::whole(orders[index] as i64 + 1))?;
            if !terms.iter().all(|term| term.0.is_analytic()) {
                return Err(unsuited());
            }
            let mut sum = Model::default();
            sum.terms.extend(terms.iter().map(|(monomial, it)| (*monomial, it.ball(precision))));
            for order in 0..orders[index] {
                names.push(name(index, order));
                start.push(sum.coefficient(0).with_precision(precision));
                sum = sum.derivative(false);
            }
            slopes.extend((1..orders[index]).map(|order| Expr::symbol(&name(index, order))));
            slopes.push(highest[index].tidy()?.to_expr());
        }
        let program = Program::new(&slopes, &names.iter().map(String::as_str).collect_vec(), None)?;
        let (plane, plan) = (Plane::new(&[], variable, Some(point), precision)?, program.plan(&program.outputs, &[]));
        let (own, coefficients) = (orders[defined.index], attempt(Self::coefficients(&program))?.flatten());
        let system = Self { plane, request: request.clone(), program, plan, start, own, coefficients };
        let frame = system.plane.frame(whole(1).mul_2exp(-i64::from(precision) / 2), 2);
        match system.centre(&frame).map(drop) {
            Ok(()) => Ok(Some(system)),
            Err(Trouble::Stuck(error)) if error.is_fatal() => Err(error),
            Err(_) => Err(unsuited()),
        }
    }

    /// Picard's map, with each remainder at this order.
    fn mapped(&self, frame: &Frame, path: &[Model; 2], start: &[Ball], guess: &[Model]) -> Attempt<Vec<Model>> {
        let (task, [x, speed]) =
            (Task { program: &self.program, plan: &self.plan, sheet: Sheet::Principal, site: None }, path);
        let patch = task.run(frame, &[std::slice::from_ref(x), guess].concat())?;
        let component = |(output, value): (&usize, &Ball)| {
            let slope = patch.models[*output].as_ref().ok_or(Trouble::Wide(0))?.times(frame, speed);
            let mut model = slope.integral().plus(frame, &Model::constant(value.clone()));
            model = model.with_error(frame, frame.depth, whole(1).mul_2exp(-4 * i64::from(frame.precision)));
            if model.order() == Some(frame.depth) { Ok(model) } else { Err(Trouble::Shallow) }
        };
        self.program.outputs.iter().zip(start).map(component).collect()
    }

    /// The solution on a disc. `path` is x and its derivative, as functions of s.
    fn solution(&self, frame: &Frame, path: &[Model; 2], start: &[Ball]) -> Attempt<Local<'_>> {
        let mut models = start.iter().cloned().map(Model::constant).collect_vec();
        for depth in 2..=frame.depth.ceil() {
            let small = Frame { radius: frame.radius.mul_2exp(-64), depth: depth.into(), ..frame.clone() };
            models = self.mapped(&small, path, start, &models)?;
            models.iter_mut().for_each(|model| model.remainder = None);
        }
        let size = |model: &Model| model.remainder.as_ref().map_or(whole(0), |it| it.1.clone());
        for _ in 0..=MOST_ENLARGEMENTS {
            let images = self.mapped(frame, path, start, &models)?;
            if images.iter().zip(&models).all(|(image, model)| is_less(&size(image), &size(model))) {
                let model = images[0].clone();
                let state = move |spot: &Spot| images.iter().map(|it| Some(it.value(&spot.s, &spot.log))).collect();
                return Ok(Local { model, state: Box::new(state), may_cross_cut: false });
            }
            for (model, image) in models.iter_mut().zip(&images) {
                model.remainder = Some((frame.depth, greater(&size(model), &size(image).mul_2exp(1))));
            }
        }
        Err(Trouble::Wide(0))
    }

    fn coefficients(program: &Program) -> Result<Option<Vec<Expr>>> {
        let (names, mut found) = (&program.variables[1..], Vec::new());
        let zeros = names.iter().map(|name| (name.as_str(), Expr::from(0))).collect_vec();
        let normal = |expr: Expr| Ok::<_, Error>(Reader::default().read(&expr)?.tidy()?.to_expr());
        for slope in program.outputs.iter().map(|output| &program.exprs[*output]) {
            for name in names {
                found.push(normal(slope.derivative(name)?)?);
            }
            if found.iter().cartesian_product(names).any(|(factor, name)| factor.has_symbol(name)) {
                return Ok(None);
            }
            found.push(normal(slope.substitute(&zeros))?);
        }
        Ok(Some(found))
    }

    /// The radius, or `oo` if its logarithm is greater than `reach`.
    pub fn radius(&self, reach: f64, aim: Aim) -> Result<Convergence> {
        if let Some(coefficients) = &self.coefficients {
            return by_coefficients(self, &self.request, coefficients, self.own, reach);
        }
        let front = self.front(reach, aim.most_discs() / 8)?;
        if front > reach {
            return Ok(Convergence::entire());
        }
        Convergence::at_least(
            front,
            3,
            &Error::undecided("the equation is not linear, and its solution was followed no further"),
        )
    }

    /// The logarithm of a distance to which the solution continues along every ray.
    fn front(&self, reach: f64, most_discs: usize) -> Result<f64> {
        let plane = &self.plane;
        let is_accurate = |frame: &Frame, local: &Local| {
            let error = Model { terms: Default::default(), ..local.model.clone() }.size(frame, Exponent::ZERO);
            is_less(&error, &greater(&local.model.size(frame, Exponent::ZERO), &real(1e-30)).mul_2exp(-BITS))
        };
        let (radial, first) = shrinking(plane, whole(4), DEPTH, |frame| {
            let local = Some(self.centre(frame)?).filter(|local| is_accurate(frame, local));
            Ok((log_size(&frame.radius) - 1e-3, local.ok_or(Trouble::Wide(0))?))
        })?;
        // A wedge is its front, its middle and its width, with the disc that holds its front, and that disc's middle.
        let before = Rc::new((first, None::<Ball>));
        let mut wedges = (0..16).map(|k| (radial, WIDEST * f64::from(k), WIDEST, before.clone())).collect_vec();
        for count in 0.. {
            let nearest = wedges.iter().position_min_by(|left, right| left.0.total_cmp(&right.0)).unwrap_or(0);
            let (radial, angle, width, before) = wedges.swap_remove(nearest);
            if radial > reach + 1e-9 || width < NARROWEST || count == most_discs {
                return Ok(radial - 1e-10);
            }
            let (w, frame) = (Ball::from_f64(radial, angle, plane.precision), plane.frame(real(0.72 * width), DEPTH));
            let s = before.1.as_ref().map_or_else(|| w.exp(), |middle| &w - middle);
            match self.disc(&frame, &w, &(before.0.state)(&Spot { s, log: w.clone() })) {
                Ok(local) if is_accurate(&frame, &local) => {
                    wedges.push((radial + width / 2.0, angle, width, Rc::new((local, Some(w)))));
                }
                Err(Trouble::Stuck(error)) if error.is_fatal() => return Err(error),
                _ => {
                    wedges.extend([-0.25, 0.25].map(|side| (radial, angle + side * width, width / 2.0, before.clone())))
                }
            }
        }
        Ok(radial)
    }
}

impl Follow for System {
    fn plane(&self) -> &Plane {
        &self.plane
    }

    fn centre(&self, frame: &Frame) -> Attempt<Local<'_>> {
        self.solution(frame, &[self.plane.input_at_centre(), Model::constant(whole(1))], &self.start)
    }

    fn disc(&self, frame: &Frame, w: &Ball, state: &State) -> Attempt<Local<'_>> {
        let path = [self.plane.input_at(frame, w), crate::walk::exponential(frame, Exponent::ONE, w)];
        match self.coefficients {
            Some(_) => superposed(frame, state, |start| self.solution(frame, &path, start)),
            None => self.solution(frame, &path, &state.iter().flatten().cloned().collect_vec()),
        }
    }
}
