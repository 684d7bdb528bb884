//! The line along which a series is drawn, and the stretch of it that shows where the sums part from the function.

use std::f64::consts::{PI, TAU};

use branchwise_expr::Expr;
use branchwise_kernel::{Error, Result, budget};
use itertools::Itertools;

use super::probe::Probe;
use super::sums::Sum;
use crate::plot::chart::{Axis, Chart, Mark};
use crate::plot::curves::rounded;
use crate::plot::lettering::typeset;
use crate::plot::scene::{Colour, Point, Style};
use crate::plot::{Convergence, Options};

const SAMPLES: usize = 360;
/// Sizes of the base are searched in steps of this many to an octave, within this many octaves of 1.
const STEPS: i32 = 6;
const OCTAVES: i32 = 24;
/// The decimal logarithm of the relative error at which a sum is seen to have parted.
const PARTED: f64 = -0.6;

/// A place on the line is its abscissa: the variable itself on the real axis, and elsewhere the signed distance from
/// the point.
pub struct Line<'a> {
    pub probe: &'a Probe<'a>,
    pub axis: Axis,
    /// The abscissa of the point, or 0 at infinity.
    pub origin: f64,
    /// The angles to the left of the origin and to the right, where the series holds there.
    pub angles: [Option<f64>; 2],
    /// The size of the base at which the last sum parts from the function, if it does.
    pub parting: Option<f64>,
}

impl<'a> Line<'a> {
    pub fn new(probe: &'a Probe, sums: &[Sum], options: &Options) -> Result<Self> {
        let rays = probe.arc.map_or(probe.rays.clone(), |(from, to)| {
            let is_within = |angle: &f64| (angle - from + 1e-9).rem_euclid(TAU) <= to - from + 2e-9;
            let real = [PI, 0.0].into_iter().filter(is_within).collect_vec();
            if real.is_empty() { vec![from.midpoint(to)] } else { real }
        });
        let is_level = rays.iter().all(|angle| angle.sin().abs() < 1e-12);
        let side = |is_left| rays.iter().copied().find(|angle| (is_level && angle.cos() < 0.0) == is_left);
        let (origin, label) = match probe.centre.as_ref().map_or((0.0, 0.0), |centre| centre.to_f64()) {
            (centre, 0.0) if is_level && centre.abs() < 1e6 => {
                (centre, typeset(&Expr::symbol(&probe.request.variable)))
            }
            _ if is_level => (0.0, probe.offset()),
            _ => (0.0, format!("|{}|, at the angle {}", probe.offset(), rounded(rays[0]))),
        };
        let (angles, parting) = ([side(true), side(false)], parting(probe, sums, &rays)?);
        let radius = options.convergence.map(|it| it.radius).filter(|radius| radius.is_normal());
        let (near, far) = match (probe.centre.is_some(), options.radius) {
            (true, Some(reach)) => (0.0, reach),
            (true, None) => {
                let reach = parting.map_or(2.0, |size| 1.5 * size);
                (0.0, radius.map_or(reach, |radius| if radius < 8.0 * reach { 1.5 * radius } else { reach }))
            }
            (false, Some(size)) => (size.recip(), 10.0 / size),
            (false, None) => {
                (0.0, radius.map_or_else(|| 4.0 / parting.map_or(0.5, |size| size.min(1.0)), |it| 4.0 / it))
            }
        };
        let ends = match angles {
            [Some(_), Some(_)] => (-far, far),
            [Some(_), None] => (-far, -near),
            _ => (near, far),
        };
        let (low, high) = options.range.unwrap_or((origin + ends.0, origin + ends.1));
        if (low >= origin && angles[1].is_none()) || (high <= origin && angles[0].is_none()) {
            return Err(Error::invalid("the range lies outside the directions of the series"));
        }
        Ok(Self { probe, axis: Axis::new(label, low, high), origin, angles, parting })
    }

    /// Evenly spaced abscissas. They keep off round numbers, at which poles tend to lie.
    pub fn abscissas(&self) -> Vec<f64> {
        let share = |step: usize| (step as f64 + 0.0137) / (SAMPLES as f64 + 0.0291);
        (0..=SAMPLES).map(|step| self.axis.low + (self.axis.high - self.axis.low) * share(step)).collect()
    }

    /// The size of the base and the angle at an abscissa, if the series holds on that side.
    pub fn place(&self, abscissa: f64) -> Option<(f64, f64)> {
        let offset = abscissa - self.origin;
        Some((self.probe.inverted_at_infinity(offset.abs()), self.angles[usize::from(offset > 0.0)]?))
    }

    /// The real and imaginary parts of each expression, which are not numbers where it has no value.
    pub fn values(&self, exprs: &[&Expr], abscissa: f64) -> Vec<Point> {
        let mut evaluator = self.place(abscissa).map(|(size, angle)| self.probe.at(size, angle));
        let value = |expr: &&Expr| Some(evaluator.as_mut()?.value(expr).ok()?.to_f64());
        exprs.iter().map(value).map(|value| value.unwrap_or((f64::NAN, f64::NAN))).collect()
    }

    /// Shades what lies past the radius of convergence. Tells whether any of that shows.
    pub fn mark_radius(&self, chart: &mut Chart, Convergence { radius, is_lower_bound }: Convergence) -> bool {
        let (distance, (bottom, top)) = (self.probe.inverted_at_infinity(radius), (chart.y.low, chart.y.high));
        let (edge, shade) = (Style::line(Colour::INK, 0.8).dashed(), Style::solid(Colour::INK.faded(0.06)));
        let mut shows = false;
        for (sign, end) in [(-1.0, self.axis.low), (1.0, self.axis.high)] {
            let x = self.origin + sign * distance;
            if radius > 0.0 && (self.axis.low..=self.axis.high).contains(&x) && self.place(x).is_some() {
                let beyond = if self.probe.centre.is_some() { end } else { self.origin };
                if !is_lower_bound {
                    chart.path(&[vec![(x, bottom), (x, top), (beyond, top), (beyond, bottom)]], shade);
                }
                chart.path(&[vec![(x, bottom), (x, top)]], edge);
                shows = true;
            }
        }
        shows
    }

    /// The same, with an entry in the legend.
    pub fn explain_radius(&self, chart: &mut Chart, convergence: Convergence) {
        let shows = self.mark_radius(chart, convergence);
        let sign = if convergence.is_lower_bound { "≥ " } else { "" };
        let words = match convergence.radius {
            0.0 => "radius 0: the series diverges".to_owned(),
            radius if self.probe.centre.is_some() || radius.is_infinite() => {
                format!("radius {sign}{}", rounded(radius))
            }
            radius => format!("converges for |{}| > {}", self.probe.offset(), rounded(radius.recip())),
        };
        let style = if shows { Style::line(Colour::INK, 0.8).dashed() } else { Style::default() };
        chart.explain(Mark::Line(style), words);
    }
}

/// The least size of the base at which the last sum is far from the function, beside the function's size a little nearer
/// the point. Where there is no function, or the last sum is exact, an earlier sum is held against it.
fn parting(probe: &Probe, sums: &[Sum], rays: &[f64]) -> Result<Option<f64>> {
    let mut curves = sums.iter().map(|sum| &sum.value).chain(probe.function()).rev();
    let Some(truth) = curves.next() else { return Ok(None) };
    for sum in curves.take(2) {
        let (exprs, mut sizes) = ([truth.clone(), truth - sum], vec![Vec::new(); rays.len()]);
        // A logarithmic expansion may be poor even at the start of the search.
        let mut was_close = false;
        for step in -OCTAVES * STEPS..=OCTAVES * STEPS / 2 {
            budget::poll()?;
            let size = (f64::from(step) / f64::from(STEPS) + 0.01).exp2();
            let mut worst = f64::NEG_INFINITY;
            for (angle, earlier) in rays.iter().zip(&mut sizes) {
                let mut evaluator = probe.at(size, *angle);
                let [own, error] = exprs.each_ref().map(|expr| super::probe::log_size(evaluator.value(expr)));
                if !own.is_finite() {
                    continue;
                }
                earlier.push(own);
                let recent = earlier.iter().rev().take(2 * STEPS as usize).copied().sorted_by(f64::total_cmp);
                worst = worst.max(error - recent.rev().nth(STEPS as usize / 2).unwrap_or(own).clamp(own, own + 2.0));
            }
            if worst > PARTED && was_close {
                return Ok(Some(size));
            }
            was_close |= worst <= PARTED;
        }
    }
    Ok(None)
}
