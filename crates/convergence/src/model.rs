//! Taylor models, with fractional powers and logarithms.
//!
//! A model of a function of s is a finite sum of terms c s^a L^j, where L = log s, and a remainder of at most M |s|^n.
//! Each ball c holds the true coefficient of the function's expansion at s = 0. The bound holds for all
//! 0 < |s| <= radius with |im L| <= `WIDEST`.

use std::collections::BTreeMap;

use branchwise_kernel::{Ball, ball_poly};
use branchwise_scalar::Exponent;
use itertools::Itertools;

use crate::balls::{ROUGH, above, greater, is_less, of_exponent, real, whole};

/// The greatest angle at which a model with logarithms holds.
pub(crate) const WIDEST: f64 = 5.0;

/// The disc of a model, and how many orders past the leading one a product keeps.
#[derive(Clone)]
pub(crate) struct Frame {
    pub radius: Ball,
    pub depth: Exponent,
    pub precision: u32,
}

/// s^exponent L^j. The order is by falling size.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Monomial {
    pub exponent: Exponent,
    opposite_log: i32,
}

impl Monomial {
    pub const ONE: Self = Self::new(Exponent::ZERO, 0);

    pub const fn new(exponent: Exponent, log: u32) -> Self {
        Self { exponent, opposite_log: -(log as i32) }
    }

    pub fn log(self) -> u32 {
        self.opposite_log.unsigned_abs()
    }

    pub fn is_analytic(self) -> bool {
        self.log() == 0 && self.exponent.to_integer().is_some_and(|whole| whole >= 0)
    }

    /// An n for which it is O(s^n), and which is positive if the monomial tends to 0.
    fn floor(self) -> Exponent {
        let margin = Exponent::new(1, 8);
        match self.log() {
            0 => self.exponent,
            _ if self.exponent.is_positive() && self.exponent <= margin => self.exponent.over(2.into()),
            _ => self.exponent - margin,
        }
    }
}

impl Frame {
    /// A bound on |s|^excess |L|^log, which is not finite if there is none.
    fn most(&self, excess: Exponent, log: i32) -> Ball {
        if excess.is_negative() || (excess.is_zero() && log > 0) {
            return Ball::unknown(ROUGH);
        }
        let power = match excess.to_integer() {
            Some(whole) => self.radius.powi(whole),
            None => self.radius.pow(&of_exponent(excess, ROUGH)),
        };
        if log == 0 {
            return power;
        } else if !is_less(&self.radius, &whole(1)) {
            return Ball::unknown(ROUGH);
        }
        let least = -self.radius.log();
        if log < 0 {
            return power * least.powi(log.into());
        }
        // With l = -log |s|, exp(-excess l) (l + WIDEST)^log rises to one peak, and then falls.
        let (reach, peak) = (least + real(WIDEST), whole(log.into()) / of_exponent(excess, ROUGH));
        if is_less(&peak, &reach) {
            power * reach.powi(log.into())
        } else {
            (of_exponent(excess, ROUGH) * real(WIDEST) - whole(log.into())).exp() * peak.powi(log.into())
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Model {
    /// Every exponent is below that of the remainder.
    pub terms: BTreeMap<Monomial, Ball>,
    /// (n, M)
    pub remainder: Option<(Exponent, Ball)>,
    /// If the function is proved to be s^a times one that is meromorphic at 0, the fractional part of a.
    pub turn: Option<Exponent>,
}

/// The Taylor coefficients of a function, and a bound on the rest of its series over the first power left out.
pub(crate) struct Jet {
    pub coefficients: Vec<Ball>,
    pub tail: Ball,
}

impl Model {
    pub fn term(coefficient: Ball, monomial: Monomial) -> Self {
        let terms = BTreeMap::from_iter((!coefficient.is_zero()).then_some((monomial, coefficient)));
        Self { terms, remainder: None, turn: (monomial.log() == 0).then(|| monomial.exponent.fraction()) }
    }

    pub fn constant(value: Ball) -> Self {
        Self::term(value, Monomial::ONE)
    }

    pub fn power(coefficient: Ball, exponent: Exponent) -> Self {
        Self::term(coefficient, Monomial::new(exponent, 0))
    }

    /// origin + slope*s
    pub fn line(origin: Ball, slope: Ball) -> Self {
        let mut line = Self::constant(origin);
        line.terms.extend(Self::power(slope, Exponent::ONE).terms);
        line
    }

    pub fn coefficient(&self, exponent: i64) -> Ball {
        self.terms.get(&Monomial::new(exponent.into(), 0)).cloned().unwrap_or_else(|| Ball::zero(ROUGH))
    }

    pub fn order(&self) -> Option<Exponent> {
        self.remainder.as_ref().map(|remainder| remainder.0)
    }

    pub fn first(&self) -> Option<(Monomial, &Ball)> {
        self.terms.first_key_value().map(|(monomial, coefficient)| (*monomial, coefficient))
    }

    /// An n for which the function is O(s^n). There is none for 0.
    pub fn floor(&self) -> Option<Exponent> {
        self.first().map(|first| first.0.floor()).into_iter().chain(self.order()).min()
    }

    /// A bound on the function over the monomial.
    pub fn size_over(&self, frame: &Frame, unit: Monomial) -> Ball {
        let most = |exponent, log: u32| frame.most(exponent - unit.exponent, log as i32 - unit.log() as i32);
        let terms = self
            .terms
            .iter()
            .map(|(monomial, it)| it.clone().with_precision(ROUGH).abs() * most(monomial.exponent, monomial.log()));
        let rest = self.remainder.iter().map(|(order, bound)| bound * most(*order, 0));
        above(&terms.chain(rest).fold(Ball::zero(ROUGH), |sum, term| sum + term))
    }

    pub fn size(&self, frame: &Frame, exponent: Exponent) -> Ball {
        self.size_over(frame, Monomial::new(exponent, 0))
    }

    /// The sum of terms and remainders, in which the terms from `cutoff` on join the remainder.
    fn gathered(
        frame: &Frame,
        mut terms: BTreeMap<Monomial, Ball>,
        remainders: Vec<(Exponent, Ball)>,
        cutoff: Option<Exponent>,
    ) -> Self {
        terms.retain(|_, coefficient| !coefficient.is_zero());
        let remainders: Vec<_> = remainders.into_iter().filter(|remainder| !remainder.1.is_zero()).collect();
        let least = remainders.iter().map(|remainder| remainder.0).min();
        let from = |exponent| Monomial::new(exponent, i32::MAX as u32);
        let mut rest = least.into_iter().chain(cutoff).min().map(|end| terms.split_off(&from(end))).unwrap_or_default();
        let mut order = least.into_iter().chain(rest.keys().next().map(|first| first.floor())).min();
        while let Some(end) = order
            && let Some(last) = terms.last_entry().filter(|last| last.key().exponent >= end)
        {
            order = Some(end.min(last.key().floor()));
            rest.extend([last.remove_entry()]);
        }
        let bound = |order| {
            let rest = Self { terms: rest, ..Self::default() }.size(frame, order);
            remainders.iter().fold(rest, |sum, (own, bound)| sum + bound * frame.most(*own - order, 0))
        };
        Self { terms, remainder: order.map(|order| (order, above(&bound(order)))), turn: None }
    }

    /// The model with a further error of at most bound*|s|^order.
    pub fn with_error(self, frame: &Frame, order: Exponent, bound: Ball) -> Self {
        Self::gathered(frame, self.terms, self.remainder.into_iter().chain([(order, bound)]).collect(), None)
    }

    pub fn plus(&self, frame: &Frame, other: &Self) -> Self {
        let mut terms = self.terms.clone();
        for (monomial, coefficient) in &other.terms {
            accumulate(&mut terms, *monomial, coefficient.clone());
        }
        let remainders = self.remainder.iter().chain(&other.remainder).cloned().collect();
        let turn = match (self.floor(), other.floor()) {
            (None, _) => other.turn,
            (_, None) => self.turn,
            _ => self.turn.filter(|_| self.turn == other.turn),
        };
        Self { turn, ..Self::gathered(frame, terms, remainders, None) }
    }

    pub fn times(&self, frame: &Frame, other: &Self) -> Self {
        let (Some(ours), Some(theirs)) = (self.floor(), other.floor()) else { return Self::constant(whole(0)) };
        let mut terms = BTreeMap::new();
        if let (Some(left), Some(right)) = (self.dense(), other.dense()) {
            let products = (0..).zip(ball_poly::product(&left.1, &right.1));
            terms.extend(products.map(|(k, it)| (Monomial::new(left.0 + right.0 + Exponent::whole(k), 0), it)));
        } else {
            for ((left, a), (right, b)) in self.terms.iter().cartesian_product(&other.terms) {
                accumulate(&mut terms, Monomial::new(left.exponent + right.exponent, left.log() + right.log()), a * b);
            }
        }
        let crossed =
            [(self, other, theirs), (other, self, ours)].into_iter().filter_map(|(inexact, factor, floor)| {
                inexact.remainder.as_ref().map(|(order, bound)| (*order + floor, bound * factor.size(frame, floor)))
            });
        let turn = self.turn.zip(other.turn).map(|(a, b)| (a + b).fraction());
        Self { turn, ..Self::gathered(frame, terms, crossed.collect(), Some(ours + theirs + frame.depth)) }
    }

    /// The first exponent and the coefficients from there on, if there are many, in whole steps and with few gaps.
    fn dense(&self) -> Option<(Exponent, Vec<Ball>)> {
        const LEAST_TERMS: usize = 4;
        let (first, mut list) = (self.first().filter(|_| self.terms.len() >= LEAST_TERMS)?.0.exponent, Vec::new());
        for (monomial, coefficient) in &self.terms {
            let place = (monomial.exponent - first).to_integer().filter(|_| monomial.log() == 0)? as usize;
            list.resize(Some(place).filter(|place| *place <= 4 * self.terms.len())?, Ball::zero(2));
            list.push(coefficient.clone());
        }
        Some((first, list))
    }

    /// The derivative of the terms in s, or else in log s.
    pub fn derivative(&self, is_logarithmic: bool) -> Self {
        let mut terms = BTreeMap::new();
        for (monomial, coefficient) in &self.terms {
            let (exponent, log) = (monomial.exponent, monomial.log());
            let lowered = if is_logarithmic { exponent } else { exponent - Exponent::ONE };
            accumulate(
                &mut terms,
                Monomial::new(lowered, log),
                coefficient * of_exponent(exponent, coefficient.precision()),
            );
            if log > 0 {
                accumulate(&mut terms, Monomial::new(lowered, log - 1), coefficient * whole(log.into()));
            }
        }
        terms.retain(|_, coefficient| !coefficient.is_zero());
        Self { terms, ..Self::default() }
    }

    /// The integral from 0 of an analytic function.
    pub fn integral(&self) -> Self {
        let mut raised = self.scaled(&whole(1), Exponent::ONE);
        raised.terms.iter_mut().for_each(|(monomial, it)| *it = &*it / of_exponent(monomial.exponent, ROUGH));
        raised.remainder.iter_mut().for_each(|(order, bound)| *bound = above(&(&*bound / of_exponent(*order, ROUGH))));
        raised
    }

    /// The product with factor*s^shift.
    pub fn scaled(&self, factor: &Ball, shift: Exponent) -> Self {
        let moved = |monomial: &Monomial| Monomial { exponent: monomial.exponent + shift, ..*monomial };
        Self {
            terms: self.terms.iter().map(|(monomial, coefficient)| (moved(monomial), coefficient * factor)).collect(),
            remainder: self.remainder.as_ref().map(|(order, bound)| (*order + shift, bound * above(factor))),
            turn: self.turn.map(|turn| (turn + shift).fraction()),
        }
    }

    pub fn powi(&self, frame: &Frame, count: u64) -> Self {
        if count == 1 {
            return self.clone();
        }
        let half = self.powi(frame, count / 2);
        let even = half.times(frame, &half);
        if count % 2 == 1 { even.times(frame, self) } else { even }
    }

    pub fn without(&self, monomial: Monomial) -> Self {
        let mut rest = self.clone();
        rest.terms.remove(&monomial);
        rest
    }

    /// Drops the terms below an exponent, which are known to be zero. False if the remainder is larger than that.
    pub fn start_at(&mut self, exponent: Exponent) -> bool {
        self.terms.retain(|monomial, _| monomial.exponent >= exponent);
        self.order().is_none_or(|order| order >= exponent)
    }

    /// How many Taylor coefficients a function of this small model needs.
    pub fn length_of_jet(&self, frame: &Frame) -> usize {
        const MOST_TERMS: i64 = 2000;
        self.floor().map_or(1, |floor| frame.depth.over(floor).ceil().clamp(1, MOST_TERMS) as usize)
    }

    /// The function with this jet, of a model that tends to 0.
    pub fn put_into(&self, frame: &Frame, jet: &Jet) -> Self {
        // In blocks, n coefficients take about 2*sqrt(n) products.
        let (width, mut powers) = (jet.coefficients.len().isqrt().max(1), vec![Self::constant(whole(1)), self.clone()]);
        (1..width).for_each(|k| powers.push(powers[k].times(frame, self)));
        let sum = jet.coefficients.chunks(width).rev().fold(Self::constant(whole(0)), |sum, block| {
            let terms = block.iter().zip(&powers).filter(|term| !term.0.is_zero());
            terms.fold(sum.times(frame, &powers[width]), |sum, (it, power)| {
                sum.plus(frame, &power.scaled(it, Exponent::ZERO))
            })
        });
        let Some(floor) = self.floor() else { return sum };
        let count = jet.coefficients.len() as i64;
        let turn = self.turn.filter(|turn| turn.is_zero());
        Self { turn, ..sum.with_error(frame, floor * count, &jet.tail * self.size(frame, floor).powi(count)) }
    }

    /// 1/(1 + h), for this analytic h of size at most `reach`. Its terms g miss it by (1 - g (1 + h))/(1 + h).
    pub fn reciprocal(&self, frame: &Frame, reach: &Ball) -> Option<Self> {
        let (first, list) = self.dense().filter(|dense| dense.0 == Exponent::ONE)?;
        let length = self.order().map_or(frame.depth, |order| order.min(frame.depth)).to_integer()?;
        let mut coefficients = vec![Ball::from_i64(1, frame.precision)];
        for _ in 1..length {
            coefficients.push(list.iter().zip(coefficients.iter().rev()).fold(whole(0), |sum, (a, b)| sum - a * b));
        }
        let mut sum = Self::default();
        (0..).zip(coefficients).for_each(|(k, it)| sum.terms.extend(Self::power(it, first * k).terms));
        let mut miss = sum.times(frame, self);
        let bound = miss.start_at(length.into()).then(|| miss.size(frame, length.into()) / (whole(1) - reach))?;
        Some(Self { turn: self.turn.filter(|turn| turn.is_zero()), ..sum.with_error(frame, length.into(), bound) })
    }

    /// The value at a point of the disc, whose logarithm is given.
    pub fn value(&self, s: &Ball, log: &Ball) -> Ball {
        let power = |exponent: Exponent| match exponent.to_integer() {
            Some(whole) => s.powi(whole),
            None => (log * of_exponent(exponent, log.precision())).exp(),
        };
        let sum = self.terms.iter().fold(Ball::zero(ROUGH), |sum, (monomial, coefficient)| {
            let term = coefficient * power(monomial.exponent);
            sum + if monomial.log() == 0 { term } else { term * log.powi(monomial.log().into()) }
        });
        self.remainder.iter().fold(sum, |sum, (order, bound)| sum.widened(&(bound * power(*order))))
    }
}

fn accumulate(terms: &mut BTreeMap<Monomial, Ball>, monomial: Monomial, value: Ball) {
    match terms.get_mut(&monomial) {
        Some(sum) => *sum = &*sum + value,
        None => drop(terms.insert(monomial, value)),
    }
}

impl Jet {
    /// A function whose derivatives at the point repeat these values, and are at most `most` on the disc.
    pub fn periodic(derivatives: &[Ball], most: &Ball, length: usize) -> Self {
        let mut factorial = Ball::from_i64(1, derivatives[0].precision());
        let coefficient = |k: usize| {
            let value = &derivatives[k % derivatives.len()] / &factorial;
            factorial = &factorial * whole(k as i64 + 1);
            value
        };
        let coefficients = (0..length).map(coefficient).collect();
        Self { coefficients, tail: above(&(most / factorial)) }
    }

    /// (1 + h)^exponent, for |h| <= reach.
    pub fn binomial(exponent: &Ball, reach: &Ball, length: usize) -> Self {
        let mut coefficients = vec![Ball::from_i64(1, exponent.precision())];
        for k in 0..length as i64 {
            coefficients.push(&coefficients[k as usize] * (exponent - whole(k)) / whole(k + 1));
        }
        let ratio = (exponent.abs() + whole(length as i64)) / whole(length as i64 + 1);
        let next = coefficients.pop().unwrap_or_else(|| whole(0));
        Self { coefficients, tail: geometric(&next, &(greater(&ratio, &whole(1)) * reach)) }
    }

    /// log(1 + h), for |h| <= reach.
    pub fn logarithm(reach: &Ball, length: usize, precision: u32) -> Self {
        let term = |k: i64| if k == 0 { whole(0) } else { Ball::from_i64(2 * (k % 2) - 1, precision) / whole(k) };
        Self { coefficients: (0..length as i64).map(term).collect(), tail: geometric(&term(length as i64), reach) }
    }
}

/// A bound on the sum of a geometric series.
pub(crate) fn geometric(first: &Ball, ratio: &Ball) -> Ball {
    if is_less(ratio, &whole(1)) { above(&(first / (whole(1) - ratio))) } else { Ball::unknown(ROUGH) }
}
