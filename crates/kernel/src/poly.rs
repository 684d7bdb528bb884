//! Dense polynomials in one variable over Q.

use std::fmt;

use flint3_sys::*;

use crate::reducer::Reducer;
use crate::{Error, Integer, Rational, Result, budget, cutoffs, parallel, trial};

owned! {
    /// A dense polynomial over Q: integer coefficients over one common denominator.
    Poly(fmpq_poly_struct): fmpq_poly_init, fmpq_poly_clear, fmpq_poly_set
}
ring_operators!(Poly: fmpq_poly_add, fmpq_poly_sub, fmpq_poly_mul, fmpq_poly_neg);

owned! {
    /// A polynomial over Z, which FLINT's factoring and algebraic numbers use.
    IntegerPoly(fmpz_poly_struct): fmpz_poly_init, fmpz_poly_clear, fmpz_poly_set
}

type Factoring = unsafe extern "C" fn(*mut fmpz_poly_factor_struct, *const fmpz_poly_struct);

impl Poly {
    /// The polynomial with these coefficients, constant first.
    pub fn from_coefficients(coefficients: &[Rational]) -> Self {
        Self::from_terms(coefficients.iter().enumerate())
    }

    /// The polynomial with these (degree, coefficient) terms, whose degrees are distinct.
    pub fn from_terms<'a>(terms: impl Iterator<Item = (usize, &'a Rational)> + Clone) -> Self {
        let length = terms.clone().map(|(degree, _)| degree + 1).max().unwrap_or(0) as i64;
        let common = terms.clone().fold(Integer::from(1), |lcm, (_, c)| lcm.lcm(c.denominator()));
        let mut out = Self::default();
        // SAFETY: room for `length` zeroed coefficients is made before they are written, and each
        // denominator divides the common one. The lcm leaves no common factor to cancel.
        unsafe {
            fmpq_poly_fit_length(&mut out.0, length);
            for (degree, coefficient) in terms.filter(|term| (term.0 as i64) < length) {
                let slot = out.0.coeffs.add(degree);
                fmpz_divexact(slot, &common.0, &coefficient.0.den);
                fmpz_mul(slot, slot, &coefficient.0.num);
            }
            fmpz_set(out.0.den.as_mut_ptr(), &common.0);
            _fmpq_poly_set_length(&mut out.0, length);
            _fmpq_poly_normalise(&mut out.0);
        }
        out
    }

    pub fn constant(value: Rational) -> Self {
        Self::from_coefficients(&[value])
    }

    /// Copies a polynomial over Z.
    pub(crate) fn from_raw_integers(raw: &fmpz_poly_struct) -> Self {
        let mut out = Self::default();
        // SAFETY: both structs are initialised.
        unsafe { fmpq_poly_set_fmpz_poly(&mut out.0, raw) };
        out
    }

    /// The polynomial times its denominator.
    pub(crate) fn to_integers(&self) -> IntegerPoly {
        let mut out = IntegerPoly::default();
        // SAFETY: both structs are initialised.
        unsafe { fmpq_poly_get_numerator(&mut out.0, &self.0) };
        out
    }

    /// The degree plus one, or 0 for the zero polynomial.
    pub fn length(&self) -> usize {
        self.0.length as usize
    }

    pub fn degree(&self) -> Option<usize> {
        self.length().checked_sub(1)
    }

    pub fn is_zero(&self) -> bool {
        self.length() == 0
    }

    /// The coefficients times the common denominator.
    pub fn numerators(&self) -> &[Integer] {
        if self.is_zero() {
            return &[];
        }
        // SAFETY: `coeffs` holds `length` integers, and `Integer` is a transparent wrapper.
        unsafe { std::slice::from_raw_parts(self.0.coeffs.cast(), self.length()) }
    }

    pub fn denominator(&self) -> &Integer {
        Integer::view(&self.0.den[0])
    }

    /// The bits in the largest numerator, plus those in the denominator.
    pub fn height_bits(&self) -> u64 {
        self.numerators().iter().map(Integer::bits).max().unwrap_or(0) + self.denominator().bits()
    }

    pub(crate) fn weight(&self) -> f64 {
        self.length() as f64 * (64 + self.height_bits()) as f64
    }

    pub fn coefficient(&self, degree: usize) -> Rational {
        let mut out = Rational::default();
        if degree < self.length() {
            trial::admit(|| self.numerators()[degree].weight() + self.denominator().weight());
            // SAFETY: the degree is in range.
            unsafe { fmpq_poly_get_coeff_fmpq(&mut out.0, &self.0, degree as i64) };
        }
        out
    }

    pub fn coefficients(&self) -> Vec<Rational> {
        const RUNS: usize = 16;
        if self.denominator().bits() < cutoffs::REDUCER_BITS || self.length() < 4 * RUNS {
            return (0..self.length()).map(|degree| self.coefficient(degree)).collect();
        }
        let (reducer, runs) =
            (Reducer::new(self.denominator()), self.numerators().chunks(self.length().div_ceil(RUNS)));
        parallel::map_plain(runs, |run| reducer.fractions(run, self.denominator())).into_iter().flatten().collect()
    }

    pub fn scale(&self, factor: &Rational) -> Self {
        trial::admit(|| self.weight() + self.length() as f64 * factor.weight());
        let mut out = Self::default();
        // SAFETY: initialised, distinct structs.
        unsafe { fmpq_poly_scalar_mul_fmpq(&mut out.0, &self.0, &factor.0) };
        out
    }

    /// The terms of degree below `length`.
    pub fn truncated(&self, length: usize) -> Self {
        trial::admit(|| self.denominator().weight());
        let mut out = Self::default();
        // SAFETY: initialised, distinct structs, and a length in range.
        unsafe { fmpq_poly_set_trunc(&mut out.0, &self.0, length.min(self.length()) as i64) };
        out
    }

    /// The quotient by x^places.
    pub fn shift_down(&self, places: usize) -> Self {
        trial::admit(|| self.denominator().weight());
        let mut out = Self::default();
        // SAFETY: initialised, distinct structs, and a shift in range.
        unsafe { fmpq_poly_shift_right(&mut out.0, &self.0, places.min(self.length()) as i64) };
        out
    }

    /// x^offset p(x^stride).
    pub fn spread(&self, offset: usize, stride: usize) -> Result<Self> {
        let Some(degree) = self.degree() else { return Ok(Self::default()) };
        if stride == 0 {
            return Err(Error::invalid("a stride must be positive"));
        }
        budget::require_bits(64.0 * (degree as f64 * stride as f64 + offset as f64))?;
        Ok(self.rearranged(offset + degree * stride + 1, (0..=degree).map(|i| (i, offset + i * stride))))
    }

    /// The q with p(x) = q(x^stride), where `stride` is `self.stride()`.
    pub fn deflated(&self) -> Self {
        let stride = self.stride().max(1);
        let length = self.length().div_ceil(stride);
        self.rearranged(length, (0..length).map(|i| (i * stride, i)))
    }

    /// The gcd of the degrees that occur; 0 for a constant.
    pub fn stride(&self) -> usize {
        let mut stride = 0;
        for (degree, _) in self.numerators().iter().enumerate().filter(|(_, c)| !c.is_zero()) {
            // SAFETY: a pure function of two words.
            stride = unsafe { n_gcd(stride, degree as u64) };
            if stride == 1 {
                break;
            }
        }
        stride as usize
    }

    /// Moves every non-zero coefficient, by (from, to) degrees; the leading one goes to `length - 1`.
    fn rearranged(&self, length: usize, moves: impl Iterator<Item = (usize, usize)>) -> Self {
        let mut out = Self::default();
        // SAFETY: both callers give targets below `length`, for which room is made first.
        unsafe {
            fmpq_poly_fit_length(&mut out.0, length as i64);
            for (from, to) in moves {
                fmpz_set(out.0.coeffs.add(to), &self.numerators()[from].0);
            }
            fmpz_set(out.0.den.as_mut_ptr(), &self.denominator().0);
            _fmpq_poly_set_length(&mut out.0, length as i64);
        }
        out
    }

    pub fn derivative(&self) -> Self {
        trial::admit(|| self.weight());
        let mut out = Self::default();
        // SAFETY: initialised, distinct structs.
        unsafe { fmpq_poly_derivative(&mut out.0, &self.0) };
        out
    }

    pub fn integral(&self) -> Self {
        trial::admit(|| self.weight());
        let mut out = Self::default();
        // SAFETY: initialised, distinct structs.
        unsafe { fmpq_poly_integral(&mut out.0, &self.0) };
        out
    }

    pub fn evaluate(&self, point: &Rational) -> Rational {
        trial::admit(|| self.weight() + self.length() as f64 * point.weight());
        let mut out = Rational::default();
        // SAFETY: initialised, distinct structs.
        unsafe { fmpq_poly_evaluate_fmpq(&mut out.0, &self.0, &point.0) };
        out
    }

    /// self(inner).
    pub fn compose(&self, inner: &Self) -> Self {
        trial::admit(|| self.weight() * inner.weight() / 64.0);
        let mut out = Self::default();
        // SAFETY: initialised, distinct structs.
        unsafe { fmpq_poly_compose(&mut out.0, &self.0, &inner.0) };
        out
    }

    pub fn div_rem(&self, divisor: &Self) -> Result<(Self, Self)> {
        trial::admit(|| self.weight() * divisor.weight() / 64.0);
        if divisor.is_zero() {
            return Err(Error::division_by_zero());
        }
        let (mut quotient, mut remainder) = (Self::default(), Self::default());
        // SAFETY: the divisor is not zero, and the outputs are distinct.
        unsafe { fmpq_poly_divrem(&mut quotient.0, &mut remainder.0, &self.0, &divisor.0) };
        Ok((quotient, remainder))
    }

    /// The monic gcd.
    pub fn gcd(&self, other: &Self) -> Self {
        trial::admit(|| self.weight() + other.weight());
        let mut out = Self::default();
        // SAFETY: initialised, distinct structs; zero operands are allowed.
        unsafe { fmpq_poly_gcd(&mut out.0, &self.0, &other.0) };
        out
    }

    /// The inverse modulo `modulus`, if the two are coprime.
    pub fn inverse_modulo(&self, modulus: &Self) -> Option<Self> {
        trial::leave();
        let (mut gcd, mut inverse, mut other) = (Self::default(), Self::default(), Self::default());
        // SAFETY: initialised, distinct structs; zero operands are allowed.
        unsafe { fmpq_poly_xgcd(&mut gcd.0, &mut inverse.0, &mut other.0, &self.0, &modulus.0) };
        (gcd.length() == 1).then_some(inverse)
    }

    /// The irreducible factors of positive degree, primitive over Z, with their multiplicities.
    pub fn factors(&self) -> Vec<(Self, u64)> {
        self.factors_by(fmpz_poly_factor)
    }

    /// Pairwise coprime square-free factors of positive degree, primitive over Z, with their multiplicities.
    pub fn square_free_factors(&self) -> Vec<(Self, u64)> {
        self.factors_by(fmpz_poly_factor_squarefree)
    }

    fn factors_by(&self, factoring: Factoring) -> Vec<(Self, u64)> {
        trial::leave();
        let mut factors = fmpz_poly_factor_struct::default();
        // SAFETY: the first `num` entries are read between the init and the clear.
        unsafe {
            fmpz_poly_factor_init(&mut factors);
            factoring(&mut factors, &self.to_integers().0);
            let found = (0..factors.num as usize)
                .map(|i| (Self::from_raw_integers(&*factors.p.add(i)), *factors.exp.add(i) as u64))
                .collect();
            fmpz_poly_factor_clear(&mut factors);
            found
        }
    }
}

impl PartialEq for Poly {
    fn eq(&self, other: &Self) -> bool {
        self.denominator() == other.denominator() && self.numerators() == other.numerators()
    }
}

impl Eq for Poly {}

impl fmt::Debug for Poly {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.coefficients().fmt(f)
    }
}
