//! A second stack for the calling thread, whose own may be of any size.

use std::cell::Cell;

use branchwise_kernel::memory;
use corosensei::stack::DefaultStack;

/// It is kept from job to job, and takes memory only as far as it has been used.
struct Spare {
    size: u64,
    stack: DefaultStack,
}

impl Drop for Spare {
    /// The thread has computed, so FLINT has caches for it.
    fn drop(&mut self) {
        memory::release_thread_caches();
    }
}

thread_local! {
    static SPARE: Cell<Option<Spare>> = const { Cell::new(None) };
}

/// Runs `work` on this thread with so many bytes of stack, if the system has them.
pub(super) fn run<T>(size: u64, work: impl FnOnce() -> T) -> Option<T> {
    let kept = SPARE.try_with(Cell::take).ok()?.filter(|spare| spare.size >= size);
    let mut spare = kept.or_else(|| Some(Spare { size, stack: DefaultStack::new(size.try_into().ok()?).ok()? }))?;
    let result = corosensei::on_stack(&mut spare.stack, work);
    SPARE.set(Some(spare));
    Some(result)
}
