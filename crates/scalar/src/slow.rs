//! What the form of a scalar shows of its size, as a function of the logarithm of the series variable.

use crate::atom::{Atom, Kind};
use crate::polynomial::Polynomial;
use crate::{Exponent, Role, Scalar, Traits};

impl Scalar {
    fn slow_atoms_all(&self, test: impl Fn(&Kind) -> bool) -> bool {
        let powers = self.powers().chain(self.denominator().keys().flat_map(Polynomial::powers));
        !self.has(Traits::SLOW)
            || powers.filter(|power| power.0.traits().contains(Traits::SLOW)).all(|power| test(power.0.kind()))
    }

    /// Whether it is a ratio of sums of powers of the logarithm. Then the normal form shows its degree, and whether it
    /// is zero.
    pub fn is_rational_in_slow(&self) -> bool {
        self.slow_atoms_all(|kind| match kind {
            Kind::Group(sum) => sum.is_rational_in_slow(),
            other => matches!(other, Kind::Symbol(_)),
        })
    }

    /// Whether it is such a ratio, or one term in roots and logarithms of such ratios. Then, unless it is zero, it
    /// has no zeros near the point.
    pub fn is_plainly_steady(&self) -> bool {
        let is_steady = |kind: &Kind| match kind {
            Kind::Root(inner) | Kind::Log(inner) | Kind::Group(inner) => inner.is_rational_in_slow(),
            other => matches!(other, Kind::Symbol(_) | Kind::Exp(_)),
        };
        let numerator = || Self::from(self.numerator().into_owned());
        self.is_rational_in_slow()
            || (self.term_count() == 1 && numerator().slow_atoms_all(is_steady))
            || numerator().is_rational_in_slow()
    }

    /// The degree in the logarithm, leaving aside functions of it. It bounds the size only where
    /// [`Self::is_rational_in_slow`] holds.
    pub fn slow_degree(&self) -> Exponent {
        let of_power = |(atom, exponent): &(Atom, Exponent)| match atom.kind() {
            Kind::Symbol(symbol) if symbol.role == Role::Slow => *exponent,
            Kind::Root(inner) | Kind::Group(inner) => inner.slow_degree().times(*exponent).unwrap_or(*exponent),
            _ => Exponent::ZERO,
        };
        let degree = |polynomial: &Polynomial| {
            let degrees =
                polynomial.0.iter().map(|term| term.0.iter().map(of_power).fold(Exponent::ZERO, |a, b| a + b));
            degrees.max().unwrap_or(Exponent::ZERO)
        };
        if !self.has(Traits::SLOW) {
            return Exponent::ZERO;
        }
        self.denominator()
            .iter()
            .fold(degree(&self.numerator()), |sum, (factor, count)| sum - degree(factor) * *count as i64)
    }
}
