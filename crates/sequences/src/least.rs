//! The recurrence of least order.
//!
//! The least annihilator of a sequence is a right factor of any other. A shorter recurrence is fitted to the terms modulo
//! a prime, and then proved. That none is shorter still is proved where the factors that would give one have order 1.

use branchwise_expr::{Expr, Function, Kind};
use branchwise_kernel::{Result, attempt};
use branchwise_scalar::Scalar;
use itertools::Itertools;

use crate::formula::tidied;
use crate::generating::Generating;
use crate::hypergeometric::{as_sum, solutions};
use crate::linear::{nullity_bound, nullspace, residues, sampled};
use crate::polynomial::{Polynomial, divide, unknown};
use crate::recurrence::Recurrence;
use crate::sequence::Sequence;

/// The most unknown coefficients of a shorter recurrence: over Q, with parameters, and with other constants.
const MOST_UNKNOWNS: [usize; 3] = [400, 30, 12];
/// A fit uses this many equations more than it has unknowns.
const SPARE_EQUATIONS: usize = 8;
/// No shorter recurrence is sought for one of a greater order.
const MOST_SHORTENED_ORDER: usize = 40;

/// A recurrence with its first values, as it is shown.
#[derive(Clone, Debug)]
pub struct Relation {
    /// The name of the sequence, and its index n.
    pub name: String,
    pub index: Expr,
    /// The multiples of a(n), a(n + 1), ..., whose sum is 0 from n = `from` on.
    pub coefficients: Vec<Expr>,
    pub from: i64,
    /// The first values, from a(`start`) on. All before them are 0.
    pub start: i64,
    pub values: Vec<Expr>,
    /// Whether it is proved that no recurrence with polynomial coefficients has a lower positive order.
    pub is_least: bool,
    pub provided: Expr,
}

impl Relation {
    pub fn term(&self, index: Expr) -> Expr {
        Expr::new(Kind::Call(Function::unspecified(&self.name), vec![index]))
    }

    /// The sum that is 0, from its highest term down.
    pub fn left_side(&self) -> Expr {
        let terms = self.coefficients.iter().enumerate().rev().filter(|term| term.1.as_integer() != Some(0));
        Expr::sum(terms.map(|(j, coefficient)| coefficient * self.term(&self.index + Expr::from(j as i64))))
    }
}

/// The recurrence of the coefficients, in this index.
pub fn recurrence(generating: &Generating, index: &str) -> Result<Relation> {
    let Some(sequence) = generating.sequence()? else {
        generating.terms(1)?;
        return Err(generating.no_recurrence().with_help("there may be none; guess(...) looks for one in the terms"));
    };
    let sequence = attempt(shortened(&sequence))?.flatten().unwrap_or(sequence);
    let is_least = attempt(is_least(&sequence, generating))? == Some(true);
    let n = unknown("n");
    let written = |polynomial: &Polynomial| {
        tidied(&polynomial.evaluate(&n).to_expr().substitute(&[("\0_n", Expr::symbol(index))]))
    };
    let is_free = |name: &&str| *name != index && !generating.function.has_symbol(name);
    Ok(Relation {
        name: ["a", "u", "c", "b", "s"].into_iter().find(is_free).unwrap_or("coefficient_").to_owned(),
        index: Expr::symbol(index),
        coefficients: sequence.recurrence.polynomials().iter().map(written).collect(),
        from: sequence.from(),
        start: sequence.first.start,
        values: sequence.first.values.iter().map(Scalar::to_expr).collect(),
        is_least,
        provided: Expr::and(generating.provided()),
    })
}

/// The sequence under the shortest recurrence that is found, if that is shorter than its own.
fn shortened(sequence: &Sequence) -> Result<Option<Sequence>> {
    let (order, from) = (sequence.order(), sequence.from());
    if order <= 1 || order > MOST_SHORTENED_ORDER {
        return Ok(None);
    }
    // The values are scaled, since a common factor such as exp(1) does not matter.
    let mut scaled = sequence.clone();
    if let Some(first) = sequence.first.values.iter().rfind(|it| !it.is_plainly_zero() && it.is_constant()) {
        scaled.first.values = scaled.first.values.iter().map(|value| divide(value, first)).try_collect()?;
    }
    let sample = at_sample(&scaled)?;
    let is_over_q = sequence.recurrence.is_over_q() && scaled.first.values.iter().all(|it| it.as_rational().is_some());
    let most_unknowns = MOST_UNKNOWNS[usize::from(!is_over_q) + usize::from(sample.is_none())];
    let most_degree = |lower: usize| (most_unknowns / (lower + 1)).min(2 * (sequence.recurrence.degree() + order) + 4);
    let values = |sequence: &Sequence, unknowns: usize| {
        let end = from + (unknowns + SPARE_EQUATIONS + order) as i64;
        sequence.terms(end).map(|terms| terms.between(from..end))
    };
    let most = (0..order).map(|lower| most_degree(lower) * (lower + 1)).max().unwrap_or(0);
    let probe = residues(&values(sample.as_ref().unwrap_or(&scaled), most)?);
    for lower in 0..order {
        let rows = |values: &[Scalar], length: usize| {
            let row = |place: usize| {
                let n = Scalar::from(from + place as i64);
                let multiples = |value: &Scalar| {
                    std::iter::successors(Some(value.clone()), |it| Some(it * &n)).take(length).collect_vec()
                };
                values[place..=place + lower].iter().flat_map(multiples).collect_vec()
            };
            (0..length * (lower + 1) + SPARE_EQUATIONS).map(row).collect_vec()
        };
        let fits = |length: usize| Ok(nullity_bound(&rows(&probe, length), length * (lower + 1))? > 0);
        let Some(length) = least_such(most_degree(lower), fits)? else { continue };
        for vector in nullspace(&rows(&values(&scaled, length * (lower + 1))?, length), length * (lower + 1))? {
            let polynomials = vector.chunks(length).map(|chunk| chunk.to_vec().into()).collect();
            if let Some(shorter) = sequence.under(polynomials)? {
                return Ok(Some(shorter));
            }
        }
    }
    Ok(None)
}

/// The sequence at one value of its parameters, if it is rational there.
fn at_sample(sequence: &Sequence) -> Result<Option<Sequence>> {
    let (polynomials, mut first) = (sequence.recurrence.polynomials(), sequence.first.clone());
    let all = polynomials.iter().flat_map(Polynomial::coefficients).chain(&first.values).cloned().collect_vec();
    let Some(mut all) = sampled(&all)?.map(Vec::into_iter) else { return Ok(None) };
    let there = polynomials
        .iter()
        .map(|it| Polynomial::from(all.by_ref().take(it.coefficients().len()).collect_vec()))
        .collect_vec();
    first.values = all.collect();
    let keeps_ends = !there[0].is_zero() && !there[sequence.order()].is_zero();
    Ok(keeps_ends.then(|| Sequence { recurrence: Recurrence::new(there).0, first }))
}

/// The least number from 1 to `most` that has a property which all greater ones inherit.
pub fn least_such(most: usize, has: impl Fn(usize) -> Result<bool>) -> Result<Option<usize>> {
    let (mut low, mut high) = (0, 1.min(most));
    while low < high && !has(high)? {
        (low, high) = (high, (2 * high).min(most));
    }
    if low == high {
        return Ok(None);
    }
    while high - low > 1 {
        let middle = low.midpoint(high);
        if has(middle)? { high = middle } else { low = middle }
    }
    Ok(Some(high))
}

fn is_least(sequence: &Sequence, generating: &Generating) -> Result<bool> {
    let (recurrence, order, sequence) = (&sequence.recurrence, sequence.order(), &sequence.reversible()?);
    if order <= 1 || sequence.ends()? {
        return Ok(order <= 1);
    }
    // Each pole gives a solution of its own.
    if let Some([_, denominator]) = generating.fraction()?
        && denominator.over_q().is_some()
    {
        let poles = denominator.section(denominator.valuation().unwrap_or(0), 1).factors()?;
        return Ok(order == poles.iter().map(|pole| pole.0.degree()).sum());
    }
    // A run of zeros as long as the order would end the sequence.
    let window = sequence.first.between(sequence.from()..sequence.first.end());
    if recurrence.stride() == order && window.iter().filter(|it| !it.is_plainly_zero()).count() == 1 {
        return Ok(true);
    }
    let scale = divide(&1.into(), window.iter().find(|it| !it.is_plainly_zero()).unwrap_or(&window[0]))?;
    let is_plain = |value: &Scalar| sampled(&[value * &scale]).map(|it| it.is_some());
    let coefficients = recurrence.polynomials().iter().flat_map(Polynomial::coefficients).cloned().collect_vec();
    let is_factored =
        recurrence.is_over_q() || sampled(&coefficients)?.is_some() && coefficients.iter().all(is_in_symbols);
    if order > 3 || !is_factored || !window.iter().map(is_plain).fold_ok(true, |a, b| a && b)? {
        return Ok(false);
    }
    // A factor of order 1 that is over the field of the terms has a base of degree 1.
    let is_hypergeometric =
        as_sum(sequence)?.is_some_and(|sum| matches!(&sum.terms[..], [only] if only.base.degree() == 1));
    if is_hypergeometric || !solutions(recurrence)?.is_complete {
        return Ok(false);
    }
    Ok(order == 2 || {
        let left = solutions(&recurrence.adjoint())?;
        left.is_complete && left.groups.iter().all(|group| group[0].base.degree() > 1)
    })
}

/// Whether a scalar is a rational function of symbols, and so can be factored completely.
fn is_in_symbols(scalar: &Scalar) -> bool {
    crate::formula::is_rational_form(&scalar.to_expr()) && scalar.in_factors().is_ok()
}
