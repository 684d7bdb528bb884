//! Jacobi's elliptic functions, of the argument and the parameter.

use std::cmp::Ordering::Less;

use branchwise_expr::{Expr, Kind};
use branchwise_kernel::{Ball, Rational, Result};

use super::incomplete_elliptic::in_powers_of_parameter;
use super::order_derivatives::named;
use super::{fill, index, listed, power_series};
use crate::Formula::Built;
use crate::prelude::*;
use crate::{Entry, Evaluator, Joint, Latex, Method, Motion, Site};

const NAMES: [&str; 3] = ["jacobi_sn", "jacobi_cn", "jacobi_dn"];

const fn jacobi<const KIND: usize>(aliases: &'static [&'static str], foreign: [&'static str; 4]) -> Entry {
    Entry {
        name: NAMES[KIND],
        aliases,
        foreign,
        arity: 2..=2,
        expands: "every finite point, poles included",
        method: Method::Integral,
        numeric: Some(|a| numeric(a.at(0), a.at(1))[KIND].clone()),
        recast: Some(|a| Ok(Some(Expr::call("_jacobi", [(KIND as i64).into(), a[1].clone(), a[0].clone()])))),
        reduce: Some(|a| Ok(value(KIND, &a[0], &a[1]))),
        ..Entry::SYMMETRIC
    }
}

// SymPy lacks them, and Maple's take the modulus.
pub(crate) static ENTRIES: &[Entry] = &[
    Entry {
        latex: Latex::Template(r"\operatorname{sn}\left(#1 \mid #2\right)"),
        ..jacobi::<0>(&["sn"], ["jacobi_sn", "JacobiSN", "JacobiSN(#1, sqrt(#2))", "jacobi_sn"])
    },
    Entry {
        latex: Latex::Template(r"\operatorname{cn}\left(#1 \mid #2\right)"),
        ..jacobi::<1>(&["cn"], ["jacobi_cn", "JacobiCN", "JacobiCN(#1, sqrt(#2))", "jacobi_cn"])
    },
    Entry {
        latex: Latex::Template(r"\operatorname{dn}\left(#1 \mid #2\right)"),
        ..jacobi::<2>(&["dn"], ["jacobi_dn", "JacobiDN", "JacobiDN(#1, sqrt(#2))", "jacobi_dn"])
    },
    // sn, cn or dn, as the first argument is 0, 1 or 2, with the operand last.
    Entry {
        name: "_jacobi",
        arity: 3..=3,
        method: Method::Local(|a, p| Expr::call("_jacobi_at", [a[0].clone(), a[1].clone(), p.clone(), &a[2] - p])),
        derivative: Some(Built(|a| {
            let ([s, c, d], kind) = (all_three(&a[2], &a[1]), kind(&a[0]));
            fill(["c*d", "-s*d", "-m*s*c"][kind], "s c d m", [&s, &c, &d, &a[1]])
        })),
        recast: Some(|a| Ok(degenerate(kind(&a[0]), &a[2], &a[1]))),
        reduce: Some(|a| Ok(Some(all_three(&a[2], &a[1])[kind(&a[0])].clone()))),
        partial: Some(|a, _| Some(named(NAMES[kind(&a[0])], &1.into(), &[a[2].clone(), a[1].clone()]))),
        jointly: Some(jointly),
        near: Some(|site, a| {
            Ok(site.point().and_then(|point| translated(kind(&a[0]), &a[2], &a[1], lattice_place(&point, &a[1]))))
        }),
        ..Entry::BLANK
    },
    power_series("_jacobi_at", 4, coefficients),
];

fn kind(number: &Expr) -> usize {
    index(number).unwrap_or(0).rem_euclid(3) as usize
}

fn all_three(u: &Expr, m: &Expr) -> [Expr; 3] {
    NAMES.map(|name| Expr::call(name, [u.clone(), m.clone()]))
}

/// sn, cn and dn, as quotients of theta functions (22.2.4 to 22.2.6). First 22.17.2 to 22.17.8 take the parameter away
/// from the cuts of the periods, which are none of these functions.
pub(super) fn numeric(u: &Ball, m: &Ball) -> [Ball; 3] {
    let (one, precision) = (Ball::from_i64(1, u.precision()), u.precision());
    let rest = &one - m;
    if m.is_zero() {
        return [u.sin(), u.cos(), one];
    }
    if rest.is_zero() {
        return [u.tanh(), u.cosh().inverse(), u.cosh().inverse()];
    }
    let by_theta = |u: Ball, m: Ball| {
        let quarter = m.elliptic_k();
        let tau = Ball::i(precision) * (&one - m).elliptic_k() / &quarter;
        let (at_zero, at_u) = (Ball::zero(precision).theta(&tau), (u / quarter.mul_2exp(1)).theta(&tau));
        [[0, 2, 1], [1, 3, 1], [2, 3, 2]]
            .map(|[k, above, below]| &at_zero[above] / &at_zero[below] * &at_u[k] / &at_u[3])
    };
    let values = if m.real_sign() == Some(Less) {
        let [s, c, d] = by_theta(u * rest.sqrt(), -m / &rest);
        [s / &d / rest.sqrt(), c / &d, d.inverse()]
    } else if rest.real_sign() == Some(Less) {
        let [s, c, d] = by_theta(u * m.sqrt(), m.inverse());
        [s / m.sqrt(), d, c]
    } else {
        by_theta(u.clone(), m.clone())
    };
    values.map(|value| if u.is_real() && m.is_real() { value.re() } else { value })
}

/// 22.5(ii)
fn degenerate(kind: usize, u: &Expr, m: &Expr) -> Option<Expr> {
    let texts = match m.as_integer()? {
        0 => ["sin(u)", "cos(u)", "1"],
        1 => ["tanh(u)", "1/cosh(u)", "1/cosh(u)"],
        _ => return None,
    };
    Some(fill(texts[kind], "u", [u]))
}

fn value(kind: usize, u: &Expr, m: &Expr) -> Option<Expr> {
    if u.as_integer() == Some(0) {
        return Some(i64::from(kind > 0).into());
    }
    let sign = Expr::from(if kind == 0 { -1 } else { 1 });
    degenerate(kind, u, m)
        .or_else(|| translated(kind, u, m, lattice_place(u, m)))
        .or_else(|| Some(sign * &all_three(&u.without_minus()?, m)[kind]))
}

/// The Taylor coefficients at a point, from sn' = cn*dn, cn' = -sn*dn and dn' = -m*sn*cn.
fn coefficients(orders: &[Expr], count: i64) -> Result<Vec<Expr>> {
    let m = &orders[1];
    let mut rows = all_three(&orders[2], m).map(|start| vec![start]);
    listed(count, |k| {
        if k > 0 {
            // Unfolded products share their factors, so that a reader does each step once.
            let product = |left: &[Expr], right: &[Expr]| {
                let term = |(a, b): (&Expr, &Expr)| Expr::new(Kind::Product(vec![a.clone(), b.clone()]));
                Expr::sum(left.iter().zip(right.iter().rev()).map(term)) / Expr::from(k)
            };
            let [s, c, d] = &rows;
            let next = [product(c, d), -product(s, d), -m * product(s, c)];
            rows.iter_mut().zip(next).for_each(|(row, next)| row.push(next));
        }
        Ok(rows[kind(&orders[0])][k as usize].clone())
    })
}

/// The whole numbers a and b for which the point seems to be a*K + b*I*K'. Any parameters take sample values.
fn lattice_place(point: &Expr, m: &Expr) -> Option<[i64; 2]> {
    let mut evaluator = Evaluator::new(256, false);
    for (name, k) in point.symbols().union(&m.symbols()).zip(3..) {
        evaluator.bind(name, Ball::from_rational(&Rational::ratio(7, 3 * k * k + 2), 256));
    }
    let mut value = |expr: &Expr| evaluator.value(expr).ok();
    let quarter = value(&m.apply("elliptic_k"))?;
    let (place, tau) = (value(point)? / &quarter, value(&fill("I*elliptic_k(1 - m)", "m", [m]))? / quarter);
    let b = place.im() / tau.im();
    Some([(place.re() - &b * tau.re()).unique_integer()?.to_i64()?, b.unique_integer()?.to_i64()?])
}

/// If the point seems to be a quarter period but 0, the function in its values near 0 (22.4(iii)). That identity holds
/// wherever the point is.
fn translated(kind: usize, u: &Expr, m: &Expr, place: Option<[i64; 2]>) -> Option<Expr> {
    let [a, b] = place.filter(|place| *place != [0, 0])?;
    let periods = [(a, "elliptic_k(m)"), (b, "I*elliptic_k(1 - m)")].into_iter().filter(|period| period.0 != 0);
    let mut values = all_three(&(u - Expr::sum(periods.map(|(k, text)| Expr::from(k) * fill(text, "m", [m])))), m);
    let by_k = ["c/d", "-sqrt(1 - m)*s/d", "sqrt(1 - m)/d"];
    let by_i_k = ["1/(sqrt(m)*s)", "-I*d/(sqrt(m)*s)", "-I*c/s"];
    for (count, quarter, half) in [(a, by_k, ["-s", "-c", "d"]), (b, by_i_k, ["s", "-c", "-d"])] {
        for (texts, is_due) in [(quarter, count & 1 != 0), (half, count & 2 != 0)] {
            if is_due {
                values = texts.map(|text| fill(text, "s c d m", [&values[0], &values[1], &values[2], m]));
            }
        }
    }
    Some(values[kind].clone())
}

fn jointly(site: &mut dyn Site, motion: &Motion) -> Result<Option<Joint>> {
    let ([number, m, u], [_, start, point]) = (motion.arguments, motion.limits) else { return Ok(None) };
    let (kind, m, u) = (kind(number), m.clone(), u.clone());
    if motion.is_unbounded(1) || motion.is_unbounded(2) {
        return Ok(None);
    }
    if u.as_integer() == Some(0) {
        return Ok(value(kind, &u, &m).map(Joint::Identity));
    }
    if site.is_zero(start)? {
        return Ok(Some(Joint::jet(vec![m.clone()], move |count| {
            // Each round of this iteration gives one more order of the amplitude, at which elliptic_f is u.
            let amplitude = (1..count).try_fold(u.clone(), |amplitude, order| {
                Ok::<_, branchwise_kernel::Error>(
                    &u + &amplitude - in_powers_of_parameter(&(-1).into(), &amplitude, &m, order + 1)?,
                )
            })?;
            Ok(fill(["sin(a)", "cos(a)", "sqrt(1 - m*sin(a)^2)"][kind], "a m", [&amplitude, &m]))
        })));
    }
    if site.is_zero(&(start - Expr::from(1)))? {
        // Jacobi's imaginary transformation, 22.6(iv).
        let [s, c, d] = all_three(&fill("I*u", "u", [&u]), &(Expr::from(1) - m));
        return Ok(Some(Joint::Identity(fill(["-I*s/c", "1/c", "d/c"][kind], "s c d", [&s, &c, &d]))));
    }
    Ok(translated(kind, &u, &m, lattice_place(point, start)).map(Joint::Identity))
}
