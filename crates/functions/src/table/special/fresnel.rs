//! Fresnel's integrals of sin(pi*u^2/2) and cos(pi*u^2/2).

use crate::Formula::Text;
use crate::{Entry, Latex, Method};

const FRESNEL: Entry = Entry {
    expands: "any point; infinity, in all directions",
    method: Method::Integral,
    oscillates: true,
    is_bounded_on_reals: true,
    values: &[("0", "0")],
    parity: Some(-1),
    ..super::CONFLUENT
};

// The identities at infinity are 7.5.8.
pub(crate) static ENTRIES: &[Entry] = &[
    Entry {
        name: "fresnels",
        aliases: &["FresnelS", "fresnel_s"],
        foreign: ["fresnels", "FresnelS", "FresnelS", "fresnel_s"],
        latex: Latex::Template(r"S\left(#1\right)"),
        numeric: Some(|a| a.last().fresnel()[0].clone()),
        derivative: Some(Text("sin(pi*u^2/2)")),
        rotated: Some("-I*fresnels(u)"),
        singular: &[("zoo", "((1 - I)*erf((1 - I)*sqrt(pi)*u/2) + (1 + I)*erf((1 + I)*sqrt(pi)*u/2))/4")],
        ..FRESNEL
    },
    Entry {
        name: "fresnelc",
        aliases: &["FresnelC", "fresnel_c"],
        foreign: ["fresnelc", "FresnelC", "FresnelC", "fresnel_c"],
        latex: Latex::Template(r"C\left(#1\right)"),
        numeric: Some(|a| a.last().fresnel()[1].clone()),
        derivative: Some(Text("cos(pi*u^2/2)")),
        rotated: Some("I*fresnelc(u)"),
        singular: &[("zoo", "((1 + I)*erf((1 - I)*sqrt(pi)*u/2) + (1 - I)*erf((1 + I)*sqrt(pi)*u/2))/4")],
        ..FRESNEL
    },
];
