//! A long polynomial in one subexpression, as a composition. Its powers are then not expanded one by one.

use branchwise_kernel::cutoffs;
use branchwise_scalar::{Exponent, Scalar};
use branchwise_series::Series;
use itertools::Itertools;

use crate::engine::{Context, Driver, Step};
use crate::graph::{Kind, Node};

/// A term as constant*base^degree.
struct Monomial<'a> {
    constant: Scalar,
    base: &'a Node,
    degree: usize,
}

/// The sum of these terms, if many are multiples of powers of one small function that is not a polynomial.
pub(crate) fn polynomial(cx: &mut Context, terms: &[Node], order: Exponent) -> Step<Option<Series>> {
    if terms.len() < cutoffs::COMPOSED_POWERS {
        return Ok(None);
    }
    let monomials = terms.iter().map(monomial).collect_vec();
    let Some(base) = monomials.iter().flatten().max_by_key(|monomial| monomial.degree).map(|monomial| monomial.base)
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
    if powers.len() < cutoffs::COMPOSED_POWERS || matches!(base.kind(), Kind::Variable(_)) {
        return Ok(None);
    }
    // The bound of a sum misses cancellation, as in exp(x) - 1.
    let valuation = cx.bound(base)?.max(cx.expand(base, cx.problem.grain())?.valuation_bound());
    let Some(valuation) = valuation.filter(|bound| bound.is_positive() && *bound < order) else { return Ok(None) };
    let count = order.over(valuation).ceil() as usize;
    if count > cutoffs::COMPOSED_DEGREES_FOR_EACH_POWER * powers.len() {
        return Ok(None);
    }
    let degree = powers.iter().map(|power| power.degree).max().unwrap_or(0) as i64;
    let small = match &cx.expand(base, order)?.0[..] {
        [part] if part.is_plain() => part.series.clone(),
        _ => return Ok(None),
    };
    // The general method knows when a sum is exact.
    if small.is_exact() && small.last_exponent().is_none_or(|last| last * degree < order) {
        return Ok(None);
    }
    let mut coefficients = vec![Scalar::default(); count];
    for Monomial { constant, degree, .. } in powers.into_iter().filter(|power| power.degree < count) {
        coefficients[degree] = &coefficients[degree] + constant;
    }
    let mut parts = vec![small.substituted_in(&coefficients, order)?];
    for term in others {
        match &cx.expand(term, order)?.0[..] {
            [] => {}
            [part] if part.is_plain() => parts.push(part.series.clone()),
            _ => return Ok(None),
        }
    }
    Ok(Some(Series::sum(&parts)?))
}

fn monomial(term: &Node) -> Option<Monomial<'_>> {
    let factors = if let Kind::Product(factors) = term.kind() { factors } else { std::slice::from_ref(term) };
    let (varying, constants): (Vec<_>, Vec<_>) = factors.iter().partition(|factor| factor.varies());
    let Kind::Power(base, exponent) = varying.into_iter().exactly_one().ok()?.kind() else { return None };
    let degree = u32::try_from(exponent.as_integer()?).ok()? as usize;
    let constant =
        constants.into_iter().try_fold(Scalar::from(1), |product, factor| Some(product * factor.constant().ok()?))?;
    Some(Monomial { constant, base, degree })
}

#[cfg(test)]
mod tests {
    use branchwise_expr::Expr;
    use branchwise_functions::formula;
    use rand::rngs::SmallRng;
    use rand::seq::IndexedRandom;
    use rand::{Rng, SeedableRng};

    use super::*;
    use crate::answer::Value;
    use crate::engine::on_regions;
    use crate::{Extent, Request, rules};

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
            let (problem, mut atlas) = rules::problem(request).unwrap();
            let solved = on_regions(&problem, &mut atlas, |cx| {
                let terms = problem.function.kind().children().cloned().collect_vec();
                let values: Vec<_> = terms.iter().map(|term| cx.expand(term, order)).try_collect()?;
                Ok((Value::sum(values.into_iter().flat_map(|value| value.0))?, polynomial(cx, &terms, order)?))
            });
            for (general, found) in solved.unwrap().into_iter().map(|solved| solved.value) {
                assert_eq!(found.map(|series| series.cut(order)), Some(general.0[0].series.cut(order)), "{base}");
            }
        }
    }
}
