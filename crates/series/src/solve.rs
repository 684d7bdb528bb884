//! The one solver of implicit equations: Newton's doubling, for series in one variable or several.
//!
//! The equation is F(y) = 0, where y tends to zero and F'(0) does not. If y is right below the order n, then
//! y - F(y)/F'(y) is right below 2n, and F' is needed only below n. The invariant is that F(y) has no term below n.

use branchwise_kernel::{Rational, Result, budget};
use branchwise_scalar::{Exponent, Scalar, Traits};

use crate::multivariate::Multivariate;
use crate::{Elementary, Series};

/// The arithmetic that an equation may use. An order bounds the work in one variable; a series in several has its own.
pub trait Unknown: Clone {
    fn plus(&self, other: &Self) -> Result<Self>;
    fn times(&self, other: &Self, order: Exponent) -> Result<Self>;
    fn scaled(&self, factor: &Scalar) -> Result<Self>;
    fn plus_constant(&self, constant: &Scalar) -> Result<Self>;
    fn exp(&self, order: Exponent) -> Result<Self>;

    /// `self - residual/slope` to the order `to`, where `self` is right below `from`.
    fn corrected(&self, residual: &Self, slope: &Self, from: Exponent, to: Exponent) -> Result<Self>;

    /// The known terms, if they are all those below this order.
    fn known_below(&self, order: Exponent) -> Option<Self>;

    /// Zero, with no term known from this order on.
    fn unknown_from(self, order: Exponent) -> Self;
}

/// The solution below `order`, or as far as the equation determines it. It has no term below `valuation`, which is
/// positive. `equation(y, m, n)` gives F(y) to the order m, and F'(y) to the order n.
pub fn newton<T: Unknown>(
    zero: T,
    valuation: Exponent,
    order: Exponent,
    mut equation: impl FnMut(&T, Exponent, Exponent) -> Result<[T; 2]>,
) -> Result<T> {
    debug_assert!(valuation.is_positive());
    let (mut solution, mut reached) = (zero.unknown_from(valuation.min(order)), valuation);
    while let Some(known) = solution.known_below(reached).filter(|_| reached < order) {
        budget::poll()?;
        let next = order.min(reached * 2);
        let [residual, slope] = equation(&known, next, next - reached)?;
        (solution, reached) = (known.corrected(&residual, &slope, reached, next)?, next);
    }
    Ok(solution)
}

/// For log(s) = log(t) + phi(t): the g with t = s*(1 + g). `derive` is t*d/dt.
///
/// With t = s*exp(v), the equation is v + phi(s*exp(v)) = 0, and phi(s*exp(v)) is the sum of derive^k(phi)*v^k/k!.
pub fn inverse_unit(phi: &Series, order: Exponent, derive: impl Fn(&Series) -> Result<Series>) -> Result<Series> {
    let Some(valuation) = phi.valuation_bound() else { return Ok(Series::default()) };
    let mut taylor = vec![phi.cut(order)];
    for k in 1..=order.over(valuation).ceil() {
        let last = taylor[taylor.len() - 1].cut(order - valuation * (k - 1));
        taylor.push(derive(&last)?.scale(&Rational::ratio(1, k).into()));
    }
    let horner = |v: &Series, order: Exponent, skipped: i64| {
        let count = (order.over(valuation).ceil() - 1).max(0);
        (0..count).rev().try_fold(Series::unknown(valuation), |sum, k| {
            let (needed, weight) = (order - valuation * k, Scalar::from(if skipped == 0 { 1 } else { k + 1 }));
            sum.times(v, needed)?.plus(&taylor[(k + skipped) as usize].cut(needed).scale(&weight))
        })
    };
    let v = newton(Series::default(), valuation, order, |v, order, slope_order| {
        Ok([v.plus(&horner(v, order, 0)?)?, horner(v, slope_order, 1)?.plus(&Series::one())?])
    })?;
    Ok(v.apply(&Elementary::Exp, order)?.without_first())
}

impl Unknown for Series {
    fn plus(&self, other: &Self) -> Result<Self> {
        self.plus(other)
    }

    fn times(&self, other: &Self, order: Exponent) -> Result<Self> {
        self.times(other, order)
    }

    fn scaled(&self, factor: &Scalar) -> Result<Self> {
        Ok(self.scale(factor))
    }

    fn plus_constant(&self, constant: &Scalar) -> Result<Self> {
        self.plus(&constant.clone().into())
    }

    fn exp(&self, order: Exponent) -> Result<Self> {
        self.apply(&Elementary::Exp, order)
    }

    fn corrected(&self, residual: &Self, slope: &Self, from: Exponent, to: Exponent) -> Result<Self> {
        debug_assert!(
            residual.cut(from).scalars().all(|term| term.has(Traits::RELATED | Traits::WINDING)),
            "{residual:?}"
        );
        let scale = slope.coefficient(Exponent::ZERO).inverse()?;
        let reciprocal =
            slope.cut(to - from).without_first().scale(&scale).apply(&Elementary::Power((-1).into()), to - from)?;
        // The residual's lower terms are zero, whether or not the normal form shows it.
        let mut residual = residual.cut(to);
        while residual.first_exponent().is_some_and(|first| first < from) {
            residual = residual.without_first();
        }
        Ok(self.minus(&residual.scale(&scale).times(&reciprocal, to)?)?.cut(to))
    }

    fn known_below(&self, order: Exponent) -> Option<Self> {
        self.reaches(order).then(|| self.without_remainder())
    }

    fn unknown_from(self, order: Exponent) -> Self {
        Self::unknown(order)
    }
}

/// Orders are heights here, and every step works to the series' own bounds.
impl Unknown for Multivariate {
    fn plus(&self, other: &Self) -> Result<Self> {
        self.plus(other)
    }

    fn times(&self, other: &Self, _: Exponent) -> Result<Self> {
        self.times_below(other, if self.orders().iter().any(Option::is_some) { self.orders() } else { other.orders() })
    }

    fn scaled(&self, factor: &Scalar) -> Result<Self> {
        self.scale(factor)
    }

    fn plus_constant(&self, constant: &Scalar) -> Result<Self> {
        self.plus(&Self::constant(self.grading(), constant.clone()))
    }

    fn exp(&self, _: Exponent) -> Result<Self> {
        self.exp()
    }

    fn corrected(&self, residual: &Self, slope: &Self, _: Exponent, _: Exponent) -> Result<Self> {
        let (_, first, small) = slope.split()?;
        let step = Unknown::times(residual, &small.binomial(&(-1).into())?, Exponent::ZERO)?;
        self.minus(&step.scale(&first.inverse()?)?)
    }

    fn known_below(&self, _: Exponent) -> Option<Self> {
        Some(self.clone())
    }

    fn unknown_from(self, _: Exponent) -> Self {
        self
    }
}
