//! Facts about parameters.

use branchwise_expr::{Comparator, Expr, Kind};
use branchwise_functions::prelude::*;
use branchwise_kernel::Result;
use branchwise_render::Value;
use branchwise_scalar::Domain;

use crate::call::{Call, Statement};
use crate::evaluate::{Failure, Outcome};

pub(super) const STATEMENTS: &[Statement] = &[
    Statement {
        signature: "assume(facts...)",
        options: &[],
        summary: "Adds facts about parameters: real(a), integer(n), a linear inequality, or an inequation.",
        examples: &["assume(c > 0); series(log(c + z^2), z, 0, 3)", "assume(a < b, integer(n)); abs(a - b)*cos(pi*n)"],
        run: assume,
    },
    Statement {
        signature: "assuming(e, facts...)",
        options: &[],
        summary: "The value of e under further facts, which are then dropped. It is also written `e assuming facts`.",
        examples: &["assuming(series(sqrt(a^2 + x), x, 0, 2), a > 0)"],
        run: assuming,
    },
    Statement {
        signature: "forget(parameters...)",
        options: &[],
        summary: "Drops the facts about these parameters, or all facts.",
        examples: &["assume(a != 0); forget(); series(1/(a + z), z, 0, 2)"],
        run: forget,
    },
];

fn assume(call: &mut Call) -> Outcome<Value> {
    for node in call.nodes("facts") {
        let fact = call.context.expr(node)?;
        for fact in fact.items() {
            add(&mut call.context.facts, fact).map_err(|error| Failure::at(node, error))?;
        }
    }
    Ok(Value::Nothing)
}

fn assuming(call: &mut Call) -> Outcome<Value> {
    let outer = call.context.replace_facts(call.context.facts.clone());
    let outcome = assume(call).and_then(|_| call.value("e"));
    call.context.replace_facts(outer);
    outcome
}

/// Adds a fact, if it is of a known kind and agrees with the others.
fn add(facts: &mut Vec<Expr>, fact: &Expr) -> Result<()> {
    // Whoever writes a + b > 1 means that both are real.
    let sums = fact.subexpressions().flat_map(|part| match part.kind() {
        Kind::Relation(comparator, left, right) if *comparator != Comparator::NotEqual => vec![left, right],
        _ => Vec::new(),
    });
    let names = sums.map(Expr::symbols).filter(|names| names.len() > 1).flatten();
    let real: Vec<_> = names.map(|name| Expr::symbol(name).apply("real")).collect();
    Domain::of("", std::slice::from_ref(fact))?;
    facts.push(if real.is_empty() { fact.clone() } else { Expr::and([fact.clone()].into_iter().chain(real)) });
    fact.symbols().into_iter().try_for_each(|name| Domain::of(name, facts).map(drop))
}

fn forget(call: &mut Call) -> Outcome<Value> {
    let parameters = call.all("parameters")?;
    let names: Vec<_> = parameters.iter().flat_map(Expr::symbols).collect();
    call.context.facts.retain(|fact| !parameters.is_empty() && !names.iter().any(|name| fact.has_symbol(name)));
    Ok(Value::Nothing)
}
