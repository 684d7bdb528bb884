//! Quotients of gamma functions, and other sequences that are continued between the whole numbers.

use branchwise_expr::Expr;
use branchwise_kernel::Result;

use super::{MOST_STEPS, factorial, fill, index, listed};
use crate::prelude::*;
use crate::{Entry, Latex, Method};

const AS_GAMMA: &str = "in both arguments, wherever gamma can be";

pub(crate) static ENTRIES: &[Entry] = &[
    Entry {
        name: "beta",
        aliases: &["Beta"],
        foreign: ["beta", "Beta", "Beta", "beta"],
        latex: Latex::Template(r"\mathrm{B}\left(#1, #2\right)"),
        arity: 2..=2,
        expands: AS_GAMMA,
        method: Method::Rewrite(beta),
        ..Entry::BLANK
    },
    Entry {
        name: "RisingFactorial",
        aliases: &["rf", "Pochhammer", "pochhammer"],
        foreign: ["RisingFactorial", "Pochhammer", "pochhammer", "pochhammer"],
        latex: Latex::Suffixed(|_| r"\left(#1\right)_{#2}".into()),
        arity: 2..=2,
        expands: AS_GAMMA,
        method: Method::Rewrite(|a| match short_count(&a[1]) {
            Some(count) => rising(&a[0], count),
            None => Ok(fill("gamma(x + k)*_over_gamma(x)", "x k", [&a[0], &a[1]])),
        }),
        ..Entry::BLANK
    },
    Entry {
        name: "FallingFactorial",
        aliases: &["ff", "FactorialPower"],
        foreign: ["FallingFactorial", "FactorialPower", "pochhammer(#1 - @2 + 1, #2)", "pochhammer(#1 - @2 + 1, #2)"],
        latex: Latex::Suffixed(|_| r"@1^{\underline{#2}}".into()),
        arity: 2..=2,
        expands: AS_GAMMA,
        method: Method::Rewrite(|a| match short_count(&a[1]) {
            Some(count) => rising(&(&a[0] + Expr::from(1 - count)), count),
            None => Ok(fill("gamma(x + 1)*_over_gamma(x - k + 1)", "x k", [&a[0], &a[1]])),
        }),
        ..Entry::BLANK
    },
    Entry {
        name: "harmonic",
        aliases: &["HarmonicNumber", "harmonic_number"],
        foreign: ["harmonic", "HarmonicNumber", "harmonic", "(psi[0](#1 + 1) + %gamma)"],
        respelled: Some(|dialect, a| {
            (dialect == branchwise_expr::Dialect::Maxima && a.len() == 2).then_some("gen_harmonic_number(#2, #1)")
        }),
        latex: Latex::Suffixed(|a| if a.len() == 1 { "H_{#1}" } else { "H_{#1}^{(#2)}" }.into()),
        arity: 1..=2,
        expands: "any point, poles included; infinity, away from the negative axis",
        method: Method::Rewrite(|a| {
            Ok(match a.get(1).filter(|order| order.as_integer() != Some(1)) {
                None => fill("polygamma(0, u + 1) + EulerGamma", "u", [&a[0]]),
                Some(order) if let Some(count @ 0..) = short_count(&a[0]) => {
                    Expr::sum(listed(count, |k| Ok(Expr::from(k + 1).pow(&-order)))?)
                }
                Some(order) => fill("zeta(s) - hurwitz_zeta(s, u + 1)", "s u", [order, &a[0]]),
            })
        }),
        ..Entry::BLANK
    },
    Entry {
        name: "fibonacci",
        aliases: &["Fibonacci", "fib"],
        // Maple and Maxima have only the whole numbers.
        foreign: ["fibonacci", "Fibonacci", "", ""],
        latex: Latex::Template("F_{#1}"),
        expands: "any point; infinity, along the real axis",
        oscillates: true,
        definition: Some("(((1 + sqrt(5))/2)^u - cos(pi*u)*((1 + sqrt(5))/2)^(-u))/sqrt(5)"),
        ..Entry::BLANK
    },
];

/// A number of factors that may be written out.
fn short_count(count: &Expr) -> Option<i64> {
    index(count).filter(|count| count.abs() <= MOST_STEPS)
}

/// gamma(x + count)/gamma(x), which is rational in x, also where gamma has poles.
pub(super) fn rising(x: &Expr, count: i64) -> Result<Expr> {
    let product = Expr::product(listed(count.abs(), |k| Ok(x + Expr::from(k + count.min(0))))?);
    Ok(if count < 0 { product.powi(-1) } else { product })
}

fn beta(arguments: &[Expr]) -> Result<Expr> {
    let (a, b) = (&arguments[0], &arguments[1]);
    let whole = [(a, b), (b, a)].into_iter().filter_map(|(x, n)| Some((short_count(n).filter(|n| *n > 0)?, x)));
    match whole.min_by_key(|pair| pair.0) {
        Some((n, x)) => Ok(factorial(n - 1)? / rising(x, n)?),
        None => Ok(a.apply("gamma") * b.apply("gamma") * (a + b).apply("_over_gamma")),
    }
}
