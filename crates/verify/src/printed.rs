//! The answer as a reader has it: printed, and parsed again.

use branchwise_expr::{Expr, Kind};
use branchwise_functions::{Located, Scope, read};
use branchwise_kernel::budget::{self, Limit};
use branchwise_kernel::{Error, Result};
use branchwise_parser::Node;
use itertools::Itertools;

use crate::Case;

/// The cases as one expression, with the definitions of their corrections put in.
pub(crate) fn as_read(cases: &[Case]) -> Result<Expr> {
    let piece = |case: &Case| {
        let definitions = case.corrections.iter().map(|named| Ok((named.name.as_str(), reread(&named.value)?)));
        let definitions = definitions.collect::<Result<Vec<_>>>()?;
        // One correction may be used in another.
        let sum = definitions.iter().fold(reread(&case.sum)?, |sum, _| sum.substitute(&definitions));
        Ok((sum, reread(&case.condition)?))
    };
    Ok(Expr::piecewise(cases.iter().map(piece).collect::<Result<_>>()?))
}

fn reread(expr: &Expr) -> Result<Expr> {
    if expr.is_true() {
        return Ok(expr.clone());
    }
    budget::require_bits(8.0 * expr.printed_size())?;
    // Only a session reads an algebraic number, zeta'(3) is no input, and a program may give a symbol any name.
    // These have stand-ins.
    let is_opaque = |part: &&Expr| match part.kind() {
        Kind::Algebraic(_) => true,
        Kind::Call(function, _) => function.derivative_order() > 0,
        Kind::Symbol(name) => parsed(&part.to_string()).ok().as_ref() != Some(part) || name.starts_with("_atom"),
        _ => false,
    };
    let atoms = expr.subexpressions().filter(is_opaque).collect_vec();
    let names = (0..atoms.len()).map(|index| format!("_atom{index}")).collect_vec();
    let plain = expr.replace(&mut |part| Some(Expr::symbol(&names[atoms.iter().position(|atom| *atom == part)?])));
    let bindings = names.iter().map(String::as_str).zip(atoms.into_iter().cloned()).collect_vec();
    Ok(parsed(&plain.to_string())?.substitute(&bindings))
}

fn parsed(text: &str) -> Result<Expr> {
    struct NoVariables;
    impl Scope for NoVariables {
        fn resolve(&mut self, _: &Node) -> std::result::Result<Option<Expr>, Located> {
            Ok(None)
        }
    }
    // In brackets, `a = 0` is no assignment.
    let (text, depth) = (format!("({text})"), budget::allowed(Limit::Nesting) as usize);
    let statement = branchwise_parser::parse(&text, 0..text.len(), depth)
        .map_err(|_| Error::undecided("the series cannot be read back as it is printed"))?;
    read(&statement.value, &mut NoVariables).map_err(|located| located.error)
}
