//! The words in a picture: their font, their width, and formulas as print has them.

use std::sync::LazyLock;

use ttf_parser::Face;

/// The font travels with the program, so that a picture is the same on every machine.
pub static FONT: LazyLock<Face> =
    LazyLock::new(|| Face::parse(dejavu::sans::regular(), 0).expect("the embedded font parses"));

pub fn text_width(words: &str, size: f64) -> f64 {
    let advance = |letter| FONT.glyph_hor_advance(FONT.glyph_index(letter).unwrap_or_default()).map_or(0.0, f64::from);
    words.chars().map(advance).sum::<f64>() * size / f64::from(FONT.units_per_em())
}

/// The words, cut short if they are wider than `room`.
pub fn fitted(words: &str, size: f64, room: f64) -> String {
    let mut kept: String = words.chars().take(300).collect();
    if text_width(&kept, size) <= room {
        return kept;
    }
    while text_width(&kept, size) + size > room && kept.pop().is_some() {}
    kept + "…"
}

/// A formula with the signs that print has and a keyboard lacks.
pub fn typeset(formula: &branchwise_expr::Expr) -> String {
    let mut text = formula.brief();
    for (typed, printed) in [("<=", "≤"), (">=", "≥"), ("!=", "≠"), ("-", "−"), ("*", "·")] {
        text = text.replace(typed, printed);
    }
    let (mut out, mut rest, mut closers) = (String::new(), text.as_str(), Vec::new());
    while let Some(first) = rest.chars().next() {
        let word = rest.find(|next: char| !next.is_alphanumeric() && next != '_').unwrap_or(rest.len());
        let (token, after) = rest.split_at(word.max(first.len_utf8()));
        let greek = branchwise_expr::GREEK.iter().find(|letter| letter.0 == token && !after.starts_with('('));
        let digits = after.find(|next: char| !next.is_ascii_digit()).unwrap_or(after.len());
        rest = after;
        match token {
            "^" if digits > 0 => {
                out += &raised(&after[..digits]);
                rest = &after[digits..];
            }
            _ if after.starts_with('(')
                && let Some([open, close]) = branchwise_functions::named(token).and_then(|entry| entry.lettering) =>
            {
                out.push(open);
                closers.push(close);
                rest = &after[1..];
            }
            "(" => {
                out.push('(');
                closers.push(')');
            }
            ")" => out.extend(closers.pop()),
            "^" => out.push('^'),
            "oo" | "zoo" => out.push('∞'),
            _ => out += &greek.map_or_else(|| indexed(token), |letter| letter.1.to_string()),
        }
    }
    out
}

fn with_digits(text: &str, digits: &str) -> String {
    text.chars()
        .map(|sign| sign.to_digit(10).and_then(|value| digits.chars().nth(value as usize)).unwrap_or('⁻'))
        .collect()
}

/// An integer as an exponent.
pub fn raised(integer: &str) -> String {
    with_digits(integer, "⁰¹²³⁴⁵⁶⁷⁸⁹")
}

/// `b4` as b₄, `V_2` as V₂, and `P_4^-1` as P₄⁻¹. Any other name is left as it is.
pub fn indexed(name: &str) -> String {
    let (name, exponent) = name.split_once('^').unwrap_or((name, ""));
    let stem = name.trim_end_matches(|last: char| last.is_ascii_digit());
    let letter = stem.strip_suffix('_').filter(|_| stem != name).unwrap_or(stem);
    let name = if letter.chars().count() == 1 {
        letter.to_owned() + &with_digits(&name[stem.len()..], "₀₁₂₃₄₅₆₇₈₉")
    } else {
        name.to_owned()
    };
    name + &raised(exponent.trim_matches(['(', ')']))
}
