//! Expansions on every scale of growth, for programs.

use std::fmt;

use branchwise_expand::{self as engine, Case, Listed};
use branchwise_render::foreign;
use itertools::Itertools;
use num_complex::Complex64;

use crate::{Answer, Error, ErrorKind, Expr, Over, Result, Session, worker};

/// An expansion in powers, logarithms and exponentials. As an [`Answer`], it goes into any further statement.
#[derive(Clone)]
pub struct Multiseries {
    answer: Answer,
    expansion: engine::Multiseries,
    sum: Expr,
}

impl Answer {
    /// The expansion, if the answer is one on several scales.
    pub fn to_multiseries(&self) -> Option<Multiseries> {
        self.written_multiseries().ok()
    }

    pub(crate) fn written_multiseries(&self) -> Result<Multiseries> {
        let value = self.result.value.clone();
        let expansion = value.downcast::<engine::Multiseries>().cloned();
        let expansion = expansion.ok_or_else(|| Error::new(ErrorKind::Invalid, "this is not a multiseries"))?;
        let sum = worker::run(&self.settings, move || foreign::truncated(&value).map_err(Error::from_kernel))?;
        Ok(Multiseries { answer: self.clone(), expansion, sum: Expr(sum) })
    }
}

impl Multiseries {
    /// The symbol in which it is expanded.
    pub fn variable(&self) -> Expr {
        Expr::symbol(&self.expansion.request.variable)
    }

    /// The point that the variable tends to.
    pub fn point(&self) -> Expr {
        Expr(self.expansion.request.point.clone())
    }

    /// The case that `terms` and `remainder` describe.
    fn first_case(&self) -> Option<(&Case, &Listed)> {
        self.expansion.cases.first().zip(self.expansion.listed.first())
    }

    /// The condition on directions and parameters under which [`terms`](Self::terms) and
    /// [`remainder`](Self::remainder) hold, if there is one.
    pub fn provided(&self) -> Option<Expr> {
        let case = self.first_case().map(|(case, _)| case.condition.clone());
        let condition = branchwise_expr::Expr::and([self.expansion.provided.clone()].into_iter().chain(case));
        (!condition.is_true()).then_some(Expr(condition))
    }

    /// Each coefficient and monomial, in falling order of size. A coefficient holds its corrections.
    pub fn terms(&self) -> Vec<(Expr, Expr)> {
        let Some((case, listed)) = self.first_case() else { return Vec::new() };
        let corrections = case.corrections.iter().map(|named| (&*named.name, named.value.clone())).collect_vec();
        let corrected = |coefficient: &branchwise_expr::Expr| {
            Expr(corrections.iter().fold(coefficient.clone(), |it, _| it.substitute(&corrections)))
        };
        listed.terms.iter().map(|[coefficient, monomial]| (corrected(coefficient), Expr(monomial.clone()))).collect()
    }

    /// The monomial that bounds the rest, unless the sum is exact.
    pub fn remainder(&self) -> Option<Expr> {
        self.first_case()?.1.remainder.clone().map(Expr)
    }

    /// The sum of the terms without the remainder, piecewise if there are several cases.
    pub fn sum(&self) -> Expr {
        self.sum.clone()
    }

    /// What the reader should know besides, each as a sentence.
    pub fn notes(&self) -> Vec<String> {
        [&self.expansion.notes[..], &self.answer.result.inherited].concat()
    }

    /// The sum at many points, as by [`Series::evaluate_many`](crate::Series::evaluate_many).
    pub fn evaluate_many(&self, points: &[Complex64]) -> Result<Vec<Complex64>> {
        Ok(self.answer.tabulate(vec![points.to_vec()])?.0)
    }
}

impl From<Multiseries> for Answer {
    fn from(series: Multiseries) -> Self {
        series.answer
    }
}

impl fmt::Display for Multiseries {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.answer.fmt(f)
    }
}

impl fmt::Debug for Multiseries {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Session {
    /// The first terms of `f` as `variable` tends to `point`, on whatever scales it needs.
    ///
    /// ```
    /// use branchwise::{Expr, Over, Session};
    ///
    /// let x = Expr::symbol("x");
    /// let series = Session::new().asymptotic(&(x.exp() + 1).log(), &x, Expr::infinity(), 2, Over::Complex)?;
    /// assert_eq!(series.sum().to_string(), "x + exp(-x)");
    /// # Ok::<(), branchwise::Error>(())
    /// ```
    pub fn asymptotic(
        &mut self,
        f: &Expr,
        variable: &Expr,
        point: impl Into<Expr>,
        terms: usize,
        over: Over,
    ) -> Result<Multiseries> {
        let arguments = [f.clone(), variable.clone(), point.into(), terms.into()].map(Answer::from);
        self.call("asymptotic", &arguments, over.option()?.as_slice())?.written_multiseries()
    }
}
