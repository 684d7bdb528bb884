//! What a computation may spend, and how many digits it gives.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use branchwise_kernel::budget::{self, Budget};

use crate::{Error, ErrorKind, Result};

/// A quantity that has an upper bound. Past it, a computation fails with [`ErrorKind::Limit`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Limit {
    /// Bytes in one statement.
    Input,
    /// Depth of brackets and functions.
    Nesting,
    /// Terms in one series.
    Order,
    /// Common denominator of the exponents of a series.
    Ramification,
    /// Degree of a polynomial or curve.
    Degree,
    /// Regions and parameter cases in one answer.
    Cases,
    /// Digits of a decimal value.
    Digits,
    /// Estimated mebibytes for one value.
    Memory,
}

impl Limit {
    /// Every limit.
    pub const ALL: &[Limit] = {
        use Limit::*;
        &[Input, Nesting, Order, Ramification, Degree, Cases, Digits, Memory]
    };

    /// Its name in messages and flags, which `parse` reads back.
    pub fn name(self) -> &'static str {
        budget::Limit::TABLE[self as usize].1
    }
}

impl std::str::FromStr for Limit {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        crate::error::choose("limit", name, Self::ALL, Self::name)
    }
}

type Progress = dyn Fn(&str, usize, usize) + Send + Sync;

/// How computations run.
///
/// ```
/// use branchwise::{ErrorKind, Limit, Session};
///
/// let mut session = Session::new();
/// session.settings.timeout = Some(std::time::Duration::from_secs(5));
/// session.settings.set_limit(Limit::Nesting, 2);
/// assert_eq!(session.run("sin(sin(sin(x)))").unwrap_err().kind(), ErrorKind::Limit);
/// ```
#[derive(Clone)]
pub struct Settings {
    /// Significant digits of decimal values, all of them correct. The default is 20.
    pub digits: u32,
    /// How long one computation may take. By default there is no bound.
    pub timeout: Option<Duration>,
    /// How many threads one computation may use; 0, the default, is one for each core.
    /// Results do not depend on it.
    pub threads: usize,
    limits: BTreeMap<Limit, u64>,
    pub(crate) cancelled: Option<Arc<dyn Fn() -> bool + Send + Sync>>,
    pub(crate) progress: Option<Arc<Progress>>,
}

impl Default for Settings {
    fn default() -> Self {
        Self { digits: 20, timeout: None, threads: 0, limits: BTreeMap::new(), cancelled: None, progress: None }
    }
}

impl Settings {
    /// The bound in force.
    pub fn limit(&self, limit: Limit) -> u64 {
        self.limits.get(&limit).copied().unwrap_or(budget::Limit::TABLE[limit as usize].2)
    }

    /// Raises or lowers a bound.
    pub fn set_limit(&mut self, limit: Limit, value: u64) {
        self.limits.insert(limit, value);
    }

    /// Stops a computation, with [`ErrorKind::Interrupted`], once `test` gives true. The thread that asked
    /// for the computation calls it about fifty times a second.
    ///
    /// ```
    /// use std::sync::Arc;
    /// use std::sync::atomic::{AtomicBool, Ordering};
    ///
    /// let stop = Arc::new(AtomicBool::new(false));
    /// let (mut session, flag) = (branchwise::Session::new(), stop.clone());
    /// session.settings.cancel_when(move || flag.load(Ordering::Relaxed));
    /// assert!(session.run("1 + 1").is_ok());
    /// stop.store(true, Ordering::Relaxed);
    /// assert!(session.run("1 + 1").is_err());
    /// ```
    pub fn cancel_when(&mut self, test: impl Fn() -> bool + Send + Sync + 'static) {
        self.cancelled = Some(Arc::new(test));
    }

    /// Hears of a long task's progress, as (task, steps done, steps in all), on the thread that asked for it.
    pub fn on_progress(&mut self, listener: impl Fn(&str, usize, usize) + Send + Sync + 'static) {
        self.progress = Some(Arc::new(listener));
    }

    pub(crate) fn budget(&self) -> Result<Budget> {
        if self.digits == 0 {
            return Err(Error::new(ErrorKind::Invalid, "digits must be 1 or more"));
        }
        let mut budget = Budget::default();
        for (limit, value) in &self.limits {
            budget.set_limit(budget::Limit::TABLE[*limit as usize].0, *value);
        }
        if let Some(timeout) = self.timeout {
            budget.set_timeout(timeout);
        }
        if u64::from(self.digits) > self.limit(Limit::Digits) {
            budget.run(|| budget::require(budget::Limit::Digits, self.digits.into())).map_err(Error::from_kernel)?;
        }
        Ok(budget)
    }
}

impl fmt::Debug for Settings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { digits, timeout, threads, limits, .. } = self;
        let mut fields = f.debug_struct("Settings");
        fields.field("digits", digits).field("timeout", timeout).field("threads", threads).field("limits", limits);
        fields.finish_non_exhaustive()
    }
}
