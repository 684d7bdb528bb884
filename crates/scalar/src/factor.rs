//! Factors and exact quotients of polynomials, by FLINT, with the atoms taken as independent.

use std::collections::BTreeMap;

use branchwise_kernel::{MPoly, Rational};
use itertools::Itertools;

use crate::Exponent;
use crate::atom::{Atom, Kind};
use crate::polynomial::{Monomial, Polynomial};

/// Past these sizes, factoring could take long, and a polynomial is left whole.
const MOST_DEGREE: u64 = 200;
const MOST_TERMS: usize = 2000;
const MOST_DIVIDED_DEGREE: usize = 1 << 16;

/// For each atom, the power of it that serves as FLINT's variable.
struct Variables(Vec<(Atom, Exponent)>);

impl Variables {
    fn of(polynomials: &[&Polynomial]) -> Self {
        let mut steps = BTreeMap::new();
        for (atom, exponent) in polynomials.iter().flat_map(|polynomial| polynomial.powers()) {
            let step = steps.entry(atom.clone()).or_insert(Exponent::ONE);
            *step = step.gcd(*exponent);
        }
        Self(steps.into_iter().collect())
    }

    /// A polynomial with no negative power, in FLINT's form.
    fn encode(&self, polynomial: &Polynomial) -> MPoly {
        let exponents = |monomial: &Monomial| {
            let mut exponents = vec![0; self.0.len()];
            for (atom, exponent) in monomial {
                let index = self.0.partition_point(|variable| variable.0 < *atom);
                exponents[index] = exponent.over(self.0[index].1).numerator() as u64;
            }
            exponents
        };
        MPoly::from_terms(self.0.len(), polynomial.0.iter().map(|term| (exponents(&term.0), &term.1)))
    }

    fn decode(&self, polynomial: &MPoly) -> Polynomial {
        let monomial = |exponents: Vec<u64>| {
            let powers = self.0.iter().zip(exponents).filter(|power| power.1 != 0);
            powers.map(|((atom, step), count)| (atom.clone(), *step * count as i64)).collect()
        };
        polynomial.terms().map(|(exponents, coefficient)| (monomial(exponents), coefficient)).collect()
    }
}

fn is_small(polynomial: &MPoly) -> bool {
    polynomial.term_count() <= MOST_TERMS && polynomial.terms().all(|term| term.0.iter().all(|&n| n <= MOST_DEGREE))
}

fn is_radical(atom: &Atom) -> bool {
    matches!(atom.kind(), Kind::Unity | Kind::Prime(_))
}

impl Polynomial {
    /// The polynomial with the other sign for its square root of a number, if it holds just one.
    fn conjugate(&self) -> Option<Self> {
        let root = self.powers().filter(|power| is_radical(&power.0)).all_equal_value().ok();
        let root = root.filter(|root| root.1 == Exponent::HALF)?;
        let flipped = |(monomial, number): &(Monomial, Rational)| {
            (monomial.clone(), if monomial.contains(root) { -number } else { number.clone() })
        };
        Some(Self(self.0.iter().map(flipped).collect()))
    }

    /// The quotient by a factor of a denominator, if the division is exact.
    pub fn divide_exactly(&self, divisor: &Self) -> Option<Self> {
        let mut needed = divisor.powers().filter(|power| !is_radical(&power.0));
        // The power of each atom varies between the terms of a factor, and so of any multiple of it.
        let power_of =
            |atom: &Atom, monomial: &Monomial| monomial.iter().find(|power| power.0 == *atom).map(|power| power.1);
        if self.0.len() < 2 || needed.any(|power| self.0.iter().map(|term| power_of(&power.0, &term.0)).all_equal()) {
            return None;
        }
        // FLINT does not know that I^2 is -1, so such a root is first cleared from the divisor.
        if let Some(conjugate) = divisor.conjugate() {
            let norm = divisor.times(&conjugate);
            return Some(norm)
                .filter(|norm| norm.0.len() > 1)
                .and_then(|norm| self.times(&conjugate).divide_exactly(&norm));
        }
        let (one, content) = (Rational::from(1), self.common_monomial());
        let dividend = self.without(&one, &content);
        let variables = Variables::of(&[&dividend, divisor]);
        let dividend = variables.encode(&dividend);
        // A division may take a step for each power before it fails, and a factor that is left in does no harm.
        if (0..dividend.variables()).any(|variable| dividend.degree(variable) > Some(MOST_DIVIDED_DEGREE)) {
            return None;
        }
        let quotient = dividend.divide_exactly(&variables.encode(divisor))?;
        Some(variables.decode(&quotient))
            .map(|quotient| if content.is_empty() { quotient } else { quotient.times(&Self::term(&content, one)) })
    }

    /// Whether [`Self::factors`] finds all its factors.
    pub fn can_be_factored(&self) -> bool {
        let primitive = self.without(&1.into(), &self.common_monomial());
        is_small(&Variables::of(&[&primitive]).encode(&primitive))
    }

    /// A number and a monomial, times powers of primitive sums whose first terms are positive.
    pub fn factors(&self) -> (Rational, Monomial, Vec<(Self, u64)>) {
        let (mut number, monomial) = self.content();
        if self.0.len() < 2 {
            return (self.0.first().map(|term| term.1.clone()).unwrap_or_default(), monomial, Vec::new());
        }
        let primitive = self.without(&number, &monomial);
        let variables = Variables::of(&[&primitive]);
        let mut factors = match Some(variables.encode(&primitive)).filter(is_small).map(|small| small.factors()) {
            Some(Ok((constant, factors))) => {
                number = number * constant;
                factors.iter().map(|(factor, count)| (variables.decode(factor), *count)).collect()
            }
            _ => vec![(primitive, 1)],
        };
        for (factor, count) in factors.iter_mut().filter(|factor| factor.0.leading_sign().is_lt()) {
            *factor = factor.scale(&(-1).into());
            number = if *count % 2 == 1 { -number } else { number };
        }
        factors.sort();
        (number, monomial, factors)
    }
}
