//! The permutations of sheets round the branch points.

use branchwise_curves::{Loop, Monodromy, Site};
use branchwise_expr::Expr;
use itertools::Itertools;
use serde_json::{Value as Json, json};

use super::Notation;
use crate::{Document, Report, line};

/// The result of `monodromy`.
pub struct Permutations {
    pub notation: Notation,
    pub monodromy: Monodromy,
}

/// The image of each sheet, counting from 1.
fn images(path: &Loop) -> impl Iterator<Item = i64> + '_ {
    path.permutation.iter().map(|&sheet| sheet as i64 + 1)
}

impl Report for Permutations {
    fn document(&self) -> Document {
        let (notation, Monodromy { base, sheets, loops }) = (&self.notation, &self.monodromy);
        let sheet = |(number, sheet): (usize, &Site)| {
            vec![line![number.to_string()], line![Expr::symbol(&notation.w), " = ", notation.site(sheet)]]
        };
        let cycle = |cycle: &Vec<usize>| format!("({})", cycle.iter().map(|sheet| sheet + 1).join(" "));
        let row =
            |path: &Loop| vec![line![notation.point(&path.site)], line![path.cycles().iter().map(cycle).join("")]];
        let document = Document::default()
            .line(line!["sheets at ", Expr::symbol(&notation.z), " = ", base])
            .indented(Document::default().table(&[], (1..).zip(sheets).map(sheet).collect()));
        match loops.is_empty() {
            true => document.line(line!["no branch points"]),
            false => document.table(&["branch point", "permutation"], loops.iter().map(row).collect()),
        }
    }

    fn json(&self) -> Json {
        let (notation, Monodromy { base, sheets, loops }) = (&self.notation, &self.monodromy);
        let point =
            |it: &Loop| json!({"value": notation.point_json(&it.site), "permutation": images(it).collect_vec()});
        json!({
            "kind": "monodromy",
            "base": crate::json::exact(base),
            "sheets": sheets.iter().map(|sheet| notation.parts(&sheet.value)).collect_vec(),
            "points": loops.iter().map(point).collect_vec(),
        })
    }

    /// `[point, [image of sheet 1, ...]]` for each branch point.
    fn expression(&self) -> Expr {
        let images = |path: &Loop| Expr::list(images(path).map(Expr::from).collect());
        let row = |path: &Loop| Expr::list(vec![self.notation.point(&path.site), images(path)]);
        Expr::list(self.monodromy.loops.iter().map(row).collect())
    }
}
