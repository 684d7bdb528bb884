//! The errors of partial sums: round the point, along a line, or on the way to the limit.

use std::f64::consts::PI;

use branchwise_expr::Expr;
use branchwise_kernel::Result;
use itertools::Itertools;

use super::ERROR_AT;
use super::line::Line;
use super::probe::Probe;
use super::sums::Sum;
use crate::plot::Convergence;
use crate::plot::chart::{Axis, Chart, Mark, extent};
use crate::plot::contour::sampled;
use crate::plot::scene::{Colour, Point, Style};

const ANGLES: usize = 720;
const SIZES: usize = 400;
/// Log axes go on until the relative error is 10 to this power, or for so many powers of ten of the variable.
const LEAST_ERROR: f64 = -24.0;
const MOST_DECADES: usize = 12;
const WAVY_DECADES: f64 = 1.5;

const LABEL: &str = "|function − series|";

/// Decimal logarithms of errors, with their line and their entry in the legend.
type Curve = (Vec<Point>, Style, String);

fn uncorrected(probe: &Probe) -> Option<Sum> {
    let style = Style::line(Colour::numbered(1).mixed(Colour::WHITE, 0.35), 3.4);
    let sum = || Sum { label: "without the correction".into(), value: probe.sum(false), style };
    (!probe.case.corrections.is_empty()).then(sum)
}

/// The same, in a colour that no partial sum has.
fn grey_uncorrected(probe: &Probe) -> Option<Sum> {
    uncorrected(probe).map(|sum| Sum { style: Style::line(Colour::INK.mixed(Colour::WHITE, 0.7), 3.4), ..sum })
}

/// How often a curve turns from rising to falling, or the reverse.
fn turns(points: &[Point]) -> usize {
    points.iter().tuple_windows().filter(|(a, b, c)| (b.1 - a.1) * (c.1 - b.1) < 0.0).count()
}

/// A curve for each sum, from `log_sizes` of the errors at each abscissa.
fn curves<'a>(
    sums: impl IntoIterator<Item = &'a Sum>,
    function: &Expr,
    abscissas: &[f64],
    log_sizes: impl Fn(&[Expr], f64) -> Vec<f64> + Sync,
) -> Result<Vec<Curve>> {
    let sums = sums.into_iter().collect_vec();
    let errors = sums.iter().map(|sum| function - &sum.value).collect_vec();
    let rows = sampled(abscissas.len(), |at| log_sizes(&errors, abscissas[at]))?;
    let points = |index: usize| abscissas.iter().zip(&rows).map(|(x, row)| (*x, row[index])).collect();
    Ok(sums.iter().enumerate().map(|(index, sum)| (points(index), sum.style, sum.label.clone())).collect())
}

fn heights(curves: &[Curve]) -> impl Iterator<Item = f64> {
    curves.iter().flat_map(|curve| &curve.0).map(|point| point.1)
}

fn draw(chart: &mut Chart, curves: Vec<Curve>) {
    // An error that is exactly zero is drawn along the bottom.
    let floor = chart.y.low + 0.01 * (chart.y.high - chart.y.low);
    for (mut points, style, words) in curves {
        let is_exact = points.iter().any(|point| point.1 == f64::NEG_INFINITY);
        points.iter_mut().filter(|point| point.1 == f64::NEG_INFINITY).for_each(|point| point.1 = floor);
        chart.path(&[points], style);
        chart.explain(Mark::Line(style), if is_exact { format!("{words} (0 at the bottom)") } else { words });
    }
}

/// The error on an arc round the point, with and without the corrections.
pub fn round_point(probe: &Probe, function: &Expr, (from, to): (f64, f64), radius: f64) -> Result<Chart> {
    let size = radius * ERROR_AT;
    let title = format!("Error of the series where |{}| = {}", probe.offset(), probe.inverted_at_infinity(size) as f32);
    let mut x = Axis::new(format!("arg({})", probe.offset()), from, to);
    let names = ["−2π", "−3π/2", "−π", "−π/2", "0", "π/2", "π", "3π/2", "2π"];
    let ticks = (-4..).map(|quarter| f64::from(quarter) * PI / 2.0).zip(names.map(String::from));
    if to - from >= PI {
        x.ticks = ticks.filter(|tick| (from - 1e-9..=to + 1e-9).contains(&tick.0)).collect();
    }
    let angles = (0..ANGLES).map(|step| from + (to - from) * (step as f64 + 0.5) / ANGLES as f64).collect_vec();
    let corrected =
        Sum { label: "with it".into(), value: probe.sum(true), style: Style::line(Colour::numbered(0), 1.6) };
    let sums = uncorrected(probe).into_iter().chain([corrected]).collect_vec();
    let curves = curves(&sums, function, &angles, |errors, angle| probe.log_sizes(errors, size, angle))?;
    let mut chart = Chart::new(title, x, Axis::logarithmic(LABEL, heights(&curves)));
    draw(&mut chart, curves);
    Ok(chart)
}

/// The same stretch of the line as the values have.
pub fn along_line(line: &Line, function: &Expr, sums: &[Sum], convergence: Option<Convergence>) -> Result<Chart> {
    let plain = grey_uncorrected(line.probe);
    let curves = curves(plain.iter().chain(sums), function, &line.abscissas(), |errors, x| match line.place(x) {
        Some((size, angle)) => line.probe.log_sizes(errors, size, angle),
        None => vec![f64::NAN; errors.len()],
    })?;
    // Next to the point the errors fall without bound.
    let width = line.axis.high - line.axis.low;
    let away = curves.iter().flat_map(|curve| &curve.0).filter(|point| (point.0 - line.origin).abs() > 0.03 * width);
    let y = Axis::logarithmic(LABEL, away.map(|point| point.1));
    let mut chart = Chart::new("Error of the partial sums", line.axis.clone(), y);
    draw(&mut chart, curves);
    if let Some(convergence) = convergence {
        line.mark_radius(&mut chart, convergence);
    }
    Ok(chart)
}

/// The relative error against the distance, on one side of the point, with logarithms on both axes.
pub fn on_log_axes(line: &Line, function: &Expr, sums: &[Sum], keeps_to_line: bool) -> Result<Chart> {
    let probe = line.probe;
    let is_right = line.angles[1].is_some() && line.axis.high > line.origin;
    let angle = line.angles[usize::from(is_right)].unwrap_or_default();
    let relative = |errors: &[Expr], power: f64| {
        let size = probe.inverted_at_infinity(10_f64.powf(power));
        probe.log_sizes(&errors.iter().map(|error| error / function).collect_vec(), size, angle)
    };
    let (mut low, mut high) = if keeps_to_line {
        let sign = if is_right { 1.0 } else { -1.0 };
        let (near, far) = extent([line.axis.low, line.axis.high].map(|end| sign * (end - line.origin)));
        let depth = if probe.centre.is_some() { 6.0 } else { 2.0 };
        (if near > 0.0 { near.log10() } else { far.log10() - depth }, far.log10())
    } else {
        let (start, step) = match probe.centre {
            Some(_) => (line.parting.map_or(0.0, |size| size.log10().ceil()), -0.25),
            None => (line.parting.map_or(0.0, |size| (-size.log10()).floor()), 0.25),
        };
        let last = Vec::from_iter(sums.last().map(|sum| function - &sum.value));
        let mut ends = (4..=4 * MOST_DECADES).map(|count| start + step * count as f64);
        let is_far = |end: &f64| !relative(&last, *end).iter().all(|error| *error > LEAST_ERROR);
        extent([start, ends.clone().find(is_far).or(ends.next_back()).unwrap_or(start)])
    };
    let plain = grey_uncorrected(probe);
    let between = |low: f64, high: f64| {
        let powers = (0..=SIZES).map(|step| low + (high - low) * (step as f64 + 0.0137) / SIZES as f64);
        curves(plain.iter().chain(sums), function, &powers.collect_vec(), relative)
    };
    let mut curves = between(low, high)?;
    // Waves crowd together on a log axis, so only the first are shown.
    if !keeps_to_line && high - low > WAVY_DECADES && curves.iter().any(|curve| turns(&curve.0) > SIZES / 10) {
        (low, high) = if probe.centre.is_some() {
            (high - WAVY_DECADES, high)
        } else {
            (low.max(0.0), low.max(0.0) + WAVY_DECADES)
        };
        curves = between(low, high)?;
    }
    // What falls past the precision is not zero, unless it is so throughout.
    for (points, ..) in curves.iter_mut().filter(|curve| curve.0.iter().any(|point| point.1.is_finite())) {
        points.retain(|point| point.1 != f64::NEG_INFINITY);
    }
    let (least, greatest) = extent(heights(&curves));
    let y = Axis::logarithmic(format!("{LABEL} / |function|"), [least.max(4.0 * LEAST_ERROR), greatest.min(3.0)]);
    let label = if is_right && angle == 0.0 { probe.offset() } else { format!("|{}|", probe.offset()) };
    let mut chart = Chart::new("Relative error", Axis::decades(label, low, high), y);
    draw(&mut chart, curves);
    Ok(chart)
}
