//! The table of functions, and its index by name.
//!
//! The index is made by the compiler, which also refuses a name that two entries claim.

mod elementary;
mod fuss_catalan;
mod inverse;
mod marks;
mod real;
mod shorthands;
mod special;
mod steps;

use self::special::{airy, bessel, gamma, hypergeometric, integrals, lambert, zeta};
use crate::Entry;

static FAMILIES: &[&[Entry]] = &[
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
    shorthands::ENTRIES,
    steps::ENTRIES,
    special::counting::ENTRIES,
    special::connection::ENTRIES,
    special::incomplete_gamma::ENTRIES,
    special::fresnel::ENTRIES,
    special::inverse_erf::ENTRIES,
    special::hurwitz::ENTRIES,
    special::lerch::ENTRIES,
    special::hankel::ENTRIES,
    special::polynomials::ENTRIES,
    special::incomplete_elliptic::ENTRIES,
    special::jacobi::ENTRIES,
    special::hpl::ENTRIES,
    special::order_derivatives::ENTRIES,
    fuss_catalan::ENTRIES,
];

pub fn entries() -> impl Iterator<Item = &'static Entry> {
    FAMILIES.iter().copied().flatten()
}

/// The entry that keeps this name or alias for itself.
pub fn named(name: &str) -> Option<&'static Entry> {
    find(name).filter(|_| crate::is_reserved(name))
}

/// The entry that has this name or alias.
pub(crate) fn find(name: &str) -> Option<&'static Entry> {
    INDEX[slot(&INDEX, name)].map(|found| found.0.entry())
}

/// Where an entry stands in the table. Unlike a reference, it needs no work as the program is loaded.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    family: u8,
    index: u8,
}

impl Place {
    pub const FIRST: Self = Self { family: 0, index: 0 };

    pub const fn entry(self) -> &'static Entry {
        &FAMILIES[self.family as usize][self.index as usize]
    }

    pub const fn next(self) -> Option<Self> {
        if self.index as usize + 1 < FAMILIES[self.family as usize].len() {
            Some(Self { index: self.index + 1, ..self })
        } else if self.family as usize + 1 < FAMILIES.len() {
            Some(Self { family: self.family + 1, index: 0 })
        } else {
            None
        }
    }

    /// The entry's name, for 0, or else one of its aliases.
    const fn name(self, number: u8) -> &'static str {
        if number == 0 { self.entry().name } else { self.entry().aliases[number as usize - 1] }
    }
}

/// A hash table with linear probing, of entries and the numbers of their names. It always has an empty slot.
type Index = [Option<(Place, u8)>; 1024];

static INDEX: Index = {
    let (mut index, mut used): (Index, _) = ([None; _], 0);
    let mut next = Some(Place::FIRST);
    while let Some(place) = next {
        let mut number = 0;
        while number as usize <= place.entry().aliases.len() {
            let slot = slot(&index, place.name(number));
            assert!(index[slot].is_none(), "two entries have one name");
            index[slot] = Some((place, number));
            (number, used) = (number + 1, used + 1);
            assert!(used < index.len(), "the index is full");
        }
        next = place.next();
    }
    index
};

/// The slot that holds the name, or else the empty one where it belongs.
const fn slot(index: &Index, name: &str) -> usize {
    let mut slot = hash(name) % index.len();
    while let Some((place, number)) = index[slot] {
        if are_equal(name.as_bytes(), place.name(number).as_bytes()) {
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
