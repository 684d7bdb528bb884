//! Formulas in an index, set as a paper would: one fraction bar, each base once, and polynomials in factors.

use branchwise_expr::{Expr, Kind};
use branchwise_kernel::Rational;
use branchwise_scalar::{Reader, Scalar};
use itertools::Itertools;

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
    let Some(scale) = common.inverse().ok().filter(|_| value.divisors().is_empty() && value.as_rational().is_none()) else {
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
    let mut merged = Vec::<(Expr, Expr)>::new();
    let rational = factors.iter().map(|(factor, count)| (sum(factor), Expr::from(*count)));
    for (base, exponent) in rational.sorted_by_key(|it| (it.0.text_length(), it.0.to_string())).chain(all) {
        match merged.iter_mut().find(|known| known.0 == base) {
            Some(known) => known.1 = argument(&(&known.1 + exponent)),
            None => merged.push((base, exponent)),
        }
    }
    merged.retain(|(base, exponent)| exponent.as_integer() != Some(0) && base.as_integer() != Some(1));
    // The sign of (-1)^(n + 1) or (-1)^(n - 1) is settled, and a sign comes first.
    if let Some(place) = merged.iter().position(|power| power.0.as_integer() == Some(-1)) {
        let (base, mut exponent) = merged.remove(place);
        let offset = exponent.summands().find_map(|term| term.as_integer()).unwrap_or(0);
        number = if offset % 2 == 0 { number } else { -number };
        exponent = argument(&(exponent - Expr::from(offset)));
        merged.insert(0, (base, exponent));
    }
    let (mut above, mut below) = (Vec::new(), Vec::new());
    for (base, exponent) in merged {
        match exponent.without_minus().filter(|_| !matches!(exponent.kind(), Kind::Sum(_))) {
            Some(positive) => below.push(base.pow(&positive)),
            None => above.push(base.pow(&exponent)),
        }
    }
    Some(Expr::over_one_bar(&number, above, below))
}
