//! What crosses between C and Rust: text, outputs, and failures in place of panics.

use std::ffi::{CStr, CString, c_char};
use std::mem::MaybeUninit;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Once;

use crate::error::{Error, Status};

pub(crate) type Fallible<T> = Result<T, Error>;

/// Runs the work of one call. A panic becomes an error like any other.
pub(crate) fn guarded(error: Option<&mut MaybeUninit<*mut Error>>, work: impl FnOnce() -> Fallible<()>) -> Status {
    // A shared library has its own copy of Rust's runtime, so this silences no one else.
    static SILENCE: Once = Once::new();
    if !cfg!(test) {
        SILENCE.call_once(|| std::panic::set_hook(Box::new(|_| {})));
    }
    let failure = catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| Err(Error::from_panic(&*panic))).err();
    let status = failure.as_ref().map_or(Status::BwOk, |failure| failure.status);
    if let Some(place) = error {
        place.write(failure.map_or(std::ptr::null_mut(), boxed));
    }
    status
}

pub(crate) fn given<T>(pointer: Option<T>, name: &str) -> Fallible<T> {
    pointer.ok_or_else(|| Error::new(Status::BwNullPointer, format!("{name} is NULL")))
}

/// The place for a pointer that is given out. It holds null until the call succeeds.
pub(crate) fn cleared<T>(place: Option<&mut MaybeUninit<*mut T>>) -> Option<&mut *mut T> {
    place.map(|place| place.write(std::ptr::null_mut()))
}

pub(crate) fn boxed<T>(value: T) -> *mut T {
    Box::into_raw(Box::new(value))
}

/// # Safety
/// The pointer is null, or points to text that ends with a zero byte and outlives `'a`.
pub(crate) unsafe fn text<'a>(pointer: *const c_char, name: &str) -> Fallible<&'a str> {
    let pointer = given((!pointer.is_null()).then_some(pointer), name)?;
    // SAFETY: it is not null, and the caller promises the rest.
    let bytes = unsafe { CStr::from_ptr(pointer) };
    let refusal = |at| Error::new(Status::BwBadUtf8, format!("{name} is not UTF-8 at byte {at}"));
    bytes.to_str().map_err(|cause| refusal(cause.valid_up_to()))
}

pub(crate) fn terminated(text: &str) -> CString {
    CString::new(text.replace('\0', "")).unwrap_or_default()
}

/// Text for the caller to free.
pub(crate) fn owned(text: &str) -> *mut c_char {
    terminated(text).into_raw()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::{bw_error_free, bw_error_message};

    #[test]
    fn a_panic_is_an_error() {
        let mut place = MaybeUninit::uninit();
        assert_eq!(guarded(Some(&mut place), || panic!("on {}", "purpose")), Status::BwInternal);
        // SAFETY: a failure writes a boxed error to the place.
        let error = unsafe { Box::from_raw(place.assume_init()) };
        // SAFETY: the message lives as long as the error.
        let message = unsafe { CStr::from_ptr(bw_error_message(Some(&error))) };
        assert_eq!(message, c"internal error: on purpose");
        bw_error_free(Some(error));
        assert_eq!(guarded(None, || panic!()), Status::BwInternal);
    }
}
