//! Roots, exp, log, and the trigonometric and hyperbolic functions.

use branchwise_expr::{Dialect, Expr, Kind};

use crate::Formula::Text;
use crate::prelude::*;
use crate::{Entry, Latex, Method, Primitive, Range, formula};

const ANYWHERE: &str = "any point, cut and branch point included; infinity, in all directions";
const FINITE: &str = "any point; infinity, along the imaginary axis";
const POLES: &str = "any point, poles included; infinity, along the imaginary axis";
const ENTIRE: &str = "any point; infinity, in all directions";
const HYPERBOLIC_POLES: &str = "any point, poles included; infinity, away from the imaginary axis";

/// Maxima takes log(1/z) to be -log(z), whatever its settings, and values for the symbols may leave a reciprocal.
/// Its plog is principal.
fn log_for_maxima(dialect: Dialect, arguments: &[Expr]) -> Option<&'static str> {
    let (Dialect::Maxima, [operand]) = (dialect, arguments) else { return None };
    let is_reciprocal = |part: &Expr| match part.kind() {
        Kind::Power(_, exponent) => exponent.as_number().is_none_or(|number| number.sign().is_lt()),
        _ => false,
    };
    let is_at_risk = matches!(operand.kind(), Kind::Product(_) | Kind::Power(..))
        && (is_reciprocal(operand) || operand.kind().children().any(is_reciprocal));
    (is_at_risk && !operand.symbols().is_empty()).then_some("plog")
}

pub(super) static ENTRIES: &[Entry] = &[
    Entry {
        name: "sqrt",
        aliases: &["Sqrt"],
        expands: ANYWHERE,
        definition: Some("u^(1/2)"),
        read_as: Some(|a| Ok(Some(a[0].pow(&formula("1/2"))))),
        ..Entry::BLANK
    },
    Entry { name: "cbrt", expands: ANYWHERE, definition: Some("u^(1/3)"), ..Entry::BLANK },
    Entry {
        name: "exp",
        aliases: &["Exp"],
        foreign: ["exp", "Exp", "exp", "exp"],
        latex: Latex::Suffixed(|a| if a[0].depth() <= 2 { r"\mathrm{e}^{#1}" } else { r"\exp\left(#1\right)" }.into()),
        expands: ENTIRE,
        method: Method::Primitive(Primitive::Exp),
        numeric: Some(|a| a.last().exp()),
        derivative: Some(Text("exp(u)")),
        exact: Some(|_, u| u.exp()),
        ..Entry::BLANK
    },
    Entry {
        name: "log",
        aliases: &["ln", "Log"],
        foreign: ["log", "Log", "ln", "log"],
        respelled: Some(log_for_maxima),
        latex: Latex::Operator,
        arity: 1..=2,
        expands: ANYWHERE,
        method: Method::Primitive(Primitive::Log),
        numeric: Some(|a| a.last().log()),
        derivative: Some(Text("1/u")),
        exact: Some(|_, u| u.log()),
        read_as: Some(|a| Ok(a.get(1).map(|base| a[0].apply("log") / base.apply("log")))),
        ..Entry::BLANK
    },
    Entry {
        name: "sin",
        is_bounded_on_reals: true,
        aliases: &["Sin"],
        foreign: ["sin", "Sin", "sin", "sin"],
        latex: Latex::Operator,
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
        is_bounded_on_reals: true,
        aliases: &["Cos"],
        foreign: ["cos", "Cos", "cos", "cos"],
        latex: Latex::Operator,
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
        foreign: ["tan", "Tan", "tan", "tan"],
        latex: Latex::Operator,
        expands: POLES,
        method: Method::Primitive(Primitive::Tan),
        numeric: Some(|a| a.last().tan()),
        definition: Some("sin(u)/cos(u)"),
        derivative: Some(Text("1/cos(u)^2")),
        ..Entry::SYMMETRIC
    },
    Entry {
        name: "cot",
        aliases: &["Cot"],
        foreign: ["cot", "Cot", "cot", "cot"],
        latex: Latex::Operator,
        expands: POLES,
        definition: Some("cos(u)/sin(u)"),
        ..Entry::BLANK
    },
    Entry {
        name: "sec",
        aliases: &["Sec"],
        foreign: ["sec", "Sec", "sec", "sec"],
        latex: Latex::Operator,
        expands: POLES,
        definition: Some("1/cos(u)"),
        ..Entry::BLANK
    },
    Entry {
        name: "csc",
        aliases: &["Csc", "cosec"],
        foreign: ["csc", "Csc", "csc", "csc"],
        latex: Latex::Operator,
        expands: POLES,
        definition: Some("1/sin(u)"),
        ..Entry::BLANK
    },
    Entry {
        name: "sinh",
        aliases: &["Sinh"],
        foreign: ["sinh", "Sinh", "sinh", "sinh"],
        latex: Latex::Operator,
        expands: ENTIRE,
        method: Method::Primitive(Primitive::Sinh),
        numeric: Some(|a| a.last().sinh()),
        definition: Some("(exp(u) - exp(-u))/2"),
        derivative: Some(Text("cosh(u)")),
        parity: Some(-1),
        rotated: Some("I*sin(u)"),
        range: Range::SignOfOperand,
        ..Entry::SYMMETRIC
    },
    Entry {
        name: "cosh",
        aliases: &["Cosh"],
        foreign: ["cosh", "Cosh", "cosh", "cosh"],
        latex: Latex::Operator,
        expands: ENTIRE,
        method: Method::Primitive(Primitive::Cosh),
        numeric: Some(|a| a.last().cosh()),
        definition: Some("(exp(u) + exp(-u))/2"),
        derivative: Some(Text("sinh(u)")),
        parity: Some(1),
        rotated: Some("cos(u)"),
        range: Range::PositiveOnReals,
        ..Entry::SYMMETRIC
    },
    Entry {
        name: "tanh",
        is_bounded_on_reals: true,
        aliases: &["Tanh"],
        foreign: ["tanh", "Tanh", "tanh", "tanh"],
        latex: Latex::Operator,
        expands: HYPERBOLIC_POLES,
        method: Method::Primitive(Primitive::Tanh),
        numeric: Some(|a| a.last().tanh()),
        definition: Some("sinh(u)/cosh(u)"),
        derivative: Some(Text("1/cosh(u)^2")),
        range: Range::SignOfOperand,
        ..Entry::SYMMETRIC
    },
    Entry {
        name: "coth",
        aliases: &["Coth"],
        foreign: ["coth", "Coth", "coth", "coth"],
        latex: Latex::Operator,
        expands: HYPERBOLIC_POLES,
        definition: Some("cosh(u)/sinh(u)"),
        ..Entry::BLANK
    },
    Entry {
        name: "sech",
        aliases: &["Sech"],
        foreign: ["sech", "Sech", "sech", "sech"],
        expands: HYPERBOLIC_POLES,
        definition: Some("1/cosh(u)"),
        ..Entry::BLANK
    },
    Entry {
        name: "csch",
        aliases: &["Csch"],
        foreign: ["csch", "Csch", "csch", "csch"],
        expands: HYPERBOLIC_POLES,
        definition: Some("1/sinh(u)"),
        ..Entry::BLANK
    },
];
