//! The report of a series in several variables.

use branchwise_expand::{MultivariateSeries, Orders};
use branchwise_expr::Expr;
use branchwise_kernel::{Rational, Result};
use serde_json::{Value as Json, json};

use crate::json::{exact, stream_with_terms, with_notes};
use crate::output::require_printable;
use crate::{Document, Output, Report};

fn with_remainder(series: &MultivariateSeries) -> Expr {
    series.sum.followed_by(&series.remainders)
}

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
    with_notes(object, &series.notes)
}

impl Report for MultivariateSeries {
    fn document(&self) -> Document {
        Document::default().conditional(with_remainder(self), &self.provided, &self.notes)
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
        Expr::piecewise(vec![(with_remainder(self), self.provided.clone())])
    }

    fn operand(&self) -> Option<Expr> {
        Some(MultivariateSeries::operand(self))
    }

    fn proviso(&self) -> Option<&Expr> {
        Some(&self.provided)
    }

    fn notes(&self) -> Vec<String> {
        self.notes.clone()
    }
}
