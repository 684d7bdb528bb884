//! The engine's clients: series, multiseries, limits, residues, Padé approximants, composition, reversion and equations.
//!
//! Each makes its request ready, runs the engine in every case of the parameters and on every region, and reads its answer
//! from the terms. The invariant is that a client adds no assumption of its own without a proof, a proviso or a note.

mod asymptotic;
mod composition;
mod equations;
mod limit;
mod pade;
mod residue;
mod reversion;
mod series;

pub use asymptotic::asymptotic;
pub use equations::{Equations, Solutions, Unknown};
pub use limit::limit;
pub use pade::pade;
pub use residue::residue;
pub use series::series;
