//! Radii, error bounds and continuation, against values that are known by another route.

use std::f64::consts::{E, PI, TAU};

use branchwise::num_complex::Complex64;
use branchwise::{ErrorKind, Expr, Series, Session};
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

use crate::common::{error, json, text};

fn series(source: &str) -> Series {
    Session::new().run(source).unwrap().to_series().unwrap()
}

fn number(expr: &Expr) -> f64 {
    if *expr == Expr::infinity() { f64::INFINITY } else { Session::new().approximate(expr).unwrap().re }
}

fn value(source: &str) -> Complex64 {
    let mut session = Session::new();
    let expr = session.run(source).unwrap().to_expr().unwrap();
    session.approximate(&expr).unwrap()
}

fn assert_radius(source: &str, known: f64) {
    let radius = series(source).radius().unwrap_or_else(|error| panic!("{source}: {error}"));
    let found = number(&radius.value);
    assert!(!radius.is_lower_bound && (found == known || (found / known - 1.0).abs() < 1e-12), "{source}: {radius:?}");
}

/// The bound is at least the error on three circles, and at most ten times that.
fn assert_bound(source: &str, distance: f64, function: &dyn Fn(Complex64) -> Complex64) {
    let (series, distance) = (series(source), (distance * 1000.0).floor());
    let bound = series.bound(Expr::ratio(distance as i64, 1000)).unwrap_or_else(|error| panic!("{source}: {error}"));
    let circle = |share: f64| {
        (0..96).map(move |k| Complex64::from_polar(share * distance / 1000.0, TAU * (f64::from(k) + 0.01) / 96.0))
    };
    let points = Vec::from_iter([1.0, 0.6, 0.1].into_iter().flat_map(circle));
    let errors = points.iter().zip(series.evaluate_many(&points).unwrap()).map(|(z, sum)| (function(*z) - sum).norm());
    let (worst, bound) = (errors.fold(0.0, f64::max), number(&bound.value));
    assert!(worst <= bound && bound <= 10.0 * worst, "{source}: {bound} for {worst}");
}

#[test]
fn a_radius_is_the_distance_to_the_nearest_singular_point_of_the_sheet() {
    for (function, point, known) in [
        ("tan(x)", "0", PI / 2.0),
        ("x/(exp(x) - 1)", "1", TAU.hypot(1.0)),
        ("1/sin(x) - 1/x + 2*x/(x^2 - pi^2)", "0", TAU),
        ("sec(x) + tan(x)", "-1", 1.0 + PI / 2.0),
        ("sin(pi*x)/(1 - x)", "0", f64::INFINITY),
        ("(sin(pi*x) + 10^-60)/(1 - x)", "0", 1.0),
        ("cos(sqrt(1 - x))", "0", f64::INFINITY),
        // The denominator is zero at 3 on the other sheet, and then on this one.
        ("1/(1 + sqrt(4 - x))", "0", 4.0),
        ("1/(1 - sqrt(4 - x))", "0", 3.0),
        ("1/(2 + sqrt(x))", "0", 4.0),
        ("(x^2 + x^3)^(3/2)", "0", 1.0),
        ("exp(1/(x - cos(x)))", "0", 0.739_085_133_215_160_6),
        ("1/besselj(0, x)", "0", 2.404_825_557_695_773),
        ("LambertW(3/2 + 2*x)", "0", 0.75 + 0.5 / E),
        ("1/atan(x)", "oo", 1.0),
        ("loggamma(x)", "oo", 0.0),
        ("fuss_catalan_gf(3, 2, x)", "0", 4.0 / 27.0),
        ("integrate(exp(t)/(2 - t), t, 0, x)", "0", 2.0),
    ] {
        assert_radius(&format!("series({function}, x, {point}, 3)"), known);
    }
    assert_eq!(text("N(radius(series(exp(x), x)))"), "oo");
}

#[test]
fn solutions_and_sheets_have_radii() {
    for (source, known) in [
        ("solve_series(y = x*exp(y), y, x, near=0)", 1.0 / E),
        ("solve_series(y = 1 + x*y^4, y, x, near=1)", 27.0 / 256.0),
        // Laplace's limit.
        ("solve_series(y - x*sin(y) = pi/2, y, x, near=pi/2)", 0.662_743_419_349_181_6),
        ("solve_series([(4 + x^2)*y' = 1, y(0) = 0], y, x)", 2.0),
        // Legendre's polynomial.
        ("solve_series([(1 - x^2)*y'' - 2*x*y' + 6*y = 0, y(0) = 1, y'(0) = 0], y, x)", f64::INFINITY),
        ("solve_series([u' = v, (3 - x)*v' = v, u(0) = 0, v(0) = 1], [u, v], x)[1]", 3.0),
        ("solve_series([x^2*y' + y = x, y(0) = 0], y, x)", 0.0),
        ("revert(series(sin(x), x))", 1.0),
        ("puiseux(w^3 - 3*w + z, z, w, 2, 2)[3]", 4.0),
        ("compose(series(1/(2 - z), z, 1), series(exp(x), x))", 2_f64.ln()),
    ] {
        assert_radius(source, known);
    }
}

#[test]
fn a_lower_bound_says_so_in_every_format() {
    let source = "solve_series([y' = 1 + y^2, y(0) = 0], y, x)";
    let radius = series(source).radius().unwrap();
    assert!(radius.is_lower_bound && (1.5..PI / 2.0).contains(&number(&radius.value)), "{radius:?}");
    let answer = Session::new().run(&format!("2*radius({source})")).unwrap();
    assert!(branchwise::Format::ALL.iter().all(|format| answer.render(*format).unwrap().contains("lower bound")));
}

type Function = fn(Complex64) -> Complex64;

#[test]
fn random_functions_have_their_radii_and_keep_within_their_bounds() {
    // Each with the distance from 0 to its nearest singular point.
    let outer: [(&str, Function, f64); 9] = [
        ("tan(#)", |u| u.tan(), PI / 2.0),
        ("1/(2 - exp(#))", |u| (2.0 - u.exp()).inv(), 2_f64.ln()),
        ("log(1 + #)", |u| (1.0 + u).ln(), 1.0),
        ("(4 - #)^(1/3)", |u| (4.0 - u).powf(1.0 / 3.0), 4.0),
        ("atan(#)", |u| u.atan(), 1.0),
        ("asin(#/2)", |u| (u / 2.0).asin(), 2.0),
        ("#/(exp(#) - 1)", |u| u / (u.exp() - 1.0), TAU),
        ("exp(1/(3 + #))", |u| (3.0 + u).inv().exp(), 3.0),
        ("sqrt(cos(#))", |u| u.cos().sqrt(), PI / 2.0),
    ];
    let factors: [(&str, Function); 6] = [
        ("1", |_| 1.0.into()),
        ("1/x^2", |x| x.powi(-2)),
        ("sqrt(x)", |x| x.sqrt()),
        ("log(x)", |x| x.ln()),
        ("(x^2)^(1/3)", |x| (x * x).powf(1.0 / 3.0)),
        ("log(-x^3)*exp(x)", |x| (-x.powi(3)).ln() * x.exp()),
    ];
    for seed in 0..18 {
        let mut random = SmallRng::seed_from_u64(seed);
        let mut part = || {
            let ((name, function, radius), re, im) =
                (outer[random.random_range(0..9)], random.random_range(1..9), random.random_range(-2..3));
            let scale = Complex64::new(re.into(), im.into()) / 3.0;
            (name.replace('#', &format!("(({re} + {im}*I)*x/3)")), move |x| function(scale * x), radius / scale.norm())
        };
        let ((first, second), (name, factor)) = ((part(), part()), factors[seed as usize % 6]);
        let source = format!("series({name}*({} + 7*{}), x, 0, {})", first.0, second.0, random.random_range(2..7));
        let radius = first.2.min(second.2);
        assert_radius(&source, radius);
        assert_bound(&source, radius * random.random_range(0.2..0.5), &|x| {
            factor(x) * (first.1(x) + 7.0 * second.1(x))
        });
    }
}

#[test]
fn series_of_every_origin_keep_within_their_bounds() {
    let cases: [(&str, f64, Function); 11] = [
        ("solve_series([(1 + x^2)*y'' + 2*x*y' = 0, y(0) = 0, y'(0) = 1], y, x)", 0.5, |x| x.atan()),
        ("solve_series([x*y'' + 2*y' + x*y = 0, y(0) = 1], y, x)", 2.0, |x| x.sin() / x),
        ("solve_series([u' = v, v' = -u, u(0) = 0, v(0) = 1], [u, v], x)[2]", 1.0, |x| x.cos()),
        ("solve_series([y' = 1 + y^2, y(0) = 0], y, x)", 0.7, |x| x.tan()),
        ("solve_series([y' = exp(y), y(0) = 0], y, x)", 0.5, |x| -(1.0 - x).ln()),
        ("solve_series(y = 1 + x*y^2, y, x, near=1)", 0.125, |x| 2.0 / (1.0 + (1.0 - 4.0 * x).sqrt())),
        ("puiseux(w^2 - 2*z*w - z, z, w, 0, 3)[1]", 0.5, |x| x + x.sqrt() * (1.0 + x).sqrt()),
        ("integrate(series(1/cos(x)^2, x, 0, 5))", 0.7, |x| x.tan()),
        ("N(series(exp(x), x, 0, 30), 3)", 0.5, |x| x.exp()),
        ("series(hyper([1, 1], [2], x), x)", 0.5, |x| -(1.0 - x).ln() / x),
        // The seventh power crosses the cut of the root.
        ("series(sqrt((1 + x)^7), x, 0, 12)", 0.5, |x| (1.0 + x).powi(7).sqrt()),
    ];
    cases.iter().for_each(|(source, distance, function)| assert_bound(source, *distance, function));
}

#[test]
fn what_has_no_bound_says_why() {
    for (source, words) in [
        ("bound(series(tan(x), x), pi/2)", "not less than the radius"),
        ("bound(series(loggamma(x), x, oo, 3), 1/9)", "diverges"),
        ("bound(series(exp(x)/x^3, x, 0, -1), 1)", "unbounded"),
        ("bound(series((x + 2*x^2)^(-1/2), x, 0, 3), 0.39)", "crosses a branch cut"),
        ("bound(series(exp(x), x), -1)", "positive"),
        ("bound(1 + x + O(x^2), 1)", "only by its terms"),
        ("radius(series(1/(1 - a*x), x))", "no numerical value"),
    ] {
        assert!(error(source).to_string().contains(words), "{source}: {}", error(source));
    }
}

#[test]
fn a_branch_is_continued_along_a_polygon() {
    let turned = value("continuation(w^3 - z, z, w, 1, [1, I, -1, -I, 8])");
    assert!((turned - Complex64::from_polar(2.0, TAU / 3.0)).norm() < 1e-14);
    assert!((value("continuation(w^2 - z, z, w, 1, [1, -I, -pi])") + Complex64::i() * PI.sqrt()).norm() < 1e-14);
    let through = error("continuation(w^2 - z^2 - 1, z, w, 1, [0, 2*I])");
    assert!(through.kind() == ErrorKind::Undefined && through.to_string().contains("z = I"), "{through}");
}

#[test]
fn decimal_branches_have_the_exact_ones_digits() {
    for curve in [
        "w^3 - w - 1 - z, z, w, 0",
        "w^3 - 3*w + z, z, w, 2",
        "w^3 - z*w - z^2 - 1, z, w, 2^(1/3)",
        "z*w^4 - w + z^2, z, w, oo",
    ] {
        let values = |option: &str| {
            let branches = json(&format!("puiseux({curve}, 3{option})"))["branches"].as_array().unwrap().clone();
            let sheets = branches.iter().flat_map(|branch| branch["sheets"].as_array().unwrap());
            Vec::from_iter(
                sheets.flat_map(|sheet| sheet["terms"].as_array().unwrap()).map(|term| term["value"].clone()),
            )
        };
        assert_eq!(values(", exact=false"), values(""), "{curve}");
    }
}

#[test]
fn a_trinomial_of_large_degree_has_its_root_near_one() {
    let sum = value("evaluate(solve_series((1 + n)*x^n + (2 - n)*x^(n - 1) = 1, x, n, oo, 4, near=1), 200)").re;
    // The slope is about 200, and the next term 10^-11.
    assert!((201.0 * sum.powi(200) - 198.0 * sum.powi(199) - 1.0).abs() < 1e-7);
    let mane = "series((n - b)/(n + a)*fuss_catalan_gf(1 - n, 1, -f/((n + a)^(1 - n)*(n - b)^n)), n, oo, 2)";
    assert!(text(mane).starts_with("1 + (-a - b + LambertW(-f*exp(a + b)))/n + O(1/n^2)"));
    let gap = value("evaluate(series(fuss_catalan_gf(n, 2, 1/(5*n)), n, oo, 4), 100) - fuss_catalan_gf(100, 2, 1/500)");
    assert!(gap.norm() < 1e-9);
}

#[test]
fn mat_is_continuous_at_degree_zero_and_a_ratio_has_roots() {
    for rest in ["1, 0, 1/2", "2, 1, 1/10", "0, [3, 0], [1/20, 1/5]"] {
        assert!((value(&format!("mat(0, {rest})")) - value(&format!("mat(10^-6, {rest})"))).norm() < 1e-5, "{rest}");
    }
    let mut session = Session::new();
    let ratio = session.parse("(x^3 - 1)/(x^2 - 1) + 1/x").unwrap();
    let roots = session.roots(&ratio, &Expr::symbol("x")).unwrap();
    let is_root = |x: Complex64| ((x.powi(3) - 1.0) / (x * x - 1.0) + x.inv()).norm() < 1e-13;
    assert!(roots.len() == 3 && roots.iter().all(|root| is_root(root.value)));
}

#[test]
fn equal_algebraic_numbers_that_are_not_real_sort_as_equal() {
    // Ei is singular where its argument is zero.
    let nearest = (Complex64::new(0.25, -4.0).sqrt() - 0.5) / 2.0;
    assert_radius("series(Ei(I + x/2 + x^2), x, 0, 3)", nearest.norm());
}
