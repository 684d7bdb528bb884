//! Independent jobs on every thread of the current pool.

use std::sync::OnceLock;

use flint3_sys::{flint_get_num_threads, flint_reset_num_workers, flint_set_num_threads};
use rayon::prelude::*;

use crate::Result;
use crate::budget::{self, Budget};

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
    if items.len() < 2 {
        return items.into_iter().map(job).collect();
    }
    let (share, budget) = (items.len().div_ceil(SHARES), Budget::current());
    items.into_par_iter().with_max_len(share).map(|item| budget.run(|| job(item))).collect()
}

/// Runs one long call into FLINT, which may use as many threads of its own as the current pool has.
pub fn with_flint_threads<T>(call: impl FnOnce() -> T) -> T {
    /// The process in which FLINT's threads were started. They do not survive a `fork`.
    static OWNER: OnceLock<u32> = OnceLock::new();
    let helpers = rayon::current_num_threads() as i32 - 1;
    // SAFETY: FLINT's pool is made once, before its first use, and the count of workers belongs to this thread.
    unsafe {
        let earlier = flint_get_num_threads() - 1;
        let start = || {
            flint_set_num_threads(std::thread::available_parallelism().map_or(1, |cores| cores.get() as i32));
            std::process::id()
        };
        if helpers > 0 && *OWNER.get_or_init(start) == std::process::id() {
            flint_reset_num_workers(helpers);
        }
        let result = call();
        flint_reset_num_workers(earlier);
        result
    }
}
