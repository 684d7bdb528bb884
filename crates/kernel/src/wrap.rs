//! Boilerplate that all the wrappers share.

use std::ffi::{CStr, c_char};

/// Declares a type that owns one context-free FLINT struct, given its init, clear and set functions.
macro_rules! owned {
    ($(#[$doc:meta])* $name:ident($raw:ty): $init:path, $clear:path, $set:path) => {
        $(#[$doc])*
        #[repr(transparent)]
        pub struct $name(pub(crate) $raw);

        impl Default for $name {
            fn default() -> Self {
                let mut raw = <$raw>::default();
                // SAFETY: init writes every field of the struct.
                unsafe { $init(&mut raw) };
                Self(raw)
            }
        }

        impl Drop for $name {
            fn drop(&mut self) {
                // SAFETY: the struct is initialised, and nothing else owns its memory.
                unsafe { $clear(&mut self.0) }
            }
        }

        impl Clone for $name {
            fn clone(&self) -> Self {
                let mut copy = Self::default();
                // SAFETY: both structs are initialised and distinct.
                unsafe { $set(&mut copy.0, &self.0) };
                copy
            }
        }

        // SAFETY: the value owns its memory, which FLINT lets any thread free.
        unsafe impl Send for $name {}
        // SAFETY: nothing writes to the struct through a shared reference.
        unsafe impl Sync for $name {}
    };
}

/// Given `&T op &T`, implements the operator for owned operands too.
#[macro_export]
macro_rules! forward_operator {
    ($name:ty: $($trait:ident $method:ident),+) => {$(
        impl std::ops::$trait for $name {
            type Output = $name;
            fn $method(self, other: $name) -> $name {
                std::ops::$trait::$method(&self, &other)
            }
        }
        impl std::ops::$trait<&$name> for $name {
            type Output = $name;
            fn $method(self, other: &$name) -> $name {
                std::ops::$trait::$method(&self, other)
            }
        }
        impl std::ops::$trait<$name> for &$name {
            type Output = $name;
            fn $method(self, other: $name) -> $name {
                std::ops::$trait::$method(self, &other)
            }
        }
    )+};
}

/// Implements `+`, `-`, `*` and negation by FLINT functions that have no preconditions. The type's `weight`
/// is about the number of bits in a value.
macro_rules! ring_operators {
    ($name:ident: $add:path, $sub:path, $mul:path, $neg:path) => {
        ring_operators!(@binary $name, Add, add, $add);
        ring_operators!(@binary $name, Sub, sub, $sub);
        ring_operators!(@binary $name, Mul, mul, $mul);

        impl std::ops::Neg for &$name {
            type Output = $name;
            fn neg(self) -> $name {
                let mut out = $name::default();
                // SAFETY: both structs are initialised and distinct.
                unsafe { $neg(&mut out.0, &self.0) };
                out
            }
        }

        impl std::ops::Neg for $name {
            type Output = $name;
            fn neg(self) -> $name {
                -&self
            }
        }
    };
    (@binary $name:ident, $trait:ident, $method:ident, $function:path) => {
        impl std::ops::$trait for &$name {
            type Output = $name;
            fn $method(self, other: &$name) -> $name {
                $crate::budget::unwind_if_abandoned();
                $crate::trial::admit(|| self.weight() + other.weight());
                let mut out = $name::default();
                // SAFETY: all three structs are initialised, and the output is distinct.
                unsafe { $function(&mut out.0, &self.0, &other.0) };
                out
            }
        }
        $crate::forward_operator!($name: $trait $method);
    };
}

/// Copies a string that FLINT allocated, and frees it.
///
/// # Safety
/// `text` must be a NUL-terminated string from `flint_malloc` that nothing else uses.
pub(crate) unsafe fn take_string(text: *mut c_char) -> String {
    // SAFETY: the caller's promise.
    unsafe {
        // The strict check is many times quicker than the lossy one.
        let read = CStr::from_ptr(text);
        let copy = read.to_str().map_or_else(|_| read.to_string_lossy().into_owned(), str::to_owned);
        flint3_sys::flint_free(text.cast());
        copy
    }
}
