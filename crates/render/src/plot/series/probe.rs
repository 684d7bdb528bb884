//! Values of a series and of its function near the point.

use std::f64::consts::{PI, TAU};

use branchwise_expand::{Case, Over, Request, base_at};
use branchwise_expr::{Expr, Kind as Node};
use branchwise_functions::prelude::*;
use branchwise_functions::{Evaluator, Primitive, formula};
use branchwise_kernel::{Ball, Error, Result};
use itertools::Itertools;

use crate::plot::contour::sampled;
use crate::plot::lettering::typeset;

/// Evaluates near the point. A place is given by the size of the base and the angle of z - z0, or of z at infinity.
pub struct Probe<'a> {
    pub request: &'a Request,
    pub case: &'a Case,
    /// `None` at infinity.
    pub centre: Option<Ball>,
    precision: u32,
    /// The angles that the series holds for: an arc, or single directions.
    pub arc: Option<(f64, f64)>,
    pub rays: Vec<f64>,
}

impl<'a> Probe<'a> {
    /// `depth` is about how many orders of size lie between the first term and the remainder.
    pub fn new(request: &'a Request, cases: &'a [Case], depth: f64) -> Result<Self> {
        let case = cases.first().ok_or_else(|| Error::invalid("this series has no case to draw"))?;
        let sum = corrected(&case.sum, case, true);
        let function = Some(&request.function).filter(|function| has_values(function));
        let symbols = [&sum, &request.point].into_iter().chain(function).flat_map(Expr::symbols);
        if let Some(name) = symbols.into_iter().find(|name| *name != request.variable && !name.starts_with('_')) {
            return Err(Error::invalid(format!("a picture needs a value for the parameter {name}"))
                .with_help(format!("plot subs(s, {name}=2), say")));
        }
        let precision = 192 + 16 * depth.abs().min(1000.0) as u32;
        let number = |expr: &Expr| Evaluator::new(precision, false).value(expr);
        let angle = |expr| number(expr).map(|ball| ball.to_f64().0);
        let infinity = ["oo", "-oo", "zoo"].into_iter().find(|name| formula(name) == request.point);
        let (arc, rays) = match (&request.over, infinity) {
            (Over::Ray(direction), _) => (None, vec![angle(direction)?]),
            (Over::Sector(from, to), _) => {
                let (from, to) = (angle(from)?, angle(to)?);
                (Some((from, if to > from { to } else { to + TAU })), Vec::new())
            }
            (_, Some("oo")) => (None, vec![0.0]),
            (_, Some("-oo")) | (Over::Left, _) => (None, vec![PI]),
            (Over::Right, _) => (None, vec![0.0]),
            (Over::Real, _) => (None, vec![PI, 0.0]),
            (Over::Complex, _) => (Some((-PI, PI)), Vec::new()),
        };
        let centre = infinity.is_none().then(|| number(&request.point)).transpose()?;
        Ok(Self { request, case, centre, precision, arc, rays })
    }

    /// Turns the size of the base into a distance in the plane of z, or the reverse.
    pub fn inverted_at_infinity(&self, length: f64) -> f64 {
        if self.centre.is_some() { length } else { length.recip() }
    }

    pub fn at(&self, size: f64, angle: f64) -> Evaluator {
        self.at_precision(size, angle, self.precision)
    }

    fn at_precision(&self, size: f64, angle: f64, precision: u32) -> Evaluator {
        // A direction that is meant to lie on an axis must do so exactly.
        let snapped = |part: f64| if part.abs() < 1e-14 { 0.0 } else { part };
        let size = self.inverted_at_infinity(size);
        let step = Ball::from_f64(size * snapped(angle.cos()), size * snapped(angle.sin()), precision);
        let mut evaluator = Evaluator::new(precision, self.request.real_branch);
        evaluator.bind(&self.request.variable, self.centre.as_ref().map_or(step.clone(), |centre| centre + &step));
        evaluator
    }

    /// The truncated sum, with each correction as it is or made neutral.
    pub fn sum(&self, is_corrected: bool) -> Expr {
        corrected(&self.case.sum, self.case, is_corrected)
    }

    /// The decimal logarithm of the size of `expr`; not a number where it has no value.
    pub fn log_size(&self, expr: &Expr, size: f64, angle: f64) -> f64 {
        log_size(self.at(size, angle).value(expr))
    }

    /// The same for several expressions that have parts in common. What is lost in rounding is tried once more, at a
    /// higher precision.
    pub fn log_sizes(&self, exprs: &[Expr], size: f64, angle: f64) -> Vec<f64> {
        let mut evaluators = [1, 3].map(|times| self.at_precision(size, angle, times * self.precision));
        let one = |expr| match log_size(evaluators[0].value(expr)) {
            f64::NEG_INFINITY => log_size(evaluators[1].value(expr)),
            found => found,
        };
        exprs.iter().map(one).collect()
    }

    /// The function, unless all that is known of it is a series or an equation.
    pub fn function(&self) -> Option<&Expr> {
        Some(&self.request.function).filter(|function| has_values(function))
    }

    /// The largest of a few round radii at which the series is still close to the function.
    pub fn radius(&self) -> Result<f64> {
        const RADII: [f64; 8] = [0.5, 0.2, 0.1, 0.05, 0.02, 0.01, 1e-3, 1e-4];
        let Some(function) = self.function() else { return Ok(RADII[0]) };
        let spread =
            |(from, to): (f64, f64)| (0..24).map(|step| from + (to - from) * (f64::from(step) + 0.37) / 24.0).collect();
        let (angles, error): (Vec<_>, _) = (self.arc.map_or(self.rays.clone(), spread), function - self.sum(true));
        for radius in RADII {
            let relative =
                |at: usize| self.log_size(&error, radius, angles[at]) - self.log_size(function, radius, angles[at]);
            if sampled(angles.len(), relative)?.iter().filter(|size| **size > -0.5).count() <= angles.len() / 8 {
                return Ok(radius);
            }
        }
        Ok(RADII[2])
    }

    pub fn offset(&self) -> String {
        let variable = &self.request.variable;
        typeset(&if self.centre.is_some() { base_at(variable, &self.request.point) } else { Expr::symbol(variable) })
    }

    pub fn heading(&self) -> String {
        let (variable, point) = (typeset(&Expr::symbol(&self.request.variable)), typeset(&self.request.point));
        format!("{} at {variable} = {point}", self.function().map_or("The series".into(), typeset))
    }
}

fn has_values(function: &Expr) -> bool {
    let is_vague = |function: &branchwise_expr::Function| {
        function.entry().is_none()
            || matches!(function.primitive(), Some(Primitive::Remainder | Primitive::Series | Primitive::Forgotten))
    };
    !function.subexpressions().any(|part| matches!(part.kind(), Node::Call(function, _) if is_vague(function)))
}

/// A sum in which the corrections of a case stand by name, with their values or made neutral, and with no remainder.
pub fn corrected(sum: &Expr, case: &Case, is_corrected: bool) -> Expr {
    let corrections = case.corrections.iter();
    let bindings = corrections.map(|it| (it.name.as_str(), if is_corrected { &it.value } else { &it.neutral }.clone()));
    let bindings = bindings.collect_vec();
    let sum =
        sum.replace(&mut |part| (part.is_call_of(Primitive::Remainder) || part.as_held().is_some()).then(|| 0.into()));
    bindings.iter().fold(sum, |sum, _| sum.substitute(&bindings))
}

pub fn log_size(value: Result<Ball>) -> f64 {
    match value {
        Ok(value) if value.is_zero() => f64::NEG_INFINITY,
        Ok(value) => value.abs().log().to_f64().0 / 10_f64.ln(),
        Err(_) => f64::NAN,
    }
}
