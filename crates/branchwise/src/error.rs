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
    /// The writer that was given failed.
    Io(std::io::ErrorKind),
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
    pub(crate) line: Option<usize>,
}

/// The result of anything that can fail in this crate.
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), help: None, span: None, line: None }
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
        Self { help: error.help, ..Self::new(kind, error.message) }
    }

    pub(crate) fn from_panic(payload: &dyn std::any::Any) -> Self {
        if let Some(error) = payload.downcast_ref::<kernel::Error>() {
            return Self::from_kernel(error.clone());
        }
        let cause = payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref::<&str>().copied());
        let error = Self::new(ErrorKind::Internal, format!("internal error: {}", cause.unwrap_or("no message")));
        Self { help: Some("this is a fault in Branchwise; please report it, with the statement".into()), ..error }
    }

    /// Moves an error in a statement to that statement's place in the source.
    pub(crate) fn placed(self, source: &str, statement: Range<usize>) -> Self {
        let start = statement.start;
        let span = self.span.map_or(statement, |span| start + span.start..start + span.end);
        let before = source.get(..span.start).unwrap_or_default();
        let line = 1 + before.matches(branchwise_parser::is_line_end).count() - before.matches("\r\n").count();
        Self { span: Some(span), line: Some(line), ..self }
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

    /// The line of the source on which the span starts, counting from 1.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// One line of JSON, of kind `error`.
    pub fn to_json(&self) -> String {
        let mut object = serde_json::json!({"kind": "error", "message": self.message});
        object["cause"] = format!("{:?}", self.kind).to_lowercase().split('(').next().into();
        if let Some(help) = self.help() {
            object["help"] = help.into();
        }
        if let Some(span) = &self.span {
            object["span"] = vec![span.start, span.end].into();
            object["line"] = self.line.into();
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

/// The choice that has this name.
pub(crate) fn choose<T: Copy>(what: &str, name: &str, choices: &[T], name_of: fn(T) -> &'static str) -> Result<T> {
    choices.iter().copied().find(|choice| name_of(*choice).eq_ignore_ascii_case(name)).ok_or_else(|| {
        let names: Vec<_> = choices.iter().map(|choice| name_of(*choice)).collect();
        Error::new(ErrorKind::Invalid, format!("there is no {what} `{name}`; choose from {}", names.join(", ")))
    })
}
