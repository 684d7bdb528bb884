//! The marks that the program puts in expressions.

use std::cmp::Ordering;

use branchwise_expr::Dialect;
use branchwise_kernel::Ball;

use crate::{Entry, Method, Primitive};

/// The sign of the imaginary part, or `on_axis` where that is zero.
fn half_plane(value: &Ball, on_axis: bool) -> Ball {
    let upper = value.im().real_sign().is_some_and(|sign| sign.is_gt() || (sign.is_eq() && on_axis));
    Ball::from_i64(if upper { 1 } else { -1 }, value.precision())
}

pub(super) static ENTRIES: &[Entry] = &[
    // 1 where arg(u) is in (0, pi], and -1 elsewhere.
    Entry {
        name: "_side",
        method: Method::Primitive(Primitive::Side),
        numeric: Some(|a| half_plane(a.last(), a.last().real_sign() == Some(Ordering::Less))),
        rounds: true,
        ..Entry::BLANK
    },
    // 1 where im(u) >= 0, and -1 elsewhere.
    Entry {
        name: "_upper",
        method: Method::Primitive(Primitive::Upper),
        numeric: Some(|a| half_plane(a.last(), true)),
        rounds: true,
        ..Entry::BLANK
    },
    // 1 where u is negative, and 0 elsewhere.
    Entry { name: "_negative", method: Method::Primitive(Primitive::Negative), ..Entry::BLANK },
    // For an unbounded u: `_side`, or 0 if u tends along the real axis; and the same for the positive axis.
    Entry { name: "_stokes", method: Method::Primitive(Primitive::Stokes), ..Entry::BLANK },
    Entry { name: "_stokes_right", method: Method::Primitive(Primitive::StokesRight), ..Entry::BLANK },
    // Unknown terms, of the size of u and smaller.
    Entry {
        name: "O",
        foreign: ["O"; 4],
        respelled: Some(|dialect, a| {
            (dialect == Dialect::Sympy && matches!(a, [_, place] if place.items().len() == 2)).then_some("O(#1, (~2))")
        }),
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
    // One unknown of some equations: (equations, unknowns, its place, variable, a formula for it in branches).
    Entry {
        name: "_solution",
        arity: 5..=5,
        takes_lists: true,
        method: Method::Primitive(Primitive::Solution),
        ..Entry::BLANK
    },
    // The solution that has a given start: (equations, unknowns, its place, the start, point, variable).
    Entry {
        name: "_branch",
        arity: 6..=6,
        takes_lists: true,
        method: Method::Primitive(Primitive::Branch),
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
