//! Whether an operand has crossed a branch cut on its way from its limit.

use std::cmp::Ordering;

use branchwise_branch::Variable;
use branchwise_expr::{Comparator, Expr};
use branchwise_functions::{Cut, formula};
use branchwise_scalar::{Reader, Scalar, Traits};

use super::{Bearings, indicator};
use crate::answer::turns;
use crate::engine::{Context, Step};
use crate::graph::Node;
use crate::scale::small_part;

/// The side of a cut from which its function is not continuous.
fn far_side(cut: &Cut) -> Bearings {
    if cut.side == Ordering::Less { Bearings::ABOVE } else { Bearings::BELOW }
}

/// 1 where the operand is on the far side of a cut on which its limit lies, and 0 elsewhere.
pub(crate) fn crosses(cx: &mut Context, operand: &Node, point: &Scalar, cut: &Cut) -> Step<Scalar> {
    if point.has(Traits::SLOW) {
        return crosses_beside(cx, operand, point, cut);
    }
    if point.lies_on(cut)? == Some(false) {
        return Ok(Scalar::default());
    }
    let direction = Reader::formula(cut.direction, &[])?;
    let offset = operand.minus(point).times(direction.inverse()?);
    let mut crossed = indicator(cx, &offset, far_side(cut))?;
    if let Some(is_on) = on_cut(cx, point, cut)? {
        crossed = cx.atlas.product(is_on, crossed);
    }
    step(cx, crossed)
}

/// A variable that is 1 where a point lies on a cut, if parameters decide that.
pub(crate) fn on_cut(cx: &mut Context, point: &Scalar, cut: &Cut) -> Step<Option<Variable>> {
    if point.lies_on(cut)?.is_some() {
        return Ok(None);
    }
    let along = point.div(&Reader::formula(cut.direction, &[])?)?;
    let (re, im) = (along.re()?, along.im()?);
    let compared = |part: &Scalar, comparator, bound: Expr| match (part.looks_negative(), comparator) {
        (true, Comparator::Less) => (-part).to_expr().compare(Comparator::Greater, &-bound),
        (true, Comparator::Greater) => (-part).to_expr().compare(Comparator::Less, &-bound),
        (true, _) => (-part).to_expr().compare(comparator, &-bound),
        (false, _) => part.to_expr().compare(comparator, &bound),
    };
    let mut conditions = vec![compared(&im, Comparator::Equal, 0.into())];
    conditions.extend(cut.from.map(|end| compared(&re, Comparator::Greater, formula(end))));
    conditions.extend(cut.to.map(|end| compared(&re, Comparator::Less, formula(end))));
    conditions.retain(|condition| cx.reader.holds(condition) != Ok(Some(true)));
    Ok(Some(cx.atlas.indicator(Expr::and(conditions))))
}

/// A variable that is 0 or 1. As (1 - exp(I*pi*k))/2, it is its own square.
fn step(cx: &mut Context, variable: Variable) -> Step<Scalar> {
    Ok((Scalar::from(1) - turns(&cx.atlas.scalar(&cx.region, variable)?.half()).exp()?).half())
}

fn step_where(cx: &mut Context, node: &Node, meant: Bearings) -> Step<Scalar> {
    let variable = indicator(cx, node, meant)?;
    step(cx, variable)
}

/// As `crosses`, for a point that moves with log(t). It may lie on either side of the cut, and a crossing
/// from the far side undoes the jump.
fn crosses_beside(cx: &mut Context, operand: &Node, point: &Scalar, cut: &Cut) -> Step<Scalar> {
    if small_part(cx, operand, cx.problem.grain())?.is_exact_zero() {
        return Ok(Scalar::default());
    }
    let back = Reader::formula(cut.direction, &[])?.inverse()?;
    let start = point * &back;
    let before = step_where(cx, &start.clone().into(), far_side(cut))?;
    let after = step_where(cx, &operand.times(back.clone()), far_side(cut))?;
    let across = |value: i64| Reader::default().read(&formula(cut.across).substitute(&[("F", value.into())]));
    let (slope, both) = (across(1)? - across(0)?, &before * &after);
    let mut crossed = (after - &both) - (before - both).div(&slope)?;
    for (end, inside) in [(cut.from, Bearings::ABOVE), (cut.to, Bearings::BELOW)] {
        if let Some(end) = end.filter(|_| !crossed.is_plainly_zero()) {
            let upright = (&start - Reader::formula(end, &[])?) * Scalar::i();
            crossed = crossed * step_where(cx, &upright.into(), inside)?;
        }
    }
    Ok(crossed)
}
