//! pFq at infinity: powers of -u from its upper parameters, and, if p <= q, exponentials (16.11).

use branchwise_expr::Expr;
use branchwise_kernel::{Error, Result};

use super::{excess, gammas, hyper, nested_product, without};
use crate::Site;
use crate::prelude::*;
use crate::table::special::{alternating, fill, listed};

/// q + 1 - p. The exponentials go as exp(kappa*u^(1/kappa)).
fn kappa(upper: &[Expr], lower: &[Expr]) -> i64 {
    lower.len() as i64 + 1 - upper.len() as i64
}

/// The power of u^(1/kappa) that goes with an exponential.
fn nu(upper: &[Expr], lower: &[Expr]) -> Expr {
    Expr::from(kappa(upper, lower) - 1) / Expr::from(2) - excess(upper, lower)
}

pub(super) fn identity(site: &mut dyn Site, arguments: &[Expr]) -> Result<Expr> {
    let (upper, lower, u) = (arguments[0].items(), arguments[1].items(), &arguments[2]);
    let (kappa, mut terms) = (kappa(upper, lower), Vec::new());
    let gammas = gammas(upper, lower);
    // Each is a function of base*exp(I*pi*turn).
    let waves = match kappa {
        0 => vec![],
        1 => vec![(u.clone(), 0)],
        _ => vec![(-u, 1), (-u, -1)],
    };
    for (base, turn) in waves {
        let w = fill("k*exp(I*pi*t/k)*b^(1/k)", "k t b", [&kappa.into(), &turn.into(), &base]);
        terms.push(fill(
            "G*(2*pi)^((1 - k)/2)/sqrt(k)*exp(I*pi*t*v/k)*b^(v/k)*exp(w)*_hyper_wave(A, B, 1/w)",
            "G k t v b w A B",
            [&gammas, &kappa.into(), &turn.into(), &nu(upper, lower), &base, &w, &arguments[0], &arguments[1]],
        ));
    }
    // With a greater kappa, one of the exponentials outweighs the powers in every direction.
    if kappa <= 2 {
        terms.extend(powers(site, arguments)?.into_iter().map(|(a, rest)| (-u).pow(&-a) * rest));
    }
    Ok(Expr::sum(terms))
}

/// The terms (-u)^(-a)*rest, as pairs. If p = q + 1 they are the whole function, and each rest is analytic
/// outside [0, 1] (16.8.8).
pub(super) fn powers(site: &mut dyn Site, arguments: &[Expr]) -> Result<Vec<(Expr, Expr)>> {
    let (upper, lower, one) = (arguments[0].items(), arguments[1].items(), Expr::from(1));
    let (kappa, mut parts) = (kappa(upper, lower), Vec::new());
    for (at, a) in upper.iter().enumerate() {
        let (others, mut factors) = (without(upper, at), Vec::new());
        for other in &others {
            if site.whole(&(other - a))?.is_some() {
                let message =
                    "no series of this hyper is known here: two of its upper parameters differ by a whole number";
                return Err(Error::unsupported(message));
            }
            factors.push(fill("gamma(b - a)*_over_gamma(b)", "a b", [a, other]));
        }
        for b in lower {
            factors.push(b.apply("gamma") * site.normal(&(b - a))?.apply("_over_gamma"));
        }
        let turned = |list: &[Expr]| list.iter().map(|item| a - item + &one).collect::<Vec<_>>();
        let (above, below, small) =
            ([vec![a.clone()], turned(lower)].concat(), turned(&others), alternating(kappa) / &arguments[2]);
        factors.push(match kappa {
            0 => hyper(above, below, &small).apply("_continued"),
            _ => Expr::call("_formal", [Expr::list(above), Expr::list(below), small]),
        });
        parts.push((a.clone(), Expr::product(factors)));
    }
    Ok(parts)
}

/// The c_k for which the sum of c_k*exp(w)*w^(nu - k) solves the equation. With D = w*d/dw and a further
/// lower parameter 1, that is prod(D + kappa*(b - 1))*f = w^kappa*prod(D + kappa*a)*f.
pub(super) fn wave_coefficients(orders: &[Expr], count: i64) -> Result<Vec<Expr>> {
    let (upper, lower) = (orders[0].items(), orders[1].items());
    let (kappa, nu) = (Expr::from(kappa(upper, lower)), nu(upper, lower));
    let left: Vec<_> = lower.iter().map(|b| &kappa * (b - Expr::from(1))).chain([0.into()]).collect();
    let right: Vec<_> = upper.iter().map(|a| &kappa * a).collect();
    // What a product of factors D + shift makes of exp(w)*w^s, by falling powers of w.
    let image = |shifts: &[Expr], s: &Expr| {
        shifts.iter().zip(0..).fold(vec![Expr::from(1)], |row, (shift, done)| {
            let lowered = row.iter().zip(0..).map(|(item, j)| item * (s + shift + Expr::from(done - j)));
            row.iter()
                .cloned()
                .chain([0.into()])
                .zip([0.into()].into_iter().chain(lowered))
                .map(|(a, b)| a + b)
                .collect()
        })
    };
    let mut known: Vec<Expr> = Vec::new();
    listed(count, |k| {
        let terms = (2..=left.len()).filter_map(|j| {
            let earlier = (k as usize + 1).checked_sub(j)?;
            let s = &nu - Expr::from(earlier as i64);
            let weight = &image(&left, &s)[j] - image(&right, &s).get(j).cloned().unwrap_or(0.into());
            Some(nested_product(weight, known[earlier].clone()))
        });
        let next = if k == 0 { 1.into() } else { Expr::sum(terms) / (&kappa * Expr::from(k)) };
        known.push(next.clone());
        Ok(next)
    })
}
