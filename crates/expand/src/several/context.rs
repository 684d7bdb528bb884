//! The expansion of an expression in several variables, from the bottom up, at one working order.

use branchwise_branch::{Approach, Frame};
use branchwise_expr::{Comparator, Expr};
use branchwise_functions::Primitive;
use branchwise_functions::prelude::*;
use branchwise_kernel::{Error, Result};
use branchwise_scalar::{Exponent, Reader, Scalar, Traits};
use branchwise_series::multivariate::{Bounds, Grading, Multivariate, Powers};
use itertools::Itertools;

use super::scheme::{self, Scheme};
use super::{MultivariateRequest, Orders, read_stored};
use crate::engine::{Driver, Interruption, Memo, on_regions};
use crate::graph::{Kind, Lowering, Node};
use crate::request::{Extent, Fault, Over, Request};
use crate::rules;
use crate::rules::primitive;
use crate::scale::lead;

/// No variable is taken to be smaller than this power of the next.
const STEEPEST: i64 = 1 << 10;

/// A product of polynomials is kept exact up to this many pairs of terms, so that a divisor shows all its terms.
const MOST_EXACT_PAIRS: usize = 1 << 10;

pub(super) enum Stop {
    /// A higher working order may mend this.
    Short(Fault),
    /// The expansion needs a scheme of this steepness.
    Steeper(i64),
    /// The work must start again for each of these answers to a question.
    Split(Expr, Vec<i64>),
    /// The case holds in no direction.
    Nowhere,
    Failed(Fault),
}

pub(super) type Step<T> = Result<T, Stop>;

impl<T: Into<Fault>> From<T> for Stop {
    fn from(fault: T) -> Self {
        Self::Failed(fault.into())
    }
}

/// One variable, and its point.
pub(super) struct Axis {
    pub frame: Frame,
    pub centre: Option<Scalar>,
    request: Request,
}

impl Axis {
    pub fn all(request: &MultivariateRequest) -> Result<Vec<Self>> {
        let MultivariateRequest { variables, points, orders, over, facts, .. } = request;
        if points.len() != variables.len() || matches!(orders, Orders::Each(each) if each.len() != variables.len()) {
            return Err(Error::invalid(format!(
                "each list must have {} items, one for each variable",
                variables.len()
            )));
        }
        if matches!(over, Over::Ray(_) | Over::Sector(..)) {
            return Err(Error::unsupported("with several variables, over must be complex, real, right or left"));
        }
        if let Some(name) = variables.iter().find(|name| points.iter().any(|point| point.has_symbol(name))) {
            return Err(Error::invalid(format!("the point cannot hold the variable {name}")));
        }
        let axis = |(name, point): (&String, &Expr)| {
            let request = Request::new(0.into(), name, point.clone(), Extent::Known);
            let mut request = Request { over: over.clone(), facts: facts.clone(), ..request };
            request.heed_facts()?;
            let (problem, atlas) = rules::problem(request.clone())?;
            Ok(Self { frame: atlas.frame, centre: problem.centre, request })
        };
        variables.iter().zip(points).map(axis).collect()
    }

    /// What the directions say of the variable.
    fn fact(&self) -> Option<Expr> {
        let (variable, centre) = (&self.frame.variable, self.frame.centre.clone().unwrap_or_else(|| 0.into()));
        match self.frame.approach {
            _ if centre.as_number().is_none() => None,
            Approach::Complex => None,
            Approach::Real => Some(variable.apply("real")),
            Approach::Positive => Some(variable.compare(Comparator::Greater, &centre)),
            Approach::Negative => Some(variable.compare(Comparator::Less, &centre)),
        }
    }
}

pub(super) struct Context<'a> {
    pub request: &'a MultivariateRequest,
    pub axes: &'a [Axis],
    pub scheme: Scheme,
    pub grading: Grading,
    pub working: Bounds,
    /// It knows the directions of the variables.
    pub reader: Reader,
    /// The conditions that make up the region.
    pub region: Vec<Expr>,
    /// The answers that make this case, and the formula and the range of each correction that was met.
    pub answers: &'a [(Expr, i64)],
    pub corrections: Vec<(Expr, std::ops::RangeInclusive<i64>)>,
    pub notes: Vec<String>,
    /// Whether the logarithm of a variable has entered any series, and whether a root of one has.
    pub has_log: bool,
    pub has_root: bool,
    known: Memo<Multivariate>,
}

/// The terms that a series owns, and what they rest on.
pub(super) struct StoredTerms {
    series: Multivariate,
    scheme: Scheme,
    over: Over,
    facts: Vec<Expr>,
    corrections: Vec<(Expr, std::ops::RangeInclusive<i64>)>,
    nonzero: Vec<Scalar>,
    notes: Vec<String>,
    has_log: bool,
    has_root: bool,
    pub symbols: Vec<Expr>,
}

impl Interruption for Stop {
    fn fault(&mut self) -> Option<&mut Fault> {
        if let Self::Short(fault) | Self::Failed(fault) = self { Some(fault) } else { None }
    }
}

/// There is one working order, so the order that a rule asks for plays no part.
impl Driver for Context<'_> {
    type Value = Multivariate;
    type Stop = Stop;

    fn memo(&mut self) -> &mut Memo<Multivariate> {
        &mut self.known
    }

    fn reaches(_: &Multivariate, _: Exponent) -> bool {
        true
    }

    fn outline(&self, series: &Multivariate) -> String {
        format!("{} terms", series.terms().len())
    }

    fn rule(&mut self, node: &Node, _: Exponent) -> Step<Multivariate> {
        match node.kind() {
            Kind::Variable(index) => {
                Ok(self.step(*index, 1).plus(&self.constant(self.axes[*index].centre.clone().unwrap_or_default()))?)
            }
            Kind::Sum(terms) => {
                terms.iter().try_fold(self.constant(0.into()), |sum, term| Ok(sum.plus(&self.series(term)?)?))
            }
            Kind::Product(factors) => factors.iter().try_fold(self.constant(1.into()), |product, factor| {
                let factor = self.series(factor)?;
                Ok(self.times(&product, &factor)?)
            }),
            Kind::Power(base, exponent) => self.power(base, exponent),
            Kind::Call(function, arguments) => self.call(node, function, arguments),
            Kind::Known(stored) => self.stored(stored.written(), stored.terms()),
            Kind::Truncated(_, recipe) => self.stored(recipe, None),
            Kind::Unknown(size) => self.unknown(size),
            Kind::Derivative(operand, index) => self.derivative(operand, *index),
            Kind::Integral(operand, index, _) => self.integral(operand, *index),
            Kind::Piecewise(pieces) => self.piecewise(pieces),
            Kind::Inverse(..) | Kind::Branch(_) => Err(one_with_several().into()),
            Kind::Constant(_) | Kind::Refused(_) => Ok(self.constant(node.constant()?.clone())),
            _ => Err(Error::invalid(format!("{} is not a function that has a series", node.brief())).into()),
        }
    }
}

fn without_zeros(series: &Multivariate) -> Result<Multivariate> {
    series.map(|_, value| Ok(if value.is_zero()? { Scalar::default() } else { value.clone() }))
}

fn one_with_several() -> Error {
    Error::invalid("a series in one variable cannot be combined with one in several")
}

impl<'a> Context<'a> {
    pub fn new(
        request: &'a MultivariateRequest,
        axes: &'a [Axis],
        scheme: Scheme,
        working: Bounds,
        answers: &'a [(Expr, i64)],
    ) -> Self {
        let is_about_parameters = |fact: &&Expr| !request.variables.iter().any(|name| fact.has_symbol(name));
        let facts = request.facts.iter().filter(is_about_parameters).cloned().chain(axes.iter().filter_map(Axis::fact));
        Self {
            request,
            axes,
            scheme,
            grading: scheme.grading(),
            working,
            reader: Reader::new(&facts.collect_vec(), false),
            region: Vec::new(),
            answers,
            corrections: Vec::new(),
            notes: Vec::new(),
            has_log: false,
            has_root: false,
            known: Default::default(),
        }
    }

    pub fn is_in_variables(&self, expr: &Expr) -> bool {
        self.request.variables.iter().any(|name| expr.has_symbol(name))
    }

    pub fn lower(&mut self, function: &Expr) -> Result<Node> {
        let variables = self.axes.iter().map(|axis| axis.frame.variable.clone()).collect_vec();
        Lowering::function(&mut self.reader, &variables, function)
    }

    pub fn to_store(&self, series: &Multivariate) -> StoredTerms {
        let MultivariateRequest { function, variables, points, over, facts, .. } = self.request;
        let names =
            [function].into_iter().chain(points).flat_map(Expr::symbols).chain(variables.iter().map(String::as_str));
        StoredTerms {
            series: series.clone(),
            scheme: self.scheme,
            over: over.clone(),
            facts: facts.clone(),
            corrections: self.corrections.iter().unique().cloned().collect(),
            nonzero: self.reader.nonzero.iter().unique().cloned().collect(),
            notes: self.notes.iter().unique().cloned().collect(),
            has_log: self.has_log,
            has_root: self.has_root,
            symbols: names.unique().map(Expr::symbol).collect(),
        }
    }

    pub fn monomial(&self, coefficient: Expr, powers: &[Exponent]) -> Expr {
        self.axes.iter().zip(powers).fold(coefficient, |product, (axis, power)| axis.frame.monomial(&product, *power))
    }

    pub fn term(&self, powers: Powers, coefficient: Scalar) -> Multivariate {
        Multivariate::polynomial(&self.grading, [(powers, coefficient)])
    }

    pub fn constant(&self, value: Scalar) -> Multivariate {
        Multivariate::constant(&self.grading, value)
    }

    /// The base of one variable, or its reciprocal at infinity; or the reciprocal of that.
    fn step(&self, index: usize, power: i64) -> Multivariate {
        let power = if self.axes[index].centre.is_some() { power } else { -power };
        self.term((0..self.axes.len()).map(|other| (power * i64::from(other == index)).into()).collect(), 1.into())
    }

    /// The divisors that hold parameters alone.
    pub fn divisors(&self) -> Vec<Scalar> {
        let factors = self.reader.nonzero.iter().flat_map(Scalar::vanishing_factors);
        factors.filter(|factor| !self.is_in_variables(&factor.to_expr())).collect()
    }

    pub fn series(&mut self, node: &Node) -> Step<Multivariate> {
        self.expand(node, Exponent::ZERO)
    }

    pub fn times(&self, left: &Multivariate, right: &Multivariate) -> Result<Multivariate> {
        let is_exact = |series: &Multivariate| series.orders().iter().all(Option::is_none);
        let is_term = |series: &Multivariate| is_exact(series) && series.terms().len() <= 1;
        let is_short =
            is_exact(left) && is_exact(right) && left.terms().len() * right.terms().len() <= MOST_EXACT_PAIRS;
        if is_short || is_term(left) || is_term(right) {
            left.times(right)
        } else {
            left.times_below(right, &self.working)
        }
    }

    /// The series with its hidden zeros removed.
    pub fn significant(&mut self, node: &Node) -> Step<Multivariate> {
        Ok(without_zeros(&self.series(node)?)?)
    }

    /// (m, c, h) such that the function is c*x^m*(1 + h), with h small. An exact zero has none.
    pub fn leading(&mut self, node: &Node) -> Step<Option<(Powers, Scalar, Multivariate)>> {
        let series = self.series(node)?;
        self.leading_of(node, series)
    }

    /// The same for a series that the node gives, beside any essential factor.
    pub fn leading_of(&mut self, node: &Node, series: Multivariate) -> Step<Option<(Powers, Scalar, Multivariate)>> {
        let series = without_zeros(&series)?;
        series.terms().next().map_or(Ok(()), |first| self.require_invertible(first.1))?;
        let Some(first) = series.terms().next().map(|term| term.0.clone()) else {
            let is_zero = series.tail().iter().all(Option::is_none) || self.valuation(node, 0)? == Some(None);
            return if is_zero { Ok(None) } else { Err(self.short(node)) };
        };
        let (powers, coefficient, rest) = self.multiples_of(node, series, &first)?.split()?;
        if !coefficient.is_plainly_steady() {
            let message = format!(
                "the leading coefficient {} is not proved to keep away from zero",
                coefficient.to_expr().brief()
            );
            return Err(Error::undecided(message).into());
        }
        self.reader.nonzero.push(coefficient.clone());
        Ok(Some((powers, coefficient, rest)))
    }

    pub fn short(&self, node: &Node) -> Stop {
        let (shown, help) = match node.has_remainder() {
            true => ("this".to_owned(), "expand its operands to a higher order"),
            false => (node.brief().to_string(), "if terms of it cancel, write it without them"),
        };
        Stop::Short(Error::undecided(format!("the leading term of {shown} is not known")).with_help(help).into())
    }

    /// Asks for a steeper scheme, unless these monomials, each 1 or lexicographically above it, are bounded.
    pub fn require_bounded(&self, monomials: &[Powers]) -> Step<()> {
        let is_enough = |steepness: &i64| {
            monomials
                .iter()
                .all(|powers| !scheme::degrees(powers, *steepness).iter().any(|degree| degree.is_negative()))
        };
        // The weights are the powers of the steepness, and must fit an exponent.
        let fits = |steepness: &i64| (*steepness as f64).powi(self.axes.len() as i32 - 1) <= STEEPEST as f64;
        match (self.scheme.steepness..=STEEPEST).take_while(fits).find(is_enough) {
            Some(steepness) if steepness == self.scheme.steepness => Ok(()),
            Some(steepness) => Err(Stop::Steeper(steepness)),
            None => {
                Err(Error::unsupported("the variables would have to differ too much in size for this series").into())
            }
        }
    }

    /// The series, once it is shown that each term of it, known or not, is a bounded multiple of a monomial.
    pub fn multiples_of(&mut self, node: &Node, mut series: Multivariate, first: &[Exponent]) -> Step<Multivariate> {
        let over_first = |powers: &Powers| powers.iter().zip(first).map(|(ours, its)| *ours - *its).collect();
        self.require_bounded(&series.terms().map(|term| over_first(term.0)).collect_vec())?;
        let floor = self.grading.degrees(first)?;
        let is_low = |series: &Multivariate, row: usize| series.tail()[row].is_some_and(|bound| bound < floor[row]);
        for index in 0..self.axes.len() {
            if let Some(row) = self.scheme.row_of(index).filter(|row| is_low(&series, *row))
                && let Some(Some(valuation)) = self.valuation(node, index)?
            {
                series = series.with_tail(|place, bound| if place == row { bound.max(valuation) } else { bound });
            }
        }
        let is_unknown = series.coefficient(first)?.is_none() || (0..floor.len()).any(|row| is_low(&series, row));
        if is_unknown { Err(self.short(node)) } else { Ok(series) }
    }

    /// The least exponent of one variable, if it can be found. A function that is proved zero has none.
    /// This sees what truncation hides: that x divides exp(x + y) - exp(y).
    fn valuation(&self, node: &Node, index: usize) -> Result<Option<Option<Exponent>>> {
        if node.has_remainder() {
            return Ok(None);
        }
        let (problem, mut atlas) =
            rules::problem(Request { function: node.written().clone(), ..self.axes[index].request.clone() })?;
        match on_regions(&problem, &mut atlas, |cx| lead(cx, &problem.function)) {
            Ok(solved) => {
                let leads = solved.into_iter().filter_map(|solved| solved.value).collect_vec();
                let is_plain = leads.iter().all(|lead| lead.growth.is_exact_zero());
                Ok(is_plain.then(|| leads.iter().map(|lead| lead.exponent).min()))
            }
            Err(fault) if fault.error.is_fatal() => Err(fault.error),
            Err(_) => Ok(None),
        }
    }

    /// A series as an operand. Its function is expanded again only if its terms are for another scheme or other facts.
    fn stored(&mut self, written: &Expr, terms: Option<&StoredTerms>) -> Step<Multivariate> {
        let (theirs, _) = read_stored(written).ok_or_else(one_with_several)?;
        let centres = |axes: &[Axis]| axes.iter().map(|axis| axis.centre.clone()).collect_vec();
        let mismatch = match &theirs.orders {
            _ if theirs.variables != self.request.variables => Some("in different lists of variables"),
            _ if theirs.points != self.request.points
                && (centres(self.axes).contains(&None) || centres(&Axis::all(&theirs)?) != centres(self.axes)) =>
            {
                Some("about different points")
            }
            orders if matches!(orders, Orders::Total(_)) != self.scheme.is_total => {
                Some("cut off by total degree and by an order for each variable")
            }
            _ => None,
        };
        if let Some(mismatch) = mismatch {
            return Err(Error::invalid(format!("series {mismatch} cannot be combined")).into());
        }

        let series = match terms.filter(|it| {
            (it.corrections.is_empty() || self.answers.is_empty())
                && it.scheme == self.scheme
                && it.over == self.request.over
                && it.facts == self.request.facts
        }) {
            Some(terms) => {
                self.corrections.extend_from_slice(&terms.corrections);
                self.reader.nonzero.extend_from_slice(&terms.nonzero);
                self.notes.extend_from_slice(&terms.notes);
                (self.has_log, self.has_root) = (self.has_log || terms.has_log, self.has_root || terms.has_root);
                terms.series.clone()
            }
            None => {
                let function = self.lower(&theirs.function)?;
                self.whole(&function)?
            }
        };
        self.as_shown(written, series)
    }

    /// The terms of an operand, which says no more of its unknown ones than its remainder shows.
    pub fn as_shown(&self, written: &Expr, series: Multivariate) -> Step<Multivariate> {
        let (theirs, steepness) = read_stored(written).ok_or_else(one_with_several)?;
        let shown = |bound: Exponent| if steepness == 0 { bound.min(Exponent::ZERO) } else { bound };
        let least = series.valuations()?.into_iter().map(|least| least.map_or(Exponent::ZERO, shown)).collect_vec();
        let bounds = self.scheme.inner_bounds(&theirs.orders.limits(self.scheme)?, &least);
        Ok(series.truncated(&bounds)?.with_tail(|_, bound| shown(bound)).truncated(&bounds)?)
    }

    /// `O(size)`: unknown multiples of the terms of `size`, whose `abs` plays no part.
    fn unknown(&mut self, size: &Node) -> Step<Multivariate> {
        let inner =
            |part: &Expr| part.as_primitive().filter(|call| call.0 == Primitive::Abs).map(|call| call.1[0].clone());
        let size = self.lower(&size.written().replace(&mut |part| inner(part)))?;
        let least = self.series(&size)?.valuations()?;
        let margin = |row: usize| Some(least[row]? - self.working[row]?);
        let Some(row) = (0..least.len()).filter(|row| margin(*row).is_some()).max_by_key(|row| margin(*row)) else {
            return Ok(self.constant(0.into()));
        };
        // With an order for each variable, O(x^2) bounds the degree in x, and not that in y.
        let is_positive = |row: &usize| margin(*row).is_some() && least[*row].is_some_and(Exponent::is_positive);
        let row = (0..least.len()).filter(is_positive).max_by_key(|row| margin(*row)).unwrap_or(row);
        Ok(Multivariate::unknown(&self.grading, row, least))
    }

    fn derivative(&mut self, operand: &Node, index: usize) -> Step<Multivariate> {
        let series = self.series(operand)?;
        let Axis { frame, centre, .. } = &self.axes[index];
        let (sign, turn) = (Scalar::from(if centre.is_some() { 1 } else { -1 }), frame.log.derivative(&frame.slow)?);
        let slope = series.map(|powers, coefficient| {
            let slow = if coefficient.has(Traits::SLOW) { coefficient.derivative(&frame.slow)? } else { 0.into() };
            Ok((coefficient.scale(&powers[index].into()) + slow * &turn) * &sign)
        })?;
        // In whole powers, what is left has a positive exponent.
        let row = self.scheme.row_of(index).filter(|_| !self.has_log && !self.has_root);
        let slope =
            slope.with_tail(|place, bound| if Some(place) == row && bound.is_zero() { 1.into() } else { bound });
        Ok(slope.times(&self.step(index, -1))?)
    }

    fn integral(&mut self, operand: &Node, index: usize) -> Step<Multivariate> {
        let series = self.series(operand)?;
        let Axis { frame, centre, .. } = &self.axes[index];
        let sign = Scalar::from(if centre.is_some() { 1 } else { -1 });
        let (series, is_leftward) =
            (series.times(&self.step(index, 1))?, centre.is_none() && frame.approach == Approach::Negative);
        let row = self.scheme.row_of(index);
        self.has_log |= row.is_none_or(|row| series.tail()[row].is_some_and(|bound| !bound.is_positive()));
        Ok(series.map(|powers, c| primitive(frame, &(c * &sign), &powers[index].into(), is_leftward))?)
    }
}
