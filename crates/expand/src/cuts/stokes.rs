//! The direction in which an unbounded operand grows: Stokes lines, and the sectors of asymptotic series.

use branchwise_functions::Sector;
use branchwise_kernel::Error;
use branchwise_scalar::{Exponent, Scalar};

use super::{Bearings, indicator};
use crate::answer::turns;
use crate::engine::{Context, Step, require_fixed};
use crate::graph::Node;
use crate::scale::{divisor, limit_angle, require_real_growth};

/// 1 where a function has one of these bearings, and -1 elsewhere.
pub(crate) fn sign_of_bearing(cx: &mut Context, node: &Node, meant: Bearings) -> Step<Scalar> {
    let is_meant = indicator(cx, node, meant)?;
    Ok(-turns(&cx.atlas.scalar(&cx.region, is_meant)?.half()).exp()?)
}

/// For each cell of the region, the bounds on the limit of a function's argument, in units of pi
/// and not reduced to one turn. There are none if parameters decide.
fn limit_arcs(cx: &mut Context, node: &Node) -> Step<Option<Vec<[Scalar; 2]>>> {
    let lead = divisor(cx, node)?;
    require_fixed(&lead.coefficient)?;
    require_real_growth(cx, node, &lead.growth)?;
    let mut arcs = Vec::new();
    for cell in cx.atlas.cells(&cx.region)? {
        let (from, to) = cx.atlas.span(cell);
        let mut ends = [from.clone(), to.clone()];
        for end in &mut ends {
            let Some(offset) = limit_angle(cx, &lead.coefficient, end)? else { return Ok(None) };
            *end = offset + end.scale(&lead.exponent.into());
        }
        arcs.push(ends);
    }
    Ok(Some(arcs))
}

/// The side of a Stokes line on which an unbounded function lies: the real axis, or only its
/// positive half. It multiplies a term that is negligible near the line, so along the line
/// it may be 0, which keeps real functions real.
pub(crate) fn stokes_side(cx: &mut Context, node: &Node, is_half_line: bool) -> Step<Scalar> {
    let is_on_line = |end: &Scalar| end.as_integer().is_some_and(|whole| !is_half_line || whole % 2 == 0);
    if limit_arcs(cx, node)?.is_some_and(|arcs| arcs.iter().all(|[from, to]| from == to && is_on_line(from))) {
        return Ok(Scalar::default());
    }
    // Products of several such signs read worse than the cases do.
    let side = sign_of_bearing(cx, node, Bearings::POSITIVE_ANGLE)?;
    require_fixed(&side).map(|()| side)
}

/// Checks that an unbounded operand stays well inside the sector in which a function's asymptotic series holds.
pub(crate) fn require_sector(cx: &mut Context, name: &str, node: &Node, sector: &Sector) -> Step<()> {
    let Some(arcs) = limit_arcs(cx, node)? else {
        let message = format!("the series of {name} depends on the direction in which {} grows", node.brief());
        return Err(Error::undecided(message).with_help("give the signs of its parameters with assume(...)").into());
    };
    let reach = Scalar::from(Exponent::new(sector.quarter_turns, 2));
    for ends in arcs {
        let middle = (&ends[0] + Scalar::from(1)).half().floor()?.scale(&2.into());
        for end in ends {
            if (&reach - (end - &middle).abs()?).constant_sign()?.is_le() {
                return Err(outside(name, node, sector).into());
            }
        }
    }
    Ok(())
}

/// The error for an operand that leaves that sector.
pub(crate) fn outside(name: &str, node: &Node, sector: &Sector) -> Error {
    let message = format!("{name} has no series here: {} grows towards {}", node.brief(), sector.obstacle);
    Error::undefined(message).with_help("choose other directions, with over=")
}
