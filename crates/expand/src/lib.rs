//! Expression to series: the working order, the functions, and limits.

mod expansion;
mod request;

pub use expansion::{Case, Correction, Expansion, Part, Term, monomial};
pub use request::{Extent, Form, Over, Request};
