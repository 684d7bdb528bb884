//! Expressions as flat lists of plain data, which cross to Python and into pickles without recursion.

use std::collections::HashMap;

use branchwise::num_bigint::BigInt;
use branchwise::{Answer, Expr, Result, Session, View};

/// (kind, text, integers as little-endian two's complement, operands by their places earlier in the list).
/// The last node is the whole expression. `_nodes.py` lists the kinds.
pub type Node = (String, String, Vec<Vec<u8>>, Vec<usize>);

/// The expression, in which the `answers` that nodes refer to keep their values.
pub fn build(nodes: &[Node], answers: &[Answer], session: &Session) -> Result<Expr> {
    let mut built: Vec<Expr> = Vec::with_capacity(nodes.len());
    for (kind, text, integers, operands) in nodes {
        let operands = operands.iter().filter_map(|place| built.get(*place).cloned());
        let count = || integers.first().and_then(|first| usize::try_from(BigInt::from_signed_bytes_le(first)).ok());
        let next = match (kind.as_str(), &integers[..]) {
            ("rational", [numerator, denominator]) => {
                Expr::ratio(BigInt::from_signed_bytes_le(numerator), BigInt::from_signed_bytes_le(denominator))
            }
            ("symbol", _) => Expr::symbol(text),
            ("text", _) => session.parse(text)?,
            ("decimal", _) => session.decimal(text)?,
            ("operand", _) if let Some(answer) = count().and_then(|place| answers.get(place)) => answer.operand()?,
            ("operator", _) => session.operator(text, &Vec::from_iter(operands))?,
            ("unspecified", _) => Expr::unspecified(text, count().unwrap_or(0), operands)?,
            _ => Expr::apply(text, operands)?,
        };
        built.push(next);
    }
    built.pop().map_or_else(|| Expr::apply("List", []), Ok)
}

pub fn flatten(whole: &Expr) -> Vec<Node> {
    let (mut nodes, mut places, mut pending) = (Vec::new(), HashMap::new(), vec![whole.clone()]);
    while let Some(expr) = pending.pop() {
        if places.contains_key(&expr) {
            continue;
        }
        let (kind, text, integers, operands) = match expr.view() {
            View::Rational(value) => ("rational", String::new(), <[_; 2]>::from(value.into_raw()).into(), Vec::new()),
            View::Decimal(digits) => ("decimal", digits, Vec::new(), Vec::new()),
            View::Symbol(name) => ("symbol", name, Vec::new(), Vec::new()),
            View::Apply(name, operands) => ("apply", name, Vec::new(), operands),
            View::Unspecified(name, 0, operands) => ("unspecified", name, Vec::new(), operands),
            View::Unspecified(name, order, operands) => ("unspecified", name, vec![BigInt::from(order)], operands),
            _ => ("text", expr.to_string(), Vec::new(), Vec::new()),
        };
        match operands.iter().map(|operand| places.get(operand).copied()).collect() {
            Some(operands) => {
                places.insert(expr, nodes.len());
                nodes.push((
                    kind.to_owned(),
                    text,
                    integers.iter().map(BigInt::to_signed_bytes_le).collect(),
                    operands,
                ));
            }
            None => pending.extend([expr].into_iter().chain(operands)),
        }
    }
    nodes
}
