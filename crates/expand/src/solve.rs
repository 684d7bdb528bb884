//! Functions that are known by an equation.
//!
//! Dominant balance gives the first terms. What is left is a small unknown d with F(y) + L(d) = 0 but for smaller terms,
//! where L is the linear part at y. If the coefficients of L keep their leading terms wherever d may lie, then by the mean
//! value theorem the linear equation gives d to as many orders as those coefficients are known. The engine counts these
//! orders, so each of Newton's steps proves itself, and about doubles the terms. The invariant is that the residual has no
//! term below the level that has been reached.
//!
//! L is solved term by term from its *indicial matrix*, which is how its leading part acts on a power of t. Where that is
//! singular, free constants and logarithms enter. A function of the table that has one algebraic equation needs none of
//! this, and takes the plain doubling of `branchwise_series::solve::newton`.

mod algebra;
mod branch;
mod fuss_catalan;
mod linear;
mod linearised;
mod local;
mod omega;
mod recurrence;
mod system;

pub(crate) use algebra::{Values, roots, solve_for};
pub(crate) use branch::{branch, is_principal, is_real};
pub(crate) use fuss_catalan::{Weight, fuss_catalan, logarithm_of_fuss_catalan};
pub(crate) use linear::{by_parts, euler, euler_in, taylor_coefficients};
pub(crate) use linearised::{Linearised, first_term};
pub(crate) use local::{falling, given};
pub(crate) use omega::{ENDLESS, omega};
pub(crate) use recurrence::Free;
pub(crate) use system::{Approximation, System};
