//! The growth of the coefficients (Flajolet and Sedgewick, chapters VI to VIII).
//!
//! Cauchy's integral for a coefficient is moved outwards, past one circle of singular points after another. The crate
//! `convergence` finds and proves them, unless they are the roots of a polynomial that is at hand. At a pole, or an
//! algebraic or logarithmic point, each term of the local expansion transfers to the coefficients. Near an essential
//! singularity, and for an entire function, the path goes through the saddle points instead. Each such place gives an
//! [`estimate::Contribution`], with a bound on what it leaves out. The invariant is that every part of the path has one,
//! so that a term is shown only if it outweighs all those bounds.

mod borel;
mod circles;
mod constants;
mod differential;
mod double_exponential;
mod estimate;
mod exponentials;
mod factored;
mod first_order;
mod fold;
mod local;
mod polya;
mod roots;
mod saddle;
mod searched;
mod transfer;
mod written;

use std::sync::Arc;

use branchwise_expand::{Defined, Extent, Multiseries, Request};
use branchwise_expr::{Constant, Expr};
use branchwise_functions::prelude::*;
use branchwise_kernel::{Error, Rational, Result, attempt};
use branchwise_scalar::Scalar;

use crate::defined::{Implicit, as_one_solution, explicit};
use crate::formula;
use crate::generating::Generating;
use circles::{Circles, Source};
use estimate::{Contribution, Estimate};
use polya::Schema;

/// Where terms cancel, the expansions are taken twice as far at most this often.
const MOST_DOUBLINGS: usize = 2;
/// The most terms that may be asked for.
pub const MOST_TERMS: usize = 200;

/// The first terms of the coefficient of x^n, as n grows through the whole numbers.
pub fn growth(generating: &Generating, index: &str, count: usize) -> Result<Multiseries> {
    if !(1..=MOST_TERMS).contains(&count) {
        return Err(Error::invalid(format!("the number of terms must be from 1 to {MOST_TERMS}")));
    }
    let n = Expr::symbol(index);
    let mut found = match Schema::of(generating)? {
        Some(schema) => from_source(generating, schema, &n, count)?,
        None => by_any_method(generating, &n, count)?,
    };
    found.provided = Expr::and([found.provided].into_iter().chain(generating.provided()));
    found.coefficients_of = Some(Arc::new(generating.request(Extent::Known)));
    Ok(found)
}

/// The exact coefficients below an index, of the series whose growth a result gives.
pub fn first_coefficients(series: &Request, end: usize) -> Result<Vec<Scalar>> {
    let (generating, end) = (Generating::new(&series.function, &series.variable, &series.facts)?, end as i64);
    let terms = match Schema::of(&generating)? {
        Some(schema) => schema.terms(end)?,
        None => match attempt(generating.sequence())?.flatten() {
            Some(sequence) => sequence.terms(end)?,
            None => generating.terms(end)?,
        },
    };
    Ok(terms.between(0..end))
}

/// Closed forms come first, since a differential equation gives its constants only as numbers.
fn by_any_method(generating: &Generating, n: &Expr, count: usize) -> Result<Multiseries> {
    generating.terms(1)?;
    let solved =
        has_differential_part(generating).then(|| attempt(first_order::closed_form(generating))).transpose()?;
    let closed = generating.beside(solved.flatten().flatten().map_or_else(|| explicit(generating), Ok)?);
    let cause = match by_closed_form(&closed, n, count) {
        Err(error) if !error.is_fatal() => error,
        outcome => {
            let found = outcome?;
            generating.require(closed.provided());
            // The terms of a bare logarithm end, and only a formula shows what lies past it.
            let length = |it: &Multiseries| it.listed.first().map_or(0, |listed| listed.terms.len());
            let is_short = length(&found) < count && found.listed.iter().any(|it| it.remainder.is_some());
            let longer = is_short.then(|| attempt(by_formula(generating, n, count))).transpose()?.flatten().flatten();
            return Ok(longer.filter(|it| it.listed.len() == 1 && length(it) > length(&found)).unwrap_or(found));
        }
    };
    if let Some(single) = attempt(as_one_solution(generating))?.flatten()
        && let Some(found) = attempt(by_closed_form(&generating.beside(single), n, count))?
    {
        return Ok(found);
    }
    if let Some(found) = attempt(by_formula(generating, n, count))?.flatten() {
        return Ok(found);
    }
    match by_equation(generating, n, count) {
        Ok(Some(found)) => Ok(found),
        Err(error) if error.is_fatal() || has_differential_part(generating) => Err(error),
        _ => Err(cause),
    }
}

fn by_equation(generating: &Generating, n: &Expr, count: usize) -> Result<Option<Multiseries>> {
    let Some(equation) = differential::Equation::of(generating)? else { return Ok(None) };
    let power = equation.factorials;
    let mut circles = Circles::new(generating, equation)?;
    let factor = (power != 0).then(|| n.apply("factorial").powi(power));
    deepened(count, |depth| circles.contributions(depth, count))?.written_times(factor, n, generating).map(Some)
}

fn has_differential_part(generating: &Generating) -> bool {
    let mut solutions = generating.function.subexpressions().filter(|part| Defined::of(part).is_some());
    solutions.any(|part| Implicit::of(part, generating).is_some_and(|it| it.order > 0))
}

fn by_closed_form(generating: &Generating, n: &Expr, count: usize) -> Result<Multiseries> {
    if has_differential_part(generating) {
        return Err(Error::unsupported(
            "the singular points of the solution of a nonlinear differential equation are not known",
        ));
    }
    match factored::Factored::of(generating)? {
        Some(source) => from_source(generating, source, n, count),
        None => from_source(generating, searched::Searched::new(generating), n, count),
    }
}

fn from_source(generating: &Generating, source: impl Source, n: &Expr, count: usize) -> Result<Multiseries> {
    let mut circles = Circles::new(generating, source)?;
    if circles.is_entire() && generating.fraction()?.is_none() {
        let parts = exponentials::of_entire(generating)?;
        if let Some(found) = double_exponential::growth(generating, &parts, n, count)? {
            return Ok(found);
        }
        return deepened(count, |depth| saddle::of_entire(generating, &parts, depth))?.written(n, generating);
    }
    deepened(count, |depth| circles.contributions(depth, count))?.written(n, generating)
}

/// So many terms, from expansions that are taken as far as that needs.
fn deepened(count: usize, mut expand: impl FnMut(usize) -> Result<Vec<Contribution>>) -> Result<Estimate> {
    let mut estimate = Estimate::new(expand(count + 1)?)?;
    for doublings in 1..=MOST_DOUBLINGS {
        if estimate.groups.len() > count || !estimate.can_be_deepened {
            break;
        }
        let Some(deeper) = attempt(expand((count + 1) << doublings).and_then(Estimate::new))? else { break };
        estimate = deeper;
    }
    estimate.first(count)
}

/// The expansion of a closed form, such as that of a divergent series, or of one with parameters.
fn by_formula(generating: &Generating, n: &Expr, count: usize) -> Result<Option<Multiseries>> {
    let Some(sequence) = generating.sequence()? else { return Ok(None) };
    let Some(formula) = formula::closed(&sequence, generating)? else { return Ok(None) };
    let (index, modulus) = (n.as_symbol().unwrap_or_default(), formula.classes.len() as i64);
    // The mean of these waves is 1 on one residue class, and 0 on the others.
    let wave = |residue: i64, j: i64| match j {
        0 => 1.into(),
        _ => (Expr::from(Rational::ratio(2 * j, modulus)) * Expr::from(Constant::Pi) * (n - Expr::from(residue)))
            .apply("cos"),
    };
    let used = (0..).zip(&formula.classes).filter(|class| class.1.as_integer() != Some(0));
    let sum = Expr::sum(used.map(|(residue, class)| Expr::sum((0..modulus).map(|j| wave(residue, j))) * class))
        / Expr::from(modulus);
    let named = |expr: &Expr| expr.substitute(&[(formula::INDEX, n.clone())]);
    let request = Request::new(named(&sum), index, Constant::Infinity.into(), Extent::Terms(count));
    let request = Request { facts: generating.facts.clone(), ..request };
    let found = branchwise_expand::asymptotic(&request, None).map_err(|fault| fault.error)?;
    generating.require(formula.conditions().iter().map(named).filter(|condition| !condition.has_symbol(index)));
    written::on_whole_numbers(found, n, generating).map(Some)
}
