//! The table of statements. Adding a statement means one entry in its family's table.

mod calculus;
mod curves;
mod facts;
mod multivariate;
mod plot;
mod polynomials;
mod request;
mod roots;
mod series;
mod session;
mod verify;

use branchwise_expr::Expr;
use branchwise_parser::Node;
use branchwise_render::Value;

use crate::call::{Call, Statement, Table};
use crate::evaluate::{Context, Language, Outcome};
use crate::spelling;

pub(crate) static TABLE: Table = Table(&[
    ("Series", series::STATEMENTS),
    ("Assumptions", facts::STATEMENTS),
    ("Calculus", calculus::STATEMENTS),
    ("Curves", curves::STATEMENTS),
    ("Polynomials", polynomials::STATEMENTS),
    ("Roots", roots::STATEMENTS),
    ("Pictures", plot::STATEMENTS),
    ("Session", session::STATEMENTS),
]);

impl Language for Table {
    fn run(&self, name: &str, arguments: &[Node], context: &mut Context) -> Option<Outcome<Value>> {
        let statement = self.named(name)?;
        Some(Call::new(self, statement, arguments, context).and_then(|mut call| (statement.run)(&mut call)))
    }

    fn value_of(&self, expr: Expr, context: &mut Context) -> Outcome<Value> {
        series::value_of(expr, context)
    }

    fn intended_call(&self, name: &str) -> Option<&'static str> {
        spelling::intended_call(name, self.all().map(Statement::name))
    }
}

pub(crate) fn is_help(value: &Value) -> bool {
    value.downcast::<session::Help>().is_some()
}
