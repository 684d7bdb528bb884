//! Scalars as FLINT's polynomials in several variables, which multiply far faster.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use branchwise_kernel::{MPoly, Result, cutoffs, parallel};

use crate::atom::{Atom, Kind};
use crate::numerator::{InRing, polynomial_of};
use crate::polynomial::{Monomial, Polynomial};
use crate::scalar::Denominator;
use crate::{Exponent, Scalar};

/// A polynomial ring that holds some scalars, and so their sums and products.
pub struct Ring {
    /// Each of the first variables is a power of an atom. An atom with powers of both signs has two.
    variables: Arc<[(Atom, Exponent)]>,
    /// Each of the other variables is the reciprocal of one of these sums.
    divisors: Vec<Polynomial>,
    /// Polynomials that stand for zero, such as I^2 + 1.
    relations: Vec<MPoly>,
}

impl Ring {
    /// The ring, unless the terms are too scattered.
    pub fn holding<'a>(scalars: impl IntoIterator<Item = &'a Scalar>) -> Option<Self> {
        let mut ranges: BTreeMap<(Atom, bool), (Exponent, Exponent)> = BTreeMap::new();
        let (mut divisors, mut terms) = (BTreeSet::new(), 0);
        for scalar in scalars {
            let numerator = scalar.numerator();
            let new: Vec<_> = scalar.denominator().keys().filter(|divisor| divisors.insert(*divisor)).collect();
            for (atom, power) in new.into_iter().chain([&*numerator]).flat_map(Polynomial::powers) {
                let has_relation = is_cyclic(atom) || matches!(atom.kind(), Kind::Algebraic(_));
                let first = if has_relation { Exponent::ONE } else { Exponent::ZERO };
                let (unit, most) = ranges.entry((atom.clone(), power.is_negative())).or_insert((first, first));
                (*unit, *most) = (unit.gcd(*power), power.abs().max(*most));
            }
            terms += scalar.term_count();
        }
        let is_scattered = |(unit, most): &(Exponent, Exponent)| {
            most.over(*unit).to_f64() > terms.max(cutoffs::RING_MOST_DEGREE) as f64
        };
        if !(1..=cutoffs::RING_MOST_VARIABLES).contains(&(ranges.len() + divisors.len()))
            || ranges.values().any(is_scattered)
        {
            return None;
        }
        let signed =
            |((atom, is_negative), (unit, _)): (_, (Exponent, _))| (atom, if is_negative { -unit } else { unit });
        let (variables, divisors) = (ranges.into_iter().map(signed).collect(), divisors.into_iter().cloned().collect());
        let mut ring = Self { variables, divisors, relations: Vec::new() };
        ring.relations = (0..ring.variables.len()).filter_map(|index| ring.relation(index)).collect();
        Some(ring)
    }

    /// Whether its variables have no relations, so that any polynomial is reduced.
    pub(crate) fn is_free(&self) -> bool {
        self.relations.is_empty()
    }

    fn width(&self) -> usize {
        self.variables.len() + self.divisors.len()
    }

    fn reduced(&self, polynomial: MPoly) -> MPoly {
        self.relations.iter().fold(polynomial, |rest, relation| rest.remainder(relation))
    }

    /// The minimal polynomial of an algebraic number. For another variable, a power of it that is rational, perhaps
    /// with a power of its reciprocal, less that number.
    fn relation(&self, index: usize) -> Option<MPoly> {
        let (atom, unit) = &self.variables[index];
        let mut degrees = vec![0; self.width()];
        if let Kind::Algebraic(number) = atom.kind() {
            let coefficients = number.minimal_polynomial().coefficients();
            let terms = coefficients.iter().zip(0..).map(|(coefficient, degree)| {
                degrees[index] = degree;
                (degrees.clone(), coefficient)
            });
            return Some(MPoly::from_terms(self.width(), terms));
        }
        match self.variables.get(index + 1) {
            Some((next, below)) if next == atom => {
                let ratio = unit.over(-*below);
                (degrees[index], degrees[index + 1]) = (ratio.denominator() as u64, ratio.numerator() as u64);
            }
            _ if is_cyclic(atom) => degrees[index] = unit.denominator() as u64,
            _ => return None,
        }
        let value = if is_cyclic(atom) { Scalar::term(&[(atom.clone(), Exponent::ONE)]) } else { 1.into() };
        let terms = [(degrees, &1.into()), (vec![0; self.width()], &-value.as_rational()?)];
        Some(MPoly::from_terms(self.width(), terms))
    }

    /// The polynomial for a rational, or for a scalar that the ring was made to hold, times a rational.
    pub fn embed(&self, scalar: &Scalar) -> MPoly {
        self.quotient(&scalar.numerator(), scalar.denominator())
    }

    fn quotient(&self, numerator: &Polynomial, denominator: &Denominator) -> MPoly {
        let counts: Vec<_> = self.divisors.iter().map(|divisor| *denominator.get(divisor).unwrap_or(&0)).collect();
        let degrees = |monomial: &Monomial| {
            let degree = |(atom, unit): &(Atom, Exponent)| {
                let power = monomial.iter().find(|power| power.0 == *atom);
                power.map_or(0, |power| power.1.over(*unit).numerator().max(0) as u64)
            };
            self.variables.iter().map(degree).chain(counts.iter().copied()).collect()
        };
        MPoly::from_terms(self.width(), numerator.0.iter().map(|term| (degrees(&term.0), &term.1)))
    }

    /// The sum of products, reduced by the relations.
    pub fn dot(&self, mut pairs: Vec<(&MPoly, &MPoly)>) -> Result<MPoly> {
        let work = |pair: &(&MPoly, &MPoly)| pair.0.term_count() * pair.1.term_count();
        let sum = |pairs: Vec<&(&MPoly, &MPoly)>| {
            pairs.into_iter().try_fold(MPoly::zero(self.width()), |sum, (a, b)| Ok(sum + a.checked_mul(b)?))
        };
        // Small products go first, so that each addition is about as long as the product that it adds.
        pairs.retain(|pair| work(pair) > 0);
        pairs.sort_by_key(|pair| pair.0.term_count().max(pair.1.term_count()));
        let shares = if pairs.iter().map(work).sum::<usize>() < cutoffs::THREADED_RING_PRODUCTS { 1 } else { 2 };
        let parts = parallel::map(0..shares, |share| sum(pairs.iter().skip(share).step_by(shares).collect()))?;
        let total = parts.into_iter().reduce(|sum, part| sum + part).unwrap_or_else(|| self.embed(&0.into()));
        Ok(self.reduced(total))
    }

    pub fn scalar(&self, mut polynomial: MPoly) -> Result<Scalar> {
        let mut denominator = Denominator::new();
        for (variable, divisor) in (self.variables.len()..).zip(&self.divisors) {
            let count = polynomial.degree(variable).unwrap_or(0);
            if count == 0 {
                continue;
            }
            // By Horner's rule, the polynomial times the power of the divisor that clears it.
            let factor = self.quotient(divisor, &Denominator::new());
            let step = |sum: MPoly, power| {
                sum.checked_mul(&factor).map(|raised| self.reduced(raised) + polynomial.coefficient(variable, power))
            };
            polynomial = (0..=count).try_fold(MPoly::zero(self.width()), step)?;
            denominator.insert(divisor.clone(), count as u64);
        }
        Ok(match denominator.is_empty() && InRing::suits(&self.variables, &polynomial) {
            true => Scalar::kept(InRing { variables: self.variables.clone(), polynomial: polynomial.into() }),
            false => Scalar::fraction(polynomial_of(&self.variables, &polynomial), denominator),
        })
    }
}

/// Whether the first power of the atom is rational, so that only powers below it occur.
fn is_cyclic(atom: &Atom) -> bool {
    matches!(atom.kind(), Kind::Prime(_) | Kind::Unity | Kind::Turn(_))
}
