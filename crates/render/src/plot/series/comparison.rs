//! A series against its function: their values, and the error with and without the corrections.

use std::f64::consts::PI;

use branchwise_expr::Expr;
use branchwise_kernel::Result;
use itertools::Itertools;

use super::ERROR_AT;
use super::probe::Probe;
use crate::plot::chart::{Axis, Chart, Mark};
use crate::plot::contour::sampled;
use crate::plot::scene::{Colour, Point, Style};

const SAMPLES: usize = 720;

/// The places along the rays, as (abscissa, size, angle), with a gap at the point itself.
fn along_rays(probe: &Probe, radius: f64) -> (Axis, Vec<(f64, f64, f64)>) {
    let is_real = probe.rays.iter().all(|angle| angle.sin().abs() < 1e-12);
    let mut places = Vec::new();
    for angle in &probe.rays {
        for share in (1..=SAMPLES / 4).map(|step| step as f64 / (SAMPLES / 4) as f64) {
            let distance = if probe.centre.is_some() { radius * share } else { (1.0 + 9.0 * share) / radius };
            let size = probe.inverted_at_infinity(distance);
            places.push((if is_real { distance * angle.cos() } else { distance }, size, *angle));
        }
        places.push((f64::NAN, radius, *angle));
    }
    let label = if is_real { probe.offset() } else { format!("|{}|", probe.offset()) };
    (Axis::around(label, places.iter().map(|place| place.0)), places)
}

pub fn error_chart(probe: &Probe, function: &Expr, radius: f64) -> Result<Chart> {
    let (mut title, size) = ("Error of the series".to_owned(), radius * ERROR_AT);
    let (x, places) = probe.arc.map_or_else(
        || along_rays(probe, radius),
        |(from, to)| {
            let distance = probe.inverted_at_infinity(size);
            title += &format!(" where |{}| = {}", probe.offset(), distance as f32);
            let mut axis = Axis::new(format!("arg({})", probe.offset()), from, to);
            let names = ["−2π", "−3π/2", "−π", "−π/2", "0", "π/2", "π", "3π/2", "2π"];
            let ticks = (-4..).map(|quarter| f64::from(quarter) * PI / 2.0).zip(names.map(String::from));
            if to - from >= PI {
                axis.ticks = ticks.filter(|tick| (from - 1e-9..=to + 1e-9).contains(&tick.0)).collect();
            }
            let angles = (0..SAMPLES).map(|step| from + (to - from) * (step as f64 + 0.5) / SAMPLES as f64);
            (axis, angles.map(|angle| (angle, size, angle)).collect())
        },
    );
    let curve = |is_corrected| {
        let error = function - probe.sum(is_corrected);
        sampled(places.len(), |at| (places[at].0, probe.log_size(&error, places[at].1, places[at].2)))
    };
    let mut curves = vec![(curve(true)?, Style::line(Colour::numbered(0), 1.6), "series")];
    if !probe.case.corrections.is_empty() {
        curves[0].2 = "with it";
        curves.insert(
            0,
            (curve(false)?, Style::line(Colour::numbered(1).mixed(Colour::WHITE, 0.35), 3.4), "without the correction"),
        );
    }
    let y = Axis::logarithmic("|function − series|", curves.iter().flat_map(|curve| &curve.0).map(|point| point.1));
    let mut chart = Chart::new(title, x, y);
    for (mut points, style, words) in curves {
        // An error that is exactly zero is drawn along the bottom.
        let (is_exact, floor) = (
            points.iter().any(|point| point.1 == f64::NEG_INFINITY),
            chart.y.low + 0.01 * (chart.y.high - chart.y.low),
        );
        points.iter_mut().filter(|point| point.1 == f64::NEG_INFINITY).for_each(|point| point.1 = floor);
        chart.path(&[points], style);
        chart.explain(Mark::Line(style), if is_exact { format!("{words} (0 at the bottom)") } else { words.into() });
    }
    Ok(chart)
}

pub fn value_chart(probe: &Probe, function: &Expr, radius: f64) -> Result<Chart> {
    let (x, places) = along_rays(probe, radius);
    let values = |expr: &Expr| {
        sampled(places.len(), |at| {
            probe.at(places[at].1, places[at].2).value(expr).map_or((f64::NAN, f64::NAN), |it| it.to_f64())
        })
    };
    let (exact, summed) = (values(function)?, values(&probe.sum(true))?);
    // Next to a pole the values would flatten all the others.
    let outer = exact.iter().enumerate().filter(|(at, _)| at % (SAMPLES / 4 + 1) >= SAMPLES / 80);
    let mut chart = Chart::new(
        "Function and series",
        x,
        Axis::around("value", outer.flat_map(|(_, it)| [it.0, it.1]).filter(|part| *part != 0.0)),
    );
    for (index, name) in ["real part", "imaginary part"].into_iter().enumerate() {
        let part =
            |values: &[Point]| places.iter().zip(values).map(|(at, it)| (at.0, [it.0, it.1][index])).collect_vec();
        if part(&exact).iter().any(|point| point.1.abs() > 0.0) {
            let style = Style::line(Colour::numbered(index).mixed(Colour::WHITE, 0.4), 3.0);
            chart.path(&[part(&exact)], style);
            chart.path(&[part(&summed)], Style::line(Colour::INK, 1.0).dashed());
            chart.explain(Mark::Line(style), name);
        }
    }
    chart.explain(Mark::Line(Style::line(Colour::INK, 1.0).dashed()), "series");
    Ok(chart)
}
