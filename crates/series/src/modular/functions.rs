//! Functions modulo primes, where the coefficients are polynomials in at most one unknown, over algebraic numbers.

use std::collections::BTreeSet;

use branchwise_kernel::budget::{self, Limit};
use branchwise_kernel::modular::{self, Algebra, Function};
use branchwise_kernel::{Integer, Result, cutoffs};
use branchwise_scalar::{Base, Exponent, Scalar};
use itertools::Itertools;

use super::{Keys, Table, series_of};
use crate::dense::Grid;
use crate::{Elementary, Series};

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
    /// Whether primes are likely to be quicker than FLINT's series over Q and the term-by-term method, for this many
    /// terms of the function.
    pub(crate) fn suits_primes(&self, function: &Function, length: usize) -> bool {
        if length < cutoffs::PRIMES_ALGEBRAIC_LENGTH {
            return false;
        }
        let is_short = || self.term_count() <= cutoffs::FEW_TERMS;
        if !self.is_rational() {
            let has_recurrence =
                !matches!(function, Function::Tan | Function::Tanh | Function::Polynomial(_) | Function::Revert(_));
            return match self.free_bases().len() {
                0 => true,
                1 => !(has_recurrence && is_short()),
                _ => false,
            };
        }
        // Over Z the coefficients may be far smaller than any bound on them.
        let is_whole = || {
            self.terms()
                .iter()
                .filter_map(|term| term.1.as_rational())
                .all(|c| c.denominator().bits() <= cutoffs::PRIMES_WHOLE_DENOMINATOR_BITS)
        };
        length >= cutoffs::PRIMES_RATIONAL_LENGTH
            && match function {
                Function::Power(exponent) => !exponent.is_integer() || !(is_short() || is_whole()),
                Function::Exp => !is_short(),
                Function::Sin | Function::Cos | Function::Sinh | Function::Cosh => self.term_count() > 1,
                _ => true,
            }
    }

    /// The bases that are like unknowns in the coefficients, as far as two of them.
    pub(crate) fn free_bases(&self) -> BTreeSet<Base> {
        let mut found = BTreeSet::new();
        for scalar in self.scalars() {
            found.extend(scalar.bases().filter(Base::is_free));
            if found.len() > 1 {
                break;
            }
        }
        found
    }

    /// The function of this series, whose terms lie on a grid from 0, if its coefficients allow the method.
    pub(crate) fn by_primes(&self, function: &Function, grid: Grid, order: Exponent) -> Result<Option<Self>> {
        let length = grid.length(order);
        budget::require(Limit::Order, length as f64)?;
        let Some(mut table) = Table::of(self, grid, order) else { return Ok(None) };
        let Some(unknown) = Unknown::of(&table, length)? else { return Ok(None) };
        let (mut basis, mut coordinates) = (Keys::from_iter([1.into()]), Vec::new());
        for key in &table.keys {
            let degree = unknown.degree(key);
            coordinates.push((degree, basis.insert_full(key * unknown.pow(-degree)?).0));
        }
        let Some(algebra) = close(&mut basis) else { return Ok(None) };
        for (index, row) in (0..).zip(&mut table.rows) {
            for (place, _) in row {
                let (degree, element) = coordinates[*place];
                *place = (degree - unknown.least * index) as usize * basis.len() + element;
            }
        }
        let Some(rows) = modular::apply(function, &algebra, table.rows, length)? else { return Ok(None) };
        let last = length as i64 - 1;
        let degrees = unknown.least.min(0) * last..=unknown.most.max(0) * last;
        let powers: Vec<_> = degrees.clone().map(|degree| unknown.pow(degree)).try_collect()?;
        let keys: Vec<_> = powers.iter().cartesian_product(&basis).map(|(power, element)| power * element).collect();
        let key = |index: usize, place: usize| {
            &keys[(unknown.least * index as i64 - degrees.start()) as usize * basis.len() + place]
        };
        Ok(Some(series_of(rows, key, grid, Some(order))))
    }
}

/// The power of a base in which the coefficients are Laurent polynomials, if they have such a base.
#[derive(Default)]
struct Unknown {
    power: Option<(Base, Exponent)>,
    /// Bounds on a degree over its index. They hold in any function of the series too, so the kernel gets each
    /// coefficient over the least power that it may have.
    least: i64,
    most: i64,
}

impl Unknown {
    fn of(table: &Table, length: usize) -> Result<Option<Self>> {
        let bases = table.keys.iter().flat_map(Scalar::bases).filter(Base::is_free).sorted().dedup();
        let base = match bases.at_most_one() {
            Ok(Some(base)) => base,
            other => return Ok(other.ok().map(|_| Self::default())),
        };
        let exponents = table.keys.iter().map(|key| key.exponent_of(&base)).collect_vec();
        Exponent::require_room(exponents.iter().copied())?;
        let unit = exponents.iter().fold(Exponent::ZERO, |unit, exponent| unit.gcd(*exponent));
        let terms = (0..).zip(&table.rows).skip(1).flat_map(|(index, row)| row.iter().map(move |term| (index, term.0)));
        let slopes = terms.map(|(index, place)| Exponent::new(exponents[place].over(unit).numerator(), index));
        let (least, most) = slopes.minmax().into_option().map_or((0, 0), |(least, most)| (least.floor(), most.ceil()));
        if least.abs().max(most.abs()) > cutoffs::PRIMES_MOST_SLOPE {
            return Ok(None);
        }
        unit.times((cutoffs::PRIMES_MOST_SLOPE * length as i64).into())?;
        Ok(Some(Self { power: Some((base, unit)), least, most }))
    }

    fn degree(&self, key: &Scalar) -> i64 {
        self.power.as_ref().map_or(0, |(base, unit)| key.exponent_of(base).over(*unit).numerator())
    }

    fn pow(&self, degree: i64) -> Result<Scalar> {
        self.power.as_ref().map_or(Ok(1.into()), |(base, unit)| base.pow(*unit * degree))
    }
}

/// Adds the products of the keys, and gives their table if it is small and has whole entries.
fn close(basis: &mut Keys) -> Option<Algebra> {
    let (mut products, mut i) = (Vec::new(), 0);
    while i < basis.len() {
        for j in 0..=i {
            for (number, key) in (&basis[i] * &basis[j]).terms() {
                if !number.is_integer() || !key.is_polynomial() || basis.len() > cutoffs::PRIMES_MOST_DIMENSION {
                    return None;
                }
                products.push((i, j, basis.insert_full(key).0, number));
            }
        }
        i += 1;
    }
    let mut table = vec![vec![vec![Integer::default(); i]; i]; i];
    for (i, j, place, number) in products {
        (table[i][j][place], table[j][i][place]) = (number.numerator().clone(), number.numerator().clone());
    }
    Some(Algebra::new(table))
}
