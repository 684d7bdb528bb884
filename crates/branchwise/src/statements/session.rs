//! Help, and the care of variables.

use std::sync::Arc;

use branchwise_expr::{Expr, Function};
use branchwise_functions::prelude::*;
use branchwise_kernel::Error;
use branchwise_parser::Syntax;
use branchwise_render::{Document, Report, Value, line};
use itertools::Itertools;

use crate::call::{Call, Statement, Table};
use crate::evaluate::{Failure, Outcome};

pub(super) const STATEMENTS: &[Statement] = &[
    Statement {
        signature: "clear(names...)",
        options: &[],
        summary: "Takes away the values of these variables, or of all of them.",
        examples: &["x = 2; clear(x); x + 1"],
        run: clear,
    },
    Statement {
        signature: "help(topic?)",
        options: &[],
        summary: "Lists the statements, or explains one statement or function.",
        examples: &["help(clear)"],
        run: help,
    },
];

fn clear(call: &mut Call) -> Outcome<Value> {
    let nodes = call.nodes("names");
    let variables = Arc::make_mut(&mut call.context.variables);
    if nodes.is_empty() {
        variables.clear();
    }
    for node in nodes {
        variables.remove(node.as_name().ok_or_else(|| Failure::at(node, Error::invalid("this is not a name")))?);
    }
    Ok(Value::Nothing)
}

pub(super) struct Help(Vec<String>);

impl Report for Help {
    fn document(&self) -> Document {
        self.0.iter().fold(Document::default(), |document, text| document.line(line![text.as_str()]))
    }

    fn json(&self) -> serde_json::Value {
        serde_json::json!({"kind": "help", "text": self.0.join("\n")})
    }

    fn expression(&self) -> Expr {
        Expr::list(Vec::new())
    }
}

fn help(call: &mut Call) -> Outcome<Value> {
    let lines = match call.node("topic").map(|node| &node.syntax) {
        None => overview(call.table),
        Some(Syntax::Name(topic) | Syntax::Text(topic) | Syntax::Call(topic, _)) => {
            match (call.table.named(topic), Function::named(topic).and_then(|function| function.entry())) {
                (Some(statement), _) => about_statement(statement),
                (_, Some(entry)) => about_function(entry),
                _ => {
                    let advice = call
                        .context
                        .language
                        .intended_call(topic)
                        .map_or("`help` lists the topics".to_owned(), |known| format!("did you mean help({known})?"));
                    return Err(
                        call.blame("topic", Error::invalid(format!("there is no help on {topic}")).with_help(advice))
                    );
                }
            }
        }
        Some(_) => return Err(call.must_be("topic", "the name of a statement or function")),
    };
    Ok(Value::report(Help(lines)))
}

fn overview(statements: &Table) -> Vec<String> {
    let mut lines = Vec::new();
    let mut section = |title: &str, words: Vec<&str>, separator: &str| {
        lines.extend([title.to_owned(), String::new()]);
        for word in words {
            match lines.last_mut() {
                Some(last) if last.len() + word.len() <= 76 || last.is_empty() => {
                    *last += &format!("{separator}{word}")
                }
                _ => lines.push(format!("{separator}{word}")),
            }
        }
    };
    for (family, statements) in statements.0 {
        section(family, statements.iter().map(|statement| statement.signature).collect(), "  ");
    }
    let functions = branchwise_functions::entries().filter(|entry| !entry.name.starts_with('_'));
    section("Functions", functions.map(|entry| entry.name).collect(), "  ");
    lines.extend(
        [
            "",
            "The constants are I, pi, E, EulerGamma, oo and zoo; other names are parameters.",
            "`name = value` assigns, `_` is the last result, and `#` starts a comment.",
            "help(series) explains one statement, with examples.",
        ]
        .map(String::from),
    );
    lines
}

fn about_statement(statement: &Statement) -> Vec<String> {
    let mut lines = vec![statement.signature.to_owned(), format!("  {}", statement.summary)];
    if let Some(width) = statement.options.iter().map(|option| option.0.len()).max() {
        lines.push("Options".into());
        lines.extend(statement.options.iter().map(|(key, meaning)| format!("  {key:width$}  {meaning}")));
    }
    lines.push("Examples".into());
    lines.extend(statement.examples.iter().map(|example| format!("  {example}")));
    lines
}

fn about_function(entry: &branchwise_functions::Entry) -> Vec<String> {
    let arguments = ["m", "n", "k"].into_iter().take(entry.arity.start().saturating_sub(1)).chain(["u"]).join(", ");
    let call = format!("{}({arguments})", entry.name);
    let mut lines = vec![entry.definition.map_or(call.clone(), |definition| format!("{call} = {definition}"))];
    if !entry.expands.is_empty() {
        lines.push(format!("  Where it expands: {}", entry.expands));
    }
    if !entry.aliases.is_empty() {
        lines.push(format!("  Also written: {}", entry.aliases.join(", ")));
    }
    lines
}
