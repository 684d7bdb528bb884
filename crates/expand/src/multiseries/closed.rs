//! Forms in closed form, which is where they are proved to be zero.

use std::collections::HashMap;

use branchwise_branch::Frame;
use branchwise_expr::{Expr, Function};
use branchwise_functions::Method;
use branchwise_functions::prelude::*;
use branchwise_kernel::{Result, attempt};
use branchwise_scalar::{Argument, Domain, Role, Scalar, Symbol};

use super::basis::{Basis, Element, Generator};
use super::calls::Analytic;
use super::form::{Form, Id};
use super::{Field, real};
use crate::engine::{Step, tried};

/// On a ray, abs(t) is taken to be below the reciprocal of this. What follows from that holds near the point.
const FAR: i64 = 1 << 32;
/// The name of a function that is known only by its series starts with this.
pub(super) const NAMELESS: &str = "_nameless";
const OPERAND: &str = "\0_argument";

pub(super) struct Known {
    /// The variable of the basis, or its reciprocal at infinity.
    pub distance: Scalar,
    /// On a ray, z - z0 or z over the distance.
    pub turn: Scalar,
    pub is_at_infinity: bool,
    /// Whether each element of the basis is a large unknown of its own, which shows more signs but fewer relations.
    is_detached: bool,
    generators: HashMap<(Id, bool), Scalar>,
    nameless: Vec<Analytic>,
    /// The formulas of whole numbers that take too many values to be corrections of the atlas.
    pub whole_numbers: Vec<Expr>,
}

impl Known {
    pub fn new(frame: &Frame, ray: Option<&Scalar>) -> Result<Self> {
        let is_at_infinity = frame.centre.is_none();
        let offset = if is_at_infinity { &frame.variable } else { &frame.base };
        let turn =
            ray.map(|angle| (Scalar::i() * if is_at_infinity { -angle } else { angle.clone() }).exp()).transpose()?;
        let shown = match &turn {
            Some(turn) if turn.as_integer() == Some(-1) => {
                frame.centre.clone().unwrap_or_else(|| 0.into()) - &frame.variable
            }
            Some(turn) => turn.inverse()?.to_expr() * offset,
            None => offset.clone(),
        };
        let domain = match (ray, is_at_infinity) {
            (None, _) => Domain::default(),
            (_, true) => Domain::above(FAR),
            _ => {
                let symbol = Expr::symbol(OPERAND);
                let less = |a: &Expr, b: &Expr| a.compare(branchwise_expr::Comparator::Less, b);
                Domain::of(OPERAND, &[less(&0.into(), &symbol), less(&symbol, &Expr::from(FAR).powi(-1))])?
            }
        };
        let distance = Scalar::from(Symbol::new(Role::Parameter, shown, domain));
        let turn = turn.unwrap_or_else(|| 1.into());
        let (generators, nameless, whole_numbers) = Default::default();
        Ok(Self { distance, turn, is_at_infinity, is_detached: false, generators, nameless, whole_numbers })
    }

    /// A bounded or unbounded whole number with this formula.
    pub fn whole_number(&mut self, formula: Expr) -> Scalar {
        let place = self.whole_numbers.iter().position(|known| *known == formula).unwrap_or(self.whole_numbers.len());
        self.whole_numbers.extend((place == self.whole_numbers.len()).then_some(formula));
        Self::whole_symbol(place).into()
    }

    pub fn whole_symbol(place: usize) -> Symbol {
        Symbol::new(Role::Named, Expr::symbol(&format!("\0_whole{place}")), Domain::real())
    }
}

/// The form as a function of the distance, in which waves and corrections are symbols.
pub(super) fn closed(field: &mut Field, form: &Form) -> Step<Scalar> {
    let mut terms = Vec::new();
    for (powers, coefficient) in form.terms() {
        let mut term = coefficient.clone();
        for (id, exponent) in powers.factors() {
            term = term * power(field, *id, exponent)?;
        }
        terms.push(term);
    }
    Ok(Scalar::sum(terms))
}

pub(super) fn power(field: &mut Field, id: Id, exponent: &Scalar) -> Step<Scalar> {
    let key = (id, field.closed.is_detached);
    if key.1 && field.basis.is_element(id) {
        return Ok(
            Scalar::from(Symbol::parameter(&format!("\0_element{}", id.0), Domain::above(FAR))).power(&-exponent)?
        );
    }
    if !field.closed.generators.contains_key(&key) {
        let base = base(field, id)?;
        field.closed.generators.insert(key, base);
    }
    let base = &field.closed.generators[&key];
    Ok(match field.basis.generator(id) {
        Generator::Element(Element::Variable) if !field.closed.is_at_infinity => base.power(exponent)?,
        Generator::Element(Element::Exponential) => (-exponent * base).exp()?,
        Generator::Element(_) => base.power(&-exponent)?,
        Generator::Exp(_) => (exponent * base).exp()?,
        _ => base.power(exponent)?,
    })
}

/// The generator; but its reciprocal if that is simpler, and the exponent of an exponential.
fn base(field: &mut Field, id: Id) -> Step<Scalar> {
    Ok(match &field.basis.generator(id).clone() {
        Generator::Element(Element::Variable) => field.closed.distance.clone(),
        Generator::Element(Element::Logarithm(above)) => {
            let is_small = *above == Basis::VARIABLE && !field.closed.is_at_infinity;
            let logarithm = power(field, *above, &if is_small { 1 } else { -1 }.into())?.log()?;
            if is_small { -logarithm } else { logarithm }
        }
        Generator::Element(Element::Exponential) => {
            let rate = field.basis.rate(id);
            closed(field, &rate)?
        }
        Generator::Unit(h) => closed(field, &h.plus(&Form::one()))?,
        Generator::Exp(h) => closed(field, h)?,
        Generator::Log(h) => closed(field, &h.plus(&Form::one()))?.log()?,
        Generator::Taylor(function, derivative, h) => taylor(field, function, *derivative, h)?,
        Generator::Dirichlet(derivative, u) => {
            let zeta = Function::named_or_unspecified("zeta").differentiated(*derivative);
            Scalar::call(&zeta, vec![Argument::One(closed(field, u)?)])? - Scalar::from(i64::from(*derivative == 0))
        }
        Generator::Omega(u) if real::is_real(field, u)? => closed(field, u)?.exp()?.apply("LambertW")?,
        Generator::Omega(u) => closed(field, u)?.apply(NAMELESS)?,
    })
}

fn taylor(field: &mut Field, function: &Analytic, derivative: usize, h: &Form) -> Step<Scalar> {
    let (operand, symbol) = (closed(field, h)? + &function.point, Expr::symbol(OPERAND));
    let mut formula = Some(function.at(symbol.clone())).filter(|_| !function.is_mirrored);
    if let Some(entry) = function.function.entry() {
        let arguments = [&function.orders[..], std::slice::from_ref(&symbol)].concat();
        if let Method::Series(_) = entry.method {
            let is_real = function.side.is_eq() && real::is_real(field, h)?;
            let sign = if is_real { tried(real::sign(field, h))?.ok() } else { None };
            formula = formula.and(entry.sum.and_then(|sum| sum(&arguments, sign)));
        }
        // On a cut, the series is that of the function only on one side.
        for cut in entry.cuts_for(&arguments) {
            let is_along = cut.direction == "1" && real::is_real(field, h)?;
            formula = formula.filter(|_| is_along || function.point.lies_on(cut) == Ok(Some(false)));
        }
    }
    if let Some(formula) = formula {
        let mut reader = field.cx.problem.reader();
        reader.bind(symbol, operand.clone());
        let derived = (0..derivative).try_fold(formula, |formula, _| formula.derivative(OPERAND));
        if let Some(value) = attempt(derived.and_then(|formula| reader.read(&formula)))? {
            return Ok(value);
        }
    }
    let nameless = &mut field.closed.nameless;
    let place = nameless.iter().position(|known| known == function).unwrap_or(nameless.len());
    nameless.extend((place == nameless.len()).then(|| function.clone()));
    Ok(Scalar::call(
        &Function::unspecified(&format!("{NAMELESS}{place}")).differentiated(derivative),
        vec![Argument::One(operand)],
    )?)
}

/// A function of the user's variable in the same normal form, if it has one.
pub(super) fn of_text(field: &mut Field, text: &Expr) -> Step<Option<Scalar>> {
    let (mut reader, centre) = (field.cx.problem.reader(), field.cx.problem.centre.clone().unwrap_or_default());
    reader.bind(field.cx.atlas.frame.variable.clone(), centre + &field.closed.distance * &field.closed.turn);
    Ok(attempt(reader.read(text))?)
}

/// Whether the normal form, or else the known identities, prove a form to be zero.
pub(super) fn is_proved_zero(field: &mut Field, form: &Form, tries_identities: bool) -> Step<bool> {
    let was_detached = field.closed.is_detached;
    for is_detached in [false, true].into_iter().take(if tries_identities && field.is_on_ray() { 2 } else { 1 }) {
        field.closed.is_detached = is_detached;
        let value = tried(closed(field, form));
        field.closed.is_detached = was_detached;
        let Ok(value) = value? else { continue };
        let value = field.cx.in_full(&value)?;
        if value.is_plainly_zero() || (tries_identities && attempt(value.is_provably_zero())? == Some(true)) {
            return Ok(true);
        }
    }
    Ok(false)
}
