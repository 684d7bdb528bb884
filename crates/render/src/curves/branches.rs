//! The branches of a curve at a point.

use branchwise_curves::Branch;
use branchwise_expand::{Expansion, SeriesValue, Term};
use branchwise_expr::{Comparator, Expr};
use branchwise_kernel::Rational;
use serde_json::{Value as Json, json};

use super::{Notation, estimate, label, limits};
use crate::{Document, Report, Value, line};

/// The result of `puiseux`.
pub struct Branches {
    /// The polynomial that is zero.
    pub curve: Expr,
    pub notation: Notation,
    pub point: Expr,
    pub order: Rational,
    pub branches: Vec<Branch>,
}

impl Branches {
    fn series(&self, sheet: &[branchwise_curves::Term]) -> Expansion {
        let terms = sheet.iter().map(|it| Term { exponent: it.exponent.clone(), coefficient: it.coefficient.clone() });
        Expansion::from_terms(&self.notation.z, self.point.clone(), self.order.clone(), terms.collect())
    }

    fn sheets(&self) -> impl Iterator<Item = &Vec<branchwise_curves::Term>> {
        self.branches.iter().flat_map(|branch| &branch.sheets)
    }
}

impl Report for Branches {
    fn document(&self) -> Document {
        let (notation, mut document, mut last) = (&self.notation, Document::default(), 0);
        for branch in &self.branches {
            let first = last + 1;
            last += branch.sheets.len();
            let sheets = match last - first {
                0 => format!("sheet {first}"),
                1 => format!("sheets {first} and {last}"),
                _ => format!("sheets {first} to {last}"),
            };
            let mut heading = line![sheets + ", type ", label(&branch.branch_type)];
            heading.extend((branch.multiplicity > 1).then(|| format!(", multiplicity {}", branch.multiplicity).into()));
            let series = self.series(&branch.sheets[0]);
            let mut body = Document::default().series(line![Expr::symbol(&notation.w), " = "], &series);
            if let Some(radius) = &branch.radius {
                let mut line = line!["radius ", notation.radius(radius)];
                line.extend(estimate(radius).map(|estimate| format!(" (root test {estimate})").into()));
                if !radius.limits.is_empty() {
                    line.extend(line![", limited by ", Expr::symbol(&notation.z), " = "]);
                    line.extend(limits(radius, |site| notation.site(site)));
                }
                body = body.line(line);
            }
            document = document.line(heading).indented(body);
        }
        document
    }

    fn json(&self) -> Json {
        let sheet = |terms: &Vec<branchwise_curves::Term>| {
            let mut series = crate::json::series(&self.series(terms));
            for (index, term) in terms.iter().enumerate() {
                series["terms"][index]["value"] = json!(self.notation.parts(&term.value));
            }
            series
        };
        let branch = |branch: &Branch| {
            let mut object = self.notation.branch_json(&branch.branch_type, branch.radius.as_ref());
            object["multiplicity"] = branch.multiplicity.into();
            object["sheets"] = branch.sheets.iter().map(sheet).collect();
            object
        };
        let branches = self.branches.iter().map(branch).collect();
        Json::from_iter::<[(_, Json); 2]>([("kind", "branches".into()), ("branches", branches)])
    }

    fn expression(&self) -> Expr {
        Expr::list(self.sheets().map(|sheet| crate::foreign::series_expression(&self.series(sheet))).collect())
    }

    fn item(&self, index: usize) -> Option<Value> {
        let mut series = SeriesValue::from_written(self.series(self.sheets().nth(index)?)).ok()?;
        series.source = Some(self.curve.compare(Comparator::Equal, &0.into()));
        Some(series.into())
    }
}
