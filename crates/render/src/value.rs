//! What a statement gives.

use std::any::Any;
use std::sync::Arc;

use branchwise_expand::SeriesValue;
use branchwise_expr::Expr;
use branchwise_kernel::{Error, Result};

use crate::{Document, Output};

#[derive(Clone)]
pub enum Value {
    /// What a statement gives that only acts, such as `assume`. It is not shown.
    Nothing,
    Expr(Expr),
    Boolean(bool),
    Series(Arc<SeriesValue>),
    Report(Arc<dyn Report>),
}

/// A result with a structure of its own, such as the branches of a curve.
pub trait Report: Any + Send + Sync {
    /// The layout for people, from which both text and LaTeX are made.
    fn document(&self) -> Document;

    /// An object whose first field is `kind`.
    fn json(&self) -> serde_json::Value;

    /// Writes the text of that object, with further notes.
    fn write_json(&self, notes: &[String], out: &mut Output) -> Result<()> {
        crate::json::stream(&crate::json::with_notes(self.json(), notes), out)
    }

    /// The content as an expression or as nested lists, for other systems' syntax.
    fn expression(&self) -> Expr;

    /// `report[index + 1]`, if there is such an item.
    fn item(&self, _index: usize) -> Option<Value> {
        None
    }

    /// What the report stands for inside an expression, if anything.
    fn operand(&self) -> Option<Expr> {
        None
    }

    /// The same, for a report that must compute it.
    fn find_operand(&self) -> Result<Option<Expr>> {
        Ok(self.operand())
    }

    /// The condition under which the operand holds, if there is one.
    fn proviso(&self) -> Option<&Expr> {
        None
    }

    /// The notes that the document shows, and that concern the operand or the items.
    fn notes(&self) -> Vec<String> {
        Vec::new()
    }
}

impl Value {
    pub fn report(report: impl Report) -> Self {
        Self::Report(Arc::new(report))
    }

    /// The report, if it is of this type.
    pub fn downcast<T: Report>(&self) -> Option<&T> {
        let Self::Report(report) = self else { return None };
        (&**report as &dyn Any).downcast_ref()
    }

    /// The value as a part of an expression.
    pub fn operand(&self) -> Result<Expr> {
        match self {
            Self::Nothing => Err(Error::invalid("this gives no value")),
            Self::Expr(expr) => Ok(expr.clone()),
            Self::Boolean(value) => Ok(Expr::truth(*value)),
            Self::Series(series) => Ok(series.operand()),
            Self::Report(report) => report.find_operand()?.ok_or_else(|| {
                let error = Error::invalid("this result cannot be part of an expression");
                if report.item(0).is_some() { error.with_help("pick one item, as in _[1]") } else { error }
            }),
        }
    }

    /// The item at an index that counts from 0.
    pub fn item(&self, index: usize) -> Option<Value> {
        match self {
            Self::Expr(expr) => match expr.kind() {
                branchwise_expr::Kind::List(items) => items.get(index).cloned().map(Self::Expr),
                _ => None,
            },
            Self::Report(report) => report.item(index),
            _ => None,
        }
    }

    /// The condition under which the value holds, if there is one.
    pub fn proviso(&self) -> Option<&Expr> {
        match self {
            Self::Series(series) => Some(&series.provided),
            Self::Report(report) => report.proviso(),
            _ => None,
        }
        .filter(|proviso| !proviso.is_true())
    }

    /// The notes that are a part of the value.
    pub fn notes(&self) -> Vec<String> {
        match self {
            Self::Series(series) => series.notes.clone(),
            Self::Report(report) => report.notes(),
            _ => Vec::new(),
        }
    }

    pub fn document(&self) -> Result<Document> {
        Ok(match self {
            Self::Nothing => Document::default(),
            Self::Expr(expr) => Document::default().expression(expr),
            Self::Boolean(value) => Document::default().line(crate::line![value.to_string()]),
            Self::Series(series) => Document::default().series(Vec::new(), series.written()?),
            Self::Report(report) => report.document(),
        })
    }
}

impl From<Expr> for Value {
    fn from(expr: Expr) -> Self {
        Self::Expr(expr)
    }
}

impl From<bool> for Value {
    fn from(value: bool) -> Self {
        Self::Boolean(value)
    }
}

impl From<SeriesValue> for Value {
    fn from(series: SeriesValue) -> Self {
        Self::Series(Arc::new(series))
    }
}
