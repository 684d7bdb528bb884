//! A quick reader for the commonest text: ASCII names and integers, calls, brackets and `+ - * / ^`.
//!
//! The grammar takes longer over a short formula than the engine does to expand it. This gives the grammar's own tree,
//! or nothing. All other text, and every error, is left to the grammar.

use crate::{Node, Span, Syntax};

/// The tree of the text at `span`, if that is plain. The text is no shorter than the recursion is deep.
pub(crate) fn expression(source: &str, span: Span) -> Option<Node> {
    let mut reader = Reader { source: &source[..span.end], at: span.start };
    reader.sum().filter(|_| reader.peek().is_none())
}

struct Reader<'a> {
    source: &'a str,
    at: usize,
}

impl<'a> Reader<'a> {
    fn take_while(&mut self, is_part: impl Fn(&u8) -> bool) -> &'a str {
        let start = self.at;
        self.at += self.source.as_bytes()[start..].iter().take_while(|byte| is_part(byte)).count();
        &self.source[start..self.at]
    }

    /// The next byte after any spaces.
    fn peek(&mut self) -> Option<u8> {
        self.take_while(|byte| *byte == b' ');
        self.source.as_bytes().get(self.at).copied()
    }

    fn takes(&mut self, mark: u8) -> bool {
        let is_next = self.peek() == Some(mark);
        self.at += usize::from(is_next);
        is_next
    }

    fn sum(&mut self) -> Option<Node> {
        self.chain(*b"+-", Self::product, Syntax::Negative, Syntax::Sum)
    }

    fn product(&mut self) -> Option<Node> {
        self.chain(*b"*/", Self::power, Syntax::Reciprocal, Syntax::Product)
    }

    fn chain(
        &mut self,
        [direct, inverse]: [u8; 2],
        operand: fn(&mut Self) -> Option<Node>,
        inverted: fn(Box<Node>) -> Syntax,
        whole: fn(Vec<Node>) -> Syntax,
    ) -> Option<Node> {
        let first = operand(self)?;
        if ![Some(direct), Some(inverse)].contains(&self.peek()) {
            return Some(first);
        }
        let mut operands = vec![first];
        loop {
            if self.takes(direct) {
                operands.push(operand(self)?);
            } else if self.takes(inverse) {
                let node = operand(self)?;
                operands.push(Node { span: node.span.clone(), syntax: inverted(Box::new(node)) });
            } else {
                let span = operands[0].span.start..operands.last()?.span.end;
                return Some(Node { syntax: whole(operands), span });
            }
        }
    }

    fn power(&mut self) -> Option<Node> {
        let sign = self.takes(b'-').then(|| self.at - 1);
        let mut node = self.operand()?;
        if self.takes(b'^') {
            let exponent = self.power()?;
            let span = node.span.start..exponent.span.end;
            node = Node { syntax: Syntax::Power(Box::new(node), Box::new(exponent)), span };
        }
        Some(match sign {
            Some(start) => Node { span: start..node.span.end, syntax: Syntax::Negative(Box::new(node)) },
            None => node,
        })
    }

    fn operand(&mut self) -> Option<Node> {
        let (first, start) = (self.peek()?, self.at);
        let syntax = match first {
            b'0'..=b'9' => Syntax::Number(self.take_while(u8::is_ascii_digit).to_owned()),
            b'a'..=b'z' | b'A'..=b'Z' => {
                let name = self.take_while(|byte| byte.is_ascii_alphanumeric() || *byte == b'_');
                if matches!(name, "and" | "or") {
                    return None;
                } else if !self.takes(b'(') {
                    return Some(Node { syntax: Syntax::Name(name.to_owned()), span: start..start + name.len() });
                }
                let mut arguments = vec![self.sum()?];
                while self.takes(b',') {
                    arguments.push(self.sum()?);
                }
                self.takes(b')').then(|| Syntax::Call(name.to_owned(), arguments))?
            }
            _ if self.takes(b'(') => self.sum().filter(|_| self.takes(b')'))?.syntax,
            _ => return None,
        };
        Some(Node { syntax, span: start..self.at })
    }
}
