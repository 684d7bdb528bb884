//! Lambert's W function, on all its branches. Each is continuous from above on its cut.

use std::cmp::Ordering::Greater;

use branchwise_expr::{Dialect, Expr};
use branchwise_kernel::{Ball, Error, Poly, Rational, Result};

use super::{factorial, fill, index, listed, power_series, unknown};
use crate::Formula::Built;
use crate::prelude::*;
use crate::{Arguments, Cut, Entry, Latex, Method, Primitive, Reflection, Site, Solves, formula};

pub(crate) static ENTRIES: &[Entry] = &[
    Entry {
        name: "LambertW",
        aliases: &["lambertw", "lambert_w", "ProductLog"],
        foreign: ["LambertW", "ProductLog", "LambertW", "lambert_w"],
        respelled: Some(with_branch),
        latex: Latex::Chosen(|a| if a.len() == 1 { r"W\left(#1\right)" } else { r"W_{#2}\left(#1\right)" }.into()),
        arity: 1..=2,
        expands: "any point on any branch, cuts and branch points included; infinity, in all directions",
        method: Method::Integral,
        numeric: Some(numeric),
        recast: Some(|a| Ok(Some(Expr::call("_lambert", [a.get(1).cloned().unwrap_or(0.into()), a[0].clone()])))),
        reduce: Some(value),
        reflection: Reflection::OppositeBranch,
        solves: Some(Solves { image: "u*exp(u)", double_root: -1, meeting_branch: -1 }),
        ..Entry::BLANK
    },
    // LambertW(u, m), with its operand last.
    Entry {
        name: "_lambert",
        arity: 2..=2,
        method: Method::Local(|a, p| fill("_lambert_at(LambertW(p, m), log(u/p))", "m u p", [&a[0], &a[1], p])),
        derivative: Some(Built(|a| fill("W/(u*(1 + W))", "W u", [&on_branch(&a[0], &a[1]), &a[1]]))),
        reduce: Some(|a| Ok(Some(on_branch(&a[0], &a[1])))),
        near: Some(near),
        is_real_if_its_value_is: true,
        cuts: &[
            cut(None, "-1/E", "_lambert_at(LambertW(p, m - 1), log(u/p))"),
            cut(Some("-1/E"), "0", "_lambert_at(LambertW(p, Piecewise([-1, Eq(m, 1)], [m - 1, True])), log(u/p))"),
        ],
        cut_count: Some(|orders| if orders[0].as_integer() == Some(0) { 1 } else { 2 }),
        ..Entry::BLANK
    },
    // The w for which w + log(w) = u, where u is large and not negative.
    Entry { name: "_omega", method: Method::Primitive(Primitive::Omega), ..Entry::BLANK },
    Entry {
        sum: Some(|a, _| Some(a[0].apply("LambertW"))),
        ..power_series("_lambert_at_zero", 1, |_, count| {
            listed(count, |k| Ok(if k == 0 { 0.into() } else { Expr::from(-k).powi(k - 1) / factorial(k)? }))
        })
    },
    power_series("_lambert_at", 2, regular_coefficients),
    power_series("_lambert_at_fold", 1, fold_coefficients),
];

/// SymPy alone puts the branch last, as we do.
fn with_branch(dialect: Dialect, arguments: &[Expr]) -> Option<&'static str> {
    match (dialect, arguments.len()) {
        (Dialect::Mathematica, 2) => Some("ProductLog[#2, #1]"),
        (Dialect::Maple, 2) => Some("LambertW(#2, #1)"),
        (Dialect::Maxima, 2) => Some("generalized_lambert_w(#2, #1)"),
        _ => None,
    }
}

const fn cut(from: Option<&'static str>, to: &'static str, across: &'static str) -> Cut {
    Cut { direction: "1", from, to: Some(to), side: Greater, across, on: "" }
}

fn on_branch(branch: &Expr, u: &Expr) -> Expr {
    if branch.as_integer() == Some(0) {
        u.apply("LambertW")
    } else {
        Expr::call("LambertW", [u.clone(), branch.clone()])
    }
}

fn branch_number(branch: &Expr) -> Result<i64> {
    let error = || Error::invalid(format!("the branch of LambertW must be a whole number, and not {}", branch.brief()));
    index(branch).ok_or_else(error)
}

fn numeric(arguments: &Arguments) -> Ball {
    let branch = if arguments.0.len() == 1 { Some(0.into()) } else { arguments.last().unique_integer() };
    branch.map_or_else(|| unknown(arguments.at(0)), |branch| arguments.at(0).lambert_w(&branch))
}

fn value(arguments: &[Expr]) -> Result<Option<Expr>> {
    let u = &arguments[0];
    match (arguments.get(1).map(branch_number).transpose()?, u.as_integer()) {
        (Some(0), _) => Ok(Some(u.apply("LambertW"))),
        (None, Some(0)) => Ok(Some(0.into())),
        (Some(_), Some(0)) => Err(Error::undefined("only the principal branch of LambertW has a value at 0")),
        _ => Ok(None),
    }
}

fn near(site: &mut dyn Site, arguments: &[Expr]) -> Result<Option<Expr>> {
    let (branch, u) = (branch_number(&arguments[0])?, &arguments[1]);
    let far = || fill("_omega(log(u) + 2*pi*I*m)", "m u", [&arguments[0], u]);
    let Some(point) = site.point() else { return Ok(Some(far())) };
    if site.is_at(0)? {
        return Ok(Some(if branch == 0 { u.apply("_lambert_at_zero") } else { far() }));
    }
    if !site.is_zero(&(point + formula("1/E")))? {
        return Ok(None);
    }
    // Branch -1 meets the principal one from above, and branch 1 from below.
    let regular = |branch: i64| fill("_lambert_at(LambertW(-1/E, m), log(-E*u))", "m u", [&branch.into(), u]);
    let folded = |sign: i64| fill("_lambert_at_fold(s*sqrt(2)*sqrt(E*u + 1))", "s u", [&sign.into(), u]);
    let (above, below) = match branch {
        0 => return Ok(Some(folded(1))),
        -1 => (folded(-1), regular(-2)),
        1 => (regular(1), folded(-1)),
        _ => (regular(branch), regular(branch - 1)),
    };
    Ok(Some(fill("(1 + _upper(u))/2*A + (1 - _upper(u))/2*B", "A B u", [&above, &below, u])))
}

/// W(p*exp(u)), where W(p) = w. Its derivative is W/(1 + W), so the k-th is q(w)/(1 + w)^(2k - 1) for a polynomial q.
fn regular_coefficients(orders: &[Expr], count: i64) -> Result<Vec<Expr>> {
    let (w, mut q) = (&orders[0], Poly::from_coefficients(&[0.into(), 1.into()]));
    listed(count, |k| {
        if k == 0 {
            return Ok(w.clone());
        }
        let above = Expr::sum(q.coefficients().into_iter().zip(0..).map(|(number, j)| Expr::from(number) * w.powi(j)));
        let slope = q.derivative();
        q = (slope.spread(1, 1)? + slope - q.scale(&(2 * k - 1).into())).spread(1, 1)?;
        Ok(above * (w + Expr::from(1)).powi(1 - 2 * k) / factorial(k)?)
    })
}

/// W as a series in u = sqrt(2*(E*z + 1)). With v = W + 1, u^2 = 2*(1 + (v - 1)*exp(v)), which is reverted.
fn fold_coefficients(_: &[Expr], count: i64) -> Result<Vec<Expr>> {
    let length = count as usize + 1;
    let square = listed(count + 1, |k| Ok(Expr::from(2 * (k + 1)) / factorial(k + 2)?))?;
    let square: Vec<Rational> = square.iter().filter_map(Expr::as_number).cloned().collect();
    let u = Poly::from_coefficients(&square).pow_series(&Rational::ratio(1, 2), length)?.spread(1, 1)?;
    let v = u.revert_series(length)?;
    listed(count, |k| Ok(if k == 0 { (-1).into() } else { v.coefficient(k as usize).into() }))
}
