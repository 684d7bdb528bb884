//! Expression to series: the working order, the functions, their corrections, and limits.
//!
//! Each module uses only those before it: `request`, `answer`, `graph`, `engine`, `scale`, `cuts`, `solve`, `fast`, `rules`,
//! `several`, `queries`.

mod answer;
mod cuts;
mod engine;
mod fast;
mod graph;
mod queries;
mod request;
mod rules;
mod scale;
mod several;
mod solve;

pub use answer::{
    Case, Conditional, Expansion, Operation, Part, SeriesValue, Term, base_at, decimal, has_stored, operation,
    simplify, without_remainders,
};
pub use branchwise_branch::{Correction, monomial};
pub use queries::{limit, pade, residue, series};
pub use request::{Extent, Fault, Form, Over, Request};
pub use several::{MultivariateRequest, MultivariateSeries, Orders};
