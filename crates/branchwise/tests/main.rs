//! Tests of statements, with a module for each family.

mod assumptions;
mod calculus;
mod common;
mod curves;
mod definitions;
mod everyday;
mod formats;
mod functions;
mod language;
mod library;
mod long_series;
mod notes;
mod numbers;
mod on_cuts;
mod operators;
mod pasted;
mod pictures;
mod proofs;
mod refusals;
mod roots;
mod scales;
mod series;
mod special;
mod threads;
mod values;
mod verification;
