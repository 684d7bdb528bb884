//! Results as JSON, in which every exact value is a string in SymPy syntax.

use branchwise_expand::{Expansion, Part, Term};
use branchwise_expr::{Dialect, Expr};
use branchwise_kernel::Result;
use rayon::prelude::*;
use serde_json::{Value as Json, json};

use crate::output::require_printable;
use crate::{Output, Value};

pub fn exact(expr: &Expr) -> Json {
    expr.print(Dialect::Sympy).into()
}

/// Adds the field `notes`, unless there are none.
pub(crate) fn with_notes(mut object: Json, notes: &[String]) -> Json {
    if !notes.is_empty() {
        object["notes"] = notes.into();
    }
    object
}

/// Writes the value as one line.
pub fn write(value: &Value, out: &mut Output) -> Result<()> {
    let object = match value {
        Value::Nothing => Json::Null,
        Value::Expr(expr) => {
            require_printable(expr)?;
            json!({"kind": "expression", "sympy": exact(expr)})
        }
        Value::Boolean(value) => json!({"kind": "boolean", "value": value}),
        Value::Series(expansion) => match &expansion.parts[..] {
            [part] => return stream_series(expansion, part, out),
            _ => series(expansion),
        },
        Value::Report(report) => report.json(),
    };
    stream(&object, out)
}

/// Writes the text of a tree, which is never all in memory.
fn stream(json: &Json, out: &mut Output) -> Result<()> {
    match json {
        Json::Array(items) => stream_items(["[", "]"], items.iter().map(|item| (None, item)), out),
        Json::Object(fields) => stream_items(["{", "}"], fields.iter().map(|(name, item)| (Some(name), item)), out),
        leaf => out.put_in_turn(&leaf.to_string()),
    }
}

fn stream_items<'a>(
    ends: [&str; 2],
    items: impl Iterator<Item = (Option<&'a String>, &'a Json)>,
    out: &mut Output,
) -> Result<()> {
    out.put(ends[0]);
    for (index, (name, item)) in items.enumerate() {
        out.put(if index == 0 { "" } else { "," });
        out.put(&name.map(|name| format!("{}:", Json::from(&**name))).unwrap_or_default());
        stream(item, out)?;
    }
    out.put(ends[1]);
    Ok(())
}

/// An object of kind `series`, or of kind `series_sum` if there are several essential factors, and none
/// outweighs the others.
pub fn series(series: &Expansion) -> Json {
    let terms = |part: &Part| Json::from(part.terms.par_iter().map(term).collect::<Vec<_>>());
    let mut object = heading(series);
    if let Some(part) = main_part(series) {
        object["terms"] = terms(part);
    }
    if series.parts.len() > 1 {
        object["parts"] =
            series.parts.iter().map(|part| json!({"factor": exact(&part.factor), "terms": terms(part)})).collect();
    }
    object
}

fn main_part(series: &Expansion) -> Option<&Part> {
    series.parts.first().filter(|_| series.first_outweighs.is_some() || series.parts.len() == 1)
}

fn term(term: &Term) -> Json {
    let fields = [("exponent", term.exponent.to_string().into()), ("coefficient", exact(&term.coefficient))];
    Json::from_iter::<[(_, Json); 2]>(fields)
}

/// Every field but the terms.
fn heading(series: &Expansion) -> Json {
    let request = &series.request;
    let mut object = json!({
        "kind": if main_part(series).is_some() { "series" } else { "series_sum" },
        "variable": request.variable,
        "point": exact(&request.point),
        "base": exact(&series.base),
        "order": series.order.to_string(),
        "provided": exact(&Expr::and(std::iter::once(&series.provided).chain(&series.first_outweighs).cloned())),
    });
    if let Some(part) = main_part(series) {
        object["factor"] = exact(&part.factor);
    }
    if request.real_branch {
        object["branch"] = "real".into();
    }
    with_notes(object, &series.notes)
}

/// The same text as that of [`series`], which is never all in memory.
fn stream_series(series: &Expansion, part: &Part, out: &mut Output) -> Result<()> {
    part.terms.iter().try_for_each(|term| require_printable(&term.coefficient))?;
    let heading = heading(series).to_string();
    out.put(&heading[..heading.len() - 1]);
    out.put(r#","terms":["#);
    let size = |term: &Term| term.coefficient.printed_size();
    out.each(&part.terms, size, |index, next| {
        let comma = if index == 0 { "" } else { "," };
        match next.coefficient.as_number() {
            // Digits need no escapes, and at high order there are too many to scan.
            Some(number) => format!(r#"{comma}{{"exponent":"{}","coefficient":"{number}"}}"#, next.exponent),
            None => format!("{comma}{}", term(next)),
        }
    })?;
    out.put("]}");
    Ok(())
}
