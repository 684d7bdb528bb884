//! Algebraic curves.

use super::Statement;

pub(super) const STATEMENTS: &[Statement] = &[];
