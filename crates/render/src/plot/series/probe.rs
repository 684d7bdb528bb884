//! Values of a series and of its function near the point.

use std::f64::consts::{PI, TAU};

use branchwise_expand::{Case, Expansion, Over};
use branchwise_expr::{Expr, Kind as Node};
use branchwise_functions::prelude::*;
use branchwise_functions::{Evaluator, Primitive, formula};
use branchwise_kernel::{Ball, Error, Result};
use itertools::Itertools;

use crate::plot::contour::sampled;
use crate::plot::lettering::typeset;

/// Evaluates near the point. A place is given by the size of the base and the angle of z - z0, or of z at infinity.
pub struct Probe<'a> {
    series: &'a Expansion,
    pub case: &'a Case,
    /// `None` at infinity.
    pub centre: Option<Ball>,
    precision: u32,
    /// The angles that the series holds for: an arc, or single directions.
    pub arc: Option<(f64, f64)>,
    pub rays: Vec<f64>,
}

impl<'a> Probe<'a> {
    pub fn new(series: &'a Expansion) -> Result<Self> {
        let (request, sum) = (&series.request, series.sum());
        let symbols = [&sum, &request.function, &request.point].into_iter().flat_map(Expr::symbols);
        if let Some(name) = symbols.into_iter().find(|name| *name != request.variable && !name.starts_with('_')) {
            return Err(Error::invalid(format!("a picture needs a value for the parameter {name}"))
                .with_help(format!("write {name} = 2, say, and take the series again")));
        }
        let precision = 192 + 16 * series.order.to_f64().abs().min(1000.0) as u32;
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
        let case = series.cases.first().ok_or_else(|| Error::invalid("this series has no case to draw"))?;
        Ok(Self { series, case, centre, precision, arc, rays })
    }

    /// Turns the size of the base into a distance in the plane of z, or the reverse.
    pub fn inverted_at_infinity(&self, length: f64) -> f64 {
        if self.centre.is_some() { length } else { length.recip() }
    }

    pub fn at(&self, size: f64, angle: f64) -> Evaluator {
        // A direction that is meant to lie on an axis must do so exactly.
        let snapped = |part: f64| if part.abs() < 1e-14 { 0.0 } else { part };
        let size = self.inverted_at_infinity(size);
        let step = Ball::from_f64(size * snapped(angle.cos()), size * snapped(angle.sin()), self.precision);
        let mut evaluator = Evaluator::new(self.precision, self.series.request.real_branch);
        evaluator
            .bind(&self.series.request.variable, self.centre.as_ref().map_or(step.clone(), |centre| centre + &step));
        evaluator
    }

    /// The truncated sum, with each correction as it is or made neutral.
    pub fn sum(&self, is_corrected: bool) -> Expr {
        let corrections = self.case.corrections.iter();
        let bindings =
            corrections.map(|it| (it.name.as_str(), if is_corrected { &it.value } else { &it.neutral }.clone()));
        let bindings = bindings.collect_vec();
        let sum = self.case.sum.replace(&mut |part| part.arguments_of(Primitive::Remainder).map(|_| 0.into()));
        bindings.iter().fold(sum, |sum, _| sum.substitute(&bindings))
    }

    /// The decimal logarithm of the size of `expr`; not a number where it has no value.
    pub fn log_size(&self, expr: &Expr, size: f64, angle: f64) -> f64 {
        let value = self.at(size, angle).value(expr);
        value.map_or(f64::NAN, |value| {
            if value.is_zero() { f64::NEG_INFINITY } else { value.abs().log().to_f64().0 / 10_f64.ln() }
        })
    }

    /// The function, unless all that is known of it is a series.
    pub fn function(&self) -> Option<&Expr> {
        let function = &self.series.request.function;
        let is_vague = |part: &Expr| matches!(part.kind(), Node::Call(it, _) if it.entry().is_none() || matches!(it.primitive(), Some(Primitive::Remainder | Primitive::Series | Primitive::Forgotten)));
        (!function.subexpressions().any(is_vague)).then_some(function)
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
        let variable = Expr::symbol(&self.series.request.variable);
        typeset(if self.centre.is_some() { &self.series.base } else { &variable })
    }
}
