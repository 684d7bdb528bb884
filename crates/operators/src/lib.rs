//! Sums, products and definite integrals, as clients of the engine.
//!
//! An [`Operator`] that cannot be worked out at once stays in its expression as a call. [`series`] replaces it by
//! finitely many terms and an `O(...)`, and the engine does the rest. The invariant is that this `O(...)` is proved: for a
//! sum or product by a bound on the valuation of every later term, and for an integral by one that is uniform on its path.

mod closed_form;
mod euler_product;
mod expansion;
mod infinite;
mod integral;
mod operator;
mod size;
mod uniform;

pub use expansion::series;
pub use infinite::unrolled;
pub use operator::{Operation, Operator, has_operator, require_none, settled};
