//! Runs computations within their settings.
//!
//! A job is first a [`trial`] on the calling thread, since crossing to another costs more than a small job does. If it
//! outgrows that, it starts again on a crew of threads, while the caller keeps watch. A call into FLINT cannot be
//! interrupted, so on a timeout, a cancellation or a shortage of memory the caller returns at once, and the threads stop
//! when they next poll. Either way, the job has the stack that the nesting limit needs.

mod crew;
mod spare_stack;

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, sync_channel};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use branchwise_kernel::budget::{self, Budget, Listener};
use branchwise_kernel::memory::Gauge;
use branchwise_kernel::trial;

use crate::{Error, ErrorKind, Limit, Result, Settings};
use crew::{Crew, locked};

const STACK_FOR_EACH_LEVEL: u64 = 64 << 10;
const LEAST_STACK: u64 = 64 << 20;
/// The most that is lost by trying a long job on the calling thread.
const TRIAL: Duration = Duration::from_micros(500);
/// A job shorter than this is done by one thread, so that a short run of the program starts no others.
const ALONE: Duration = Duration::from_millis(1);
const WATCH: Duration = Duration::from_millis(20);

thread_local! {
    /// Whether this thread's last job was too long for a trial. Long jobs come in runs, so the next is not tried.
    static WAS_LONG: Cell<bool> = const { Cell::new(false) };
}

enum Message<T> {
    Text(String),
    Done(Result<T>),
}

/// Hands text to the caller. It fails if the caller has left.
pub(crate) type Emit<'a> = &'a mut dyn FnMut(String) -> branchwise_kernel::Result<()>;

/// Runs a job. It may be started twice, so it calls [`trial::leave`] before any effect but its result.
pub(crate) fn run<T: Send + 'static>(
    settings: &Settings,
    job: impl FnOnce() -> Result<T> + Clone + Send + 'static,
) -> Result<T> {
    stream(settings, |_| job(), |_| Ok(()))
}

/// Runs a job that also sends text, which `receive` is given on this thread.
pub(crate) fn stream<T: Send + 'static>(
    settings: &Settings,
    job: impl FnOnce(Emit) -> Result<T> + Clone + Send + 'static,
    mut receive: impl FnMut(String) -> Result<()>,
) -> Result<T> {
    let budget = settings.budget()?;
    require_wanted(settings, &budget)?;
    let stack = settings.limit(Limit::Nesting).saturating_mul(STACK_FOR_EACH_LEVEL).max(LEAST_STACK);
    // A trial would show its steps in the log twice, and would leave each calling thread with a vast stack.
    if stack == LEAST_STACK
        && !WAS_LONG.get()
        && log::max_level() < log::Level::Debug
        && let Some((pieces, outcome)) = on_this_thread(&budget, stack, job.clone())
    {
        pieces.into_iter().try_for_each(&mut receive)?;
        return outcome;
    }
    let (crew, start) = (Crew::hire(settings.threads, stack)?, Instant::now());
    let outcome = on_crew(crew, settings, budget, job, receive);
    WAS_LONG.set(start.elapsed() > TRIAL);
    outcome
}

/// Fails if the computation is cancelled or out of time.
fn require_wanted(settings: &Settings, budget: &Budget) -> Result<()> {
    if settings.cancelled.as_ref().is_some_and(|cancelled| cancelled()) {
        return Err(Error::new(ErrorKind::Interrupted, "interrupted"));
    }
    settings.timeout.map_or(Ok(()), |_| budget.run(budget::poll).map_err(Error::from_kernel))
}

/// Runs work as it is, with a panic for its error.
pub(crate) fn caught<T>(work: impl FnOnce() -> T) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| Error::from_panic(&*panic))
}

/// The text and the outcome of a job, unless it outgrows a trial.
fn on_this_thread<T>(
    budget: &Budget,
    stack: u64,
    job: impl FnOnce(Emit) -> Result<T>,
) -> Option<(Vec<String>, Result<T>)> {
    let mut pieces = Vec::new();
    let mut emit = |text| {
        pieces.push(text);
        Ok(())
    };
    let outcome = spare_stack::run(stack, || caught(|| trial::run(TRIAL, || budget.run(|| job(&mut emit)))))?;
    Some((pieces, outcome.transpose()?.flatten()))
}

fn on_crew<T: Send + 'static>(
    mut crew: Crew,
    settings: &Settings,
    mut budget: Budget,
    job: impl FnOnce(Emit) -> Result<T> + Send + 'static,
    mut receive: impl FnMut(String) -> Result<()>,
) -> Result<T> {
    struct StopOnLeaving(Arc<AtomicBool>);
    impl Drop for StopOnLeaving {
        fn drop(&mut self) {
            self.0.store(true, Ordering::Relaxed);
        }
    }

    let (stop, progress) = (StopOnLeaving(Arc::default()), Arc::new(Mutex::new(None)));
    let latest = progress.clone();
    budget.set_cancel_flag(stop.0.clone());
    budget.set_listener(Listener(Arc::new(move |task, done, total| {
        *locked(&latest) = Some((task.to_owned(), done, total));
    })));
    let watch = || {
        let news = locked(&progress).take();
        if let (Some(listener), Some((task, done, total))) = (&settings.progress, news) {
            listener(&task, done, total);
        }
        require_wanted(settings, &budget)
    };

    let job_budget = budget.clone();
    let (sender, messages) = sync_channel(4);
    crew.pool.spawn(move || {
        let gone = |_| branchwise_kernel::Error::new(branchwise_kernel::ErrorKind::Interrupted, "interrupted");
        let mut emit = |text| sender.send(Message::Text(text)).map_err(gone);
        let outcome = caught(|| job_budget.run(|| job(&mut emit))).flatten();
        drop(sender.send(Message::Done(outcome)));
    });
    let (mut next_watch, mut gauge) = (Instant::now() + ALONE, Gauge::default());
    loop {
        match messages.recv_timeout(next_watch.saturating_duration_since(Instant::now())) {
            Ok(Message::Done(outcome)) => {
                crew.rest();
                return outcome;
            }
            Ok(Message::Text(text)) => receive(text)?,
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return Err(Error::from_panic(&"a thread was lost")),
        }
        if Instant::now() >= next_watch {
            crew.start_all();
            watch()?;
            gauge.check().map_err(Error::from_kernel)?;
            next_watch = Instant::now() + WATCH;
        }
    }
}

/// Runs a short walk of an expression on this thread, whose stack is extended if the walk needs it.
pub(crate) fn with_stack_for<T>(depth: usize, walk: impl FnOnce() -> T) -> T {
    let needed = depth * (4 << 10);
    if depth < 32 { walk() } else { stacker::maybe_grow(needed, 2 * needed, walk) }
}
