//! The gamma function and its kin.

use branchwise_expr::Expr;
use branchwise_kernel::{Ball, Error, Rational, Result};

use super::{
    MOST_STEPS, alternating, by_count, factorial, fill, index, listed, negative_axis, power_series, split_whole,
    unknown,
};
use crate::Formula::Text;
use crate::prelude::*;
use crate::site::{is_gamma_pole, is_variable};
use crate::{Entry, Latex, Method, Sector, Site, Zeros, formula};

const POLES: &str = "any point, poles included; infinity, away from the negative axis";

pub(super) const OFF_THE_POLES: Option<Sector> =
    Some(Sector { quarter_turns: 2, obstacle: "the negative axis, where its poles lie" });

/// gamma(u), by 5.5.3.
const REFLECTION: &str = "pi/(sin(pi*u)*gamma(1 - u))";

/// A greater factorial is left as a call, which still has a numerical value.
const GREATEST_FACTORIAL: i64 = 100_000;

pub(crate) static ENTRIES: &[Entry] = &[
    Entry {
        name: "gamma",
        singularities: Some(|_| crate::Singularities::Poles("_over_gamma(u)")),
        diverges: |_| true,
        foreign: ["gamma", "Gamma", "GAMMA", "gamma"],
        latex: Latex::Template(r"\Gamma\left(#1\right)"),
        expands: POLES,
        method: Method::Local(|a, p| fill("gamma(p)*exp(_log_gamma_ratio(p, u - p))", "u p", [&a[0], p])),
        numeric: Some(|a| a.last().gamma()),
        derivative: Some(Text("gamma(u)*polygamma(0, u)")),
        reduce: Some(gamma_value),
        relate: Some(gamma_relation),
        near: Some(|site, a| Ok(pole(site)?.map(|_| fill(REFLECTION, "u", [&a[0]])))),
        singular: &[("zoo", "exp(loggamma(u))")],
        sector: OFF_THE_POLES,
        zeros: Zeros::Nowhere,
        has_gamma_poles: true,
        exact: Some(|_, u| u.gamma()),
        ..Entry::SYMMETRIC
    },
    // With two arguments only the capital letter is unambiguous.
    Entry {
        name: "Gamma",
        aliases: &["GAMMA", "Γ"],
        foreign: ["gamma", "Gamma", "GAMMA", "gamma"],
        arity: 1..=2,
        read_as: Some(|a| Ok(Some(by_count(["gamma", "uppergamma"], a)))),
        expands: "as `gamma`, or with two arguments as `uppergamma`",
        method: Method::Rewrite(|a| Ok(by_count(["gamma", "uppergamma"], a))),
        ..Entry::BLANK
    },
    Entry {
        name: "loggamma",
        singularities: Some(|_| crate::Singularities::LogarithmOf("gamma(u)")),
        diverges: |_| true,
        aliases: &["LogGamma", "lnGAMMA", "log_gamma", "lgamma"],
        foreign: ["loggamma", "LogGamma", "lnGAMMA", "log_gamma"],
        latex: Latex::Template(r"\operatorname{log\Gamma}\left(#1\right)"),
        expands: "any point, cut and branch points included; infinity, away from the negative axis",
        method: Method::Local(|a, p| fill("loggamma(p) + _log_gamma_ratio(p, u - p)", "u p", [&a[0], p])),
        numeric: Some(|a| a.last().loggamma()),
        derivative: Some(Text("polygamma(0, u)")),
        reduce: Some(loggamma_value),
        relate: Some(loggamma_relation),
        range: crate::Range::RealOnPositives,
        near: Some(loggamma_near),
        singular: &[("zoo", "(u - 1/2)*log(u) - u + log(2*pi)/2 + _stirling(-1, 1/u)")],
        sector: OFF_THE_POLES,
        cuts: &[negative_axis("F - 2*pi*I*floor(re(p))", "log(abs(gamma(u))) + I*pi*floor(u)")],
        ..Entry::SYMMETRIC
    },
    Entry {
        name: "digamma",
        foreign: ["digamma", "PolyGamma", "Psi", "psi[0](#1)"],
        latex: Latex::Template(r"\psi\left(#1\right)"),
        expands: POLES,
        definition: Some("polygamma(0, u)"),
        ..Entry::BLANK
    },
    Entry {
        name: "trigamma",
        latex: Latex::Template(r"\psi'\left(#1\right)"),
        expands: POLES,
        definition: Some("polygamma(1, u)"),
        ..Entry::BLANK
    },
    Entry {
        name: "polygamma",
        singularities: Some(|_| crate::Singularities::Poles("_over_gamma(u)^(m + 1)")),
        diverges: |_| true,
        aliases: &["PolyGamma"],
        foreign: ["polygamma", "PolyGamma", "Psi", "psi[#1](#2)"],
        latex: Latex::Template(r"\psi^{(#1)}\left(#2\right)"),
        arity: 2..=2,
        expands: POLES,
        method: Method::Taylor(|a, k| {
            Ok(Expr::call("polygamma", [&a[0] + Expr::from(k as i64), a[1].clone()]) / factorial(k as i64)?)
        }),
        numeric: Some(|a| polygamma_ball(a.at(0), a.last())),
        derivative: Some(Text("polygamma(m + 1, u)")),
        reduce: Some(polygamma_value),
        relate: Some(|a| split_whole(&a[1]).map_or(Ok(None), |(rest, steps)| polygamma_from(&a[0], &rest, steps))),
        near: Some(polygamma_near),
        sector: OFF_THE_POLES,
        ..Entry::SYMMETRIC
    },
    Entry {
        name: "factorial",
        aliases: &["Factorial"],
        foreign: ["factorial", "Factorial", "factorial", "factorial"],
        latex: Latex::Suffixed(|a| if a[0].depth() == 1 && a[0].as_number().is_none() { "#1!" } else { "@1!" }.into()),
        expands: POLES,
        definition: Some("gamma(u + 1)"),
        ..Entry::BLANK
    },
    Entry {
        name: "binomial",
        aliases: &["Binomial"],
        foreign: ["binomial", "Binomial", "binomial", "binomial"],
        latex: Latex::Template(r"\binom{#1}{#2}"),
        arity: 2..=2,
        expands: "in both arguments, wherever gamma can be",
        method: Method::Rewrite(binomial),
        ..Entry::BLANK
    },
    // 1/gamma(u), which is 0 at the poles.
    Entry {
        name: "_over_gamma",
        singularities: super::ENDS_OF_CUTS,
        diverges: |_| true,
        numeric: Some(|a| a.last().reciprocal_gamma()),
        method: Method::Rewrite(|a| Ok(if is_gamma_pole(&a[0]) { 0.into() } else { a[0].apply("gamma").powi(-1) })),
        ..Entry::BLANK
    },
    // 1, where an unbounded u keeps away from the negative axis.
    Entry {
        name: "_off_the_poles",
        method: Method::Integral,
        singular: &[("zoo", "1")],
        sector: OFF_THE_POLES,
        ..Entry::BLANK
    },
    // log(gamma(p + u)/gamma(p))
    power_series("_log_gamma_ratio", 2, |a, count| {
        listed(count, |k| match k {
            0 => Ok(0.into()),
            _ => Ok(Expr::call("polygamma", [(k - 1).into(), a[0].clone()]) / factorial(k)?),
        })
    }),
    Entry { sum: Some(|a, _| Some(stirling_sum(&a[0], &a[1]))), ..power_series("_stirling", 2, stirling) },
];

/// The terms of polygamma(m, 1/u) that tend to zero, or for m = -1 those of loggamma (5.11.1, 5.15.8).
fn stirling(orders: &[Expr], count: i64) -> Result<Vec<Expr>> {
    let m = index(&orders[0]).ok_or_else(|| Error::invalid("the order must be a whole number"))?;
    listed(count, |k| {
        if k == 0 || k < m || (k - m > 1 && (k - m) % 2 == 1) {
            return Ok(0.into());
        }
        let bernoulli = if k - m == 1 { Rational::ratio(1, 2) } else { Rational::bernoulli((k - m) as u64)? };
        Ok(alternating(m + 1) * Expr::from(bernoulli) * factorial(k - 1)? / factorial(k - m)?)
    })
}

fn stirling_sum(m: &Expr, small: &Expr) -> Expr {
    let text = match m.as_integer() {
        Some(-1) => "loggamma(u) - (u - 1/2)*log(u) + u - log(2*pi)/2",
        Some(0) => "polygamma(0, u) - log(u)",
        _ => "polygamma(m, u)",
    };
    fill(text, "m u", [m, &small.powi(-1)])
}

/// The number of steps from the point up to 1, if the point is a pole.
fn pole(site: &mut dyn Site) -> Result<Option<i64>> {
    let Some(point) = site.point() else { return Ok(None) };
    Ok(site.is_gamma_pole(&point)?.then(|| index(&point).map_or(i64::MAX, |whole| 1 - whole)))
}

fn refuse_pole(name: &str, argument: &Expr) -> Result<()> {
    let error = || Error::undefined(format!("{name} has no value at {}, which is a pole of gamma", argument.brief()));
    if is_gamma_pole(argument) { Err(error()) } else { Ok(()) }
}

/// The points from `start` to `start + steps`, without the greater of the two.
fn path(start: &Expr, steps: i64) -> Result<Vec<Expr>> {
    listed(steps.abs(), |k| Ok(start + Expr::from(k + steps.min(0))))
}

/// gamma(start + steps), from gamma(start).
fn gamma_from(start: &Expr, steps: i64) -> Result<Expr> {
    Ok(start.apply("gamma") * Expr::product(path(start, steps)?).powi(steps.signum()))
}

fn gamma_value(arguments: &[Expr]) -> Result<Option<Expr>> {
    let u = &arguments[0];
    refuse_pole("gamma", u)?;
    Ok(match (u.as_number(), split_whole(u)) {
        (Some(number), _) if number.is_integer() => {
            index(u).filter(|whole| *whole <= GREATEST_FACTORIAL).map(|whole| factorial(whole - 1)).transpose()?
        }
        _ if *u == formula("1/2") => Some(formula("sqrt(pi)")),
        (Some(_), Some((rest, steps))) if steps != 0 => Some(gamma_from(&rest, steps)?),
        _ => None,
    })
}

fn gamma_relation(arguments: &[Expr]) -> Result<Option<Expr>> {
    let u = &arguments[0];
    Ok(match (split_whole(u), u.as_number()) {
        (Some((rest, steps)), None) if steps != 0 => Some(gamma_from(&rest, steps)?),
        (Some((_, 0)), Some(number)) if *number > Rational::ratio(1, 2) => Some(fill(REFLECTION, "u", [u])),
        _ => None,
    })
}

fn loggamma_relation(arguments: &[Expr]) -> Result<Option<Expr>> {
    let Some((rest, steps)) = split_whole(&arguments[0]).filter(|split| split.1 != 0 && is_variable(&split.0)) else {
        return Ok(None);
    };
    let logs = Expr::sum(path(&rest, steps)?.iter().map(|point| point.apply("log")));
    Ok(Some(rest.apply("loggamma") + Expr::from(steps.signum()) * logs))
}

fn loggamma_value(arguments: &[Expr]) -> Result<Option<Expr>> {
    let u = &arguments[0];
    refuse_pole("loggamma", u)?;
    let is_plain = index(&(u * Expr::from(2))).is_some_and(|twice| (1..=40).contains(&twice));
    Ok(is_plain.then(|| u.apply("gamma").apply("log")))
}

/// The recurrence holds for the principal branch, cut included.
fn loggamma_near(site: &mut dyn Site, arguments: &[Expr]) -> Result<Option<Expr>> {
    let (Some(steps), u) = (pole(site)?, &arguments[0]) else { return Ok(None) };
    let logs = Expr::sum(path(u, steps)?.iter().map(|point| point.apply("log")));
    Ok(Some((u + Expr::from(steps)).apply("loggamma") - logs))
}

/// FLINT sums its way in from the left, so far out there this reflects (5.15.6). The derivatives of
/// cot(pi*u) are polylogarithms of exp(2*pi*I*u).
fn polygamma_ball(order: &Ball, u: &Ball) -> Ball {
    let whole = |value| Ball::from_i64(value, u.precision());
    if order.magnitude() > 20 {
        return unknown(u);
    }
    if order.is_zero() || (u + whole(MOST_STEPS)).real_sign() != Some(std::cmp::Ordering::Less) {
        return order.polygamma(u);
    }
    let (turn, wave) = (Ball::pi(u.precision()) * Ball::i(u.precision()) * whole(2), u.mul_2exp(1).exp_pi_i());
    let value =
        order.exp_pi_i() * order.polygamma(&(whole(1) - u)) + turn.pow(&(order + whole(1))) * (-order).polylog(&wave);
    if u.is_real() { value.re() } else { value }
}

/// The order of polygamma, unless it is a symbol.
fn polygamma_order(order: &Expr) -> Result<Option<i64>> {
    match index(order) {
        Some(m @ 0..) => Ok(Some(m)),
        _ if is_variable(order) => Ok(None),
        _ => Err(Error::unsupported(format!("the order of polygamma must be 0, 1, 2, ..., and not {}", order.brief()))),
    }
}

/// polygamma(m, start + steps), from polygamma(m, start).
fn polygamma_from(order: &Expr, start: &Expr, steps: i64) -> Result<Option<Expr>> {
    let Some(m) = polygamma_order(order)?.filter(|_| steps != 0) else { return Ok(None) };
    let change = Expr::sum(path(start, steps)?.iter().map(|point| point.powi(-m - 1)));
    let factor = alternating(m) * factorial(m)? * Expr::from(steps.signum());
    Ok(Some(Expr::call("polygamma", [order.clone(), start.clone()]) + factor * change))
}

fn polygamma_value(arguments: &[Expr]) -> Result<Option<Expr>> {
    let (order, u) = (&arguments[0], &arguments[1]);
    refuse_pole("polygamma", u)?;
    let (Some(m), Some(number), Some((rest, steps))) = (polygamma_order(order)?, u.as_number(), split_whole(u)) else {
        return Ok(None);
    };
    let (rest, steps) = if number.is_integer() { (1.into(), steps - 1) } else { (rest, steps) };
    if steps != 0 {
        return polygamma_from(order, &rest, steps);
    }
    let text = match (m, number.denominator().to_i64()) {
        (0, Some(1)) => "-EulerGamma",
        (0, Some(2)) => "-EulerGamma - 2*log(2)",
        // Gauss's theorem, 5.4.19.
        (0, Some(3)) => "-EulerGamma - pi/2*cot(pi*u) - 3/2*log(3)",
        (0, Some(4)) => "-EulerGamma - pi/2*cot(pi*u) - 3*log(2)",
        (0, Some(6)) => "-EulerGamma - pi/2*cot(pi*u) - 2*log(2) - 3/2*log(3)",
        (_, Some(1)) => "-(-1)^m*gamma(m + 1)*zeta(m + 1)",
        (_, Some(2)) => "-(-1)^m*gamma(m + 1)*(2^(m + 1) - 1)*zeta(m + 1)",
        _ => return Ok(None),
    };
    Ok(Some(fill(text, "m u", [order, u])))
}

fn polygamma_near(site: &mut dyn Site, arguments: &[Expr]) -> Result<Option<Expr>> {
    let (order, u) = (&arguments[0], &arguments[1]);
    let refusal = || Error::unsupported("at a pole or at infinity, the order of polygamma must be a number");
    match (polygamma_order(order)?, pole(site)?, site.point()) {
        (_, None, Some(_)) => Ok(None),
        (None, ..) => Err(refusal()),
        (_, Some(steps), _) => polygamma_from(order, &(u + Expr::from(steps)), -steps),
        (Some(0), ..) => Ok(Some(fill("log(u) + _stirling(0, 1/u)", "u", [u]))),
        _ => Ok(Some(fill("_stirling(m, 1/u)", "m u", [order, u]))),
    }
}

/// With a whole lower index this is a polynomial in the upper one, also where gamma has poles.
fn binomial(arguments: &[Expr]) -> Result<Expr> {
    let (n, k) = (&arguments[0], &arguments[1]);
    match (index(n), index(k)) {
        (_, Some(..0)) => Ok(0.into()),
        (_, Some(count @ ..=MOST_STEPS)) => {
            Ok(Expr::product(listed(count, |j| Ok(n - Expr::from(j)))?) / factorial(count)?)
        }
        (Some(..0), Some(count)) => Ok(alternating(count) * binomial(&[k - n - Expr::from(1), k.clone()])?),
        _ => Ok(fill("gamma(n + 1)*_over_gamma(k + 1)*_over_gamma(n - k + 1)", "n k", [n, k])),
    }
}
