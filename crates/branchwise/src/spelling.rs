//! Finds the name that a misspelt one was meant to be.

use branchwise_expr::GREEK;
use branchwise_functions::FORMS;

/// Calls that are neither functions nor statements, but facts or the values of options.
pub(crate) const WORDS: [&str; 7] = ["real", "positive", "negative", "nonzero", "integer", "ray", "sector"];

/// The candidate that differs least from `name`, if it differs little.
pub(crate) fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let (lower, most) = (name.to_lowercase(), if name.len() < 6 { 1 } else { 2 });
    let scored = candidates.into_iter().map(|known| (strsim::osa_distance(&lower, &known.to_lowercase()), known));
    scored.filter(|entry| entry.0 <= most).min_by_key(|entry| entry.0).map(|entry| entry.1)
}

/// The function or statement that an unknown name in a call is too close to for it to be the user's own.
pub(crate) fn intended_call(name: &str, statements: impl Iterator<Item = &'static str>) -> Option<&'static str> {
    let is_customary = name.chars().count() < 3 || GREEK.iter().any(|letter| letter.0 == name);
    if is_customary || name.len() > 40 || WORDS.contains(&name) || FORMS.contains(&name) {
        return None;
    }
    let functions =
        branchwise_functions::entries().flat_map(|entry| [entry.name].into_iter().chain(entry.aliases.iter().copied()));
    let known = statements.chain(functions).chain(WORDS);
    nearest(name, known.filter(|known| known.len() >= 3 && !known.starts_with('_')))
}
