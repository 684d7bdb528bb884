//! Exact resultants and discriminants, for Branchwise.
