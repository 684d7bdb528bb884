//! Series as values, limits, residues, Padé approximants, and series in several variables.

mod limits;
mod multivariate;
mod operations;
mod spellings;

use crate::common::{error, json, text};

pub(crate) fn assert_text(cases: &[(&str, &str)]) {
    for (source, wanted) in cases {
        assert_eq!(text(source).split_whitespace().collect::<Vec<_>>().join(" "), *wanted, "{source}");
    }
}

/// Each statement fails, with these words in its message.
fn assert_refused(cases: &[(&str, &str)]) {
    for (source, words) in cases {
        let message = error(source).to_string();
        assert!(message.contains(words), "{source}: {message}");
    }
}

/// The last result is a series whose terms are those of `function`, by the numerical test in all its directions.
fn assert_series_of(source: &str, function: &str) {
    let verdict = json(&format!("result = {source}; verify({function}, result)"));
    assert_eq!(verdict["value"], true, "{source}: {}", verdict["wrong"][0]);
}
