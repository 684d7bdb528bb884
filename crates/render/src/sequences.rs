//! Reports on a recurrence, and on a function that was guessed as the solution of an equation.

use branchwise_expr::{Comparator, Expr};
use branchwise_functions::prelude::*;
use branchwise_sequences::Relation;
use itertools::Itertools;
use serde_json::{Value as Json, json};

use crate::json::{exact, with_notes};
use crate::{Document, Report, Value, line};

fn is_zero(left: &Expr) -> Expr {
    left.compare(Comparator::Equal, &0.into())
}

fn first_values(relation: &Relation) -> Vec<Expr> {
    let equation = |(index, value): (i64, &Expr)| relation.term(index.into()).compare(Comparator::Equal, value);
    (relation.start..).zip(&relation.values).map(equation).collect()
}

fn range(relation: &Relation) -> Expr {
    relation.index.compare(Comparator::GreaterOrEqual, &relation.from.into())
}

impl Report for Relation {
    fn document(&self) -> Document {
        let values = first_values(self).into_iter().map(|value| line![value]);
        let values = Itertools::intersperse(values, line![", "]).concat();
        let mut below = Document::default();
        if !values.is_empty() {
            below = below.line([line!["with "], values].concat());
        }
        if self.start > 0 {
            let earlier = self.index.compare(Comparator::Less, &self.start.into());
            below = below.line(line!["and ", is_zero(&self.term(self.index.clone())), " for ", earlier]);
        }
        if !self.provided.is_true() {
            below = below.line(line!["provided ", &self.provided]);
        }
        Document::default()
            .line(line![is_zero(&self.left_side()), "  for ", range(self)])
            .indented(below)
            .notes(&self.notes())
    }

    fn json(&self) -> Json {
        let object = json!({
            "kind": "recurrence",
            "equation": exact(&is_zero(&self.left_side())),
            "order": self.coefficients.len() - 1,
            "coefficients": self.coefficients.iter().map(exact).collect::<Json>(),
            "from": self.from,
            "start": self.start,
            "values": self.values.iter().map(exact).collect::<Json>(),
            "least": self.is_least,
            "provided": exact(&self.provided),
        });
        with_notes(object, &self.notes())
    }

    fn expression(&self) -> Expr {
        let condition = Expr::and([range(self), self.provided.clone()]);
        Expr::list(vec![is_zero(&self.left_side()), Expr::list(first_values(self)), condition])
    }

    fn item(&self, index: usize) -> Option<Value> {
        Value::Expr(self.expression()).item(index)
    }

    fn proviso(&self) -> Option<&Expr> {
        Some(&self.provided)
    }

    fn notes(&self) -> Vec<String> {
        Vec::from_iter((!self.is_least).then(|| "This holds, but its order is not proved to be the least.".to_owned()))
    }
}

/// A guess that has no closed form.
pub struct GuessedEquation {
    /// It is 0.
    pub left: Expr,
    /// The unknown function, at its variable.
    pub unknown: Expr,
    /// The terms that pick the solution, and the first power that they leave out.
    pub start: [Expr; 2],
    /// The solution, as a series that knows its function.
    pub series: Option<Expr>,
    pub note: String,
}

impl GuessedEquation {
    fn start(&self) -> Expr {
        self.unknown.compare(Comparator::Equal, &(&self.start[0] + self.start[1].apply("O")))
    }
}

impl Report for GuessedEquation {
    fn document(&self) -> Document {
        let start = Document::default().line(line!["with ", self.start()]);
        Document::default().line(line![is_zero(&self.left)]).indented(start).notes(&self.notes())
    }

    fn json(&self) -> Json {
        let object = json!({
            "kind": "equation",
            "equation": exact(&is_zero(&self.left)),
            "unknown": exact(&self.unknown),
            "start": exact(&self.start[0]),
            "remainder": exact(&self.start[1]),
        });
        with_notes(object, &self.notes())
    }

    fn expression(&self) -> Expr {
        Expr::list(vec![is_zero(&self.left), self.start()])
    }

    fn item(&self, index: usize) -> Option<Value> {
        (index == 0).then(|| is_zero(&self.left).into())
    }

    fn operand(&self) -> Option<Expr> {
        self.series.clone()
    }

    fn notes(&self) -> Vec<String> {
        vec![self.note.clone()]
    }
}
