//! Integers as machine words, for exchange with other libraries in linear time.

use flint3_sys::*;

use crate::Integer;

impl Integer {
    /// The integer with these digits in base 2^64, the least first.
    pub fn from_words(words: &[u64]) -> Self {
        let mut out = Self::default();
        if !words.is_empty() {
            // SAFETY: the array has the stated length, which is positive.
            unsafe { fmpz_set_ui_array(&mut out.0, words.as_ptr(), words.len() as slong) };
        }
        out
    }

    /// The digits of the absolute value in base 2^64, the least first.
    pub fn magnitude_words(&self) -> Vec<u64> {
        let mut words = vec![0; self.bits().div_ceil(64).max(1) as usize];
        // SAFETY: the value is not negative, and fits in the array, whose length is positive.
        unsafe { fmpz_get_ui_array(words.as_mut_ptr(), words.len() as slong, &self.abs().0) };
        words
    }
}
