//! Algebraic curves.

use branchwise_curves::{Curve, Options, Point, written};
use branchwise_expr::{Constant, Expr, Kind};
use branchwise_kernel::Error;
use branchwise_render::Value;
use branchwise_render::curves::{Branches, Notation, Permutations, Singularities};
use itertools::Itertools;

use crate::call::{Call, Statement};
use crate::evaluate::Outcome;

const ROOT_TEST: (&str, &str) =
    ("root_test", "true, or an order (512 for true): estimate each radius from the coefficients too");

pub(super) const STATEMENTS: &[Statement] = &[
    Statement {
        signature: "puiseux(f, z, w, z0=0, n=6)",
        options: &[
            ("radii", "true: give each branch's radius of convergence"),
            ROOT_TEST,
            ("exact", "false: give the coefficients as decimals"),
        ],
        summary: "All branches w(z) of f = 0 at z0, with every term of exponent below n; item i is sheet i.",
        examples: &["puiseux(w^3 + 2*z^3*w - z^7, z, w, 0, 6)", "puiseux(z*w^2 - w + 1, z, w, 0, 5, radii=true)"],
        run: puiseux,
    },
    Statement {
        signature: "singularities(f, z, w)",
        options: &[("at", "one centre, which may be a regular point or oo"), ROOT_TEST],
        summary: "Each singular point of f = 0, with its branches' types, proved radii and limiting points.",
        examples: &["singularities(z*w^2 - w + 1, z, w)", "singularities(w^5 - w + z, z, w, at=0)"],
        run: singularities,
    },
    Statement {
        signature: "monodromy(f, z, w)",
        options: &[],
        summary: "The permutation of the sheets of f = 0 round each branch point.",
        examples: &["monodromy(w^3 - 3*w + z, z, w)"],
        run: monodromy,
    },
    Statement {
        signature: "continuation(f, z, w, w0, path)",
        options: &[],
        summary: "The value at the end of a polygon of the branch w(z) of f = 0 that starts nearest to w0.",
        examples: &["continuation(w^2 - z, z, w, 1, [1, I, -1, -I, 1])"],
        run: continuation,
    },
    Statement {
        signature: "genus(f, z, w)",
        options: &[],
        summary: "The genus of the irreducible curve f = 0.",
        examples: &["genus(w^2 - z^3 + z, z, w)"],
        run: genus,
    },
];

fn curve(call: &mut Call) -> Outcome<(Curve, Notation)> {
    let (f, z, w) = (call.equation("f")?, call.symbol("z")?, call.symbol("w")?);
    let curve = Curve::new(&f, &z, &w).map_err(|error| call.blame("f", error))?;
    if curve.has_vertical_lines() {
        call.context.note(format!("a factor in {z} alone has no branches, and is left out"));
    }
    Ok((curve, Notation { z, w, digits: call.context.digits }))
}

/// A curve for a statement that sees each sheet once.
fn reduced_curve(call: &mut Call) -> Outcome<(Curve, Notation)> {
    let (curve, notation) = curve(call)?;
    if curve.has_repeated_factor() {
        call.context.note("a repeated factor is counted once");
    }
    Ok((curve, notation))
}

fn point(call: &mut Call, name: &str) -> Outcome<Point> {
    Point::new(&call.expr(name)?).map_err(|error| call.blame(name, error))
}

/// The value of an option that is written as `true` or `false`.
fn switch(call: &mut Call, name: &str) -> Option<bool> {
    match call.node(name).map(|node| node.as_name()) {
        Some(Some("true" | "True")) => Some(true),
        None | Some(Some("false" | "False")) => Some(false),
        _ => None,
    }
}

fn options(call: &mut Call) -> Outcome<Options> {
    const PAPERS_ORDER: usize = 512;
    const LEAST_ORDER: usize = 16;
    let radii = switch(call, "radii").ok_or_else(|| call.must_be("radii", "true or false"))?;
    let root_test = match switch(call, "root_test") {
        Some(is_on) => is_on.then_some(PAPERS_ORDER),
        None => Some(call.count("root_test")?),
    };
    if root_test.is_some_and(|order| order < LEAST_ORDER) {
        return Err(call.must_be("root_test", &format!("true, false, or an order of {LEAST_ORDER} or more")));
    }
    Ok(Options { digits: call.context.digits, radii, root_test })
}

fn puiseux(call: &mut Call) -> Outcome<Value> {
    let ((curve, notation), given, order) = (curve(call)?, call.expr("z0")?, call.rational("n")?);
    let centre = Point::new(&given).map_err(|error| call.blame("z0", error))?;
    let is_exact = !call.has("exact") || switch(call, "exact").ok_or_else(|| call.must_be("exact", "true or false"))?;
    let (branches, notes) = if is_exact {
        (curve.puiseux(&centre, &order, &options(call)?)?, Vec::new())
    } else {
        let found = curve.decimal_puiseux(&centre, &order, &options(call)?)?;
        let unproved = "A part that is zero to 300 more digits is shown as 0, and is not proved to be.";
        (found.branches, Vec::from_iter((!found.are_zeros_proved).then(|| unproved.to_owned())))
    };
    call.context.caveats.extend(notes);
    // The sheets at infinity are right in every direction.
    let point = match centre.number() {
        Some(number) => std::cmp::min_by_key(written(number)?, given, Expr::text_length),
        None => Constant::ComplexInfinity.into(),
    };
    Ok(Value::report(Branches { curve: call.equation("f")?, notation, point, order, branches }))
}

fn singularities(call: &mut Call) -> Outcome<Value> {
    let ((curve, notation), options) = (reduced_curve(call)?, options(call)?);
    let centres = match call.optional("at", point)? {
        Some(centre) => vec![curve.branches_at(&centre, &options)?],
        None => curve.singularities(&options)?,
    };
    Ok(Value::report(Singularities { notation, centres, is_complete: !call.has("at") }))
}

fn monodromy(call: &mut Call) -> Outcome<Value> {
    let (curve, notation) = reduced_curve(call)?;
    Ok(Value::report(Permutations { monodromy: curve.monodromy(notation.digits)?, notation }))
}

fn continuation(call: &mut Call) -> Outcome<Value> {
    let ((curve, Notation { z, w, .. }), start, path) = (curve(call)?, call.expr("w0")?, call.expr("path")?);
    if !matches!(path.kind(), Kind::List(corners) if !corners.is_empty()) {
        return Err(call.must_be("path", "a list of points, such as [1, I, -1]"));
    }
    let value = curve.continuation(&start, path.items(), &call.equation("f")?, [&z, &w]);
    Ok(value.map_err(|error| call.blame("path", error))?.into())
}

fn genus(call: &mut Call) -> Outcome<Value> {
    match &reduced_curve(call)?.0.genera()?[..] {
        [genus] => Ok(Expr::from(*genus as i64).into()),
        genera => {
            let (count, list) = (genera.len(), genera.iter().join(", "));
            let message = format!("the curve is reducible: its {count} components have genus {list}");
            Err(call.blame("f", Error::undefined(message)))
        }
    }
}
