//! The incomplete gamma functions, and the exponential and logarithmic integrals that they give.

use branchwise_expr::Expr;
use branchwise_kernel::{Error, Result};

use super::order_derivatives::named;
use super::{MOST_STEPS, alternating, factorial, fill, index, listed, negative_axis, power_series, split_whole};
use crate::Formula::Text;
use crate::prelude::*;
use crate::site::is_gamma_pole;
use crate::{Entry, Joint, Latex, Method, Motion, Range, Site, formula};

const CUT: &str = "any point, cut and branch point included; infinity, in all directions";

const INCOMPLETE: Entry = Entry {
    arity: 2..=2,
    expands: CUT,
    method: Method::Integral,
    range: Range::RealOnPositives,
    diverges: |a| a[0].as_number().is_some_and(|order| !order.is_integer() || order.sign().is_le()),
    ..super::CONFLUENT
};

const LOWER: &str = "gamma(m) - uppergamma(m, u)";

/// 8.5.1
const LOWER_AT_ZERO: &str = "u^m/m*_formal([m], [m + 1], -u)";

pub(crate) static ENTRIES: &[Entry] = &[
    Entry {
        name: "uppergamma",
        aliases: &["gamma_incomplete"],
        foreign: ["uppergamma", "Gamma", "GAMMA", "gamma_incomplete"],
        latex: Latex::Template(r"\Gamma\left(#1, #2\right)"),
        numeric: Some(|a| a.at(0).upper_gamma(a.last())),
        derivative: Some(Text("-u^(m - 1)*exp(-u)")),
        recast: Some(elementary),
        reduce: Some(upper_value),
        relate: Some(upper_relation),
        near: Some(upper_near),
        partial: Some(|a, _| Some(named("uppergamma", &1.into(), a))),
        jointly: Some(|site, motion| {
            Ok(by_kummer(site, motion)?.map(|lower| Joint::Identity(motion.arguments[0].apply("gamma") - lower)))
        }),
        // 8.11.2. The negative axis is a Stokes line, on which the series stands for the mean of its two sums.
        singular: &[(
            "zoo",
            "u^(m - 1)*exp(-u)*_formal([1, 1 - m], [], -1/u) - I*pi*exp(I*pi*m)*_over_gamma(1 - m)*_negative(u)",
        )],
        // 8.2.9
        cuts: &[negative_axis("exp(-2*pi*I*m)*F + 2*pi*I*exp(-I*pi*m)*_over_gamma(1 - m)", "")],
        ..INCOMPLETE
    },
    Entry {
        name: "lowergamma",
        aliases: &["gamma_incomplete_lower"],
        foreign: ["lowergamma", "Gamma[#1, 0, #2]", "(GAMMA(#1) - GAMMA(#1, #2))", "gamma_incomplete_lower"],
        latex: Latex::Template(r"\gamma\left(#1, #2\right)"),
        numeric: Some(|a| a.at(0).lower_gamma(a.last())),
        derivative: Some(Text("u^(m - 1)*exp(-u)")),
        recast: Some(lower_elementary),
        reduce: Some(lower_value),
        relate: Some(|a| Ok(Some(fill(LOWER, "m u", [&a[0], &a[1]])))),
        near: Some(|site, a| {
            site.is_gamma_pole(&a[0])?;
            Ok(site.is_at(0)?.then(|| fill(LOWER_AT_ZERO, "m u", [&a[0], &a[1]])))
        }),
        partial: Some(|a, _| {
            Some(fill("gamma(m)*polygamma(0, m) - uppergamma_derivative(1, m, u)", "m u", [&a[0], &a[1]]))
        }),
        jointly: Some(|site, motion| {
            let by_upper = || fill(LOWER, "m u", [&motion.arguments[0], &motion.arguments[1]]);
            Ok(Some(Joint::Identity(by_kummer(site, motion)?.unwrap_or_else(by_upper))))
        }),
        singular: &[("zoo", LOWER)],
        cuts: &[negative_axis("exp(-2*pi*I*m)*F", "")],
        ..INCOMPLETE
    },
    Entry {
        name: "expint",
        aliases: &["ExpIntegralE", "expintegral_e"],
        foreign: ["expint", "ExpIntegralE", "Ei", "expintegral_e"],
        latex: Latex::Template(r"E_{#1}\left(#2\right)"),
        arity: 2..=2,
        expands: CUT,
        definition: Some("u^(m - 1)*uppergamma(1 - m, u)"),
        reduce: Some(|a| at_zero("expint", a, &(&a[0] - Expr::from(1)), "1/(m - 1)")),
        ..Entry::BLANK
    },
    Entry {
        name: "E1",
        aliases: &["expintegral_e1"],
        foreign: ["E1", "ExpIntegralE[1, #1]", "Ei(1, #1)", "expintegral_e1"],
        latex: Latex::Template(r"E_{1}\left(#1\right)"),
        expands: CUT,
        definition: Some("uppergamma(0, u)"),
        ..Entry::BLANK
    },
    Entry {
        name: "li",
        aliases: &["LogIntegral", "expintegral_li"],
        foreign: ["li", "LogIntegral", "Li", "expintegral_li"],
        expands: "every point, cuts included; infinity. At 0 and infinity its series is in 1/log",
        definition: Some("Ei(log(u))"),
        values: &[("0", "0")],
        ..Entry::BLANK
    },
    // The sum of (-u)^k/(k!*(k + m)), without the term that has a pole.
    power_series("_incomplete_gamma_at_zero", 2, |a, count| {
        listed(count, |k| {
            let gap = &a[0] + Expr::from(k);
            Ok(if gap.as_integer() == Some(0) { 0.into() } else { alternating(k) / factorial(k)? / gap })
        })
    }),
];

/// uppergamma of a positive whole order, by 8.4.8.
fn elementary(arguments: &[Expr]) -> Result<Option<Expr>> {
    let (Some(n @ 1..=MOST_STEPS), u) = (index(&arguments[0]), &arguments[1]) else { return Ok(None) };
    let terms = listed(n, |k| Ok(if k == 0 { 1.into() } else { u.powi(k) / factorial(k)? }))?;
    Ok(Some(factorial(n - 1)? * (-u).apply("exp") * Expr::sum(terms)))
}

fn lower_elementary(arguments: &[Expr]) -> Result<Option<Expr>> {
    if is_gamma_pole(&arguments[0]) {
        return Err(Error::undefined(format!("lowergamma has no value of the order {}", arguments[0].brief())));
    }
    Ok(elementary(arguments)?.map(|upper| arguments[0].apply("gamma") - upper))
}

/// The value at 0, where a power of the operand with this exponent must vanish.
fn at_zero(name: &str, arguments: &[Expr], exponent: &Expr, value: &'static str) -> Result<Option<Expr>> {
    let m = &arguments[0];
    match (arguments[1].as_integer(), exponent.as_number()) {
        (Some(0), Some(number)) if number.sign().is_le() => {
            Err(Error::undefined(format!("{name}({}, 0) has no value", m.brief())))
        }
        (Some(0), _) => Ok(Some(fill(value, "m", [m]) + Expr::from(0).pow(exponent))),
        _ => Ok(None),
    }
}

fn upper_value(arguments: &[Expr]) -> Result<Option<Expr>> {
    if arguments[0] == formula("1/2") {
        return Ok(Some(fill("sqrt(pi)*erfc(sqrt(u))", "u", [&arguments[1]])));
    }
    Ok(at_zero("uppergamma", arguments, &arguments[0], "gamma(m)")?.or(elementary(arguments)?))
}

fn lower_value(arguments: &[Expr]) -> Result<Option<Expr>> {
    if arguments[0] == formula("1/2") {
        return Ok(Some(fill("sqrt(pi)*erf(sqrt(u))", "u", [&arguments[1]])));
    }
    Ok(lower_elementary(arguments)?.or(at_zero("lowergamma", arguments, &arguments[0], "0")?))
}

/// A step towards the orders whose whole part is 0 (8.8.2), and from the order 0 to Ei (6.2.6).
fn upper_relation(arguments: &[Expr]) -> Result<Option<Expr>> {
    let (m, u) = (&arguments[0], &arguments[1]);
    let text = match (split_whole(m), u.as_number()) {
        (Some((_, 1..=12)), _) => "(m - 1)*uppergamma(m - 1, u) + u^(m - 1)*exp(-u)",
        (Some((_, -12..=-1)), _) => "(uppergamma(m + 1, u) - u^m*exp(-u))/m",
        (_, Some(_)) if m.as_integer() == Some(0) => "-Ei(-u) - I*arg(u)",
        _ => return Ok(None),
    };
    Ok(Some(fill(text, "m u", [m, u])))
}

fn upper_near(site: &mut dyn Site, arguments: &[Expr]) -> Result<Option<Expr>> {
    let (m, u) = (&arguments[0], &arguments[1]);
    if !site.is_at(0)? {
        return Ok(None);
    }
    // 8.4.15
    let logarithmic = "(-1)^m/gamma(1 - m)*(polygamma(0, 1 - m) - log(u)) - u^m*_incomplete_gamma_at_zero(m, u)";
    Ok(Some(match site.is_gamma_pole(m)? {
        true => fill(logarithmic, "m u", [m, u]),
        false => m.apply("gamma") - fill(LOWER_AT_ZERO, "m u", [m, u]),
    }))
}

/// lowergamma near 0, or for a large order (8.5.1).
fn by_kummer(site: &mut dyn Site, motion: &Motion) -> Result<Option<Expr>> {
    let lower = || fill("u^m*exp(-u)/m*hyper([1], [m + 1], u)", "m u", [&motion.arguments[0], &motion.arguments[1]]);
    Ok((motion.is_unbounded(0) || site.is_at(0)?).then(lower))
}
