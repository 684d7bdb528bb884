//! The saddle point method for g*exp(h), where h is a sum of polynomials times exponentials, as for Bell's numbers.
//!
//! If h is real and one term q(x)*exp(a*x) with a positive leading coefficient outweighs the rest, h is admissible in
//! Hayman's sense (1956). So exp(h) has a full expansion at the positive saddle point r, by Harris and Schoenfeld (1968).
//! As r is about log(n), its terms are powers of 1/n whose coefficients are exact functions of r.

use std::cmp::Ordering;

use branchwise_expand::{Listed, Multiseries};
use branchwise_expr::{Constant, Expr};
use branchwise_functions::prelude::*;
use branchwise_kernel::{Error, Rational, Result};
use branchwise_scalar::{Domain, Exponent, Scalar, Symbol};
use branchwise_series::Series;
use itertools::Itertools;

use super::exponentials::{Part, parts};
use super::saddle::gaussian_mean;
use super::written::{multiseries, product};
use crate::formula::tidied;
use crate::generating::Generating;
use crate::polynomial::{Polynomial, divide};

/// The most terms, each of which is a long function of r.
const MOST_TERMS: usize = 6;

const R: &str = "\0_r";

/// The sum of q(x)*exp(a*x), as each (a, q), if all is real.
fn terms_of(generating: &Generating, exponent: &Expr) -> Result<Option<Vec<(Scalar, Polynomial)>>> {
    let polynomial = |expr: &Expr| -> Result<Option<Polynomial>> {
        let fraction = generating.beside(expr.clone()).fraction()?.filter(|[_, below]| below.degree() == 0);
        let found = fraction.map(|[above, below]| below.leading().inverse().map(|it| above.scale(&it))).transpose()?;
        Ok(found.filter(|it| it.coefficients().iter().all(|it| it.signs().is_some())))
    };
    let mut found = Vec::<(Scalar, Polynomial)>::new();
    for part in parts(exponent, &|operand| Ok(operand.has_symbol(&generating.variable)))? {
        let (Some(q), Some(line)) =
            (polynomial(&part.amplitude)?, polynomial(&part.exponent)?.filter(|it| it.degree() <= 1))
        else {
            return Ok(None);
        };
        let (rate, q) = (line.coefficient(1), q.scale(&line.coefficient(0).exp()?));
        match found.iter_mut().find(|known| known.0 == rate) {
            Some(known) => known.1 = &known.1 + q,
            None => found.push((rate, q)),
        }
    }
    found.retain(|term| !term.1.is_zero());
    Ok(Some(found))
}

/// Nothing, if the function is not of this kind.
pub fn growth(generating: &Generating, all: &[Part], n: &Expr, count: usize) -> Result<Option<Multiseries>> {
    let is_constant = |part: &&Part| !part.exponent.has_symbol(&generating.variable);
    let Ok(Part { amplitude, exponent }) = all.iter().filter(|part| !is_constant(part)).exactly_one() else {
        return Ok(None);
    };
    let Some(terms) = terms_of(generating, exponent)? else { return Ok(None) };
    let (plain, terms): (Vec<_>, Vec<_>) = terms.into_iter().partition(|term| term.0.is_plainly_zero());
    let is_positive = |value: Scalar| value.sign() == Ok(Some(Ordering::Greater));
    let outweighs = |term: &&(Scalar, Polynomial)| {
        let rest = terms.iter().filter(|other| other.0 != term.0 && other.0 != -&term.0);
        is_positive(term.0.clone()) && is_positive(term.1.leading()) && { rest }
            .all(|other| is_positive(&term.0 * &term.0 - &other.0 * &other.0))
    };
    let Some((rate, first)) = terms.iter().find(outweighs) else { return Ok(None) };
    let symbol = Symbol::parameter(R, Domain::above(0));
    let (r, mut reader) = (Scalar::from(symbol.clone()), generating.reader());
    reader.bind(generating.symbol(), r.clone());
    let h = Scalar::sum(
        terms.iter().map(|(rate, q)| (rate * &r).exp().map(|it| it * q.evaluate(&r))).collect::<Result<Vec<_>>>()?,
    );
    let (p, g) = (plain.first().map(|term| term.1.clone()).unwrap_or_default(), reader.read(amplitude)?);
    // An even function has a second saddle point at -r, with the same contribution.
    let is_even = |it: &Scalar| {
        it.substitute(&|other| (*other == symbol).then(|| -&r)).and_then(|there| there.equals(it)) == Ok(true)
    };
    let is_doubled = terms.iter().any(|term| term.0 == -rate);
    if is_doubled && ![&h, &p.evaluate(&r), &g].into_iter().all(is_even) {
        return Ok(None);
    } else if count > MOST_TERMS {
        return Err(Error::unsupported(format!(
            "at most {MOST_TERMS} terms are found for the exponential of an exponential"
        )));
    }
    // The polynomial part of the exponent goes with the amplitude, whose derivatives are kept over its value.
    let turn = |it: &Scalar| it.derivative(&symbol).map(|slope| slope * &r);
    let (slope, drift) = (turn(&h)?, divide(&turn(&g)?, &g)? + turn(&p.evaluate(&r))?);
    let (mut k, mut amplitudes, mut last) = (Vec::new(), Vec::new(), [h.clone(), Scalar::from(1)]);
    let order = Exponent::whole(count as i64);
    for _ in 0..=(6 * (count - 1)).max(2) {
        k.push(Series::monomial(last[0].div(&slope)?, -Exponent::ONE).cut(order));
        amplitudes.push(Series::monomial(last[1].clone(), Exponent::ZERO).cut(order));
        last = [turn(&last[0])?, turn(&last[1])? + &last[1] * &drift];
    }
    let mean = gaussian_mean(&k, &amplitudes, count - 1)?;

    let is_lambert = terms.len() == 1 && first.degree() == 0;
    let name = ["r", "s", "r0"]
        .into_iter()
        .find(|name| !generating.function.has_symbol(name) && !n.has_symbol(name))
        .unwrap_or("r_");
    let point = match is_lambert {
        true => product([
            product([n.clone(), first.leading().inverse()?.to_expr()]).apply("LambertW"),
            rate.inverse()?.to_expr(),
        ]),
        false => Expr::symbol(name),
    };
    let there = |it: &Scalar| tidied(&it.to_expr()).substitute(&[(R, point.clone())]);
    let ratio = |j: usize| there(&k[j].coefficient(-Exponent::ONE));
    let height = if terms.len() == 1 { product([n.clone(), ratio(0)]) } else { there(&h) };
    let spread =
        Expr::product([2.into(), Constant::Pi.into(), n.clone(), ratio(2)]).pow(&Rational::ratio(-1, 2).into());
    let size = product([there(&g), (height + p.written(&point)).apply("exp"), point.pow(&-n), spread]);
    let wave = if is_doubled { Expr::from(1) + Expr::from(-1).pow(n) } else { 1.into() };
    let steps = mean
        .terms()
        .iter()
        .filter(|term| term.0 < order)
        .map(|(power, it)| (there(it), n.powi(-power.floor())))
        .collect_vec();
    let sum = product([
        wave.clone(),
        size.clone(),
        Expr::sum(steps.iter().map(|(it, power)| product([it.clone(), power.clone()]))),
    ]);
    let excess = (2 * p.degree() as i64 - 1).max(1) * count as i64;
    let remainder = Some(product([size.clone(), point.powi(excess), n.powi(-(count as i64))]));
    let terms =
        steps.into_iter().map(|(it, power)| [product([wave.clone(), it]), product([size.clone(), power])]).collect();
    let notes = Vec::from_iter(
        (!is_lambert).then(|| format!("Here {name} is the solution of {} = {n} that grows with {n}.", there(&slope))),
    );
    Ok(Some(multiseries(n, sum, Listed { terms, remainder }, generating, notes)))
}
