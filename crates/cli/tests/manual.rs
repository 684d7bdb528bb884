//! Runs the examples of the README, of docs/ and of examples/.
//!
//! In a fenced block, a line that starts with `» ` is typed at the prompt, and one that starts with
//! `$ branchwise` or `$ ./dev run` is typed in a shell. The other lines are what is then shown, on either
//! stream. Spacing does not count, and `...` stands for any text. Each block is a session of its own.

use std::fs;
use std::path::{Path, PathBuf};

use crate::{finish, run, shell};

fn root() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/../.."))
}

fn files(folder: &str, ending: &str) -> impl Iterator<Item = PathBuf> {
    let paths = fs::read_dir(root().join(folder)).unwrap().map(|entry| entry.unwrap().path());
    paths.filter(move |path| path.extension().is_some_and(|extension| extension == ending))
}

/// The text without its spaces, and without the line numbers in the margin of an error.
fn squeezed(text: &str) -> String {
    let unnumbered = |line: &str| match line.trim_start_matches(|first: char| first == ' ' || first.is_ascii_digit()) {
        margin if margin.starts_with('|') => margin.to_owned(),
        _ => line.to_owned(),
    };
    text.lines().map(unnumbered).collect::<String>().split_whitespace().collect()
}

fn fits(pattern: &str, text: &str) -> bool {
    match pattern.split_once("...") {
        None => pattern == text,
        Some((head, rest)) => text
            .strip_prefix(head)
            .is_some_and(|tail| (0..=tail.len()).filter_map(|at| tail.get(at..)).any(|end| fits(rest, end))),
    }
}

#[test]
fn the_manual_shows_what_the_program_does() {
    let (mut count, mut failures) = (0, Vec::new());
    for page in files(".", "md").chain(files("docs", "md")) {
        let folder = tempfile::tempdir().unwrap();
        for block in fs::read_to_string(&page).unwrap().split("```").skip(1).step_by(2) {
            let (mut typed, mut commands, mut expected) = (String::new(), String::new(), String::new());
            for line in block.lines().skip(1).map(|line| line.replace("$ ./dev run", "$ branchwise")) {
                match (line.strip_prefix("» "), line.strip_prefix("$ branchwise")) {
                    (Some(statement), _) => typed += &format!("{statement}\n"),
                    (_, Some(arguments)) => commands += &format!("branchwise{arguments}\n"),
                    _ if line.starts_with("$ ") => {}
                    _ => expected += &format!("{line}\n"),
                }
            }
            if !typed.is_empty() {
                commands += "branchwise --keep-going -- \"$TYPED\"";
            } else if commands.is_empty() {
                continue;
            }
            let shown = finish(shell(&format!("exec 2>&1\n{commands}"), folder.path()).env("TYPED", &typed), b"").out;
            count += 1;
            if !fits(&squeezed(&expected), &squeezed(&shown)) {
                failures.push(format!("{} has{block}but the program shows\n{shown}", page.display()));
            }
        }
    }
    assert!(count > 0 && failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn the_example_scripts_run() {
    for script in files("examples", "bw") {
        let folder = tempfile::tempdir().unwrap();
        let run = finish(shell("branchwise --file \"$SCRIPT\"", folder.path()).env("SCRIPT", &script), b"");
        assert_eq!(run.status, Some(0), "{}: {}", script.display(), run.err);
    }
}

#[test]
fn each_statement_is_in_the_reference_and_its_examples_run() {
    let (overview, folder) = (run(&["help"], b"").out, tempfile::tempdir().unwrap());
    let reference = fs::read_to_string(root().join("docs/statements.md")).unwrap();
    let statements = overview.split("Functions").next().unwrap().split_whitespace();
    for (name, _) in statements.filter_map(|word| word.split_once('(')) {
        let help = run(&[&format!("help({name})")], b"").out;
        let (signature, examples) = (help.lines().next().unwrap(), help.split("Examples\n").nth(1).unwrap());
        assert!(reference.contains(&format!("`{signature}`")), "docs/statements.md lacks {signature}");
        for example in examples.lines() {
            let run = finish(&mut shell("branchwise", folder.path()), example.as_bytes());
            assert_eq!(run.status, Some(0), "{example}: {}", run.err);
        }
    }
}
