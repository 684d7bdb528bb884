//! The numerator of a scalar. A long one that FLINT made stays in FLINT's form, a quarter of the size, until its
//! terms are read. Most such are only written out.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::sync::{Arc, OnceLock};

use branchwise_kernel::{MPoly, Rational};

use crate::atom::{Atom, Kind};
use crate::polynomial::{Monomial, Polynomial, power_traits};
use crate::write::packed::are_written_together;
use crate::{Exponent, Traits};

pub(crate) struct Numerator {
    terms: OnceLock<Polynomial>,
    source: Option<Box<InRing>>,
}

/// A polynomial whose first variables stand for these powers of atoms, and whose others do not occur.
pub(crate) struct InRing {
    pub variables: Arc<[(Atom, Exponent)]>,
    pub polynomial: Arc<MPoly>,
}

impl InRing {
    /// Whether the polynomial is long, and each power of a variable in it is a factor of the normal form.
    pub fn suits(variables: &[(Atom, Exponent)], polynomial: &MPoly) -> bool {
        let is_plain = |(atom, unit): &(Atom, Exponent)| match atom.kind() {
            Kind::Root(_) => false,
            Kind::Unity => *unit == Exponent::HALF,
            _ => true,
        };
        let are_apart = |pair: &[(Atom, Exponent)]| match pair[0].0 == pair[1].0 {
            true => pair[0].1 == -pair[1].1,
            false => !are_written_together(&pair[0].0, &pair[1].0),
        };
        polynomial.term_count() >= branchwise_kernel::cutoffs::KEPT_POLYNOMIAL_TERMS
            && variables.iter().all(is_plain)
            && variables.windows(2).all(are_apart)
    }

    pub fn traits(&self) -> Traits {
        let used = self.variables.iter().enumerate().filter(|variable| self.polynomial.degree(variable.0) > Some(0));
        used.map(|variable| power_traits(variable.1)).collect()
    }

    /// The multiple by a number that is not zero.
    pub fn scale(&self, factor: &Rational) -> Self {
        Self { variables: self.variables.clone(), polynomial: self.polynomial.scale(factor).into() }
    }
}

/// The terms of a polynomial in these powers of atoms.
pub(crate) fn polynomial_of(variables: &[(Atom, Exponent)], polynomial: &MPoly) -> Polynomial {
    let term = |(degrees, number): (Vec<u64>, Rational)| {
        let mut monomial = Monomial::with_capacity(degrees.iter().filter(|degree| **degree > 0).count());
        for ((atom, unit), degree) in variables.iter().zip(degrees).filter(|pair| pair.1 > 0) {
            let earlier = monomial.pop_if(|last| last.0 == *atom).map_or(Exponent::ZERO, |last| last.1);
            let power = earlier + *unit * degree as i64;
            monomial.extend((!power.is_zero()).then(|| (atom.clone(), power)));
        }
        (monomial, number)
    };
    // A ring's relations leave one polynomial term for each monomial, and no whole power of a root of a
    // prime. `Scalar::fraction` works out those of other roots.
    let mut terms: Vec<_> = polynomial.terms().map(term).collect();
    // FLINT's order, reversed, is nearly ours.
    terms.reverse();
    terms.sort_by(|a, b| a.0.cmp(&b.0));
    Polynomial(terms)
}

impl Numerator {
    pub fn in_ring(&self) -> Option<&InRing> {
        self.source.as_deref()
    }

    pub fn term_count(&self) -> usize {
        self.in_ring().map_or_else(|| self.0.len(), |source| source.polynomial.term_count())
    }

    /// A rough count of the bits that the terms take, once they are read.
    pub fn size_bits(&self) -> u64 {
        let size = |powers: usize, bits: u64| 384 + 192 * powers as u64 + bits;
        match self.in_ring() {
            Some(source) => {
                self.term_count() as u64 * size(source.variables.len().min(4), source.polynomial.height_bits())
            }
            None => self.0.iter().map(|term| size(term.0.len(), 2 * term.1.bits())).sum(),
        }
    }
}

impl From<Polynomial> for Numerator {
    fn from(terms: Polynomial) -> Self {
        Self { terms: terms.into(), source: None }
    }
}

impl From<InRing> for Numerator {
    fn from(source: InRing) -> Self {
        Self { terms: OnceLock::new(), source: Some(source.into()) }
    }
}

impl Deref for Numerator {
    type Target = Polynomial;

    fn deref(&self) -> &Polynomial {
        let read = |source: &InRing| polynomial_of(&source.variables, &source.polynomial);
        self.terms.get_or_init(|| self.in_ring().map(read).unwrap_or_default())
    }
}

impl PartialEq for Numerator {
    fn eq(&self, other: &Self) -> bool {
        self.term_count() == other.term_count() && **self == **other
    }
}

impl Eq for Numerator {}

impl Ord for Numerator {
    fn cmp(&self, other: &Self) -> Ordering {
        (**self).cmp(other)
    }
}

impl PartialOrd for Numerator {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Numerator {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (**self).hash(state);
    }
}
