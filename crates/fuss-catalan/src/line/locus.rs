//! The values of the parameter at which two roots of a signed polynomial come together.

use branchwise_discriminant::families::Support;
use branchwise_kernel::{MPoly, Poly, Result};
use branchwise_scalar::{Exponent, Scalar};
use itertools::Itertools;

/// An amplitude as |rational|*sqrt(radicand).
pub(super) struct Size {
    pub rational: Poly,
    pub radicand: Option<Poly>,
}

impl Size {
    pub fn new(norm: &Poly) -> Result<Self> {
        let factors = norm.square_free_factors().into_iter();
        let halves = factors.flat_map(|(factor, count)| std::iter::repeat_n(factor, count as usize / 2));
        let rational = halves.fold(Poly::constant(1.into()), |product, factor| product * factor);
        let radicand = norm.div_rem(&(&rational * &rational))?.0;
        let root = Scalar::from(radicand.coefficient(0)).pow(Exponent::HALF)?;
        Ok(match root.as_rational().filter(|_| radicand.length() == 1) {
            Some(root) => Self { rational: rational.scale(root), radicand: None },
            None => Self { rational, radicand: Some(radicand) },
        })
    }
}

/// A polynomial in t, not zero, that vanishes wherever two roots of the signed polynomial come together.
pub(super) fn locus(support: &Support, sizes: &[Size], radicands: &[&Poly], signs: &[i8]) -> Result<Option<Poly>> {
    // The variables are y, t, and a square root of each radicand.
    let count = 2 + radicands.len();
    let lift = |poly: &Poly| {
        let coefficients = poly.coefficients();
        let powers = |degree: u64| (0..count).map(|variable| if variable == 1 { degree } else { 0 }).collect();
        MPoly::from_terms(count, (0..).map(powers).zip(&coefficients))
    };
    let mut signed = MPoly::zero(count);
    for ((size, exponent), sign) in sizes.iter().zip(support.exponents()).zip(signs) {
        let term = lift(&size.rational).scale(&i64::from(*sign).into()) * MPoly::variable(count, 0).pow(*exponent)?;
        let root = radicands.iter().position(|radicand| Some(*radicand) == size.radicand.as_ref());
        signed = signed + root.map_or(term.clone(), |index| term * MPoly::variable(count, 2 + index));
    }
    let mut locus = signed.square_free_part()?.discriminant(0)?;
    for (index, radicand) in radicands.iter().enumerate() {
        locus = locus.resultant(&(MPoly::variable(count, 2 + index).pow(2)? - lift(radicand)), 2 + index)?;
    }
    let terms = locus.terms().map(|(powers, coefficient)| (powers[1] as usize, coefficient)).collect_vec();
    Ok((!locus.is_zero()).then(|| Poly::from_terms(terms.iter().map(|term| (term.0, &term.1)))))
}
