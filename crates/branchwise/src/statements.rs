//! The table of statements. Adding a statement means one entry in its family's table.

mod calculus;
mod curves;
mod multivariate;
mod plot;
mod polynomials;
mod roots;
mod series;
mod session;
mod verify;

pub(crate) use branchwise_render::Value;
pub(crate) use series::value_of;

pub(crate) use crate::call::Call;
pub(crate) use crate::evaluate::{Context, Outcome};

pub(crate) struct Statement {
    /// The name and the parameters, as in `series(f, z, z0=0, n=6)`. [`Call`] finds arguments by these
    /// names and supplies these defaults. `n?` may be left out, and a last `facts...` takes any number.
    pub signature: &'static str,
    /// Each `key=value` option, as (key, what it means).
    pub options: &'static [(&'static str, &'static str)],
    /// One sentence.
    pub summary: &'static str,
    /// Statements that `help` shows, and that the tests run.
    pub examples: &'static [&'static str],
    pub run: fn(&mut Call) -> Outcome<Value>,
}

impl Statement {
    pub fn name(&self) -> &'static str {
        self.signature.split('(').next().unwrap_or_default()
    }
}

pub(crate) const FAMILIES: &[(&str, &[Statement])] = &[
    ("Series", series::STATEMENTS),
    ("Calculus", calculus::STATEMENTS),
    ("Curves", curves::STATEMENTS),
    ("Polynomials", polynomials::STATEMENTS),
    ("Roots", roots::STATEMENTS),
    ("Pictures", plot::STATEMENTS),
    ("Session", session::STATEMENTS),
];

pub(crate) fn all() -> impl Iterator<Item = &'static Statement> {
    FAMILIES.iter().flat_map(|family| family.1)
}

pub(crate) fn is_help(value: &Value) -> bool {
    value.downcast::<session::Help>().is_some()
}

pub(crate) fn named(name: &str) -> Option<&'static Statement> {
    all().find(|statement| statement.name() == name)
}
