//! Text to a syntax tree with spans, by the pest grammar in `grammar/`.

// The code that pest derives without `std` names it.
extern crate alloc;

mod build;
mod explain;
mod plain;
mod split;
mod tree;

pub use build::{heading, parse};
pub use split::{is_incomplete, is_line_end, split};
pub use tree::{Comparator, Heading, Node, Span, Statement, Syntax, SyntaxError};
