//! Hankel's functions, and the spherical Bessel functions.

use branchwise_expr::Expr;
use branchwise_kernel::Result;

use super::{fill, index, negative_axis};
use crate::Formula::Text;
use crate::{Entry, Joint, Latex, Method};

const fn cylinder(name: &'static str, definition: &'static str) -> Entry {
    let expands = "any point, cut and branch point included; infinity, in all directions";
    Entry { name, arity: 2..=2, expands, oscillates: true, definition: Some(definition), ..Entry::BLANK }
}

const SUM: &str = "besselj(m, u) + n*bessely(m, u)";

pub(crate) static ENTRIES: &[Entry] = &[
    Entry {
        aliases: &["HankelH1", "hankel_1"],
        foreign: ["hankel1", "HankelH1", "HankelH1", "hankel_1"],
        latex: Latex::Template(r"H^{(1)}_{#1}\left(#2\right)"),
        ..cylinder("hankel1", "_j_plus_y(m, I, u)")
    },
    Entry {
        aliases: &["HankelH2", "hankel_2"],
        foreign: ["hankel2", "HankelH2", "HankelH2", "hankel_2"],
        latex: Latex::Template(r"H^{(2)}_{#1}\left(#2\right)"),
        ..cylinder("hankel2", "_j_plus_y(m, -I, u)")
    },
    Entry {
        aliases: &["SphericalBesselJ", "spherical_bessel_j"],
        foreign: ["jn", "SphericalBesselJ", "", ""],
        latex: Latex::Template(r"j_{#1}\left(#2\right)"),
        reduce: Some(at_zero),
        ..cylinder("jn", "sqrt(pi/2)*besselj(m + 1/2, u)/sqrt(u)")
    },
    Entry {
        aliases: &["SphericalBesselY", "spherical_bessel_y"],
        foreign: ["yn", "SphericalBesselY", "", ""],
        latex: Latex::Template(r"y_{#1}\left(#2\right)"),
        ..cylinder("yn", "sqrt(pi/2)*bessely(m + 1/2, u)/sqrt(u)")
    },
    Entry {
        aliases: &["SphericalHankelH1", "spherical_hankel1"],
        foreign: ["hn1", "SphericalHankelH1", "", ""],
        latex: Latex::Template(r"h^{(1)}_{#1}\left(#2\right)"),
        ..cylinder("hn1", "sqrt(pi/2)*hankel1(m + 1/2, u)/sqrt(u)")
    },
    Entry {
        aliases: &["SphericalHankelH2", "spherical_hankel2"],
        foreign: ["hn2", "SphericalHankelH2", "", ""],
        latex: Latex::Template(r"h^{(2)}_{#1}\left(#2\right)"),
        ..cylinder("hn2", "sqrt(pi/2)*hankel2(m + 1/2, u)/sqrt(u)")
    },
    // The sum, where n is I or -I. At infinity one wave of its terms cancels, which their remainders would hide.
    Entry {
        name: "_j_plus_y",
        arity: 3..=3,
        method: Method::Integral,
        definition: Some(SUM),
        derivative: Some(Text("m/u*(besselj(m, u) + n*bessely(m, u)) - besselj(m + 1, u) - n*bessely(m + 1, u)")),
        reduce: Some(|a| Ok(Some(sum(a)))),
        near: Some(|site, a| Ok(site.point().map(|_| sum(a)))),
        partial: Some(|a, place| {
            let text = "besselj_derivative(1, m, u) + n*bessely_derivative(1, m, u)";
            (place == 0).then(|| fill(text, "m n u", [&a[0], &a[1], &a[2]]))
        }),
        jointly: Some(|site, motion| Ok(site.point().map(|_| Joint::Identity(sum(motion.arguments))))),
        singular: &[("zoo", "_hankel(m, -I*n, u)")],
        // The jump is that of its terms.
        cuts: &[negative_axis("F", "")],
        ..Entry::BLANK
    },
];

fn sum(arguments: &[Expr]) -> Expr {
    fill(SUM, "m n u", [&arguments[0], &arguments[1], &arguments[2]])
}

fn at_zero(arguments: &[Expr]) -> Result<Option<Expr>> {
    Ok(index(&arguments[0])
        .filter(|n| *n >= 0 && arguments[1].as_integer() == Some(0))
        .map(|n| i64::from(n == 0).into()))
}
