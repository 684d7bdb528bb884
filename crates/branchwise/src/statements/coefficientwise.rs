//! One change of form, made to an expression or to each coefficient of a series.

use branchwise_expand::{Case, Conditional, Expansion, Multiseries, MultivariateSeries, SeriesValue, base_at};
use branchwise_expr::{Expr, Kind};
use branchwise_functions::Primitive;
use branchwise_functions::prelude::*;
use branchwise_kernel::{Result, budget};
use branchwise_render::Value;
use itertools::Itertools;

type Change<'a> = &'a dyn Fn(&Expr) -> Result<Expr>;

pub(super) fn changed(value: &Value, change: Change) -> Result<Value> {
    if let Value::Series(series) = value {
        let mut series = Expansion::clone(series.written()?);
        for term in series.parts.iter_mut().flat_map(|part| &mut part.terms) {
            term.coefficient = in_pieces(&term.coefficient, change)?;
        }
        in_cases(&mut series.cases, &series.request.variable, &series.base, change)?;
        return Ok(SeriesValue::from_written(series)?.into());
    }
    if let Some(series) = value.downcast::<MultivariateSeries>() {
        let changed = |series: &MultivariateSeries| {
            let (mut copy, names) = (series.clone(), series.request.variables.iter().map(String::as_str).collect());
            let terms = series.terms.iter().map(|(powers, coefficient)| Ok((powers.clone(), change(coefficient)?)));
            copy.terms = terms.collect::<Result<_>>()?;
            copy.sum = Fixed { names, bases: &series.bases }.in_sum(&series.sum, change)?;
            Ok(copy)
        };
        let mut copy = changed(series)?;
        copy.others = series.others.iter().map(changed).collect::<Result<_>>()?;
        return Ok(Value::report(copy));
    }
    if let Some(series) = value.downcast::<Multiseries>() {
        let mut series = series.clone();
        for [coefficient, _] in series.listed.iter_mut().flat_map(|case| &mut case.terms) {
            *coefficient = in_pieces(coefficient, change)?;
        }
        let base = base_at(&series.request.variable, &series.request.point);
        in_cases(&mut series.cases, &series.request.variable, &base, change)?;
        return Ok(Value::report(series));
    }
    if let Some(known) = value.downcast::<Conditional>() {
        return Ok(Conditional { value: in_pieces(&known.value, change)?, ..known.clone() }.into());
    }
    Ok(in_pieces(&value.operand()?, change)?.into())
}

fn in_cases(cases: &mut [Case], variable: &str, base: &Expr, change: Change) -> Result<()> {
    for case in cases {
        let names = case.corrections.iter().map(|correction| correction.name.as_str()).chain([variable]).collect();
        case.sum = Fixed { names, bases: std::slice::from_ref(base) }.in_sum(&case.sum, change)?;
    }
    Ok(())
}

/// The change, made to each item of a list, each side of a relation and each case.
pub(super) fn in_pieces(expr: &Expr, change: Change) -> Result<Expr> {
    budget::poll()?;
    match expr.outline() {
        Kind::List(_) | Kind::Relation(..) | Kind::And(_) | Kind::Or(_) => {
            Ok(expr.with_children(expr.kind().children().map(|child| in_pieces(child, change)).try_collect()?))
        }
        Kind::Piecewise(pieces) => {
            let piece = |(value, condition): &(Expr, Expr)| Ok((in_pieces(value, change)?, condition.clone()));
            Ok(Expr::piecewise(pieces.iter().map(piece).collect::<Result<_>>()?))
        }
        // A correction multiplies a part of a coefficient.
        Kind::Sum(_) | Kind::Product(_)
            if expr.subexpressions().any(|part| matches!(part.kind(), Kind::Piecewise(_))) =>
        {
            Ok(expr.with_children(expr.kind().children().map(|child| in_pieces(child, change)).try_collect()?))
        }
        _ => change(expr),
    }
}

/// What is no part of a coefficient: the variables, the corrections and the remainder.
struct Fixed<'a> {
    names: Vec<&'a str>,
    bases: &'a [Expr],
}

impl Fixed<'_> {
    fn holds(&self, expr: &Expr) -> bool {
        expr.subexpressions().any(|part| {
            part.is_call_of(Primitive::Remainder) || part.as_symbol().is_some_and(|name| self.names.contains(&name))
        })
    }

    fn in_sum(&self, sum: &Expr, change: Change) -> Result<Expr> {
        let (mut terms, mut constant) = (Vec::new(), Vec::new());
        // The terms of the constant stand together.
        let close = |terms: &mut Vec<Expr>, constant: &mut Vec<Expr>| {
            if !constant.is_empty() {
                terms.extend(change(&Expr::sum(std::mem::take(constant)))?.summands());
            }
            budget::poll()
        };
        for term in sum.summands() {
            if self.holds(&term) {
                close(&mut terms, &mut constant)?;
                terms.push(self.in_term(&term, change)?);
            } else {
                constant.push(term);
            }
        }
        close(&mut terms, &mut constant)?;
        Ok(if terms.len() == 1 { terms.remove(0) } else { Expr::new(Kind::Sum(terms)) })
    }

    fn in_term(&self, term: &Expr, change: Change) -> Result<Expr> {
        let factors = if let Kind::Product(factors) = term.kind() { factors } else { std::slice::from_ref(term) };
        let (fixed, free): (Vec<_>, Vec<_>) = factors.iter().cloned().partition(|factor| self.holds(factor));
        let mut all = if free.is_empty() { Vec::new() } else { vec![change(&Expr::product(free))?] };
        for factor in fixed {
            let is_bracket = matches!(factor.kind(), Kind::Sum(_)) && !self.bases.contains(&factor);
            all.push(if is_bracket { self.in_sum(&factor, change)? } else { factor });
        }
        Ok(if all.len() == 1 { all.remove(0) } else { Expr::product(all) })
    }
}
