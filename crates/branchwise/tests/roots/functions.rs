//! `fuss_catalan`, `fuss_catalan_gf`, `brn` and `mat`.

use super::{agreement, digits_of_root, field, items, parsed, value};
use crate::common::{error, json, json_with_digits, text};

fn decimal(expr: &str) -> branchwise_kernel::Ball {
    value(&field(&json_with_digits(&format!("N({expr})"), 100)["sympy"]), "")
}

#[test]
fn numbers() {
    assert_eq!(
        text("[fuss_catalan(10, 2, 1), fuss_catalan(0, mu, 0), fuss_catalan([1, 1], [2, 3], 1)]"),
        "[16796, 1, 5]"
    );
    assert_eq!(text("fuss_catalan(3, mu, r)"), "r*(3*mu + r - 1)*(3*mu + r - 2)/6");
    assert!(error("fuss_catalan(-1, 2, 1)").to_string().contains("whole number"));
}

#[test]
fn values_solve_their_equations() {
    let cases = [
        ("brn(7, 3, 1/8)", "x^7 - 1 - x^3/8"),
        ("brn(12, [7, 3], [-3/10, -8*I/25])", "x^12 - 1 + 3*x^7/10 + 8*I*x^3/25"),
        ("mat(12, 1, [7, 3], [-1/40, -2/75])", "x^12 - 1 + 3*x^7/10 + 8*x^3/25"),
        ("exp(mat(2, 0, 1, 1/3) - 1)", "x^2 - 1 - 2*x/3"),
        ("fuss_catalan_gf(1 + I, 1, 1/5)", "x - 1 - x^(1 + I)/5"),
        ("fuss_catalan_gf(3, 1, 4*(3 + 4*I)/135)", "x - 1 - 4*(3 + 4*I)/135*x^3"),
    ];
    for (expr, equation) in cases {
        assert!(digits_of_root(equation, &decimal(expr), "") > 98.0, "{expr}");
    }
}

#[test]
fn the_boundary_has_values_and_nothing_past_it() {
    let cases = [
        ("fuss_catalan_gf(3, 1/2, 4/27)", "sqrt(3/2)"),
        ("fuss_catalan_gf(1/2, 1/2, -2*I)", "-I"),
        ("fuss_catalan_gf(2, 1, 1/4 - 1/10^60)", "2/(1 + 2/10^30)"),
        // f = 9/5 is a double root of f = 1 + z1*f^2 + z2*f^3 here.
        ("fuss_catalan_gf([2, 3], 1, [5/27, 25/729])", "9/5"),
    ];
    for (expr, exact) in cases {
        assert!(agreement(&decimal(expr), &value(&parsed(exact), "")) > 98.0, "{expr}");
    }
    let message = |expr: &str| error(&format!("N({expr})")).to_string();
    assert!(message("fuss_catalan_gf(3, 1, 4/27 + 1/10^200)").contains("necessary bound |z| <="));
    assert!(message("brn(1, [2, 3], [1/10, 1])").contains("necessary bound |z2| <="));
    assert!(message("fuss_catalan_gf([2, 3], 1, [5/27, 25/729 + 1/10^200])").contains("exact bound fails"));
}

#[test]
fn series_in_several_variables_have_the_numbers_as_coefficients() {
    let at = "m=-5/2, r=2/3";
    for orders in ["5", "[3, 4]"] {
        for t in ["[0, 0]", "[1, 0]", "[0, 3]", "[2, 2]"] {
            let source =
                format!("coefficient(series(fuss_catalan_gf([2, m], r, [x, y]), [x, y], [0, 0], {orders}), {t})");
            let number = parsed(&format!("fuss_catalan({t}, [2, m], r)"));
            assert!(agreement(&value(&field(&json(&source)["sympy"]), at), &value(&number, at)) > 100.0, "{source}");
        }
    }
    // The fox product solves its equation.
    let residual = "b = series(brn(3, [1, 2], [x, y]), [x, y], [0, 0], 4); b^3 - 1 - x*b - y*b^2";
    assert!(crate::common::text(residual).starts_with("O("));
    assert!(error("series(brn(3, [1, 2], [x + 1/9, y]), [x, y], [0, 0], 3)").to_string().contains("tend to 0"));
}

#[test]
fn series_match_the_values() {
    let cases = [
        ("fuss_catalan_gf(m, r, z)", "0"),
        ("fuss_catalan_gf([2, m], r, [sin(z), z^2])", "0"),
        ("fuss_catalan_gf(2 + z, 1/(1 - z), z)", "0"),
        ("mat(12, 2, [7, 3], [z, sqrt(z)])", "0"),
        ("fuss_catalan_gf(7/3, 1/2, z)", "1/10"),
        ("fuss_catalan_gf([2, -1/2], 3, [z, 1/20 + z^2])", "I/10"),
    ];
    for (function, point) in cases {
        let series = json(&format!("series({function}, z, {point}, 5)"));
        let term = |term: &serde_json::Value| field(&term["coefficient"]) * parsed("h").pow(&field(&term["exponent"]));
        let sum = branchwise_expr::Expr::sum(items(&series["terms"]).iter().map(term));
        let at = format!("m=-5/2, r=2/3, h=1/10^20, z={point} + h");
        assert!(agreement(&value(&sum, &at), &value(&parsed(function), &at)) > 93.0, "{function}");
    }
    assert!(error("series(fuss_catalan_gf(2, 1, z), z, 1/4, 2)").to_string().contains("boundary"));
}
