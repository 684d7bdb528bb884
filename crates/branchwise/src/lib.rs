//! Series expansions that are right on every branch.
//!
//! A [`Session`] computes. It takes an [`Expr`], built without any text, or statements as a person types them.
//!
//! ```
//! use branchwise::num_complex::Complex64;
//! use branchwise::{Expr, Session};
//!
//! let z = Expr::symbol("z");
//! let f = (z.pow(2) + z.pow(3)).pow(Expr::ratio(3, 2));
//! let series = Session::new().series(&f, &z, 0, 6)?;
//!
//! // The function is positive at -0.01, where z^3 + 3/2*z^4 + ... is negative.
//! let value = series.evaluate(Complex64::new(-0.01, 0.0))?;
//! assert!((value.re - 9.850_375e-7).abs() < 1e-12);
//! # Ok::<(), branchwise::Error>(())
//! ```
//!
//! Nothing here panics, aborts or prints, whatever the input. Small work is done on the calling thread, and the rest
//! on threads of the library's own, within the limits, timeout and cancellation of the session's [`Settings`]. Every
//! type is `Send` and `Sync`.

#![warn(missing_docs)]

// Each module uses only those before it, in this order:
// - how work is run: `error`, `settings`, `worker`;
// - the language: `caveats`, `spelling`, `lacking`, `evaluate`, `call`, `statements`, `reading`;
// - what programs hold: `expr`, `answer`, `session`, `arrays`, `series`, `scales`, `everyday`,
//   `equations`, `algebraic`, `proved`, `stored`.
mod algebraic;
mod answer;
mod arrays;
mod call;
mod caveats;
mod equations;
mod error;
mod evaluate;
mod everyday;
mod expr;
mod lacking;
mod proved;
mod reading;
mod scales;
mod sequences;
mod series;
mod session;
mod settings;
mod spelling;
mod statements;
mod stored;
mod worker;

pub use algebraic::{Branch, Root, Singularity};
pub use answer::{Answer, Format};
pub use error::{Error, ErrorKind, Result};
pub use expr::{Expr, View};
pub use proved::{Bound, Radius};
pub use scales::Multiseries;
pub use sequences::Recurrence;
pub use series::{Over, Region, Series, Term};
pub use session::Session;
pub use settings::{Limit, Settings};
pub use {num_bigint, num_complex, num_rational};

/// Runs the manual's Rust examples.
#[cfg(doctest)]
#[doc = include_str!("../../../docs/library.md")]
struct Manual;
