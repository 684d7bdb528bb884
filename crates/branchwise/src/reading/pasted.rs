//! Other systems' ways to write a statement, turned into ours.

use branchwise_expr::{Comparator, Function};
use branchwise_functions::prelude::*;
use branchwise_parser::{Node, Syntax};

use crate::evaluate::Context;
use crate::statements::TABLE;

/// Rewrites one node, if it is in the syntax of Mathematica, Maple or Maxima.
pub(super) fn translate(node: &mut Node, context: &mut Context) {
    let span = node.span.clone();
    let make = |syntax| Node { syntax, span: span.clone() };
    match &mut node.syntax {
        Syntax::Name(name) if name == "help" && !context.is_assigned(name) => {
            node.syntax = Syntax::Call("help".into(), Vec::new());
        }
        Syntax::Index(head, arguments) => {
            let is_callable = |name: &&str| Function::named(name).is_some() || statement_name(name).is_some();
            if let Some(name) = head.as_name().filter(|name| !context.is_assigned(name)).filter(is_callable) {
                // Mathematica puts the base and the branch first.
                if matches!(name, "Log" | "ProductLog") {
                    arguments.reverse();
                }
                node.syntax = Syntax::Call(name.to_owned(), std::mem::take(arguments));
                translate(node, context);
            }
        }
        Syntax::Call(name, arguments) => {
            let Some(ours) = statement_name(name).filter(|_| Function::named(name).is_none()) else { return };
            let is_range = |node: &Node| matches!(&node.syntax, Syntax::List(items) if items.len() == 3);
            let mut is_inclusive =
                name == "taylor" && arguments.get(3).is_some_and(|order| order.as_equation().is_none());
            if name == "Series" && arguments.len() > 1 && arguments[1..].iter().all(is_range) {
                let mut ranges = arguments.split_off(1);
                for column in 0..3 {
                    let mut items: Vec<_> =
                        ranges.iter_mut().map(|range| range.children_mut()[column].clone()).collect();
                    arguments.push(if items.len() == 1 { items.remove(0) } else { make(Syntax::List(items)) });
                }
                is_inclusive = true;
            } else if ours == "residue" && matches!(&arguments[..], [_, Node { syntax: Syntax::List(_), .. }]) {
                let place = arguments[1].children_mut().into_iter().map(|item| item.clone()).collect::<Vec<_>>();
                arguments.splice(1.., place);
            } else if matches!(ours, "series" | "limit" | "residue")
                && let Some((variable, point)) = arguments.get(1).and_then(Node::as_equation)
                && !matches!(variable.as_name(), Some("terms" | "over"))
            {
                let place = [variable.clone(), point.clone()];
                arguments.splice(1..2, place);
                is_inclusive = false;
            }
            if is_inclusive {
                let next = |order: &mut Node| {
                    order.syntax = Syntax::Sum(vec![order.clone(), make(Syntax::Number("1".into()))]);
                };
                match &mut arguments[3] {
                    Node { syntax: Syntax::List(orders), .. } => orders.iter_mut().for_each(next),
                    order => next(order),
                }
                context.note(format!("{name} includes the power n, so this is series(...) to order n + 1"));
            }
            if let ("limit", [_, _, _, side]) = (ours, &mut arguments[..]) {
                let word = match side.as_name() {
                    Some("plus" | "right") => Some("right"),
                    Some("minus" | "left") => Some("left"),
                    _ => None,
                };
                if let Some(word) = word {
                    let sides = ["over", word].map(|name| make(Syntax::Name(name.into())));
                    side.syntax = Syntax::Relation(sides.into(), vec![Comparator::Equal]);
                }
            }
            *name = ours.to_owned();
        }
        _ => {}
    }
}

/// Our statement of this name, or of a name that another system gives it.
pub(super) fn statement_name(name: &str) -> Option<&'static str> {
    let ours = match name {
        "Series" | "taylor" => "series",
        "Limit" => "limit",
        "Residue" => "residue",
        "Resultant" => "resultant",
        "Discriminant" | "discrim" => "discriminant",
        "InverseSeries" => "revert",
        "evalf" => "N",
        _ => name,
    };
    TABLE.named(ours).map(|statement| statement.name())
}
