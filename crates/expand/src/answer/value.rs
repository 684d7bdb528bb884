//! What an expression expands to: a sum of series, each times an essential factor.

use branchwise_branch::Frame;
use branchwise_expr::Expr;
use branchwise_functions::prelude::*;
use branchwise_kernel::Result;
use branchwise_kernel::budget::{self, Limit};
use branchwise_scalar::{Exponent, Scalar, Traits};
use branchwise_series::Series;
use itertools::Itertools;

/// exp(growth)*series. The growth is an exact sum of unbounded terms, and is usually zero.
#[derive(Clone, Debug, Default)]
pub(crate) struct Summand {
    pub growth: Series,
    pub series: Series,
}

/// Parts with distinct growths, none of them an exact zero.
#[derive(Clone, Debug, Default)]
pub(crate) struct Value(pub Vec<Summand>);

impl Summand {
    /// A power of log(t) that bounds the coefficient at this exponent.
    pub fn log_power_at(&self, exponent: Exponent) -> i64 {
        let next = self.series.coefficient(exponent);
        // A logarithm of log(t) is unbounded, though of degree 0, and one more power covers it.
        let is_nested =
            |term: &(Scalar, Scalar)| term.0.has(Traits::RELATED) && term.0.slow_degree() == next.slow_degree();
        let degree = next.slow_degree();
        if next.collect(Traits::SLOW).iter().any(is_nested) { degree.floor() + 1 } else { degree.ceil() }.max(0)
    }

    pub fn is_plain(&self) -> bool {
        self.growth.is_exact_zero()
    }
}

impl From<Summand> for Value {
    fn from(part: Summand) -> Self {
        Self(if part.series.is_exact_zero() { Vec::new() } else { vec![part] })
    }
}

impl From<Series> for Value {
    fn from(series: Series) -> Self {
        Summand { growth: Series::default(), series }.into()
    }
}

/// Whether two growths are proved equal, as x*log(6) and x*log(2) + x*log(3) are.
fn are_equal(ours: &Series, theirs: &Series) -> Result<bool> {
    for (_, gap) in ours.minus(theirs)?.terms() {
        if !gap.is_zero_if_decided()? {
            return Ok(false);
        }
    }
    Ok(true)
}

impl Value {
    pub fn sum(parts: impl IntoIterator<Item = Summand>) -> Result<Self> {
        let mut groups: Vec<(Series, Vec<Series>)> = Vec::new();
        for Summand { growth, series } in parts {
            let mut same = groups.iter().position(|group| group.0 == growth);
            for (index, group) in groups.iter().enumerate() {
                if same.is_none() && are_equal(&group.0, &growth)? {
                    same = Some(index);
                }
            }
            match same {
                Some(index) => groups[index].1.push(series),
                None => groups.push((growth, vec![series])),
            }
            budget::require(Limit::Cases, groups.len() as f64)?;
        }
        let parts: Result<Vec<_>> =
            groups.into_iter().map(|(growth, list)| Ok(Summand { growth, series: Series::sum(&list)? })).collect();
        Ok(Self(parts?.into_iter().filter(|part| !part.series.is_exact_zero()).collect()))
    }

    pub fn times(&self, other: &Self, wanted: Exponent) -> Result<Self> {
        let product = |(a, b): (&Summand, &Summand)| {
            Ok(Summand { growth: a.growth.plus(&b.growth)?, series: a.series.times(&b.series, wanted)? })
        };
        Self::sum(itertools::iproduct!(&self.0, &other.0).map(product).collect::<Result<Vec<_>>>()?)
    }

    /// The value with each series replaced.
    pub fn map(&self, rule: impl Fn(&Series) -> Series) -> Self {
        let parts = self.0.iter().map(|part| Summand { growth: part.growth.clone(), series: rule(&part.series) });
        Self(parts.filter(|part| !part.series.is_exact_zero()).collect())
    }

    /// The value with each coefficient replaced, in the growths too.
    pub fn map_scalars(&self, rule: impl Fn(&Scalar) -> Result<Scalar>) -> Result<Self> {
        let each = |series: &Series| series.map(|_, coefficient| rule(coefficient));
        let parts = self.0.iter().map(|part| Ok(Summand { growth: each(&part.growth)?, series: each(&part.series)? }));
        Self::sum(parts.collect::<Result<Vec<_>>>()?)
    }

    /// Whether no summand is an exact zero, and the growths are distinct, exact, unbounded and the same all over the region.
    pub fn is_well_formed(&self) -> bool {
        let is_growth = |growth: &Series| {
            growth.is_exact()
                && !growth.has(Traits::WINDING)
                && growth.last_exponent().is_none_or(|last| !last.is_positive())
        };
        self.0.iter().all(|part| !part.series.is_exact_zero() && is_growth(&part.growth))
            && self.0.iter().tuple_combinations().all(|(a, b)| a.growth != b.growth)
    }

    /// The first few terms of each summand, as they stand.
    pub fn written(&self, frame: &Frame) -> Expr {
        const SHOWN: usize = 4;
        Expr::sum(self.0.iter().map(|Summand { growth, series }| {
            let (terms, next) = (series.terms(), series.terms().get(SHOWN).map(|term| term.0));
            let shown = terms.iter().take(SHOWN).map(|term| frame.monomial(&term.1.to_expr(), term.0));
            let remainder = next.or(series.order()).map(|order| frame.monomial(&1.into(), order).apply("O"));
            let sum = Expr::sum(shown.chain(remainder));
            if growth.is_exact_zero() { sum } else { frame.write(growth).apply("exp") * sum }
        }))
    }

    /// An exact zero has none.
    pub fn valuation_bound(&self) -> Option<Exponent> {
        self.0.iter().filter_map(|part| part.series.valuation_bound()).min()
    }

    /// An exact sum has none.
    pub fn order(&self) -> Option<Exponent> {
        self.0.iter().filter_map(|part| part.series.order()).min()
    }
}

/// 2*pi*I times a scalar.
pub(crate) fn turns(count: &Scalar) -> Scalar {
    (Scalar::i() * Scalar::pi() * count).scale(&2.into())
}
