//! Whole numbers that are not constants: parameters that are assumed so, and floors of real values.

use branchwise_functions::Primitive;
use branchwise_functions::prelude::*;
use branchwise_kernel::{Rational, Result};

use crate::atom::{Atom, Kind};
use crate::{Exponent, Scalar, Traits};

impl Atom {
    fn is_whole(&self) -> bool {
        match self.kind() {
            Kind::Symbol(symbol) => symbol.domain.whole,
            Kind::Call(function, _) if function.primitive() == Some(Primitive::Floor) => {
                let is_plain =
                    self.traits() & Traits::VARIABLE == Traits::PARAMETER && function.derivative_order() == 0;
                is_plain && self.kind().operands().all(|operand| operand.signs().is_some())
            }
            _ => false,
        }
    }
}

/// Whether this is (-1)^n, for a whole n that does not depend on the direction.
pub(crate) fn is_alternating((atom, exponent): &(Atom, Exponent)) -> bool {
    *exponent == Exponent::HALF && matches!(atom.kind(), Kind::Turn(_)) && !atom.traits().contains(Traits::WINDING)
}

/// Whether this is a product of whole unknowns.
pub(crate) fn is_whole_monomial(monomial: &[(Atom, Exponent)]) -> bool {
    let is_whole = |power: &(Atom, Exponent)| {
        is_alternating(power) || (power.1.to_integer().is_some_and(|degree| degree > 0) && power.0.is_whole())
    };
    !monomial.is_empty() && monomial.iter().all(is_whole)
}

impl Scalar {
    /// Whether the scalar is seen to be a whole number for all values of its symbols.
    pub fn is_whole(&self) -> bool {
        (self - self.whole_part()).as_rational().is_some_and(Rational::is_integer)
    }

    /// The terms in whole unknowns, with their coefficients rounded towards zero.
    pub(crate) fn whole_part(&self) -> Self {
        if !self.has(Traits::PARAMETER) || !self.is_polynomial() {
            return Self::default();
        }
        let numerator = self.numerator();
        Self::sum(numerator.0.iter().filter(|term| is_whole_monomial(&term.0)).map(|(monomial, number)| {
            let size = Rational::from(number.abs().floor());
            Self::term(monomial).scale(&if number.sign().is_lt() { -size } else { size })
        }))
    }

    /// (-1)^self.
    pub(crate) fn alternation(&self) -> Result<Self> {
        (Self::i() * Self::pi() * self).exp()
    }
}
