//! What a computation may spend, and how many digits it gives.

use std::time::Duration;

/// How computations run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// Significant digits of decimal values, all of them correct.
    pub digits: u32,
    /// How long one computation may take.
    pub timeout: Option<Duration>,
}

impl Default for Settings {
    fn default() -> Self {
        Self { digits: 20, timeout: None }
    }
}
