//! Tests of statements, with a module for each family.

mod common;
mod curves;
mod language;
mod roots;
