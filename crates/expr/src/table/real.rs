//! Functions that are not analytic, and the marks that the program puts in expressions.

use std::cmp::Ordering;

use branchwise_kernel::Ball;

use super::{Arguments, Entry, Method, Primitive};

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

/// The sign of the imaginary part, or `on_axis` where that is zero.
fn half_plane(value: &Ball, on_axis: bool) -> Ball {
    let upper = value.im().real_sign().is_some_and(|sign| sign.is_gt() || (sign.is_eq() && on_axis));
    Ball::from_i64(if upper { 1 } else { -1 }, value.precision())
}

pub(super) static ENTRIES: &[Entry] = &[
    primitive("abs", Primitive::Abs, &["Abs"], |a| a.last().abs()),
    primitive("sign", Primitive::Sign, &["Sign", "signum"], |a| a.last().sign()),
    primitive("floor", Primitive::Floor, &["Floor"], |a| floor(a.last())),
    Entry {
        name: "ceiling",
        aliases: &["Ceiling", "ceil"],
        expands: RAYS,
        definition: Some("-floor(-u)"),
        ..Entry::BLANK
    },
    primitive("re", Primitive::Re, &["Re", "realpart"], |a| a.last().re()),
    primitive("im", Primitive::Im, &["Im", "imagpart"], |a| a.last().im()),
    primitive("arg", Primitive::Arg, &["Arg", "carg", "argument"], |a| a.last().arg()),
    primitive("conjugate", Primitive::Conjugate, &["Conjugate", "conj"], |a| a.last().conj()),
    // 1 where arg(u) is in (0, pi], and -1 elsewhere.
    Entry {
        expands: "",
        ..primitive("_side", Primitive::Side, &[], |a| {
            half_plane(a.last(), a.last().real_sign() == Some(Ordering::Less))
        })
    },
    // 1 where im(u) >= 0, and -1 elsewhere.
    Entry { expands: "", ..primitive("_upper", Primitive::Upper, &[], |a| half_plane(a.last(), true)) },
    // 1 where u is negative, and 0 elsewhere.
    Entry { name: "_negative", method: Method::Primitive(Primitive::Negative), ..Entry::BLANK },
    // For an unbounded u: `_side`, or 0 if u tends along the real axis; and the same for the positive axis.
    Entry { name: "_stokes", method: Method::Primitive(Primitive::Stokes), ..Entry::BLANK },
    Entry { name: "_stokes_right", method: Method::Primitive(Primitive::StokesRight), ..Entry::BLANK },
    // Unknown terms, of the size of u and smaller.
    Entry {
        name: "O",
        arity: 1..=2,
        takes_lists: true,
        method: Method::Primitive(Primitive::Remainder),
        ..Entry::BLANK
    },
    // A power or a call that is continued from its leading term, with no correction.
    Entry { name: "_continued", method: Method::Primitive(Primitive::Continued), ..Entry::BLANK },
    // The function of a series that came from too many operations to be remembered.
    Entry { name: "_forgotten", method: Method::Primitive(Primitive::Forgotten), ..Entry::BLANK },
    // The recipe of a series: (function, variable, point, order, directions). Pickles hold these names.
    Entry {
        name: "_series",
        arity: 5..=5,
        takes_lists: true,
        method: Method::Primitive(Primitive::Series),
        ..Entry::BLANK
    },
    // Operations on a series: in its own variable, or in the one that follows if it has several.
    Entry { name: "_diff", arity: 1..=2, method: Method::Primitive(Primitive::Derivative), ..Entry::BLANK },
    Entry { name: "_integrate", arity: 1..=2, method: Method::Primitive(Primitive::Integral), ..Entry::BLANK },
    // The inverse of a series: (series, the ray whose sheet is inverted, the arc that this sheet covers).
    Entry {
        name: "_revert",
        arity: 3..=3,
        takes_lists: true,
        method: Method::Primitive(Primitive::Inverse),
        ..Entry::BLANK
    },
    // The recipe of a series in several variables: (function, variables, points, orders, options).
    Entry {
        name: "_multivariate",
        arity: 5..=5,
        takes_lists: true,
        method: Method::Primitive(Primitive::Multivariate),
        ..Entry::BLANK
    },
];
