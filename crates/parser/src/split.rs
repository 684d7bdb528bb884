//! Finds the statements of a script and matches their brackets, without recursion.

use crate::{Span, SyntaxError};

/// The characters that are outside comments and quotes, with their offsets. A quote stands for its text.
fn code(source: &str) -> impl Iterator<Item = (usize, char)> + '_ {
    let (mut in_comment, mut in_text, mut resumes) = (false, false, 0);
    let mut may_close = [true; 2];
    source.char_indices().filter(move |&(offset, character)| {
        for (index, (open, close)) in [("(*", "*)"), ("/*", "*/")].into_iter().enumerate() {
            if offset >= resumes && !in_comment && !in_text && may_close[index] && source[offset..].starts_with(open) {
                match source[offset + 2..].find(close) {
                    Some(length) => resumes = offset + length + 4,
                    None => may_close[index] = false,
                }
            }
        }
        if offset < resumes {
            return false;
        }
        match character {
            _ if is_line_end(character) => (in_comment, in_text) = (false, false),
            '#' if !in_text => in_comment = true,
            '"' if !in_comment => in_text = !in_text,
            _ => {}
        }
        !in_comment && (!in_text || character == '"')
    })
}

fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{FEFF}' | '\u{200B}' | '\u{2062}')
}

/// Whether a line ends at this character, in any system's convention.
pub fn is_line_end(character: char) -> bool {
    matches!(character, '\n'..='\r' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

/// Whether a statement cannot end at this character.
fn is_operator(character: char) -> bool {
    "+-−‐‑‒–—*·⋅×∗/÷∕^,=".contains(character)
}

/// The first statement, the offset of what follows it, and whether the source stops in the middle of it.
/// With `one_line`, any line end finishes it.
fn first_statement(source: &str, one_line: bool) -> (Span, usize, bool) {
    let (mut depth, mut start, mut end, mut last) = (0_usize, None, 0, ' ');
    for (offset, character) in code(source) {
        let unfinished = depth > 0 || is_operator(last);
        match character {
            // A command, such as `:load file`, is the rest of its line.
            ':' if start.is_none() => {
                let line = source[offset..].split(is_line_end).next().unwrap_or_default();
                return (offset..offset + line.trim_end().len(), offset + line.len(), false);
            }
            // Inside brackets, `x$2` is Maple's.
            '$' if depth > 0 => {}
            ';' | '$' => return (start.unwrap_or(end)..end, offset + 1, false),
            _ if is_line_end(character) && start.is_some() && (one_line || !unfinished) => {
                return (start.unwrap_or(end)..end, offset + character.len_utf8(), false);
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
    (start.unwrap_or(end)..end, source.len(), depth > 0 || is_operator(last))
}

/// The spans of the statements. One ends at `;`, or at a line end unless a bracket or operator is open.
pub fn split(source: &str) -> Vec<Span> {
    // Each open bracket costs a scan of the rest, so a script with many of them is read line by line.
    const MOST_UNCLOSED: usize = 100;
    let (mut spans, mut offset, mut unclosed) = (Vec::new(), 0, 0);
    while offset < source.len() {
        let rest = &source[offset..];
        let (mut span, mut next, _) = first_statement(rest, unclosed >= MOST_UNCLOSED);
        if check_brackets(&rest[span.clone()], usize::MAX).is_err() {
            // A bracket that never closes must not swallow the lines after it.
            (span, next, _) = first_statement(rest, true);
            unclosed += 1;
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
        if character == '\u{1B}' {
            return Err(SyntaxError::new("this is a terminal's colour code", "save the script as plain text", here));
        } else if let Some(kind) = "([{".find(character) {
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
