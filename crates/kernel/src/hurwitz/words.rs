//! Sums of products of integers that are a few dozen words long. At that size FLINT's integers spend as much on
//! allocation and dispatch as on arithmetic.

use std::sync::OnceLock;

use flint3_sys::*;

use super::MOST_LENGTH;
use crate::Integer;

unsafe extern "C" {
    fn flint_mpn_mul(out: *mut u64, long: *const u64, long_size: i64, short: *const u64, short_size: i64) -> u64;
    #[link_name = "__gmpn_add_n"]
    fn mpn_add_n(out: *mut u64, left: *const u64, right: *const u64, size: i64) -> u64;
}

/// An integer by its sign and its words, the lowest first. The last word is not zero.
#[derive(Clone, Default)]
pub(super) struct Words {
    is_negative: bool,
    words: Vec<u64>,
}

impl Words {
    pub fn of(number: &Integer) -> Self {
        let mut words = vec![0; number.bits().div_ceil(64) as usize];
        if !words.is_empty() {
            // SAFETY: the integer is positive, and fits in these words.
            unsafe { fmpz_get_ui_array(words.as_mut_ptr(), words.len() as slong, &number.abs().0) };
        }
        Self { is_negative: number.sign().is_lt(), words }
    }

    pub fn is_zero(&self) -> bool {
        self.words.is_empty()
    }

    /// Becomes this number times a positive one.
    pub fn set_multiple(&mut self, number: &Self, factor: &[u64]) {
        self.is_negative = number.is_negative;
        multiply(&mut self.words, &number.words, factor);
    }
}

#[inline(always)]
fn multiply(out: &mut Vec<u64>, left: &[u64], right: &[u64]) {
    let (long, short) = if left.len() < right.len() { (right, left) } else { (left, right) };
    out.clear();
    if short.is_empty() {
        return;
    }
    let size = long.len() + short.len();
    out.reserve(size);
    // SAFETY: neither operand is empty, the longer is first, and the distinct output has room for the `size` words,
    // all of which are written.
    unsafe {
        let top = flint_mpn_mul(out.as_mut_ptr(), long.as_ptr(), long.len() as i64, short.as_ptr(), short.len() as i64);
        out.set_len(size - usize::from(top == 0));
    }
}

fn integer(words: &[u64]) -> Integer {
    let mut out = Integer::default();
    if !words.is_empty() {
        // SAFETY: an initialised integer, and at least one word.
        unsafe { fmpz_set_ui_array(&mut out.0, words.as_ptr(), words.len() as slong) };
    }
    out
}

/// A running sum of products, whose positive and negative terms are kept apart.
#[derive(Clone, Default)]
pub(super) struct Total {
    by_sign: [Vec<u64>; 2],
    product: Vec<u64>,
}

impl Total {
    #[inline]
    pub fn add_product(&mut self, left: &Words, right: &Words) {
        multiply(&mut self.product, &left.words, &right.words);
        let (sum, term) = (&mut self.by_sign[usize::from(left.is_negative != right.is_negative)], &self.product);
        if term.is_empty() {
            return;
        }
        // With one word to spare, fewer than 2^64 terms cannot overflow.
        if sum.len() <= term.len() {
            sum.resize(term.len() + 1, 0);
        }
        let place = sum.as_mut_ptr();
        // SAFETY: both operands have this many words, at least one, and GMP allows the first to be the output.
        let mut carry = unsafe { mpn_add_n(place, place, term.as_ptr(), term.len() as i64) } != 0;
        for word in &mut sum[term.len()..] {
            (*word, carry) = word.overflowing_add(carry.into());
            if !carry {
                break;
            }
        }
        debug_assert!(!carry);
    }

    /// The sum so far. It then starts again from 0.
    pub fn take(&mut self) -> Integer {
        let sum = integer(&self.by_sign[0]) - integer(&self.by_sign[1]);
        self.by_sign.iter_mut().for_each(Vec::clear);
        sum
    }
}

/// The first half of a row of Pascal's triangle, and the number of that row.
pub(super) struct Binomials(Vec<Vec<u64>>, usize);

/// Each row is made once, when it is first needed. All of them take under two megabytes.
static ROWS: [OnceLock<Binomials>; MOST_LENGTH] = [const { OnceLock::new() }; MOST_LENGTH];

impl Binomials {
    /// A row below `MOST_LENGTH`.
    pub fn row(row: usize) -> &'static Self {
        let entry = |place: usize| {
            let (above, mut carry) = (Self::row(row - 1), false);
            let (mut sum, mut addend) = (above.get(place).to_vec(), above.get(place - 1).iter());
            sum.resize(sum.len().max(addend.len()), 0);
            for word in &mut sum {
                (*word, carry) = word.carrying_add(addend.next().copied().unwrap_or(0), carry);
            }
            sum.extend(carry.then_some(1));
            sum
        };
        ROWS[row].get_or_init(|| Self([vec![1]].into_iter().chain((1..=row / 2).map(entry)).collect(), row))
    }

    #[inline]
    pub fn get(&self, place: usize) -> &[u64] {
        &self.0[place.min(self.1 - place)]
    }
}
