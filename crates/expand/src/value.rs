//! What an expression expands to: a sum of series, each times an essential factor.

use branchwise_kernel::Result;
use branchwise_kernel::budget::{self, Limit};
use branchwise_scalar::Exponent;
use branchwise_series::Series;

/// exp(growth)*series. The growth is an exact sum of unbounded terms, and is usually zero.
#[derive(Clone, Debug, Default)]
pub(crate) struct Part {
    pub growth: Series,
    pub series: Series,
}

/// Parts with distinct growths, none of them an exact zero.
#[derive(Clone, Debug, Default)]
pub(crate) struct Value(pub Vec<Part>);

impl Part {
    pub fn is_plain(&self) -> bool {
        self.growth.is_exact_zero()
    }
}

impl From<Part> for Value {
    fn from(part: Part) -> Self {
        Self(if part.series.is_exact_zero() { Vec::new() } else { vec![part] })
    }
}

impl From<Series> for Value {
    fn from(series: Series) -> Self {
        Part { growth: Series::default(), series }.into()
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
    pub fn sum(parts: impl IntoIterator<Item = Part>) -> Result<Self> {
        let mut groups: Vec<(Series, Vec<Series>)> = Vec::new();
        for Part { growth, series } in parts {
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
            groups.into_iter().map(|(growth, list)| Ok(Part { growth, series: Series::sum(&list)? })).collect();
        Ok(Self(parts?.into_iter().filter(|part| !part.series.is_exact_zero()).collect()))
    }

    pub fn times(&self, other: &Self, wanted: Exponent) -> Result<Self> {
        let product = |(a, b): (&Part, &Part)| {
            Ok(Part { growth: a.growth.plus(&b.growth)?, series: a.series.times(&b.series, wanted)? })
        };
        Self::sum(itertools::iproduct!(&self.0, &other.0).map(product).collect::<Result<Vec<_>>>()?)
    }

    /// The value with each series replaced.
    pub fn map(&self, rule: impl Fn(&Series) -> Series) -> Self {
        let parts = self.0.iter().map(|part| Part { growth: part.growth.clone(), series: rule(&part.series) });
        Self(parts.filter(|part| !part.series.is_exact_zero()).collect())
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
