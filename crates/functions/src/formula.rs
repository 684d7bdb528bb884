//! Expressions that the program spells out, such as the derivatives in the table.

use std::sync::OnceLock;

use branchwise_expr::Expr;
use branchwise_kernel::budget::Budget;
use branchwise_parser::Node;

use crate::table::hash;
use crate::{Located, Scope, read};

/// The formulas that have been read, in a hash table that only grows, and so is searched without a lock.
/// It has room for all those in the program; one that finds none is read again.
static KNOWN: [OnceLock<Box<(&str, Expr)>>; 1024] = [const { OnceLock::new() }; _];

/// The expression that the text stands for.
///
/// # Panics
/// If the text is not an expression.
pub fn formula(text: &'static str) -> Expr {
    let (before, after) = KNOWN.split_at(hash(text) % KNOWN.len());
    for slot in after.iter().chain(before) {
        match slot.get() {
            Some(known) if known.0 == text => return known.1.clone(),
            Some(_) => {}
            None => {
                // Reading may need other formulas, so it is not done while the slot is held.
                let expr = parsed(text);
                slot.get_or_init(|| Box::new((text, expr.clone())));
                return expr;
            }
        }
    }
    parsed(text)
}

fn parsed(text: &str) -> Expr {
    struct Empty;
    impl Scope for Empty {
        fn resolve(&mut self, _: &Node) -> Result<Option<Expr>, Located> {
            Ok(None)
        }
    }
    let statement = branchwise_parser::parse(text, 0..text.len(), usize::MAX).expect("a formula parses");
    Budget::default().run(|| read(&statement.value, &mut Empty)).expect("a formula reads")
}
