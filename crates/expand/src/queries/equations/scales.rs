//! Starts on any scale: those that `near` gives, and those of an algebraic equation in which two terms balance.
//!
//! The balance is f(y) = g(x). Taking logarithms of both sides, and putting exp(u) for y, makes f a power of the unknown
//! after a few steps. The equation in that form is the one that is solved, since Newton's steps converge on it.

use branchwise_expr::Expr;
use branchwise_functions::prelude::*;
use branchwise_functions::{Primitive, formula};
use branchwise_kernel::{Error, attempt};
use branchwise_scalar::{Domain, Symbol, Traits};
use branchwise_series::Series;
use itertools::Itertools;

use super::search::{Family, Head, Search, is_minus_infinity};
use crate::answer::Start;
use crate::engine::{Step, on_regions, tried};
use crate::multiseries::{Field, Growth, Mode, growth_of, terms_of_solution};
use crate::request::{Extent, Over, Request, is_infinite};
use crate::rules;
use crate::scale::lead;
use crate::solve::System;

/// No more logarithms and reciprocals than this are taken of a balance.
const MOST_REWRITES: usize = 8;
/// A start is tried to this many terms.
const TRIED_TERMS: usize = 3;

/// f(u) = g(x) + rest(x, u), where y is `outer` of u. Both u and f(u) are unbounded at the end.
struct Balance {
    f: Expr,
    g: Expr,
    right: Expr,
    outer: Expr,
}

impl Search<'_, '_> {
    fn growth(&mut self, function: &Expr) -> Step<Option<Growth>> {
        growth_of(&mut Field::new(self.cx, Mode::default())?, function)
    }

    /// The leading term of a function of the first slot, as that tends to infinity.
    fn growth_in_unknown(&self, function: &Expr) -> Step<Option<Growth>> {
        let request = Request::new(System::symbol(0), &System::name(0), formula("oo"), Extent::Known);
        let (problem, mut atlas) =
            rules::problem(Request { facts: self.cx.problem.request.facts.clone(), over: Over::Right, ..request })?;
        let solved = on_regions(&problem, &mut atlas, |cx| growth_of(&mut Field::new(cx, Mode::default())?, function));
        let found = solved.map_err(|fault| fault.error)?.into_iter().exactly_one();
        Ok(found
            .map_err(|_| {
                Error::undecided("the growth of the equation depends on its parameters")
                    .with_help("give their signs with assume(...)")
            })?
            .value)
    }

    /// A real function of the first slot, which is large, with each logarithm of a product taken apart. An exponential of
    /// a first few terms is of no use.
    fn without_logs_of_exponentials(&self, function: &Expr) -> Step<Expr> {
        let mut reader = self.cx.problem.reader();
        reader.bind(System::symbol(0), Symbol::parameter(&System::name(0), Domain::above(16)).into());
        let real = attempt(reader.read(function))?.filter(|value| value.im().is_ok_and(|part| part.is_plainly_zero()));
        let simple = real.map_or(function.clone(), |value| value.to_expr());
        Ok(simple.rebuild(&mut |part| {
            let inner = &part.arguments_of(Primitive::Log)?[0];
            let operand = inner
                .as_call("gamma")
                .map(|it| it[0].clone())
                .or_else(|| Some(&inner.as_call("factorial")?[0] + Expr::from(1)))?;
            reader.read(&operand).ok()?.sign().ok()?.filter(|sign| sign.is_gt()).map(|_| operand.apply("loggamma"))
        }))
    }

    /// The family on any scale that has this head, and the sum of its first terms.
    fn tried_start(&mut self, system: &System, head: &Expr) -> Step<(Family, Expr)> {
        let sum = terms_of_solution(&mut Field::new(self.cx, Mode::default())?, system, head, &[], TRIED_TERMS)?.sum;
        let notes = Vec::from_iter(
            (system.order() > 0).then(|| "This family is partial: free constants are taken as 0.".to_owned()),
        );
        Ok((self.family(system, Start::Scales { head: head.clone(), free: Vec::new() }, notes), sum))
    }

    /// The solutions with this start, which may be a limit, or infinite, or missing.
    pub fn on_scales(&mut self, system: &System, start: Option<&Expr>) -> Step<Vec<Family>> {
        let variable = self.cx.problem.request.variable.clone();
        if let Some(head) = start.filter(|start| start.has_symbol(&variable)) {
            let found = self.follow(|search| Ok(vec![search.tried_start(system, head)?.0]))?;
            if !found.is_empty() || system.order() > 0 {
                return Ok(found);
            }
        }
        let value =
            attempt(system.read(&self.cx.problem.reader(), &system.residuals[0]))?.filter(|_| system.order() == 0);
        let Some(value) = value else {
            self.may_lack("its start is on no scale that was sought");
            return Ok(Vec::new());
        };
        let terms = value
            .cleared()
            .collect(Traits::NAMED)
            .into_iter()
            .map(|term| (term.0.to_expr(), term.1.to_expr()))
            .collect_vec();
        let (u, mut limit) = (System::symbol(0), start.cloned());
        if let Some(head) = start.filter(|start| start.has_symbol(&variable)) {
            limit = self.growth(head)?.map(|growth| match growth.size {
                std::cmp::Ordering::Less => 0.into(),
                std::cmp::Ordering::Equal => growth.term,
                _ => formula(if growth.coefficient.looks_negative() { "-oo" } else { "oo" }),
            });
        }
        let outers = match limit {
            Some(limit) if is_minus_infinity(&limit) => vec![-&u],
            Some(limit) if limit == formula("oo") => vec![u.clone()],
            Some(limit) if is_infinite(&limit) => vec![u.clone(), -&u],
            Some(limit) => vec![&limit + u.powi(-1), limit - u.powi(-1)],
            None => vec![u.clone(), -&u, u.powi(-1), -u.powi(-1)],
        };
        let (mut found, mut firsts) = (Vec::new(), Vec::new());
        for (outer, (i, j)) in itertools::iproduct!(&outers, (0..terms.len()).tuple_combinations()) {
            let ((top, ours), (bottom, theirs)) = (&terms[j], &terms[i]);
            if top.has_symbol(&variable) || bottom.has_symbol(&variable) {
                continue;
            }
            let others =
                terms.iter().enumerate().filter(|term| ![i, j].contains(&term.0)).map(|(_, term)| &term.0 * &term.1);
            let (g, at) = (-theirs / ours, [(&*System::name(0), outer.clone())]);
            let right = (&g - Expr::sum(others) / (ours * bottom)).substitute(&at);
            let balance = Balance { f: (top / bottom).substitute(&at), g, right, outer: outer.clone() };
            found.extend(self.guess(|search| search.of_balance(system, balance, &mut firsts))?);
        }
        if found.is_empty() {
            self.may_lack("no two terms of the equation balance on the real axis");
        }
        Ok(found)
    }

    /// `firsts` has the first terms of the solutions that are known already.
    fn of_balance(&mut self, system: &System, mut balance: Balance, firsts: &mut Vec<Expr>) -> Step<Vec<Family>> {
        let name = System::name(0);
        for _ in 0..MOST_REWRITES {
            let Some(Growth { coefficient, size, power, has_logarithms, .. }) = self.growth_in_unknown(&balance.f)?
            else {
                break;
            };
            let (scale, mut sides) = (coefficient.to_expr(), [&mut balance.f, &mut balance.g, &mut balance.right]);
            if size.is_le() {
                sides.iter_mut().for_each(|side| **side = if size.is_eq() { &**side - &scale } else { side.powi(-1) });
                continue;
            }
            sides.iter_mut().for_each(|side| **side = &**side / &scale);
            let Some(target) = self.growth(sides[1])?.filter(|target| target.size.is_gt()) else { break };
            if let Some(power) = power.as_ref().filter(|_| !has_logarithms) {
                let head = target.term.pow(&power.inverse()?.to_expr());
                return self.of_power(system, &balance, &head, firsts);
            }
            if target.coefficient.sign()?.is_none_or(|sign| sign.is_le()) {
                break;
            }
            if power.as_ref().is_none_or(|power| !power.is_plainly_zero()) {
                sides.iter_mut().for_each(|side| **side = side.apply("log"));
            }
            if power.is_some() {
                let at = [(&*name, System::symbol(0).apply("exp"))];
                [&mut balance.f, &mut balance.right, &mut balance.outer]
                    .into_iter()
                    .for_each(|part| *part = part.substitute(&at));
            }
            balance.f = self.without_logs_of_exponentials(&balance.f)?;
        }
        Ok(Vec::new())
    }

    fn of_power(
        &mut self,
        system: &System,
        balance: &Balance,
        head: &Expr,
        firsts: &mut Vec<Expr>,
    ) -> Step<Vec<Family>> {
        let outer = |inner: &Expr| balance.outer.substitute(&[(&System::name(0), inner.clone())]);
        let own = System::new(&[system.written(&(&balance.f - &balance.right))], &system.unknowns, &system.variable)?;
        let (mut family, sum) = self.tried_start(&own, head)?;
        let first = outer(&sum);
        for known in firsts.iter() {
            let gap = self.growth(&(&first - known))?;
            let second = self.growth(&(&first - outer(head)))?;
            if gap
                .zip(second)
                .map(|(gap, second)| self.growth(&(gap.term / second.term)))
                .transpose()?
                .flatten()
                .is_none_or(|ratio| ratio.size.is_lt())
            {
                return Ok(Vec::new());
            }
        }
        firsts.push(first.clone());
        // A solution that is a series in powers is left to the solver of those, which takes all directions.
        let (node, mut terms) = (self.node(&first)?, Series::default());
        for _ in 0..2 {
            let rest = crate::graph::Node::sum([node.clone(), self.node(&-self.cx.atlas.frame.write(&terms))?]);
            let Ok(Some(next)) = tried(lead(self.cx, &rest))? else { break };
            let is_polynomial = next.coefficient.coefficients_in(&self.cx.atlas.frame.slow.clone().into()).is_some();
            if !next.growth.is_exact_zero() || !is_polynomial {
                break;
            }
            terms = terms.plus(&Series::monomial(next.coefficient, next.exponent))?;
            let heads = [Head { terms: terms.clone(), last: next.exponent }];
            let found = self.guess(|search| {
                if search.is_regular(system, &heads)? { search.settled(system, Some(&heads)) } else { Ok(Vec::new()) }
            })?;
            if !found.is_empty() {
                return Ok(found);
            }
        }
        family.formulas[0] = outer(&family.formulas[0]);
        Ok(vec![family])
    }
}
