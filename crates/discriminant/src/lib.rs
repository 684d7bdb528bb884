//! Exact resultants and discriminants, for Branchwise.

mod elimination;

pub use elimination::{discriminant, resultant};
