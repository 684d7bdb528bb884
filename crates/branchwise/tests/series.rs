//! Series: snapshots that are each verified numerically, and what is refused.

use branchwise::ErrorKind;

use crate::common::{error, json, snapshot, text, transcript, verified_snapshot};

#[test]
fn analytic() {
    verified_snapshot("analytic");
}

#[test]
fn series_crimes() {
    verified_snapshot("series_crimes");
}

#[test]
fn nested() {
    verified_snapshot("nested");
}

#[test]
fn parameters() {
    verified_snapshot("parameters");
}

#[test]
fn options() {
    verified_snapshot("options");
}

#[test]
fn the_sign_is_right_at_a_negative_point() {
    // (0.0001 - 0.000001)^(3/2) = 9.8503756e-7.
    assert_eq!(text("N(evaluate(series((z^2 + z^3)^(3/2), z, 0, 8), -0.01), 8)"), text("N((0.000099)^(3/2), 8)"));
    assert!(text("N(evaluate(series((z^2 + z^3)^(3/2), z), -0.01), 3)").starts_with("9.85"));
}

#[test]
fn a_correction_that_is_constant_disappears() {
    for arguments in [
        "log(-z^2 + z^3), z",
        "log(-z^(-2) + z), z",
        "log(-1 + I*z^(1/4)), z",
        "(-1 + I*z^(1/2) + z)^(3/2), z",
        "(log(z) + z)^(3/2), z",
        "atan(2*I + z^(1/4)*exp(z)), z",
        "(-2 + x)^(3/2), x, over=real",
        "acosh(-2 + x), x, over=real",
        "sqrt(z^2 + z^3)^2 + exp(log(-1 - z)), z",
    ] {
        let answer = json(&format!("series({arguments})")).to_string();
        assert!(!answer.contains("Piecewise") && !answer.contains("floor"), "{answer}");
    }
}

#[test]
fn verify_finds_where_a_candidate_is_wrong() {
    let wrong = [
        "verify((z^2 + z^3)^(3/2), z^3 + 3/2*z^4, z, 0, 5)",
        "verify(log(z^2 + z^3), log(z^2) + z - z^2/2 + O(z^3), z)",
        "verify(log(z^2 - I*z^3 - I*z^10), log(z^2) - I*z, z, 0, 2)",
        "verify(sin(x), x - x^3/5, x, 0, 5)",
        "verify(exp(sqrt(x)), 1 + sqrt(x), x, 0, 3/2)",
        "verify(sqrt(-1 - I*x^2), -I, x, 0, 2, over=real)",
        "verify(log(c + z), log(c) + z/c, z, 0, 2)",
    ];
    let right = ["verify((x^2 + x^3)^(3/2), x^3 + 3/2*x^4, x, 0, 5, over=right)", "verify(x^x, 1 + x*log(x), x, 0, 2)"];
    wrong.iter().for_each(|source| assert_eq!(json(source)["value"], false, "{source}"));
    right.iter().for_each(|source| assert_eq!(json(source)["value"], true, "{source}"));
    snapshot("verify", &transcript(wrong.iter().chain(&right)));
}

#[test]
fn what_has_no_answer_is_refused_with_its_cause() {
    for (source, kind, cause) in [
        ("series(sin(1/x), x)", ErrorKind::Undefined, "oscillates"),
        ("series(1/sin(log(x)), x)", ErrorKind::Undefined, "oscillates"),
        ("series(1/(sin(x)^2 + cos(x)^2 - 1), x)", ErrorKind::Undefined, "division by zero"),
        ("series(1/(sqrt(z^2) + z), z)", ErrorKind::Undefined, "in some directions"),
        ("series(log(x - x), x)", ErrorKind::Undefined, "logarithm of zero"),
        ("log(0)", ErrorKind::Undefined, "log(0)"),
        ("1/(log(6) - log(2) - log(3))", ErrorKind::Undefined, "division by zero"),
        ("series(log(-1 + I*(cos(exp(-exp(100))) - 1) + x), x)", ErrorKind::Undecided, "cannot decide"),
        ("series(abs(z), z)", ErrorKind::Undefined, "not analytic"),
        ("series(floor(1/x), x, over=right)", ErrorKind::Undefined, "unbounded"),
        ("series(1/(1 + exp(1/z)), z)", ErrorKind::Unsupported, "essential factors"),
        ("series(sin(x, 2), x)", ErrorKind::Invalid, "1 argument"),
        ("series(sin(x), 2*x)", ErrorKind::Invalid, "symbol"),
        ("series(sin(x), x, x)", ErrorKind::Invalid, "variable"),
        ("assume(a > 1, a < 0)", ErrorKind::Invalid, "no interval"),
    ] {
        let error = error(source);
        assert!(error.kind() == kind && error.to_string().contains(cause), "{source}: {:?}, {error}", error.kind());
    }
}

#[test]
fn a_special_case_with_another_factor_leaves_the_generic_terms_in_json() {
    let answer = json("series((a + x)^b, x, 0, 2, over=right)");
    assert_eq!(
        (&answer["kind"], &answer["factor"], &answer["provided"]),
        (&"series".into(), &"1".into(), &"Ne(a, 0)".into())
    );
    assert_eq!(answer["parts"][1]["factor"], "x**b");
}

#[test]
fn a_value_that_is_used_again_keeps_its_condition() {
    let answer = branchwise::Session::new().run("2*coefficient(series(tan(z), z, a, 2), 0)").unwrap();
    assert_eq!(answer.to_string(), "2*tan(a)");
    assert!(answer.notes()[0].ends_with("only if cos(a) != 0"));
}

#[test]
fn a_sector_of_no_width_is_a_ray_in_a_composition() {
    let outer = "series(sqrt(z^2), z, 0, 3, over=sector(0, 0))";
    let leftward = error(&format!("compose({outer}, series(-x, x, 0, 3, over=right))"));
    assert!(leftward.to_string().contains("leaves the directions"), "{leftward}");
    assert_eq!(text(&format!("compose({outer}, series(2*x, x, 0, 3, over=right))")), "2*x + O(x^3)");
}
