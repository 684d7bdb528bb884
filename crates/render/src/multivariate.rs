//! The report of a series in several variables.

use branchwise_expand::{MultivariateSeries, Orders};
use branchwise_expr::Expr;
use branchwise_kernel::Rational;
use serde_json::{Value as Json, json};

use crate::json::{exact, with_notes};
use crate::{Document, Report};

fn with_remainder(series: &MultivariateSeries) -> Expr {
    Expr::sum([series.sum.clone()].into_iter().chain(series.remainders.iter().cloned()))
}

impl Report for MultivariateSeries {
    fn document(&self) -> Document {
        Document::default().conditional(with_remainder(self), &self.provided, &self.notes)
    }

    fn json(&self) -> Json {
        let all = |exprs: &[Expr]| exprs.iter().map(exact).collect::<Json>();
        let numbers = |numbers: &[Rational]| numbers.iter().map(ToString::to_string).collect::<Json>();
        let term = |term: &(Vec<Rational>, Expr)| json!({"exponents": numbers(&term.0), "coefficient": exact(&term.1)});
        let object = json!({
            "kind": "multivariate_series",
            "variables": self.request.variables,
            "points": all(&self.request.points),
            "bases": all(&self.bases),
            "order": match &self.request.orders {
                Orders::Total(order) => order.to_string().into(),
                Orders::Each(orders) => numbers(orders),
            },
            "provided": exact(&self.provided),
            "terms": self.terms.iter().map(term).collect::<Json>(),
            "remainders": self.remainders.iter().flat_map(|it| it.kind().children()).map(exact).collect::<Json>(),
        });
        with_notes(object, &self.notes)
    }

    fn expression(&self) -> Expr {
        Expr::piecewise(vec![(with_remainder(self), self.provided.clone())])
    }

    fn operand(&self) -> Option<Expr> {
        Some(MultivariateSeries::operand(self))
    }
}
