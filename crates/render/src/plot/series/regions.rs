//! The regions in which the corrections take each of their values.

use branchwise_expr::{Expr, Kind as Node};
use branchwise_functions::Evaluator;
use branchwise_functions::prelude::*;
use branchwise_kernel::Result;
use itertools::Itertools;

use super::ERROR_AT;
use super::probe::Probe;
use crate::plot::chart::{Chart, Mark};
use crate::plot::contour::regions;
use crate::plot::lettering::typeset;
use crate::plot::scene::{Colour, Point, Style};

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

pub fn region_chart(probe: &Probe, (from, to): (f64, f64), radius: f64) -> Result<Chart> {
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
        let size = probe.inverted_at_infinity(distance(share));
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
    let measured = probe.inverted_at_infinity(radius * ERROR_AT);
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
            Node::Call(function, _) if function.entry().is_some_and(|entry| entry.rounds) => {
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
