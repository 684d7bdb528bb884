//! A series: the regions of its corrections, and its error with and without them.

use std::f64::consts::{PI, TAU};

use branchwise_expand::{Case, Expansion, Over};
use branchwise_expr::{Evaluator, Expr, Kind as Node, formula};
use branchwise_kernel::{Ball, Error, Result};
use itertools::Itertools;

use super::chart::{Axis, Chart, Mark, figure};
use super::contour::{regions, sampled};
use super::scene::{Colour, Point, Scene, Style, typeset};
use super::surface::{self, Sheet};
use super::{Kind, Options, curves, unsuited};

/// Evaluates near the point. A place is given by the size of the base and the angle of z - z0, or of z at infinity.
struct Probe<'a> {
    series: &'a Expansion,
    case: &'a Case,
    /// `None` at infinity.
    centre: Option<Ball>,
    precision: u32,
    /// The angles that the series holds for: an arc, or single directions.
    arc: Option<(f64, f64)>,
    rays: Vec<f64>,
}

impl<'a> Probe<'a> {
    fn new(series: &'a Expansion) -> Result<Self> {
        let (request, sum) = (&series.request, series.sum());
        let symbols = [&sum, &request.function, &request.point].into_iter().flat_map(Expr::symbols);
        if let Some(name) = symbols.into_iter().find(|name| *name != request.variable && !name.starts_with('_')) {
            return Err(Error::invalid(format!("a picture needs a value for the parameter {name}"))
                .with_help(format!("write {name} = 2, say, and take the series again")));
        }
        let precision = 192 + 16 * series.order.to_f64().abs().min(1000.0) as u32;
        let number = |expr: &Expr| Evaluator::new(precision, false).value(expr);
        let angle = |expr| number(expr).map(|ball| ball.to_f64().0);
        let infinity = ["oo", "-oo", "zoo"].into_iter().find(|name| formula(name) == request.point);
        let (arc, rays) = match (&request.over, infinity) {
            (Over::Ray(direction), _) => (None, vec![angle(direction)?]),
            (Over::Sector(from, to), _) => {
                let (from, to) = (angle(from)?, angle(to)?);
                (Some((from, if to > from { to } else { to + TAU })), Vec::new())
            }
            (_, Some("oo")) => (None, vec![0.0]),
            (_, Some("-oo")) | (Over::Left, _) => (None, vec![PI]),
            (Over::Right, _) => (None, vec![0.0]),
            (Over::Real, _) => (None, vec![PI, 0.0]),
            (Over::Complex, _) => (Some((-PI, PI)), Vec::new()),
        };
        let centre = infinity.is_none().then(|| number(&request.point)).transpose()?;
        let case = series.cases.first().ok_or_else(|| Error::invalid("this series has no case to draw"))?;
        Ok(Self { series, case, centre, precision, arc, rays })
    }

    fn at(&self, size: f64, angle: f64) -> Evaluator {
        // A direction that is meant to lie on an axis must do so exactly.
        let snapped = |part: f64| if part.abs() < 1e-14 { 0.0 } else { part };
        let size = if self.centre.is_some() { size } else { size.recip() };
        let step = Ball::from_f64(size * snapped(angle.cos()), size * snapped(angle.sin()), self.precision);
        let mut evaluator = Evaluator::new(self.precision, self.series.request.real_branch);
        evaluator
            .bind(&self.series.request.variable, self.centre.as_ref().map_or(step.clone(), |centre| centre + &step));
        evaluator
    }

    /// The truncated sum, with each correction as it is or made neutral.
    fn sum(&self, is_corrected: bool) -> Expr {
        let corrections = self.case.corrections.iter();
        let bindings =
            corrections.map(|it| (it.name.as_str(), if is_corrected { &it.value } else { &it.neutral }.clone()));
        let bindings = bindings.collect_vec();
        let sum = self.case.sum.replace(&mut |part| part.as_call("O").map(|_| 0.into()));
        bindings.iter().fold(sum, |sum, _| sum.substitute(&bindings))
    }

    /// The decimal logarithm of the size of `expr`; not a number where it has no value.
    fn log_size(&self, expr: &Expr, size: f64, angle: f64) -> f64 {
        let value = self.at(size, angle).value(expr);
        value.map_or(f64::NAN, |value| {
            if value.is_zero() { f64::NEG_INFINITY } else { value.abs().log().to_f64().0 / 10_f64.ln() }
        })
    }

    /// The function, unless all that is known of it is a series.
    fn function(&self) -> Option<&Expr> {
        let function = &self.series.request.function;
        let is_vague = |part: &Expr| matches!(part.kind(), Node::Call(it, _) if it.entry().is_none() || matches!(it.name(), "O" | "_series"));
        (!function.subexpressions().any(is_vague)).then_some(function)
    }

    /// The largest of a few round radii at which the series is still close to the function.
    fn radius(&self) -> Result<f64> {
        const RADII: [f64; 8] = [0.5, 0.2, 0.1, 0.05, 0.02, 0.01, 1e-3, 1e-4];
        let Some(function) = self.function() else { return Ok(RADII[0]) };
        let spread =
            |(from, to): (f64, f64)| (0..24).map(|step| from + (to - from) * (f64::from(step) + 0.37) / 24.0).collect();
        let (angles, error): (Vec<_>, _) = (self.arc.map_or(self.rays.clone(), spread), function - self.sum(true));
        for radius in RADII {
            let relative =
                |at: usize| self.log_size(&error, radius, angles[at]) - self.log_size(function, radius, angles[at]);
            if sampled(angles.len(), relative)?.iter().filter(|size| **size > -0.5).count() <= angles.len() / 8 {
                return Ok(radius);
            }
        }
        Ok(RADII[2])
    }

    fn offset(&self) -> String {
        let variable = Expr::symbol(&self.series.request.variable);
        typeset(if self.centre.is_some() { &self.series.base } else { &variable })
    }
}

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

const SPOKES: i64 = 120;

/// Spaces the grid so that it has a line close on either side of each spoke, and one half way to the next.
/// A cusp lies beside a critical ray, which is usually a spoke, and so it is found however thin it is.
fn straddling(turn: f64) -> f64 {
    const GAP: f64 = 1e-5;
    let (spoke, step) = ((turn * SPOKES as f64).floor(), (turn * SPOKES as f64).fract() * 3.0);
    let stops = [GAP, 0.5, 1.0 - GAP, 1.0 + GAP];
    let within = stops[step as usize] * (1.0 - step.fract()) + stops[step as usize + 1] * step.fract();
    (spoke + within).min(SPOKES as f64 - GAP) / SPOKES as f64
}

fn region_chart(probe: &Probe, (from, to): (f64, f64), radius: f64) -> Result<Chart> {
    let corrections = &probe.case.corrections;
    let values = corrections.iter().map(|correction| {
        let bindings = corrections.iter().map(|it| (it.name.as_str(), it.value.clone())).collect_vec();
        bindings.iter().fold(correction.value.clone(), |value, _| value.substitute(&bindings))
    });
    let values = values.collect_vec();
    // At infinity the picture is of z itself, outside a circle.
    let distance =
        |share: f64| if probe.centre.is_some() { radius * share.max(1e-6) } else { (1.0 + 5.0 * share) / radius };
    let class = |(share, turn): Point| {
        let size = if probe.centre.is_some() { distance(share) } else { distance(share).recip() };
        let mut evaluator = probe.at(size, from + (to - from) * straddling(turn));
        values.iter().map(|value| piece(value, &mut evaluator)).collect_vec()
    };
    let title = if corrections.is_empty() { "No correction is needed" } else { "Regions of the correction" };
    let mut chart = Chart::plane(title, &probe.offset(), (0.0, 0.0), 1.05 * distance(1.0));
    let mut regions = regions((24, 3 * SPOKES), class)?.into_iter().collect_vec();
    // The region in which nothing is corrected comes first, so that it always has the same colour.
    regions.sort_by_key(|(class, _)| !class.iter().zip(corrections).all(|(value, it)| *value == typeset(&it.neutral)));
    for (index, (class, outlines)) in regions.into_iter().enumerate() {
        let place = |(share, turn): &Point| {
            let (sine, cosine) = (from + (to - from) * straddling(*turn)).sin_cos();
            (distance(*share) * cosine, distance(*share) * sine)
        };
        let colour = Colour::numbered(index).mixed(Colour::WHITE, 0.55);
        let style = Style::line(colour, 0.4).filled(colour);
        chart.path(&outlines.iter().map(|outline| outline.iter().map(place).collect()).collect_vec(), style);
        let names = corrections.iter().map(|correction| typeset(&Expr::symbol(&correction.name)));
        let words = names.zip(class).map(|(name, value)| format!("{name} = {value}")).join(", ");
        chart.explain(Mark::Patch(style), if words.is_empty() { "one series".into() } else { words });
    }
    let measured = if probe.centre.is_some() { radius * ERROR_AT } else { (radius * ERROR_AT).recip() };
    chart.circle((0.0, 0.0), measured, Style::line(Colour::INK, 0.7).dashed());
    if probe.centre.is_some() {
        chart.dot((0.0, 0.0), 2.2, Style::solid(Colour::INK));
    }
    Ok(chart)
}

/// The value of a correction at one place, in exact terms.
fn piece(value: &Expr, evaluator: &mut Evaluator) -> String {
    fn settled(value: &Expr, evaluator: &mut Evaluator) -> Expr {
        value.replace(&mut |part| match part.kind() {
            Node::Piecewise(pieces) => {
                let found = pieces.iter().find(|piece| evaluator.holds(&piece.1).unwrap_or(false));
                Some(found.map_or(Expr::symbol("?"), |piece| settled(&piece.0, evaluator)))
            }
            Node::Call(function, _) if matches!(function.name(), "floor" | "ceiling") => {
                Some((evaluator.value(part).ok()?.to_f64().0.round() as i64).into())
            }
            _ => None,
        })
    }
    let exact = settled(value, evaluator);
    match evaluator.value(&exact).map(|ball| ball.to_f64()) {
        // Such as exp(3*pi*I*k), which has few values for many k.
        Ok((re, im)) if (re - re.round()).hypot(im) < 1e-12 => typeset(&(re.round() as i64).into()),
        _ => typeset(&exact),
    }
}

/// The share of the picture's radius at which the error is measured.
const ERROR_AT: f64 = 0.2;
const SAMPLES: usize = 720;

/// The places along the rays, as (abscissa, size, angle), with a gap at the point itself.
fn along_rays(probe: &Probe, radius: f64) -> (Axis, Vec<(f64, f64, f64)>) {
    let is_real = probe.rays.iter().all(|angle| angle.sin().abs() < 1e-12);
    let mut places = Vec::new();
    for angle in &probe.rays {
        for share in (1..=SAMPLES / 4).map(|step| step as f64 / (SAMPLES / 4) as f64) {
            let distance = if probe.centre.is_some() { radius * share } else { (1.0 + 9.0 * share) / radius };
            let size = if probe.centre.is_some() { distance } else { distance.recip() };
            places.push((if is_real { distance * angle.cos() } else { distance }, size, *angle));
        }
        places.push((f64::NAN, radius, *angle));
    }
    let label = if is_real { probe.offset() } else { format!("|{}|", probe.offset()) };
    (Axis::around(label, places.iter().map(|place| place.0)), places)
}

fn error_chart(probe: &Probe, function: &Expr, radius: f64) -> Result<Chart> {
    let (mut title, size) = ("Error of the series".to_owned(), radius * ERROR_AT);
    let (x, places) = probe.arc.map_or_else(
        || along_rays(probe, radius),
        |(from, to)| {
            let distance = if probe.centre.is_some() { size } else { size.recip() };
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

fn value_chart(probe: &Probe, function: &Expr, radius: f64) -> Result<Chart> {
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
