//! Help, and the care of variables.

use std::sync::Arc;

use branchwise_expr::{Expr, Function};
use branchwise_functions::prelude::*;
use branchwise_kernel::Error;
use branchwise_parser::Syntax;
use branchwise_render::{Document, Report, Value, line};
use itertools::Itertools;

use super::topics;
use crate::call::{Call, Statement, Table};
use crate::evaluate::{Failure, Outcome};
use crate::lacking;

pub(super) const STATEMENTS: &[Statement] = &[
    Statement {
        signature: "clear(names...)",
        options: &[],
        summary: "Takes away these variables and definitions, or all of them.",
        examples: &["x = 2; clear(x); x + 1"],
        run: clear,
    },
    Statement {
        signature: "variables()",
        options: &[],
        summary: "Lists the variables, the definitions and the assumptions.",
        examples: &["a = 2; f(x) = x^2; assume(b > 0); variables()"],
        run: variables,
    },
    Statement {
        signature: "help(topic?)",
        options: &[],
        summary: "Lists the statements, or explains one statement, function or symbol of an answer.",
        examples: &["help(clear)"],
        run: help,
    },
];

fn clear(call: &mut Call) -> Outcome<Value> {
    let nodes = call.nodes("names");
    let (variables, definitions) =
        (Arc::make_mut(&mut call.context.variables), Arc::make_mut(&mut call.context.definitions));
    if nodes.is_empty() {
        variables.clear();
        definitions.clear();
    }
    for node in nodes {
        let name = node.as_name().ok_or_else(|| Failure::at(node, Error::invalid("this is not a name")))?;
        variables.remove(name);
        definitions.remove(name);
    }
    Ok(Value::Nothing)
}

fn variables(call: &mut Call) -> Outcome<Value> {
    let context = &call.context;
    let mut lines = Vec::new();
    for (name, variable) in context.variables.iter().filter(|variable| variable.0 != "_") {
        lines.push(match &variable.value {
            Value::Series(series) => {
                format!("{name} = {}", series.written()?.cases[0].sum.brief())
                    + if series.written()?.cases.len() > 1 { ", with other cases" } else { "" }
            }
            Value::Report(report) => format!("{name} = {}", report.expression().brief()),
            other => format!("{name} = {}", other.operand().map_or_else(|_| "nothing".to_owned(), |expr| expr.brief())),
        });
    }
    lines.extend(
        context.definitions.values().flat_map(|definition| &definition.clauses).map(|clause| clause.text.clone()),
    );
    lines.extend(context.facts.iter().map(|fact| format!("assume({fact})")));
    if lines.is_empty() {
        lines.push("There are no variables, definitions or assumptions.".into());
    }
    Ok(Value::report(Help(lines)))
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
                _ if let Some(own) = call.context.definitions.get(topic) => {
                    own.clauses.iter().map(|clause| clause.text.clone()).collect()
                }
                _ if let Some(text) = topics::about(topic) => text.lines().map(str::to_owned).collect(),
                _ if Function::named(topic).is_none()
                    && call.table.named(topic).is_none()
                    && lacking::is_lacking(topic) =>
                {
                    let advice = lacking::refusal(topic).help.unwrap_or_default();
                    return Err(call.blame(
                        "topic",
                        Error::invalid(format!("{topic} is another system's name")).with_help(advice),
                    ));
                }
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
            "`name = value` assigns, `f(x) = e` defines, `_` is the last result, and `#` starts a comment.",
            "help(series) explains one statement, with examples; help(L) and help(Omega) explain corrections.",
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
