//! Functions that are known by an equation.
//!
//! Each rule here takes out the terms that dominant balance gives, so that what is left is an equation F(y) = 0 whose
//! solution tends to zero and whose slope there is not zero. The one solver, `branchwise_series::solve::newton`, then
//! doubles the known terms at each step; its invariant is that the residual has no term below those that are known. A
//! linear differential equation needs no doubling, as it is a recurrence for the terms.

mod fuss_catalan;
mod linear;
mod omega;

pub(crate) use fuss_catalan::{Weight, fuss_catalan, logarithm_of_fuss_catalan};
pub(crate) use linear::{by_parts, euler, euler_in, taylor_coefficients};
pub(crate) use omega::{ENDLESS, omega};
