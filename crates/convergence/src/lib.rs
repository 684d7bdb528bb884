//! Proved radii of convergence and error bounds.
//!
//! A series converges up to the nearest point where its function, continued from the centre, is singular. The function is
//! a `program` of steps, each analytic unless one of a few *guards* is zero. The zeros of rational guards are known
//! exactly (`points`), and the others are found by covering the plane with discs (`flood`). On each disc a `patch` holds a
//! Taylor `model` of each step, on the sheet that a path from the centre reaches. Round a zero the models have fractional
//! powers and logarithms, and give the `verdict`: the point is singular if such a term has a coefficient that is not
//! zero, and removable if the function is meromorphic by its form and has no pole.
//!
//! The invariant is that balls prove only that a number is not zero. That a coefficient is zero is proved by the engine,
//! or is the definition of the point. Where neither applies, the radius is given as a lower bound.
//!
//! ```
//! use branchwise_expand::{Extent, Request};
//! use branchwise_functions::formula;
//!
//! let request = Request::new(formula("1/(2 - exp(z))"), "z", 0.into(), Extent::Known);
//! let found = branchwise_convergence::singularities(&request)?;
//! assert_eq!(found.nearest[0].point.to_string(), "log(2)");
//! assert!(found.doubt.is_none() && found.clear_to.is_some());
//! # Ok::<(), branchwise_kernel::Error>(())
//! ```

mod arrival;
mod balls;
mod bound;
mod defined;
mod distance;
mod divergence;
mod flood;
mod linear;
mod model;
mod patch;
mod plane;
mod points;
mod printed;
mod program;
mod radius;
mod search;
mod sheets;
mod site;
mod source;
mod special;
mod system;
mod verdict;
mod walk;
mod zero;

pub use arrival::{Arrival, arrivals};
pub use bound::{Bound, bound};
pub use radius::{Convergence, Singularity, radius, radius_at_a_glance, singularities};
pub use source::{composite, request_of};
pub use zero::zero_near;
