//! The operator t*d/dt, its inverse, and reversion.

use branchwise_kernel::modular::Function;
use branchwise_kernel::{Error, Poly, Result, cutoffs};
use branchwise_scalar::{Exponent, Scalar};

use crate::dense::Grid;
use crate::{Elementary, Series};

impl Series {
    /// Each term times its exponent.
    pub fn euler_derivative(&self) -> Result<Self> {
        let Some(dense) = self.dense() else {
            return self.map(|exponent, coefficient| Ok(coefficient.scale(&exponent.into())));
        };
        let Grid { start, step } = dense.grid;
        let of = |p: &Poly| Ok::<_, Error>(p.scale(&start.into()) + p.derivative().spread(1, 1)?.scale(&step.into()));
        let components = dense.components.iter().map(|(key, polynomial)| Ok((key.clone(), of(polynomial)?)));
        Ok(Self::from_components(dense.grid, components.collect::<Result<_>>()?, self.order()))
    }

    /// Each term over its exponent, which must not be zero.
    pub fn euler_integral(&self) -> Result<Self> {
        match (self.dense(), self.last_exponent()) {
            (Some(dense), Some(last))
                if dense.grid.start.is_positive()
                    && dense.grid.start <= dense.grid.step * cutoffs::DENSE_INTEGRAL_STEPS
                    && dense.grid.start.gcd(dense.grid.step) * cutoffs::DENSE_INTEGRAL_STEPS >= dense.grid.step =>
            {
                let step = dense.grid.start.gcd(dense.grid.step);
                let components = dense.on(Grid { start: step, step }, last + step)?.into_iter();
                let integrals = components
                    .map(|(key, polynomial)| (key, polynomial.integral().scale(&Exponent::ONE.over(step).into())));
                Ok(Self::from_components(Grid { start: Exponent::ZERO, step }, integrals.collect(), self.order()))
            }
            _ => self.map(|exponent, coefficient| coefficient.div(&exponent.into())),
        }
    }

    /// For s = t*(1 + h), where this series is h: the g with t = s*(1 + g), to the order `wanted` or that of h.
    /// The coefficients are true constants.
    pub fn revert_unit(&self, wanted: Exponent) -> Result<Self> {
        Self::require_room([self], Some(wanted))?;
        let order = self.order().map_or(wanted, |order| order.min(wanted));
        let h = self.cut(order);
        let Some(own) = h.grid() else { return Ok(if self.is_exact_zero() { Self::default() } else { h }) };
        let grid = Grid { start: Exponent::ZERO, step: own.start.gcd(own.step) };
        let length = grid.length(order);
        let (fills, modular) = (h.fills(grid, order), Function::Revert(grid.step.into()));
        if fills
            && h.suits_primes(&modular, length)
            && let Some(unit) = h.by_primes(&modular, grid, order)?
        {
            return Ok(unit.without_first());
        }
        if fills && let Some(polynomial) = h.as_polynomial(grid, order)? {
            // In u = t^step the series is u*(1 + h)^step, which FLINT reverts.
            let unit = (polynomial + Poly::constant(1.into())).pow_series(&grid.step.into(), length)?;
            let reverted = unit.spread(1, 1)?.revert_series(length + 1)?.shift_down(1);
            let unit = reverted.pow_series(&Exponent::ONE.over(grid.step).into(), length)?;
            return Ok(Self::from_components(grid, [(1.into(), unit)].into(), Some(order)).without_first());
        }
        // Lagrange's formula keeps the coefficients far shorter than Newton's iterates do. The coefficient of s^e in g
        // is that of t^e in (1 + h)^(-1 - e), over 1 + e.
        let terms = (1..length).map(|index| grid.exponent(index)).map(|e| {
            let power = Scalar::from(Exponent::ONE + e);
            Ok((e, h.apply(&Elementary::Power(-&power), e + grid.step)?.coefficient(e).div(&power)?))
        });
        Ok(Self::from_sorted(terms.collect::<Result<_>>()?, Some(order)))
    }
}
