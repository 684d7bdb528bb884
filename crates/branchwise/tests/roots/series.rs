//! `root_series`.

use itertools::Itertools;

use super::{agreement, digits_of_root, evaluator, field, items, parsed, value};
use crate::common::{error, json, snapshot, text, transcript};

/// (equation in x, "p, q", levels, power, roots, values at which each z_j is about 10^-10).
type Case = (&'static str, &'static str, u32, &'static str, usize, &'static str);

/// A wrong term would leave the roots ten digits short.
fn check(name: &str, cases: &[Case]) {
    let source = |(equation, pair, levels, power, ..): &Case| match *power {
        "1" => format!("root_series({equation}, x, {pair}, {levels})"),
        _ => format!("root_series({equation}, x, {pair}, {levels}, power={power})"),
    };
    for case @ (equation, _, levels, power, count, bindings) in cases {
        let (series, exponent) = (json(&source(case)), value(&parsed(power), bindings));
        let sums = items(&series["roots"]).iter().map(|sum| value(&field(sum), bindings)).collect_vec();
        assert_eq!(sums.len(), *count);
        assert!(sums.iter().tuple_combinations().all(|(left, right)| agreement(left, right) < 2.0));
        for sum in &sums {
            let digits = digits_of_root(equation, &sum.pow(&exponent.inverse()), bindings);
            assert!(digits > 10.0 * f64::from(*levels) - 5.0, "{}: {digits}", source(case));
        }
        let mut closed = evaluator(bindings);
        if let [radical, radicand] = field(&series["radical"]).kind().children().collect_vec()[..] {
            let width = radical.kind().children().nth(1).unwrap();
            closed.bind("xi", value(&radicand.pow(&width.powi(-1)), bindings));
        }
        let whole = closed.value(&field(&series["closed_form"])).unwrap().pow(&exponent.inverse());
        assert!(digits_of_root(equation, &whole, bindings) > 120.0, "{}", source(case));
    }
    snapshot(name, &transcript(cases.iter().map(source)));
}

#[test]
fn bring_jerrard() {
    const QUINTIC: &str = "x^5 - x + g";
    let cases = [
        (QUINTIC, "0, 5", 4, "1", 5, "g=(2 + I)*10^(25/2)"),
        (QUINTIC, "0, 1", 5, "1", 1, "g=10^(-5/2)"),
        (QUINTIC, "1, 5", 4, "1", 4, "g=-I/10^10"),
    ];
    check("roots_bring_jerrard", &cases);
}

#[test]
fn the_general_trinomial() {
    const TRINOMIAL: &str = "x^(m + n) + a*x^n + b";
    let cases = [
        (TRINOMIAL, "0, m + n", 3, "1", 1, "m=4, n=3, a=1/10^10, b=2"),
        (TRINOMIAL, "0, n", 3, "1", 1, "m=5, n=2, a=3, b=1/10^4"),
        (TRINOMIAL, "n, m + n", 3, "1", 1, "m=3, n=2, a=2, b=1/10^10"),
        ("x^5 + a*x^2 + b", "0, 5", 3, "1", 5, "a=1/10^10, b=-2"),
        ("x^5 + a*x^2 + b", "0, 2", 3, "1", 2, "a=-1 + I, b=-1/10^7"),
        ("x^5 + a*x^2 + b", "2, 5", 3, "1", 3, "a=-2, b=I/10^10"),
    ];
    check("roots_trinomial", &cases);
}

#[test]
fn sturmfels_quintic() {
    const QUINTIC: &str = "a0 + a1*x + a2*x^2 + a3*x^3 + a4*x^4 + a5*x^5";
    let cases = [
        (QUINTIC, "0, 1", 3, "1", 1, "a0=2, a1=3, a2=1/10^10, a3=2/10^10, a4=-3/10^10, a5=5/10^10"),
        (QUINTIC, "0, 5", 2, "1", 5, "a0=2, a1=3/10^10, a2=1/10^10, a3=2/10^10, a4=-3/10^10, a5=5"),
    ];
    check("roots_sturmfels", &cases);
}

#[test]
fn mcclintock_and_mellin() {
    let cases = [
        ("x^6 + 1 - 6*a*x", "0, 6", 4, "1", 6, "a=1/10^11"),
        ("x^5 + x1*x^3 + x2*x - 1", "0, 5", 3, "1", 5, "x1=1/10^10, x2=-2/10^10"),
        ("x^n + x1*x^n1 + x2*x^n2 - 1", "0, n", 3, "alpha", 1, "n=7, n1=4, n2=3, alpha=5/3, x1=1/10^10, x2=-2/10^10"),
    ];
    check("roots_mcclintock_mellin", &cases);
    // McClintock's own example, with his a = -1/6.
    let printed = parsed("xi - xi^2*a - 3/2*xi^3*a^2 - 8/3*xi^4*a^3");
    let (ours, at) = (field(&json("root_series(x^6 + x + 1, x, 0, 6, 4)")["general"]), "a=-1/6, xi=exp(I*pi/6)");
    assert!(agreement(&value(&ours, at), &value(&printed, at)) > 100.0);
}

#[test]
fn exponents_that_are_not_whole() {
    let cases = [
        ("q + x^m - x", "0, 1", 4, "n", 1, "m=7/2, n=2/3, q=1/10^4"),
        ("x^a - x^b - (a - b)*v*x^(a + b)", "b, a", 4, "n", 1, "a=5/3, b=1/2, n=3, v=1/10^10"),
        ("a*q*x^p + x^q - 1", "0, q", 4, "n", 1, "p=sqrt(2), q=3/2, n=-2, a=1/10^10"),
        ("x^pi + a*x - 2", "0, pi", 3, "1", 3, "a=1/10^10"),
        ("x^(5/2) + a/sqrt(x) + 1", "0, 5/2", 3, "1", 2, "a=1/10^10"),
    ];
    check("roots_lambert_euler_ramanujan", &cases);
}

#[test]
fn numerical_coefficients_give_exact_sums() {
    // 1/10 + 1/100 + 2/1000 + 5/10000, from the Catalan numbers.
    assert_eq!(text("root_series(x^2 - x + 1/10, x, 0, 1, 4)[1]"), "9/80");
    assert_eq!(json("root_series(x^2 - x + 1, x, 0, 1, 4)")["converges"], false);
    assert_eq!(error("root_series(x^3 + x + 1, x, 0, 2, 3)").to_string(), "the polynomial has no term in x^2");
}

#[test]
fn a_fractional_power_of_a_root_is_principal_for_any_parameter() {
    // (equation in x, q, power)
    let cases = [
        ("x + c + t*sqrt(x)", "1", "1"),
        ("a*x - 2*c^2 + t*x^(1/3)", "1", "1"),
        ("x^2 + c + t*sqrt(x)", "2", "1"),
        ("a*x^3 + c + t*x^(5/2)", "3", "1"),
        ("x^4 + a*c + t*x^(1/3) + t*x", "4", "1/2"),
        ("x^2 + c/a + t*x", "2", "1/3"),
        ("x + c + t*x^2", "1", "1/2"),
        ("a*x^(5/2) + c + t*x", "5/2", "1"),
        ("sqrt(x) + c + t*x", "1/2", "1"),
    ];
    for (equation, q, power) in cases {
        let series = json(&format!("root_series({equation}, x, 0, {q}, 3, power={power})"));
        for bindings in ["c=-4, a=3", "c=4, a=-3", "c=1 + 2*I, a=-2 - I", "c=-1 - 3*I, a=I", "c=2, a=1"] {
            let bindings = format!("{bindings}, t=1/10^10");
            for (place, sum) in items(&series["roots"]).iter().enumerate() {
                let provided = series["provided"].get(place).map(field);
                let holds =
                    provided.is_none_or(|it| it.to_string() == "True" || evaluator(&bindings).holds(&it).unwrap());
                let root = value(&field(sum), &bindings).pow(&value(&parsed(power), "").inverse());
                // Powers are continued from the first term, so they are not principal if t moves a root across the cut.
                let (re, im) = root.to_f64();
                if re < 0.0 && im < 0.0 && im > -1e-5 {
                    continue;
                }
                let digits = digits_of_root(equation, &root, &bindings);
                assert_eq!(digits > 25.0, holds, "{equation}, root {place} at {bindings}: {digits}");
            }
        }
    }
}
