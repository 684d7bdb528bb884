//! Why a call failed.

use std::any::Any;
use std::ffi::{CString, c_char};
use std::ops::Range;

use branchwise::ErrorKind;

use crate::boundary::terminated;

/// The outcome of a call. Later releases may add causes.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    BwOk = 0,
    /// The text is not a statement.
    BwSyntax = 1,
    /// The request is malformed: a wrong argument, say.
    BwInvalid = 2,
    /// No answer exists: log(0), or a series at an essential singularity.
    BwUndefined = 3,
    /// The answer turns on a zero or sign test that could not be settled.
    BwUndecided = 4,
    /// An answer exists, of a kind that Branchwise does not compute.
    BwUnsupported = 5,
    /// A limit would be passed.
    BwLimit = 6,
    /// The call was cancelled, or ran out of time.
    BwInterrupted = 7,
    /// A fault in Branchwise itself.
    BwInternal = 8,
    /// A pointer that is needed is NULL.
    BwNullPointer = 9,
    /// Text is not UTF-8.
    BwBadUtf8 = 10,
    /// There is no item or term at that index.
    BwOutOfRange = 11,
}

/// A failure, with a message that names its cause.
pub struct Error {
    pub(crate) status: Status,
    message: CString,
    help: CString,
    span: Range<usize>,
}

impl Error {
    pub(crate) fn new(status: Status, message: impl AsRef<str>) -> Self {
        Self { status, message: terminated(message.as_ref()), help: CString::default(), span: 0..0 }
    }

    pub(crate) fn from_panic(payload: &dyn Any) -> Self {
        let cause = payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref::<&str>().copied());
        Self::new(Status::BwInternal, format!("internal error: {}", cause.unwrap_or("no message")))
    }
}

impl From<branchwise::Error> for Error {
    fn from(error: branchwise::Error) -> Self {
        let status = match error.kind() {
            ErrorKind::Syntax => Status::BwSyntax,
            ErrorKind::Invalid => Status::BwInvalid,
            ErrorKind::Undefined => Status::BwUndefined,
            ErrorKind::Undecided => Status::BwUndecided,
            ErrorKind::Unsupported => Status::BwUnsupported,
            ErrorKind::Limit => Status::BwLimit,
            ErrorKind::Interrupted => Status::BwInterrupted,
            _ => Status::BwInternal,
        };
        let (help, span) = (terminated(error.help().unwrap_or_default()), error.span().unwrap_or_default());
        Self { help, span, ..Self::new(status, error.to_string()) }
    }
}

/// The cause, in words. The text lives as long as the error. It is empty for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn bw_error_message(error: Option<&Error>) -> *const c_char {
    error.map_or(c"", |error| &error.message).as_ptr()
}

/// What the user can do about it, or empty text. It lives as long as the error.
#[unsafe(no_mangle)]
pub extern "C" fn bw_error_help(error: Option<&Error>) -> *const c_char {
    error.map_or(c"", |error| &error.help).as_ptr()
}

/// The first of the bytes of the source that the error is about; or 0.
#[unsafe(no_mangle)]
pub extern "C" fn bw_error_start(error: Option<&Error>) -> usize {
    error.map_or(0, |error| error.span.start)
}

/// The byte after the last of them; or 0.
#[unsafe(no_mangle)]
pub extern "C" fn bw_error_end(error: Option<&Error>) -> usize {
    error.map_or(0, |error| error.span.end)
}

#[unsafe(no_mangle)]
pub extern "C" fn bw_error_free(error: Option<Box<Error>>) {
    drop(error);
}
