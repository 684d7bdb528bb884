//! The functions that are built on the classical ones: against Arb's values, on and beside their cuts, and each other.

use branchwise::{ErrorKind, Format};

use crate::common::{assert_verified, error, json, rendered, text};

/// Verifies each function of z at each of its points.
pub fn assert_verified_at(cases: &[(&str, &str)], rest: &str) {
    for (function, points) in cases {
        points.split(", ").for_each(|point| assert_verified(&format!("series({function}, z, {point}, {rest})")));
    }
}

/// Checks that each function of z has no term at any of its points.
pub fn assert_vanishes_at(cases: &[(&str, &str)], order: i64) {
    for (difference, points) in cases {
        for point in points.split(", ") {
            let answer = json(&format!("series({difference}, z, {point}, {order})"));
            let parts = answer["parts"].as_array().map_or(std::slice::from_ref(&answer), Vec::as_slice);
            assert!(
                parts.iter().all(|part| part["terms"] == serde_json::json!([])),
                "{difference} at {point}: {answer}"
            );
        }
    }
}

/// Compares each series with its function at four places round each point: for functions whose values are too costly to
/// verify in every direction. The error may be 100 times the first power that is left out, relative to a large value.
pub fn assert_close_at(cases: &[(&str, &str)], order: i64) {
    for (function, points) in cases {
        for (point, turn) in itertools::iproduct!(points.split(", "), ["1", "I", "-1", "(-3 - 4*I)/5"]) {
            let place = if point == "zoo" { format!("10^4*{turn}") } else { format!("{point} + {turn}/10^4") };
            let sum = format!("evaluate(series({function}, z, {point}, {order}), {place})");
            let gap = text(&format!("v = subs({function}, z, {place}); N(abs({sum} - v)/(1 + abs(v)), 3)"));
            let gap: f64 = gap.lines().next().unwrap().parse().unwrap();
            assert!(gap < 10_f64.powi(2 - 4 * order as i32), "{function} at {place}: {gap}");
        }
    }
}

pub fn assert_same_digits(pairs: &[(&str, &str)]) {
    let digits = |value| rendered(&format!("N({value})"), Format::Text, 30);
    pairs.iter().for_each(|(ours, known)| assert_eq!(digits(ours), digits(known), "{ours}"));
}

#[test]
fn series_hold_on_cuts_and_at_branch_points() {
    assert_verified_at(
        &[
            ("uppergamma(1/3, z)", "0, -2, zoo"),
            ("uppergamma(-2, z^2)", "0, I"),
            ("lowergamma(-5/2, z)", "0, -1, zoo"),
            ("expint(3, z)", "0, -2"),
            ("li(z)", "1, 1/2, -2"),
            ("fresnels(z) + 2*fresnelc(z)", "I, zoo"),
            ("zeta(1/3, z)", "0, -1, -3/2, oo"),
            ("hankel1(1/3, z)", "0, -2"),
            ("hankel2(1, z)", "0, -2"),
            ("jn(1, z) + yn(2, z)", "0, -1"),
            ("lerchphi(z, 2, 1/3)", "0"),
            ("elliptic_f(z, 4)", "pi/6, 1, 2"),
            ("elliptic_e(z, 4)", "5*pi/6, -2"),
            ("elliptic_f(z, -4)", "I"),
            ("sn(z, 3) + 2*cn(z, 3) + 5*dn(z, 3)", "1, 3*elliptic_k(3) - I*elliptic_k(-2)"),
            ("sn(z, 1/3) + 2*cn(z, 1/3) + 5*dn(z, 1/3)", "elliptic_k(1/3), I*elliptic_k(2/3)"),
            ("erfinv(z)", "0, -1/2"),
        ],
        "2",
    );
    assert_close_at(
        &[("legendre(1/3, z)", "-1, -2"), ("hpl([2, 1], z)", "0, 1, 3, -1, zoo"), ("hpl([1, 2, 0], z)", "-2")],
        3,
    );
}

#[test]
fn steps_are_taken_on_each_side() {
    assert_verified_at(
        &[
            ("atan2(z, -1) + frac(sin(z))", "0"),
            ("Mod(z^2 - z + 4, 2)", "0, 1"),
            ("Heaviside(z)*exp(z) + Min(z, sin(z), z^2)", "0"),
            ("Max(z, 1/z)", "1, -1"),
        ],
        "4, over=real",
    );
}

#[test]
fn identities_hold_for_the_series() {
    assert_vanishes_at(
        &[
            ("uppergamma(1/2, z^2) - sqrt(pi)*erfc(z)", "1, oo"),
            ("uppergamma(4/3, z) - uppergamma(1/3, z)/3 - z^(1/3)*exp(-z)", "0, 2, oo"),
            ("E1(z) + Ei(-z)", "oo"),
            ("erf(erfinv(z)) - z", "0"),
            ("harmonic(z) - harmonic(z - 1) - 1/z", "0, 1/2, oo"),
            ("zeta(3/2, z) + zeta(3/2, z + 1/2) - 2^(3/2)*zeta(3/2, 2*z)", "oo"),
            ("beta(z, 1 - z) - pi/sin(pi*z)", "0, 1/2"),
            ("RisingFactorial(z, 1/2) - FallingFactorial(z - 1/2, 1/2)", "0, oo"),
            ("fibonacci(z + 1) - fibonacci(z) - fibonacci(z - 1)", "0, 3"),
            ("z*lerchphi(z^2, 1, 1/2)/2 - atanh(z)", "0, 1, oo"),
            ("z*lerchphi(z^2, 3, 1/2)/4 - polylog(3, z) + polylog(3, -z)", "0, 1, oo"),
            ("sqrt(z)*lerchphi(z, 1/2, 1/2) - sqrt(2)*polylog(1/2, sqrt(z)) + polylog(1/2, z)", "1"),
            ("sn(z, m)^2 + cn(z, m)^2 - 1", "0"),
            ("sn(elliptic_f(z, m), m) - sin(z)", "0"),
            ("hankel1(0, z)*hankel2(1, z) - hankel1(1, z)*hankel2(0, z) - 4*I/(pi*z)", "0, oo"),
            ("z*jn(0, z) - sin(z)", "0, 2, oo"),
            ("chebyshevt(5, cos(z)) - cos(5*z) + chebyshevu(4, cos(z))*sin(z) - sin(5*z)", "0"),
            (
                "jacobi(4, 0, 0, z) + gegenbauer(4, 1/2, z) - 2*hyper([-4, 5], [1], (1 - z)/2) + legendre(2, z) - legendre(-3, z)",
                "0",
            ),
            ("hermite(4, z) - 32*assoc_laguerre(2, -1/2, z^2) + laguerre(2, z) - hyper([-2], [1], z)", "0"),
            ("assoc_legendre(3, 2, z) - (1 - z^2)*diff(legendre(3, z), z, 2)", "0"),
            ("sinc(z) - sin(z)/z + expm1(log1p(z)) - z + 10^log10(1 + z) - 2^log2(1 + z)", "0"),
        ],
        4,
    );
}

#[test]
fn values_are_exact_where_they_can_be() {
    assert_eq!(
        text("[fibonacci(20), harmonic(4, 2), beta(2, 3), Mod(-7, 3), Max(1, pi, E), Γ(3), ζ(-2, 1/3), atan2(-1, -1)]"),
        "[6765, 205/144, 1/12, 2, pi, 2, -1/81, -3*pi/4]"
    );
    assert_eq!(
        text("[hpl([2, 1], 1), hpl([2, 2, 2], 1), hyper([1, 1, 1], [2, 2], 1)]"),
        "[zeta(3), pi^6/5040, pi^2/6]"
    );
    assert_same_digits(&[
        ("sn(elliptic_f(1 + I/3, -2), -2)", "sin(1 + I/3)"),
        ("erf(erfcinv(1/7))", "6/7"),
        ("hpl([2, 2], 3) + 2*hpl([3, 1], 3)", "polylog(2, 3)^2/2"),
        ("hpl([6, 2], 1) + hpl([2, 6], 1 - 10^-60)", "zeta(2)*zeta(6) - zeta(8)"),
    ]);
}

#[test]
fn a_pfq_expands_at_one() {
    // Clausen's identity, and others that leave a product of simpler functions.
    assert_same_digits(&[
        ("hyper([1/2, 1/2, 1/2], [1, 1], 1)", "pi/gamma(3/4)^4"),
        (
            "coefficient(series(hyper([2/3, 1/2, 7/12], [7/6, 13/12], z), z, 1, 2, over=left), 1)",
            "coefficient(series(hyper([1/3, 1/4], [13/12], z)^2, z, 1, 2, over=left), 1)",
        ),
        (
            "hyper_finite_part([1/3, 1/2], [5/6], 0)",
            "gamma(5/6)/(gamma(1/3)*gamma(1/2))*(2*digamma(1) - digamma(1/3) - digamma(1/2))",
        ),
    ]);
    assert_vanishes_at(&[("z*hyper([1, 1, 1, 1], [2, 2, 2], z) - polylog(3, z)", "1")], 4);
    // The excess is 2, 0, -2 and -1/3. The values come from the differential equation.
    for (upper, lower) in
        [("1/3, 1/2", "5/4, 7/4"), ("1/3, 1/2", "1/4, 3/4"), ("4/3, 3/2", "1/4, 3/4"), ("2/3, 1/2", "1/4, 3/4")]
    {
        let function = format!("hyper([{upper}, 1/6], [{lower}], z)");
        let (sum, value) =
            (format!("evaluate(series({function}, z, 1, 3), 1 + I/1000)"), function.replace('z', "1 + I/1000"));
        assert!(text(&format!("N(abs({sum} - {value}), 3)")).parse::<f64>().unwrap() < 1e-8, "{function}");
    }
}

#[test]
fn derivatives_are_in_functions_that_can_be_read_again() {
    for function in ["beta(z, 1/3)", "hankel1(1/3, z)", "hermite(1/2, z)", "harmonic(3, z)", "atan2(z, 2)"] {
        let slope = text(&format!("diff({function}, z)"));
        let (ours, known) =
            (format!("subs({slope}, z, 2/7)"), format!("coefficient(series({function}, z, 2/7, 2), 1)"));
        assert_same_digits(&[(&ours, &known)]);
    }
}

#[test]
fn a_new_name_takes_nothing_away() {
    assert_eq!(text("series(li*exp(frac*harmonic), harmonic, 0, 2)"), "li + frac*li*harmonic + O(harmonic^2)");
    assert!(text("series(beta(g), g, 0, 2)").starts_with("beta(0) + beta'(0)*g"));
    assert_eq!(text("Max = 2; Max + beta(1, 2)"), "5/2");
}

#[test]
fn what_has_no_value_or_series_is_refused() {
    for (source, kind, cause) in [
        ("Max(I, 1)", ErrorKind::Undefined, "not real"),
        ("erfinv(2)", ErrorKind::Undefined, "between -1 and 1"),
        ("lowergamma(-1, 2)", ErrorKind::Undefined, "no value"),
        ("sn(I*elliptic_k(2/3), 1/3)", ErrorKind::Undefined, "zero"),
        ("hpl([-1], 1/2)", ErrorKind::Unsupported, "indices"),
        ("series(sn(x, 1/3), x, oo)", ErrorKind::Unsupported, "unbounded"),
        ("series(elliptic_f(z, 1/3), z, pi/2 + 3*I)", ErrorKind::Unsupported, "its cut"),
    ] {
        let error = error(source);
        assert!(error.kind() == kind && error.to_string().contains(cause), "{source}: {:?}, {error}", error.kind());
    }
}
