//! Algebraic numbers by name: each is defined once, below the result that uses it.

use std::collections::{HashMap, HashSet};

use branchwise_expr::{Expr, Kind, decimal_parts};
use branchwise_kernel::Ball;

use crate::{Block, Document, Piece, line};

impl Document {
    /// Replaces each algebraic number by a symbol, and adds its decimal value and minimal polynomial.
    pub fn with_numbers_named(mut self, digits: u32) -> Self {
        // Most results hold no such number, and some are vast, so the first pass only looks.
        let (mut numbers, mut seen) = (Vec::new(), HashSet::new());
        self.visit(&mut |expr| find_numbers(expr, &mut numbers, &mut seen));
        if numbers.is_empty() {
            return self;
        }
        let mut taken = HashSet::new();
        self.visit(&mut |expr| taken.extend(expr.symbols().into_iter().map(str::to_owned)));
        let plain = (numbers.len() == 1).then(|| "alpha".to_owned());
        let free = plain.into_iter().chain((1..).map(|n| format!("alpha{n}"))).filter(|it| !taken.contains(&it[..]));
        let names: HashMap<_, _> = numbers.iter().zip(free.map(|name| Expr::symbol(&name))).collect();
        self.visit(&mut |expr| *expr = expr.replace(&mut |part| names.get(part).cloned()));
        let mut definitions = Document::default();
        for (index, expr) in numbers.iter().enumerate() {
            let Kind::Algebraic(number) = expr.kind() else { continue };
            let value = decimal_parts(&number.ball(Ball::bits_for(digits) + 64), digits).unwrap_or_default();
            let (word, call) = (if index == 0 { "where " } else { "  and " }, Expr::rootof(number));
            let polynomial = call.kind().children().next().unwrap_or(&call).substitute(&[("x", names[expr].clone())]);
            let definition = line![word, &names[expr], " = ", Expr::decimal(&value), ", a root of ", polynomial];
            definitions = definitions.line(definition);
        }
        self.indented(definitions)
    }

    fn visit(&mut self, action: &mut impl FnMut(&mut Expr)) {
        for block in &mut self.0 {
            let (pieces, cases): (Vec<&mut Piece>, &mut [(Expr, Expr)]) = match block {
                Block::Line(line) => (line.iter_mut().collect(), &mut []),
                Block::Table { rows, .. } => (rows.iter_mut().flatten().flatten().collect(), &mut []),
                Block::Cases { label, cases } => (label.iter_mut().collect(), cases),
                Block::Indented(inner) => {
                    inner.visit(action);
                    continue;
                }
            };
            for piece in pieces {
                if let Piece::Formula(expr) = piece {
                    action(expr);
                }
            }
            cases.iter_mut().flat_map(|case| [&mut case.0, &mut case.1]).for_each(&mut *action);
        }
    }
}

/// Collects the distinct algebraic numbers in reading order. Shallow parts cost less to search again than to remember.
fn find_numbers(expr: &Expr, numbers: &mut Vec<Expr>, seen: &mut HashSet<Expr>) {
    match expr.outline() {
        Kind::Algebraic(_) => numbers.extend(seen.insert(expr.clone()).then(|| expr.clone())),
        kind if expr.depth() <= 3 || seen.insert(expr.clone()) => {
            kind.children().for_each(|child| find_numbers(child, numbers, seen));
        }
        _ => {}
    }
}
