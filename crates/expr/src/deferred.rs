//! A long sum whose terms are made as they are printed.
//!
//! As a tree, the term of a series takes four nodes besides its coefficient. The sum becomes a tree only if something
//! looks inside it.

use std::sync::{Arc, OnceLock};

use branchwise_kernel::cutoffs;

use crate::{Expr, Kind};

pub(crate) struct Deferred {
    first: Vec<Expr>,
    count: usize,
    middle: Arc<dyn Fn(usize) -> Expr + Send + Sync>,
    last: Vec<Expr>,
    pub unpacked: OnceLock<Kind>,
}

impl Deferred {
    pub fn length(&self) -> usize {
        self.first.len() + self.count + self.last.len()
    }

    pub fn term(&self, index: usize) -> Expr {
        match index.checked_sub(self.first.len()) {
            None => self.first[index].clone(),
            Some(index) if index < self.count => (self.middle)(index),
            Some(index) => self.last[index - self.count].clone(),
        }
    }
}

impl Expr {
    /// A sum with fewer terms to make is always a tree.
    pub const LEAST_DEFERRED: usize = cutoffs::DEFERRED_SUM_TERMS;

    /// The sum of `first`, of `count` terms that `term` makes, and of `last`. Only `first` may hold a number or a
    /// sum. The terms are products of numbers and of powers of the `ingredients`.
    pub fn long_sum(
        first: Vec<Expr>,
        (count, term): (usize, impl Fn(usize) -> Expr + Send + Sync + 'static),
        ingredients: impl Iterator<Item = Expr>,
        last: Vec<Expr>,
    ) -> Expr {
        if count < Self::LEAST_DEFERRED {
            return Self::sum(first.into_iter().chain((0..count).map(term)).chain(last));
        }
        let head = Self::sum(first);
        let first: Vec<_> = head.summands().filter(|_| head.as_integer() != Some(0)).collect();
        let outline = first.iter().cloned().chain(ingredients.filter(|part| part.as_number().is_none()));
        let outline = outline.chain(last.iter().cloned()).collect();
        Self::deferring(Deferred { first, count, middle: Arc::new(term), last, unpacked: OnceLock::new() }, outline)
    }

    /// The sum of this and further terms, which are neither numbers nor sums.
    pub fn followed_by(&self, terms: &[Expr]) -> Expr {
        let Some(sum) = self.deferred() else { return Self::sum([self].into_iter().chain(terms).cloned()) };
        let (first, middle, last) = (sum.first.clone(), sum.middle.clone(), [&sum.last, terms].concat());
        let outline = self.outline().children().chain(terms).cloned().collect();
        Self::deferring(Deferred { first, count: sum.count, middle, last, unpacked: OnceLock::new() }, outline)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Dialect, Function};

    #[test]
    fn a_deferred_sum_is_the_sum_of_its_terms() {
        let ([b, x, y], two) = (["b", "x", "y"].map(Expr::symbol), Expr::from(2));
        let last = [&b * (&x + &y), Expr::new(Kind::Call(Function::unspecified("f"), vec![y]))];
        let (gap, count) = (|| Expr::symbol("x") - Expr::symbol("a"), Expr::LEAST_DEFERRED);
        let term = move |index: usize| Expr::from(2 * (index as i64 % 7) - 5) * gap().powi(index as i64 + 2);
        let base = gap();
        for first in [vec![], vec![3.into()], vec![&b - &two, &two + &x]] {
            let tree = Expr::sum(first.iter().cloned().chain((0..count).map(term)).chain(last.clone()));
            let sum = Expr::long_sum(first, (count, term), [base.clone()].into_iter(), last[..1].to_vec());
            let sum = sum.followed_by(&last[1..]);
            assert_eq!((&sum * &base).print(Dialect::Sympy), (&tree * &base).print(Dialect::Sympy));
            assert!(sum.summands().eq(tree.summands()) && sum.depth() >= tree.depth());
            assert!((sum.printed_size() / tree.printed_size() - 1.0).abs() < 0.1);
            assert!(sum.deferred().unwrap().unpacked.get().is_none());
            assert_eq!(sum, tree);
        }
    }
}
