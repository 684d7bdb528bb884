//! Elementary functions of a series h that tends to zero.

use branchwise_kernel::budget::{self, Limit};
use branchwise_kernel::{Error, Poly, Rational, Result, cutoffs, parallel};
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
        if *function == Log
            && small.length() <= cutoffs::FEW_TERMS
            && grid.length(order) >= cutoffs::LOG_QUOTIENT_LENGTH
        {
            return small.log_by_quotient(order);
        }
        // Where it applies, Taylor's formula takes a product for each power of an unknown, and primes a whole function.
        if !small.free_bases().is_empty()
            && let Some(value) = small.by_taylor(function, order)?
        {
            return Ok(value);
        }
        if cutoffs::WHOLE_DERIVATIVE_LENGTHS.contains(&grid.length(order))
            && small.term_count() > cutoffs::FEW_TERMS
            && let Some(value) = small.by_whole_derivatives(function, grid, order)?
        {
            return Ok(value);
        }
        if let Some(modular) = function.modular().filter(|modular| small.suits_primes(modular, grid.length(order)))
            && let Some(value) = small.by_primes(&modular, grid, order)?
        {
            return Ok(value);
        }
        if let Some(value) = small.by_flint(function, grid, order)? {
            return Ok(value);
        }
        match function {
            Power(b) if b.as_rational().is_none() && small.suits_taylor() => {
                small.apply(&Log, order)?.scale(b).apply(&Exp, order)
            }
            _ => small.stepwise(function, order),
        }
    }

    /// log(1 + h) as the integral of h'/(1 + h), term by term. Over one denominator, its coefficients could be far
    /// longer than they are apart.
    pub(crate) fn log_by_quotient(&self, order: Exponent) -> Result<Self> {
        let slope = self.apply(&Power((-1).into()), order)?.times(&self.euler_derivative()?, order)?.cut(order);
        let terms = parallel::map(slope.terms(), |(exponent, coefficient)| {
            Ok((*exponent, coefficient.scale(&Rational::from(*exponent).inverse()?)))
        })?;
        Ok(Self::from_sorted(terms, Some(order)))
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

    /// The function by a recurrence in whole numbers, if the derivatives of the series at 0 are whole.
    pub(crate) fn by_whole_derivatives(
        &self,
        function: &Elementary,
        grid: Grid,
        order: Exponent,
    ) -> Result<Option<Self>> {
        let Some(function) = function.modular().filter(|_| matches!(function, Exp | Sin | Cos | Sinh | Cosh)) else {
            return Ok(None);
        };
        let Some(h) = self.as_polynomial(grid, order)? else { return Ok(None) };
        let value = h.by_whole_derivatives(&function, grid.length(order))?;
        Ok(value.map(|value| Self::from_components(grid, [(1.into(), value)].into(), Some(order))))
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
}
