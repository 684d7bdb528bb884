//! Rational, algebraic and D-finite expressions at high order, by the recurrence of their differential equation.
//!
//! The equation holds on every branch. So the general method supplies the first terms, with all their
//! corrections, and the recurrence carries them on.

mod reader;
#[cfg(test)]
mod tests;
mod tower;

use branchwise_expr::Expr;
use branchwise_scalar::{Exponent, Traits};
use branchwise_series::Equation;

use crate::engine::{Engine, Step};
use crate::value::Value;

/// Below this order the general method takes no longer than finding an equation.
const LEAST_ORDER: i64 = 100;
/// The search for an equation may handle this many words for each term wanted.
const WORK_FOR_EACH_TERM: u64 = 100;
/// A recurrence whose cost is past this is no quicker than fast multiplication.
const MOST_COST: u64 = 600;
/// The recurrence must reproduce this many orders of the general method.
const OVERLAP: i64 = 6;

impl Engine<'_> {
    /// The expansion, if the expression has a recurrence that is quicker than the general method.
    pub fn by_recurrence(&mut self, node: &Expr, order: Exponent) -> Step<Option<Value>> {
        if order < LEAST_ORDER.into() {
            return Ok(None);
        }
        let work = WORK_FOR_EACH_TERM.saturating_mul(order.floor() as u64).min(1 << 22);
        let equation = reader::equation(node, &self.atlas.frame, work).and_then(|found| Equation::new(&found));
        let Some(equation) = equation.filter(|equation| equation.cost() <= MOST_COST) else { return Ok(None) };
        let Some(known) = equation.determining_order() else { return Ok(None) };
        let checked = known + OVERLAP.into();
        if checked * 2 > order {
            return Ok(None);
        }
        let start = match &self.expand(node, checked)?.0[..] {
            [part] if part.is_plain() && part.series.order().is_some_and(|reached| reached >= checked) => {
                part.series.cut(checked)
            }
            _ => return Ok(None),
        };
        if start.length() == 0 || start.has(Traits::SLOW) || equation.extend(&start.cut(known), checked)? != start {
            return Ok(None);
        }
        // Terms that stop early may be a finite sum, which the general method can show to be exact.
        let series = equation.extend(&start, order)?;
        Ok(series.last_exponent().is_some_and(|last| last + equation.reach() >= order).then(|| series.into()))
    }
}
