//! The zero test: the normal form, then balls, then identities, then FLINT's exact field.

use branchwise_expr::Function;
use branchwise_functions::Zeros;
use branchwise_functions::prelude::*;
use branchwise_kernel::{Error, Result, budget};

use crate::atom::Kind;
use crate::numeric::{Encloser, ROUGH, TRIALS};
use crate::polynomial::Polynomial;
use crate::{Scalar, Signs, Traits, calcium};

impl Scalar {
    /// Whether the scalar is zero for all values of its symbols. It is an error if that cannot be proved
    /// either way.
    pub fn is_zero(&self) -> Result<bool> {
        if !self.has(Traits::RELATED) {
            return Ok(self.is_plainly_zero());
        }
        let numerator = Self::from(self.numerator().into_owned());
        // Long numbers often cancel to about their own length, and a ball costs far less than a proof.
        let height = numerator.numerator().0.iter().map(|term| term.1.bits()).max().unwrap_or(0).min(1 << 22) as u32;
        if numerator.is_seen_nonzero(ROUGH)? || (height > ROUGH && numerator.is_seen_nonzero(ROUGH + 3 * height)?) {
            return Ok(false);
        }
        if numerator.is_provably_zero()? {
            return Ok(true);
        }
        let mut precision = ROUGH;
        while precision < self.most_precision() {
            precision *= 4;
            if numerator.is_seen_nonzero(precision)? {
                return Ok(false);
            }
        }
        let exact = numerator.is_constant().then(|| calcium::is_zero(&numerator.to_expr())).flatten();
        exact.ok_or_else(|| Error::undecided(format!("cannot decide whether {} is zero", numerator.to_expr().brief())))
    }

    pub fn equals(&self, other: &Self) -> Result<bool> {
        Ok(self == other || (self - other).is_zero()?)
    }

    /// Whether an enclosure leaves out zero: for some value of the parameters, and in every direction
    /// that is tried for the series variable.
    fn is_seen_nonzero(&self, precision: u32) -> Result<bool> {
        budget::poll()?;
        let numerator = self.numerator();
        let never_vanishes =
            |kind: &Kind| !matches!(kind, Kind::Log(_) | Kind::Call(..) | Kind::Group(_) | Kind::Named(_));
        if numerator.0.len() == 1 && numerator.powers().all(|power| never_vanishes(power.0.kind())) {
            return Ok(true);
        }
        let mut trials = (0..if self.is_constant() { 1 } else { TRIALS })
            .map(|trial| !Encloser::new(precision, trial).polynomial(&numerator).contains_zero());
        Ok(if self.has(Traits::SLOW) { trials.all(|seen| seen) } else { trials.any(|seen| seen) })
    }

    /// Whether the known identities prove the scalar zero, with no look at its values.
    pub fn is_provably_zero(&self) -> Result<bool> {
        let canonical = branchwise_kernel::attempt(self.canonical())?.unwrap_or_else(|| self.clone());
        if canonical.is_plainly_zero() || self.is_constant() {
            return Ok(canonical.is_plainly_zero() || calcium::is_zero(&canonical.to_expr()) == Some(true));
        }
        for (_, constant) in Self::from(canonical.numerator().into_owned()).collect(Traits::VARIABLE) {
            if !constant.is_zero_if_decided()? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Functions of parameters, one of which is zero wherever this scalar is.
    pub fn vanishing_factors(&self) -> Vec<Self> {
        if !self.has(Traits::PARAMETER) {
            return Vec::new();
        }
        let (_, monomial, sums) = self.numerator().factors();
        let zeros = |function: &Function| function.entry().map_or(Zeros::Unknown, |entry| entry.zeros);
        let mut found = Vec::new();
        for (atom, _) in monomial.iter().filter(|power| power.1.is_positive()) {
            match atom.kind() {
                Kind::Root(radicand) => found.extend(radicand.vanishing_factors()),
                Kind::Log(inner) => found.extend((inner - Self::from(1)).vanishing_factors()),
                Kind::Call(function, _) if zeros(function) == Zeros::OfOperand => {
                    found.extend(atom.kind().operands().flat_map(Self::vanishing_factors));
                }
                Kind::Call(function, _) if zeros(function) == Zeros::Nowhere => {}
                Kind::Symbol(_) | Kind::Call(..) => found.push(Self::term(&[(atom.clone(), 1.into())])),
                _ => {}
            }
        }
        for sum in sums.into_iter().map(|factor| Self::from(factor.0)) {
            // A function of the logarithm of the variable is zero only if its greatest term is.
            match sum.collect(Traits::SLOW).into_iter().max_by_key(|term| term.0.slow_degree()) {
                Some((_, greatest)) if sum.has(Traits::SLOW) => found.extend(greatest.vanishing_factors()),
                _ => found.push(sum),
            }
        }
        let may_vanish = |part: Result<Self>| {
            part.ok().and_then(|part| part.signs()).is_none_or(|signs| signs.contains(Signs::ZERO))
        };
        found.retain(|factor| {
            factor.has(Traits::PARAMETER)
                && !factor.has(Traits::SLOW)
                && may_vanish(factor.re())
                && may_vanish(factor.im())
        });
        let reciprocals = monomial.iter().filter(|power| power.1.is_negative() && power.0.may_be_gamma_pole());
        found.extend(reciprocals.map(|power| Self::term(&[(power.0.clone(), (-1).into())])));
        found
    }

    /// The coefficients, constant first, if the scalar is a polynomial in `unknown`, which is a symbol.
    pub fn coefficients_in(&self, unknown: &Self) -> Option<Vec<Self>> {
        let ([(atom, _)], _) = unknown.as_term()? else { return None };
        let mut coefficients: Vec<Polynomial> = Vec::new();
        for (mut monomial, number) in self.numerator().into_owned().0 {
            let degree = monomial.iter().position(|power| power.0 == *atom).map(|place| monomial.remove(place).1);
            let degree =
                usize::try_from(degree.map_or(Some(0), |degree| degree.to_integer())?).ok().filter(|&n| n < 1 << 16)?;
            coefficients.resize_with(coefficients.len().max(degree + 1), Polynomial::default);
            coefficients[degree].0.push((monomial, number));
        }
        coefficients.iter_mut().for_each(|top| top.0.sort_by(|a, b| a.0.cmp(&b.0)));
        let coefficients: Vec<_> =
            coefficients.into_iter().map(|top| Self::fraction(top, self.denominator().clone())).collect();
        let symbols = unknown.symbols();
        coefficients.iter().all(|coefficient| coefficient.symbols().is_disjoint(&symbols)).then_some(coefficients)
    }
}
