//! Sparse polynomials in several variables over Q.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use flint3_sys::*;

use crate::{Error, Rational, Result, trial};

/// A polynomial over Q in a fixed number of variables, with terms in falling lexicographic order.
pub struct MPoly {
    pub(crate) raw: fmpq_mpoly_struct,
    pub(crate) context: &'static fmpq_mpoly_ctx_struct,
}

// SAFETY: the value owns its memory, and FLINT only reads a context.
unsafe impl Send for MPoly {}
// SAFETY: nothing writes to the struct through a shared reference.
unsafe impl Sync for MPoly {}

/// The one context for this many variables. It holds no heap memory, and lives for ever.
fn context(variables: usize) -> &'static fmpq_mpoly_ctx_struct {
    static CONTEXTS: Mutex<BTreeMap<usize, &'static fmpq_mpoly_ctx_struct>> = Mutex::new(BTreeMap::new());
    CONTEXTS.lock().unwrap_or_else(PoisonError::into_inner).entry(variables).or_insert_with(|| {
        let context = Box::leak(Box::default());
        // SAFETY: init writes every field, for any number of variables.
        unsafe { fmpq_mpoly_ctx_init(context, variables as i64, ordering_t_ORD_LEX) };
        context
    })
}

impl MPoly {
    pub fn zero(variables: usize) -> Self {
        Self::zero_in(context(variables))
    }

    pub(crate) fn zero_in(context: &'static fmpq_mpoly_ctx_struct) -> Self {
        trial::leave();
        crate::budget::unwind_if_abandoned();
        let mut raw = fmpq_mpoly_struct::default();
        // SAFETY: init writes every field.
        unsafe { fmpq_mpoly_init(&mut raw, context) };
        Self { raw, context }
    }

    /// The sum of (exponents, coefficient) terms, in any order.
    ///
    /// # Panics
    /// If a term has the wrong number of exponents.
    pub fn from_terms<'a>(variables: usize, terms: impl IntoIterator<Item = (Vec<u64>, &'a Rational)>) -> Self {
        let terms: Vec<_> = terms.into_iter().collect();
        let mut out = Self::zero(variables);
        let content = terms.iter().fold(Rational::default(), |gcd, term| gcd.gcd(term.1));
        let Ok(scale) = content.inverse() else { return out };
        // SAFETY: each term has one exponent for each variable, and the last three calls restore
        // the invariants that pushing breaks.
        unsafe {
            let integers = out.raw.zpoly.as_mut_ptr();
            let integer_context = out.context.zctx.as_ptr();
            for (exponents, coefficient) in terms {
                assert_eq!(exponents.len(), variables);
                let whole = coefficient * &scale;
                fmpz_mpoly_push_term_fmpz_ui(integers, &whole.0.num, exponents.as_ptr(), integer_context);
            }
            fmpq_set(out.raw.content.as_mut_ptr(), &content.0);
            fmpq_mpoly_sort_terms(&mut out.raw, out.context);
            fmpq_mpoly_combine_like_terms(&mut out.raw, out.context);
            fmpq_mpoly_reduce(&mut out.raw, out.context);
        }
        out
    }

    pub fn variables(&self) -> usize {
        self.context.zctx[0].minfo[0].nvars as usize
    }

    pub fn term_count(&self) -> usize {
        self.raw.zpoly[0].length as usize
    }

    pub fn is_zero(&self) -> bool {
        self.term_count() == 0
    }

    /// The (exponents, coefficient) terms.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = (Vec<u64>, Rational)> + '_ {
        self.exponents().enumerate().map(|(index, exponents)| (exponents, self.number(index)))
    }

    /// The exponents in each term.
    ///
    /// # Panics
    /// If an exponent needs more than 64 bits.
    pub fn exponents(&self) -> impl ExactSizeIterator<Item = Vec<u64>> + '_ {
        assert!(self.raw.zpoly[0].bits <= 64, "exponents fit a word");
        (0..self.term_count()).map(|index| {
            let mut exponents = vec![0; self.variables()];
            // SAFETY: the index is in range, and there is a word for each exponent.
            unsafe { fmpq_mpoly_get_term_exp_ui(exponents.as_mut_ptr(), &self.raw, index as i64, self.context) };
            exponents
        })
    }

    /// The coefficient in one term.
    ///
    /// # Panics
    /// If there is no term of that index.
    pub fn number(&self, index: usize) -> Rational {
        assert!(index < self.term_count());
        let mut coefficient = Rational::default();
        // SAFETY: the index is in range.
        unsafe { fmpq_mpoly_get_term_coeff_fmpq(&mut coefficient.0, &self.raw, index as i64, self.context) };
        coefficient
    }

    pub fn scale(&self, factor: &Rational) -> Self {
        let mut out = Self::zero_in(self.context);
        // SAFETY: initialised, distinct structs of one context.
        unsafe { fmpq_mpoly_scalar_mul_fmpq(&mut out.raw, &self.raw, &factor.0, self.context) };
        out
    }

    /// The quotient, if the division is exact.
    pub fn divide_exactly(&self, divisor: &Self) -> Option<Self> {
        let mut out = self.output_with(divisor);
        // SAFETY: one context, and a divisor that is not zero.
        let exact = !divisor.is_zero()
            && unsafe { fmpq_mpoly_divides(&mut out.raw, &self.raw, &divisor.raw, self.context) } != 0;
        exact.then_some(out)
    }

    /// The remainder by a polynomial: none of its terms is a multiple of that one's leading term.
    pub fn remainder(self, divisor: &Self) -> Self {
        let (mut quotient, mut remainder) = (self.output_with(divisor), self.output_with(divisor));
        if divisor.is_zero() {
            return self;
        }
        // SAFETY: one context, distinct outputs, and a divisor that is not zero.
        unsafe { fmpq_mpoly_divrem(&mut quotient.raw, &mut remainder.raw, &self.raw, &divisor.raw, self.context) };
        remainder
    }

    /// A constant, and the irreducible factors, primitive over Z, with their multiplicities.
    pub fn factors(&self) -> Result<(Rational, Vec<(Self, u64)>)> {
        self.require_dense_degrees()?;
        let mut factors = fmpq_mpoly_factor_struct::default();
        // SAFETY: after a success, the first `num` entries are moved out before the clear.
        unsafe {
            fmpq_mpoly_factor_init(&mut factors, self.context);
            let done = fmpq_mpoly_factor(&mut factors, &self.raw, self.context) != 0
                && fmpq_mpoly_factor_make_integral(&mut factors, self.context) != 0;
            let mut constant = Rational::default();
            fmpq_set(&mut constant.0, factors.constant.as_ptr());
            let found = (0..if done { factors.num as usize } else { 0 })
                .map(|i| {
                    let mut factor = Self::zero_in(self.context);
                    std::ptr::swap(&mut factor.raw, factors.poly.add(i));
                    (factor, fmpz_get_ui(factors.exp.add(i)))
                })
                .collect();
            fmpq_mpoly_factor_clear(&mut factors, self.context);
            if done { Ok((constant, found)) } else { Err(Error::unsupported("a polynomial is too large to factor")) }
        }
    }

    /// A zero to hold the result of an operation on two polynomials.
    ///
    /// # Panics
    /// If they have different numbers of variables.
    pub(crate) fn output_with(&self, other: &Self) -> Self {
        assert_eq!(self.variables(), other.variables());
        Self::zero_in(self.context)
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident, $function:path) => {
        impl std::ops::$trait for &MPoly {
            type Output = MPoly;
            fn $method(self, other: &MPoly) -> MPoly {
                let mut out = self.output_with(other);
                // SAFETY: initialised structs of one context, and a distinct output.
                unsafe { $function(&mut out.raw, &self.raw, &other.raw, self.context) };
                out
            }
        }
        crate::forward_operator!(MPoly: $trait $method);
    };
}
operator!(Add, add, fmpq_mpoly_add);
operator!(Sub, sub, fmpq_mpoly_sub);
operator!(Mul, mul, fmpq_mpoly_mul);

impl Clone for MPoly {
    fn clone(&self) -> Self {
        self.scale(&1.into())
    }
}

impl Drop for MPoly {
    fn drop(&mut self) {
        // SAFETY: the struct is initialised, and nothing else owns its memory.
        unsafe { fmpq_mpoly_clear(&mut self.raw, self.context) }
    }
}

impl PartialEq for MPoly {
    fn eq(&self, other: &Self) -> bool {
        // SAFETY: compared only where the context is the same.
        self.variables() == other.variables() && unsafe { fmpq_mpoly_equal(&self.raw, &other.raw, self.context) } != 0
    }
}

impl Eq for MPoly {}

impl std::fmt::Debug for MPoly {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_list().entries(self.terms()).finish()
    }
}
