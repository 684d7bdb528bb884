//! The library's own threads.

use std::sync::{Mutex, MutexGuard, PoisonError};

use branchwise_kernel::memory;
use rayon::{ThreadBuilder, ThreadPool, ThreadPoolBuilder};

use crate::{Error, ErrorKind, Result};

/// What makes a crew fit for a job. The threads of a crew do not survive a `fork`, hence the process.
#[derive(Clone, Copy, PartialEq)]
struct Shape {
    process: u32,
    threads: usize,
    stack: u64,
}

pub(super) struct Crew {
    shape: Shape,
    pub pool: ThreadPool,
    unstarted: Vec<ThreadBuilder>,
}

/// Crews are kept because FLINT has caches for each thread.
static IDLE: Mutex<Vec<Crew>> = Mutex::new(Vec::new());

pub(super) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Crew {
    pub fn hire(threads: usize, stack: u64) -> Result<Self> {
        let shape = Shape { process: std::process::id(), threads: threads.min(1024), stack };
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

    /// Keeps the crew for a later job.
    pub fn rest(self) {
        locked(&IDLE).push(self);
    }

    pub fn start_all(&mut self) {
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
