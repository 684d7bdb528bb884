//! The result of a statement, and its formats.

use std::{fmt, io};

use branchwise_expr::Dialect;
use branchwise_render::{Output, Value, foreign, json, latex, text};

use crate::caveats::{Qualified, is_proviso};
use crate::{Error, ErrorKind, Expr, Result, Settings, worker};

/// A syntax in which results are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Plain text, for people.
    #[default]
    Text,
    /// LaTeX for math mode, with amsmath.
    Latex,
    /// One line of JSON.
    Json,
    /// An expression that SymPy's `sympify` reads.
    Sympy,
    /// An expression in the Wolfram Language.
    Mathematica,
    /// A Maple expression.
    Maple,
    /// A Maxima expression.
    Maxima,
}

impl Format {
    /// Every format.
    pub const ALL: &[Format] = {
        use Format::*;
        &[Text, Latex, Json, Sympy, Mathematica, Maple, Maxima]
    };

    /// Its name in flags, which `parse` reads back.
    pub fn name(self) -> &'static str {
        ["text", "latex", "json", "sympy", "mathematica", "maple", "maxima"][self as usize]
    }
}

impl std::str::FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        crate::error::choose("format", name, Self::ALL, Self::name)
    }
}

/// The result of a statement: an expression, a truth value, a series, or a report such as a curve's branches.
///
/// It is displayed as text. Clones share it.
///
/// ```
/// use branchwise::{Format, Session};
///
/// let answer = Session::new().run("pi/2")?;
/// assert_eq!(answer.render(Format::Maxima)?, "%pi/2");
/// # Ok::<(), branchwise::Error>(())
/// ```
#[derive(Clone)]
pub struct Answer {
    pub(crate) result: Qualified,
    /// The remarks on the statement, and then the notes of the result.
    notes: Vec<String>,
    /// Writing a vast result is a computation too.
    pub(crate) settings: Settings,
}

impl Answer {
    pub(crate) fn new(value: Value, settings: &Settings) -> Self {
        Self::noted(value.into(), Vec::new(), settings)
    }

    pub(crate) fn noted(result: Qualified, remarks: Vec<String>, settings: &Settings) -> Self {
        Self { notes: [remarks, result.notes()].concat(), result, settings: settings.clone() }
    }

    /// The notes that are about the statement, and not about its result.
    pub(crate) fn remarks(&self) -> Vec<String> {
        self.notes[..self.notes.len() - self.result.notes().len()].to_vec()
    }

    /// Whether there is nothing to show, as after an assignment.
    pub fn is_empty(&self) -> bool {
        matches!(self.result.value, Value::Nothing)
    }

    /// Remarks on the statement, such as how ambiguous input was read; and then the [`caveats`](Self::caveats), but
    /// for the answer's own proviso.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The notes to show beside the answer in a format: the remarks on the statement, and beside text the provisos of
    /// the values that the answer was computed from. The format itself shows all other caveats.
    pub fn notes_beside(&self, format: Format) -> Vec<String> {
        let provisos = self.result.inherited.iter().filter(|caveat| format == Format::Text && is_proviso(caveat));
        self.remarks().into_iter().chain(provisos.cloned()).collect()
    }

    /// A sentence for each note and proviso that limits where the answer holds. An answer that a
    /// [`Session`](crate::Session) computes from this one inherits them.
    pub fn caveats(&self) -> Vec<String> {
        self.result.caveats()
    }

    /// The answer with further caveats. An [`Expr`] has none, so this hands on those of an [`operand`](Self::operand).
    #[must_use]
    pub fn with_caveats(&self, caveats: impl IntoIterator<Item = String>) -> Self {
        let Qualified { value, inherited } = self.result.clone();
        Self::noted(Qualified::new(value, inherited.into_iter().chain(caveats)), self.remarks(), &self.settings)
    }

    /// The truth value, if the answer is one.
    pub fn to_bool(&self) -> Option<bool> {
        if let Value::Boolean(value) = self.result.value { Some(value) } else { None }
    }

    /// The answer as one expression, as the formats of other systems show it. A series has its corrections
    /// written in and ends in `O(...)`, and a report is nested lists.
    pub fn to_expr(&self) -> Result<Expr> {
        let value = self.result.value.clone();
        worker::run(&self.settings, move || foreign::expression(&value).map(Expr).map_err(Error::from_kernel))
    }

    /// The answer as a part of a further expression. Where that is a series, [`Session`](crate::Session)
    /// keeps track of its remainder.
    pub fn operand(&self) -> Result<Expr> {
        let value = self.result.value.clone();
        worker::run(&self.settings, move || value.operand().map(Expr).map_err(Error::from_kernel))
    }

    /// One item of a list or report, counting from 0.
    pub fn item(&self, index: usize) -> Result<Option<Answer>> {
        let value = self.result.value.clone();
        let item = worker::run(&self.settings, move || Ok(value.item(index)))?;
        Ok(item.map(|item| Self::new(item, &self.settings).with_caveats(self.caveats())))
    }

    /// The answer in a format, with no line end after it.
    pub fn render(&self, format: Format) -> Result<String> {
        let mut whole = String::new();
        self.stream(format, |piece| {
            whole.push_str(&piece);
            Ok(())
        })?;
        Ok(whole)
    }

    /// Writes what [`render`](Self::render) gives, as it is produced.
    pub fn write(&self, format: Format, mut writer: impl io::Write) -> Result<()> {
        self.stream(format, |piece| {
            writer
                .write_all(piece.as_bytes())
                .map_err(|cause| Error::new(ErrorKind::Io(cause.kind()), cause.to_string()))
        })
    }

    fn stream(&self, format: Format, receive: impl FnMut(String) -> Result<()>) -> Result<()> {
        let (Qualified { value, inherited }, digits) = (self.result.clone(), self.settings.digits);
        let (all_notes, notes) = (self.notes.clone(), self.result.notes());
        // Help is for the reader, whatever system the results are for.
        let format = if crate::statements::is_help(&value) && format != Format::Json { Format::Text } else { format };
        let write = move |out: &mut Output| match format {
            Format::Text => {
                let shown = Vec::from_iter(inherited.iter().filter(|caveat| !is_proviso(caveat)).cloned());
                text::write(&value.document()?.notes(&shown).with_numbers_named(digits), out)
            }
            Format::Latex => latex::write(&value.document()?.notes(&inherited).with_numbers_named(digits), out),
            Format::Json => json::write(&value, &all_notes, out),
            Format::Sympy => foreign::write(&value, &notes, Dialect::Sympy, out),
            Format::Mathematica => foreign::write(&value, &notes, Dialect::Mathematica, out),
            Format::Maple => foreign::write(&value, &notes, Dialect::Maple, out),
            Format::Maxima => foreign::write(&value, &notes, Dialect::Maxima, out),
        };
        worker::stream(&self.settings, |emit| Output::stream(emit, write).map_err(Error::from_kernel), receive)
    }
}

impl<T: Into<Expr>> From<T> for Answer {
    fn from(expr: T) -> Self {
        Self::new(Value::Expr(expr.into().0), &Settings::default())
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(Format::Text).unwrap_or_else(|error| format!("<{error}>")))
    }
}

impl fmt::Debug for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
