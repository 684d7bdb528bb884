//! Text to the syntax tree that is evaluated, with a note wherever the text could have meant something else.

mod ambiguous;
mod pasted;

use branchwise_expr::{Comparator, Constant};
use branchwise_kernel::budget::{self, Limit};
use branchwise_parser::{Node, Span, Statement, Syntax, SyntaxError};

use crate::evaluate::{Context, Failure};
use crate::{Error, ErrorKind, Result};

pub(crate) fn statement(text: &str, context: &mut Context) -> Result<Statement> {
    let mut statement = parse(text)?;
    if let Some((name, span)) = &statement.target
        && Constant::named(name).is_some()
    {
        let error = Error::new(ErrorKind::Invalid, format!("{name} is a constant, and cannot be given a value"));
        return Err(Error { help: Some("choose another name".into()), span: Some(span.clone()), ..error });
    }
    // In `x(1 + x)^2` the power binds first, so the text is parsed again with `*` put in.
    let joints = ambiguous::products_like_calls(&mut statement.value, text, context);
    if !joints.is_empty() {
        let cuts = || [0].into_iter().chain(joints.iter().copied()).chain([text.len()]);
        let pieces: Vec<_> = cuts().zip(cuts().skip(1)).map(|(start, end)| &text[start..end]).collect();
        let stars: Vec<_> = joints.iter().enumerate().map(|(earlier, joint)| joint + earlier).collect();
        let original = |offset: usize| offset - stars.partition_point(|star| *star < offset);
        statement.value = parse(&pieces.join("*")).map_err(|error| Error { span: None, ..error })?.value;
        statement.value.visit(&mut |node| node.span = original(node.span.start)..original(node.span.end));
    }
    statement.value.visit(&mut |node| pasted::translate(node, context));
    ambiguous::note_readings(&mut statement.value, text, context);
    Ok(statement)
}

/// Reads text in which `x = y` is an equation, not an assignment.
pub(crate) fn expression(text: &str, context: &mut Context) -> Result<Node> {
    let Statement { target, value } = statement(text, context)?;
    let Some((name, span)) = target else { return Ok(value) };
    let left = Node { syntax: Syntax::Name(name), span };
    let syntax = Syntax::Relation(vec![left, value], vec![Comparator::Equal]);
    Ok(Node { syntax, span: 0..text.len() })
}

fn parse(text: &str) -> Result<Statement> {
    budget::require(Limit::Input, text.len() as f64).map_err(Error::from_kernel)?;
    let most_depth = usize::try_from(budget::allowed(Limit::Nesting)).unwrap_or(usize::MAX);
    branchwise_parser::parse(text, 0..text.len(), most_depth).map_err(|SyntaxError { message, help, span, depth }| {
        let error = match depth.and_then(|depth| budget::require(Limit::Nesting, depth as f64).err()) {
            Some(limit) => Error::from_kernel(limit),
            None => Error { help, ..Error::new(ErrorKind::Syntax, message) },
        };
        Error { span: Some(span), ..error }
    })
}

/// The failure of a statement, with a word on a decimal comma if that may be the cause.
pub(crate) fn explain(failure: Failure, text: &str) -> Error {
    let mut error = Error { span: failure.span, ..Error::from_kernel(failure.error) };
    let near = error.span.clone().unwrap_or(0..text.len());
    // A split number moves every later argument, so the error may be far from it.
    let is_suspect = |number: &Span| text.contains(", ") || (number.start <= near.end && near.start <= number.end);
    if error.kind == ErrorKind::Invalid
        && let Ok(mut statement) = parse(text)
        && let Some(number) = ambiguous::decimal_commas(&mut statement.value, text).find(is_suspect)
    {
        let number = &text[number];
        error.help = Some(format!("if {number} has a decimal comma, write {}", number.replace(',', ".")));
    }
    error
}
