//! The domains of all the pairs together, and the values that they leave out.

use branchwise_kernel::budget::{self, Limit};
use branchwise_kernel::{Error, Result};
use itertools::Itertools;

use super::{Analysis, Domain};
use crate::intervals::Intervals;
use crate::line::{Line, SeriesInCell};
use crate::polynomial::Polynomial;

/// The domains of all the pairs.
#[derive(Clone, Debug)]
pub struct Domains {
    pub domains: Vec<Domain>,
    pub coverage: Coverage,
}

/// What the series of all the pairs leave out.
#[derive(Clone, Debug)]
pub enum Coverage {
    /// Every root has a series, whatever the coefficients.
    Total,
    /// For numerical coefficients: whether any series converges, and whether every root has one.
    Numerical { any: bool, all: bool },
    /// For one parameter: the values at which no series converges, and those at which some root has none.
    Gaps { no_series: Intervals, some_root: Intervals },
    /// Whatever lies outside all the domains.
    Complement,
}

impl SeriesInCell {
    /// Whether convergent series lead from the lowest term to the highest, and so give every root but 0.
    fn is_complete(&self) -> bool {
        let mut reached = Vec::from_iter(self.present.first().copied());
        for [p, q] in self.convergent.iter().sorted() {
            reached.extend(reached.contains(p).then_some(*q));
        }
        self.present.last().is_some_and(|last| reached.contains(last))
    }
}

/// The domain of every pair, and what they leave out.
pub fn domains(polynomial: &Polynomial, digits: u32) -> Result<Domains> {
    let count = polynomial.terms.len();
    if count < 2 {
        return Err(Error::invalid("a series needs a polynomial with two terms or more"));
    }
    budget::require(Limit::Cases, (count as f64).powi(3) / 2.0)?;
    let pairs = (0..count).tuple_combinations().map(|(p, q)| [p, q]).collect_vec();
    let (analysis, line) = (Analysis::new(polynomial)?, Line::new(polynomial, &pairs, digits)?);
    let by_cell = line.as_ref().map(|line| line.series_by_cell(&pairs)).transpose()?;
    let line = line.as_ref().zip(by_cell.as_deref());
    let domains: Vec<_> = pairs.iter().map(|pair| analysis.domain(*pair, line)).try_collect()?;
    let coverage = match line {
        _ if polynomial.is_numerical() => {
            let convergent = pairs.iter().zip(&domains).filter(|entry| entry.1.converges == Some(true));
            let series =
                SeriesInCell { present: (0..count).collect(), convergent: convergent.map(|entry| *entry.0).collect() };
            Coverage::Numerical { any: !series.convergent.is_empty(), all: series.is_complete() }
        }
        Some((line, by_cell)) => {
            // Where fewer than two terms are left, there is no root but 0 to find.
            let gaps = |is_gap: fn(&SeriesInCell) -> bool| {
                line.union(by_cell.iter().map(|series| series.present.len() > 1 && is_gap(series)))
            };
            Coverage::Gaps {
                no_series: gaps(|series| series.convergent.is_empty())?,
                some_root: gaps(|series| !series.is_complete())?,
            }
        }
        None if count <= 3 => Coverage::Total,
        None => Coverage::Complement,
    };
    Ok(Domains { domains, coverage })
}
