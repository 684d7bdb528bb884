//! The table of singular points.

use std::sync::Arc;

use branchwise_curves::{BranchType, Centre, Radius, Site};
use branchwise_expr::{Constant, Expr};
use itertools::Itertools;
use serde_json::{Value as Json, json};

use super::{Notation, estimate, label, limits};
use crate::{Document, Report, Value, line};

/// The result of `singularities`.
pub struct Singularities {
    pub notation: Notation,
    pub centres: Vec<Centre>,
    /// Whether every singular point is listed, so that the limiting points can go by name.
    pub is_complete: bool,
}

impl Report for Singularities {
    fn document(&self) -> Document {
        let notation = &self.notation;
        if self.centres.is_empty() {
            return Document::default().line(line!["no singular points"]);
        }
        let name = |index: usize| Expr::symbol(&format!("s{}", index + 1));
        let limit = |site: &Arc<Site>| {
            let is_it = |centre: &Centre| centre.site.as_ref().is_some_and(|listed| Arc::ptr_eq(listed, site));
            self.centres.iter().position(is_it).map_or_else(|| notation.site(site), name)
        };
        let is_tested = self.centres.iter().flat_map(|it| &it.branches).any(|branch| branch.1.root_test.is_some());
        let mut rows = Vec::new();
        for (index, centre) in self.centres.iter().enumerate() {
            let mut point = line![notation.point(&centre.site)];
            if self.is_complete {
                point = [line![name(index), " = "], point].concat();
            }
            for (branch_type, radius) in &centre.branches {
                let mut row =
                    vec![std::mem::take(&mut point), line![label(branch_type)], line![notation.radius(radius)]];
                row.extend(is_tested.then(|| line![estimate(radius).unwrap_or_default()]));
                row.push(limits(radius, limit));
                rows.push(row);
            }
        }
        let header = ["point", "type", "radius", "root test", "limited by"];
        let header = header.into_iter().filter(|title| is_tested || *title != "root test").collect_vec();
        let document = Document::default().table(&header, rows);
        match self.centres.iter().any(|centre| centre.site.is_none()) {
            true => {
                document.line(line!["radii at ", notation.point(&None), " are in ", Expr::symbol(&notation.z).powi(-1)])
            }
            false => document,
        }
    }

    fn json(&self) -> Json {
        let point = |centre: &Centre| {
            let branches = centre.branches.iter().map(|branch| self.notation.branch_json(&branch.0, Some(&branch.1)));
            json!({"value": self.notation.point_json(&centre.site), "branches": branches.collect_vec()})
        };
        json!({"kind": "singularities", "points": self.centres.iter().map(point).collect_vec()})
    }

    /// `[point, [[cycle, radius], ...]]` for each point.
    fn expression(&self) -> Expr {
        let branch =
            |it: &(BranchType, Radius)| Expr::list(vec![(it.0.cycle as i64).into(), self.notation.radius(&it.1)]);
        let point = |centre: &Centre| {
            Expr::list(vec![
                self.notation.point(&centre.site),
                Expr::list(centre.branches.iter().map(branch).collect()),
            ])
        };
        Expr::list(self.centres.iter().map(point).collect())
    }

    /// The point itself, exactly.
    fn item(&self, index: usize) -> Option<Value> {
        match &self.centres.get(index)?.site {
            Some(site) => branchwise_curves::written(&site.exact).ok().map(Value::from),
            None => Some(Expr::from(Constant::Infinity).into()),
        }
    }
}
