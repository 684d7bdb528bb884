//! Holds every entry to what the formats and the index need of it.

use branchwise_expr::{Description, Dialect, Expr, Function, Kind, Piece, pieces};

use crate::prelude::*;
use crate::{Entry, Method, Primitive, entries, formula, named};

const FOREIGN: [Dialect; 4] = [Dialect::Sympy, Dialect::Mathematica, Dialect::Maple, Dialect::Maxima];

/// The arguments of a call, for each number of them that the function takes.
fn argument_lists(entry: &Entry) -> impl Iterator<Item = Vec<Expr>> {
    entry.arity.clone().map(|count| (1..=count).map(|place| Expr::symbol(&format!("a{place}"))).collect())
}

/// Whether the system has every function in the expression, or can be given its definition.
fn is_writable(expr: &Expr, dialect: Dialect) -> bool {
    expr.subexpressions().all(|part| match part.kind() {
        Kind::Call(function, arguments) => function.entry().is_some_and(|entry| {
            entry.spelling(dialect, arguments).is_some()
                || entry.defined(arguments).is_some_and(|defined| is_writable(&defined, dialect))
        }),
        _ => true,
    })
}

#[test]
fn every_name_finds_its_entry() {
    for entry in entries() {
        let is_same = |found: &Entry| found.name == entry.name;
        for name in entry.aliases.iter().chain([&entry.name]) {
            assert!(Function::named(name).and_then(|it| it.entry()).is_some_and(is_same));
            assert!(named(&format!("{name}?")).is_none());
        }
        assert!(entry.primitive().map(Primitive::entry).is_none_or(is_same));
    }
    assert!(named("").is_none());
}

#[test]
fn every_public_entry_has_what_each_format_needs() {
    // No other system has the Fuss-Catalan functions, and Maxima has no Stieltjes constants.
    let is_excused = |entry: &Entry, dialect| {
        entry.has_domain || matches!((entry.name, dialect), ("fuss_catalan", _) | ("stieltjes", Dialect::Maxima))
    };
    for entry in entries().filter(|entry| !entry.is_hidden()) {
        for arguments in argument_lists(entry) {
            let call = Expr::call(entry.name, &arguments[..]);
            for dialect in FOREIGN {
                assert!(is_writable(&call, dialect) || is_excused(entry, dialect), "{call} lacks {dialect:?}");
                let text = call.print(dialect);
                assert!(call.symbols().iter().all(|name| text.contains(name)), "{call} is {text} in {dialect:?}");
            }
            if let Some(template) = entry.latex.template(&arguments) {
                let marks = pieces(&template, &arguments).filter(|it| !matches!(it, Piece::Text(_)));
                assert!(marks.count() >= arguments.len(), "{template} leaves out an argument");
                for [open, close] in [["{", "}"], [r"\left", r"\right"]] {
                    assert_eq!(template.matches(open).count(), template.matches(close).count(), "{template}");
                }
            }
        }
    }
}

#[test]
fn every_public_entry_has_what_its_method_needs() {
    for entry in entries().filter(|entry| !entry.is_hidden() && entry.primitive().is_none()) {
        let is_complete = match entry.method {
            Method::Defined => entry.definition.is_some(),
            Method::Rewrite(_) => true,
            Method::Integral => entry.numeric.is_some() && (entry.derivative.is_some() || entry.recast.is_some()),
            _ => entry.numeric.is_some(),
        };
        assert!(is_complete, "{}", entry.name);
    }
}

#[test]
fn every_formula_reads() {
    for entry in entries() {
        let pairs = entry.values.iter().chain(entry.singular).flat_map(|pair| [pair.0, pair.1]);
        let cuts = entry.cuts.iter().flat_map(|cut| [cut.direction, cut.across, cut.on]);
        for text in pairs.chain(cuts).chain(entry.definition).chain(entry.rotated).filter(|text| !text.is_empty()) {
            let is_unknown = |part: &Expr| matches!(part.kind(), Kind::Call(function, _) if function.entry().is_none());
            assert!(!formula(text).subexpressions().any(is_unknown), "{}: {text}", entry.name);
        }
    }
}
