//! A long sum of monomials, held as lists of its distinct factors.
//!
//! As a tree, a term takes ten times the memory of its text, and longer to build than to compute. So a packed sum
//! is printed as it stands, and becomes a tree only if something looks inside it.

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

use branchwise_kernel::{MPoly, Rational, cutoffs};

use crate::{Expr, Kind};

pub struct Packed {
    /// Each with whether it is below the fraction bar.
    pub(crate) factors: Vec<(Expr, bool)>,
    terms: Arc<Terms>,
    pub(crate) unpacked: OnceLock<Kind>,
}

/// The numbers in the terms of a packed sum, in any order.
#[derive(Clone)]
pub enum Numbers {
    Listed(Vec<Rational>),
    /// The coefficients, which are put in lowest terms only as they are read.
    Of(Arc<MPoly>),
}

#[derive(Clone)]
struct Terms {
    numbers: Numbers,
    /// For each term, the index of its number, and the end of its run of places.
    list: Vec<(usize, usize)>,
    places: Vec<u32>,
}

impl Packed {
    /// A shorter sum is always a tree.
    pub const LEAST_TERMS: usize = cutoffs::PACKED_SUM_TERMS;

    /// A sum that has no terms yet.
    pub fn new(numbers: Numbers) -> Self {
        let terms = Arc::new(Terms { numbers, list: Vec::new(), places: Vec::new() });
        Self { factors: Vec::new(), terms, unpacked: OnceLock::new() }
    }

    /// Adds a factor that terms may use, and gives its place.
    pub fn factor(&mut self, factor: Expr, is_below: bool) -> u32 {
        self.factors.push((factor, is_below));
        self.factors.len() as u32 - 1
    }

    /// Makes room for this many terms, with this many factors in all.
    pub fn reserve(&mut self, terms: usize, places: usize) {
        let own = Arc::make_mut(&mut self.terms);
        own.list.reserve_exact(terms);
        own.places.reserve_exact(places);
    }

    /// Adds a term: the number at this index, times the factors at these places.
    pub fn push(&mut self, number: usize, places: impl Iterator<Item = u32>) {
        let own = Arc::make_mut(&mut self.terms);
        own.places.extend(places);
        own.list.push((number, own.places.len()));
    }

    /// The same sum with other factors, one for each of its own.
    pub(crate) fn with_factors(&self, factors: Vec<Expr>) -> Self {
        let factors = factors.into_iter().zip(&self.factors).map(|(factor, own)| (factor, own.1)).collect();
        Self { factors, terms: self.terms.clone(), unpacked: OnceLock::new() }
    }

    pub(crate) fn length(&self) -> usize {
        self.terms.list.len()
    }

    pub(crate) fn parts(&self, index: usize) -> (Cow<'_, Rational>, &[u32]) {
        let Terms { numbers, list, places } = &*self.terms;
        let number = match numbers {
            Numbers::Listed(numbers) => Cow::Borrowed(&numbers[list[index].0]),
            Numbers::Of(polynomial) => Cow::Owned(polynomial.number(list[index].0)),
        };
        (number, &places[index.checked_sub(1).map_or(0, |last| list[last].1)..list[index].1])
    }

    pub(crate) fn term(&self, index: usize) -> Expr {
        let (number, places) = self.parts(index);
        let side = |is_below: bool| {
            let factors = places.iter().map(|place| &self.factors[*place as usize]);
            factors.filter(|factor| factor.1 == is_below).map(|factor| factor.0.clone()).collect()
        };
        Expr::over_one_bar(&number, side(false), side(true))
    }
}
