//! Functions of a long series that holds a few parameters, logarithms or transcendental constants.
//!
//! With h = a + r, where a is algebraic, f(h) is the sum of c_m r^m, for the Taylor coefficients c_m of f at a.
//! Each monomial of the answer then takes a fast product or two, where the term-by-term method takes a slow one.

use std::collections::BTreeSet;

use branchwise_kernel::{Rational, Result, cutoffs};
use branchwise_scalar::{Exponent, Scalar, Traits};
use itertools::Itertools;

use crate::Elementary::{self, *};
use crate::Series;
use crate::product::Room;

impl Series {
    /// The function of this exact sum, if the method suits it.
    pub(crate) fn by_taylor(&self, function: &Elementary, order: Exponent) -> Result<Option<Self>> {
        if !self.suits_taylor() {
            return Ok(None);
        }
        let (algebraic, rest) = self.split_algebraic()?;
        algebraic.by_powers(&rest, function, order).map(Some)
    }

    pub(crate) fn suits_taylor(&self) -> bool {
        self.length() >= cutoffs::TAYLOR_TERMS && self.has_few_free_monomials()
    }

    /// Whether the transcendental monomials are few, and no two of their products are alike. Otherwise the
    /// powers of r overlap, and each monomial of the answer is worked out many times.
    fn has_few_free_monomials(&self) -> bool {
        let mut monomials = BTreeSet::from([Scalar::from(1)]);
        for scalar in self.scalars() {
            monomials.extend(scalar.collect(Traits::TRANSCENDENTAL).into_iter().map(|part| part.0));
            if !scalar.is_polynomial() || monomials.len() > 1 + cutoffs::TAYLOR_MOST_MONOMIALS {
                return false;
            }
        }
        monomials.iter().combinations_with_replacement(2).map(|pair| pair[0] * pair[1]).all_unique()
    }

    /// The part whose coefficients are algebraic, and the rest.
    pub(crate) fn split_algebraic(&self) -> Result<(Self, Self)> {
        let algebraic = self.map(|_, coefficient| {
            let part = coefficient.collect(Traits::TRANSCENDENTAL).into_iter().find(|part| part.0.is_one());
            Ok(part.map(|part| part.1).unwrap_or_default())
        })?;
        self.minus(&algebraic).map(|rest| (algebraic, rest))
    }

    /// The function of self + rest.
    pub(crate) fn by_powers(&self, rest: &Self, function: &Elementary, order: Exponent) -> Result<Self> {
        let mut taylor = Taylor::new(function, self, order)?;
        let (mut terms, mut room) = (vec![taylor.known[0].cut(order)], Room::default());
        let (rest, mut power) = (rest.packed()?, Self::one());
        loop {
            power = power.times(&rest, order)?;
            let Some(valuation) = power.first_exponent().filter(|first| *first < order) else { break };
            let term = taylor.next(order - valuation)?.times(&power, order)?;
            room.count(term.size_bits())?;
            terms.push(term);
        }
        Self::sum(&terms)
    }
}

/// The Taylor coefficients of a function at a series a.
struct Taylor<'a> {
    function: &'a Elementary,
    known: Vec<Series>,
    /// For a power or logarithm 1/(1 + a), and for a sine or cosine its derivative.
    partner: Series,
}

impl<'a> Taylor<'a> {
    fn new(function: &'a Elementary, a: &Series, order: Exponent) -> Result<Self> {
        let partner = match function {
            Power(_) | Log => a.apply(&Power((-1).into()), order)?,
            Sin => a.apply(&Cos, order)?,
            Cos => a.apply(&Sin, order)?.negated(),
            Sinh => a.apply(&Cosh, order)?,
            Cosh => a.apply(&Sinh, order)?,
            Exp | Tan | Tanh => Series::default(),
        };
        Ok(Self { function, known: vec![a.apply(function, order)?.packed()?], partner: partner.packed()? })
    }

    /// The next coefficient c_m, to an order that is no higher than the last.
    fn next(&mut self, order: Exponent) -> Result<Series> {
        let (known, m) = (&self.known, self.known.len());
        let sign = if matches!(self.function, Sin | Cos | Tanh) { -1 } else { 1 };
        // This is m*c_m, from the function's differential equation.
        let multiple = match self.function {
            Exp => known[m - 1].clone(),
            Log | Sin | Cos | Sinh | Cosh if m == 1 => self.partner.clone(),
            Sin | Cos | Sinh | Cosh => known[m - 2].scale(&Rational::ratio(sign, m as i64 - 1).into()),
            Log => known[m - 1].times(&self.partner, order)?.scale(&(1 - m as i64).into()),
            Power(b) => known[m - 1].times(&self.partner, order)?.scale(&(b + Scalar::from(1 - m as i64))),
            Tan | Tanh => {
                let products: Vec<_> =
                    known.iter().zip(known.iter().rev()).map(|(a, b)| a.times(b, order)).try_collect()?;
                Series::sum(&products)?.scale(&sign.into()).plus(&Scalar::from(i64::from(m == 1)).into())?
            }
        };
        let coefficient = multiple.truncated(order).scale(&Rational::ratio(1, m as i64).into());
        self.known.push(coefficient.clone());
        Ok(coefficient)
    }
}
