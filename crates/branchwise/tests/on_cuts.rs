//! Random nested expressions that sit on cuts, each checked against its numerical value on rays and in cusps.

use std::time::Duration;

use branchwise::{ErrorKind, Format, Session};
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

fn pick(rng: &mut SmallRng, choices: &[&'static str]) -> &'static str {
    choices.choose(rng).unwrap()
}

/// A function that tends to zero.
fn small(rng: &mut SmallRng) -> String {
    let mut term = || {
        let coefficient = pick(rng, &["1", "1", "-1", "I", "-I", "2", "(1 + I)"]);
        format!(
            "{coefficient}*{}",
            pick(
                rng,
                &["z", "z", "z^2", "z^2", "z^3", "z^5", "sqrt(z)", "z^(2/3)", "sin(z)", "z^2*exp(z)", "z*log(z)"]
            )
        )
    };
    let (first, second) = (term(), term());
    if rng.random_bool(0.3) { first } else { format!("{first} + {second}") }
}

fn on_cut(rng: &mut SmallRng, depth: u32, is_real: bool) -> String {
    let inner = |rng: &mut SmallRng| match rng.random_range(0..if depth == 0 { 1 } else { 6 }) {
        0 => small(rng),
        1 => format!("{} + z", on_cut(rng, depth - 1, is_real)),
        2 => format!("I*{}", on_cut(rng, depth - 1, is_real)),
        3 => format!("{} - {}", on_cut(rng, depth - 1, is_real), on_cut(rng, 0, is_real)),
        _ => format!("z*{}", on_cut(rng, depth - 1, is_real)),
    };
    let (function, points): (_, &[_]) = match rng.random_range(0..if is_real { 10 } else { 9 }) {
        0 | 1 => ("log", &["0", "0", "-1", "-2"]),
        2..=4 => ("", &["0", "0", "-1", "-4"]),
        5 | 6 => (pick(rng, &["asin", "acos", "atanh", "acosh", "acosh"]), &["1", "-1", "2", "-2", "1/2", "0"]),
        7 => (pick(rng, &["atan", "asinh", "acot", "acsch"]), &["I", "-I", "2*I", "-I/2", "0"]),
        8 => (pick(rng, &["asec", "acsc", "acoth", "asech"]), &["1", "-1", "1/2", "-2", "0"]),
        _ => (pick(rng, &["abs", "sign", "arg", "re", "im"]), &["0", "0", "-1"]),
    };
    let operand = match pick(rng, points) {
        "0" if rng.random_bool(0.25) => format!("1/({})", inner(rng)),
        point => format!("{point} + {}", inner(rng)),
    };
    let power = if function.is_empty() { pick(rng, &["^(1/2)", "^(1/2)", "^(3/2)", "^(-1/2)", "^(1/3)"]) } else { "" };
    format!("{function}({operand}){power}")
}

/// `BRANCHWISE_SEEDS=first..last` runs other cases, and more of them.
#[test]
fn nested_expressions_are_right_in_every_direction() {
    let seeds = std::env::var("BRANCHWISE_SEEDS").unwrap_or_else(|_| "0..60".to_owned());
    let (first, last) = seeds.split_once("..").unwrap();
    let seeds = first.parse::<u64>().unwrap()..last.parse().unwrap();
    let (mut wrong, mut refused) = (Vec::new(), Vec::new());
    for seed in seeds.clone() {
        let rng = &mut SmallRng::seed_from_u64(seed);
        let over = pick(rng, &["complex", "complex", "complex", "real", "real", "ray(pi/2)", "sector(0, pi)"]);
        let depth = *[0, 1, 1, 1, 2].choose(rng).unwrap();
        let source = format!(
            "series({}, z, 0, {}, over={over})",
            on_cut(rng, depth, over == "real"),
            pick(rng, &["1", "2", "3/2"])
        );
        let mut session = Session::new();
        session.settings.timeout = std::env::var("BRANCHWISE_SEEDS").is_ok().then_some(Duration::from_secs(20));
        match session.run(&format!("verify({source})")).and_then(|answer| answer.render(Format::Text)) {
            Ok(verdict) if verdict.starts_with("right") => {}
            Ok(verdict) => wrong.push(format!("{source}\n{verdict}")),
            Err(error) if error.kind() == ErrorKind::Undefined && error.to_string().contains(" is 0") => {}
            Err(error) => refused.push(format!("{source}\n  {error}")),
        }
    }
    println!("refused:\n{}", refused.join("\n"));
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    assert!(refused.len() * 50 <= seeds.count(), "{} were refused", refused.len());
}
