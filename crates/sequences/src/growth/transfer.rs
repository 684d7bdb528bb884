//! The transfer theorems of Flajolet and Odlyzko (1990).
//!
//! The coefficient of x^n in (1 - x)^(-s) is gamma(n + s)/(gamma(s)*n!), and a factor log(1/(1 - x)) is a derivative in s.
//! A bound O(t^(-s)*log(t)^b) that holds round the point gives O(n^(s - 1)*log(n)^b).

use branchwise_expand::Extent;
use branchwise_expr::Expr;
use branchwise_functions::prelude::*;
use branchwise_kernel::{Rational, Result, budget};
use branchwise_scalar::{Exponent, Reader, Scalar};
use itertools::Itertools;

use super::estimate::{Contribution, Monomial, Scale, Wave};
use super::local::{Expansion, Local, T, Term};
use crate::polynomial::Polynomial;

/// The polynomials e_k for which gamma(n + s)/n! is n^(s - 1) times the sum of e_k(s)/n^k.
fn corrections(count: usize) -> Result<Vec<Polynomial>> {
    // Stirling's series gives the logarithm, in Bernoulli polynomials. Its k-th coefficient is kept times k.
    let (mut bernoulli, mut logarithm, mut found) =
        (Polynomial::linear(Rational::ratio(-1, 2).into()), Vec::new(), vec![Polynomial::one()]);
    for k in 1..count as i64 {
        budget::poll()?;
        let integral =
            bernoulli.coefficients().iter().zip(1..).map(|(it, degree)| it.scale(&Rational::ratio(k + 1, degree)));
        let varying = Polynomial::from([Scalar::default()].into_iter().chain(integral).collect_vec());
        bernoulli = &varying + Polynomial::constant(Rational::bernoulli(k as u64 + 1)?.into());
        logarithm.push(varying.scale(&Rational::ratio(if k % 2 == 1 { 1 } else { -1 }, k + 1).into()));
        let sum = logarithm.iter().zip(found.iter().rev()).fold(Polynomial::default(), |sum, (a, b)| sum + a * b);
        found.push(sum.scale(&Rational::ratio(1, k).into()));
    }
    Ok(found)
}

/// The first Taylor coefficients of 1/gamma at s.
fn reciprocal_gamma(local: Local, s: &Scalar, count: usize) -> Result<Polynomial> {
    if count == 1 {
        return Ok(Polynomial::constant(Reader::knowing([s]).read(&s.to_expr().apply("_over_gamma"))?));
    }
    let function = (s.to_expr() + Expr::symbol(T)).apply("gamma").powi(-1);
    let terms = local.puiseux(&function, Extent::Order((count as i64).into()))?.terms.into_iter();
    let term =
        |term: Term| Polynomial::constant(term.coefficient).raised(term.exponent.as_integer().unwrap_or(0) as usize);
    Ok(terms.map(term).fold(Polynomial::default(), |sum, next| sum + next))
}

/// What each term and the remainder give, where the point is 1/(scale*wave). Each has `depth` powers of 1/n.
pub fn transferred(
    local: Local,
    expansion: &Expansion,
    scale: &Scale,
    wave: &Wave,
    depth: usize,
) -> Result<Vec<Contribution>> {
    let corrections = corrections(depth)?;
    let size = |term: &Term, lower: usize, fewer: usize| {
        Monomial::new(-&term.exponent - Scalar::from(lower as i64 + 1), term.logs - (fewer as i64).into())
    };
    let contribution = |terms, remainder| Contribution { scale: scale.clone(), wave: wave.clone(), terms, remainder };
    let mut found =
        Vec::from_iter(expansion.remainders.iter().map(|term| contribution(Vec::new(), Some(size(term, 0, 0)))));
    for term in &expansion.terms {
        let (s, natural) = (-&term.exponent, term.logs.to_integer().and_then(|it| usize::try_from(it).ok()));
        let count = natural.map_or(depth + 1, |logs| logs + 1);
        let (jet, mut terms) = (reciprocal_gamma(local, &s, count)?, Vec::new());
        for (k, correction) in corrections.iter().enumerate().take(if jet.is_zero() { 0 } else { depth }) {
            budget::poll()?;
            let line = Polynomial::linear(s.clone());
            let step = |sum: Polynomial, it: &Scalar| (sum * &line).truncated(count) + Polynomial::constant(it.clone());
            let moved = correction.coefficients().iter().rev().fold(Polynomial::default(), step);
            let (product, mut falling) = (moved * &jet, term.coefficient.clone());
            for j in 0..count {
                terms.push((size(term, k, j), product.coefficient(j) * &falling));
                falling = falling * Scalar::from(term.logs - (j as i64).into());
            }
        }
        let is_exact = match s.as_integer() {
            Some(whole) if term.logs.is_zero() => whole <= depth as i64,
            whole => whole == Some(0) && term.logs == Exponent::ONE,
        };
        let remainder = if natural.is_some() { size(term, depth, 0) } else { size(term, 0, count) };
        found.push(contribution(terms, (!is_exact).then_some(remainder)));
    }
    Ok(found)
}
