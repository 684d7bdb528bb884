//! A user's names in other systems' syntax, where they must not turn into keywords or built-in objects.

use std::borrow::Cow;

use super::Dialect;

/// The Greek letters that have a glyph of their own, by their usual names.
#[rustfmt::skip]
pub const GREEK: [(&str, char); 34] = [
    ("alpha", 'α'), ("beta", 'β'), ("gamma", 'γ'), ("delta", 'δ'), ("epsilon", 'ε'), ("zeta", 'ζ'), ("eta", 'η'),
    ("theta", 'θ'), ("iota", 'ι'), ("kappa", 'κ'), ("lambda", 'λ'), ("mu", 'μ'), ("nu", 'ν'), ("xi", 'ξ'), ("pi", 'π'),
    ("rho", 'ρ'), ("sigma", 'σ'), ("tau", 'τ'), ("upsilon", 'υ'), ("phi", 'φ'), ("chi", 'χ'), ("psi", 'ψ'),
    ("omega", 'ω'), ("Gamma", 'Γ'), ("Delta", 'Δ'), ("Theta", 'Θ'), ("Lambda", 'Λ'), ("Xi", 'Ξ'), ("Pi", 'Π'),
    ("Sigma", 'Σ'), ("Upsilon", 'Υ'), ("Phi", 'Φ'), ("Psi", 'Ψ'), ("Omega", 'Ω'),
];

/// Starts a name that the printer made itself. No user's name holds a control character.
pub(super) const VERBATIM: char = '\0';

const MAPLE_RESERVED: &str = "and assuming break by catch description do done elif else end error export fi finally for \
    from global if implies in intersect local minus mod module next not od option options or proc quit read return save \
    stop subset then to try union until use uses while xor true false FAIL infinity undefined Catalan Digits Order D I O \
    Pi Psi Chi Beta Zeta GAMMA gamma";

const MAXIMA_RESERVED: &str = "and or not if then else elseif do for from in next step thru unless while true false inf \
    minf infinity und ind zeroa zerob numer float simp domain values functions labels rules props arrays aliases macros \
    error fpprec linel ibase obase modulus algebraic context contexts features dependencies eval pred args";

fn is_listed(list: &str, name: &str) -> bool {
    list.split(' ').any(|word| word == name)
}

/// Whether this is one letter, alone or with an index: `a`, `a12`, `a_1`, `a_b`.
fn is_letter(name: &str) -> bool {
    match name.as_bytes() {
        [first, b'_', index] => first.is_ascii_alphabetic() && index.is_ascii_alphanumeric(),
        [first, rest @ ..] => first.is_ascii_alphabetic() && rest.iter().all(u8::is_ascii_digit),
        [] => false,
    }
}

/// Whether the system has no use of its own for a name. Where it has thousands, only a few kinds are trusted.
fn is_free(name: &str, dialect: Dialect) -> bool {
    let is_customary = || is_letter(name) || GREEK.iter().any(|letter| letter.0 == name);
    match dialect {
        Dialect::Text => true,
        Dialect::Sympy => is_customary() && !is_listed("E I N O Q S E1 beta gamma zeta lambda Lambda pi", name),
        Dialect::Mathematica if name.starts_with(|first: char| first.is_ascii_uppercase()) => {
            is_customary() && !is_listed("C D E I K N O Gamma Pi", name)
        }
        Dialect::Mathematica => true,
        // A name that already ends in the mark is marked again, so that two names never become one.
        Dialect::Maple => !is_listed(MAPLE_RESERVED, name) && !name.starts_with('_') && !name.ends_with('_'),
        Dialect::Maxima => !is_listed(MAXIMA_RESERVED, name) && !name.starts_with('%') && !name.ends_with('_'),
    }
}

pub(super) fn symbol(name: &str, dialect: Dialect) -> Cow<'_, str> {
    name.strip_prefix(VERBATIM).map_or_else(|| spelled(name, dialect, "Symbol"), Cow::Borrowed)
}

/// The name of a function that the other system does not know, and must not take for one of its own.
pub(super) fn function(name: &str, dialect: Dialect) -> Cow<'_, str> {
    let is_short =
        is_letter(name) || (GREEK.iter().any(|letter| letter.0 == name) && !is_listed("beta psi zeta", name));
    match dialect {
        Dialect::Maple | Dialect::Maxima if !is_short => spelled(&format!("{name}_"), dialect, "").into_owned().into(),
        _ => spelled(name, dialect, "Function"),
    }
}

fn spelled<'a>(name: &'a str, dialect: Dialect, class: &str) -> Cow<'a, str> {
    let is_free = is_free(name, dialect);
    let is_plain =
        |(index, letter): (usize, char)| letter.is_ascii_alphabetic() || (index > 0 && letter.is_ascii_digit());
    if dialect == Dialect::Text || (is_free && (dialect == Dialect::Sympy || name.char_indices().all(is_plain))) {
        return name.into();
    }
    let escaped = |escape: fn(char) -> String| -> String {
        name.char_indices().map(|at| if is_plain(at) { at.1.to_string() } else { escape(at.1) }).collect()
    };
    let mark = |mark| if is_free || (class.is_empty() && !name.starts_with('_')) { "" } else { mark };
    Cow::Owned(match dialect {
        Dialect::Mathematica => {
            let letters = escaped(|other| match other {
                '_' => "$".into(),
                _ if other.is_alphabetic() => other.into(),
                _ => format!("$${:x}$", other as u32),
            });
            letters + mark("$")
        }
        Dialect::Maple if name.char_indices().all(|at| is_plain(at) || at.1 == '_') => format!("{name}{}", mark("_")),
        Dialect::Maple => format!("`{}{}`", name.replace('\\', "\\\\").replace('`', "``"), mark("_")),
        Dialect::Maxima => escaped(|other| if other == '_' { "_".into() } else { format!("\\{other}") }) + mark("_"),
        _ => {
            let letters = escaped(|other| match other {
                '\\' | '\'' => format!("\\{other}"),
                _ => other.into(),
            });
            format!("{class}('{letters}')")
        }
    })
}
