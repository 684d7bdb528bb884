//! Reports on limits, residues and coefficients.

use branchwise_expand::Conditional;
use branchwise_expr::{Expr, Kind};
use serde_json::{Value as Json, json};

use crate::json::{exact, with_notes};
use crate::{Document, Report, Value};

impl From<Conditional> for Value {
    fn from(value: Conditional) -> Self {
        if value.provided.is_true() && value.notes.is_empty() { Self::Expr(value.value) } else { Self::report(value) }
    }
}

impl Report for Conditional {
    fn document(&self) -> Document {
        Document::default().conditional(self.value.clone(), &self.provided, &self.notes)
    }

    fn json(&self) -> Json {
        let object = json!({"kind": "expression", "sympy": exact(&self.value), "provided": exact(&self.provided)});
        with_notes(object, &self.notes)
    }

    fn expression(&self) -> Expr {
        let always = [(self.value.clone(), Expr::truth(true))];
        let pieces = if let Kind::Piecewise(pieces) = self.value.kind() { &pieces[..] } else { &always };
        let held =
            |(value, condition): &(Expr, Expr)| (value.clone(), Expr::and([self.provided.clone(), condition.clone()]));
        Expr::piecewise(pieces.iter().map(held).collect())
    }

    fn item(&self, index: usize) -> Option<Value> {
        let item = Value::Expr(self.value.clone()).item(index)?.operand().ok()?;
        Some(Self { value: item, ..self.clone() }.into())
    }

    fn operand(&self) -> Option<Expr> {
        Some(self.value.clone())
    }

    fn proviso(&self) -> Option<&Expr> {
        Some(&self.provided)
    }

    fn notes(&self) -> Vec<String> {
        self.notes.clone()
    }
}
