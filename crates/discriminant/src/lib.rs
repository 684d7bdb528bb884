//! Exact resultants and discriminants, for Branchwise.

mod elimination;
pub mod families;

pub use elimination::{discriminant, resultant};
