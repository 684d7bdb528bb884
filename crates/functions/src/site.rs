//! What an entry may ask when it chooses the identity that holds round a point.

use branchwise_expr::{Constant, Expr, Kind};
use branchwise_kernel::Result;

use crate::prelude::*;

/// The limit of a function's operand, and exact tests. A test on parameters gives the generic
/// answer, and the series then states what that assumes.
pub trait Site {
    /// The limit, or nothing if the operand is unbounded.
    fn point(&self) -> Option<Expr>;

    /// The normal form, in which a whole number is plainly one.
    fn normal(&mut self, value: &Expr) -> Result<Expr>;

    fn is_zero(&mut self, value: &Expr) -> Result<bool>;

    fn is_at(&mut self, place: i64) -> Result<bool> {
        self.point().map_or(Ok(false), |point| self.is_zero(&(point - Expr::from(place))))
    }

    /// Whether the value is zero or negative, as on the cut of a power.
    fn is_not_positive(&mut self, value: &Expr) -> Result<bool> {
        self.is_zero(&(value.apply("abs") + value))
    }

    /// Whether the value is one of 0, -1, -2, ...
    fn is_gamma_pole(&mut self, value: &Expr) -> Result<bool> {
        let value = self.normal(value)?;
        if is_variable(&value) { self.is_zero(&value.apply("_over_gamma")) } else { Ok(is_gamma_pole(&value)) }
    }

    /// The value, if it is a whole number.
    fn whole(&mut self, value: &Expr) -> Result<Option<i64>> {
        let value = self.normal(value)?;
        if is_variable(&value) {
            self.is_zero(&(Expr::from(Constant::Pi) * &value).apply("sin"))?;
        }
        Ok(value.as_integer())
    }
}

/// Whether a normal form is one of 0, -1, -2, ...
pub(crate) fn is_gamma_pole(value: &Expr) -> bool {
    value.as_number().is_some_and(|number| number.is_integer() && number.sign().is_le())
}

/// Whether it holds a symbol or an unspecified function.
pub(crate) fn is_variable(expr: &Expr) -> bool {
    expr.subexpressions().any(|part| match part.kind() {
        Kind::Call(function, _) => function.entry().is_none(),
        _ => part.as_symbol().is_some(),
    })
}
