//! Formulas in an index, set as a paper would: one fraction bar, each base once, and polynomials in factors.

use branchwise_expr::{Expr, Kind};
use branchwise_kernel::{Integer, Rational};
use branchwise_scalar::{Reader, Scalar};
use itertools::Itertools;

use super::INDEX;
use crate::polynomial::unknown;

/// Whether the expression is a rational function of symbols.
pub fn is_rational_form(expr: &Expr) -> bool {
    expr.subexpressions().all(|part| match part.kind() {
        Kind::Number(_) | Kind::Symbol(_) | Kind::Sum(_) | Kind::Product(_) => true,
        Kind::Power(_, exponent) => exponent.as_integer().is_some(),
        _ => false,
    })
}

/// The bases and exponents of the factors of a product. Whole powers of products are taken apart.
pub fn powers(expr: &Expr) -> Vec<(Expr, Expr)> {
    match expr.kind() {
        Kind::Product(factors) => factors.iter().flat_map(powers).collect(),
        Kind::Power(base, outer) if outer.as_integer().is_some() => {
            powers(base).into_iter().map(|(base, own)| (base, own * outer)).collect()
        }
        Kind::Power(base, exponent) => vec![(base.clone(), exponent.clone())],
        _ => vec![(expr.clone(), 1.into())],
    }
}

/// An equal expression, wherever this one has a value.
pub fn tidied(expr: &Expr) -> Expr {
    expr.replace(&mut |part| match part.kind() {
        Kind::Product(_) | Kind::Power(..) => product(part),
        Kind::Sum(_) if is_rational_form(part) => product(part),
        Kind::Call(_, arguments) => Some(part.with_children(arguments.iter().map(argument).collect())),
        _ => None,
    })
}

/// An argument or an exponent, in which a polynomial is not factored.
fn argument(expr: &Expr) -> Expr {
    match is_rational_form(expr).then(|| Reader::default().read(expr)) {
        Some(Ok(value)) => sum(&value),
        _ => tidied(expr),
    }
}

/// A polynomial with its positive terms first, over the common denominator of its numbers.
fn sum(value: &Scalar) -> Expr {
    let common = value.terms().iter().fold(Rational::from(1), |gcd, term| gcd.gcd(&term.0));
    let Some(scale) = common.inverse().ok().filter(|_| value.divisors().is_empty() && value.as_rational().is_none())
    else {
        return value.to_expr();
    };
    let mut terms = value.scale(&scale).expanded().summands().collect_vec();
    if let Some(place) = terms.iter().position(|term| term.without_minus().is_none()) {
        terms[..=place].rotate_right(1);
    }
    Expr::fraction(Expr::sum(terms), scale.into())
}

fn product(expr: &Expr) -> Option<Expr> {
    let (mut rational, mut all) = (Scalar::from(1), Vec::new());
    for (base, exponent) in powers(expr) {
        match argument(&exponent) {
            exponent if exponent.as_integer().is_some() && is_rational_form(&base) => {
                rational = rational * Reader::default().read(&base.pow(&exponent)).ok()?;
            }
            exponent => all.push((argument(&base), exponent)),
        }
    }
    let factors = rational.factors();
    let whole = factors.iter().try_fold(Scalar::from(1), |it, (factor, count)| Some(it * factor.powi(*count).ok()?))?;
    let mut number = rational.div(&whole).ok()?.as_rational()?.clone();
    if number.is_zero() {
        return Some(0.into());
    }
    // A factor is written so that it grows with the index.
    let mut rational = Vec::new();
    for (factor, count) in factors {
        let slope =
            factor.coefficients_in(&unknown(&INDEX[2..])).and_then(|mut it| it.pop().filter(|_| !it.is_empty()));
        let is_falling = slope.is_some_and(|slope| slope.looks_negative());
        number = if is_falling && count % 2 != 0 { -number } else { number };
        rational.push((sum(&if is_falling { -factor } else { factor }), Expr::from(count)));
    }
    rational.sort_by_key(|power| (power.0.text_length(), power.0.to_string()));
    let (numeric, others): (Vec<_>, Vec<_>) =
        all.into_iter().flat_map(apart).partition(|power| power.0.as_number().is_some());
    let numeric = numeric_powers(numeric, &mut number)?;
    let (signs, numeric): (Vec<_>, Vec<_>) = numeric.into_iter().partition(|power| power.0.as_integer() == Some(-1));
    let (mut above, mut below) = (Vec::new(), Vec::new());
    for (base, exponent) in merged([signs, rational, numeric, others].concat()) {
        let terms = Reader::default().read(&exponent).ok()?.terms();
        let varying = terms.iter().filter(|term| !term.1.is_one() || terms.len() == 1).collect_vec();
        match !varying.is_empty() && varying.iter().all(|term| term.0.sign().is_lt()) {
            true => below.push(base.pow(&argument(&-exponent))),
            false => above.push(base.pow(&exponent)),
        }
    }
    Some(Expr::over_one_bar(&number, above, below))
}

/// Each base once, without the factors that are 1.
fn merged(powers: Vec<(Expr, Expr)>) -> Vec<(Expr, Expr)> {
    let mut merged = Vec::<(Expr, Expr)>::new();
    for (base, exponent) in powers {
        match merged.iter_mut().find(|known| known.0 == base) {
            Some(known) => known.1 = argument(&(&known.1 + exponent)),
            None => merged.push((base, exponent)),
        }
    }
    merged.retain(|(base, exponent)| exponent.as_integer() != Some(0) && base.as_integer() != Some(1));
    merged
}

/// Whether this is a sum of whole multiples of indices, whose names are the program's own.
fn is_whole(value: &Scalar) -> bool {
    let is_index =
        |key: &Scalar| key.as_symbol().and_then(|it| it.shown.as_symbol()).is_some_and(|name| name.starts_with('\0'));
    value.terms().iter().all(|(number, key)| number.is_integer() && (key.is_one() || is_index(key)))
}

/// A power as those of the factors of its base, where that is the same: for a number, or for a whole exponent.
fn apart((base, exponent): (Expr, Expr)) -> Vec<(Expr, Expr)> {
    let is_split = !matches!(base.kind(), Kind::Sum(_)) && is_rational_form(&base) && exponent.as_number().is_none();
    if let Some(number) = base.as_number().filter(|it| !it.is_zero() && exponent.as_number().is_none()) {
        let [above, below] = [number.numerator(), number.denominator()].map(|it| Expr::from(Rational::from(it.abs())));
        let sign = Expr::from(if number.sign().is_lt() { -1 } else { 1 });
        return vec![(sign, exponent.clone()), (above, exponent.clone()), (below, argument(&-exponent))];
    }
    match powers(&base) {
        parts if is_split && parts.len() > 1 && Reader::default().read(&exponent).is_ok_and(|it| is_whole(&it)) => {
            parts.into_iter().flat_map(|(base, own)| apart((base, argument(&(own * &exponent))))).collect()
        }
        _ => vec![(base, exponent)],
    }
}

/// Powers of whole numbers on a coprime basis. They take in what they can of the number.
fn numeric_powers(powers: Vec<(Expr, Expr)>, number: &mut Rational) -> Option<Vec<(Expr, Expr)>> {
    let is_plain = |(base, exponent): &(Expr, Expr)| base.as_integer() > Some(1) && exponent.as_number().is_none();
    let (plain, mut found): (Vec<_>, Vec<_>) = merged(powers).into_iter().partition(is_plain);
    let whole = |base: &Expr| Integer::from(base.as_integer().unwrap_or(1));
    for base in Integer::coprime_basis(plain.iter().map(|power| whole(&power.0))).ok()?.into_iter().sorted() {
        let multiples = plain.iter().map(|(own, exponent)| Expr::from(whole(own).remove(&base) as i64) * exponent);
        let (mut above, mut below) = (number.numerator().clone(), number.denominator().clone());
        let taken = above.remove(&base) as i64 - below.remove(&base) as i64;
        *number = Rational::new(&above, &below).ok()?;
        found.push((Rational::from(base.clone()).into(), argument(&(Expr::sum(multiples) + Expr::from(taken)))));
    }
    // In the exponent of -1 a whole term counts modulo 2, and a minus sign is taken in.
    for (_, exponent) in found.iter_mut().filter(|power| power.0.as_integer() == Some(-1)) {
        let value = Reader::default().read(exponent).ok()? + Scalar::from(i64::from(number.sign().is_lt()));
        let reduced = value.terms().into_iter().map(|(multiple, key)| {
            match multiple.to_i64().filter(|_| is_whole(&key.scale(&multiple))) {
                Some(whole) => key.scale(&whole.rem_euclid(2).into()),
                None => key.scale(&multiple),
            }
        });
        (*exponent, *number) = (sum(&Scalar::sum(reduced)), number.abs());
    }
    if let Some(place) =
        found.iter().position(|(base, exponent)| base.as_integer() == Some(-1) && exponent.as_integer() == Some(1))
    {
        found.remove(place);
        *number = -&*number;
    }
    Some(found)
}
