//! The radius of convergence, and the singular points on its circle.

use std::rc::Rc;

use branchwise_expand::Request;
use branchwise_expr::{Constant, Expr, Kind};
use branchwise_functions::formula;
use branchwise_functions::prelude::*;
use branchwise_kernel::{Ball, Error, ErrorKind, Result, attempt};
use branchwise_scalar::Reader;
use itertools::Itertools;

use crate::balls::{is_less, log_size, real, rounded};
use crate::linear::Linear;
use crate::plane::Plane;
use crate::points::{Point, known};
use crate::search::{Limit, Outcome, Search};
use crate::sheets::{directions, starts};
use crate::source::function;
use crate::system::System;
use crate::{distance, divergence};

/// The working precision, and a second one for points that the first cannot tell apart.
pub(crate) const PRECISIONS: [u32; 2] = [128, 640];

/// Where a series stops converging. At infinity, distances are measured in the reciprocal of the variable.
#[derive(Clone, Debug)]
pub struct Convergence {
    /// A constant, or `oo`. It is 0 for a divergent series, and only a lower bound if there is a `doubt`.
    pub radius: Expr,
    /// Why the radius is not proved to be the true one, as a clause.
    pub doubt: Option<String>,
    /// The points on the circle that are proved singular. Two whose distances agree to 150 digits are both listed.
    pub nearest: Vec<Singularity>,
    /// A greater radius, rational or `oo`. Within it the function is analytic but on the rays that lead outward from
    /// the nearest points. There is none unless those are proved to be all the singular points on the circle.
    pub clear_to: Option<Expr>,
    /// Whether special values of the free constants of a solution may give a greater radius.
    pub is_generic: bool,
}

#[derive(Clone, Debug)]
pub struct Singularity {
    /// The value of the variable: in closed form, or a named number, which evaluates to any precision.
    pub point: Expr,
    /// An expression in principal functions that equals the function as the point is approached from the centre.
    /// There is none for a function that is known only by an equation.
    pub function: Option<Expr>,
    /// For a named point, the equations of which it is a simple zero. A second one has the function's value as its
    /// other unknown.
    pub equations: Vec<Expr>,
}

impl Convergence {
    pub(crate) fn plain(radius: Expr) -> Self {
        Self { radius, doubt: None, nearest: Vec::new(), clear_to: None, is_generic: false }
    }

    pub(crate) fn entire() -> Self {
        Self::plain(Constant::Infinity.into())
    }

    /// A lower bound in decimals, from its logarithm.
    pub(crate) fn at_least(front: f64, digits: u32, cause: &Error) -> Result<Self> {
        let digits = rounded(&real(front).exp(), digits, false).ok_or_else(|| cause.clone())?.1;
        Ok(Self { doubt: Some(cause.message.clone()), ..Self::plain(Expr::new(Kind::Decimal(digits.into()))) })
    }
}

/// How far a search goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Aim {
    Glance,
    Radius,
    /// Past the nearest points.
    Beyond,
}

impl Aim {
    pub fn most_discs(self) -> usize {
        if self == Self::Glance { 1200 } else { 8000 }
    }

    /// How many removable points that are no zeros of polynomials are passed.
    pub fn most_removable(self) -> usize {
        if self == Self::Glance { 4 } else { 12 }
    }
}

/// The centre, unless it is infinity.
pub(crate) fn centre(request: &Request) -> Option<&Expr> {
    Some(&request.point).filter(|point| !["oo", "-oo", "zoo"].map(formula).contains(point))
}

/// The radius of a series. Its function, variable, point and directions are taken from the request.
pub fn radius(request: &Request) -> Result<Convergence> {
    let function = function(request, true)?;
    let special = Linear::with_values(&function, &request.variable)?;
    let linear = special.map(|special| Linear::defined(request, &special, 2 * PRECISIONS[0])).transpose()?;
    let Some(linear) = linear.flatten() else { return investigated(request, &function, f64::INFINITY, Aim::Radius) };
    // The solutions that are analytic at a point form an affine space. So if one is not, almost all are not.
    let found = linear.radius(false, f64::INFINITY)?;
    Ok(Convergence { is_generic: found.radius != Constant::Infinity.into(), ..found })
}

/// The same, with a search past the circle for [`Convergence::clear_to`].
pub fn singularities(request: &Request) -> Result<Convergence> {
    investigated(request, &function(request, false)?, f64::INFINITY, Aim::Beyond)
}

/// The same after a short search, which more often gives only a lower bound.
pub fn radius_at_a_glance(request: &Request) -> Result<Convergence> {
    investigated(request, &function(request, true)?, f64::INFINITY, Aim::Glance)
}

/// The radius, or `oo` if its logarithm is greater than `reach`.
pub(crate) fn investigated(request: &Request, function: &Expr, reach: f64, aim: Aim) -> Result<Convergence> {
    if let Some(linear) = Linear::defined(request, function, 2 * PRECISIONS[0])? {
        return linear.radius(true, reach);
    } else if let Some(system) = System::of(request, function, PRECISIONS[0])? {
        return system.radius(reach, aim);
    }
    match divergence::diverges(function, request) {
        Ok(true) => return Ok(Convergence::plain(0.into())),
        Ok(false) => {}
        Err(error) if error.is_fatal() => return Err(error),
        Err(error) => {
            let linear = attempt(Linear::holonomic(request, function, 2 * PRECISIONS[0]))?.flatten();
            return linear.map(|linear| attempt(linear.radius(true, reach))).transpose()?.flatten().ok_or(error);
        }
    }
    let at = |function: &Expr, precision| of_function(request, function, precision, reach, aim);
    let first = at(function, PRECISIONS[0]);
    let is_open = |outcome: &Result<Convergence>| {
        outcome.as_ref().map_or_else(|it| it.kind == ErrorKind::Undecided, |it| it.doubt.is_some())
    };
    if !is_open(&first) || aim == Aim::Glance {
        return first;
    }
    // The normal form may cancel what the models cannot, as in sin(2*x)/sin(x).
    let normal = |function: &Expr| attempt(Reader::default().read(function).and_then(|it| it.tidy()));
    let forms = [normal(function)?, normal(&in_exponentials(function))?].into_iter().flatten().map(|it| it.to_expr());
    let others = forms.unique().filter(|normal| normal != function).map(|normal| (normal, PRECISIONS[0]));
    let is_quick = !first.as_ref().is_ok_and(|it| {
        matches!(it.radius.kind(), Kind::Decimal(_)) || it.doubt.as_ref().is_some_and(|it| it.contains("removable"))
    });
    for (function, precision) in others.into_iter().chain(is_quick.then(|| (function.clone(), PRECISIONS[1]))) {
        if let Some(found) = attempt(at(&function, precision))?.filter(|found| found.doubt.is_none()) {
            return Ok(found);
        }
    }
    first
}

/// The function with exponentials in place of circular and hyperbolic functions.
fn in_exponentials(function: &Expr) -> Expr {
    function.rebuild(&mut |part| {
        let Kind::Call(call, arguments) = part.kind() else { return None };
        let entry = call.entry().filter(|entry| entry.inverts.is_none() && entry.singularities.is_none())?;
        Some(in_exponentials(&entry.instance(entry.definition?, arguments)))
    })
}

fn of_function(request: &Request, function: &Expr, precision: u32, reach: f64, aim: Aim) -> Result<Convergence> {
    let plane = Plane::new(std::slice::from_ref(function), &request.variable, centre(request), precision)?;
    let (known, sought) = known(&plane)?;
    if known.is_empty() && sought.is_empty() {
        return Ok(Convergence::entire());
    }
    let plan = plane.program.plan(&[&plane.program.guards[..], &sought].concat(), &plane.program.branching());
    let mut starts = starts(&plane, &plan, &plane.site(), &directions(request, plane.centre.is_none())?)?;
    starts.sort_by_key(|start| !start.is_certain);
    let mut search = Search { plane: &plane, known: &known, sought: &sought, reach, aim };
    let (mut outcomes, mut is_settled) = (Vec::new(), false);
    let size = |point: &Point| plane.base(&point.z).abs();
    for start in starts.into_iter().unique_by(|start| start.windings.clone()) {
        let outcome = search.on(&Rc::new(start.chart))?;
        if let Some((point, _)) = outcome.singular.first().filter(|_| start.is_certain) {
            search.reach = search.reach.min(log_size(&size(point)));
            // No other sheet has a nearer point to try.
            is_settled = sought.is_empty() && !known.iter().any(|other| is_less(&size(other), &size(point)));
        }
        outcomes.push((outcome, start.is_certain));
        if is_settled && aim != Aim::Beyond {
            break;
        }
    }
    summary(&plane, &outcomes)
}

/// The least radius over the sheets. It is the true one if a sheet that is certain has it, or if all have.
fn summary(plane: &Plane, outcomes: &[(Outcome, bool)]) -> Result<Convergence> {
    let singular = outcomes.iter().flat_map(|it| &it.0.singular).unique_by(|it| it.0.x.clone()).collect_vec();
    let doubts = outcomes.iter().flat_map(|it| &it.0.doubts).collect_vec();
    let doubtful = doubts
        .iter()
        .filter_map(|doubt| if let Limit::Point(point, cause) = doubt { Some((&**point, cause)) } else { None });
    let doubtful = doubtful
        .filter(|it| !singular.iter().any(|other| other.0.x == it.0.x))
        .unique_by(|it| it.0.x.clone())
        .collect_vec();
    let points = singular.iter().map(|it| &it.0).chain(doubtful.iter().map(|it| it.0)).collect_vec();
    let places = distance::nearest(plane, &points)?;
    let least = places.first().map_or(f64::INFINITY, |place| log_size(&plane.base(&points[*place].z)));
    let fronts = doubts
        .iter()
        .filter_map(|doubt| if let Limit::Front(front, cause) = doubt { Some((*front, cause)) } else { None });
    if let Some((front, cause)) =
        fronts.filter(|it| it.0 <= least + 1e-9).min_by(|left, right| left.0.total_cmp(&right.0))
    {
        return Convergence::at_least(front, 6, cause);
    } else if places.is_empty() {
        return Ok(Convergence::entire());
    }
    let (proved, open): (Vec<usize>, Vec<usize>) = places.iter().partition(|place| **place < singular.len());
    let of = |places: &[usize]| distance::least(plane, &places.iter().map(|place| points[*place]).collect_vec());
    let radius = of(&places)?;
    let reaches =
        |outcome: &Outcome| outcome.singular.iter().any(|it| proved.iter().any(|place| points[*place].x == it.0.x));
    let is_reached = outcomes.iter().any(|it| it.1 && reaches(&it.0)) || outcomes.iter().all(|it| reaches(&it.0));
    let doubt = match open.first().map(|place| doubtful[place - singular.len()]) {
        Some((point, cause)) if proved.is_empty() || of(&proved)? != radius => {
            Some(format!("it is not decided whether the function is singular at {}: {cause}", point.written()?.brief()))
        }
        _ => {
            (!is_reached).then(|| "the series may not lie on the sheet that has the nearest singular point".to_owned())
        }
    };
    let singularity = |place: &usize| -> Result<_> {
        let (point, function) = singular[*place];
        let equations = point.zero.iter().flat_map(|zero| zero.equations.clone()).collect();
        Ok(Singularity { point: point.written()?, function: function.clone(), equations })
    };
    let others = (0..points.len())
        .filter(|place| !places.contains(place))
        .map(|place| log_size(&plane.base(&points[place].z)) - 1e-9);
    let clear = outcomes.iter().map(|it| it.0.clear).chain(others).fold(f64::INFINITY, f64::min);
    let clear_to = match clear {
        _ if doubt.is_some() || !open.is_empty() => None,
        f64::INFINITY => Some(Constant::Infinity.into()),
        _ => [2, 4, 8].into_iter().filter_map(|digits| rounded(&real(clear).exp(), digits, false)).find_map(
            |(number, _)| (log_size(&Ball::from_rational(&number, 64)) > least + 1e-9).then(|| number.into()),
        ),
    };
    Ok(Convergence {
        radius,
        doubt,
        nearest: proved.iter().map(singularity).try_collect()?,
        clear_to,
        is_generic: false,
    })
}
