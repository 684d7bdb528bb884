//! A long sum of monomials, held as lists of its distinct factors.
//!
//! As a tree, a term takes ten times the memory of its text, and longer to build than to compute. So a packed sum
//! is printed as it stands, and becomes a tree only if something looks inside it.

use std::sync::OnceLock;

use branchwise_kernel::Rational;

use crate::{Expr, Kind};

#[derive(Default)]
pub struct Packed {
    /// Each with whether it is below the fraction bar.
    pub(crate) factors: Vec<(Expr, bool)>,
    /// The number of each term, and the end of its run of places.
    terms: Vec<(Rational, usize)>,
    places: Vec<u32>,
    pub(crate) unpacked: OnceLock<Kind>,
}

impl Packed {
    /// A shorter sum is always a tree.
    pub const LEAST_TERMS: usize = 64;

    /// Adds a factor that terms may use, and gives its place.
    pub fn factor(&mut self, factor: Expr, is_below: bool) -> u32 {
        self.factors.push((factor, is_below));
        self.factors.len() as u32 - 1
    }

    /// Makes room for this many terms, with this many factors in all.
    pub fn reserve(&mut self, terms: usize, places: usize) {
        self.terms.reserve_exact(terms);
        self.places.reserve_exact(places);
    }

    /// Adds a term: the number, times the factors at these places.
    pub fn push(&mut self, number: Rational, places: impl Iterator<Item = u32>) {
        self.places.extend(places);
        self.terms.push((number, self.places.len()));
    }

    pub(crate) fn length(&self) -> usize {
        self.terms.len()
    }

    pub(crate) fn parts(&self, index: usize) -> (&Rational, &[u32]) {
        let start = index.checked_sub(1).map_or(0, |last| self.terms[last].1);
        (&self.terms[index].0, &self.places[start..self.terms[index].1])
    }

    pub(crate) fn term(&self, index: usize) -> Expr {
        let (number, places) = self.parts(index);
        let side = |is_below: bool| {
            let factors = places.iter().map(|place| &self.factors[*place as usize]);
            factors.filter(|factor| factor.1 == is_below).map(|factor| factor.0.clone()).collect()
        };
        Expr::over_one_bar(number, side(false), side(true))
    }

    pub(crate) fn unpack(&self) -> Kind {
        Kind::Sum((0..self.length()).map(|index| self.term(index)).collect())
    }
}
