//! Arithmetic and calculus on series in one variable.

use branchwise::{Expr, Over, Session};

use super::{assert_refused, assert_series_of, assert_text};
use crate::common::json;

#[test]
fn a_remainder_is_what_the_operands_determine() {
    assert_text(&[
        ("1/(1 - x + O(x^2))", "1 + x + O(x^2)"),
        ("x + x^5 + O(x^3)", "x + O(x^3)"),
        ("1/x^3 + O(1/x)", "1/x^3 + O(1/x)"),
        ("integrate(1 + O(1/x, [x, 0]))", "O(log(x))"),
        ("O(x^2) - O(x^2)", "O(x^2)"),
        ("(x + O(x^3))^2/x^3", "1/x + O(x)"),
        ("exp(1/x + O(x, [x, 0]))", "exp(1/x)*(1 + O(x))"),
        ("1/(x + 1 + O(1/x))", "1/x - 1/x^2 + O(1/x^3)"),
        ("series(sin(x), x, 0, 5)/series(cos(x), x, 0, 4)", "x + 1/3*x^3 + O(x^5)"),
        ("x*(1 + O(x^2*log(x)))", "x + O(log(x)*x^3)"),
        ("x*series(x^x, x, 0, 1)", "x + O(log(x)*x^2)"),
    ]);
    assert_refused(&[
        ("1/O(x^2)", "leading term"),
        ("exp(O(x)/x)", "constant term"),
        ("series(exp(x), x, 0) + series(exp(x), x, 1)", "about 1"),
        ("series(exp(x), x) + series(exp(y), y)", "cannot be combined"),
        ("series(sqrt(x), x, over=left) + series(x, x, over=right)", "different directions"),
        ("coefficient(series(sin(x), x, 0, 3), 3)", "remainder"),
    ]);
}

/// Whatever the unknown terms are, the known ones stay as they are.
#[test]
fn known_terms_do_not_depend_on_unknown_ones() {
    for outer in ["1/u", "u^3/(1 - cos(u))", "log(u)", "sqrt(u + u^2)", "exp(u)/u^2", "(exp(u) - 1)^4", "u^u"] {
        let series = |rest: &str| format!("u = 2*x - x^2 + {rest}; series({outer}, x, 0, n, over=right)");
        let known = json(&format!("n = 12; {}", series("O(x^4)")));
        let order = known["order"].as_str().unwrap();
        assert_ne!(order, "12", "{outer}");
        for rest in ["7*x^4", "-x^4/3 + x^5"] {
            assert_eq!(json(&format!("n = {order}; {}", series(rest)))["terms"], known["terms"], "{outer}");
        }
    }
}

#[test]
fn derivatives_and_integrals_hold_in_all_directions() {
    assert_series_of("diff(series(z^z, z, 0, 4))", "z^z*(log(z) + 1)");
    assert_series_of("diff(series(sqrt(z^2 + z^3), z, 0, 5))", "(2*z + 3*z^2)/(2*sqrt(z^2 + z^3))");
    assert_series_of("diff(series(asin(z), z, 1, 3))", "1/sqrt(1 - z^2)");
    assert_series_of("diff(series(atan(z), z, oo, 6), z, 2)", "-2*z/(1 + z^2)^2");
    assert_series_of("diff(series(exp(a*z), z, 0, 4), a)", "z*exp(a*z)");
    assert_eq!(json("verify(diff(series(log(z^2 + z^3)^2, z, 0, 3)))")["value"], true);
    assert_series_of("integrate(series(log(z^2 + z^3), z, 0, 3))", "z*log(z^2 + z^3) - 3*z + log(1 + z)");
    assert_series_of("integrate(series(1/(z*(1 - z)), z, 0, 3))", "log(z) - log(1 - z)");
    assert_series_of("integrate(series(exp(-z^2), z, oo, 5))", "-sqrt(pi)/2*erfc(z)");
}

#[test]
fn composition_follows_the_branch() {
    assert_series_of("compose(series(log(z), z, 1, 4), series(cos(x), x, 0, 8))", "log(cos(x))");
    assert_series_of(
        "compose(series(sqrt(z + z^2), z, 0, 3), series(x^2 + x^3, x))",
        "sqrt((x^2 + x^3)*(1 + x^2 + x^3))",
    );
    assert_series_of("compose(series(log(z), z, -1, 4), series(-exp(I*x), x))", "log(-exp(I*x))");
    assert_text(&[("compose(series(exp(z), z, 0, 4), sin(x))", "1 + x + 1/2*x^2 + O(x^4)")]);
    assert_refused(&[
        ("compose(series(exp(z), z), series(cos(x), x))", "does not tend to 0"),
        ("compose(series(sqrt(z), z, over=right), series(sin(x), x))", "leaves the directions"),
    ]);
}

#[test]
fn a_function_of_its_reverted_series_is_the_variable() {
    for (function, place) in [
        ("u*exp(u)", "0, 7"),
        ("u^2 + u^3", "0, 7"),
        ("u^2 + u^3", "0, 7, over=left"),
        ("I*u^3 - u^4", "0, 7"),
        ("u^3 + u^4", "0, 7, over=real"),
        ("cos(u)", "0, 8"),
        ("1/u + u", "0, 4"),
        ("sqrt(u) + u", "0, 3, over=right"),
        ("u + log(u)", "oo, 3"),
        ("a*u + b*u^2", "0, 5"),
    ] {
        let residual =
            json(&format!("s = revert(series({}, x, {place})); u = s; {function} - x", function.replace('u', "x")));
        assert_eq!(residual["terms"].as_array().map(Vec::len), Some(0), "{function}: {residual}");
    }
    assert_series_of("revert(series(x*exp(x), x, 0, 7))", "LambertW(x)");
    assert_series_of("revert(series(x^2/(1 - x)^2, x, 0, 7))", "sqrt(x)/(1 + sqrt(x))");
    // The inverse of the left side of x^2 + x^3 is negative.
    assert_text(&[("coefficient(revert(series(x^2 + x^3, x, 0, 5, over=left)), 1/2)", "-1")]);
    assert_refused(&[("revert(series(1 + x^9, x))", "leading term")]);
}

#[test]
fn pade_approximants_match_the_series() {
    for (function, point, above, below) in
        [("exp(x)", "0", 4, 3), ("log(x)", "2", 2, 3), ("(1 + x)^a", "0", 2, 2), ("atan(x)", "oo", 3, 2)]
    {
        let order = above + below + 1;
        let gap =
            json(&format!("series(pade({function}, x, {point}, {above}, {below}) - {function}, x, {point}, {order})"));
        assert_eq!(gap["terms"].as_array().map(Vec::len), Some(0), "{function}: {gap}");
    }
    assert_text(&[
        ("pade(exp(x), x, 0, 1, 1)", "(1 + 1/2*x)/(1 - 1/2*x)"),
        ("pade(cot(x), x, 0, 2, 3)", "(1 - 2/5*x^2)/(x - 1/15*x^3)"),
        ("pade(1/(1 - x), x, 0, 3, 3)", "1/(1 - x)"),
        (
            "pade(cos(x), x, 0, 1, 1)",
            "1 note: No ratio of these degrees has all the terms; this one agrees to order 2.",
        ),
    ]);
    assert_refused(&[
        ("pade(sqrt(x), x, 0, 1, 1)", "whole powers"),
        ("pade(sqrt(x), x, -1, 1, 1)", "whole powers"),
        ("pade(series(exp(x), x, 0, 4), x, 0, 2, 2)", "order 5"),
    ]);
}

#[test]
fn the_library_has_the_same_operations() -> branchwise::Result<()> {
    let (mut session, x) = (Session::new(), Expr::symbol("x"));
    let sine = session.series(&x.sin(), &x, 0, 6)?;
    assert_eq!(sine.compose(&sine.revert()?)?.to_string(), "x + O(x^6)");
    assert_eq!(sine.integrate()?.diff()?.coefficient(5)?.to_string(), "1/120");
    assert_eq!(session.limit(&x.pow(-1), &x, 0, Over::Left)?.to_string(), "-oo");
    assert_eq!(session.residue(&x.sin().pow(-3), &x, 0)?.to_string(), "1/2");
    assert_eq!(session.pade(&x.exp(), &x, 0, [0, 1])?.to_string(), "1/(1 - x)");
    Ok(())
}
