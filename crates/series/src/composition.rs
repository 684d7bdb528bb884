//! A series in place of the variable of a power series that is given by its coefficients.

use branchwise_kernel::modular::Function;
use branchwise_kernel::{Rational, Result, cutoffs};
use branchwise_scalar::{Exponent, Scalar};

use crate::Series;
use crate::dense::Grid;

impl Series {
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
        if let Some(own) = self.grid().filter(|own| own.start.is_positive()) {
            let grid = Grid { start: Exponent::ZERO, step: own.start.gcd(own.step) };
            if self.fills(grid, order)
                && self.suits_primes(&Function::Polynomial(Vec::new()), coefficients.len().min(grid.length(order)))
                && let Some(value) = self.substituted_by_primes(coefficients, grid, order)?
            {
                return Ok(value);
            }
        }
        self.substituted_by_blocks(coefficients, valuation, order)
    }

    /// The sum for each key in the coefficients, modulo primes, if the keys are few.
    pub(crate) fn substituted_by_primes(
        &self,
        coefficients: &[Scalar],
        grid: Grid,
        order: Exponent,
    ) -> Result<Option<Self>> {
        let mut lists: Vec<(Scalar, Vec<Rational>)> = Vec::new();
        for (power, coefficient) in coefficients.iter().enumerate().skip(1) {
            for (number, key) in coefficient.terms().into_iter().filter(|term| !term.0.is_zero()) {
                let place = lists.iter().position(|list| list.0 == key).unwrap_or(lists.len());
                if place == cutoffs::PRIMES_MOST_KEYS {
                    return Ok(None);
                } else if place == lists.len() {
                    lists.push((key, vec![Rational::default(); coefficients.len()]));
                }
                lists[place].1[power] = number;
            }
        }
        // The remainder is felt first through the lowest power that occurs.
        let lowest = coefficients.iter().skip(1).take_while(|coefficient| coefficient.is_plainly_zero()).count();
        let felt = self.order().zip(self.first_exponent()).map(|(known, first)| known + first * lowest as i64);
        let order = felt.map_or(order, |felt| order.min(felt));
        let mut parts = vec![Self::from(coefficients[0].clone()).cut(order)];
        for (key, list) in lists {
            let Some(part) = self.by_primes(&Function::Polynomial(list), grid, order)? else { return Ok(None) };
            parts.push(part.scale(&key));
        }
        Self::sum(&parts).map(Some)
    }

    /// Paterson and Stockmeyer: Horner's rule in h^m, on blocks of m terms.
    pub(crate) fn substituted_by_blocks(
        &self,
        coefficients: &[Scalar],
        valuation: Exponent,
        order: Exponent,
    ) -> Result<Self> {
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
