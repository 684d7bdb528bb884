//! Answers that need a proof where a sample, a name or a fixed depth would mislead.

use branchwise::{ErrorKind, Session};
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use crate::common::{assert_verified, error, text};

fn assert_text(cases: &[(&str, &str)]) {
    for (source, wanted) in cases {
        assert_eq!(text(source).split_whitespace().collect::<Vec<_>>().join(" "), *wanted, "{source}");
    }
}

#[test]
fn a_function_of_a_logarithm_may_outgrow_the_powers() {
    assert_text(&[
        ("limit(exp(x^pi - x), x, oo)", "oo"),
        ("limit(exp(exp(exp(x)) - exp(log(x)^E)), x, oo)", "oo"),
        ("limit(ceiling(x)/x, x, oo)", "1"),
        ("limit(1/LambertW(exp(-x)), x, oo)", "oo"),
        ("series(exp(log(log(x))^2), x, oo, 2)", "exp(log(log(x))^2)"),
        ("series(1 + exp(log(x)^pi)/x^3, x, oo, 4)", "exp(log(x)^pi)/x^3 + 1"),
    ]);
    for (limit, value) in [
        ("limit(exp(3^x)/exp(exp(x)), x, oo)", "oo"),
        ("limit(exp(2/sin(1/log(x)))/x, x, oo)", "oo"),
        ("assume(a > 2); limit(exp(x^a)/exp(x), x, oo)", "oo"),
        ("limit(exp(exp(exp(x + exp(-x))) - exp(exp(x))), x, oo)", "oo"),
        ("limit(1/(1 + exp(x)*(sqrt((x - 100)^2) - x + 100)), x, oo)", "1"),
        ("limit(arg(-x - I*exp(-x)), x, oo)", "-pi"),
        ("limit(atan(I*x - exp(-x)), x, oo)", "-pi/2"),
        ("limit(sin(pi*floor(x)), x, oo)", "0"),
    ] {
        assert_eq!(text(limit), value, "{limit}");
    }
}

#[test]
fn waves_are_known_by_what_they_do() {
    for function in
        ["tan(log(x))/exp(x)", "1/(1 + exp(x)*sin(log(x))^2)", "floor(sin(x)*exp(-x))", "atanh(sin(log(x)))/x"]
    {
        assert_ne!(error(&format!("limit({function}, x, oo)")).kind(), ErrorKind::Internal);
    }
    assert_text(&[("limit(sin(x*log(6)) - sin(x*log(2) + x*log(3)), x, oo)", "0")]);
    assert!(text("limit(polylog(a, x), x, 1, over=left)").ends_with("Where the proviso fails, no limit was found."));
}

#[test]
fn a_divisor_that_is_zero_in_a_half_plane_gets_a_case() {
    assert_text(&[
        (
            "assume(real(a)); series(1/(abs(a) - a + x), x, 0, 1)",
            "-1/(a - abs(a)) + O(x) if abs(a) != a 1/x if abs(a) = a",
        ),
        ("assume(p > 0); limit((1 + p - sqrt((1 + p)^2 - x))/x, x, 0)", "1/(2*(p + 1))"),
        ("evaluate(series(x^2/((sqrt(a^2 + x^2) - a)*(sqrt(a^2 + x^2) + a)), x, 0, 2), 0)", "1"),
        ("series(x*acot(a), x, 0, 2)", "atan(1/a)*x if a != 0 pi*x/2 if a = 0"),
    ]);
    assert_verified("series(x/(sqrt(a^2 + x) - a), x, 0, 2, over=right)");
    assert_verified("series(1/(log(a^2) - 2*log(a) + x), x, 0, 2)");
}

#[test]
fn what_the_user_said_is_heeded() {
    assert_text(&[
        ("evaluate(series(sqrt(z^2 + 1), z, oo, 3, over=complex), -100)", "20001/200"),
        ("assume(x > 0); limit(1/x, x, 0)", "oo"),
        ("assume(0 < x < 1); limit(1/(1 - x), x, 1)", "oo"),
        ("assume(x < 0); series(sqrt(x^2), x, 0, 3)", "-x"),
        ("assume(x > 0, y > 0); series(sqrt(x^2*y^2), [x, y], 0, 3)", "x*y"),
        ("limit(_far1*x/(x + sin(x)), x, oo)", "_far1"),
        ("coefficient(series(sin(x + y)/(x + y)*_scale, [x, y], [0, 0], 3), [0, 0]) = _scale", "true"),
    ]);
    let elsewhere = Session::new().run("assume(x > 0); series(x, x, -1, 2)").unwrap();
    assert!(elsewhere.notes()[0].contains("left aside"));
}

#[test]
fn plain_taylor_series_are_not_refused() {
    assert_text(&[
        ("coefficient(series((1 + x)^1.2345678, x, 0, 3), 1) = 1.2345678", "true"),
        ("coefficient(series((x - 1)^(6*10^23), x, 0, 3), 1) = -6*10^23", "true"),
        ("atan(n*pi + O(1, [n, oo]))", "pi/2 - 1/(pi*n) + O(1/n^2)"),
    ]);
}

#[test]
fn a_residue_is_at_a_point_that_is_proved_isolated_or_says_that_it_is_not() {
    assert!(error("residue(1/z + z^(41/2), z, 0)").to_string().contains("branch point"));
    assert!(text("residue(cos(sqrt(z))/z^2, z, 0)").starts_with("-1/2\n  note: Not proved"));
    assert_eq!(text("residue(log((z + 1)/(z - 1)), z, oo)"), "-2");
}

#[test]
fn two_hundred_nested_roots_are_refused_where_their_text_is_vast() {
    let nested = format!("{}x{}", "sqrt(1 + ".repeat(200), ")".repeat(200));
    assert_eq!(error(&format!("series({nested}, x, 0, 8)")).kind(), ErrorKind::Limit);
}

/// A product of powers of x, its logarithms and its exponentials. Of two, the greater has the greater exponent at the
/// first place where they differ.
fn monomial(exponents: &[usize]) -> String {
    const SCALE: [&str; 5] = ["exp(x^2)", "exp(x)", "x", "log(x)", "log(log(x))"];
    const RISING: [&str; 5] = ["0", "1/2", "1", "sqrt(2)", "pi"];
    let factors = SCALE.iter().zip(exponents).filter(|pair| *pair.1 > 0);
    factors.map(|(base, place)| format!("{base}^({})", RISING[*place])).collect::<Vec<_>>().join("*")
}

#[test]
fn limits_that_are_known_by_construction() {
    // Both functions tend to infinity, and `s` is negligible beside `g`.
    const SHAPES: [(&str, &str); 8] = [
        ("exp(s - g)", "0"),
        ("atan(g - 5*s)", "pi/2"),
        ("(3*g - s)/(s + 2*g)", "3/2"),
        ("g*log(1 + 2/g + 1/(g*s))", "2"),
        ("g*(cos(1/s + 1/g) - cos(1/s))*s", "-1"),
        ("im(log(-1 + 1/s - I/g))", "-pi"),
        ("sign(g - s^(1/2) - s)", "1"),
        ("floor(1/g - 1/s)", "-1"),
    ];
    let mut random = SmallRng::seed_from_u64(13);
    for _ in 0..120 {
        let mut exponents =
            || (0..5).map(|_| if random.random_bool(0.6) { 0 } else { random.random_range(1..5) }).collect::<Vec<_>>();
        let mut pair = [exponents(), exponents()];
        while pair[0] == pair[1] || pair.contains(&vec![0; 5]) {
            pair = [exponents(), exponents()];
        }
        pair.sort();
        let (shape, value) = SHAPES.choose(&mut random).unwrap();
        let source = format!("s = {}; g = {}; limit({shape}, x, oo)", monomial(&pair[0]), monomial(&pair[1]));
        assert_eq!(text(&source), text(value), "{source}");
    }
}
