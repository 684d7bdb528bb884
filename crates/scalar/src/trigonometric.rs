//! sin, cos, tan and their hyperbolic kin, reduced by periods, parity and inverses.

use branchwise_functions::Inverts;
use branchwise_functions::Primitive::{self, Cos, Cosh, Sin, Sinh, Tan, Tanh};
use branchwise_functions::prelude::*;
use branchwise_kernel::{Error, Rational, Result};

use crate::atom::Kind;
use crate::rewrite::unity_in_radicals;
use crate::{Exponent, Reader, Scalar, Traits};

impl Scalar {
    pub(crate) fn trigonometric(&self, function: Primitive) -> Result<Self> {
        let (hyperbolic, twin) = (function.is_hyperbolic(), twin(function));
        let circular = if hyperbolic { twin } else { function };
        if self.is_plainly_zero() {
            return Ok(i64::from(circular == Cos).into());
        }
        // f(u) is a multiple of g(I*u), for the function g of the other family.
        let rotated = || {
            let other = (self * Self::i()).apply_primitive(twin)?;
            Ok(if circular == Cos { other } else { -Self::i() * other })
        };
        let period = if hyperbolic { Self::i() * Self::pi() } else { Self::pi() };
        let periods = if self.has(Traits::PARAMETER) { self.div(&period)?.whole_part() } else { Self::default() };
        if !periods.is_plainly_zero() {
            let value = (self - &periods * &period).apply_primitive(function)?;
            return Ok(if circular == Tan { value } else { value * periods.alternation()? });
        }
        let turns = self.terms().into_iter().find(|term| term.1 == period).map(|term| term.0).unwrap_or_default();
        let rest = self - period.scale(&turns);
        if rest.is_plainly_zero() {
            return if hyperbolic { rotated() } else { at_rational_angle(function, &turns) };
        }
        if rest.is_imaginary_in_form() {
            return rotated();
        }
        if rest.looks_negative() {
            let value = (-self).apply_primitive(function)?;
            return Ok(if circular == Cos { value } else { -value });
        }
        let quarters = Rational::from((&turns * Rational::from(2)).floor());
        if !quarters.is_zero() {
            let shift = period.scale(&quarters).half();
            let [sine, cosine] = if hyperbolic { [Sinh, Cosh] } else { [Sin, Cos] };
            let (s, c, inner) = (shift.apply_primitive(sine)?, shift.apply_primitive(cosine)?, self - &shift);
            return match circular {
                Sin => Ok(&s * inner.apply_primitive(cosine)? + &c * inner.apply_primitive(sine)?),
                Cos => Ok(&c * inner.apply_primitive(cosine)?
                    + if hyperbolic { s } else { -s } * inner.apply_primitive(sine)?),
                _ if s.is_plainly_zero() => inner.apply_primitive(function),
                _ => Self::from(if hyperbolic { 1 } else { -1 }).div(&inner.apply_primitive(function)?),
            };
        }
        if let Some((outer, [inner])) = self.as_call()
            && let Some(Inverts { function: inverted, sine, cosine }) = outer.entry().and_then(|entry| entry.inverts)
            && inverted.is_hyperbolic() == hyperbolic
        {
            let value = |text| Reader::formula(text, inner.items());
            return match circular {
                _ if inverted == function => Ok(inner.items()[0].clone()),
                Sin => value(sine),
                Cos => value(cosine),
                _ => value(sine)?.div(&value(cosine)?),
            };
        }
        let is_log = |term: &Self| {
            term.as_term()
                .is_some_and(|term| matches!(term.0, [(atom, Exponent::ONE)] if matches!(atom.kind(), Kind::Log(_))))
        };
        match function.entry().definition {
            Some(definition) if hyperbolic && rest.terms().iter().all(|term| is_log(&term.1)) => {
                Reader::formula(definition, std::slice::from_ref(self))
            }
            _ => Ok(self.opaque(function)),
        }
    }

    /// Whether every term has the factor I.
    pub fn is_imaginary_in_form(&self) -> bool {
        let has_i = |power: &(crate::atom::Atom, Exponent)| *power.0.kind() == Kind::Unity && power.1 == Exponent::HALF;
        !self.is_plainly_zero() && self.numerator().0.iter().all(|term| term.0.iter().any(has_i))
    }
}

/// The function of the other family: sinh for sin, and sin for sinh.
fn twin(function: Primitive) -> Primitive {
    match function {
        Sin => Sinh,
        Cos => Cosh,
        Tan => Tanh,
        Sinh => Sin,
        Cosh => Cos,
        _ => Tan,
    }
}

/// sin, cos or tan of turns*pi.
fn at_rational_angle(function: Primitive, turns: &Rational) -> Result<Scalar> {
    let half = Rational::ratio(1, 2);
    let whole = Rational::from(turns.floor());
    let sign = Rational::from(if function == Tan || (&whole * &half).is_integer() { 1 } else { -1 });
    let turn = turns - whole;
    if turn > half {
        let mirrored = at_rational_angle(function, &(Rational::from(1) - turn))?;
        return Ok(mirrored.scale(&if function == Sin { sign } else { -sign }));
    }
    let twelfths = (&turn * Rational::from(12)).to_i64().map(|count| unity_in_radicals(Exponent::new(count, 12)));
    let value = match (twelfths.transpose()?.flatten(), function) {
        (None, _) => Scalar::pi().scale(&turn).opaque(function),
        (Some(unit), Sin) => unit.im()?,
        (Some(unit), Cos) => unit.re()?,
        (Some(_), _) if turn == half => return Err(Error::undefined("tan has a pole at odd multiples of pi/2")),
        (Some(unit), _) => unit.im()?.div(&unit.re()?)?,
    };
    Ok(value.scale(&sign))
}
