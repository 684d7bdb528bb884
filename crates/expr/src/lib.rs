//! Symbolic expressions: the tree, the table of functions, printing and numerical values.
//!
//! An [`Expr`] is what the user asked and what the user is shown. It is kept as written; the normal
//! form in which computing is done belongs to the `scalar` crate.

mod build;
mod deferred;
mod derivative;
mod numeric;
mod packed;
mod polynomial;
mod print;
mod read;
pub mod table;
mod tree;

pub use branchwise_parser::Comparator;
pub use numeric::{Evaluator, decimal_parts};
pub use packed::{Numbers, Packed};
pub use polynomial::PolynomialRing;
pub use print::{Dialect, GREEK};
pub use read::{FORMS, Located, Scope, call, formula, read};
pub use table::Function;
pub use tree::{Constant, Expr, Held, Kind};
