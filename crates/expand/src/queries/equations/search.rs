//! The search for solutions: which method suits the equations, and what has been found.

use branchwise_expr::Expr;
use branchwise_functions::formula;

use branchwise_kernel::{Error, ErrorKind};
use branchwise_scalar::{Domain, Exponent, Scalar, Symbol, Traits};
use branchwise_series::Series;
use itertools::Itertools;

use super::conditions::Conditions;
use crate::answer::Value;
use crate::engine::{Context, Driver, Step, tried};
use crate::graph::{Lowering, Node};
use crate::request::is_infinite;
use crate::scale::lead;
use crate::solve::{System, Values, roots, solve_for};

/// The terms of `near` are read to this many orders past its first.
const NEAR_DEPTH: Exponent = Exponent::whole(64);

/// A free constant, and the monomial at which it enters: exp(growth)*t^exponent*log^degree.
#[derive(Clone)]
pub(super) struct Constant {
    pub symbol: Symbol,
    pub growth: Series,
    pub exponent: Exponent,
    pub degree: usize,
}

/// Solutions that differ only in their constants.
#[derive(Clone)]
pub(super) struct Family<Divisor = Scalar> {
    pub formulas: Vec<Expr>,
    /// In falling order of size.
    pub constants: Vec<Constant>,
    pub nonzero: Vec<Divisor>,
    /// What keeps the classes of a linear equation apart.
    pub gaps: Vec<Scalar>,
    pub notes: Vec<String>,
}

/// The terms of an unknown up to an exponent, past which all is yet to be found.
#[derive(Clone)]
pub(super) struct Head {
    pub terms: Series,
    pub last: Exponent,
}

pub(super) struct Search<'c, 'a> {
    pub cx: &'c mut Context<'a>,
    symbols: usize,
    /// The constants in the heads that are being followed.
    pub constants: Vec<Constant>,
    /// Why the list may not be whole.
    pub partial: Option<String>,
    /// The last reason for which a start was given up.
    pub failure: Option<Error>,
}

impl<'c, 'a> Search<'c, 'a> {
    pub fn new(cx: &'c mut Context<'a>) -> Self {
        Self { cx, symbols: 0, constants: Vec::new(), partial: None, failure: None }
    }

    pub fn symbol(&mut self) -> Symbol {
        self.symbols += 1;
        Symbol::parameter(&format!("\0C{}", self.symbols), Domain::default())
    }

    pub fn constant(&mut self, exponent: Exponent, degree: usize) -> Constant {
        Constant { symbol: self.symbol(), growth: Series::default(), exponent, degree }
    }

    pub fn node(&mut self, function: &Expr) -> Step<Node> {
        let variable = [self.cx.atlas.frame.variable.clone()];
        Ok(Lowering::function(&mut self.cx.reader, &variable, function)?)
    }

    pub fn value(&mut self, function: &Expr, order: Exponent) -> Step<Value> {
        let node = self.node(function)?;
        self.cx.expand(&node, order)
    }

    pub fn may_lack(&mut self, reason: &str) {
        self.partial.get_or_insert_with(|| reason.to_owned());
    }

    /// Follows one start. Its constants and divisors are its own, and a failure leaves the list partial.
    pub fn follow(&mut self, work: impl FnOnce(&mut Self) -> Step<Vec<Family>>) -> Step<Vec<Family>> {
        let (constants, divisors) = (self.constants.len(), self.cx.findings.nonzero.len());
        let outcome = tried(work(self))?;
        self.constants.truncate(constants);
        self.cx.findings.nonzero.truncate(divisors);
        Ok(outcome.unwrap_or_else(|error| {
            log::debug!("a start is given up: {}", error.message);
            self.may_lack(&format!("one start was given up, as {}", error.message));
            self.failure = Some(error);
            Vec::new()
        }))
    }

    /// The same for a guess, whose failure says nothing.
    pub fn guess(&mut self, work: impl FnOnce(&mut Self) -> Step<Vec<Family>>) -> Step<Vec<Family>> {
        let before = (self.partial.clone(), self.failure.clone());
        let found = self.follow(work)?;
        if found.is_empty() {
            (self.partial, self.failure) = before;
        }
        Ok(found)
    }

    pub fn run(
        mut self,
        system: &System,
        conditions: &[Expr],
        near: Option<&[Expr]>,
    ) -> Step<(Vec<Family>, Option<String>)> {
        let mut conditions = Conditions::read(&mut self, system, conditions)?;
        let found = self.families(system, &mut conditions, near)?;
        let (count, mut kept) = (found.len(), Vec::new());
        for family in found {
            kept.extend(self.follow(|search| conditions.imposed(search, family, near))?);
        }
        if !kept.is_empty() {
            return Ok((kept, self.partial));
        }
        let start = near.map(|near| near.iter().map(Expr::brief).join(", "));
        let error = match (self.failure, start, &self.partial) {
            (Some(error), ..) => error,
            (_, Some(start), None) => Error::undefined(format!("no solution is near {start}")),
            (_, None, None) if !conditions.is_empty() && (count > 0 || conditions.contradicts) => {
                Error::undefined("the conditions contradict each other, or the equations")
            }
            (_, None, None) if !conditions.is_empty() => {
                Error::undefined("no series solution meets these conditions: they contradict the equations")
            }
            (_, None, None) => Error::undefined("these equations have no series solution here"),
            (_, start, Some(reason)) => {
                let place = start.map(|start| format!(" near {start}")).unwrap_or_default();
                Error::unsupported(format!("no solution was found{place}: {reason}"))
                    .with_help("near= may give the leading terms of one")
            }
        };
        Err(error.into())
    }

    pub fn families(
        &mut self,
        system: &System,
        conditions: &mut Conditions,
        near: Option<&[Expr]>,
    ) -> Step<Vec<Family>> {
        let (is_single, is_differential) = (system.unknowns.len() == 1, system.order() > 0);
        if is_differential && system.is_linear() && !system.is_functional() {
            return self.linear(system, conditions);
        }
        conditions.require_at_the_point()?;
        let mut found = Vec::new();
        for given in conditions.initial_values(system)? {
            // A limit in `near` is one more initial value.
            let limits = near.filter(|near| {
                near.iter().all(|it| !it.has_symbol(&self.cx.problem.request.variable) && !is_infinite(it))
            });
            let mut given = given;
            for (values, limit) in given.iter_mut().zip(limits.into_iter().flatten()) {
                values[0] = Some(self.cx.reader.read(limit)?);
            }
            let has_start = near.is_some() || !conditions.is_empty();
            if is_differential && has_start && near.is_none_or(|_| limits.is_some()) {
                let regular = self.guess(|search| search.at_ordinary_point(system, &given))?;
                if !regular.is_empty() {
                    found.extend(regular);
                    continue;
                }
            }
            let heads = match near.filter(|_| limits.is_none()) {
                Some(near) => near.iter().map(|start| self.head_of(start, is_single)).collect::<Step<Vec<_>>>()?,
                None => given.iter().map(|values| self.taylor_head(values)).collect(),
            };
            found.extend(match is_single {
                true => self.single(system, heads[0].clone(), near.map(|near| &near[0]))?,
                false => self.several(system, &heads, &given)?,
            });
        }
        Ok(found)
    }

    /// The polynomial of the first initial values.
    fn taylor_head(&self, values: &[Option<Scalar>]) -> Option<Head> {
        let count = if self.cx.problem.centre.is_some() { values.len() } else { 1 };
        let (mut terms, mut factorial) = (Vec::new(), branchwise_kernel::Rational::from(1));
        for (order, value) in values[..count].iter().map_while(Option::as_ref).enumerate() {
            terms.push((Exponent::whole(order as i64), value.scale(&factorial)));
            factorial = factorial * branchwise_kernel::Rational::ratio(1, order as i64 + 1);
        }
        Some(Head { last: terms.last()?.0, terms: Series::from_sorted(terms, None) })
    }

    /// The terms of a start, or only its first, if it is a sum of rational powers.
    fn head_of(&mut self, start: &Expr, is_first_enough: bool) -> Step<Option<Head>> {
        if is_infinite(start) {
            return Ok(None);
        }
        let node = self.node(start)?;
        let Ok(first) = tried(lead(self.cx, &node))? else { return Ok(None) };
        let Some(first) = first else { return Ok(Some(Head { terms: Series::default(), last: Exponent::ZERO })) };
        if !first.growth.is_exact_zero() {
            return Ok(None);
        }
        let whole = crate::scale::plain(self.cx, &node, first.exponent + NEAR_DEPTH.min(self.cx.problem.reach))?;
        let is_short = is_first_enough && !first.coefficient.has(Traits::SLOW) || !whole.is_exact();
        let terms = if is_short { Series::monomial(first.coefficient, first.exponent) } else { whole };
        Ok(terms.last_exponent().map(|last| Head { terms, last }))
    }

    /// The Taylor series with these initial values, and a constant for each that is missing.
    pub fn at_ordinary_point(&mut self, system: &System, given: &[Vec<Option<Scalar>>]) -> Step<Vec<Family>> {
        let mut given = given.to_vec();
        if self.cx.problem.centre.is_none() {
            return Ok(Vec::new());
        }
        for order in 0..system.order() {
            for (_, values) in
                given.iter_mut().enumerate().filter(|it| order < system.order_of(it.0) && it.1[order].is_none())
            {
                let constant = self.constant((order as i64).into(), 0);
                values[order] = Some(
                    Scalar::from(constant.symbol.clone())
                        .scale(&branchwise_kernel::Integer::factorial(order as u64)?.into()),
                );
                self.constants.push(constant);
            }
        }
        let Some(heads) = given.iter().map(|values| self.taylor_head(values)).collect::<Option<Vec<_>>>() else {
            return Ok(Vec::new());
        };
        if !self.is_regular(system, &heads)? {
            return Ok(Vec::new());
        }
        if !self.constants.is_empty() && !system.is_linear() {
            self.may_lack("those that are singular at the point were not sought");
        }
        self.settled(system, Some(&heads))
    }

    /// The solutions of one equation.
    fn single(&mut self, system: &System, head: Option<Head>, near: Option<&Expr>) -> Step<Vec<Family>> {
        let is_large = near.is_some_and(is_infinite);
        let mut found = Vec::new();
        if head.is_some() || near.is_none() || is_large {
            for factor in self.factors(system)? {
                found.extend(self.follow(|search| match &head {
                    _ if system.is_nested() => search.nested(&factor, head.clone()),
                    Some(head) => search.explored(&factor, head, None),
                    None => search.without_a_start(&factor, is_large),
                })?);
            }
        }
        if (found.is_empty() || (near.is_none() && head.is_none() && self.failure.is_some()))
            && !system.is_functional()
            && (self.partial.is_some() || head.is_none())
        {
            let start = near.cloned().or_else(|| head.map(|head| self.cx.atlas.frame.write(&head.terms)));
            let is_whole = self.partial.is_none() && start.as_ref().is_none_or(is_infinite);
            if found.is_empty() && !is_whole {
                let failure = self.failure.take();
                let partial = self.partial.take().filter(|_| near.is_none());
                found = self.on_scales(system, start.as_ref())?;
                self.partial = partial.or(self.partial.take());
                if found.is_empty() {
                    self.failure = self.failure.take().or(failure.filter(|error| error.kind != ErrorKind::Undefined));
                }
            }
        }
        Ok(found)
    }

    /// The leading coefficient of each equation at some values.
    pub fn balances(&mut self, system: &System, values: &[Series]) -> Step<Vec<Scalar>> {
        let at = system.at(self.cx, values, |_, _| {})?;
        let first = |residual: &Expr| {
            let node = at.node(self.cx, residual)?;
            Ok(lead(self.cx, &node)?.map(|lead| lead.coefficient).unwrap_or_default())
        };
        system.residuals.iter().map(first).collect()
    }

    /// All solutions of one equation, or those that are unbounded.
    fn without_a_start(&mut self, system: &System, is_large: bool) -> Step<Vec<Family>> {
        let is_differential = system.order() > 0;
        if is_differential {
            self.may_lack("only those that start with a power were sought");
        }
        if let Some(found) = self.of_polynomial(system, is_large)? {
            return Ok(found);
        }
        self.may_lack(if is_large {
            "the equation is no polynomial in its unknown"
        } else {
            "only those with a finite limit were sought"
        });
        if is_large {
            return Ok(Vec::new());
        }
        let free = vec![vec![None; system.order() + 1]];
        if is_differential
            && let regular = self.guess(|search| search.at_ordinary_point(system, &free))?
            && !regular.is_empty()
        {
            return Ok(regular);
        }
        self.by_limits(system)
    }

    /// The solutions that have a finite limit. That may be free.
    fn by_limits(&mut self, system: &System) -> Step<Vec<Family>> {
        let constant = self.constant(Exponent::ZERO, 0);
        let head = |value: Scalar| Head { terms: value.into(), last: Exponent::ZERO };
        let unknown = constant.symbol.clone();
        if system.is_functional() || system.order() > 0 {
            let family = self.guess(|search| {
                search.constants.push(constant);
                search.settled(system, Some(&[head(unknown.clone().into())]))
            })?;
            if !family.is_empty() {
                return Ok(family);
            }
        }
        let mut found = Vec::new();
        for balance in self.balances(system, &[Scalar::from(unknown.clone()).into()])? {
            let limits = roots(&balance, &unknown)?;
            if !limits.is_complete {
                self.partial = Some(format!(
                    "their limits are the zeros of {}, which cannot all be listed",
                    balance.to_expr().substitute(&[(unknown.name(), Expr::symbol(&system.unknowns[0]))]).brief()
                ));
            }
            for (limit, _) in limits.found {
                found.extend(self.follow(|search| search.explored(system, &head(limit), None))?);
            }
        }
        Ok(found)
    }

    /// Where an unknown is called at itself, it fixes the point, and its first power of t is sought by trial.
    fn nested(&mut self, system: &System, head: Option<Head>) -> Step<Vec<Family>> {
        if let Some(head) = head.filter(|head| !head.last.is_zero()) {
            return self.settled(system, Some(&[head]));
        }
        self.may_lack("only those that fix the point were sought");
        let (unknown, mut found) = (self.symbol(), Vec::new());
        let (centre, sign) =
            (self.cx.problem.centre.clone().unwrap_or_default(), if self.cx.problem.centre.is_some() { 1 } else { -1 });
        for last in (1..=4).map(|power| Exponent::whole(sign * power)) {
            let terms = |value: Scalar| Series::from_terms([(Exponent::ZERO, centre.clone()), (last, value)], None);
            let balance = self.balances(system, &[terms(unknown.clone().into())])?.remove(0);
            let (zero, others): (Vec<_>, Vec<_>) =
                roots(&balance, &unknown)?.found.into_iter().partition(|root| root.0.is_plainly_zero());
            for (value, _) in others {
                found
                    .extend(self.follow(|search| search.settled(system, Some(&[Head { terms: terms(value), last }])))?);
            }
            if zero.is_empty() {
                break;
            }
        }
        Ok(found)
    }

    /// The solutions of a system that is not linear and differential.
    fn several(&mut self, system: &System, heads: &[Option<Head>], given: &[Vec<Option<Scalar>>]) -> Step<Vec<Family>> {
        let (is_algebraic, all) =
            (system.order() == 0 && !system.is_functional(), heads.iter().cloned().collect::<Option<Vec<_>>>());
        if let Some(heads) = &all
            && self.is_regular(system, heads)?
        {
            return self.follow(|search| search.settled(system, Some(heads)));
        }
        if is_algebraic && let Some(found) = self.by_elimination(system, heads)? {
            return Ok(found);
        }
        if let Some(heads) = &all {
            self.may_lack("the linear part of the equations is singular at this start");
            return self.follow(|search| search.settled(system, Some(heads)));
        }
        if system.order() > 0
            && let regular = self.guess(|search| search.at_ordinary_point(system, given))?
            && !regular.is_empty()
        {
            return Ok(regular);
        }
        // The limits that are missing come from the equations that hold no derivative, or else from all.
        self.may_lack("only those with finite limits were sought");
        let symbols = heads.iter().map(|_| self.symbol()).collect_vec();
        let start = |(head, symbol): (&Option<Head>, &Symbol)| {
            head.clone().unwrap_or(Head { terms: Scalar::from(symbol.clone()).into(), last: Exponent::ZERO })
        };
        let heads = heads.iter().zip(&symbols).map(start).collect_vec();
        let balances = self.balances(system, &heads.iter().map(|head| head.terms.clone()).collect_vec())?;
        let is_plain = |row: &usize| system.slopes[*row].iter().all(|slope| system.slots[slope.0].order == 0);
        let rows = Some((0..balances.len()).filter(is_plain).collect_vec())
            .filter(|rows| !rows.is_empty())
            .unwrap_or((0..balances.len()).collect());
        let mut found = Vec::new();
        for values in
            solve_for(&rows.iter().map(|row| balances[*row].clone()).collect_vec(), &symbols, Values::default())?
        {
            let put = |head: &Head| {
                Ok::<_, Error>(Head { terms: head.terms.map(|_, term| values.put_in(term))?, last: head.last })
            };
            let heads: Vec<_> = heads.iter().map(put).try_collect()?;
            found.extend(self.follow(|search| {
                let is_free = |symbol: &&Symbol| {
                    heads.iter().flat_map(|head| head.terms.scalars()).any(|it| it.symbols().contains(symbol))
                };
                let constant = |symbol: &Symbol| Constant {
                    symbol: symbol.clone(),
                    growth: Series::default(),
                    exponent: Exponent::ZERO,
                    degree: 0,
                };
                search.constants.extend(symbols.iter().filter(is_free).map(constant));
                search.settled(system, Some(&heads))
            })?);
        }
        Ok(found)
    }

    /// Each irreducible factor of one polynomial equation, since the solver needs a simple root.
    fn factors(&mut self, system: &System) -> Step<Vec<System>> {
        let whole = vec![system.clone()];
        if system.order() > 0 || system.is_functional() {
            return Ok(whole);
        }
        let (mut reader, residual) = (self.cx.problem.reader(), &system.residuals[0]);
        let unknown = reader.read(&System::symbol(0))?;
        let Some(value) = branchwise_kernel::attempt(reader.read(residual))? else { return Ok(whole) };
        if value.is_plainly_zero() {
            return Err(Error::undecided("every function solves this equation, so it fixes no term").into());
        }
        let Some(degree) = value.cleared().coefficients_in(&unknown).map(|it| it.len()) else { return Ok(whole) };
        let factors = value
            .vanishing_factors()
            .into_iter()
            .filter(|it| it.coefficients_in(&unknown).is_some_and(|it| it.len() > 1))
            .collect_vec();
        if factors.is_empty() || factors[0].coefficients_in(&unknown).is_some_and(|it| it.len() == degree) {
            return Ok(whole);
        }
        let each =
            |factor: &Scalar| System::new(&[system.written(&factor.to_expr())], &system.unknowns, &system.variable);
        Ok(factors.iter().map(each).try_collect()?)
    }
}

/// The sign of an infinite start.
pub(super) fn is_minus_infinity(start: &Expr) -> bool {
    *start == formula("-oo")
}
