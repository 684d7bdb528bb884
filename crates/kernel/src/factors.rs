//! Factors of integers, as far as they are quick to find, and coprime bases, which need no proof of primality.

use std::collections::BTreeMap;

use flint3_sys::*;

use crate::{Integer, Result, budget, trial};

/// Past this size, only the first primes are tried as factors.
const HUGE_BITS: u64 = 2000;

/// A number as powers, with the rest that `search` leaves as the last.
fn factored(number: &Integer, search: impl FnOnce(&mut fmpz_factor_struct)) -> Vec<(Integer, u64)> {
    let mut factors = fmpz_factor_struct::default();
    // SAFETY: the list is initialised before the search, and its first `num` entries are read before the clear.
    let bases: Vec<_> = unsafe {
        fmpz_factor_init(&mut factors);
        search(&mut factors);
        let bases = (0..factors.num as usize).map(|i| Integer::view(&*factors.p.add(i)).clone()).collect();
        fmpz_factor_clear(&mut factors);
        bases
    };
    let mut rest = number.clone();
    let mut powers: Vec<_> = bases.into_iter().map(|base| (rest.remove(&base), base)).collect();
    powers.push((u64::from(!rest.is_one()), rest));
    powers.into_iter().filter(|power| power.0 > 0).map(|(count, base)| (base, count)).collect()
}

impl Integer {
    /// A factor of at most this many bits that `smooth_factors` gives is prime.
    pub const PROVED_PRIME_BITS: u64 = 64;

    /// Divides out the greatest power of `base` that divides this number, and gives its exponent.
    pub fn remove(&mut self, base: &Self) -> u64 {
        trial::admit(|| self.weight());
        if base.bits() <= 1 || base.sign().is_lt() {
            return 0;
        }
        let mut rest = Self::default();
        // SAFETY: the base is above 1, and the output is distinct.
        let count = unsafe { fmpz_remove(&mut rest.0, &self.0, &base.0) };
        *self = rest;
        count as u64
    }

    /// (r, k) such that this number, which is above 1, is r^k with k > 1. The longer it is, the fewer k are tried.
    fn as_power(&self) -> Option<(Self, u64)> {
        const WORK_BITS: u64 = 1 << 20;
        let most = (WORK_BITS / self.bits()).max(3).min(self.bits());
        (2..=most).filter(|k| *k == 2 || k % 2 == 1).find_map(|k| {
            let mut root = Self::default();
            // SAFETY: the number and the index are positive, and the output is distinct.
            (unsafe { fmpz_root(&mut root.0, &self.0, k as slong) } != 0).then_some((root, k))
        })
    }

    /// The absolute value as a product of powers of rising factors. So that this is always quick, a factor of more
    /// than `PROVED_PRIME_BITS` may be composite.
    pub fn smooth_factors(&self) -> Vec<(Self, u64)> {
        if self.bits() > Self::PROVED_PRIME_BITS {
            trial::leave();
        }
        let (mut found, mut pending) = (BTreeMap::new(), vec![(self.abs(), 1)]);
        while let Some((number, count)) = pending.pop().filter(|power| power.0.bits() > 1) {
            let is_word = number.bits() <= Self::PROVED_PRIME_BITS;
            // SAFETY: the list is initialised, and the number is not zero.
            let powers = factored(&number, |list| unsafe {
                match number.bits() {
                    _ if is_word => fmpz_factor(list, &number.0),
                    ..HUGE_BITS => drop(fmpz_factor_smooth(list, &number.0, 20, 0)),
                    _ => drop(fmpz_factor_trial_range(list, &number.0, 0, 100)),
                }
            });
            for (factor, exponent) in powers {
                let is_long = factor.bits() > Self::PROVED_PRIME_BITS;
                // A factor is searched again if its size now allows a better method.
                let is_open = (!is_word && !is_long) || (number.bits() >= HUGE_BITS && factor.bits() < HUGE_BITS);
                match is_long.then(|| factor.as_power()).flatten() {
                    Some((root, k)) => pending.push((root, count * exponent * k)),
                    None if is_open => pending.push((factor, count * exponent)),
                    None => *found.entry(factor).or_default() += count * exponent,
                }
            }
        }
        found.into_iter().collect()
    }

    /// Coprime numbers above 1, such that each of these positive numbers is a product of their powers.
    pub fn coprime_basis(numbers: impl IntoIterator<Item = Self>) -> Result<Vec<Self>> {
        let (mut basis, mut pending) = (Vec::<Self>::new(), Vec::from_iter(numbers));
        // Each split lowers the product of all the numbers, so this ends.
        while let Some(mut number) = pending.pop() {
            budget::poll()?;
            if let Some(place) = basis.iter().position(|other| !other.gcd(&number).is_one()) {
                let mut other = basis.swap_remove(place);
                let common = other.gcd(&number);
                other.remove(&common);
                number.remove(&common);
                pending.extend([other, number, common]);
            } else if number.bits() > 1 {
                basis.push(number);
            }
        }
        Ok(basis)
    }
}
