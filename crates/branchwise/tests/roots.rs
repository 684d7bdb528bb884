//! Roots by series. Each snapshot is checked against its equation or a published value.

mod domains;
mod functions;
mod numerical;
mod series;

use branchwise_expr::Expr;
use branchwise_functions::prelude::*;
use branchwise_functions::{Evaluator, formula};
use branchwise_kernel::Ball;
use serde_json::Value as Json;

const BITS: u32 = 600;

fn parsed(text: &str) -> Expr {
    formula(text.replace("Function('fuss_catalan_gf')", "fuss_catalan_gf").leak())
}

fn field(json: &Json) -> Expr {
    parsed(json.as_str().expect("a string"))
}

fn items(json: &Json) -> &[Json] {
    json.as_array().expect("an array")
}

/// An evaluator with these values, as in `a=1, b=2`.
fn evaluator(bindings: &str) -> Evaluator {
    let mut evaluator = Evaluator::new(BITS, false);
    for (name, value) in bindings.split(", ").filter_map(|binding| binding.split_once('=')) {
        let value = evaluator.value(&parsed(value)).unwrap();
        evaluator.bind(name, value);
    }
    evaluator
}

fn value(expr: &Expr, bindings: &str) -> Ball {
    evaluator(bindings).value(expr).unwrap_or_else(|error| panic!("{expr}: {error}"))
}

/// The decimal digits to which two values agree.
fn agreement(left: &Ball, right: &Ball) -> f64 {
    (right.magnitude() - (left - right).magnitude()) as f64 * std::f64::consts::LOG10_2
}

/// The digits to which `root` solves the equation in x, by the size of a Newton step.
fn digits_of_root(equation: &str, root: &Ball, bindings: &str) -> f64 {
    let (mut evaluator, equation) = (evaluator(bindings), parsed(equation));
    evaluator.bind("x", root.clone());
    let step = evaluator.value(&(&equation / equation.derivative("x").unwrap())).unwrap();
    agreement(&(root - step), root)
}
