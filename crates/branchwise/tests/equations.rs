//! Series solutions of equations, against closed forms, published values and their own residuals.

use branchwise::{Expr, Session};
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use crate::common::{error, json, text};

/// Each solution is what `series` gives for its closed form.
fn assert_closed_forms(cases: &[(&str, &str)]) {
    for (solution, closed) in cases {
        assert_eq!(text(solution).lines().next(), text(closed).lines().next(), "{solution}");
    }
}

fn assert_residual_is_small(source: &str) {
    assert_eq!(json(&format!("verify({source})"))["verdict"], "right", "{source} gave {}", text(source));
}

#[test]
fn implicit_equations_give_their_closed_forms() {
    assert_closed_forms(&[
        ("solve_series(y*exp(y) = x, y, x, 0, 40, near=0)", "series(LambertW(x), x, 0, 40)"),
        ("solve_series(tan(y) = x, y, x, oo, 8, near=pi/2)", "series(atan(x), x, oo, 8)"),
        ("solve_series(y^2 = x^2 + x^3, y, x, 0, 7)[2]", "series(-x*sqrt(1 + x), x, 0, 7)"),
        ("solve_series(cos(y) = 1 - x, y, x, 0, 4, near=0)[1]", "series(acos(1 - x), x, 0, 4, over=right)"),
        ("solve_series(x*y^2 - y + 1 = 0, y, x, 0, 5, near=oo)", "series((1 + sqrt(1 - 4*x))/(2*x), x, 0, 5)"),
        ("solve_series(y = 1 + x*y^2, y, x, 0, 300, near=1)", "series((1 - sqrt(1 - 4*x))/(2*x), x, 0, 300)"),
        ("solve_series((y - sin(x))^2 = 0, y, x, 0, 6)", "series(sin(x), x, 0, 6)"),
        ("solve_series([u + v = 1, v = x*u], [u, v], x, 0, 5)[2]", "series(x/(1 + x), x, 0, 5)"),
        ("solve_series(y*exp(y) = x, y, x, oo, terms=5, near=oo)", "asymptotic(LambertW(x), x, oo, 5)"),
        ("revert(series(x*exp(x), x, oo, 3))", "asymptotic(LambertW(x), x, oo, 4)"),
    ]);
}

#[test]
fn differential_equations_give_their_closed_forms() {
    assert_closed_forms(&[
        ("solve_series([y' = 1 + y^2, y(0) = 0], y, x, 0, 60)", "series(tan(x), x, 0, 60)"),
        ("solve_series([y'' = -y, y(0) = 0, y'(0) = 1], y, x, 0, 300)", "series(sin(x), x, 0, 300)"),
        ("solve_series([x*y'' + y' + x*y = 0, y(0) = 1], y, x, 0, 12)", "series(besselj(0, x), x, 0, 12)"),
        ("solve_series(y' = 1 + y^2, y, x, 0, 6, near=-1/x)", "series(-cot(x), x, 0, 6)"),
        ("solve_series([y'' + 2*y'/x + y^5 = 0, y(0) = 1], y, x, 0, 12)", "series((1 + x^2/3)^(-1/2), x, 0, 12)"),
        ("solve_series([u' = v, v' = u, u(0) = 1, v(0) = 0], [u, v], x, 0, 9)[1]", "series(cosh(x), x, 0, 9)"),
        (
            "solve_series([x*y' = x*(log(x) + 1)*y^2 - x^2*log(x)*y', y(0) = 1], y, x, 0, 9, over=right)",
            "series(1/(1 - log(1 + x*log(x))), x, 0, 9, over=right)",
        ),
        ("solve_series([y'^2 = 1 - y^2, y(0) = 0], y, x, 0, 8)[2]", "series(-sin(x), x, 0, 8)"),
        ("subs(solve_series(y(x + 1) - y(x) = 1/x, y, x, oo, 7), C1=0)", "series(polygamma(0, x), x, oo, 7)"),
        ("dsolve({diff(y(x),x,x) + y(x) = 0, y(0) = 0, D(y)(0) = 1}, y(x), series)", "series(sin(x), x, 0, 6)"),
        ("AsymptoticDSolveValue[{y'[x] == y[x], y[0] == 1}, y[x], {x, 0, 4}]", "series(exp(x), x, 0, 5)"),
        ("AsymptoticSolve[y^2 - y + x == 0, {y, 0}, {x, 0, 3}]", "series((1 - sqrt(1 - 4*x))/2, x, 0, 4)"),
    ]);
}

#[test]
fn functional_equations_give_published_values() {
    // OEIS A000081 and A014535.
    let trees = "solve_series(T = x*exp(sum(T(x^k)/k, k, 1, oo)), T, x, 0, 21, near=0)";
    assert_eq!(text(&format!("coefficient({trees}, 20)")), "12826228");
    assert_eq!(text("coefficient(solve_series(B = x + B(x^2 + x^3), B, x, 0, 17, near=0), 16)"), "97");
    let half = "h = solve_series(f(f(x)) = sin(x), f, x, 0, 12, near=x)";
    assert_closed_forms(&[(&format!("{half}; compose(h, h)"), "series(sin(x), x, 0, 12)")]);
}

#[test]
fn residuals_are_as_small_as_the_order_says() {
    [
        "solve_series(u - e*sin(u) = M, u, e, 0, 4, near=M)",
        "solve_series(y*log(y) = x, y, x, oo, terms=4, near=oo)",
        "solve_series(y + exp(y) = x, y, x, oo, 3, near=oo)",
        "solve_series(x^2*y'' + x*y' + (x^2 - 1)*y = 0, y, x, 0, 4)",
        "solve_series([y'' = y^(3/2)/sqrt(x), y(0) = 1, y'(0) = B], y, x, 0, 4, over=right)",
        "solve_series([x*y' = y + x + y^2, y(0) = 0], y, x, 0, 3)",
        "solve_series([u' = v, v' = -sin(u), u(0) = 0, v(0) = 1], [u, v], t, 0, 6)[1]",
    ]
    .into_iter()
    .for_each(assert_residual_is_small);
}

#[test]
fn random_initial_value_problems_pass_the_numerical_test() {
    let mut random = SmallRng::seed_from_u64(18);
    let terms = ["y^2", "x*y", "sin(y)", "exp(x*y)", "1/(1 + y^2)", "x^2", "sqrt(2 + y)"];
    for _ in 0..8 {
        let [first, second] = [(); 2].map(|()| *terms.choose(&mut random).unwrap());
        let (weight, start) = (random.random_range(2..5), random.random_range(0..2));
        assert_residual_is_small(&format!(
            "solve_series([y' = {first} - {weight}*{second}, y(0) = {start}], y, x, 0, 4)"
        ));
    }
}

#[test]
fn an_irregular_point_gives_the_airy_expansion() {
    // DLMF 9.7.5: u1 = 5/72 and u2 = 385/10368, in powers of 3/(2*x^(3/2)).
    let decaying = text("subs(solve_series([y'' = x*y, y(oo) = 0], y, x, oo, 4), C1=1)");
    assert!(decaying.starts_with("exp(-2/3*x^(3/2))*(1/x^(1/4) - 5/(48*x^(7/4)) + 385/(4608*x^(13/4))"), "{decaying}");
}

#[test]
fn a_parameter_that_changes_the_form_gets_a_proviso() {
    assert!(text("solve_series(x^2*y'' + x*y' + (x^2 - nu^2)*y = 0, y, x, 0, 4)").contains("provided sin(pi*nu) != 0"));
}

#[test]
fn conditions_at_another_point_give_constants_to_any_digits() {
    let slope = "coefficient(solve_series([y'' + y = 0, y(1) = 1, y'(1) = 0], y, x, 0, 3), 1)";
    assert_eq!(text(&format!("N({slope}, 60)")), text("N(sin(1), 60)"));
    // By the Wronskian of J0 and Y0, the logarithm has the coefficient J1(1).
    let bessel = text("N(solve_series([x*y'' + y' + x*y = 0, y(1) = 1, y'(1) = 0], y, x, 0, 1), 30)");
    assert!(bessel.starts_with(&format!("{}*log(x)", text("N(besselj(1, 1), 30)"))), "{bessel}");
}

#[test]
fn each_failure_has_its_own_message() {
    for (source, cause) in [
        ("solve_series(y^2 = -1 - x, y, x, near=1)", "no solution"),
        ("solve_series([y' = y, y(0) = 1, y'(0) = 2], y, x)", "contradict"),
        ("solve_series(f(x) = f(-x), f, x)", "do not fix"),
        ("solve_series([y' = y/(x - 1), y(2) = 1], y, x)", "singular point"),
        ("solve_series(y(x, t) = x, y, x)", "one argument"),
    ] {
        assert!(error(source).to_string().contains(cause), "{source}: {}", error(source));
    }
}

#[test]
fn the_typed_method_lists_each_unknown_of_each_solution() {
    let [u, v, x] = ["u", "v", "x"].map(Expr::symbol);
    let equations = [u.pow(2) - 1 - &x, &v - &u * &x];
    let solutions = Session::new().solve_series(&equations, &[u, v], &x, 0, 2, &[]).unwrap();
    let written: Vec<Vec<_>> = solutions.iter().map(|all| all.iter().map(ToString::to_string).collect()).collect();
    assert_eq!(written, [["1 + 1/2*x + O(x^2)", "x + O(x^2)"], ["-1 - 1/2*x + O(x^2)", "-x + O(x^2)"]]);
}
