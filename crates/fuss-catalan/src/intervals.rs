//! Unions of intervals with exact ends.

use branchwise_expr::{Comparator, Expr};
use branchwise_kernel::Ball;

/// A set of values of `abs(c)`, or of a real parameter `c`.
#[derive(Clone, Debug)]
pub struct Intervals {
    pub quantity: Expr,
    /// Whether the quantity is the parameter itself, which is then taken to be real.
    pub is_real_parameter: bool,
    pub intervals: Vec<Interval>,
    /// The digits of the ends' approximations.
    pub digits: u32,
}

/// An end that is missing is infinite; or it is 0, included, for an absolute value.
#[derive(Clone, Debug)]
pub struct Interval {
    pub low: Option<End>,
    pub high: Option<End>,
}

#[derive(Clone, Debug)]
pub struct End {
    pub value: Expr,
    pub approximation: Ball,
    pub is_included: bool,
}

impl Intervals {
    /// The set as a condition on the quantity.
    pub fn condition(&self) -> Expr {
        let less = |end: &End| if end.is_included { Comparator::LessOrEqual } else { Comparator::Less };
        let more = |end: &End| if end.is_included { Comparator::GreaterOrEqual } else { Comparator::Greater };
        let quantity = &self.quantity;
        Expr::or(self.intervals.iter().map(|interval| match (&interval.low, &interval.high) {
            (Some(low), Some(high)) if low.value == high.value => quantity.compare(Comparator::Equal, &low.value),
            (Some(low), Some(high)) => {
                Expr::and([low.value.compare(less(low), quantity), quantity.compare(less(high), &high.value)])
            }
            (Some(low), None) => quantity.compare(more(low), &low.value),
            (None, Some(high)) => quantity.compare(less(high), &high.value),
            (None, None) => Expr::truth(true),
        }))
    }
}
