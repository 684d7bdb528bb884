//! Symbolic expressions: the tree, its constructors, and printing.
//!
//! An [`Expr`] is what the user asked and what the user is shown. It is kept as written; the normal
//! form in which computing is done belongs to the `scalar` crate, and what a function means to `functions`.

mod build;
mod decimal;
mod deferred;
mod function;
mod named;
mod packed;
mod polynomial;
mod print;
mod tree;

pub use branchwise_parser::Comparator;
pub use decimal::decimal_parts;
pub use function::{Description, Function};
pub use named::Named;
pub use packed::{Numbers, Packed};
pub use polynomial::PolynomialRing;
pub use print::{Dialect, GREEK, Piece, pieces};
pub use tree::{Constant, Expr, Held, Kind};
