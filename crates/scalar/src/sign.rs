//! Signs and floors.

use std::cmp::Ordering;

use branchwise_expr::Expr;
use branchwise_functions::prelude::*;
use branchwise_functions::{Entry, Primitive, Range};
use branchwise_kernel::{Error, Rational, Result};

use crate::atom::{Atom, Kind};
use crate::inequalities::{Linear, System};
use crate::numeric::{Encloser, ROUGH};
use crate::whole::is_alternating;
use crate::{Domain, Exponent, Role, Scalar, Symbol, Traits};

bitflags::bitflags! {
    /// The signs that a real value may have.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct Signs: u8 {
        const NEGATIVE = 1;
        const ZERO = 2;
        const POSITIVE = 4;
    }
}

impl Signs {
    const NOT_NEGATIVE: Self = Self::ZERO.union(Self::POSITIVE);

    pub fn of(sign: Ordering) -> Self {
        Self::from_bits_retain(1 << (sign as i8 + 1))
    }

    pub fn each(self) -> impl Iterator<Item = Ordering> + Clone {
        [Ordering::Less, Ordering::Equal, Ordering::Greater]
            .into_iter()
            .filter(move |sign| self.contains(Self::of(*sign)))
    }

    fn combine(self, other: Self, rule: impl Fn(Ordering, Ordering) -> Self) -> Self {
        itertools::iproduct!(self.each(), other.each()).map(|(a, b)| rule(a, b)).collect()
    }

    fn times(self, other: Self) -> Self {
        self.combine(other, |a, b| Self::of((a as i8 * b as i8).cmp(&0)))
    }

    fn plus(self, other: Self) -> Self {
        self.combine(other, |a, b| if a.is_ne() && a == b.reverse() { Self::all() } else { Self::of(a.then(b)) })
    }

    /// The signs of a principal power, if it is real.
    fn power(self, exponent: Exponent) -> Option<Self> {
        let signs = if exponent.is_negative() { self - Self::ZERO } else { self };
        match exponent.to_integer() {
            Some(whole) if whole % 2 == 0 => Some(signs.times(signs) - Self::NEGATIVE),
            None if signs.contains(Self::NEGATIVE) => None,
            _ => Some(signs),
        }
    }
}

impl Atom {
    pub(crate) fn find_signs(&self) -> Option<Signs> {
        let by_ball = || {
            let ball = Encloser::new(ROUGH, 0).base(self);
            ball.is_real().then(|| ball.real_sign().map_or(Signs::all(), Signs::of))
        };
        match self.kind() {
            Kind::Named(number) => {
                number.is_real().then(|| number.ball(64).real_sign().map_or(Signs::all(), Signs::of))
            }
            Kind::Prime(_) | Kind::Pi | Kind::EulerGamma => Some(Signs::POSITIVE),
            Kind::Unity | Kind::Turn(_) => None,
            Kind::Symbol(symbol) => symbol.domain.signs(),
            Kind::Root(radicand) => radicand.signs()?.power(Exponent::HALF),
            Kind::Exp(exponent) => exponent.signs().map(|_| Signs::POSITIVE),
            Kind::Log(inner) => inner.signs()?.power(Exponent::HALF).and((inner - Scalar::from(1)).signs()),
            Kind::Algebraic(_) => by_ball(),
            Kind::Group(sum) => sum.signs(),
            Kind::Call(function, _) => {
                let real_operands = self.kind().operands().all(|operand| operand.signs().is_some());
                match function.entry().map_or(Range::Unknown, |entry| entry.range) {
                    _ if self.is_constant() && by_ball().is_some() => by_ball(),
                    Range::NotNegative => Some(Signs::NOT_NEGATIVE),
                    Range::Real => Some(Signs::all()),
                    _ if !real_operands => None,
                    Range::PositiveOnReals => Some(Signs::POSITIVE),
                    Range::SignOfOperand => self.kind().operands().last()?.signs(),
                    Range::RealOnReals => Some(Signs::all()),
                    Range::RealOnPositives => {
                        (self.kind().operands().last()?.signs()? == Signs::POSITIVE).then_some(Signs::all())
                    }
                    Range::Unknown => function.entry().is_some_and(Entry::reflects_everywhere).then_some(Signs::all()),
                }
            }
        }
    }
}

impl Scalar {
    /// The signs that the scalar may have, if it is known to be real.
    pub fn signs(&self) -> Option<Signs> {
        if let Some(number) = self.as_rational() {
            return Some(Signs::of(number.sign()));
        }
        if self.is_constant() {
            let is_real = self.signs_by_terms().is_some() || self.im().and_then(|part| part.is_zero()).unwrap_or(false);
            return is_real.then(|| self.constant_sign().map_or(Signs::all(), Signs::of));
        }
        let mut signs = Self::from(self.numerator().into_owned()).polynomial_signs()?;
        let is_tied =
            |power: &(Atom, Exponent)| matches!(power.0.kind(), Kind::Symbol(symbol) if symbol.ties().is_some());
        if signs.each().count() > 1 && self.term_count() > 1 && self.powers().any(is_tied) {
            signs &= self.signs_by_inequalities().unwrap_or(Signs::all());
        }
        for (factor, count) in self.denominator() {
            signs = signs.times(Self::from(factor.clone()).signs()?.power((-(*count as i64)).into())?);
        }
        Some(signs)
    }

    /// The signs, from those of the atoms alone.
    fn signs_by_terms(&self) -> Option<Signs> {
        let mut sum = Signs::ZERO;
        for (monomial, number) in &self.numerator().0 {
            let mut powers = monomial.iter().map(|power| match is_alternating(power) {
                true => Some(Signs::all() - Signs::ZERO),
                false => power.0.signs()?.power(power.1),
            });
            sum = sum.plus(powers.try_fold(Signs::of(number.sign()), |product, signs| Some(product.times(signs?)))?);
        }
        self.is_polynomial().then_some(sum)
    }

    fn signs_by_coefficients(&self) -> Option<Signs> {
        let mut terms = self.collect(Traits::VARIABLE).into_iter();
        terms.try_fold(Signs::ZERO, |sum, (key, constant)| {
            Some(sum.plus(key.signs_by_terms()?.times(constant.signs()?)))
        })
    }

    /// The signs of the numerator, from those that the assumed inequalities allow to each of its factors.
    fn signs_by_inequalities(&self) -> Option<Signs> {
        let (number, monomial, sums) = self.numerator().factors();
        sums.into_iter().try_fold(Self::term(&monomial).scale(&number).signs_by_terms()?, |product, (sum, count)| {
            let sum = Self::from(sum);
            let signs = sum.polynomial_signs()? & sum.signs_by_linear_part()?;
            Some(product.times(signs.power((count as i64).into())?))
        })
    }

    fn signs_by_linear_part(&self) -> Option<Signs> {
        let (mut form, mut system, mut rest) = (Linear::default(), System::default(), Signs::ZERO);
        for (key, constant) in self.collect(Traits::VARIABLE) {
            let multiple = constant.signs()?;
            let term = match key.as_symbol() {
                Some(symbol) if let Some(ties) = symbol.ties() => {
                    system.0.extend(ties.system.0.iter().cloned());
                    Linear::unknown(symbol.name())
                }
                Some(symbol) if symbol.domain.real => {
                    let name = format!("\0{}", form.multiples.len());
                    system.0.extend(symbol.domain.bounds(&name));
                    Linear::unknown(&name)
                }
                _ if key.is_one() => key.into(),
                _ => {
                    rest = rest.plus(key.signs_by_terms()?.times(multiple));
                    continue;
                }
            };
            form = form.plus(&constant, &term).ok()?;
        }
        Some(system.signs(&form).ok().filter(|signs| !signs.is_empty())?.plus(rest))
    }

    fn polynomial_signs(&self) -> Option<Signs> {
        let direct = self.signs_by_coefficients()?;
        if direct != Signs::all() || self.term_count() > 64 {
            return Some(direct);
        }
        // Each bounded symbol that stands in no function is rewritten in one that is merely positive.
        let (one, mut content) = (Rational::from(1), self.numerator().content().1);
        content.retain(|power| power.1.is_negative());
        let mut shifted = Self::from(self.numerator().without(&one, &content));
        for symbol in self.symbols() {
            let (unknown, Domain { lower, upper, .. }) = (Self::from(symbol.clone()), &symbol.domain);
            let Some(coefficients) = shifted.coefficients_in(&unknown).filter(|list| list.len() < 32) else { continue };
            let closed = [lower, upper].into_iter().flatten().any(|end| end.1);
            let positive = Domain { lower: Some((0.into(), closed)), ..Domain::real() };
            let fresh = |tag: &str| {
                Self::from(Symbol::new(
                    Role::Parameter,
                    Expr::symbol(&format!("\0{tag}{}", symbol.name())),
                    positive.clone(),
                ))
            };
            let (above, below) = match (lower, upper) {
                (Some(lower), Some(upper)) => {
                    (fresh("+").scale(&lower.0) + fresh("-").scale(&upper.0), fresh("+") + fresh("-"))
                }
                (Some(lower), None) => (Self::from(lower.0.clone()) + fresh("+"), 1.into()),
                (None, Some(upper)) => (Self::from(upper.0.clone()) - fresh("+"), 1.into()),
                (None, None) => continue,
            };
            let mut weight = Self::from(1);
            shifted = coefficients.iter().rev().fold(Self::default(), |sum, coefficient| {
                let next = sum * &above + coefficient * &weight;
                weight = &weight * &below;
                next
            });
        }
        Some(shifted.signs_by_coefficients()?.times(Self::term(&content).signs_by_terms()?))
    }

    /// The sign, if the scalar is real and has one sign. For a constant this is decided, or an error.
    pub fn sign(&self) -> Result<Option<Ordering>> {
        if self.is_constant() {
            let is_real = self.signs_by_terms().is_some() || self.im()?.is_zero()?;
            return is_real.then(|| self.constant_sign()).transpose();
        }
        Ok(self.signs().and_then(|signs| itertools::Itertools::exactly_one(signs.each()).ok()))
    }

    /// The sign of a real constant.
    pub fn constant_sign(&self) -> Result<Ordering> {
        if let Some(number) = self.as_rational() {
            return Ok(number.sign());
        }
        if self.is_zero()? {
            return Ok(Ordering::Equal);
        }
        let sign = self.accurate_ball(8)?.real_sign();
        sign.ok_or_else(|| Error::undecided(format!("cannot decide the sign of {}", self.to_expr().brief())))
    }

    /// The floor of each part.
    pub fn floor(&self) -> Result<Self> {
        if let Some(number) = self.as_rational() {
            return Ok(Rational::from(number.floor()).into());
        }
        if !self.is_constant() {
            let whole = self.whole_part();
            return Ok(if whole.is_plainly_zero() {
                self.opaque(Primitive::Floor)
            } else {
                (self - &whole).floor()? + whole
            });
        }
        if self.sign()?.is_none() {
            return Ok(self.re()?.floor()? + Self::i() * self.im()?.floor()?);
        }
        let size = self.ball(ROUGH).magnitude().clamp(0, 1 << 20) as u32;
        let ball = if self.is_zero()? { return Ok(Self::default()) } else { self.accurate_ball(size + 16)? };
        let nearest = (ball.re().midpoint() + branchwise_kernel::Ball::from_f64(0.5, 0.0, ROUGH)).midpoint().floor();
        let too_large =
            || Error::undecided(format!("{} is too large for its floor to be found", self.to_expr().brief()));
        let nearest =
            Self::from(Rational::from(nearest.unique_integer().filter(|_| ball.is_within(2)).ok_or_else(too_large)?));
        Ok(if (self - &nearest).constant_sign()?.is_lt() { nearest - Self::from(1) } else { nearest })
    }
}
