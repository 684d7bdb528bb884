//! Symbolic expressions and the table of functions, for Branchwise.
