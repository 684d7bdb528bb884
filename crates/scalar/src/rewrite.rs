//! Substitution, and the identities that the normal form leaves alone.

use std::collections::HashMap;

use branchwise_functions::Primitive::{self, Cos, Cosh, Sin, Sinh};
use branchwise_functions::prelude::*;
use branchwise_kernel::{Rational, Result, budget};
use itertools::Itertools;

use crate::atom::{Atom, DEEP, Kind};
use crate::polynomial::Polynomial;
use crate::power::prime_factors;
use crate::{Argument, Exponent, Reader, Scalar, Symbol, Traits};

type PowerRule<'a> = dyn FnMut(&Atom, Exponent) -> Result<Scalar> + 'a;

/// Tidying is not tried on more terms than this.
const MOST_TIDIED_TERMS: usize = 60;
/// Nor are groups multiplied out in more terms than this.
const MOST_UNGROUPED_TERMS: usize = 12;

impl Atom {
    /// The power of the same function of other operands.
    pub(crate) fn rebuilt(&self, exponent: Exponent, map: &mut dyn FnMut(&Scalar) -> Result<Scalar>) -> Result<Scalar> {
        match self.kind() {
            Kind::Root(inner) | Kind::Group(inner) => map(inner)?.pow(exponent),
            Kind::Turn(winding) => (map(winding)? * Scalar::i() * Scalar::pi()).scale(&(exponent * 2).into()).exp(),
            Kind::Exp(inner) => map(inner)?.scale(&exponent.into()).exp(),
            Kind::Log(inner) => map(inner)?.log()?.pow(exponent),
            Kind::Call(function, arguments) => {
                let arguments: Result<Vec<_>> = arguments.iter().map(|argument| argument.map(map)).collect();
                Scalar::call(function, arguments?)?.pow(exponent)
            }
            _ => Scalar::atom_power(self, exponent),
        }
    }
}

/// exp(I*pi*turn) in square roots, if the turn is in twelfths.
pub(crate) fn unity_in_radicals(turn: Exponent) -> Result<Option<Scalar>> {
    let Some(twelfths) = (turn * 12).to_integer() else { return Ok(None) };
    let root = |number: i64| Scalar::from(number).pow(Exponent::HALF);
    let (eighth, twelfth) = (((Scalar::i() + Scalar::from(1)) * root(2)?).half(), (Scalar::i() + root(3)?).half());
    // pi/12 = pi/4 - pi/6.
    Ok(Some(eighth.powi(twelfths.rem_euclid(8))? * twelfth.powi((-twelfths).rem_euclid(12))?))
}

impl Scalar {
    /// The scalar with each power of an atom replaced.
    pub(crate) fn map_powers(&self, rule: &mut PowerRule) -> Result<Self> {
        self.with_powers(rule, Self::is_zero)
    }

    /// The same by identities, which cannot make a divisor zero.
    pub(crate) fn rewrite_powers(&self, rule: &mut PowerRule) -> Result<Self> {
        self.with_powers(rule, |divisor| Ok(divisor.is_plainly_zero()))
    }

    fn with_powers(&self, rule: &mut PowerRule, is_zero: fn(&Self) -> Result<bool>) -> Result<Self> {
        if self.as_rational().is_some() {
            return Ok(self.clone());
        }
        let mut known: HashMap<(Atom, Exponent), Self> = HashMap::new();
        let mut map = |polynomial: &Polynomial| {
            let mut terms = Vec::new();
            for (monomial, number) in &polynomial.0 {
                budget::poll()?;
                let mut product = Self::from(number.clone());
                for power in monomial {
                    if !known.contains_key(power) {
                        known.insert(power.clone(), rule(&power.0, power.1)?);
                    }
                    product = product * &known[power];
                }
                terms.push(product);
            }
            Ok(Self::sum(terms))
        };
        let numerator: Result<Self> = map(&self.numerator());
        self.denominator().iter().try_fold(numerator?, |quotient, (factor, count)| {
            let factor = map(factor)?;
            if is_zero(&factor)? {
                return Err(branchwise_kernel::Error::division_by_zero());
            }
            Ok(quotient * factor.powi(-(*count as i64))?)
        })
    }

    /// The scalar with values for those of its symbols that `value` knows.
    pub fn substitute(&self, value: &dyn Fn(&Symbol) -> Option<Self>) -> Result<Self> {
        if self.is_constant() {
            return Ok(self.clone());
        }
        self.map_powers(&mut |atom, exponent| match atom.kind() {
            Kind::Symbol(symbol) if let Some(value) = value(symbol) => value.pow(exponent),
            _ if atom.is_constant() => Self::atom_power(atom, exponent),
            _ => atom.rebuilt(exponent, &mut |operand| operand.substitute(value)),
        })
    }

    /// The derivative in a symbol.
    pub fn derivative(&self, symbol: &Symbol) -> Result<Self> {
        let (unknown, name) = (Self::from(symbol.clone()), "\0_by");
        if let Some(coefficients) = self.coefficients_in(&unknown) {
            let terms = coefficients.iter().enumerate().skip(1).rev();
            return Ok(
                terms.fold(Self::default(), |sum, (degree, term)| sum * &unknown + term.scale(&(degree as i64).into()))
            );
        }
        if let Some(slope) = self.derivative_through_groups(symbol)? {
            return Ok(slope);
        }
        let stand_in = Symbol::new(symbol.role, branchwise_expr::Expr::symbol(name), symbol.domain.clone());
        let renamed = self.substitute(&|other| (other == symbol).then(|| stand_in.clone().into()))?;
        let mut reader = Reader::knowing([self]);
        reader.bind(stand_in.shown.clone(), unknown);
        reader.read(&renamed.to_expr().derivative(name)?)
    }

    /// The derivative by the chain rule, if the symbol occurs only in whole powers of itself and of groups.
    fn derivative_through_groups(&self, symbol: &Symbol) -> Result<Option<Self>> {
        let mut slopes = HashMap::new();
        for (atom, _) in self.powers().unique_by(|power| &power.0) {
            match atom.kind() {
                Kind::Symbol(other) if other == symbol => slopes.insert(atom, Self::from(1)),
                Kind::Group(sum) => slopes.insert(atom, sum.derivative(symbol)?),
                kind if kind.operands().any(|operand| operand.symbols().contains(symbol)) => return Ok(None),
                _ => None,
            };
        }
        if !self.has_group() || !self.is_polynomial() {
            return Ok(None);
        }
        let mut parts = Vec::new();
        for (monomial, number) in &self.numerator().0 {
            for (place, (atom, exponent)) in monomial.iter().enumerate() {
                let Some(slope) = slopes.get(atom) else { continue };
                let mut lower = monomial.clone();
                lower[place].1 = *exponent - Exponent::ONE;
                parts.push((Self::term(&lower).scale(&(number * Rational::from(*exponent))), slope));
            }
        }
        Ok(Some(Self::dot(parts.iter().map(|part| (&part.0, part.1)))))
    }

    /// The same value as one atom, if it is a sum of constants whose powers would swell.
    pub fn grouped(&self) -> Self {
        let numerator = self.numerator();
        let mut atoms =
            self.denominator().keys().chain([&*numerator]).flat_map(Polynomial::powers).map(|power| &power.0);
        let swells = self.depth() >= DEEP || (self.has(Traits::TRANSCENDENTAL) && !atoms.all_equal());
        if swells && self.is_constant() && self.as_term().is_none() { self.as_one_atom() } else { self.clone() }
    }

    /// Whether it is a constant of so many levels that its products with others of its kind should not be multiplied out.
    pub fn is_deep_constant(&self) -> bool {
        self.has(Traits::RELATED) && self.is_constant() && self.depth() >= 2 * DEEP
    }

    /// The same value as one atom, whose powers are not multiplied out.
    pub fn as_one_atom(&self) -> Self {
        Self::atom(Kind::Group(self.clone()))
    }

    fn has_group(&self) -> bool {
        self.numerator().powers().any(|power| matches!(power.0.kind(), Kind::Group(_)))
    }

    fn ungrouped(&self) -> Result<Self> {
        self.map_powers(&mut |atom, exponent| match atom.kind() {
            Kind::Group(sum) => sum.pow(exponent),
            _ => Self::atom_power(atom, exponent),
        })
    }

    /// The scalar with square roots for the 24th roots of unity.
    pub fn with_radicals(&self) -> Result<Self> {
        if !self.has(Traits::RELATED) {
            return Ok(self.clone());
        }
        self.rewrite_powers(&mut |atom, exponent| match atom.kind() {
            Kind::Unity if let Some(radicals) = unity_in_radicals(exponent)? => Ok(radicals),
            _ => Self::atom_power(atom, exponent),
        })
    }

    /// The scalar with a cosine and a sine for each exponential of an imaginary wave, multiplied together first.
    pub fn in_sines(&self) -> Result<Self> {
        let angle_of = |(atom, exponent): &(Atom, Exponent)| match atom.kind() {
            Kind::Exp(inner) if inner.has(Traits::NAMED) && inner.is_imaginary_in_form() => {
                Some((-Self::i() * inner).scale(&(*exponent).into()))
            }
            _ => None,
        };
        let part = |polynomial: &Polynomial| {
            let mut terms = Vec::new();
            for (monomial, number) in &polynomial.0 {
                let angle = Self::sum(monomial.iter().filter_map(angle_of));
                let rest = monomial.iter().filter(|power| angle_of(power).is_none()).cloned().collect_vec();
                terms.push(
                    Self::term(&rest).scale(number)
                        * (angle.apply_primitive(Cos)? + Self::i() * angle.apply_primitive(Sin)?),
                );
            }
            Self::sum(terms).with_radicals()
        };
        if self.is_polynomial() { part(&self.numerator()) } else { Ok(self.clone()) }
    }

    /// The scalar as powers of factors that are each positive, if that is known; or else as it is.
    fn positive_factors(&self) -> Result<Vec<(Self, i64)>> {
        let whole = vec![(self.clone(), 1)];
        if self.is_constant() || self.term_count() > MOST_TIDIED_TERMS || self.signs() != Some(crate::Signs::POSITIVE) {
            return Ok(whole);
        }
        let (number, monomial, sums) = self.numerator().factors();
        let above = sums.into_iter().map(|(sum, count)| (Self::from(sum), count as i64));
        let below = self.denominator().iter().map(|(sum, count)| (Self::from(sum.clone()), -(*count as i64)));
        let mut factors = Vec::new();
        for (factor, count) in [(Self::term(&monomial).scale(&number), 1)].into_iter().chain(above).chain(below) {
            let Some(sign) = factor.sign()? else { return Ok(whole) };
            factors.push((factor.scale(&(sign as i64).into()), count));
        }
        Ok(factors)
    }

    fn with_prime_logs(&self) -> Result<Self> {
        self.rewrite_powers(&mut |atom, exponent| match atom.kind() {
            Kind::Log(inner) if let (Some(number), Some(whole)) = (inner.as_rational(), exponent.to_integer()) => {
                let logs = prime_factors(number)
                    .into_iter()
                    .map(|(prime, count)| Ok(Self::atom_power(&prime, Exponent::ONE)?.log()?.scale(&count.into())));
                Self::sum(logs.collect::<Result<Vec<_>>>()?).powi(whole)
            }
            _ => Self::atom_power(atom, exponent),
        })
    }

    /// The scalar in exponentials, radicals and logarithms of primes, where more zeros are plain.
    pub(crate) fn canonical(&self) -> Result<Self> {
        self.in_exponentials()?.with_coprime_bases()
    }

    fn in_exponentials(&self) -> Result<Self> {
        let rewritten = self.rewrite_powers(&mut |atom, exponent| match atom.kind() {
            Kind::Call(function, arguments)
                if let (Some(definition), [Argument::One(inner)]) =
                    (function.entry().and_then(|entry| entry.definition), &arguments[..])
                    && function.primitive().is_some_and(|kind| kind.is_circular() || kind.is_hyperbolic()) =>
            {
                Reader::formula(definition, &[inner.in_exponentials()?])?.in_exponentials()?.pow(exponent)
            }
            Kind::Call(function, arguments) if let Some(other) = Self::related(function, arguments)? => {
                other.in_exponentials()?.pow(exponent)
            }
            Kind::Call(function, arguments)
                if let (Some(part @ (Primitive::Re | Primitive::Im | Primitive::Conjugate)), false) =
                    (function.primitive(), atom.is_constant()) =>
            {
                let inner = arguments[0].items()[0].in_exponentials()?;
                let conjugate = inner.named_conjugate()?;
                match part {
                    Primitive::Re => (inner + conjugate).half(),
                    Primitive::Im => (conjugate - inner).half() * Self::i(),
                    _ => conjugate,
                }
                .pow(exponent)
            }
            // The root w of w*exp(w) = u has exp(w) = u/w.
            Kind::Exp(inner)
                if let (Some((function, [Argument::One(image), ..])), Some(whole)) =
                    (inner.as_call(), exponent.to_integer())
                    && function.entry().and_then(|entry| entry.solves).is_some_and(|it| it.image == "u*exp(u)")
                    && !inner.is_constant() =>
            {
                image.div(inner)?.powi(whole)?.in_exponentials()
            }
            Kind::Log(inner) if !atom.is_constant() => {
                let factors = inner.in_exponentials()?.positive_factors()?;
                let logs = factors.iter().map(|(factor, count)| Ok(factor.log()?.scale(&(*count).into())));
                Self::sum(logs.collect::<Result<Vec<_>>>()?).pow(exponent)
            }
            Kind::Root(inner) if !atom.is_constant() => inner
                .in_exponentials()?
                .positive_factors()?
                .iter()
                .try_fold(Self::from(1), |product, (factor, count)| Ok(product * factor.pow(exponent * *count)?)),
            Kind::Exp(inner)
                if let (angle, Some(whole)) = (-Self::i() * inner, exponent.to_integer())
                    && angle
                        .as_call()
                        .and_then(|call| call.0.entry()?.inverts)
                        .is_some_and(|it| it.function.is_circular()) =>
            {
                (angle.apply("cos")? + Self::i() * angle.apply("sin")?).powi(whole)
            }
            _ => atom.rebuilt(exponent, &mut Self::in_exponentials),
        })?;
        rewritten.with_prime_logs()?.with_radicals()
    }

    /// The scalar with each square of `from` written as `constant + sign*to^2`.
    fn with_squares(&self, (from, to, constant, sign): (Primitive, Primitive, i64, i64)) -> Result<Self> {
        self.map_powers(&mut |atom, exponent| match (atom.kind(), exponent.to_integer()) {
            (Kind::Call(function, arguments), Some(whole @ 2..)) if function.primitive() == Some(from) => {
                let square = Self::from(constant)
                    + arguments[0].items()[0].apply_primitive(to)?.powi(2)?.scale(&Rational::from(sign));
                Ok(square.powi(whole / 2)? * Self::atom_power(atom, (whole % 2).into())?)
            }
            _ => Self::atom_power(atom, exponent),
        })
    }

    /// The same value in its shortest known form, with its hidden zeros removed.
    pub fn tidy(&self) -> Result<Self> {
        if !self.has(Traits::RELATED) {
            return Ok(self.clone());
        }
        let (parts, mut kept) = (self.collect(Traits::VARIABLE), Vec::new());
        for (key, constant) in &parts {
            kept.extend((!constant.is_zero_if_decided()?).then_some((key, constant)));
        }
        let mut best = if kept.len() == parts.len() { self.clone() } else { Self::dot(kept) };
        // Keys that have no relations are independent, so only a constant could hide a zero among them.
        let has_related_key = parts.iter().any(|part| part.0.has(Traits::RELATED));
        if has_related_key && best.is_zero_if_decided()? {
            return Ok(Self::default());
        }
        if best.term_count() > MOST_TIDIED_TERMS {
            return Ok(best);
        }
        let length = |scalar: &Self| scalar.to_expr().text_length();
        if best.has_group() {
            let other = (best.term_count() <= MOST_UNGROUPED_TERMS && best.depth() <= DEEP)
                .then(|| best.ungrouped())
                .transpose()?;
            match other.filter(|other| other.term_count() <= MOST_TIDIED_TERMS && length(other) <= length(&best)) {
                Some(other) => best = other,
                None => return Ok(best),
            }
        }
        let radicals = best.with_radicals()?;
        // Radicals are easier to read, and are worth some length.
        if radicals != best && length(&radicals) <= length(&best) + 8 {
            best = radicals;
        }
        if best.term_count() == 1 && best.is_polynomial() && best.related_calls() < 2 {
            return Ok(best);
        }
        let squares = [(Cos, Sin, 1, -1), (Sin, Cos, 1, -1), (Cosh, Sinh, 1, 1), (Sinh, Cosh, -1, 1)];
        for step in 0..squares.len() + 2 {
            let other = match squares.get(step) {
                Some(rule) => best.with_squares(*rule),
                None if step == squares.len() => best.with_prime_logs(),
                // The canonical form doubles in length at each nested function.
                None if best.term_count() <= 6 && best.to_expr().depth() < 12 && best.size_bits() < 8000 => {
                    best.canonical().map(|other| {
                        // Unlike gamma(m + 1), m*gamma(m) has no value at 0, so such calls must all go or all stay.
                        let is_better = match best.is_constant() || best.related_calls() == 0 {
                            true => other.term_count() == 1 && other.is_polynomial(),
                            false => other.related_calls() == 0,
                        };
                        if is_better { other } else { best.clone() }
                    })
                }
                None => break,
            };
            match other {
                Ok(other) if other != best && length(&other) < length(&best) => best = other,
                Err(error) if error.is_fatal() => return Err(error),
                _ => {}
            }
        }
        Ok(best)
    }

    /// The number of its calls that an identity may join, as in gamma(1/3)*gamma(2/3).
    fn related_calls(&self) -> usize {
        let is_related = |atom: &Atom| matches!(atom.kind(), Kind::Call(function, _) if function.entry().is_some_and(|entry| entry.relate.is_some()));
        self.numerator().powers().filter(|power| is_related(&power.0)).count()
    }

    /// Whether the scalar is proved to be zero. It does no harm to keep a term that may be.
    pub fn is_zero_if_decided(&self) -> Result<bool> {
        Ok(branchwise_kernel::attempt(self.is_zero())? == Some(true))
    }
}
