//! The expression tree, and walks over it.

use std::any::Any;
use std::collections::BTreeSet;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use branchwise_kernel::{Algebraic, Rational};
use foldhash::{HashMap, HashMapExt, HashSet, HashSetExt};

use crate::deferred::Deferred;
use crate::{Comparator, Function, Packed};

/// An immutable expression. Clones share it, and equal subexpressions hash alike.
#[derive(Clone)]
pub struct Expr(Arc<Node>);

struct Node {
    /// For a compact sum, the sum of what its terms are made of.
    kind: Kind,
    compact: Option<Box<Compact>>,
    hash: u64,
    depth: usize,
}

/// A long sum that is not held as a tree.
enum Compact {
    Packed(Packed),
    Deferred(Deferred),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Number(Rational),
    /// A rounded value, as it is printed.
    Decimal(Arc<str>),
    Algebraic(Arc<Algebraic>),
    Constant(Constant),
    Symbol(Arc<str>),
    Sum(Vec<Expr>),
    Product(Vec<Expr>),
    Power(Expr, Expr),
    Call(Function, Vec<Expr>),
    List(Vec<Expr>),
    Relation(Comparator, Expr, Expr),
    /// True if there are no operands.
    And(Vec<Expr>),
    /// False if there are no operands.
    Or(Vec<Expr>),
    /// The value of the first (value, condition) whose condition holds.
    Piecewise(Vec<(Expr, Expr)>),
    /// A computed value, with the symbols on which it depends.
    Held(Held, Vec<Expr>),
}

/// A value that has been computed, such as a series. Two are equal only if they are one value.
#[derive(Clone, Debug)]
pub struct Held {
    pub value: Arc<dyn Any + Send + Sync>,
    /// An expression that would compute it again. It stands in wherever the value cannot: in text, and after a substitution.
    pub recipe: Expr,
}

impl PartialEq for Held {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.value, &other.value)
    }
}

impl Eq for Held {}

impl Hash for Held {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.recipe.hash(state);
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Constant {
    I,
    Pi,
    E,
    EulerGamma,
    Infinity,
    ComplexInfinity,
}

impl Constant {
    /// Each constant, with its own name first and then other systems' names for it.
    pub const NAMES: [(Constant, &'static [&'static str]); 6] = [
        (Constant::I, &["I", "%i"]),
        (Constant::Pi, &["pi", "Pi", "π", "%pi"]),
        (Constant::E, &["E", "%e"]),
        (Constant::EulerGamma, &["EulerGamma", "%gamma"]),
        (Constant::Infinity, &["oo", "∞", "inf", "infinity", "Infinity"]),
        (Constant::ComplexInfinity, &["zoo", "ComplexInfinity"]),
    ];

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize].1[0]
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::NAMES.iter().find(|row| row.1.contains(&name)).map(|row| row.0)
    }
}

impl Kind {
    pub fn children(&self) -> impl Iterator<Item = &Expr> {
        let (list, pair, pieces): (&[Expr], _, &[(Expr, Expr)]) = match self {
            Kind::Sum(list) | Kind::Product(list) | Kind::Call(_, list) => (list, None, &[]),
            Kind::List(list) | Kind::And(list) | Kind::Or(list) | Kind::Held(_, list) => (list, None, &[]),
            Kind::Power(left, right) | Kind::Relation(_, left, right) => (&[], Some([left, right]), &[]),
            Kind::Piecewise(pieces) => (&[], None, pieces),
            _ => (&[], None, &[]),
        };
        list.iter().chain(pair.into_iter().flatten()).chain(pieces.iter().flat_map(|piece| [&piece.0, &piece.1]))
    }
}

/// A long sum is hashed by a sample of its terms, so that a compact one need not be unpacked.
fn hash_long_sum(length: usize, term: impl Fn(usize) -> Expr) -> u64 {
    let mut hasher = DefaultHasher::new();
    (length, [0, 1, length / 3, length / 2, length - 2, length - 1].map(term)).hash(&mut hasher);
    hasher.finish()
}

impl From<Packed> for Expr {
    fn from(sum: Packed) -> Self {
        if sum.length() < Packed::LEAST_TERMS {
            return Self::sum((0..sum.length()).map(|index| sum.term(index)));
        }
        let kind = Kind::Sum(sum.factors.iter().map(|factor| factor.0.clone()).collect());
        // A factor below the bar lies in a product, a power, another product, and the sum.
        let depth = 4 + kind.children().map(Expr::depth).max().unwrap_or(0);
        let hash = hash_long_sum(sum.length(), |index| sum.term(index));
        Self(Arc::new(Node { kind, compact: Some(Box::new(Compact::Packed(sum))), hash, depth }))
    }
}

impl Expr {
    /// The expression exactly as given, with nothing folded.
    pub fn new(kind: Kind) -> Self {
        branchwise_kernel::budget::unwind_if_abandoned();
        let hash = match &kind {
            Kind::Sum(terms) if terms.len() >= Packed::LEAST_TERMS => {
                hash_long_sum(terms.len(), |index| terms[index].clone())
            }
            _ => BuildHasherDefault::<DefaultHasher>::new().hash_one(&kind),
        };
        let depth = 1 + kind.children().map(Expr::depth).max().unwrap_or(0);
        Self(Arc::new(Node { kind, compact: None, hash, depth }))
    }

    pub(crate) fn deferring(sum: Deferred, outline: Vec<Expr>) -> Self {
        // An ingredient lies at worst in a power, a product, another power and product, and the sum.
        let depth = 5 + outline.iter().map(Expr::depth).max().unwrap_or(0);
        let hash = hash_long_sum(sum.length(), |index| sum.term(index));
        Self(Arc::new(Node { kind: Kind::Sum(outline), compact: Some(Box::new(Compact::Deferred(sum))), hash, depth }))
    }

    pub fn kind(&self) -> &Kind {
        let unpacked = match self.0.compact.as_deref() {
            Some(Compact::Packed(sum)) => &sum.unpacked,
            Some(Compact::Deferred(sum)) => &sum.unpacked,
            None => return &self.0.kind,
        };
        unpacked.get_or_init(|| Kind::Sum(self.summands().collect()))
    }

    /// The kind, for code that asks only which operation this is or what occurs in it. A compact sum stays so,
    /// and gives what its terms are made of in place of them.
    pub fn outline(&self) -> &Kind {
        &self.0.kind
    }

    /// The terms of a sum, or else the expression alone. A compact sum stays so.
    pub fn summands(&self) -> impl ExactSizeIterator<Item = Expr> {
        let listed = if let Kind::Sum(terms) = self.outline() { terms } else { std::slice::from_ref(self) };
        let compact = self.0.compact.as_deref();
        let length = match compact {
            Some(Compact::Packed(sum)) => sum.length(),
            Some(Compact::Deferred(sum)) => sum.length(),
            None => listed.len(),
        };
        (0..length).map(move |index| match compact {
            Some(Compact::Packed(sum)) => sum.term(index),
            Some(Compact::Deferred(sum)) => sum.term(index),
            None => listed[index].clone(),
        })
    }

    pub(crate) fn packed(&self) -> Option<&Packed> {
        if let Compact::Packed(sum) = self.0.compact.as_deref()? { Some(sum) } else { None }
    }

    pub(crate) fn deferred(&self) -> Option<&Deferred> {
        if let Compact::Deferred(sum) = self.0.compact.as_deref()? { Some(sum) } else { None }
    }

    pub fn depth(&self) -> usize {
        self.0.depth
    }

    pub fn as_number(&self) -> Option<&Rational> {
        match self.outline() {
            Kind::Number(value) => Some(value),
            _ => None,
        }
    }

    pub fn as_integer(&self) -> Option<i64> {
        self.as_number()?.to_i64()
    }

    pub fn as_symbol(&self) -> Option<&str> {
        match self.outline() {
            Kind::Symbol(name) => Some(name),
            _ => None,
        }
    }

    /// The arguments, if this is a call of the named function.
    pub fn as_call(&self, name: &str) -> Option<&[Expr]> {
        match self.outline() {
            Kind::Call(function, arguments) if function.name() == name => Some(arguments),
            _ => None,
        }
    }

    pub fn held(value: Arc<dyn Any + Send + Sync>, recipe: Expr, symbols: Vec<Expr>) -> Self {
        Self::new(Kind::Held(Held { value, recipe }, symbols))
    }

    /// The computed value, unless it is a [named number](crate::Named).
    pub fn as_held(&self) -> Option<&Held> {
        let Kind::Held(held, _) = self.outline() else { return None };
        (!held.value.is::<crate::Named>()).then_some(held)
    }

    /// The items of a list, or else the expression alone.
    pub fn items(&self) -> &[Expr] {
        match self.outline() {
            Kind::List(items) => items,
            _ => std::slice::from_ref(self),
        }
    }

    pub fn is_true(&self) -> bool {
        matches!(self.outline(), Kind::And(operands) if operands.is_empty())
    }

    /// Each distinct subexpression, this one first.
    pub fn subexpressions(&self) -> impl Iterator<Item = &Expr> {
        let (mut pending, mut seen) = (vec![self], HashSet::new());
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.extend(next.kind().children().filter(|child| seen.insert(*child)));
            Some(next)
        })
    }

    pub fn symbols(&self) -> BTreeSet<&str> {
        self.subexpressions().filter_map(Expr::as_symbol).collect()
    }

    pub fn has_symbol(&self, name: &str) -> bool {
        self.subexpressions().any(|part| part.as_symbol() == Some(name))
    }

    /// Replaces each subexpression for which `rule` gives a value, from the top down.
    pub fn replace(&self, rule: &mut impl FnMut(&Expr) -> Option<Expr>) -> Expr {
        self.replace_shared(rule, &mut HashMap::new())
    }

    /// The same from the bottom up: `rule` sees each subexpression after its operands have been replaced.
    pub fn rebuild(&self, rule: &mut impl FnMut(&Expr) -> Option<Expr>) -> Expr {
        fn walk(expr: &Expr, rule: &mut impl FnMut(&Expr) -> Option<Expr>, done: &mut HashMap<Expr, Expr>) -> Expr {
            if let Some(known) = done.get(expr) {
                return known.clone();
            }
            let children: Vec<_> = expr.kind().children().map(|child| walk(child, rule, done)).collect();
            let inner =
                if children.iter().eq(expr.kind().children()) { expr.clone() } else { expr.with_children(children) };
            let result = rule(&inner).unwrap_or(inner);
            done.insert(expr.clone(), result.clone());
            result
        }
        walk(self, rule, &mut HashMap::new())
    }

    /// Replaces symbols by name.
    pub fn substitute(&self, bindings: &[(&str, Expr)]) -> Expr {
        self.replace(&mut |part| {
            let name = part.as_symbol()?;
            bindings.iter().find(|binding| binding.0 == name).map(|binding| binding.1.clone())
        })
    }

    /// Like [`Self::substitute`], but a packed sum stays packed, and so nothing in it is folded.
    pub fn spell_out(&self, bindings: &[(String, Expr)]) -> Expr {
        if bindings.is_empty() {
            return self.clone();
        }
        let name = self.as_symbol();
        if let Some(binding) = bindings.iter().find(|binding| Some(&*binding.0) == name) {
            return binding.1.clone();
        }
        let kind = if self.packed().is_some() { self.outline() } else { self.kind() };
        let children: Vec<_> = kind.children().map(|child| child.spell_out(bindings)).collect();
        match self.packed() {
            _ if children.iter().zip(kind.children()).all(|(new, old)| Arc::ptr_eq(&new.0, &old.0)) => self.clone(),
            Some(sum) => sum.with_factors(children).into(),
            None => self.with_children(children),
        }
    }

    fn replace_shared(&self, rule: &mut impl FnMut(&Expr) -> Option<Expr>, done: &mut HashMap<Expr, Expr>) -> Expr {
        if let Some(known) = done.get(self) {
            return known.clone();
        }
        let result = rule(self).unwrap_or_else(|| {
            let children: Vec<_> = self.kind().children().map(|child| child.replace_shared(rule, done)).collect();
            if children.iter().eq(self.kind().children()) { self.clone() } else { self.with_children(children) }
        });
        done.insert(self.clone(), result.clone());
        result
    }

    /// The same operation on other operands.
    pub fn with_children(&self, children: Vec<Expr>) -> Expr {
        match self.kind() {
            Kind::Sum(_) => Expr::sum(children),
            Kind::Product(_) => Expr::product(children),
            Kind::Power(..) => children[0].pow(&children[1]),
            Kind::Call(function, _) => Expr::new(Kind::Call(function.clone(), children)),
            Kind::List(_) => Expr::new(Kind::List(children)),
            Kind::Relation(comparator, ..) => children[0].compare(*comparator, &children[1]),
            Kind::Held(held, symbols) => {
                held.recipe.substitute(&Vec::from_iter(symbols.iter().filter_map(Expr::as_symbol).zip(children)))
            }
            Kind::And(_) => Expr::and(children),
            Kind::Or(_) => Expr::or(children),
            Kind::Piecewise(_) => {
                Expr::piecewise(children.chunks(2).map(|piece| (piece[0].clone(), piece[1].clone())).collect())
            }
            _ => self.clone(),
        }
    }
}

/// A program can nest an expression without bound, so a deep one is taken apart by a loop.
impl Drop for Node {
    fn drop(&mut self) {
        if self.depth < 256 {
            return;
        }
        let emptied = |node: &mut Node| std::mem::replace(&mut node.kind, Kind::Constant(Constant::I));
        let mut pending = vec![emptied(self)];
        while let Some(kind) = pending.pop() {
            let children: Vec<_> = kind.children().cloned().collect();
            drop(kind);
            let unshared = children.into_iter().filter_map(|child| Arc::into_inner(child.0));
            pending.extend(unshared.map(|mut node| emptied(&mut node)));
        }
    }
}

impl PartialEq for Expr {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || (self.0.hash == other.0.hash && self.kind() == other.kind())
    }
}

impl Eq for Expr {}

impl Hash for Expr {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}
