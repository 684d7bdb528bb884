//! Other systems' ways to write a statement, turned into ours.
//!
//! A statement has one dialect, which its marks decide. The rules for forms that can mean only one thing apply to any
//! statement, and are marks themselves. The others apply only in their own dialect.

use branchwise_expr::Function;
use branchwise_functions::prelude::*;
use branchwise_functions::{FORMS, is_function};
use branchwise_kernel::Result;
use branchwise_kernel::budget::{self, Limit};
use branchwise_parser::{Node, Syntax};

use super::rules::{Rule, concerns, rewritten};
use super::{maple, mathematica, maxima, sympy};
use crate::evaluate::{Context, Failure, Outcome};
use crate::lacking;
use crate::statements::TABLE;

pub(super) struct Dialect {
    /// Whether a node shows the dialect, though no rule is about it.
    pub is_mark: fn(&Node, &Context) -> bool,
    /// Whether `a(b)` is a product, for any name but that of a function.
    pub multiplies_brackets: bool,
    /// What no rule can say. It is done to each node before the rules.
    pub prepare: fn(&mut Node, &Context),
    /// The forms that only this system has.
    pub own: &'static [Rule],
    /// The forms that mean something else outside it.
    pub shared: &'static [Rule],
}

/// Where there are marks of several, the first counts.
static DIALECTS: [&Dialect; 4] = [&mathematica::DIALECT, &sympy::DIALECT, &maple::DIALECT, &maxima::DIALECT];

/// For a statement that has no marks.
const UNMARKED: &[Rule] =
    &[("help", "help()", ""), ("arccot(x)", "acot(x)", "arccot(x) is read as atan(1/x); Maple's is pi/2 - atan(x)")];

/// Whether another system's call of this name is read.
pub(super) fn is_foreign(name: &str) -> bool {
    DIALECTS.iter().flat_map(|dialect| dialect.own).any(|rule| concerns(rule, name))
}

pub(super) fn is_known(name: &str) -> bool {
    Function::named(name).is_some() || TABLE.named(name).is_some() || is_foreign(name)
}

fn is_ours(name: &str, arguments: &[Node]) -> bool {
    is_function(name, arguments.len()) || TABLE.named(name).is_some() || FORMS.contains(&name)
}

/// Whether the user has given the name at the head of a node a meaning, which then wins.
fn is_taken(node: &Node, parameters: &[&str], context: &Context) -> bool {
    match &node.syntax {
        Syntax::Name(name) => context.is_assigned(name) || parameters.contains(&name.as_str()),
        Syntax::Call(name, _) => context.is_defined(name),
        _ => false,
    }
}

pub(super) fn dialect_of(statement: &Node, context: &Context) -> Option<&'static Dialect> {
    let shows = |dialect: &Dialect, node: &Node| {
        !is_taken(node, &[], context) && ((dialect.is_mark)(node, context) || rewritten(node, dialect.own).is_some())
    };
    DIALECTS.into_iter().find(|dialect| statement.nodes().any(|node| shows(dialect, node)))
}

pub(super) fn translate(
    statement: &mut Node,
    dialect: Option<&Dialect>,
    parameters: &[&str],
    context: &mut Context,
) -> Outcome<()> {
    if let Syntax::Product(words) = &mut statement.syntax
        && words.len() == 2
        && words[0].as_name() == Some("help")
        && !context.is_assigned("help")
    {
        statement.syntax = Syntax::Call("help".into(), words.split_off(1));
    }
    if statement.as_call().is_some_and(|call| call.0 == "help") {
        return Ok(());
    }
    let mut built_in = Vec::new();
    if dialect.is_some() {
        statement.visit(&mut |node| built_in.extend(mathematica::with_round_brackets(node, parameters, context)));
    }
    rewrite(statement, dialect, parameters, context, 0)?;
    // What is left of another system's calls has no meaning here.
    for node in statement.nodes().filter(|node| !is_taken(node, parameters, context)) {
        let Some((name, arguments)) = node.as_call() else { continue };
        if !is_ours(name, arguments) && (name.starts_with(['.', '$']) || built_in.iter().any(|other| other == name)) {
            let error = context.language.objection(name).filter(|_| !name.starts_with('.') && !is_known(name));
            return Err(Failure::at(node, error.unwrap_or_else(|| lacking::refusal(name))));
        }
    }
    Ok(())
}

/// A rule may turn a long list into a deep nest, so the depth is watched.
fn rewrite(
    node: &mut Node,
    dialect: Option<&Dialect>,
    parameters: &[&str],
    context: &mut Context,
    depth: usize,
) -> Result<()> {
    budget::require(Limit::Nesting, (depth / 8) as f64)?;
    let shape = |node: &Node| node.as_call().map(|(name, arguments)| (name.to_owned(), arguments.len()));
    while !is_taken(node, parameters, context) {
        budget::poll()?;
        dialect.iter().for_each(|dialect| (dialect.prepare)(node, context));
        let own = DIALECTS.iter().filter(|_| dialect.is_some()).map(|dialect| dialect.own);
        let mut tables = dialect.map(|dialect| dialect.shared).into_iter().chain(own).chain([UNMARKED]);
        let Some((next, note)) = tables.find_map(|rules| rewritten(node, rules)) else { break };
        if !note.is_empty() {
            context.note(note);
        }
        // A rule that only moves the arguments would fit again.
        let is_last = shape(&next) == shape(node) && next.as_call().is_none_or(|call| is_ours(call.0, call.1));
        *node = next;
        if is_last {
            break;
        }
    }
    node.children_mut().into_iter().try_for_each(|child| rewrite(child, dialect, parameters, context, depth + 1))
}
