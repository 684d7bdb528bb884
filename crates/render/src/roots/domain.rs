//! Reports on domains of convergence.

use branchwise_expr::{Expr, Kind};
use branchwise_fuss_catalan::{Boundary, Coverage, Domain, Domains, End, Face, Intervals, Member};
use itertools::Itertools;
use serde_json::{Value as Json, json};

use super::{SHORT, decimal, parts};
use crate::json::exact;
use crate::{Document, Line, Report, Value, line};

fn face_name(face: Face) -> &'static str {
    match face {
        Face::Inner => "inner",
        Face::Middle => "middle",
        Face::Outer => "outer",
    }
}

fn member_name(member: &Member) -> Line {
    let arguments = member.arguments.iter().map(|argument| line![argument]);
    let arguments = Itertools::intersperse(arguments, line![", "]).flatten();
    line![member.family, "("].into_iter().chain(arguments).chain(line![")"]).collect()
}

fn values(set: &Intervals) -> Line {
    let ends = set.intervals.iter().flat_map(|interval| [&interval.low, &interval.high]).flatten();
    let irrational =
        ends.filter(|end| end.value.as_number().is_none()).dedup_by(|left, right| left.value == right.value);
    let about = irrational.map(|end| decimal(&end.approximation, SHORT).to_string()).join(", ");
    let condition = set.condition();
    let mut line = match condition.kind() {
        _ if set.intervals.is_empty() => line!["no value of ", &set.quantity],
        Kind::And(operands) if operands.is_empty() => line!["every value of ", &set.quantity],
        _ => line![condition],
    };
    if set.is_real_parameter {
        line.extend(line![", for real ", &set.quantity]);
    }
    line.extend((!about.is_empty()).then(|| format!("  (about {about})").into()));
    line
}

fn values_json(set: &Intervals) -> Json {
    let end = |end: &Option<End>| {
        end.as_ref().map(|end| json!({"exact": exact(&end.value), "value": parts(&end.approximation, set.digits)[0], "included": end.is_included}))
    };
    json!({
        "quantity": exact(&set.quantity),
        "condition": exact(&set.condition()),
        "intervals": set.intervals.iter().map(|it| json!({"low": end(&it.low), "high": end(&it.high)})).collect::<Json>(),
    })
}

/// The exact domain: by the signs of discriminants where they have one, and otherwise by the radii.
fn exact_lines(domain: &Domain) -> Vec<Line> {
    let named = |member: &Member, formula: &Expr| [member_name(member), line![" = ", formula]].concat();
    let signed = |boundary: &Boundary| Some(named(&boundary.discriminant.as_ref()?.0, boundary.inequality.as_ref()?));
    if let Some(mut lines) = domain.boundaries.iter().map(signed).collect::<Option<Vec<_>>>() {
        lines.push(line!["in the component that touches the origin"]);
        return lines;
    }
    let faces = domain.boundaries.iter().flat_map(|boundary| &boundary.faces).collect_vec();
    let condition = |(face, inequality): &(Face, Expr)| {
        let radii = match face {
            Face::Middle if faces.len() == 1 => " at every radius",
            Face::Middle if faces.len() == 3 => " at every radius between those two",
            Face::Middle if faces.iter().any(|other| other.0 == Face::Inner) => " at every greater radius",
            Face::Middle => " at every smaller radius",
            _ => " at some radius",
        };
        line![inequality, radii]
    };
    let mut lines = faces.iter().sorted_by_key(|face| face.0 == Face::Middle).map(|face| condition(face)).collect_vec();
    for boundary in &domain.boundaries {
        if let Some((member, discriminant)) = &boundary.discriminant {
            let sheet = if member.is_saddle { "bounded by one sheet of " } else { "bounded by " };
            lines.push([line![sheet], named(member, discriminant), line![" = 0"]].concat());
        }
    }
    lines
}

fn heading(domain: &Domain) -> Line {
    line!["(", &domain.pair[0], ", ", &domain.pair[1], ")"]
}

fn verdict(converges: bool) -> Line {
    line![if converges { "converges" } else { "diverges" }]
}

impl Report for Domain {
    fn document(&self) -> Document {
        let mut rows = Vec::new();
        let mut add = |label: &str, lines: Vec<Line>| {
            let labels = std::iter::once(label).chain(std::iter::repeat(""));
            rows.extend(labels.zip(lines).map(|(label, line)| vec![line![label], line]));
        };
        add("where", self.scaled.iter().map(|scaled| line![&scaled.name, " = ", &scaled.value]).collect());
        match self.scaled.len() {
            0 => add("exact", vec![line!["everywhere, since the series is its first term"]]),
            1 => add("exact", vec![line![&self.necessary, ", which is both the necessary and the sufficient bound"]]),
            _ => {
                add("necessary", vec![line![&self.necessary]]);
                add("sufficient", vec![line![&self.sufficient]]);
                add("exact", if self.boundaries.is_empty() { Vec::new() } else { exact_lines(self) });
            }
        }
        add("that is", self.intervals.iter().map(values).collect());
        add("so it", self.converges.into_iter().map(verdict).collect());
        add("note", self.notes.iter().map(|note| line![note.as_str()]).collect());
        let title = [line!["the domain of the "], heading(self), line![" series"]].concat();
        Document::default().line(title).indented(Document::default().table(&[], rows))
    }

    fn json(&self) -> Json {
        let member = |member: &Member| {
            json!({
                "family": member.family,
                "arguments": member.arguments.iter().map(exact).collect::<Json>(),
                "saddle": member.is_saddle,
                "bounds": member.is_boundary,
            })
        };
        let boundary = |boundary: &Boundary| {
            let face = |face: &(Face, Expr)| json!({"face": face_name(face.0), "inequality": exact(&face.1)});
            let mut object = boundary.discriminant.as_ref().map_or(json!({}), |discriminant| member(&discriminant.0));
            object["discriminant"] = boundary.discriminant.as_ref().map(|discriminant| exact(&discriminant.1)).into();
            object["inequality"] = boundary.inequality.as_ref().map(exact).into();
            object["faces"] = boundary.faces.iter().map(face).collect();
            object
        };
        let scaled = self.scaled.iter();
        let scaled = scaled.map(|it| json!({"name": exact(&it.name), "value": exact(&it.value), "mu": exact(&it.mu), "bound": exact(&it.bound)}));
        json!({
            "kind": "domain",
            "p": exact(&self.pair[0]),
            "q": exact(&self.pair[1]),
            "scaled": scaled.collect::<Json>(),
            "necessary": exact(&self.necessary),
            "sufficient": exact(&self.sufficient),
            "boundaries": self.boundaries.iter().map(boundary).collect::<Json>(),
            "discriminants": self.members.iter().map(member).collect::<Json>(),
            "values": self.intervals.as_ref().map(values_json),
            "converges": self.converges,
            "notes": self.notes,
        })
    }

    /// The exact condition where one formula gives it; otherwise the two bounds and the discriminants.
    fn expression(&self) -> Expr {
        let bindings = self.scaled.iter().filter_map(|it| Some((it.name.as_symbol()?, it.value.clone()))).collect_vec();
        let discriminants = self.boundaries.iter().filter_map(|it| it.discriminant.as_ref()).map(|it| it.1.clone());
        match (self.converges, &self.intervals) {
            (Some(converges), _) => Expr::truth(converges),
            (_, Some(intervals)) => intervals.condition(),
            _ if self.scaled.len() < 2 => self.necessary.substitute(&bindings),
            _ => Expr::list(vec![self.necessary.clone(), self.sufficient.clone(), Expr::list(discriminants.collect())])
                .substitute(&bindings),
        }
    }
}

impl Report for Domains {
    fn document(&self) -> Document {
        let mut document = Document::default();
        let brief = |domain: &Domain| {
            Some(vec![heading(domain), domain.converges.map(verdict).or(domain.intervals.as_ref().map(values))?])
        };
        match self.domains.iter().map(brief).collect() {
            Some(rows) => document = document.table(&["series", "domain"], rows),
            None => document.0.extend(self.domains.iter().flat_map(|domain| domain.document().0)),
        }
        let lines = match &self.coverage {
            Coverage::Gaps { no_series, some_root } if !some_root.intervals.is_empty() => {
                let none = [line!["no series converges for "], values(no_series)].concat();
                let some = [line!["some root has no series for "], values(some_root)].concat();
                let shown =
                    [(none, !no_series.intervals.is_empty()), (some, some_root.condition() != no_series.condition())];
                shown.into_iter().filter_map(|(line, is_shown)| is_shown.then_some(line)).collect()
            }
            Coverage::Gaps { some_root, .. } if some_root.is_real_parameter => {
                vec![line!["every root has a series, for all real ", &some_root.quantity]]
            }
            Coverage::Total | Coverage::Gaps { .. } => vec![line!["every root has a series, for all values"]],
            Coverage::Numerical { all: true, .. } => vec![line!["every root has a series"]],
            Coverage::Numerical { any: true, .. } => vec![line!["some root has no series"]],
            Coverage::Numerical { .. } => vec![line!["no series converges"]],
            Coverage::Complement => {
                vec![line!["no series converges for the values that lie outside all these domains"]]
            }
        };
        lines.into_iter().fold(document, Document::line)
    }

    fn json(&self) -> Json {
        let decided = |value: bool| json!({"condition": exact(&Expr::truth(value))});
        let (no_series, some_root) = match &self.coverage {
            Coverage::Total => (decided(false), decided(false)),
            Coverage::Numerical { any, all } => (decided(!any), decided(!all)),
            Coverage::Gaps { no_series, some_root } => (values_json(no_series), values_json(some_root)),
            Coverage::Complement => (Json::Null, Json::Null),
        };
        let domains: Json = self.domains.iter().map(Report::json).collect();
        json!({"kind": "domains", "domains": domains, "no_series": no_series, "some_root_without_series": some_root})
    }

    fn expression(&self) -> Expr {
        let entry = |domain: &Domain| Expr::list([&domain.pair[..], &[domain.expression()]].concat());
        Expr::list(self.domains.iter().map(entry).collect())
    }

    fn item(&self, index: usize) -> Option<Value> {
        self.domains.get(index).cloned().map(Value::report)
    }
}
