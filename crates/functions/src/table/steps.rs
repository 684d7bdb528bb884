//! Functions of real numbers with steps and corners.
//!
//! Those that compare are cases, which refuse what is not real. A parameter of unknown sign stays inside `sign` or
//! `abs`.

use branchwise_expr::Expr;
use branchwise_kernel::Result;

use super::special::fill;
use crate::prelude::*;
use crate::site::is_variable;
use crate::{Entry, Latex, Method, formula};

const RAYS: &str = "a real variable, or one ray";
const REAL: &str = "a real variable";

const MOST_COMPARED: usize = 64;

pub(super) static ENTRIES: &[Entry] = &[
    Entry {
        name: "frac",
        // Mathematica's FractionalPart and Maple's frac round towards zero.
        foreign: ["frac", "Mod[#1, 1]", "", ""],
        expands: RAYS,
        definition: Some("u - floor(u)"),
        rounds: true,
        ..Entry::BLANK
    },
    Entry {
        name: "Mod",
        aliases: &["mod"],
        foreign: ["Mod", "Mod", "", "mod"],
        latex: Latex::Template(r"\left(@1 \bmod @2\right)"),
        arity: 2..=2,
        expands: RAYS,
        definition: Some("m - u*floor(m/u)"),
        rounds: true,
        ..Entry::BLANK
    },
    Entry {
        name: "Heaviside",
        aliases: &["HeavisideTheta", "hstep"],
        foreign: ["Heaviside", "((1 + Sign[#1])/2)", "((1 + signum(#1))/2)", "((1 + signum(#1))/2)"],
        respelled: Some(|dialect, a| {
            use branchwise_expr::Dialect::{Maple, Mathematica, Maxima};
            match (dialect, a.len()) {
                (Mathematica, 2) => Some("Piecewise[{{0, #1 < 0}, {1, #1 > 0}}, #2]"),
                (Maple, 2) => Some("piecewise(#1 < 0, 0, #1 > 0, 1, #2)"),
                (Maxima, 2) => Some("(if #1 < 0 then 0 elseif #1 > 0 then 1 else #2)"),
                _ => None,
            }
        }),
        arity: 1..=2,
        expands: REAL,
        method: Method::Rewrite(|a| Ok(step("Piecewise([0, u < 0], [1, u > 0], [h, True])", a))),
        reduce: Some(|a| Ok(is_variable(&a[0]).then(|| step("(1 + sign(u))/2 + (h - 1/2)*(1 - sign(u)^2)", a)))),
        ..Entry::BLANK
    },
    Entry {
        aliases: &["max"],
        foreign: ["Max", "Max", "max", "max"],
        read_as: Some(|a| in_pairs("Max", a)),
        reduce: Some(|a| with_parameters("(m + u + abs(m - u))/2", a)),
        ..extreme("Max", "Piecewise([m, m >= u], [u, True])")
    },
    Entry {
        aliases: &["min"],
        foreign: ["Min", "Min", "min", "min"],
        read_as: Some(|a| in_pairs("Min", a)),
        reduce: Some(|a| with_parameters("(m + u - abs(m - u))/2", a)),
        ..extreme("Min", "Piecewise([m, m <= u], [u, True])")
    },
];

const fn extreme(name: &'static str, definition: &'static str) -> Entry {
    Entry { name, arity: 2..=MOST_COMPARED, expands: REAL, definition: Some(definition), ..Entry::BLANK }
}

/// The second argument, if there is one, is the value at 0.
fn step(text: &'static str, arguments: &[Expr]) -> Expr {
    fill(text, "u h", [&arguments[0], arguments.get(1).unwrap_or(&formula("1/2"))])
}

/// A call of more than two arguments, in calls of two.
fn in_pairs(name: &str, arguments: &[Expr]) -> Result<Option<Expr>> {
    Ok(arguments.iter().cloned().reduce(|left, right| Expr::call(name, [left, right])))
}

fn with_parameters(text: &'static str, arguments: &[Expr]) -> Result<Option<Expr>> {
    Ok(arguments.iter().any(is_variable).then(|| fill(text, "m u", [&arguments[0], &arguments[1]])))
}
