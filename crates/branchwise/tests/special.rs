//! Special functions, unspecified functions, and factors that no Puiseux series holds.

use branchwise::{ErrorKind, Format};

use crate::common::{assert_verified, error, json, rendered, text, verified_snapshot};

#[test]
fn points() {
    verified_snapshot("special_points");
}

#[test]
fn cuts() {
    verified_snapshot("special_cuts");
}

#[test]
fn factors() {
    verified_snapshot("special_factors");
}

fn assert_coefficient(series: &str, exponent: &str, expected: &str) {
    assert_eq!(text(&format!("coefficient(series({series}), {exponent}) - ({expected})")), "0", "{series}");
}

#[test]
fn large_exponents_and_orders_are_no_obstacle() {
    assert_eq!(text("series(x*(1 + x^2)^10000, x)"), "x + 10000*x^3 + 49995000*x^5 + O(x^6)");
    assert_eq!(text("series(sin(x^50)/x^51, x)"), "1/x + O(x^6)");
    assert_coefficient("sin(x^50)/x^51, x, 0, 100", "99", "-1/6");
    // The function solves f' = -exp(x)*f.
    assert_eq!(text("s = series(exp(1 - exp(x)), x, 0, 100); diff(s, x) + exp(x)*s"), "O(x^99)");
    assert_coefficient("besselj(m, z)/z^m, z", "4", "1/(2^(m + 5)*gamma(m + 3))");
    assert_coefficient("besselj(0, z), z, 0, 201", "200", "1/(4^100*factorial(100)^2)");
}

#[test]
fn unspecified_functions_give_their_derivatives() {
    assert_eq!(text("series(1/(1 + f(s)*x), x, 0, 3)"), "1 - f(s)*x + f(s)^2*x^2 + O(x^3)");
    assert_eq!(text("series(f(x), x, a, 3)"), "f(a) + f'(a)*(x - a) + f''(a)*(x - a)^2/2 + O((x - a)^3)");
    assert_eq!(text("series(f(g(x)), x, 0, 2)"), "f(g(0)) + f'(g(0))*g'(0)*x + O(x^2)");
    assert_eq!(text("series((f(a + h) - 2*f(a) + f(a - h))/h^2, h, 0, 2)"), "f''(a) + O(h^2)");
}

#[test]
fn identities_between_the_functions_hold_for_their_series() {
    for (difference, places) in [
        ("gamma(z)*gamma(1 - z) - pi/sin(pi*z)", "0 -3 1/2"),
        ("gamma(z)*gamma(z + 1/2) - 2^(1 - 2*z)*sqrt(pi)*gamma(2*z)", "0 1 oo"),
        ("loggamma(z + 1) - loggamma(z) - log(z)", "0 -1 -1/2 oo"),
        ("digamma(1 - z) - digamma(z) - pi*cot(pi*z)", "0 1/2"),
        ("polylog(2, z) + polylog(2, 1 - z) + log(z)*log(1 - z) - pi^2/6", "0 1 1/2 2 zoo"),
        ("LambertW(z)*exp(LambertW(z)) - z", "0 -1/E E"),
        ("z*hyper([1, 1], [2], z) + log(1 - z)", "0 1 zoo"),
        ("2*z*hyper([1/2], [3/2], -z^2) - sqrt(pi)*erf(z)", "0 oo"),
        ("z*hyper([1/2], [3/2, 3/2], -z^2/4) - Si(z)", "0 oo"),
        ("hyper([], [3], z^2/4)*z^2/8 - besseli(2, z)", "0 oo -oo"),
        ("3*hyper([], [1/3, 2/3], z^3/27) - exp(z) - 2*exp(-z/2)*cos(sqrt(3)*z/2)", "0 oo"),
        ("besselj(1, z)*bessely(0, z) - besselj(0, z)*bessely(1, z) - 2/(pi*z)", "0 oo"),
        ("besseli(1/3, z)*besselk(4/3, z) + besseli(4/3, z)*besselk(1/3, z) - 1/z", "0 oo"),
        ("airyai(z)*airybiprime(z) - airyaiprime(z)*airybi(z) - 1/pi", "0 oo -oo"),
        ("Chi(z) + Shi(z) - Ei(z)", "oo"),
        ("elliptic_e(z)*elliptic_k(1 - z) + (elliptic_e(1 - z) - elliptic_k(1 - z))*elliptic_k(z) - pi/2", "0 1"),
    ] {
        for place in places.split(' ') {
            let answer = json(&format!("series({difference}, z, {place}, 3)"));
            let parts = answer["parts"].as_array().map_or(std::slice::from_ref(&answer), Vec::as_slice);
            assert!(
                parts.iter().all(|part| part["terms"] == serde_json::json!([])),
                "{difference} at {place}: {answer}"
            );
        }
    }
}

#[test]
fn arguments_may_grow_exponentially() {
    // Sommerfeld's expansion of the Fermi-Dirac integral.
    let fermi = "-gamma(5/2)*polylog(3/2, -exp(x)), x, oo, 3";
    [("-3/2", "1"), ("1/2", "pi^2/8"), ("5/2", "7*pi^4/640")]
        .iter()
        .for_each(|term| assert_coefficient(fermi, term.0, term.1));
    assert_eq!(text("series(polylog(2, -exp(x)), x, oo, 2)"), "-1/2*x^2 - pi^2/6 + O(1/x^2)");
    assert_eq!(text("series(atan(exp(x)), x, oo, 2)"), "pi/2 + O(1/x^2)");
}

#[test]
fn a_part_that_outweighs_the_others_is_a_series_by_itself() {
    let led = json("series(erf(x), x, oo, 4)");
    assert!(led["kind"] == "series" && led["factor"] == "1" && led["parts"][1]["factor"] == "exp(-x**2)", "{led}");
    assert_eq!(json("series(erf(x), x, zoo, 4)")["kind"], "series_sum");
    assert_eq!(json("series(besselj(0, x), x, oo, 2)")["kind"], "series_sum");
    // What is small beside 1 still matters once the 1 has gone.
    assert_coefficient("(1 - erf(x))*exp(x^2), x, oo, 4", "3", "-1/(2*sqrt(pi))");
}

#[test]
fn functions_are_proved_to_stay_on_a_cut_only_where_they_do() {
    for function in ["Ci(2^(-300) - x)", "elliptic_k(1 - 2^(-300) + x)", "Ei(-1 + x)"] {
        let answer = text(&format!("series(sqrt(-2 - ({function})^2), x, 0, 1, over=right)"));
        assert!(!answer.contains("Not proved"), "{answer}");
    }
    // The imaginary part comes only from the cut, and only at the tenth order.
    assert_verified("series(sqrt(-1 - x^10*Ci(-x)), x, 0, 1, over=real)");
}

#[test]
fn values_of_gamma_are_joined_only_where_none_is_lost() {
    assert_eq!(text("gamma(1/3)*gamma(2/3)"), "2*sqrt(3)*pi/3");
    assert!(text("series(gamma(m + 2 + z)/gamma(m + 1), z, 0, 1)").starts_with("m + 1 + O(z)"));
    assert!(!text("series(exp(z)*gamma(m + 1)*gamma(n + 1), z, 0, 1)").contains("gamma(m)"));
}

#[test]
fn hyper_takes_tuples_as_sympy_prints_them() {
    assert_eq!(text("series(hyper((1, 2), (3,), z) + hyper((), (1,), z), z, 0, 2)"), "2 + 5/3*z + O(z^2)");
}

#[test]
fn hyper_has_values_outside_the_unit_disc() {
    for (ours, known) in [
        ("3*hyper([1, 1, 1], [2, 2], 3)", "polylog(2, 3)"),
        ("-hyper([1, 1, 1], [2, 2], -1)", "-pi^2/12"),
        ("(2 + I)*hyper([1, 1, 1, 1], [2, 2, 2], 2 + I)", "polylog(3, 2 + I)"),
        // The parameters are inexact as balls, and differ by a whole number.
        ("hyper([1/3, 4/3], [2], 5)", "(-4)^(1/3)*hyper([5/3, 2/3], [2], 5)"),
    ] {
        assert_eq!(
            rendered(&format!("N({ours})"), Format::Text, 30),
            rendered(&format!("N({known})"), Format::Text, 30)
        );
    }
}

#[test]
fn what_has_no_series_is_refused_with_its_cause() {
    for (source, kind, cause) in [
        ("series(gamma(z), z, zoo)", ErrorKind::Undefined, "where its poles lie"),
        ("series(zeta(x), x, -oo)", ErrorKind::Undefined, "left half-plane"),
        ("series(gamma(a*x), x, oo)", ErrorKind::Undecided, "depends on the direction"),
        ("series(f(1/x), x)", ErrorKind::Unsupported, "unbounded"),
        ("series(1/besselj(0, x), x, oo)", ErrorKind::Unsupported, "none outweighs"),
        ("series(hyper([1, 1, 1], [2], z), z)", ErrorKind::Unsupported, "diverges"),
        ("series(hyper([1], [-2], z), z)", ErrorKind::Undefined, "lower parameter"),
        ("gamma(sin(1)^2 + cos(1)^2 - 3)", ErrorKind::Undefined, "pole"),
        ("besselk(0, 0)", ErrorKind::Undefined, "no value"),
    ] {
        let error = error(source);
        assert!(error.kind() == kind && error.to_string().contains(cause), "{source}: {:?}, {error}", error.kind());
    }
}
