//! Limits, residues and operations on series.

use super::Statement;

pub(super) const STATEMENTS: &[Statement] = &[];
