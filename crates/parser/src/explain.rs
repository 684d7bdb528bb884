//! Turns the place where the grammar stopped into a message that says what to do.

use crate::SyntaxError;

pub(crate) fn explain(statement: &str, offset: usize) -> SyntaxError {
    let (before, after) = statement.split_at(offset);
    let Some(found) = after.chars().next() else {
        let last = before.char_indices().next_back().map_or(0, |(at, _)| at);
        return SyntaxError::new("the statement stops too early", "add a value after this", last..offset);
    };
    let previous = before.trim_end().chars().next_back();
    let between_digits = previous.is_some_and(|c| c.is_ascii_digit())
        && after[found.len_utf8()..].starts_with(|c: char| c.is_ascii_digit());
    let (message, help) = match found {
        ',' if between_digits => ("this looks like a decimal comma".into(), "write decimals with a point, as in 0.5"),
        ',' | ')' | ']' | '}' if previous.is_some_and(|c| "+-*/^,(=".contains(c)) => {
            (format!("a value is missing before `{found}`"), "add a number, a name or a bracketed expression")
        }
        ',' => ("a comma stands outside any bracket".into(), "separate statements with `;`"),
        '"' => ("this quote is never closed".into(), "add `\"` at the end of the text"),
        '.' if after[1..].starts_with(char::is_alphabetic) => {
            ("a method needs its brackets".into(), "write s.removeO(), or truncate(s)")
        }
        '0'..='9' | '.' => ("an operator is missing before this number".into(), "put `*` here to multiply"),
        '*' | '/' | '^' | '=' | '<' | '>' => {
            (format!("a value is missing before `{found}`"), "add one, or remove the operator")
        }
        '!' => ("`!` cannot stand here".into(), "write factorial(n), or `!=` for not equal"),
        ':' if offset == 0 => ("commands belong to the command line and the REPL".into(), "remove this line"),
        ':' => ("only a name or a function of names can be defined".into(), "write a = 2, or f(x) = x^2"),
        '\'' | '′' if previous.is_some_and(|c| c.is_alphanumeric() || c == ')') => {
            ("a prime can follow only a name".into(), "write f'(x), or diff(e, x) for an expression")
        }
        '\'' | '‘' | '’' | '“' | '”' | '„' => ("text needs straight double quotes".into(), "write \"text\""),
        '\\' => ("LaTeX is not read".into(), "write sin(x)/2 for \\frac{\\sin x}{2}"),
        '&' => ("`&` is not an operator".into(), "join conditions with `and`"),
        '|' => ("`|` is not an operator".into(), "write abs(x) for an absolute value"),
        '\u{FFFD}' => ("this character is in an unknown encoding".into(), "save the file as UTF-8"),
        ')' | ']' | '}' => (format!("a value is missing before `{found}`"), "add one"),
        _ => (format!("`{}` is not part of the language", found.escape_debug()), "the operators are + - * / and ^"),
    };
    SyntaxError::new(message, help, offset..offset + found.len_utf8())
}
