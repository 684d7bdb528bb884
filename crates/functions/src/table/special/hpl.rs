//! Harmonic polylogarithms (Remiddi and Vermaseren, 2000) on the letters 0 and 1.
//!
//! The function of a word is the integral from 0 of that of its tail, times dz/z for a first letter 0, or dz/(1 - z)
//! for a 1. That of 0 alone is log(z). An index k > 0 stands for k - 1 zeros and a one.

mod numeric;
pub(super) mod words;
mod zeta_values;

use branchwise_expr::{Expr, Kind};
use branchwise_kernel::{Error, Rational, Result};

use self::words::{Combination, Word};
use super::{alternating, beyond_one, factorial, fill, index, listed, power_series, unknown};
use crate::Formula::Built;
use crate::prelude::*;
use crate::{Entry, Latex, Method, Site};

const GREATEST_WEIGHT: i64 = 16;

pub(crate) static ENTRIES: &[Entry] = &[
    Entry {
        name: "hpl",
        aliases: &["HPL"],
        // Only packages have it, under these names.
        foreign: ["hpl", "HPL", "hpl", "hpl"],
        latex: Latex::Template(r"H_{~1}\left(#2\right)"),
        arity: 2..=2,
        takes_lists: true,
        expands: "every point, cut and branch points included; infinity, in all directions",
        method: Method::Integral,
        numeric: Some(|a| numeric::value(&a.0[0], a.last()).unwrap_or_else(|| unknown(a.last()))),
        derivative: Some(Built(derivative)),
        read_as: Some(|a| checked(a).map(|_| None)),
        recast: Some(simpler),
        reduce: Some(value),
        relate: Some(|a| {
            Ok(Some(in_polylogarithms(&checked(a)?, &a[1])?).filter(|other| other.as_call("hpl").is_none()))
        }),
        near: Some(near),
        // On the cut, an identity takes the place of the jump.
        cuts: &[beyond_one("F")],
        ..Entry::SYMMETRIC
    },
    Entry {
        sum: Some(|a, _| Some(Expr::call("hpl", a))),
        ..power_series("_hpl_at_zero", 2, |a, count| {
            let mut row: Vec<Rational> = (0..count).map(|k| i64::from(k == 0).into()).collect();
            for letter in word(&a[0])?.iter().rev() {
                let mut below = Rational::default();
                for (k, item) in (0..).zip(&mut row) {
                    let integrand = if *letter == 0 { item.clone() } else { below.clone() };
                    below = below + &*item;
                    *item = if k == 0 { 0.into() } else { integrand.div(&k.into())? };
                }
            }
            listed(count, |k| Ok(row[k as usize].clone().into()))
        })
    },
];

fn word(indices: &Expr) -> Result<Word> {
    let indices: Option<Vec<_>> = indices.items().iter().map(index).collect();
    indices.and_then(|indices| words::from_indices(&indices, GREATEST_WEIGHT)).ok_or_else(|| {
        Error::unsupported(format!("hpl takes a list of the indices 0, 1, 2, ..., of weight {GREATEST_WEIGHT} at most"))
    })
}

fn checked(arguments: &[Expr]) -> Result<Word> {
    match arguments[1].kind() {
        Kind::List(_) => Err(Error::invalid("the last argument of hpl cannot be a list")),
        _ => word(&arguments[0]),
    }
}

fn indices(word: &[u8]) -> Expr {
    Expr::list(words::indices(word).into_iter().map(Expr::from).collect())
}

fn hpl(word: &[u8], z: &Expr) -> Expr {
    if word.is_empty() { 1.into() } else { Expr::call("hpl", [indices(word), z.clone()]) }
}

fn combined(combination: &Combination, mut value: impl FnMut(&[u8]) -> Result<Expr>) -> Result<Expr> {
    let terms = combination.iter().map(|(word, multiple)| Ok(Expr::from(multiple.clone()) * value(word)?));
    terms.collect::<Result<Vec<_>>>().map(Expr::sum)
}

/// The sum of the parts times the powers of a logarithm.
fn in_powers(parts: Vec<Combination>, log: &Expr, mut value: impl FnMut(&[u8]) -> Result<Expr>) -> Result<Expr> {
    let parts = parts.iter().map(|part| combined(part, &mut value)).collect::<Result<_>>()?;
    Ok(crate::joint::polynomial(parts, log))
}

fn derivative(arguments: &[Expr]) -> Expr {
    let (word, z) = (word(&arguments[0]).unwrap_or_default(), &arguments[1]);
    let Some((first, tail)) = word.split_first() else { return 0.into() };
    hpl(tail, z) / if *first == 0 { z.clone() } else { Expr::from(1) - z }
}

/// The function in logarithms and in those of words that start with 0 and end with 1, unless it is of such a word.
fn simpler(arguments: &[Expr]) -> Result<Option<Expr>> {
    let (word, z) = (checked(arguments)?, &arguments[1]);
    let plain = |word: &[u8]| Ok(hpl(word, z));
    Ok(Some(match word[..] {
        [] => 1.into(),
        [.., 0] => in_powers(words::without_last_zeros(&word)?, &z.apply("log"), plain)?,
        [1, ..] => in_powers(words::without_first_ones(&word)?, &fill("-log(1 - z)", "z", [z]), plain)?,
        _ if words::indices(&word).len() == 1 => Expr::call("polylog", [(word.len() as i64).into(), z.clone()]),
        _ if indices(&word) != arguments[0] => hpl(&word, z),
        _ => return Ok(None),
    }))
}

fn value(arguments: &[Expr]) -> Result<Option<Expr>> {
    let word = checked(arguments)?;
    match (arguments[1].as_integer(), &word[..]) {
        (Some(0), _) if word.contains(&1) => Ok(Some(0.into())),
        (Some(1), [0, .., 1]) => Ok(zeta_values::reduced(&word)?.or(simpler(arguments)?)),
        (Some(1), [1, rest @ ..]) if !rest.is_empty() && !rest.contains(&1) => at_one(&word).map(Some),
        _ => simpler(arguments),
    }
}

/// The value at 1, with log(1 - z) taken to be 0.
pub(super) fn at_one(word: &[u8]) -> Result<Expr> {
    let convergent = |word: &[u8]| combined(&words::without_first_ones(word)?[0], |word| Ok(hpl(word, &1.into())));
    combined(&words::without_last_zeros(word)?[0], convergent)
}

/// The function of 1 - v, where `log` is log(v): the path is split at 1.
fn from_one(word: &[u8], v: &Expr, log: &Expr) -> Result<Expr> {
    let term = |count: i64| {
        let (head, tail) = word.split_at(count as usize);
        let turned = in_powers(words::without_last_zeros(&words::swapped(head))?, log, |word| Ok(hpl(word, v)))?;
        Ok(alternating(count) * turned * at_one(tail)?)
    };
    listed(word.len() as i64 + 1, term).map(Expr::sum)
}

fn near(site: &mut dyn Site, arguments: &[Expr]) -> Result<Option<Expr>> {
    let (word, z) = (checked(arguments)?, &arguments[1]);
    let gap = Expr::from(1) - z;
    let Some(point) = site.point() else {
        let (v, log) = (gap.powi(-1), -gap.apply("log"));
        return combined(&words::pfaff(&word), |word| from_one(word, &v, &log)).map(Some);
    };
    if site.is_at(0)? {
        return Ok(Some(Expr::call("_hpl_at_zero", arguments)));
    }
    site.is_not_positive(&(Expr::from(1) - point))?.then(|| from_one(&word, &gap, &gap.apply("log"))).transpose()
}

/// The function of a word that does not end with 0, in polylogarithms as far as they suffice: to weight 4, and for
/// Nielsen's S(1, p).
pub(super) fn in_polylogarithms(word: &[u8], z: &Expr) -> Result<Expr> {
    // The formulas below hold for negative numbers too, but their terms are not real there.
    let negative = z.as_number().filter(|number| number.sign().is_lt());
    let is_classical = |word: &[u8]| word.len() <= 4 || (negative.is_none() && !word[1..].contains(&0));
    if let Some(number) = negative.filter(|_| word.len() <= 4 && words::indices(word).len() > 1) {
        let image = Expr::from(number.div(&(number - Rational::from(1)))?);
        return combined(&words::pfaff(word), |word| in_polylogarithms(word, &image));
    }
    let log = fill("log(1 - z)", "z", [z]);
    let text = match word {
        [1, ..] => return in_powers(words::without_first_ones(word)?, &-log, |word| in_polylogarithms(word, z)),
        [0, .., 1] if words::indices(word).len() > 1 && is_classical(word) => match word {
            [0, 1, 0, 1] => {
                return Ok(fill("polylog(2, z)^2/2", "z", [z]) - Expr::from(2) * in_polylogarithms(&[0, 0, 1, 1], z)?);
            }
            // The last term is 0 but on the cut, where z/(z - 1) comes from the other side.
            [0, 0, 1, 1] => {
                "polylog(4, z) - polylog(4, 1 - z) + polylog(4, z/(z - 1)) - L*polylog(3, z) + L^4/24 - log(z)*L^3/6 \
                 + zeta(2)*L^2/2 + zeta(3)*L + zeta(4) + (L + log(1/(1 - z)))*log(z/(z - 1))^3/6"
            }
            _ => return nielsen(word.len() as i64 - 1, z, &log),
        },
        _ => return Ok(hpl(word, z)),
    };
    Ok(fill(text, "z L", [z, &log]))
}

/// S(1, p), which is the function of a zero and p ones.
fn nielsen(p: i64, z: &Expr, log: &Expr) -> Result<Expr> {
    let coefficient = |j: i64| {
        let polylog = if j == p { -z.apply("log") } else { fill("polylog(k, 1 - z)", "k z", [&(p - j + 1).into(), z]) };
        Ok(alternating(j + 1) * polylog / factorial(j)?)
    };
    Ok(Expr::from(p + 1).apply("zeta") + crate::joint::polynomial(listed(p + 1, coefficient)?, log))
}
