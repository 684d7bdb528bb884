//! Substitution, decimals, other forms, coefficients and `parameters=`.

use branchwise::{Format, Session};
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

use crate::common::{assert_verified, error, json, rendered, text};

fn assert_same(pairs: &[(&str, &str)]) {
    pairs.iter().for_each(|(source, direct)| assert_eq!(text(source), text(direct), "{source}"));
}

#[test]
fn substituting_is_expanding_the_other_function() {
    assert_same(&[
        ("subs(x^2 + y, x=y, y=x)", "y^2 + x"),
        ("subs(x - y, [x, y], [5, 3])", "2"),
        ("subs(series(exp(a*x), x, 0, 4), a=2)", "series(exp(2*x), x, 0, 4)"),
        ("subs(series(1/(a + z), z, 0, 2), a, 0)", "1/z + O(z^2)"),
        ("subs(series(sqrt(a + z), z, 0, 2), a=-1)", "series(sqrt(z - 1), z, 0, 2)"),
        ("subs(series(exp(a*x), x, 0, 3), x=t^2, a=3)", "series(exp(3*t^2), t, 0, 6)"),
        ("subs(series(exp(a*x), x, 0, 3), x=a, a=x)", "series(exp(a*x), a, 0, 3)"),
        ("subs(series(log(x), x, 1, 3), x=1 + h)", "series(log(1 + h), h, 0, 3)"),
        ("subs(series(exp(x), x, 0, 3), x=2)", "5"),
        ("subs(series(exp(a*x + y), [x, y], 0, 2), a=2)", "series(exp(2*x + y), [x, y], 0, 2)"),
        ("subs(coefficient(series(1/(a + z), z, 0, 2), -1), a=0)", "1"),
        ("subs(coefficient(series(tan(z), z, a, 2), 1), a=0)", "1"),
    ]);
    assert!(error("subs(coefficient(series(cot(z), z, a, 1), 0), a=0)").to_string().contains("only if"));
    assert!(text("assume(a > 0); subs(simplify(sqrt(a^2)), a=-1)").contains("against the assumption"));
    assert!(error("subs(x, x=1, x=2)").to_string().contains("two values"));
}

#[test]
fn decimals_are_those_of_each_constant() {
    let [first, second] = ["EulerGamma", "EulerGamma^2/2 + pi^2/12"].map(|constant| text(&format!("N({constant}, 6)")));
    assert_eq!(text("N(series(gamma(1 + a*x), x, 0, 3), 6)"), format!("1 - {first}*a*x + {second}*a^2*x^2 + O(x^3)"));
    assert_eq!(text("N(pi*x/2 + sqrt(2) + 1 + sqrt(y), 3)"), "1.57*x + sqrt(y) + 2.41");
    assert_eq!(text("N(series(exp(x), x, 1, 2), 3)"), "2.72 + 2.72*(x - 1) + O((x - 1)^2)");
    assert_eq!(json("N(series(exp(pi*x), x, 0, 2), 3)")["terms"][1]["coefficient"], "3.14");
    assert_same(&[("N(series(exp(pi*x), x, 0, 3), 2)^2", "series(exp(2*pi*x), x, 0, 3)")]);
}

#[test]
fn another_form_has_the_same_value() {
    for (statement, operand, form) in [
        ("expand", "(1 + x)^3", "x^3 + 3*x^2 + 3*x + 1"),
        ("expand", "(x + I)*(x - I)/x", "x + 1/x"),
        ("factor", "x^4 - 1", "(x - 1)*(x + 1)*(x^2 + 1)"),
        ("factor", "(x^2 - 1)/(x^2 + 2*x + 1)", "(x - 1)/(x + 1)"),
        ("factor", "-360/7", "-2^3*3^2*5/7"),
        ("simplify", "sin(x)^2 + cos(x)^2", "1"),
        ("simplify", "(x^2 - y^2)/(x - y)", "x + y"),
    ] {
        assert_eq!(text(&format!("{statement}({operand})")), form);
        assert_eq!(text(&format!("{operand} == {form}")), "true");
    }
    assert_eq!(text("expand(series((1 + x)^a, x, 0, 3))"), "1 + a*x + (a^2/2 - a/2)*x^2 + O(x^3)");
    assert_verified("factor(series((a^2 - 1)*log(z^2 + z^3)*exp(a*z), z, 0, 2))");
}

#[test]
fn a_determinant_is_the_sum_over_permutations() {
    let rng = &mut SmallRng::seed_from_u64(3);
    for symbols in [["1", "1/2"], ["x", "y"], ["sqrt(2)", "1/x"]].iter().cycle().take(30) {
        let mut entry = || {
            format!("({}*{} + {})", rng.random_range(-1..=1), symbols[rng.random_range(0..2)], rng.random_range(0..2))
        };
        let [a, b, c, d, f, g, h, k, m] = [(); 9].map(|()| entry());
        let sum = format!("{a}*({f}*{m} - {g}*{k}) - {b}*({d}*{m} - {g}*{h}) + {c}*({d}*{k} - {f}*{h})");
        assert_eq!(text(&format!("det([[{a}, {b}, {c}], [{d}, {f}, {g}], [{h}, {k}, {m}]]) == {sum}")), "true");
    }
    assert!(error("det([[1, 2]])").to_string().contains("square"));
}

#[test]
fn coefficients_by_list_or_by_power() {
    assert_same(&[
        ("coefficients(series(1/(1 - x^2), x, 0, 4))", "[1, 0, 1, 0]"),
        ("coefficients(series(1/sqrt(x) + x, x, 0, 3/2))", "[1, 0, 0, 1]"),
        ("coefficients((a + x)^2, x)", "[a^2, 2*a, 1]"),
        ("coefficient((a + x)^3, x^2)", "3*a"),
        ("coefficient(series(x/(x - 2), x, oo, 4), 1/x^3)", "8"),
        ("pade(series(exp(x), x, 0, 5), 2, 2)", "pade(exp(x), x, 0, 2, 2)"),
    ]);
}

#[test]
fn parameters_by_one_option() {
    let energy = "sqrt(p^2*c^2 + m^2*c^4), p, 0, 4";
    assert_same(&[
        (&format!("series({energy}, parameters=positive)"), &format!("assume(c > 0, m > 0); series({energy})")),
        ("assume(a < 0); series(abs(a)*sqrt(b^2 + x), x, 0, 1, parameters=positive)", "-a*b + O(x)"),
        ("limit(exp(-a*x), x, oo, parameters=positive); abs(a)", "abs(a)"),
    ]);
    assert_eq!(text("series(1/(a + z), z, 0, 1, parameters=generic)"), "1/a + O(z)\n  provided a != 0");
    assert_verified(&format!("series({energy}, parameters=generic)"));
    let notes = |source: &str| Session::new().run(source).unwrap().notes().join("\n");
    assert!(notes(&format!("series({energy})")).contains("assume(c > 0, m > 0)"));
    assert_eq!(notes("series(a*log(z^2 + z^3), z, 0, 2)"), "");
}

#[test]
fn several_logarithms_are_written_as_one() {
    let source = "assume(m > 0, mu > 0); series((4*pi*mu^2/m^2)^t, t, 0, 3)";
    assert_eq!(text(source), "1 + log(4*pi*mu^2/m^2)*t + log(4*pi*mu^2/m^2)^2*t^2/2 + O(t^3)");
    assert_verified(source);
}

#[test]
fn little_o() {
    assert_eq!(text("series(sin(z), z, 0, o(z^3))"), "z - 1/6*z^3 + o(z^3)");
    assert_eq!(text("series(z + z^(4/3)*exp(z), z, 0, o(z))"), "z + o(z)");
    assert_eq!(text("series(x/(x - 1), x, oo, 2, remainder=o)"), "1 + 1/x + o(1/x)");
    assert_eq!(rendered("series(exp(z), z, 0, o(z))", Format::Sympy, 20), "1 + z + O(z**2)");
    assert_same(&[
        ("truncate(series(exp(z), z, 0, o(z)))", "1 + z"),
        ("series(exp(z), z, 0, O(z^2))", "1 + z + O(z^2)"),
    ]);
    assert!(text("(1 + x + o(x))^2").contains("takes o(x) to be O(x^2)"));
}

#[test]
fn the_names_of_statements_stay_free() {
    assert_same(&[
        ("sum = 2; factor = 3; sum*factor(1 + 1)", "12"),
        ("series(det*x + expand, x, 0, 2)", "expand + det*x"),
        ("diff(sum(x), x)", "sum'(x)"),
        ("assuming = 2; assuming + 1", "3"),
    ]);
}

#[test]
fn statements_take_values_from_a_program() {
    let call = |name, arguments: &[&str]| {
        let mut session = Session::new();
        let values: Vec<_> = arguments.iter().map(|text| session.parse(text).unwrap().into()).collect();
        session.call(name, &values, &[]).unwrap().to_string()
    };
    assert_eq!(call("subs", &["x^2 + y", "[x, y]", "[y, 3]"]), "y^2 + 3");
    assert_eq!(call("sum", &["k^2", "k", "1", "3"]), "14");
    assert_eq!(call("integrate", &["x*sin(x)", "x", "0", "pi"]), "pi");
    assert_eq!(call("series", &["sum(q^k, k, 0, oo)", "q", "0", "2"]), "1 + q + O(q^2)");
}
