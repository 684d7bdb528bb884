//! Results as JSON, in which every exact value is a string in SymPy syntax.

use branchwise_expand::{Expansion, Part};
use branchwise_expr::{Dialect, Expr};
use serde_json::{Value as Json, json};

use crate::Value;

pub fn exact(expr: &Expr) -> Json {
    expr.print(Dialect::Sympy).into()
}

pub fn value(value: &Value) -> Json {
    match value {
        Value::Nothing => Json::Null,
        Value::Expr(expr) => json!({"kind": "expression", "sympy": exact(expr)}),
        Value::Boolean(value) => json!({"kind": "boolean", "value": value}),
        Value::Series(expansion) => series(expansion),
        Value::Report(report) => report.json(),
    }
}

/// An object of kind `series`, or of kind `series_sum` if there are several essential factors.
pub fn series(series: &Expansion) -> Json {
    let terms = |part: &Part| -> Json {
        let terms = part.terms.iter();
        terms
            .map(|term| json!({"exponent": term.exponent.to_string(), "coefficient": exact(&term.coefficient)}))
            .collect()
    };
    let mut object = json!({
        "kind": if series.parts.len() == 1 { "series" } else { "series_sum" },
        "variable": series.request.variable,
        "point": exact(&series.request.point),
        "base": exact(&series.base),
        "order": series.order.to_string(),
        "provided": exact(&series.provided),
    });
    match &series.parts[..] {
        [part] => (object["factor"], object["terms"]) = (exact(&part.factor), terms(part)),
        parts => {
            object["parts"] =
                parts.iter().map(|part| json!({"factor": exact(&part.factor), "terms": terms(part)})).collect();
        }
    }
    object
}
