//! The cases of a series, each in its shortest form, as one written answer.

use branchwise_expr::Expr;
use branchwise_kernel::{Rational, Result};
use branchwise_scalar::{Exponent, Scalar};
use itertools::Itertools;

use super::present::{Presented, present};
use super::{Case, Cases, Expansion, Part, SeriesValue, Term};
use crate::request::Request;

pub(super) fn written(series: &SeriesValue) -> Result<Expansion> {
    let (order, mut cases, mut provided) = (series.terms.order, Vec::new(), vec![series.provided.clone()]);
    for (condition, case) in series.conditions.iter().zip(&series.terms.cases) {
        match present(case, order) {
            Ok(presented) => cases.push((condition.clone(), presented)),
            // A special case whose conditions cannot be written is ruled out.
            Err(error) if !error.is_fatal() && !cases.is_empty() => provided.push(condition.negated()),
            Err(error) => return Err(error),
        }
    }
    assemble((*series.request).clone(), Cases { cases, provided: Expr::and(provided) }, order, series.notes.clone())
}

/// For one essential factor: each coefficient, with its exponent and the number of its alternative.
type Table = Vec<(Exponent, usize, Expr)>;

fn assemble(
    request: Request,
    Cases { cases: mut presented, provided }: Cases<Presented>,
    order: Exponent,
    notes: Vec<String>,
) -> Result<Expansion> {
    let (mut cases, mut tables) = (Vec::new(), Vec::<(Expr, Table)>::new());
    // The condition of each alternative, and whether it is the point itself.
    let mut alternatives: Vec<(Expr, bool)> = Vec::new();
    let (mut outweighed, mut truncated) = (Vec::new(), Vec::new());
    for (parameters, answer) in &mut presented {
        // The sum and the list of terms will hold the same numbers.
        answer.pieces.iter_mut().flat_map(|piece| piece.folded.common.values_mut()).for_each(Scalar::share);
        let mut places = Vec::new();
        for index in 0..answer.layout.factors.len() {
            let factor = answer.layout.factor(index)?;
            truncated.extend(answer.layout.factors[index].remainder.map(|_| factor.clone()));
            places.push(tables.iter().position(|table| table.0 == factor).unwrap_or_else(|| {
                tables.push((factor, Table::new()));
                tables.len() - 1
            }));
        }
        outweighed.extend((!answer.first_outweighs || places[0] != 0).then(|| parameters.negated()));
        let at_point = Expr::and([parameters.clone(), answer.point_condition()]);
        if let Some(value) = &answer.at_point {
            tables[places[0]].1.push((Exponent::ZERO, alternatives.len(), value.clone()));
            alternatives.push((at_point.clone(), true));
        }
        for piece in &answer.pieces {
            for ((index, exponent), coefficient) in answer.layout.coefficients(&piece.folded) {
                tables[places[index]].1.push((exponent, alternatives.len(), coefficient));
            }
            let condition = Expr::and([parameters.clone(), piece.condition.clone()]);
            alternatives.push((condition.clone(), false));
            let is_strict =
                answer.layout.frame.approach == branchwise_branch::Approach::Real && !piece.condition.is_true();
            let away = answer.at_point.as_ref().filter(|_| !is_strict).map(|_| answer.point_condition().negated());
            let (sum, corrections) = (answer.layout.sum(&piece.folded)?, piece.folded.corrections.clone());
            cases.push(Case { condition: Expr::and([condition].into_iter().chain(away)), sum, corrections });
        }
        cases.extend(answer.at_point.clone().map(|sum| Case { condition: at_point, sum, corrections: Vec::new() }));
    }
    let (base, first_outweighs) = (presented[0].1.layout.frame.base.clone(), presented[0].1.first_outweighs);
    drop(presented);
    let term = |found: &[(Exponent, usize, Expr)]| {
        let (exponent, coefficient_in) = (found[0].0, |index| found.iter().find(|entry| entry.1 == index));
        let relevant = alternatives.iter().enumerate().filter(|alternative| !alternative.1.1 || exponent.is_zero());
        let mut pieces = relevant
            .map(|(index, alternative)| {
                (coefficient_in(index).map_or_else(|| 0.into(), |entry| entry.2.clone()), alternative.0.clone())
            })
            .collect_vec();
        let last = pieces.pop().map_or_else(|| 0.into(), |piece| piece.0);
        while pieces.pop_if(|piece| piece.0 == last).is_some() {}
        pieces.push((last, Expr::truth(true)));
        let coefficient = Expr::piecewise(pieces);
        (coefficient.as_integer() != Some(0)).then(|| Term { exponent: Rational::from(exponent), coefficient })
    };
    let part = |(factor, mut table): (Expr, Table)| {
        table.sort_by_key(|entry| entry.0);
        let terms = table.chunk_by(|a, b| a.0 == b.0).filter_map(term).collect();
        Part { has_remainder: truncated.contains(&factor), factor, terms }
    };
    let (parts, first_outweighs) =
        (tables.into_iter().map(part).collect(), first_outweighs.then(|| Expr::and(outweighed)));
    Ok(Expansion { request, base, order: order.into(), provided, parts, first_outweighs, cases, notes })
}
