//! Rational functions with rational poles, as partial fractions.

use std::collections::BTreeMap;

use branchwise_expr::Expr;
use branchwise_kernel::{Rational, Result, budget};

/// The multiple of each (x + shift)^exponent. The shift is 0 unless the exponent is negative.
#[derive(Clone, Default)]
pub(super) struct Fractions(BTreeMap<(Rational, i64), Rational>);

impl Fractions {
    pub fn term(multiple: Rational, shift: Rational, exponent: i64) -> Self {
        let mut sum = Self::default();
        sum.add_term(multiple, shift, exponent);
        sum
    }

    pub fn one() -> Self {
        Self::term(1.into(), 0.into(), 0)
    }

    /// (multiple, shift, exponent)
    pub fn terms(&self) -> impl Iterator<Item = (&Rational, &Rational, i64)> {
        self.0.iter().map(|((shift, exponent), multiple)| (multiple, shift, *exponent))
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn add_term(&mut self, multiple: Rational, shift: Rational, exponent: i64) {
        let key = (if exponent == 0 { 0.into() } else { shift }, exponent);
        let sum = self.0.remove(&key).unwrap_or_default() + multiple;
        if !sum.is_zero() {
            self.0.insert(key, sum);
        }
    }

    pub fn add(&mut self, other: &Self, factor: &Rational) {
        other.terms().for_each(|(multiple, shift, exponent)| self.add_term(multiple * factor, shift.clone(), exponent));
    }

    /// The product with (x + shift)^exponent.
    pub fn times(&self, shift: &Rational, exponent: i64) -> Result<Self> {
        (0..exponent.abs()).try_fold(self.clone(), |product, _| {
            budget::poll()?;
            if exponent > 0 { Ok(product.times_linear(shift)) } else { product.over_linear(shift) }
        })
    }

    fn times_linear(&self, shift: &Rational) -> Self {
        let mut product = Self::default();
        for (multiple, own, exponent) in self.terms() {
            product.add_term(multiple.clone(), own.clone(), exponent + 1);
            product.add_term(multiple * (shift - own), own.clone(), exponent);
        }
        product
    }

    fn over_linear(&self, shift: &Rational) -> Result<Self> {
        let mut quotient = Self::default();
        for (multiple, own, mut exponent) in self.terms() {
            let (mut rest, gap) = (multiple.clone(), shift - own);
            if gap.is_zero() {
                quotient.add_term(rest, own.clone(), exponent - 1);
                continue;
            }
            // Each step brings the exponent of what is still to be divided nearer to 0.
            while exponent != 0 {
                if exponent > 0 {
                    quotient.add_term(rest.clone(), own.clone(), exponent - 1);
                    rest = -(rest * &gap);
                } else {
                    quotient.add_term(rest.div(&gap)?, own.clone(), exponent);
                    rest = -rest.div(&gap)?;
                }
                exponent -= exponent.signum();
            }
            quotient.add_term(rest, shift.clone(), -1);
        }
        Ok(quotient)
    }

    pub fn derivative(&self) -> Self {
        let mut slope = Self::default();
        self.terms()
            .for_each(|(multiple, shift, k)| slope.add_term(multiple * Rational::from(k), shift.clone(), k - 1));
        slope
    }

    pub fn at(&self, x: &Expr) -> Expr {
        Expr::sum(self.terms().map(|(multiple, shift, exponent)| match exponent {
            0 => multiple.clone().into(),
            _ => Expr::from(multiple.clone()) * (x + Expr::from(shift.clone())).powi(exponent),
        }))
    }
}
