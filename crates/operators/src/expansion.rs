//! The series of an expression that holds operators.

use branchwise_expand::{Extent, Fault, Request, SeriesValue, base_at};
use branchwise_expr::Expr;
use branchwise_functions::prelude::*;
use branchwise_kernel::{ErrorKind, Rational, Result};

use crate::operator::{Operation, has_operator, replaced, require_none};
use crate::{infinite, integral};

/// The operators are taken to a higher order at most this often, where cancellation or a division uses terms up.
const MOST_RAISES: usize = 5;

/// As the engine's `series`, for a function that may hold operators.
pub fn series(request: &Request) -> Result<SeriesValue, Fault> {
    if !has_operator(&request.function) {
        return branchwise_expand::series(request);
    }
    require_none(&request.point)?;
    let mut order = match &request.extent {
        Extent::Order(order) => order.to_f64().ceil().max(1.0) as i64,
        Extent::Terms(count) => (*count as i64).saturating_add(1),
        Extent::Known => 6,
    };
    let mut raises = 0;
    loop {
        let function = truncated(&request.function, request, order)?;
        let outcome = branchwise_expand::series(&Request { function, ..request.clone() });
        let lacking = match (&outcome, &request.extent) {
            (Ok(series), Extent::Order(wanted)) => (wanted - series.order()).to_f64().ceil() as i64,
            (Ok(series), Extent::Terms(count)) => {
                let found = series.written()?.parts.iter().map(|part| part.terms.len()).sum::<usize>();
                if found < *count { order } else { 0 }
            }
            (Err(fault), _) if fault.error.kind == ErrorKind::Undecided => order,
            _ => 0,
        };
        if lacking <= 0 || raises == MOST_RAISES {
            let mut series = outcome.map_err(|fault| fault.error)?;
            series.source = Some(request.function.clone());
            return Ok(series);
        }
        order = order.saturating_add(lacking.saturating_mul(1 << raises.min(1)));
        raises += 1;
    }
}

/// The expression with each operator replaced by its terms up to about this order, and a remainder.
pub(crate) fn truncated(expr: &Expr, request: &Request, order: i64) -> Result<Expr> {
    replaced(expr, |operator| match operator.operation {
        Operation::Integral => integral::truncated(operator, request, order).map(Some),
        _ => infinite::truncated(operator, request, order).map(Some),
    })
}

/// `O(t^order)` at the place of the request.
pub(crate) fn remainder(request: &Request, order: Rational) -> Expr {
    let place = Expr::list(vec![Expr::symbol(&request.variable), request.point.clone()]);
    Expr::call("O", [base_at(&request.variable, &request.point).pow(&order.into()), place])
}

/// The series of another function at the place of the request.
pub(crate) fn beside(request: &Request, function: Expr, extent: Extent) -> Result<SeriesValue> {
    series(&Request { function, extent, ..request.clone() }).map_err(|fault| fault.error)
}
