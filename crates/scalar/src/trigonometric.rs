//! sin, cos, tan and their hyperbolic kin, reduced by periods, parity and inverses.

use branchwise_expr::table::Entry;
use branchwise_kernel::{Error, Rational, Result};

use crate::atom::Kind;
use crate::rewrite::unity_in_radicals;
use crate::{Exponent, Reader, Scalar};

impl Scalar {
    pub(crate) fn trigonometric(&self, entry: &Entry) -> Result<Self> {
        let (name, hyperbolic) = (entry.name, entry.name.ends_with('h'));
        let circular = name.trim_end_matches('h');
        // f(u) is a multiple of g(I*u), for the function g of the other family.
        let rotated = || {
            let other = (self * Self::i()).apply(&if hyperbolic { circular.to_owned() } else { format!("{name}h") })?;
            Ok(if circular == "cos" { other } else { -Self::i() * other })
        };
        let period = if hyperbolic { Self::i() * Self::pi() } else { Self::pi() };
        let turns = self.terms().into_iter().find(|term| term.1 == period).map(|term| term.0).unwrap_or_default();
        let rest = self - period.scale(&turns);
        if rest.is_plainly_zero() {
            return if hyperbolic { rotated() } else { at_rational_angle(name, &turns) };
        }
        if rest.is_imaginary_in_form() {
            return rotated();
        }
        if rest.looks_negative() {
            let value = (-self).apply(name)?;
            return Ok(if circular == "cos" { value } else { -value });
        }
        let quarters = Rational::from((&turns * Rational::from(2)).floor());
        if !quarters.is_zero() {
            let shift = period.scale(&quarters).half();
            let [sine, cosine] = if hyperbolic { ["sinh", "cosh"] } else { ["sin", "cos"] };
            let (s, c, inner) = (shift.apply(sine)?, shift.apply(cosine)?, self - &shift);
            return match circular {
                "sin" => Ok(&s * inner.apply(cosine)? + &c * inner.apply(sine)?),
                "cos" => Ok(&c * inner.apply(cosine)? + if hyperbolic { s } else { -s } * inner.apply(sine)?),
                _ if s.is_plainly_zero() => inner.apply(name),
                _ => Self::from(if hyperbolic { 1 } else { -1 }).div(&inner.apply(name)?),
            };
        }
        if let Some((function, [inner])) = self.as_call()
            && let Some([inverted, sine, cosine]) = function.entry().and_then(|entry| entry.inverts)
            && inverted.ends_with('h') == hyperbolic
        {
            let value = |text| Reader::formula(text, inner.items());
            return match circular {
                _ if inverted == name => Ok(inner.items()[0].clone()),
                "sin" => value(sine),
                "cos" => value(cosine),
                _ => value(sine)?.div(&value(cosine)?),
            };
        }
        let is_log = |term: &Self| {
            term.as_term()
                .is_some_and(|term| matches!(term.0, [(atom, Exponent::ONE)] if matches!(atom.kind(), Kind::Log(_))))
        };
        match entry.definition {
            Some(definition) if hyperbolic && rest.terms().iter().all(|term| is_log(&term.1)) => {
                Reader::formula(definition, std::slice::from_ref(self))
            }
            _ => Ok(self.opaque(name)),
        }
    }

    /// Whether every term has the factor I.
    pub fn is_imaginary_in_form(&self) -> bool {
        let has_i = |power: &(crate::atom::Atom, Exponent)| *power.0.kind() == Kind::Unity && power.1 == Exponent::HALF;
        !self.is_plainly_zero() && self.numerator().0.iter().all(|term| term.0.iter().any(has_i))
    }
}

/// sin, cos or tan of turns*pi.
fn at_rational_angle(name: &str, turns: &Rational) -> Result<Scalar> {
    let half = Rational::ratio(1, 2);
    let whole = Rational::from(turns.floor());
    let sign = Rational::from(if name == "tan" || (&whole * &half).is_integer() { 1 } else { -1 });
    let turn = turns - whole;
    if turn > half {
        let mirrored = at_rational_angle(name, &(Rational::from(1) - turn))?;
        return Ok(mirrored.scale(&if name == "sin" { sign } else { -sign }));
    }
    let twelfths = (&turn * Rational::from(12)).to_i64().map(|count| unity_in_radicals(Exponent::new(count, 12)));
    let value = match (twelfths.transpose()?.flatten(), name) {
        (None, _) => Scalar::pi().scale(&turn).opaque(name),
        (Some(unit), "sin") => unit.im()?,
        (Some(unit), "cos") => unit.re()?,
        (Some(_), _) if turn == half => return Err(Error::undefined("tan has a pole at odd multiples of pi/2")),
        (Some(unit), _) => unit.im()?.div(&unit.re()?)?,
    };
    Ok(value.scale(&sign))
}
