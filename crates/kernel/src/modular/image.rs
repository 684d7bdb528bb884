//! Numbers and power series modulo one prime, which exceeds every length.

use flint3_sys::*;

use super::{Function, odd};
use crate::{Integer, Rational};

#[derive(Clone, Copy)]
pub(super) struct Field {
    prime: u64,
    /// The reciprocal of the prime, as FLINT uses it.
    reciprocal: u64,
}

/// A polynomial over the field.
pub(super) struct Image(nmod_poly_struct);

type Operation = unsafe extern "C" fn(*mut nmod_poly_struct, *const nmod_poly_struct, slong);

impl Field {
    /// The field with this many elements, if there is one.
    pub fn new(size: u64) -> Option<Self> {
        // SAFETY: any word can be tested, and a prime is a valid modulus.
        unsafe { (n_is_prime(size) != 0).then(|| Self { prime: size, reciprocal: n_preinvert_limb(size) }) }
    }

    pub fn prime(self) -> u64 {
        self.prime
    }

    pub fn reduce(self, number: &Integer) -> u64 {
        // SAFETY: the modulus is not zero.
        unsafe { fmpz_fdiv_ui(&number.0, self.prime) }
    }

    pub fn mul(self, left: u64, right: u64) -> u64 {
        // SAFETY: a pure function, for any two words.
        unsafe { n_mulmod2_preinv(left, right, self.prime, self.reciprocal) }
    }

    pub fn add(self, left: u64, right: u64) -> u64 {
        (left + right).min((left + right).wrapping_sub(self.prime))
    }

    pub fn sub(self, left: u64, right: u64) -> u64 {
        left.wrapping_sub(right).min(left.wrapping_sub(right).wrapping_add(self.prime))
    }

    /// The sum of products of residues.
    pub fn dot(self, pairs: impl Iterator<Item = (u64, u64)>) -> u64 {
        pairs.filter(|pair| pair.0 != 0).fold(0, |sum, (left, right)| self.add(sum, self.mul(left, right)))
    }

    fn inverse(self, residue: u64) -> u64 {
        assert!((1..self.prime).contains(&residue));
        // SAFETY: a residue that is not zero is a unit.
        unsafe { n_invmod(residue, self.prime) }
    }

    fn ratio(self, number: &Rational) -> u64 {
        self.mul(self.reduce(number.numerator()), self.inverse(self.reduce(number.denominator())))
    }

    /// The inverses of units, for the cost of one.
    pub fn inverses(self, units: impl Iterator<Item = u64>) -> Vec<u64> {
        let mut product = 1;
        let mut earlier = |unit: u64| {
            let next = self.mul(product, unit);
            std::mem::replace(&mut product, next)
        };
        let (mut list, units): (Vec<_>, Vec<_>) = units.map(|unit| (earlier(unit), unit)).unzip();
        let mut inverse = self.inverse(product);
        for (value, unit) in list.iter_mut().zip(units).rev() {
            (*value, inverse) = (self.mul(*value, inverse), self.mul(inverse, unit));
        }
        list
    }

    /// For each step, the product of those up to it.
    fn products(self, steps: &[Integer]) -> impl Iterator<Item = u64> {
        steps.iter().scan(1, move |product, step| {
            *product = self.mul(*product, self.reduce(step));
            Some(*product)
        })
    }

    /// For each step, the inverse of the product of those up to it. They are units.
    pub fn inverse_products(self, steps: &[Integer]) -> Vec<u64> {
        self.inverses(self.products(steps))
    }

    /// Splits the values into runs of these widths, and multiplies each run by all the steps up to its own.
    pub fn multiply_by_products(self, values: &mut [u64], steps: &[Integer], widths: &[usize]) {
        let mut values = values.iter_mut();
        for (product, width) in self.products(steps).zip(widths) {
            values.by_ref().take(*width).for_each(|value| *value = self.mul(*value, product));
        }
    }

    /// What takes a series h to the first `length` coefficients of the function of h.
    pub fn method(self, function: &Function, length: usize) -> impl Fn(&[u64]) -> Vec<u64> {
        let outer = if let Function::Polynomial(outer) = function { &outer[..] } else { &[] };
        let inverses = self.inverses(outer.iter().map(|number| self.reduce(number.denominator())));
        let outer =
            outer.iter().zip(inverses).map(|(number, inverse)| self.mul(self.reduce(number.numerator()), inverse));
        let outer = Image::new(self, &outer.collect::<Vec<_>>());
        move |h| odd::apply(self, function, h, length).unwrap_or_else(|| self.apply(function, &outer, h, length))
    }

    /// `outer` is the image of the function, if that is a polynomial.
    fn apply(self, function: &Function, outer: &Image, h: &[u64], length: usize) -> Vec<u64> {
        let with_constant = |constant| Image::new(self, [constant].iter().chain(&h[1..]));
        let small = |operation| with_constant(0).apply(operation, 0, length);
        let value = match function {
            Function::Power(exponent) => with_constant(1).power(exponent, length),
            Function::Log => with_constant(1).apply(nmod_poly_log_series, 1, length),
            Function::Exp => small(nmod_poly_exp_series),
            Function::Sin => small(nmod_poly_sin_series),
            Function::Cos => small(nmod_poly_cos_series),
            Function::Tan => small(nmod_poly_tan_series),
            Function::Sinh => small(nmod_poly_sinh_series),
            Function::Cosh => small(nmod_poly_cosh_series),
            Function::Tanh => small(nmod_poly_tanh_series),
            Function::Polynomial(_) => outer.at(&with_constant(0), length),
            Function::Revert(step) => {
                // In u = t^d the series is u*(1 + h)^d.
                let unit = with_constant(1).power(step, length);
                let series = Image::new(self, [0].iter().chain(unit.coefficients()));
                let reverted = series.apply(nmod_poly_revert_series, 0, length + 1);
                Image::new(self, &reverted.coefficients()[1..]).power(&step.inverse().unwrap_or_default(), length)
            }
        };
        let mut coefficients = value.coefficients().to_vec();
        coefficients.resize(length, 0);
        coefficients
    }

    /// The roots of a monic polynomial, if they are all in the field, distinct and not zero.
    pub fn roots(self, coefficients: &[u64]) -> Option<Vec<u64>> {
        assert_eq!(coefficients.last(), Some(&1));
        let (polynomial, mut roots) = (Image::new(self, coefficients), vec![0; coefficients.len() - 1]);
        // SAFETY: the polynomial is not zero, the modulus is prime, and there is room for every root.
        (unsafe { nmod_poly_find_distinct_nonzero_roots(roots.as_mut_ptr(), &polynomial.0) } != 0).then_some(roots)
    }

    /// The inverse of a square matrix of residues, if it has one.
    pub fn inverse_matrix(self, rows: &[Vec<u64>]) -> Option<Vec<Vec<u64>>> {
        let (size, mut matrix, mut inverse) = (rows.len() as slong, Default::default(), Default::default());
        // SAFETY: every index is below `size`, and the matrices are used between their init and clear.
        unsafe {
            nmod_mat_init(&mut matrix, size, size, self.prime);
            nmod_mat_init(&mut inverse, size, size, self.prime);
            for (i, row) in (0..size).zip(rows) {
                (0..size).zip(row).for_each(|(j, entry)| nmod_mat_set_entry(&mut matrix, i, j, *entry));
            }
            let found = (nmod_mat_inv(&mut inverse, &matrix) != 0)
                .then(|| (0..size).map(|i| (0..size).map(|j| nmod_mat_get_entry(&inverse, i, j)).collect()).collect());
            nmod_mat_clear(&mut matrix);
            nmod_mat_clear(&mut inverse);
            found
        }
    }
}

impl Image {
    pub fn new<'a>(field: Field, coefficients: impl IntoIterator<Item = &'a u64>) -> Self {
        let mut raw = nmod_poly_struct::default();
        // SAFETY: the modulus is not zero, and setting a coefficient reduces it and makes room for it.
        unsafe {
            nmod_poly_init_preinv(&mut raw, field.prime, field.reciprocal);
            (0..).zip(coefficients).for_each(|(degree, value)| nmod_poly_set_coeff_ui(&mut raw, degree, *value));
        }
        Self(raw)
    }

    pub fn field(&self) -> Field {
        Field { prime: self.0.mod_.n, reciprocal: self.0.mod_.ninv }
    }

    pub fn coefficients(&self) -> &[u64] {
        if self.0.length == 0 {
            return &[];
        }
        // SAFETY: `coeffs` holds `length` words.
        unsafe { std::slice::from_raw_parts(self.0.coeffs, self.0.length as usize) }
    }

    fn apply(&self, operation: Operation, constant: u64, length: usize) -> Self {
        assert!(length > 0 && self.coefficients().first().copied().unwrap_or(0) == constant);
        let mut out = Self::new(self.field(), []);
        // SAFETY: the constant term is the one that the operation needs, and the prime exceeds the length.
        // The one series that is reverted has the linear coefficient 1.
        unsafe { operation(&mut out.0, &self.0, length as slong) };
        out
    }

    pub fn times(&self, other: &Self, length: usize) -> Self {
        let mut out = self.output_with(other);
        // SAFETY: polynomials of one modulus, and a distinct output.
        unsafe { nmod_poly_mullow(&mut out.0, &self.0, &other.0, length as slong) };
        out
    }

    /// The quotient by a series whose constant term is 1.
    pub fn over(&self, other: &Self, length: usize) -> Self {
        assert!(length > 0 && other.coefficients().first() == Some(&1));
        let mut out = self.output_with(other);
        // SAFETY: polynomials of one modulus, a distinct output, and a divisor that is a unit.
        unsafe { nmod_poly_div_series(&mut out.0, &self.0, &other.0, length as slong) };
        out
    }

    /// The polynomial at a series that has no constant term.
    fn at(&self, inner: &Self, length: usize) -> Self {
        assert!(inner.coefficients().first().is_none_or(|constant| *constant == 0));
        let mut out = self.output_with(inner);
        // SAFETY: polynomials of one modulus, a distinct output, and a checked constant term.
        unsafe { nmod_poly_compose_series(&mut out.0, &self.0, &inner.0, length as slong) };
        out
    }

    fn output_with(&self, other: &Self) -> Self {
        assert_eq!(self.0.mod_.n, other.0.mod_.n);
        Self::new(self.field(), [])
    }

    fn power(self, exponent: &Rational, length: usize) -> Self {
        match (exponent * Rational::from(2)).to_i64() {
            Some(2) => self,
            Some(-2) => self.apply(nmod_poly_inv_series, 1, length),
            Some(1) => self.apply(nmod_poly_sqrt_series, 1, length),
            Some(-1) => self.apply(nmod_poly_invsqrt_series, 1, length),
            _ => {
                let field = self.field();
                let (logarithm, factor) = (self.apply(nmod_poly_log_series, 1, length), field.ratio(exponent));
                let scaled: Vec<_> = logarithm.coefficients().iter().map(|value| field.mul(*value, factor)).collect();
                Self::new(field, &scaled).apply(nmod_poly_exp_series, 0, length)
            }
        }
    }
}

impl Drop for Image {
    fn drop(&mut self) {
        // SAFETY: the struct is initialised, and nothing else owns its memory.
        unsafe { nmod_poly_clear(&mut self.0) }
    }
}
