//! The table of functions. Everything that Branchwise knows of a function is in its entry.
//!
//! Formulas are text in which `u` is the last argument, and `m` and `n` are the first and second of
//! any that come before it.

mod elementary;
mod fuss_catalan;
mod inverse;
mod primitive;
mod real;
mod site;
mod special;

use std::cmp::Ordering;
use std::ops::RangeInclusive;
use std::sync::Arc;

use branchwise_kernel::{Ball, Error, Result};

pub use self::primitive::Primitive;
pub use self::site::Site;
use self::site::is_gamma_pole;
use crate::{Comparator, Expr, Kind, formula};

/// What is known of one function.
pub struct Entry {
    pub name: &'static str,
    /// Other systems' names for it.
    pub aliases: &'static [&'static str],
    pub arity: RangeInclusive<usize>,
    /// Whether arguments may be lists.
    pub takes_lists: bool,
    /// Where it can be expanded, for the manual. Empty for a function that only the program writes.
    pub expands: &'static str,
    pub method: Method,
    /// Its numerical value. Without this, the definition gives it.
    pub numeric: Option<fn(&Arguments) -> Ball>,
    /// The numerical value of a derivative that no function in the table gives.
    pub numeric_derivative: Option<fn(&Ball, usize) -> Ball>,
    /// An identity, in simpler functions, that holds on the cuts too.
    pub definition: Option<&'static str>,
    /// Its derivative in `u`.
    pub derivative: Option<Formula>,
    /// Exact values, as (u, value).
    pub values: &'static [(&'static str, &'static str)],
    /// Further exact values and reductions, for the arguments that have them.
    pub reduce: Option<Reduction>,
    /// The call in other terms, for the orders that have them, whatever the operand.
    pub recast: Option<Reduction>,
    /// A step towards a form in which more zeros are plain, though it may be longer.
    pub relate: Option<Reduction>,
    /// f(-u), where it is plus or minus f(u).
    pub parity: Option<i64>,
    /// What is known of its conjugate.
    pub reflection: Reflection,
    /// f(I*u), in functions that are real where u is.
    pub rotated: Option<&'static str>,
    /// For an inverse function: what it inverts, and the sine and cosine (or sinh and cosh) of its value.
    pub inverts: Option<[&'static str; 3]>,
    /// Its singular points, each with an identity that holds round it, in functions that are simpler
    /// there. The point at infinity is `zoo`.
    pub singular: &'static [(&'static str, &'static str)],
    /// The same, where the points or the identities depend on the arguments.
    pub near: Option<LocalIdentity>,
    /// Where the identity at infinity holds, if not in all directions.
    pub sector: Option<Sector>,
    /// Whether its series at infinity holds waves, which sin and cos of an unbounded argument may then join.
    pub oscillates: bool,
    pub cuts: &'static [Cut],
    /// Whether its value on a cut along the real axis is real, as the mean of its two limits.
    pub is_real_on_cuts: bool,
    /// How many of the cuts it has, where that depends on the arguments before `u`.
    pub cut_count: Option<fn(&[Expr]) -> usize>,
}

/// The conjugate of a call whose operand is off the cuts, by Schwarz's reflection principle.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reflection {
    Unknown,
    /// The function of the conjugates of the arguments.
    Plain,
    /// The same on the opposite branch. The number of the branch, if there is one, is the second argument.
    OppositeBranch,
}

/// An open sector round the positive axis.
pub struct Sector {
    /// How far it reaches on each side.
    pub quarter_turns: i64,
    /// What lies outside it.
    pub obstacle: &'static str,
}

pub type LocalIdentity = fn(&mut dyn Site, &[Expr]) -> Result<Option<Expr>>;

/// So many coefficients of a power series, from the arguments before `u`.
pub type Coefficients = fn(&[Expr], i64) -> Result<Vec<Expr>>;

pub type Reduction = fn(&[Expr]) -> Result<Option<Expr>>;

/// A formula in a function's arguments.
#[derive(Clone, Copy)]
pub enum Formula {
    Text(&'static str),
    Built(fn(&[Expr]) -> Expr),
}

/// How a function of a series is expanded.
pub enum Method {
    /// By code of its own in `scalar` and `expand`.
    Primitive(Primitive),
    /// By its definition.
    Defined,
    /// By a definition that depends on the arguments.
    Rewrite(fn(&[Expr]) -> Result<Expr>),
    /// At a regular point, by integrating its derivative.
    Integral,
    /// At a regular point, from its k-th Taylor coefficient there. The last argument is the point.
    Taylor(fn(&[Expr], u64) -> Result<Expr>),
    /// By its implicit equation; or as `Taylor`, where only the last argument varies and it tends to zero.
    FussCatalan(fn(&[Expr], u64) -> Result<Expr>),
    /// At a regular point, from the polynomials p_i(u) of its equation: the sum of p_i f^(i) is 0.
    Equation(fn(&[Expr]) -> Vec<Expr>),
    /// At a regular point, by an identity in power series that depends on the point.
    Local(fn(&[Expr], &Expr) -> Expr),
    /// As a power series in `u`, which tends to zero.
    Series(Coefficients),
}

/// A branch cut: the points u = direction*x, for real x between two bounds.
pub struct Cut {
    pub direction: &'static str,
    pub from: Option<&'static str>,
    pub to: Option<&'static str>,
    /// The sign of im(x) on the side from which the function is continuous.
    pub side: Ordering,
    /// The function on the other side, where `F` is its continuation from this one, and `p` the point.
    pub across: &'static str,
    /// The function on the cut, in terms that are not on a cut.
    pub on: &'static str,
}

/// Numerical arguments. Each is a list, which has one item unless a list was written.
pub struct Arguments(pub Vec<Vec<Ball>>);

impl Arguments {
    pub fn at(&self, index: usize) -> &Ball {
        &self.0[index][0]
    }

    pub fn last(&self) -> &Ball {
        self.at(self.0.len() - 1)
    }
}

impl Entry {
    /// The defaults, for entries to update.
    pub const BLANK: Entry = Entry {
        name: "",
        aliases: &[],
        arity: 1..=1,
        takes_lists: false,
        expands: "",
        method: Method::Defined,
        numeric: None,
        numeric_derivative: None,
        definition: None,
        derivative: None,
        values: &[],
        reduce: None,
        recast: None,
        relate: None,
        parity: None,
        reflection: Reflection::Unknown,
        rotated: None,
        inverts: None,
        singular: &[],
        near: None,
        sector: None,
        oscillates: false,
        cuts: &[],
        is_real_on_cuts: false,
        cut_count: None,
    };

    /// The same, for a function that commutes with conjugation off its cuts.
    pub const SYMMETRIC: Entry = Entry { reflection: Reflection::Plain, ..Entry::BLANK };

    /// Whether it commutes with conjugation wherever it has a value, and so is real for real arguments.
    pub fn reflects_everywhere(&self) -> bool {
        self.reflection == Reflection::Plain && self.cuts.is_empty()
    }

    /// The cuts that it has with these arguments.
    pub fn cuts_for(&self, arguments: &[Expr]) -> &'static [Cut] {
        &self.cuts[..self.cut_count.map_or(self.cuts.len(), |count| count(arguments))]
    }

    /// Its formula for f(I*u). Where the orders decide whether it has a cut, that holds only if it has none.
    pub fn rotated_for(&self, arguments: &[Expr]) -> Option<&'static str> {
        self.rotated.filter(|_| self.cut_count.is_none_or(|count| count(arguments) == 0))
    }

    /// The call in other terms, if it has them.
    pub fn recast(&self, arguments: &[Expr]) -> Result<Option<Expr>> {
        self.recast.map_or(Ok(None), |recast| recast(arguments))
    }

    /// The call in simpler functions, if the site is a singular point or infinity.
    pub fn identity_at(&self, site: &mut dyn Site, arguments: &[Expr]) -> Result<Option<Expr>> {
        if let Some(identity) = self.near.map(|near| near(site, arguments)).transpose()?.flatten() {
            return Ok(Some(identity));
        }
        for (place, identity) in self.singular {
            let is_there = match site.point() {
                Some(point) => *place != "zoo" && site.is_zero(&(point - instance(place, arguments)))?,
                None => *place == "zoo",
            };
            if is_there {
                return Ok(Some(instance(identity, arguments)));
            }
        }
        Ok(None)
    }

    /// One of the entry's formulas, for these arguments.
    pub fn instance(&self, text: &'static str, arguments: &[Expr]) -> Expr {
        instance(text, arguments)
    }
}

fn instance(text: &'static str, arguments: &[Expr]) -> Expr {
    let Some((last, orders)) = arguments.split_last() else { return formula(text) };
    let mut bindings = vec![("u", last.clone())];
    bindings.extend(["m", "n"].into_iter().zip(orders.iter().cloned()));
    formula(text).substitute(&bindings)
}

pub fn entries() -> impl Iterator<Item = &'static Entry> {
    [elementary::ENTRIES, inverse::ENTRIES, real::ENTRIES]
        .into_iter()
        .chain(special::FAMILIES)
        .chain([fuss_catalan::ENTRIES])
        .flatten()
}

/// Whether a difference of this sign satisfies the comparison with zero.
pub fn satisfies(sign: Ordering, comparator: Comparator) -> bool {
    match comparator {
        Comparator::Less => sign.is_lt(),
        Comparator::LessOrEqual => sign.is_le(),
        Comparator::Greater => sign.is_gt(),
        Comparator::GreaterOrEqual => sign.is_ge(),
        Comparator::Equal => sign.is_eq(),
        Comparator::NotEqual => sign.is_ne(),
    }
}

/// A function in the table, or an unspecified one, or a derivative in the last argument.
#[derive(Clone)]
pub struct Function {
    name: Arc<str>,
    derivative_order: usize,
    entry: Option<&'static Entry>,
}

impl Function {
    pub fn named(name: &str) -> Option<Self> {
        entries().find(|entry| entry.name == name || entry.aliases.contains(&name)).map(Self::from)
    }

    pub fn unspecified(name: &str) -> Self {
        Self { name: name.into(), derivative_order: 0, entry: None }
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn entry(&self) -> Option<&'static Entry> {
        self.entry
    }

    pub fn derivative_order(&self) -> usize {
        self.derivative_order
    }

    /// The numerical value, if the table has a way to find it.
    pub fn numeric(&self, arguments: &Arguments) -> Option<Ball> {
        match self.derivative_order {
            0 => Some(self.entry?.numeric?(arguments)),
            order => Some(self.entry?.numeric_derivative?(arguments.last(), order)),
        }
    }

    /// The derivative of this further order, as a function of its own.
    pub fn differentiated(&self, order: usize) -> Self {
        Self { derivative_order: self.derivative_order + order, ..self.clone() }
    }

    /// The derivative in the last argument.
    pub fn derivative(&self, arguments: &[Expr]) -> Option<Expr> {
        let Some(entry) = self.entry.filter(|_| self.derivative_order == 0) else {
            return Some(Expr::new(Kind::Call(self.differentiated(1), arguments.to_vec())));
        };
        Some(match entry.derivative? {
            Formula::Text(text) => instance(text, arguments),
            Formula::Built(build) => build(arguments),
        })
    }

    /// The call, if the arguments are of the right number and kind.
    pub fn call(&self, arguments: Vec<Expr>) -> Result<Expr> {
        let (name, arity) = (self.name(), self.entry.map_or(1..=usize::MAX, |entry| entry.arity.clone()));
        if !arity.contains(&arguments.len()) {
            let wanted = match (*arity.start(), *arity.end()) {
                (1, 1) => "1 argument".to_owned(),
                (_, usize::MAX) => "an argument or more".to_owned(),
                (least, most) if least == most => format!("{least} arguments"),
                (least, most) => format!("{least} or {most} arguments"),
            };
            let error = Error::invalid(format!("{name} takes {wanted}, not {}", arguments.len()));
            let split_decimal = arguments.len() == arity.end().saturating_add(1);
            return Err(if split_decimal {
                error.with_help("if a decimal comma split one, write a point")
            } else {
                error
            });
        }
        let takes_lists = self.entry.is_some_and(|entry| entry.takes_lists);
        for argument in &arguments {
            let items = if takes_lists { argument.items() } else { std::slice::from_ref(argument) };
            if items
                .iter()
                .any(|item| matches!(item.kind(), Kind::List(_) | Kind::Relation(..) | Kind::And(_) | Kind::Or(_)))
            {
                return Err(Error::invalid(format!("{name} cannot take {}", argument.brief())));
            }
        }
        Ok(match (name, arguments.as_slice()) {
            ("sqrt", [radicand]) => radicand.pow(&formula("1/2")),
            ("fuss_catalan", [t, ..]) if t.items().iter().all(|t| t.as_number().is_some()) => {
                fuss_catalan::number(&arguments)?
            }
            ("log", [value, base]) => value.apply("log") / base.apply("log"),
            _ => Expr::new(Kind::Call(self.clone(), arguments)),
        })
    }

    fn key(&self) -> (&str, usize, bool) {
        (&self.name, self.derivative_order, self.entry.is_some())
    }
}

impl From<&'static Entry> for Function {
    fn from(entry: &'static Entry) -> Self {
        Self { name: entry.name.into(), derivative_order: 0, entry: Some(entry) }
    }
}

impl PartialEq for Function {
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

impl Eq for Function {}

impl Ord for Function {
    fn cmp(&self, other: &Self) -> Ordering {
        self.key().cmp(&other.key())
    }
}

impl PartialOrd for Function {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl std::hash::Hash for Function {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.key().hash(state);
    }
}

impl std::fmt::Debug for Function {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.key().fmt(f)
    }
}
