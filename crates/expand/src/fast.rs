//! Faster routes to the same series.
//!
//! Each may decline, and the general rule then applies. The invariant is that a route changes no term: each has a seeded
//! test against the general rule. Where each begins to pay is in `branchwise_kernel::cutoffs`.

mod abbreviation;
mod parallel;
mod polynomial;
mod recurrence;

pub(crate) use abbreviation::{
    abbreviated, abbreviated_throughout, consider_abbreviating, reabbreviated, with_logs_shown,
};
pub(crate) use parallel::expand_together;
pub(crate) use polynomial::polynomial;
pub(crate) use recurrence::by_recurrence;
