//! Reports on algebraic curves.

use std::sync::Arc;

use branchwise_curves::{Branch, BranchType, Centre, Loop, Monodromy, Radius, Site};
use branchwise_expand::{Expansion, Term};
use branchwise_expr::{Constant, Expr, decimal_parts};
use branchwise_kernel::{Ball, Rational};
use itertools::Itertools;
use serde_json::{Value as Json, json};

use crate::{Document, Line, Report, Value, line};

/// How a curve's results are written.
#[derive(Clone, Debug)]
pub struct Notation {
    pub z: String,
    pub w: String,
    pub digits: u32,
}

impl Notation {
    /// The curves crate gives every ball the accuracy that these digits need.
    fn parts(&self, value: &Ball) -> [String; 2] {
        decimal_parts(value, self.digits).expect("a ball with enough digits")
    }

    fn decimal(&self, value: &Ball) -> Expr {
        Expr::decimal(&self.parts(value))
    }

    fn point(&self, site: &Option<Arc<Site>>) -> Expr {
        site.as_ref().map_or(Constant::Infinity.into(), |site| self.site(site))
    }

    fn site(&self, site: &Site) -> Expr {
        let is_short = |value: &Rational| value.to_string().len() <= self.digits as usize + 2;
        site.exact.to_rational().filter(is_short).map_or_else(|| self.decimal(&site.value), Expr::from)
    }

    fn point_json(&self, site: &Option<Arc<Site>>) -> Json {
        site.as_ref().map_or_else(|| "oo".into(), |site| json!(self.parts(&site.value)))
    }

    fn radius(&self, radius: &Radius) -> Expr {
        radius.value.as_ref().map_or(Constant::Infinity.into(), |value| self.decimal(value))
    }

    fn branch_json(&self, branch_type: &BranchType, radius: Option<&Radius>) -> Json {
        let letter = branch_type.letter.to_string();
        let mut object = json!({"cycle": branch_type.cycle, "type": letter, "label": branch_type.to_string()});
        if let Some(radius) = radius {
            let limits = radius.limits.iter().map(|site| json!(self.parts(&site.value))).collect_vec();
            object["radius"] = self.radius(radius).to_string().into();
            object["limited_by"] = limits.first().cloned().into();
            if limits.len() > 1 {
                object["tie"] = json!({"points": limits, "proved": radius.is_tie_proved});
            }
            if let Some(estimate) = estimate(radius) {
                object["root_test"] = estimate.into();
            }
        }
        object
    }
}

/// The type as a formula, so that its indices are set as indices. A symbol as exponent keeps L^-1 from being 1/L.
fn label(branch_type: &BranchType) -> Expr {
    let base = Expr::symbol(&BranchType { order: 1, ..*branch_type }.to_string());
    base.pow(&if branch_type.order < 0 {
        Expr::symbol(&branch_type.order.to_string())
    } else {
        branch_type.order.into()
    })
}

/// The root test's estimate, to the few digits that it deserves.
fn estimate(radius: &Radius) -> Option<String> {
    Ball::from_f64(radius.root_test.as_ref()?.estimate(), 0.0, 64).decimal(4)
}

/// The limiting points, joined by "and" if all are proved to be on the circle, and otherwise by "or".
fn limits(radius: &Radius, name: impl Fn(&Arc<Site>) -> Expr) -> Line {
    let word = if radius.is_tie_proved { " and " } else { " or " };
    let before = |place: usize| match place {
        0 => "",
        _ if place + 1 == radius.limits.len() => word,
        _ => ", ",
    };
    radius.limits.iter().enumerate().flat_map(|(place, site)| line![before(place), name(site)]).collect()
}

/// The result of `puiseux`.
pub struct Branches {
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
        self.sheets().nth(index).map(|sheet| self.series(sheet).into())
    }
}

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
