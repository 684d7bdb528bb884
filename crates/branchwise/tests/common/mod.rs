//! Runs statements in a fresh session.

// Each family uses its own share of these.
#![allow(dead_code)]

use branchwise::{Error, Format, Session};

pub fn rendered(source: &str, format: Format, digits: u32) -> String {
    let mut session = Session::new();
    session.settings.digits = digits;
    session.run(source).and_then(|answer| answer.render(format)).unwrap_or_else(|error| panic!("{source}: {error}"))
}

/// The last statement's result as text.
pub fn text(source: &str) -> String {
    rendered(source, Format::Text, 20)
}

pub fn json(source: &str) -> serde_json::Value {
    json_with_digits(source, 20)
}

pub fn json_with_digits(source: &str, digits: u32) -> serde_json::Value {
    serde_json::from_str(&rendered(source, Format::Json, digits)).expect("valid JSON")
}

/// The error of statements that must fail.
pub fn error(source: &str) -> Error {
    match Session::new().run(source) {
        Ok(answer) => panic!("{source} gave {:?}", answer.render(Format::Text)),
        Err(error) => error,
    }
}

/// Compares `content` with `snapshots/NAME.snap`.
pub fn snapshot(name: &str, content: &str) {
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path(concat!(env!("CARGO_MANIFEST_DIR"), "/../../snapshots"));
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    settings.bind(|| insta::assert_snapshot!(name, content));
}

/// Each statement after a prompt, with its result as text: the usual content of a snapshot.
pub fn transcript<S: AsRef<str>>(sources: impl IntoIterator<Item = S>) -> String {
    sources.into_iter().map(|source| format!("» {}\n{}\n\n", source.as_ref(), text(source.as_ref()))).collect()
}

/// Checks a series against its function, numerically.
pub fn assert_verified(source: &str) {
    let verdict = json(&format!("{source}; verify(_)"));
    assert_eq!(verdict["value"], true, "{source}: {}", verdict["wrong"][0]);
}

/// Verifies each series in `snapshots/inputs/NAME.bw`, and compares them all with their snapshot.
pub fn verified_snapshot(name: &str) {
    let script =
        std::fs::read_to_string(format!("{}/../../snapshots/inputs/{name}.bw", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let sources: Vec<_> = script.lines().filter(|line| !line.starts_with('#')).collect();
    sources.iter().for_each(|source| assert_verified(source));
    snapshot(name, &transcript(sources));
}
