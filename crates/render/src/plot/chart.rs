//! A frame with two axes, a title and a legend.

use itertools::Itertools;

use super::lettering::{fitted, raised, text_width};
use super::scene::{Colour, Point, Scene, Shape, Style, Text};

/// The side of the square in which data are drawn.
pub const SIDE: f64 = 330.0;
pub const LEFT: f64 = 72.0;
pub const TOP: f64 = 56.0;
pub const PANEL: f64 = LEFT + SIDE + 24.0;
pub const SMALL: f64 = 11.0;

#[derive(Clone, Debug)]
pub struct Axis {
    pub label: String,
    pub low: f64,
    pub high: f64,
    pub ticks: Vec<(f64, String)>,
}

impl Axis {
    pub fn new(label: impl Into<String>, low: f64, high: f64) -> Self {
        Self::with_about(6, label, low, high)
    }

    /// An axis with about this many round ticks.
    pub fn with_about(count: usize, label: impl Into<String>, low: f64, high: f64) -> Self {
        let size = low.abs().max(high.abs());
        let (low, high) = match high - low {
            width if !width.is_finite() || size < 1e-290 => (-1.0, 1.0),
            width if width <= 1e-12 * size => (low - 0.5 * size, high + 0.5 * size),
            _ => (low, high),
        };
        let rough = (high - low) / count as f64;
        let power = rough.log10().floor();
        let mantissa = [1.0, 2.0, 5.0].into_iter().find(|round| round * 10_f64.powf(power) >= 0.9 * rough);
        let (step, power) =
            mantissa.map_or((10_f64.powf(power + 1.0), power + 1.0), |round| (round * 10_f64.powf(power), power));
        let text = |value: f64| match value {
            0.0 => "0".to_owned(),
            _ if !(1e-3..1e6).contains(&size) => {
                format!("{value:.*e}", (value.abs().log10().floor() - power).max(0.0) as usize)
            }
            _ => format!("{value:.*}", (-power).max(0.0) as usize),
        };
        let multiples = (low / step - 1e-9).ceil() as i64..=(high / step + 1e-9).floor() as i64;
        let ticks = multiples.map(|whole| whole as f64 * step).map(|at| (at, text(at).replace('-', "−"))).collect();
        Self { label: label.into(), low, high, ticks }
    }

    /// An axis that holds the finite values, with a margin.
    pub fn around(label: impl Into<String>, values: impl IntoIterator<Item = f64>) -> Self {
        let (low, high) = extent(values);
        Self::new(label, low - 0.06 * (high - low), high + 0.06 * (high - low))
    }

    /// An axis for decimal logarithms, marked with powers of ten.
    pub fn logarithmic(label: impl Into<String>, logarithms: impl IntoIterator<Item = f64>) -> Self {
        let (low, high) = extent(logarithms);
        Self::decades(label, (low - 0.3).floor(), (high + 0.3).ceil())
    }

    /// The same, between two logarithms.
    pub fn decades(label: impl Into<String>, low: f64, high: f64) -> Self {
        let mut axis = Self::new(label, low, high);
        let is_power = |tick: &(f64, String)| (tick.0 - tick.0.round()).abs() < 1e-9;
        if axis.ticks.iter().filter(|tick| is_power(tick)).count() < 2 {
            let plain = Self::with_about(4, "", 10_f64.powf(axis.low), 10_f64.powf(axis.high)).ticks;
            axis.ticks = plain.into_iter().map(|(at, text)| (at.log10(), text)).collect();
            return axis;
        }
        axis.ticks.retain(is_power);
        for (at, text) in &mut axis.ticks {
            *text = format!("10{}", raised(&(at.round() as i64).to_string()));
        }
        axis
    }

    /// How far along the axis a value is, from 0 to 1.
    pub fn share(&self, value: f64) -> f64 {
        (value - self.low) / (self.high - self.low)
    }
}

/// The least and the greatest of the finite values.
pub fn extent(values: impl IntoIterator<Item = f64>) -> (f64, f64) {
    values.into_iter().filter(|value| value.is_finite()).minmax().into_option().unwrap_or((0.0, 1.0))
}

/// How an entry of the legend is marked.
#[derive(Clone, Copy)]
pub enum Mark {
    Line(Style),
    Patch(Style),
    Dot(Style),
}

pub struct Chart {
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    shapes: Vec<Shape>,
    legend: Vec<(Mark, String)>,
}

impl Chart {
    pub fn new(title: impl Into<String>, x: Axis, y: Axis) -> Self {
        Self { title: title.into(), x, y, shapes: Vec::new(), legend: Vec::new() }
    }

    /// A square of the complex plane of `name`, with one scale on both axes.
    pub fn plane(title: impl Into<String>, name: &str, (x, y): Point, reach: f64) -> Self {
        let reach = if reach > 0.0 { reach.max(1e-11 * x.hypot(y)) } else { 1.0 };
        let name = if name.contains(' ') { format!("({name})") } else { format!(" {name}") };
        let axis = |part, centre: f64| Axis::new(format!("{part}{name}"), centre - reach, centre + reach);
        Self::new(title, axis("Re", x), axis("Im", y))
    }

    /// The least such square that holds these discs, each as (centre, radius).
    pub fn plane_around(title: impl Into<String>, name: &str, discs: &[(Point, f64)]) -> Self {
        let (left, right) = extent(discs.iter().flat_map(|((x, _), radius)| [x - radius, x + radius]));
        let (bottom, top) = extent(discs.iter().flat_map(|((_, y), radius)| [y - radius, y + radius]));
        Self::plane(title, name, (left.midpoint(right), bottom.midpoint(top)), 0.55 * (right - left).max(top - bottom))
    }

    fn place(&self, (x, y): Point) -> Point {
        const FAR: f64 = 50.0;
        (SIDE * self.x.share(x).clamp(-FAR, FAR), SIDE * (1.0 - self.y.share(y).clamp(-FAR, FAR)))
    }

    /// Draws runs of points, each of which is broken wherever a value is not finite.
    pub fn path(&mut self, runs: &[Vec<Point>], style: Style) {
        let whole = runs.iter().flat_map(|run| run.split(|(x, y)| !(x + y).is_finite())).filter(|run| run.len() > 1);
        self.shapes.push(Shape::Path(whole.map(|run| run.iter().map(|at| self.place(*at)).collect()).collect(), style));
    }

    /// A circle whose radius is in the units of the axes.
    pub fn circle(&mut self, centre: Point, radius: f64, style: Style) {
        let at = |step: i32| f64::from(step) * std::f64::consts::TAU / 720.0;
        let size = SIDE * radius / (self.x.high - self.x.low);
        if size < 10.0 * SIDE {
            return self.dot(centre, size, style);
        }
        self.path(
            &[(0..=720)
                .map(at)
                .map(|angle| (centre.0 + radius * angle.cos(), centre.1 + radius * angle.sin()))
                .collect()],
            style,
        );
    }

    pub fn dot(&mut self, at: Point, size: f64, style: Style) {
        if (at.0 + at.1).is_finite() {
            self.shapes.push(Shape::Circle(self.place(at), size, style));
        }
    }

    /// Names a point, unless the name would run into another.
    pub fn label(&mut self, at: Point, words: &str) {
        let ((x, y), width) = (self.place(at), text_width(words, SMALL));
        let at = (if x + 5.0 + width > SIDE { x - 5.0 - width } else { x + 5.0 }, y - 5.0);
        let collides = |shape: &Shape| matches!(shape, Shape::Text(other) if (other.at.0 - at.0).abs() < width + 4.0 && (other.at.1 - at.1).abs() < SMALL);
        if (x + y).is_finite() && !self.shapes.iter().any(collides) {
            self.shapes.push(Shape::text(at, words, SMALL, 0.0));
        }
    }

    pub fn explain(&mut self, mark: Mark, words: impl Into<String>) {
        self.legend.push((mark, words.into()));
    }

    fn draw(self, offset: f64, scene: &mut Scene) {
        let (left, bottom) = (offset + LEFT, TOP + SIDE);
        let (corners, mut grid, mut ticks) = ([(left, TOP), (left + SIDE, bottom)], Vec::new(), Vec::new());
        for (value, text) in &self.x.ticks {
            let x = left + SIDE * self.x.share(*value);
            grid.push(vec![(x, TOP), (x, bottom)]);
            ticks.push(vec![(x, bottom), (x, bottom + 4.0)]);
            scene.shapes.push(Shape::text((x, bottom + 17.0), text, SMALL, 0.5));
        }
        for (value, text) in &self.y.ticks {
            let y = bottom - SIDE * self.y.share(*value);
            grid.push(vec![(left, y), (left + SIDE, y)]);
            ticks.push(vec![(left - 4.0, y), (left, y)]);
            scene.shapes.push(Shape::text((left - 7.0, y + 4.0), text, SMALL, 1.0));
        }
        let widest = self.y.ticks.iter().map(|tick| text_width(&tick.1, SMALL)).fold(0.0, f64::max);
        let at = ((left - widest - 16.0).max(offset + 11.0), TOP + SIDE / 2.0);
        let words = fitted(&self.y.label, 12.0, SIDE);
        scene.shapes.extend([
            Shape::Path(grid, Style::line(Colour::GRID, 0.6)),
            Shape::Clipped(corners, self.shapes.into_iter().map(|shape| moved(shape, (left, TOP))).collect()),
            Shape::Path(ticks, Style::line(Colour::INK, 0.8)),
            Shape::rectangle(corners, Style::line(Colour::INK, 0.8)),
            Shape::text((left + SIDE / 2.0, TOP - 9.0), &fitted(&self.title, 12.0, SIDE + 40.0), 12.0, 0.5),
            Shape::text((left + SIDE / 2.0, bottom + 35.0), &fitted(&self.x.label, 12.0, SIDE), 12.0, 0.5),
            Shape::Text(Text { at, words, size: 12.0, anchor: 0.5, is_turned: true }),
        ]);
        legend(&self.legend, (left, bottom + 56.0), scene);
    }
}

fn moved(mut shape: Shape, by: Point) -> Shape {
    let points: Vec<&mut Point> = match &mut shape {
        Shape::Path(runs, _) => runs.iter_mut().flatten().collect(),
        Shape::Circle(at, ..) | Shape::Text(Text { at, .. }) => vec![at],
        Shape::Clipped(corners, inner) => {
            *inner = std::mem::take(inner).into_iter().map(|shape| moved(shape, by)).collect();
            corners.iter_mut().collect()
        }
    };
    points.into_iter().for_each(|point| *point = (point.0 + by.0, point.1 + by.1));
    shape
}

/// Sets the entries in rows from this corner, and makes the scene tall enough for them.
pub fn legend(entries: &[(Mark, String)], (left, mut y): Point, scene: &mut Scene) {
    const MOST: usize = 14;
    const ROOM: f64 = SIDE + 16.0;
    let mut x = left;
    for (mark, words) in entries.iter().take(MOST) {
        let words = fitted(words, SMALL, ROOM - 26.0);
        let width = 26.0 + text_width(&words, SMALL);
        if x + width > left + ROOM && x > left {
            (x, y) = (left, y + 17.0);
        }
        scene.shapes.push(match *mark {
            Mark::Line(style) => Shape::Path(vec![vec![(x, y - 4.0), (x + 21.0, y - 4.0)]], style),
            Mark::Patch(style) => Shape::rectangle([(x + 2.0, y - 9.5), (x + 19.0, y + 1.5)], style),
            Mark::Dot(style) => Shape::Circle((x + 10.5, y - 4.0), 3.2, style),
        });
        scene.shapes.push(Shape::text((x + 26.0, y), &words, SMALL, 0.0));
        x += width + 14.0;
    }
    if entries.len() > MOST {
        y += 17.0;
        scene.shapes.push(Shape::text((left, y), &format!("and {} more", entries.len() - MOST), SMALL, 0.0));
    }
    scene.height = scene.height.max(y + 14.0);
}

/// An empty scene for this many panels, under a heading.
pub fn headed(heading: &str, panels: usize) -> Scene {
    Scene { title: heading.to_owned(), width: PANEL * panels as f64, ..Scene::default() }
}

/// Writes the scene's title at its top, or another in its place.
pub fn entitle(scene: &mut Scene, other: Option<&str>) {
    if let Some(other) = other {
        scene.title = other.replace(char::is_control, " ");
    }
    let words = fitted(&scene.title, 14.0, scene.width - LEFT + 10.0);
    scene.shapes.insert(0, Shape::text(((scene.width + LEFT - 24.0) / 2.0, 23.0), &words, 14.0, 0.5));
}

/// Charts in rows of up to three.
pub fn figure(heading: &str, charts: Vec<Chart>) -> Scene {
    let mut scene = headed(heading, charts.len().min(3));
    for charts in &charts.into_iter().chunks(3) {
        let (mut row, top) = (Scene::default(), (scene.height - 24.0).max(0.0));
        charts.enumerate().for_each(|(index, chart)| chart.draw(PANEL * index as f64, &mut row));
        scene.shapes.extend(row.shapes.into_iter().map(|shape| moved(shape, (0.0, top))));
        scene.height = top + row.height;
    }
    scene
}
