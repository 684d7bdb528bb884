//! Statements run one after another, with the variables and facts that they share.

use std::sync::Arc;

use branchwise_kernel::budget::{self, Limit};
use branchwise_parser::Span;
use branchwise_render::Value;

use crate::evaluate::Context;
use crate::{Answer, Error, ErrorKind, Result, Settings, worker};

/// Runs statements, and remembers variables and assumptions between them.
#[derive(Clone, Default)]
pub struct Session {
    /// How the next statements run.
    pub settings: Settings,
    context: Context,
}

impl Session {
    /// A session with no variables and the default settings.
    pub fn new() -> Self {
        Self::default()
    }

    /// Runs statements up to the first that fails, and gives the last one's answer.
    pub fn run(&mut self, source: &str) -> Result<Answer> {
        let mut last = Answer { value: Value::Nothing, notes: Vec::new() };
        for span in Self::split(source) {
            last = self.run_at(source, span)?;
        }
        Ok(last)
    }

    /// Where each statement of a script is.
    pub fn split(source: &str) -> Vec<Span> {
        branchwise_parser::split(source)
    }

    /// Runs one of the statements that `split` found.
    pub fn run_at(&mut self, source: &str, span: Span) -> Result<Answer> {
        let mut context = Context { digits: self.settings.digits, ..self.context.clone() };
        let source = source.to_owned();
        let (context, target, value) = worker::run(&self.settings, move || {
            let statement = branchwise_parser::parse(&source, span, budget::allowed(Limit::Nesting) as usize)
                .map_err(|e| Error { kind: ErrorKind::Syntax, message: e.message, help: e.help, span: Some(e.span) })?;
            let value = context.value(&statement.value);
            let value = value.map_err(|failure| Error { span: failure.span, ..Error::from_kernel(failure.error) })?;
            Ok((context, statement.target, value))
        })?;
        self.context = context;
        let notes = std::mem::take(&mut self.context.notes);
        if !matches!(value, Value::Nothing) {
            let name = target.as_ref().map_or("_", |target| &target.0);
            Arc::make_mut(&mut self.context.variables).insert(name.to_owned(), value.clone());
        }
        Ok(Answer { value: if target.is_some() { Value::Nothing } else { value }, notes })
    }
}
