//! Multiseries, and the limits that come from them. Each expansion is also put to the numerical test.

use branchwise::{ErrorKind, Format, Session};
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use crate::calculus::assert_text;
use crate::common::{error, json, text};

fn assert_verified(source: &str) {
    let verdict = json(&format!("{source}; verify(_)"));
    assert_eq!(verdict["verdict"], "right", "{source} gave {}", text(source));
}

/// The first line of each answer, which must pass the numerical test too.
fn assert_expansions(cases: &[(&str, &str)]) {
    for (source, wanted) in cases {
        assert_eq!(text(source).lines().next(), Some(*wanted), "{source}");
        assert_verified(source);
    }
}

#[test]
fn terms_on_every_scale() {
    assert_expansions(&[
        ("asymptotic(LambertW(x), x, oo, 3)", "log(x) - log(log(x)) + log(log(x))/log(x) + O(log(log(x))^2/log(x)^2)"),
        ("asymptotic(log(exp(x) + x), x, oo, 2)", "x + x*exp(-x) + O(x^2*exp(-2*x))"),
        ("asymptotic(exp(1/x + exp(-x)) - exp(1/x), x, oo, 2)", "exp(-x)*(1 + 1/x) + O(exp(-x)/x^2)"),
        ("asymptotic(1/zeta(x), x, oo, 4)", "1 - (1/2)^x - (1/3)^x - (1/5)^x + O((1/6)^x)"),
        ("asymptotic(1/(x + sin(x)), x, oo, 2)", "1/x - sin(x)/x^2 + O(1/x^3)"),
        ("asymptotic(log(-x - I*exp(-x)), x, oo, 2)", "log(x) - I*pi + O(exp(-x)/x)"),
        ("asymptotic(atan(x), x, I*oo, 2)", "pi/2 - 1/x + O(1/x^3)"),
        ("asymptotic(sin(1/x + exp(-x)), x, oo, 2, by=exp(-x))", "sin(1/x) + cos(1/x)*exp(-x) + O(exp(-2*x)/x)"),
        ("series(1/(1 + x^sqrt(2)), x, 0, 2, over=right)", "1 - x^sqrt(2) + O(x^2)"),
        ("assume(1 < a < 2); series(exp(x + x^a), x, 0, 2, over=right)", "1 + x + x^a + O(x^2)"),
    ]);
}

#[test]
fn special_functions_take_part() {
    for function in [
        "gamma(x + exp(-x))/gamma(x) - 1",
        "log(erfc(x))",
        "Ei(log(x))",
        "log(besselk(1/3, x))",
        "airyai(log(x))",
        "besselj(0, x + 1/log(x))",
        "LambertW(-1/x, -1)",
        "LambertW(-x, 2)",
        "polylog(1/2, -x)",
        "asin(2 + I*exp(-x))",
    ] {
        assert_verified(&format!("asymptotic({function}, x, oo, 3)"));
    }
    assert!(text("asymptotic(gamma(x))").ends_with("This is an asymptotic expansion, which need not converge."));
}

#[test]
fn corrections_and_regions_in_the_plane() {
    for source in [
        "series(sqrt(z^2 + z^pi), z, 0, 3)",
        "series(log(z + z^sqrt(3)), z, 0, 2)",
        "series(asin(2 + z + z^sqrt(2)), z, 0, 2)",
        "series(LambertW(z, 1), z, 0, 2)",
        "asymptotic(LambertW(z), z, zoo, 3)",
        "asymptotic(sqrt(exp(z) + z), z, zoo, 2)",
        "asymptotic(log(exp(z) + 1), z, zoo, 2)",
        "asymptotic(1/(1 + x^a), x, oo, 2)",
    ] {
        assert_verified(source);
    }
    let cases = json("asymptotic(1/(1 + exp(z)), z, zoo, 1)");
    assert_eq!((&cases["provided"], cases["cases"].as_array().map(Vec::len)), (&"Ne(re(z), 0)".into(), Some(2)));
}

#[test]
fn the_numerical_test_finds_a_wrong_multiseries() {
    for (candidate, verdict) in [
        ("log(x) - log(log(x)) + O(log(log(x))/log(x))", "right"),
        ("log(x) + log(log(x)) + O(log(log(x))/log(x))", "wrong"),
    ] {
        let source = format!("verify(LambertW(x), asymptotic({candidate}, x, oo), x, oo)");
        assert_eq!(json(&source)["verdict"], verdict, "{candidate}");
    }
    let source = "verify(log(exp(x) + 2), asymptotic(log(exp(x) + 1), x, oo, 2))";
    assert_eq!(json(source)["verdict"], "wrong");
}

#[test]
fn hidden_zeros_are_proved_or_named() {
    assert_text(&[
        ("asymptotic(gamma(x + 1)/gamma(x))", "x"),
        ("asymptotic(LambertW(x)*exp(LambertW(x)))", "x"),
        ("asymptotic(log(x^2 + 3*x + 2) - log(x + 1) - log(x + 2) + exp(-x))", "exp(-x)"),
        ("asymptotic(atanh(tanh(exp(exp(x)))))", "exp(exp(x))"),
        ("asymptotic(sqrt(exp(2*x) - 2*exp(x) + 1))", "exp(x) - 1"),
    ]);
    let error = error("limit(exp(x)*(atan(1/x) + atan(2/x) - atan(3*x/(x^2 - 2))), x, oo)");
    assert!(error.kind() == ErrorKind::Undecided && error.to_string().contains("atan(1/x)"), "{error}");
}

#[test]
fn the_order_of_exponents_may_need_an_assumption() {
    let error = error("assume(a > 0); series(1/(1 + x + x^a), x, 0, 3, over=right)");
    assert!(error.help().is_some_and(|help| help.contains("assume(a < ")), "{error}");
    assert_text(&[("assume(a < b); limit(x^a/(x^a + x^b), x, oo)", "0")]);
}

#[test]
fn multiseries_are_values() {
    let with = |work: &str| format!("s = asymptotic(log(exp(x) + x), x, oo, 3); {work}");
    assert_expansions(&[
        (&with("s - x"), "x*exp(-x) - 1/2*x^2*exp(-2*x) + O(x^3*exp(-3*x))"),
        (&with("exp(s)"), "exp(x) + x + O(x^3*exp(-2*x))"),
        (&with("diff(s)"), "1 - exp(-x)*(x - 1) + exp(-2*x)*(x^2 - x) + O(x^3*exp(-3*x))"),
        (&with("truncate(s, 1)"), "x + O(x*exp(-x))"),
        (&with("s + series(1/(1 + x), x, oo, 3)"), "x + 1/x - 1/x^2 + O(1/x^3)"),
    ]);
    assert_text(&[
        (&with("truncate(s)"), "x + x*exp(-x) - 1/2*x^2*exp(-2*x)"),
        (&with("coefficient(s, x^2*exp(-2*x))"), "-1/2"),
        (&with("coefficient(s, exp(-x))"), "0"),
        (&with("limit((s - x)*exp(x)/x)"), "1"),
        ("s = series(1/(1 + x^sqrt(2)), x, 0, 3, over=right); coefficient(s, sqrt(2))", "-1"),
        ("evaluate(asymptotic(log(x + 1), x, oo, 2), 2)", "1/2 + log(2)"),
    ]);
    assert!(error(&with("coefficient(s, exp(-3*x))")).to_string().contains("remainder"));
    assert!(error(&with("limit((s - truncate(s))*exp(4*x))")).to_string().contains("not known"));
}

#[test]
fn every_format_shows_a_multiseries() -> Result<(), branchwise::Error> {
    let answer = Session::new().run("asymptotic(log(exp(x) + 1), x, oo, 2)")?;
    assert_eq!(answer.render(Format::Sympy)?, "x + exp(-x) + O(exp(-2*x), (x, oo))");
    for format in Format::ALL.iter().filter(|format| **format != Format::Json) {
        assert!(answer.render(*format)?.contains("O"), "{format:?}");
    }
    let case = &json("asymptotic(log(exp(x) + 1), x, oo, 2)")["cases"][0];
    assert_eq!((&case["terms"][1]["monomial"], &case["remainder"]), (&"exp(-x)".into(), &"exp(-2*x)".into()));
    Ok(())
}

/// The values are those of Gruntz's thesis, chapter 8.
#[test]
fn limits_that_cancel_on_several_scales() {
    for (function, value) in [
        ("exp(x)*(exp(1/x + exp(-x) + exp(-x^2)) - exp(1/x - exp(-exp(x))))", "1"),
        ("exp(exp(exp(x)))/exp(exp(exp(x - exp(-exp(exp(x))))))", "1"),
        ("exp(exp(x - exp(-x))/(1 - 1/x)) - exp(exp(x))", "oo"),
        ("x*log(x)*log(x*exp(x) - x^2)^2/log(log(x^2 + 2*exp(exp(3*x^3*log(x)))))", "1/3"),
        ("exp(log(log(x + exp(log(x)*log(log(x)))))/log(log(log(exp(x) + x + log(x)))))", "E"),
        ("(erf(x - exp(-exp(x))) - erf(x))*exp(exp(x))*exp(x^2)", "-2/sqrt(pi)"),
        ("x*(gamma(x - 1/gamma(x)) - gamma(x) + log(x))", "1/2"),
        ("exp((log(2) + 1)*x)*(zeta(x + exp(-x)) - zeta(x))", "-log(2)"),
        ("gamma(x)*(sqrt(gamma(x)^2 + 2 + 1/x) - gamma(x))", "1"),
    ] {
        assert_eq!(text(&format!("limit({function}, x, oo)")), value, "{function}");
    }
}

#[test]
fn waves_are_bounded_and_no_limit_is_proved() {
    assert_text(&[
        ("limit(sin(tan(x))/x, x, oo)", "0"),
        ("limit(x^(2 + sin(x)), x, oo)", "oo"),
        ("limit(x/(3 + sin(x) + cos(x^2)), x, oo)", "oo"),
        ("limit(log(2 + sin(x))/log(x), x, oo)", "0"),
        ("limit(sin(pi*floor(x)), x, oo)", "0"),
        ("limit(sin(sqrt(x + 1)) - sin(sqrt(x)), x, oo)", "0"),
        ("limit(sin(x)^2 + cos(x)^2, x, oo)", "1"),
        ("limit(x/sin(x)^2, x, oo)", "oo"),
    ]);
    for function in
        ["(5 + cos(x))/(7 + cos(x))", "1/(x*sin(x))", "tan(x)/exp(x)", "sin(x) + sin(sqrt(2)*x)", "x - floor(x)"]
    {
        assert!(error(&format!("limit({function}, x, oo)")).to_string().starts_with("there is no limit"), "{function}");
    }
    // Whether this comes near 0 turns on how well pi is approximated, so nothing may be claimed.
    assert!(!error("limit(x*(2 + sin(x) + sin(pi*x)), x, oo)").to_string().contains("there is no limit"));
}

#[test]
fn random_functions_are_never_expanded_wrongly() {
    const LEAVES: [&str; 10] = ["x", "1/x", "log(x)", "exp(-x)", "x^sqrt(2)", "2^(-x)", "1", "-2", "I/x", "1/log(x)"];
    const FUNCTIONS: [&str; 8] = ["exp", "log", "sqrt", "atan", "asinh", "acosh", "erf", "tanh"];
    fn function(random: &mut SmallRng, depth: u32) -> String {
        match if depth == 0 { 0 } else { random.random_range(1..4) } {
            0 => format!("({})", LEAVES.choose(random).unwrap()),
            1 => format!("{}({})", FUNCTIONS.choose(random).unwrap(), function(random, depth - 1)),
            _ => format!(
                "({} {} {})",
                function(random, depth - 1),
                ["+", "-", "*"].choose(random).unwrap(),
                function(random, depth - 1)
            ),
        }
    }
    let (mut random, mut right) = (SmallRng::seed_from_u64(0), 0);
    for _ in 0..40 {
        let source = format!("verify(asymptotic({}, x, oo, 3))", function(&mut random, 2));
        if let Ok(answer) = Session::new().run(&source) {
            assert!(!answer.to_string().starts_with("wrong"), "{source}");
            right += usize::from(answer.to_string().starts_with("right"));
        }
    }
    assert!(right >= 34, "only {right} were right");
}

#[test]
fn a_condition_may_depend_on_an_earlier_correction() {
    let source = "asymptotic(asin(asinh(x)), x, zoo, 3)";
    assert!(!text(source).contains("_k"));
    assert_ne!(json(&format!("verify({source})"))["verdict"], "wrong");
}

#[test]
fn an_exponential_is_written_as_a_power_only_on_the_principal_branch() {
    assert_verified("asymptotic(exp(-I*pi*x)/(x + 1), x, zoo, 2)");
    assert_verified("asymptotic(2^x*exp(2*I*pi*x)/(x + 1), x, zoo, 2)");
}

#[test]
fn vast_numbers_neither_overflow_nor_recurse() {
    assert_verified("asymptotic(erfc(x)^5, x, oo, 3)");
    assert!(text("asymptotic(erfc(x)^(2^20), x, oo, 2)").contains("exp(-1048576*x^2)"));
    assert_ne!(error("series(product(1, k, -2^63, oo), q)").kind(), ErrorKind::Internal);
}

#[test]
fn long_expansions_agree_with_puiseux_series() {
    for function in ["(1 + 1/x)^x", "log(1 + 1/sqrt(x) + 2/x^2)", "(1 + 1/x + sin(1/x))^(-2/3)", "sqrt(1 + log(x)/x)"] {
        let long = format!("truncate(asymptotic({function}, x, oo, 40))");
        let difference = text(&format!("series({long} - ({function}), x, oo, 19)"));
        assert!(difference.starts_with("O("), "{function}: {difference}");
    }
    assert_verified("asymptotic(1/(1 + 1/log(x) + 1/x), x, oo, 16, by=1/x)");
}
