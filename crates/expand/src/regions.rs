//! The expansion on every region: the engine is run again wherever it asks for a split.

use branchwise_branch::{Atlas, Region};
use branchwise_kernel::Error;
use branchwise_kernel::budget::{self, Limit};
use branchwise_scalar::{Exponent, Scalar};
use branchwise_series::Series;

use crate::Extent;
use crate::engine::{Engine, Fault, Findings, Step, Stop};
use crate::leading::require_fixed;
use crate::problem::Problem;
use crate::value::{Part, Value};

/// What some work gave on one region.
pub(crate) struct Solved<T> {
    pub region: Region,
    pub value: T,
    pub findings: Findings,
}

pub(crate) fn on_regions<T>(
    problem: &Problem,
    atlas: &mut Atlas,
    work: impl Fn(&mut Engine) -> Step<T>,
) -> Result<Vec<Solved<T>>, Fault> {
    let (mut pending, mut solved, mut runs) = (vec![Region::default()], Vec::new(), 0.0);
    while let Some(region) = pending.pop() {
        runs += 1.0;
        budget::require(Limit::Cases, runs)?;
        let mut engine = Engine::new(problem, atlas, region.clone());
        match work(&mut engine) {
            Ok(value) => solved.push(Solved { region, value, findings: engine.finish() }),
            Err(Stop::Split(variable)) => pending.extend(atlas.split(&region, variable)?.into_iter().rev()),
            Err(Stop::Failed(fault)) => return Err(fault),
        }
    }
    Ok(solved)
}

impl Engine<'_> {
    /// Finds the corrections from the first terms, and the best way to write them at this order.
    fn prepare(&mut self, order: Exponent) -> Step<()> {
        let function = &self.problem.request.function;
        let start = self.bound(function)?.unwrap_or(order);
        self.expand(function, order.min(start + self.problem.grain * 2))?;
        self.consider_abbreviating(function, start, order)
    }

    /// The expansion of the request's function.
    pub fn function(&mut self, order: Exponent) -> Step<Value> {
        self.prepare(order)?;
        self.expand(&self.problem.request.function, order)
    }

    /// The expansion of the whole function, and a little more where its remainder may hold logarithms.
    pub fn whole(&mut self, order: Exponent) -> Step<Value> {
        self.prepare(order)?;
        let further = if self.findings.has_log { order + self.problem.grain } else { order };
        let mut value = self.expand(&self.problem.request.function, further)?;
        if self.findings.has_dropped || self.findings.is_asymptotic {
            value = self.without_recessive(value)?;
        }
        let greatest = if value.0.len() > 1 { self.outweighing(&value.0)? } else { Some(0) };
        if let Some(first) = greatest
            .or(value.0.iter().position(|part| part.is_plain() && part.series.is_exact()))
            .filter(|first| *first > 0)
        {
            value.0[..=first].rotate_right(1);
        }
        self.findings.has_rivals = greatest.is_none();
        if self.findings.has_dropped && value.0.iter().any(|part| !part.is_plain() && part.series.length() == 0) {
            let message = "the terms that matter here are smaller than every power beside the ones that cancel";
            return Err(Error::unsupported(message).into());
        }
        if self.problem.real_branch { self.in_real_powers(&value) } else { Ok(value) }
    }

    /// The value with each odd root of t taken as real where t is negative.
    fn in_real_powers(&mut self, value: &Value) -> Step<Value> {
        let last = self.atlas.cell_count() - 1;
        let is_negative = self.chart(None, |cell| Some((cell == last).into()))?;
        let is_negative = self.atlas.scalar(&self.region, is_negative)?;
        let converted = |series: &Series| {
            let factor = |exponent: Exponent| {
                if exponent.denominator() % 2 == 1 {
                    self.to_real_root(exponent, &-&is_negative)
                } else {
                    Ok(Scalar::from(1))
                }
            };
            let terms: Step<Vec<_>> =
                series.terms().iter().map(|term| Ok((term.0, &term.1 * factor(term.0)?))).collect();
            Ok::<_, Stop>(Series::from_terms(terms?, series.order()))
        };
        let mut parts = Vec::new();
        for part in &value.0 {
            let growth = converted(&part.growth)?;
            growth.scalars().try_for_each(require_fixed)?;
            parts.push(Part { growth, series: converted(&part.series)? });
        }
        Ok(Value(parts))
    }
}

/// The order that an extent comes to.
pub(crate) fn order_for(problem: &Problem, atlas: &mut Atlas) -> Result<Exponent, Fault> {
    let function = &problem.request.function;
    let (wanted, mut depth) = match &problem.request.extent {
        Extent::Order(order) => return Ok(Exponent::from_rational(order)?),
        Extent::Terms(count) => {
            budget::require(Limit::Order, *count as f64)?;
            (Some(*count), problem.grain * (*count as i64 + 1))
        }
        Extent::Known => {
            let orders = function.subexpressions().filter_map(|part| part.as_call("_series")?[3].as_number());
            let most = orders.max().map(Exponent::from_rational).transpose()?;
            (None, most.map_or(Exponent::whole(8), |most| most.abs() + Exponent::ONE))
        }
    };
    let bounds = on_regions(problem, atlas, |engine| engine.bound(function))?;
    let start = bounds.iter().filter_map(|solved| solved.value).min().unwrap_or(Exponent::ZERO);
    let (mut seen, mut last_gain) = (0, depth);
    loop {
        let order = start + depth;
        let solved = on_regions(problem, atlas, |engine| {
            let value = engine.function(order)?;
            let mut exponents = Vec::new();
            for (exponent, coefficient) in
                value.0.iter().filter(|_| wanted.is_some()).flat_map(|part| part.series.terms())
            {
                exponents.extend(engine.is_significant(coefficient)?.then_some(*exponent));
            }
            let last = value.0.iter().filter_map(|part| part.series.last_exponent()).max();
            Ok((value.order(), last, exponents))
        })?;
        let reached = solved.iter().filter_map(|solved| solved.value.0).min();
        let exponents = solved.iter().flat_map(|solved| solved.value.2.iter().copied());
        let exponents: std::collections::BTreeSet<_> =
            exponents.filter(|exponent| reached.is_none_or(|reached| *exponent < reached)).collect();
        if exponents.len() > seen {
            (seen, last_gain) = (exponents.len(), depth);
        }
        match (wanted.and_then(|count| exponents.iter().nth(count)), reached) {
            (Some(next), _) => return Ok(*next),
            (_, None) => {
                return Ok(solved
                    .iter()
                    .filter_map(|solved| solved.value.1)
                    .max()
                    .map_or(Exponent::ONE, |last| Exponent::whole(last.floor() + 1)));
            }
            (_, Some(reached)) if reached < order || depth > last_gain * 4 + problem.reach => return Ok(reached),
            _ => depth = depth * 2,
        }
    }
}
