//! Long series, handed to the kernel's arithmetic modulo primes.

mod functions;
mod product;

use branchwise_kernel::modular::Row;
use branchwise_kernel::{Poly, parallel};
use branchwise_scalar::{Exponent, Scalar};
use indexmap::IndexSet;

use crate::Series;
use crate::dense::Grid;

/// Scalars of one term, numbered as they are met.
type Keys = IndexSet<Scalar, foldhash::fast::RandomState>;

/// The coefficients of a series on a grid, each as its multiples of keys.
struct Table {
    keys: Keys,
    rows: Vec<Row>,
}

impl Table {
    /// The terms below `end`, unless a coefficient has a sum in its denominator.
    fn of(series: &Series, grid: Grid, end: Exponent) -> Option<Self> {
        let (series, mut keys) = (series.cut(end), Keys::default());
        let mut rows = vec![Row::new(); series.last_exponent().map_or(0, |last| grid.length(last) + 1)];
        // The list of a rational series is kept, so its terms are put in lowest terms only once.
        if let Some(dense) = series.dense().filter(|_| !series.is_rational()) {
            keys.extend(dense.components.keys().cloned());
            for (place, list) in
                parallel::map_plain(dense.components.values(), Poly::coefficients).into_iter().enumerate()
            {
                for (index, number) in list.into_iter().enumerate().filter(|term| !term.1.is_zero()) {
                    rows[grid.length(dense.grid.exponent(index))].push((place, number));
                }
            }
        } else {
            for (exponent, coefficient) in series.terms() {
                let parts = coefficient.terms().into_iter();
                rows[grid.length(*exponent)] = parts.map(|(number, key)| (keys.insert_full(key).0, number)).collect();
            }
        }
        keys.iter().all(Scalar::is_polynomial).then_some(Self { keys, rows })
    }

    /// For each key, the first index at which it occurs.
    fn first_indices(&self) -> Vec<usize> {
        let mut firsts = vec![0; self.keys.len()];
        for (index, row) in self.rows.iter().enumerate().rev() {
            row.iter().for_each(|term| firsts[term.0] = index);
        }
        firsts
    }
}

/// The series with these rows, where `key` takes an index and a place to the scalar that the number there multiplies.
fn series_of<'a>(
    rows: Vec<Row>,
    key: impl Fn(usize, usize) -> &'a Scalar + Sync,
    grid: Grid,
    order: Option<Exponent>,
) -> Series {
    let coefficients = parallel::map_plain(rows.into_iter().enumerate(), |(index, row)| {
        Scalar::combination(row.into_iter().map(|(place, number)| (key(index, place), number)))
    });
    Series::from_sorted(grid.terms(coefficients).collect(), order)
}
