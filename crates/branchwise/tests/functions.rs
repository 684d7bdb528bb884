//! Holds docs/functions.md to the table of functions, and the table to what it claims.

use branchwise::{Format, Session};
use branchwise_functions::{Entry, entries};
use itertools::Itertools;

use crate::common::{assert_verified, json, rendered};

const HEADING: &str = "| Function | Also written | Where it can be expanded |\n|---|---|---|\n";

fn public_entries() -> impl Iterator<Item = &'static Entry> {
    entries().filter(|entry| !entry.name.starts_with('_') && entry.name != "O")
}

/// A call of the function, with plain values for the arguments that do not vary.
fn call(entry: &Entry, operand: &str) -> String {
    let orders = match entry.name {
        "hyper" => "[1/3, 1/2], [3/4], ",
        "polygamma" | "polylog" => "2, ",
        _ => &"1/3, ".repeat(entry.arity.start() - 1),
    };
    format!("{}({orders}{operand})", entry.name)
}

/// The functions of one variable that take any number.
fn ordinary_entries() -> impl Iterator<Item = &'static Entry> {
    public_entries().filter(|entry| entry.expands.contains("any point"))
}

#[test]
fn the_reference_lists_the_table() {
    let quoted = |names: &[&str]| names.iter().map(|name| format!("`{name}`")).join(", ");
    let mut table = HEADING.to_owned();
    for entry in public_entries() {
        assert!(!entry.expands.is_empty(), "{} does not say where it can be expanded", entry.name);
        table += &format!("| `{}` | {} | {} |\n", entry.name, quoted(entry.aliases), entry.expands);
    }
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/functions.md");
    let page = std::fs::read_to_string(path).unwrap();
    let start = page.find(HEADING).expect("the page has its table");
    let end = start + page[start..].find("\n\n").expect("the page goes on after its table") + 1;
    if std::env::var_os("UPDATE_DOCS").is_some() {
        return std::fs::write(path, [&page[..start], &table, &page[end..]].concat()).unwrap();
    }
    assert!(page[start..end] == table, "docs/functions.md is out of date: test with UPDATE_DOCS=1");
}

#[test]
fn each_function_expands_where_its_entry_says() {
    for entry in ordinary_entries() {
        for point in ["0", "1", "-2", "3", "1/2 + I"] {
            assert_verified(&format!("series({}, x, 0, 1, over=ray(pi/3))", call(entry, &format!("{point} + x"))));
        }
        let at_infinity = Session::new().run(&format!("series({}, z, zoo, 1)", call(entry, "z")));
        let is_claimed = entry.expands.contains("infinity, in all directions");
        assert!(at_infinity.is_ok() || !is_claimed, "{}: {:?}", entry.name, at_infinity.err());
    }
}

#[test]
fn each_function_has_a_value_and_a_form_in_every_format() {
    for entry in ordinary_entries() {
        let value = json(&format!("N({})", call(entry, "2/7 + I/5")))["sympy"].to_string();
        assert!(value.contains('.') && !value.contains('('), "{}: {value}", entry.name);
        let source = format!("series({}, z, 3, 2)", call(entry, "z"));
        for format in [Format::Text, Format::Latex, Format::Sympy, Format::Mathematica, Format::Maple, Format::Maxima] {
            let shown = rendered(&source, format, 20);
            let mut hidden = entries().map(|entry| entry.name).filter(|name| name.starts_with('_'));
            assert!(!hidden.any(|name| shown.contains(&format!("{name}("))), "{shown}");
            // A function that Maple or Maxima does not know is marked with an underscore.
            assert!(!shown.contains("_("), "{shown}");
        }
    }
}
