//! Conditions and `near`, as equations among the free constants of a family.
//!
//! A value at the point of the series is a limit: the terms that do not tend to one must vanish. A value at another point
//! is carried to the series along a straight line, by connection constants.

use std::cmp::Ordering;

use branchwise_branch::Approach;
use branchwise_expr::Expr;
use branchwise_functions::prelude::*;
use branchwise_kernel::{Error, Result, attempt};
use branchwise_scalar::{Exponent, Scalar, Symbol, Traits};
use branchwise_series::Series;
use itertools::Itertools;

use super::basis::derivative_symbol;
use super::search::{Family, Search, is_minus_infinity};
use crate::engine::{Step, tried};
use crate::multiseries::{Field, Mode, growth_of};
use crate::request::is_infinite;
use crate::scale::{Lead, Monomial, Ratio, Scale, is_significant, lead};
use crate::solve::{System, Values, first_term, solve_for};

/// A derivative of an unknown at a point, which is that of the series if none is named.
struct Value {
    symbol: Symbol,
    unknown: usize,
    order: usize,
    point: Option<Scalar>,
}

#[derive(Default)]
pub(super) struct Conditions {
    values: Vec<Value>,
    equations: Vec<Scalar>,
    /// Further unknowns: the initial values at each other point.
    initial: Vec<Symbol>,
    /// For each constant of a linear equation, the irrational part of its exponent, unless it has an exponential.
    pub exponents: Vec<(Symbol, Option<Scalar>)>,
    pub contradicts: bool,
}

impl Conditions {
    pub fn read(search: &mut Search, system: &System, conditions: &[Expr]) -> Step<Self> {
        let (mut found, mut calls) = (Self::default(), Vec::new());
        for call in conditions.iter().flat_map(Expr::subexpressions).unique() {
            let Some((unknown, order, place)) = System::occurrence(&system.unknowns, call) else { continue };
            let request = &search.cx.problem.request;
            let point = match (&search.cx.problem.centre, is_infinite(place)) {
                (None, true) if is_minus_infinity(place) == is_minus_infinity(&request.point) => None,
                (_, true) => {
                    return Err(Error::unsupported("a condition at infinity needs a series at that infinity").into());
                }
                (centre, false) => {
                    let point = search.cx.reader.read(place)?;
                    if centre.as_ref().map(|centre| centre.equals(&point)).transpose()? == Some(true) {
                        None
                    } else {
                        Some(point)
                    }
                }
            };
            let same = found.values.iter().find(|it| (it.unknown, it.order, &it.point) == (unknown, order, &point));
            let symbol = same.map(|it| it.symbol.clone()).unwrap_or_else(|| search.symbol());
            found.values.extend(
                same.is_none()
                    .then(|| Value { symbol: symbol.clone(), unknown, order, point })
                    .into_iter()
                    .collect_vec(),
            );
            calls.push((call, symbol.shown));
        }
        for condition in conditions {
            let plain =
                condition.replace(&mut |part| calls.iter().find(|call| call.0 == part).map(|call| call.1.clone()));
            found.equations.push(search.cx.reader.read(&plain)?);
        }
        Ok(found)
    }

    pub fn is_empty(&self) -> bool {
        self.equations.is_empty()
    }

    pub fn require_at_the_point(&self) -> Result<()> {
        match self.values.iter().find_map(|value| value.point.as_ref()) {
            Some(point) => Err(Error::unsupported(
                "conditions at another point than that of the series need a linear differential equation",
            )
            .with_help(format!("expand about {}", point.to_expr().brief()))),
            None => Ok(()),
        }
    }

    /// Each way in which the conditions fix the derivatives of each unknown at the point.
    pub fn initial_values(&mut self, system: &System) -> Step<Vec<Vec<Vec<Option<Scalar>>>>> {
        let symbols = self.values.iter().map(|value| value.symbol.clone()).collect_vec();
        let count = self.values.iter().map(|value| value.order).chain([system.order()]).max().unwrap_or(0) + 1;
        let mut ways = Vec::new();
        for values in solve_for(&self.equations, &symbols, Values::default())? {
            let mut given = vec![vec![None; count]; system.unknowns.len()];
            for value in &self.values {
                let found = values.put_in(&value.symbol.clone().into())?;
                given[value.unknown][value.order] =
                    symbols.iter().all(|symbol| !found.symbols().contains(symbol)).then_some(found);
            }
            ways.push(given);
        }
        self.contradicts = ways.is_empty();
        Ok(ways)
    }

    /// Ties the values at other points to the constants of the general solution of one linear equation.
    pub fn connect(
        &mut self,
        search: &mut Search,
        system: &System,
        family: &Family,
        state: &[((usize, usize), Scalar)],
    ) -> Step<()> {
        let points = self.values.iter().filter_map(|value| value.point.clone()).unique().collect_vec();
        if points.is_empty() {
            return Ok(());
        }
        let refusal = |what: &str| Error::unsupported(format!("conditions at another point need {what}"));
        let centre = search.cx.problem.centre.clone().ok_or_else(|| refusal("a series about a finite point"))?;
        let power = |symbol: &Symbol| self.exponents.iter().find(|it| it.0 == *symbol).and_then(|it| it.1.clone());
        let constants = family.constants.iter().map(|it| Some((power(&it.symbol)?, it))).collect::<Option<Vec<_>>>();
        let mut constants =
            constants.ok_or_else(|| refusal("a series about an ordinary or a regular singular point"))?;
        constants.sort_by_key(|(power, it)| (power.clone(), it.exponent.fraction(), it.exponent, it.degree));
        let is_ordinary =
            constants.iter().zip(0..).all(|((power, it), k)| power.is_plainly_zero() && it.exponent == k.into());
        if search.cx.atlas.frame.approach == Approach::Negative && !is_ordinary {
            return Err(refusal("other directions than over=left at a singular point").into());
        }
        let exponents = constants.iter().map(|(power, it)| (power + Scalar::from(it.exponent)).to_expr()).collect_vec();
        let gap = |(low, high): (&(Scalar, &super::search::Constant), &(Scalar, &super::search::Constant))| {
            (high.1.exponent - low.1.exponent).to_integer().filter(|_| low.0 == high.0).unwrap_or(-1)
        };
        let gaps = [-1].into_iter().chain(constants.iter().tuple_windows().map(gap)).map(Expr::from).collect_vec();
        let ((coefficients, rest), variable) =
            (search.coefficients(system)?, search.cx.problem.reader().read(&system.variable)?);
        let at = |value: &Scalar, point: &Scalar| {
            value.substitute(&|symbol| (Some(symbol) == variable.as_symbol()).then(|| point.clone()))
        };
        let polynomials = (0..64).find_map(|power| {
            let moved = |value: &Scalar| {
                at(&(value * variable.powi(power).ok()?), &(&variable + &centre)).ok()?.coefficients_in(&variable)
            };
            [-&rest].iter().chain(&coefficients).map(moved).collect::<Option<Vec<_>>>()
        });
        let polynomials = polynomials.ok_or_else(|| refusal("coefficients that are rational functions"))?;
        for point in points {
            // An ordinary point is mirrored where that makes the path positive, and so the constants plainly real.
            let is_mirrored = is_ordinary && (&point - &centre).sign()? == Some(Ordering::Less);
            let sign = |power: usize| Scalar::from(if is_mirrored && power % 2 == 1 { -1 } else { 1 });
            let list = |(place, terms): (usize, &Vec<Scalar>)| {
                let terms = terms
                    .iter()
                    .enumerate()
                    .map(|(degree, term)| (term * sign(degree + place.saturating_sub(1))).to_expr());
                Expr::list(terms.pad_using(1, |_| 0.into()).collect())
            };
            let shared = [&exponents, &gaps]
                .map(|items| Expr::list(items.clone()))
                .into_iter()
                .chain(polynomials.iter().enumerate().map(list))
                .collect_vec();
            let initial = (0..system.order()).map(|_| search.symbol()).collect_vec();
            for value in self.values.iter().filter(|value| value.point.as_ref() == Some(&point)) {
                let own = state.iter().find(|part| part.0 == (value.unknown, value.order));
                let own = own.ok_or_else(|| refusal("derivatives below the order of the equation"))?;
                let put = |symbol: &Symbol| {
                    (0..initial.len())
                        .find(|order| derivative_symbol(*order) == *symbol)
                        .map(|order| initial[order].clone().into())
                };
                self.equations.push(at(&own.1, &point)?.substitute(&put)? - Scalar::from(value.symbol.clone()));
            }
            for (index, (_, constant)) in constants.iter().enumerate() {
                let mut terms = vec![-Scalar::from(constant.symbol.clone())];
                let forced = (!rest.is_plainly_zero()).then_some((-1, Scalar::from(1)));
                for (order, weight) in initial
                    .iter()
                    .zip(0..)
                    .map(|(symbol, order)| (order, Scalar::from(symbol.clone()) * sign(order as usize)))
                    .chain(forced)
                {
                    let own = [(index as i64 + 1).into(), order.into(), ((&point - &centre) * sign(1)).to_expr()];
                    let number = search.cx.reader.read(&Expr::call("connection", [&shared[..], &own].concat()))?;
                    if number.is_constant() && ![64, 1024].iter().any(|bits| number.ball(*bits).is_finite()) {
                        let message = format!(
                            "the equation has a singular point at {}, or on the straight line to it",
                            point.to_expr().brief()
                        );
                        return Err(Error::unsupported(message).into());
                    }
                    terms.push(number * weight * sign(index));
                }
                self.equations.push(Scalar::sum(terms));
            }
            self.initial.extend(initial);
        }
        Ok(())
    }

    /// The members of a family that meet the conditions, and that start as `near` says.
    pub fn imposed(&self, search: &mut Search, family: Family, near: Option<&[Expr]>) -> Step<Vec<Family>> {
        let (mut equations, variable) = (self.equations.clone(), search.cx.problem.request.variable.clone());
        for value in self.values.iter().filter(|value| value.point.is_none()) {
            let function = (0..value.order)
                .try_fold(family.formulas[value.unknown].clone(), |function, _| function.derivative(&variable))?;
            equations.extend(search.excess(&family, &(function - &value.symbol.shown), &1.into())?);
        }
        for (formula, start) in family.formulas.iter().zip(near.into_iter().flatten()) {
            if is_infinite(start) {
                if !search.is_unbounded(formula)? {
                    return Ok(Vec::new());
                }
            } else {
                let least = if start.has_symbol(&variable) { search.last_term(start)? } else { 1.into() };
                equations.extend(search.excess(&family, &(formula - start), &least)?);
            }
        }
        let values = self.values.iter().map(|value| &value.symbol).chain(&self.initial);
        let unknowns =
            values.chain(family.constants.iter().rev().map(|constant| &constant.symbol)).cloned().collect_vec();
        let mut found = Vec::new();
        for values in solve_for(&equations, &unknowns, Values::default())? {
            let nonzero: Option<Vec<_>> =
                attempt(family.nonzero.iter().chain(&values.divisors).map(|it| values.put_in(it)).collect())?;
            let Some(nonzero) = nonzero.filter(|all| !all.iter().any(Scalar::is_plainly_zero)) else { continue };
            let bindings = values.found.iter().map(|(symbol, value)| (symbol.name(), value.to_expr())).collect_vec();
            let formulas = family.formulas.iter().map(|formula| formula.substitute(&bindings)).collect();
            let constants = family
                .constants
                .iter()
                .filter(|it| values.found.iter().all(|known| known.0 != it.symbol))
                .cloned()
                .collect();
            let family = Family { formulas, constants, nonzero, ..family.clone() }.without_empty_classes();
            found.push(if search.cx.atlas.frame.approach == Approach::Positive {
                family.in_real_waves()?
            } else {
                family
            });
        }
        Ok(found)
    }
}

impl Search<'_, '_> {
    fn is_unbounded(&mut self, function: &Expr) -> Step<bool> {
        let Ok(value) = tried(self.value(function, Exponent::ONE))? else {
            return Ok(growth_of(&mut Field::new(self.cx, Mode::default())?, function)?
                .is_some_and(|growth| growth.size.is_gt()));
        };
        for part in &value.0 {
            let Some((exponent, first)) = first_term(self.cx, &part.series)? else { continue };
            let ratio = Scale::generic(self.cx)
                .compare_to_power(Monomial { growth: &part.growth, exponent }, Exponent::ZERO)?;
            if ratio.tends(Ordering::Greater)
                || ratio == Ratio::Unknown
                || (ratio == Ratio::Constant && first.has(Traits::SLOW))
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The smallest term of a start, or its first if it has no end.
    fn last_term(&mut self, start: &Expr) -> Step<Expr> {
        let node = self.node(start)?;
        let Ok(Some(first)) = tried(lead(self.cx, &node))? else { return Ok(start.clone()) };
        let (value, frame) = (self.value(start, first.exponent + self.cx.problem.reach)?, self.cx.atlas.frame.clone());
        let part = value.0.iter().find(|part| part.growth == first.growth && part.series.is_exact());
        let (exponent, coefficient) =
            part.and_then(|part| part.series.terms().last().cloned()).unwrap_or((first.exponent, first.coefficient));
        let log = coefficient
            .collect(Traits::SLOW)
            .into_iter()
            .map(|term| term.0)
            .min_by_key(Scalar::slow_degree)
            .unwrap_or_else(|| 1.into());
        Ok(frame.write(&first.growth).apply("exp") * frame.monomial(&log.to_expr(), exponent))
    }

    /// The coefficients of the terms of a function that are not proved smaller than a monomial.
    fn excess(&mut self, family: &Family, function: &Expr, monomial: &Expr) -> Step<Vec<Scalar>> {
        let node = self.node(monomial)?;
        let found = lead(self.cx, &node).and_then(|bound| match bound {
            Some(bound) => self.terms_above(family, function, &bound),
            None => Ok(Vec::new()),
        });
        match tried(found)? {
            Err(error) if error.kind == branchwise_kernel::ErrorKind::Unsupported => {
                let growth = growth_of(&mut Field::new(self.cx, Mode::default())?, &(function / monomial))?;
                Ok(Vec::from_iter(growth.filter(|growth| growth.size.is_ge()).map(|growth| growth.coefficient)))
            }
            other => Ok(other?),
        }
    }

    fn terms_above(&mut self, family: &Family, function: &Expr, bound: &Lead) -> Step<Vec<Scalar>> {
        let apart = family
            .constants
            .iter()
            .filter(|constant| constant.growth != bound.growth)
            .map(|constant| constant.exponent);
        // A derivative may move the powers of an exponential part by any amount, and its first terms are enough.
        let order = apart.fold(bound.exponent, Exponent::max) + Exponent::ONE;
        let (mut found, none) = (Vec::new(), Series::default());
        for part in self.value(function, order)?.0 {
            for (exponent, coefficient) in part.series.terms() {
                let ours = Monomial { growth: if part.is_plain() { &none } else { &part.growth }, exponent: *exponent };
                if Scale::generic(self.cx).compare(ours, bound.monomial())?.tends(Ordering::Less) {
                    break;
                }
                let is_level = *exponent == bound.exponent && part.growth == bound.growth;
                for (key, factor) in self.cx.in_full(coefficient)?.collect(Traits::SLOW) {
                    if (!is_level || key.slow_degree() >= bound.coefficient.slow_degree())
                        && is_significant(self.cx, &factor)?
                    {
                        found.push(factor);
                    }
                }
            }
        }
        Ok(found)
    }
}
