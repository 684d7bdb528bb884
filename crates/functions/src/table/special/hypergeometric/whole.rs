//! A pFq with p = q + 1, near positive whole parameters, in harmonic polylogarithms (Moch, Uwer and Weinzierl, 2002).
//!
//! For a parameter j + d, the Pochhammer symbol (j + d)_n is (1 + d)_n times j - 1 factors (n + i + d)/(i + d). So the
//! n-th term is a rational function R(n), times the product over k <= n of 1 + c_1/k + c_2/k^2 + ..., where c_i has
//! degree i in the small parts. Multiplied out, that product is the sum of c_w*Z_w(n) over all lists w of indices, and
//! the nested sum Z_w has the generating function hpl(w, z)/(1 - z). A factor n acts on that as z*d/dz, and 1/(n + j)
//! as an integral.

use std::collections::BTreeMap;

use branchwise_expr::Expr;
use branchwise_kernel::{Rational, Result, budget};

use crate::table::special::counting::rising;
use crate::table::special::fractions::Fractions;
use crate::table::special::hpl::words::Word;
use crate::table::special::hpl::{at_one, in_polylogarithms};

/// whole + small, above or below the bar.
pub(super) struct Parameter {
    pub whole: i64,
    pub small: Option<Expr>,
    pub is_upper: bool,
}

/// The multiple of the function of each word.
type Element = BTreeMap<Word, Fractions>;

/// The terms of a degree below `count` in the small parts. If z is 1, the series must converge there.
pub(super) fn jet(parameters: &[Parameter], z: &Expr, count: i64) -> Result<Expr> {
    let (rational, weights) = (rational_part(parameters, count)?, weights(parameters, count));
    let (mut terms, mut values) = (Vec::new(), BTreeMap::new());
    let mut pending = vec![(Word::new(), Expr::from(1))];
    while let Some((word, weight)) = pending.pop() {
        budget::require_bits(4096.0 * terms.len() as f64)?;
        let room = count - word.len() as i64;
        for (powers, fractions) in rational.iter().filter(|term| term.0.iter().sum::<i64>() < room) {
            let smalls = parameters.iter().zip(powers).filter(|pair| *pair.1 > 0);
            let monomial = Expr::product(smalls.filter_map(|(it, power)| Some(it.small.as_ref()?.powi(*power))));
            let mut parts = Vec::new();
            for (word, multiple) in sum(fractions, &word)?.into_iter().filter(|part| !part.1.is_zero()) {
                if !values.contains_key(&word) {
                    let value = if z.as_integer() == Some(1) { at_one(&word) } else { in_polylogarithms(&word, z) };
                    values.insert(word.clone(), value?);
                }
                parts.push(multiple.at(z) * &values[&word]);
            }
            terms.push(monomial * &weight * Expr::sum(parts));
        }
        for k in 1..room {
            let longer = [&word[..], &vec![0; k as usize - 1], &[1]].concat();
            pending.push((longer, &weight * &weights[k as usize]));
        }
    }
    let mut factors = vec![Expr::sum(terms)];
    for Parameter { whole, small, is_upper } in parameters {
        let start = Expr::sum(small.iter().cloned().chain([1.into()]));
        factors.push(rising(&start, whole - 1)?.powi(if *is_upper { -1 } else { 1 }));
    }
    Ok(Expr::product(factors))
}

/// The c_i: the coefficients of the product of the factors 1 + small*x, of which the lower ones divide.
fn weights(parameters: &[Parameter], count: i64) -> Vec<Expr> {
    let mut row: Vec<_> = (0..count).map(|k| Expr::from(i64::from(k == 0))).collect();
    for (small, is_upper) in parameters.iter().filter_map(|it| Some((it.small.as_ref()?, it.is_upper))) {
        let before = row.clone();
        for k in 1..row.len() {
            row[k] = if is_upper { &before[k] + small * &before[k - 1] } else { &before[k] - small * &row[k - 1] };
        }
    }
    row
}

/// The product of the factors n + i + small, by the powers of the small parts.
fn rational_part(parameters: &[Parameter], count: i64) -> Result<BTreeMap<Vec<i64>, Fractions>> {
    let mut product = BTreeMap::from([(vec![0; parameters.len()], Fractions::one())]);
    for (place, parameter) in parameters.iter().enumerate() {
        for shift in (1..parameter.whole).map(Rational::from) {
            let mut next = BTreeMap::<_, Fractions>::new();
            for (powers, fractions) in product {
                let room = if parameter.small.is_some() { count - powers.iter().sum::<i64>() } else { 1 };
                for k in 0..if parameter.is_upper { room.min(2) } else { room } {
                    let (exponent, sign) = if parameter.is_upper { (1 - k, 1) } else { (-1 - k, 1 - k % 2 * 2) };
                    let mut powers = powers.clone();
                    powers[place] += k;
                    next.entry(powers).or_default().add(&fractions.times(&shift, exponent)?, &sign.into());
                }
            }
            product = next;
        }
    }
    Ok(product)
}

/// The sum over n >= 0 of a rational function of n, times Z_w(n)*z^n.
fn sum(rational: &Fractions, word: &Word) -> Result<Element> {
    let mut total = Element::new();
    for (multiple, shift, exponent) in rational.terms() {
        let mut element = Element::from([(word.clone(), Fractions::term((-1).into(), (-1).into(), -1))]);
        let j = shift.to_i64().unwrap_or(0);
        element = times_power(element, j)?;
        for _ in 0..exponent.abs() {
            element =
                if exponent > 0 { times_power(derivative(element)?, 1)? } else { integral(times_power(element, -1)?)? };
        }
        for (word, fractions) in times_power(element, -j)? {
            total.entry(word).or_default().add(&fractions, multiple);
        }
    }
    Ok(total)
}

fn times_power(element: Element, exponent: i64) -> Result<Element> {
    element.into_iter().map(|(word, multiple)| Ok((word, multiple.times(&0.into(), exponent)?))).collect()
}

/// Adds a multiple of the derivative of the function of a word, with this sign.
fn add_slope(sum: &mut Element, word: &[u8], multiple: &Fractions, sign: i64) -> Result<()> {
    if let Some((first, tail)) = word.split_first() {
        let first = i64::from(*first);
        sum.entry(tail.to_vec())
            .or_default()
            .add(&multiple.times(&(-first).into(), -1)?, &(sign * (1 - 2 * first)).into());
    }
    Ok(())
}

fn derivative(element: Element) -> Result<Element> {
    let mut slope = Element::new();
    for (word, multiple) in element {
        add_slope(&mut slope, &word, &multiple, 1)?;
        slope.entry(word).or_default().add(&multiple.derivative(), &1.into());
    }
    Ok(slope)
}

/// The integral from 0, by parts, of an element whose multiples have only simple poles, at 0 and 1.
fn integral(mut element: Element) -> Result<Element> {
    let mut integral = Element::new();
    while let Some((word, multiple)) =
        element.keys().max_by_key(|word| word.len()).cloned().and_then(|word| element.remove_entry(&word))
    {
        let mut primitive = Fractions::default();
        for (number, shift, exponent) in multiple.terms() {
            if exponent >= 0 {
                primitive.add_term(number.div(&(exponent + 1).into())?, 0.into(), exponent + 1);
            } else {
                debug_assert_eq!(exponent, -1, "the poles are simple");
                let (letter, number) = if shift.is_zero() { (0, number.clone()) } else { (1, -number) };
                integral.entry([&[letter], &word[..]].concat()).or_default().add_term(number, 0.into(), 0);
            }
        }
        add_slope(&mut element, &word, &primitive, -1)?;
        integral.entry(word).or_default().add(&primitive, &1.into());
    }
    Ok(integral)
}
