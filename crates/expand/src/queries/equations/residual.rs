//! What the terms of a solution leave in its equations, for a numerical test.

use branchwise_expr::Expr;
use branchwise_functions::Primitive;
use branchwise_functions::prelude::*;
use branchwise_kernel::Result;
use itertools::Itertools;

use crate::answer::{Case, Defined, base_at, without_remainders};
use crate::request::{Extent, Request, is_infinite};
use crate::solve::System;

/// In a system, an equation that should hold exactly is tested this far past the order.
const EXACT_DEPTH: i64 = 24;
/// A derivative of the terms of a series, and a bound on that of its remainder. `unit` is the scale of a step.
fn derived(cases: &[Case], variable: &str, order: usize, unit: &Expr) -> Result<[Expr; 2]> {
    let derivative = |expr: &Expr| (0..order).try_fold(expr.clone(), |expr, _| expr.derivative(variable));
    let (mut sums, mut sizes) = (Vec::new(), Vec::new());
    for case in cases {
        let bindings = case.corrections.iter().map(|named| (named.name.as_str(), named.value.clone())).collect_vec();
        let corrected =
            |expr: Expr| (bindings.iter().fold(expr, |expr, _| expr.substitute(&bindings)), case.condition.clone());
        let mut parts = Vec::new();
        // A remainder may stand in a bracket, beside its factor.
        for remainder in case.sum.subexpressions().filter(|part| part.is_call_of(Primitive::Remainder)) {
            let marked =
                without_remainders(&case.sum.replace(&mut |part| (part == remainder).then(|| Expr::symbol("\0_size"))));
            let size = marked.derivative("\0_size")? * Expr::product(remainder.kind().children().take(1).cloned());
            parts.extend([derivative(&size)?.apply("abs"), (size / unit.powi(order as i64)).apply("abs")]);
        }
        sums.push(corrected(derivative(&without_remainders(&case.sum))?));
        sizes.push(corrected(Expr::sum(parts)));
    }
    Ok([sums, sizes].map(Expr::piecewise))
}

impl Defined {
    /// The request for each unknown of the same solution.
    pub fn others(&self, request: &Request) -> Vec<Request> {
        (0..self.unknowns.len()).map(|index| Request { function: self.function(index), ..request.clone() }).collect()
    }

    /// The residual of the terms of the unknowns, and the size that their remainders allow it by the mean value theorem.
    /// For a system, each equation is taken over its own size.
    pub fn residual(&self, request: &Request, unknowns: &[Vec<Case>]) -> Result<(Expr, Expr)> {
        let (name, variable) = (&self.variable, Expr::symbol(&self.variable));
        let system = System::new(&self.equations, &self.unknowns, &variable)?;
        let unit = if is_infinite(&request.point) { variable } else { base_at(name, &request.point) };
        let all: Vec<_> =
            system.slots.iter().map(|slot| derived(&unknowns[slot.unknown], name, slot.order, &unit)).try_collect()?;
        let part = |kind: usize, unknown: usize, order: usize, argument: Expr| {
            let slot = system.slots.iter().position(|slot| (slot.unknown, slot.order) == (unknown, order));
            all[slot.unwrap_or_default()][kind].substitute(&[(name, argument)])
        };
        let filled = |expr: &Expr| {
            without_remainders(&system.filled(expr, |unknown, order, argument| part(0, unknown, order, argument)))
        };
        let size = |(slot, slope): &(usize, Expr)| {
            let slot = &system.slots[*slot];
            filled(slope).apply("abs")
                * part(1, slot.unknown, slot.order, filled(slot.argument.as_ref().unwrap_or(&system.variable)))
        };
        let mut pairs: Vec<_> = system
            .residuals
            .iter()
            .map(filled)
            .zip(system.slopes.iter().map(|slopes| Expr::sum(slopes.iter().map(size))))
            .collect();
        if pairs.len() == 1 {
            return Ok(pairs.remove(0));
        }
        // An equation whose unknowns are all exact has no size of its own.
        let small = if is_infinite(&request.point) { unit.powi(-1) } else { unit.clone() };
        let order = if let Extent::Order(order) = &request.extent { order.to_f64().abs().ceil() as i64 } else { 0 };
        let least = small.apply("abs").powi(order.saturating_add(EXACT_DEPTH));
        let ratio = |(residual, size): (Expr, Expr)| residual.apply("abs") / (size + &least);
        Ok((Expr::sum(pairs.into_iter().map(ratio)), 1.into()))
    }
}
