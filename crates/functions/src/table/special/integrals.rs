//! The error functions, and the exponential, trigonometric and hyperbolic integrals.

use std::cmp::Ordering::Less;

use branchwise_kernel::Ball;

use super::{fill, negative_axis};
use crate::Formula::Text;
use crate::{Arguments, Cut, Entry, Method};

const ENTIRE: &str = "any point; infinity, in all directions";
const CUT: &str = "any point, cut and branch point included; infinity, in all directions";

const fn integral(name: &'static str, derivative: &'static str, value: fn(&Arguments) -> Ball) -> Entry {
    let (method, derivative) = (Method::Integral, Some(Text(derivative)));
    Entry { name, expands: ENTIRE, method, derivative, numeric: Some(value), ..super::CONFLUENT }
}

const fn odd(entry: Entry, rotated: &'static str) -> Entry {
    Entry { values: &[("0", "0")], parity: Some(-1), rotated: Some(rotated), ..entry }
}

pub(crate) static ENTRIES: &[Entry] = &[
    Entry {
        aliases: &["Erf"],
        is_bounded_on_reals: true,
        foreign: ["erf", "Erf", "erf", "erf"],
        singular: &[("zoo", "_stokes(I*u) - _erfc_tail(u)")],
        exact: Some(|_, u| u.erf()),
        ..odd(integral("erf", "2/sqrt(pi)*exp(-u^2)", |a| a.last().erf()), "I*erfi(u)")
    },
    Entry {
        aliases: &["Erfc"],
        is_bounded_on_reals: true,
        foreign: ["erfc", "Erfc", "erfc", "erfc"],
        values: &[("0", "1")],
        rotated: Some("1 - I*erfi(u)"),
        relate: Some(|a| Ok(Some(fill("1 - erf(u)", "u", [&a[0]])))),
        singular: &[("zoo", "1 - _stokes(I*u) + _erfc_tail(u)")],
        ..integral("erfc", "-2/sqrt(pi)*exp(-u^2)", |a| a.last().erfc())
    },
    Entry {
        aliases: &["Erfi"],
        foreign: ["erfi", "Erfi", "erfi", "erfi"],
        singular: &[("zoo", "-I*erf(I*u)")],
        ..odd(integral("erfi", "2/sqrt(pi)*exp(u^2)", |a| a.last().erfi()), "I*erf(u)")
    },
    Entry {
        aliases: &["ExpIntegralEi", "expintegral_ei"],
        foreign: ["Ei", "ExpIntegralEi", "Ei", "expintegral_ei"],
        expands: CUT,
        singular: &[
            ("0", "EulerGamma + log(u) - I*pi*_negative(u) + u*_formal([1, 1], [2, 2], u)"),
            ("zoo", "_ei_tail(u) + I*pi*(_upper(u) - _upper(-u))/2"),
        ],
        is_real_on_cuts: true,
        range: crate::Range::RealOnReals,
        cuts: &[negative_axis("F - I*pi", ""), Cut { side: Less, ..negative_axis("F + I*pi", "") }],
        ..integral("Ei", "exp(u)/u", |a| a.last().ei())
    },
    Entry {
        aliases: &["SinIntegral", "expintegral_si"],
        is_bounded_on_reals: true,
        foreign: ["Si", "SinIntegral", "Si", "expintegral_si"],
        oscillates: true,
        singular: &[("0", "u*_formal([1/2], [3/2, 3/2], -u^2/4)"), ("zoo", "-I*Shi(I*u)")],
        ..odd(integral("Si", "sin(u)/u", |a| a.last().si()), "I*Shi(u)")
    },
    Entry {
        aliases: &["CosIntegral", "expintegral_ci"],
        foreign: ["Ci", "CosIntegral", "Ci", "expintegral_ci"],
        oscillates: true,
        expands: CUT,
        singular: &[
            ("0", "EulerGamma + log(u) - u^2/4*_formal([1, 1], [2, 2, 3/2], -u^2/4)"),
            ("zoo", "(_ei_tail(I*u) + _ei_tail(-I*u))/2 + I*pi*_side(u)*(1 - _stokes(I*u))/2"),
        ],
        cuts: &[negative_axis("F - 2*pi*I", "Ci(-u) + I*pi")],
        ..integral("Ci", "cos(u)/u", |a| a.last().ci())
    },
    Entry {
        aliases: &["SinhIntegral", "expintegral_shi"],
        foreign: ["Shi", "SinhIntegral", "Shi", "expintegral_shi"],
        singular: &[
            ("0", "u*_formal([1/2], [3/2, 3/2], u^2/4)"),
            ("zoo", "(_ei_tail(u) - _ei_tail(-u) + I*pi*_stokes(u))/2"),
        ],
        ..odd(integral("Shi", "sinh(u)/u", |a| a.last().shi()), "I*Si(u)")
    },
    Entry {
        aliases: &["CoshIntegral", "expintegral_chi"],
        foreign: ["Chi", "CoshIntegral", "Chi", "expintegral_chi"],
        expands: CUT,
        singular: &[
            ("0", "EulerGamma + log(u) + u^2/4*_formal([1, 1], [2, 2, 3/2], u^2/4)"),
            ("zoo", "(_ei_tail(u) + _ei_tail(-u) + I*pi*_stokes(u))/2"),
        ],
        cuts: &[negative_axis("F - 2*pi*I", "Chi(-u) + I*pi")],
        ..integral("Chi", "cosh(u)/u", |a| a.last().chi())
    },
    // 7.12.1 and 6.12.2
    Entry {
        name: "_erfc_tail",
        definition: Some("exp(-u^2)/(sqrt(pi)*u)*_formal([1/2, 1], [], -1/u^2)"),
        ..Entry::BLANK
    },
    Entry { name: "_ei_tail", definition: Some("exp(u)/u*_formal([1, 1], [], 1/u)"), ..Entry::BLANK },
];
