//! The signs of constants, and so the order of exponents and the sizes of monomials. Where parameters decide, the region
//! is split.

use std::cmp::Ordering;
use std::collections::HashMap;

use branchwise_expr::Comparator;
use branchwise_functions::prelude::*;
use branchwise_functions::{Primitive, formula};
use branchwise_kernel::{Error, Rational, Result, attempt};
use branchwise_scalar::{Domain, Reader, Scalar, Signs, Traits};

use super::form::{Id, Powers};
use super::waves::{has_waves, steady_sign};
use super::{Field, plane};
use crate::engine::{Step, require_fixed, split_on_sign};

/// How many signs one region may take for granted: in an expansion, whose cases are long, and in a limit.
const MOST_SPLITS: [usize; 2] = [2, 4];

/// And how many different signs all the regions may ask about.
const MOST_QUESTIONS: usize = 6;

#[derive(Default)]
pub(crate) struct Assumed {
    proved: HashMap<Scalar, Option<Ordering>>,
    /// The signs that the region takes for granted.
    taken: Vec<(Scalar, Ordering)>,
    /// A function of real parameters that is zero all over the region, which then has a case of its own.
    pub excluded: Option<Scalar>,
    /// Complex constants whose real parts are taken to be zero. Where they are zero themselves is a case of its own.
    pub upright: Vec<Scalar>,
    /// Whether there were too many cases.
    pub is_open: bool,
}

impl Assumed {
    pub fn count(&self) -> usize {
        self.taken.len()
    }
    /// The sign of a real constant, if it follows from the facts, or from them and one sign that is taken for granted.
    pub(super) fn known(&mut self, value: &Scalar) -> Result<Option<Ordering>> {
        if let Some(number) = value.as_rational() {
            return Ok(Some(number.sign()));
        }
        if value.has(Traits::WINDING | Traits::NAMED) {
            return Ok(None);
        }
        if !self.proved.contains_key(value) {
            let sign = match value.is_constant() {
                true => Some(value.constant_sign()?),
                false => attempt(value.sign())?.flatten().or(value.is_zero_if_decided()?.then_some(Ordering::Equal)),
            };
            self.proved.insert(value.clone(), sign);
        }
        if let Some(sign) = self.proved[value] {
            return Ok(Some(sign));
        }
        let terms = value.collect(Traits::PARAMETER);
        for (taken, sign) in &self.taken {
            let Some((key, theirs)) = taken.collect(Traits::PARAMETER).into_iter().find(|term| !term.0.is_one()) else {
                continue;
            };
            let Some((_, ours)) = terms.iter().find(|term| term.0 == key) else { continue };
            let multiple = ours.div(&theirs)?;
            let (Some(direction), Some(rest)) = (multiple.sign()?, (value - &multiple * taken).signs()) else {
                continue;
            };
            let sign = if direction.is_lt() { sign.reverse() } else { *sign };
            if sign.is_ne() && !rest.contains(Signs::of(sign.reverse())) {
                return Ok(Some(sign));
            }
            if let (Ordering::Equal, Ok(only)) = (sign, itertools::Itertools::exactly_one(rest.each())) {
                return Ok(Some(only));
            }
        }
        Ok(None)
    }
}

/// The sign of a real constant or wave.
pub(crate) fn constant_sign(field: &mut Field, value: &Scalar) -> Step<Ordering> {
    require_fixed(value)?;
    if has_waves(value) {
        return steady_sign(field, value);
    }
    if let Some(sign) = field.signs.known(value)? {
        return Ok(sign);
    }
    let symbols = value.symbols();
    if field.mode.any_angle.iter().any(|angle| !angle.symbols().is_disjoint(&symbols)) {
        return Err(Error::undecided("this depends on the direction").with_help("choose one, with over=").into());
    }
    // The sign is that of quantity - bound, where the quantity has no number in it, or the reverse.
    let part = value.re()?;
    let number = part.collect(Traits::PARAMETER).into_iter().find(|term| term.0.is_one()).unwrap_or_default().1;
    let content = (&part - &number).terms().into_iter().fold(Rational::default(), |gcd, term| gcd.gcd(&term.0));
    let is_reversed = (&part - &number).looks_negative();
    let scale = if is_reversed { -content } else { content }.inverse()?;
    let (quantity, bound) = ((&part - &number).scale(&scale).to_expr(), (-number).scale(&scale).to_expr());
    let own = (&quantity - &bound).apply("sign");
    let questions = field.cx.atlas.formulas().map(|known| known.1).filter(|known| known.is_call_of(Primitive::Sign));
    let is_one_too_many = questions.take_while(|known| **known != own).count() >= MOST_QUESTIONS;
    if is_one_too_many || field.signs.count() >= MOST_SPLITS[usize::from(field.mode.prefers_cases)] {
        field.signs.is_open = true;
        let [less, greater] = [Comparator::Less, Comparator::Greater].map(|it| quantity.compare(it, &bound));
        let error = Error::undecided(format!("the order of the terms depends on parameters, as on whether {less}"));
        let names = itertools::join(symbols.iter().map(|symbol| symbol.name()), ", ");
        let help = match symbols.iter().all(|symbol| symbol.domain != Domain::default()) {
            true => format!("settle it with assume({less}) or assume({greater})"),
            false => format!("give bounds on {names}, with assume(...)"),
        };
        return Err(error.with_help(help).into());
    }
    let sign = split_on_sign(field.cx, &quantity, &bound, part.scale(&scale).signs().unwrap_or(Signs::all()))?;
    let sign = if is_reversed { sign.reverse() } else { sign };
    if sign.is_eq() && symbols.iter().all(|symbol| symbol.domain != Domain::default()) {
        field.signs.excluded.get_or_insert(value.clone());
    } else if sign.is_eq() {
        let whole = part.to_expr().replace(&mut |part| match part.as_primitive()? {
            (Primitive::Re, [inner]) => Some(inner.clone()),
            (Primitive::Im, [inner]) => Some(formula("-I") * inner),
            _ => None,
        });
        field.signs.upright.push(Reader::knowing([value]).read(&whole)?);
    }
    field.signs.taken.push((value.clone(), sign));
    Ok(sign)
}

/// Whether the exponents of an element may be complex, as those of an exponential are in a sector.
fn turns(field: &Field, level: Id) -> bool {
    !field.is_on_ray() && field.basis.is_exponential(level)
}

/// The order of two exponents of an element: the greater gives the smaller power.
pub(super) fn order(field: &mut Field, level: Id, ours: &Scalar, theirs: &Scalar) -> Step<Ordering> {
    match known_order(field, level, ours, theirs)? {
        Some(known) => Ok(known),
        None if turns(field, level) => plane::decay(field, level, &(ours - theirs)),
        None => constant_sign(field, &(ours - theirs)),
    }
}

/// The same, if it needs no split.
pub(super) fn known_order(field: &mut Field, level: Id, ours: &Scalar, theirs: &Scalar) -> Step<Option<Ordering>> {
    Ok(match (ours.as_rational(), theirs.as_rational()) {
        _ if turns(field, level) => (ours - theirs).is_zero_if_decided()?.then_some(Ordering::Equal),
        (Some(ours), Some(theirs)) => Some(ours.cmp(theirs)),
        _ => field.signs.known(&(ours - theirs))?,
    })
}

/// The size of a monomial beside 1.
pub(crate) fn size(field: &mut Field, monomial: &Powers) -> Step<Ordering> {
    let mut factors = Vec::from_iter(monomial.factors());
    factors.sort_by_key(|factor| field.basis.rank(factor.0));
    for (element, exponent) in factors.into_iter().rev() {
        let sign = order(field, *element, exponent, &Scalar::default())?;
        if sign.is_ne() {
            return Ok(sign.reverse());
        }
    }
    Ok(Ordering::Equal)
}
