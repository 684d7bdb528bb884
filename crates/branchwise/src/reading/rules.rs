//! Rules that rewrite one form of call as another. Both sides are written as a user would write them.
//!
//! In a rule, a small letter stands for anything, `X` and `Y` for names that are not options, `K` for a whole number,
//! and `rest` for any further arguments or items.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use branchwise_parser::{Node, Span, Syntax};

/// A pattern, what replaces it, and a note for the user, which may be empty.
pub(super) type Rule = (&'static str, &'static str, &'static str);

const OPTIONS: [&str; 8] = ["over", "terms", "branch", "form", "edges", "parameters", "remainder", "dir"];

type Matches<'a> = Vec<(&'a str, &'a [Node])>;

/// The tree of one side of a rule. Each is parsed once, when it is first needed.
fn parsed(text: &'static str) -> Option<Arc<Node>> {
    static KNOWN: Mutex<BTreeMap<&str, Arc<Node>>> = Mutex::new(BTreeMap::new());
    if let Some(known) = KNOWN.lock().ok()?.get(text) {
        return Some(known.clone());
    }
    let node = Arc::new(branchwise_parser::parse(text, 0..text.len(), usize::MAX).ok()?.value);
    KNOWN.lock().ok()?.insert(text, node.clone());
    Some(node)
}

/// Whether a rule is about calls of this name, or about the name itself.
pub(super) fn concerns(rule: &Rule, name: &str) -> bool {
    let call = if let [b'e', b'.', ..] = rule.0.as_bytes() { &rule.0[1..] } else { rule.0 };
    call.as_bytes().get(name.len()).is_none_or(|next| *next == b'(') && call.starts_with(name)
}

/// The node as the first rule that fits it rewrites it, and that rule's note.
pub(super) fn rewritten(node: &Node, rules: &[Rule]) -> Option<(Node, &'static str)> {
    let (Syntax::Call(name, _) | Syntax::Name(name)) = &node.syntax else { return None };
    let is_call = node.as_call().is_some();
    // In a pattern, a single letter stands for anything.
    if !is_call && name.len() == 1 && name.starts_with(char::is_alphabetic) {
        return None;
    }
    rules.iter().filter(|rule| concerns(rule, name) && rule.0.contains('(') == is_call).find_map(
        |(pattern, replacement, note)| {
            let (pattern, mut found) = (parsed(pattern)?, Vec::new());
            let mut result = Node::clone(&*fits(&pattern, node, &mut found).then(|| parsed(replacement))??);
            fill(&mut result, &found, &node.span);
            Some((result, *note))
        },
    )
}

fn is_whole(node: &Node) -> bool {
    match &node.syntax {
        Syntax::Number(digits) => digits.bytes().all(|digit| digit.is_ascii_digit()),
        Syntax::Negative(inner) => is_whole(inner),
        _ => false,
    }
}

fn fits<'a>(pattern: &'a Node, node: &'a Node, found: &mut Matches<'a>) -> bool {
    match (&pattern.syntax, &node.syntax) {
        (Syntax::Name(letter), _) if letter.len() == 1 => {
            let earlier = found.iter().find(|found| found.0 == letter).map(|found| found.1[0].as_name());
            found.push((letter, std::slice::from_ref(node)));
            match letter.as_str() {
                "X" | "Y" => node.as_name().is_some_and(|name| {
                    !OPTIONS.contains(&name) && earlier.is_none_or(|earlier| earlier == Some(name))
                }),
                "K" => is_whole(node),
                _ => true,
            }
        }
        (Syntax::Call(ours, patterns), Syntax::Call(theirs, nodes)) => {
            ours == theirs && all_fit(patterns, nodes, found)
        }
        (Syntax::List(patterns), Syntax::List(nodes)) => all_fit(patterns, nodes, found),
        (Syntax::Relation(patterns, ours), Syntax::Relation(nodes, theirs)) => {
            ours == theirs && all_fit(patterns, nodes, found)
        }
        (Syntax::Negative(pattern), Syntax::Negative(node)) => fits(pattern, node, found),
        (ours, theirs) => ours == theirs,
    }
}

fn all_fit<'a>(patterns: &'a [Node], nodes: &'a [Node], found: &mut Matches<'a>) -> bool {
    let count = match patterns.split_last() {
        Some((last, first)) if last.as_name() == Some("rest") && nodes.len() >= first.len() => {
            found.push(("rest", &nodes[first.len()..]));
            first.len()
        }
        _ if patterns.len() == nodes.len() => nodes.len(),
        _ => return false,
    };
    patterns[..count].iter().zip(nodes).all(|(pattern, node)| fits(pattern, node, found))
}

/// Puts what was matched into a replacement, whose own parts take the place of the whole.
fn fill(node: &mut Node, found: &Matches, span: &Span) {
    let matched = |node: &Node| found.iter().find(|found| Some(found.0) == node.as_name()).map(|found| found.1);
    node.span = span.clone();
    if let Some([only]) = matched(node) {
        *node = only.clone();
    } else if let Syntax::Call(_, items) | Syntax::List(items) = &mut node.syntax {
        for mut item in std::mem::take(items) {
            match matched(&item) {
                Some(nodes) => items.extend_from_slice(nodes),
                None => {
                    fill(&mut item, found, span);
                    items.push(item);
                }
            }
        }
    } else {
        node.children_mut().into_iter().for_each(|child| fill(child, found, span));
    }
}
