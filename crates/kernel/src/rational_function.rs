//! Quotients of polynomials in one variable over Q.

use flint3_sys::*;

use crate::{Error, Poly, Rational, Result};

owned! {
    /// A quotient of coprime polynomials.
    RationalFunction(fmpz_poly_q_struct): fmpz_poly_q_init, fmpz_poly_q_clear, fmpz_poly_q_set
}
ring_operators!(RationalFunction: fmpz_poly_q_add, fmpz_poly_q_sub, fmpz_poly_q_mul, fmpz_poly_q_neg);

impl RationalFunction {
    fn parts(&self) -> [&fmpz_poly_struct; 2] {
        // SAFETY: both pointers are to polynomials that the value owns.
        unsafe { [&*self.0.num, &*self.0.den] }
    }

    pub fn numerator(&self) -> Poly {
        Poly::from_raw_integers(self.parts()[0])
    }

    pub fn denominator(&self) -> Poly {
        Poly::from_raw_integers(self.parts()[1])
    }

    pub fn is_zero(&self) -> bool {
        self.parts()[0].length == 0
    }

    pub fn is_polynomial(&self) -> bool {
        self.parts()[1].length == 1
    }

    /// About how many words the coefficients take.
    pub fn words(&self) -> u64 {
        // SAFETY: reads an initialised polynomial.
        let height = |part: &fmpz_poly_struct| unsafe { fmpz_poly_max_bits(part) }.unsigned_abs();
        self.parts().into_iter().map(|part| part.length as u64 * (1 + height(part) / 64)).sum()
    }

    fn weight(&self) -> f64 {
        64.0 * self.words() as f64
    }

    pub fn inverse(&self) -> Result<Self> {
        if self.is_zero() {
            return Err(Error::division_by_zero());
        }
        let mut out = Self::default();
        // SAFETY: initialised, distinct structs, and the operand is not zero.
        unsafe { fmpz_poly_q_inv(&mut out.0, &self.0) };
        Ok(out)
    }

    pub fn derivative(&self) -> Self {
        let mut out = Self::default();
        // SAFETY: initialised, distinct structs.
        unsafe { fmpz_poly_q_derivative(&mut out.0, &self.0) };
        out
    }
}

impl From<&Poly> for RationalFunction {
    fn from(polynomial: &Poly) -> Self {
        let out = Self::default();
        // SAFETY: both parts are initialised and owned here. A `Poly` has a positive denominator that is
        // coprime to the content of its numerator, as the canonical form needs.
        unsafe {
            fmpq_poly_get_numerator(out.0.num, &polynomial.0);
            fmpz_poly_set_fmpz(out.0.den, &polynomial.denominator().0);
        }
        out
    }
}

impl From<Rational> for RationalFunction {
    fn from(value: Rational) -> Self {
        Self::from(&Poly::constant(value))
    }
}
