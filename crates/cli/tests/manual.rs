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
fn the_worked_examples_give_the_known_answers() {
    for (script, answers) in [
        ("pendulum", &["1 + 1/16*theta^2 + 11/3072*theta^4 + 173/737280*theta^6 + O(theta^8)", "164.8"][..]),
        ("partitions", &["292", "[1, 1, 1, 2, 2, 3, 4, 5, 6, 8, 10, 12]", "O(q^12)", "3972999029388"]),
        ("differences", &["f'''(x)*h^2/6 + O(h^4)", "-f^(5)(x)*h^4/480 + O(h^6)", "f^(4)(x)*h^5/90 + O(h^7)"]),
    ] {
        let run = run(&["--file", root().join(format!("examples/{script}.bw")).to_str().unwrap()], b"");
        assert_eq!((run.out.lines().collect::<Vec<_>>(), &*run.err), (answers.to_vec(), ""), "{script}");
    }
}

/// The page on one statement, from its `help`. Its examples are run on the way.
fn entry(name: &str, folder: &Path) -> String {
    let help = run(&[&format!("help({name})")], b"").out;
    let (about, examples) = help.split_once("Examples\n").unwrap();
    let mut lines = about.lines().map(str::trim);
    let mut page = format!("### `{}`\n\n{}\n\n", lines.next().unwrap(), lines.next().unwrap());
    for (key, meaning) in lines.filter_map(|line| line.split_once("  ")) {
        page += &format!("- `{key}=`: {}\n", meaning.trim());
    }
    page = format!("{}\n\n```text\n", page.trim_end());
    for example in examples.lines().map(str::trim) {
        let run = finish(&mut shell("branchwise", folder), example.as_bytes());
        assert_eq!(run.status, Some(0), "{example}: {}", run.err);
        page += &format!("{example}\n");
    }
    page + "```\n\n"
}

#[test]
fn the_reference_is_what_help_says() {
    let (overview, folder) = (run(&["help"], b"").out, tempfile::tempdir().unwrap());
    let mut page =
        "# Statements\n\n`help(name)` shows the same. In a signature, `n=6` is a default, `p?` may be left out, and\n\
                    `names...` is any number of arguments.\n\n"
            .to_owned();
    for line in overview.lines().take_while(|line| *line != "Functions") {
        if line.starts_with(char::is_alphabetic) {
            page += &format!("## {line}\n\n");
        }
        page.extend(line.split(' ').filter_map(|word| word.split_once('(')).map(|call| entry(call.0, folder.path())));
    }
    let (path, page) = (root().join("docs/statements.md"), format!("{}\n", page.trim_end()));
    if std::env::var_os("UPDATE_DOCS").is_some() {
        fs::write(&path, &page).unwrap();
    }
    assert!(fs::read_to_string(path).unwrap() == page, "docs/statements.md is out of date: test with UPDATE_DOCS=1");
}
