//! Exact coefficients against their asymptotic formula.

use branchwise_expand::{Multiseries, Request};
use branchwise_expr::Expr;
use branchwise_functions::Evaluator;
use branchwise_kernel::{Ball, Error, Result, budget};
use itertools::Itertools;

use super::chart::{Axis, Chart, Mark, extent, figure};
use super::scene::{Colour, Scene, Style};
use super::series::sums::{Sum, by_count};
use super::{Kind, Options, unsuited};

/// The indices that are drawn, unless a range is given; and how many dots a chart has room for.
const USUAL_RANGE: (f64, f64) = (1.0, 60.0);
const MOST_DOTS: usize = 120;
const PRECISION: u32 = 320;
/// A smaller relative error is not drawn, as a power of ten.
const LEAST_ERROR: f64 = -50.0;

/// One index, its coefficient, the size of the first term, and the value of each sum.
struct Row {
    index: f64,
    exact: Ball,
    size: Ball,
    sums: Vec<Ball>,
}

pub fn draw(series: &Multiseries, source: &Request, options: &Options) -> Result<Scene> {
    let (Some(listed), Some(case), n) = (series.listed.first(), series.cases.first(), &series.request.variable) else {
        return Err(Error::invalid("this result has no picture"));
    };
    let (low, high) = options.range.unwrap_or(USUAL_RANGE);
    let (first, last) = (low.ceil().max(1.0) as usize, high.floor().max(0.0) as usize);
    let size = listed.terms.first().map(|term| term[1].clone()).unwrap_or_else(|| 1.into());
    let sums = by_count(&listed.terms, case, options.orders.as_deref())?;
    if last <= first {
        return Err(Error::invalid("the range must hold at least two positive indices"));
    } else if let Some(name) = sums.iter().flat_map(|sum| sum.value.symbols()).find(|name| name != n) {
        return Err(Error::invalid(format!("the picture needs a value for {name}")));
    }
    budget::require(budget::Limit::Order, last as f64)?;
    let coefficients = branchwise_sequences::first_coefficients(source, last + 1)?;
    // The stride has no small factor, so that a short period shows all its residues.
    let stride = (last - first).div_ceil(MOST_DOTS);
    let stride = (stride..).find(|it| *it == 1 || [2, 3, 5].iter().all(|prime| it % prime != 0)).unwrap_or(stride);
    let row = |index: usize| -> Result<Row> {
        budget::poll()?;
        let mut evaluator = Evaluator::new(PRECISION, false);
        evaluator.bind(n, Ball::from_i64(index as i64, PRECISION));
        let mut value = |expr: &Expr| evaluator.value(expr).unwrap_or_else(|_| Ball::unknown(PRECISION));
        let (size, sums) = (value(&size), sums.iter().map(|sum| value(&sum.value)).collect());
        Ok(Row { index: index as f64, exact: coefficients[index].ball(PRECISION), size, sums })
    };
    let rows: Vec<_> = (first..=last).step_by(stride).map(row).try_collect()?;
    let charts = match options.kind {
        None => vec![values(&rows, &sums, n), errors(&rows, &sums, n)],
        Some(Kind::Values) => vec![values(&rows, &sums, n)],
        Some(Kind::Error) => vec![errors(&rows, &sums, n)],
        Some(_) => return Err(unsuited("values and error")),
    };
    Ok(figure(
        &format!(
            "Coefficients a({n}) of {}, over s({n}) = {}",
            branchwise_sequences::shown(&source.function),
            abbreviated(&size, case)
        ),
        charts,
    ))
}

fn abbreviated(expr: &Expr, case: &branchwise_expand::Case) -> Expr {
    expr.replace(&mut |part| case.corrections.iter().find(|it| it.value == *part).map(|it| Expr::symbol(&it.name)))
}

/// The coefficients as dots and the sums as lines, all over the size of the first term.
fn values(rows: &[Row], sums: &[Sum], n: &str) -> Chart {
    let point = |row: &Row, value: &Ball| (row.index, (value / &row.size).to_f64().0);
    let dots = rows.iter().map(|row| point(row, &row.exact)).collect_vec();
    // The first few may lie far off, and would flatten the rest.
    let later = &rows[rows.len() / 20..];
    let heights = later.iter().flat_map(|row| [&row.exact, &row.sums[0]].map(|value| point(row, value).1));
    let (low, high) = extent(heights);
    let y = Axis::new(format!("a({n})/s({n})"), low - 0.2 * (high - low), high + 0.2 * (high - low));
    let is_complex = rows.iter().any(|row| !row.exact.im().contains_zero());
    let title = if is_complex { "Coefficients and formula, real parts" } else { "Coefficients and formula" };
    let mut chart = Chart::new(title, Axis::around(n, dots.iter().map(|dot| dot.0)), y);
    for (place, sum) in sums.iter().enumerate() {
        chart.path(&[rows.iter().map(|row| point(row, &row.sums[place])).collect()], sum.style);
        chart.explain(Mark::Line(sum.style), &sum.label);
    }
    dots.into_iter().for_each(|dot| chart.dot(dot, 1.8, Style::solid(Colour::INK)));
    chart.explain(Mark::Dot(Style::solid(Colour::INK)), "exact");
    chart
}

/// Errors on log axes. Where a sum is exact, as at the zeros of a sparse series, its line goes on to the next index.
fn errors(rows: &[Row], sums: &[Sum], n: &str) -> Chart {
    let curve = |place: usize| {
        let error =
            |row: &Row| ((&row.exact - &row.sums[place]) / &row.size).abs().log().to_f64().0 / std::f64::consts::LN_10;
        rows.iter().map(|row| (row.index.log10(), error(row))).filter(|point| point.1 > LEAST_ERROR).collect_vec()
    };
    let curves = (0..sums.len()).map(curve).collect_vec();
    let y = Axis::logarithmic(format!("|a({n}) − formula|/s({n})"), curves.iter().flatten().map(|point| point.1));
    let (low, high) = extent(rows.iter().map(|row| row.index.log10()));
    let mut chart = Chart::new("Relative error", Axis::decades(n, low, high), y);
    for (curve, sum) in curves.into_iter().zip(sums) {
        let words = if curve.is_empty() { format!("{} (no error seen)", sum.label) } else { sum.label.clone() };
        chart.path(&[curve], sum.style);
        chart.explain(Mark::Line(sum.style), words);
    }
    chart
}
