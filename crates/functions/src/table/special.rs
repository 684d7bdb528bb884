//! Special functions.
//!
//! Round each singular point a function is written in powers, logarithms and exponentials of its
//! operand, which bring their own corrections, and in power series, which need none. The series are
//! hidden entries. The numbers in comments are those of the NIST Digital Library of Mathematical Functions.

pub(super) mod airy;
pub(super) mod bessel;
pub(super) mod connection;
pub(super) mod counting;
mod fractions;
pub(super) mod fresnel;
pub(super) mod gamma;
pub(super) mod hankel;
pub(super) mod hpl;
pub(super) mod hurwitz;
pub(super) mod hypergeometric;
pub(super) mod incomplete_elliptic;
pub(super) mod incomplete_gamma;
pub(super) mod integrals;
pub(super) mod inverse_erf;
pub(super) mod jacobi;
pub(super) mod lambert;
pub(super) mod lerch;
pub(super) mod order_derivatives;
pub(super) mod polynomials;
pub(super) mod zeta;

use std::cmp::Ordering::{Greater, Less};

use branchwise_expr::{Expr, Kind};
use branchwise_kernel::budget::{self, Limit};
use branchwise_kernel::{Ball, Integer, Rational, Result};

use crate::entry::Coefficients;
use crate::joint::REGULAR;
use crate::prelude::*;
use crate::{Cut, Entry, Method, Singularities, formula};

/// A recurrence is not applied more often than this to bring a value to its normal form.
const MOST_STEPS: i64 = 1000;

const ENDS_OF_CUTS: Option<fn(&[Expr]) -> Singularities> = Some(|_| Singularities::EndsOfCuts);

/// The defaults for a function that is singular only at the ends of its cuts, and whose series at infinity diverges.
const CONFLUENT: Entry = Entry { singularities: ENDS_OF_CUTS, diverges: |_| true, ..Entry::SYMMETRIC };

/// A power series in the last argument, which tends to zero.
const fn power_series(name: &'static str, arity: usize, coefficients: Coefficients) -> Entry {
    Entry { name, arity: arity..=arity, takes_lists: true, method: Method::Series(coefficients), ..Entry::BLANK }
}

/// The same, if its coefficients are bounded wherever the other arguments are, which may then vary too.
const fn uniform_series(name: &'static str, arity: usize, coefficients: Coefficients) -> Entry {
    Entry { jointly: REGULAR, ..power_series(name, arity, coefficients) }
}

/// The negative axis, on which the value is the limit from above.
pub(super) const fn negative_axis(across: &'static str, on: &'static str) -> Cut {
    Cut { direction: "1", from: None, to: Some("0"), side: Greater, across, on }
}

/// The real axis beyond 1, on which the value is the limit from below.
const fn beyond_one(across: &'static str) -> Cut {
    Cut { direction: "1", from: Some("1"), to: None, side: Less, across, on: "" }
}

/// A formula, with values for the names in a list such as "a b u".
pub(super) fn fill<const N: usize>(text: &'static str, names: &'static str, values: [&Expr; N]) -> Expr {
    formula(text).substitute(&names.split(' ').zip(values.map(Expr::clone)).collect::<Vec<_>>())
}

/// A call of the first function with one argument, or of the second with two.
fn by_count(names: [&str; 2], arguments: &[Expr]) -> Expr {
    Expr::call(names[usize::from(arguments.len() > 1)], arguments)
}

/// The terms with indices from 0 up to `count`.
fn listed(count: i64, mut term: impl FnMut(i64) -> Result<Expr>) -> Result<Vec<Expr>> {
    budget::require(Limit::Order, count as f64)?;
    (0..count).map(|index| budget::poll().and_then(|()| term(index))).collect()
}

fn factorial(n: i64) -> Result<Expr> {
    Ok(Rational::from(Integer::factorial(n.unsigned_abs())?).into())
}

/// (-1)^n
fn alternating(n: i64) -> Expr {
    (if n % 2 == 0 { 1 } else { -1 }).into()
}

/// A whole number that is small enough for arithmetic on indices.
fn index(expr: &Expr) -> Option<i64> {
    expr.as_integer().filter(|whole| whole.unsigned_abs() < 1 << 40)
}

/// A normal form as rest + n, where n is whole and the number in the rest lies in [0, 1).
fn split_whole(expr: &Expr) -> Option<(Expr, i64)> {
    let terms = if let Kind::Sum(terms) = expr.kind() { terms } else { std::slice::from_ref(expr) };
    let whole = terms.iter().find_map(Expr::as_number)?.floor().to_i64()?;
    (-MOST_STEPS..=MOST_STEPS).contains(&whole).then(|| (expr - Expr::from(whole), whole))
}

/// The ball that stands for a value which cannot be found.
fn unknown(like: &Ball) -> Ball {
    Ball::unknown(like.precision())
}
