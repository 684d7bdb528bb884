//! The fields of rational functions over which an equation is sought: Q(t), and K(t) for any exact constants K.

use branchwise_kernel::{Poly, Rational, RationalFunction};
use branchwise_scalar::{Domain, Scalar, Symbol};

/// An operation on scalars takes about as long as one of FLINT's on this many times as many words.
const SCALAR_COST: u64 = 8;

/// A rational function of t.
pub trait Coefficient: Clone + Default + From<Rational> {
    type Polynomial;

    fn variable() -> Self;
    /// The constant, if the field holds it.
    fn constant(value: &Scalar) -> Option<Self>;
    /// Whether it is proved to be zero.
    fn is_zero(&self) -> bool;
    fn is_polynomial(&self) -> bool;
    fn plus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    /// The reciprocal of a function that is proved not to be zero.
    fn inverse(&self) -> Option<Self>;
    fn derivative(&self) -> Option<Self>;
    /// The work of an operation on it.
    fn words(&self) -> u64;
    /// The functions times their common denominator.
    fn cleared(all: &[Self]) -> Option<Vec<Self::Polynomial>>;
    fn coefficients(polynomial: Self::Polynomial) -> Vec<Scalar>;

    fn negated(&self) -> Self {
        self.times(&Rational::from(-1).into())
    }
}

impl Coefficient for RationalFunction {
    type Polynomial = Poly;

    fn variable() -> Self {
        Self::from(&Poly::from_coefficients(&[0.into(), 1.into()]))
    }

    fn constant(value: &Scalar) -> Option<Self> {
        value.as_rational().cloned().map(Self::from)
    }

    fn is_zero(&self) -> bool {
        self.is_zero()
    }

    fn is_polynomial(&self) -> bool {
        self.is_polynomial()
    }

    fn plus(&self, other: &Self) -> Self {
        self + other
    }

    fn times(&self, other: &Self) -> Self {
        self * other
    }

    fn inverse(&self) -> Option<Self> {
        self.inverse().ok()
    }

    fn derivative(&self) -> Option<Self> {
        Some(self.derivative())
    }

    fn words(&self) -> u64 {
        self.words()
    }

    fn cleared(all: &[Self]) -> Option<Vec<Poly>> {
        let cleared = |common: Self, next: &Self| Self::from(&(&common * next).denominator()) * common;
        let common = all.iter().fold(Rational::from(1).into(), cleared);
        Some(all.iter().map(|function| (function * &common).numerator()).collect())
    }

    fn coefficients(polynomial: Poly) -> Vec<Scalar> {
        polynomial.coefficients().into_iter().map(Scalar::from).collect()
    }
}

fn symbol() -> Symbol {
    Symbol::parameter("\0_t", Domain::default())
}

impl Coefficient for Scalar {
    type Polynomial = Vec<Scalar>;

    fn variable() -> Self {
        symbol().into()
    }

    fn constant(value: &Scalar) -> Option<Self> {
        Some(value.clone())
    }

    fn is_zero(&self) -> bool {
        self.is_zero() == Ok(true)
    }

    fn is_polynomial(&self) -> bool {
        self.coefficients_in(&Self::variable()).is_some()
    }

    fn plus(&self, other: &Self) -> Self {
        self + other
    }

    fn times(&self, other: &Self) -> Self {
        self * other
    }

    fn inverse(&self) -> Option<Self> {
        (self.is_zero() == Ok(false)).then(|| self.inverse().ok())?
    }

    fn derivative(&self) -> Option<Self> {
        self.derivative(&symbol()).ok()
    }

    fn words(&self) -> u64 {
        SCALAR_COST * self.term_count() as u64 * (1 + self.size_bits() / 1024)
    }

    fn cleared(all: &[Self]) -> Option<Vec<Vec<Scalar>>> {
        let mut all = all.to_vec();
        for place in 0..all.len() {
            for (divisor, count) in all[place].divisors() {
                (0..count).for_each(|_| all.iter_mut().for_each(|function| *function = &*function * &divisor));
            }
        }
        all.iter().map(|function| function.coefficients_in(&Self::variable())).collect()
    }

    fn coefficients(polynomial: Vec<Scalar>) -> Vec<Scalar> {
        polynomial
    }
}
