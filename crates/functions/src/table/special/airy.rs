//! Airy's functions and their derivatives.

use branchwise_expr::Expr;

use super::fill;
use crate::Formula::Text;
use crate::{Entry, Latex, Method};

const AIRY: Entry = Entry { expands: "any point; infinity, in all directions", oscillates: true, ..super::CONFLUENT };

const EQUATION: Method = Method::Equation(|a| vec![-&a[0], 0.into(), 1.into()]);

/// The multiples of the falling wave A and the rising wave B (9.7.5 to 9.7.12). On the left, where
/// `l` is 1, the multiple of B changes; it may do so at the imaginary axis, as B is negligible there.
const AI: &str = "A + I*_side(u)*l*B";
const BI: &str = "I*_stokes_right(u)*A + (2 - l)*B";

/// The formal solution that goes as exp(n*2/3*u^(3/2)), and its derivative.
const WAVE: &str = "u^(-1/4)*exp(2/3*n*u^(3/2))/(2*sqrt(pi))*_formal([1/6, 5/6], [], 3/4*n*u^(-3/2))";
const SLOPE: &str = "n*u^(1/4)*exp(2/3*n*u^(3/2))/(2*sqrt(pi))*_formal([-1/6, 7/6], [], 3/4*n*u^(-3/2))";

fn at_infinity(combination: &'static str, wave: &'static str, u: &Expr) -> Expr {
    let [falling, rising] = [-1, 1].map(|sign| fill(wave, "n u", [&sign.into(), u]));
    fill(combination, "A B l u", [&falling, &rising, &fill("(1 - _side(I*u))/2", "u", [u]), u])
}

pub(crate) static ENTRIES: &[Entry] = &[
    Entry {
        name: "airyai",
        aliases: &["AiryAi", "airy_ai"],
        foreign: ["airyai", "AiryAi", "AiryAi", "airy_ai"],
        latex: Latex::Template(r"\operatorname{Ai}\left(#1\right)"),
        method: EQUATION,
        numeric: Some(|a| a.last().airy()[0].clone()),
        derivative: Some(Text("airyaiprime(u)")),
        values: &[("0", "3^(-2/3)/gamma(2/3)")],
        near: Some(|site, a| Ok(site.point().is_none().then(|| at_infinity(AI, WAVE, &a[0])))),
        ..AIRY
    },
    Entry {
        name: "airybi",
        aliases: &["AiryBi", "airy_bi"],
        foreign: ["airybi", "AiryBi", "AiryBi", "airy_bi"],
        latex: Latex::Template(r"\operatorname{Bi}\left(#1\right)"),
        method: EQUATION,
        numeric: Some(|a| a.last().airy()[2].clone()),
        derivative: Some(Text("airybiprime(u)")),
        values: &[("0", "3^(-1/6)/gamma(2/3)")],
        near: Some(|site, a| Ok(site.point().is_none().then(|| at_infinity(BI, WAVE, &a[0])))),
        ..AIRY
    },
    Entry {
        name: "airyaiprime",
        aliases: &["AiryAiPrime", "airy_dai"],
        foreign: ["airyaiprime", "AiryAiPrime", "AiryAi(1, #1)", "airy_dai"],
        latex: Latex::Template(r"\operatorname{Ai}'\left(#1\right)"),
        method: Method::Integral,
        numeric: Some(|a| a.last().airy()[1].clone()),
        derivative: Some(Text("u*airyai(u)")),
        values: &[("0", "-3^(-1/3)/gamma(1/3)")],
        near: Some(|site, a| Ok(site.point().is_none().then(|| at_infinity(AI, SLOPE, &a[0])))),
        ..AIRY
    },
    Entry {
        name: "airybiprime",
        aliases: &["AiryBiPrime", "airy_dbi"],
        foreign: ["airybiprime", "AiryBiPrime", "AiryBi(1, #1)", "airy_dbi"],
        latex: Latex::Template(r"\operatorname{Bi}'\left(#1\right)"),
        method: Method::Integral,
        numeric: Some(|a| a.last().airy()[3].clone()),
        derivative: Some(Text("u*airybi(u)")),
        values: &[("0", "3^(1/6)/gamma(1/3)")],
        near: Some(|site, a| Ok(site.point().is_none().then(|| at_infinity(BI, SLOPE, &a[0])))),
        ..AIRY
    },
];
