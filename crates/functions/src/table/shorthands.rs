//! Functions that are short formulas in the elementary ones.

use super::special::{fill, negative_axis};
use crate::Formula::Text;
use crate::site::is_variable;
use crate::{Entry, Latex, Method};

const ANGLE: &str = "-I*log(u)";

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
        ..shorthand("atan2", "_angle((u + I*m)/sqrt(u^2 + m^2))")
    },
    // -I*log(u), whose constant values are written as angles.
    Entry {
        name: "_angle",
        method: Method::Integral,
        definition: Some(ANGLE),
        derivative: Some(Text("-I/u")),
        reduce: Some(|a| {
            Ok(Some(fill(if is_variable(&a[0]) { ANGLE } else { "arg(u) - I*log(abs(u))" }, "u", [&a[0]])))
        }),
        singular: &[("0", ANGLE), ("zoo", ANGLE)],
        cuts: &[negative_axis("F - 2*pi", "")],
        ..Entry::BLANK
    },
];
