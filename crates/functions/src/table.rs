//! The table of functions, and its index by name.
//!
//! The index is made by the compiler, which also refuses a name that two entries claim.

mod elementary;
mod fuss_catalan;
mod inverse;
mod marks;
mod real;
mod special;

use self::special::{airy, bessel, gamma, hypergeometric, integrals, lambert, zeta};
use crate::Entry;

pub(crate) static FAMILIES: &[&[Entry]] = &[
    elementary::ENTRIES,
    inverse::ENTRIES,
    real::ENTRIES,
    marks::ENTRIES,
    gamma::ENTRIES,
    zeta::ENTRIES,
    integrals::ENTRIES,
    lambert::ENTRIES,
    bessel::ENTRIES,
    airy::ENTRIES,
    hypergeometric::ENTRIES,
    fuss_catalan::ENTRIES,
];

pub fn entries() -> impl Iterator<Item = &'static Entry> {
    FAMILIES.iter().copied().flatten()
}

/// The entry that has this name or alias.
pub fn named(name: &str) -> Option<&'static Entry> {
    INDEX[slot(&INDEX, name)].map(|found| found.1)
}

/// A hash table with linear probing. It always has an empty slot.
type Index = [Option<(&'static str, &'static Entry)>; 512];

static INDEX: Index = {
    let (mut index, mut used): (Index, _) = ([None; _], 0);
    let mut place = 0;
    while let Some(entry) = nth(place) {
        let mut alias = 0;
        while alias <= entry.aliases.len() {
            let name = if alias == 0 { entry.name } else { entry.aliases[alias - 1] };
            let slot = slot(&index, name);
            assert!(index[slot].is_none(), "two entries have one name");
            index[slot] = Some((name, entry));
            (alias, used) = (alias + 1, used + 1);
            assert!(used < index.len(), "the index is full");
        }
        place += 1;
    }
    index
};

/// `entries().nth(place)`, for the compiler.
pub(crate) const fn nth(mut place: usize) -> Option<&'static Entry> {
    let mut families = FAMILIES;
    while let [family, later @ ..] = families {
        if place < family.len() {
            return Some(&family[place]);
        }
        (place, families) = (place - family.len(), later);
    }
    None
}

/// The slot that holds the name, or else the empty one where it belongs.
const fn slot(index: &Index, name: &str) -> usize {
    let mut slot = hash(name) % index.len();
    while let Some((other, _)) = index[slot] {
        if are_equal(name.as_bytes(), other.as_bytes()) {
            break;
        }
        slot = (slot + 1) % index.len();
    }
    slot
}

const fn are_equal(mut left: &[u8], mut right: &[u8]) -> bool {
    while let ([ours, our_rest @ ..], [theirs, their_rest @ ..]) = (left, right) {
        if *ours != *theirs {
            return false;
        }
        (left, right) = (our_rest, their_rest);
    }
    left.is_empty() && right.is_empty()
}

/// The FNV-1a hash.
pub(crate) const fn hash(text: &str) -> usize {
    let (mut hash, mut bytes) = (0x811c_9dc5_u32, text.as_bytes());
    while let [byte, rest @ ..] = bytes {
        (hash, bytes) = ((hash ^ *byte as u32).wrapping_mul(0x0100_0193), rest);
    }
    hash as usize
}
