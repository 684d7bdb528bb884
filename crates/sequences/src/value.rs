//! One coefficient of a high index, without those before it.

use branchwise_expand::Conditional;
use branchwise_expr::{Expr, Kind};
use branchwise_functions::prelude::*;
use branchwise_kernel::budget::{self, Limit};
use branchwise_kernel::{Integer, Poly, Rational, Result, attempt};
use branchwise_scalar::{Scalar, Traits};
use itertools::Itertools;

use crate::formula;
use crate::generating::Generating;
use crate::inversion::Inversion;
use crate::polynomial::{Polynomial, divide};
use crate::sequence::Sequence;

/// Below this index the whole series is as quick, and has its special cases too.
const LEAST_FAR_INDEX: i64 = 100;

/// The coefficient, unless the series must be expanded to find it.
pub fn far_coefficient(generating: &Generating, index: &Integer) -> Result<Option<Conditional>> {
    let value = if *index < LEAST_FAR_INDEX.into() { None } else { attempt(value(generating, index))?.flatten() };
    let provided = Expr::and(generating.provided());
    Ok(value.map(|value| Conditional { value: value.to_expr(), provided, notes: Vec::new() }))
}

fn value(generating: &Generating, index: &Integer) -> Result<Option<Scalar>> {
    if let Some([numerator, denominator]) = generating.fraction()? {
        generating.terms(1)?;
        return of_fraction(numerator, denominator, index.clone()).map(Some);
    }
    if let Some(sequence) = generating.sequence()? {
        return match of_sequence(&sequence, index) {
            Err(error) if error.kind == branchwise_kernel::ErrorKind::Limit => {
                by_formula(generating, &sequence, index)?.map(Some).ok_or(error)
            }
            outcome => outcome.map(Some),
        };
    }
    let Some(inversion) = Inversion::of(generating)? else { return Ok(None) };
    let n = Expr::from(Rational::from(index.clone()));
    let slope = inversion.outer.derivative(&generating.variable)?;
    let inner = generating.beside(slope * inversion.kernel(&generating.symbol(), &n));
    let Some(found) = value(&inner, &(index - Integer::from(1)))? else { return Ok(None) };
    generating.require(inner.provided());
    Ok(Some(found * generating.reader().read(&(inversion.slope.pow(&-&n) / n))?))
}

/// By Bostan and Mori (2021): P(x)/Q(x) is P(x)Q(-x) over an even polynomial, so half of that numerator matters, and the
/// index is halved.
fn of_fraction(mut numerator: Polynomial, denominator: Polynomial, index: Integer) -> Result<Scalar> {
    let valuation = denominator.valuation().unwrap_or(0);
    let (mut denominator, mut index) = (denominator.section(valuation, 1), index + Integer::from(valuation as i64));
    let stride = denominator.stride().max(1);
    let residue;
    (index, residue) = index.div_rem(&(stride as i64).into())?;
    (numerator, denominator) =
        (numerator.section(residue.to_i64().unwrap_or(0) as usize, stride), denominator.section(0, stride));
    while !index.is_zero() && !numerator.is_zero() {
        budget::poll()?;
        let left = Rational::from(index.clone()).to_f64();
        if left < denominator.degree().max(numerator.degree()) as f64 {
            (numerator, denominator) =
                (numerator.truncated(left as usize + 1), denominator.truncated(left as usize + 1));
        }
        // Each halving squares the roots. So what the height has beyond binomial coefficients doubles at each step.
        let numbers = denominator.coefficients().iter().flat_map(Scalar::terms).map(|term| term.0.bits());
        let growth = numbers.max().unwrap_or(0).saturating_sub(denominator.degree() as u64 + 64) as f64;
        if growth > 0.0 {
            budget::require_bits(growth * left)?;
        }
        if denominator.coefficients().iter().any(|it| it.has(Traits::TRANSCENDENTAL) && it.term_count() > 8) {
            budget::require(Limit::Degree, 8.0 * left)?;
        }
        let (half, parity) = index.div_rem(&2.into())?;
        let mirrored = denominator.at_line(-1, 0);
        (numerator, denominator) =
            ((numerator * &mirrored).section(usize::from(parity.is_one()), 2), (denominator * mirrored).section(0, 2));
        index = half;
    }
    divide(&numerator.coefficient(0), &denominator.coefficient(0))
}

fn of_sequence(sequence: &Sequence, index: &Integer) -> Result<Scalar> {
    let stride = sequence.recurrence.stride();
    let (index, residue) = index.div_rem(&(stride as i64).into())?;
    let sequence = sequence.section(stride, residue.to_i64().unwrap_or(0))?;
    let (order, first) = (sequence.order(), &sequence.first);
    if let Some(index) = index.to_i64().filter(|index| *index < first.end()) {
        return Ok(first.at(index));
    } else if sequence.ends()? {
        return Ok(Scalar::default());
    }
    budget::require_bits(Rational::from(index.clone()).to_f64())?;
    let (index, mut latest) = (index.to_i64().unwrap_or(i64::MAX), first.between(sequence.from()..first.end()));
    if !sequence.recurrence.is_over_q() {
        budget::require(Limit::Order, index as f64)?;
        for next in first.end()..=index {
            latest.push(sequence.next(next, &latest)?);
            latest.remove(0);
            budget::require_bits(latest[order - 1].size_bits() as f64 * index as f64 / next.max(1) as f64)?;
        }
        return Ok(latest.pop().unwrap_or_default());
    }
    // The kernel counts from the first of the latest terms, and looks back.
    let backwards = sequence.recurrence.polynomials().iter().rev();
    let polys: Vec<Poly> = backwards.filter_map(|it| it.shifted(sequence.from() - order as i64).over_q()).collect();
    let recurrence = branchwise_kernel::Recurrence::new(&polys);
    let parts = latest
        .iter()
        .enumerate()
        .flat_map(|(place, it)| it.terms().into_iter().map(move |term| (term.1, (place, term.0))));
    let mut sum = Scalar::default();
    for (key, numbers) in parts.into_group_map() {
        let mut terms = vec![Rational::default(); order];
        numbers.into_iter().for_each(|(place, number)| terms[place] = number);
        sum = sum + key.scale(&recurrence.term(&terms, (index - sequence.from()) as u64)?);
    }
    Ok(sum)
}

/// The value from a closed form, if that is short at an index which no recurrence can reach.
fn by_formula(generating: &Generating, sequence: &Sequence, index: &Integer) -> Result<Option<Scalar>> {
    let Some(formula) = formula::closed(sequence, generating)? else { return Ok(None) };
    let residue = index.div_rem(&(formula.classes.len() as i64).into())?.1.to_i64().unwrap_or(0);
    let class = &formula.classes[residue as usize];
    let is_periodic = |part: &Expr| {
        let is_rational_angle = !part.subexpressions().skip(1).any(|inner| matches!(inner.kind(), Kind::Call(..)));
        part.as_call("Mod").is_some()
            || part.as_primitive().is_some_and(|call| call.0.is_circular() && is_rational_angle)
    };
    let grows =
        |part: &Expr| matches!(part.kind(), Kind::Call(..)) && part.has_symbol(formula::INDEX) && !is_periodic(part);
    if *index < formula.from.into() || class.subexpressions().any(grows) {
        return Ok(None);
    }
    let at = |expr: &Expr| expr.substitute(&[(formula::INDEX, Rational::from(index.clone()).into())]);
    generating.require(formula.conditions().iter().map(at));
    // A power of -1 is taken at a small exponent of the same parity.
    let small = |part: &Expr| match part.kind() {
        Kind::Power(base, exponent) if base.as_integer() == Some(-1) => {
            let exponent = generating.reader().read(exponent).ok()?;
            Some(base.powi(exponent.as_rational()?.numerator().div_rem(&2.into()).ok()?.1.to_i64()?))
        }
        _ => None,
    };
    generating.reader().read(&at(class).replace(&mut { small })).map(Some)
}
