//! Independent jobs on every thread of the current pool.

use std::sync::{LazyLock, Mutex};

use flint3_sys::{flint_reset_num_workers, flint_set_num_threads, flint_set_num_workers};
use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::Result;
use crate::budget::{self, Budget};
use crate::trial;

/// How many threads share the work.
pub fn threads() -> usize {
    if trial::is_on() { 1 } else { rayon::current_num_threads() }
}

/// Runs `job` on each item under this thread's budget. The error is the first in order, not in time.
pub fn map<I: Send, T: Send>(
    items: impl IntoIterator<Item = I>,
    job: impl Fn(I) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    map_plain(items, |item| budget::poll().and_then(|()| job(item))).into_iter().collect()
}

/// Like [`map`], for jobs that cannot fail.
pub fn map_plain<I: Send, T: Send>(items: impl IntoIterator<Item = I>, job: impl Fn(I) -> T + Sync) -> Vec<T> {
    // The terms of a series differ widely in size, so the shares are kept small.
    const SHARES: usize = 256;
    let items: Vec<_> = items.into_iter().collect();
    if items.len() < 2 || trial::is_on() {
        return items.into_iter().map(job).collect();
    }
    let (share, budget) = (items.len().div_ceil(SHARES), Budget::current());
    items.into_par_iter().with_max_len(share).map(|item| budget.run(|| job(item))).collect()
}

/// FLINT's master thread. Only the thread that sets up FLINT's workers may start them.
struct Master {
    /// Threads do not survive a `fork`.
    process: u32,
    thread: Option<Mutex<ThreadPool>>,
}

static MASTER: LazyLock<Master> = LazyLock::new(|| {
    let cores = std::thread::available_parallelism().map_or(1, |cores| cores.get() as i32);
    // SAFETY: this runs once, on the master thread, before any worker is in use.
    let set_up = move |_| unsafe { flint_set_num_threads(cores) };
    let thread = ThreadPoolBuilder::new().num_threads(1).stack_size(8 << 20).start_handler(set_up).build();
    Master { process: std::process::id(), thread: thread.ok().map(Mutex::new) }
});

/// Runs one long call into FLINT, which may use as many threads of its own as the current pool has. While one call
/// has those threads, another runs alone.
pub fn with_flint_threads<T: Send>(call: impl FnOnce() -> T + Send) -> T {
    let helpers = threads() as i32 - 1;
    let is_shared = helpers > 0 && MASTER.process == std::process::id();
    let Some(master) = is_shared.then(|| MASTER.thread.as_ref()?.try_lock().ok()).flatten() else { return call() };
    master.install(|| {
        // SAFETY: the workers are set up, and their number is only lowered.
        let all = unsafe { flint_set_num_workers(helpers) };
        let result = call();
        // SAFETY: this restores the number that the call above gave.
        unsafe { flint_reset_num_workers(all) };
        result
    })
}
