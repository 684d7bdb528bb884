//! A request to its series.

use std::collections::BTreeSet;
use std::sync::Arc;

use branchwise_branch::Atlas;
use branchwise_functions::Primitive;
use branchwise_functions::prelude::*;
use branchwise_kernel::budget::{self, Limit};
use branchwise_kernel::{Error, ErrorKind, attempt};
use branchwise_scalar::{Exponent, Scalar};
use branchwise_series::Series;
use itertools::Itertools;

use crate::answer::{CaseTerms, Recipe, SeriesValue, Solved, Summand, Value, operands};
use crate::cuts::chart;
use crate::engine::{Context, Driver, Problem, Step, Stop, by_cases, on_regions, require_fixed};
use crate::fast::{consider_abbreviating, with_logs_shown};
use crate::graph::{Kind, Node};
use crate::request::{Extent, Fault, Request};
use crate::rules::{self, to_real_root};
use crate::scale::{is_significant, outweighing, without_recessive};

/// On each region, the terms in principal powers; and in real roots, if odd roots are real.
type Regions = Vec<Solved<(Value, Option<Value>)>>;

pub fn series(request: &Request) -> Result<SeriesValue, Fault> {
    let (request, mut common_order) = (request.narrowed()?, None);
    let cases = by_cases(&request, &mut |request| {
        let (mut problem, mut atlas) = rules::problem(request.clone())?;
        let (order, solved) = match common_order {
            None => to_extent(&problem, &mut atlas)?,
            Some(order) => (order, on_regions(&problem, &mut atlas, |cx| whole(cx, order))?),
        };
        // A special case in which the operands determine fewer terms is excluded, lest it cut all cases short.
        if reached(&solved).is_some_and(|reached| reached < order) {
            return Err(Error::undecided("too few terms are known in this case").into());
        }
        common_order = Some(order);
        let nonzero = solved.iter().flat_map(|solved| solved.findings.nonzero.clone()).collect();
        let mut unknown_logs = Vec::new();
        if problem.function.has_remainder() && solved.iter().any(|solved| solved.findings.has_log) {
            problem.probes_remainders = true;
            unknown_logs = logs_of_remainders(&problem, order)?;
        }
        let with = |solved: &Solved<_>, value| Solved {
            region: solved.region.clone(),
            value,
            findings: solved.findings.clone(),
        };
        let case = CaseTerms {
            request: Arc::new(request.clone()),
            centre: problem.centre,
            atlas: Arc::new(atlas),
            spacing: problem.spacing,
            regions: solved.iter().map(|solved| with(solved, solved.value.0.clone())).collect(),
            in_real_roots: solved.iter().map(|solved| Some(with(solved, solved.value.1.clone()?))).collect(),
            unknown_logs,
        };
        Ok((case, nonzero))
    })?;
    Ok(SeriesValue::new(&request, cases, common_order.unwrap_or(Exponent::ZERO)))
}

fn reached(solved: &Regions) -> Option<Exponent> {
    solved.iter().filter_map(|solved| solved.value.0.order()).min()
}

/// The terms at the order, with the powers of log(t) that the remainders of the operands bring.
fn logs_of_remainders(problem: &Problem, order: Exponent) -> Result<Vec<Summand>, Fault> {
    let next_terms = |cx: &mut Context| {
        prepare(cx, order + problem.grain())?;
        let value = cx.expand(&problem.function, order + problem.grain())?;
        let next = |part: &Summand| {
            let coefficient = with_logs_shown(cx, &part.series.coefficient(order))?;
            let series = Series::from_terms([(order, coefficient)], Some(order + problem.grain()));
            Ok::<_, Stop>(Summand { growth: part.growth.clone(), series })
        };
        value.0.iter().map(next).collect::<Step<Vec<_>>>()
    };
    let solved = attempt(on_regions(problem, &mut problem.blank_atlas()?, next_terms))?.unwrap_or_default();
    Ok(solved.into_iter().flat_map(|solved| solved.value).collect())
}

/// The order that the request's extent comes to, and the terms below it.
fn to_extent(problem: &Problem, atlas: &mut Atlas) -> Result<(Exponent, Regions), Fault> {
    let mut to_order = |order: Exponent| {
        let solved = on_regions(problem, atlas, |cx| whole(cx, order))?;
        Ok::<_, Fault>((reached(&solved), solved))
    };
    let start = || {
        let bounds = on_regions(problem, &mut problem.blank_atlas()?, |cx| cx.bound(&problem.function))?;
        Ok::<_, Fault>(bounds.iter().filter_map(|solved| solved.value).min().unwrap_or(Exponent::ZERO))
    };
    let order = match &problem.request.extent {
        Extent::Order(order) => Exponent::from_rational(order)?,
        Extent::Terms(count) => order_for_terms(problem, start()?, *count)?,
        Extent::Known => {
            let orders = operands(&problem.request.function)
                .iter()
                .filter_map(|it| Some(Recipe::of(it)?.exponent()))
                .collect::<Result<Vec<_>, _>>()?;
            let first_depth = orders.into_iter().max().map_or(Exponent::whole(8), |most| most.abs() + Exponent::ONE);
            let (start, mut depth) = (start()?, first_depth);
            loop {
                match to_order(start + depth)? {
                    (None, solved) => return Ok((past_last_term(solved.iter().map(|solved| &solved.value.0)), solved)),
                    (Some(reached), solved) if reached < start + depth || depth > first_depth * 4 + problem.reach => {
                        return Ok((reached, solved));
                    }
                    _ => depth = depth * 2,
                }
            }
        }
    };
    let (reached, solved) = to_order(order)?;
    Ok((reached.map_or(order, |reached| reached.min(order)), solved))
}

/// The order of an exact sum.
fn past_last_term<'a>(values: impl Iterator<Item = &'a Value>) -> Exponent {
    let last = values.flat_map(|value| &value.0).filter_map(|part| part.series.last_exponent()).max();
    last.map_or(Exponent::ONE, |last| Exponent::whole(last.floor() + 1))
}

/// The exponent of the first term after this many, or else the order to which no further one was found.
fn order_for_terms(problem: &Problem, start: Exponent, count: usize) -> Result<Exponent, Fault> {
    budget::require(Limit::Order, count as f64)?;
    let (mut atlas, mut depth) = (problem.blank_atlas()?, problem.grain() * (count as i64 + 1));
    let (mut seen, mut last_gain) = (0, depth);
    loop {
        let order = start + depth;
        let solved = on_regions(problem, &mut atlas, |cx| {
            prepare(cx, order)?;
            let (value, mut exponents) = (cx.expand(&problem.function, order)?, Vec::new());
            for (exponent, coefficient) in value.0.iter().flat_map(|part| part.series.terms()) {
                exponents.extend(is_significant(cx, coefficient)?.then_some(*exponent));
            }
            Ok((value, exponents))
        })?;
        let reached = solved.iter().filter_map(|solved| solved.value.0.order()).min();
        let exponents = solved.iter().flat_map(|solved| solved.value.1.iter().copied());
        let exponents: BTreeSet<_> =
            exponents.filter(|exponent| reached.is_none_or(|reached| *exponent < reached)).collect();
        if exponents.len() > seen {
            (seen, last_gain) = (exponents.len(), depth);
        }
        match (exponents.iter().nth(count), reached) {
            (Some(next), _) => return Ok(*next),
            (_, None) => return Ok(past_last_term(solved.iter().map(|solved| &solved.value.0))),
            (_, Some(reached)) if reached < order || depth > last_gain * 4 + problem.reach => return Ok(reached),
            _ => depth = depth * 2,
        }
    }
}

/// Finds the corrections from the first terms, and the best way to write them at this order.
fn prepare(cx: &mut Context, order: Exponent) -> Step<()> {
    let function = &cx.problem.function;
    if is_single_valued_over_rationals(function) {
        return Ok(());
    }
    let start = cx.bound(function)?.unwrap_or(order);
    cx.expand(function, order.min(start + cx.problem.grain() * 2))?;
    consider_abbreviating(cx, function, start, order)
}

/// Whether the form of a function rules out cuts, logarithms and parameters, so that there is nothing to prepare.
fn is_single_valued_over_rationals(function: &Node) -> bool {
    use Primitive::{Cos, Cosh, Exp, Sin, Sinh, Tan, Tanh};
    function.nodes().all(|node| match node.kind() {
        Kind::Constant(value) => value.as_rational().is_some(),
        Kind::Variable(_) | Kind::Sum(_) | Kind::Product(_) => true,
        Kind::Power(_, exponent) => exponent.as_integer().is_some(),
        Kind::Call(function, _) => matches!(function.primitive(), Some(Exp | Sin | Cos | Tan | Sinh | Cosh | Tanh)),
        _ => false,
    })
}

/// The expansion of the whole function, and a little more where its remainder may hold logarithms.
fn whole(cx: &mut Context, order: Exponent) -> Step<(Value, Option<Value>)> {
    prepare(cx, order)?;
    let further = if cx.findings.has_log { order + cx.problem.grain() } else { order };
    let mut value = cx.expand(&cx.problem.function, further)?;
    if cx.findings.has_dropped || cx.findings.is_asymptotic {
        value = without_recessive(cx, value)?;
    }
    let greatest = if value.0.len() > 1 { outweighing(cx, &value.0)? } else { Some(0) };
    let first = greatest.or(value.0.iter().position(|part| part.is_plain() && part.series.is_exact()));
    if let Some(first) = first.filter(|first| *first > 0) {
        value.0[..=first].rotate_right(1);
    }
    cx.findings.has_rivals = greatest.is_none();
    if cx.findings.has_dropped && value.0.iter().any(|part| !part.is_plain() && part.series.length() == 0) {
        let message = "the terms that matter here are smaller than every power beside the ones that cancel";
        return Err(Error::unsupported(message).into());
    }
    let real = cx.problem.request.real_branch.then(|| in_real_roots(cx, &value)).transpose()?;
    Ok((value, real))
}

/// The value with each odd root of t taken as real where t is negative.
fn in_real_roots(cx: &mut Context, value: &Value) -> Step<Value> {
    let last = cx.atlas.cell_count() - 1;
    let is_negative = chart(cx, None, |cell| Some((cell == last).into()))?;
    let is_negative = cx.atlas.scalar(&cx.region, is_negative)?;
    let converted = |series: &Series| {
        series.map(|exponent, term| {
            Ok(term
                * if exponent.denominator() % 2 == 1 {
                    to_real_root(exponent, &-&is_negative)?
                } else {
                    Scalar::from(1)
                })
        })
    };
    let converted = |part: &Summand| {
        let growth = converted(&part.growth)?;
        growth.scalars().try_for_each(require_fixed)?;
        Ok::<_, Stop>(Summand { growth, series: converted(&part.series)? })
    };
    Ok(Value(value.0.iter().map(converted).try_collect()?))
}

impl Request {
    /// The directions, cut at each edge that expanding the function finds before it ends or fails.
    pub fn critical_directions(self) -> branchwise_kernel::Result<Atlas> {
        let (problem, mut atlas) = rules::problem(self)?;
        match on_regions(&problem, &mut atlas, |cx| cx.expand(&problem.function, problem.grain())) {
            Err(fault) if fault.error.kind == ErrorKind::Interrupted => Err(fault.error),
            _ => Ok(atlas),
        }
    }
}
