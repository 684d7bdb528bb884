//! Sums and products of short series with rational coefficients, which need no engine.

use std::sync::{Arc, OnceLock};

use branchwise_expr::Expr;
use branchwise_kernel::Result;
use branchwise_scalar::Exponent;
use branchwise_series::Series;

use super::operand::remembered_at;
use super::{CaseTerms, SeriesValue, Solved, Spacing, Terms};
use crate::request::{Extent, Request};

/// A series with more terms or bits than these goes to the engine, where the work can be watched and shared out.
const MOST_TERMS: usize = 64;
const MOST_BITS: u64 = 1 << 15;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    Sum,
    Difference,
    Product,
}

impl SeriesValue {
    /// The one case and its series, if that is short and rational, and rests on nothing that an answer must state.
    fn as_plain(&self) -> Option<(&CaseTerms, Series)> {
        let [case] = &self.terms.cases[..] else { return None };
        let [Solved { value, findings, .. }] = &case.regions[..] else { return None };
        let [part] = &value.0[..] else { return None };
        let is_plain = part.is_plain() && findings.is_empty() && !case.request.real_branch && self.provided.is_true();
        let is_short =
            || part.series.length() <= MOST_TERMS && part.series.is_rational() && part.series.size_bits() <= MOST_BITS;
        (is_plain && is_short()).then(|| (case, part.series.cut(self.terms.order)))
    }

    /// The result that the engine would give, in a few microseconds; or nothing, if only the engine can give it.
    pub fn combined(&self, operation: Operation, other: &Self) -> Option<Result<Self>> {
        let ((case, ours), (their_case, theirs)) = (self.as_plain()?, other.as_plain()?);
        let (a, b) = (&*self.request, &*other.request);
        if (&a.variable, &a.point, &a.over, &a.facts) != (&b.variable, &b.point, &b.over, &b.facts)
            || self.symbols != other.symbols
        {
            return None;
        }
        let (left, right) = (self.recipe(), other.recipe());
        let (series, function) = match operation {
            Operation::Sum => (ours.plus(&theirs), left + right),
            Operation::Difference => (ours.minus(&theirs), left - right),
            Operation::Product => (ours.times(&theirs, self.terms.order + other.terms.order), left * right),
        };
        Some(series.map(|series| self.with_series(case, series, function, case.spacing.joined(their_case.spacing))))
    }

    fn with_series(&self, case: &CaseTerms, series: Series, function: Expr, spacing: Spacing) -> Self {
        let Request { variable, point, over, facts, .. } = &*self.request;
        let request = Request::new(remembered_at(function, 0, variable), variable, point.clone(), Extent::Known);
        let request = Arc::new(Request { over: over.clone(), facts: facts.clone(), ..request });
        let order = series.order().unwrap_or(Exponent::ZERO);
        let regions = vec![Solved { region: Default::default(), value: series.into(), findings: Default::default() }];
        let (centre, atlas) = (case.centre.clone(), case.atlas.clone());
        let case = CaseTerms {
            request: request.clone(),
            centre,
            atlas,
            spacing,
            regions,
            in_real_roots: None,
            unknown_logs: Vec::new(),
        };
        Self {
            request,
            provided: self.provided.clone(),
            notes: Vec::new(),
            uncut: Vec::new(),
            terms: Arc::new(Terms { order, cases: vec![case], settled: 0 }),
            conditions: self.conditions.clone(),
            symbols: self.symbols.clone(),
            source: None,
            operand: OnceLock::new(),
            written: OnceLock::new(),
        }
    }

    fn recipe(&self) -> Expr {
        let operand = self.operand();
        operand.as_held().map_or_else(|| operand.clone(), |held| held.recipe.clone())
    }
}

#[cfg(test)]
mod tests {
    use branchwise_functions::formula;

    use super::*;
    use crate::series;

    #[test]
    fn direct_arithmetic_agrees_with_the_engine() {
        let functions = [
            ("exp(x)", 9),
            ("1/(1 - sin(x))", 6),
            ("cot(x)/x", 3),
            ("x^5 + x^6", 4),
            ("1 + x", 12),
            ("sqrt(x)*cos(x)", 5),
        ];
        let all = functions.map(|(function, order)| {
            series(&Request::new(formula(function), "x", 0.into(), Extent::Order(order.into()))).unwrap()
        });
        for (a, b) in itertools::iproduct!(&all, &all) {
            let (left, right) = (a.operand(), b.operand());
            for (operation, function) in [
                (Operation::Sum, &left + &right),
                (Operation::Difference, &left - &right),
                (Operation::Product, &left * &right),
            ] {
                let general = series(&Request::new(function, "x", 0.into(), Extent::Known)).unwrap();
                assert_eq!(a.combined(operation, b).unwrap().unwrap().written(), general.written());
            }
        }
    }
}
