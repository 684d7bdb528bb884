//! Runs a computation on a thread with a large stack.

use branchwise_kernel::budget::Budget;

use crate::{Error, ErrorKind, Result, Settings};

pub(crate) fn run<T: Send + 'static>(
    settings: &Settings,
    job: impl FnOnce() -> Result<T> + Send + 'static,
) -> Result<T> {
    let mut budget = Budget::default();
    if let Some(timeout) = settings.timeout {
        budget.set_timeout(timeout);
    }
    let thread = std::thread::Builder::new().stack_size(256 << 20).spawn(move || budget.run(job));
    thread
        .ok()
        .and_then(|thread| thread.join().ok())
        .unwrap_or_else(|| Err(Error::new(ErrorKind::Internal, "internal error")))
}
