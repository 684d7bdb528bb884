//! Text that people mean in more than one way.

use std::collections::HashSet;
use std::ops::Range;

use branchwise_expr::{Constant, Function};
use branchwise_functions::FORMS;
use branchwise_functions::prelude::*;
use branchwise_parser::{Node, Syntax};
use branchwise_render::{ExactRoot, Value};
use itertools::Itertools;

use super::pasted::statement_name;
use crate::call::Statement;
use crate::evaluate::Context;
use crate::spelling::WORDS;
use crate::statements::TABLE;

fn is_callable(name: &str) -> bool {
    Function::named(name).is_some() || statement_name(name).is_some() || WORDS.contains(&name) || FORMS.contains(&name)
}

/// The offsets at which `*` belongs in the likes of `x(1 + x)`, where the name is known to be a number.
pub(super) fn products_like_calls(statement: &mut Node, text: &str, context: &mut Context) -> Vec<usize> {
    let (mut bare, mut calls) = (HashSet::new(), Vec::new());
    statement.visit(&mut |node| match &node.syntax {
        Syntax::Name(name) => drop(bare.insert(name.clone())),
        Syntax::Call(name, arguments) if arguments.len() == 1 && !is_callable(name) => {
            calls.push((name.clone(), node.span.start..arguments[0].span.start));
        }
        _ => {}
    });
    calls.retain(|(name, _)| match context.variables.get(name).map(|variable| &variable.value) {
        Some(Value::Expr(value)) => value.symbols().is_empty(),
        Some(other) => other.downcast::<ExactRoot>().is_some(),
        None => bare.contains(name) || Constant::named(name).is_some(),
    });
    let joint = |(name, opening): (String, Range<usize>)| {
        context.note(format!("{name}(...) is read as {name}*(...)"));
        // The call's own bracket is the first after its name; any before that are groups round it.
        let from_name = text[opening.clone()].trim_start_matches(|first: char| first == '(' || first.is_whitespace());
        Some(opening.end - from_name.len() + from_name.find('(')?)
    };
    calls.into_iter().filter_map(joint).sorted().collect()
}

pub(super) fn note_readings(statement: &mut Node, text: &str, context: &mut Context) {
    const MOST_NOTES: usize = 8;
    let written = |node: &Node| if node.span.len() > 40 { "..." } else { &text[node.span.clone()] };
    statement.visit(&mut |node| match &node.syntax {
        _ if context.notes.len() >= MOST_NOTES => {}
        Syntax::Name(name) if context.is_assigned(name) => {}
        Syntax::Name(name) if name == "e" => context.note("e is read as a parameter; write E or exp(x) for 2.718..."),
        Syntax::Name(name) if name == "i" => context.note("i is read as a parameter; write I for the imaginary unit"),
        Syntax::Call(name, _) if !is_callable(name) && !matches!(name.as_str(), "f" | "g" | "h") => {
            context.note(format!("{name} is read as an unspecified function; write {name}*(...) to multiply"));
        }
        Syntax::Product(factors) => {
            for (left, right) in factors.iter().tuple_windows() {
                // What a space or a bracket sets apart is clear enough, except after a fraction bar.
                let gap = text.get(left.span.end..right.span.start).unwrap_or("*");
                let is_bare = !text[..left.span.end].ends_with([')', ']', '²', '³']);
                let [left_text, right_text] = [left, right].map(written);
                match &left.syntax {
                    Syntax::Reciprocal(_) if gap.trim().is_empty() => context.note(format!(
                        "{right_text} is read as a factor of the numerator; write /({left_text}*{right_text}) to divide by it"
                    )),
                    Syntax::Power(..) | Syntax::Call(..) if gap.is_empty() && is_bare => {
                        context.note(format!("{left_text}{right_text} is read as ({left_text})*{right_text}"));
                    }
                    _ => {}
                }
            }
        }
        Syntax::Power(base, _) if text[base.span.clone()].starts_with('√') => {
            context.note(format!("{} is read as a power of {}", written(node), written(base)));
        }
        _ => {}
    });
    // One comma between digits stands out where others have a space after them, or where one value would do.
    let is_alone = |number: &Range<usize>| {
        let head = text[..number.start].trim_end_matches('-').strip_suffix('(');
        let name = head.map(|head| &head[head.trim_end_matches(char::is_alphanumeric).len()..]);
        matches!(name, Some("" | "N" | "log" | "ln")) && text[number.end..].starts_with(')')
    };
    let is_spaced = text.contains(", ");
    if let Some(number) = decimal_commas(statement, text).find(|number| is_spaced || is_alone(number)) {
        let number = &text[number];
        context.note(format!("{number} is read as two values; a decimal is written {}", number.replace(',', ".")));
    }
}

/// The fewest arguments with which a call makes sense.
fn least_arguments(name: &str) -> usize {
    match (Function::named(name).and_then(|function| function.entry()), statement_name(name)) {
        (Some(entry), _) => *entry.arity.start(),
        (_, Some(ours)) => TABLE.named(ours).map_or(0, Statement::required_count),
        _ if matches!(name, "sector" | "Eq" | "Ne" | "Rational") => 2,
        _ => 0,
    }
}

/// The places of the commas that part the items of a list, or the arguments of a call that has none to spare.
/// Round brackets plainly hold a list only where they are an argument, as in `hyper((1,2), (3,), x)`.
fn needed_commas(statement: &mut Node, text: &str) -> HashSet<usize> {
    let mut commas = HashSet::new();
    let mut add = |items: &[Node]| {
        let comma =
            |(left, right): (&Node, &Node)| Some(left.span.end + text.get(left.span.end..right.span.start)?.find(',')?);
        commas.extend(items.iter().tuple_windows().filter_map(comma));
    };
    statement.visit(&mut |node| match &node.syntax {
        Syntax::List(items) if !text[node.span.clone()].starts_with('(') => add(items),
        Syntax::Call(name, arguments) => {
            for argument in arguments {
                if let Syntax::List(items) = &argument.syntax {
                    add(items);
                }
            }
            // The first two arguments may be equations; a later one is an option.
            let options = arguments.iter().skip(2).filter(|argument| argument.as_equation().is_some()).count();
            if arguments.len() - options <= least_arguments(name) {
                add(arguments);
            }
        }
        _ => {}
    });
    commas
}

/// The places of the likes of `0,5` whose comma is not needed, and that are not part of a longer list of numbers.
pub(super) fn decimal_commas<'a>(statement: &mut Node, text: &'a str) -> impl Iterator<Item = Range<usize>> + use<'a> {
    let needed = needed_commas(statement, text);
    text.match_indices(',').filter(move |comma| !needed.contains(&comma.0)).filter_map(move |(comma, _)| {
        let before = text[..comma].trim_end_matches(|last: char| last.is_ascii_digit());
        let after = text[comma + 1..].trim_start_matches(|first: char| first.is_ascii_digit());
        let number = before.len()..text.len() - after.len();
        let in_more = before.ends_with(|last: char| last.is_alphabetic() || "_.,[{".contains(last))
            || after.starts_with('.')
            || after.strip_prefix(',').is_some_and(|rest| rest.starts_with(|first: char| first.is_ascii_digit()));
        (number.start < comma && comma + 1 < number.end && !in_more).then_some(number)
    })
}
