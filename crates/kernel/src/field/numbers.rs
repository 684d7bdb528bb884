//! Arithmetic on single algebraic numbers. Each operation finds a minimal polynomial, so it is slow.

use flint3_sys::*;

use crate::budget::{self, Limit};
use crate::{Algebraic, Error, Poly, Rational, Result, trial};

pub fn rational(value: &Rational) -> Algebraic {
    let mut out = Algebraic::default();
    // SAFETY: initialised structs.
    unsafe { qqbar_set_fmpq(&mut out.0, &value.0) };
    out
}

/// The distinct roots, in no special order: sorting them exactly can cost more than finding them.
pub fn distinct_roots(polynomial: &Poly) -> Result<Vec<Algebraic>> {
    const IRREDUCIBLE_AND_UNSORTED: i32 = 3;
    let mut roots = Vec::new();
    if polynomial.length() <= 1 {
        return Ok(roots);
    }
    for (factor, _) in polynomial.factors() {
        budget::poll()?;
        let mut found = vec![Algebraic::default(); factor.length() - 1];
        // SAFETY: the factor is irreducible and not constant, and there is an initialised slot for each root.
        unsafe { qqbar_roots_fmpz_poly(found.as_mut_ptr().cast(), &factor.to_integers().0, IRREDUCIBLE_AND_UNSORTED) };
        roots.append(&mut found);
    }
    Ok(roots)
}

pub fn sum(left: &Algebraic, right: &Algebraic) -> Result<Algebraic> {
    let mut out = output(left.degree() as f64 * right.degree() as f64)?;
    // SAFETY: initialised structs, and a distinct output.
    unsafe { qqbar_add(&mut out.0, &left.0, &right.0) };
    Ok(out)
}

pub fn product(left: &Algebraic, right: &Algebraic) -> Result<Algebraic> {
    let mut out = output(left.degree() as f64 * right.degree() as f64)?;
    // SAFETY: initialised structs, and a distinct output.
    unsafe { qqbar_mul(&mut out.0, &left.0, &right.0) };
    Ok(out)
}

/// The principal value of the power.
pub fn power(base: &Algebraic, exponent: &Rational) -> Result<Algebraic> {
    if exponent.sign().is_lt() && base.to_rational().is_some_and(|value| value.is_zero()) {
        return Err(Error::division_by_zero());
    }
    let [above, below] = [exponent.numerator(), exponent.denominator()].map(|part| Rational::from(part.abs()).to_f64());
    budget::require_bits(above * (base.degree() as u64 * base.minimal_polynomial().height_bits()) as f64)?;
    let mut out = output(base.degree() as f64 * below)?;
    // SAFETY: the power is defined, and its degree and height were checked.
    unsafe { qqbar_pow_fmpq(&mut out.0, &base.0, &exponent.0) };
    Ok(out)
}

fn output(degree: f64) -> Result<Algebraic> {
    trial::leave();
    budget::poll()?;
    budget::require(Limit::Degree, degree)?;
    Ok(Algebraic::default())
}
