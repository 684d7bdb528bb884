//! Named derivatives in a parameter. Each takes the order of the derivative, and then the arguments of its function.

use branchwise_expr::{Expr, Kind};
use branchwise_kernel::{Ball, Error, Result};

use super::{alternating, factorial, fill, index, jacobi, listed, unknown};
use crate::prelude::*;
use crate::site::is_variable;
use crate::{Arguments, Entry, Latex, Method, cauchy};

const GREATEST_ORDER: u32 = 1000;

/// The defaults for constants that only stand in coefficients.
pub(super) const COEFFICIENT: Entry = Entry {
    expands: "nowhere: it stands in coefficients",
    method: Method::Taylor(|_, _| {
        Err(Error::unsupported("a derivative in a parameter cannot be expanded")
            .with_help("expand its function in both arguments instead"))
    }),
    ..Entry::BLANK
};

/// The derivative of a function in the argument at this place, where `calls` are its forms in SymPy, Mathematica,
/// Maple, Maxima and LaTeX, with that argument left as a dummy, and `point` is that argument's mark.
macro_rules! named_derivative {
    ($base:literal, $arity:literal, $place:literal, $point:literal, [$sympy:literal, $mathematica:literal, $maple:literal, $maxima:literal, $latex:literal], $value:expr) => {
        Entry {
            name: concat!($base, "_derivative"),
            foreign: [
                concat!("Subs(Derivative(", $sympy, ", (_u, #1)), _u, ", $point, ")"),
                concat!("(D[", $mathematica, r", {\[FormalU], #1}] /. \[FormalU] -> ", $point, ")"),
                concat!("eval(diff(", $maple, ", _u$#1), _u = ", $point, ")"),
                concat!("at(diff(", $maxima, ", _u, #1), _u = ", $point, ")"),
            ],
            latex: Latex::Suffixed(|_| {
                concat!(r"\left.\partial_{\nu}^{#1} ", $latex, r"\right|_{\nu = ", $point, "}").into()
            }),
            arity: $arity..=$arity,
            numeric: Some(|a| numeric(a, $place + 1, $value)),
            reduce: Some(|a| value($base, a)),
            partial: Some(|a, place| (place == $place + 1).then(|| named($base, &(&a[0] + Expr::from(1)), &a[1..]))),
            ..COEFFICIENT
        }
    };
}

#[rustfmt::skip]
pub(crate) static ENTRIES: &[Entry] = &[
    named_derivative!("besselj", 3, 0, "#2",
        ["besselj(_u, #3)", r"BesselJ[\[FormalU], #3]", "BesselJ(_u, #3)", "bessel_j(_u, #3)", r"J_{\nu}\left(#3\right)"],
        |m, a, order| by_cauchy(m, order, |m| m.bessel_j(a.last()))),
    named_derivative!("bessely", 3, 0, "#2",
        ["bessely(_u, #3)", r"BesselY[\[FormalU], #3]", "BesselY(_u, #3)", "bessel_y(_u, #3)", r"Y_{\nu}\left(#3\right)"],
        |m, a, order| by_cauchy(m, order, |m| m.bessel_y(a.last()))),
    named_derivative!("besseli", 3, 0, "#2",
        ["besseli(_u, #3)", r"BesselI[\[FormalU], #3]", "BesselI(_u, #3)", "bessel_i(_u, #3)", r"I_{\nu}\left(#3\right)"],
        |m, a, order| by_cauchy(m, order, |m| m.bessel_i(a.last()))),
    named_derivative!("besselk", 3, 0, "#2",
        ["besselk(_u, #3)", r"BesselK[\[FormalU], #3]", "BesselK(_u, #3)", "bessel_k(_u, #3)", r"K_{\nu}\left(#3\right)"],
        |m, a, order| by_cauchy(m, order, |m| m.bessel_k(a.last()))),
    named_derivative!("uppergamma", 3, 0, "#2",
        ["uppergamma(_u, #3)", r"Gamma[\[FormalU], #3]", "GAMMA(_u, #3)", "gamma_incomplete(_u, #3)",
            r"\Gamma\left(\nu, #3\right)"],
        |m, a, order| by_cauchy(m, order, |m| m.upper_gamma(a.last()))),
    named_derivative!("polylog", 3, 0, "#2",
        ["polylog(_u, #3)", r"PolyLog[\[FormalU], #3]", "polylog(_u, #3)", "li[_u](#3)",
            r"\operatorname{Li}_{\nu}\left(#3\right)"],
        polylog),
    named_derivative!("hurwitz_zeta", 3, 0, "#2",
        ["zeta(_u, #3)", r"HurwitzZeta[\[FormalU], #3]", "Zeta(0, _u, #3)", "hurwitz_zeta(_u, #3)",
            r"\zeta\left(\nu, #3\right)"],
        |s, a, order| if a.last().magnitude() < 16 { s.hurwitz_zeta_derivative(a.last(), order as usize) } else { unknown(s) }),
    named_derivative!("lerchphi", 4, 1, "#3",
        ["lerchphi(#2, _u, #4)", r"HurwitzLerchPhi[#2, \[FormalU], #4]", "LerchPhi(#2, _u, #4)", "lerchphi(#2, _u, #4)",
            r"\Phi\left(#2, \nu, #4\right)"],
        lerch),
    named_derivative!("jacobi_sn", 3, 1, "#3",
        ["jacobi_sn(#2, _u)", r"JacobiSN[#2, \[FormalU]]", "JacobiSN(#2, sqrt(_u))", "jacobi_sn(#2, _u)",
            r"\operatorname{sn}\left(#2 \mid \nu\right)"],
        without_poles::<0>),
    named_derivative!("jacobi_cn", 3, 1, "#3",
        ["jacobi_cn(#2, _u)", r"JacobiCN[#2, \[FormalU]]", "JacobiCN(#2, sqrt(_u))", "jacobi_cn(#2, _u)",
            r"\operatorname{cn}\left(#2 \mid \nu\right)"],
        without_poles::<1>),
    named_derivative!("jacobi_dn", 3, 1, "#3",
        ["jacobi_dn(#2, _u)", r"JacobiDN[#2, \[FormalU]]", "JacobiDN(#2, sqrt(_u))", "jacobi_dn(#2, _u)",
            r"\operatorname{dn}\left(#2 \mid \nu\right)"],
        without_poles::<2>),
];

/// The derivative of this order of the function with this name.
pub(super) fn named(base: &str, order: &Expr, arguments: &[Expr]) -> Expr {
    Expr::call(&format!("{base}_derivative"), [std::slice::from_ref(order), arguments].concat())
}

/// The function must be analytic within Cauchy's radius of the point.
fn by_cauchy(point: &Ball, order: u32, function: impl Fn(&Ball) -> Ball) -> Ball {
    cauchy::derivative(&|at| function(&at[0]), std::slice::from_ref(point), &[order]).unwrap_or_else(|| unknown(point))
}

fn polylog(s: &Ball, arguments: &Arguments, order: u32) -> Ball {
    let (z, one) = (arguments.last(), Ball::from_i64(1, s.precision()));
    let value = s.polylog_derivative(z, order as usize);
    if s.is_real() && z.is_real() && (z - one).real_sign().is_some_and(|sign| sign.is_lt()) {
        value.re()
    } else {
        value
    }
}

/// FLINT integrates numerically, and would strive in vain for more accuracy than the order has.
fn lerch(s: &Ball, arguments: &Arguments, order: u32) -> Ball {
    let (z, a) = (arguments.at(1), arguments.last());
    if (z - Ball::from_i64(1, z.precision())).contains_zero() {
        return unknown(s);
    }
    by_cauchy(s, order, |s| {
        let accuracy = (s.accuracy().saturating_sub(s.magnitude())).clamp(8, s.precision().max(8).into());
        super::lerch::numeric(&z.clone().with_precision(accuracy as u32), s, a).with_precision(s.precision())
    })
}

fn without_poles<const KIND: usize>(m: &Ball, arguments: &Arguments, order: u32) -> Ball {
    let at = |m: &Ball| jacobi::numeric(arguments.at(1), m)[KIND].clone();
    if at(&m.widened(&cauchy::radius(m.precision()))).is_finite() { by_cauchy(m, order, at) } else { unknown(m) }
}

/// The derivative in the argument at this place. The work grows with that argument and with the order.
fn numeric(arguments: &Arguments, place: usize, derivative: fn(&Ball, &Arguments, u32) -> Ball) -> Ball {
    let point = arguments.at(place);
    let order = cauchy::order(arguments.at(0)).filter(|order| point.magnitude() < 16 && *order <= GREATEST_ORDER);
    order.map_or_else(|| unknown(point), |order| derivative(point, arguments, order))
}

/// The order of a derivative, unless it is a symbol.
pub(super) fn order_of_derivative(order: &Expr) -> Result<Option<i64>> {
    match index(order) {
        Some(whole @ 0..) => Ok(Some(whole)),
        _ if is_variable(order) && !matches!(order.kind(), Kind::List(_)) => Ok(None),
        _ => Err(Error::invalid(format!("the order of a derivative must be 0, 1, 2, ..., and not {}", order.brief()))),
    }
}

fn value(base: &str, arguments: &[Expr]) -> Result<Option<Expr>> {
    let (m, u) = (&arguments[1], &arguments[2]);
    Ok(match (order_of_derivative(&arguments[0])?, index(m), base) {
        (Some(0), ..) => Some(Expr::call(base, &arguments[1..])),
        // 25.11.18
        (Some(1), Some(0), "hurwitz_zeta") => Some(fill("loggamma(u) - log(2*pi)/2", "u", [u])),
        // The function is even in its order.
        (Some(order), Some(0), "besselk") if order % 2 == 1 => Some(0.into()),
        (Some(1), Some(n @ 0..=20), _) => bessel_at_whole_order(base, n, u)?,
        _ => None,
    })
}

/// 10.15.3, 10.15.4, 10.38.3 and 10.38.4
fn bessel_at_whole_order(base: &str, n: i64, u: &Expr) -> Result<Option<Expr>> {
    let first = match base {
        "besselj" => "pi/2*bessely(n, u)",
        "bessely" => "-pi/2*besselj(n, u)",
        "besseli" => "-(-1)^n*besselk(n, u)",
        "besselk" => "0",
        _ => return Ok(None),
    };
    let terms = listed(n, |k| {
        let sign = alternating(if base == "besseli" { n - k } else { 0 });
        let weight = sign * factorial(n)? / factorial(k)? / Expr::from(2 * (n - k));
        Ok(weight * (u / Expr::from(2)).powi(k - n) * Expr::call(base, [k.into(), u.clone()]))
    })?;
    Ok(Some(fill(first, "n u", [&n.into(), u]) + Expr::sum(terms)))
}
