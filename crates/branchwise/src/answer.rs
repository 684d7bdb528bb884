//! The result of a statement, and its formats.

use branchwise_render::{Value, json, text};

use crate::Result;

/// A syntax in which results are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Plain text, for people.
    #[default]
    Text,
    /// One line of JSON.
    Json,
}

/// The result of a statement.
#[derive(Clone)]
pub struct Answer {
    pub(crate) value: Value,
    pub(crate) notes: Vec<String>,
}

impl Answer {
    /// Whether there is nothing to show, as after an assignment.
    pub fn is_empty(&self) -> bool {
        matches!(self.value, Value::Nothing)
    }

    /// Remarks on the statement, such as how ambiguous input was read.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The result in a format.
    pub fn render(&self, format: Format) -> Result<String> {
        Ok(match format {
            Format::Text => text::lines(&self.value.document()).join("\n"),
            Format::Json => json::value(&self.value).to_string(),
        })
    }
}
