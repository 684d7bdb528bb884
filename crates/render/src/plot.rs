//! Pictures of results. Each kind draws charts into a scene, which is written as SVG or PNG.

mod chart;
mod contour;
mod curves;
mod growth;
mod lettering;
mod png;
mod roots;
mod scene;
mod series;
mod surface;
mod svg;
mod trace;

use std::path::Path;

use branchwise_expand::Multiseries;
use branchwise_kernel::{Error, Rational, Result};

use crate::Value;
use crate::curves::{Branches, Singularities};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Regions,
    Values,
    Error,
    Surface,
    Discs,
    RootTest,
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// By default, whatever suits the result.
    pub kind: Option<Kind>,
    /// How far from the centre the picture reaches.
    pub radius: Option<f64>,
    /// Whether a surface shows the imaginary part, and not the real one.
    pub imaginary: bool,
    /// Which branch or singular point to show alone, counting from 0.
    pub item: Option<usize>,
    /// The two ends of the horizontal axis.
    pub range: Option<(f64, f64)>,
    /// The orders, or the numbers of terms, of the partial sums.
    pub orders: Option<Vec<Rational>>,
    pub title: Option<String>,
    /// The radius of convergence of a series, if it is known.
    pub convergence: Option<Convergence>,
}

#[derive(Clone, Copy, Debug)]
pub struct Convergence {
    pub radius: f64,
    pub is_lower_bound: bool,
}

pub fn write(value: &Value, options: &Options, path: &Path) -> Result<()> {
    let is_png = match path.extension().map(|ending| ending.to_ascii_lowercase()) {
        Some(ending) if ending == "svg" || ending == "png" => ending == "png",
        _ => return Err(Error::invalid("the file's name must end in .svg or .png")),
    };
    let mut scene = draw(value, options)?;
    chart::entitle(&mut scene, options.title.as_deref());
    crate::file::write_atomically(path, &if is_png { png::encode(&scene)? } else { svg::encode(&scene).into_bytes() })
}

fn draw(value: &Value, options: &Options) -> Result<scene::Scene> {
    if let Value::Series(series) = value {
        series::draw(series.written()?, options)
    } else if let Some(series) = value.downcast::<Multiseries>()
        && let Some(source) = &series.coefficients_of
    {
        growth::draw(series, source, options)
    } else if let Some(series) = value.downcast() {
        series::draw_on_scales(series, options)
    } else if options.range.is_some() || options.orders.is_some() {
        Err(Error::invalid("range and orders are for a series in one variable").with_help("radius sets the reach here"))
    } else if let Some(branches) = value.downcast::<Branches>() {
        curves::branches(branches, options)
    } else if let Some(table) = value.downcast::<Singularities>() {
        curves::singularities(table, options)
    } else {
        roots::draw(value, options).unwrap_or_else(|| {
            Err(Error::invalid("this result has no picture")
                .with_help("plot a series in one variable, or the result of puiseux, singularities, roots or domain"))
        })
    }
}

fn unsuited(kinds: &str) -> Error {
    Error::invalid("this result has no picture of that kind").with_help(format!("its kinds are {kinds}"))
}
