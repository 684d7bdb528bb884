//! Series that are long enough for the fast methods, and for several threads.

use branchwise::{ErrorKind, Format, Session};

use crate::common::{assert_verified, error, json, text, verified_snapshot};

/// One for each method, as (function, order).
const LONG: &[(&str, u32)] = &[
    ("tan(sin(x)) - sin(tan(x))", 150),
    ("exp(x)/sqrt(1 - 2*x - 3*x^2)", 1200),
    ("(x^2 + x^3*exp(x))^(3/2)", 140),
    ("exp(I*x + sqrt(2)*sin(x))", 110),
    ("exp(sqrt(x^2 + x^3))", 40),
    ("1/sqrt(1 - 2*a*x + x^2)", 110),
    ("x^sin(x)", 50),
    ("tan(1 + x)", 50),
    ("exp(x)/sqrt(1 + a + x)", 20),
    ("sin((a + b + c)*x + sin(x + a*x^2))", 12),
];

#[test]
fn a_long_series_starts_as_the_short_one_does() {
    for (function, order) in LONG {
        let terms = |order| json(&format!("series({function}, x, 0, {order})"))["terms"].as_array().unwrap().clone();
        let (short, long) = (terms(10), terms(*order));
        assert!(!short.is_empty() && long.len() > short.len() && long.starts_with(&short), "{function}");
    }
}

#[test]
fn a_long_series_does_not_depend_on_the_number_of_threads() {
    for (function, order) in LONG {
        let [one, three] = [1, 3].map(|threads| {
            let mut session = Session::new();
            session.settings.threads = threads;
            let answer = session.run(&format!("series({function}, x, 0, {order})")).unwrap();
            [Format::Text, Format::Json].map(|format| answer.render(format).unwrap())
        });
        assert!(one == three, "{function}");
    }
}

#[test]
fn distant_coefficients_have_their_closed_forms() {
    let cases = [
        ("series((1 - sqrt(1 - 4*x))/(2*x), x, 0, 3001)", 3000, "factorial(6000)/factorial(3000)/factorial(3001)"),
        ("revert(series(x*exp(x), x, 0, 202))", 201, "201^200/factorial(201)"),
        ("series(exp(sqrt(2)*I*log(1 + x))*(1 + x)^(-sqrt(2)*I)/(1 - x), x, 0, 61)", 60, "1"),
        ("series(1/(1 - x^100000 - x^300000), x, 0, 10^6)", 900_000, "19"),
    ];
    for (series, exponent, value) in cases {
        assert_eq!(text(&format!("coefficient({series}, {exponent}) - {value}")), "0", "{series}");
    }
}

#[test]
fn a_long_sum_has_the_value_of_its_function() {
    // Each has enough terms that its sum is made only as it is printed.
    let cases = [
        ("series(1/(3 - x), x, 1, 1100)", "1/(3 - x)"),
        ("series(log(1 + 1/x), x, oo, 1100)", "log(1 + 1/x)"),
        ("series(1/(9 - x - y), [x, y], [1, 0], 50)", "1/(9 - x - y)"),
    ];
    for (series, function) in cases {
        let sum = text(series);
        let sum = &sum[..sum.find(" + O(").unwrap()];
        let at_point = |formula: &str| text(&format!("x = 5/4; y = 1/4; N({formula})"));
        assert_eq!(at_point(sum), at_point(function), "{series}");
    }
}

#[test]
fn a_long_series_keeps_a_logarithm_whole() {
    verified_snapshot("long_logarithms");
}

#[test]
fn calculus_on_whole_logarithms() {
    let s = "s = series((z^2 + z^3)^z, z, 0, 19)";
    for operation in ["diff(s, z)", "s*s", "log(s)"] {
        assert_verified(&format!("{s}; {operation}"));
    }
    let primitive = "s = series(diff(z*(z^2 + z^3)^z, z), z, 0, 19); t = integrate(s, z)";
    assert!(text(&format!("{primitive}; t")).contains("(log(z^2) + Omega*I)^18"));
    assert_eq!(json(&format!("{primitive}; verify(z*(z^2 + z^3)^z, t)"))["value"], true);
}

#[test]
fn verify_allows_for_high_powers_of_a_logarithm() {
    assert_verified("series(x^x, x, 0, 40, over=right)");
}

#[test]
fn a_finite_sum_stays_exact_at_high_order() {
    assert_eq!(text("series(x^(1/1000) + x^1000, x, 0, 5000)"), "x^(1/1000) + x^1000");
    assert!(!text("series(sqrt(x)*(1 + x)^20, x, 0, 500)").contains('O'));
}

#[test]
fn exponents_that_outgrow_a_word_are_refused() {
    let refusal = error("series(x^(1/999983)*x^(1/999979)*x^(1/999961)*x^(1/999959), x, 0, 1)");
    assert_eq!(refusal.kind(), ErrorKind::Limit, "{refusal}");
}

#[test]
fn tangents_have_numerical_values() {
    assert_eq!([text("N(tan(1), 10)"), text("N(tanh(1), 10)")], ["1.557407725", "0.7615941560"]);
}
