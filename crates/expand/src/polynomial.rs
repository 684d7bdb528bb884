//! A long polynomial in one subexpression, as a composition. Its powers are then not expanded one by one.

use branchwise_expr::{Expr, Kind};
use branchwise_scalar::{Exponent, Scalar};
use branchwise_series::Series;
use itertools::Itertools;

use crate::engine::{Engine, Step};

const LEAST_POWERS: usize = 16;

/// A term as constant*base^degree.
struct Monomial<'a> {
    constant: Expr,
    base: &'a Expr,
    degree: usize,
}

impl Engine<'_> {
    /// The sum of these terms, if many are multiples of powers of one small function that is not a polynomial.
    pub fn polynomial(&mut self, terms: &[Expr], order: Exponent) -> Step<Option<Series>> {
        if terms.len() < LEAST_POWERS {
            return Ok(None);
        }
        let monomials = terms.iter().map(|term| self.monomial(term)).collect_vec();
        let Some(base) =
            monomials.iter().flatten().max_by_key(|monomial| monomial.degree).map(|monomial| monomial.base)
        else {
            return Ok(None);
        };
        let (mut powers, mut others) = (Vec::new(), Vec::new());
        for (term, monomial) in terms.iter().zip(monomials) {
            match monomial.filter(|monomial| monomial.base == base) {
                Some(monomial) => powers.push(monomial),
                None => others.push(term),
            }
        }
        if powers.len() < LEAST_POWERS || base.as_symbol().is_some() {
            return Ok(None);
        }
        // The bound of a sum misses cancellation, as in exp(x) - 1.
        let valuation = self.bound(base)?.max(self.expand(base, self.problem.grain)?.valuation_bound());
        let Some(valuation) = valuation.filter(|bound| bound.is_positive() && *bound < order) else { return Ok(None) };
        let count = order.over(valuation).ceil() as usize;
        if count > 4 * powers.len() {
            return Ok(None);
        }
        let degree = powers.iter().map(|power| power.degree).max().unwrap_or(0) as i64;
        let small = match &self.expand(base, order)?.0[..] {
            [part] if part.is_plain() => part.series.clone(),
            _ => return Ok(None),
        };
        // The general method knows when a sum is exact.
        if small.is_exact() && small.last_exponent().is_none_or(|last| last * degree < order) {
            return Ok(None);
        }
        let mut coefficients = vec![Scalar::default(); count];
        for Monomial { constant, degree, .. } in powers.into_iter().filter(|power| power.degree < count) {
            coefficients[degree] = &coefficients[degree] + self.reader.read(&constant)?;
        }
        let mut parts = vec![small.substituted_in(&coefficients, order)?];
        for term in others {
            match &self.expand(term, order)?.0[..] {
                [] => {}
                [part] if part.is_plain() => parts.push(part.series.clone()),
                _ => return Ok(None),
            }
        }
        Ok(Some(Series::sum(&parts)?))
    }

    fn monomial<'a>(&mut self, term: &'a Expr) -> Option<Monomial<'a>> {
        let factors = if let Kind::Product(factors) = term.kind() { factors } else { std::slice::from_ref(term) };
        let (varying, constants): (Vec<_>, Vec<_>) = factors.iter().partition(|factor| self.varies(factor));
        let Kind::Power(base, exponent) = varying.into_iter().exactly_one().ok()?.kind() else { return None };
        let degree = u32::try_from(exponent.as_integer()?).ok()? as usize;
        Some(Monomial { constant: Expr::product(constants.into_iter().cloned()), base, degree })
    }
}

#[cfg(test)]
mod tests {
    use branchwise_expr::formula;
    use rand::rngs::SmallRng;
    use rand::seq::IndexedRandom;
    use rand::{Rng, SeedableRng};

    use super::*;
    use crate::problem::Problem;
    use crate::regions::on_regions;
    use crate::value::Value;
    use crate::{Extent, Request};

    #[test]
    fn a_composition_agrees_with_the_sum_of_its_powers() {
        let (mut random, order) = (SmallRng::seed_from_u64(0), Exponent::whole(19));
        for base in
            ["sin(x)", "x + x^2", "log(1 + I*x)", "x*log(x)", "sqrt(x^2 + x^3)", "exp(a*x) - 1", "sqrt(x)/(1 - x)"]
        {
            let mut term = |degree| {
                let key = formula(["1", "1", "b", "sqrt(2)"].choose(&mut random).unwrap());
                Expr::from(random.random_range(1..9)) * key * formula(base).powi(degree)
            };
            let terms = (0..22).map(&mut term).chain([formula("cos(x)/x")]).collect_vec();
            let request = Request::new(Expr::sum(terms.clone()), "x", 0.into(), Extent::Known);
            let (problem, mut atlas) = Problem::new(request).unwrap();
            let solved = on_regions(&problem, &mut atlas, |engine| {
                let values: Vec<_> = terms.iter().map(|term| engine.expand(term, order)).try_collect()?;
                Ok((Value::sum(values.into_iter().flat_map(|value| value.0))?, engine.polynomial(&terms, order)?))
            });
            for (general, found) in solved.unwrap().into_iter().map(|solved| solved.value) {
                assert_eq!(found.map(|series| series.cut(order)), Some(general.0[0].series.cut(order)), "{base}");
            }
        }
    }
}
