//! Forms as expressions in the user's variable.

use std::collections::HashMap;

use branchwise_branch::Correction;
use branchwise_expr::{Expr, Kind};
use branchwise_functions::prelude::*;
use branchwise_functions::{Primitive, formula};
use branchwise_kernel::{Error, Result, attempt};
use branchwise_scalar::{Domain, Reader, Role, Scalar, Symbol, Traits};
use itertools::Itertools;

use super::basis::Basis;
use super::closed::{Known, NAMELESS, closed, power};
use super::form::{Form, Powers};
use super::waves::has_waves;
use super::{Field, real};
use crate::engine::Step;

/// The closed form with the meanings of its waves put in.
fn spelled_out(field: &mut Field, form: &Form) -> Step<Scalar> {
    let (mut value, mut meanings) = (closed(field, form)?, HashMap::new());
    if has_waves(&value) {
        if real::is_real(field, form)? {
            value = value.in_sines()?;
        }
        for symbol in value.symbols() {
            if let Some((carrier, multiple)) = field.waves.meaning(&symbol) {
                meanings.insert(symbol, closed(field, &carrier)? * multiple);
            }
        }
        value = value.substitute(&|symbol| meanings.get(symbol).cloned())?;
    }
    Ok(value)
}

/// The shortest of a few ways to write a closed form: with the parts of parameters joined again, and on a ray in z itself.
fn shortest(field: &Field, value: &Scalar) -> Result<Expr> {
    let (mut best, Known { distance, turn, is_at_infinity, .. }) = (value.clone(), &field.closed);
    let joined = value.to_expr().replace(&mut |part| {
        let [inner] = part.arguments_of(Primitive::Re)? else { return None };
        Some(inner - formula("I") * inner.apply("im"))
    });
    let try_instead = |best: &mut Scalar, other: Result<Scalar>| {
        let length = best.to_expr().text_length();
        attempt(other)
            .map(|other| other.filter(|it| it.to_expr().text_length() <= length).into_iter().for_each(|it| *best = it))
    };
    if joined != value.to_expr() {
        try_instead(&mut best, Reader::knowing([value]).read(&joined))?;
    }
    if !turn.is_one() {
        let frame = &field.cx.atlas.frame;
        let offset = Symbol::new(
            Role::Parameter,
            if *is_at_infinity { &frame.variable } else { &frame.base }.clone(),
            Domain::default(),
        );
        let (own, ours) = (Scalar::from(offset).div(turn)?, distance.symbols());
        let other = best.substitute(&|symbol| ours.contains(symbol).then(|| own.clone()));
        try_instead(&mut best, other)?;
    }
    Ok(best.to_expr())
}

/// The form as an expression. It is an error if a part of it is known only by its series.
pub(super) fn shown(field: &mut Field, form: &Form) -> Step<Expr> {
    let value = spelled_out(field, form)?;
    let is_nameless =
        |part: &Expr| matches!(part.kind(), Kind::Call(function, _) if function.name().starts_with(NAMELESS));
    if field.waves.is_unknown(&value) || value.to_expr().subexpressions().any(is_nameless) {
        return Err(Error::unsupported(
            "a part of this is known only by its series, and has no closed form to be written in",
        )
        .into());
    }
    Ok(shortest(field, &value)?)
}

/// A monomial as a constant times an expression whose factors stay apart. The constant spares (-x)^2 and -log(x).
pub(crate) fn shown_monomial(field: &mut Field, monomial: &Powers) -> Step<(Scalar, Expr)> {
    let mut elements = Vec::from_iter(monomial.factors());
    elements.sort_by_key(|factor| std::cmp::Reverse(field.basis.rank(factor.0)));
    let (mut constant, mut factors, mut powers, mut exponents) = (Scalar::from(1), Vec::new(), Vec::new(), Vec::new());
    for (element, exponent) in elements {
        let exponent = exponent.tidy()?;
        if field.basis.is_exponential(*element) {
            let (rate, base) = (field.basis.rate(*element), (-&exponent).exp()?);
            // Only a real exponent is sure to be the principal logarithm of the base.
            match base.as_rational() {
                Some(_) if !base.is_one() && exponent.im()?.is_plainly_zero() => {
                    powers.push(base.to_expr().pow(&shown(field, &rate)?))
                }
                _ => exponents.push(rate.scaled(&-exponent)),
            }
            continue;
        }
        let is_variable = *element == Basis::VARIABLE;
        let sign = Scalar::from(if is_variable && !field.closed.is_at_infinity { 1 } else { -1 });
        let (base, exponent, frame) = (power(field, *element, &sign)?, exponent * sign, &field.cx.atlas.frame);
        factors.push(match exponent.as_integer() {
            Some(whole) if is_variable => {
                constant = constant * field.closed.turn.powi(-whole)?;
                if field.closed.is_at_infinity { &frame.variable } else { &frame.base }.powi(whole)
            }
            Some(whole) if base.looks_negative() => {
                constant = constant * Scalar::from(-1).powi(whole)?;
                (-base).to_expr().powi(whole)
            }
            _ => base.to_expr().pow(&shown(field, &exponent.into())?),
        });
    }
    let exponent = Form::sum(&exponents);
    if !exponent.is_plainly_zero() {
        // This writes exp(x*log(x)) as x^x.
        let (plain, value, logarithm) =
            (shown(field, &exponent)?, spelled_out(field, &exponent)?, field.closed.distance.log()?);
        let is_power = |part: &Scalar| logarithm.bases().any(|base| part.exponent_of(&base) == 1.into());
        let (own, others): (Vec<_>, Vec<_>) =
            value.terms().into_iter().map(|(number, key)| key.scale(&number)).partition(is_power);
        if own.is_empty() {
            powers.push(plain.apply("exp"));
        } else {
            powers.push(field.closed.distance.to_expr().pow(&shortest(field, &Scalar::sum(own).div(&logarithm)?)?));
            powers.extend(
                (!others.is_empty())
                    .then(|| shortest(field, &Scalar::sum(others)))
                    .transpose()?
                    .map(|it| it.apply("exp")),
            );
        }
    }
    Ok((constant, Expr::product(factors.into_iter().chain(powers))))
}

/// A coefficient times a monomial.
pub(crate) fn shown_term(field: &mut Field, coefficient: &Form, monomial: &Powers) -> Step<Expr> {
    let ((factor, written), is_constant) = (shown_monomial(field, monomial)?, field.basis.level(coefficient).is_none());
    let own =
        if is_constant { (coefficient.constant_term() * factor).tidy()?.into() } else { coefficient.scaled(&factor) };
    let apart = shown(field, &own)? * written;
    if monomial.is_one() || (is_constant && !own.constant_term().has(Traits::NAMED)) {
        return Ok(apart);
    }
    // A complex power was split into a real one and a wave, and a closed form may hold what the monomial does.
    let joined = shown(field, &coefficient.shifted(monomial))?;
    Ok(if joined.text_length() + 3 < apart.text_length() { joined } else { apart })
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
