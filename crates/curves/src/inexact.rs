//! A cycle of sheets with balls for coefficients.

use std::collections::BTreeMap;

use branchwise_kernel::budget::{self, Limit};
use branchwise_kernel::{Ball, Rational, Result};

use crate::BranchType;
use crate::balls::{evaluate, is_less};
use crate::bivariate::{W, Z};
use crate::embedding::Values;
use crate::polygon::Class;

/// A [`Class`] under one embedding. A term that is known to be zero is left out.
#[derive(Clone)]
pub(crate) struct Inexact {
    pub ramification: i64,
    pub scale: Ball,
    pub head: Vec<(i64, Ball)>,
    pub gain: Ball,
    pub offset: i64,
    pub rest: BTreeMap<[usize; 2], Ball>,
    pub shares_value: bool,
}

/// The polynomial with `offset` added to one variable.
pub(crate) fn shifted(f: &BTreeMap<[usize; 2], Ball>, variable: usize, offset: &Ball) -> BTreeMap<[usize; 2], Ball> {
    let mut terms = BTreeMap::<_, Ball>::new();
    for (&(mut place), value) in f {
        let (n, mut binomial) = (place[variable] as i64, Rational::from(1));
        for k in 0..=if offset.is_zero() { 0 } else { n } {
            place[variable] = (n - k) as usize;
            let term = value * offset.powi(k) * Ball::from_rational(&binomial, value.precision());
            let sum = terms.remove(&place).map_or_else(|| term.clone(), |sum| sum + &term);
            terms.insert(place, sum);
            binomial = binomial * Rational::ratio(n - k, k + 1);
        }
    }
    terms
}

impl Inexact {
    pub fn new(rest: BTreeMap<[usize; 2], Ball>, precision: u32) -> Self {
        let one = Ball::from_i64(1, precision);
        Self { ramification: 1, scale: one.clone(), head: Vec::new(), gain: one, offset: 0, rest, shares_value: false }
    }

    pub fn of(class: &Class, values: &Values) -> Self {
        Self {
            ramification: class.ramification as i64,
            scale: values.of(&class.scale),
            head: class.head.iter().map(|(power, element)| (*power, values.of(element))).collect(),
            gain: values.of(&class.gain),
            offset: class.offset,
            rest: class.rest.0.iter().map(|(powers, element)| (*powers, values.of(element))).collect(),
            shares_value: class.shares_value,
        }
    }

    /// As [`Class::descend`], at a root of the edge's polynomial.
    pub fn descend(&self, [rise, run]: [i64; 2], root: &Ball) -> Self {
        let v = (0..run).flat_map(|size| [-size, size]).find(|v| (1 + v * rise) % run == 0).unwrap_or(0);
        let (stretch, leading) = (root.powi(v), root.powi((1 + v * rise) / run));
        let weight = |powers: &[usize; 2]| run * powers[Z] as i64 + rise * powers[W] as i64;
        let lowest = self.rest.keys().map(weight).min().unwrap_or(0);
        let term = |(powers, value): (&[usize; 2], &Ball)| {
            ([powers[W], (weight(powers) - lowest) as usize], value * stretch.powi(powers[Z] as i64))
        };
        let mut rest = shifted(&self.rest.iter().map(term).collect(), W, &leading);
        rest.remove(&[0, 0]);
        let (gain, offset) = (&self.gain * stretch.powi(self.offset), self.offset * run + rise);
        let head = self.head.iter().map(|(power, value)| (power * run, value * stretch.powi(*power)));
        let head = head.chain((!leading.is_zero()).then(|| (offset, &gain * leading))).collect();
        let scale = &self.scale * stretch.powi(self.ramification);
        Self { ramification: self.ramification * run, scale, head, gain, offset, rest, shares_value: self.shares_value }
    }

    pub fn branch_type(&self) -> BranchType {
        let order = self.head.iter().map(|term| term.0).find(|&power| power != 0);
        BranchType::new(self.ramification as usize, order.unwrap_or(1), self.shares_value)
    }

    /// The terms of w in T, whose exponents in z - z0 are below `order`.
    pub fn terms(&self, order: &Rational) -> Result<Vec<(i64, Ball)>> {
        let end = (order * Rational::from(self.ramification)).to_f64().ceil();
        budget::require(Limit::Order, end - self.offset as f64)?;
        let (zero, degree) = (Ball::zero(2), self.rest.keys().map(|powers| powers[W]).max().unwrap_or(1));
        let Some(pivot) = self.rest.get(&[1, 0]) else { return Ok(Vec::new()) };
        // Y has no constant term, so a coefficient of a higher power needs only earlier ones of Y.
        let mut powers = vec![vec![zero.clone()]; degree + 1];
        powers[0][0] = Ball::from_i64(1, 2);
        for k in 1..(end as i64 - self.offset).max(1) as usize {
            budget::poll()?;
            budget::require_list_bits((k * degree) as f64 * (2.0 * f64::from(pivot.precision()) + 768.0))?;
            powers[0].push(zero.clone());
            for j in 2..=degree {
                let products =
                    (1..k).filter(|i| !powers[1][*i].is_zero()).map(|i| &powers[1][i] * &powers[j - 1][k - i]);
                let next = products.fold(zero.clone(), |sum, term| sum + term);
                powers[j].push(next);
            }
            let others = self.rest.iter().filter(|(place, _)| **place != [1, 0] && place[Z] <= k);
            let sum = others.fold(zero.clone(), |sum, (place, value)| sum + value * &powers[place[W]][k - place[Z]]);
            powers[1].push(if sum.is_zero() { sum } else { -sum / pivot });
        }
        let tail =
            (self.offset..).zip(&powers[1]).filter(|term| !term.1.is_zero()).map(|(k, value)| (k, &self.gain * value));
        Ok(self.head.iter().cloned().chain(tail).filter(|term| (term.0 as f64) < end).collect())
    }

    /// A ball that holds one of the cycle's values at z - z0 = `t`, if `t` is small enough for Rouché's theorem.
    pub fn enclosure(&self, t: &Ball) -> Option<Ball> {
        let precision = t.precision();
        // Any root will do, so take one whose cut is far away.
        let (power, index) = (t / &self.scale, Ball::from_rational(&Rational::ratio(1, self.ramification), precision));
        let parameter = match power.real_sign().is_some_and(std::cmp::Ordering::is_lt) {
            true => (-power).pow(&index) * index.exp_pi_i(),
            false => power.pow(&index),
        };
        let (size, mut linear) = (parameter.abs(), Ball::zero(precision));
        let mut bounds = vec![Ball::zero(precision); self.rest.keys().map(|powers| powers[W]).max()? + 1];
        for (powers, value) in &self.rest {
            let sum = if *powers == [1, 0] { &mut linear } else { &mut bounds[powers[W]] };
            *sum = &*sum + value.abs() * size.powi(powers[Z] as i64);
        }
        // On |Y| = reach the term in Y alone outweighs the others, for this T and every smaller one.
        let reach = bounds[0].mul_2exp(1) / &linear;
        let head = self.head.iter().map(|(k, value)| value * parameter.powi(*k));
        let error = &self.gain * size.powi(self.offset) * &reach;
        is_less(&evaluate(&bounds[1..], &reach), &linear.mul_2exp(-1))
            .then(|| head.fold(Ball::zero(precision), |sum, term| sum + term).widened(&error))
    }
}
