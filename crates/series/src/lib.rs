//! Truncated Puiseux and Laurent series over exact coefficients. This crate knows no branch cuts.
//!
//! A coefficient may hold the logarithm of the variable, which the operations here take as a constant.

mod calculus;
mod dense;
mod elementary;
pub mod multivariate;
mod product;
mod series;

pub use elementary::Elementary;
pub use product::Room;
pub use series::{Series, Term, least_order};
