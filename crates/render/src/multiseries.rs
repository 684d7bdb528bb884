//! The report on an expansion on several scales.

use branchwise_expand::{Case, Listed, Multiseries};
use branchwise_expr::Expr;
use itertools::Itertools;
use serde_json::{Value as Json, json};

use crate::foreign::cases_expression;
use crate::json::{exact, with_notes};
use crate::{Document, Report};

impl Report for Multiseries {
    fn document(&self) -> Document {
        Document::default().cases(Vec::new(), &self.cases, &self.provided, &self.notes)
    }

    fn json(&self) -> Json {
        let case = |(case, listed): (&Case, &Listed)| {
            let corrections = case.corrections.iter().map(|named| (&*named.name, named.value.clone())).collect_vec();
            let term = |[coefficient, monomial]: &[Expr; 2]| json!({"coefficient": exact(&coefficient.substitute(&corrections)), "monomial": exact(monomial)});
            json!({
                "condition": exact(&case.condition),
                "terms": listed.terms.iter().map(term).collect_vec(),
                "remainder": listed.remainder.as_ref().map(exact),
            })
        };
        let object = json!({
            "kind": "multiseries",
            "variable": self.request.variable,
            "point": exact(&self.request.point),
            "provided": exact(&self.provided),
            "cases": self.cases.iter().zip(&self.listed).map(case).collect_vec(),
        });
        with_notes(object, &self.notes)
    }

    fn expression(&self) -> Expr {
        cases_expression(&self.request, &self.cases, &self.provided)
    }

    fn operand(&self) -> Option<Expr> {
        Some(Multiseries::operand(self))
    }

    fn proviso(&self) -> Option<&Expr> {
        Some(&self.provided)
    }

    fn notes(&self) -> Vec<String> {
        self.notes.clone()
    }
}
