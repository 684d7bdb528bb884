//! The real or imaginary part of branches over a disc, with each cycle's sheets joined into one surface.

use std::f64::consts::TAU;

use branchwise_expr::Expr;
use branchwise_kernel::{Ball, Error, Result};
use itertools::Itertools;

use super::Options;
use super::chart::{Axis, LEFT, Mark, PANEL, SIDE, SMALL, TOP, extent, headed, legend};
use super::contour::sampled;
use super::lettering::typeset;
use super::scene::{Colour, Point, Scene, Shape, Style, Text};

/// One sheet of a branch. Its series, continued round the centre, gives the others.
pub struct Sheet {
    /// (exponent, coefficient)
    pub terms: Vec<(f64, Ball)>,
    pub label: String,
    /// The radius of convergence, if it is known.
    pub radius: Option<f64>,
}

impl Sheet {
    /// The number of turns round the centre after which the sheet comes back to itself.
    fn cycle(&self) -> Result<usize> {
        const MOST: usize = 64;
        let clears = |turns: &usize| {
            self.terms.iter().map(|term| term.0 * *turns as f64).all(|it| (it - it.round()).abs() < 1e-7)
        };
        (1..=MOST).find(clears).ok_or_else(|| Error::unsupported(format!("a surface can have at most {MOST} sheets")))
    }

    /// (1/m, |a_m|^(-c/m)) for the terms a_m z^(m/c).
    pub fn root_test(&self) -> Vec<Point> {
        let cycle = self.cycle().unwrap_or(1) as f64;
        let point = |(exponent, value): &(f64, Ball)| ((exponent * cycle).recip(), (-polar(value).0 / exponent).exp());
        self.terms.iter().filter(|term| term.0 > 0.0).map(point).collect()
    }

    /// How far the truncated series can be trusted.
    fn reach(&self) -> f64 {
        let later = self.root_test().into_iter().skip(self.terms.len() / 2).map(|point| point.1);
        self.radius
            .filter(|radius| radius.is_finite())
            .map_or_else(|| 0.6 * later.fold(1.0 / 0.6, f64::min), |radius| 0.7 * radius)
    }
}

/// The logarithm of the size, and the angle. The size itself may be past the range of a double.
fn polar(value: &Ball) -> Point {
    let value = value.midpoint().with_precision(64);
    (value.abs().log().to_f64().0, value.arg().to_f64().0)
}

type Corner = [f64; 3];
const RINGS: usize = 18;
const SPOKES: usize = 72;

pub fn draw(heading: &str, base: &Expr, name: &str, sheets: &[Sheet], options: &Options) -> Result<Scene> {
    let radius = options.radius.unwrap_or_else(|| sheets.iter().map(Sheet::reach).fold(f64::INFINITY, f64::min));
    let mut patches: Vec<(usize, [Corner; 4])> = Vec::new();
    for (number, sheet) in sheets.iter().enumerate() {
        let (cycle, terms) = (sheet.cycle()?, sheet.terms.iter().map(|term| (term.0, polar(&term.1))).collect_vec());
        let has_pole = terms.first().is_some_and(|term| term.0 < 0.0);
        let corner = |at: usize| {
            let share = (at % (RINGS + 1)) as f64 / RINGS as f64;
            let size = radius * if has_pole { 0.2 + 0.8 * share } else { share.powf(cycle.min(2) as f64).max(1e-200) };
            let angle = TAU * (at / (RINGS + 1)) as f64 / SPOKES as f64;
            let term = |(exponent, (log_size, phase)): &(f64, Point)| {
                let phase = phase + exponent * angle;
                (log_size + exponent * size.ln()).exp() * if options.imaginary { phase.sin() } else { phase.cos() }
            };
            [size * angle.cos(), size * angle.sin(), terms.iter().map(term).sum()]
        };
        let corners = sampled((RINGS + 1) * (SPOKES * cycle + 1), corner)?;
        let starts = itertools::iproduct!(0..SPOKES * cycle, 0..RINGS).map(|(spoke, ring)| spoke * (RINGS + 1) + ring);
        patches.extend(starts.map(|at| (number, [at, at + 1, at + RINGS + 2, at + RINGS + 1].map(|at| corners[at]))));
    }
    patches.retain(|patch| patch.1.iter().all(|corner| corner[2].is_finite()));

    let (low, high) = extent(patches.iter().flat_map(|patch| patch.1).map(|corner| corner[2]));
    let base = if base.as_symbol().is_some() { format!(" {}", typeset(base)) } else { format!("({})", typeset(base)) };
    let level = |part| Axis::with_about(4, format!("{part}{base}"), -radius, radius);
    let height = Axis::with_about(5, format!("{} {name}", if options.imaginary { "Im" } else { "Re" }), low, high);
    let axes = [level("Re"), level("Im"), height];
    let mut scene = headed(heading, 1);
    frame(&axes, &mut scene);
    let shares = |corner: Corner| [0, 1, 2].map(|at| axes[at].share(corner[at]));
    let mut patches = patches.into_iter().map(|(number, corners)| (number, corners.map(shares))).collect_vec();
    let nearness = |corners: &[Corner; 4]| corners.iter().map(|corner| viewed(*corner).1).sum::<f64>();
    patches.sort_by(|one, other| nearness(&one.1).total_cmp(&nearness(&other.1)));
    for (number, corners) in patches {
        let colour = Colour::numbered(number).mixed(Colour::WHITE, 0.1 + 0.65 * lighting(&corners));
        let style = Style::line(colour.mixed(Colour::numbered(number), 0.55), 0.35).filled(colour);
        scene.shapes.push(Shape::Path(vec![corners.map(|corner| viewed(corner).0).into()], style));
    }
    let entry = |(number, sheet): (usize, &Sheet)| {
        (Mark::Patch(Style::solid(Colour::numbered(number).mixed(Colour::WHITE, 0.35))), sheet.label.clone())
    };
    let entries = sheets.iter().enumerate().filter(|sheet| !sheet.1.label.is_empty()).map(entry).collect_vec();
    legend(&entries, (LEFT, TOP + SIDE + 50.0), &mut scene);
    Ok(scene)
}

/// Where a point of the unit cube is seen, and how near it is.
fn viewed([x, y, z]: Corner) -> (Point, f64) {
    let ((sin_turn, cos_turn), (sin_tilt, cos_tilt)) = (0.6_f64.sin_cos(), 0.38_f64.sin_cos());
    let (x, y, z) = (x - 0.5, y - 0.5, 0.95 * (z - 0.5));
    let (across, away) = (x * cos_turn + y * sin_turn, y * cos_turn - x * sin_turn);
    let at = (PANEL / 2.0 + 14.0 + 232.0 * across, TOP + SIDE / 2.0 - 12.0 - 232.0 * (z * cos_tilt + away * sin_tilt));
    (at, z * sin_tilt - away * cos_tilt)
}

/// How squarely a patch faces the light, from 0 to 1.
fn lighting([a, b, c, d]: &[Corner; 4]) -> f64 {
    let (u, v) = ([0, 1, 2].map(|at| c[at] - a[at]), [0, 1, 2].map(|at| d[at] - b[at]));
    let normal = [0, 1, 2].map(|at| u[(at + 1) % 3] * v[(at + 2) % 3] - u[(at + 2) % 3] * v[(at + 1) % 3]);
    let length = normal.iter().map(|part| part * part).sum::<f64>().sqrt().max(1e-300);
    ((0.36 * normal[0] - 0.48 * normal[1] + 0.8 * normal[2]) / length).abs().powi(2)
}

/// The floor and the two far walls, with the ticks and names of the axes.
fn frame(axes: &[Axis; 3], scene: &mut Scene) {
    let at = |corner| viewed(corner).0;
    // For each axis: the line across the floor and up a wall at a share of it, and where its ticks are written.
    let lines: [fn(f64) -> [Corner; 3]; 3] = [
        |x| [[x, 0.0, 0.0], [x, 1.0, 0.0], [x, 1.0, 1.0]],
        |y| [[1.0, y, 0.0], [0.0, y, 0.0], [0.0, y, 1.0]],
        |z| [[0.0, 0.0, z], [0.0, 1.0, z], [1.0, 1.0, z]],
    ];
    let offsets = [(-6.0, 15.0, 0.5), (7.0, 13.0, 0.0), (-7.0, 4.0, 1.0)];
    for ((axis, line), (right, down, anchor)) in axes.iter().zip(lines).zip(offsets) {
        let shares = axis.ticks.iter().map(|tick| axis.share(tick.0)).chain([0.0, 1.0]);
        scene.shapes.push(Shape::Path(
            shares.map(|share| line(share).map(at).into()).collect(),
            Style::line(Colour::GRID, 0.7),
        ));
        scene.shapes.push(Shape::Path(vec![vec![at(line(0.0)[0]), at(line(1.0)[0])]], Style::line(Colour::INK, 0.8)));
        // The ends are left out, where the ticks of two axes would meet.
        for (value, text) in axis.ticks.iter().filter(|tick| (0.04..0.96).contains(&axis.share(tick.0))) {
            let (x, y) = at(line(axis.share(*value))[0]);
            let tick = vec![(x, y), (x + 0.45 * right, y + if anchor == 1.0 { 0.0 } else { 2.5 })];
            scene.shapes.extend([
                Shape::Path(vec![tick], Style::line(Colour::INK, 0.8)),
                Shape::text((x + right, y + down), text, SMALL, anchor),
            ]);
        }
        let ((x, y), is_turned) = (at(line(0.5)[0]), anchor == 1.0);
        let at = if is_turned { (14.0, y) } else { (x + 5.5 * right, y + 38.0) };
        scene.shapes.push(Shape::Text(Text { at, words: axis.label.clone(), size: 12.0, anchor: 0.5, is_turned }));
    }
}
