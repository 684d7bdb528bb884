//! Expression to series: the working order, the functions, their corrections, and limits.

mod cases;
mod constant;
mod engine;
mod equation;
mod essential;
mod expansion;
mod functions;
mod fuss_catalan;
mod layout;
mod leading;
mod lean;
mod operands;
mod phase;
mod power;
mod present;
mod problem;
mod real;
mod reality;
mod regions;
mod request;
mod series;
mod special;
mod trigonometric;
mod value;
mod verify;
mod winding;

pub use branchwise_branch::{Correction, monomial};
pub use constant::{decimal, simplify};
pub use engine::Fault;
pub use expansion::{Case, Expansion, Part, Term};
pub use operands::without_remainders;
pub use request::{Extent, Form, Over, Request};
pub use series::series;
pub use verify::{Claim, Sample, Verification, verify};
