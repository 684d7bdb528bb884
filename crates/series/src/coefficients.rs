//! The two arithmetics in which terms can be worked out one by one.

use branchwise_kernel::{MPoly, Rational, Result, cutoffs};
use branchwise_scalar::{Ring, Scalar};

use crate::Term;

pub(crate) trait Arithmetic: Sync {
    type Value: Send + Sync;

    fn embed(&self, scalar: &Scalar) -> Self::Value;
    fn scalar(&self, value: Self::Value) -> Result<Scalar>;
    /// The sum of products.
    fn dot(&self, pairs: Vec<(&Self::Value, &Self::Value)>) -> Result<Self::Value>;
    fn scale(value: &Self::Value, factor: &Rational) -> Self::Value;
    fn size_bits(value: &Self::Value) -> u64;
}

/// The arithmetic of scalars themselves, which always applies.
pub(crate) struct Scalars;

impl Arithmetic for Scalars {
    type Value = Scalar;

    fn embed(&self, scalar: &Scalar) -> Scalar {
        scalar.clone()
    }

    fn scalar(&self, value: Scalar) -> Result<Scalar> {
        Ok(value)
    }

    fn dot(&self, pairs: Vec<(&Scalar, &Scalar)>) -> Result<Scalar> {
        Ok(Scalar::dot(pairs))
    }

    fn scale(value: &Scalar, factor: &Rational) -> Scalar {
        value.scale(factor)
    }

    fn size_bits(value: &Scalar) -> u64 {
        value.size_bits()
    }
}

impl Arithmetic for Ring {
    type Value = MPoly;

    fn embed(&self, scalar: &Scalar) -> MPoly {
        Ring::embed(self, scalar)
    }

    fn scalar(&self, value: MPoly) -> Result<Scalar> {
        Ring::scalar(self, value)
    }

    fn dot(&self, pairs: Vec<(&MPoly, &MPoly)>) -> Result<MPoly> {
        Ring::dot(self, pairs)
    }

    fn scale(value: &MPoly, factor: &Rational) -> MPoly {
        value.scale(factor)
    }

    /// The size that it will have as a scalar.
    fn size_bits(value: &MPoly) -> u64 {
        value.term_count() as u64 * (384 + 192 * value.variables().min(4) as u64 + value.height_bits())
    }
}

/// The ring of these terms, if it has one and there are enough products of coefficients to repay the conversion.
pub(crate) fn ring_for(lists: &[&[Term]], products: f64) -> Option<Ring> {
    let scalars = lists.iter().copied().flatten().map(|term| &term.1);
    if products < cutoffs::RING_PRODUCTS { None } else { Ring::holding(scalars) }
}
