//! Lerch's transcendent: the sum of z^k/(k + a)^s, with principal powers, and its continuation.

use branchwise_expr::Expr;
use branchwise_kernel::{Ball, Error, Result};

use super::counting::rising;
use super::hurwitz::hurwitz;
use super::order_derivatives::named;
use super::zeta::past_the_pole;
use super::{
    MOST_STEPS, alternating, beyond_one, factorial, fill, index, listed, power_series, split_whole, uniform_series,
    unknown,
};
use crate::Formula::Built;
use crate::prelude::*;
use crate::site::{is_gamma_pole, is_variable};
use crate::{Cut, Entry, Joint, Latex, Method, Motion, Sector, Site, formula};

pub(crate) static ENTRIES: &[Entry] = &[
    Entry {
        name: "lerchphi",
        aliases: &["LerchPhi", "HurwitzLerchPhi"],
        foreign: ["lerchphi", "HurwitzLerchPhi", "LerchPhi", "lerchphi"],
        latex: Latex::Template(r"\Phi\left(#1, #2, #3\right)"),
        arity: 3..=3,
        expands: "every point, cut and branch point included; infinity, for a whole order",
        method: Method::Integral,
        numeric: Some(|a| numeric(a.at(0), a.at(1), a.at(2))),
        recast: Some(|a| Ok(Some(Expr::call("_lerch", [a[1].clone(), a[2].clone(), a[0].clone()])))),
        reduce: Some(|a| value(&a[0], &a[1], &a[2])),
        relate: Some(|a| {
            split_whole(&a[2]).filter(|it| it.1 != 0).map(|it| stepped(&a[0], &a[1], &a[2], -it.1)).transpose()
        }),
        ..Entry::BLANK
    },
    // lerchphi(u, m, n), with its operand last.
    Entry {
        name: "_lerch",
        arity: 3..=3,
        method: Method::Local(|a, p| {
            fill("(u/p)^(-n)*_lerch_at(m, n, p, log(u/p))", "m n u p", [&a[0], &a[1], &a[2], p])
        }),
        derivative: Some(Built(|a| {
            fill("(lerchphi(u, m - 1, n) - n*lerchphi(u, m, n))/u", "m n u", [&a[0], &a[1], &a[2]])
        })),
        recast: Some(|a| in_other_functions(&a[2], &a[0], &a[1])),
        reduce: Some(|a| Ok(Some(lerch(&a[2], &a[0], &a[1])))),
        near: Some(near),
        partial: Some(|a, place| {
            Some(match place {
                0 => named("lerchphi", &1.into(), &[a[2].clone(), a[0].clone(), a[1].clone()]),
                _ => -&a[0] * lerch(&a[2], &(&a[0] + Expr::from(1)), &a[1]),
            })
        }),
        jointly: Some(jointly),
        // The second makes no jump. Where the shift may be negative, the value is not known to be real anywhere.
        cuts: &[
            beyond_one("F + 2*pi*I*_over_gamma(m)*_continued(u^(-n))*_continued(_continued(log(u))^(m - 1))"),
            Cut { from: None, to: Some("1"), ..beyond_one("F") },
        ],
        cut_count: Some(|a| {
            if index(&a[0]).is_some() || a[1].as_number().is_some_and(|shift| shift.sign().is_gt()) { 1 } else { 2 }
        }),
        ..Entry::BLANK
    },
    Entry {
        // The series must go on past a term whose base tends to zero.
        jointly: Some(|_, motion| Ok(motion.power_series(1 - index(&motion.limits[1]).unwrap_or(0)))),
        sum: Some(|a, _| Some(lerch(&a[2], &a[0], &a[1]))),
        ..power_series("_lerch_at_zero", 3, |a, count| listed(count, |k| Ok((&a[1] + Expr::from(k)).pow(&-&a[0]))))
    },
    // a^m*lerchphi(n, m, a) for u = 1/a, by Watson's lemma.
    uniform_series("_lerch_tail", 3, |a, count| {
        listed(count, |k| Ok(alternating(k) * rising(&a[0], k)? / factorial(k)? * power_sum(k, &a[1])))
    }),
    // 1, where an unbounded u keeps to the right half-plane.
    Entry {
        name: "_rightward",
        method: Method::Integral,
        singular: &[("zoo", "1")],
        sector: Some(Sector { quarter_turns: 1, obstacle: "the left half-plane and its edge" }),
        ..Entry::BLANK
    },
    // The analytic part of exp(n*u)*lerchphi(p*exp(u), m, n). At p = 1 it leaves out the pole of zeta.
    Entry {
        jointly: Some(past_the_pole),
        ..power_series("_lerch_at", 4, |a, count| {
            listed(count, |k| {
                let order = &a[0] - Expr::from(k);
                let value = match (a[2].as_integer(), order.as_integer()) {
                    (Some(1), Some(1)) => 0.into(),
                    (Some(1), _) => hurwitz(&order, &a[1]),
                    _ => lerch(&a[2], &order, &a[1]),
                };
                Ok(value / factorial(k)?)
            })
        })
    },
];

fn lerch(z: &Expr, s: &Expr, a: &Expr) -> Expr {
    Expr::call("lerchphi", [z.clone(), s.clone(), a.clone()])
}

/// The work grows with the order and the shift. It cannot be interrupted.
pub(super) fn numeric(z: &Ball, s: &Ball, a: &Ball) -> Ball {
    if s.magnitude().max(a.magnitude()) > 12 { unknown(z) } else { z.lerch_phi(s, a) }
}

/// The sum of j^k*z^j over j = 0, 1, 2, ...
fn power_sum(k: i64, z: &Expr) -> Expr {
    fill(if k == 0 { "1/(1 - z)" } else { "polylog(-k, z)" }, "k z", [&k.into(), z])
}

/// The function, from that with a shift so many steps greater (25.14.4).
fn stepped(z: &Expr, s: &Expr, a: &Expr, steps: i64) -> Result<Expr> {
    let terms = listed(steps.abs(), |k| {
        let k = k + steps.min(0);
        Ok((a + Expr::from(k)).pow(&-s) * if k == 0 { 1.into() } else { z.powi(k) })
    })?;
    Ok(z.powi(steps) * lerch(z, s, &(a + Expr::from(steps))) + Expr::from(steps.signum()) * Expr::sum(terms))
}

/// A rational function, for a whole order up to 0; or a polylogarithm, for a whole shift.
fn in_other_functions(z: &Expr, s: &Expr, a: &Expr) -> Result<Option<Expr>> {
    Ok(match (index(s).filter(|s| *s <= 0), index(a)) {
        (Some(order), _) => {
            let n = -order;
            let term = |k: i64| {
                let power = if k == n { 1.into() } else { a.powi(n - k) };
                Ok(factorial(n)? / factorial(k)? / factorial(n - k)? * power * power_sum(k, z))
            };
            Some(Expr::sum(listed(n + 1, term)?))
        }
        _ if is_gamma_pole(a) && s.as_number().is_some_and(|s| s.sign().is_gt()) => {
            return Err(Error::undefined(format!("lerchphi has no value with the shift {}", a.brief())));
        }
        (_, Some(1)) => Some(fill("polylog(s, z)/z", "s z", [s, z])),
        (_, Some(shift)) if shift.abs() <= MOST_STEPS => Some(stepped(z, s, a, 1 - shift)?),
        _ => None,
    })
}

fn value(z: &Expr, s: &Expr, a: &Expr) -> Result<Option<Expr>> {
    let text = match (z.as_integer(), s.as_integer()) {
        (Some(0), _) => "a^(-s)",
        (Some(1), _) if s.as_number().is_some_and(|s| *s <= 1.into()) => {
            return Err(Error::undefined(format!("lerchphi has no value at 1 with the order {s}")));
        }
        (Some(1), _) => "hurwitz_zeta(s, a)",
        _ if let Some(value) = in_other_functions(z, s, a)? => return Ok(Some(value)),
        (Some(-1), Some(1)) => "(polygamma(0, (a + 1)/2) - polygamma(0, a/2))/2",
        (Some(-1), _) if !is_variable(s) => "(hurwitz_zeta(s, a/2) - hurwitz_zeta(s, (a + 1)/2))/2^s",
        _ => return Ok(None),
    };
    Ok(Some(fill(text, "s a", [s, a])))
}

fn near(site: &mut dyn Site, arguments: &[Expr]) -> Result<Option<Expr>> {
    let (s, a, z) = (&arguments[0], &arguments[1], &arguments[2]);
    site.is_gamma_pole(a)?;
    if site.point().is_none() {
        site.whole(a)?;
        return inverted(z, s, a).map(Some);
    }
    if site.is_at(0)? {
        return Ok(Some(Expr::call("_lerch_at_zero", arguments)));
    }
    if !site.is_at(1)? {
        return Ok(None);
    }
    // Erdelyi's expansion, as for the polylogarithm: -log(z) is (1 - z)*r, where r tends to 1.
    let singular = match site.whole(s)? {
        Some(_) => "log(z)^(s - 1)/gamma(s)*(polygamma(0, s) - polygamma(0, a) - log(1 - z) - log(r))",
        None => "gamma(1 - s)*(1 - z)^(s - 1)*r^(s - 1)",
    };
    let singular = fill(singular, "s a z r", [s, a, z, &fill("log(z)/(z - 1)", "z", [z])]);
    Ok(Some(fill("z^(-a)*(S + _lerch_at(s, a, 1, log(z)))", "S s a z", [&singular, s, a, z])))
}

/// At the order 1 the function is pi*(-z)^(-a)/sin(pi*a) + lerchphi(1/z, 1, 1 - a)/z. Its derivatives in a give the
/// others.
fn inverted(z: &Expr, s: &Expr, a: &Expr) -> Result<Expr> {
    let endless = || Error::unsupported("at infinity, lerchphi of this order is an endless series in 1/log");
    let n = index(s).ok_or_else(endless)?;
    let mut cosecant = formula("pi/sin(pi*a)");
    let term = |k: i64| {
        if k > 0 {
            cosecant = cosecant.derivative("a")? / Expr::from(-k);
        }
        Ok(cosecant.substitute(&[("a", a.clone())]) * fill("log(-z)^j/gamma(j + 1)", "j z", [&(n - 1 - k).into(), z]))
    };
    let rest = alternating(n - 1) * fill("_lerch_at_zero(s, 1 - a, 1/z)/z", "s a z", [s, a, z]);
    Ok((-z).pow(&-a) * Expr::sum(listed(n, term)?) + rest)
}

fn jointly(site: &mut dyn Site, motion: &Motion) -> Result<Option<Joint>> {
    let (s, a, z, shift) = (&motion.arguments[0], &motion.arguments[1], &motion.arguments[2], &motion.limits[1]);
    let identity = match z.as_integer() {
        Some(1) if !motion.is_unbounded(0) && site.is_not_positive(&fill("re(s) - 1", "s", [&motion.limits[0]]))? => {
            return Err(Error::undefined("the series of lerchphi diverges at 1 with this order"));
        }
        Some(0 | 1) => value(z, s, a)?,
        _ if motion.is_unbounded(0) => None,
        _ if motion.is_unbounded(1) => {
            let is_regular = !motion.is_unbounded(2) && !site.is_not_positive(&(Expr::from(1) - &motion.limits[2]))?;
            is_regular.then(|| fill("a^(-s)*_rightward(a)*_lerch_tail(s, z, 1/a)", "s a z", [s, a, z]))
        }
        // The first terms have cuts of their own.
        _ if motion.varies(1) && site.is_not_positive(shift)? => {
            let steps = site.whole(&(-shift).apply("floor"))?.filter(|steps| *steps < MOST_STEPS);
            Some(stepped(z, s, a, 1 + steps.ok_or_else(|| motion.refusal("its shift is so far to the left"))?)?)
        }
        _ if motion.varies(2) => near(site, motion.arguments)?,
        _ => value(z, s, a)?,
    };
    Ok(identity.map(Joint::Identity))
}
