//! Linear differential equations with polynomial coefficients, and the recurrences of their solutions.
//!
//! A function is holonomic, or D-finite, if its derivatives span a space of finite dimension over Q(t). Algebraic
//! functions are holonomic; so are sums, products and integrals of holonomic functions, and their values at algebraic
//! ones. The first linear relation among f, f', f'', ... is therefore an operator that annihilates f. It takes t^e to
//! a few nearby powers, and so is a recurrence for the terms of f, which gives each in a fixed number of operations.
//! The invariant is that every relation used holds on every branch of the function. So an equation chooses no branch:
//! the caller supplies the first terms, up to the last at which a solution is free, and the recurrence must reproduce
//! some further ones before it carries them on.

mod annihilator;
mod coefficient;
mod equation;
pub mod reader;
mod search;
#[cfg(test)]
mod tests;

pub use equation::Equation;
pub use search::{Definition, Search};
