//! Rational, algebraic and D-finite expressions at high order, by the recurrence of their differential equation.
//!
//! The equation holds on every branch. So the general method supplies the first terms, with all their
//! corrections, and the recurrence carries them on.

#[cfg(test)]
mod tests;

use branchwise_holonomic::{Equation, reader};
use branchwise_scalar::{Exponent, Traits};
use branchwise_series::Series;

use crate::answer::Value;
use crate::engine::{Context, Driver, Step};
use crate::graph::{Kind, Node};

/// The expansion, if the expression has a recurrence that is quicker than the general method.
pub(crate) fn by_recurrence(cx: &mut Context, node: &Node, order: Exponent) -> Step<Option<Value>> {
    let frame = &cx.atlas.frame;
    let is_formula = || !node.nodes().any(|part| matches!(part.kind(), Kind::Given(_)));
    let equation = (Equation::pays_at(order) && is_formula())
        .then(|| reader::equation(node.written(), &frame.variable, frame.centre.as_ref(), order))
        .flatten();
    let Some(equation) = equation.and_then(|found| Equation::new(&found)) else { return Ok(None) };
    let Some(checked) = equation.starting_order(order) else { return Ok(None) };
    let start = match &cx.expand(node, checked)?.0[..] {
        [part] if part.is_plain() && part.series.order().is_some_and(|reached| reached >= checked) => {
            part.series.cut(checked)
        }
        _ => return Ok(None),
    };
    if start.length() == 0 || start.has(Traits::SLOW) {
        return Ok(None);
    }
    // Terms that stop early may be a finite sum, which the general method can show to be exact.
    let goes_on = |series: &Series| series.last_exponent().is_some_and(|last| last + equation.reach() >= order);
    Ok(equation.continued(&start, order)?.filter(goes_on).map(Value::from))
}
