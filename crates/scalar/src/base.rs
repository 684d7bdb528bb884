//! The powers in the terms of a scalar, for methods that take a coefficient as a polynomial.

use branchwise_kernel::Result;

use crate::atom::{Atom, Kind};
use crate::polynomial::Polynomial;
use crate::{Exponent, Scalar, Traits};

/// What is raised to a power in a term, such as `a`, `pi` or `log(z)`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Base(Atom);

impl Base {
    /// Whether the normal form keeps all its powers apart, as it does those of an unknown.
    pub fn is_free(&self) -> bool {
        self.0.traits().intersects(Traits::TRANSCENDENTAL) && !matches!(self.0.kind(), Kind::Turn(_) | Kind::Root(_))
    }

    pub fn pow(&self, exponent: Exponent) -> Result<Scalar> {
        Scalar::atom_power(&self.0, exponent)
    }
}

impl Scalar {
    /// The bases in each term of the numerator, in turn.
    pub fn bases(&self) -> impl Iterator<Item = Base> {
        self.powers().map(|power| Base(power.0.clone()))
    }

    /// The scalar with a value for each of these atoms, except inside other atoms.
    pub fn replace_atoms<'a>(&self, pairs: impl Iterator<Item = (&'a Self, &'a Self)>) -> Result<Self> {
        let pairs: Vec<_> = pairs.filter_map(|(atom, value)| Some((atom.bases().next()?.0, value))).collect();
        let value = |atom: &Atom| pairs.iter().find(|pair| pair.0 == *atom).map(|pair| pair.1);
        let below = self.denominator().keys().flat_map(Polynomial::powers);
        if pairs.is_empty() || self.powers().chain(below).all(|power| value(&power.0).is_none()) {
            return Ok(self.clone());
        }
        self.map_powers(&mut |atom, exponent| match value(atom) {
            Some(value) => value.pow(exponent),
            None => Self::atom_power(atom, exponent),
        })
    }

    /// Whether it is one term, in which all that varies is an exponential.
    pub fn is_exponential(&self) -> bool {
        let is_exponential =
            |power: &(Atom, Exponent)| power.0.is_constant() || matches!(power.0.kind(), Kind::Exp(_) | Kind::Turn(_));
        self.collect(Traits::VARIABLE).len() == 1 && self.is_polynomial() && self.powers().all(is_exponential)
    }

    /// The exponent of a base in a scalar of one term.
    pub fn exponent_of(&self, base: &Base) -> Exponent {
        let power = self.as_term().into_iter().flat_map(|term| term.0).find(|power| power.0 == base.0);
        power.map_or(Exponent::ZERO, |power| power.1)
    }
}
