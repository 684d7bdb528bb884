//! Runs the grammar, and builds the tree from its pairs.

use pest::Parser;
use pest::error::InputLocation;
use pest::iterators::{Pair, Pairs};

use crate::explain::explain;
use crate::split::check_brackets;
use crate::{Comparator, Heading, Node, Span, Statement, Syntax, SyntaxError, plain};

#[derive(pest_derive::Parser)]
#[grammar = "branchwise.pest"]
struct Grammar;

type Result<T> = std::result::Result<T, SyntaxError>;

/// Parses the statement at `span` in `source`, if it nests no deeper than `most_depth`.
pub fn parse(source: &str, span: Span, most_depth: usize) -> Result<Statement> {
    // Text cannot nest deeper than it is long.
    match (span.len() <= most_depth).then(|| plain::expression(source, span.clone())).flatten() {
        Some(value) => Ok(Statement { target: None, value }),
        None => by_grammar(source, span, most_depth),
    }
}

/// The heading of a definition, if the statement opens with one.
pub fn heading(statement: &str) -> Option<Heading> {
    let mut pairs = statement.contains('=').then(|| Grammar::parse(Rule::heading, statement).ok())??.flatten();
    let (name, last) = (upright(pairs.next()?.as_str()), pairs.next_back()?);
    let (square, patterns): (Vec<_>, Vec<_>) = pairs.partition(|pair| pair.as_rule() == Rule::square);
    Some(Heading {
        name,
        patterns: patterns.iter().map(|pattern| upright(pattern.as_str())).collect(),
        is_square: !square.is_empty(),
        may_be_equation: last.as_str() == "=",
        end: last.as_span().end(),
    })
}

fn by_grammar(source: &str, span: Span, most_depth: usize) -> Result<Statement> {
    let (text, builder) = (&source[span.clone()], Builder { offset: span.start, most_depth });
    let placed =
        |error: SyntaxError| SyntaxError { span: span.start + error.span.start..span.start + error.span.end, ..error };
    check_brackets(text, most_depth).map_err(placed)?;
    let mut pairs = run_grammar(text, most_depth).map_err(|error| {
        let (InputLocation::Pos(offset) | InputLocation::Span((offset, _))) = error.location;
        placed(explain(text, offset))
    })?;
    let pair = pairs.next().expect("a statement has a body");
    if pair.as_rule() != Rule::assignment {
        return Ok(Statement { target: None, value: builder.node(pair, 0)? });
    }
    let mut parts = pair.into_inner();
    let (name, value) = parts.next().zip(parts.next()).expect("an assignment has two sides");
    Ok(Statement { target: Some((upright(name.as_str()), builder.span(&name))), value: builder.node(value, 0)? })
}

/// If another crate of the program turns on pest's `std` feature, pest gives up on any stack that `stacker` does not know,
/// such as the library's spare one. So a failure counts only on a stack that it does know.
fn run_grammar(text: &str, most_depth: usize) -> std::result::Result<Pairs<'_, Rule>, pest::error::Error<Rule>> {
    const STACK_FOR_EACH_LEVEL: usize = 32 << 10;
    let (run, stack) =
        (|| Grammar::parse(Rule::statement, text), (16 + text.len().min(most_depth)) * STACK_FOR_EACH_LEVEL);
    run().or_else(|_| stacker::maybe_grow(stack, stack, run))
}

/// The rules that stand for their operand if they have only one.
const CHAINS: [Rule; 10] = {
    use Rule::*;
    [assumed, applied, entry, mapping, either, both, relation, range, sum, product]
};

struct Builder {
    offset: usize,
    most_depth: usize,
}

/// An operand of `^`, whose leading signs apply to the whole tower that it starts.
struct Signed {
    negative: bool,
    start: usize,
    node: Node,
}

impl Builder {
    fn span(&self, pair: &Pair<Rule>) -> Span {
        let span = pair.as_span();
        self.offset + span.start()..self.offset + span.start() + span.as_str().trim_end().len()
    }

    fn nodes<'a>(&self, pairs: impl Iterator<Item = Pair<'a, Rule>>, depth: usize) -> Result<Vec<Node>> {
        pairs.map(|pair| self.node(pair, depth)).collect()
    }

    /// `depth` counts the powers and postfix operators that enclose the pair.
    fn node(&self, mut pair: Pair<Rule>, depth: usize) -> Result<Node> {
        while CHAINS.contains(&pair.as_rule())
            && let mut parts = pair.clone().into_inner()
            && let (Some(only), None) = (parts.next(), parts.next())
        {
            pair = only;
        }
        let (span, rule, text) = (self.span(&pair), pair.as_rule(), pair.as_str());
        let mut parts = pair.into_inner();
        if parts.len() == 1 && rule == Rule::group && !text[..text.len() - 1].trim_end().ends_with(',') {
            return Ok(Node { span, ..self.node(parts.next().expect("one part"), depth)? });
        }
        let syntax = match rule {
            Rule::number => Syntax::Number(text.replace('−', "-")),
            Rule::name => Syntax::Name(upright(text)),
            Rule::text => Syntax::Text(text[1..text.len() - 1].to_owned()),
            Rule::derived => {
                let (name, mark) = parts.next().zip(parts.next()).expect("a name and its order");
                let written = mark.as_str().trim_matches(['^', '(', ')']).parse();
                let order = written.unwrap_or(mark.as_str().replace('″', "''").chars().count());
                let name = upright(name.as_str()) + &"'".repeat(order);
                match parts.peek().is_none() {
                    true => Syntax::Name(name),
                    false => Syntax::Call(name, self.nodes(parts, depth)?),
                }
            }
            Rule::assumed => Syntax::Call(
                "assuming".into(),
                self.nodes(parts.filter(|part| part.as_rule() != Rule::assuming), depth)?,
            ),
            Rule::applied => return self.applied(parts, depth),
            Rule::mapping | Rule::entry => Syntax::Relation(
                self.nodes(parts.filter(|part| part.as_rule() != Rule::arrow), depth)?,
                vec![Comparator::Equal],
            ),
            Rule::range => {
                let operator = parts.clone().nth(1).expect("an operator").as_str();
                Syntax::Call(operator.into(), self.nodes(parts.step_by(2), depth)?)
            }
            Rule::call | Rule::indexed => {
                let name = upright(parts.next().expect("a call has a name").as_str());
                Syntax::Call(if rule == Rule::indexed { name + "_at" } else { name }, self.nodes(parts, depth)?)
            }
            Rule::relation => {
                let (comparators, operands): (Vec<_>, Vec<_>) =
                    parts.partition(|part| part.as_rule() == Rule::comparator);
                let comparators = comparators.iter().map(|part| comparator(part.as_str())).collect();
                Syntax::Relation(self.nodes(operands.into_iter(), depth)?, comparators)
            }
            Rule::either => Syntax::Call("Or".into(), self.nodes(parts.step_by(2), depth)?),
            Rule::both => Syntax::Call("And".into(), self.nodes(parts.step_by(2), depth)?),
            Rule::sum => Syntax::Sum(self.chain(parts, depth)?),
            Rule::product => Syntax::Product(self.chain(parts, depth)?),
            Rule::power => return self.tower(parts.filter(|part| part.as_rule() == Rule::signed).collect(), depth),
            _ => Syntax::List(self.nodes(parts, depth)?),
        };
        Ok(Node { syntax, span })
    }

    /// `e /. rules // f`, as `f[ReplaceAll[e, rules]]`.
    fn applied(&self, mut parts: Pairs<Rule>, depth: usize) -> Result<Node> {
        let mut node = self.node(parts.next().expect("an operand"), depth)?;
        while let Some(part) = parts.next() {
            let (mark, start) = (self.span(&part), node.span.start);
            if depth + parts.len() > self.most_depth {
                return Err(SyntaxError::too_deep(depth + parts.len(), mark));
            }
            let (name, arguments, end) = match part.as_rule() {
                Rule::replace => {
                    let rules = self.node(parts.next().expect("rules follow"), depth)?;
                    let end = rules.span.end;
                    ("ReplaceAll", vec![node, rules], end)
                }
                _ => (part.as_str(), vec![node], mark.end),
            };
            let head = Node { syntax: Syntax::Name(upright(name)), span: mark };
            node = Node { syntax: Syntax::Index(Box::new(head), arguments), span: start..end };
        }
        Ok(node)
    }

    /// The operands of a sum or product, with `-` and `/` folded into the operand that follows.
    fn chain<'a>(&self, parts: impl Iterator<Item = Pair<'a, Rule>>, depth: usize) -> Result<Vec<Node>> {
        let (mut operands, mut inverse) = (Vec::new(), None::<fn(Box<Node>) -> Syntax>);
        for part in parts {
            match part.as_rule() {
                Rule::sign if part.as_str() != "+" => inverse = Some(Syntax::Negative),
                Rule::over => inverse = Some(Syntax::Reciprocal),
                Rule::sign | Rule::times => {}
                _ => {
                    let node = self.node(part, depth)?;
                    operands.push(match inverse.take() {
                        Some(wrap) => Node { span: node.span.clone(), syntax: wrap(Box::new(node)) },
                        None => node,
                    });
                }
            }
        }
        Ok(operands)
    }

    /// `a ^ b ^ c`, which groups from the right.
    fn tower(&self, operands: Vec<Pair<Rule>>, depth: usize) -> Result<Node> {
        let mut tower: Option<Node> = None;
        for (level, operand) in operands.into_iter().enumerate().rev() {
            let Signed { negative, start, mut node } = self.signed(operand, depth + level)?;
            if let Some(exponent) = tower {
                let span = node.span.start..exponent.span.end;
                node = Node { syntax: Syntax::Power(Box::new(node), Box::new(exponent)), span };
            }
            if negative {
                node = Node { span: start..node.span.end, syntax: Syntax::Negative(Box::new(node)) };
            }
            tower = Some(node);
        }
        Ok(tower.expect("a power has an operand"))
    }

    fn signed(&self, pair: Pair<Rule>, depth: usize) -> Result<Signed> {
        let whole = self.span(&pair);
        let mut parts = pair.into_inner().peekable();
        let prefixes: Vec<_> =
            std::iter::from_fn(|| parts.next_if(|part| matches!(part.as_rule(), Rule::sign | Rule::root))).collect();
        let outer = prefixes.iter().take_while(|prefix| prefix.as_rule() == Rule::sign).count();
        let depth = depth + prefixes.len() - outer + parts.len() - 1;
        if depth > self.most_depth {
            return Err(SyntaxError::too_deep(depth, whole));
        }
        let mut node = self.node(parts.next().expect("an operand follows the signs"), depth)?;
        for postfix in parts {
            let mark = self.span(&postfix);
            let span = node.span.start..mark.end;
            let syntax = match postfix.as_rule() {
                Rule::factorial => Syntax::Call("factorial".into(), vec![node]),
                Rule::superscript => {
                    let exponent = Node { syntax: Syntax::Number(lowered(postfix.as_str())), span: mark };
                    Syntax::Power(Box::new(node), Box::new(exponent))
                }
                Rule::method => {
                    let mut parts = postfix.into_inner();
                    let name = format!(".{}", parts.next().expect("a method has a name").as_str());
                    Syntax::Call(name, std::iter::once(node).chain(self.nodes(parts, depth)?).collect())
                }
                _ => Syntax::Index(Box::new(node), self.nodes(postfix.into_inner(), depth)?),
            };
            node = Node { syntax, span };
        }
        for prefix in prefixes[outer..].iter().rev().filter(|prefix| prefix.as_str() != "+") {
            let span = self.span(prefix).start..node.span.end;
            let syntax = match prefix.as_rule() {
                Rule::root => Syntax::Call("sqrt".into(), vec![node]),
                _ => Syntax::Negative(Box::new(node)),
            };
            node = Node { syntax, span };
        }
        let minuses = prefixes[..outer].iter().filter(|sign| sign.as_str() != "+").count();
        Ok(Signed { negative: minuses % 2 == 1, start: whole.start, node })
    }
}

fn comparator(text: &str) -> Comparator {
    match text {
        "<" => Comparator::Less,
        "<=" | "≤" => Comparator::LessOrEqual,
        ">" => Comparator::Greater,
        ">=" | "≥" => Comparator::GreaterOrEqual,
        "!=" | "<>" | "≠" => Comparator::NotEqual,
        _ => Comparator::Equal,
    }
}

/// A name in plain letters: text copied from a typeset formula has italic ones.
fn upright(name: &str) -> String {
    let shifted = |letter: char, from: char, to: char| char::from_u32(letter as u32 - from as u32 + to as u32);
    let plain = |letter| match letter {
        '𝐴'..='𝑍' => shifted(letter, '𝐴', 'A'),
        '𝑎'..='𝑧' => shifted(letter, '𝑎', 'a'),
        '𝛼'..='𝜔' => shifted(letter, '𝛼', 'α'),
        'ℎ' => Some('h'),
        'µ' => Some('μ'),
        'ⅇ' => Some('E'),
        'ⅈ' => Some('I'),
        _ => Some(letter),
    };
    if name == "%" { "_".to_owned() } else { name.chars().filter_map(plain).collect() }
}

/// `⁻¹²` as `-12`.
fn lowered(superscript: &str) -> String {
    let plain = |raised| "⁰¹²³⁴⁵⁶⁷⁸⁹⁻".chars().zip("0123456789-".chars()).find(|pair| pair.0 == raised);
    superscript.chars().filter_map(plain).map(|pair| pair.1).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_plain_reader_agrees_with_the_grammar() {
        const PIECES: [&str; 14] = ["x", "f(", "1", "(", ")", "-", "+", "*", "/", "^", ",", " ", "or", "e_"];
        let mut read = 0;
        let mut compare = |text: &str| {
            let source = format!("é;{text};y");
            let span = 3..3 + text.len();
            if let Some(value) = plain::expression(&source, span.clone()) {
                assert_eq!(by_grammar(&source, span, 99), Ok(Statement { target: None, value }), "{text}");
                read += 1;
            }
        };
        for length in 1..=6 {
            for code in 0..PIECES.len().pow(length) {
                let pieces = (0..length).map(|place| PIECES[code / PIECES.len().pow(place) % PIECES.len()]);
                compare(&String::from_iter(pieces));
            }
        }
        compare(" series( -(a - -b)^-2^c / (1 + x)*((3)) , x,0, 10 ) ");
        assert!(read > 10_000, "{read}");
    }
}
