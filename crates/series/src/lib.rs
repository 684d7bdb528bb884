//! Truncated Puiseux and Laurent series over exact coefficients. This crate knows no branch cuts.
//!
//! A coefficient may hold the logarithm of the variable, which the operations here take as a constant.

mod calculus;
mod coefficients;
mod composition;
mod dense;
mod elementary;
mod modular;
pub mod multivariate;
mod product;
mod series;
pub mod solve;
mod stepwise;
mod taylor;
#[cfg(test)]
mod tests;

pub use dense::{Grid, combinations};
pub use elementary::Elementary;
pub use product::Room;
pub use series::{Series, Term, least_order};
