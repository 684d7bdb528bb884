//! Forms in closed form: for the zero test, and for people.

use std::collections::HashMap;

use branchwise_branch::{Correction, Frame};
use branchwise_expr::{Expr, Function};
use branchwise_functions::prelude::*;
use branchwise_functions::{Method, Primitive};
use branchwise_kernel::{Error, Result, attempt};
use branchwise_scalar::{Argument, Domain, Reader, Role, Scalar, Symbol, Traits};
use itertools::Itertools;

use super::basis::{Basis, Element, Generator};
use super::calls::Analytic;
use super::form::{Form, Id, Powers};
use super::waves::has_waves;
use super::{Field, real, tried};
use crate::engine::Step;

/// On a ray, abs(t) is taken to be below the reciprocal of this. What follows from that holds near the point.
const FAR: i64 = 1 << 32;
/// The name of a function that is known only by its series starts with this.
const NAMELESS: &str = "_nameless";
const OPERAND: &str = "\0_argument";

pub(super) struct Known {
    /// The variable of the basis, or its reciprocal at infinity.
    distance: Scalar,
    /// The user's variable.
    variable: Scalar,
    is_at_infinity: bool,
    generators: HashMap<Id, Scalar>,
    nameless: Vec<Analytic>,
    /// The formulas of whole numbers that take too many values to be corrections of the atlas.
    whole_numbers: Vec<Expr>,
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
        let variable = &distance * turn.unwrap_or_else(|| 1.into());
        let (generators, nameless, whole_numbers) = Default::default();
        Ok(Self { distance, variable, is_at_infinity, generators, nameless, whole_numbers })
    }

    /// A bounded or unbounded whole number with this formula.
    pub fn whole_number(&mut self, formula: Expr) -> Scalar {
        let place = self.whole_numbers.iter().position(|known| *known == formula).unwrap_or(self.whole_numbers.len());
        self.whole_numbers.extend((place == self.whole_numbers.len()).then_some(formula));
        Self::whole_symbol(place).into()
    }

    fn whole_symbol(place: usize) -> Symbol {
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

fn power(field: &mut Field, id: Id, exponent: &Scalar) -> Step<Scalar> {
    if !field.closed.generators.contains_key(&id) {
        let base = base(field, id)?;
        field.closed.generators.insert(id, base);
    }
    let base = &field.closed.generators[&id];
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
        let arguments = [&function.orders[..], &[symbol.clone()]].concat();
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
    reader.bind(field.cx.atlas.frame.variable.clone(), centre + &field.closed.variable);
    Ok(attempt(reader.read(text))?)
}

/// Whether the normal form, or else the known identities, prove a form to be zero.
pub(super) fn is_proved_zero(field: &mut Field, form: &Form, tries_identities: bool) -> Step<bool> {
    let Ok(value) = tried(closed(field, form))? else { return Ok(false) };
    let value = field.cx.in_full(&value)?;
    Ok(value.is_plainly_zero() || (tries_identities && attempt(value.is_provably_zero())? == Some(true)))
}

/// The closed form with the meanings of its waves put in, and the real and imaginary parts of parameters joined again.
fn spelled_out(field: &mut Field, form: &Form) -> Step<Scalar> {
    let (mut value, mut meanings) = (closed(field, form)?, HashMap::new());
    if has_waves(&value) {
        if field.is_on_ray() && real::is_real(field, form)? {
            value = value.in_sines()?;
        }
        for symbol in value.symbols() {
            if let Some((carrier, multiple)) = field.waves.meaning(&symbol) {
                meanings.insert(symbol, closed(field, &carrier)? * multiple);
            }
        }
        value = value.substitute(&|symbol| meanings.get(symbol).cloned())?;
    }
    if value.has(Traits::RELATED) {
        let written = value.to_expr();
        let joined = written.replace(&mut |part| {
            let [inner] = part.arguments_of(Primitive::Re)? else { return None };
            Some(inner - branchwise_functions::formula("I") * inner.apply("im"))
        });
        if joined != written
            && let Some(other) = attempt(Reader::knowing([&value]).read(&joined))?
            && other.to_expr().text_length() < written.text_length()
        {
            value = other;
        }
    }
    Ok(value)
}

/// The form as an expression in the user's variable. It is an error if a part of it is known only by its series.
pub(crate) fn shown(field: &mut Field, form: &Form) -> Step<Expr> {
    let value = spelled_out(field, form)?;
    let (written, is_unknown) = (value.to_expr(), field.waves.is_unknown(&value));
    let is_nameless = |part: &Expr| matches!(part.kind(), branchwise_expr::Kind::Call(function, _) if function.name().starts_with(NAMELESS));
    if is_unknown || written.subexpressions().any(is_nameless) {
        return Err(Error::unsupported(
            "a part of this is known only by its series, and has no closed form to be written in",
        )
        .into());
    }
    Ok(written)
}

/// The same for a coefficient times a monomial, whose factors stay apart.
pub(crate) fn shown_term(field: &mut Field, coefficient: &Form, monomial: &Powers) -> Step<Expr> {
    let constant = coefficient.constant_term();
    let coefficient =
        if field.basis.level(coefficient).is_none() { constant.tidy()?.into() } else { coefficient.clone() };
    // A complex power was split into a real one and a wave.
    if has_waves(&constant) && constant.is_exponential() && !monomial.is_one() {
        return shown(field, &coefficient.shifted(monomial));
    }
    let mut elements = Vec::from_iter(monomial.factors());
    elements.sort_by_key(|factor| std::cmp::Reverse(field.basis.rank(factor.0)));
    let (mut factors, mut powers, mut exponents) = (vec![shown(field, &coefficient)?], Vec::new(), Vec::new());
    for (element, exponent) in elements {
        let exponent = exponent.tidy()?;
        if !field.basis.is_exponential(*element) {
            let sign = Scalar::from(if *element == Basis::VARIABLE && !field.closed.is_at_infinity { 1 } else { -1 });
            let (base, exponent) = (power(field, *element, &sign)?, exponent * sign);
            factors.push(if exponent.as_integer().is_some() {
                base.power(&exponent)?.to_expr()
            } else {
                base.to_expr().pow(&exponent.to_expr())
            });
            continue;
        }
        let (rate, base) = (field.basis.rate(*element), (-&exponent).exp()?);
        match base.as_rational() {
            Some(_) if !base.is_one() => powers.push(base.to_expr().pow(&shown(field, &rate)?)),
            _ => exponents.push(rate.scaled(&-exponent)),
        }
    }
    let exponent = Form::sum(&exponents);
    if !exponent.is_plainly_zero() {
        // This also writes exp(x*log(x)) as x^x.
        let (plain, value) = (shown(field, &exponent)?.apply("exp"), spelled_out(field, &exponent)?);
        let distance = &field.closed.distance;
        let parts = value.terms().into_iter().map(|(number, key)| key.scale(&number));
        let logarithm = distance.log()?;
        let is_power = |part: &Scalar| {
            part.bases().any(|base| logarithm.bases().contains(&base) && part.exponent_of(&base) == 1.into())
        };
        let (own, others): (Vec<_>, Vec<_>) = parts.partition(is_power);
        if own.is_empty() || !value.is_polynomial() {
            powers.push(plain);
        } else {
            powers.push(distance.to_expr().pow(&Scalar::sum(own).div(&logarithm)?.to_expr()));
            powers.extend((!others.is_empty()).then(|| Scalar::sum(others).to_expr().apply("exp")));
        }
    }
    Ok(Expr::product(factors.into_iter().chain(powers)))
}

/// The form, for a message.
pub(super) fn brief(field: &mut Field, form: &Form) -> String {
    shown(field, form).map_or_else(|_| "a part of this".to_owned(), |shown| shown.brief())
}

impl Field<'_, '_> {
    /// The formula of each correction that may stand in what has been shown, by the name that it has there.
    pub fn corrections(&self) -> Vec<Correction> {
        let whole =
            self.closed.whole_numbers.iter().enumerate().map(|(place, formula)| (Known::whole_symbol(place), formula));
        let all = self.cx.atlas.formulas().map(|(variable, formula)| (variable.symbol(), formula)).chain(whole);
        all.map(|(symbol, formula)| Correction {
            name: symbol.name().to_owned(),
            value: formula.clone(),
            neutral: 0.into(),
        })
        .collect_vec()
    }
}
