//! A function with its partial sums, along a line.

use branchwise_kernel::Result;
use itertools::Itertools;

use super::line::Line;
use super::sums::Sum;
use crate::plot::Convergence;
use crate::plot::chart::{Axis, Chart, Mark, extent};
use crate::plot::contour::sampled;
use crate::plot::scene::{Colour, Point, Style};
use crate::plot::trace::refined;

pub fn chart(line: &Line, sums: &[Sum], convergence: Option<Convergence>) -> Result<Chart> {
    let function = line.probe.function();
    let exprs = function.into_iter().chain(sums.iter().map(|sum| &sum.value)).collect_vec();
    let abscissas = line.abscissas();
    let rows = sampled(abscissas.len(), |at| line.values(&exprs, abscissas[at]))?;
    // Beside real sums, the function is drawn only where it is real too.
    let is_real = !rows.iter().any(|row| row[exprs.len() - sums.len()..].iter().any(|value| value.1.abs() > 0.0));
    let shown = |value: Point| if is_real && value.1 != 0.0 { (f64::NAN, f64::NAN) } else { value };
    let rows = rows.into_iter().map(|row| row.into_iter().map(shown).collect_vec()).collect_vec();
    // The frame fits the function. Without one, it fits the last sum as far as that may be trusted.
    let trusted =
        line.parting.into_iter().chain(convergence.map(|it| it.radius).filter(|it| *it > 0.0)).reduce(f64::min);
    let is_trusted = |x: f64| line.place(x).zip(trusted).is_none_or(|((size, _), trusted)| size <= trusted);
    let guide = match function {
        Some(_) => rows.iter().map(|row| row[0]).collect_vec(),
        None => {
            rows.iter().zip(&abscissas).filter(|at| is_trusted(*at.1)).filter_map(|at| at.0.last().copied()).collect()
        }
    };
    let real = (|value| value.0) as fn(&Point) -> f64;
    let mut parts = vec![(real, "real part"), (|value| value.1, "imaginary part")];
    parts.retain(|part| guide.iter().any(|value| part.0(value).abs() > 0.0));
    if parts.iter().all(|part| part.1 == "real part") {
        parts = vec![(real, "function")];
    }
    let y = frame(parts.iter().map(|part| guide.iter().map(part.0).collect()));
    let title = if function.is_some() { "Function and partial sums" } else { "Partial sums" };
    let mut chart = Chart::new(title, line.axis.clone(), y);
    let greys = [0.68, 0.85].map(|share| Style::line(Colour::INK.mixed(Colour::WHITE, share), 4.5));
    for (index, expr) in exprs.iter().enumerate() {
        let sum = index.checked_sub(usize::from(function.is_some())).map(|index| &sums[index]);
        for (place, (part, name)) in parts.iter().enumerate() {
            let style = sum.map_or(greys[place], |sum| sum.style);
            let style = if place == 1 && sum.is_some() { style.dashed() } else { style };
            let samples = abscissas.iter().zip(&rows).map(|(x, row)| (*x, part(&row[index]))).collect_vec();
            let points = refined(&samples, &chart.y, |x| part(&shown(line.values(&[expr], x)[0])))?;
            chart.path(&[points], style);
            match sum {
                None if place == 1 => chart.explain(Mark::Line(style), format!("{name} (sums dashed)")),
                None => chart.explain(Mark::Line(style), *name),
                Some(sum) if place == 0 => chart.explain(Mark::Line(style), &sum.label),
                Some(_) => {}
            }
        }
    }
    if let Some(convergence) = convergence {
        line.explain_radius(&mut chart, convergence);
    }
    Ok(chart)
}

/// An axis for the bulk of each curve, with room above and below for the sums to leave. The values next to a pole would
/// flatten all the others.
fn frame(curves: impl Iterator<Item = Vec<f64>>) -> Axis {
    let bulk = |curve: Vec<f64>| {
        let sorted = curve.into_iter().filter(|value| value.is_finite()).sorted_by(f64::total_cmp).collect_vec();
        let at = |share: f64| sorted.get((share * (sorted.len() as f64 - 1.0)) as usize).copied().unwrap_or(f64::NAN);
        let (low, high) = (at(0.15), at(0.85));
        let room = if high > low { 0.6 * (high - low) } else { f64::INFINITY };
        [at(0.0).max(low - room), at(1.0).min(high + room)]
    };
    let (low, high) = extent(curves.flat_map(bulk));
    Axis::new("value", low - 0.3 * (high - low), high + 0.3 * (high - low))
}
