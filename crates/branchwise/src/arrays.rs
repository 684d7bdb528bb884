//! The values of an answer at many points, as doubles.
//!
//! Each point is first tried in doubles, with a running bound on the error. Where that bound is too large, a condition is
//! too close to call, or a function is not elementary, the point is done again in balls of rising precision. So
//! cancellation costs time, and no digits.

mod tape;

use std::f64::consts::{PI, TAU};

use branchwise_expand::{Multiseries, MultivariateSeries, Over, Request};
use branchwise_expr::Expr;
use branchwise_functions::{Evaluator, formula};
use branchwise_kernel::{self as kernel, Ball, attempt, budget, parallel, trial};
use branchwise_render::{Value, foreign};
use itertools::Itertools;
use num_complex::{Complex, Complex64};
use num_rational::BigRational;

use crate::{Answer, Error, Result, worker};
use tape::Tape;

/// The precisions that are tried. The second spans all doubles, so that what it rounds to a tie is one.
const PRECISIONS: [u32; 3] = [128, 2304, 16384];
const POINTS_IN_A_TASK: usize = 1024;
const NO_VALUE: Complex64 = Complex64::new(f64::NAN, 0.0);

#[doc(hidden)]
impl Answer {
    /// The value at each point, given a column of coordinates for each variable; and a note if some point lies outside
    /// the directions of the series. The variable of an expression is its only symbol.
    pub fn tabulate(&self, columns: Vec<Vec<Complex64>>) -> Result<(Vec<Complex64>, Option<String>)> {
        let (value, columns) = (self.result.value.clone(), std::sync::Arc::new(columns));
        worker::run(&self.settings, move || tabulate(&value, &columns).map_err(Error::from_kernel))
    }
}

fn request(value: &Value) -> Option<&Request> {
    match value {
        Value::Series(series) => Some(&series.request),
        _ => value.downcast::<Multiseries>().map(|series| &*series.request),
    }
}

/// Each variable of a series of any kind, with its point.
pub(crate) fn centre(value: &Value) -> Vec<(String, Expr)> {
    match value.downcast::<MultivariateSeries>() {
        Some(series) => series.request.variables.iter().cloned().zip(series.request.points.iter().cloned()).collect(),
        None => Vec::from_iter(request(value).map(|request| (request.variable.clone(), request.point.clone()))),
    }
}

fn tabulate(value: &Value, columns: &[Vec<Complex64>]) -> kernel::Result<(Vec<Complex64>, Option<String>)> {
    let count = columns.first().map_or(0, Vec::len);
    if count > POINTS_IN_A_TASK / 8 {
        trial::leave();
    }
    let mut sum = foreign::truncated(value)?;
    if let Some(provided) = value.proviso() {
        sum = Expr::piecewise(vec![(sum, provided.clone())]);
    }
    let variables = variables(value, &sum, columns.len())?;
    if columns.iter().any(|column| column.len() != count) {
        return Err(kernel::Error::invalid("each variable needs the same number of values"));
    }
    let tape = attempt(Tape::new(&sum, &variables))?.flatten();
    let task = |start: usize| {
        let (mut slots, mut point) = (Vec::new(), Vec::new());
        let at = |index: usize| {
            point.clear();
            point.extend(columns.iter().map(|column| column[index]));
            if !point.iter().all(|coordinate| coordinate.is_finite()) {
                return Ok(NO_VALUE);
            }
            if let Some(quick) = tape.as_ref().and_then(|tape| tape.run(&point, &mut slots)) {
                return Ok(quick);
            }
            in_balls(&sum, &variables, &point)?.map_or_else(|| at_centre(value, point[0]), Ok)
        };
        budget::poll()?;
        (start..count.min(start + POINTS_IN_A_TASK)).map(at).collect::<kernel::Result<Vec<_>>>()
    };
    let values = parallel::map((0..count).step_by(POINTS_IN_A_TASK), task)?.concat();
    let note = request(value).map(|request| note_on_directions(request, &columns[0])).transpose()?;
    Ok((values, note.flatten()))
}

/// The symbols that the columns are for. There must be no others.
fn variables(value: &Value, sum: &Expr, count: usize) -> kernel::Result<Vec<String>> {
    let (symbols, mut variables) = (sum.symbols(), centre(value).into_iter().map(|place| place.0).collect_vec());
    if variables.is_empty() {
        if symbols.len() > 1 {
            let message = format!("this has several symbols: {}", symbols.iter().join(", "));
            return Err(kernel::Error::invalid(message).with_help("give all but one a value, with subs"));
        }
        variables.push(symbols.first().copied().unwrap_or_default().to_owned());
    }
    if let Some(parameter) = symbols.iter().find(|symbol| !variables.iter().any(|variable| variable == *symbol)) {
        let message = format!("the parameter {parameter} has no value");
        return Err(kernel::Error::invalid(message).with_help("give it one, with subs"));
    }
    if count != variables.len() {
        return Err(kernel::Error::invalid(format!("one array is needed for each of {}", variables.join(", "))));
    }
    Ok(variables)
}

/// The value, if there is one. It is an error if the expression has none anywhere, as an unspecified function has not.
fn in_balls(expr: &Expr, variables: &[String], point: &[Complex64]) -> kernel::Result<Option<Complex64>> {
    for precision in PRECISIONS {
        let mut evaluator = Evaluator::new(precision, false).keeping_balls();
        for (variable, coordinate) in variables.iter().zip(point) {
            evaluator.bind(variable, Ball::from_f64(coordinate.re, coordinate.im, precision));
        }
        match evaluator.value(expr) {
            Ok(_) if evaluator.has_rounded() && precision == PRECISIONS[0] => {}
            Ok(value) if value.accuracy() >= 53 || value.magnitude() < -1075 => {
                let (re, im) = value.to_f64();
                return Ok(Some(Complex64::new(re, im)));
            }
            Err(error) if error.kind != kernel::ErrorKind::Undefined => return Err(error),
            _ => {}
        }
    }
    Ok(None)
}

fn exact(point: Complex64) -> Expr {
    let [re, im] = [point.re, point.im].map(|part| BigRational::from_float(part).unwrap_or_default());
    crate::Expr::from(Complex::new(re, im)).0
}

/// At the point of a series, a term such as x*log(x) has no value but has a limit.
fn at_centre(value: &Value, point: Complex64) -> kernel::Result<Complex64> {
    let point = exact(point);
    let Value::Series(series) = value else { return Ok(NO_VALUE) };
    if series.request.point != point || !series.provided.is_true() {
        return Ok(NO_VALUE);
    }
    let Some(limit) = attempt(series.written()?.evaluate(&point))? else { return Ok(NO_VALUE) };
    Ok(in_balls(&limit.value, &[], &[])?.unwrap_or(NO_VALUE))
}

/// The note for the first point that is outside the directions by more than rounding.
fn note_on_directions(request: &Request, points: &[Complex64]) -> kernel::Result<Option<String>> {
    const SLACK: f64 = 1e-9;
    let number = |expr: &Expr| Ok::<_, kernel::Error>(in_balls(expr, &[], &[])?.unwrap_or_default());
    let is_at = |name| request.point == formula(name);
    // The directions are `start + turn` modulo `period`, for a turn from 0 to `opening`.
    let (start, opening, period) = match &request.over {
        Over::Ray(angle) => (number(angle)?.re, 0.0, TAU),
        Over::Sector(from, to) => {
            let (from, to) = (number(from)?.re, number(to)?.re);
            (from, if to > from { to - from } else { to - from + TAU }, TAU)
        }
        Over::Right => (0.0, 0.0, TAU),
        Over::Left => (PI, 0.0, TAU),
        _ if is_at("oo") => (0.0, 0.0, TAU),
        _ if is_at("-oo") => (PI, 0.0, TAU),
        Over::Real => (0.0, 0.0, PI),
        Over::Complex => return Ok(None),
    };
    let centre = attempt(number(&request.point))?.unwrap_or_default();
    let is_outside = |point: &&Complex64| {
        let turn = ((*point - centre).arg() - start + SLACK).rem_euclid(period);
        point.is_finite() && **point != centre && turn > opening + 2.0 * SLACK
    };
    points.iter().find(is_outside).map_or(Ok(None), |point| request.note_on_directions(&exact(*point)))
}
