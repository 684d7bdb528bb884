//! The series of the roots of one pair of terms.

use branchwise_expand::Conditional;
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
            let each = match self.provided.iter().all(Expr::is_true) {
                true => format!("for each of the {} solutions of ", self.roots.len()),
                false => "for each solution of ".to_owned(),
            };
            below = below.line(line![each, &self.radical]);
        }
        for (provided, place) in self.provided.iter().zip(1..).filter(|root| !root.0.is_true()) {
            below = below.line(line![format!("item {place} is a root provided "), provided]);
        }
        if !self.is_exact || self.roots.len() == 1 && !self.radical.is_true() {
            let whole = line!["in full, ", &self.subject, " = ", &self.closed_form];
            below = below.line(if self.roots.len() > MOST_LISTED { whole } else { with_radical(whole, &self.radical) });
        }
        document.indented(below).notes(&self.notes())
    }

    fn notes(&self) -> Vec<String> {
        let divergence =
            (self.converges == Some(false)).then_some("this series diverges; roots(...) finds those that converge");
        self.notes.iter().cloned().chain(divergence.map(String::from)).collect()
    }

    fn json(&self) -> Json {
        let mut object = json!({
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
            "notes": self.notes(),
        });
        if !self.provided.iter().all(Expr::is_true) {
            object["provided"] = self.provided.iter().map(exact).collect();
        }
        object
    }

    fn expression(&self) -> Expr {
        let held = |(root, provided): (&Expr, &Expr)| Expr::piecewise(vec![(root.clone(), provided.clone())]);
        Expr::list(self.roots.iter().zip(&self.provided).map(held).collect())
    }

    fn item(&self, index: usize) -> Option<Value> {
        let (value, provided) = (self.roots.get(index)?.clone(), self.provided.get(index)?.clone());
        Some(Conditional { value, provided, notes: Vec::new() }.into())
    }

    fn operand(&self) -> Option<Expr> {
        (self.roots.len() == 1).then(|| self.roots[0].clone())
    }

    fn proviso(&self) -> Option<&Expr> {
        self.provided.first().filter(|provided| self.roots.len() == 1 && !provided.is_true())
    }
}
