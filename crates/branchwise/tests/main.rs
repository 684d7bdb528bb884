//! Tests of statements, with a module for each family.

mod common;
mod language;
mod roots;
