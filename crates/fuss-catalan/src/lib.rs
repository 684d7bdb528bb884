//! Polynomial roots as Fuss-Catalan series, and the exact domains in which those converge.
//!
//! Two terms a_p x^p + a_q x^q of a polynomial have q - p non-zero roots v, on a circle. Each v begins the
//! series x = v B(mu; 1/(q - p); z) of a root, where mu_j = (j - p)/(q - p) and z_j = a_j v^(j - p)/a_p.

mod convergence;
mod dense;
mod domain;
mod function;
mod intervals;
mod line;
mod monomial;
mod polynomial;
mod root_series;
mod roots;
mod sparse;

pub use branchwise_ultraradical::growth::Face;
pub use convergence::converges;
pub use domain::{Boundary, Coverage, Domain, Domains, Member, Scaled, domain, domains};
pub use function::checked;
pub use intervals::{End, Interval, Intervals};
pub use polynomial::Polynomial;
pub use root_series::{RootSeries, root_series};
pub use roots::{Circle, Factor, Root, Roots, roots, roots_of_ratio};
