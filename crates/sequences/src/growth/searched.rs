//! Singular points that `convergence` finds. Its search passes a pole once the function is multiplied by a zero there.

use std::sync::Arc;

use branchwise_convergence::{Arrival, Convergence, Singularity, arrivals, singularities};
use branchwise_expand::{Extent, Request};
use branchwise_expr::{Constant, Expr, Kind};
use branchwise_functions::Method;
use branchwise_functions::prelude::*;
use branchwise_kernel::{Error, Result, attempt};
use branchwise_scalar::{Exponent, Reader, Scalar};
use itertools::Itertools;

use super::circles::{Beyond, Germ, Point, Source};
use super::estimate::Wave;
use super::fold::Fold;
use super::local::{Local, T, near, with_remainder};
use super::roots::unit;
use crate::generating::Generating;

/// The circles of poles that are passed.
const MOST_CIRCLES: usize = 8;

pub struct Searched<'a> {
    generating: &'a Generating,
    /// For each pole that was passed, a power of 1 - x/p that cancels it.
    zeros: Vec<Expr>,
    last: Option<Convergence>,
    count: usize,
}

impl<'a> Searched<'a> {
    pub fn new(generating: &'a Generating) -> Self {
        Self { generating, zeros: Vec::new(), last: None, count: 0 }
    }

    fn search(&mut self) -> Result<Beyond> {
        let zeros = Expr::product(self.zeros.clone());
        let function =
            if self.zeros.is_empty() { self.generating.function.clone() } else { &self.generating.function * &zeros };
        let request = Request { function, ..self.generating.request(Extent::Known) };
        let mut found = singularities(&request)?;
        if let Some(doubt) = &found.doubt {
            return Err(Error::undecided(format!("the nearest singular point is not proved, as {doubt}")));
        } else if found.radius == Constant::Infinity.into() {
            return Ok(Beyond::Nothing);
        } else if found.radius.as_integer() == Some(0) {
            return Err(Error::unsupported("the series diverges, and no closed form was found for its coefficients"));
        } else if found.clear_to.is_none() {
            return Err(Error::undecided(
                "it is not proved that the circle of convergence has no further singular point",
            ));
        }
        // A point on the negative axis is met from both sides, and must count once.
        let points: Vec<_> = found.nearest.iter().map(|it| Reader::default().read(&it.point)).try_collect()?;
        let balls = points.iter().unique().map(|point| point.ball(256)).collect_vec();
        if balls.iter().tuple_combinations().any(|(left, right)| left.overlaps(right)) {
            return Err(Error::undecided("two of the nearest singular points cannot be told apart"));
        }
        found.nearest = found.nearest.into_iter().zip(points).unique_by(|it| it.1.clone()).map(|it| it.0).collect();
        let radius = Reader::default().read(&found.radius)?;
        let is_tie_proved = found.radius.as_named().is_none() || !found.radius.to_string().starts_with("Min");
        let point = |singularity: &Singularity| -> Result<Point> {
            let point = Reader::default().read(&singularity.point)?;
            let unit = if is_tie_proved { unit(&radius, &point)? } else { radius.div(&point)? };
            Ok(Point { wave: Wave::at(point, unit), germ: germ(&request, singularity, &zeros)? })
        };
        let circle = Beyond::Circle(radius.inverse()?, found.nearest.iter().map(point).try_collect()?);
        (self.last, self.count) = (Some(found), self.count + 1);
        Ok(circle)
    }

    /// The next circle, past the poles of this one.
    fn past(&mut self, last: &Convergence) -> Result<Beyond> {
        let (generating, unsuited) = (self.generating, || Error::undecided("these poles cannot be passed"));
        for Singularity { point, function, equations } in &last.nearest {
            let function = function.as_ref().filter(|_| equations.is_empty() && self.count < MOST_CIRCLES);
            let poles =
                Local(generating).principal_part(&near(function.ok_or_else(unsuited)?, &generating.variable, point))?;
            let order = -&poles.terms.first().ok_or_else(unsuited)?.exponent;
            self.zeros.push((Expr::from(1) - generating.symbol() / point).pow(&order.to_expr()));
        }
        self.search()
    }
}

impl Source for Searched<'_> {
    fn next(&mut self) -> Result<Beyond> {
        let Some(last) = self.last.take() else { return self.search() };
        let Some(clear) = last.clear_to.as_ref().filter(|it| **it != Constant::Infinity.into()) else {
            return Ok(Beyond::Nothing);
        };
        attempt(self.past(&last))?.map_or_else(|| Reader::default().read(&clear.powi(-1)).map(Beyond::Clear), Ok)
    }
}

/// The function of the request, over `zeros`.
fn germ(request: &Request, singularity: &Singularity, zeros: &Expr) -> Result<Germ> {
    let (variable, point) = (request.variable.clone(), singularity.point.clone());
    if let Some(function) = &singularity.function {
        let function = singularity.equations.iter().fold(function / zeros, |function, equation| {
            vanishing(&function, equation, &equation.substitute(&[(&variable, point.clone())]))
        });
        return Ok(Germ::Closed(near(&function, &variable, &point)));
    }
    let (request, zeros) = (request.clone(), zeros.clone());
    Ok(Germ::Truncated(Box::new(move |depth| {
        let (order, mut is_whole, mut parts) = (Exponent::whole(depth as i64 + 1), true, Vec::new());
        let (function, arrivals) = arrivals(&request, &point, order)?;
        for (part, arrival) in arrivals {
            let terms = match arrival {
                Arrival::Algebraic { terms, is_meromorphic } => {
                    is_whole &= is_meromorphic;
                    terms
                }
                Arrival::Fold { equation, unknown, value, slope } => {
                    is_whole = false;
                    of_fold(&equation, [&variable, &unknown], [&point, &value], &slope, order)?
                }
            };
            parts.push((part, with_remainder(&terms, order)));
        }
        let function = function.replace(&mut |it| parts.iter().find(|part| part.0 == *it).map(|part| part.1.clone()));
        Ok((near(&(function / &zeros), &variable, &point), is_whole))
    })))
}

/// The terms of a root of an equation in x and y, at the point where it is double.
fn of_fold(
    equation: &Expr,
    [x, y]: [&str; 2],
    [point, value]: [&Expr; 2],
    slope: &branchwise_kernel::Ball,
    order: Exponent,
) -> Result<Vec<(Exponent, Scalar)>> {
    let names = [Fold::POINT, Fold::VALUE];
    let [p, v] = names.map(Expr::symbol);
    let local = equation.substitute(&[(x, p * (Expr::from(1) - Expr::symbol(T))), (y, v)]);
    let fold = Arc::new(Fold::new(&local, order)?);
    let place = [Reader::default().read(point)?, Reader::default().read(value)?];
    if [point, value].iter().all(|it| it.subexpressions().all(|part| part.as_named().is_none())) {
        return fold.exact_terms(&place, slope);
    }
    let values = move |precision| {
        Ok(names.iter().zip(&place).map(|(name, it)| ((*name).to_owned(), it.ball(precision))).collect())
    };
    fold.named_terms(vec![equation.clone(), point.clone()], slope.clone(), values)
}

/// The function with `equation - value` for the equation, which is the same if the value is 0. The engine then sees the zero.
fn vanishing(function: &Expr, equation: &Expr, value: &Expr) -> Expr {
    function.replace(&mut |part| {
        if part == equation {
            return Some(equation - value);
        }
        let Kind::Call(call, arguments) = part.kind() else { return None };
        let entry = call.entry().filter(|it| matches!(it.method, Method::Defined) || it.primitive().is_some())?;
        let unfolded = entry.instance(entry.definition?, arguments);
        unfolded.subexpressions().any(|it| it == equation).then(|| vanishing(&unfolded, equation, value))
    })
}
