//! The report of a series in several variables.

use branchwise_expand::{MultivariateSeries, Orders};
use branchwise_expr::Expr;
use branchwise_kernel::{Rational, Result};
use serde_json::{Value as Json, json};

use crate::json::{exact, stream_with_terms, with_notes};
use crate::output::require_printable;
use crate::{Document, Output, Report};

fn numbers(numbers: &[Rational]) -> Json {
    numbers.iter().map(ToString::to_string).collect()
}

fn term((exponents, coefficient): &(Vec<Rational>, Expr)) -> Json {
    json!({"exponents": numbers(exponents), "coefficient": exact(coefficient)})
}

fn object(series: &MultivariateSeries, terms: Json) -> Json {
    let all = |exprs: &[Expr]| exprs.iter().map(exact).collect::<Json>();
    let mut object = json!({
        "kind": "multivariate_series",
        "variables": series.request.variables,
        "points": all(&series.request.points),
        "bases": all(&series.bases),
        "order": match &series.request.orders {
            Orders::Total(order) => order.to_string().into(),
            Orders::Each(orders) => numbers(orders),
        },
        "provided": exact(&series.provided),
    });
    object["terms"] = terms;
    object["remainders"] = series.remainders.iter().flat_map(|it| it.kind().children()).map(exact).collect();
    if !series.others.is_empty() {
        let case = |case: &MultivariateSeries| {
            let whole = self::object(case, case.terms.iter().map(term).collect());
            Json::from_iter(["provided", "order", "terms", "remainders"].map(|field| (field, whole[field].clone())))
        };
        object["other_cases"] = series.others.iter().map(case).collect();
    }
    with_notes(object, &series.notes)
}

impl Report for MultivariateSeries {
    fn document(&self) -> Document {
        let provided = if self.others.is_empty() { self.provided.clone() } else { Expr::truth(true) };
        Document::default().cases(Vec::new(), &self.shown_cases(), &provided, &self.notes)
    }

    fn json(&self) -> Json {
        object(self, self.terms.iter().map(term).collect())
    }

    fn write_json(&self, notes: &[String], out: &mut Output) -> Result<()> {
        self.terms.iter().try_for_each(|term| require_printable(&term.1))?;
        let text = |comma: &str, next: &_| format!("{comma}{}", term(next));
        stream_with_terms(&with_notes(object(self, Json::Null), notes), &self.terms, |term| &term.1, text, out)
    }

    fn expression(&self) -> Expr {
        Expr::piecewise(self.each_case().map(|case| (case.with_remainder(), case.provided.clone())).collect())
    }

    fn operand(&self) -> Option<Expr> {
        Some(MultivariateSeries::operand(self))
    }

    fn proviso(&self) -> Option<&Expr> {
        Some(&self.region)
    }

    fn notes(&self) -> Vec<String> {
        self.notes.clone()
    }
}
