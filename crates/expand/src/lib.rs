//! Expressions to branch-correct series, for Branchwise.
