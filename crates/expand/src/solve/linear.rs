//! Linear differential equations: Taylor coefficients at an ordinary point, and asymptotic integrals.

use branchwise_expr::{Expr, Function, Kind};
use branchwise_functions::prelude::*;
use branchwise_kernel::{Error, Integer, Rational, Result, budget};
use branchwise_scalar::{Exponent, Reader, Scalar, Symbol, Traits};
use branchwise_series::{Elementary, Room, Series};

use crate::engine::{Context, Step};

const STEP: &str = "\0_step";

/// k*(k - 1)*..., with `count` factors.
fn falling(k: usize, count: usize) -> Rational {
    (0..count).fold(1.into(), |product: Rational, j| product * Rational::from(k as i64 - j as i64))
}

/// The first coefficients of a function round the point that is its last argument. The sum of
/// p_i*f^(i) is 0, for the polynomials that `equation` gives.
pub(crate) fn taylor_coefficients(
    reader: &mut Reader,
    function: &Function,
    equation: fn(&[Expr]) -> Vec<Expr>,
    arguments: &[Expr],
    count: usize,
) -> Step<Vec<Scalar>> {
    let mut moved = arguments.to_vec();
    moved.last_mut().into_iter().for_each(|point| *point = &*point + Expr::symbol(STEP));
    let step = reader.read(&Expr::symbol(STEP))?;
    let mut polynomials = Vec::new();
    for polynomial in equation(&moved) {
        let polynomial = reader.read(&polynomial)?.coefficients_in(&step);
        polynomials.push(polynomial.ok_or_else(|| Error::invalid(format!("{STEP} cannot be a parameter")))?);
    }
    let rank = polynomials.len() - 1;

    let (mut derivative, mut coefficients) = (Expr::new(Kind::Call(function.clone(), moved)), Vec::new());
    for k in 0..rank.min(count) {
        let value = reader.read(&derivative.substitute(&[(STEP, 0.into())]))?;
        coefficients.push(value.scale(&Rational::from(Integer::factorial(k as u64)?).inverse()?));
        derivative = derivative.derivative(STEP)?;
    }
    let (scale, mut room) = (-polynomials[rank][0].inverse()?, Room::default());
    for k in rank..count {
        budget::poll()?;
        // The terms in step^(k - rank), of which only the last holds the k-th coefficient.
        let mut terms = Vec::new();
        for (i, polynomial) in polynomials.iter().enumerate() {
            for (j, factor) in polynomial.iter().enumerate() {
                if let Some(at) = (k + i).checked_sub(rank + j).filter(|at| *at < k) {
                    terms.push((factor.scale(&falling(at, i)), &coefficients[at]));
                }
            }
        }
        let sum = Scalar::dot(terms.iter().map(|term| (&term.0, term.1)));
        coefficients.push(room.admit((sum * &scale).scale(&falling(k, rank).inverse()?))?);
    }
    Ok(coefficients)
}

/// t*d/dt of a series in which log(t) is `sign` times the symbol `slow`, but for a constant.
pub(crate) fn euler_in(series: &Series, slow: &Symbol, sign: &Scalar) -> Result<Series> {
    let powers = series.euler_derivative()?;
    if !series.has(Traits::SLOW) {
        return Ok(powers);
    }
    powers.plus(&series.map(|_, coefficient| Ok(coefficient.derivative(slow)? * sign))?)
}

pub(crate) fn euler(cx: &Context, series: &Series) -> Result<Series> {
    let frame = &cx.atlas.frame;
    euler_in(series, &frame.slow, &frame.log.derivative(&frame.slow)?)
}

/// The asymptotic y with t*dy/dt + rate*y = integrand, where the rate has this first term, which is a pole.
pub(crate) fn by_parts(
    cx: &Context,
    integrand: &Series,
    rate: &Series,
    first: (Exponent, Scalar),
    order: Exponent,
) -> Result<Series> {
    let (exponent, scale) = (first.0, first.1.inverse()?);
    let Some(start) = integrand.valuation_bound() else { return Ok(Series::default()) };
    let depth = (order + exponent - start).max(cx.problem.grain());
    let unit = rate.without_first().scale(&scale).shift(-exponent).apply(&Elementary::Power((-1).into()), depth)?;
    let reciprocal = unit.scale(&scale).shift(-exponent);
    let (mut terms, mut rest) = (Vec::new(), integrand.clone());
    loop {
        budget::poll()?;
        let term = rest.times(&reciprocal, order)?.truncated(order);
        rest = euler(cx, &term)?.negated();
        let is_last = term.length() == 0;
        terms.push(term);
        if is_last {
            return Series::sum(&terms);
        }
    }
}
