//! Roots, exp, log, and the trigonometric and hyperbolic functions.

use super::Formula::Text;
use super::{Entry, Method, Primitive};

const ANYWHERE: &str = "any point, cut and branch point included; infinity, in all directions";
const FINITE: &str = "any point; infinity, along the imaginary axis";
const POLES: &str = "any point, poles included; infinity, along the imaginary axis";
const ENTIRE: &str = "any point; infinity, in all directions";
const HYPERBOLIC_POLES: &str = "any point, poles included; infinity, away from the imaginary axis";

pub(super) static ENTRIES: &[Entry] = &[
    Entry { name: "sqrt", aliases: &["Sqrt"], expands: ANYWHERE, definition: Some("u^(1/2)"), ..Entry::BLANK },
    Entry { name: "cbrt", expands: ANYWHERE, definition: Some("u^(1/3)"), ..Entry::BLANK },
    Entry {
        name: "exp",
        aliases: &["Exp"],
        expands: ENTIRE,
        method: Method::Primitive(Primitive::Exp),
        numeric: Some(|a| a.last().exp()),
        derivative: Some(Text("exp(u)")),
        ..Entry::BLANK
    },
    Entry {
        name: "log",
        aliases: &["ln", "Log"],
        arity: 1..=2,
        expands: ANYWHERE,
        method: Method::Primitive(Primitive::Log),
        numeric: Some(|a| a.last().log()),
        derivative: Some(Text("1/u")),
        ..Entry::BLANK
    },
    Entry {
        name: "sin",
        aliases: &["Sin"],
        expands: FINITE,
        method: Method::Primitive(Primitive::Sin),
        numeric: Some(|a| a.last().sin()),
        definition: Some("(exp(I*u) - exp(-I*u))/(2*I)"),
        derivative: Some(Text("cos(u)")),
        parity: Some(-1),
        rotated: Some("I*sinh(u)"),
        ..Entry::SYMMETRIC
    },
    Entry {
        name: "cos",
        aliases: &["Cos"],
        expands: FINITE,
        method: Method::Primitive(Primitive::Cos),
        numeric: Some(|a| a.last().cos()),
        definition: Some("(exp(I*u) + exp(-I*u))/2"),
        derivative: Some(Text("-sin(u)")),
        parity: Some(1),
        rotated: Some("cosh(u)"),
        ..Entry::SYMMETRIC
    },
    Entry {
        name: "tan",
        aliases: &["Tan"],
        expands: POLES,
        method: Method::Primitive(Primitive::Tan),
        numeric: Some(|a| a.last().tan()),
        definition: Some("sin(u)/cos(u)"),
        derivative: Some(Text("1/cos(u)^2")),
        ..Entry::SYMMETRIC
    },
    Entry { name: "cot", aliases: &["Cot"], expands: POLES, definition: Some("cos(u)/sin(u)"), ..Entry::BLANK },
    Entry { name: "sec", aliases: &["Sec"], expands: POLES, definition: Some("1/cos(u)"), ..Entry::BLANK },
    Entry { name: "csc", aliases: &["Csc"], expands: POLES, definition: Some("1/sin(u)"), ..Entry::BLANK },
    Entry {
        name: "sinh",
        aliases: &["Sinh"],
        expands: ENTIRE,
        method: Method::Primitive(Primitive::Sinh),
        numeric: Some(|a| a.last().sinh()),
        definition: Some("(exp(u) - exp(-u))/2"),
        derivative: Some(Text("cosh(u)")),
        parity: Some(-1),
        rotated: Some("I*sin(u)"),
        ..Entry::SYMMETRIC
    },
    Entry {
        name: "cosh",
        aliases: &["Cosh"],
        expands: ENTIRE,
        method: Method::Primitive(Primitive::Cosh),
        numeric: Some(|a| a.last().cosh()),
        definition: Some("(exp(u) + exp(-u))/2"),
        derivative: Some(Text("sinh(u)")),
        parity: Some(1),
        rotated: Some("cos(u)"),
        ..Entry::SYMMETRIC
    },
    Entry {
        name: "tanh",
        aliases: &["Tanh"],
        expands: HYPERBOLIC_POLES,
        method: Method::Primitive(Primitive::Tanh),
        numeric: Some(|a| a.last().tanh()),
        definition: Some("sinh(u)/cosh(u)"),
        derivative: Some(Text("1/cosh(u)^2")),
        ..Entry::SYMMETRIC
    },
    Entry {
        name: "coth",
        aliases: &["Coth"],
        expands: HYPERBOLIC_POLES,
        definition: Some("cosh(u)/sinh(u)"),
        ..Entry::BLANK
    },
    Entry {
        name: "sech",
        aliases: &["Sech"],
        expands: HYPERBOLIC_POLES,
        definition: Some("1/cosh(u)"),
        ..Entry::BLANK
    },
    Entry {
        name: "csch",
        aliases: &["Csch"],
        expands: HYPERBOLIC_POLES,
        definition: Some("1/sinh(u)"),
        ..Entry::BLANK
    },
];
