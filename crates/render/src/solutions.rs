//! The report on the solutions of equations.

use branchwise_expand::Multiseries;
use branchwise_expr::Expr;
use branchwise_kernel::Result;
use itertools::Itertools;
use serde_json::{Value as Json, json};

use crate::json::with_notes;
use crate::{Document, Report, Value, foreign, line};

/// Several solutions, or one of several unknowns.
pub struct Solutions {
    unknowns: Vec<String>,
    /// Each has a series or a multiseries for each unknown. All are written already.
    families: Vec<Vec<Value>>,
    notes: Vec<String>,
}

impl Solutions {
    pub fn new(unknowns: Vec<String>, families: Vec<Vec<Value>>, notes: Vec<String>) -> Result<Self> {
        families.iter().flatten().try_for_each(|value| foreign::expression(value).map(drop))?;
        Ok(Self { unknowns, families, notes })
    }

    /// A list with an item for each solution, which for a system is a list too. A lone solution is its own list.
    pub(crate) fn listed(&self, each: impl Fn(&Value) -> Result<Expr>) -> Result<Expr> {
        let family = |values: &Vec<Value>| match &values[..] {
            [only] => each(only),
            several => several.iter().map(&each).try_collect().map(Expr::list),
        };
        match &self.families[..] {
            [only] => family(only),
            several => several.iter().map(family).try_collect().map(Expr::list),
        }
    }
}

impl Report for Solutions {
    fn document(&self) -> Document {
        let mut document = Document::default();
        for (index, family) in self.families.iter().enumerate() {
            let mut own = Document::default();
            for (name, value) in self.unknowns.iter().zip(family) {
                let label = line![Expr::symbol(name), " = "];
                own = match (value, value.downcast::<Multiseries>()) {
                    (Value::Series(series), _) if let Ok(written) = series.written() => own.series(label, written),
                    (_, Some(series)) => own.cases(label, &series.cases, &series.provided, &series.notes),
                    _ => own,
                };
            }
            match self.families.len() > 1 && self.unknowns.len() > 1 {
                true => document = document.line(line![format!("solution {}:", index + 1)]).indented(own),
                false => document.0.extend(own.0),
            }
        }
        document.0.extend(self.notes.iter().map(|note| crate::Block::Line(line![format!("note: {note}")])));
        document
    }

    fn json(&self) -> Json {
        let each = |value: &Value| match value {
            Value::Series(series) => series.written().map_or(Json::Null, |written| crate::json::series(written)),
            Value::Report(report) => report.json(),
            _ => Json::Null,
        };
        let families = self.families.iter().map(|family| family.iter().map(each).collect_vec()).collect_vec();
        with_notes(json!({"kind": "solutions", "unknowns": self.unknowns, "solutions": families}), &self.notes)
    }

    fn expression(&self) -> Expr {
        self.listed(foreign::expression).unwrap_or_else(|_| Expr::list(Vec::new()))
    }

    fn item(&self, index: usize) -> Option<Value> {
        match (&self.families[..], self.unknowns.len()) {
            ([only], _) => only.get(index).cloned(),
            (several, 1) => several.get(index)?.first().cloned(),
            (several, _) => {
                let families = vec![several.get(index)?.clone()];
                Some(Value::report(Self { unknowns: self.unknowns.clone(), families, notes: Vec::new() }))
            }
        }
    }

    fn notes(&self) -> Vec<String> {
        self.notes.clone()
    }
}
