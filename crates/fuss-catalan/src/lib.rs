//! Polynomial roots as Fuss-Catalan series, for Branchwise.
