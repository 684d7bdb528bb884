//! A series without its corrections: one plain sum for each region.

use branchwise_expr::{self as inner, Kind};
use branchwise_kernel as kernel;
use branchwise_kernel::budget::{self, Limit};
use branchwise_render::{Value, foreign};

use super::Series;
use crate::{Error, Expr, Result, worker};

/// The directions and values of parameters for which a [`Series`] is one sum.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Region {
    /// A condition on the variable and the parameters.
    pub condition: Expr,
    /// The terms there, with no remainder and nothing piecewise. A correction with many values stays as a `floor`.
    pub sum: Expr,
}

impl Series {
    /// The regions, of which just one holds at each place where the series does. Some may be empty.
    ///
    /// ```
    /// use branchwise::{Expr, Session};
    ///
    /// let z = Expr::symbol("z");
    /// let regions = Session::new().series(&(z.pow(2) + z.pow(3)).sqrt(), &z, 0, 2)?.regions()?;
    /// let sums: Vec<_> = regions.iter().map(|region| region.sum.to_string()).collect();
    /// assert_eq!(sums, ["z", "-z"]);
    /// # Ok::<(), branchwise::Error>(())
    /// ```
    pub fn regions(&self) -> Result<Vec<Region>> {
        let (value, provided) = (Value::Series(self.value.clone()), self.expansion.provided.clone());
        worker::run(&self.settings, move || {
            foreign::truncated(&value).and_then(|sum| split(provided, sum)).map_err(Error::from_kernel)
        })
    }
}

/// Takes each piece of each piecewise part in turn, from the outermost inwards.
fn split(condition: inner::Expr, sum: inner::Expr) -> kernel::Result<Vec<Region>> {
    let (mut regions, mut pending) = (Vec::new(), vec![(condition, sum)]);
    while let Some((mut condition, sum)) = pending.pop() {
        budget::poll()?;
        budget::require_at_least(Limit::Cases, (regions.len() + pending.len()) as f64)?;
        let outermost = sum.subexpressions().find_map(|part| match part.kind() {
            Kind::Piecewise(pieces) => Some((part, pieces)),
            _ => None,
        });
        let Some((whole, pieces)) = outermost else {
            regions.push(Region { condition: Expr(condition), sum: Expr(sum.clone()) });
            continue;
        };
        let first = pending.len();
        for (value, holds) in pieces {
            let there = sum.replace(&mut |part| (part == whole).then(|| value.clone()));
            pending.insert(first, (inner::Expr::and([condition.clone(), holds.clone()]), there));
            condition = inner::Expr::and([condition, holds.negated()]);
        }
    }
    Ok(regions)
}
