//! A function as a typed graph with shared nodes.
//!
//! An `Expr` is lowered once for each case of the parameters. Whatever does not vary becomes one constant in normal
//! form, a stored series becomes a leaf that holds its terms, and each operation on series gets a kind of its own. The
//! invariant is that a node which does not vary is a constant, a truth value, a refusal or a list of those; so no rule
//! needs to read an expression. A node keeps the text that it came from, for messages and for the table of functions.

mod given;
mod lower;

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash, Hasher};
use std::sync::{Arc, OnceLock};

use branchwise_expr::{Comparator, Expr, Function};
use branchwise_functions::Primitive;
use branchwise_kernel::{Error, Rational};
use branchwise_scalar::{Exponent, Scalar, Traits};
use foldhash::{HashSet, HashSetExt};

pub(crate) use self::given::{Given, Shared};
pub(crate) use self::lower::Lowering;
use crate::answer::Stored;

#[derive(Clone)]
pub(crate) struct Node(Arc<Data>);

struct Data {
    kind: Kind,
    hash: u64,
    varies: bool,
    has_remainder: bool,
    /// Whether the user wrote it, so that an error may point at it.
    is_written_by_user: bool,
    written: OnceLock<Expr>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    /// It may hold log(t), and is then a coefficient.
    Constant(Scalar),
    /// By its place among the variables of the problem.
    Variable(usize),
    Sum(Vec<Node>),
    Product(Vec<Node>),
    Power(Node, Node),
    Call(Function, Vec<Node>),
    List(Vec<Node>),
    /// A power or a call that is continued from its leading term, with no correction.
    Continued(Node),
    /// Values with their conditions, which are of the next three kinds.
    Piecewise(Vec<(Node, Node)>),
    Truth(bool),
    /// A comparison with 0.
    Relation(Comparator, Node),
    /// Whether all the conditions must hold, or one of them.
    Junction(bool, Vec<Node>),
    /// A series that holds its terms.
    Known(Stored),
    /// A series that is known by its function and its order, as in a pickle of the first format.
    Truncated(Node, Expr),
    /// `O(size)`.
    Unknown(Node),
    Derivative(Node, usize),
    /// In this variable; and whether log(-z) is the primitive of 1/z.
    Integral(Node, usize, bool),
    /// The solution w of series(w) = z: the series, the ray whose sheet is inverted, and the arc that this sheet covers.
    Inverse(Expr, Expr, Expr),
    /// The solution of some equations that has a given start, or a derivative of it: a [`crate::answer::Branch`].
    Branch(Expr),
    /// An approximation to an unknown, which the solver puts into its equations.
    Given(Shared),
    /// What has no value. It is an error only if it is expanded.
    Refused(Error),
}

impl Kind {
    pub fn children(&self) -> impl Iterator<Item = &Node> {
        let (list, pair, pieces): (&[Node], _, &[(Node, Node)]) = match self {
            Kind::Sum(list)
            | Kind::Product(list)
            | Kind::Call(_, list)
            | Kind::List(list)
            | Kind::Junction(_, list) => (list, None, &[]),
            Kind::Power(base, exponent) => (&[], Some([base, exponent]), &[]),
            Kind::Continued(only)
            | Kind::Relation(_, only)
            | Kind::Truncated(only, _)
            | Kind::Unknown(only)
            | Kind::Derivative(only, _)
            | Kind::Integral(only, ..) => (std::slice::from_ref(only), None, &[]),
            Kind::Piecewise(pieces) => (&[], None, pieces),
            _ => (&[], None, &[]),
        };
        list.iter().chain(pair.into_iter().flatten()).chain(pieces.iter().flat_map(|piece| [&piece.0, &piece.1]))
    }
}

impl Node {
    pub fn new(kind: Kind) -> Self {
        Self::from_text(kind, None, false)
    }

    fn from_text(kind: Kind, written: Option<Expr>, is_written_by_user: bool) -> Self {
        let hash = BuildHasherDefault::<DefaultHasher>::new().hash_one(&kind);
        let is_series = match &kind {
            Kind::Known(_) | Kind::Truncated(..) | Kind::Unknown(_) | Kind::Inverse(..) | Kind::Branch(_) => true,
            Kind::Given(given) => !given.series.is_exact() || given.argument.as_ref().is_some_and(Node::has_remainder),
            _ => false,
        };
        let has_remainder = is_series || kind.children().any(Node::has_remainder);
        let varies = match &kind {
            Kind::Constant(value) => value.has(Traits::SLOW),
            Kind::Variable(_) | Kind::Given(_) => true,
            other => is_series || other.children().any(Node::varies),
        };
        let written = written.map_or_else(OnceLock::new, OnceLock::from);
        Self(Arc::new(Data { kind, hash, varies, has_remainder, is_written_by_user, written }))
    }

    pub fn kind(&self) -> &Kind {
        &self.0.kind
    }

    pub fn varies(&self) -> bool {
        self.0.varies
    }

    /// Whether it holds a series or `O(...)`, and so is known only in part.
    pub fn has_remainder(&self) -> bool {
        self.0.has_remainder
    }

    /// The value of a node that does not vary.
    pub fn constant(&self) -> Result<&Scalar, Error> {
        match self.kind() {
            Kind::Constant(value) => Ok(value),
            Kind::Refused(error) => Err(error.clone()),
            _ => Err(Error::invalid(format!("{} is not a number", self.brief()))),
        }
    }

    pub fn as_rational(&self) -> Option<&Rational> {
        if let Kind::Constant(value) = self.kind() { value.as_rational() } else { None }
    }

    pub fn as_integer(&self) -> Option<i64> {
        self.as_rational()?.to_i64()
    }

    /// The items of a list, or else the node alone.
    pub fn items(&self) -> &[Node] {
        if let Kind::List(items) = self.kind() { items } else { std::slice::from_ref(self) }
    }

    /// Each distinct node in it, this one first.
    pub fn nodes(&self) -> impl Iterator<Item = &Node> {
        let (mut pending, mut seen) = (vec![self], HashSet::new());
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.extend(next.kind().children().filter(|child| seen.insert(*child)));
            Some(next)
        })
    }

    /// The text, if the user wrote it.
    pub fn source(&self) -> Option<&Expr> {
        self.0.is_written_by_user.then(|| self.written())
    }

    pub fn written(&self) -> &Expr {
        self.0.written.get_or_init(|| {
            let children = || self.kind().children().map(|child| child.written().clone()).collect::<Vec<_>>();
            match self.kind() {
                Kind::Constant(value) => value.to_expr(),
                Kind::Given(given) => given.written(),
                Kind::Branch(branch) => branch.clone(),
                Kind::Sum(_) => Expr::sum(children()),
                Kind::Product(_) => Expr::product(children()),
                Kind::Power(base, exponent) => base.written().pow(exponent.written()),
                Kind::Call(function, _) => Expr::new(branchwise_expr::Kind::Call(function.clone(), children())),
                Kind::Continued(_) => Primitive::Continued.call(children()),
                Kind::Unknown(_) => Primitive::Remainder.call(children()),
                Kind::Piecewise(_) => {
                    Expr::piecewise(children().chunks(2).map(|it| (it[0].clone(), it[1].clone())).collect())
                }
                Kind::Relation(comparator, gap) => gap.written().compare(*comparator, &0.into()),
                Kind::Junction(true, _) => Expr::and(children()),
                Kind::Junction(false, _) => Expr::or(children()),
                // Nodes of the other kinds are made only from text.
                _ => Expr::list(children()),
            }
        })
    }

    /// The text, with the functions of its series in their place, cut short enough for a message.
    pub fn brief(&self) -> String {
        let written = self.written();
        if self.has_remainder() { crate::answer::with_functions(written).brief() } else { written.brief() }
    }

    /// The sum, with its rational numbers added.
    pub fn sum(terms: impl IntoIterator<Item = Node>) -> Self {
        Self::folded(terms, true)
    }

    pub fn product(factors: impl IntoIterator<Item = Node>) -> Self {
        Self::folded(factors, false)
    }

    fn folded(operands: impl IntoIterator<Item = Node>, is_sum: bool) -> Self {
        let neutral = Rational::from(i64::from(!is_sum));
        let (mut rest, mut number) = (Vec::new(), neutral.clone());
        for operand in operands {
            let parts = match (operand.kind(), is_sum) {
                (Kind::Sum(parts), true) | (Kind::Product(parts), false) => parts,
                _ => std::slice::from_ref(&operand),
            };
            for part in parts {
                match part.as_rational() {
                    Some(value) => number = if is_sum { number + value } else { number * value },
                    None => rest.push(part.clone()),
                }
            }
        }
        if number != neutral || rest.is_empty() {
            rest.insert(if is_sum { rest.len() } else { 0 }, Scalar::from(number).into());
        }
        match rest.len() {
            1 => rest.remove(0),
            _ => Self::new(if is_sum { Kind::Sum(rest) } else { Kind::Product(rest) }),
        }
    }

    pub fn pow(&self, exponent: impl Into<Node>) -> Self {
        let exponent = exponent.into();
        if exponent.as_integer() == Some(1) { self.clone() } else { Self::new(Kind::Power(self.clone(), exponent)) }
    }

    pub fn powi(&self, exponent: i64) -> Self {
        self.pow(Scalar::from(exponent))
    }

    pub fn apply(&self, function: Primitive) -> Self {
        Self::new(Kind::Call(function.function(), vec![self.clone()]))
    }

    pub fn continued(&self) -> Self {
        Self::new(Kind::Continued(self.clone()))
    }

    pub fn minus(&self, constant: &Scalar) -> Self {
        Self::sum([self.clone(), (-constant).into()])
    }

    pub fn times(&self, factor: impl Into<Node>) -> Self {
        Self::product([self.clone(), factor.into()])
    }

    /// The exponent of a power, if it is a rational number within the limits.
    pub fn rational_exponent(&self) -> Option<Exponent> {
        let Kind::Power(_, exponent) = self.kind() else { return None };
        Exponent::from_rational(exponent.as_rational()?).ok()
    }
}

impl From<Scalar> for Node {
    fn from(value: Scalar) -> Self {
        Self::new(Kind::Constant(value))
    }
}

impl From<&Node> for Node {
    fn from(node: &Node) -> Self {
        node.clone()
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || (self.0.hash == other.0.hash && self.kind() == other.kind())
    }
}

impl Eq for Node {}

impl Hash for Node {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}
