//! Runs computations on threads of their own, while the caller keeps watch.
//!
//! The threads have the stack that the nesting limit needs. A call into FLINT cannot be interrupted, so
//! on a timeout, a cancellation or a shortage of memory the caller returns at once, and the threads stop when
//! they next poll.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, sync_channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use branchwise_kernel::budget::{self, Listener};
use branchwise_kernel::memory::{self, Gauge};
use rayon::{ThreadBuilder, ThreadPool, ThreadPoolBuilder};

use crate::{Error, ErrorKind, Limit, Result, Settings};

const STACK_FOR_EACH_LEVEL: u64 = 64 << 10;
const LEAST_STACK: u64 = 64 << 20;
/// A job shorter than this is done by one thread, so that a short run of the program starts no others.
const ALONE: Duration = Duration::from_millis(1);
const WATCH: Duration = Duration::from_millis(20);

/// What makes a crew fit for a job. The threads of a crew do not survive a `fork`, hence the process.
#[derive(Clone, Copy, PartialEq)]
struct Shape {
    process: u32,
    threads: usize,
    stack: u64,
}

struct Crew {
    shape: Shape,
    pool: ThreadPool,
    unstarted: Vec<ThreadBuilder>,
}

/// Crews are kept because FLINT has caches for each thread.
static IDLE: Mutex<Vec<Crew>> = Mutex::new(Vec::new());

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Crew {
    fn hire(settings: &Settings) -> Result<Self> {
        let stack = settings.limit(Limit::Nesting).saturating_mul(STACK_FOR_EACH_LEVEL).max(LEAST_STACK);
        let shape = Shape { process: std::process::id(), threads: settings.threads.min(1024), stack };
        let mut idle = locked(&IDLE);
        if let Some(index) = idle.iter().rposition(|crew| crew.shape == shape) {
            return Ok(idle.remove(index));
        }
        drop(idle);
        let mut unstarted = Vec::new();
        let builder = ThreadPoolBuilder::new().num_threads(shape.threads).spawn_handler(|thread| {
            if thread.index() == 0 {
                return start(thread, stack);
            }
            unstarted.push(thread);
            Ok(())
        });
        let pool = builder.build().map_err(|cause| Error {
            help: Some("the stack grows with the nesting limit: lower that, or free some memory".into()),
            ..Error::new(ErrorKind::Limit, format!("cannot start a thread with {} MiB of stack: {cause}", stack >> 20))
        })?;
        Ok(Self { shape, pool, unstarted })
    }

    fn start_all(&mut self) {
        // The others do the share of any thread that cannot be started, or whose stack would crowd out the work.
        let room = if self.unstarted.is_empty() { 0 } else { memory::threads_that_fit(self.shape.stack) };
        self.unstarted.drain(..).take(room).for_each(|thread| drop(start(thread, self.shape.stack)));
    }
}

fn start(thread: ThreadBuilder, stack: u64) -> std::io::Result<()> {
    let stack = usize::try_from(stack).ok().filter(|stack| isize::try_from(*stack).is_ok());
    let builder = std::thread::Builder::new().stack_size(stack.ok_or(std::io::ErrorKind::OutOfMemory)?);
    let work = || {
        thread.run();
        memory::release_thread_caches();
    };
    builder.name("branchwise".into()).spawn(work).map(drop)
}

enum Message<T> {
    Text(String),
    Done(Result<T>),
}

/// Hands text to the caller. It fails if the caller has left.
pub(crate) type Emit<'a> = &'a mut dyn FnMut(String) -> branchwise_kernel::Result<()>;

pub(crate) fn run<T: Send + 'static>(
    settings: &Settings,
    job: impl FnOnce() -> Result<T> + Send + 'static,
) -> Result<T> {
    stream(settings, |_| job(), |_| Ok(()))
}

/// Runs a job that also sends text, which `receive` is given on this thread.
pub(crate) fn stream<T: Send + 'static>(
    settings: &Settings,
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
    let (mut budget, latest) = (settings.budget()?, progress.clone());
    budget.set_cancel_flag(stop.0.clone());
    budget.set_listener(Listener(Arc::new(move |task, done, total| {
        *locked(&latest) = Some((task.to_owned(), done, total));
    })));
    let watch = || {
        if settings.cancelled.as_ref().is_some_and(|cancelled| cancelled()) {
            stop.0.store(true, Ordering::Relaxed);
        }
        let news = locked(&progress).take();
        if let (Some(listener), Some((task, done, total))) = (&settings.progress, news) {
            listener(&task, done, total);
        }
        budget.run(budget::poll).map_err(Error::from_kernel)
    };
    watch()?;

    let (mut crew, job_budget) = (Crew::hire(settings)?, budget.clone());
    let (sender, messages) = sync_channel(4);
    crew.pool.spawn(move || {
        let gone = |_| branchwise_kernel::Error::new(branchwise_kernel::ErrorKind::Interrupted, "interrupted");
        let mut emit = |text| sender.send(Message::Text(text)).map_err(gone);
        let outcome = catch_unwind(AssertUnwindSafe(|| job_budget.run(|| job(&mut emit))));
        drop(sender.send(Message::Done(outcome.unwrap_or_else(|panic| Err(Error::from_panic(&*panic))))));
    });
    let (mut next_watch, mut gauge) = (Instant::now() + ALONE, Gauge::default());
    loop {
        match messages.recv_timeout(next_watch.saturating_duration_since(Instant::now())) {
            Ok(Message::Done(outcome)) => {
                locked(&IDLE).push(crew);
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
