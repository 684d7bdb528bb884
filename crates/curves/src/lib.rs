//! Puiseux branches of algebraic curves, their radii of convergence, monodromy and genus.
//!
//! Series are exact, over towers of number fields. Everything that needs continuation is proved in ball arithmetic.
//!
//! ```
//! use branchwise_curves::{Curve, Options, Point};
//! use branchwise_functions::formula;
//!
//! let catalan = Curve::new(&formula("z*w^2 - w + 1"), "z", "w")?;
//! let options = Options { radii: true, ..Options::default() };
//! let branches = catalan.puiseux(&Point::new(&0.into())?, &5.into(), &options)?;
//! assert_eq!(branches[1].sheets[0][4].coefficient, 14.into());
//! assert_eq!(branches[1].radius.as_ref().unwrap().limits[0].value.to_f64(), (0.25, 0.0));
//! # Ok::<(), branchwise_kernel::Error>(())
//! ```

mod balls;
mod bivariate;
mod circuit;
mod constants;
mod continuation;
mod curve;
mod cycle;
mod decimal;
mod disc;
mod embedding;
mod genus;
mod inexact;
mod kind;
mod monodromy;
mod parallel;
mod permutation;
mod plane;
mod polygon;
mod puiseux;
mod radicals;
mod radius;
mod recurrence;
mod root_test;
mod singularities;
mod site;
mod step;
mod tail;
mod tracker;

pub use constants::{distinct_roots, is_algebraic, nearest_root, written};
pub use curve::{Curve, Point};
pub use decimal::DecimalBranches;
pub use kind::{BranchType, Letter};
pub use monodromy::{Loop, Monodromy};
pub use puiseux::{Branch, Term};
pub use radius::Radius;
pub use root_test::RootTest;
pub use singularities::Centre;
pub use site::Site;

#[derive(Clone, Debug)]
pub struct Options {
    /// Significant digits that every ball in a result can give.
    pub digits: u32,
    /// Whether [`Curve::puiseux`] finds the radii too.
    pub radii: bool,
    /// The order of the series on which to run the root test, if it is wanted.
    pub root_test: Option<usize>,
}

impl Default for Options {
    fn default() -> Self {
        Self { digits: 20, radii: false, root_test: None }
    }
}
