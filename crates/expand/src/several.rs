//! What several variables add to the engine.
//!
//! The graph, the driver, the solver and the series of each function are those of one variable. What differs is which
//! monomials are small, and so what a leading term is: a [`Scheme`] says so, and becomes steeper where a divisor needs it.
//! A correction is a formula in all the variables, and each case states the region in which it holds. The invariant is that every term of a
//! divisor, known or not, is a bounded multiple of its leading one in that region.

mod cases;
mod context;
mod corrections;
mod factors;
mod functions;
mod fuss_catalan;
mod radial;
mod real;
mod scheme;

use std::sync::Arc;

use branchwise_expr::{Comparator, Expr, Kind};
use branchwise_functions::Primitive;
use branchwise_functions::prelude::*;
use branchwise_kernel::budget::{self, Limit};
use branchwise_kernel::{Error, Rational, Result, attempt, cutoffs, parallel};
use branchwise_scalar::{Exponent, Reader, Scalar, Traits};
use branchwise_series::multivariate::Multivariate;
use itertools::Itertools;

use self::context::{Axis, Context, Step, Stop, StoredTerms};
use self::factors::Part;
use self::scheme::Scheme;
use crate::answer::{Cases, Conditional, Recipe, Stored, simplify, with_recipes};
use crate::request::{Extent, Over, Request};

/// The working order rises at most this far, besides what large exponents call for, in search of a leading term.
const SEARCH: i64 = 16;

#[derive(Clone, Debug, PartialEq)]
pub struct MultivariateRequest {
    pub function: Expr,
    pub variables: Vec<String>,
    pub points: Vec<Expr>,
    pub orders: Orders,
    /// The directions of each variable.
    pub over: Over,
    pub facts: Vec<Expr>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Orders {
    Total(Rational),
    Each(Vec<Rational>),
}

#[derive(Clone)]
pub struct MultivariateSeries {
    /// Its orders are those that were reached.
    pub request: MultivariateRequest,
    /// `z - z0`, or `1/z`, for each variable.
    pub bases: Vec<Expr>,
    /// The exponent of each base, and the coefficient.
    pub terms: Arc<[(Vec<Rational>, Expr)]>,
    pub sum: Expr,
    /// The `O(...)` terms. An exact sum has none.
    pub remainders: Vec<Expr>,
    /// The region in which these terms hold, and what they need of parameters.
    pub provided: Expr,
    /// The other cases, each with its own region; and the region in which one of all the cases holds.
    pub others: Vec<MultivariateSeries>,
    pub region: Expr,
    pub notes: Vec<String>,
    /// The formulas of the corrections that the coefficients may hold.
    corrections: Vec<Expr>,
    scheme: Scheme,
    /// Nothing, if there are essential factors.
    stored: Option<Arc<StoredTerms>>,
}

impl Orders {
    pub fn written(&self) -> Expr {
        match self {
            Self::Total(order) => order.clone().into(),
            Self::Each(orders) => Expr::list(orders.iter().cloned().map(Expr::from).collect()),
        }
    }

    /// The orders that a number, or a list of numbers, stands for.
    pub fn read(expr: &Expr) -> Option<Self> {
        match expr.kind() {
            Kind::List(items) => {
                items.iter().map(|item| item.as_number().cloned()).collect::<Option<_>>().map(Self::Each)
            }
            _ => expr.as_number().cloned().map(Self::Total),
        }
    }

    /// One for each measure of a scheme.
    fn limits(&self, scheme: Scheme) -> Result<Vec<Exponent>> {
        match self {
            Self::Total(order) => Ok(vec![Exponent::from_rational(order)?; scheme.measure_count()]),
            Self::Each(orders) => orders.iter().map(Exponent::from_rational).collect(),
        }
    }
}

/// The request of a stored series, and the steepness of its scheme.
fn read_stored(series: &Expr) -> Option<(MultivariateRequest, i64)> {
    let recipe = Recipe::of(series).filter(|recipe| recipe.has_several_variables)?;
    let (steepness, over) = recipe.options.split_first()?;
    let request = MultivariateRequest {
        function: recipe.function.clone(),
        variables: recipe
            .variable
            .items()
            .iter()
            .map(|item| item.as_symbol().map(str::to_owned))
            .collect::<Option<_>>()?,
        points: recipe.point.items().to_vec(),
        orders: Orders::read(recipe.order)?,
        over: Over::read(over),
        facts: Vec::new(),
    };
    Some((request, steepness.as_integer()?))
}

fn stored_in(expr: &Expr) -> Vec<(MultivariateRequest, i64)> {
    expr.subexpressions().filter_map(read_stored).collect()
}

/// The greatest size of an exponent in an expression, within reason.
fn largest_exponent(expr: &Expr) -> i64 {
    let size = |part: &Expr| match part.kind() {
        Kind::Power(_, exponent) => exponent.as_number().map(|number| number.to_f64().abs().min(256.0).ceil() as i64),
        _ => None,
    };
    expr.subexpressions().filter_map(size).max().unwrap_or(1)
}

impl MultivariateRequest {
    /// The request for an expression that holds series in several variables, if it does. It asks for more than
    /// they can be expected to determine.
    pub fn for_operands(expr: &Expr, facts: &[Expr]) -> Option<Self> {
        let (first, _) = stored_in(expr).into_iter().next()?;
        let raised = |order: &Rational| order + Rational::from(2 + largest_exponent(expr).min(8));
        let orders = match &first.orders {
            Orders::Total(order) => Orders::Total(raised(order)),
            Orders::Each(orders) => Orders::Each(orders.iter().map(raised).collect()),
        };
        Some(Self { function: expr.clone(), orders, facts: facts.to_vec(), ..first })
    }

    /// The series in the case that gives these answers, and the functions of parameters that it divides by.
    fn in_case(&self, answers: &[(Expr, i64)]) -> Step<(MultivariateSeries, Vec<Scalar>)> {
        let (mut request, stored) = (self.clone(), stored_in(&self.function));
        for (theirs, _) in &stored {
            request.over = request.over.within(theirs.over.clone())?;
        }
        let axes = Axis::all(&request)?;
        let steepness = stored.iter().map(|stored| stored.1).max().unwrap_or(0);
        let mut scheme = Scheme { count: axes.len(), is_total: matches!(self.orders, Orders::Total(_)), steepness };
        let most = Exponent::whole(SEARCH + 2 * largest_exponent(&self.function));
        let (mut extra, mut best) = (Exponent::ZERO, None);
        loop {
            let wanted = self.orders.limits(scheme)?;
            wanted.iter().try_for_each(|order| budget::require(Limit::Order, order.to_f64()))?;
            let working = wanted.iter().map(|order| (*order).max(Exponent::ONE) + extra).collect_vec();
            let mut cx = Context::new(&request, &axes, scheme, scheme.bounds(&working), answers);
            let function = cx.lower(&self.function)?;
            match cx.parts(&function) {
                Ok(parts) => {
                    let reached =
                        parts.iter().fold(wanted.clone(), |most, part| scheme.reached(part.series.orders(), &most));
                    let deficit =
                        wanted.iter().zip(&reached).map(|pair| *pair.0 - *pair.1).max().unwrap_or(Exponent::ZERO);
                    if deficit.is_zero() || best.as_ref() == Some(&reached) {
                        return Ok((cx.finish_all(&parts, &reached)?, cx.divisors()));
                    }
                    (extra, best) = (extra + deficit, Some(reached));
                }
                Err(Stop::Steeper(steepness)) => (scheme.steepness, extra, best) = (steepness, Exponent::ZERO, None),
                Err(Stop::Short(_)) if extra < most => extra = (extra * 2 + 2.into()).min(most),
                Err(stop) => return Err(stop),
            }
        }
    }
}

impl Context<'_> {
    /// The sum of the parts. A coefficient holds its essential factor, and so does a remainder.
    fn finish_all(&mut self, parts: &[Part], orders: &[Exponent]) -> Result<MultivariateSeries> {
        let (mut all, mut sums) = (self.finish(&parts[0].series, orders)?, Vec::new());
        if parts.len() == 1 && parts[0].growth.is_plainly_zero() {
            return Ok(all);
        }
        let (mut terms, mut remainders) = (Vec::<(Vec<Rational>, Expr)>::new(), Vec::new());
        for Part { growth, series } in parts {
            let (factor, own) = (growth.exp()?.to_expr(), self.finish(series, orders)?);
            for (powers, coefficient) in own.terms.iter() {
                match terms.iter_mut().find(|term| term.0 == *powers) {
                    Some(term) => term.1 = &term.1 + coefficient * &factor,
                    None => terms.push((powers.clone(), coefficient * &factor)),
                }
            }
            sums.extend((!own.terms.is_empty()).then(|| &factor * &own.sum));
            remainders.extend(
                own.remainders.iter().flat_map(|it| it.kind().children()).map(|size| (&factor * size).apply("O")),
            );
            all.notes = own.notes;
        }
        Ok(MultivariateSeries { terms: terms.into(), sum: Expr::sum(sums), remainders, stored: None, ..all })
    }

    fn finish(&mut self, series: &Multivariate, orders: &[Exponent]) -> Result<MultivariateSeries> {
        let (scheme, stored) = (self.scheme, self.to_store(series));
        let (mut kept, mut omitted, mut has_log) = (Vec::new(), series.tail().to_vec(), self.has_log);
        for (powers, coefficient) in series.terms() {
            let coefficient = coefficient.tidy()?;
            if coefficient.is_plainly_zero() {
                continue;
            } else if scheme.is_within(powers, orders) {
                has_log |= coefficient.has(Traits::SLOW);
                kept.push((powers, coefficient));
                continue;
            }
            for (bound, degree) in omitted.iter_mut().zip(series.grading().degrees(powers)?) {
                *bound = Some(bound.map_or(degree, |bound| bound.min(degree)));
            }
        }
        if scheme.steepness == 0 {
            kept.sort_by_key(|term| (scheme::total(term.0), std::cmp::Reverse(term.0)));
        }
        let bases = self.axes.iter().map(|axis| axis.frame.base.clone()).collect_vec();
        let mut remainders = Vec::new();
        if let Some(least) = omitted.into_iter().collect::<Option<Vec<_>>>() {
            for powers in scheme.remainders(&least, orders) {
                let size = Expr::sum(bases.iter().map(|base| base.apply("abs")));
                let rest = if scheme.is_radial() { orders[0] - scheme::total(&powers) } else { Exponent::ZERO };
                remainders.push(
                    branchwise_branch::monomial(&self.monomial(1.into(), &powers), &size, &rest.into()).apply("O"),
                );
            }
        }
        if !remainders.is_empty() && has_log {
            self.notes.push("The remainder is up to powers of the logarithms.".into());
        }
        if scheme.steepness > 0 {
            let pairs = self.axes.iter().tuple_windows().map(|(small, large)| {
                format!(
                    "{} is small beside {}",
                    small.frame.base,
                    large.frame.monomial(&1.into(), scheme.steepness.into())
                )
            });
            self.notes.insert(0, format!("This is expanded in the order given: {}.", pairs.format(", and ")));
        }
        let reached = match self.request.orders {
            Orders::Total(_) => Orders::Total(orders[0].into()),
            Orders::Each(_) => Orders::Each(orders.iter().map(|order| (*order).into()).collect()),
        };
        let exponents = |powers: &[Exponent]| powers.iter().map(|power| Rational::from(*power)).collect();
        let written = if kept.len() < cutoffs::UNREAD_SERIES_TERMS { Scalar::to_expr } else { Scalar::to_plain_expr };
        let terms = parallel::map_plain(kept, |term| (exponents(term.0), written(&term.1))).into();
        Ok(MultivariateSeries {
            request: MultivariateRequest {
                orders: reached,
                function: with_recipes(&self.request.function),
                ..self.request.clone()
            },
            stored: Some(Arc::new(stored)),
            others: Vec::new(),
            region: Expr::truth(true),
            corrections: self.corrections.iter().map(|known| known.0.clone()).collect(),
            bases,
            sum: self.sum(&terms),
            terms,
            remainders,
            provided: Expr::and(self.region.iter().cloned()),
            notes: self.notes.iter().unique().cloned().collect(),
            scheme,
        })
    }

    fn sum(&self, terms: &Arc<[(Vec<Rational>, Expr)]>) -> Expr {
        let frames = self.axes.iter().map(|axis| axis.frame.clone()).collect_vec();
        let (bases, all) = (frames.iter().map(|frame| frame.base.clone()).collect_vec(), terms.clone());
        let term = move |index: usize| {
            let factors = frames.iter().zip(&all[index].0);
            factors.fold(all[index].1.clone(), |product, (frame, power)| frame.rational_monomial(&product, power))
        };
        // Only a term of degree 0, 1 or -1 can be a number or a sum.
        let degree = |powers: &[Rational]| powers.iter().map(|power| power.to_f64().abs()).sum::<f64>();
        let start = terms.iter().rposition(|term| degree(&term.0) <= 1.0).map_or(0, |last| last + 1);
        let (first, ingredients) = ((0..start).map(&term).collect(), terms.iter().map(|term| term.1.clone()));
        let middle = (terms.len() - start, move |index| term(start + index));
        Expr::long_sum(first, middle, bases.into_iter().chain(ingredients), Vec::new())
    }
}

impl MultivariateSeries {
    /// The series as an operand of further arithmetic.
    pub fn operand(&self) -> Expr {
        let MultivariateRequest { function, variables, points, orders, over, .. } = &self.request;
        let variables = Expr::list(variables.iter().map(|name| Expr::symbol(name)).collect());
        let options = Expr::list([vec![self.scheme.steepness.into()], over.written()].concat());
        let recipe = Primitive::Multivariate.call(vec![
            function.clone(),
            variables,
            Expr::list(points.clone()),
            orders.written(),
            options,
        ]);
        match self.stored.as_ref().filter(|_| self.others.is_empty() && self.provided.is_true()) {
            Some(stored) => Stored::leaf(stored.clone(), recipe, &stored.symbols),
            None => recipe,
        }
    }

    /// The coefficient of the product of the bases to these powers.
    pub fn coefficient(&self, exponents: &[Rational]) -> Result<Conditional> {
        let found: Vec<_> = self.each_case().map(|case| case.own_coefficient(exponents)).try_collect()?;
        let cases =
            found.iter().map(|it| (it.provided.clone(), vec![(Some(it.value.clone()), Expr::truth(true))])).collect();
        Ok(Conditional {
            notes: found[0].notes.clone(),
            ..Conditional::of_cases(Cases { cases, provided: self.region.clone() })
        })
    }

    fn own_coefficient(&self, exponents: &[Rational]) -> Result<Conditional> {
        if exponents.len() != self.bases.len() {
            return Err(Error::invalid(format!("this series needs a list of {} exponents", self.bases.len())));
        }
        let powers: Vec<_> = exponents.iter().map(Exponent::from_rational).try_collect()?;
        if !self.remainders.is_empty() && !self.scheme.is_within(&powers, &self.request.orders.limits(self.scheme)?) {
            return Err(
                Error::undecided("this coefficient lies in the remainder").with_help("expand to a higher order")
            );
        }
        let value = self.terms.iter().find(|term| term.0 == exponents).map_or_else(|| 0.into(), |term| term.1.clone());
        let notes = self.notes.iter().take((self.scheme.steepness > 0).into()).cloned().collect();
        Ok(Conditional { value, provided: self.provided.clone(), notes })
    }

    /// The exact value of the sum, without its remainder, at a point of its region.
    pub fn evaluate(&self, point: &[Expr]) -> Result<Conditional> {
        let MultivariateRequest { variables, facts, .. } = &self.request;
        if point.len() != variables.len() {
            return Err(Error::invalid(format!("this series needs a list of {} values", variables.len())));
        }
        let bindings = variables.iter().map(String::as_str).zip(point.iter().cloned()).collect_vec();
        let (mut cases, mut open) = (Vec::new(), Vec::new());
        for case in self.each_case() {
            let condition = case.provided.substitute(&bindings);
            let condition = match attempt(Reader::new(facts, false).holds(&condition))?.flatten() {
                Some(false) => continue,
                Some(true) => Expr::truth(true),
                None => condition,
            };
            let value = simplify(&case.sum.substitute(&bindings), facts, false)?;
            cases.push((condition.clone(), vec![(Some(value), Expr::truth(true))]));
            open.push(condition);
        }
        if cases.is_empty() {
            return Err(Error::undefined(format!("the series holds only where {}", self.region)));
        }
        let Conditional { value, provided, .. } = Conditional::of_cases(Cases { cases, provided: Expr::or(open) });
        Ok(Conditional { value, provided, notes: self.notes_on_place(&bindings)? })
    }

    /// What must be said of a point unless it is in the directions of each variable, and well in their order of size.
    fn notes_on_place(&self, bindings: &[(&str, Expr)]) -> Result<Vec<String>> {
        let MultivariateRequest { function, points, over, facts, .. } = &self.request;
        let mut notes = Vec::new();
        for ((variable, value), point) in bindings.iter().zip(points) {
            let request = Request::new(function.clone(), variable, point.clone(), Extent::Known);
            notes.extend(Request { over: over.clone(), facts: facts.clone(), ..request }.note_on_directions(value)?);
        }
        for (small, large) in self.bases.iter().tuple_windows().filter(|_| self.scheme.steepness > 0) {
            let large = branchwise_branch::monomial(&1.into(), large, &self.scheme.steepness.into());
            let is_below = |share: Expr| {
                let condition = small.apply("abs").compare(Comparator::Less, &(share * large.apply("abs")));
                attempt(Reader::new(facts, false).holds(&condition.substitute(bindings))).map(Option::flatten)
            };
            if is_below(1.into())? == Some(false) {
                notes.push(format!(
                    "The point is outside the region of the series: {small} is not small beside {large}."
                ));
            } else if is_below(Rational::ratio(1, 8).into())? != Some(true) {
                notes.push(format!("The series holds only where {small} is small beside {large}."));
            }
        }
        Ok(notes)
    }
}
