//! Integers to their residues modulo a list of primes, and back.

use flint3_sys::*;

use crate::Integer;

/// FLINT's product tree of the primes, which must outlive it.
pub(super) struct Comb<'a> {
    raw: fmpz_comb_struct,
    primes: &'a [u64],
}

// SAFETY: FLINT only reads a comb, and each thread has its own scratch space.
unsafe impl Sync for Comb<'_> {}

pub(super) struct Scratch<'a> {
    raw: fmpz_comb_temp_struct,
    comb: &'a Comb<'a>,
}

impl<'a> Comb<'a> {
    /// The primes are distinct.
    pub fn new(primes: &'a [u64]) -> Self {
        assert!(!primes.is_empty());
        let mut raw = fmpz_comb_struct::default();
        // SAFETY: there is at least one prime, and the comb borrows them.
        unsafe { fmpz_comb_init(&mut raw, primes.as_ptr(), primes.len() as slong) };
        Self { raw, primes }
    }

    pub fn scratch(&self) -> Scratch<'_> {
        let mut raw = fmpz_comb_temp_struct::default();
        // SAFETY: the comb is initialised.
        unsafe { fmpz_comb_temp_init(&mut raw, &self.raw) };
        Scratch { raw, comb: self }
    }

    /// The residues of each number in turn.
    pub fn residues(&self, numbers: &[Integer]) -> Vec<u64> {
        let (mut scratch, mut all) = (self.scratch(), vec![0; numbers.len() * self.primes.len()]);
        for (number, residues) in numbers.iter().zip(all.chunks_exact_mut(self.primes.len())) {
            // SAFETY: there is a word for each prime, and the scratch space belongs to this comb.
            unsafe { fmpz_multi_mod_ui(residues.as_mut_ptr(), &number.0, &self.raw, &mut scratch.raw) };
        }
        all
    }
}

impl Scratch<'_> {
    /// The integer of least absolute value that has these residues.
    pub fn integer(&mut self, residues: &[u64]) -> Integer {
        assert_eq!(residues.len(), self.comb.primes.len());
        let mut out = Integer::default();
        if residues.iter().any(|residue| *residue != 0) {
            // SAFETY: there is a residue for each prime, and the scratch space belongs to this comb.
            unsafe { fmpz_multi_CRT_ui(&mut out.0, residues.as_ptr(), &self.comb.raw, &mut self.raw, 1) };
        }
        out
    }
}

impl Drop for Comb<'_> {
    fn drop(&mut self) {
        // SAFETY: the struct is initialised, and nothing else owns its memory.
        unsafe { fmpz_comb_clear(&mut self.raw) }
    }
}

impl Drop for Scratch<'_> {
    fn drop(&mut self) {
        // SAFETY: the struct is initialised, and nothing else owns its memory.
        unsafe { fmpz_comb_temp_clear(&mut self.raw) }
    }
}
