//! A folded series as expressions: one sum for people, and coefficients for programs.

use std::borrow::Cow;
use std::collections::BTreeMap;

use branchwise_branch::{Folded, Frame};
use branchwise_expr::{Expr, Kind};
use branchwise_functions::Primitive;
use branchwise_functions::prelude::*;
use branchwise_kernel::{Rational, Result, parallel};
use branchwise_scalar::{Exponent, Scalar, Traits};
use branchwise_series::Series;
use itertools::Itertools;

use super::Summand;
use super::placeholders::{SUMS, meanings};

pub(crate) struct Layout {
    pub frame: Frame,
    pub order: Exponent,
    pub factors: Vec<Factor>,
    /// The number of symbols in the terms that stand for abbreviations.
    pub placeholders: usize,
}

pub(crate) struct Factor {
    pub growth: Series,
    /// The power of log(t) in the remainder. An exact sum has no remainder.
    pub remainder: Option<i64>,
}

impl Layout {
    /// The number of a part's factor, whose remainder now covers this part's.
    pub fn admit(&mut self, part: &Summand) -> usize {
        let index = self.factors.iter().position(|factor| factor.growth == part.growth).unwrap_or(self.factors.len());
        if index == self.factors.len() {
            self.factors.push(Factor { growth: part.growth.clone(), remainder: None });
        }
        let remainder = (!part.series.truncated(self.order).is_exact()).then(|| part.log_power_at(self.order));
        self.factors[index].remainder = self.factors[index].remainder.max(remainder);
        index
    }

    pub fn factor(&self, index: usize) -> Result<Expr> {
        self.exponential(&self.factors[index].growth)
    }

    /// exp(growth), with a multiple of log(t) written as a power, and exp(log(2)*x) as 2^x.
    fn exponential(&self, growth: &Series) -> Result<Expr> {
        let slow = Scalar::from(self.frame.slow.clone());
        let linear = growth.coefficient(Exponent::ZERO).collect(Traits::SLOW).into_iter().find(|term| term.0 == slow);
        let linear = linear.map(|(key, multiple)| key * multiple).unwrap_or_default();
        let rest = growth.minus(&linear.clone().into())?;
        let (mut terms, mut powers) = (Vec::new(), vec![linear.exp()?.to_expr()]);
        for (exponent, coefficient) in rest.terms() {
            for (key, multiple) in coefficient.collect(Traits::SLOW).into_iter().rev() {
                if let [(count, logarithm)] = &multiple.terms()[..]
                    && let Some([base]) = logarithm.to_expr().arguments_of(Primitive::Log).filter(|_| key.is_one())
                {
                    powers.push(base.pow(&self.frame.monomial(&count.clone().into(), *exponent)));
                    continue;
                }
                let power = self.frame.monomial(&multiple.to_expr(), *exponent);
                terms.push(if key.is_one() { power } else { power * key.to_expr() });
            }
        }
        let exponential = (!terms.is_empty()).then(|| Expr::sum(terms).apply("exp"));
        Ok(Expr::product(powers.into_iter().chain(exponential)))
    }

    /// The terms of one factor, with corrections by name, and then its remainder.
    fn bracket(&self, folded: &Folded, index: usize) -> Expr {
        let own = |terms: &branchwise_branch::Terms| {
            terms.iter().filter(|term| term.0.0 == index).map(|term| (term.0.1, term.1.clone())).collect_vec()
        };
        let (mut single, mut grouped) = (own(&folded.common), Vec::new());
        for (multiplier, terms) in &folded.groups {
            match &own(terms)[..] {
                [] => {}
                [(exponent, coefficient)] => single.push((*exponent, multiplier * coefficient)),
                terms => {
                    let (unit, back) = common_unit(terms);
                    let inner = self.in_powers(terms.iter().map(|term| (term.0, &term.1 * &back)), Vec::new());
                    grouped.push((multiplier * unit).to_expr() * inner);
                }
            }
        }
        single.sort_by_key(|term| term.0);
        let remainder = self.factors[index].remainder.map(|power| {
            let logs = if power == 0 { 1.into() } else { self.frame.slow.shown.powi(power) };
            self.frame.monomial(&logs, self.order).apply("O")
        });
        self.in_powers(single.into_iter(), grouped.into_iter().chain(remainder).collect())
    }

    /// The sum of these terms, whose exponents never fall, and of further products.
    fn in_powers(&self, terms: impl Iterator<Item = (Exponent, Scalar)>, last: Vec<Expr>) -> Expr {
        let (frame, mut terms) = (self.frame.clone(), terms.map(|term| (term.0, term.1.to_expr())).collect_vec());
        // Beside x/(2*a), a term is written x/2 and not 1/2*x.
        let has_bar = |coefficient: &Expr| {
            matches!(coefficient.outline(), Kind::Product(_) | Kind::Power(..))
                && !coefficient.fraction_parts().1.is_empty()
        };
        if terms.iter().any(|term| !term.0.is_zero() && has_bar(&term.1)) {
            for (_, coefficient) in terms.iter_mut().filter(|term| !term.0.is_zero()) {
                *coefficient = over_one_bar(coefficient);
            }
        }
        // Past the first power, no term is a number or a sum.
        let first = terms.drain(..terms.partition_point(|term| term.0 <= Exponent::ONE));
        let first = first.map(|(exponent, coefficient)| frame.monomial(&coefficient, exponent)).collect();
        let ingredients = terms.iter().map(|term| term.1.clone()).chain([frame.base.clone()]).collect_vec();
        let middle = (terms.len(), move |index: usize| frame.monomial(&terms[index].1, terms[index].0));
        Expr::long_sum(first, middle, ingredients.into_iter(), last)
    }

    pub fn sum(&self, folded: &Folded) -> Result<Expr> {
        let mut factors: Vec<_> = (0..self.factors.len()).map(|index| self.factor(index)).try_collect()?;
        let (mut parts, meanings, mut folded) =
            (Vec::new(), meanings(folded, self.placeholders), Cow::Borrowed(folded));
        for wave in self.waves()? {
            for (index, name) in [(wave.rising, "cos"), (wave.falling, "sin")] {
                factors[index] = self.exponential(&wave.envelope)? * wave.phase.apply(name);
            }
            folded = Cow::Owned(wave.turn(folded.into_owned())?);
        }
        for (index, factor) in factors.into_iter().enumerate() {
            let bracket = self.bracket(&folded, index).spell_out(&meanings);
            parts.extend((bracket.as_integer() != Some(0)).then(|| match bracket.outline() {
                _ if factor.as_integer() == Some(1) => bracket,
                Kind::Sum(_) | Kind::Call(..) => factor * bracket,
                _ => bracket * factor,
            }));
        }
        Ok(if parts.len() == 1 { parts.remove(0) } else { Expr::sum(parts) })
    }

    /// Each coefficient, with the definitions of its corrections in place of their names.
    pub fn coefficients(&self, folded: &Folded) -> BTreeMap<(usize, Exponent), Expr> {
        let definitions =
            folded.corrections.iter().map(|correction| (&*correction.name, correction.value.clone())).collect_vec();
        let defined = |(name, meaning): (_, Expr)| (name, meaning.substitute(&definitions));
        let meanings = meanings(folded, self.placeholders).into_iter().map(defined).collect_vec();
        let each = |terms: &branchwise_branch::Terms| {
            let terms = terms.iter().filter(|term| term.0.0 != SUMS);
            parallel::map_plain(terms, |(key, coefficient)| (*key, coefficient.to_expr().spell_out(&meanings)))
        };
        let mut written = BTreeMap::from_iter(each(&folded.common));
        for (multiplier, terms) in &folded.groups {
            let multiplier = multiplier.to_expr().substitute(&definitions);
            for (key, coefficient) in each(terms) {
                let term = coefficient * &multiplier;
                written.entry(key).and_modify(|sum| *sum = &*sum + &term).or_insert(term);
            }
        }
        written
    }

    pub fn text_length(&self, folded: &Folded) -> usize {
        let definitions = folded.corrections.iter().map(|correction| correction.value.text_length());
        self.sum(folded).map_or(usize::MAX / 4, |sum| sum.text_length()) + definitions.sum::<usize>()
    }
}

/// A coefficient whose leading fraction goes under the bar of its whole term.
fn over_one_bar(coefficient: &Expr) -> Expr {
    let factors =
        if let Kind::Product(factors) = coefficient.outline() { factors } else { std::slice::from_ref(coefficient) };
    match factors[0].as_number().filter(|number| !number.is_integer()) {
        Some(number) => {
            let [above, below] =
                [number.numerator(), number.denominator()].map(|whole| Expr::from(Rational::from(whole.clone())));
            Expr::fraction(above * Expr::product(factors[1..].to_vec()), below)
        }
        None => coefficient.clone(),
    }
}

/// A constant that is best written once, outside a bracket of terms; and its reciprocal.
fn common_unit(terms: &[(Exponent, Scalar)]) -> (Scalar, Scalar) {
    let first = &terms[0].1;
    let content = first.terms().into_iter().fold(Rational::default(), |gcd, term| gcd.gcd(&term.0));
    let whole = content
        .inverse()
        .ok()
        .filter(|_| first.is_constant() && !first.has(Traits::RELATED))
        .map(|scale| first.scale(&scale));
    let divides = |unit: Scalar| {
        let back = unit.inverse().ok()?;
        terms.iter().all(|term| (&term.1 * &back).as_rational().is_some()).then_some((unit, back))
    };
    whole.and_then(divides).unwrap_or_else(|| {
        let sign = Scalar::from(if first.looks_negative() { -1 } else { 1 });
        let is_upright = terms.iter().all(|term| term.1.is_imaginary_in_form());
        if is_upright { (Scalar::i() * &sign, -Scalar::i() * sign) } else { (sign.clone(), sign) }
    })
}
