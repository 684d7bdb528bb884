//! Trials: work that is tried on a thread which must soon be free again.
//!
//! Nobody keeps watch over a trial, so it may enter no call that can be long. Where it would, or once its time is up, it
//! unwinds to its start, and the work is begun again elsewhere. No error is returned on the way, so no fallback can be
//! taken that the same work would not take outside a trial: a trial that ends has the usual result.
//!
//! Unwinding poisons a `LazyLock` or a `Mutex`, so no arithmetic may be done inside one that outlives the work.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::time::{Duration, Instant};

/// No operation on so many bits takes more than a few milliseconds.
const MOST_BITS: f64 = 131_072.0;
/// The clock is read before each operation on more bits than this, and before one in `STRIDE` of the others.
const FEW_BITS: f64 = 2048.0;
const STRIDE: u32 = 64;

thread_local! {
    static DEADLINE: Cell<Option<Instant>> = const { Cell::new(None) };
    static STEPS: Cell<u32> = const { Cell::new(0) };
}

/// What a trial unwinds with.
struct Outgrown;

/// The result of `work`, unless it needs more than a trial allows.
pub fn run<T>(time: Duration, work: impl FnOnce() -> T) -> Option<T> {
    if !cfg!(panic = "unwind") || std::thread::panicking() {
        return None;
    }
    let outer = DEADLINE.replace(Some(Instant::now() + time));
    let outcome = catch_unwind(AssertUnwindSafe(work));
    DEADLINE.set(outer);
    outcome.map_err(|payload| payload.downcast::<Outgrown>().map_err(resume_unwind)).ok()
}

/// Whether this thread is in a trial.
#[inline]
pub fn is_on() -> bool {
    DEADLINE.get().is_some()
}

/// Ends the trial, if there is one. This comes before a call whose time is not bounded by the size of its operands,
/// before the use of a pool of threads, and before any effect that must not happen twice.
pub fn leave() {
    if is_on() && !std::thread::panicking() {
        resume_unwind(Box::new(Outgrown));
    }
}

/// Ends a trial whose time is up.
pub(crate) fn poll() {
    if DEADLINE.get().is_some_and(|deadline| Instant::now() >= deadline) {
        leave();
    }
}

/// Ends a trial that has no room, or no more time, for an operation on so many bits.
#[inline]
pub(crate) fn admit(bits: impl FnOnce() -> f64) {
    if is_on() {
        admit_bits(bits());
    }
}

fn admit_bits(bits: f64) {
    let steps = STEPS.replace(STEPS.get().wrapping_add(1));
    if bits > MOST_BITS {
        leave();
    } else if bits > FEW_BITS || steps.is_multiple_of(STRIDE) {
        poll();
    }
}
