//! Riemann's zeta function and the polylogarithm.

use branchwise_expr::{Expr, Function, Kind};
use branchwise_kernel::{Ball, Error, Rational, Result};

use super::order_derivatives::named;
use super::{
    MOST_STEPS, alternating, beyond_one, factorial, fill, index, listed, power_series, uniform_series, unknown,
};
use crate::Formula::{Built, Text};
use crate::prelude::*;
use crate::site::is_variable;
use crate::{Arguments, Entry, Joint, Latex, Method, Motion, Sector, Site, formula};

/// A value of zeta further out is left as a call.
const FARTHEST_VALUE: i64 = 10_000;

pub(crate) static ENTRIES: &[Entry] = &[
    Entry {
        name: "zeta",
        singularities: Some(|_| crate::Singularities::Poles("u - 1")),
        aliases: &["Zeta", "ζ"],
        foreign: ["zeta", "Zeta", "Zeta", "zeta"],
        latex: Latex::Chosen(|a| {
            if a.len() == 1 { r"\zeta\left(#1\right)" } else { r"\zeta\left(#1, #2\right)" }.into()
        }),
        arity: 1..=2,
        read_as: Some(|a| Ok((a.len() == 2).then(|| Expr::call("hurwitz_zeta", a)))),
        expands: "any point, the pole included; infinity, in the right half-plane",
        method: Method::Taylor(zeta_coefficient),
        numeric: Some(|a| zeta_derivative(a.last(), 0)),
        numeric_derivative: Some(zeta_derivative),
        derivative: Some(Built(|a| zeta_call(&a[0], 1))),
        reduce: Some(zeta_value),
        singular: &[("1", "1/(u - 1) + _zeta_at_one(u - 1)"), ("zoo", "1 + _dirichlet(u)")],
        // The functional equation gives all the derivatives at 0 in Stieltjes's constants.
        near: Some(|site, a| {
            let reflected = || fill("(2*pi)^u/pi*sin(pi*u/2)*gamma(1 - u)*(_zeta_at_one(-u) - 1/u)", "u", [&a[0]]);
            Ok(site.point().filter(|point| point.as_integer() == Some(0)).map(|_| reflected()))
        }),
        sector: Some(Sector { quarter_turns: 1, obstacle: "the left half-plane and its edge" }),
        ..Entry::SYMMETRIC
    },
    Entry {
        name: "stieltjes",
        aliases: &["StieltjesGamma"],
        foreign: ["stieltjes", "StieltjesGamma", "gamma", ""],
        latex: Latex::Chosen(|a| if a.len() == 1 { r"\gamma_{#1}" } else { r"\gamma_{#1}\left(#2\right)" }.into()),
        arity: 1..=2,
        read_as: Some(|a| Ok((a.len() == 2).then(|| Expr::call("hurwitz_stieltjes", a)))),
        expands: "nowhere: these are the constants in the series of zeta at 1",
        method: Method::Taylor(|_, _| Err(Error::invalid("the index of stieltjes cannot vary"))),
        numeric: Some(stieltjes),
        reduce: Some(|a| match index(&a[0]) {
            Some(0) => Ok(Some(formula("EulerGamma"))),
            Some(1..) => Ok(None),
            _ if is_variable(&a[0]) => Ok(None),
            _ => Err(Error::invalid("the index of stieltjes must be 0, 1, 2, ...")),
        }),
        ..Entry::SYMMETRIC
    },
    Entry {
        name: "polylog",
        singularities: super::ENDS_OF_CUTS,
        aliases: &["PolyLog"],
        foreign: ["polylog", "PolyLog", "polylog", "li[#1](#2)"],
        latex: Latex::Template(r"\operatorname{Li}_{#1}\left(#2\right)"),
        arity: 2..=2,
        expands: "any point, cut and branch point included; infinity, for a whole order or an argument that grows \
                  exponentially",
        method: Method::Local(|a, p| fill("_polylog_at(m, p, log(u/p))", "m u p", [&a[0], &a[1], p])),
        numeric: Some(|a| if a.at(0).magnitude() > 16 { unknown(a.last()) } else { a.at(0).polylog(a.last()) }),
        derivative: Some(Text("polylog(m - 1, u)/u")),
        recast: Some(elementary_polylog),
        reduce: Some(polylog_value),
        near: Some(polylog_near),
        partial: Some(|a, _| Some(named("polylog", &1.into(), a))),
        jointly: Some(polylog_jointly),
        cuts: &[beyond_one("F + 2*pi*I*_over_gamma(m)*_continued(_continued(log(u))^(m - 1))")],
        ..Entry::SYMMETRIC
    },
    // zeta(u) - 1, where re(u) is large.
    Entry { name: "_dirichlet", method: Method::Primitive(crate::Primitive::Dirichlet), ..Entry::BLANK },
    Entry {
        sum: Some(|a, _| Some(fill("zeta(1 + u) - 1/u", "u", [&a[0]]))),
        ..power_series("_zeta_at_one", 1, |_, count| {
            listed(count, |k| Ok(alternating(k) * Expr::from(k).apply("stieltjes") / factorial(k)?))
        })
    },
    Entry {
        sum: Some(|a, _| Some(Expr::call("polylog", a))),
        ..uniform_series("_polylog_at_zero", 2, |a, count| {
            listed(count, |k| Ok(if k == 0 { 0.into() } else { Expr::from(k).pow(&-&a[0]) }))
        })
    },
    // polylog(m, -exp(1/u))*u^m, where 1/u is far to the right.
    power_series("_sommerfeld", 2, |a, count| {
        let text = "2*(2^(1 - k) - 1)*zeta(k)*_over_gamma(m + 1 - k)";
        listed(count, |k| Ok(if k % 2 == 0 { fill(text, "m k", [&a[0], &k.into()]) } else { 0.into() }))
    }),
    // The analytic part of polylog(m, p*exp(u)). At p = 1 it leaves out the pole of zeta.
    Entry {
        jointly: Some(past_the_pole),
        ..power_series("_polylog_at", 3, |a, count| {
            listed(count, |k| {
                let order = &a[0] - Expr::from(k);
                let value = match (a[1].as_integer(), order.as_integer()) {
                    (Some(1), Some(1)) => 0.into(),
                    (Some(1), _) => order.apply("zeta"),
                    _ => Expr::call("polylog", [order, a[1].clone()]),
                };
                Ok(value / factorial(k)?)
            })
        })
    },
];

/// The work grows with the height, and cannot be interrupted.
fn zeta_derivative(point: &Ball, order: usize) -> Ball {
    let greatest_height = if order == 0 { 40 } else { 24 };
    if point.im().magnitude() > greatest_height { unknown(point) } else { point.zeta_derivative(order) }
}

fn stieltjes(arguments: &Arguments) -> Ball {
    let given = arguments.last();
    crate::cauchy::order(given).map_or_else(|| unknown(given), |index| Ball::stieltjes(index, given.precision()))
}

fn zeta_call(point: &Expr, order: usize) -> Expr {
    let function = Function::named("zeta").expect("zeta is in the table");
    Expr::new(Kind::Call(function.differentiated(order), vec![point.clone()]))
}

fn zeta_coefficient(arguments: &[Expr], k: u64) -> Result<Expr> {
    Ok(match index(&arguments[0]) {
        // 25.6.13, at a trivial zero.
        Some(n @ ..0) if k == 1 && n % 2 == 0 && n >= -MOST_STEPS => {
            fill("(-1)^(n/2)*gamma(n + 1)*zeta(n + 1)/(2*(2*pi)^n)", "n", [&(-n).into()])
        }
        _ => zeta_call(&arguments[0], k as usize) / factorial(k as i64)?,
    })
}

fn zeta_value(arguments: &[Expr]) -> Result<Option<Expr>> {
    let bernoulli = |n: i64| Rational::bernoulli(n as u64).map(Expr::from);
    Ok(Some(match index(&arguments[0]) {
        Some(1) => return Err(Error::undefined("zeta has a pole at 1")),
        Some(0) => formula("-1/2"),
        Some(n @ ..0) if n % 2 == 0 => 0.into(),
        Some(n @ ..0) if n >= -FARTHEST_VALUE => bernoulli(1 - n)? / Expr::from(n - 1),
        Some(n @ 2..=FARTHEST_VALUE) if n % 2 == 0 => {
            alternating(n / 2 + 1) * bernoulli(n)? / factorial(n)? * fill("(2*pi)^n/2", "n", [&arguments[0]])
        }
        _ => return Ok(None),
    }))
}

/// At whole orders below 1 the polylogarithm is a polynomial in w = u/(1 - u), on which u*d/du is w*(1 + w)*d/dw.
fn elementary_polylog(arguments: &[Expr]) -> Result<Option<Expr>> {
    let u = &arguments[1];
    let steps = match index(&arguments[0]) {
        Some(1) => return Ok(Some(fill("-log(1 - u)", "u", [u]))),
        Some(order @ ..=0) => -order,
        _ => return Ok(None),
    };
    let mut row = vec![Expr::from(0), 1.into()];
    listed(steps, |_| {
        let part = |k: i64| usize::try_from(k).ok().and_then(|at| row.get(at)).map_or(0.into(), |c| c * Expr::from(k));
        row = listed(row.len() as i64 + 1, |k| Ok(part(k) + part(k - 1)))?;
        Ok(0.into())
    })?;
    let w = fill("u/(1 - u)", "u", [u]);
    Ok(Some(Expr::sum(row.iter().zip(0..).skip(1).map(|(coefficient, k)| coefficient * w.powi(k)))))
}

fn polylog_value(arguments: &[Expr]) -> Result<Option<Expr>> {
    let (m, u) = (&arguments[0], &arguments[1]);
    let is_half = *u == formula("1/2");
    let text = match (m.as_number(), u.as_integer()) {
        (_, Some(0)) => "0",
        (Some(order), Some(1)) if *order <= 1.into() => {
            return Err(Error::undefined(format!("polylog({m}, 1) has no value")));
        }
        _ if let Some(value) = elementary_polylog(arguments)? => return Ok(Some(value)),
        (Some(_), Some(1)) => "zeta(m)",
        (Some(_), Some(-1)) => "(2^(1 - m) - 1)*zeta(m)",
        (_, Some(2)) if m.as_integer() == Some(2) => "pi^2/4 - I*pi*log(2)",
        _ if is_half && m.as_integer() == Some(2) => "pi^2/12 - log(2)^2/2",
        _ if is_half && m.as_integer() == Some(3) => "7/8*zeta(3) - pi^2*log(2)/12 + log(2)^3/6",
        _ => return Ok(None),
    };
    Ok(Some(fill(text, "m", [m])))
}

fn polylog_near(site: &mut dyn Site, arguments: &[Expr]) -> Result<Option<Expr>> {
    let (m, u) = (&arguments[0], &arguments[1]);
    if site.point().is_none() {
        return inverted_polylog(m, u).map(Some);
    }
    if site.is_at(0)? {
        return Ok(Some(Expr::call("_polylog_at_zero", arguments)));
    }
    if !site.is_at(1)? {
        return Ok(None);
    }
    // 25.12.12. As -log(u) is (1 - u)*r, where r tends to 1, only 1 - u meets a cut.
    let text = match site.is_gamma_pole(&(Expr::from(1) - m))? {
        true => {
            "log(u)^(m - 1)/gamma(m)*(polygamma(0, m) + EulerGamma - log(1 - u) - log(r)) + _polylog_at(m, 1, log(u))"
        }
        false => "gamma(1 - m)*(1 - u)^(m - 1)*r^(m - 1) + _polylog_at(m, 1, log(u))",
    };
    Ok(Some(fill(text, "m u r", [m, u, &fill("log(u)/(u - 1)", "u", [u])])))
}

/// The inversion formula, 25.12.13, with its Bernoulli polynomial in powers of log(-u).
fn inverted_polylog(m: &Expr, u: &Expr) -> Result<Expr> {
    let Some(n) = index(m) else { return Ok(fill("log(-u)^m*_sommerfeld(m, 1/log(-u))", "m u", [m, u])) };
    let logs = listed(n / 2 + 1, |k| {
        Ok(fill("2*(2^(1 - k) - 1)*zeta(k)*log(-u)^j/gamma(j + 1)", "k j u", [&(2 * k).into(), &(n - 2 * k).into(), u]))
    })?;
    Ok(Expr::sum(logs) - alternating(n) * fill("polylog(m, 1/u)", "m u", [m, u]))
}

fn polylog_jointly(site: &mut dyn Site, motion: &Motion) -> Result<Option<Joint>> {
    let (m, u) = (&motion.arguments[0], &motion.arguments[1]);
    let identity = match u.as_integer() {
        Some(-1) => Some(fill("(2^(1 - m) - 1)*zeta(m)", "m", [m])),
        Some(1) if !motion.is_unbounded(0) && site.is_not_positive(&fill("re(m) - 1", "m", [&motion.limits[0]]))? => {
            return Err(Error::undefined("the series of polylog diverges at 1 with this order"));
        }
        Some(1) => Some(m.apply("zeta")),
        _ if motion.is_unbounded(0) || motion.is_unbounded(1) => None,
        _ => polylog_near(site, motion.arguments)?,
    };
    Ok(identity.map(Joint::Identity))
}

/// The rule for a series in zeta(m - k), which must go on until the pole is behind it.
pub(super) fn past_the_pole(_: &mut dyn Site, motion: &Motion) -> Result<Option<Joint>> {
    Ok(motion.power_series(index(&motion.limits[0]).unwrap_or(0)))
}
