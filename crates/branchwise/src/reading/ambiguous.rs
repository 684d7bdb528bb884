//! Text that people mean in more than one way.

use std::collections::HashSet;
use std::ops::Range;

use branchwise_expr::{Constant, Function, GREEK};
use branchwise_functions::prelude::*;
use branchwise_functions::{FORMS, is_function, is_reserved};
use branchwise_parser::{Node, Syntax};
use branchwise_render::{ExactRoot, Value};
use itertools::Itertools;

use super::pasted::{Dialect, is_foreign};
use crate::evaluate::Context;
use crate::lacking::is_lacking;
use crate::spelling::WORDS;
use crate::statements::{TABLE, gives_way};

/// Whether a call means more than an unspecified function.
fn is_callable(name: &str, count: usize, context: &Context) -> bool {
    let is_statement = TABLE.called(name, count).is_some();
    is_function(name, count)
        || is_statement
        || context.is_defined(name)
        || WORDS.contains(&name)
        || FORMS.contains(&name)
        || name.starts_with('_')
}

/// The names of the unknown functions of the equations in a statement.
fn unknowns(statement: &Node) -> HashSet<&str> {
    let calls = statement.nodes().filter_map(Node::as_call).filter(|call| ["solve_series", "dsolve"].contains(&call.0));
    let listed = calls.filter_map(|call| call.1.get(1)).flat_map(Node::items);
    listed.filter_map(|node| node.as_name().or(node.as_call().map(|call| call.0))).collect()
}

/// The offsets at which `*` belongs in the likes of `x(1 + x)` and `m g (1 - x)`.
pub(super) fn products_like_calls(
    statement: &Node,
    text: &str,
    parameters: &[&str],
    dialect: Option<&Dialect>,
    context: &mut Context,
) -> Vec<usize> {
    let assumed = context.facts.iter().flat_map(|fact| fact.symbols());
    let bare: HashSet<_> = statement.nodes().filter_map(Node::as_name).chain(parameters.iter().copied()).collect();
    let is_number = |name: &str| match context.variables.get(name).map(|variable| &variable.value) {
        Some(Value::Expr(value)) => value.symbols().is_empty(),
        Some(other) => other.downcast::<ExactRoot>().is_some(),
        None => bare.contains(name) || Constant::named(name).is_some(),
    };
    // Each call that may be a product: its name, where its bracket is, and whether a space sets the two apart.
    let mut calls = Vec::new();
    let unknowns = unknowns(statement);
    for node in statement.nodes() {
        let Some((name, [argument])) = node.as_call() else { continue };
        let Some(opening) = text.get(node.span.start..argument.span.start) else { continue };
        // The call's own bracket is the first after its name; any before that are groups round it.
        let from_name = opening.trim_start_matches(|first: char| first == '(' || first.is_whitespace());
        let after_order = from_name.find("^(").and_then(|power| Some(power + from_name[power..].find(')')?));
        let skipped = after_order.unwrap_or(0);
        let Some(bracket) = from_name[skipped..].find('(').map(|bracket| skipped + bracket) else { continue };
        let name = if after_order.is_some() { name.trim_end_matches('\'') } else { name };
        let is_ours = is_reserved(name) || (TABLE.named(name).is_some() && !gives_way(name));
        if is_ours
            || unknowns.contains(name)
            || context.is_defined(name)
            || WORDS.contains(&name)
            || FORMS.contains(&name)
            || name.contains(['\'', '.'])
        {
            continue;
        }
        // No one puts a lone name in brackets to multiply by it.
        let is_apart = from_name[..bracket].ends_with(char::is_whitespace) && argument.as_name().is_none();
        calls.push((name, argument.span.start - from_name.len() + bracket, is_apart));
    }
    let called: HashSet<_> = calls.iter().filter(|call| !call.2).map(|call| call.0).collect();
    let (assumed, multiplies): (HashSet<_>, _) =
        (assumed.collect(), dialect.is_some_and(|dialect| dialect.multiplies_brackets));
    calls.retain(|(name, ..)| {
        let has_meaning =
            is_callable(name, 1, context) || is_foreign(name) || is_lacking(name) || (multiplies && *name == "D");
        is_number(name) || (!has_meaning && (multiplies || assumed.contains(name) || !called.contains(name)))
    });
    calls.sort_by_key(|call| call.1);
    for (name, _, is_apart) in &calls {
        if !(multiplies && *is_apart) {
            context.note(format!("{name}(...) is read as {name}*(...)"));
        }
    }
    calls.into_iter().map(|call| call.1).collect()
}

/// Whether the name of a function is also a common symbol.
fn is_symbol_too(name: &str) -> bool {
    !is_reserved(name) && (name.chars().count() <= 2 || GREEK.iter().any(|letter| letter.0 == name))
}

/// The letter that stands before or after a variable in a name such as `kx`.
fn beside<'a>(name: &'a str, variable: &str) -> Option<&'a str> {
    let is_letter = |rest: &&str| rest.chars().count() == 1 && rest.starts_with(char::is_alphabetic);
    let is_word = GREEK.iter().any(|letter| letter.0 == name) || Constant::named(name).is_some();
    name.strip_suffix(variable).or(name.strip_prefix(variable)).filter(is_letter).filter(|_| !is_word)
}

pub(super) fn note_readings(statement: &mut Node, text: &str, parameters: &[&str], context: &mut Context) {
    const MOST_NOTES: usize = 8;
    let unknowns: HashSet<_> = unknowns(statement).into_iter().map(str::to_owned).collect();
    if statement.as_call().is_some_and(|call| ["help", "clear"].contains(&call.0)) {
        return;
    }
    let second_of = |names: &[&str]| {
        let calls = statement.nodes().filter_map(Node::as_call).filter(|call| names.contains(&call.0));
        calls.filter_map(|call| Some(call.1.get(1)?.as_name()?.to_owned())).collect_vec()
    };
    let (indices, variables) =
        (second_of(&["sum", "product"]), second_of(&["series", "limit", "asymptotic", "residue", "diff"]));
    let written = |node: &Node| if node.span.len() > 40 { "..." } else { &text[node.span.clone()] };
    let has_order = |node: &Node| {
        node.as_call().is_some_and(|call| call.0.ends_with('\''))
            && written(node).split('(').next().is_some_and(|head| head.ends_with('^'))
    };
    statement.visit(&mut |node| match &node.syntax {
        _ if context.notes.len() >= MOST_NOTES => {}
        Syntax::Name(name) if context.is_assigned(name) || indices.contains(name) || variables.contains(name) && name.len() > 1 || parameters.contains(&name.as_str()) => {}
        Syntax::Name(name) if name == "e" => context.note("e is read as a parameter; write E or exp(x) for 2.718..."),
        Syntax::Name(name) if name == "i" => context.note("i is read as a parameter; write I for the imaginary unit"),
        Syntax::Name(name) if context.is_defined(name) && !variables.contains(name) && Constant::named(name).is_none() => {
            context.note(format!("{name} alone is read as a parameter; write {name}(...) for the function"));
        }
        Syntax::Name(name) if let Some((letter, variable)) = variables.iter().find_map(|variable| Some((beside(name, variable)?, variable))) => {
            context.note(format!("{name} is read as one parameter; write {letter}*{variable} for a product"));
        }
        Syntax::Call(..) if has_order(node) => {
            context.note(format!("{} is read as a derivative; put * after the power to multiply", written(node)));
        }
        Syntax::Call(name, _) if name.ends_with('\'') || unknowns.contains(name) => {}
        Syntax::Call(name, arguments)
            if !is_callable(name, arguments.len(), context) && !matches!(name.as_str(), "f" | "g" | "h") && written(node).strip_prefix(name.as_str()).is_none_or(|rest| !rest.starts_with('[')) =>
        {
            context.note(format!("{name} is read as an unspecified function; write {name}*(...) to multiply"));
        }
        Syntax::Call(name, arguments) if is_symbol_too(name) && is_function(name, arguments.len()) && !context.is_defined(name) && written(node).starts_with(name.as_str()) => {
            context.note(format!("{name} is read as the built-in function; see help({name})"));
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
    match (Function::named(name).and_then(|function| function.entry()), TABLE.named(name)) {
        (Some(entry), _) => *entry.arity.start(),
        (_, Some(statement)) => statement.required_count(),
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
