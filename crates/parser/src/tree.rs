//! The syntax tree.

/// A range of bytes in the source.
pub type Span = std::ops::Range<usize>;

#[derive(Clone, Debug, PartialEq)]
pub struct Statement {
    /// The name that is assigned to, if any.
    pub target: Option<(String, Span)>,
    pub value: Node,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Node {
    pub syntax: Syntax,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Syntax {
    Number(String),
    Name(String),
    Text(String),
    List(Vec<Node>),
    Call(String, Vec<Node>),
    /// `head[arguments]`: an item of a result, or a call as Mathematica writes it.
    Index(Box<Node>, Vec<Node>),
    Sum(Vec<Node>),
    Product(Vec<Node>),
    Negative(Box<Node>),
    Reciprocal(Box<Node>),
    Power(Box<Node>, Box<Node>),
    /// A chain such as `0 < a <= 1`, with one comparator between each pair of operands.
    Relation(Vec<Node>, Vec<Comparator>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparator {
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    pub message: String,
    pub help: Option<String>,
    pub span: Span,
    /// The depth reached, if the only fault is that the text nests too deeply.
    pub depth: Option<usize>,
}

impl SyntaxError {
    pub(crate) fn new(message: impl Into<String>, help: impl Into<String>, span: Span) -> Self {
        Self { message: message.into(), help: Some(help.into()), span, depth: None }
    }

    pub(crate) fn too_deep(depth: usize, span: Span) -> Self {
        Self { message: "this is nested too deeply".into(), help: None, span, depth: Some(depth) }
    }
}

impl Node {
    /// The two sides of `left = right`.
    pub fn as_equation(&self) -> Option<(&Node, &Node)> {
        match &self.syntax {
            Syntax::Relation(sides, comparators) if comparators == &[Comparator::Equal] => Some((&sides[0], &sides[1])),
            _ => None,
        }
    }

    pub fn children_mut(&mut self) -> Vec<&mut Node> {
        match &mut self.syntax {
            Syntax::Number(_) | Syntax::Name(_) | Syntax::Text(_) => Vec::new(),
            Syntax::List(nodes) | Syntax::Call(_, nodes) | Syntax::Relation(nodes, _) => nodes.iter_mut().collect(),
            Syntax::Sum(nodes) | Syntax::Product(nodes) => nodes.iter_mut().collect(),
            Syntax::Index(head, nodes) => std::iter::once(&mut **head).chain(nodes).collect(),
            Syntax::Negative(inner) | Syntax::Reciprocal(inner) => vec![inner],
            Syntax::Power(base, exponent) => vec![base, exponent],
        }
    }

    /// Visits this node, and then everything in what it has become.
    pub fn visit(&mut self, visitor: &mut impl FnMut(&mut Node)) {
        visitor(self);
        self.children_mut().into_iter().for_each(|child| child.visit(visitor));
    }

    pub fn as_name(&self) -> Option<&str> {
        match &self.syntax {
            Syntax::Name(name) => Some(name),
            _ => None,
        }
    }
}
