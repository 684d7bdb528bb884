//! Pictures.

use std::path::Path;

use branchwise_functions::Evaluator;
use branchwise_kernel::{Error, trial};
use branchwise_render::Value;
use branchwise_render::plot::{self, Kind, Options};

use crate::call::{Call, Statement};
use crate::evaluate::Outcome;

pub(super) const STATEMENTS: &[Statement] = &[Statement {
    signature: "plot(result, file)",
    options: &[
        ("kind", "regions, error, surface or root_test for a series; surface, discs or root_test for a curve"),
        ("radius", "how far from the centre the picture reaches"),
        ("part", "re or im: what the height of a surface is"),
        ("only", "the number of the one branch or singular point to draw"),
    ],
    summary: "Draws the picture that suits a result, to a file whose name ends in .svg or .png.",
    examples: &[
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
        "error" => Ok(Kind::Error),
        "surface" => Ok(Kind::Surface),
        "discs" => Ok(Kind::Discs),
        "root_test" => Ok(Kind::RootTest),
        _ => Err(call.must_be(name, "regions, error, surface, discs or root_test")),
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
    let options = Options { kind, radius, imaginary: imaginary.unwrap_or(false), item };
    plot::write(&call.value("result")?, &options, Path::new(file))?;
    Ok(Value::Nothing)
}
