//! A pFq with p = q + 1 at its branch point, in powers of v = 1 - z (Norlund, 1955; Buehring, 1992).
//!
//! Let s be the excess of the lower parameters over the upper ones, and G the quotient of their gamma functions. The
//! n-th term is asymptotic to G times the sum of g_j*gamma(n - s - j)/n!, so the singular part of the function is G
//! times that of g_j*gamma(-s - j)*v^(s + j), with a logarithm where gamma has a pole. The regular part comes from the
//! constant terms of the derivatives, which are the *finite parts* of their series at 1.

use std::cmp::Ordering::Greater;
use std::ops::{Add, Div, Mul, Sub};

use branchwise_expr::{Expr, Kind};
use branchwise_kernel::{Ball, Error, Rational, Result, budget};

use super::{excess, gammas, hyper, shifted, simpler};
use crate::prelude::*;
use crate::table::special::counting::rising;
use crate::table::special::fractions::Fractions;
use crate::table::special::order_derivatives::COEFFICIENT;
use crate::table::special::{MOST_STEPS, alternating, factorial, fill, index, listed, unknown};
use crate::{Arguments, Entry, Latex, Site, cauchy};

/// The arguments are the two lists, and their excess: no ball could show that to be whole.
pub(super) const FINITE_PART: Entry = Entry {
    name: "hyper_finite_part",
    foreign: ["hyper_finite_part", "HypergeometricFinitePart", "hyper_finite_part", "hyper_finite_part"],
    latex: Latex::Template(r"\operatorname{fp}_{#3} F\left(~1; ~2; 1\right)"),
    arity: 3..=3,
    takes_lists: true,
    numeric: Some(|a| numeric_finite_part(a).unwrap_or_else(|| unknown(a.last()))),
    read_as: Some(|a| checked(a).map(|()| None)),
    reduce: Some(finite_part_value),
    ..COEFFICIENT
};

/// Expressions or balls.
trait Number: Clone + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self> {
    fn whole(&self, value: i64) -> Self;
}

impl Number for Expr {
    fn whole(&self, value: i64) -> Self {
        value.into()
    }
}

impl Number for Ball {
    fn whole(&self, value: i64) -> Self {
        Ball::from_i64(value, self.precision())
    }
}

/// The parameters and their excess.
struct Series<'a, T> {
    upper: &'a [T],
    lower: &'a [T],
    excess: T,
}

/// The product of the factors n + shift, in the basis whose next member is the i-th times n + node(i).
fn in_newton_basis<T: Number>(shifts: &[T], node: impl Fn(i64) -> T) -> Vec<T> {
    shifts.iter().fold(vec![shifts[0].whole(1)], |row, shift| {
        let kept =
            row.iter().zip(0..).map(|(item, i)| item.clone() * (shift.clone() - node(i))).chain([shift.whole(0)]);
        kept.zip([shift.whole(0)].into_iter().chain(row.iter().cloned())).map(|(kept, raised)| kept + raised).collect()
    })
}

/// The difference of two such products, of one degree.
fn difference<T: Number>(left: &[T], right: &[T], node: impl Fn(i64) -> T) -> Vec<T> {
    in_newton_basis(left, &node).into_iter().zip(in_newton_basis(right, &node)).map(|(a, b)| a - b).collect()
}

impl<T: Number> Series<'_, T> {
    /// The g_j, from the recurrence of the terms.
    fn asymptotic_coefficients(&self, count: i64) -> Result<Vec<T>> {
        let (s, q) = (&self.excess, self.lower.len());
        let (mut found, mut sums) = (Vec::new(), vec![s.whole(0); q]);
        for j in 0..count {
            budget::poll()?;
            let sum = sums.remove(0);
            let next = if j == 0 { s.whole(1) } else { sum / s.whole(j) };
            let start = s.whole(-j) - s.clone();
            let row = difference(&[self.lower, std::slice::from_ref(&start)].concat(), self.upper, |i| {
                start.clone() + s.whole(i)
            });
            sums.push(s.whole(0));
            sums = sums
                .into_iter()
                .zip(row[..q].iter().rev())
                .map(|(sum, weight)| sum + weight.clone() * next.clone())
                .collect();
            found.push(next);
        }
        Ok(found)
    }

    /// Let M_j be the sum from N on of t_n/(n + c)_j. A telescoping sum gives (s + j)*M_j as a combination of the next
    /// p, plus t_N*N*prod(N + b - 1)/(N + c)_(j + q). This gives M_0 in the p from M_count on, and in those last terms.
    fn telescoped(&self, c: &T, count: i64) -> Result<(Vec<T>, Vec<T>)> {
        let (s, p) = (&self.excess, self.upper.len());
        let left = [self.upper, std::slice::from_ref(c)].concat();
        let (mut weights, mut ends): (Vec<_>, _) = ((0..p).map(|i| s.whole((i == 0).into())).collect(), Vec::new());
        for j in 0..count {
            budget::poll()?;
            let (share, last) = (weights.remove(0) / (s.clone() + s.whole(j)), c.clone() + s.whole(j + p as i64 - 1));
            let right: Vec<_> =
                self.lower.iter().map(|b| b.clone() - s.whole(1)).chain([s.whole(0), last.clone()]).collect();
            let row = difference(&left, &right, |i| last.clone() - s.whole(i));
            weights.push(s.whole(0));
            weights = weights
                .into_iter()
                .zip(row[..p].iter().rev())
                .map(|(sum, weight)| sum + weight.clone() * share.clone())
                .collect();
            ends.push(share);
        }
        Ok((weights, ends))
    }
}

/// The series of the arguments, with its excess in normal form.
fn series(arguments: &[Expr]) -> Series<'_, Expr> {
    Series { upper: arguments[0].items(), lower: arguments[1].items(), excess: arguments[2].clone() }
}

pub(super) fn identity(site: &mut dyn Site, arguments: &[Expr]) -> Result<Expr> {
    let (upper, lower, v) = (arguments[0].items(), arguments[1].items(), Expr::from(1) - &arguments[2]);
    let s = site.normal(&excess(upper, lower))?;
    let orders = [arguments[0].clone(), arguments[1].clone(), s.clone()];
    let part = |name| Expr::call(name, [&orders[..], std::slice::from_ref(&v)].concat());
    let singular = match site.whole(&s)? {
        None => fill("gamma(-s)*v^s", "s v", [&s, &v]) * part("_hyper_branch"),
        Some(whole) => {
            let g = series(&orders).asymptotic_coefficients(-whole)?;
            let poles = listed(-whole.min(0), |j| Ok(&g[j as usize] * factorial(-whole - j - 1)? * v.powi(whole + j)))?;
            Expr::sum(poles) + v.apply("log") * part("_hyper_branch")
        }
    };
    Ok(part("_hyper_at_one") + gammas(upper, lower) * singular)
}

/// The series that goes with G*gamma(-s)*v^s, or with G*log(v) if s is whole.
pub(super) fn singular_coefficients(orders: &[Expr], count: i64) -> Result<Vec<Expr>> {
    let (s, whole) = (&orders[2], index(&orders[2]));
    let g = series(orders).asymptotic_coefficients(count - whole.unwrap_or(0))?;
    listed(count, |k| match whole {
        None => Ok(alternating(k) * &g[k as usize] / rising(&(s + Expr::from(1)), k)?),
        Some(whole) if k < whole => Ok(0.into()),
        Some(whole) => Ok(alternating(k + 1) * &g[(k - whole) as usize] / factorial(k)?),
    })
}

pub(super) fn regular_coefficients(orders: &[Expr], count: i64) -> Result<Vec<Expr>> {
    let (upper, lower, s) = (orders[0].items(), orders[1].items(), &orders[2]);
    let (terms, logs) =
        (super::terms(upper, lower, count)?, index(s).map(|_| singular_coefficients(orders, count)).transpose()?);
    listed(count, |k| {
        let [a, b] = [upper, lower].map(|list| Expr::list(shifted(list, &k.into())));
        let constant = alternating(k) * &terms[k as usize] * Expr::call(FINITE_PART.name, [a, b, s - Expr::from(k)]);
        // The k-th derivative of v^k*log(v) has a constant term too.
        let surplus =
            logs.iter().map(|logs| gammas(upper, lower) * &logs[k as usize] * Expr::from(k).apply("harmonic"));
        Ok(constant - Expr::sum(surplus))
    })
}

fn checked(arguments: &[Expr]) -> Result<()> {
    let (Kind::List(upper), Kind::List(lower)) = (arguments[0].kind(), arguments[1].kind()) else {
        return Err(Error::invalid("hyper_finite_part takes two lists of parameters, and their excess"));
    };
    let is_wrong = (excess(upper, lower) - &arguments[2]).as_number().is_some_and(|gap| !gap.is_zero());
    if upper.len() != lower.len() + 1 || lower.is_empty() || is_wrong || matches!(arguments[2].kind(), Kind::List(_)) {
        return Err(Error::invalid(
            "hyper_finite_part takes q + 1 upper parameters, q > 0 lower ones, and their excess",
        ));
    }
    Ok(())
}

fn finite_part_value(arguments: &[Expr]) -> Result<Option<Expr>> {
    checked(arguments)?;
    let series @ Series { upper, lower, .. } = &series(arguments);
    let at_one = |lower: Vec<Expr>| hyper(upper.to_vec(), lower, &1.into());
    if upper.iter().chain(*lower).any(crate::site::is_gamma_pole) {
        return simpler(&[arguments[0].clone(), arguments[1].clone(), 1.into()]);
    }
    if let Some(value) = of_rational_terms(upper, lower)? {
        return Ok(Some(value));
    }
    let Some(s) = arguments[2].as_number() else { return Ok(None) };
    if s.sign().is_gt() {
        return Ok(Some(at_one(lower.to_vec())));
    }
    let Some(steps) = (-s).floor().to_i64().filter(|steps| !s.is_integer() && *steps < MOST_STEPS) else {
        return Ok(None);
    };
    // With the first lower parameter for c, each M_j from 0 on is a series of this kind, with j more excess.
    let terms = series.telescoped(&lower[0], steps + 1)?.0.into_iter().zip(steps + 1..).map(|(weight, j)| {
        Ok(weight * at_one([&[&lower[0] + Expr::from(j)], &lower[1..]].concat()) / rising(&lower[0], j)?)
    });
    Ok(Some(Expr::sum(terms.collect::<Result<Vec<_>>>()?)))
}

/// The finite part by partial fractions, if the parameters are rational and the terms a rational function of their
/// index.
pub(super) fn of_rational_terms(upper: &[Expr], lower: &[Expr]) -> Result<Option<Expr>> {
    let numbers = |list: &[Expr]| list.iter().map(|item| item.as_number().cloned()).collect::<Option<Vec<_>>>();
    let (Some(upper), Some(mut lower)) = (numbers(upper), numbers(lower)) else { return Ok(None) };
    lower.push(1.into());
    let (mut term, mut scale) = (Fractions::one(), Rational::from(1));
    for a in upper {
        let steps = |b: &Rational| (&a - b).to_i64().filter(|steps| steps.abs() <= MOST_STEPS);
        let Some((place, steps)) = lower.iter().enumerate().find_map(|(place, b)| Some((place, steps(b)?))) else {
            return Ok(None);
        };
        let least = lower.swap_remove(place).min(a);
        for shift in (0..steps.abs()).map(|k| &least + Rational::from(k)) {
            (term, scale) = (term.times(&shift, steps.signum())?, scale * shift.pow(-steps.signum())?);
        }
    }
    // A power of the index gives only poles.
    let parts = term.terms().filter(|term| term.2 < 0).map(|(multiple, shift, exponent)| {
        let text = if exponent == -1 { "-EulerGamma - polygamma(0, c)" } else { "hurwitz_zeta(k, c)" };
        Expr::from(multiple * &scale) * fill(text, "k c", [&(-exponent).into(), &shift.clone().into()])
    });
    Ok(Some(Expr::sum(parts)))
}

fn numeric_excess(upper: &[Ball], lower: &[Ball]) -> Ball {
    let sum = |list: &[Ball]| list.iter().fold(upper[0].whole(0), |sum, item| sum + item);
    sum(lower) - sum(upper)
}

/// The sum of the series at 1, if it converges.
pub(super) fn numeric_sum(upper: &[Ball], lower: &[Ball]) -> Option<Ball> {
    (numeric_excess(upper, lower).real_sign() == Some(Greater)).then(|| continued_sum(upper, lower)).flatten()
}

/// The sum of the series at 1, continued in its parameters: N terms, and the rest by K steps of telescoping.
///
/// Let r be the sum of |a| and 2*|b|. From n = 2*r on, the ratio of the terms of M_K is at most (n + 2*r)/(n + K). So
/// if K is 2*r + 2 or more, their sum is at most N + K times the first.
fn continued_sum(upper: &[Ball], lower: &[Ball]) -> Option<Ball> {
    let series = Series { upper, lower, excess: numeric_excess(upper, lower) };
    let whole = |value| series.excess.whole(value);
    let product = |list: &[Ball], n: i64| list.iter().fold(whole(1), |product, item| product * (item + whole(n)));
    let size = upper.iter().chain(lower).chain(lower).fold(whole(1), |sum, item| sum + item.abs());
    let size = Some(size).filter(|size| size.is_finite() && size.magnitude() < 14)?.magnitude();
    let steps = i64::from(series.excess.precision()) / 3 + (4 << size.max(0));
    let (start, (weights, ends)) = (2 * steps * upper.len() as i64, series.telescoped(&whole(0), steps).ok()?);
    let (mut sum, mut term) = (whole(0), whole(1));
    for n in 0..start {
        budget::poll().ok()?;
        (sum, term) = (sum + &term, term * product(upper, n) / (product(lower, n) * whole(n + 1)));
    }
    let mut end =
        (0..lower.len() as i64).fold(&term * whole(start) * product(lower, start - 1), |end, k| end / whole(start + k));
    for (j, share) in (0..).zip(ends) {
        sum = sum + share * &end;
        (end, term) = (end / whole(start + j + lower.len() as i64), term / whole(start + j));
    }
    let mut tail = whole(0);
    for (j, weight) in (steps..).zip(weights) {
        tail = tail + (weight * &term).abs() * whole(start + j);
        term = term / whole(start + j);
    }
    let value = sum.widened(&tail);
    Some(if upper.iter().chain(lower).all(Ball::is_real) { value.re() } else { value })
}

/// At the excess -m, the finite part is the limit of the continued sum plus the m-th singular term, whose poles cancel.
fn numeric_finite_part(arguments: &Arguments) -> Option<Ball> {
    let (upper, lower, given) = (&arguments.0[0], &arguments.0[1], arguments.0[2].first()?);
    let (last, others) = lower.split_last().filter(|_| upper.len() == lower.len() + 1)?;
    if !numeric_excess(upper, lower).overlaps(given) {
        return None;
    }
    let Some(m) = cauchy::order(&-given).map(i64::from) else { return continued_sum(upper, lower) };
    if !last.widened(&cauchy::radius(last.precision())).gamma().is_finite() {
        return None;
    }
    let function = |at: &[Ball]| {
        let rounded =
            |list: &[Ball]| list.iter().map(|it| it.clone().with_precision(at[0].precision())).collect::<Vec<_>>();
        let (upper, lower) = (&rounded(upper), &rounded(&[others, &[last + &at[0]]].concat()));
        let series = Series { upper, lower, excess: &at[0] - at[0].whole(m) };
        let gammas = upper.iter().map(Ball::reciprocal_gamma).chain(lower.iter().map(Ball::gamma));
        let singular = series.asymptotic_coefficients(m + 1).ok().and_then(|mut g| g.pop());
        let parts = singular.zip(continued_sum(upper, lower));
        parts.map_or_else(
            || unknown(last),
            |(g, sum)| sum + gammas.fold(g * (-&at[0]).gamma(), |product, it| product * it),
        )
    };
    cauchy::derivative(&function, &[given.whole(0)], &[0])
}
