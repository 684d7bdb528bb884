//! Elementary functions of a series h that tends to zero.

use std::collections::{BTreeSet, HashMap};

use branchwise_kernel::budget::{self, Limit};
use branchwise_kernel::{Error, Poly, Result};
use branchwise_scalar::{Exponent, Scalar};

use crate::dense::Grid;
use crate::product::Room;
use crate::{Series, Term};

#[derive(Clone, Debug, PartialEq)]
pub enum Elementary {
    /// (1 + h)^b
    Power(Scalar),
    /// log(1 + h)
    Log,
    Exp,
    Sin,
    Cos,
    Tan,
    Sinh,
    Cosh,
    Tanh,
}

use Elementary::*;

impl Series {
    /// The function of this series, which has only positive exponents, to the order `wanted` or its own.
    pub fn apply(&self, function: &Elementary, wanted: Exponent) -> Result<Self> {
        let at_zero = if matches!(function, Power(_) | Exp | Cos | Cosh) { Self::one() } else { Self::default() };
        let Some(valuation) = self.valuation_bound() else { return Ok(at_zero) };
        if !wanted.is_positive() {
            return Ok(Self::unknown(Exponent::ZERO));
        }
        if !valuation.is_positive() {
            return Err(Error::undecided("too few terms of an operand are known"));
        }
        // An even function feels the remainder only through its product with the first term.
        let gain = if matches!(function, Cos | Cosh) { valuation } else { Exponent::ZERO };
        let order = self.order().map_or(wanted, |order| wanted.min(order + gain));
        let small = self.cut(order).without_remainder();
        let Some(own) = small.grid() else { return Ok(at_zero.cut(order)) };
        let grid = Grid { start: Exponent::ZERO, step: own.start.gcd(own.step) }.checked()?;
        budget::require(Limit::Order, order.over(own.start).to_f64())?;
        if let Some(polynomial) = small.as_polynomial(grid, order)?
            && let Some(value) = by_flint(function, &polynomial, grid.length(order))
        {
            return Ok(Self::from_components(grid, [(1.into(), value?)].into(), Some(order)));
        }
        small.by_recurrence(function, order)
    }

    /// The series as a polynomial over Q, if it is one and a function of it would fill the grid.
    pub(crate) fn as_polynomial(&self, grid: Grid, order: Exponent) -> Result<Option<Poly>> {
        let reach =
            || self.terms().iter().filter(|term| term.0.is_positive()).map(|term| order.over(term.0).to_f64() + 1.0);
        let is_sparse = self.dense().is_none() && 4.0 * reach().product::<f64>() < grid.length(order) as f64;
        if is_sparse || !self.scalars().all(|scalar| scalar.as_rational().is_some()) {
            return Ok(None);
        }
        budget::require(Limit::Order, grid.length(order) as f64)?;
        Ok(Some(self.components(grid, order)?.into_values().next().unwrap_or_default()))
    }

    /// Each function solves a differential equation in t*d/dt, which gives its terms one by one.
    fn by_recurrence(&self, function: &Elementary, order: Exponent) -> Result<Self> {
        if let Tan | Tanh = function {
            let (sine, cosine) = if *function == Tan { (Sin, Cos) } else { (Sinh, Cosh) };
            let secant = self.apply(&cosine, order)?.without_first().apply(&Power((-1).into()), order)?;
            return self.apply(&sine, order)?.times(&secant, order);
        }
        let (h, slopes) = (self.terms(), self.euler_derivative()?);
        let (slopes, mut room) = (slopes.terms(), Room::default());
        let one = || HashMap::from([(Exponent::ZERO, Scalar::from(1))]);
        // The function, and for a sine or cosine its partner.
        let (mut f, mut g) = match function {
            Sin | Sinh => (HashMap::new(), one()),
            Log => (HashMap::new(), HashMap::new()),
            _ => (one(), HashMap::new()),
        };
        let mut pending: BTreeSet<_> = h.iter().map(|term| term.0).collect();
        while let Some(e) = pending.pop_first() {
            pending.extend(h.iter().map(|term| e + term.0).take_while(|next| *next < order));
            let over_e = Exponent::ONE.over(e).into();
            let with = |left: &[Term], right: &HashMap<Exponent, Scalar>| {
                let pairs = left.iter().take_while(|term| term.0 <= e);
                Scalar::dot(pairs.filter_map(|term| Some((&term.1, right.get(&(e - term.0))?))))
            };
            let (value, partner) = match function {
                Power(b) => ((with(slopes, &f) * (b + Scalar::from(1))).scale(&over_e) - with(h, &f), None),
                Log => (self.coefficient(e) + with(slopes, &f).scale(&over_e) - with(h, &f), None),
                Exp => (with(slopes, &f).scale(&over_e), None),
                _ => {
                    let (ours, theirs) = (with(slopes, &g).scale(&over_e), with(slopes, &f).scale(&over_e));
                    (if *function == Cos { -ours } else { ours }, Some(if *function == Sin { -theirs } else { theirs }))
                }
            };
            f.insert(e, room.admit(value)?);
            g.extend(partner.map(|partner| (e, partner)));
        }
        Ok(Self::from_terms(f, Some(order)))
    }

    /// The sum of coefficient[k]*h^k, where the coefficients that follow are unknown.
    pub fn substituted_in(&self, coefficients: &[Scalar], wanted: Exponent) -> Result<Self> {
        let Some(valuation) = self.valuation_bound() else {
            return Ok(coefficients.first().cloned().unwrap_or_default().into());
        };
        let order = wanted.min(valuation.times((coefficients.len() as i64).into())?);
        if let ([(exponent, factor)], true) = (self.terms(), self.is_exact()) {
            let powers = std::iter::successors(Some(Scalar::from(1)), |power| Some(power * factor));
            let terms = coefficients
                .iter()
                .zip(powers)
                .zip(0..)
                .map(|((coefficient, power), k)| (*exponent * k, coefficient * power));
            return Ok(Self::from_sorted(terms.collect(), Some(order)));
        }
        // Paterson and Stockmeyer: Horner's rule in h^m, on blocks of m terms.
        let block = coefficients.len().isqrt().max(1);
        let mut powers = vec![Self::one()];
        for index in 0..block {
            powers.push(powers[index].times(self, order)?);
        }
        coefficients.chunks(block).enumerate().rev().try_fold(Self::default(), |sum, (index, chunk)| {
            let needed = order - valuation * (index * block) as i64;
            let mut parts: Vec<_> =
                chunk.iter().zip(&powers).map(|(coefficient, power)| power.cut(needed).scale(coefficient)).collect();
            parts.push(sum.times(&powers[block], needed)?.cut(needed));
            Self::sum(&parts)
        })
    }
}

fn by_flint(function: &Elementary, h: &Poly, length: usize) -> Option<Result<Poly>> {
    let unit = || h + Poly::constant(1.into());
    Some(match function {
        Power(exponent) => unit().pow_series(exponent.as_rational()?, length),
        Log => unit().log_series(length),
        Exp => h.exp_series(length),
        Sin => h.sin_series(length),
        Cos => h.cos_series(length),
        Tan => h.tan_series(length),
        Sinh => h.sinh_series(length),
        Cosh => h.cosh_series(length),
        Tanh => h.tanh_series(length),
    })
}
