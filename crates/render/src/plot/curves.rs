//! A curve: its branches' surfaces, its singular points with their discs, and the root test.

use branchwise_curves::{BranchType, Radius};
use branchwise_expand::Expansion;
use branchwise_expr::Expr;
use branchwise_kernel::{Error, Result};
use itertools::Itertools;

use super::chart::{Axis, Chart, Mark, figure};
use super::lettering::{indexed, typeset};
use super::scene::{Colour, Point, Scene, Style};
use super::surface::{self, Sheet};
use super::{Kind, Options, unsuited};
use crate::curves::{Branches, Singularities};

fn size(radius: &Radius) -> f64 {
    radius.value.as_ref().map_or(f64::INFINITY, |value| value.to_f64().0)
}

/// All the items, or the one that was asked for; each with its place.
fn chosen<'a, T>(items: &'a [T], options: &Options, what: &str) -> Result<Vec<(usize, &'a T)>> {
    let chosen = items.iter().enumerate().filter(|item| options.item.is_none_or(|place| place == item.0)).collect_vec();
    match items.len() {
        0 => Err(Error::invalid(format!("there are no {what} to draw"))),
        count if chosen.is_empty() => Err(Error::invalid(format!("the {what} are numbered from 1 to {count}"))),
        _ => Ok(chosen),
    }
}

pub fn branches(result: &Branches, options: &Options) -> Result<Scene> {
    let branches = chosen(&result.branches, options, "branches")?;
    let [z, w] = [&result.notation.z, &result.notation.w].map(|name| typeset(&Expr::symbol(name)));
    let place = format!("at {z} = {}", typeset(&result.point));
    let tested = branches.iter().filter_map(|(_, branch)| Some((&branch.branch_type, branch.radius.as_ref()?)));
    let tests = root_tests(tested)?;
    match options.kind {
        Some(Kind::RootTest) | None if !tests.is_empty() => Ok(figure(&format!("Root test {place}"), tests)),
        Some(Kind::RootTest) => Err(untested()),
        Some(Kind::Surface) | None => {
            let sheet = |(place, branch): &(usize, &branchwise_curves::Branch)| Sheet {
                terms: branch.sheets[0].iter().map(|term| (term.exponent.to_f64(), term.value.clone())).collect(),
                label: format!("branch {}, type {}", place + 1, indexed(&branch.branch_type.to_string())),
                radius: branch.radius.as_ref().map(size),
            };
            let base = Expansion::from_terms(&result.notation.z, result.point.clone(), 0.into(), Vec::new()).base;
            surface::draw(&format!("Branches {place}"), &base, &w, &branches.iter().map(sheet).collect_vec(), options)
        }
        _ => Err(unsuited("surface and root_test")),
    }
}

fn untested() -> Error {
    Error::invalid("this result holds no root test")
        .with_help("compute it with root_test=true, for a branch with a finite radius")
}

/// A chart for each of the first few branches that have had the test.
fn root_tests<'a>(branches: impl Iterator<Item = (&'a BranchType, &'a Radius)>) -> Result<Vec<Chart>> {
    let chart = |(kind, radius): (&BranchType, &Radius)| {
        let test = radius.root_test.as_ref()?;
        let mut chart = root_test(&test.points, Some(test.fit), Some(size(radius)));
        chart.iter_mut().for_each(|chart| chart.title = format!("Branch of type {}", indexed(&kind.to_string())));
        Some(chart)
    };
    branches.filter_map(chart).take(3).collect()
}

/// The points (1/m, |a_m|^(-c/m)), whose lower boundary tends to the radius.
pub fn root_test(points: &[Point], fit: Option<[f64; 3]>, radius: Option<f64>) -> Result<Chart> {
    if points.len() < 8 {
        return Err(Error::invalid("the root test needs a series with more terms"));
    }
    let later = &points[points.len() / 8..];
    let heights = later.iter().map(|point| point.1).chain(radius).chain(fit.map(|fit| fit[0]));
    let (x, y) = (Axis::around("1/m", [0.0, later[0].0]), Axis::around("|aₘ|^(−c/m)", heights));
    let (mut chart, dot) = (Chart::new("Root test", x, y), Style::solid(Colour::numbered(0)));
    later.iter().step_by(1 + later.len() / 4000).for_each(|point| chart.dot(*point, 1.5, dot));
    chart.explain(Mark::Dot(dot), "terms aₘ·z^(m/c)");
    if let Some([constant, linear, square]) = fit {
        let line = Style::line(Colour::INK, 1.1).dashed();
        let abscissas = (0..=60).map(|step| later[0].0 * f64::from(step) / 120.0);
        chart.path(&[abscissas.map(|x| (x, constant + x * (linear + x * square))).collect()], line);
        chart.explain(Mark::Line(line), format!("fit, which gives {}", rounded(constant)));
    }
    if let Some(radius) = radius.filter(|radius| radius.is_finite()) {
        let proved = Style::solid(Colour::numbered(1));
        chart.dot((0.0, radius), 3.6, proved);
        chart.explain(Mark::Dot(proved), format!("proved radius {}", rounded(radius)));
    }
    Ok(chart)
}

/// Four significant digits.
pub fn rounded(value: f64) -> String {
    match value.abs().log10().floor() {
        power if (-4.0..4.0).contains(&power) => format!("{value:.*}", (3.0 - power) as usize),
        _ if value.is_infinite() => "∞".to_owned(),
        _ => format!("{value:.3e}"),
    }
    .replace('-', "−")
}

pub fn singularities(table: &Singularities, options: &Options) -> Result<Scene> {
    let (centres, z) = (chosen(&table.centres, options, "singular points")?, typeset(&Expr::symbol(&table.notation.z)));
    match options.kind {
        None | Some(Kind::Discs) => {}
        Some(Kind::RootTest) => {
            let tests = root_tests(centres.iter().flat_map(|centre| &centre.1.branches).map(|it| (&it.0, &it.1)))?;
            return if tests.is_empty() { Err(untested()) } else { Ok(figure("Root test", tests)) };
        }
        _ => return Err(unsuited("discs and root_test")),
    }
    // Infinity alone is drawn in the plane of 1/z; among other points it is left out.
    let is_inverted = centres.iter().all(|centre| centre.1.site.is_none());
    let place =
        |site: &branchwise_curves::Site| if is_inverted { site.value.inverse().to_f64() } else { site.value.to_f64() };
    let mut discs = Vec::new();
    for (_, centre) in centres.iter().filter(|centre| is_inverted || centre.1.site.is_some()) {
        let at = centre.site.as_deref().map_or((0.0, 0.0), place);
        discs.extend(centre.branches.iter().map(|(kind, radius)| (at, size(radius), kind, radius)));
    }
    discs.sort_by(|one, other| other.1.total_cmp(&one.1));
    let limits = discs.iter().flat_map(|disc| &disc.3.limits).map(|site| place(site)).collect_vec();
    let sites = table.centres.iter().map(|centre| centre.site.as_deref().map(place));
    let reach = discs.iter().map(|disc| (disc.0, if disc.1.is_finite() { disc.1 } else { 0.0 })).collect_vec();
    let (title, name) = ("Singular points and discs of convergence", if is_inverted { format!("1/{z}") } else { z });
    let mut chart = match (options.radius, &centres[..]) {
        (Some(radius), [_]) => Chart::plane("", &name, discs[0].0, radius),
        (Some(radius), _) => Chart::plane("", &name, (0.0, 0.0), radius),
        _ => Chart::plane_around("", &name, &reach),
    };
    // Round one centre each radius has a colour; round many, each type has.
    let is_single = centres.len() == 1;
    let key =
        |disc: &(Point, f64, &BranchType, &Radius)| if is_single { rounded(disc.1) } else { disc.2.letter.to_string() };
    let faintness = (0.7 / discs.len() as f64).clamp(0.004, 0.1);
    for (index, group) in discs.iter().map(key).unique().enumerate() {
        let members = discs.iter().filter(|disc| key(disc) == group).collect_vec();
        let colour = Colour::numbered(index);
        let style = Style::line(colour, if discs.len() > 60 { 0.4 } else { 1.0 }).filled(colour.faded(faintness));
        for disc in
            members.iter().filter(|disc| disc.1.is_finite()).dedup_by(|one, other| (one.0, one.1) == (other.0, other.1))
        {
            chart.circle(disc.0, disc.1, style);
        }
        let kinds = members.iter().map(|disc| indexed(&disc.2.to_string())).unique().join(", ");
        let entire = if members.iter().all(|disc| disc.1.is_infinite()) { " (entire)" } else { "" };
        chart.explain(
            Mark::Patch(style),
            if is_single { format!("{kinds}: radius {group}") } else { format!("type {group}{entire}") },
        );
    }
    let dot = Style::solid(Colour::INK);
    limits.iter().for_each(|at| chart.dot(*at, 2.4, dot));
    for (index, at) in sites.enumerate().filter(|_| table.is_complete) {
        at.inspect(|at| chart.dot(*at, 2.4, dot));
        at.filter(|_| table.centres.len() <= 40).inspect(|at| chart.label(*at, &indexed(&format!("s{}", index + 1))));
    }
    chart.explain(Mark::Dot(dot), if table.is_complete { "singular point" } else { "limiting point" });
    if is_single {
        let ring = Style::line(Colour::INK, 1.0).filled(Colour::WHITE);
        chart.dot(discs[0].0, 3.0, ring);
        chart.explain(Mark::Dot(ring), "centre");
    }
    Ok(figure(title, vec![chart]))
}
