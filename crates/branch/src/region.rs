//! Regions: the directions, and values of parameters, where some variables have given values.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ops::RangeInclusive;

use branchwise_kernel::Result;
use branchwise_kernel::budget::{self, Limit};
use branchwise_scalar::Scalar;
use itertools::Itertools;

use crate::atlas::Values;
use crate::{Atlas, Variable};

/// By default, all the directions that the atlas allows.
#[derive(Clone, Debug, Default)]
pub struct Region(pub(crate) Vec<(Variable, i64)>);

/// A cell, and a value for each free variable that is of interest.
#[derive(Clone, Debug)]
pub struct World {
    pub cell: usize,
    free: BTreeMap<Variable, i64>,
}

impl Region {
    /// Each variable that bounds the region, with its value, in the order of the splits.
    pub fn bounds(&self) -> impl Iterator<Item = (Variable, i64)> + '_ {
        self.0.iter().copied()
    }

    /// The variables whose values bound the region.
    pub fn variables(&self) -> impl Iterator<Item = Variable> + '_ {
        self.0.iter().map(|fixed| fixed.0)
    }
}

impl World {
    /// How far the free variables are from 0.
    pub fn distance(&self) -> i64 {
        self.free.values().map(|value| value.abs()).sum()
    }
}

impl Atlas {
    pub(crate) fn value(&self, variable: Variable, world: &World) -> Option<i64> {
        match &self.variables[variable.0].values {
            Values::Chart(chart) => chart[world.cell],
            Values::Free(_) => world.free.get(&variable).copied(),
            Values::Product(left, right) => Some(self.value(*left, world)? * self.value(*right, world)?),
        }
    }

    pub fn contains(&self, region: &Region, world: &World) -> bool {
        region.0.iter().all(|(variable, value)| self.value(*variable, world) == Some(*value))
    }

    /// The values to try for each free variable on which a region or these variables depend.
    fn free_ranges(&self, region: &Region, variables: &[Variable]) -> BTreeMap<Variable, RangeInclusive<i64>> {
        let mut pending: Vec<_> = region.variables().chain(variables.iter().copied()).collect();
        let mut ranges = BTreeMap::new();
        while let Some(variable) = pending.pop() {
            match &self.variables[variable.0].values {
                Values::Free(range) => {
                    let fixed = region.0.iter().find(|fixed| fixed.0 == variable);
                    ranges.insert(variable, fixed.map_or_else(|| range.clone(), |fixed| fixed.1..=fixed.1));
                }
                Values::Product(left, right) => pending.extend([*left, *right]),
                Values::Chart(_) => {}
            }
        }
        ranges
    }

    /// How many worlds of a region each cell may have.
    pub fn choice_count(&self, region: &Region, variables: &[Variable]) -> f64 {
        self.free_ranges(region, variables).into_values().map(|range| range.count() as f64).product()
    }

    /// The worlds of a region, told apart as far as these variables need.
    pub fn worlds(&self, region: &Region, variables: &[Variable]) -> Result<Vec<World>> {
        budget::require(Limit::Cases, self.choice_count(region, variables))?;
        budget::poll()?;
        let choices = self
            .free_ranges(region, variables)
            .into_iter()
            .map(|(variable, range)| range.map(move |value| (variable, value)))
            .multi_cartesian_product();
        let cells = (0..self.cell_count()).filter(|cell| self.allowed[*cell]);
        let worlds =
            choices.cartesian_product(cells).map(|(free, cell)| World { cell, free: free.into_iter().collect() });
        Ok(worlds.filter(|world| self.contains(region, world)).collect())
    }

    pub fn cells(&self, region: &Region) -> Result<BTreeSet<usize>> {
        Ok(self.worlds(region, &[])?.iter().map(|world| world.cell).collect())
    }

    /// The parts of a region on which a variable is constant.
    pub fn split(&self, region: &Region, variable: Variable) -> Result<Vec<Region>> {
        let values = self.values_on(region, variable)?;
        Ok(values.into_iter().map(|value| Region([&region.0[..], &[(variable, value)]].concat())).collect())
    }

    pub fn values_on(&self, region: &Region, variable: Variable) -> Result<BTreeSet<i64>> {
        Ok(self.worlds(region, &[variable])?.iter().filter_map(|world| self.value(variable, world)).collect())
    }

    /// The variable as a scalar: a number, if it has one value on the region.
    pub fn scalar(&self, region: &Region, variable: Variable) -> Result<Scalar> {
        let only = self.values_on(region, variable)?.into_iter().exactly_one();
        Ok(only.map_or_else(|_| variable.symbol().into(), Scalar::from))
    }

    /// The value of a scalar in each of these worlds.
    pub fn evaluate<'a>(&self, scalar: &Scalar, worlds: impl IntoIterator<Item = &'a World>) -> Result<Vec<Scalar>> {
        let (variables, mut known) = (Variable::all_in(scalar), HashMap::new());
        let at = |world: &World| {
            let key: Vec<_> = variables.iter().map(|variable| self.value(*variable, world)).collect();
            if !known.contains_key(&key) {
                let value = scalar.substitute(&|symbol| self.value(Variable::of(symbol)?, world).map(Scalar::from))?;
                known.insert(key.clone(), value);
            }
            Ok(Scalar::clone(&known[&key]))
        };
        worlds.into_iter().map(at).collect()
    }
}
