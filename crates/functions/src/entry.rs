//! What is known of one function.
//!
//! Formulas are text in which `u` is the last argument, and `m` and `n` are the first and second of
//! any that come before it.

use std::cmp::Ordering;
use std::ops::RangeInclusive;

use branchwise_expr::Expr;
use branchwise_kernel::{Ball, Calcium, Exact, Result};

use crate::joint::JointRule;
use crate::notation::Respelling;
use crate::{Latex, Primitive, Site, formula};

/// One function in the table.
pub struct Entry {
    /// It starts with `_` if only the program writes the function.
    pub name: &'static str,
    /// Other systems' names for it.
    pub aliases: &'static [&'static str],
    /// What SymPy, Mathematica, Maple and Maxima call it: a name that takes our arguments in our order, or a
    /// [template](branchwise_expr::pieces). Where this is empty, the definition is written instead.
    pub foreign: [&'static str; 4],
    /// Another spelling, for the calls that need one.
    pub respelled: Option<Respelling>,
    pub latex: Latex,
    /// The signs that stand round its argument in a picture, in place of its name and brackets.
    pub lettering: Option<[char; 2]>,
    pub arity: RangeInclusive<usize>,
    /// Whether arguments may be lists.
    pub takes_lists: bool,
    /// What a call is read as, if that is not the call itself.
    pub read_as: Option<Reduction>,
    /// Where it can be expanded, for the manual. Empty for a function that only the program writes.
    pub expands: &'static str,
    pub method: Method,
    /// Its numerical value. Only a function that is defined or rewritten in others can do without.
    pub numeric: Option<fn(&Arguments) -> Ball>,
    /// The numerical value of a derivative that no function in the table gives.
    pub numeric_derivative: Option<fn(&Ball, usize) -> Ball>,
    /// Whether its value is a whole number that rounding decides.
    pub rounds: bool,
    /// Its value in FLINT's exact field. Without this, the definition gives it.
    pub exact: Option<ExactValue>,
    /// Whether it is given by a series, and has a value only in the domain where that converges.
    pub has_domain: bool,
    /// An identity, in simpler functions, that holds on the cuts too.
    pub definition: Option<&'static str>,
    /// Its derivative in `u`.
    pub derivative: Option<Formula>,
    /// Its derivative in an argument that `derivative` does not cover. The items of lists count as arguments.
    pub partial: Option<Partial>,
    /// Without this, only its last argument may vary.
    pub jointly: Option<JointRule>,
    /// Exact values, as (u, value).
    pub values: &'static [(&'static str, &'static str)],
    /// Further exact values and reductions, for the arguments that have them.
    pub reduce: Option<Reduction>,
    /// The call in other terms, for the orders that have them, whatever the operand.
    pub recast: Option<Reduction>,
    /// A step towards a form in which more zeros are plain, though it may be longer.
    pub relate: Option<Reduction>,
    /// For a power series that only the program writes: its sum in other functions, if that is known. It is given the
    /// sign of a real operand, as a divergent series needs.
    pub sum: Option<Sum>,
    /// Whether it has a bound on the whole real axis.
    pub is_bounded_on_reals: bool,
    /// Whether it is real along the real axis wherever its value at one nearby point is.
    pub is_real_if_its_value_is: bool,
    /// f(-u), where it is plus or minus f(u).
    pub parity: Option<i64>,
    /// What is known of its conjugate.
    pub reflection: Reflection,
    pub range: Range,
    pub zeros: Zeros,
    /// Whether it has a pole at each of 0, -1, -2, ..., so that a factor 1/f(u) may vanish.
    pub has_gamma_poles: bool,
    /// f(I*u), in functions that are real where u is.
    pub rotated: Option<&'static str>,
    pub inverts: Option<Inverts>,
    pub solves: Option<Solves>,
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
    /// Where its continuation in `u` may be singular, on any sheet, if that is known.
    pub singularities: Option<fn(&[Expr]) -> Singularities>,
    /// Whether its series at infinity is known to diverge.
    pub diverges: fn(&[Expr]) -> bool,
}

/// The finite singular points of a function on all its sheets.
#[derive(Clone, Copy)]
pub enum Singularities {
    /// At most the ends of its cuts, and 0. Without a cut it is entire.
    EndsOfCuts,
    /// Only poles: its product with this entire function is entire.
    Poles(&'static str),
    /// It is a logarithm of this function.
    LogarithmOf(&'static str),
    /// It is given by a power series that diverges.
    Everywhere,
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

/// What is known of the sign of a call.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Range {
    /// Only what its reflection shows.
    Unknown,
    /// Real, whatever the operand.
    Real,
    /// Real and not negative, whatever the operand.
    NotNegative,
    RealOnReals,
    /// Real, if its arguments are and the last is positive.
    RealOnPositives,
    PositiveOnReals,
    /// It has the sign of a real operand.
    SignOfOperand,
}

/// Where a call is zero.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Zeros {
    Unknown,
    Nowhere,
    /// Just where its operand is.
    OfOperand,
}

/// For an inverse trigonometric or hyperbolic function.
#[derive(Clone, Copy)]
pub struct Inverts {
    pub function: Primitive,
    /// The sine and cosine of its value, or the sinh and cosh.
    pub sine: &'static str,
    pub cosine: &'static str,
}

/// For a function with numbered branches, whose values are the roots of an equation: `image` is its first argument.
#[derive(Clone, Copy)]
pub struct Solves {
    /// A formula in which `u` is the function's value.
    pub image: &'static str,
    /// The value at which the principal branch meets another, and the number of that branch.
    pub double_root: i64,
    pub meeting_branch: i64,
}

/// An open sector round the positive axis.
pub struct Sector {
    /// How far it reaches on each side.
    pub quarter_turns: i64,
    /// What lies outside it.
    pub obstacle: &'static str,
}

pub type ExactValue = for<'a> fn(&'a Calcium, Exact<'a>) -> Exact<'a>;

pub type LocalIdentity = fn(&mut dyn Site, &[Expr]) -> Result<Option<Expr>>;

/// So many coefficients of a power series, from the arguments before `u`.
pub type Coefficients = fn(&[Expr], i64) -> Result<Vec<Expr>>;

pub type Sum = fn(&[Expr], Option<Ordering>) -> Option<Expr>;
pub type Reduction = fn(&[Expr]) -> Result<Option<Expr>>;

/// From the arguments, and the place of one.
pub type Partial = fn(&[Expr], usize) -> Option<Expr>;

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
        foreign: [""; 4],
        respelled: None,
        latex: Latex::Upright,
        lettering: None,
        arity: 1..=1,
        takes_lists: false,
        read_as: None,
        expands: "",
        method: Method::Defined,
        numeric: None,
        numeric_derivative: None,
        rounds: false,
        exact: None,
        has_domain: false,
        definition: None,
        derivative: None,
        partial: None,
        jointly: None,
        values: &[],
        reduce: None,
        recast: None,
        relate: None,
        sum: None,
        is_bounded_on_reals: false,
        is_real_if_its_value_is: false,
        parity: None,
        reflection: Reflection::Unknown,
        range: Range::Unknown,
        zeros: Zeros::Unknown,
        has_gamma_poles: false,
        rotated: None,
        inverts: None,
        solves: None,
        singular: &[],
        near: None,
        sector: None,
        oscillates: false,
        cuts: &[],
        is_real_on_cuts: false,
        cut_count: None,
        singularities: None,
        diverges: |_| false,
    };

    /// The same, for a function that commutes with conjugation off its cuts.
    pub const SYMMETRIC: Entry = Entry { reflection: Reflection::Plain, ..Entry::BLANK };

    /// Whether only the program writes it.
    pub fn is_hidden(&self) -> bool {
        self.name.starts_with('_')
    }

    pub fn primitive(&self) -> Option<Primitive> {
        if let Method::Primitive(primitive) = self.method { Some(primitive) } else { None }
    }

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
