//! Results as JSON, in which every exact value is a string in SymPy syntax.

use branchwise_expand::{Expansion, Part, Term};
use branchwise_expr::{Dialect, Expr};
use branchwise_kernel::Result;
use itertools::Itertools;
use serde_json::{Value as Json, json};

use crate::output::require_printable;
use crate::{Output, Value};

pub fn exact(expr: &Expr) -> Json {
    expr.print(Dialect::Sympy).into()
}

/// Adds notes to the field `notes`, which is made if there are any.
pub(crate) fn with_notes(mut object: Json, notes: &[String]) -> Json {
    if !notes.is_empty() && object.is_object() {
        let known = object.get("notes").and_then(Json::as_array).into_iter().flatten().filter_map(Json::as_str);
        object["notes"] = known.chain(notes.iter().map(String::as_str)).unique().collect();
    }
    object
}

/// Writes the value as one line, with further notes after its own.
pub fn write(value: &Value, notes: &[String], out: &mut Output) -> Result<()> {
    let object = match value {
        Value::Nothing => Json::Null,
        Value::Expr(expr) => {
            require_printable(expr)?;
            json!({"kind": "expression", "sympy": exact(expr)})
        }
        Value::Boolean(value) => json!({"kind": "boolean", "value": value}),
        Value::Series(series) => return stream_series(series.written()?, notes, out),
        Value::Report(report) => return report.write_json(notes, out),
    };
    stream(&with_notes(object, notes), out)
}

/// Writes the text of a tree, which is never all in memory.
pub(crate) fn stream(json: &Json, out: &mut Output) -> Result<()> {
    match json {
        Json::Array(items) => stream_items(items, out, stream),
        Json::Object(_) => stream_fields(json, out, |_, field, out| stream(field, out)),
        leaf => out.put_in_turn(&leaf.to_string()),
    }
}

fn stream_items<T>(items: &[T], out: &mut Output, write: impl Fn(&T, &mut Output) -> Result<()>) -> Result<()> {
    out.put("[");
    for (index, item) in items.iter().enumerate() {
        out.put(if index == 0 { "" } else { "," });
        write(item, out)?;
    }
    out.put("]");
    Ok(())
}

fn stream_fields(
    object: &Json,
    out: &mut Output,
    write: impl Fn(&str, &Json, &mut Output) -> Result<()>,
) -> Result<()> {
    out.put("{");
    for (index, (name, field)) in object.as_object().into_iter().flatten().enumerate() {
        out.put(&format!("{}{}:", if index == 0 { "" } else { "," }, Json::from(&**name)));
        write(name, field, out)?;
    }
    out.put("}");
    Ok(())
}

/// Writes the object with these in its field `terms`. `text` gives one after a separator, when its turn comes.
pub(crate) fn stream_with_terms<T: Sync>(
    object: &Json,
    terms: &[T],
    coefficient: impl Fn(&T) -> &Expr,
    text: impl Fn(&str, &T) -> String + Sync,
    out: &mut Output,
) -> Result<()> {
    stream_fields(object, out, |name, field, out| match name {
        "terms" => stream_terms(terms, &coefficient, &text, out),
        _ => stream(field, out),
    })
}

fn stream_terms<T: Sync>(
    terms: &[T],
    coefficient: impl Fn(&T) -> &Expr,
    text: impl Fn(&str, &T) -> String + Sync,
    out: &mut Output,
) -> Result<()> {
    let after_comma = |index, term| text(if index == 0 { "" } else { "," }, term);
    out.put("[");
    out.each(terms, |term| coefficient(term).printed_size(), after_comma)?;
    out.put("]");
    Ok(())
}

/// An object of kind `series`, or of kind `series_sum` if there are several essential factors, and none
/// outweighs the others.
pub fn series(series: &Expansion) -> Json {
    series_object(series, |part| branchwise_kernel::parallel::map_plain(&part.terms, term).into())
}

fn series_object(series: &Expansion, terms: impl Fn(&Part) -> Json) -> Json {
    let mut object = heading(series);
    if let Some(part) = main_part(series) {
        object["terms"] = terms(part);
    }
    if series.parts.len() > 1 {
        object["parts"] = series.parts.iter().map(|part| part_object(part, terms(part))).collect();
    }
    object
}

fn part_object(part: &Part, terms: Json) -> Json {
    Json::from_iter([("factor", exact(&part.factor)), ("terms", terms)])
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
fn stream_series(series: &Expansion, notes: &[String], out: &mut Output) -> Result<()> {
    fn coefficient(term: &Term) -> &Expr {
        &term.coefficient
    }
    series.parts.iter().flat_map(|part| &part.terms).map(coefficient).try_for_each(require_printable)?;
    let text = |comma: &str, next: &Term| match next.coefficient.as_number() {
        // Digits need no escapes, and at high order there are too many to scan.
        Some(number) => format!(r#"{comma}{{"exponent":"{}","coefficient":"{number}"}}"#, next.exponent),
        None => format!("{comma}{}", term(next)),
    };
    stream_fields(&with_notes(series_object(series, |_| Json::Null), notes), out, |name, field, out| match name {
        "terms" => stream_terms(&series.parts[0].terms, coefficient, text, out),
        "parts" => stream_items(&series.parts, out, |part, out| {
            stream_with_terms(&part_object(part, Json::Null), &part.terms, coefficient, text, out)
        }),
        _ => stream(field, out),
    })
}
