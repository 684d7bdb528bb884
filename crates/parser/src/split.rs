//! Finds the statements of a script and matches their brackets, without recursion.

use crate::{Span, SyntaxError};

/// The characters that are outside comments and quotes, with their offsets. A quote stands for its text.
fn code(source: &str) -> impl Iterator<Item = (usize, char)> + '_ {
    let (mut in_comment, mut in_text) = (false, false);
    source.char_indices().filter(move |&(_, character)| {
        match character {
            '\n' | '\r' => (in_comment, in_text) = (false, false),
            '#' if !in_text => in_comment = true,
            '"' if !in_comment => in_text = !in_text,
            _ => {}
        }
        !in_comment && (!in_text || character == '"')
    })
}

fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{FEFF}' | '\u{200B}')
}

/// The first statement, and the offset of what follows it. With `one_line`, any line end finishes it.
fn first_statement(source: &str, one_line: bool) -> (Span, usize, bool) {
    let (mut depth, mut start, mut end, mut last) = (0_usize, None, 0, ' ');
    for (offset, character) in code(source) {
        let unfinished = depth > 0 || "+-−*/^,=".contains(last);
        match character {
            ';' => return (start.unwrap_or(end)..end, offset + 1, false),
            '\n' | '\r' if start.is_some() && (one_line || !unfinished) => {
                return (start.unwrap_or(end)..end, offset + 1, false);
            }
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        if !is_blank(character) {
            start.get_or_insert(offset);
            (end, last) = (offset + character.len_utf8(), character);
        }
    }
    (start.unwrap_or(end)..end, source.len(), depth > 0 || "+-−*/^,=".contains(last))
}

/// The spans of the statements. One ends at `;`, or at a line end unless a bracket or operator is open.
pub fn split(source: &str) -> Vec<Span> {
    let (mut spans, mut offset) = (Vec::new(), 0);
    while offset < source.len() {
        let rest = &source[offset..];
        let (mut span, mut next, _) = first_statement(rest, false);
        if check_brackets(&rest[span.clone()], usize::MAX).is_err() {
            // A bracket that never closes must not swallow the lines after it.
            (span, next, _) = first_statement(rest, true);
        }
        if !span.is_empty() {
            spans.push(offset + span.start..offset + span.end);
        }
        offset += next;
    }
    spans
}

/// Whether the text stops inside a bracket or after an operator, so that a prompt should read on.
pub fn is_incomplete(mut source: &str) -> bool {
    loop {
        let (_, next, unfinished) = first_statement(source, false);
        if next == source.len() {
            return unfinished;
        }
        source = &source[next..];
    }
}

/// Fails if the brackets do not match, or nest deeper than `most`.
pub(crate) fn check_brackets(statement: &str, most: usize) -> Result<(), SyntaxError> {
    let (mut open, mut deepest) = (Vec::new(), (0, 0));
    for (offset, character) in code(statement) {
        let here = offset..offset + 1;
        if let Some(kind) = "([{".find(character) {
            open.push((offset, b")]}"[kind] as char));
            if open.len() > deepest.0 {
                deepest = (open.len(), offset);
            }
        } else if ")]}".contains(character) {
            match open.pop() {
                Some((_, closer)) if closer == character => {}
                Some((_, closer)) => {
                    return Err(SyntaxError::new("these brackets do not match", format!("use `{closer}` here"), here));
                }
                None => {
                    return Err(SyntaxError::new(
                        "this bracket closes nothing",
                        "remove it, or open one earlier",
                        here,
                    ));
                }
            }
        }
    }
    if deepest.0 > most {
        return Err(SyntaxError::too_deep(deepest.0, deepest.1..deepest.1 + 1));
    }
    match open.pop() {
        Some((at, closer)) => {
            Err(SyntaxError::new("this bracket is never closed", format!("add `{closer}`"), at..at + 1))
        }
        None => Ok(()),
    }
}
