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
mod error;
pub mod field;
mod integer;
pub mod memory;
mod mpoly;
mod mpoly_algebra;
mod poly;
mod poly_series;
mod rational;
pub mod real_roots;
mod words;

pub use algebraic::Algebraic;
pub use ball::Ball;
pub use calcium::{Calcium, Exact};
pub use error::{Error, ErrorKind, Result};
pub use integer::Integer;
pub use mpoly::MPoly;
pub use poly::Poly;
pub use rational::Rational;
