//! Completion, highlighting and multi-line input at the prompt.

use std::borrow::Cow;

use branchwise::Format;
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::validate::{ValidationContext, ValidationResult, Validator};

use crate::runner::COMMANDS;

/// The values of options, which are completed after `key=`.
const WORDS: [(&str, &[&str]); 5] = [
    ("over=", &["complex", "real", "right", "left", "ray(", "sector("]),
    ("form=", &["omega", "phi", "psi"]),
    ("branch=", &["real"]),
    ("parameters=", &["positive", "real", "generic"]),
    ("remainder=", &["o", "O"]),
];

pub struct Assistant {
    /// As `Session::names` gives them.
    pub names: Vec<String>,
}

fn is_letter(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

impl Completer for Assistant {
    type Candidate = Pair;

    fn complete(&self, line: &str, cursor: usize, _: &rustyline::Context) -> rustyline::Result<(usize, Vec<Pair>)> {
        let typed = &line[..cursor];
        if typed.starts_with(":load ") || typed.starts_with(":save ") || typed.matches('"').count() % 2 == 1 {
            return FilenameCompleter::new().complete_path(line, cursor);
        }
        let before = typed.trim_end_matches(is_letter);
        let word = typed[before.len()..].trim_start_matches(|first: char| first.is_ascii_digit());
        let choices: Vec<&str> = match (before, WORDS.iter().find(|option| before.ends_with(option.0))) {
            (":", _) => COMMANDS.iter().map(|command| &command.0[1..]).collect(),
            (":format ", _) => Format::ALL.iter().map(|format| format.name()).collect(),
            (_, Some(option)) => option.1.to_vec(),
            _ if before.ends_with("help(") || before == "help " => {
                self.names.iter().filter_map(|name| name.strip_suffix('(')).collect()
            }
            _ if word.is_empty() => Vec::new(),
            _ if before.ends_with(", ") => {
                self.names.iter().map(String::as_str).chain(WORDS.iter().map(|option| option.0)).collect()
            }
            _ => self.names.iter().map(String::as_str).collect(),
        };
        let pair = |name: &str| Pair { display: name.trim_end_matches('(').to_owned(), replacement: name.to_owned() };
        Ok((cursor - word.len(), choices.into_iter().filter(|name| name.starts_with(word)).map(pair).collect()))
    }
}

impl Highlighter for Assistant {
    fn highlight<'l>(&self, line: &'l str, cursor: usize) -> Cow<'l, str> {
        let (partner, mut out, mut at) = (opening_bracket(&line[..cursor.min(line.len())]), String::new(), 0);
        while let Some(first) = line[at..].chars().next() {
            let rest = &line[at..];
            let until = |stop: fn(char) -> bool| {
                rest[first.len_utf8()..].find(stop).map_or(rest.len(), |found| found + first.len_utf8())
            };
            let (length, style) = match first {
                ':' if at == 0 => (rest.len(), "35"),
                '#' => (until(|next| next == '\n'), "2"),
                '"' => (rest[1..].find('"').map_or(rest.len(), |found| found + 2), "32"),
                '0'..='9' => (until(|next| !next.is_ascii_digit() && next != '.'), "36"),
                _ if partner == Some(at) => (1, "1;4"),
                _ if is_letter(first) => {
                    let word = &rest[..until(|next| !is_letter(next))];
                    let known = self.names.iter().find(|name| name.trim_end_matches('(') == word);
                    (word.len(), known.map_or("", |name| if name.ends_with('(') { "1;34" } else { "33" }))
                }
                _ => (first.len_utf8(), ""),
            };
            let token = &rest[..length];
            out += &if style.is_empty() { token.to_owned() } else { format!("\x1b[{style}m{token}\x1b[0m") };
            at += length;
        }
        out.into()
    }

    /// Redrawing a long line at each key would make pasting slow.
    fn highlight_char(&self, line: &str, _: usize, _: CmdKind) -> bool {
        line.len() < 1000
    }
}

/// The offset of the bracket that the last character closes.
fn opening_bracket(typed: &str) -> Option<usize> {
    let mut depth = 0;
    let mut brackets = typed.ends_with([')', ']']).then(|| typed.rmatch_indices(['(', ')', '[', ']']))?;
    let opening = brackets.find(|(_, bracket)| {
        depth += if ")]".contains(bracket) { 1 } else { -1 };
        depth == 0
    });
    opening.map(|found| found.0)
}

impl Validator for Assistant {
    /// An open bracket or operator asks for another line, and an empty line ends the input anyway.
    fn validate(&self, context: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        let reads_on = branchwise_parser::is_incomplete(context.input()) && !context.input().ends_with('\n');
        Ok(if reads_on { ValidationResult::Incomplete } else { ValidationResult::Valid(None) })
    }
}

impl rustyline::hint::Hinter for Assistant {
    type Hint = String;
}

impl rustyline::Helper for Assistant {}
