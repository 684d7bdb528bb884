//! Functions that are not analytic.

use branchwise_expr::{Dialect, Expr, Kind};
use branchwise_kernel::Ball;

use crate::{Arguments, Entry, Latex, Method, Primitive, Range, Zeros};

const RAYS: &str = "a real variable, or one ray";

const fn primitive(
    name: &'static str,
    kind: Primitive,
    aliases: &'static [&'static str],
    value: fn(&Arguments) -> Ball,
) -> Entry {
    Entry { name, aliases, expands: RAYS, method: Method::Primitive(kind), numeric: Some(value), ..Entry::BLANK }
}

/// The floor of a value that may be an integer but for rounding.
fn floor(value: &Ball) -> Ball {
    let part = |part: Ball| match part.unique_integer() {
        Some(whole) => Ball::from_rational(&whole.into(), part.precision()),
        None => part.floor(),
    };
    part(value.re()) + part(value.im()) * Ball::i(value.precision())
}

/// Maxima takes arg(1/z) to be -arg(z), and arg(y*z) to be arg(y) + arg(z). Its atan2 is right off the negative axis.
const MAXIMA_ARGUMENT: &str =
    "(if realpart(#1) < 0 and equal(imagpart(#1), 0) then %pi else atan2(imagpart(#1), realpart(#1)))";

fn arg_for_maxima(dialect: Dialect, arguments: &[Expr]) -> Option<&'static str> {
    match arguments[0].kind() {
        Kind::Symbol(_) => None,
        Kind::Power(base, exponent) if base.as_symbol().is_some() && exponent.as_integer() > Some(0) => None,
        _ => (dialect == Dialect::Maxima).then_some(MAXIMA_ARGUMENT),
    }
}

pub(super) static ENTRIES: &[Entry] = &[
    Entry {
        foreign: ["Abs", "Abs", "abs", "cabs"],
        latex: Latex::Template(r"\left|#1\right|"),
        lettering: Some(['|', '|']),
        range: Range::NotNegative,
        zeros: Zeros::OfOperand,
        exact: Some(|_, u| u.abs()),
        ..primitive("abs", Primitive::Abs, &["Abs"], |a| a.last().abs())
    },
    Entry {
        foreign: ["sign", "Sign", "signum", "signum"],
        range: Range::SignOfOperand,
        is_bounded_on_reals: true,
        ..primitive("sign", Primitive::Sign, &["Sign", "signum"], |a| a.last().sign())
    },
    Entry {
        foreign: ["floor", "Floor", "floor", "floor"],
        latex: Latex::Template(r"\left\lfloor #1\right\rfloor"),
        range: Range::RealOnReals,
        rounds: true,
        ..primitive("floor", Primitive::Floor, &["Floor"], |a| floor(a.last()))
    },
    Entry {
        name: "ceiling",
        aliases: &["Ceiling", "ceil"],
        foreign: ["ceiling", "Ceiling", "ceil", "ceiling"],
        latex: Latex::Template(r"\left\lceil #1\right\rceil"),
        expands: RAYS,
        definition: Some("-floor(-u)"),
        rounds: true,
        ..Entry::BLANK
    },
    Entry {
        foreign: ["re", "Re", "Re", "realpart"],
        latex: Latex::Template(r"\operatorname{Re}\left(#1\right)"),
        range: Range::Real,

        exact: Some(|field, u| u.plus(&u.conj()).over(&field.rational(&2.into()))),
        ..primitive("re", Primitive::Re, &["Re", "realpart"], |a| a.last().re())
    },
    Entry {
        foreign: ["im", "Im", "Im", "imagpart"],
        latex: Latex::Template(r"\operatorname{Im}\left(#1\right)"),
        range: Range::Real,
        exact: Some(|field, u| u.minus(&u.conj()).over(&field.rational(&2.into()).times(&field.i()))),
        ..primitive("im", Primitive::Im, &["Im", "imagpart"], |a| a.last().im())
    },
    Entry {
        foreign: ["arg", "Arg", "argument", "carg"],
        respelled: Some(arg_for_maxima),
        latex: Latex::Operator,
        range: Range::Real,
        exact: Some(|_, u| u.arg()),
        ..primitive("arg", Primitive::Arg, &["Arg", "carg", "argument"], |a| a.last().arg())
    },
    Entry {
        foreign: ["conjugate", "Conjugate", "conjugate", "conjugate"],
        latex: Latex::Template(r"\overline{#1}"),
        ..primitive("conjugate", Primitive::Conjugate, &["Conjugate", "conj"], |a| a.last().conj())
    },
];
