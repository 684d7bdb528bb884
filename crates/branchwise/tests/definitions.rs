//! The user's own functions.

use branchwise::{ErrorKind, Session};

use crate::common::{error, text};

#[test]
fn a_call_is_its_body_at_the_arguments() {
    for (defined, direct) in [
        ("f(x) = sin(x)/x; series(f(2*x), x, 0, 4)", "series(sin(2*x)/(2*x), x, 0, 4)"),
        ("f(x, y) := x - y; f(y, x)", "y - x"),
        ("f(x) = a*x; a = 3; f(2)", "6"),
        ("g(y) = x + y; f(x) = g(2*x); f(5)", "x + 10"),
        ("u = x^3; f(x) = u + 1; f(2)", "9"),
        ("f(x) = diff(x^2*y, x); f(y)", "2*y^2"),
        ("f(x, a) = diff(a*x^2, x); f(3, x)", "6*x"),
        ("f(n) = sum(n*k, k, 1, 3); f(k)", "6*k"),
        ("S(n) = series(exp(x), x, 0, n); S(3)", "series(exp(x), x, 0, 3)"),
        ("f(0) = 1; f(n) = n*f(n - 1); f(300)", "300!"),
        ("f(n) = Piecewise((n, n < 2), (f(n - 1) + f(n - 2), True)); f(90)", "fibonacci(90)"),
        ("gamma(v) = 1/(1 - v); gamma(3)", "-1/2"),
        ("E(v) = E^v; E(2)", "E^2"),
        ("N(t) = 2*t; N(3)", "6"),
        ("gamma(v) = v; clear(gamma); gamma(4)", "6"),
        ("f(x) = x; f = 2; f(1 + 2)", "6"),
        ("exp(x) = cosh(x) + sinh(x)", "1 = 1"),
    ] {
        assert_eq!(text(defined), text(direct), "{defined}");
    }
}

#[test]
fn primes_are_derivatives() {
    for (primed, direct) in [
        ("f(x) = x^5; f''(2)", "160"),
        ("f(x) = x^5; f^(4)(t)", "120*t"),
        ("y = x^3; y''", "6*x"),
        ("f^(4)(x)", "diff(f(x), x, 4)"),
        ("tan'(0)", "1"),
        ("x^(2)(1 + x)", "x^2*(1 + x)"),
    ] {
        assert_eq!(text(primed), text(direct), "{primed}");
    }
    assert!(error("y'").to_string().contains("needs its argument"));
}

#[test]
fn a_recursion_without_end_meets_a_limit() {
    for source in ["f(x) = f(x) + 1", "f(x) = f(x - 1) + f(x - 2)", "g(x) = series(f(x + 1), t); f(x) = 1 + g(x)"] {
        let error = error(&format!("{source}; f(1)"));
        assert!(error.kind() == ErrorKind::Limit && error.to_string().contains("nesting"), "{source}: {error}");
    }
}

#[test]
fn an_error_in_a_body_points_at_the_call() {
    let source = "f(x) = 1 + 2 + 3 + sin(x, x); 2*f(1)";
    assert_eq!(&source[error(source).span().unwrap()], "f(1)");
    assert!(error("f(x) = x; f(1, 2)").help().unwrap().contains("f(x) = x"));
}

#[test]
fn the_session_lists_its_own_names() {
    let mut session = Session::new();
    let listed = session.run("a = 2; kinetic(v) = v^2/2; assume(mass > 0); variables()").unwrap();
    assert_eq!(listed.to_string(), "a = 2\nkinetic(v) = v^2/2\nassume(mass > 0)");
    assert!(["a", "kinetic(", "mass"].iter().all(|name| session.names().iter().any(|known| known == name)));
    assert_eq!(text("help series"), text("help(series)"));
    assert!(["L", "L2", "H", "Omega"].iter().all(|name| text(&format!("help({name})")).contains("A correction")));
}
