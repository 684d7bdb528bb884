//! Pictures.

use std::path::Path;

use branchwise_functions::Evaluator;
use branchwise_kernel::{Error, Rational, trial};
use branchwise_render::Value;
use branchwise_render::plot::{self, Kind, Options};

use crate::call::{Call, Statement};
use crate::evaluate::Outcome;

/// As many partial sums as a legend has room for.
const MOST_ORDERS: usize = 12;

pub(super) const STATEMENTS: &[Statement] = &[Statement {
    signature: "plot(result, file)",
    options: &[
        ("kind", "values, error, regions, surface or root_test for a series; surface, discs or root_test for a curve"),
        ("range", "[a, b]: the ends of the line along which a series is drawn"),
        ("orders", "a list: the orders of the partial sums, or their numbers of terms for an asymptotic expansion"),
        ("title", "words in double quotes"),
        ("radius", "how far from the centre the picture reaches"),
        ("part", "re or im: what the height of a surface is"),
        ("only", "the number of the one branch or singular point to draw"),
    ],
    summary: "Draws the picture that suits a result, to a file whose name ends in .svg or .png.",
    examples: &[
        r#"plot(series(tan(x), x, 0, 12), "tan.svg", range=[-3, 3], orders=[2, 6, 12], title="The tangent")"#,
        r#"plot(series((z^2 + z^3)^(3/2), z), "regions.svg")"#,
        r#"plot(puiseux(w^3 - z*w - z, z, w), "surface.png", part=im)"#,
        r#"plot(roots(3*x^12 + 2*x^7 + 4*x^3 - 20, x), "roots.svg")"#,
    ],
    run: draw,
}];

fn draw(call: &mut Call) -> Outcome<Value> {
    if !call.context.may_write_files {
        return Err(Error::invalid("plot cannot be part of an expression").into());
    }
    // A picture is drawn on all threads, and written once.
    trial::leave();
    let (file, _) = call.word("file").map_err(|_| call.must_be("file", "a name in double quotes"))?;
    let kind = call.optional("kind", |call, name| match call.word(name)?.0 {
        "regions" => Ok(Kind::Regions),
        "values" => Ok(Kind::Values),
        "error" => Ok(Kind::Error),
        "surface" => Ok(Kind::Surface),
        "discs" => Ok(Kind::Discs),
        "root_test" => Ok(Kind::RootTest),
        _ => Err(call.must_be(name, "values, error, regions, surface, discs or root_test")),
    })?;
    let imaginary = call.optional("part", |call, name| match call.word(name)?.0 {
        part @ ("re" | "im") => Ok(part == "im"),
        _ => Err(call.must_be(name, "re or im")),
    })?;
    let radius =
        call.optional("radius", |call, name| match Evaluator::new(64, false).value(&call.expr(name)?)?.to_f64() {
            (radius, 0.0) if (1e-100..1e100).contains(&radius) => Ok(radius),
            _ => Err(call.must_be(name, "a positive number")),
        })?;
    let item = call.optional("only", |call, name| {
        call.count(name)?.checked_sub(1).ok_or_else(|| call.must_be(name, "1 or more"))
    })?;
    let (range, orders) = (call.optional("range", range)?, call.optional("orders", orders)?);
    let title = call.optional("title", |call, name| match call.word(name) {
        Ok((words, arguments)) if arguments.is_empty() => Ok(words.to_owned()),
        _ => Err(call.must_be(name, "words in double quotes")),
    })?;
    let (result, imaginary) = (call.value("result")?, imaginary.unwrap_or(false));
    let is_marked = !matches!(kind, Some(Kind::Regions | Kind::Surface));
    let convergence = if is_marked { super::proved::marked_radius(&result)? } else { None };
    let options = Options { kind, radius, imaginary, item, range, orders, title, convergence };
    plot::write(&result, &options, Path::new(file))?;
    Ok(Value::Nothing)
}

fn range(call: &mut Call, name: &str) -> Outcome<(f64, f64)> {
    let end = |end| Evaluator::new(64, false).value(end).ok().map(|value| value.to_f64());
    match Vec::from_iter(call.expr(name)?.items().iter().map(end))[..] {
        [Some((low, 0.0)), Some((high, 0.0))] if (1e-100..1e100).contains(&(high - low)) => Ok((low, high)),
        _ => Err(call.must_be(name, "a list of two real numbers, the smaller first")),
    }
}

fn orders(call: &mut Call, name: &str) -> Outcome<Vec<Rational>> {
    let list = call.value(name)?.operand()?;
    let orders: Option<Vec<_>> = list.items().iter().map(|order| order.as_number().cloned()).collect();
    let orders = orders.filter(|orders| (1..=MOST_ORDERS).contains(&orders.len()));
    orders.ok_or_else(|| call.must_be(name, &format!("a list of 1 to {MOST_ORDERS} rational numbers")))
}
