//! Products modulo primes. One product serves all pairs of keys.

use std::collections::BTreeSet;

use branchwise_kernel::modular::{self, Folding};
use branchwise_kernel::{Result, budget, cutoffs};
use branchwise_scalar::{Base, Exponent, Scalar};

use super::{Keys, Table, series_of};
use crate::Series;
use crate::dense::Grid;

impl Series {
    /// Whether primes are likely to be the best way to this many terms of a product, with this many pairs of keys.
    pub(crate) fn product_suits_primes(&self, other: &Self, length: usize, pairs: usize) -> bool {
        let suits =
            if pairs >= cutoffs::PRODUCT_PRIMES_PAIRS { modular::allows_product } else { modular::suits_product };
        suits([self.length(), other.length()], self.height_bits() + other.height_bits(), length)
    }

    /// The terms of the product below `end`, which lie on the grid, if the coefficients allow the method.
    pub(crate) fn times_by_primes(
        &self,
        other: &Self,
        grid: Grid,
        end: Exponent,
        order: Option<Exponent>,
    ) -> Result<Option<Self>> {
        let table = |series: &Self| {
            let start = series.first_exponent()?;
            Table::of(series, Grid { start, ..grid }, end - grid.start + start)
        };
        let (Some(left), Some(right), length) = (table(self), table(other), grid.length(end)) else { return Ok(None) };
        let mut tables = [left, right];
        let [ours, theirs] = tables.each_ref().map(Table::first_indices);
        budget::require_list_bits(128.0 * ours.len() as f64 * theirs.len() as f64)?;
        let pairs = itertools::iproduct!(0..ours.len(), 0..theirs.len());
        let pairs: Vec<_> = pairs.filter(|(i, j)| ours[*i] + theirs[*j] < length).collect();
        let places = Places::of(tables.each_ref().map(|table| &table.keys), &pairs)?;
        let terms: usize = tables.iter().flat_map(|table| &table.rows).map(Vec::len).sum();
        if places.count * length > cutoffs::PRODUCT_PRIMES_MOST_WASTE * terms {
            return Ok(None);
        }
        let (mut keys, mut folding): (_, Folding) = (Keys::default(), vec![Vec::new(); places.count]);
        for pair in pairs {
            let parts = &mut folding[places.sum(pair)];
            if parts.is_empty() {
                for (number, key) in (&tables[0].keys[pair.0] * &tables[1].keys[pair.1]).terms() {
                    if !number.is_integer() || !key.is_polynomial() {
                        return Ok(None);
                    }
                    parts.push((keys.insert_full(key).0, number.numerator().clone()));
                }
            }
        }
        for (table, places) in tables.iter_mut().zip(&places.sides) {
            table.rows.iter_mut().flatten().for_each(|term| term.0 = places[term.0]);
        }
        let rows = modular::product(tables.map(|table| table.rows), &folding, length)?;
        Ok(rows.map(|rows| series_of(rows, |_, place| &keys[place], grid, order)))
    }
}

/// A number for each key of each factor, such that two pairs with the same sum have the same product.
struct Places {
    sides: [Vec<usize>; 2],
    /// A bound on the sums.
    count: usize,
}

impl Places {
    /// Each base whose exponent the sum does not yet tell adds a digit to the numbers.
    fn of(keys: [&Keys; 2], pairs: &[(usize, usize)]) -> Result<Self> {
        let [left, right] = keys.map(Keys::len);
        let apart = Self { sides: [(0..left).collect(), (0..right).map(|j| j * left).collect()], count: left * right };
        let mut places = Self { sides: [vec![0; left], vec![0; right]], count: 1 };
        let bases: BTreeSet<Base> = keys.into_iter().flatten().flat_map(Scalar::bases).collect();
        for base in bases.iter().filter(|base| base.is_free()).chain(bases.iter().filter(|base| !base.is_free())) {
            budget::poll()?;
            let digits = digits(keys.map(|keys| keys.iter().map(|key| key.exponent_of(base)).collect()));
            let (sum, mut told) = (|(i, j): (usize, usize)| digits[0][i] + digits[1][j], vec![None; places.count]);
            if pairs.iter().all(|pair| *told[places.sum(*pair)].get_or_insert(sum(*pair)) == sum(*pair)) {
                continue;
            }
            let count = places.count.saturating_mul(1 + pairs.iter().map(|pair| sum(*pair)).max().unwrap_or(0));
            if count >= apart.count {
                return Ok(apart);
            }
            for (side, digits) in places.sides.iter_mut().zip(&digits) {
                side.iter_mut().zip(digits).for_each(|(place, digit)| *place += digit * places.count);
            }
            places.count = count;
        }
        Ok(places)
    }

    fn sum(&self, (i, j): (usize, usize)) -> usize {
        self.sides[0][i] + self.sides[1][j]
    }
}

/// Each exponent's distance from the least on its side, in the greatest unit that makes all of them whole.
fn digits(exponents: [Vec<Exponent>; 2]) -> [Vec<usize>; 2] {
    let distances = exponents.map(|side| {
        let least = side.iter().copied().min().unwrap_or(Exponent::ZERO);
        side.into_iter().map(|exponent| exponent - least).collect::<Vec<_>>()
    });
    let unit = distances.iter().flatten().fold(Exponent::ZERO, |unit, distance| unit.gcd(*distance));
    let digit = |distance: Exponent| if distance.is_zero() { 0 } else { distance.over(unit).numerator() as usize };
    distances.map(|side| side.into_iter().map(digit).collect())
}
