//! Vast jobs are refused by name, and large ones are done, under a cap of 2 GiB.

use crate::{Run, capped, finish};

fn run(flags: &str, script: &str) -> Run {
    finish(&mut capped(flags, ".".as_ref()), script.as_bytes())
}

fn nested(opening: &str, depth: usize) -> String {
    format!("{}x{}", opening.repeat(depth), ")".repeat(depth * opening.matches('(').count()))
}

#[test]
fn past_a_limit_the_refusal_names_it() {
    for (script, limit) in [
        ("series(exp(x), x, 0, 10^9)", "order"),
        ("series(exp(x)/x^(10^9), x)", "order"),
        ("root_series(x^5 - x + a, x, 0, 1, 10^9)", "order"),
        ("series(exp(x + y), [x, y], [0, 0], 10^9)", "order"),
        ("10^10^10", "memory"),
        ("factorial(10^12)", "memory"),
        ("series(exp(x), x, 0, 999999)", "memory"),
        ("series((2 + x)^(10^12), x)", "memory"),
        (&format!("a = x + y\n{}a", "a = a*a + 1\n".repeat(60)), "memory"),
        ("series(sin(x^(1/10^9)), x, 0, 2)", "ramification"),
        (&nested("(", 100_000), "nesting"),
        ("puiseux(w^(10^6) - z, z, w)", "degree"),
        ("genus((w + z + 1)^(10^6), z, w)", "degree"),
        ("roots(x^(10^6) - x - 1, x)", "degree"),
        ("series(log(x^(10^9) + x^(10^9 + 1)), x, 0, 2)", "cases"),
        ("N(pi, 10^9)", "digits"),
    ] {
        let run = run("", script);
        assert!(run.status == Some(1) && run.err.contains(&format!("{limit} limit")), "{script:.60}: {}", run.err);
    }
}

#[test]
fn each_limit_is_raised_by_its_flag() {
    for (limit, script) in [
        ("input", "1 + 2 + 3"),
        ("nesting", "((((1))))"),
        ("order", "series(exp(x), x)"),
        ("ramification", "series(x^(1/5), x)"),
        ("degree", "genus(w^2 - z^5 + 1, z, w)"),
        ("cases", "series(log(z^9 + z^10), z, 0, 1)"),
        ("digits", "N(pi)"),
        ("memory", "a = 3^(2*10^7)"),
    ] {
        let [low, high] = [3, 1000].map(|value| run(&format!("--limit {limit}={value}"), script));
        assert!(low.err.contains(&format!("{limit} limit is 3")) && high.status == Some(0), "{}{}", low.err, high.err);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn the_systems_cap_is_heeded_and_the_session_goes_on() {
    let run = run(
        "--keep-going --threads 200 --limit memory=100000",
        "a = 7; 10^10^9; coefficient(series(tan(x), x, 0, 300), 1)*a",
    );
    assert!(run.out == "7\n" && run.err.contains("system's memory limit"), "{}", run.err);
}

#[test]
fn a_sum_of_100000_terms() {
    let sum = (1..=100_000).map(|k| format!("{k}*x")).collect::<Vec<_>>().join(" + ");
    assert_eq!(
        run("", &format!("f = {sum}; f; series(exp(f), x, 0, 2)")).out,
        "5000050000*x\n1 + 5000050000*x + O(x^2)\n"
    );
}

#[test]
fn two_hundred_nested_functions() {
    assert_eq!(run("", &format!("series({}, x, 0, 4)", nested("sin(", 200))).out, "x - 100/3*x^3 + O(x^4)\n");
    type Step = fn(f64) -> f64;
    for (opening, step) in [
        ("cos(", f64::cos as Step),
        ("sin(1 + ", |x| (1.0 + x).sin()),
        ("sqrt(1 + ", |x| (1.0 + x).sqrt()),
        ("log(2 + ", |x| (2.0 + x).ln()),
    ] {
        let run = run("", &format!("N(evaluate(series({}, x, 0, 2), 0))", nested(opening, 200)));
        let wanted = (0..200).fold(0.0, |x, _| step(x));
        assert!(
            run.out.trim().parse().is_ok_and(|value: f64| (value - wanted).abs() < 1e-12),
            "{opening}: {}",
            run.err
        );
    }
}
