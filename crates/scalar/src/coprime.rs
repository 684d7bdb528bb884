//! Roots and logarithms of integers that are too long to factor.
//!
//! Such integers may share factors, which the normal form does not see. Coprime integers are multiplicatively
//! independent, prime or not, so over a coprime basis the relations among them are plain.

use std::collections::{BTreeSet, HashSet};

use branchwise_kernel::{Integer, Rational, Result};

use crate::atom::{Atom, Kind};
use crate::polynomial::Polynomial;
use crate::{Exponent, Scalar};

/// The factors of a positive rational over a basis that holds them all, with their exponents.
fn over<'a>(basis: &'a [Integer], number: &Rational) -> impl Iterator<Item = (Scalar, i64)> + use<'a> {
    let (mut above, mut below) = (number.numerator().clone(), number.denominator().clone());
    let counts = basis.iter().map(move |base| (base, above.remove(base) as i64 - below.remove(base) as i64));
    counts.filter(|power| power.1 != 0).map(|(base, count)| (Rational::from(base.clone()).into(), count))
}

impl Atom {
    /// The rational of which this is a root or the logarithm.
    fn rational_operand(&self) -> Option<Rational> {
        match self.kind() {
            Kind::Prime(number) => Some(number.clone().into()),
            Kind::Log(inner) => inner.as_rational().cloned(),
            _ => None,
        }
    }
}

impl Scalar {
    /// The scalar with its roots and logarithms of rationals, at any depth, over one coprime basis.
    pub(crate) fn with_coprime_bases(&self) -> Result<Self> {
        let mut numbers = BTreeSet::new();
        self.gather_integers(&mut numbers, &mut HashSet::new());
        if numbers.len() < 2 || numbers.iter().all(|number| number.bits() <= Integer::PROVED_PRIME_BITS) {
            return Ok(self.clone());
        }
        // A common factor may be short enough to factor, or a power, though the numbers that share it were not.
        let coprime = Integer::coprime_basis(numbers)?;
        let factors = coprime.iter().flat_map(Integer::smooth_factors).map(|power| power.0);
        self.over_basis(&Integer::coprime_basis(factors)?)
    }

    fn gather_integers(&self, numbers: &mut BTreeSet<Integer>, seen: &mut HashSet<Atom>) {
        for (atom, _) in self.powers().chain(self.denominator().keys().flat_map(Polynomial::powers)) {
            if let Some(number) = atom.rational_operand() {
                let parts = [number.numerator(), number.denominator()];
                numbers.extend(parts.into_iter().filter(|part| !part.is_one()).cloned());
            } else if seen.insert(atom.clone()) {
                atom.kind().operands().for_each(|operand| operand.gather_integers(numbers, seen));
            }
        }
    }

    fn over_basis(&self, basis: &[Integer]) -> Result<Self> {
        self.rewrite_powers(&mut |atom, exponent| match (atom.kind(), atom.rational_operand()) {
            (Kind::Prime(_), Some(number)) => over(basis, &number).try_fold(Self::from(1), |product, (base, count)| {
                Ok(product * base.pow(exponent.times(Exponent::from(count))?)?)
            }),
            (_, Some(number)) => {
                let logs = over(basis, &number).map(|(base, count)| Ok(base.log()?.scale(&count.into())));
                Self::sum(logs.collect::<Result<Vec<_>>>()?).pow(exponent)
            }
            _ => atom.rebuilt(exponent, &mut |operand| operand.over_basis(basis)),
        })
    }
}
