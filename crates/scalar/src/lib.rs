//! Exact coefficients: constants and parameters, in a normal form, with zero and sign tests.
//!
//! A [`Scalar`] is a fraction of polynomials in atoms such as `sqrt(2)`, `pi`, `a` and `log(a)`. The
//! normal form knows the common relations between atoms. [`Scalar::is_zero`] is sound for the rest.

mod atom;
mod base;
mod calcium;
mod complex;
mod coprime;
mod division;
mod domain;
mod exponent;
mod factor;
mod facts;
mod functions;
mod identity;
mod inequalities;
mod number;
mod numerator;
mod numeric;
mod polynomial;
mod power;
mod read;
mod rewrite;
mod ring;
mod scalar;
mod sign;
mod slow;
mod trigonometric;
mod whole;
mod witness;
mod write;
mod zero;

pub use atom::{Role, Symbol, Traits};
pub use base::Base;
pub use domain::Domain;
pub use exponent::Exponent;
pub use functions::Argument;
pub use read::Reader;
pub use ring::Ring;
pub use scalar::Scalar;
pub use sign::Signs;
