//! Caveats: the notes and provisos that limit where a value holds. They go to all that is computed from it.

use branchwise_expr::{Expr, Kind};
use branchwise_render::Value;
use itertools::Itertools;

/// How a proviso is worded once it is no longer the value's own.
const PROVISO: &str = "this uses a value that holds only if ";

/// The words that mark a note as a remark on one result, which limits nothing. Every other note is a caveat.
const REMARKS: [&str; 5] = [
    "The operands determine the terms only",
    "Odd roots of negative numbers are real",
    "The remainder is up to powers of the logarithms",
    "Where the proviso fails",
    "is the principal solution here",
];

/// The notes on the directions of a series, on its remainder, and on the order of size of its variables.
const DIRECTIONS: &str = "The inverse holds along";
const REMAINDER: &str = "The remainder is not proved uniform";
const SIZES: &str = "This is expanded in the order given";

/// A value, with the caveats of those that it was computed from.
#[derive(Clone)]
pub(crate) struct Qualified {
    pub value: Value,
    /// None of these is a part of the value itself, so nothing is shown twice.
    pub inherited: Vec<String>,
}

impl Qualified {
    pub fn new(value: Value, caveats: impl IntoIterator<Item = String>) -> Self {
        let own = own_caveats(&value);
        let has_content = !matches!(value, Value::Nothing);
        let inherited = caveats.into_iter().filter(|caveat| has_content && !own.contains(caveat)).unique().collect();
        Self { value, inherited }
    }

    /// All that a value computed from this one inherits.
    pub fn caveats(&self) -> Vec<String> {
        [own_caveats(&self.value), self.inherited.clone()].concat()
    }

    /// The caveats but the value's own proviso, which each format writes as a condition.
    pub fn notes(&self) -> Vec<String> {
        own_notes(&self.value).chain(self.inherited.iter().cloned()).collect()
    }
}

impl From<Value> for Qualified {
    fn from(value: Value) -> Self {
        Self { value, inherited: Vec::new() }
    }
}

fn own_notes(value: &Value) -> impl Iterator<Item = String> {
    value.notes().into_iter().filter(|note| !REMARKS.iter().any(|words| note.contains(words)))
}

fn own_caveats(value: &Value) -> Vec<String> {
    provisos(value).into_iter().chain(own_notes(value)).collect()
}

/// A sentence for each condition of a value's proviso.
fn provisos(value: &Value) -> Vec<String> {
    let conditions = |proviso: &Expr| match proviso.kind() {
        Kind::And(parts) => parts.clone(),
        _ => vec![proviso.clone()],
    };
    value.proviso().into_iter().flat_map(conditions).map(|condition| format!("{PROVISO}{condition}")).collect()
}

/// Whether `coefficient` settles a caveat of a series. It states the proviso itself, and a coefficient has neither a
/// direction nor a remainder.
pub(crate) fn is_settled_by_coefficient(series: &Value, caveat: &str) -> bool {
    is_own(series, caveat, &[PROVISO, DIRECTIONS, REMAINDER])
}

/// The same for `evaluate`, which holds its point against the proviso, the directions and the order of the variables.
pub(crate) fn is_settled_by_evaluate(series: &Value, caveat: &str) -> bool {
    is_own(series, caveat, &[PROVISO, DIRECTIONS, SIZES])
}

/// The same for `subs`, which works the proviso out again at its values.
pub(crate) fn is_settled_by_subs(value: &Value, caveat: &str) -> bool {
    is_own(value, caveat, &[PROVISO])
}

/// Whether the value itself has a caveat, which opens in one of these ways.
fn is_own(value: &Value, caveat: &str, openings: &[&str]) -> bool {
    openings.iter().any(|opening| caveat.starts_with(opening)) && own_caveats(value).iter().any(|own| own == caveat)
}

pub(crate) fn is_proviso(caveat: &str) -> bool {
    caveat.starts_with(PROVISO)
}
