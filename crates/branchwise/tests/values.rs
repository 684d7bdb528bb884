//! A series is a value: further work reads its terms, with their regions and cases.

use branchwise::{ErrorKind, Session};

use crate::common::{assert_verified, json, text};

#[test]
fn stored_corrections_and_cases_go_into_further_work() {
    let pairs =
        [("log(z^2 + z^3)", "(z^2 + z^3)^(3/2)"), ("asin(2 + z)", "sqrt(-1 + a*z)"), ("1/(a + z)", "log(a + z^2)")];
    for (first, second) in pairs {
        for work in ["s*t", "exp(z^2*s) - t", "series(s + t, z, 0, 2, over=left)"] {
            assert_verified(&format!("s = series({first}, z, 0, 4); t = series({second}, z, 0, 4); {work}"));
        }
    }
}

#[test]
fn a_stored_logarithm_is_kept_whole_in_a_long_result() {
    for inner in ["z*log(z^2 + z^3)", "z*log(z^2 + z^3)/(1 - z)", "z*asin(2 + z)"] {
        let stored = format!("s = series({inner}, z, 0, 18); exp(s)");
        let terms = |statement: &str| text(statement).split(" + O(").next().map(str::to_owned);
        assert_eq!(terms(&stored), terms(&format!("series(exp({inner}), z, 0, 18)")));
        assert_verified(&stored);
    }
}

#[test]
fn a_new_special_case_comes_from_the_stored_terms() {
    let (stored, direct) =
        ("s = series(a + sin(b*x), x, 0, 6); series(1/s, x, 0, 2)", "series(1/(a + sin(b*x)), x, 0, 2)");
    assert_eq!(text(stored), text(direct));
    assert_verified(stored);
}

#[test]
fn a_series_follows_what_is_assumed_later() {
    assert_eq!(text("s = series(sqrt(a^2 + x), x, 0, 2); assume(a > 0); 2*s"), "2*a + x/a + O(x^2)");
    assert_eq!(
        text("assume(a != 0); s = series(1/(a + x), x, 0, 1); forget(); x*s"),
        "x/a + O(x^2)  if a != 0\n1 + O(x^2)    if a = 0"
    );
}

#[test]
fn a_chain_may_be_longer_than_the_nesting_limit() -> Result<(), branchwise::Error> {
    let mut session = Session::new();
    session.run("s = series(x, x, 0, 3)")?;
    for _ in 0..3000 {
        session.run("s = s/(1 + s)")?;
    }
    assert_eq!(session.run("s")?.to_string(), "x - 3000*x^2 + O(x^3)");
    assert_eq!(session.run("verify(s)").unwrap_err().kind(), ErrorKind::Unsupported);
    Ok(())
}

#[test]
fn an_abbreviated_series_keeps_its_value_in_a_product() {
    let source = "s = series((z^2 + z^3)^z, z, 0, 18); s*(1 + z)";
    assert_verified(source);
    assert!(text(source).len() < 3 * text("series((z^2 + z^3)^z, z, 0, 18)").len());
}

#[test]
fn series_in_several_variables_are_values_too() {
    let chain = format!("s = series(x + y, [x, y], 0, 4); {}s", "s = s/(1 + s); ".repeat(40));
    assert_eq!(json(&chain)["terms"], json("series((x + y)/(1 + 40*(x + y)), [x, y], 0, 4)")["terms"]);
}
