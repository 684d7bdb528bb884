//! Long products of powers of binomials 1 + c*q^e over Q, as in Euler's product for the partitions.
//!
//! The logarithmic derivative S = q*P'/P is a sum of geometric series, which takes n*log(n) steps in all. Then
//! n*p(n) is the sum of s(j)*p(n - j), which is solved by halves, with one fast product for each.

use std::ops::Range;

use branchwise_expand::{Request, monomial};
use branchwise_expr::{Expr, Kind};
use branchwise_kernel::{Poly, Rational, Result, budget};

use crate::expansion::remainder;
use crate::operator::Operator;

/// Runs of at most this many coefficients are found one by one.
const DIRECT_LENGTH: usize = 24;

/// The product over these indices, with a remainder at the order, if each factor has that form.
pub(crate) fn truncated(
    operator: &Operator,
    request: &Request,
    indices: Range<i64>,
    order: i64,
) -> Result<Option<Expr>> {
    if request.point.as_integer() != Some(0) {
        return Ok(None);
    }
    let (variable, length) = (Expr::symbol(&request.variable), order as usize);
    let mut slope = vec![Rational::default(); length];
    let mut is_reciprocal = true;
    for index in indices {
        budget::poll()?;
        let mut binomials = Vec::new();
        if collect(&operator.at(&index.into()), &variable, &1.into(), &mut binomials).is_none() {
            return Ok(None);
        }
        for (coefficient, step, power) in binomials {
            is_reciprocal &= power.sign().is_lt();
            budget::require_list_bits(
                (length as f64 / step as f64).powi(2) * coefficient.bits().saturating_sub(2) as f64,
            )?;
            let mut term = &power * Rational::from(step as i64) * &coefficient;
            for degree in (step..length).step_by(step) {
                slope[degree] = &slope[degree] + &term;
                term = -(term * &coefficient);
            }
        }
    }
    // A product of positive powers has shorter coefficients, and often far fewer.
    if is_reciprocal {
        slope.iter_mut().for_each(|term| *term = -&*term);
    }
    let mut terms = vec![Rational::default(); length];
    solve(&slope, &Poly::from_coefficients(&slope), &mut terms, 0)?;
    let terms = terms.into_iter().zip(0..).filter(|term| !term.0.is_zero());
    let terms = terms.map(|(number, degree)| monomial(&number.into(), &variable, &Rational::from(degree as i64)));
    Ok(Some(Expr::sum(terms.chain([remainder(request, order.into())])).powi(if is_reciprocal { -1 } else { 1 })))
}

/// Adds (c, e, m) for each factor (1 + c*q^e)^m of `expr^power`.
fn collect(expr: &Expr, variable: &Expr, power: &Rational, found: &mut Vec<(Rational, usize, Rational)>) -> Option<()> {
    match expr.kind() {
        Kind::Number(one) if one.is_one() => Some(()),
        Kind::Product(factors) => factors.iter().try_for_each(|factor| collect(factor, variable, power, found)),
        Kind::Power(base, exponent) => collect(base, variable, &(power * exponent.as_number()?), found),
        Kind::Sum(terms) => {
            let other = match &terms[..] {
                [one, other] | [other, one] if one.as_integer() == Some(1) => other,
                _ => return None,
            };
            let (coefficient, monomial) = match other.kind() {
                Kind::Product(factors) if let [number, monomial] = &factors[..] => {
                    (number.as_number()?.clone(), monomial)
                }
                _ => (1.into(), other),
            };
            let step = match monomial.kind() {
                Kind::Power(base, exponent) if base == variable => usize::try_from(exponent.as_integer()?).ok()?,
                _ => usize::from(monomial == variable),
            };
            (step > 0).then(|| found.push((coefficient, step, power.clone())))
        }
        _ => None,
    }
}

/// Finds a run of coefficients that starts at this degree. Each holds, so far, what all earlier runs add to n*p(n).
fn solve(slope: &[Rational], packed: &Poly, run: &mut [Rational], start: usize) -> Result<()> {
    if run.len() <= DIRECT_LENGTH {
        for place in 0..run.len() {
            let sum = (0..place).fold(run[place].clone(), |sum, earlier| sum + &run[earlier] * &slope[place - earlier]);
            run[place] = if start + place == 0 { 1.into() } else { sum.div(&Rational::from((start + place) as i64))? };
        }
        return Ok(());
    }
    let length = run.len();
    let (low, high) = run.split_at_mut(length / 2);
    solve(slope, packed, low, start)?;
    let product = Poly::from_coefficients(low).mul_series(&packed.truncated(length), length)?;
    high.iter_mut().zip(low.len()..).for_each(|(sum, degree)| *sum = &*sum + product.coefficient(degree));
    solve(slope, packed, high, start + low.len())
}
