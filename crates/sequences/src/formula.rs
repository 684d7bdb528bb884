//! The coefficient of a symbolic index.
//!
//! A closed form is sought first: the sequence, or each of its residue classes, as a sum of hypergeometric terms. Then the
//! function is taken apart, by linearity, by Lagrange's inversion, and last into a product or a composition, which give a
//! finite sum. Each way yields a formula that holds from some index on. The terms before that are compared with it one by
//! one, and those that differ become cases.

mod gammas;
mod parts;
mod tidy;
mod written;

use branchwise_expand::Conditional;
use branchwise_expr::{Comparator, Expr, Kind};
use branchwise_functions::prelude::*;
use branchwise_kernel::budget::{self, Limit};
use branchwise_kernel::{Error, Result, attempt};
use branchwise_scalar::Scalar;
use itertools::Itertools;

use crate::generating::Generating;
use crate::hypergeometric::as_sum;
use crate::sequence::{Sequence, Terms};
pub(crate) use tidy::{is_rational_form, powers, tidied};

/// The index, until the user's name is put in.
pub(crate) const INDEX: &str = "\0_n";

/// The moduli that are tried besides the recurrence's own stride, and the greatest order for which they are.
const MODULI: [usize; 3] = [2, 3, 4];
const MOST_SECTIONED_ORDER: usize = 6;
/// A recurrence of a greater stride is only solved class by class.
const MOST_MERGED_STRIDE: usize = 4;

/// A formula that holds from one index on.
#[derive(Clone, Debug, Default)]
pub(crate) struct Formula {
    /// One for each residue of the index, modulo their number.
    pub classes: Vec<Expr>,
    pub from: i64,
    /// What must not be zero. Each holds a parameter, and may hold the index.
    pub divisors: Vec<Expr>,
}

impl Formula {
    fn length(&self) -> usize {
        self.general().text_length()
    }

    pub fn conditions(&self) -> Vec<Expr> {
        self.divisors.iter().map(|divisor| divisor.compare(Comparator::NotEqual, &0.into())).collect()
    }

    /// All classes as one expression.
    fn general(&self) -> Expr {
        by_residue(&Expr::symbol(INDEX), &self.classes)
    }

    /// The formula with cases for the indices from `low` on at which it fails.
    fn with_cases(&self, low: i64, generating: &Generating, terms: &Terms) -> Result<Expr> {
        let (general, n) = (self.general(), Expr::symbol(INDEX));
        // Sums of conjugates are slow to compare, and a case that is not needed does no harm.
        let is_quick = !general.subexpressions().any(|part| matches!(part.kind(), Kind::Algebraic(_)));
        let agrees = |index: i64| -> Result<bool> {
            let there = general.substitute(&[(INDEX, index.into())]);
            let value = generating.reader().read(&branchwise_operators::settled(&there, &generating.facts)?)?;
            value.equals(&terms.at(index))
        };
        let zeros = Some(terms.valuation().min(self.from)).filter(|end| *end > low + 2);
        budget::require(Limit::Cases, (self.from - zeros.unwrap_or(low)) as f64)?;
        let mut pieces = Vec::from_iter(zeros.map(|end| (0.into(), n.compare(Comparator::Less, &end.into()))));
        for index in zeros.unwrap_or(low)..self.from {
            if !is_quick || attempt(agrees(index))? != Some(true) {
                pieces.push((terms.at(index).to_expr(), n.compare(Comparator::Equal, &index.into())));
            }
        }
        debug_assert!(
            !is_quick || (self.from.max(low)..terms.end()).take(2).all(|it| agrees(it) != Ok(false)),
            "{general}"
        );
        match general.kind() {
            Kind::Piecewise(rest) => pieces.extend(rest.iter().cloned()),
            _ => pieces.push((general.clone(), Expr::truth(true))),
        }
        Ok(Expr::piecewise(pieces))
    }
}

/// The value whose place is the residue of the index.
fn by_residue(index: &Expr, values: &[Expr]) -> Expr {
    let counts = values.iter().counts();
    let usual = values.iter().max_by_key(|value| (counts[value], value.as_integer() == Some(0))).cloned();
    let residue = Expr::call("Mod", [index.clone(), (values.len() as i64).into()]);
    let others = (0..).zip(values).filter(|pair| Some(pair.1) != usual.as_ref());
    let pieces =
        others.map(|(place, value): (i64, _)| (value.clone(), residue.compare(Comparator::Equal, &place.into())));
    Expr::piecewise(pieces.chain(usual.clone().map(|value| (value, Expr::truth(true)))).collect())
}

/// The coefficient of x^n, for every whole n from 0 on, or from the order of a pole.
pub fn formula(generating: &Generating, n: &Expr) -> Result<Conditional> {
    let low = generating.terms(1)?.start.min(0);
    let Some(formula) = parts::any_formula(generating, n)? else {
        let error = Error::unsupported("no closed form or finite sum was found for these coefficients");
        let (variable, index) = (&generating.variable, n.as_symbol().unwrap_or("n"));
        return Err(match generating.sequence()? {
            Some(_) => error.with_help(format!("recurrence(f, {variable}, {index}) gives their recurrence")),
            None => error.with_help(format!(
                "nor was a recurrence; try a number for {index}, or coefficient_asymptotics(f, {variable}, {index})"
            )),
        });
    };
    let proviso = generating.provided();
    let value = formula.with_cases(low, generating, &generating.terms(formula.from + 2)?)?;
    // Terms past the first bring conditions of their own only where they are shown as cases.
    let proviso = if matches!(value.kind(), Kind::Piecewise(_)) { generating.provided() } else { proviso };
    let range = n.compare(Comparator::GreaterOrEqual, &low.into());
    let named = |expr: &Expr| expr.substitute(&[(INDEX, n.clone())]);
    let provided = Expr::and([range].into_iter().chain(proviso).chain(formula.conditions()).map(|it| named(&it)));
    let value = if n.as_symbol().is_some() { named(&value) } else { tidied(&named(&value)) };
    Ok(Conditional { value, provided, notes: Vec::new() })
}

/// The shortest closed form that is found.
pub(crate) fn closed(sequence: &Sequence, generating: &Generating) -> Result<Option<Formula>> {
    let stride = sequence.recurrence.stride();
    let natural = [stride, 1].into_iter().unique().filter(|it| *it == stride || stride <= MOST_MERGED_STRIDE);
    let found: Vec<_> = natural.map(|modulus| attempt(modulo(sequence, modulus, generating))).try_collect()?;
    if let Some(shortest) = found.into_iter().flatten().flatten().min_by_key(Formula::length) {
        return Ok(Some(shortest));
    }
    let is_small = sequence.order() / stride <= if sequence.recurrence.is_over_q() { MOST_SECTIONED_ORDER } else { 2 };
    for modulus in MODULI.into_iter().filter(|_| is_small && sequence.recurrence.degree() > 0) {
        if let Some(formula) = attempt(modulo(sequence, stride * modulus, generating))?.flatten() {
            return Ok(Some(formula));
        }
    }
    Ok(None)
}

fn modulo(sequence: &Sequence, modulus: usize, generating: &Generating) -> Result<Option<Formula>> {
    let mut formula = Formula { from: i64::MIN, ..Formula::default() };
    let stride = sequence.recurrence.stride();
    for residue in 0..modulus as i64 {
        let section = match modulus.is_multiple_of(stride) {
            true => {
                sequence.section(stride, residue % stride as i64)?.section(modulus / stride, residue / stride as i64)?
            }
            false => sequence.clone(),
        };
        let Some(sum) = as_sum(&section)? else { return Ok(None) };
        let (mut terms, mut writer) = (Vec::new(), written::Writer::new(generating, modulus as i64, residue, sum.from));
        for term in &sum.terms {
            let Some(written) = writer.term(term)? else { return Ok(None) };
            terms.push(written);
        }
        formula.classes.push(Expr::sum(terms));
        formula.from = formula.from.max(modulus as i64 * (sum.from - 1) + residue + 1).max(0);
        formula.divisors.extend(writer.divisors.iter().map(Scalar::to_expr));
    }
    Ok(Some(formula))
}
