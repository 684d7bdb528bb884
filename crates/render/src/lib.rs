//! Results to text, LaTeX, JSON, other systems' syntax, and pictures.

mod calculus;
pub mod curves;
mod document;
pub mod file;
pub mod foreign;
pub mod json;
pub mod latex;
mod multiseries;
mod multivariate;
mod names;
mod output;
pub mod plot;
mod roots;
mod sequences;
mod solutions;
pub mod text;
mod value;
mod verification;

pub use document::{Block, Document, Line, Piece};
pub use output::Output;
pub use roots::ExactRoot;
pub use sequences::GuessedEquation;
pub use solutions::Solutions;
pub use value::{Report, Value};
