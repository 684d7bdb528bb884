//! Sessions: their settings, their statements, and cancellation.

use std::cell::Cell;
use std::ffi::c_char;
use std::mem::MaybeUninit;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use crate::boundary::{Fallible, boxed, cleared, given, guarded, text};
use crate::error::{Error, Status};
use crate::result::Outcome;

/// Runs statements, and remembers variables, definitions and assumptions between them.
pub struct Session {
    inner: Mutex<branchwise::Session>,
    cancellations: Cancellations,
}

/// How often a session has been cancelled. A call stops when that differs from the count at its start.
#[derive(Clone, Default)]
pub(crate) struct Cancellations(Arc<AtomicUsize>);

thread_local! {
    static COUNT_AT_START: Cell<Option<usize>> = const { Cell::new(None) };
}

impl Cancellations {
    pub(crate) fn start_call(&self) {
        COUNT_AT_START.set(Some(self.0.load(Ordering::SeqCst)));
    }

    fn is_call_cancelled(&self) -> bool {
        COUNT_AT_START.get().is_some_and(|count| count != self.0.load(Ordering::SeqCst))
    }
}

fn entered(session: Option<&Session>) -> Fallible<MutexGuard<'_, branchwise::Session>> {
    let session = given(session, "session")?;
    session.cancellations.start_call();
    Ok(session.inner.lock().unwrap_or_else(PoisonError::into_inner))
}

/// A session with no variables and the default settings.
#[unsafe(no_mangle)]
pub extern "C" fn bw_session_new() -> Box<Session> {
    let (mut inner, cancellations) = (branchwise::Session::new(), Cancellations::default());
    let watched = cancellations.clone();
    inner.settings.cancel_when(move || watched.is_call_cancelled());
    Box::new(Session { inner: Mutex::new(inner), cancellations })
}

#[unsafe(no_mangle)]
pub extern "C" fn bw_session_free(session: Option<Box<Session>>) {
    guarded(None, || {
        drop(session);
        Ok(())
    });
}

/// Makes each call that is in progress, on this session or on one of its results, fail with BW_INTERRUPTED. Later calls are
/// not affected. It does not wait, and a signal handler may call it.
#[unsafe(no_mangle)]
pub extern "C" fn bw_session_cancel(session: Option<&Session>) {
    if let Some(session) = session {
        session.cancellations.0.fetch_add(1, Ordering::SeqCst);
    }
}

/// Sets how long one computation may take. At first there is no bound, which INFINITY brings back.
#[unsafe(no_mangle)]
pub extern "C" fn bw_session_set_timeout(
    session: Option<&Session>,
    seconds: f64,
    error: Option<&mut MaybeUninit<*mut Error>>,
) -> Status {
    guarded(error, || {
        let timeout = (seconds != f64::INFINITY).then(|| Duration::try_from_secs_f64(seconds)).transpose();
        let timeout = timeout.map_err(|_| Error::new(Status::BwInvalid, "the timeout must be a number of seconds"))?;
        entered(session)?.settings.timeout = timeout;
        Ok(())
    })
}

/// Sets the significant digits of decimal values, which are 20 at first.
#[unsafe(no_mangle)]
pub extern "C" fn bw_session_set_digits(
    session: Option<&Session>,
    digits: u32,
    error: Option<&mut MaybeUninit<*mut Error>>,
) -> Status {
    guarded(error, || {
        if digits == 0 {
            return Err(Error::new(Status::BwInvalid, "digits must be 1 or more"));
        }
        entered(session)?.settings.digits = digits;
        Ok(())
    })
}

/// Sets how many threads one computation may use. At first it is 0, for one on each core.
#[unsafe(no_mangle)]
pub extern "C" fn bw_session_set_threads(
    session: Option<&Session>,
    threads: usize,
    error: Option<&mut MaybeUninit<*mut Error>>,
) -> Status {
    guarded(error, || entered(session).map(|mut session| session.settings.threads = threads))
}

/// Sets a limit: "input", "nesting", "order", "ramification", "degree", "cases", "digits" or "memory".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bw_session_set_limit(
    session: Option<&Session>,
    name: *const c_char,
    value: u64,
    error: Option<&mut MaybeUninit<*mut Error>>,
) -> Status {
    guarded(error, || {
        // SAFETY: the header's contract on text.
        let limit = unsafe { text(name, "name") }?.parse()?;
        entered(session)?.settings.set_limit(limit, value);
        Ok(())
    })
}

/// Gives a variable a result of any session for its value.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bw_session_set_variable(
    session: Option<&Session>,
    name: *const c_char,
    value: Option<&Outcome>,
    error: Option<&mut MaybeUninit<*mut Error>>,
) -> Status {
    guarded(error, || {
        // SAFETY: the header's contract on text.
        let name = unsafe { text(name, "name") }?;
        entered(session)?.set(name, given(value, "value")?.answer.clone());
        Ok(())
    })
}

/// Runs statements up to the first that fails, and gives the last one's result. `result` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bw_run(
    session: Option<&Session>,
    source: *const c_char,
    result: Option<&mut MaybeUninit<*mut Outcome>>,
    error: Option<&mut MaybeUninit<*mut Error>>,
) -> Status {
    guarded(error, || {
        let place = cleared(result);
        // SAFETY: the header's contract on text.
        let source = unsafe { text(source, "source") }?;
        let answer = entered(session)?.run(source)?;
        if let Some((place, session)) = place.zip(session) {
            *place = boxed(Outcome::new(answer, &session.cancellations));
        }
        Ok(())
    })
}
