//! Terms on an even grid of exponents, as FLINT polynomials.

use std::collections::BTreeMap;

use branchwise_kernel::budget::{self, Limit};
use branchwise_kernel::{Poly, Rational, Result, parallel};
use branchwise_scalar::{Exponent, Scalar};

use crate::Term;

/// The exponents start + i*step. The step is 0 for a single term.
#[derive(Clone, Copy, Debug)]
pub struct Grid {
    pub start: Exponent,
    pub step: Exponent,
}

impl Grid {
    /// The coarsest grid that holds both.
    pub fn join(self, other: Self) -> Self {
        Self { start: self.start.min(other.start), step: self.step.gcd(other.step).gcd(self.start - other.start) }
    }

    pub fn exponent(self, index: usize) -> Exponent {
        self.start + self.step * index as i64
    }

    /// The terms that have these coefficients, from the start on.
    pub fn terms(self, coefficients: Vec<Scalar>) -> impl Iterator<Item = Term> {
        coefficients.into_iter().enumerate().map(move |(index, value)| (self.exponent(index), value))
    }

    /// The number of exponents below `end`.
    pub fn length(self, end: Exponent) -> usize {
        match end - self.start {
            span if !span.is_positive() => 0,
            _ if self.step.is_zero() => 1,
            span => span.over(self.step).ceil() as usize,
        }
    }

    pub fn checked(self) -> Result<Self> {
        budget::require(Limit::Ramification, self.start.gcd(self.step).denominator() as f64).map(|()| self)
    }
}

/// A sum of key*polynomial, where each key is a scalar of one term, such as 1, `I` or `a*sqrt(2)`.
pub(crate) type Components = BTreeMap<Scalar, Poly>;

/// Adds factor*polynomial to the sum. The factor has no denominator.
pub(crate) fn accumulate(sum: &mut Components, factor: &Scalar, polynomial: Poly) {
    let parts = factor.terms();
    for (polynomial, (number, key)) in std::iter::repeat_n(polynomial, parts.len()).zip(parts) {
        let multiple = if number.is_one() { polynomial } else { polynomial.scale(&number) };
        let component = sum.entry(key).or_default();
        *component = if component.is_zero() { multiple } else { &*component + multiple };
    }
}

/// Terms whose first is not zero, on their coarsest grid.
#[derive(Clone, Debug)]
pub(crate) struct Dense {
    pub grid: Grid,
    pub components: Components,
}

impl Dense {
    /// The terms, unless there are none.
    pub fn new(grid: Grid, mut components: Components) -> Option<Self> {
        components.retain(|_, polynomial| !polynomial.is_zero());
        let zeros = |polynomial: &Poly| polynomial.numerators().iter().take_while(|number| number.is_zero()).count();
        let offset = components.values().map(zeros).min()?;
        if offset > 0 {
            components.values_mut().for_each(|polynomial| *polynomial = polynomial.shift_down(offset));
        }
        let stride_of = |polynomial: &Poly| Exponent::whole(polynomial.stride() as i64);
        let stride =
            components.values().fold(Exponent::ZERO, |gcd, polynomial| gcd.gcd(stride_of(polynomial))).numerator();
        let start = grid.exponent(offset);
        let thinned = |(key, polynomial): (&Scalar, &Poly)| {
            Some((
                key.clone(),
                polynomial.deflated().spread(0, (polynomial.stride() / stride.max(1) as usize).max(1)).ok()?,
            ))
        };
        Some(match (stride != 1).then(|| components.iter().map(thinned).collect()).flatten() {
            Some(components) => Self { grid: Grid { start, step: grid.step * stride }, components },
            None => Self { grid: Grid { start, ..grid }, components },
        })
    }

    pub fn length(&self) -> usize {
        self.components.values().map(Poly::length).max().unwrap_or(0)
    }

    pub fn coefficient(&self, index: usize) -> Scalar {
        Scalar::combination(self.components.iter().map(|(key, polynomial)| (key, polynomial.coefficient(index))))
    }

    pub fn terms(&self) -> Vec<Term> {
        let lists = parallel::map_plain(self.components.values(), Poly::coefficients);
        let coefficients = combinations(self.components.keys().zip(lists));
        self.grid.terms(coefficients).filter(|term| !term.1.is_plainly_zero()).collect()
    }

    /// The components on a finer grid, below `end`.
    pub fn on(&self, grid: Grid, end: Exponent) -> Result<Components> {
        let steps = |span: Exponent| if span.is_zero() { 0 } else { span.over(grid.step).numerator() as usize };
        let (offset, stride) = (steps(self.grid.start - grid.start), steps(self.grid.step).max(1));
        let spread = |polynomial: &Poly| match polynomial.truncated(self.grid.length(end)) {
            kept if offset == 0 && stride == 1 => Ok(kept),
            kept => kept.spread(offset, stride),
        };
        self.components.iter().map(|(key, polynomial)| Ok((key.clone(), spread(polynomial)?))).collect()
    }
}

/// The components of terms that lie on the grid and have no denominators.
pub(crate) fn components_of(terms: &[Term], grid: Grid) -> Components {
    let mut lists: BTreeMap<Scalar, Vec<(usize, Rational)>> = BTreeMap::new();
    for (exponent, coefficient) in terms {
        for (number, key) in coefficient.terms() {
            lists.entry(key).or_default().push((grid.length(*exponent), number));
        }
    }
    lists.into_iter().map(|(key, list)| (key, Poly::from_terms(list.iter().map(|term| (term.0, &term.1))))).collect()
}

/// For each index, the sum of key*list[index].
pub fn combinations<'a>(lists: impl Iterator<Item = (&'a Scalar, Vec<Rational>)>) -> Vec<Scalar> {
    let lists: Vec<_> = lists.collect();
    let lists = match <[_; 1]>::try_from(lists) {
        Ok([(key, list)]) if key.is_one() => return list.into_iter().map(Scalar::from).collect(),
        Ok(only) => only.into(),
        Err(several) => several,
    };
    let mut rows = vec![Vec::new(); lists.iter().map(|list| list.1.len()).max().unwrap_or(0)];
    for (key, list) in lists {
        rows.iter_mut().zip(list).filter(|pair| !pair.1.is_zero()).for_each(|(row, number)| row.push((key, number)));
    }
    parallel::map_plain(rows, Scalar::combination)
}
