//! The Fuss-Catalan generating function in ball arithmetic: where its series converges, and its value.
//!
//! B(mu; 1; z) solves f = 1 + sum of z_j f^mu_j. This crate knows no expressions, so that the table of
//! functions can use it; exact work belongs to the `fuss-catalan` crate.

mod bounds;
pub mod growth;
pub mod levels;
pub mod newton;
mod value;

pub use bounds::{Divergence, divergence, radius};
pub use value::value;
