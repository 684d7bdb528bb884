//! Which root of its equation each implicit part of a function is, when it arrives at a nearest singular point.

use std::sync::Arc;

use branchwise_curves::Options;
use branchwise_expand::{Over, Request};
use branchwise_expr::{Constant, Expr, Kind};
use branchwise_functions::prelude::*;
use branchwise_kernel::{Ball, Error, Result, attempt};
use branchwise_scalar::{Exponent, Reader, Scalar};
use itertools::Itertools;

use crate::balls::log_size;
use crate::model::{Model, Monomial};
use crate::patch::Branch;
use crate::plane::{DEPTH, Plane, Walker};
use crate::points::{Point, tidied};
use crate::program::{OPERAND, Roots, Step, UNKNOWN};
use crate::radius::PRECISIONS;
use crate::sheets::{directions, starts};
use crate::source::function;
use crate::zero::{Zero, zero_near};

/// An implicit function near the point p, in t = 1 - x/p.
pub enum Arrival {
    /// The terms below the order that was asked for.
    Algebraic { terms: Vec<(Exponent, Scalar)>, is_meromorphic: bool },
    /// A double root of an equation, which is value + slope*sqrt(t) + ...
    Fold { equation: Expr, unknown: String, value: Expr, slope: Ball },
}

/// The function of a series at 0, and each solution of an equation in it. `point` is one of its nearest singular points.
pub fn arrivals(request: &Request, point: &Expr, order: Exponent) -> Result<(Expr, Vec<(Expr, Arrival)>)> {
    let (function, lost) =
        (function(request, false)?, || Error::undecided("the function cannot be followed to its singular point"));
    let plane = Plane::new(std::slice::from_ref(&function), &request.variable, Some(&0.into()), PRECISIONS[0])?;
    let (program, point) = (&plane.program, Point::exact(&plane, point.clone(), Vec::new())?);
    let plan = program.plan(&program.guards, &program.branching());
    let ray = directions(&Request { over: Over::Right, ..request.clone() }, false)?;
    let start =
        starts(&plane, &plan, &plane.site(), &ray)?.into_iter().find(|it| it.is_certain).ok_or_else(lost)?.chart;
    let (first, (last, angle)) = (log_size(&start.patch.frame.radius) - 0.1, crate::balls::some_log(&point.z).to_f64());
    // The function is analytic in the disc, so any path serves that its steps can follow.
    let (following, mut walker) = (plane.branches_of(&plan), None);
    for detour in [0.0, 0.11, -0.19] {
        let from = plane.walker(&start, (first.min(last - 0.4), angle + detour), 0);
        if walker.is_none() {
            walker = plane.travel(&from, &plane.z((last - 0.4, angle + detour)), &following)?;
        }
    }
    let (mut walker, mut site, mut fold) = (walker.ok_or_else(lost)?, point.site(&plane)?, None);
    for (place, step) in program.steps.iter().enumerate() {
        if let Step::Implicit { equation, .. } = step
            && matches!(equation.roots, Roots::Unnamed)
        {
            let near = plane.travel(&walker, &plane.z((last - 1e-5, angle)), &following)?.ok_or_else(lost)?;
            let (found, root) = double_root(&plane, &equation.expr, &point, &near, place)?;
            (site.fold, fold) = (Some((place, root)), Some(found));
        }
    }
    let patch = plane.germ(&point.z, &site, &mut walker, &following, DEPTH)?.patch;
    let mut found = Vec::new();
    for (place, step) in program.steps.iter().enumerate() {
        let arrival = match (step, &patch.branches[place], &patch.models[place]) {
            (_, Branch::Log(log), _) if log.constant.to_f64().1.abs() < 3.0 => continue,
            (_, Branch::None | Branch::Singular, _) => continue,
            (Step::Implicit { equation, .. }, _, Some(model)) if let Roots::Curve(curve) = &equation.roots => {
                on_curve(curve, &point.x, model, order)?
            }
            (_, _, Some(model))
                if site.fold.as_ref().is_some_and(|it| it.0 == place)
                    && let Some((equation, unknown, value)) = fold.take() =>
            {
                let slope = model.terms.get(&Monomial::new(Exponent::HALF, 0)).ok_or_else(lost)?.clone();
                Arrival::Fold { equation, unknown, value, slope }
            }
            _ => {
                return Err(Error::unsupported(format!(
                    "{} has no known form at the singular point",
                    program.shown(place)
                )));
            }
        };
        found.push((program.exprs[place].clone(), arrival));
    }
    Ok((function, found))
}

/// The equation, its unknown and the double root that it has at the point; and a ball round that root.
fn double_root(
    plane: &Plane,
    equation: &Expr,
    point: &Point,
    near: &Walker,
    place: usize,
) -> Result<((Expr, String, Expr), Ball)> {
    let (variable, simple) =
        (plane.variable(), || Error::unsupported("the singular point is not one of the implicit function in it"));
    let unknown = if variable == "y" { "w" } else { "y" };
    let function = equation.substitute(&[(OPERAND, Expr::symbol(variable)), (UNKNOWN, Expr::symbol(unknown))]);
    let system = [function.clone(), tidied(&function.derivative(unknown)?)?];
    let guess = [near.state[place].clone().ok_or_else(simple)?.with_precision(plane.precision), point.z.clone()];
    // The search lists every double root on the circle, so one that overlaps the point is that point.
    let zero = Zero::near(&system, &[unknown, variable], &guess)?.filter(|it| it.point[1].overlaps(&point.z));
    let zero = Arc::new(zero.ok_or_else(simple)?);
    let (named, there) = (zero.named(), system.each_ref().map(|it| it.substitute(&[(variable, point.x.clone())])));
    let is_root = |value: &Expr| {
        let rest = Reader::default().read(&there[0].substitute(&[(unknown, value.clone())]));
        value.as_named().is_none() && rest.and_then(|it| it.is_zero()) == Ok(true)
    };
    let closed =
        point.x.as_named().is_none().then(|| attempt(zero_near(&there[1..], &[unknown], std::slice::from_ref(&named))));
    let value = closed.transpose()?.flatten().filter(is_root).unwrap_or(named);
    Ok(((function, unknown.to_owned(), value), zero.point[0].clone()))
}

/// The one branch of the curve whose terms lie in the balls of the model.
fn on_curve(curve: &branchwise_curves::Curve, point: &Expr, model: &Model, order: Exponent) -> Result<Arrival> {
    let (slope, options) = (-Reader::default().read(point)?, Options { digits: 5, ..Options::default() });
    let end = model.order().map_or(order, |own| own.min(order));
    let mut found = Vec::new();
    for branch in curve.puiseux(&branchwise_curves::Point::new(point)?, &order.into(), &options)? {
        for sheet in branch.sheets {
            let exponents: Vec<_> = sheet.iter().map(|term| Exponent::from_rational(&term.exponent)).try_collect()?;
            let mut gaps = model.terms.clone();
            for (term, exponent) in sheet.iter().zip(&exponents).filter(|it| *it.1 < end) {
                let gap = gaps.entry(Monomial::new(*exponent, 0)).or_insert_with(|| Ball::zero(64));
                *gap = &*gap - &term.value * slope.pow(*exponent)?.ball(64);
            }
            if gaps.iter().all(|(monomial, gap)| monomial.exponent >= end || gap.contains_zero()) {
                let term = |(term, exponent): (&branchwise_curves::Term, Exponent)| {
                    Ok::<_, Error>((
                        exponent,
                        Reader::default().read(&with_real_roots(&term.coefficient))? * slope.pow(exponent)?,
                    ))
                };
                let terms = sheet.iter().zip(exponents).map(term).try_collect()?;
                found.push(Arrival::Algebraic { terms, is_meromorphic: branch.branch_type.cycle == 1 });
            }
        }
    }
    found
        .into_iter()
        .exactly_one()
        .map_err(|_| Error::undecided("the branch at the singular point is not told from the others"))
}

/// The expression with I times a real number for each imaginary algebraic one, so that a real series is written without I.
fn with_real_roots(expr: &Expr) -> Expr {
    expr.replace(&mut |part| {
        let (Kind::Algebraic(number), i) = (part.kind(), Expr::from(Constant::I)) else { return None };
        let turned =
            number.ball(64).re().contains_zero().then(|| branchwise_curves::Point::new(&(-&i * part)))?.ok()?;
        Some(i * Expr::new(Kind::Algebraic(Arc::new(turned.number()?.clone()))))
    })
}
