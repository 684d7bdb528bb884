//! Long series over Q or a ring of algebraic numbers, handed to the kernel's arithmetic modulo primes.

use branchwise_kernel::budget::{self, Limit};
use branchwise_kernel::modular::{self, Algebra, Function};
use branchwise_kernel::{Integer, Rational, Result};
use branchwise_scalar::{Exponent, Scalar, Traits};

use crate::dense::{Grid, combinations};
use crate::{Elementary, Series};

/// The lengths from which primes beat FLINT's series over Q, and the term-by-term method.
const LEAST_RATIONAL_LENGTH: usize = 128;
const LEAST_ALGEBRAIC_LENGTH: usize = 24;
const MOST_DIMENSION: usize = 32;
/// FLINT has linear-time methods for some functions of a polynomial with no more terms than this.
const FEW_TERMS: usize = 12;

impl Elementary {
    pub(crate) fn modular(&self) -> Option<Function> {
        Some(match self {
            Self::Power(exponent) => Function::Power(exponent.as_rational()?.clone()),
            Self::Log => Function::Log,
            Self::Exp => Function::Exp,
            Self::Sin => Function::Sin,
            Self::Cos => Function::Cos,
            Self::Tan => Function::Tan,
            Self::Sinh => Function::Sinh,
            Self::Cosh => Function::Cosh,
            Self::Tanh => Function::Tanh,
        })
    }
}

impl Series {
    /// Whether primes are likely to be the quickest way to this many terms of the function.
    pub(crate) fn suits_primes(&self, function: &Function, length: usize) -> bool {
        // A branch correction may pass: some power of it is 1.
        if length < LEAST_ALGEBRAIC_LENGTH || self.has(Traits::SLOW) {
            return false;
        }
        if !self.is_rational() {
            return true;
        }
        let is_short = || self.terms().len() <= FEW_TERMS;
        // Over Z the coefficients may be far smaller than any bound on them.
        let is_whole =
            || self.terms().iter().filter_map(|term| term.1.as_rational()).all(|c| c.denominator().bits() <= 64);
        length >= LEAST_RATIONAL_LENGTH
            && match function {
                Function::Power(exponent) => !exponent.is_integer() || !(is_short() || is_whole()),
                Function::Exp => !is_short(),
                Function::Sin | Function::Cos | Function::Sinh | Function::Cosh => self.terms().len() > 1,
                _ => true,
            }
    }

    /// The function of this series, whose terms lie on a grid from 0, if its coefficients allow the method.
    pub(crate) fn by_primes(&self, function: &Function, grid: Grid, order: Exponent) -> Result<Option<Self>> {
        let length = grid.length(order);
        budget::require(Limit::Order, length as f64)?;
        let (mut basis, mut entries) = (Basis(vec![1.into()]), Vec::new());
        for (exponent, coefficient) in self.terms() {
            let Some(coordinates) = basis.coordinates(coefficient) else { return Ok(None) };
            entries.extend(coordinates.into_iter().map(|(key, number)| (grid.length(*exponent), key, number)));
        }
        let Some(algebra) = basis.close() else { return Ok(None) };
        let (keys, width) = (&basis.0, basis.0.len());
        let mut h = vec![Rational::default(); entries.last().map_or(0, |entry| entry.0 + 1) * width];
        entries.into_iter().for_each(|(index, key, number)| h[index * width + key] = number);
        let Some(numbers) = modular::apply(function, &algebra, &h, length)? else { return Ok(None) };
        drop(h);
        let mut lists = vec![Vec::new(); width];
        numbers.into_iter().enumerate().for_each(|(place, number)| lists[place % width].push(number));
        Ok(Some(Self::from_sorted(grid.terms(combinations(keys.iter().zip(lists))).collect(), Some(order))))
    }
}

/// Scalars of one term, starting with 1, to which others are added as they are met.
struct Basis(Vec<Scalar>);

impl Basis {
    /// The coordinates that are not zero, by their places.
    fn coordinates(&mut self, scalar: &Scalar) -> Option<Vec<(usize, Rational)>> {
        if let Some(number) = scalar.as_rational() {
            return Some(vec![(0, number.clone())]);
        }
        let place = |(number, key): (Rational, Scalar)| {
            let place = self.0.iter().position(|known| *known == key).unwrap_or(self.0.len());
            if place == self.0.len() {
                self.0.push(key);
            }
            (place < MOST_DIMENSION && scalar.is_polynomial()).then_some((place, number))
        };
        scalar.terms().into_iter().map(place).collect()
    }

    /// Adds the products, and gives their table if it is small and has whole entries.
    fn close(&mut self) -> Option<Algebra> {
        let mut products = Vec::new();
        let mut i = 0;
        while i < self.0.len() {
            for j in 0..=i {
                products.push((i, j, self.coordinates(&(&self.0[i] * &self.0[j]))?));
            }
            i += 1;
        }
        let mut table = vec![vec![vec![Integer::default(); i]; i]; i];
        for (i, j, coordinates) in products {
            for (place, number) in coordinates {
                let whole = number.is_integer().then(|| number.numerator())?;
                (table[i][j][place], table[j][i][place]) = (whole.clone(), whole.clone());
            }
        }
        Some(Algebra::new(table))
    }
}
