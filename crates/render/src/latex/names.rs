//! Names and words in LaTeX. Whatever they hold is shown, and never obeyed.

use branchwise_expr::GREEK;
use itertools::Itertools;

/// The math-mode form of a character that cannot stand for itself in text.
fn escaped(character: char) -> Option<String> {
    Some(match character {
        '_' | '#' | '%' | '&' | '$' | '{' | '}' => format!(r"\{character}"),
        '\\' => r"\backslash ".into(),
        '^' => r"\hat{\ }".into(),
        '~' => r"{\sim}".into(),
        '<' | '>' | '|' => format!("{{{character}}}"),
        '₀'..='₉' => format!("{{}}_{{{}}}", character as u32 - '₀' as u32),
        _ => format!(r"\{} ", GREEK.iter().find(|letter| letter.1 == character)?.0),
    })
}

/// Sets each run of ordinary characters with `command`.
fn set(text: &str, command: &str) -> String {
    let runs = text.chars().chunk_by(|character| escaped(*character).is_some());
    let set_run = |(special, run): (bool, String)| match special {
        true => run.chars().filter_map(escaped).collect(),
        false if run.is_ascii() && !run.contains(' ') => format!(r"\{command}{{{run}}}"),
        false => format!(r"\text{{{run}}}"),
    };
    runs.into_iter().map(|(special, run)| (special, run.collect())).map(set_run).collect()
}

pub(super) fn words(text: &str) -> String {
    set(text, "text")
}

pub(super) fn symbol(name: &str) -> String {
    let stem = name.trim_end_matches(|last: char| last.is_ascii_digit());
    let index = &name[stem.len()..];
    match letter(if index.is_empty() { stem } else { stem.strip_suffix('_').unwrap_or(stem) }) {
        Some(letter) if index.is_empty() => letter,
        Some(letter) => format!("{letter}_{{{index}}}"),
        None => format!("{{{}}}", set(name, "mathit")),
    }
}

pub(super) fn function(name: &str) -> String {
    letter(name).unwrap_or_else(|| format!("{{{}}}", set(name, "mathrm")))
}

fn letter(name: &str) -> Option<String> {
    let greek = GREEK.iter().find(|letter| letter.0 != "pi" && (letter.0 == name || name.chars().eq([letter.1])));
    let is_latin = matches!(name.as_bytes(), [only] if only.is_ascii_alphabetic());
    greek.map(|letter| format!(r"\{}", letter.0)).or_else(|| is_latin.then(|| name.to_owned()))
}
