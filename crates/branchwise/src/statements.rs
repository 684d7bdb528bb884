//! The table of statements. Adding a statement means one entry in its family's table.

mod algebra;
mod asymptotic;
mod calculus;
mod coefficients;
mod coefficientwise;
mod curves;
mod decimals;
mod equations;
mod facts;
mod large_degree;
mod multivariate;
mod operators;
mod parameters;
mod plot;
mod polynomials;
pub(crate) mod proved;
mod remainder;
mod request;
mod roots;
mod sequences;
mod series;
mod session;
mod substitution;
mod topics;
mod verify;

use branchwise_expr::Expr;
use branchwise_kernel::Error;
use branchwise_parser::Node;
use branchwise_render::Value;

use crate::call::{Call, Statement, Table};
use crate::evaluate::{Context, Language, Outcome};
use crate::{lacking, spelling};

pub(crate) use parameters::advise_on_parameters;

pub(crate) static TABLE: Table = Table(&[
    ("Series", series::STATEMENTS),
    ("Assumptions", facts::STATEMENTS),
    ("Scales", asymptotic::STATEMENTS),
    ("Equations", equations::STATEMENTS),
    ("Calculus", calculus::STATEMENTS),
    ("Algebra", algebra::STATEMENTS),
    ("Sums", operators::STATEMENTS),
    ("Sequences", sequences::STATEMENTS),
    ("Proved numbers", proved::STATEMENTS),
    ("Curves", curves::STATEMENTS),
    ("Polynomials", polynomials::STATEMENTS),
    ("Roots", roots::STATEMENTS),
    ("Pictures", plot::STATEMENTS),
    ("Session", session::STATEMENTS),
]);

/// Calls that are read as formulas, by rules that depend on the values of their arguments. `help` does not list them.
const FORMULAS: &[Statement] = &[
    Statement { signature: "o(u)", options: &[], summary: "", examples: &[], run: remainder::little_o },
    Statement {
        signature: "_binomial(n, k)",
        options: &[],
        summary: "",
        examples: &[],
        run: algebra::symmetric_binomial,
    },
];

impl Table {
    pub fn called(&self, name: &str, argument_count: usize) -> Option<&'static Statement> {
        let hidden = || FORMULAS.iter().find(|statement| statement.name() == name);
        self.named(name).or_else(hidden).filter(|_| !is_unspecified(name, argument_count))
    }
}

impl Language for Table {
    fn run(&self, name: &str, arguments: &[Node], context: &mut Context) -> Option<Outcome<Value>> {
        let statement = self.called(name, arguments.len())?;
        let outer = std::mem::take(&mut context.admits_operators);
        let outcome = Call::new(self, statement, arguments, context).and_then(|mut call| (statement.run)(&mut call));
        context.admits_operators = outer;
        Some(outcome)
    }

    fn value_of(&self, expr: Expr, context: &mut Context) -> Outcome<Value> {
        series::value_of(expr, context)
    }

    fn substitute(&self, value: Value, bindings: &[(String, Expr)], context: &mut Context) -> Outcome<Value> {
        substitution::substituted(value, bindings, context)
    }

    fn variables<'a>(&self, name: &str, arguments: &'a [Node]) -> Option<Vec<&'a str>> {
        let statement = self.called(name, arguments.len())?;
        let nodes = match name {
            "subs" => substitution::pairs(&Vec::from_iter(arguments.iter().skip(1)))
                .into_iter()
                .flatten()
                .map(|pair| pair.0)
                .collect(),
            "coefficient" if arguments.len() == 3 => vec![&arguments[1]],
            "coefficient" | "coefficients" => Vec::new(),
            "integrate" if arguments.len() > 2 => Vec::new(),
            // Without a variable, a statement takes the only symbol that there is.
            "series" | "asymptotic" | "limit" | "residue" | "diff" if arguments.len() == 1 => {
                arguments[0].nodes().collect()
            }
            _ => statement.variable_places().filter_map(|place| arguments.get(place)).flat_map(Node::items).collect(),
        };
        Some(nodes.into_iter().filter_map(Node::as_name).collect())
    }

    fn gives_formula(&self, name: &str) -> bool {
        ["sum", "product", "integrate", "det"].contains(&name) || FORMULAS.iter().any(|formula| formula.name() == name)
    }

    fn objection(&self, name: &str) -> Option<Error> {
        if self.named(name).is_some() {
            return None;
        } else if lacking::is_lacking(name) {
            return Some(lacking::refusal(name));
        }
        let error = Error::invalid(format!("there is no function {name}"));
        self.intended_call(name)
            .filter(|meant| *meant != name)
            .map(|meant| error.with_help(format!("did you mean {meant}?")))
    }

    fn intended_call(&self, name: &str) -> Option<&'static str> {
        spelling::intended_call(name, self.all().map(Statement::name).filter(|name| !gives_way(name)))
    }
}

/// Whether the name of a statement is so common a word that it may also stand for a number, as in `factor(1 + x)`.
pub(crate) fn gives_way(name: &str) -> bool {
    [algebra::STATEMENTS, operators::STATEMENTS, sequences::STATEMENTS]
        .into_iter()
        .flatten()
        .any(|statement| statement.name() == name)
}

/// Whether a call by the name of a statement is one of an unspecified function, as `sum(x)` is.
fn is_unspecified(name: &str, argument_count: usize) -> bool {
    if name == "o" {
        argument_count != 1
    } else {
        argument_count == 1 && ["sum", "product", "recurrence", "guess", "coefficient_asymptotics"].contains(&name)
    }
}

pub(crate) fn is_help(value: &Value) -> bool {
    value.downcast::<session::Help>().is_some()
}
