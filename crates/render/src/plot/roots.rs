//! Roots with their radical circles, and domains of convergence in two parameters.

use branchwise_expr::{Expr, Kind as Node};
use branchwise_functions::Evaluator;
use branchwise_fuss_catalan::{Domain, Domains, Roots};
use branchwise_kernel::{Error, Result};
use itertools::Itertools;

use super::Options;
use super::chart::{Axis, Chart, Mark, figure};
use super::contour::regions;
use super::lettering::typeset;
use super::scene::{Colour, Point, Scene, Style};
use crate::Value;

/// The picture, if the value is of this family.
pub fn draw(value: &Value, options: &Options) -> Option<Result<Scene>> {
    let domains = value.downcast::<Domains>().map(|all| &all.domains[..]);
    let scene = match domains.or(value.downcast::<Domain>().map(std::slice::from_ref)) {
        Some(domains) => {
            domains.iter().map(domain).try_collect().map(|charts| figure("Domain of absolute convergence", charts))
        }
        None => Ok(roots(value.downcast()?, options)),
    };
    Some(if options.kind.is_some() { Err(Error::invalid("this result has only one kind of picture")) } else { scene })
}

fn roots(result: &Roots, options: &Options) -> Scene {
    let circles = result.circles.iter().map(|circle| (circle.centre.to_f64(), circle.radius.to_f64().0)).collect_vec();
    let points =
        result.circles.iter().flat_map(|circle| &circle.roots).map(|root| (root.value.to_f64(), 0.0)).collect_vec();
    let name = typeset(&Expr::symbol(&result.variable));
    let mut chart = match options.radius {
        Some(radius) => Chart::plane("", &name, (0.0, 0.0), radius),
        None => Chart::plane_around("", &name, &[&circles[..], &points].concat()),
    };
    let size = if points.len() > 80 { 1.3 } else { 3.2 };
    let hollow = |colour| Style::line(colour, 0.9).filled(Colour::WHITE);
    for (index, (circle, (centre, radius))) in result.circles.iter().zip(circles).enumerate() {
        let (colour, [p, q]) = (Colour::numbered(index), circle.pair);
        chart.circle(centre, radius, Style::line(colour, 0.8).dashed());
        for root in &circle.roots {
            chart.path(&[vec![root.radical.to_f64(), root.value.to_f64()]], Style::line(colour, 0.9));
            chart.dot(root.radical.to_f64(), 0.75 * size, hollow(colour));
            chart.dot(root.value.to_f64(), size, Style::solid(colour));
        }
        let shift = if circle.shift.as_integer() == Some(0) {
            String::new()
        } else {
            format!(" about {}", typeset(&circle.shift))
        };
        chart.explain(Mark::Dot(Style::solid(colour)), format!("roots by the ({p}, {q}) series{shift}"));
    }
    chart.explain(Mark::Dot(hollow(Colour::INK)), "first term");
    chart.explain(Mark::Line(Style::line(Colour::INK, 0.8).dashed()), "radical circle");
    figure("Roots and their radical circles", vec![chart])
}

fn domain(domain: &Domain) -> Result<Chart> {
    let (Some(outline), [first, second]) = (domain.outline(121)?, &domain.scaled[..]) else {
        return Err(Error::invalid(
            "a domain is drawn for a polynomial with four terms, which has two scaled coefficients",
        ));
    };
    let number = |expr: &Expr| Evaluator::new(64, false).value(expr).map(|ball| ball.to_f64().0);
    let (width, height) = (number(&first.bound)?, number(&second.bound)?);
    let axis = |scaled: &branchwise_fuss_catalan::Scaled, bound: f64| {
        let label = format!("{} = {}", typeset(&scaled.name), typeset(&scaled.value));
        Axis::new(
            label,
            0.0,
            number(&scaled.value).map_or(1.3 * bound, |own| (1.15 * own).clamp(1.3 * bound, 6.0 * bound)),
        )
    };
    let title = format!("The ({}, {}) series", typeset(&domain.pair[0]), typeset(&domain.pair[1]));
    let mut chart = Chart::new(title, axis(first, width), axis(second, height));

    let shaded = Style::solid(Colour::numbered(0).mixed(Colour::WHITE, 0.7));
    chart.path(&[[&[(0.0, 0.0)], &outline[..]].concat()], shaded);
    chart.explain(Mark::Patch(shaded), "converges");
    let necessary = Style { dashes: &[1.5, 2.5], ..Style::line(Colour::INK, 1.0) };
    chart.path(&[vec![(0.0, height), (width, height), (width, 0.0)]], necessary);
    chart.explain(Mark::Line(necessary), "necessary");
    let (least, sufficient) = (width.min(height), Style::line(Colour::INK, 0.9).dashed());
    chart.path(&[vec![(0.0, least), (least, 0.0)]], sufficient);
    chart.explain(Mark::Line(sufficient), "sufficient");

    // The zero sets are traced a little beyond the frame, so that their outlines close out of sight.
    let (right, top) = (chart.x.high, chart.y.high);
    let place = |(x, y): Point| (right * (1.04 * x - 0.02), top * (1.04 * y - 0.02));
    for (index, (member, discriminant)) in
        domain.boundaries.iter().filter_map(|it| it.discriminant.as_ref()).enumerate()
    {
        let mut signs = regions((260, 260), |at| value(discriminant, &first.name, place(at)) > 0.0)?;
        let outlines = signs.remove(&true).unwrap_or_default();
        let style = Style::line(Colour::numbered(index + 1), 1.6);
        chart.path(&outlines.into_iter().map(|outline| outline.into_iter().map(place).collect()).collect_vec(), style);
        let family = member.family.replace("Psi+", "Ψ⁺").replace("Psi-", "Ψ⁻");
        chart.explain(Mark::Line(style), format!("{family}({}) = 0", member.arguments.iter().map(typeset).join(", ")));
    }
    if let (Ok(x), Ok(y)) = (number(&first.value), number(&second.value)) {
        chart.dot((x, y), 3.4, Style::solid(Colour::INK));
        chart.explain(
            Mark::Dot(Style::solid(Colour::INK)),
            if x <= right && y <= top { "this polynomial" } else { "this polynomial (out of view)" },
        );
    }
    Ok(chart)
}

/// A polynomial in two symbols, the first of which is named, in doubles.
fn value(polynomial: &Expr, first: &Expr, at: Point) -> f64 {
    let operands = || polynomial.kind().children().map(|operand| value(operand, first, at));
    match polynomial.kind() {
        Node::Number(number) => number.to_f64(),
        Node::Sum(_) => operands().sum(),
        Node::Product(_) => operands().product(),
        Node::Power(..) => operands().reduce(f64::powf).unwrap_or(f64::NAN),
        _ if polynomial == first => at.0,
        _ => at.1,
    }
}
