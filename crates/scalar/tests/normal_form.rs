//! The normal form and the zero test, against numerical values.

use branchwise_expr::Expr;
use branchwise_functions::prelude::*;
use branchwise_functions::{Evaluator, formula};
use branchwise_kernel::{Ball, ErrorKind};
use branchwise_scalar::{Reader, Scalar};
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

fn scalar(text: &'static str) -> Scalar {
    Reader::default().read(&formula(text)).unwrap()
}

fn value(expr: &Expr) -> Option<Ball> {
    let mut evaluator = Evaluator::new(400, false);
    evaluator.bind("a", Ball::from_f64(-0.75, 0.375, 400));
    evaluator.bind("b", Ball::from_f64(-1.25, 0.0, 400));
    evaluator.value(expr).ok().filter(|ball| ball.magnitude() < 60)
}

fn assert_same_value(given: &Expr, written: &Expr) {
    let gap = value(given).unwrap() - value(written).unwrap_or_else(|| panic!("{given} became {written}"));
    assert!(gap.magnitude() < -100, "{given} became {written}");
}

#[test]
fn constants_are_written_as_a_person_would() {
    let mut wrong = Vec::new();
    for (given, wanted) in [
        ("1/sqrt(12)", "sqrt(3)/6"),
        ("sqrt(2)*sqrt(3)", "sqrt(6)"),
        ("log(-8)", "3*log(2) + I*pi"),
        ("log(1/2 + sqrt(3)*I/2)", "I*pi/3"),
        ("1/(1 + sqrt(2))", "-1 + sqrt(2)"),
        ("sqrt(3 + 4*I)", "2 + I"),
        ("sqrt(2*I)", "1 + I"),
        ("(-8)^(1/3)", "1 + sqrt(3)*I"),
        ("sin(7*pi/6)", "-1/2"),
        ("cos(1 + pi/2)", "-sin(1)"),
        ("sin(1)^2 + cos(1)^2", "1"),
        ("log(6) - log(2)", "log(3)"),
        ("acos(-1/2)", "2*pi/3"),
        ("atan(2 - sqrt(3))", "pi/12"),
        ("cos(asin(1/3))", "2*sqrt(2)/3"),
        ("atanh(-2)", "(-log(3) + I*pi)/2"),
        ("asinh(I)", "I*pi/2"),
        ("exp(a*log(2))", "2^a"),
        ("log(exp(4*I))", "2*I*(2 - pi)"),
        ("(a^2 - 1)/(a + 1)", "a - 1"),
        ("(a^3 - 3*a^2 + 2*a)/6", "a*(a - 1)*(a - 2)/6"),
        ("(1 - a^2)^(-3/2)", "1/(1 - a^2)^(3/2)"),
        ("arg(-1 + 2*I)", "pi - atan(2)"),
    ] {
        let written = scalar(given).tidy().unwrap().to_expr();
        assert_same_value(&formula(given), &written);
        wrong.extend((written.to_string() != wanted).then(|| format!("{given}: {written}")));
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn hidden_zeros_are_found() {
    for zero in [
        "sqrt(5 + 2*sqrt(6)) - sqrt(2) - sqrt(3)",
        "sin(2*a) - 2*sin(a)*cos(a)",
        "tan(1) - sin(1)/cos(1)",
        "1 + exp(2*pi*I/5) + exp(4*pi*I/5) + exp(6*pi*I/5) + exp(8*pi*I/5)",
        "4*atan(1/5) - atan(1/239) - pi/4",
        "a*(log(10) - log(2) - log(5))",
        "asinh(3/4) - log(2)",
    ] {
        assert!(scalar(zero).is_zero().unwrap(), "{zero}");
    }
}

#[test]
fn near_zeros_are_not_zeros() {
    for other in
        ["exp(pi*sqrt(163)) - 262537412640768744", "cos(10^(-100)) - 1", "sqrt(a^2) - a", "log(a*b) - log(a) - log(b)"]
    {
        assert!(!scalar(other).is_zero().unwrap(), "{other}");
    }
}

#[test]
fn what_cannot_be_decided_is_said() {
    assert_eq!(scalar("cos(exp(-exp(100))) - 1").is_zero().unwrap_err().kind, ErrorKind::Undecided);
}

#[test]
fn facts_give_signs() {
    let sign = |fact, text| Reader::new(&[formula(fact)], false).read(&formula(text)).unwrap().sign().unwrap();
    assert!(sign("-1 < a < 1", "1 - a^2").unwrap().is_gt());
    assert!(sign("a > 2", "(1 - a)/a").unwrap().is_lt());
    assert!(sign("real(a)", "1 + a^2").unwrap().is_gt());
    assert_eq!(sign("a >= 1", "a - 1"), None);
    assert_eq!(sign("-1 <= a < 1", "1 - a^2"), None);
    assert_eq!(sign("real(b)", "1 + a^2"), None);
}

fn random(rng: &mut SmallRng, depth: u32) -> Expr {
    let pick = |rng: &mut SmallRng, texts: &[&'static str]| *texts.choose(rng).unwrap();
    if depth == 0 {
        return formula(pick(rng, &["1", "-1", "2", "-3", "1/2", "I", "-2*I", "pi", "I*pi/3", "sqrt(2)", "a", "b"]));
    }
    let (left, right) = (random(rng, depth - 1), random(rng, depth.saturating_sub(2)));
    let functions = [
        "exp",
        "log",
        "sin",
        "cos",
        "tan",
        "sinh",
        "cosh",
        "tanh",
        "asin",
        "acos",
        "atan",
        "asinh",
        "acosh",
        "atanh",
        "abs",
        "arg",
        "re",
        "im",
        "conjugate",
        "acot",
        "asech",
    ];
    match rng.random_range(0..7) {
        0 => left + right,
        1 => left * right,
        2 => left / right,
        3 | 4 => left.pow(&formula(pick(rng, &["1/2", "-3/2", "2/3", "2", "I"]))),
        _ => left.apply(pick(rng, &functions)),
    }
}

#[test]
fn the_normal_form_keeps_the_value() {
    let (mut rng, mut read) = (SmallRng::seed_from_u64(1), 0);
    for _ in 0..1500 {
        let expr = random(&mut rng, 3);
        if let (Some(_), Ok(scalar)) = (value(&expr), Reader::default().read(&expr)) {
            assert_same_value(&expr, &scalar.tidy().unwrap().to_expr());
            read += 1;
        }
    }
    assert!(read > 1400, "{read}");
}

#[test]
fn inverse_functions_have_their_values_at_branch_points_and_on_cuts() {
    for name in "asin acos atan asinh acosh atanh acot asec acsc acoth asech acsch".split(' ') {
        for point in ["1", "-1", "I", "-I", "2", "-2", "2*I", "-2*I", "1/2", "-1/2", "I/2", "-I/2"] {
            let call = formula(point).apply(name);
            match Reader::default().read(&call) {
                Ok(exact) => assert_same_value(&call, &exact.to_expr()),
                Err(error) => assert!(value(&call).is_none(), "{call}: {error}"),
            }
        }
    }
}
