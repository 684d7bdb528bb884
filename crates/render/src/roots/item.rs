//! One root: a decimal to the reader, and an exact number inside an expression.

use std::sync::Arc;

use branchwise_expand::Conditional;
use branchwise_expr::Expr;
use branchwise_fuss_catalan::{Circle, Factor, Root};
use branchwise_kernel::{Ball, Result};
use serde_json::{Value as Json, json};

use super::decimal;
use crate::json::exact;
use crate::{Document, Report, Value};

pub struct ExactRoot {
    shown: Expr,
    enclosure: Ball,
    factor: Arc<Factor>,
}

/// The root as a value. If it has no exact form, a note goes with its decimal.
pub(super) fn value(circle: &Circle, root: &Root, digits: u32) -> Value {
    let (shown, factor) = (decimal(&root.value, digits), circle.square_free.clone());
    if factor.has_exact_roots() {
        return Value::report(ExactRoot { shown, enclosure: root.value.clone(), factor });
    }
    let note = format!("a root is rounded to {digits} digits, as its polynomial is not known to be algebraic");
    Conditional { value: shown, provided: Expr::truth(true), notes: vec![note] }.into()
}

impl Report for ExactRoot {
    fn document(&self) -> Document {
        Document::default().expression(&self.shown)
    }

    fn json(&self) -> Json {
        json!({"kind": "expression", "sympy": exact(&self.shown)})
    }

    fn expression(&self) -> Expr {
        self.shown.clone()
    }

    fn find_operand(&self) -> Result<Option<Expr>> {
        self.factor.exact_root(&self.enclosure).map(Some)
    }
}
