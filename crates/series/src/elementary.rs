//! Elementary functions of a series h that tends to zero.

use branchwise_kernel::budget::{self, Limit};
use branchwise_kernel::{Error, Poly, Result};
use branchwise_scalar::{Exponent, Scalar};

use crate::Series;
use crate::dense::Grid;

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
        Self::require_room([self], Some(wanted))?;
        // An even function feels the remainder only through its product with the first term.
        let gain = if matches!(function, Cos | Cosh) { valuation } else { Exponent::ZERO };
        let order = self.order().map_or(wanted, |order| wanted.min(order + gain));
        let small = self.cut(order).without_remainder();
        let Some(own) = small.grid() else { return Ok(at_zero.cut(order)) };
        let grid = Grid { start: Exponent::ZERO, step: own.start.gcd(own.step) }.checked()?;
        budget::require(Limit::Order, order.over(own.start).to_f64())?;
        if !small.fills(grid, order) {
            return small.stepwise(function, order);
        }
        if let Some(modular) = function.modular().filter(|modular| small.suits_primes(modular, grid.length(order)))
            && let Some(value) = small.by_primes(&modular, grid, order)?
        {
            return Ok(value);
        }
        if let Some(value) = small.by_flint(function, grid, order)? {
            return Ok(value);
        }
        small.by_taylor(function, order)?.map_or_else(|| small.stepwise(function, order), Ok)
    }

    /// Whether a function of the series would have terms on a fair share of the grid.
    pub(crate) fn fills(&self, grid: Grid, order: Exponent) -> bool {
        let reach =
            || self.terms().iter().filter(|term| term.0.is_positive()).map(|term| order.over(term.0).to_f64() + 1.0);
        self.dense().is_some() || 4.0 * reach().product::<f64>() >= grid.length(order) as f64
    }

    /// The series as a polynomial over Q, if it is one.
    pub(crate) fn as_polynomial(&self, grid: Grid, order: Exponent) -> Result<Option<Poly>> {
        if !self.is_rational() {
            return Ok(None);
        }
        budget::require(Limit::Order, grid.length(order) as f64)?;
        Ok(Some(self.components(grid, order)?.into_values().next().unwrap_or_default()))
    }

    /// The function by FLINT's series over Q, if they apply.
    pub(crate) fn by_flint(&self, function: &Elementary, grid: Grid, order: Exponent) -> Result<Option<Self>> {
        let Some(h) = self.as_polynomial(grid, order)? else { return Ok(None) };
        let (unit, length) = (|| &h + Poly::constant(1.into()), grid.length(order));
        let value = match function {
            Power(exponent) => match exponent.as_rational() {
                Some(exponent) => unit().pow_series(exponent, length),
                None => return Ok(None),
            },
            Log => unit().log_series(length),
            Exp => h.exp_series(length),
            Sin => h.sin_series(length),
            Cos => h.cos_series(length),
            Tan => h.tan_series(length),
            Sinh => h.sinh_series(length),
            Cosh => h.cosh_series(length),
            Tanh => h.tanh_series(length),
        };
        Ok(Some(Self::from_components(grid, [(1.into(), value?)].into(), Some(order))))
    }

    /// The sum of coefficient[k]*h^k, where the coefficients that follow are unknown.
    pub fn substituted_in(&self, coefficients: &[Scalar], wanted: Exponent) -> Result<Self> {
        let Some(valuation) = self.valuation_bound() else {
            return Ok(coefficients.first().cloned().unwrap_or_default().into());
        };
        Self::require_room([self], Some(wanted))?;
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
        let needed = if valuation.is_positive() { order.over(valuation).ceil().max(1) as usize } else { usize::MAX };
        let coefficients = &coefficients[..needed.min(coefficients.len())];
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
