//! The solution of one equation on any scale, term by term.
//!
//! Each term is the monomial that the linear part takes to the leading term of the residual. The last is the remainder. It
//! is proved as in `solve`: the coefficients of the linear part keep their leading terms all over a neighbourhood of that size.

use std::cmp::Ordering;

use branchwise_expr::Expr;
use branchwise_functions::prelude::*;
use branchwise_kernel::{Error, Result, budget};
use branchwise_scalar::Scalar;
use itertools::Itertools;

use super::basis::Basis;
use super::nodes::evaluate_with;
use super::operands::remainder;
use super::real;
use super::{Field, Form, Lead, Powers, Until, evaluate_text, has_waves, lead, list, shown_monomial, shown_term, size};
use crate::answer::{Branch, Recipe, Start};
use crate::engine::{Step, require_fixed, tried};
use crate::request::Extent;
use crate::solve::System;

/// No more monomials than this are tried for one term, and no more terms are found.
const MOST_TRIALS: usize = 24;
const MOST_TERMS: usize = 44;

/// The leading term of a function, by its kind.
pub(crate) struct Growth {
    pub coefficient: Scalar,
    pub term: Expr,
    pub size: Ordering,
    /// The power of the variable, unless a faster factor stands beside it.
    pub power: Option<Scalar>,
    pub has_logarithms: bool,
}

pub(crate) fn growth_of(field: &mut Field, function: &Expr) -> Step<Option<Growth>> {
    let Some(first) = lead_of(field, function)? else { return Ok(None) };
    let fastest = field.basis.fastest(&first.monomial);
    let is_slow = fastest.is_none_or(|id| field.basis.rank(id) <= field.basis.rank(Basis::VARIABLE));
    Ok(Some(Growth {
        term: shown_term(field, &first.coefficient.clone().into(), &first.monomial)?,
        size: size(field, &first.monomial)?,
        power: is_slow.then(|| -first.monomial.exponent_of(Basis::VARIABLE)),
        has_logarithms: first.monomial.factors().iter().any(|factor| factor.0 != Basis::VARIABLE),
        coefficient: first.coefficient,
    }))
}

fn lead_of(field: &mut Field, function: &Expr) -> Step<Option<Lead>> {
    let form = evaluate_text(field, function)?;
    let found = lead(field, &form)?;
    if let Some(first) = &found {
        require_fixed(&first.coefficient)?;
        if has_waves(&first.coefficient) {
            return Err(
                Error::unsupported("the next term of this solution oscillates, or is not fixed by its start").into()
            );
        }
    }
    Ok(found)
}

/// A function and its derivatives, up to the order of the equation.
fn jet(system: &System, function: &Expr) -> Result<Vec<Expr>> {
    let mut all = vec![function.clone()];
    for order in 0..system.order() {
        all.push(all[order].derivative(system.variable.as_symbol().unwrap_or_default())?);
    }
    Ok(all)
}

/// The linear part at a value, applied to a function.
fn image(system: &System, at: &[Expr], function: &Expr) -> Result<Expr> {
    let steps = jet(system, function)?;
    let term = |(slot, slope): &(usize, Expr)| {
        system.filled(slope, |_, order, _| at[order].clone()) * &steps[system.slots[*slot].order]
    };
    Ok(Expr::sum(system.slopes[0].iter().map(term)))
}

fn next_term(field: &mut Field, system: &System, at: &[Expr]) -> Step<Option<Expr>> {
    let Some(residual) = lead_of(field, &system.filled(&system.residuals[0], |_, order, _| at[order].clone()))? else {
        return Ok(None);
    };
    let mut tried = vec![residual.monomial.clone()];
    for place in 0..MOST_TRIALS {
        let Some(monomial) = tried.get(place).cloned() else { break };
        let (written, mut others) = (shown_monomial(field, &monomial)?, Vec::new());
        if let Some(found) = lead_of(field, &image(system, at, &written.1)?)? {
            let ratio = residual.monomial.over(&found.monomial);
            if ratio.is_one() {
                field.cx.findings.nonzero.push(found.coefficient.clone());
                let coefficient = (-&residual.coefficient).div(&(found.coefficient * written.0))?;
                return shown_term(field, &coefficient.into(), &monomial).map(Some);
            }
            others.push(monomial.times(&ratio));
        }
        // Where the linear part vanishes on a monomial, a logarithm enters.
        let mut log = Powers::of(Basis::VARIABLE, 1.into());
        for _ in 0..2 * system.order().min(1) {
            log = field.basis.log(&log).terms().first().map(|term| term.0.clone()).unwrap_or_default();
            others.push(monomial.times(&log));
        }
        others.retain(|other| !tried.contains(other));
        tried.extend(others);
    }
    Err(unfixed().into())
}

fn unfixed() -> Error {
    Error::undecided("the equation does not fix the next term of a solution with this start")
        .with_help("give more leading terms, with near=")
}

/// What the ratio of two functions does, if neither is zero.
fn compare(field: &mut Field, ours: &Expr, theirs: &Expr) -> Step<Ordering> {
    let ratio = lead_of(field, &(ours / theirs))?;
    ratio.map_or(Ok(Ordering::Less), |ratio| size(field, &ratio.monomial))
}

pub(crate) struct Found {
    pub sum: Expr,
    next: Option<Expr>,
    /// The sum with its remainder.
    form: Form,
}

/// The first terms of a solution. So many of them tend to zero, unless there are twice as many.
pub(crate) fn terms_of_solution(
    field: &mut Field,
    system: &System,
    head: &Expr,
    free: &[Expr],
    count: usize,
) -> Step<Found> {
    let form = evaluate_text(field, head)?;
    let listed = list(field, &form, None, Until { count: MOST_TERMS, order: None, above: None })?;
    let mut terms = listed.terms.iter().map(|term| shown_term(field, &term.1, &term.0)).collect::<Step<Vec<_>>>()?;
    let (mut free, mut small) = (free.iter().filter(|term| !is_zero(term)).peekable(), 0);
    loop {
        budget::poll()?;
        let sum = Expr::sum(terms.clone());
        let at = jet(system, &sum)?;
        let term = match (next_term(field, system, &at)?, free.peek()) {
            (Some(next), Some(first)) if compare(field, &next, first)?.is_gt() => next,
            (_, Some(_)) => free.next().cloned().unwrap_or(sum.clone()),
            (Some(next), None) => next,
            (None, None) => return Ok(Found { form: evaluate_text(field, &sum)?, sum, next: None }),
        };
        if let Some(last) = terms.last()
            && compare(field, &term, last)?.is_ge()
        {
            return Err(Error::undefined("no solution has this start").into());
        }
        if small >= count || terms.len() >= (2 * count).min(MOST_TERMS) {
            let around = around(field, system, &at, &term)?;
            require_stable(field, system, &around)?;
            return Ok(Found { form: around[0].clone(), sum, next: Some(term) });
        }
        small += usize::from(compare(field, &term, &1.into())?.is_lt());
        terms.push(term);
    }
}

fn is_zero(term: &Expr) -> bool {
    matches!(term.kind(), branchwise_expr::Kind::Product(factors) if factors[0].as_integer() == Some(0))
        || term.as_integer() == Some(0)
}

/// The derivatives of the solution, each with its remainder. Those are real if the equation is then real, as each step is.
fn around(field: &mut Field, system: &System, at: &[Expr], term: &Expr) -> Step<Vec<Form>> {
    let frame = &field.cx.atlas.frame;
    let (unit, steps) =
        (if frame.centre.is_some() { &frame.base } else { &frame.variable }.clone(), jet(system, term)?);
    let mut found = Vec::new();
    for is_real in [true, false] {
        found.clear();
        for (order, (value, step)) in at.iter().zip(&steps).enumerate() {
            let mut parts = vec![evaluate_text(field, value)?];
            for size in [step.clone(), term / unit.powi(order as i64)].iter().take(order + 1) {
                parts.extend(lead_of(field, size)?.map(|size| remainder(field, size.monomial, is_real)));
            }
            found.push(Form::sum(&parts));
        }
        let all_real = |field: &mut Field| {
            let (value, next) = (at_forms(field, system, &system.residuals[0], &found)?, evaluate_text(field, term)?);
            found.iter().chain([&value, &next]).try_fold(true, |all, form| Ok(all && real::is_real(field, form)?))
        };
        if !is_real || tried(all_real(field))? == Ok(true) {
            break;
        }
    }
    Ok(found)
}

fn at_forms(field: &mut Field, system: &System, expr: &Expr, forms: &[Form]) -> Step<Form> {
    let bindings =
        system.slots.iter().enumerate().map(|(place, slot)| (System::symbol(place), forms[slot.order].clone()));
    evaluate_with(field, expr, &bindings.collect_vec())
}

/// Fails unless each coefficient of the linear part has one leading term wherever the solution may lie.
fn require_stable(field: &mut Field, system: &System, around: &[Form]) -> Step<()> {
    for (_, slope) in &system.slopes[0] {
        let value = at_forms(field, system, slope, around)?;
        if lead(field, &value)?.is_some_and(|first| has_waves(&first.coefficient)) {
            return Err(unfixed().into());
        }
    }
    Ok(())
}

/// The form of a branch, unless it is a series in rational powers.
pub(super) fn branch(field: &mut Field, written: &Expr) -> Step<Option<Form>> {
    let branch = Branch::of(written)?;
    let Start::Scales { head, free } = &branch.start else { return Ok(None) };
    let request = &field.cx.problem.request;
    if !field.is_on_ray() || branch.point != request.point || branch.variable.as_symbol() != Some(&request.variable) {
        return Err(Error::unsupported(format!(
            "this solution is known only along one ray to {}",
            branch.point.brief()
        ))
        .into());
    }
    let asked = match &request.extent {
        Extent::Terms(count) => *count,
        // To an order in 1/log, the coefficients are polynomials in log(log).
        Extent::Order(order) => (order.to_f64().max(1.0).powi(2) / 2.0 + 2.0) as usize,
        Extent::Known => 0,
    };
    let count = asked.max(Recipe::term_count(&request.function)).saturating_add(2);
    let system = System::new(&branch.equations, &branch.unknowns, &branch.variable)?;
    let Found { mut sum, mut next, form } = terms_of_solution(field, &system, head, free, count)?;
    field.is_asymptotic |= system.order() > 0;
    if branch.order == 0 {
        return Ok(Some(form));
    }
    for _ in 0..branch.order {
        let name = &field.cx.problem.request.variable;
        (sum, next) = (sum.derivative(name)?, next.map(|next| next.derivative(name)).transpose()?);
    }
    evaluate_text(field, &Expr::sum([sum].into_iter().chain(next.map(|next| next.apply("O"))))).map(Some)
}
