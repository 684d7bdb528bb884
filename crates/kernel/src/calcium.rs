//! FLINT's exact field of constants, used only to decide whether a constant is zero.

use std::cell::UnsafeCell;

use flint3_sys::*;

use crate::{Algebraic, Rational, trial};

/// A workspace for exact constants. It belongs to one thread.
pub struct Calcium(Box<UnsafeCell<ca_ctx_struct>>);

/// An exact constant. An undefined operation gives a value whose zero test has no answer.
pub struct Exact<'a> {
    raw: ca_struct,
    field: &'a Calcium,
}

impl Default for Calcium {
    fn default() -> Self {
        trial::leave();
        let context: Box<UnsafeCell<ca_ctx_struct>> = Box::default();
        // SAFETY: init writes every field, and the box keeps the address fixed.
        unsafe { ca_ctx_init(context.get()) };
        Self(context)
    }
}

impl Drop for Calcium {
    fn drop(&mut self) {
        // SAFETY: every `Exact` borrows the context, so none is left.
        unsafe { ca_ctx_clear(self.0.get()) }
    }
}

impl Calcium {
    fn zero(&self) -> Exact<'_> {
        let mut raw = ca_struct::default();
        // SAFETY: init writes every field.
        unsafe { ca_init(&mut raw, self.0.get()) };
        Exact { raw, field: self }
    }

    pub fn rational(&self, value: &Rational) -> Exact<'_> {
        let mut out = self.zero();
        // SAFETY: initialised structs of this context.
        unsafe { ca_set_fmpq(&mut out.raw, &value.0, self.0.get()) };
        out
    }

    pub fn algebraic(&self, value: &Algebraic) -> Exact<'_> {
        let mut out = self.zero();
        // SAFETY: initialised structs of this context.
        unsafe { ca_set_qqbar(&mut out.raw, &value.0, self.0.get()) };
        out
    }

    pub fn pi(&self) -> Exact<'_> {
        let mut out = self.zero();
        // SAFETY: an initialised struct of this context.
        unsafe { ca_pi(&mut out.raw, self.0.get()) };
        out
    }

    pub fn i(&self) -> Exact<'_> {
        let mut out = self.zero();
        // SAFETY: an initialised struct of this context.
        unsafe { ca_i(&mut out.raw, self.0.get()) };
        out
    }

    pub fn euler_gamma(&self) -> Exact<'_> {
        let mut out = self.zero();
        // SAFETY: an initialised struct of this context.
        unsafe { ca_euler(&mut out.raw, self.0.get()) };
        out
    }
}

macro_rules! unary {
    ($($name:ident: $function:path),+) => {$(
        pub fn $name(&self) -> Self {
            let mut out = self.field.zero();
            // SAFETY: initialised, distinct values of one context; any input is allowed.
            unsafe { $function(&mut out.raw, &self.raw, self.field.0.get()) };
            out
        }
    )+};
}

macro_rules! binary {
    ($($name:ident: $function:path),+) => {$(
        /// # Panics
        /// If the operands belong to different workspaces.
        pub fn $name(&self, other: &Self) -> Self {
            assert!(std::ptr::eq(self.field, other.field));
            let mut out = self.field.zero();
            // SAFETY: initialised values of one context, and a distinct output; any input is allowed.
            unsafe { $function(&mut out.raw, &self.raw, &other.raw, self.field.0.get()) };
            out
        }
    )+};
}

impl Exact<'_> {
    unary!(exp: ca_exp, log: ca_log, sqrt: ca_sqrt, conj: ca_conj, abs: ca_abs, arg: ca_arg, gamma: ca_gamma, erf: ca_erf);
    binary!(plus: ca_add, minus: ca_sub, times: ca_mul, over: ca_div, pow: ca_pow);

    /// Whether the value is zero, if that can be proved either way.
    pub fn is_zero(&self) -> Option<bool> {
        let context = self.field.0.get();
        // SAFETY: reads an initialised value in its own context.
        let (number, zero) = unsafe { (ca_check_is_number(&self.raw, context), ca_check_is_zero(&self.raw, context)) };
        (number == truth_t_T_TRUE && zero != truth_t_T_UNKNOWN).then_some(zero == truth_t_T_TRUE)
    }
}

impl Drop for Exact<'_> {
    fn drop(&mut self) {
        // SAFETY: the value is initialised, and its context is alive.
        unsafe { ca_clear(&mut self.raw, self.field.0.get()) }
    }
}
