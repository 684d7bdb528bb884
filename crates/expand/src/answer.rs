//! What the engine gives: series as values, and their written form.
//!
//! A [`SeriesValue`] owns, for each case of the parameters, an atlas of directions and the terms on each region of it,
//! with all that was assumed on the way. Further work reads those terms and expands nothing again. The invariant is
//! that every term below the value's order is known, in every case and on every region. An [`Expansion`] is the same
//! series folded into corrections and written in expressions, which happens only when someone asks to see it.

mod arithmetic;
mod assemble;
mod conditional;
mod constant;
mod data;
mod expansion;
mod findings;
mod layout;
mod multiseries;
mod operand;
mod placeholders;
mod present;
mod series_value;
mod solution;
mod terms;
mod value;
mod waves;

pub use arithmetic::Operation;
pub use conditional::Conditional;
pub use constant::{decimal, simplify};
pub use expansion::{Case, Expansion, Part, Term, base_at};
pub use multiseries::{Listed, Multiseries};
pub use operand::{has_multiseries, has_stored, operation, without_remainders};
pub use series_value::SeriesValue;
pub use solution::Defined;

pub(crate) use conditional::narrowed;
pub(crate) use findings::{Abbreviation, Cases, Findings, GroupedLog, Solved};
pub(crate) use operand::{
    Recipe, Stored, has_operation, has_remainder, operands, with_derivatives, with_functions, with_recipes,
};
pub(crate) use solution::{Branch, Resonance, Start};
pub(crate) use terms::{CaseTerms, Spacing, Terms, specialised};
pub(crate) use value::{Summand, Value, turns};
