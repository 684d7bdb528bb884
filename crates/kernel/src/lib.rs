//! Safe, owned types over FLINT. This is the only crate with `unsafe` code.
//!
//! FLINT aborts the process on a broken precondition or an impossible allocation, so each wrapper
//! checks the first and estimates the second. Every value owns its FLINT struct, and an output is
//! never also an input unless FLINT's manual allows it.

#[macro_use]
mod wrap;

mod algebraic;
mod ball;
mod ball_functions;
pub mod ball_poly;
pub mod budget;
mod calcium;
pub mod cutoffs;
mod determinant;
mod error;
mod factors;
pub mod field;
mod hurwitz;
mod integer;
pub mod memory;
pub mod modular;
mod mpoly;
mod mpoly_algebra;
mod nullspace;
pub mod parallel;
mod poly;
mod poly_series;
mod rational;
mod rational_function;
pub mod real_roots;
mod recurrence;
mod reducer;
pub mod trial;
mod words;

pub use algebraic::Algebraic;
pub use ball::Ball;
pub use calcium::{Calcium, Exact};
pub use error::{Error, ErrorKind, Result, attempt};
pub use integer::Integer;
pub use mpoly::MPoly;
pub use nullspace::{nullity_bound, nullspace};
pub use poly::Poly;
pub use rational::Rational;
pub use rational_function::RationalFunction;
pub use recurrence::Recurrence;
