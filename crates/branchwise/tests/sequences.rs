//! The general coefficient, against the terms of the series itself.

use branchwise::{ErrorKind, Expr, Format, Session};
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

use crate::common::{error, json, rendered, snapshot, text, transcript};

const VALUES: &str = "a=2/3, b=-5/7, c=9/4";

fn run(session: &mut Session, source: &str) -> String {
    session.run(source).unwrap_or_else(|error| panic!("{source}: {error}")).to_expr().unwrap().to_string()
}

/// A session in which f is the function, and s its series by the engine alone.
fn expanded(function: &str, order: i64) -> Session {
    let mut session = Session::new();
    let source = format!("f = {function}; s = series(subs(f, {VALUES}), x, 0, {order})");
    let source = match function.contains("solve_series") {
        true => source.replace("subs(f,", &format!("subs({},", function.replace("x, 0, 3", &format!("x, 0, {order}")))),
        false => source,
    };
    session.run(&source).unwrap_or_else(|error| panic!("{source}: {error}"));
    session
}

fn assert_formula(function: &str, indices: &[i64]) {
    let mut session = expanded(function, indices[indices.len() - 1] + 1);
    session.run("F = coefficient(f, x, n)").unwrap_or_else(|error| panic!("{function}: {error}"));
    for n in indices {
        let gap = format!("simplify(subs(F, n={n}, {VALUES}) - coefficient(s, {n}))");
        assert_eq!(run(&mut session, &gap), "0", "{function} at {n}");
    }
}

const CLOSED: &[&str] = &[
    "sin(x)",
    "atan(x)",
    "asin(x)^2",
    "(1 + x)*asin(x)",
    "sqrt(1 + x)",
    "(1 - sqrt(1 - 4*x))/(2*x)",
    "1/(1 - x - x^2)",
    "1/(1 - x)^300",
    "1/((1 - x)*(1 - x^2)*(1 - x^3))",
    "1/((1 - x)*(1 - x^5))",
    "1/(1 - 2*x^3)",
    "(1 + x)^10",
    "(1 + x + x^2)^3",
    "exp(x)*cos(x)",
    "x^2*exp(x) + 3*x",
    "exp(x)/x^3",
    "x^20*exp(2*x)",
    "besselj(1, x)^2",
    "elliptic_k(x)",
    "polylog(2, x)",
    "exp(asin(x))",
    "sin(x) + atan(x) + exp(x) + 1/sqrt(1 - x)",
    "(1 + a*x)^b",
    "(1 - x)^(-b)",
    "1/((1 - a*x)*(1 - b*x))",
    "hyper([a, b], [c], x)",
    "sin(a*x)",
    "LambertW(x)",
    "1/(1 + LambertW(-x))",
    "fuss_catalan_gf(a, b, x)",
    "x*fuss_catalan_gf(5, 1, x^4)",
    "solve_series(T = x*exp(T), T, x, 0, 3, near=0)",
    "solve_series(T = 1 + x*T^3, T, x, 0, 3, near=1)",
    "solve_series([y'' = x*y, y(0) = 1, y'(0) = 0], y, x, 0, 3)",
];

const SUMS: &[&str] = &[
    "sin(x)/(1 + x)",
    "exp(x + x^2/2)",
    "log(1 - x)^2",
    "exp(x/(1 - x))",
    "1/sqrt(1 - 2*a*x + x^2)",
    "1/(1 - x - a*x^3)",
    "solve_series(M = 1 + x*M + x^2*M^2, M, x, 0, 3, near=1)",
    "solve_series(T = x*(1 + T + T^3), T, x, 0, 3, near=0)",
];

#[test]
fn a_closed_form_gives_the_first_terms_and_far_ones() {
    CLOSED.iter().for_each(|function| assert_formula(function, &[0, 1, 2, 3, 4, 5, 20, 21, 120, 121, 122]));
}

#[test]
fn a_finite_sum_does_too() {
    SUMS.iter().for_each(|function| assert_formula(function, &[0, 1, 2, 3, 4, 40, 41]));
}

#[test]
fn formulas_are_written_plainly() {
    snapshot("coefficient-formulas", &transcript(CLOSED.iter().chain(SUMS).map(|f| format!("coefficient({f}, x, n)"))));
}

#[test]
fn random_sums_of_hypergeometric_terms_have_a_formula() {
    for seed in 0..8 {
        let mut random = SmallRng::seed_from_u64(seed);
        let mut part = || {
            let outer = ["exp(u)", "log(1 + u)", "1/(1 - u)^2", "sqrt(1 + u)", "cos(u)", "(1 - u)^(-1/3)"]
                [random.random_range(0..6)];
            let inner = format!("({}*x^{})", [-2, -1, 1, 3][random.random_range(0..4)], random.random_range(1..3));
            format!("({} + x^{})*{}", random.random_range(0..3), random.random_range(0..3), outer.replace('u', &inner))
        };
        assert_formula(&format!("{} + {}", part(), part()), &[0, 1, 2, 3, 4, 5, 6, 60, 61]);
    }
}

#[test]
fn roots_of_any_degree_are_named() {
    let mut session = expanded("1/(1 - x - x^2 - x^3)", 51);
    let found = run(&mut session, "N(re(subs(coefficient(f, x, n), n=50)), 25)");
    assert_eq!(found, run(&mut session, "N(coefficient(s, 50), 25)"));
}

#[test]
fn a_root_series_has_a_general_term() {
    let general = text("subs(coefficient(root_series(x^5 - x + g, x, 0, 1), g, n), n=13)");
    assert_eq!(general, text("coefficient(root_series(x^5 - x + g, x, 0, 1, 4)[1], g^13)"));
}

#[test]
fn a_far_coefficient_is_that_of_the_series() {
    let functions = [
        "(1 + x^7)/(1 - x/2 - 3*x^4)",
        "1/(x^2*(1 - 2*x^3))",
        "1/(1 - sqrt(2)*x + 3*x^2)",
        "1/sqrt(1 - 2*x - 3*x^2)",
        "exp(1 + x)*log(1 - x) + pi*atan(x)",
        "exp(x + x^5)/x",
        "exp(sqrt(2)*x)/(1 - x)",
        "LambertW(x)^2",
        "tan(x)",
        "solve_series(M = 1 + x*M + x^2*M^3, M, x, 0, 3, near=1)",
    ];
    for function in functions {
        let mut session = expanded(function, 1003);
        for n in [100, 1001, 1002] {
            let gap = format!("simplify(coefficient(f, x, {n}) - coefficient(s, {n}))");
            assert_eq!(run(&mut session, &gap), "0", "{function} at {n}");
        }
    }
}

#[test]
fn a_vast_index_works_where_the_answer_is_short() {
    // The partitions into at most three parts number (n + 3)^2/12, rounded.
    assert_eq!(text("coefficient(1/((1 - x)*(1 - x^2)*(1 - x^3)), x, 10^30)"), text("floor((10^30 + 3)^2/12 + 1/2)"));
    assert_eq!(text("coefficient(atan(x), x, 10^30 + 3)"), text("-1/(10^30 + 3)"));
    assert_eq!(text("coefficient(1/(1 - 2*x^3), x, 10^30)"), "0");
    for function in ["1/(1 - x - x^2)", "1/(2 - x)", "exp(x)", "1/sqrt(1 - 2*x - 3*x^2)", "tan(x)"] {
        assert_eq!(error(&format!("coefficient({function}, x, 10^12)")).kind(), ErrorKind::Limit, "{function}");
    }
}

#[test]
fn a_recurrence_gives_the_terms_from_its_first_values() {
    // Each with its order, and whether that is proved to be the least.
    let functions = [
        ("1/sqrt(1 - 2*x - 3*x^2)", 2, true),
        ("(1 - sqrt(1 - 4*x))/(2*x)", 1, true),
        ("x^2*exp(x) + 3*x", 1, true),
        ("1/((1 - x)*(1 - x^2)*(1 - x^3))", 4, true),
        ("exp(x + x^2 + x^3)", 3, true),
        ("exp(x + a*x^2)/x^2", 2, true),
        ("hyper([a, b], [a + b + 1/2], x)^2", 1, true),
        ("exp(x + x^4)", 4, false),
        ("solve_series(T = x*(1 + T + T^2), T, x, 0, 3, near=0)", 2, true),
        ("solve_series([y' = y + 1/(1 - x), y(0) = 0], y, x, 0, 3)", 2, true),
    ];
    let (x, n) = (Expr::symbol("x"), Expr::symbol("n"));
    for (function, order, is_least) in functions {
        let mut session = expanded(function, 60);
        let f = session.run("f").unwrap();
        let found = session.recurrence(f, &x, &n).unwrap();
        assert_eq!((found.coefficients.len() - 1, found.is_least), (order, is_least), "{function}");
        assert_eq!(found.start + found.values.len() as i64, found.from + order as i64, "{function}");
        for (index, value) in (found.start..).zip(&found.values) {
            assert_eq!(
                run(&mut session, &format!("subs({value}, {VALUES}) - coefficient(s, {index})")),
                "0",
                "{function}"
            );
        }
        for index in (found.from..found.from + 6).chain([50]) {
            let term = |(j, p): (i64, &Expr)| format!("subs({p}, n={index}, {VALUES})*coefficient(s, {})", index + j);
            let sum = (0..).zip(&found.coefficients).map(term).collect::<Vec<_>>().join(" + ");
            assert_eq!(run(&mut session, &sum), "0", "{function} at {index}");
        }
    }
}

#[test]
fn a_guess_predicts_terms_that_it_was_not_given() {
    let functions = [
        ("(1 + x)/(1 - x)^3", 8),
        ("x^3/(1 - x^2 - x^7)", 20),
        ("(1 - x - sqrt(1 - 2*x - 3*x^2))/(2*x^2)", 13),
        ("1/(1 - 3*x)^(1/3)", 12),
        ("exp(-x)/(1 - x)", 10),
        ("sin(3*x)", 12),
        ("fuss_catalan_gf(3, 1, x)", 11),
        ("exp(x)*besselj(0, x)", 20),
    ];
    for (function, count) in functions {
        let mut session = expanded(function, 41);
        session.run(&format!("g = guess(coefficients(series(f, x, 0, {count})), x)")).unwrap();
        let answer = session.run("coefficient(g, x, 40) - coefficient(s, 40)").unwrap();
        assert_eq!(answer.to_expr().unwrap().to_string(), "0", "{function}");
        assert!(answer.notes()[0].starts_with("This is a guess."), "{function}");
    }
    assert_eq!(json("subs(coefficient(guess([1, 1, 2, 6, 24, 120, 720, 5040], x), x, n), n=12)")["sympy"], "479001600");
    assert_eq!(json("guess([1, a, a^2, a^3], x)")["sympy"], "1/(1 - a*x)");
}

#[test]
fn a_guess_needs_terms_to_spare() {
    assert!(text("guess([1, 2, 4], x)").contains("fitted to 2 terms, and agrees with the 1 term kept back"));
    for list in ["", "1, 2", "1, 2, 3", "1, 0, 0, 0, 1, 0, 0, 0", "2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43"]
    {
        assert_eq!(error(&format!("guess([{list}], x)")).kind(), ErrorKind::Undecided, "{list}");
    }
}

#[test]
fn refusals_name_their_cause() {
    for (source, cause) in [
        ("coefficient(sqrt(x)*exp(x), x, n)", "exponent 1/2"),
        ("coefficient(exp(x) + x^(201/2), x, n)", "exponent 201/2"),
        ("coefficient(exp(x) + x^50*log(x), x, n)", "log(x)"),
        ("coefficient(sqrt(x - 1), x, n)", "no series in whole powers"),
        ("coefficient(tan(x), x, n)", "no closed form"),
        ("coefficient(1 + x + O(x^3), x, n)", "only the first terms"),
        ("coefficient(series(exp(x), x, 1, 3), x, n)", "and not 0"),
        ("coefficient(exp(x), x, x)", "n must be"),
        ("subs(coefficient(exp(x), x, n), n=-1)", "n >= 0"),
        ("recurrence(tan(x), x, n)", "no linear differential equation"),
        ("recurrence(exp(n*x), x, n)", "not in f"),
        ("guess([1, x, 2], x)", "without x"),
    ] {
        assert!(error(source).to_string().contains(cause), "{source}: {}", error(source));
    }
}

#[test]
fn each_result_is_written_in_every_format() {
    let sources = [
        "coefficient(exp(-x)/(1 - x), x, n)",
        "recurrence(exp(x + x^2), x, n)",
        "guess([1, 1, 2, 6, 24, 120, 720], x)",
    ];
    let pages =
        sources.iter().flat_map(|source| Format::ALL.iter().map(move |format| rendered(source, *format, 20) + "\n"));
    snapshot("sequence-formats", &pages.collect::<String>());
    assert_eq!(text("guess = 2; recurrence = 3; guess*recurrence"), "6");
}
