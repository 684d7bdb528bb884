//! A syntax tree to an expression.

use branchwise_expr::{Comparator, Constant, Expr, Function, GREEK, Kind};
use branchwise_kernel::budget::{self, Limit};
use branchwise_kernel::{Error, Rational};
use branchwise_parser::{Node, Span, Syntax};

use crate::prelude::*;
use crate::table;

/// An error, and the text that it is about.
#[derive(Clone, Debug)]
pub struct Located {
    pub error: Error,
    pub span: Span,
}

/// What a reader knows besides constants and functions: variables, and statements that give values.
pub trait Scope {
    /// The meaning of a name, call or indexed item, if the scope has one.
    fn resolve(&mut self, node: &Node) -> Result<Option<Expr>, Located>;

    /// Hears of each expression and where it was written, so that later errors can point at it.
    fn record(&mut self, _expr: &Expr, _node: &Node) {}
}

pub fn read(node: &Node, scope: &mut dyn Scope) -> Result<Expr, Located> {
    let here = |error: Error| Located { error, span: node.span.clone() };
    let resolved = match node.syntax {
        Syntax::Name(_) | Syntax::Call(..) | Syntax::Index(..) => scope.resolve(node)?,
        _ => None,
    };
    let expr = match (resolved, &node.syntax) {
        (Some(expr), _) => expr,
        (_, Syntax::Number(digits)) => digits.parse::<Rational>().map_err(here)?.into(),
        (_, Syntax::Name(name)) => named(name).map_err(here)?,
        (_, Syntax::Text(_)) => {
            return Err(here(Error::invalid("text in quotes is not a value").with_help("remove the quotes")));
        }
        (_, Syntax::List(items)) => Expr::list(read_all(items, scope)?),
        (_, Syntax::Call(name, arguments)) => call(name, read_all(arguments, scope)?).map_err(here)?,
        (_, Syntax::Index(..)) => return Err(here(Error::invalid("this has no items"))),
        (_, Syntax::Sum(terms)) => folded(operands(terms, scope)?, Expr::sum).map_err(here)?,
        (_, Syntax::Product(factors)) => folded(operands(factors, scope)?, Expr::product).map_err(here)?,
        (_, Syntax::Negative(inner)) => -operand(inner, scope)?,
        (_, Syntax::Reciprocal(inner)) => operand(inner, scope)?.powi(-1),
        (_, Syntax::Power(base, exponent)) => operand(base, scope)?.pow(&operand(exponent, scope)?),
        (_, Syntax::Relation(sides, comparators)) => {
            let sides = operands(sides, scope)?;
            Expr::and(
                sides.windows(2).zip(comparators).map(|(pair, comparator)| pair[0].compare(*comparator, &pair[1])),
            )
        }
    };
    // Each bracket of the source makes at most a sum, a product, a power and a call.
    budget::require(Limit::Nesting, (expr.depth() / 4) as f64).map_err(here)?;
    scope.record(&expr, node);
    Ok(expr)
}

/// A sum or product, if there is room for it: it takes in its operands' operands, and works out their numbers.
fn folded(operands: Vec<Expr>, fold: fn(Vec<Expr>) -> Expr) -> Result<Expr, Error> {
    let parts = || operands.iter().flat_map(|operand| operand.kind().children().chain([operand]));
    budget::poll()?;
    budget::require_bits(parts().map(|part| 64.0 + part.as_number().map_or(0, Rational::bits) as f64).sum())?;
    Ok(fold(operands))
}

fn read_all(nodes: &[Node], scope: &mut dyn Scope) -> Result<Vec<Expr>, Located> {
    nodes.iter().map(|node| read(node, scope)).collect()
}

fn operands(nodes: &[Node], scope: &mut dyn Scope) -> Result<Vec<Expr>, Located> {
    nodes.iter().map(|node| operand(node, scope)).collect()
}

/// Reads what arithmetic applies to.
fn operand(node: &Node, scope: &mut dyn Scope) -> Result<Expr, Located> {
    let expr = read(node, scope)?;
    let error = match expr.kind() {
        Kind::List(_) => Error::invalid("a list is not a number")
            .with_help("group with round brackets, and write decimals with a point"),
        Kind::Relation(..) | Kind::And(_) | Kind::Or(_) => Error::invalid("a condition is not a number"),
        _ => return Ok(expr),
    };
    Err(Located { error, span: node.span.clone() })
}

fn named(name: &str) -> Result<Expr, Error> {
    match name {
        "True" => Ok(Expr::truth(true)),
        "False" => Ok(Expr::truth(false)),
        "minf" => Ok(-Expr::from(Constant::Infinity)),
        _ if name.chars().count() == 1 && Constant::named(name).is_none() => Ok(Expr::symbol(name)),
        // Greek letters name parameters as often as functions.
        _ if table::named(name).is_some() && !GREEK.iter().any(|letter| letter.0.eq_ignore_ascii_case(name)) => {
            Err(Error::invalid(format!("`{name}` is a function"))
                .with_help(format!("put its argument in brackets: {name}(x)")))
        }
        _ => Ok(Constant::named(name).map_or_else(|| Expr::symbol(name), Expr::from)),
    }
}

/// The calls that are neither in the table of functions nor unspecified.
pub const FORMS: [&str; 8] = ["Eq", "Ne", "And", "Or", "Rational", "Integer", "S", "Piecewise"];

fn conditions(operands: Vec<Expr>) -> Result<Vec<Expr>, Error> {
    let is_condition =
        |expr: &Expr| matches!(expr.kind(), Kind::Relation(..) | Kind::And(_) | Kind::Or(_) | Kind::Call(..));
    match operands.iter().find(|operand| !is_condition(operand)) {
        Some(other) => Err(Error::invalid(format!("{} is not a condition", other.brief()))),
        None => Ok(operands),
    }
}

/// Whether a call is one of a function in the table. For a name that is not reserved, the number of arguments decides.
pub fn is_function(name: &str, argument_count: usize) -> bool {
    table::find(name).is_some_and(|entry| crate::is_reserved(name) || entry.arity.contains(&argument_count))
}

/// A call by the name that a user wrote, if the arguments suit it.
pub fn call(name: &str, arguments: Vec<Expr>) -> Result<Expr, Error> {
    use Comparator::{Equal, NotEqual};
    Ok(match (name, arguments.as_slice()) {
        ("Eq", [left, right]) => left.compare(Equal, right),
        ("Ne", [left, right]) => left.compare(NotEqual, right),
        ("And", _) => Expr::and(conditions(arguments)?),
        ("Or", _) => Expr::or(conditions(arguments)?),
        ("Rational", [numerator, denominator]) => numerator / denominator,
        ("S" | "Integer", [number]) if number.as_number().is_some() => number.clone(),
        ("Piecewise", [_, ..]) if arguments.iter().all(|piece| piece.items().len() == 2) => Expr::piecewise(
            arguments.iter().map(|piece| (piece.items()[0].clone(), piece.items()[1].clone())).collect(),
        ),
        _ if name != "S" && FORMS.contains(&name) => {
            return Err(Error::invalid(format!("{name} cannot take these arguments")));
        }
        _ if !is_function(name, arguments.len()) => Function::unspecified(name).call(arguments)?,
        _ => Function::named_or_unspecified(name).call(arguments)?,
    })
}
