//! The series of the roots of one pair of terms.

use branchwise_expr::Expr;
use branchwise_fuss_catalan::RootSeries;
use serde_json::{Value as Json, json};

use super::with_radical;
use crate::json::exact;
use crate::{Document, Report, Value, line};

impl Report for RootSeries {
    fn document(&self) -> Document {
        const MOST_LISTED: usize = 2;
        let sum = |sum: &Expr| line![&self.subject, " = ", sum, if self.is_exact { "" } else { " + ..." }];
        let mut document = Document::default();
        let mut below = Document::default();
        let is_general = match &self.roots[..] {
            [only] => !self.radical.is_true() && self.general.text_length() < only.text_length(),
            roots => roots.len() > MOST_LISTED,
        };
        for shown in if is_general { std::slice::from_ref(&self.general) } else { &self.roots } {
            document = document.line(sum(shown));
        }
        if self.roots.len() > MOST_LISTED {
            below = below.line(line![format!("for each of the {} solutions of ", self.roots.len()), &self.radical]);
        }
        if !self.is_exact || self.roots.len() == 1 && !self.radical.is_true() {
            let whole = line!["in full, ", &self.subject, " = ", &self.closed_form];
            below = below.line(if self.roots.len() > MOST_LISTED { whole } else { with_radical(whole, &self.radical) });
        }
        let divergence =
            (self.converges == Some(false)).then_some("this series diverges; roots(...) finds those that converge");
        let notes = self.notes.iter().map(String::as_str).chain(divergence);
        document.indented(notes.fold(below, |below, note| below.line(line![format!("note: {note}")])))
    }

    fn json(&self) -> Json {
        json!({
            "kind": "root_series",
            "p": exact(&self.pair[0]),
            "q": exact(&self.pair[1]),
            "subject": exact(&self.subject),
            "levels": self.levels,
            "roots": self.roots.iter().map(exact).collect::<Json>(),
            "general": exact(&self.general),
            "radical": exact(&self.radical),
            "closed_form": exact(&self.closed_form),
            "converges": self.converges,
            "notes": self.notes,
        })
    }

    fn expression(&self) -> Expr {
        Expr::list(self.roots.clone())
    }

    fn item(&self, index: usize) -> Option<Value> {
        self.roots.get(index).cloned().map(Value::Expr)
    }

    fn operand(&self) -> Option<Expr> {
        (self.roots.len() == 1).then(|| self.roots[0].clone())
    }
}
