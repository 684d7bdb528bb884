//! The library's error.

use std::fmt;
use std::ops::Range;

use branchwise_kernel as kernel;

/// Why there is no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The text is not a statement.
    Syntax,
    /// The request is malformed: a wrong argument, say.
    Invalid,
    /// No answer exists: log(0), or a series at an essential singularity.
    Undefined,
    /// The answer turns on a zero or sign test that could not be settled.
    Undecided,
    /// An answer exists, of a kind that Branchwise does not compute.
    Unsupported,
    /// A limit would be passed.
    Limit,
    /// The computation was cancelled, or ran out of time.
    Interrupted,
    /// A fault in Branchwise itself.
    Internal,
}

/// A failure, with a message that names its cause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    pub(crate) kind: ErrorKind,
    pub(crate) message: String,
    pub(crate) help: Option<String>,
    pub(crate) span: Option<Range<usize>>,
}

/// The result of anything that can fail in this crate.
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), help: None, span: None }
    }

    pub(crate) fn from_kernel(error: kernel::Error) -> Self {
        let kind = match error.kind {
            kernel::ErrorKind::Undefined => ErrorKind::Undefined,
            kernel::ErrorKind::Undecided => ErrorKind::Undecided,
            kernel::ErrorKind::Unsupported => ErrorKind::Unsupported,
            kernel::ErrorKind::Limit => ErrorKind::Limit,
            kernel::ErrorKind::Interrupted => ErrorKind::Interrupted,
            _ => ErrorKind::Invalid,
        };
        Self { kind, message: error.message, help: error.help, span: None }
    }

    /// Why there is no answer.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// What the user can do about it.
    pub fn help(&self) -> Option<&str> {
        self.help.as_deref()
    }

    /// The bytes of the source that the error is about.
    pub fn span(&self) -> Option<Range<usize>> {
        self.span.clone()
    }

    /// One line of JSON, of kind `error`.
    pub fn to_json(&self) -> String {
        let mut object = serde_json::json!({"kind": "error", "message": self.message});
        object["cause"] = format!("{:?}", self.kind).to_lowercase().into();
        if let Some(help) = self.help() {
            object["help"] = help.into();
        }
        if let Some(span) = &self.span {
            object["span"] = vec![span.start, span.end].into();
        }
        object.to_string()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
