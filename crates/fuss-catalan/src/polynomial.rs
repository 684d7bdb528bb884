//! Sums of powers of one variable, with any exponents and exact coefficients.

mod expand;

use std::cmp::Ordering;

use branchwise_expr::Expr;
use branchwise_kernel::{Error, Rational, Result};
use branchwise_scalar::{Reader, Scalar};
use itertools::Itertools;

use crate::monomial::power;
use expand::expand;

#[derive(Clone, Debug)]
pub(crate) struct Term {
    pub exponent: Scalar,
    pub coefficient: Scalar,
}

/// A polynomial, whose exponents need not be whole or even numbers.
#[derive(Clone, Debug)]
pub struct Polynomial {
    pub(crate) variable: String,
    /// None is zero. They rise by exponent, if the exponents are real numbers.
    pub(crate) terms: Vec<Term>,
}

/// The order of two real constants.
pub(crate) fn compare(left: &Scalar, right: &Scalar) -> Result<Ordering> {
    match (left.as_rational(), right.as_rational()) {
        (Some(left), Some(right)) => Ok(left.cmp(right)),
        _ => (left - right).constant_sign(),
    }
}

pub(crate) fn is_real_number(value: &Scalar) -> Result<bool> {
    Ok(value.is_constant() && value.sign()?.is_some())
}

impl Polynomial {
    pub fn read(expr: &Expr, variable: &str, reader: &mut Reader) -> Result<Self> {
        let mut terms = Vec::new();
        for (exponent, coefficient) in expand(expr, variable, reader)? {
            if !coefficient.is_zero()? {
                terms.push(Term { exponent, coefficient });
            }
        }
        let mut polynomial = Self { variable: variable.to_owned(), terms };
        if polynomial.rational_exponents().is_none() && polynomial.has_real_exponents()? {
            // Insertion, since a comparison may fail.
            for next in 1..polynomial.terms.len() {
                for place in (0..next).rev() {
                    match compare(&polynomial.terms[place].exponent, &polynomial.terms[place + 1].exponent)? {
                        Ordering::Less => break,
                        Ordering::Greater => polynomial.terms.swap(place, place + 1),
                        Ordering::Equal => return Err(Error::unsupported("one exponent is written in two ways")),
                    }
                }
            }
        }
        Ok(polynomial)
    }

    pub(crate) fn rational_exponents(&self) -> Option<Vec<Rational>> {
        self.terms.iter().map(|term| term.exponent.as_rational().cloned()).collect()
    }

    pub(crate) fn has_real_exponents(&self) -> Result<bool> {
        self.terms.iter().try_fold(true, |all, term| Ok(all && is_real_number(&term.exponent)?))
    }

    /// The names of the symbols in the coefficients and exponents.
    pub(crate) fn parameters(&self) -> Vec<String> {
        let scalars = self.terms.iter().flat_map(|term| [&term.exponent, &term.coefficient]);
        scalars.flat_map(Scalar::symbols).map(|symbol| symbol.name().to_owned()).sorted().dedup().collect()
    }

    pub(crate) fn is_numerical(&self) -> bool {
        self.terms.iter().all(|term| term.exponent.is_constant() && term.coefficient.is_constant())
    }

    /// Fails unless every coefficient and exponent is a number.
    pub(crate) fn require_numerical(&self, statement: &str, instead: &str) -> Result<()> {
        match self.terms.iter().flat_map(|term| [&term.exponent, &term.coefficient]).find(|part| !part.is_constant()) {
            None => Ok(()),
            Some(part) => {
                Err(Error::invalid(format!("{statement} needs numbers, and {} is not one", part.to_expr().brief()))
                    .with_help(format!("{instead} takes symbols")))
            }
        }
    }

    /// The first of these stems with which no symbol of the polynomial begins.
    pub(crate) fn unused_name(&self, stems: &[&str]) -> String {
        let mut used = self.parameters();
        used.push(self.variable.clone());
        let is_free =
            |stem: &String| used.iter().all(|name| name.trim_end_matches(|c: char| c.is_ascii_digit()) != stem);
        let longer = (2..).map(|count| stems[0].repeat(count));
        stems.iter().map(ToString::to_string).chain(longer).find(is_free).unwrap_or_default()
    }

    /// The places of the terms with these exponents, the lower first.
    pub(crate) fn pair(&self, exponents: [&Scalar; 2]) -> Result<[usize; 2]> {
        let place = |exponent: &Scalar| {
            self.terms.iter().position(|term| term.exponent == *exponent).ok_or_else(|| {
                const MOST_LISTED: usize = 12;
                let mut listed = self.terms.iter().take(MOST_LISTED).map(|term| term.exponent.to_expr().brief());
                let more = if self.terms.len() > MOST_LISTED { ", ..." } else { "" };
                let power = Expr::symbol(&self.variable).pow(&exponent.to_expr());
                Error::invalid(format!("the polynomial has no term in {}", power.brief()))
                    .with_help(format!("p and q are two of its exponents: {}{more}", listed.join(", ")))
            })
        };
        let [p, q] = [place(exponents[0])?, place(exponents[1])?];
        if p == q {
            return Err(Error::invalid("p and q must be the exponents of two different terms"));
        }
        let gap = exponents[1] - exponents[0];
        Ok(if is_real_number(&gap)? && gap.constant_sign()?.is_lt() { [q, p] } else { [p, q] })
    }

    /// (j - p)/(q - p) for the term in this place.
    pub(crate) fn mu(&self, place: usize, pair: [usize; 2]) -> Result<Scalar> {
        let [p, q] = pair.map(|place| &self.terms[place].exponent);
        (&self.terms[place].exponent - p).div(&(q - p))
    }

    /// The places of the terms that are not in the pair.
    pub(crate) fn others(&self, pair: [usize; 2]) -> impl Iterator<Item = usize> + Clone + use<> {
        (0..self.terms.len()).filter(move |place| !pair.contains(place))
    }

    pub(crate) fn to_expr(&self) -> Expr {
        let power = |term: &Term| power(&Expr::symbol(&self.variable), &term.exponent);
        Expr::sum(self.terms.iter().rev().map(|term| term.coefficient.to_expr() * power(term)))
    }
}
