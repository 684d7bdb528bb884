//! Fuss-Catalan series, discriminants and roots.

use super::Statement;

pub(super) const STATEMENTS: &[Statement] = &[];
