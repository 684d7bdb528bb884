//! The syntax tree.

/// A range of bytes in the source.
pub type Span = std::ops::Range<usize>;

#[derive(Clone, Debug, PartialEq)]
pub struct Statement {
    /// The name that is assigned to, if any.
    pub target: Option<(String, Span)>,
    pub value: Node,
}

/// What stands before the body of a definition.
#[derive(Clone, Debug, PartialEq)]
pub struct Heading {
    pub name: String,
    /// Names and whole numbers.
    pub patterns: Vec<String>,
    /// Whether it is written as in Mathematica.
    pub is_square: bool,
    /// Whether it ends in a plain `=`.
    pub may_be_equation: bool,
    /// The offset of the body.
    pub end: usize,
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
    /// A derivative has primes at the end of its name. A method has `.` before it, and `..` and `$` are operators.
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

    pub fn children(&self) -> impl Iterator<Item = &Node> {
        let (pair, list): ([Option<&Node>; 2], &[Node]) = match &self.syntax {
            Syntax::Number(_) | Syntax::Name(_) | Syntax::Text(_) => ([None, None], &[]),
            Syntax::List(nodes) | Syntax::Call(_, nodes) | Syntax::Relation(nodes, _) => ([None, None], nodes),
            Syntax::Sum(nodes) | Syntax::Product(nodes) => ([None, None], nodes),
            Syntax::Index(head, nodes) => ([Some(head), None], nodes),
            Syntax::Negative(inner) | Syntax::Reciprocal(inner) => ([Some(inner), None], &[]),
            Syntax::Power(base, exponent) => ([Some(base), Some(exponent)], &[]),
        };
        pair.into_iter().flatten().chain(list)
    }

    /// This node, and all that are in it.
    pub fn nodes(&self) -> impl Iterator<Item = &Node> {
        let mut pending = vec![self];
        std::iter::from_fn(move || pending.pop().inspect(|next| pending.extend(next.children())))
    }

    pub fn as_call(&self) -> Option<(&str, &[Node])> {
        match &self.syntax {
            Syntax::Call(name, arguments) => Some((name, arguments)),
            _ => None,
        }
    }

    /// The items of a list, or else the node alone.
    pub fn items(&self) -> &[Node] {
        if let Syntax::List(items) = &self.syntax { items } else { std::slice::from_ref(self) }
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
