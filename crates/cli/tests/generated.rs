//! No generated statement panics or aborts, in any format, under a memory cap.
//!
//! `FUZZ_SECONDS=1200 FUZZ_SEED=1000 ./dev test generated` runs it for longer, on other seeds.

use std::time::{Duration, Instant};

use crate::generator::{Generator, Vocabulary};
use crate::{Run, capped, finish};

const QUICK_SCRIPTS: u64 = 14;
const FORMATS: [&str; 7] = ["text", "latex", "json", "sympy", "mathematica", "maple", "maxima"];
const LINES: usize = 25;

fn is_fault(run: &Run) -> bool {
    !matches!(run.status, Some(0..=2)) || run.err.contains("panicked") || run.err.contains("internal error")
}

fn line_numbers<'a>(errors: &'a str, words: &'a str) -> impl Iterator<Item = usize> + 'a {
    errors.split(words).skip(1).filter_map(|error| error.split_once("input:")?.1.split(':').next()?.parse().ok())
}

#[test]
fn no_generated_statement_panics_or_aborts() {
    let setting = |name| std::env::var(name).map_or(0, |value| value.parse().unwrap());
    let (first, seconds) = (setting("FUZZ_SEED"), setting("FUZZ_SECONDS"));
    let (known, folder, start) = (Vocabulary::from_help(), tempfile::tempdir().unwrap(), Instant::now());
    let (mut lines, mut refused, mut late, mut faults) = (0, 0, 0, 0);
    for seed in
        (first..).take_while(|seed| seed - first < QUICK_SCRIPTS || start.elapsed() < Duration::from_secs(seconds))
    {
        let mut generator = Generator::new(&known, seed);
        let script: Vec<_> = (0..LINES).map(|_| generator.line()).collect();
        let flags = format!("--keep-going --timeout 0.5 --format {}", FORMATS[seed as usize % FORMATS.len()]);
        let attempt =
            |script: &str| finish(&mut capped(&format!("{flags} >/dev/null"), folder.path()), script.as_bytes());
        let run = attempt(&script.join("\n"));
        for number in line_numbers(&run.err, "error: timed out") {
            println!("timed out: {}", script[number - 1]);
            late += 1;
        }
        (lines, refused) = (lines + LINES, refused + line_numbers(&run.err, "error: ").count());
        if is_fault(&run) {
            let alone = script.iter().map(|line| (line.clone(), attempt(line))).find(|alone| is_fault(&alone.1));
            let (culprit, run) = alone.unwrap_or((script.join("\n"), run));
            println!("fault with {flags}, status {:?}: {culprit}\n{}", run.status, run.err);
            faults += 1;
        }
    }
    println!("{lines} lines, {refused} errors, of which {late} timeouts; {faults} faults");
    assert_eq!(faults, 0);
    assert!(4 * (refused - late) < 3 * lines, "too few statements are valid to test much");
}
