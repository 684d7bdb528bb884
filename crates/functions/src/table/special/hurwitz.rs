//! Hurwitz's zeta function: the sum of the principal powers (u + k)^(-m), continued in m.

use branchwise_expr::Expr;
use branchwise_kernel::{Ball, Error, Rational, Result};

use super::counting::rising;
use super::gamma::OFF_THE_POLES;
use super::order_derivatives::{COEFFICIENT, named, order_of_derivative};
use super::{
    MOST_STEPS, alternating, factorial, fill, index, listed, negative_axis, power_series, split_whole, uniform_series,
    unknown,
};
use crate::Formula::Text;
use crate::prelude::*;
use crate::{Entry, Joint, Latex, Method, Motion, Site, cauchy, formula};

pub(crate) static ENTRIES: &[Entry] = &[
    Entry {
        name: "hurwitz_zeta",
        aliases: &["HurwitzZeta"],
        foreign: ["zeta", "HurwitzZeta", "Zeta(0, #1, #2)", "hurwitz_zeta"],
        latex: Latex::Template(r"\zeta\left(#1, #2\right)"),
        arity: 2..=2,
        expands: "any point, cut and branch points included; infinity, away from the negative axis",
        method: Method::Taylor(|a, k| {
            let (k, m) = (k as i64, &a[0]);
            Ok(alternating(k) * rising(m, k)? / factorial(k)? * hurwitz(&(m + Expr::from(k)), &a[1]))
        }),
        numeric: Some(|a| numeric(a.at(0), a.last())),
        derivative: Some(Text("-m*hurwitz_zeta(m + 1, u)")),
        recast: Some(of_whole_order),
        reduce: Some(value),
        relate: Some(|a| split_whole(&a[1]).filter(|it| it.1 != 0).map(|it| stepped(&a[0], &a[1], -it.1)).transpose()),
        near: Some(near),
        partial: Some(|a, _| Some(named("hurwitz_zeta", &1.into(), a))),
        jointly: Some(jointly),
        singular: &[("zoo", "u^(1 - m)*(1/(m - 1) + _hurwitz_tail(m, 1/u))")],
        sector: OFF_THE_POLES,
        // Only the terms to the left of 0 jump.
        cuts: &[negative_axis("F + (exp(2*pi*I*m) - 1)*(F - hurwitz_zeta(m, u - floor(re(p))))", "")],
        ..Entry::SYMMETRIC
    },
    Entry {
        name: "hurwitz_stieltjes",
        foreign: ["stieltjes", "StieltjesGamma", "gamma", "hurwitz_stieltjes"],
        latex: Latex::Template(r"\gamma_{#1}\left(#2\right)"),
        arity: 2..=2,
        numeric: Some(|a| {
            let index = cauchy::order(a.at(0)).filter(|_| a.last().magnitude() < 16);
            index.map_or_else(|| unknown(a.last()), |index| a.last().hurwitz_stieltjes(index))
        }),
        reduce: Some(|a| {
            Ok(match (order_of_derivative(&a[0])?, a[1].as_integer()) {
                (Some(0), _) => Some(-Expr::call("polygamma", a)),
                (_, Some(1)) => Some(a[0].apply("stieltjes")),
                _ => None,
            })
        }),
        ..COEFFICIENT
    },
    // hurwitz_zeta(1 + u, m) - 1/u
    power_series("_hurwitz_at_one", 2, |a, count| {
        listed(
            count,
            |k| Ok(alternating(k) * Expr::call("hurwitz_stieltjes", [k.into(), a[0].clone()]) / factorial(k)?),
        )
    }),
    // 25.11.43
    uniform_series("_hurwitz_tail", 2, |a, count| {
        listed(count, |k| match k {
            0 => Ok(0.into()),
            _ => {
                Ok(alternating(k) * Expr::from(Rational::bernoulli(k as u64)?) * rising(&a[0], k - 1)? / factorial(k)?)
            }
        })
    }),
];

pub(super) fn hurwitz(m: &Expr, u: &Expr) -> Expr {
    Expr::call("hurwitz_zeta", [m.clone(), u.clone()])
}

/// The work grows with the order, and with the way in from the left. It cannot be interrupted.
fn numeric(m: &Ball, u: &Ball) -> Ball {
    if m.magnitude() > 16 || u.to_f64().0 < -1e5 { unknown(u) } else { m.hurwitz_zeta(u) }
}

/// A polygamma function (25.11.12), or a Bernoulli polynomial (25.11.14).
fn of_whole_order(arguments: &[Expr]) -> Result<Option<Expr>> {
    let (m, u) = (&arguments[0], &arguments[1]);
    Ok(match index(m) {
        Some(1) => return Err(Error::undefined("zeta has a pole at 1")),
        Some(2..) => Some(fill("(-1)^m*polygamma(m - 1, u)/gamma(m)", "m u", [m, u])),
        Some(order) => {
            let n = 1 - order;
            let terms = listed(n + 1, |k| {
                let number = Expr::from(Rational::bernoulli((n - k) as u64)?) / factorial(k)? / factorial(n - k)?;
                Ok(if k == 0 { number } else { number * u.powi(k) })
            })?;
            Some(-factorial(n - 1)? * Expr::sum(terms))
        }
        None => None,
    })
}

/// The function, from its value so many steps to the right (25.11.4).
fn stepped(m: &Expr, u: &Expr, steps: i64) -> Result<Expr> {
    let terms = listed(steps.abs(), |k| Ok((u + Expr::from(k + steps.min(0))).pow(&-m)))?;
    Ok(hurwitz(m, &(u + Expr::from(steps))) + Expr::from(steps.signum()) * Expr::sum(terms))
}

fn value(arguments: &[Expr]) -> Result<Option<Expr>> {
    let (m, u) = (&arguments[0], &arguments[1]);
    if let Some(value) = of_whole_order(arguments)? {
        return Ok(Some(value));
    }
    Ok(match (u.as_number().and(split_whole(u)), index(u)) {
        (_, Some(1)) => Some(m.apply("zeta")),
        (Some(_), Some(whole)) => Some(stepped(m, u, 1 - whole)?),
        (Some((_, steps)), _) if steps != 0 => Some(stepped(m, u, -steps)?),
        _ if *u == formula("1/2") => Some(fill("(2^m - 1)*zeta(m)", "m", [m])),
        _ => None,
    })
}

fn near(site: &mut dyn Site, arguments: &[Expr]) -> Result<Option<Expr>> {
    let (m, u) = (&arguments[0], &arguments[1]);
    let Some(point) = site.point() else { return Ok(None) };
    // At these orders a Taylor coefficient meets the pole.
    site.is_gamma_pole(&(m - Expr::from(1)))?;
    if !site.is_gamma_pole(&point)? {
        return Ok(None);
    }
    let far = || Error::unsupported(format!("no series of zeta is known as far to the left as {}", point.brief()));
    stepped(m, u, 1 - index(&point).filter(|whole| *whole >= -MOST_STEPS).ok_or_else(far)?).map(Some)
}

fn jointly(site: &mut dyn Site, motion: &Motion) -> Result<Option<Joint>> {
    let (m, u) = (&motion.arguments[0], &motion.arguments[1]);
    let identity = if motion.varies(1) { near(site, motion.arguments)? } else { value(motion.arguments)? };
    let is_at_pole = identity.is_none()
        && !(motion.varies(1) || motion.is_unbounded(0))
        && site.is_zero(&(&motion.limits[0] - Expr::from(1)))?;
    let at_pole = is_at_pole.then(|| fill("1/(m - 1) + _hurwitz_at_one(u, m - 1)", "m u", [m, u]));
    Ok(identity.or(at_pole).map(Joint::Identity))
}
