//! The outcome of `verify`.

use branchwise_expr::{Expr, decimal_parts};
use branchwise_kernel::Ball;
use branchwise_verify::{Sample, Verdict, Verification};
use serde_json::json;

use crate::{Document, Line, Report, line};

/// The digits of the values that show where a series is wrong.
const DIGITS: u32 = 8;
/// No more stretches of wrong directions are listed than this.
const MOST_LISTED: usize = 8;

fn decimal(value: &Ball) -> Expr {
    decimal_parts(value, DIGITS).map_or_else(|| 0.into(), |parts| Expr::decimal(&parts))
}

fn with_parameters(mut line: Line, sample: &Sample) -> Line {
    for (index, (name, value)) in sample.parameters.iter().enumerate() {
        line.extend(line![if index == 0 { ", with " } else { ", " }, Expr::symbol(name), " = ", value]);
    }
    line
}

fn values(sample: &Sample) -> Line {
    let series = sample.series.as_ref().map_or_else(|| line!["has no value"], |series| line!["is ", decimal(series)]);
    [line!["the function is ", decimal(&sample.function), ", and the series "], series].concat()
}

impl Report for Verification {
    fn document(&self) -> Document {
        let (verdict, directions) = (self.verdict(), self.samples.iter().filter(|sample| sample.angle.is_some()));
        let count = directions.clone().count();
        let judged = |verdict| directions.clone().filter(|sample| sample.verdict == verdict).count();
        let has_point = self.samples.iter().any(|sample| sample.angle.is_none());
        let heading = match (verdict, judged(Verdict::Wrong), judged(Verdict::Undecided)) {
            (Verdict::Right, ..) => format!(
                "right to {} in all {count} directions tried{}",
                self.order.as_ref().map_or("within its remainder".to_owned(), |order| format!("order {order}")),
                if has_point { ", and at the point" } else { "" }
            ),
            (Verdict::Undecided, _, open) => {
                format!("undecided in {open} of {count} directions tried: the radii within reach settle nothing")
            }
            (_, 0, 0) => format!("wrong at the point, though right in all {count} directions tried"),
            (_, 0, open) => format!("wrong at the point, and undecided in {open} of {count} directions tried"),
            (_, wrong, _) => format!("wrong in {wrong} of {count} directions tried, at a distance r from the point"),
        };
        let mut details = Document::default();
        let is_alike = |a: &Sample, b: &Sample| {
            a.verdict == b.verdict && a.parameters == b.parameters && a.angle.is_some() == b.angle.is_some()
        };
        let is_listed = |run: &&[Sample]| run[0].verdict == verdict && verdict != Verdict::Right;
        for run in self.samples.chunk_by(is_alike).filter(is_listed).take(MOST_LISTED) {
            details = match (&run[0].angle, run.last().and_then(|last| last.angle.as_ref())) {
                (Some(first), Some(last)) if first != last => {
                    details.line(with_parameters(line!["from angle ", first, " to ", last], &run[0]))
                }
                (Some(only), _) => details.line(with_parameters(line!["at angle ", only], &run[0])),
                _ => details.line(with_parameters([line!["at the point, "], values(&run[0])].concat(), &run[0])),
            };
        }
        if let Some((worst, angle)) = self.worst().and_then(|worst| Some((worst, worst.angle.as_ref()?))) {
            let size = format!(": the error is about r^{:.1}", (worst.error_order * 10.0).round() / 10.0 + 0.0);
            details = match worst.error_order {
                _ if worst.verdict == Verdict::Undecided
                    || (worst.verdict == Verdict::Right && self.order.is_none()) =>
                {
                    details
                }
                f64::INFINITY => details.line(line!["the error is too small to measure in every direction"]),
                order => details.line(
                    [
                        with_parameters(line!["worst at angle ", angle], worst),
                        line![if order.is_finite() { size } else { String::new() }],
                    ]
                    .concat(),
                ),
            };
            if worst.verdict == Verdict::Wrong {
                details = details.indented(Document::default().line(values(worst)));
            }
        }
        Document::default().line(line![heading]).indented(details)
    }

    fn json(&self) -> serde_json::Value {
        let sample = |sample: &Sample| {
            let parameters = sample.parameters.iter().map(|(name, value)| (name.clone(), crate::json::exact(value)));
            json!({
                "angle": sample.angle.as_ref().map(crate::json::exact),
                "parameters": serde_json::Map::from_iter(parameters),
                "error_order": (sample.error_order * 100.0).round() / 100.0,
                "function": decimal_parts(&sample.function, DIGITS),
                "series": sample.series.as_ref().and_then(|series| decimal_parts(series, DIGITS)),
            })
        };
        let judged = |verdict| self.samples.iter().filter(|it| it.verdict == verdict).map(sample).collect::<Vec<_>>();
        let (verdict, value) = match self.verdict() {
            Verdict::Right => ("right", Some(true)),
            Verdict::Wrong => ("wrong", Some(false)),
            Verdict::Undecided => ("undecided", None),
        };
        json!({
            "kind": "verification",
            "value": value,
            "verdict": verdict,
            "order": self.order.as_ref().map(ToString::to_string),
            "tried": self.samples.len(),
            "worst": self.worst().map(sample),
            "wrong": judged(Verdict::Wrong),
            "undecided": judged(Verdict::Undecided),
        })
    }

    fn expression(&self) -> Expr {
        match self.verdict() {
            Verdict::Undecided => Expr::symbol("undecided"),
            verdict => Expr::truth(verdict == Verdict::Right),
        }
    }
}
