//! Series, and facts about their parameters.

use branchwise_expr::Expr;

use super::{Context, Outcome, Statement, Value};

pub(super) const STATEMENTS: &[Statement] = &[];

/// The value of an expression that is not a statement.
pub(crate) fn value_of(expr: Expr, _context: &mut Context) -> Outcome<Value> {
    Ok(expr.into())
}
