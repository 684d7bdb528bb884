//! Inequalities among parameters, and whole numbers.

use branchwise::{ErrorKind, Session};
use itertools::{Itertools, iproduct};
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

use crate::common::{error, text};

#[test]
fn signs_follow_from_inequalities() {
    for (facts, claim, verdict) in [
        ("a < b", "b - a > 0", "true"),
        ("a < b", "a > 0", "a > 0"),
        ("a < b, b <= c", "a >= c", "false"),
        ("a <= b", "a < b", "a < b"),
        ("1 < a < 2, a + b > 1", "b > -1", "true"),
        ("a > pi", "a > 3.14159265358", "true"),
        ("a > pi", "a > 3.1416", "a > 3927/1250"),
        ("a > sqrt(2)*b, b > 1", "a > 1.41", "true"),
        ("a > b, c > 1", "(a - b)*(c - 1) > 0", "true"),
        ("0 < a < b", "b^2 > a^2 and 1/a > 1/b", "true"),
        ("a < b, real(c)", "b + c^2 > a", "true"),
        ("a < b", "abs(a - b) = b - a and sqrt((a - b)^2) = b - a", "true"),
        ("integer(m, n), m < n", "n - m >= 1", "true"),
    ] {
        assert_eq!(text(&format!("assume({facts}); {claim}")), verdict, "{facts}: {claim}");
    }
    assert_eq!(text("assume(a < b); series(1/(a - b + x), x, 0, 1)"), "1/(a - b) + O(x)");
    assert_eq!(text("assume(x > pi); limit(abs(x - pi)/(x - pi), x, pi)"), "1");
}

#[test]
fn what_is_proved_holds_at_every_point_of_a_grid() {
    let (rng, mut proved) = (&mut SmallRng::seed_from_u64(16), 0);
    for _ in 0..150 {
        let forms = [(); 5].map(|()| [(); 4].map(|()| rng.random_range(-2..=2_i64)));
        let written = forms.map(|[p, q, r, s]| format!("{p}*a + {q}*b + {r}*c + {s} > 0"));
        let holds = |[p, q, r, s]: &[i64; 4], (a, b, c)| p * a + q * b + r * c + 2 * s > 0;
        let points =
            iproduct!(-9..=9, -9..=9, -9..=9).filter(|point| forms[1..].iter().all(|form| holds(form, *point)));
        let truths = points.map(|point| holds(&forms[0], point)).unique().collect_vec();
        match Session::new().run(&format!("assume({}); {}", written[1..].join(", "), written[0])) {
            Ok(answer) => {
                assert!(answer.to_bool().is_none_or(|verdict| !truths.contains(&!verdict)), "{written:?}");
                proved += usize::from(answer.to_bool().is_some());
            }
            Err(error) => assert!(error.kind() == ErrorKind::Unsupported || truths.is_empty(), "{written:?}"),
        }
    }
    assert!(proved > 20, "{proved}");
}

#[test]
fn facts_that_cannot_hold_or_be_used_are_refused() {
    for facts in ["a < b, b < c, c < a", "a > pi, a < 3", "a + b > 2, a < 1, b < 1", "integer(n), 0 < n < 1"] {
        assert!(error(&format!("assume({facts})")).to_string().contains("no interval"), "{facts}");
    }
    for facts in ["a*b > 0", "a > I", "integer(n/2)"] {
        assert!(error(&format!("assume({facts})")).to_string().contains("cannot be assumed"), "{facts}");
    }
}

#[test]
fn whole_numbers_keep_their_values() {
    for (formula, shortest) in [
        ("sin(pi*n)", "0"),
        ("cos(pi*n)", "(-1)^n"),
        ("exp(2*pi*I*n*m)", "1"),
        ("floor(n)", "n"),
        ("(-1)^(2*n + 1)", "-1"),
        ("sin(pi*floor(u))", "0"),
        ("sin(u + 3*pi*n)", "(-1)^n*sin(u)"),
        ("tan(u - pi*m)", "tan(u)"),
        ("sin(pi*n/2)", "sin(pi*n/2)"),
        ("sin(pi*n/2)*cos(pi*n/2)", "0"),
    ] {
        assert_eq!(text(&format!("assume(integer(m, n), real(u)); {formula}")), shortest);
        for n in -2..=3 {
            assert_eq!(text(&format!("n = {n}; m = 5; u = 7/3; {formula} == {shortest}")), "true", "{formula}");
        }
    }
    assert_eq!(text("sin(pi*floor(u))"), "sin(pi*floor(u))");
    assert_eq!(text("assume(integer(n)); limit(sin(pi*x)/(x - n), x, n)"), "(-1)^n*pi");
}

#[test]
fn a_stored_series_keeps_its_inequalities() {
    let mut session = Session::new();
    let series = session.run("assume(a < b, integer(n)); series(cos(pi*n + x)/(a - b + x), x, 0, 2)").unwrap();
    let restored = session.restore(&series.to_data().unwrap()).unwrap();
    session.set("s", series);
    session.set("t", restored);
    assert_eq!(session.run("s - t").unwrap().to_string(), "O(x^2)");
}
