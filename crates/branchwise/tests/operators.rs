//! Sums, products and definite integrals.

use branchwise::ErrorKind;

use crate::common::{error, text};

/// Each function has the series of its closed form, or of enough of its terms.
fn assert_same_series(rows: &[(&str, &str, &str)]) {
    for (operator, direct, place) in rows {
        let [ours, theirs] = [operator, direct].map(|function| format!("series({function}, {place})"));
        let gap = text(&format!("{ours} - {theirs}"));
        assert!(gap.starts_with("O(") && gap == text(&format!("{theirs} - {theirs}")), "{ours}: {gap}");
    }
}

#[test]
fn finite_sums() {
    for (source, value) in [
        ("sum(k^2, k, 1, 10)", "385"),
        ("sum(sum(j, j, 1, k), k, 1, 4)", "20"),
        ("product(k, k, 1, 0)", "1"),
        ("k = 7; sum(k, k, -1, 3) + k", "12"),
        ("t = k^2; sum(t, k, 1, 3)", "14"),
        ("v = [3, 4]; product(v[k], k, 1, 2)", "12"),
        ("sum(diff(x^3, x, k)/k!, k, 0, 3) == (x + 1)^3", "true"),
    ] {
        assert_eq!(text(source), value, "{source}");
    }
    assert_eq!(error("sum(k, k, 1, 10^12)").kind(), ErrorKind::Limit);
    assert!(error("sum(k, k, 1, 3/2)").to_string().contains("whole"));
}

#[test]
fn infinite_sums_and_products() {
    assert_same_series(&[
        ("sum(x^k/k!, k, 0, oo)", "exp(x)", "x, 0, 9"),
        ("(sum(x^k/k!, k, 0, oo) - 1 - x)/x^5", "(exp(x) - 1 - x)/x^5", "x, 0, 3"),
        ("sum(binomial(2*k, k)*x^k, k, 0, oo)", "1/sqrt(1 - 4*x)", "x, 0, 6"),
        ("sum(k/x^k, k, 1, oo)", "x/(x - 1)^2", "x, oo, 6"),
        ("sum((1 - x)^k/k, k, 1, oo)", "-log(x)", "x, 1, 5"),
        ("sum(sin(x^k), k, 1, oo)", "sum(sin(x^k), k, 1, 9)", "x, 0, 8"),
        ("sum(x^((k - 50)^2), k, 1, oo)", "1 + 2*x + 2*x^4 + 2*x^9", "x, 0, 8"),
        ("product(1 + x^(2^k), k, 0, oo)", "1/(1 - x)", "x, 0, 40"),
        ("product(1 - q^k, k, 1, oo)", "sum((-1)^k*q^(k*(3*k - 1)/2), k, -oo, oo)", "q, 0, 120"),
        ("product(1/(1 - q^(2*k - 1)), k, 1, oo)", "product(1 + q^k, k, 1, oo)", "q, 0, 90"),
        ("product((1 + 2/3*q^k)^(k/2), k, 1, oo)", "product((1 + 2/3*q^k)^(k/2), k, 1, 60)", "q, 0, 55"),
        ("product(1 + a*q^k, k, 1, oo)", "sum(a^k*q^(k*(k + 1)/2)/product(1 - q^j, j, 1, k), k, 0, oo)", "q, 0, 9"),
        ("sum(sum(q^(j*k), j, 1, oo), k, 1, oo)", "sum(q^k/(1 - q^k), k, 1, oo)", "q, 0, 12"),
    ]);
    assert_eq!(
        text("b(0) = 5; b(3) = 0; b(n) = 1/n; series(sum(b(k)*x^k, k, 0, oo), x, 0, 4)"),
        "5 + x + 1/2*x^2 + O(x^4)"
    );
    assert_eq!(text("P = product(1/(1 - q^k), k, 1, oo); coefficient(P, 200)"), "3972999029388");
}

#[test]
fn valuations_must_be_proved_to_grow() {
    for term in ["x/k^2", "x^(k*(2000 - k))", "x^((k - 5000)^2)", "(x/(a + x))^k", "x^k/(k - 5000)", "x^(k*cos(k)^2)"] {
        let error = error(&format!("series(sum({term}, k, 1, oo), x, 0, 3)"));
        assert!(error.to_string().contains("valuations"), "{term}: {error}");
    }
    for source in ["sum(1/k^2, k, 1, oo)", "diff(sum(x^k, k, 0, oo), x)", "series(product(2 + x^k, k, 1, oo), x)"] {
        assert!(error(source).to_string().contains("valuations"), "{source}");
    }
}

#[test]
fn definite_integrals() {
    assert_same_series(&[
        ("integrate(sin(t)/t, t, 0, x)", "Si(x)", "x, 0, 8"),
        ("integrate(1/(1 + t^2), t, -x, x^2)", "atan(x) + atan(x^2)", "x, 0, 8"),
        ("integrate(1/sqrt(t*(1 - t)), t, 0, x)", "2*asin(sqrt(x))", "x, 0, 3"),
        ("integrate(cos(t)/t, t, x, 2*x)", "Ci(2*x) - Ci(x)", "x, 0, 5, over=right"),
        ("integrate(1/(1 + t^2), t, x, oo)", "atan(1/x)", "x, oo, 6"),
        ("integrate(f'(t), t, x, x + h)", "f(x + h) - f(x)", "h, 0, 4"),
        ("integrate(1/sqrt(1 - m*sin(t)^2), t, 0, pi/2)", "elliptic_k(m)", "m, 0, 4"),
        ("integrate(cos(x*sin(t)), t, 0, pi)", "pi*besselj(0, x)", "x, 0, 7"),
        ("integrate(log(1 - x*t)/t, t, 0, 1)", "-polylog(2, x)", "x, 0, 5"),
        ("integrate(1/(t + x), t, 1, 2)", "log((2 + x)/(1 + x))", "x, 0, 4"),
        ("integrate(t^x*log(t), t, 0, 1)", "-1/(1 + x)^2", "x, 0, 4"),
        ("integrate(1/(1 + x*t), t, 0, x)", "log(1 + x^2)/x", "x, 0, 6"),
        ("integrate(exp(-t)*cos(x*t), t, 0, oo)", "1/(1 + x^2)", "x, 0, 5"),
        ("integrate(exp(-t)/(1 + x*t), t, 0, oo)", "1 - x + 2*x^2 - 6*x^3 + 24*x^4", "x, 0, 4, over=right"),
    ]);
    for integrand in ["t^3*exp(a*t)", "t^4*exp(-t^2)", "t^3*exp(2*t^2)", "sqrt(t)*log(t)^2", "log(t)/t", "t*sin(t)^2"] {
        assert_eq!(text(&format!("assume(t > 0); diff(integrate({integrand}, t, 1, t), t) == {integrand}")), "true");
    }
    assert_eq!(text("integrate(t^2*exp(-t^2), t, -oo, oo)"), "sqrt(pi)/2");
}

#[test]
fn an_integral_without_a_proof_is_refused() {
    for (integral, words) in [
        ("1/t^2, t, -x, x", "cut or a pole"),
        ("cos(t)/t, t, 0, x", "converge"),
        ("1/(t + x), t, 0, 1", "uniform"),
        ("(sin(x*t) + x^9)/t, t, 0, 1", "converge"),
        ("exp(-t)/(1 - x*t), t, 0, oo", "uniform"),
        ("exp(x*t)/t^2, t, -1, 1", "closed form"),
    ] {
        let error = error(&format!("series(integrate({integral}), x, 0, 3)"));
        assert!(error.to_string().contains(words), "{integral}: {error}");
    }
}
