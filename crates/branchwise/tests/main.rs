//! Tests of statements, with a module for each family.

mod common;
mod curves;
mod formats;
mod language;
mod library;
mod pictures;
mod on_cuts;
mod roots;
mod series;
