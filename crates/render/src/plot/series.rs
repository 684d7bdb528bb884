//! Chooses the picture of a series.

mod errors;
mod line;
mod probe;
mod regions;
pub(super) mod sums;
mod values;

use branchwise_expand::{Expansion, Multiseries};
use branchwise_functions::Evaluator;
use branchwise_kernel::{Error, Result};
use itertools::Itertools;

use super::chart::{Chart, figure};
use super::scene::Scene;
use super::surface::{self, Sheet};
use super::{Kind, Options, curves, unsuited};
use line::Line;
use probe::Probe;
use regions::region_chart;
use sums::Sum;

/// The share of the picture's radius at which the error is measured.
const ERROR_AT: f64 = 0.2;

pub fn draw(series: &Expansion, options: &Options) -> Result<Scene> {
    let probe = Probe::new(&series.request, &series.cases, series.order.to_f64())?;
    let wants_sums = options.range.is_some() || options.orders.is_some();
    // Corrections differ round the point, and so are shown in the plane. All else shows best along a line.
    let arc = probe.arc.filter(|_| !probe.case.corrections.is_empty() && !wants_sums);
    let is_sheet = series.request.function == probe.case.sum && probe.function().is_none();
    let radius = || options.radius.map_or_else(|| probe.radius(), Ok);
    let charts = match (options.kind, arc, probe.function()) {
        (Some(Kind::Surface), ..) | (None, None, _) if options.kind.is_some() || (is_sheet && !wants_sums) => {
            return surface::draw(&probe.heading(), &series.base, "of the series", &[sheet(series)?], options);
        }
        (Some(Kind::RootTest), ..) => {
            let proved = options.convergence.filter(|it| !it.is_lower_bound).map(|it| it.radius);
            vec![curves::root_test(&sheet(series)?.root_test(), None, proved)?]
        }
        (Some(Kind::Regions), ..) | (None, Some(_), None) if let Some(arc) = probe.arc => {
            vec![region_chart(&probe, arc, radius()?)?]
        }
        (Some(Kind::Error), Some(arc), Some(function)) => vec![errors::round_point(&probe, function, arc, radius()?)?],
        (None, Some(arc), Some(function)) => {
            let radius = radius()?;
            vec![region_chart(&probe, arc, radius)?, errors::round_point(&probe, function, arc, radius)?]
        }
        (None | Some(Kind::Values | Kind::Error), ..) => {
            along_line(&probe, &sums::by_order(series, options.orders.as_deref())?, false, options)?
        }
        _ if probe.arc.is_none() => return Err(unsuited("values, error, surface and root_test")),
        _ => return Err(unsuited("values, regions, error, surface and root_test")),
    };
    Ok(figure(&probe.heading(), charts))
}

pub fn draw_on_scales(series: &Multiseries, options: &Options) -> Result<Scene> {
    let terms = series.listed.first().map_or(&[][..], |listed| &listed.terms);
    let probe = Probe::new(&series.request, &series.cases, terms.len() as f64)?;
    if !matches!(options.kind, None | Some(Kind::Values | Kind::Error)) {
        return Err(unsuited("values and error"));
    }
    let sums = sums::by_count(terms, probe.case, options.orders.as_deref())?;
    Ok(figure(&probe.heading(), along_line(&probe, &sums, true, options)?))
}

/// The function with its partial sums, and their errors; or whichever of the two is asked for.
fn along_line(probe: &Probe, sums: &[Sum], is_on_scales: bool, options: &Options) -> Result<Vec<Chart>> {
    let line = Line::new(probe, sums, options)?;
    let mut charts = Vec::new();
    if options.kind != Some(Kind::Error) {
        charts.push(values::chart(&line, sums, options.convergence)?);
    }
    match probe.function().filter(|_| options.kind != Some(Kind::Values)) {
        Some(function) if is_on_scales || probe.centre.is_none() => {
            charts.push(errors::on_log_axes(&line, function, sums, options.range.is_some())?);
        }
        Some(function) => charts.push(errors::along_line(&line, function, sums, options.convergence)?),
        None if charts.is_empty() => {
            return Err(Error::invalid("this series has no function to be compared with")
                .with_help("plot a result of series(f, ...)"));
        }
        None => {}
    }
    Ok(charts)
}

fn sheet(series: &Expansion) -> Result<Sheet> {
    let mut evaluator = Evaluator::new(256, false);
    let is_plain = |part: &&branchwise_expand::Part| {
        part.factor.as_integer() == Some(1) && part.terms.iter().all(|term| term.coefficient.symbols().is_empty())
    };
    let part = series.parts.iter().exactly_one().ok().filter(is_plain);
    let part = part.ok_or_else(|| Error::invalid("this picture needs a series whose coefficients are numbers"))?;
    let terms = part.terms.iter().map(|term| Ok((term.exponent.to_f64(), evaluator.value(&term.coefficient)?)));
    Ok(Sheet { terms: terms.collect::<Result<_>>()?, label: String::new(), radius: None })
}
