//! Sums, products and definite integrals.

use branchwise_expr::{Constant, Expr, Kind};
use branchwise_functions::prelude::*;
use branchwise_kernel::Error;
use branchwise_operators::{Operation, Operator, settled};
use branchwise_parser::{Node, Syntax};
use branchwise_render::Value;

use crate::call::{Call, Statement};
use crate::evaluate::{Context, Failure, Outcome};

pub(super) const STATEMENTS: &[Statement] = &[
    Statement {
        signature: "sum(e, k, a, b)",
        options: &[],
        summary: "The sum of e for k from a to b. Inside series, b may be oo if the valuations of the terms grow.",
        examples: &["sum(k^2, k, 1, 10)", "series(sum(q^k/(1 - q^k), k, 1, oo), q, 0, 8)"],
        run: |call| apply(call, Operation::Sum, ["e", "k"]),
    },
    Statement {
        signature: "product(e, k, a, b)",
        options: &[],
        summary: "The product of e for k from a to b. Inside series, b may be oo if the valuations of e - 1 grow.",
        examples: &["product(x - k, k, 0, 3)", "series(product(1/(1 - q^k), k, 1, oo), q, 0, 8)"],
        run: |call| apply(call, Operation::Product, ["e", "k"]),
    },
];

/// The operator whose body and index are the arguments of these names, and whose ends are `a` and `b`.
pub(super) fn apply(call: &mut Call, operation: Operation, [body, index]: [&str; 2]) -> Outcome<Value> {
    let (Some(body), Some(name), true) = (call.node(body), call.node(index).and_then(Node::as_name), call.has("b"))
    else {
        return Err(call.must_be(index, "a name, with two ends after it"));
    };
    if Constant::named(name).is_some() || name.starts_with('\0') {
        return Err(call.blame(index, Error::invalid("the index must be a name, and not a constant")));
    }
    call.context.admits_operators = true;
    let (ends, context) = ([call.expr("a")?, call.expr("b")?], &mut *call.context);
    let has_call = body.nodes().filter_map(Node::as_call).any(|call| {
        context.is_defined(call.0) || call.0 == "Piecewise" || context.language.variables(call.0, call.1).is_some()
    });
    if operation != Operation::Integral
        && let Some(indices) = Operator::indices(&ends)?
    {
        let indices: Vec<_> = indices.collect();
        if indices.is_empty()
            && branchwise_expand::simplify(&(&ends[0] - &ends[1]), &[], false)?.as_integer() != Some(1)
        {
            context.note(format!("this {} is empty, since its ends are the wrong way round", operation.name()));
        }
        // A statement or a definition may need the index to be a number.
        if has_call || body.nodes().any(|node| matches!(node.syntax, Syntax::Index(..))) {
            let terms = indices.into_iter().map(|index| at(body, name, index, context));
            return Ok(operation.fold(terms.collect::<Outcome<_>>()?)?.into());
        }
    }
    let mut index = format!("\0{name}");
    while context.locals.iter().any(|local| local.1.has_symbol(&index)) {
        index.push('_');
    }
    let is_whole = (operation != Operation::Integral).then(|| Expr::symbol(&index).apply("integer"));
    let outer = context.replace_facts(context.facts.iter().cloned().chain(is_whole).collect());
    let body = at(body, name, Expr::symbol(&index), context);
    context.replace_facts(outer);
    let body = body?;
    Ok(settled(&Operator { operation, body, index, ends }.to_expr(), &context.facts)?.into())
}

/// The body at a value of the index. That reaches into variables too, unless an argument has a symbol of that name.
fn at(body: &Node, name: &str, value: Expr, context: &mut Context) -> Outcome<Expr> {
    let is_taken = context.locals.iter().any(|local| local.0 != name && local.1.has_symbol(name));
    let term = context.with_local(name, value.clone(), |context| context.expr(body))?;
    if matches!(term.kind(), Kind::List(_) | Kind::Relation(..) | Kind::And(_) | Kind::Or(_)) {
        return Err(Failure::at(body, Error::invalid(format!("{} is not a number", term.brief()))));
    }
    Ok(if is_taken || !term.has_symbol(name) {
        term
    } else {
        settled(&term.substitute(&[(name, value)]), &context.facts)?
    })
}
