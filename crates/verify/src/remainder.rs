//! The bound on the error that the `O(...)` terms of an expression state.

use std::collections::HashMap;

use branchwise_expr::{Expr, Kind};
use branchwise_functions::Primitive;
use branchwise_functions::prelude::*;

/// A value, up to some multiple of a bound.
#[derive(Clone)]
pub(crate) struct Estimate {
    pub sum: Expr,
    /// Nothing if there is no `O(...)`.
    pub bound: Option<Expr>,
}

impl Estimate {
    pub fn of(expr: &Expr) -> Self {
        Self::shared(expr, &mut HashMap::new())
    }

    fn shared<'a>(expr: &'a Expr, known: &mut HashMap<&'a Expr, Self>) -> Self {
        if let Some([size, ..]) = expr.arguments_of(Primitive::Remainder) {
            return Self { sum: 0.into(), bound: Some(Self::shared(size, known).sum.apply("abs")) };
        }
        if let Some(estimate) = known.get(expr) {
            return estimate.clone();
        }
        let parts: Vec<_> = expr.kind().children().map(|child| Self::shared(child, known)).collect();
        let estimate = if parts.iter().all(|part| part.bound.is_none()) {
            Self { sum: expr.clone(), bound: None }
        } else {
            Self::combined(expr, parts)
        };
        known.insert(expr, estimate.clone());
        estimate
    }

    /// The operation of `expr`, on estimates of its operands.
    fn combined(expr: &Expr, parts: Vec<Self>) -> Self {
        let sums: Vec<_> = parts.iter().map(|part| part.sum.clone()).collect();
        let sum = expr.with_children(sums.clone());
        let bound = match expr.kind() {
            Kind::Sum(_) => Some(Expr::sum(parts.into_iter().filter_map(|part| part.bound))),
            Kind::Product(_) => parts.into_iter().reduce(Self::times).and_then(|product| product.bound),
            Kind::Piecewise(_) => {
                let piece = |pair: &[Self]| (pair[0].bound.clone().unwrap_or_else(|| 0.into()), pair[1].sum.clone());
                Some(Expr::piecewise(parts.chunks(2).map(piece).collect()))
            }
            // A function moves by as much as it does when each operand moves by its bound.
            Kind::Power(..) | Kind::Call(..) => {
                let change = |(index, part): (usize, Self)| {
                    let mut moved = sums.clone();
                    moved[index] = part.sum + part.bound?;
                    Some((expr.with_children(moved) - &sum).apply("abs"))
                };
                Some(Expr::sum(parts.into_iter().enumerate().filter_map(change)))
            }
            _ => None,
        };
        Self { sum, bound }
    }

    /// (v + O(b))*(w + O(c)) = v*w + O(|w|*b + |v|*c + b*c).
    fn times(self, other: Self) -> Self {
        let scaled = |ours: &Self, theirs: &Self| Some(theirs.sum.apply("abs") * ours.bound.as_ref()?);
        let both = self.bound.as_ref().zip(other.bound.as_ref()).map(|(ours, theirs)| ours * theirs);
        let terms = [scaled(&self, &other), scaled(&other, &self), both];
        Self { sum: self.sum * other.sum, bound: terms.into_iter().flatten().reduce(|sum, term| sum + term) }
    }
}
