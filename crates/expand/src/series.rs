//! A request to its finished series.

use branchwise_expr::Expr;
use branchwise_kernel::Rational;
use branchwise_scalar::{Exponent, Scalar};
use itertools::Itertools;

use crate::cases::{Cases, by_cases};
use crate::engine::{Engine, Fault};
use crate::layout::Layout;
use crate::operands::{has_remainder, one_order_further};
use crate::placeholders::Placeholders;
use crate::present::{Presented, present};
use crate::problem::Problem;
use crate::regions::{on_regions, order_for};
use crate::{Case, Expansion, Extent, Part, Request, Term};

pub fn series(request: &Request) -> Result<Expansion, Fault> {
    let request = request.narrowed()?;
    let (problem, mut atlas) = Problem::new(request.clone())?;
    let mut order = order_for(&problem, &mut atlas)?;
    let mut notes = Vec::new();
    let cases = loop {
        let (mut reached, mut is_generic) = (order, true);
        let cases = by_cases(&request, &mut |request| {
            let (problem, mut atlas) = Problem::new(request.clone())?;
            let solved = on_regions(&problem, &mut atlas, |engine| engine.whole(order))?;
            let known = solved.iter().filter_map(|solved| solved.value.order()).fold(reached, Exponent::min);
            // A special case in which the operands determine fewer terms is excluded, lest it cut all cases short.
            if !std::mem::take(&mut is_generic) && known < reached {
                return Err(branchwise_kernel::Error::undecided("too few terms are known in this case").into());
            }
            reached = known;
            notes.extend(solved.iter().flat_map(|solved| solved.findings.notes.clone()));
            let nonzero = solved.iter().flat_map(|solved| solved.findings.nonzero.clone()).collect();
            let mut presented = present(&problem, &atlas, &solved, order)?;
            if has_remainder(&request.function) && solved.iter().any(|solved| solved.findings.has_log) {
                admit_unknown_logs(&mut presented.layout, request)?;
            }
            Ok((presented, nonzero))
        })?;
        if reached == order {
            break cases;
        }
        order = reached;
    };
    if matches!(&request.extent, Extent::Order(asked) if *asked != order.into()) {
        notes.push(format!("The operands determine the terms only to order {order}."));
    }
    if request.real_branch {
        notes.push("Odd roots of negative numbers are real.".to_owned());
    }
    assemble(request, cases, order, notes.into_iter().unique().collect())
}

/// Gives the remainder the powers of log(t) that those of the operands bring to it.
fn admit_unknown_logs(layout: &mut Layout, request: &Request) -> Result<(), Fault> {
    let function = one_order_further(&request.function, &layout.frame.base);
    let (problem, mut atlas) = Problem::new(Request { function, ..request.clone() })?;
    let further = |engine: &mut Engine| engine.function(layout.order + problem.grain);
    let solved = branchwise_kernel::attempt(on_regions(&problem, &mut atlas, further))?.unwrap_or_default();
    let placeholders = Placeholders::new(solved.iter().flat_map(|solved| &solved.findings.abbreviations));
    for part in solved.iter().flat_map(|solved| &solved.value.0) {
        if layout.factors.iter().any(|factor| factor.growth == part.growth && factor.remainder.is_some()) {
            layout.admit(&placeholders.put_in(part)?);
        }
    }
    Ok(())
}

/// For one essential factor: each coefficient, with its exponent and the number of its alternative.
type Table = Vec<(Exponent, usize, Expr)>;

fn assemble(
    request: Request,
    Cases { cases: mut presented, provided }: Cases<Presented>,
    order: Exponent,
    notes: Vec<String>,
) -> Result<Expansion, Fault> {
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
