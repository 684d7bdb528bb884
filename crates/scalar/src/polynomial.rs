//! Sparse polynomials in atoms, with rational exponents of either sign.

use std::cmp::Ordering;

use branchwise_kernel::Rational;
use foldhash::HashMap;
use itertools::{EitherOrBoth, Itertools};

use crate::atom::{Atom, Kind};
use crate::{Exponent, Traits};

/// Powers of distinct atoms, in the atoms' order.
pub(crate) type Monomial = Vec<(Atom, Exponent)>;

/// Non-zero terms, in the monomials' order.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Polynomial(pub Vec<(Monomial, Rational)>);

/// The product of two monomials. Whole powers of primes and of -1 go into the coefficient.
pub(crate) fn multiply(left: &[(Atom, Exponent)], right: &[(Atom, Exponent)], coefficient: &mut Rational) -> Monomial {
    let mut product = Vec::with_capacity(left.len() + right.len());
    for pair in left.iter().merge_join_by(right, |a, b| a.0.cmp(&b.0)) {
        let (atom, mut exponent) = match pair {
            EitherOrBoth::Both(a, b) => (&a.0, a.1 + b.1),
            EitherOrBoth::Left(power) | EitherOrBoth::Right(power) => (&power.0, power.1),
        };
        if matches!(atom.kind(), Kind::Prime(_) | Kind::Unity | Kind::Turn(_)) && exponent.floor() != 0 {
            match atom.kind() {
                // Callers keep a prime's exponent small, so its power is within the limits.
                Kind::Prime(prime) => {
                    let step = Rational::from(prime.clone());
                    let step = if exponent.is_negative() { step.inverse().unwrap_or(step) } else { step };
                    (0..exponent.floor().abs()).for_each(|_| *coefficient = &*coefficient * &step);
                }
                Kind::Unity if exponent.floor() % 2 != 0 => *coefficient = -&*coefficient,
                _ => {}
            }
            exponent = exponent.fraction();
        }
        if !exponent.is_zero() {
            product.push((atom.clone(), exponent));
        }
    }
    product
}

pub(crate) fn power_traits((atom, exponent): &(Atom, Exponent)) -> Traits {
    match atom.kind() {
        Kind::Unity if *exponent != Exponent::HALF => Traits::RELATED,
        _ => atom.traits(),
    }
}

/// A sum that is being built.
#[derive(Default)]
pub(crate) struct Accumulator(HashMap<Monomial, Rational>);

impl Accumulator {
    pub fn add(&mut self, monomial: Monomial, coefficient: Rational) {
        self.0.entry(monomial).and_modify(|sum| *sum = &*sum + &coefficient).or_insert(coefficient);
    }

    pub fn add_product(&mut self, left: &Polynomial, right: &Polynomial) {
        for ((ours, a), (theirs, b)) in left.0.iter().cartesian_product(&right.0) {
            let mut coefficient = a * b;
            let monomial = multiply(ours, theirs, &mut coefficient);
            self.add(monomial, coefficient);
        }
    }

    pub fn finish(self) -> Polynomial {
        let mut terms: Vec<_> = self.0.into_iter().filter(|term| !term.1.is_zero()).collect();
        terms.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        Polynomial(terms)
    }
}

impl FromIterator<(Monomial, Rational)> for Polynomial {
    fn from_iter<T: IntoIterator<Item = (Monomial, Rational)>>(terms: T) -> Self {
        let mut sum = Accumulator::default();
        terms.into_iter().for_each(|(monomial, coefficient)| sum.add(monomial, coefficient));
        sum.finish()
    }
}

impl Polynomial {
    pub fn term(monomial: &[(Atom, Exponent)], mut coefficient: Rational) -> Self {
        let monomial = multiply(monomial, &[], &mut coefficient);
        Self(if coefficient.is_zero() { Vec::new() } else { vec![(monomial, coefficient)] })
    }

    pub fn powers(&self) -> impl Iterator<Item = &(Atom, Exponent)> {
        self.0.iter().flat_map(|term| &term.0)
    }

    pub fn traits(&self) -> Traits {
        self.powers().map(power_traits).collect()
    }

    pub fn plus(&self, other: &Self) -> Self {
        let merged = self.0.iter().merge_join_by(&other.0, |a, b| a.0.cmp(&b.0));
        let terms = merged.filter_map(|pair| match pair {
            EitherOrBoth::Both(a, b) => Some(&a.1 + &b.1).filter(|sum| !sum.is_zero()).map(|sum| (a.0.clone(), sum)),
            EitherOrBoth::Left(term) | EitherOrBoth::Right(term) => Some(term.clone()),
        });
        Self(terms.collect())
    }

    pub fn times(&self, other: &Self) -> Self {
        let mut product = Accumulator::default();
        product.add_product(self, other);
        product.finish()
    }

    /// The multiple by a number that is not zero.
    pub fn scale(&self, factor: &Rational) -> Self {
        Self(self.0.iter().map(|(monomial, coefficient)| (monomial.clone(), coefficient * factor)).collect())
    }

    /// The positive rational, and the monomial, that divide every term and leave no negative power.
    pub fn content(&self) -> (Rational, Monomial) {
        (self.0.iter().fold(Rational::default(), |gcd, term| gcd.gcd(&term.1)), self.common_monomial())
    }

    pub fn common_monomial(&self) -> Monomial {
        let lowest = |left: Monomial, right: &Monomial| {
            let merged = left.iter().merge_join_by(right, |a, b| a.0.cmp(&b.0));
            let common = merged.filter_map(|pair| match pair {
                EitherOrBoth::Both(a, b) => Some((a.0.clone(), a.1.min(b.1))),
                EitherOrBoth::Left(power) | EitherOrBoth::Right(power) => power.1.is_negative().then(|| power.clone()),
            });
            common.collect()
        };
        let first = self.0.first().map(|term| term.0.clone()).unwrap_or_default();
        self.0.iter().map(|term| &term.0).fold(first, lowest)
    }

    /// The quotient by a term whose coefficient is not zero.
    pub fn without(&self, number: &Rational, monomial: &[(Atom, Exponent)]) -> Self {
        if monomial.is_empty() {
            return self.scale(&number.inverse().unwrap_or_default());
        }
        let reciprocal: Monomial = monomial.iter().map(|(atom, exponent)| (atom.clone(), -*exponent)).collect();
        self.times(&Self::term(&reciprocal, number.inverse().unwrap_or_default()))
    }

    /// The terms as a person would list them: unknowns by falling degree, and real before imaginary.
    pub fn reading_order(&self) -> Vec<&(Monomial, Rational)> {
        let key = |monomial: &Monomial| {
            let unknowns: Monomial = monomial.iter().filter(|power| !power.0.is_constant()).cloned().collect();
            let degree = unknowns.iter().fold(Exponent::ZERO, |sum, power| sum + power.1);
            let falling: Vec<_> = unknowns.into_iter().map(|(atom, exponent)| (atom, -exponent)).collect();
            (-degree, falling, monomial.iter().any(|power| *power.0.kind() == Kind::Unity))
        };
        self.0.iter().sorted_by_cached_key(|term| key(&term.0)).collect()
    }

    /// The sign of the term that is read first.
    pub fn leading_sign(&self) -> Ordering {
        self.reading_order().first().map_or(Ordering::Equal, |term| term.1.sign())
    }
}
