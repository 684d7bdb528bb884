//! The error that every computing crate returns.

/// Why a computation gave no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The request is malformed: a wrong argument, say.
    Invalid,
    /// There is no answer: log(0), or a series at an essential singularity.
    Undefined,
    /// The answer turns on a zero or sign test that could not be settled.
    Undecided,
    /// There is an answer, of a kind that Branchwise does not compute.
    Unsupported,
    /// A stated limit would be passed.
    Limit,
    /// The computation was cancelled or ran out of time.
    Interrupted,
}

/// A failure, with a message that names its cause.
#[derive(Clone, Debug, PartialEq, Eq, Hash, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    pub kind: ErrorKind,
    pub message: String,
    /// What the user can do about it.
    pub help: Option<String>,
}

pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), help: None }
    }

    pub fn invalid(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Invalid, message)
    }

    pub fn undefined(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Undefined, message)
    }

    pub fn undecided(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Undecided, message)
    }

    pub fn unsupported(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Unsupported, message)
    }

    pub fn division_by_zero() -> Self {
        Self::undefined("division by zero")
    }

    #[must_use]
    pub fn with_help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    /// Whether the whole computation must stop, so that no other route should be tried.
    pub fn is_fatal(&self) -> bool {
        matches!(self.kind, ErrorKind::Limit | ErrorKind::Interrupted)
    }
}

/// Tries one route of several: an error that is not fatal only means that there is no answer this way.
pub fn attempt<T, E: std::borrow::Borrow<Error>>(
    result: std::result::Result<T, E>,
) -> std::result::Result<Option<T>, E> {
    result.map(Some).or_else(|error| if error.borrow().is_fatal() { Err(error) } else { Ok(None) })
}
