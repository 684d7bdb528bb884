//! A request in several variables to its cases: of the directions, and of the parameters.

use branchwise_branch::Correction;
use branchwise_expr::Expr;
use branchwise_kernel::Error;
use branchwise_kernel::budget::{self, Limit};
use branchwise_scalar::Scalar;
use itertools::Itertools;

use super::context::Stop;
use super::{MultivariateRequest, MultivariateSeries};
use crate::answer::Case;
use crate::engine::by_cases;
use crate::request::{Extent, Fault, Request};

impl MultivariateRequest {
    /// Every term within the orders, or as many of them as the operands determine.
    pub fn expand(&self) -> Result<MultivariateSeries, Fault> {
        // The request in one variable only carries what the cases of the parameters change.
        let carrier = Request::new(self.function.clone(), "\0_none", Expr::list(self.points.clone()), Extent::Known);
        let mut is_whole = true;
        let found = by_cases(&Request { facts: self.facts.clone(), ..carrier }, &mut |case| {
            if !case.identities.is_empty() {
                return Err(Error::unsupported("this case is no value of a parameter").into());
            }
            let (function, points, facts) = (case.function.clone(), case.point.items().to_vec(), case.facts.clone());
            Self { function, points, facts, ..self.clone() }.by_directions(&mut is_whole)
        })?;
        let mut all = Vec::new();
        for (parameters, cases) in found.cases {
            for series in cases {
                all.push(MultivariateSeries {
                    provided: Expr::and([found.provided.clone(), parameters.clone(), series.provided]),
                    ..series
                });
            }
        }
        let mut main = all.remove(0);
        main.notes = main.notes.iter().chain(all.iter().flat_map(|other| &other.notes)).unique().cloned().collect();
        main.request = Self {
            orders: main.request.orders,
            over: main.request.over,
            function: crate::answer::with_recipes(&self.function),
            ..self.clone()
        };
        let each = [&main].into_iter().chain(&all).map(|case| case.provided.clone()).collect_vec();
        main.region = if is_whole && !all.is_empty() { found.provided } else { Expr::or(each) };
        main.others = all;
        Ok(main)
    }

    /// The cases that have a series, the usual one first; and the functions of parameters that they divide by.
    fn by_directions(&self, is_whole: &mut bool) -> Result<(Vec<MultivariateSeries>, Vec<Scalar>), Fault> {
        let (mut pending, mut found, mut nonzero, mut failure, mut runs) =
            (vec![Vec::new()], Vec::new(), Vec::new(), None, 0.0);
        while let Some(answers) = pending.pop() {
            runs += 1.0;
            budget::require(Limit::Cases, runs)?;
            match self.in_case(&answers) {
                Ok((series, divisors)) => {
                    match found
                        .iter_mut()
                        .find(|known: &&mut MultivariateSeries| known.with_remainder() == series.with_remainder())
                    {
                        Some(known) => known.provided = Expr::or([known.provided.clone(), series.provided]),
                        None => found.push(series),
                    }
                    nonzero.extend(divisors);
                }
                Err(Stop::Split(question, values)) => pending.extend(
                    values.into_iter().rev().map(|value| [&answers[..], &[(question.clone(), value)]].concat()),
                ),
                Err(Stop::Failed(fault) | Stop::Short(fault)) if fault.error.is_fatal() => return Err(fault),
                Err(Stop::Failed(fault) | Stop::Short(fault)) => failure = failure.or(Some(fault)),
                Err(Stop::Steeper(_) | Stop::Nowhere) => {}
            }
        }
        if found.is_empty() {
            return Err(
                failure.unwrap_or_else(|| Error::undecided("no case of this series holds in these directions").into())
            );
        }
        *is_whole &= failure.is_none();
        Ok((found, nonzero))
    }
}

impl MultivariateSeries {
    /// This case, and the others.
    pub fn each_case(&self) -> impl Iterator<Item = &Self> {
        [self].into_iter().chain(&self.others)
    }

    pub fn with_remainder(&self) -> Expr {
        self.sum.followed_by(&self.remainders)
    }

    /// The cases as they are shown, with their corrections by name. If there is one, its condition is the proviso.
    pub fn shown_cases(&self) -> Vec<Case> {
        let shown = |case: &Self| {
            let (sum, condition) =
                (case.with_remainder(), if self.others.is_empty() { Expr::truth(true) } else { case.provided.clone() });
            let used =
                case.corrections.iter().unique().filter(|formula| sum.subexpressions().contains(formula)).collect_vec();
            let names =
                (1..).map(|number| if used.len() == 1 && number == 1 { "k".to_owned() } else { format!("k{number}") });
            let names =
                names.filter(|name| !self.request.function.has_symbol(name) && !self.request.variables.contains(name));
            let named = used.iter().zip(names).map(|(value, name)| Correction {
                name,
                value: (*value).clone(),
                neutral: 0.into(),
            });
            let corrections = named.collect_vec();
            let name_of =
                |part: &Expr| corrections.iter().find(|it| it.value == *part).map(|it| Expr::symbol(&it.name));
            Case {
                condition,
                sum: if used.is_empty() { sum } else { sum.replace(&mut |part| name_of(part)) },
                corrections,
            }
        };
        self.each_case().map(shown).collect()
    }
}
