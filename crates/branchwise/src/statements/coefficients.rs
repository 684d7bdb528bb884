//! One coefficient of a series or a polynomial, or all of them.

use branchwise_expand::{Conditional, Expansion, Extent, Request, base_at, has_stored};
use branchwise_expr::{Expr, Kind};
use branchwise_kernel::budget::{self, Limit};
use branchwise_kernel::{Error, Rational};
use branchwise_render::Value;
use branchwise_scalar::Reader;
use itertools::Itertools;

use super::calculus::{about_zero, not_a_series};
use super::multivariate;
use super::request::free_symbols;
use crate::call::Call;
use crate::caveats;
use crate::evaluate::Outcome;

/// The base and exponent of a rational power of a symbol, or of a symbol less a point.
fn as_power(power: &Expr) -> Option<(Expr, Rational)> {
    match power.kind() {
        Kind::Symbol(_) | Kind::Sum(_) => Some((power.clone(), 1.into())),
        Kind::Power(base, exponent) => {
            as_power(base).zip(exponent.as_number()).map(|((base, own), more)| (base, own * more))
        }
        _ => None,
    }
}

pub(super) fn coefficient(call: &mut Call) -> Outcome<Value> {
    if call.has("n") {
        return super::sequences::coefficient(call);
    }
    let power = as_power(&call.expr("e")?).filter(|power| !power.0.symbols().is_empty());
    call.context.admits_operators = true;
    let value = call.value_settling("s", caveats::is_settled_by_coefficient)?;
    if let Some(series) = value.downcast() {
        return multivariate::coefficient(series, call);
    }
    if let Some(series) = value.downcast::<branchwise_expand::Multiseries>() {
        return Ok(series.coefficient(&call.expr("e")?).map_err(|fault| call.blame("e", fault.error))?.into());
    }
    let (series, exponent) = match (value, power) {
        (Value::Series(series), None) => (series, call.rational("e")?),
        (Value::Series(series), Some((base, exponent))) => {
            let own = base_at(&series.request.variable, &series.request.point);
            let is = |other: Expr| Reader::default().read(&(other - &own)).and_then(|gap| gap.is_zero());
            match (is(base.clone())?, is(base.powi(-1))?) {
                (true, _) => (series, exponent),
                (_, true) => (series, -exponent),
                _ => return Err(call.must_be("e", &format!("a rational number, or a power of {own}"))),
            }
        }
        (value, power) => {
            let function = call.context.used(value).operand()?;
            let (variable, exponent) = match power {
                Some((base, exponent)) => {
                    match base.as_symbol().filter(|name| function.has_symbol(name) || !exponent.is_one()) {
                        Some(name) => (Some(name.to_owned()), exponent),
                        None => return Err(call.must_be("e", "a rational number, or a power of a symbol in s")),
                    }
                }
                None => (None, call.rational("e")?),
            };
            let extent = Extent::Order(Rational::from(exponent.floor()) + Rational::from(1));
            let request = match variable {
                Some(name) => Some(Request {
                    facts: call.context.facts.clone(),
                    ..Request::new(function, &name, 0.into(), extent)
                }),
                None => about_zero(call, function, "", extent),
            };
            let request = request.ok_or_else(|| call.blame("s", not_a_series("s")))?;
            (branchwise_operators::series(&request).map_err(|fault| call.blame("s", fault.error))?.into(), exponent)
        }
    };
    Ok(series.written()?.coefficient(&exponent).map_err(|error| call.blame("e", error))?.into())
}

pub(super) fn coefficients(call: &mut Call) -> Outcome<Value> {
    let variable = call.optional("z", Call::symbol)?;
    match call.value_settling("s", caveats::is_settled_by_coefficient)? {
        Value::Series(series) if variable.as_ref().is_some_and(|name| *name != series.request.variable) => {
            Err(call.must_be("z", &format!("{}, the variable of the series", series.request.variable)))
        }
        Value::Series(series) => of_series(series.written()?, call),
        value => {
            let polynomial = call.context.used(value).operand()?;
            let name = match (variable, &free_symbols(&polynomial)[..]) {
                (Some(name), _) => name,
                (_, [only]) => (*only).to_owned(),
                (_, []) => return Ok(Expr::list(vec![polynomial]).into()),
                _ => return Err(call.must_be("z", "given, unless s is a series or has just one symbol")),
            };
            let mut reader = Reader::new(&call.context.facts, false);
            let unknown = reader.read(&Expr::symbol(&name))?;
            let list = (!has_stored(&polynomial)).then(|| reader.read(&polynomial)).transpose()?;
            let list = list
                .and_then(|value| value.coefficients_in(&unknown))
                .ok_or_else(|| call.blame("s", not_a_series("s")))?;
            Ok(Expr::list(list.iter().map(|coefficient| coefficient.tidy().map(|it| it.to_expr())).try_collect()?)
                .into())
        }
    }
}

fn of_series(series: &Expansion, call: &mut Call) -> Outcome<Value> {
    let [part] = &series.parts[..] else {
        return Err(Error::invalid("this series has several factors, each with its own coefficients").into());
    };
    let step = part.terms.iter().fold(Rational::from(1), |step, term| step.gcd(&term.exponent));
    let start = part.terms.first().map_or_else(Rational::default, |first| first.exponent.clone().min(0.into()));
    let place = |exponent: &Rational| (exponent - &start).div(&step).map(|place| place.to_f64().ceil().max(0.0));
    budget::require(Limit::Order, place(&series.order)?)?;
    let mut list = vec![Expr::from(0); place(&series.order)? as usize];
    for term in &part.terms {
        list[place(&term.exponent)? as usize] = term.coefficient.clone();
    }
    if !step.is_one() || !start.is_zero() {
        call.context.note(format!("the list starts at the exponent {start}, and goes in steps of {step}"));
    }
    let notes = (part.factor.as_integer() != Some(1))
        .then(|| format!("This leaves out the factor {} of the series.", part.factor));
    call.context.caveats.extend(notes);
    Ok(Conditional { value: Expr::list(list), provided: series.provided.clone(), notes: Vec::new() }.into())
}
