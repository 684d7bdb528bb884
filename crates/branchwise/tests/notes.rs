//! A note or proviso that limits where an answer holds goes wherever the answer goes.

use branchwise::{Answer, Format, Session};

use crate::common::{json, rendered, text};

const ORDERED: &str = "s = series(1/(x + y), [x, y], [0, 0], 3)";
const PROVIDED: &str = "s = series(tan(z), z, a, 2); c = coefficient(s, 0)";

fn run(source: &str) -> Answer {
    Session::new().run(source).unwrap()
}

fn assert_once_in_every_format(source: &str, words: &str) {
    for format in Format::ALL {
        let written = rendered(source, *format, 20);
        assert_eq!(written.matches(words).count(), 1, "{source}: {written}");
    }
}

#[test]
fn a_note_goes_through_every_use() {
    for usage in [
        "s",
        "2*s",
        "s*s + s",
        "diff(s, x)",
        "coefficient(s, [0, -1])",
        "evaluate(s, [1/20, 1/10])",
        "N(evaluate(s, [1/10, 1/20]))",
        "c = coefficient(s, [0, -1]); d = c + 1; [c, d]; _[2]; _ == 2",
        "series(exp(coefficient(s, [0, -1])*t), t, 0, 2); coefficient(_, 1)",
        "roots(t^2 - coefficient(s, [0, -1]), t)",
    ] {
        assert_once_in_every_format(&format!("{ORDERED}; {usage}"), "small beside");
    }
    assert_once_in_every_format("2*coefficient(exp(1/x), 0)", "leaves out the factor");
    assert_once_in_every_format("diff(revert(series(x^2 + x^3, x, 0, 5)))", "one of 2 branches");
    assert_once_in_every_format("root_series(x^5 - x + 1, x, 0, 1, 3)[1]", "diverges");
}

#[test]
fn a_note_stays_with_its_own_value() {
    assert_eq!(text(&format!("{ORDERED}; s; 1 + 1")), "2");
    assert!(run(&format!("{ORDERED}; s; 1 + 1")).notes().is_empty());
    assert_eq!(text(&format!("{ORDERED}; s = 3; s")), "3");
    assert_eq!(text("coefficient(series((x - 8)^(1/3), x, 0, 2, over=real, branch=real), 0)"), "-2");
}

#[test]
fn a_note_is_a_comment_in_other_systems() {
    let note = "note: This leaves out the factor exp(1/x) of the series.";
    for (format, wanted) in [
        (Format::Sympy, format!("1  # {note}")),
        (Format::Mathematica, format!("1 (* {note} *)")),
        (Format::Maple, format!("1 (* {note} *)")),
        (Format::Maxima, format!("1 /* {note} */")),
    ] {
        assert_eq!(rendered("coefficient(exp(1/x), 0)", format, 20), wanted);
    }
}

#[test]
fn json_has_the_notes_on_reading() {
    for source in ["series(foo(x), x, 0, 2)", "foo(1)", "series(foo(x + y), [x, y], 0, 2)"] {
        assert!(json(source)["notes"][0].as_str().unwrap().contains("unspecified"), "{source}");
    }
}

#[test]
fn a_proviso_goes_through_every_use() {
    for usage in ["2*c", "d = 2*c; d + 1", "[c, 1][1]", "series(c*exp(t), t, 0, 2)*t"] {
        let source = format!("{PROVIDED}; {usage}");
        for format in Format::ALL {
            let shown = rendered(&source, *format, 20) + &run(&source).notes_beside(*format).concat();
            assert_eq!(shown.matches("cos").count(), 1, "{source}, {format:?}");
        }
    }
    assert_eq!(text(&format!("{PROVIDED}; evaluate(s, a)")), "tan(a)\n  provided cos(a) != 0");
    assert_eq!(text(&format!("{PROVIDED}; 2*s")).matches("cos(a) != 0").count(), 1);
    let region = "s = series(y/(sqrt(x^2) + x), [x, y], 0, 3)";
    assert!(run(&format!("{region}; 2*evaluate(s, [1/4, 1/9])")).notes().is_empty());
    assert!(run(&format!("{region}; 2*evaluate(s, [u, v])")).notes()[0].contains("2*arg(u)"));
}

#[test]
fn a_value_with_a_note_is_still_that_value() {
    let one = "c = coefficient(exp(1/x), 0)";
    assert_eq!(run(&format!("{one}; c == 1")).to_bool(), Some(true));
    assert_eq!(run(&format!("{one}; [c, 2]")).item(1).unwrap().unwrap().caveats().len(), 1);
    let series = run(&format!("{one}; series(exp(c*t), t, 0, c + 2)")).to_series().unwrap();
    assert!(series.diff().unwrap().to_string().starts_with("1 + t + O(t^2)\n  note: This leaves out"));
    let mut session = Session::new();
    session.set("v", run(&format!("{one}; c + 1")));
    assert_eq!(session.run("v^2").unwrap().caveats().len(), 1);
}

#[test]
fn evaluate_says_when_a_point_is_outside() {
    for (series, inside, outside) in [
        ("abs(x), x, 0, 2, over=right", "1/100", "-1/100"),
        ("sign(x), x, 0, 2, over=right", "1/100", "0"),
        ("abs(x - 1), x, 1, 2, over=left", "9/10", "11/10"),
        ("exp(abs(x)^2), x, 0, 3, over=real", "0", "I/100"),
        ("sqrt(x^2 + 1), x, oo, 2", "100", "-100"),
        ("sqrt(x^2 + 1), x, oo, 2", "100", "100 + I"),
        ("sqrt(x^2 + 1), x, -oo, 2", "-100", "100"),
        ("sqrt(x^2), x, 0, 2, over=ray(pi/4)", "(1 + I)/100", "(1 - I)/100"),
        ("sqrt(x^2), x, 0, 2, over=sector(-pi/4, pi/4)", "(1 + I)/100", "I/100"),
        ("sqrt(x^2), x, zoo, 2, over=sector(pi/2, -pi/2)", "-100", "100 + I"),
        ("exp(x + y), [x, y], 0, 2, over=right", "[1/10, 1/10]", "[1/10, -1/10]"),
        ("1/(x + y), [x, y], 0, 3", "[1/1000, 1/10]", "[1/10, 1/1000]"),
    ] {
        let at = |point| text(&format!("evaluate(series({series}), {point})"));
        assert!(!at(inside).contains("outside") && !at(inside).contains("only"), "{series}: {}", at(inside));
        assert!(at(outside).contains("note: The point is outside"), "{series}: {}", at(outside));
    }
    let at_symbol = "evaluate(series(abs(x), x, 0, 2, over=right), a)";
    assert_eq!(text(at_symbol), "a\n  note: The series holds only where x > 0, and here x = a.");
    assert_eq!(text(&format!("assume(a > 0); {at_symbol}")), "a");
}
