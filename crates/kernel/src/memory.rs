//! The memory that the system has left for this process. FLINT, GMP and Rust all abort when it runs out.

use std::cell::Cell;
use std::fs::read_to_string;
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use crate::{Error, ErrorKind, Result};

const MIB: u64 = 1 << 20;

/// The number that follows `key` at the start of a line.
fn figure(text: &str, key: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?.parse().ok()
}

/// The cap on the control group, as a container sets it.
static GROUP_CAP: LazyLock<Option<u64>> = LazyLock::new(|| {
    let groups = read_to_string("/proc/self/cgroup").unwrap_or_default();
    let own = groups.lines().find_map(|line| line.strip_prefix("0::")).unwrap_or_default();
    let files = [format!("{own}/memory.max"), "/memory.max".into(), "/memory/memory.limit_in_bytes".into()];
    files.iter().filter_map(|file| figure(&read_to_string(format!("/sys/fs/cgroup{file}")).ok()?, "")).min()
});

/// The bytes left under a cap on one of the figures in the process's status.
fn left_under(cap: Option<u64>, used: &str) -> Option<u64> {
    Some(cap?.saturating_sub(figure(&read_to_string("/proc/self/status").ok()?, used)? << 10))
}

/// The bytes left under the caps of `ulimit`, which count memory that is only reserved.
fn address_space() -> Option<u64> {
    let caps = read_to_string("/proc/self/limits").ok()?;
    let kinds = [("Max address space", "VmSize:"), ("Max data size", "VmData:")];
    kinds.into_iter().filter_map(|(cap, used)| left_under(figure(&caps, cap), used)).min()
}

/// The bytes left under the tightest of the process's caps and the machine's memory. Only Linux tells.
fn available() -> Option<u64> {
    let machine = read_to_string("/proc/meminfo").ok()?;
    let free = figure(&machine, "MemAvailable:").map(|free| (free + figure(&machine, "SwapFree:").unwrap_or(0)) << 10);
    [address_space(), left_under(*GROUP_CAP, "VmRSS:"), free].into_iter().flatten().min()
}

/// How many more threads with such a stack leave most of the address space for values.
pub fn threads_that_fit(stack: u64) -> usize {
    /// What glibc reserves for a thread's first allocation.
    const ARENA: u64 = 64 * MIB;
    address_space().map_or(usize::MAX, |left| (left / 4 / stack.saturating_add(ARENA)) as usize)
}

fn shortage(detail: String) -> Error {
    Error::new(ErrorKind::Limit, format!("the system's memory limit {detail}"))
        .with_help("ask for less, or give the process more memory")
}

/// What was available a moment ago. A loop may ask at each step, and the system is slow to tell.
fn lately_available() -> Option<u64> {
    const FRESH: Duration = Duration::from_millis(10);
    thread_local!(static LAST: Cell<Option<(Instant, Option<u64>)>> = const { Cell::new(None) });
    let last = LAST.get().filter(|last| last.0.elapsed() < FRESH).unwrap_or_else(|| (Instant::now(), available()));
    LAST.set(Some(last));
    last.1
}

/// Fails if there is no room for these copies of a value of this many bytes.
pub(crate) fn require_room(bytes: f64, copies: f64) -> Result<()> {
    const TOO_SMALL_TO_ASK: f64 = (64 * MIB) as f64;
    let needed = bytes * copies;
    match (needed > TOO_SMALL_TO_ASK).then(lately_available).flatten() {
        Some(left) if needed > left as f64 => {
            Err(shortage(format!("leaves {} MiB, and this needs at least {:.0} MiB", left / MIB, needed / MIB as f64)))
        }
        _ => Ok(()),
    }
}

/// Watches a computation whose values are each small enough, but may be too many.
#[derive(Default)]
pub struct Gauge {
    most_seen: u64,
}

impl Gauge {
    /// Fails if little memory is left, and it is falling. What an earlier computation has freed counts as used,
    /// but can be used again without a fall.
    pub fn check(&mut self) -> Result<()> {
        const RESERVE: u64 = 512 * MIB;
        let Some(left) = available() else { return Ok(()) };
        self.most_seen = self.most_seen.max(left);
        if left < RESERVE.min(self.most_seen / 2) {
            return Err(shortage(format!("is near: this has left only {} MiB", left / MIB)));
        }
        Ok(())
    }
}

/// Frees FLINT's caches for this thread, which would otherwise outlive it.
pub fn release_thread_caches() {
    // SAFETY: no FLINT call is in progress on this thread. Values stay valid, and the caches refill on demand.
    unsafe { flint3_sys::flint_cleanup() }
}
