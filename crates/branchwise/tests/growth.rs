//! The growth of coefficients, against the terms of the series itself.

use branchwise::{Expr, Format, Session};
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

use crate::common::{error, rendered, snapshot, text, transcript};

/// Errors are compared on so many indices from here, and from four times as far.
const NEAR: i64 = 24;
const WINDOW: i64 = 6;

/// The error, over the remainder, must not grow. A wrong last term would at least double it. `@` is an order.
fn assert_growth(function: &str, terms: usize) {
    let (mut session, end) = (Session::new(), 4 * NEAR + WINDOW);
    let mut run = |source: String| session.run(&source).unwrap_or_else(|error| panic!("{source}: {error}"));
    let growth = run(format!("coefficient_asymptotics({}, x, n, {terms})", function.replace('@', "3")));
    let series = run(match function.starts_with("solve_series") {
        true => function.replace('@', &end.to_string()),
        false => format!("series({}, x, 0, {end})", function.replace('@', &end.to_string())),
    });
    let growth = growth.to_multiseries().unwrap();
    assert!(!growth.terms().is_empty(), "{function}");
    let ratio = (Expr::symbol("a") - growth.sum()) / growth.remainder().unwrap_or(1.into());
    let mut error = |index: i64| {
        let exact =
            session.call("coefficient", &[series.clone(), Expr::from(index).into()], &[]).unwrap().to_expr().unwrap();
        let shifted = &ratio + Expr::from(10).pow(-9);
        let there = session.call("subs", &[shifted.into()], &[("a", exact), ("n", index.into())]).unwrap();
        session.approximate(&there.to_expr().unwrap()).unwrap().norm()
    };
    let [near, far] = [NEAR, 4 * NEAR].map(|first| (first..first + WINDOW).map(&mut error).fold(0.0, f64::max));
    assert!(far < 1.6 * near, "{function}: the error is {near} and then {far} times the remainder of {growth}");
}

const CLOSED: &[(&str, usize)] = &[
    ("1/(1 - x - x^2)", 2),
    ("1/(1 - x - x^2 - x^3)", 2),
    ("1/((1 - x)*(1 - x^2)*(1 - x^3))", 3),
    ("tan(x)", 2),
    ("1/(2 - exp(x))", 2),
    ("1/(2 - x - exp(x))", 1),
    ("1/(2 + x - exp(-x))", 1),
    ("exp(-x)/(1 - x)", 2),
    ("(1 - sqrt(1 - 4*x))/(2*x)", 4),
    ("sqrt((1 + x)/(1 - x))", 3),
    ("1/sqrt(1 - x + x^2)", 2),
    ("log(1 - x)", 2),
    ("log(1 - x - x^2)", 2),
    ("1/(1 - pi*x - x^3)", 1),
    ("log(1/(1 - x))^2/(1 - x)^(1/3)", 3),
    ("LambertW(x)", 3),
    ("exp(x + x^2/2)", 3),
    ("exp(x/(1 - x))", 3),
    ("exp(-x/(1 - x))/(1 - x)", 2),
    ("exp(exp(x) - 1)", 2),
    ("besselj(0, x)", 2),
];

#[test]
fn closed_forms_agree_with_their_coefficients() {
    CLOSED.iter().for_each(|(function, terms)| assert_growth(function, *terms));
    let sources = CLOSED.iter().map(|(function, terms)| format!("coefficient_asymptotics({function}, x, n, {terms})"));
    snapshot("coefficient-growth", &transcript(sources));
}

#[test]
fn solutions_of_equations_agree_with_their_coefficients() {
    for (equation, start) in [
        ("y = 1 + x*y^3", 1),
        ("y = x*(1 + y^3)", 0),
        ("y = x*exp(y)", 0),
        ("2*y = x + exp(y) - 1", 0),
        ("y = x*(exp(y) + y^2)", 0),
        ("y = x + (y^2 + y(x^2))/2", 0),
        ("y = x*exp(sum(y(x^k)/k, k, 1, oo))", 0),
    ] {
        assert_growth(&format!("solve_series({equation}, y, x, 0, @, near={start})"), 2);
    }
    assert_growth("solve_series([(1 - x)*(2 + x)*y'' + x*y' + y = 0, y(0) = 1, y'(0) = 2], y, x, 0, @)", 2);
    assert_growth("solve_series([(1 - x)^2*y' = (2 - x^3)*y, y(0) = 3], y, x, 0, @)", 2);
    assert_growth("1/(1 - 2*solve_series(y = x*(1 + y + y^3), y, x, 0, @, near=0))", 1);
    assert_growth("exp(2*x)*besseli(0, x)", 2);
}

#[test]
fn random_products_agree_with_their_coefficients() {
    let mut random = SmallRng::seed_from_u64(19);
    for _ in 0..6 {
        let [a, b, logs] = [1..4, -3..4, 0..2].map(|range| random.random_range(range));
        let [p, q] = [0; 2].map(|_| ["1/2", "-1/2", "1/3", "-5/3"][random.random_range(0..4)]);
        assert_growth(&format!("exp({b}*x/4)*(1 - {a}*x)^({p})*(1 + x)^({q})*log(1 - {a}*x)^{logs}"), 2);
    }
}

/// Otter's constants (1948), and that of Apéry's numbers, which is (1 + sqrt(2))^2/(2^(9/4)*pi^(3/2)).
#[test]
fn constants_without_a_closed_form_have_their_known_digits() {
    let leading = |equation: &str, start: i64| {
        let source = format!("coefficient_asymptotics(solve_series({equation}, y, x, 0, 3, near={start}), x, n, 1)");
        format!("S = truncate({source}); C = subs(S, n=1)^2/(subs(S, n=2)*2^(3/2))")
    };
    let trees = leading("y = x*exp(sum(y(x^k)/k, k, 1, oo))", 0);
    assert_eq!(text(&format!("{trees}; N(C, 12)")).lines().find(|line| line.starts_with('0')), Some("0.439924012571"));
    let apery =
        leading("x^2*(x^2 - 34*x + 1)*y''' + 3*x*(2*x^2 - 51*x + 1)*y'' + (7*x^2 - 112*x + 1)*y' + (x - 5)*y = 0", 1);
    let known = text("N((1 + sqrt(2))^2/(2^(9/4)*pi^(3/2)), 70)");
    assert!(text(&format!("{apery}; N(C, 70)")).contains(&known));
}

#[test]
fn an_infinite_sum_gives_coefficients_past_the_order_of_its_series() {
    let trees = |order: i64| format!("solve_series(y = x*exp(sum(y(x^k)/k, k, 1, oo)), y, x, 0, {order}, near=0)");
    assert_eq!(text(&format!("coefficient({}, x, 25)", trees(3))), text(&format!("coefficient({}, 25)", trees(26))));
}

#[test]
fn parameters_stay_in_the_formula() {
    let general = "subs(truncate(coefficient_asymptotics(exp(a*x)/(1 - x)^b, x, n, 3)), a=2, b=1/3, n=7)";
    let special = "subs(truncate(coefficient_asymptotics(exp(2*x)/(1 - x)^(1/3), x, n, 3)), n=7)";
    assert!(text(&format!("N({general})")).contains(text(&format!("N({special})")).lines().next().unwrap()));
}

#[test]
fn refusals_name_the_condition() {
    for (function, cause) in [
        ("sqrt(x)*exp(x)", "no series in whole powers"),
        ("sqrt(1 - a*x)/(1 - b*x)", "nearer singular point"),
        ("exp(a/(1 - x))", "sign of a"),
        ("exp(exp(x^2))", "admissible"),
        ("exp(exp(1/(1 - x)))", "not a power times"),
        ("solve_series([y' = 1 + x + y^2, y(0) = 0], y, x, 0, 3)", "nonlinear"),
        ("solve_series(y = x + y^2 - y(x^2), y, x, 0, 3, near=0)", "no negative coefficient"),
        ("1 + x + O(x^3)", "only the first terms"),
    ] {
        let refusal = error(&format!("coefficient_asymptotics({function}, x, n)")).to_string();
        assert!(refusal.contains(cause), "{function}: {refusal}");
    }
    assert!(error("coefficient_asymptotics(exp(x), x, n, 0)").to_string().contains("from 1 to"));
    assert!(error("coefficient_asymptotics(exp(x), x, n); verify(_)").to_string().contains("no function of its index"));
}

#[test]
fn growth_is_written_in_every_format() {
    let pages = Format::ALL
        .iter()
        .map(|format| rendered("coefficient_asymptotics(1/(2 - x - exp(x)), x, n)", *format, 20) + "\n");
    snapshot("growth-formats", &pages.collect::<String>());
}

#[test]
fn the_picture_has_a_dot_for_each_coefficient() {
    let folder = tempfile::tempdir().unwrap();
    let dots = |last: usize| {
        let file = folder.path().join("growth.svg");
        let source =
            format!("plot(coefficient_asymptotics(1/sqrt(1 - 4*x), x, n), \"{}\", range=[1, {last}])", file.display());
        Session::new().run(&source).unwrap();
        std::fs::read_to_string(file).unwrap().matches("<circle").count()
    };
    assert_eq!(dots(50) - dots(20), 30);
}
