//! Chooses the picture of a series.

mod comparison;
mod probe;
mod regions;

use branchwise_expand::Expansion;
use branchwise_expr::Expr;
use branchwise_functions::Evaluator;
use branchwise_kernel::{Error, Result};
use itertools::Itertools;

use super::chart::figure;
use super::lettering::typeset;
use super::scene::Scene;
use super::surface::{self, Sheet};
use super::{Kind, Options, curves, unsuited};
use comparison::{error_chart, value_chart};
use probe::Probe;
use regions::region_chart;

/// The share of the picture's radius at which the error is measured.
const ERROR_AT: f64 = 0.2;

pub fn draw(series: &Expansion, options: &Options) -> Result<Scene> {
    let probe = Probe::new(series)?;
    let (request, has_corrections) = (&series.request, !probe.case.corrections.is_empty());
    let place = format!("at {} = {}", typeset(&Expr::symbol(&request.variable)), typeset(&request.point));
    let heading = format!("{} {place}", probe.function().map_or("The series".into(), typeset));
    let radius = options.radius.map_or_else(|| probe.radius(), Ok)?;
    let unknown = || {
        Error::invalid("this series has no function to be compared with").with_help("plot a result of series(f, ...)")
    };
    let error = || probe.function().ok_or_else(unknown).and_then(|function| error_chart(&probe, function, radius));
    let charts = match (options.kind, probe.arc, probe.function()) {
        (Some(Kind::Surface), ..) | (None, _, None) if options.kind.is_some() || !has_corrections => {
            return surface::draw(&heading, &series.base, "of the series", &[sheet(series)?], options);
        }
        (Some(Kind::RootTest), ..) => vec![curves::root_test(&sheet(series)?.root_test(), None, None)?],
        (Some(Kind::Error), ..) => vec![error()?],
        (Some(Kind::Regions), Some(arc), _) | (None, Some(arc), None) => vec![region_chart(&probe, arc, radius)?],
        (None, Some(arc), _) if has_corrections => vec![region_chart(&probe, arc, radius)?, error()?],
        (None, Some(_), _) => vec![error()?],
        (None, None, Some(function)) => vec![value_chart(&probe, function, radius)?, error()?],
        (_, None, _) => return Err(unsuited("error, surface and root_test")),
        _ => return Err(unsuited("regions, error, surface and root_test")),
    };
    Ok(figure(&heading, charts))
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
