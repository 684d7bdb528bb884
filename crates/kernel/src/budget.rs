//! Limits, the deadline and cancellation, for the computation that runs on this thread.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::{Error, ErrorKind, Result, trial};

/// A quantity that has an upper bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
    /// Each limit, with its name and its default.
    pub const TABLE: [(Limit, &'static str, u64); 8] = [
        (Limit::Input, "input", 16 << 20),
        (Limit::Nesting, "nesting", 1000),
        (Limit::Order, "order", 1_000_000),
        (Limit::Ramification, "ramification", 1_000_000),
        (Limit::Degree, "degree", 20_000),
        (Limit::Cases, "cases", 20_000),
        (Limit::Digits, "digits", 1_000_000),
        (Limit::Memory, "memory", 512),
    ];

    pub fn name(self) -> &'static str {
        Self::TABLE[self as usize].1
    }

    /// The most that a [`trial`] takes on.
    fn in_trial(self) -> f64 {
        match self {
            Limit::Input => 1024.0,
            Limit::Digits => 256.0,
            Limit::Order | Limit::Degree | Limit::Cases => 64.0,
            Limit::Nesting | Limit::Ramification | Limit::Memory => f64::INFINITY,
        }
    }
}

/// What a computation may spend.
#[derive(Clone, Debug)]
pub struct Budget {
    limits: [u64; Limit::TABLE.len()],
    deadline: Option<(Instant, Duration)>,
    cancelled: Option<Arc<AtomicBool>>,
    listener: Option<Listener>,
}

impl Default for Budget {
    fn default() -> Self {
        Self { limits: Limit::TABLE.map(|row| row.2), deadline: None, cancelled: None, listener: None }
    }
}

thread_local! {
    static CURRENT: RefCell<Budget> = RefCell::default();
}

impl Budget {
    /// This thread's budget. Work handed to another thread calls `run` on it there.
    pub fn current() -> Self {
        CURRENT.with_borrow(Clone::clone)
    }

    pub fn set_limit(&mut self, limit: Limit, value: u64) {
        self.limits[limit as usize] = value;
    }

    /// Starts the clock.
    pub fn set_timeout(&mut self, timeout: Duration) {
        self.deadline = Instant::now().checked_add(timeout).map(|end| (end, timeout));
    }

    pub fn set_cancel_flag(&mut self, flag: Arc<AtomicBool>) {
        self.cancelled = Some(flag);
    }

    pub fn set_listener(&mut self, listener: Listener) {
        self.listener = Some(listener);
    }

    fn is_cancelled(&self) -> bool {
        self.cancelled.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    /// Runs `work` under this budget.
    pub fn run<T>(&self, work: impl FnOnce() -> T) -> T {
        struct Restore(Budget);
        impl Drop for Restore {
            fn drop(&mut self) {
                CURRENT.set(std::mem::take(&mut self.0));
            }
        }
        let _restore = Restore(CURRENT.replace(self.clone()));
        work()
    }
}

/// Fails if the computation is cancelled or out of time. Every long loop calls this.
pub fn poll() -> Result<()> {
    trial::poll();
    CURRENT.with_borrow(|budget| {
        if budget.is_cancelled() {
            return Err(Error::new(ErrorKind::Interrupted, "interrupted"));
        }
        match budget.deadline {
            Some((end, timeout)) if Instant::now() >= end => {
                Err(Error::new(ErrorKind::Interrupted, format!("timed out after {} s", timeout.as_secs_f64())))
            }
            _ => Ok(()),
        }
    })
}

/// Once the computation is cancelled, unwinds silently to its entry point. Arithmetic operators call this, as they
/// cannot return an error, so that a loop of them stops even if it never polls.
#[inline]
pub fn unwind_if_abandoned() {
    if cfg!(panic = "unwind") && CURRENT.with_borrow(Budget::is_cancelled) && !std::thread::panicking() {
        std::panic::resume_unwind(Box::new(Error::new(ErrorKind::Interrupted, "interrupted")));
    }
}

/// The bound in force.
pub fn allowed(limit: Limit) -> u64 {
    CURRENT.with_borrow(|budget| budget.limits[limit as usize])
}

/// Fails, naming the limit, if `needed` is past it.
pub fn require(limit: Limit, needed: f64) -> Result<()> {
    require_as(limit, needed, str::to_owned)
}

/// The same for a running total, or for one step of many, where the whole computation may need more.
pub fn require_at_least(limit: Limit, needed: f64) -> Result<()> {
    // A total that has only just passed the limit says nothing of where it would end.
    let is_telling = needed >= 2.0 * allowed(limit) as f64;
    require_as(limit, needed, |size| if is_telling { format!("at least {size}") } else { "more".to_owned() })
}

fn require_as(limit: Limit, needed: f64, qualified: impl Fn(&str) -> String) -> Result<()> {
    let most = allowed(limit);
    if needed <= most as f64 {
        if needed > limit.in_trial() {
            trial::leave();
        }
        return Ok(());
    }
    let (name, unit) = (limit.name(), if limit == Limit::Memory { " MiB" } else { "" });
    let needed = match needed {
        small if small < 1e12 => qualified(&format!("{}{unit}", small.ceil())),
        large if large.is_finite() => qualified(&format!("{large:.1e}{unit}")),
        _ => "far more".to_owned(),
    };
    Err(Error::new(ErrorKind::Limit, format!("the {name} limit is {most}{unit}, and this needs {needed}"))
        .with_help(format!("ask for less, or raise it with --limit {name}=N")))
}

/// Fails if a value of about this many bits is past the memory limit, or past what the system has left.
pub fn require_bits(bits: f64) -> Result<()> {
    trial::admit(|| bits);
    require_at_least(Limit::Memory, bits / f64::from(8 << 20))?;
    // Products by FFT and conversions to decimal hold several copies of their operands.
    crate::memory::require_room(bits / 8.0, 10.0)
}

/// The same for a growing list of small values, which needs little memory besides its own.
pub fn require_list_bits(bits: f64) -> Result<()> {
    trial::admit(|| bits);
    require_at_least(Limit::Memory, bits / f64::from(8 << 20))?;
    crate::memory::require_room(bits / 8.0, 2.0)
}

/// Tells the front, if it listens, that `done` of `total` steps of a long task are finished.
pub fn report_progress(task: &str, done: usize, total: usize) {
    trial::leave();
    if let Some(Listener(listen)) = CURRENT.with_borrow(|budget| budget.listener.clone()) {
        listen(task, done, total);
    }
}

/// Hears of progress, as (task, done, total), from any thread.
#[derive(Clone)]
pub struct Listener(pub Arc<Listen>);
type Listen = dyn Fn(&str, usize, usize) + Send + Sync;

impl std::fmt::Debug for Listener {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Listener")
    }
}
