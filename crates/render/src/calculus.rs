//! Reports on limits, residues and coefficients.

use branchwise_expand::{Case, Conditional};
use branchwise_expr::{Expr, Kind};
use serde_json::{Value as Json, json};

use crate::json::exact;
use crate::{Document, Report, Value};

impl From<Conditional> for Value {
    fn from(value: Conditional) -> Self {
        if value.provided.is_true() && value.notes.is_empty() { Self::Expr(value.value) } else { Self::report(value) }
    }
}

impl Report for Conditional {
    fn document(&self) -> Document {
        let case = Case { condition: Expr::truth(true), sum: self.value.clone(), corrections: Vec::new() };
        Document::default().cases(Vec::new(), &[case], &self.provided, &self.notes)
    }

    fn json(&self) -> Json {
        let mut object = json!({"kind": "expression", "sympy": exact(&self.value), "provided": exact(&self.provided)});
        if !self.notes.is_empty() {
            object["notes"] = self.notes.clone().into();
        }
        object
    }

    fn expression(&self) -> Expr {
        let always = [(self.value.clone(), Expr::truth(true))];
        let pieces = if let Kind::Piecewise(pieces) = self.value.kind() { &pieces[..] } else { &always };
        let held =
            |(value, condition): &(Expr, Expr)| (value.clone(), Expr::and([self.provided.clone(), condition.clone()]));
        Expr::piecewise(pieces.iter().map(held).collect())
    }

    fn operand(&self) -> Option<Expr> {
        Some(self.value.clone())
    }

    fn proviso(&self) -> Option<&Expr> {
        Some(&self.provided).filter(|provided| !provided.is_true())
    }
}
