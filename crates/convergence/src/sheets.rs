//! The sheets on which a series starts: one for each region of its corrections.
//!
//! Near the centre a logarithm is C + a log s + o(1), and its principal value has an imaginary part within pi of 0. That
//! leaves a few multiples of 2 pi i for C, each on an interval of directions. On the edge of one, both are kept.

use std::f64::consts::{PI, TAU};

use branchwise_expand::{Over, Request};
use branchwise_expr::Expr;
use branchwise_functions::formula;
use branchwise_kernel::budget::{self, Limit};
use branchwise_kernel::{Error, Result};
use branchwise_scalar::Reader;
use itertools::Itertools;

use crate::patch::Branch;
use crate::plane::{Chart, DEPTH, Plane, shrinking};
use crate::program::{Need, Roots, Step};
use crate::site::Site;

/// Far more than the rounding of any angle.
pub(crate) const SLACK: f64 = 1e-9;

pub(crate) struct Start {
    pub chart: Chart,
    pub windings: Vec<i64>,
    /// The angles of the base in which the function may be on this sheet.
    pub angles: (f64, f64),
    /// Whether it is proved to be so in some direction.
    pub is_certain: bool,
}

/// The angles of the base in the directions of a series.
pub(crate) fn directions(request: &Request, is_infinite: bool) -> Result<Vec<(f64, f64)>> {
    let angle = |angle: &Expr| {
        let value = Reader::default().read(angle)?;
        if !value.is_constant() {
            return Err(Error::unsupported("the directions of the series must be numbers"));
        }
        Ok(if is_infinite { -value.rough() } else { value.rough() })
    };
    let principal = |angle: f64| PI - (PI + SLACK - angle).rem_euclid(TAU) + SLACK;
    let ray = |angle: f64| (angle, angle);
    Ok(match &request.over {
        Over::Complex | Over::Real if request.point == formula("oo") => vec![ray(0.0)],
        Over::Complex | Over::Real if request.point == formula("-oo") => vec![ray(PI)],
        Over::Complex => vec![(-PI, PI)],
        Over::Real => vec![ray(0.0), ray(PI)],
        Over::Right => vec![ray(0.0)],
        Over::Left => vec![ray(PI)],
        Over::Ray(direction) => vec![ray(principal(angle(direction)?))],
        Over::Sector(from, to) => {
            let (from, to) = if is_infinite { (angle(to)?, angle(from)?) } else { (angle(from)?, angle(to)?) };
            let (start, opening) = (principal(from), (to - from + SLACK).rem_euclid(TAU) - SLACK);
            match start + opening {
                _ if to - from > TAU - SLACK => vec![(-PI, PI)],
                end if end > PI + SLACK => vec![(start, PI), (-PI, end - TAU)],
                end => vec![(start, end.max(start))],
            }
        }
    })
}

pub(crate) fn starts(plane: &Plane, plan: &[Need], site: &Site, directions: &[(f64, f64)]) -> Result<Vec<Start>> {
    let mut pending = directions.iter().map(|angles| (Vec::new(), *angles)).collect_vec();
    let mut found = Vec::new();
    while let Some((mut windings, mut angles)) = pending.pop() {
        budget::require(Limit::Cases, (found.len() + pending.len()) as f64)?;
        let chart =
            shrinking(plane, crate::balls::real(0.5), DEPTH, |frame| plane.at_centre(frame, plan, &windings, site))?;
        let logs = imaginary_parts(plane, &chart)?;
        let mut is_complete = true;
        for &(offset, slope, is_base) in &logs[windings.len()..] {
            let (low, high) = [angles.0, angles.1]
                .map(|angle| offset + slope * angle)
                .into_iter()
                .minmax()
                .into_option()
                .unwrap_or_default();
            let range = ((-PI - high - SLACK) / TAU).ceil() as i64..=((PI - low + SLACK) / TAU).floor() as i64;
            budget::require(Limit::Cases, (range.end() - range.start()) as f64)?;
            let mut own = None;
            for winding in if is_base { 0..=0 } else { range } {
                let ends = [-PI, PI].map(|edge| (edge - offset - TAU * winding as f64) / slope);
                let inside = |end: f64| end.clamp(angles.0, angles.1);
                let part =
                    if slope == 0.0 { angles } else { (inside(ends[0].min(ends[1])), inside(ends[0].max(ends[1]))) };
                match winding {
                    0 => own = Some(part),
                    _ => pending.push(([&windings[..], &[winding]].concat(), part)),
                }
            }
            let Some(part) = own else {
                is_complete = false;
                break;
            };
            windings.push(0);
            angles = part;
        }
        if is_complete {
            let middle = (angles.0 + angles.1) / 2.0;
            let on_edge =
                logs.iter().filter(|(offset, slope, is_base)| !is_base && (offset + slope * middle).abs() > PI - SLACK);
            // An analytic function that is not constant takes values on both sides of a cut.
            let is_certain = match on_edge.collect_vec()[..] {
                [] => true,
                [(_, slope, _)] => {
                    *slope == 0.0 && angles.1 - angles.0 > TAU - SLACK && logs.iter().all(|log| log.1 == 0.0)
                }
                _ => false,
            };
            found.push(Start { chart, windings, angles, is_certain });
        }
    }
    Ok(found)
}

/// For each logarithm, the offset and slope of its imaginary part in the angle, and whether it is that of the base.
fn imaginary_parts(plane: &Plane, chart: &Chart) -> Result<Vec<(f64, f64, bool)>> {
    let (program, mut parts) = (&plane.program, Vec::new());
    for (place, branch) in chart.patch.branches.iter().enumerate() {
        let unsupported = |what: &str| Error::unsupported(format!("{} {what}", program.exprs[place].brief()));
        match (branch, &program.steps[place]) {
            (Branch::Log(log), _) if log.leading.log() > 0 => return Err(unsupported("is a logarithm of a logarithm")),
            (Branch::Log(log), Step::Log(operand)) => {
                let is_base = chart.patch.models[*operand].as_ref().is_some_and(|model| {
                    model.remainder.is_none()
                        && model.terms.len() == 1
                        && log.constant.is_zero()
                        && log.leading.exponent == 1.into()
                });
                parts.push((log.constant.to_f64().1, log.leading.exponent.to_f64(), is_base));
            }
            (Branch::Root { .. }, Step::Implicit { equation, operand, .. })
                if let Roots::Branches(_, number) = equation.roots
                    && let Some(point) = chart.patch.models[*operand].as_ref().map(|model| model.coefficient(0)) =>
            {
                let end = if number == 0 { -(-1.0_f64).exp() - SLACK } else { 0.0 };
                if point.im().contains_zero() && point.to_f64().0 < end {
                    return Err(unsupported("is on its cut at the point of the series"));
                }
            }
            _ => {}
        }
    }
    Ok(parts)
}
