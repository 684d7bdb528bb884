//! Independent jobs on every core.

use std::sync::atomic::{AtomicUsize, Ordering};

use branchwise_kernel::budget::{self, Budget};
use branchwise_kernel::{Result, trial};
use rayon::prelude::*;

/// Runs `job` on each item under this thread's budget, and reports the progress of `task`, if it is named.
pub(crate) fn map<I: Sync, T: Send>(
    task: Option<&str>,
    items: &[I],
    job: impl Fn(&I) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    trial::leave();
    let report = |done| task.into_iter().for_each(|task| budget::report_progress(task, done, items.len()));
    let (budget, done) = (Budget::current(), AtomicUsize::new(0));
    let run = |item: &I| {
        budget::poll()?;
        let result = job(item);
        report(done.fetch_add(1, Ordering::Relaxed) + 1);
        result
    };
    report(0);
    // Every job runs, so that the error reported is the first in order and not the first in time.
    let results: Vec<_> = items.par_iter().with_max_len(1).map(|item| budget.run(|| run(item))).collect();
    results.into_iter().collect()
}
