//! Leading terms, and the search that either finds the next term of a form or proves that there is none.

use std::cmp::Ordering;

use branchwise_kernel::Error;
use branchwise_scalar::{Scalar, Traits};

use itertools::Itertools;

use super::Field;
use super::closed::is_proved_zero;
use super::form::{Form, Id, Powers};
use super::signs::{order, size};
use super::stream::{self, Term};
use super::waves::{has_waves, require_steady};
use super::written::brief;
use crate::engine::{Step, require_fixed};
use crate::scale::is_significant;

/// After this many coefficients that are zero, the rest is put in normal form; and after this many, identities are tried.
const ZEROS_BEFORE_NORMAL_FORM: usize = 2;
const ZEROS_BEFORE_IDENTITIES: usize = 5;
/// The search gives up after this many, and one more for each term of the form.
const MOST_ZEROS: usize = 48;

/// The first term whose coefficient is not zero. If that holds waves, the term is only a bound.
#[derive(Clone)]
pub(crate) struct Lead {
    /// It holds only elements of the basis.
    pub monomial: Powers,
    pub coefficient: Scalar,
}

impl Lead {
    pub(super) fn form(&self) -> Form {
        Form::term(self.monomial.clone(), self.coefficient.clone())
    }
}

/// A form that is zero has none.
pub(crate) fn lead(field: &mut Field, form: &Form) -> Step<Option<Lead>> {
    let basis = &field.basis;
    match form.terms() {
        [] => return Ok(None),
        [(powers, coefficient)] if form.generators().all(|id| basis.is_element(id) || basis.is_unit(id)) => {
            let (monomial, coefficient) =
                (powers.partition(|it| basis.is_element(it.0)).0, field.cx.in_full(coefficient)?);
            let is_significant =
                coefficient.as_rational().is_some_and(|it| !it.is_zero()) || is_significant(field.cx, &coefficient)?;
            return Ok(is_significant.then_some(Lead { monomial, coefficient }));
        }
        _ => {}
    }
    if let Some(known) = field.leads.get(form) {
        return Ok(known.clone());
    }
    let mut found = None;
    if let Some(level) = basis.level(form)
        && let Next::Term(_, (exponent, coefficient)) = next(field, form, level, 0, None)?
    {
        let first = Powers::of(level, exponent);
        found = lead(field, &coefficient)?.map(|lead| Lead { monomial: lead.monomial.times(&first), ..lead });
    }
    field.leads.insert(form.clone(), found.clone());
    Ok(found)
}

pub(super) enum Next {
    /// With its place in the stream.
    Term(usize, Term),
    /// No term is left before the bound. One at the bound has this coefficient, which may be zero.
    Bound(Form),
    End,
}

/// The first term from this place on whose coefficient is not zero, unless its exponent reaches a bound.
pub(super) fn next(field: &mut Field, form: &Form, level: Id, from: usize, bound: Option<&Scalar>) -> Step<Next> {
    let view = stream::stream(field, form, level)?;
    for zeros in 1..=MOST_ZEROS + form.terms().len() {
        let place = from + zeros - 1;
        let Some((exponent, coefficient)) = stream::term(field, view, place)? else { return Ok(Next::End) };
        match bound.map(|bound| order(field, level, &exponent, bound)).transpose()? {
            Some(Ordering::Equal) => return Ok(Next::Bound(coefficient)),
            Some(Ordering::Greater) => return Ok(Next::Bound(Form::default())),
            _ if lead(field, &coefficient)?.is_some() => return Ok(Next::Term(place, (exponent, coefficient))),
            _ => {}
        }
        if zeros == ZEROS_BEFORE_NORMAL_FORM || zeros == ZEROS_BEFORE_IDENTITIES {
            let rest = without_first(field, form, level, from)?;
            if is_proved_zero(field, &rest, zeros == ZEROS_BEFORE_IDENTITIES)? {
                return Ok(Next::End);
            }
        }
    }
    let rest = without_first(field, form, level, from)?;
    let message = format!(
        "cannot decide whether {} is zero: its first {MOST_ZEROS} terms vanish, and no identity is known",
        brief(field, &rest)
    );
    Err(Error::undecided(message).with_help("if it is zero, write the function without it").into())
}

fn without_first(field: &mut Field, form: &Form, level: Id, count: usize) -> Step<Form> {
    let (view, mut first) = (stream::stream(field, form, level)?, Vec::new());
    for place in 0..count {
        first.extend(stream::term(field, view, place)?.map(|term| term.1.shifted(&Powers::of(level, term.0))));
    }
    Ok(form.minus(&Form::sum(&first)))
}

/// The leading term of what must keep away from zero, in proportion to its monomial.
pub(super) fn divisor(field: &mut Field, form: &Form) -> Step<Lead> {
    let lead = lead(field, form)?.ok_or_else(Error::division_by_zero)?;
    if lead.coefficient.collect(Traits::WINDING).len() > 1 {
        require_fixed(&lead.coefficient)?;
    }
    if has_waves(&lead.coefficient) {
        require_steady(field, &lead.coefficient)?;
    } else if lead.coefficient.has(Traits::PARAMETER) {
        field.cx.findings.nonzero.push(lead.coefficient.clone());
    }
    Ok(lead)
}

/// A form as its leading term times powers of units.
pub(super) fn factored(field: &mut Field, form: &Form) -> Step<(Lead, Powers)> {
    let lead = divisor(field, form)?;
    // The units of a term that alone has the leading monomial are taken out, so that they cancel plainly later.
    let parts = form.terms().iter().map(|term| term.0.partition(|factor| field.basis.is_unit(factor.0)));
    let common =
        parts.filter(|parts| parts.1 == lead.monomial).exactly_one().map(|parts| parts.0).unwrap_or_else(|_| {
            let is_common = |factor: &(Id, Scalar)| form.terms().iter().all(|term| term.0.factors().contains(factor));
            form.terms()[0].0.partition(|factor| field.basis.is_unit(factor.0) && is_common(factor)).0
        });
    let rest = form.shifted(&Powers::default().over(&lead.monomial.times(&common)));
    let small = rest.minus(&lead.coefficient.clone().into()).scaled(&lead.coefficient.inverse()?);
    let units = common.times(&field.basis.unit(&small, 1.into()));
    Ok((lead, units))
}

/// What a form does.
pub(super) enum Course {
    /// It is a constant or a wave, plus a form that tends to zero.
    Bounded(Scalar, Form),
    Unbounded(Lead),
}

pub(super) fn course(field: &mut Field, form: &Form) -> Step<Course> {
    let Some(lead) = lead(field, form)? else { return Ok(Course::Bounded(Scalar::default(), Form::default())) };
    Ok(match size(field, &lead.monomial)? {
        Ordering::Greater => Course::Unbounded(lead),
        Ordering::Equal => Course::Bounded(lead.coefficient.clone(), form.minus(&lead.coefficient.into())),
        Ordering::Less => Course::Bounded(Scalar::default(), form.clone()),
    })
}
