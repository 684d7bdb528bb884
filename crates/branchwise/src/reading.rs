//! Text to the syntax tree that is evaluated, with a note wherever the text could have meant something else.

mod ambiguous;
mod maple;
mod mathematica;
mod maxima;
mod pasted;
mod rules;
mod sympy;

use branchwise_expr::{Comparator, Constant, Expr};
use branchwise_kernel::budget::{self, Limit};
use branchwise_parser::{Heading, Node, Span, Statement, Syntax, SyntaxError};
use itertools::Itertools;

use self::pasted::Dialect;
use crate::evaluate::definitions::Clause;
use crate::evaluate::{Context, Failure};
use crate::{Error, ErrorKind, Result};

pub(crate) fn statement(text: &str, context: &mut Context) -> Result<Statement> {
    read(text, 0, &[], None, context)
}

/// Reads the text from `start` on, in which the `parameters` stand for numbers.
fn read(
    text: &str,
    start: usize,
    parameters: &[&str],
    dialect: Option<&'static Dialect>,
    context: &mut Context,
) -> Result<Statement> {
    let mut statement = parse(text, start)?;
    if let Some((name, span)) = &statement.target
        && Constant::named(name).is_some()
    {
        let error = Error::new(ErrorKind::Invalid, format!("{name} is a constant, and cannot be given a value"));
        return Err(Error { help: Some("choose another name".into()), span: Some(span.clone()), ..error });
    }
    let dialect = dialect.or_else(|| pasted::dialect_of(&statement.value, context));
    // In `x(1 + x)^2` the power binds first, so the text is parsed again with `*` put in.
    let joints = ambiguous::products_like_calls(&statement.value, text, parameters, dialect, context);
    if !joints.is_empty() {
        let cuts = || [0].into_iter().chain(joints.iter().copied()).chain([text.len()]);
        let pieces: Vec<_> = cuts().zip(cuts().skip(1)).map(|(start, end)| &text[start..end]).collect();
        let stars: Vec<_> = joints.iter().enumerate().map(|(earlier, joint)| joint + earlier).collect();
        let original = |offset: usize| offset - stars.partition_point(|star| *star < offset);
        statement.value = parse(&pieces.join("*"), start).map_err(|error| Error { span: None, ..error })?.value;
        statement.value.visit(&mut |node| node.span = original(node.span.start)..original(node.span.end));
    }
    pasted::translate(&mut statement.value, dialect, parameters, context).map_err(|failure| explain(failure, text))?;
    ambiguous::note_readings(&mut statement.value, text, parameters, context);
    Ok(statement)
}

/// The heading of a statement that has the form of a definition, and its patterns.
pub(crate) fn heading(text: &str) -> Option<(Heading, Vec<Expr>)> {
    let heading = branchwise_parser::heading(text)?;
    let pattern = |written: &String| match written.parse::<i64>() {
        Ok(number) => Some(number.into()),
        Err(_) => {
            // Mathematica marks a parameter with `_`, after which its type may follow.
            let name = if heading.is_square { written.split_once('_')?.0 } else { written };
            (name.starts_with(char::is_alphabetic) && Constant::named(name).is_none()).then(|| Expr::symbol(name))
        }
    };
    let patterns: Vec<Expr> = heading.patterns.iter().map(pattern).collect::<Option<_>>()?;
    // `E(v) = ...` defines a function beside the constant, and `E(2) = ...` is an equation.
    let has_parameter = patterns.iter().any(|pattern| pattern.as_symbol().is_some());
    let is_name =
        heading.name.starts_with(char::is_alphabetic) && (has_parameter || Constant::named(&heading.name).is_none());
    (is_name && patterns.iter().filter_map(Expr::as_symbol).all_unique()).then_some((heading, patterns))
}

/// Adds the definition that the text is.
pub(crate) fn define(text: &str, heading: &Heading, patterns: Vec<Expr>, context: &mut Context) -> Result<()> {
    // The body may call the function, which must then be known.
    let text_of = || text.split_whitespace().join(" ");
    let blank = Node { syntax: Syntax::List(Vec::new()), span: 0..0 };
    context.define(&heading.name, Clause { patterns: patterns.clone(), body: blank, text: text_of() });
    let parameters = patterns.iter().filter_map(Expr::as_symbol).collect_vec();
    let dialect = match text[..heading.end].ends_with('=') {
        true => heading.is_square.then_some(&mathematica::DIALECT),
        false => Some(&maple::DIALECT),
    };
    let body = as_equation(read(text, heading.end, &parameters, dialect, context)?);
    context.define(&heading.name, Clause { patterns, body, text: text_of() });
    Ok(())
}

/// Reads text in which `x = y` is an equation, not an assignment.
pub(crate) fn expression(text: &str, context: &mut Context) -> Result<Node> {
    statement(text, context).map(as_equation)
}

fn as_equation(Statement { target, value }: Statement) -> Node {
    let Some((name, span)) = target else { return value };
    let whole = span.start..value.span.end;
    let left = Node { syntax: Syntax::Name(name), span };
    Node { syntax: Syntax::Relation(vec![left, value], vec![Comparator::Equal]), span: whole }
}

fn parse(text: &str, start: usize) -> Result<Statement> {
    budget::require(Limit::Input, text.len() as f64).map_err(Error::from_kernel)?;
    let most_depth = usize::try_from(budget::allowed(Limit::Nesting)).unwrap_or(usize::MAX);
    branchwise_parser::parse(text, start..text.len(), most_depth).map_err(
        |SyntaxError { message, help, span, depth }| {
            let error = match depth.and_then(|depth| budget::require(Limit::Nesting, depth as f64).err()) {
                Some(limit) => Error::from_kernel(limit),
                None => Error { help, ..Error::new(ErrorKind::Syntax, message) },
            };
            Error { span: Some(span), ..error }
        },
    )
}

/// The failure of a statement, with a word on a decimal comma if that may be the cause.
pub(crate) fn explain(failure: Failure, text: &str) -> Error {
    let mut error = Error { span: failure.span, ..Error::from_kernel(failure.error) };
    let near = error.span.clone().unwrap_or(0..text.len());
    // A split number moves every later argument, so the error may be far from it.
    let is_suspect = |number: &Span| text.contains(", ") || (number.start <= near.end && near.start <= number.end);
    if error.kind == ErrorKind::Invalid
        && let Ok(mut statement) = parse(text, 0)
        && let Some(number) = ambiguous::decimal_commas(&mut statement.value, text).find(is_suspect)
    {
        let number = &text[number];
        error.help = Some(format!("if {number} has a decimal comma, write {}", number.replace(',', ".")));
    }
    error
}
