//! Reports on roots by series.

mod domain;
mod item;
mod series;

use branchwise_expr::{Expr, decimal_parts};
use branchwise_fuss_catalan::{Circle, Root, Roots};
use branchwise_kernel::Ball;
use serde_json::{Value as Json, json};

pub use self::item::ExactRoot;
use crate::json::exact;
use crate::{Document, Line, Report, Value, line};

/// The digits of a radius or a bound that is shown beside an exact value.
const SHORT: u32 = 6;

fn parts(value: &Ball, digits: u32) -> [String; 2] {
    decimal_parts(value, digits).unwrap_or_else(|| ["nan".to_owned(), "nan".to_owned()])
}

fn decimal(value: &Ball, digits: u32) -> Expr {
    Expr::decimal(&parts(value, digits))
}

/// `  where` and a radical's equation, unless there is none.
fn with_radical(mut line: Line, radical: &Expr) -> Line {
    line.extend(if radical.is_true() { Vec::new() } else { line!["  where ", radical] });
    line
}

fn each(roots: &Roots) -> impl Iterator<Item = (&Circle, &Root)> {
    roots.circles.iter().flat_map(|circle| circle.roots.iter().map(move |root| (circle, root)))
}

fn pair_name(circle: &Circle) -> String {
    format!("({}, {})", circle.pair[0], circle.pair[1])
}

impl Report for Roots {
    fn document(&self) -> Document {
        if self.circles.is_empty() {
            return Document::default().line(line!["no roots"]);
        }
        let x = Expr::symbol(&self.variable);
        let shifted = each(self).filter(|entry| !entry.0.centre.is_zero()).count();
        let repeats = self.circles.iter().any(|circle| circle.multiplicity > 1);
        let columns = [
            ("root", true),
            ("multiplicity", repeats),
            ("series", true),
            ("shift", shifted > 0),
            ("radical circle", true),
        ];
        let row = |(circle, root): (&Circle, &Root)| {
            let cells = [
                line![decimal(&root.value, self.digits)],
                line![circle.multiplicity.to_string()],
                line![pair_name(circle)],
                line![&circle.shift],
                line!["radius ", decimal(&circle.radius, SHORT.min(self.digits))],
            ];
            cells.into_iter().zip(columns).filter(|cell| cell.1.1).map(|cell| cell.0).collect()
        };
        let header: Vec<_> = columns.iter().filter(|column| column.1).map(|column| column.0).collect();
        let mut below = Document::default();
        for circle in &self.circles {
            if let Some((formula, radical)) = &circle.formula {
                let mut line = line![pair_name(circle)];
                line.extend(circle.factor.iter().flat_map(|factor| line![" of the factor ", factor]));
                line.extend(line![": ", &x, " = ", formula]);
                below = below.line(with_radical(line, radical));
            }
        }
        if self
            .circles
            .iter()
            .any(|circle| circle.multiplicity > 1 && circle.factor.is_some() && circle.formula.is_none())
        {
            below = below.line(line!["note: a repeated root has the series of its square-free factor"]);
        }
        if shifted > 0 {
            let which = if shifted == each(self).count() {
                "these roots".to_owned()
            } else {
                format!("{shifted} of these roots")
            };
            let shift = &x - Expr::symbol("shift");
            below = below.line(line![
                "note: no series in ",
                &x,
                format!(" converges to {which}, so theirs are in "),
                shift
            ]);
        }
        Document::default().table(&header, each(self).map(row).collect()).indented(below)
    }

    fn json(&self) -> Json {
        let root = |(circle, root): (&Circle, &Root)| {
            let mut object = json!({
                "value": parts(&root.value, self.digits),
                "multiplicity": circle.multiplicity,
                "p": circle.pair[0],
                "q": circle.pair[1],
                "shift": exact(&circle.shift),
                "radius": parts(&circle.radius, self.digits)[0],
                "levels": root.levels,
                "digits_from_series": root.digits_from_series,
            });
            if let Some(factor) = &circle.factor {
                object["factor"] = exact(factor);
            }
            if let Some((formula, radical)) = &circle.formula {
                (object["series"], object["radical"]) = (exact(formula), exact(radical));
            }
            object
        };
        json!({"kind": "roots", "roots": each(self).map(root).collect::<Json>()})
    }

    fn expression(&self) -> Expr {
        let copies =
            |(circle, root): (&Circle, &Root)| vec![decimal(&root.value, self.digits); circle.multiplicity as usize];
        Expr::list(each(self).flat_map(copies).collect())
    }

    fn item(&self, index: usize) -> Option<Value> {
        each(self).nth(index).map(|(circle, root)| item::value(circle, root, self.digits))
    }
}
