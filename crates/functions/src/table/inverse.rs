//! The inverse trigonometric and hyperbolic functions. Their logarithmic definitions are Kahan's, and
//! fix their values on the cuts.

use std::cmp::Ordering::{Greater, Less};

use crate::Formula::Text;
use crate::{Cut, Entry, Inverts, Latex, Method, Primitive, Range};

const ANYWHERE: &str = "any point, cuts and branch points included; infinity, in all directions";

const fn cut(direction: &'static str, outward: i8, across: &'static str, on: &'static str) -> Cut {
    // Beyond x = 1 the value is the limit from im(x) < 0, and beyond x = -1 from im(x) > 0.
    match outward {
        1 => Cut { direction, from: Some("1"), to: None, side: Less, across, on },
        _ => Cut { direction, from: None, to: Some("-1"), side: Greater, across, on },
    }
}

const fn secondary(name: &'static str, aliases: &'static [&'static str], definition: &'static str) -> Entry {
    Entry { name, aliases, expands: ANYWHERE, definition: Some(definition), ..Entry::BLANK }
}

pub(super) static ENTRIES: &[Entry] = &[
    Entry {
        name: "asin",
        aliases: &["arcsin", "ArcSin"],
        foreign: ["asin", "ArcSin", "arcsin", "asin"],
        latex: Latex::Template(r"\arcsin\left(#1\right)"),
        expands: ANYWHERE,
        method: Method::Integral,
        numeric: Some(|a| a.last().asin()),
        definition: Some("-I*log(I*u + sqrt(1 - u^2))"),
        derivative: Some(Text("(1 - u^2)^(-1/2)")),
        values: &[("0", "0"), ("1", "pi/2"), ("-1", "-pi/2")],
        parity: Some(-1),
        rotated: Some("I*asinh(u)"),
        inverts: Some(Inverts { function: Primitive::Sin, sine: "u", cosine: "sqrt(1 - u^2)" }),
        singular: &[
            ("1", "pi/2 - 2*asin(sqrt((1 - u)/2))"),
            ("-1", "-pi/2 + 2*asin(sqrt((1 + u)/2))"),
            ("zoo", "I*_side(u)*(log(-I*_side(u)*u) + log(1 + sqrt(1 - 1/u^2)))"),
        ],
        cuts: &[cut("1", 1, "pi - F", "pi/2 - I*acosh(u)"), cut("1", -1, "-pi - F", "-pi/2 + I*acosh(-u)")],
        ..Entry::SYMMETRIC
    },
    Entry {
        name: "acos",
        aliases: &["arccos", "ArcCos"],
        foreign: ["acos", "ArcCos", "arccos", "acos"],
        latex: Latex::Template(r"\arccos\left(#1\right)"),
        expands: ANYWHERE,
        method: Method::Integral,
        numeric: Some(|a| a.last().acos()),
        definition: Some("pi/2 - asin(u)"),
        derivative: Some(Text("-(1 - u^2)^(-1/2)")),
        values: &[("0", "pi/2"), ("1", "0"), ("-1", "pi")],
        rotated: Some("pi/2 - I*asinh(u)"),
        inverts: Some(Inverts { function: Primitive::Cos, sine: "sqrt(1 - u^2)", cosine: "u" }),
        singular: &[("1", "pi/2 - asin(u)"), ("-1", "pi/2 - asin(u)"), ("zoo", "pi/2 - asin(u)")],
        cuts: &[cut("1", 1, "-F", "I*acosh(u)"), cut("1", -1, "2*pi - F", "pi - I*acosh(-u)")],
        ..Entry::SYMMETRIC
    },
    Entry {
        name: "atan",
        is_bounded_on_reals: true,
        aliases: &["arctan", "ArcTan"],
        foreign: ["atan", "ArcTan", "arctan", "atan"],
        latex: Latex::Template(r"\arctan\left(#1\right)"),
        expands: ANYWHERE,
        method: Method::Integral,
        numeric: Some(|a| a.last().atan()),
        definition: Some("I*(log(1 - I*u) - log(1 + I*u))/2"),
        derivative: Some(Text("1/(1 + u^2)")),
        values: &[("0", "0")],
        parity: Some(-1),
        rotated: Some("I*atanh(u)"),
        inverts: Some(Inverts { function: Primitive::Tan, sine: "u/sqrt(1 + u^2)", cosine: "1/sqrt(1 + u^2)" }),
        singular: &[("I", "-I*atanh(I*u)"), ("-I", "-I*atanh(I*u)"), ("zoo", "pi/2*_side(I*u) - atan(1/u)")],
        cuts: &[cut("I", 1, "F - pi", "I*atanh(-I*u)"), cut("I", -1, "F + pi", "I*atanh(-I*u)")],
        range: Range::SignOfOperand,
        ..Entry::SYMMETRIC
    },
    Entry {
        name: "asinh",
        aliases: &["arcsinh", "arsinh", "ArcSinh"],
        foreign: ["asinh", "ArcSinh", "arcsinh", "asinh"],
        expands: ANYWHERE,
        method: Method::Integral,
        numeric: Some(|a| a.last().asinh()),
        definition: Some("log(u + sqrt(1 + u^2))"),
        derivative: Some(Text("(1 + u^2)^(-1/2)")),
        values: &[("0", "0"), ("I", "I*pi/2"), ("-I", "-I*pi/2")],
        parity: Some(-1),
        rotated: Some("I*asin(u)"),
        inverts: Some(Inverts { function: Primitive::Sinh, sine: "u", cosine: "sqrt(1 + u^2)" }),
        singular: &[
            ("I", "I*asin(-I*u)"),
            ("-I", "I*asin(-I*u)"),
            ("zoo", "_side(I*u)*(log(_side(I*u)*u) + log(1 + sqrt(1 + 1/u^2)))"),
        ],
        cuts: &[cut("I", 1, "I*pi - F", "I*asin(-I*u)"), cut("I", -1, "-I*pi - F", "I*asin(-I*u)")],
        range: Range::SignOfOperand,
        ..Entry::SYMMETRIC
    },
    Entry {
        name: "acosh",
        aliases: &["arccosh", "arcosh", "ArcCosh"],
        foreign: ["acosh", "ArcCosh", "arccosh", "acosh"],
        expands: ANYWHERE,
        method: Method::Integral,
        numeric: Some(|a| a.last().acosh()),
        definition: Some("log(u + sqrt(u - 1)*sqrt(u + 1))"),
        derivative: Some(Text("(u - 1)^(-1/2)*(u + 1)^(-1/2)")),
        values: &[("1", "0"), ("-1", "I*pi")],
        inverts: Some(Inverts { function: Primitive::Cosh, sine: "sqrt(u - 1)*sqrt(u + 1)", cosine: "u" }),
        singular: &[
            ("1", "2*asinh(sqrt((u - 1)/2))"),
            ("-1", "I*_upper(u + 1)*acos(u)"),
            ("zoo", "log(u) + log(1 + sqrt(1 - 1/u^2))"),
        ],
        cuts: &[
            Cut { direction: "1", from: Some("-1"), to: Some("1"), side: Greater, across: "-F", on: "I*acos(u)" },
            cut("1", -1, "F - 2*pi*I", "acosh(-u) + I*pi"),
        ],
        ..Entry::SYMMETRIC
    },
    Entry {
        name: "atanh",
        aliases: &["arctanh", "artanh", "ArcTanh"],
        foreign: ["atanh", "ArcTanh", "arctanh", "atanh"],
        expands: ANYWHERE,
        method: Method::Integral,
        numeric: Some(|a| a.last().atanh()),
        definition: Some("(log(1 + u) - log(1 - u))/2"),
        derivative: Some(Text("1/(1 - u^2)")),
        values: &[("0", "0")],
        parity: Some(-1),
        rotated: Some("I*atan(u)"),
        inverts: Some(Inverts { function: Primitive::Tanh, sine: "u/sqrt(1 - u^2)", cosine: "1/sqrt(1 - u^2)" }),
        singular: &[
            ("1", "(log(1 + u) - log(1 - u))/2"),
            ("-1", "(log(1 + u) - log(1 - u))/2"),
            ("zoo", "I*pi/2*_side(u) + atanh(1/u)"),
        ],
        cuts: &[
            cut("1", 1, "F + I*pi", "log((u + 1)/(u - 1))/2 - I*pi/2"),
            cut("1", -1, "F - I*pi", "log((u + 1)/(u - 1))/2 + I*pi/2"),
        ],
        ..Entry::SYMMETRIC
    },
    Entry {
        // Maple's arccot is pi/2 - arctan.
        foreign: ["acot", "ArcCot", "arctan(1/@1)", "atan(1/@1)"],
        values: &[("0", "pi/2")],
        ..secondary("acot", &["arccot", "ArcCot"], "atan(1/u)")
    },
    Entry {
        foreign: ["asec", "ArcSec", "arcsec", "acos(1/@1)"],
        ..secondary("asec", &["arcsec", "ArcSec"], "acos(1/u)")
    },
    Entry {
        foreign: ["acsc", "ArcCsc", "arccsc", "asin(1/@1)"],
        ..secondary("acsc", &["arccsc", "ArcCsc"], "asin(1/u)")
    },
    Entry {
        foreign: ["acoth", "ArcCoth", "arctanh(1/@1)", "atanh(1/@1)"],
        values: &[("0", "I*pi/2")],
        ..secondary("acoth", &["arccoth", "ArcCoth"], "atanh(1/u)")
    },
    Entry {
        foreign: ["asech", "ArcSech", "arcsech", "acosh(1/@1)"],
        ..secondary("asech", &["arcsech", "ArcSech"], "acosh(1/u)")
    },
    Entry {
        foreign: ["acsch", "ArcCsch", "arccsch", "asinh(1/@1)"],
        ..secondary("acsch", &["arccsch", "ArcCsch"], "asinh(1/u)")
    },
];
