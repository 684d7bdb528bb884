//! Series in several variables.

use branchwise::Session;

use super::{assert_refused, assert_text};
use crate::common::json;

#[test]
fn coefficients_are_the_known_numbers() {
    assert_text(&[
        // A multinomial coefficient, a Delannoy number, and the leading coefficient of Legendre's P_6.
        ("coefficient(series(1/(1 - x - y - z), [x, y, z], [0, 0, 0], 10), [2, 3, 4])", "1260"),
        ("coefficient(series(1/(1 - x - y - x*y), [x, y], [0, 0], [6, 6]), [5, 5])", "1683"),
        ("coefficient(series(1/sqrt(1 - 2*x*t + t^2), [x, t], [0, 0], [7, 7]), [6, 6])", "231/16"),
        ("coefficient(series(sqrt(x)*exp(y)/(y*(1 + x + y)), [x, y], [0, 0], 3), [3/2, 0])", "1"),
    ]);
}

#[test]
fn the_answer_says_where_it_holds() {
    assert_text(&[
        ("series(exp(x + y), [x, y], [0, 0], [2, 2])", "1 + x + y + x*y + O(x^2) + O(y^2)"),
        ("series(1/(exp(x + y) - exp(y)), [x, y], [0, 0], 1)", "1/x - 1/2 - y/x + O((abs(x) + abs(y))^2/x)"),
        (
            "series(1/(x + y), [y, x], [0, 0], 2)",
            "1/x - y/x^2 + O(y^2/x^3) note: This is expanded in the order given: y is small beside x.",
        ),
        (
            "series(1/(x + y^2), [x, y], [0, 0], 2)",
            "1/y^2 - x/y^4 + O(x^2/y^6) note: This is expanded in the order given: x is small beside y^2.",
        ),
        (
            "series((exp(x) - exp(y))/(x - y), [x, y], [0, 0], 2)",
            "1 + 1/2*x + 1/2*y + O((abs(x) + abs(y))^2) note: The remainder is not proved uniform near x - y = 0.",
        ),
        (
            "series(sqrt(x*y), [x, y], [0, 0], 2)",
            "exp(I*pi*k)*sqrt(x)*sqrt(y) where k = floor((pi - arg(x) - arg(y))/(2*pi))",
        ),
        ("series(x^a*exp(x + y), [x, y], [0, 0], 2)", "x^a*(1 + x + y) + O(x^a*(abs(x) + abs(y))^2)"),
        ("series(1/(a + x*y), [x, y], [0, 0], 1)", "1/a + O(abs(x) + abs(y)) if a != 0 1/(x*y) if a = 0"),
        ("series(sqrt(x*y), [x, y], [0, 0], 2, over=right)", "sqrt(x)*sqrt(y)"),
    ]);
}

/// The sum is near the function at points in these directions, where x is small beside y.
fn assert_right(function: &str, over: &str, directions: &[&str]) {
    let mut session = Session::new();
    session.run(&format!("s = series({function}, [x, y], [0, 0], 4, over={over})")).unwrap();
    for (x, y) in itertools::iproduct!(directions, directions) {
        let point = format!("x=({x})/10^6, y=({y})/10^3");
        let source = format!("N(evaluate(s, subs([x, y], {point})) - subs({function}, {point}) + 1 + I, 9)");
        let gap = session.run(&source).unwrap_or_else(|error| panic!("{source}: {error}")).to_string();
        assert_eq!(gap.lines().next(), Some("1.00000000 + 1.00000000*I"), "{function} at {point}");
    }
}

#[test]
fn the_sum_is_right_in_all_directions() {
    for function in [
        "sqrt(x^2*(1 + y))",
        "log(x*y + x^2*y)",
        "(-1 + x + I*y)^(1/3)",
        "acos(1 - x*y)",
        "atan(2*I + x - y)",
        "sqrt(x + y)",
        "sqrt(x*y)*sin(x + y)/(x + y)",
        "log(-x/y + x)*y",
        "x/(sqrt(x^2*(1 + y)) + 2*x)",
        "(x*y)^(pi + y)",
    ] {
        assert_right(function, "complex", &["1", "I", "-1", "-I", "(-4 + 3*I)/5"]);
    }
    for function in [
        "abs(x - y)*exp(x)",
        "abs(x*(1 + I*y))",
        "Max(x, y) + floor(1 + x*y)",
        "sign(x*y) + arg(I + y)",
        "cos(y)*exp(-1/y^2 + x)",
    ] {
        assert_right(function, "real", &["1", "-1"]);
    }
}

#[test]
fn they_are_values() {
    for order in ["5", "[3, 4]"] {
        let series = |function: &str| format!("series({function}, [x, y], [0, 0], {order})");
        for (made, function) in [
            ("log(s)", "x + x*y - y^2"),
            ("1/s^2", "exp(-2*x - 2*x*y + 2*y^2)"),
            ("diff(integrate(s, y), y)", "exp(x + x*y - y^2)"),
        ] {
            let ours = json(&format!("s = {}; {made}", series("exp(x + x*y - y^2)")));
            let theirs = json(&series(function));
            assert_eq!([&ours["terms"], &ours["order"]], [&theirs["terms"], &theirs["order"]], "{made}");
        }
    }
    assert_text(&[("diff(series(exp(x*y), [x, y], 0, [3, 3]), x)", "y + x*y^2 + O(x^2) + O(y^3)")]);
    assert_refused(&[
        ("1/series(sin(x*y), [x, y])", "leading term"),
        ("coefficient(series(exp(x + y), [x, y], [0, 0], 3), [2, 1])", "remainder"),
        ("series(x, [x, y], [0, 0]) + series(x, [x, y], [1, 0])", "different points"),
        ("series(x, [x, y]) + series(x, x)", "in one variable"),
        ("series(log(1 + exp(y/x)), [x, y])", "factor"),
        ("series(1/(sin(x + y)^2 + cos(x + y)^2 - 1), [x, y])", "division by zero"),
        ("series(x, [x, y], [0, 0, 0])", "2 items"),
    ]);
}
