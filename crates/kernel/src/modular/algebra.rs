//! A ring of algebraic numbers, and primes modulo which it is a product of copies of the prime field.

use super::image::Field;
use crate::{Integer, Result, parallel};

/// A commutative ring with a finite basis whose products have whole coordinates. The first basis element is 1.
pub struct Algebra {
    /// The coordinates of the product of the i-th and j-th elements.
    products: Vec<Vec<Vec<Integer>>>,
}

pub(super) struct Splitting {
    pub field: Field,
    /// The rationals need none.
    pub change: Option<Change>,
}

/// The matrices that take a row of coordinates to its conjugates, and back.
pub(super) struct Change {
    field: Field,
    forward: Vec<Vec<u64>>,
    backward: Vec<Vec<u64>>,
}

/// Primes that are 1 modulo this hold the small square roots and roots of unity.
const SPACING: u64 = 720_720;
/// Primes are tried downward from here. There is room for far more than fit in memory, before 2^61.
const FIRST_CANDIDATE: u64 = (1 << 62) / SPACING * SPACING + 1;
/// The search ends if fewer than one prime in this many will do.
const RAREST: usize = 64;

impl Algebra {
    /// # Panics
    /// If the table is empty or not a cube.
    pub fn new(products: Vec<Vec<Vec<Integer>>>) -> Self {
        let size = products.len();
        assert!(size > 0 && products.iter().all(|row| row.len() == size && row.iter().all(|sum| sum.len() == size)));
        Self { products }
    }

    pub fn rationals() -> Self {
        Self::new(vec![vec![vec![1.into()]]])
    }

    pub fn dimension(&self) -> usize {
        self.products.len()
    }

    /// The bits of a w for which w*(sum of absolute coordinates) is a submultiplicative norm.
    pub(super) fn weight_bits(&self) -> f64 {
        let norm = |sum: &Vec<Integer>| sum.iter().fold(Integer::default(), |norm, number| norm + number.abs());
        self.products.iter().flatten().map(norm).max().map_or(0.0, |most| most.log2())
    }

    /// This many primes that split the ring and do not divide `avoided`, unless they are too rare.
    pub(super) fn splittings(&self, count: usize, avoided: &Integer) -> Result<Option<Vec<Splitting>>> {
        let mut fields = (0..).filter_map(|index| Field::new(FIRST_CANDIDATE - index * SPACING));
        let (mut found, mut tried) = (Vec::new(), 0);
        while found.len() < count {
            if tried > RAREST * (found.len() + 4) {
                return Ok(None);
            }
            let wanted = (count - found.len()).min(RAREST * (found.len() + 1));
            let batch = parallel::map(fields.by_ref().take(wanted), |field| {
                Ok(match self.dimension() {
                    _ if field.reduce(avoided) == 0 => None,
                    1 => Some(Splitting { field, change: None }),
                    _ => self.change(field).map(|change| Splitting { field, change: Some(change) }),
                })
            })?;
            found.extend(batch.into_iter().flatten());
            tried += wanted;
        }
        Ok(Some(found))
    }

    /// An element whose powers are a basis, and whose minimal polynomial splits, has the roots as its conjugates.
    fn change(&self, field: Field) -> Option<Change> {
        let size = self.dimension();
        let powers_of = |base: u64| std::iter::successors(Some(1), move |power| Some(field.mul(*power, base)));
        // Almost every element will do, and this one changes with the prime.
        let element: Vec<_> = powers_of(field.prime() / SPACING).take(size).collect();
        let times_element = |row: &Vec<Vec<Integer>>| {
            let reduced: Vec<Vec<_>> = row.iter().map(|sum| sum.iter().map(|c| field.reduce(c)).collect()).collect();
            product(field, &element, &reduced)
        };
        let multiplication: Vec<_> = self.products.iter().map(times_element).collect();
        let one: Vec<_> = (0..size).map(|index| u64::from(index == 0)).collect();
        let powers: Vec<_> = std::iter::successors(Some(one), |power| Some(product(field, power, &multiplication)))
            .take(size + 1)
            .collect();
        let in_powers = field.inverse_matrix(&powers[..size])?;
        let lower = product(field, &powers[size], &in_powers).into_iter().map(|c| field.mul(c, field.prime() - 1));
        let roots = field.roots(&lower.chain([1]).collect::<Vec<_>>())?;
        let values = |row: &Vec<u64>| {
            roots.iter().map(|root| field.dot(row.iter().copied().zip(powers_of(*root)))).collect::<Vec<_>>()
        };
        let forward: Vec<_> = in_powers.iter().map(values).collect();
        Some(Change { field, backward: field.inverse_matrix(&forward)?, forward })
    }
}

impl Change {
    /// Applies a function of series to each conjugate of a series that is given by runs of coordinates.
    pub fn through(&self, series: &[u64], function: impl Fn(&[u64]) -> Vec<u64>) -> Vec<u64> {
        let (field, size) = (self.field, self.forward.len());
        let conjugate = |index: usize| {
            let value = |run: &[u64]| field.dot(run.iter().zip(&self.forward).map(|(c, row)| (*c, row[index])));
            function(&series.chunks(size).map(value).collect::<Vec<_>>())
        };
        let values: Vec<_> = (0..size).map(conjugate).collect();
        let coordinate = |place: usize| {
            field.dot(values.iter().zip(&self.backward).map(|(value, row)| (value[place / size], row[place % size])))
        };
        (0..values[0].len() * size).map(coordinate).collect()
    }
}

/// A row times a square matrix.
fn product(field: Field, row: &[u64], matrix: &[Vec<u64>]) -> Vec<u64> {
    (0..row.len()).map(|column| field.dot(row.iter().zip(matrix).map(|(c, other)| (*c, other[column])))).collect()
}
