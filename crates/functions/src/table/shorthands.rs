//! Functions that are short formulas in the elementary ones.

use branchwise_expr::Expr;

use super::special::fill;
use crate::{Entry, Latex};

const ANYWHERE: &str = "any point, cut and branch point included; infinity, in all directions";

const fn shorthand(name: &'static str, definition: &'static str) -> Entry {
    Entry { name, expands: ANYWHERE, definition: Some(definition), ..Entry::BLANK }
}

pub(super) static ENTRIES: &[Entry] = &[
    Entry {
        aliases: &["Log10"],
        foreign: ["", "Log10", "log10", ""],
        latex: Latex::Template(r"\log_{10}\left(#1\right)"),
        ..shorthand("log10", "log(u)/log(10)")
    },
    Entry {
        aliases: &["Log2"],
        foreign: ["", "Log2", "log[2](#1)", ""],
        latex: Latex::Template(r"\log_{2}\left(#1\right)"),
        ..shorthand("log2", "log(u)/log(2)")
    },
    shorthand("log1p", "log(1 + u)"),
    Entry { expands: "any point; infinity, in all directions", ..shorthand("expm1", "exp(u) - 1") },
    Entry {
        aliases: &["Sinc"],
        foreign: ["sinc", "Sinc", "", ""],
        expands: "any point; infinity, along the imaginary axis",
        values: &[("0", "1")],
        ..shorthand("sinc", "sin(u)/u")
    },
    Entry {
        aliases: &["arctan2"],
        foreign: ["atan2", "ArcTan[#2, #1]", "arctan", "atan2"],
        arity: 2..=2,
        expands: "in both arguments: any point, cuts included; infinity",
        reduce: Some(|a| {
            let is_real = |part: &Expr| part.as_number().is_some();
            let is_origin = a.iter().all(|part| part.as_integer() == Some(0));
            Ok((a.iter().all(is_real) && !is_origin).then(|| fill("arg(u + I*m)", "m u", [&a[0], &a[1]])))
        }),
        ..shorthand("atan2", "-I*log((u + I*m)/sqrt(u^2 + m^2))")
    },
];
