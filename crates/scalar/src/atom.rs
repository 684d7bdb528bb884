//! The atoms of the normal form.

use std::cmp::Ordering;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::{Arc, LazyLock, OnceLock};

use branchwise_expr::{Expr, Function, Named};
use branchwise_functions::prelude::*;
use branchwise_kernel::{Algebraic, Ball, Integer};

use crate::domain::Ties;
use crate::{Argument, Domain, Scalar, Signs};

bitflags::bitflags! {
    /// What a scalar holds, at any depth.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
    pub struct Traits: u8 {
        /// A parameter, or an unspecified function.
        const PARAMETER = 1;
        /// The logarithm of the series variable.
        const SLOW = 2;
        /// A whole number that depends on the direction.
        const WINDING = 4;
        /// A correction, under the name by which it is shown.
        const NAMED = 8;
        /// An atom that is not known to be an algebraic number.
        const TRANSCENDENTAL = 16;
        /// An atom that may have relations which the normal form does not know.
        const RELATED = 32;
        /// Anything that has no one numerical value.
        const VARIABLE = 15;
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Role {
    Named,
    Parameter,
    Winding(usize),
    Slow,
}

/// An unknown, with the values that it may take.
#[derive(Clone, Debug)]
pub struct Symbol {
    pub role: Role,
    pub shown: Expr,
    pub domain: Domain,
    name: String,
}

impl Symbol {
    pub fn parameter(name: &str, domain: Domain) -> Self {
        Self::new(Role::Parameter, Expr::symbol(name), domain)
    }

    pub fn new(role: Role, shown: Expr, domain: Domain) -> Self {
        Self { role, name: shown.as_symbol().map_or_else(|| shown.to_string(), str::to_owned), shown, domain }
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// The inequalities that join it to other parameters, unless it has taken the domain of another symbol.
    pub(crate) fn ties(&self) -> Option<&Ties> {
        self.domain.ties.as_deref().filter(|ties| ties.own == self.name)
    }

    /// What tells symbols apart. A parameter stays itself when another that it is tied to is renamed.
    fn identity(&self) -> impl Ord + Hash {
        let Domain { real, whole, lower, upper, .. } = &self.domain;
        (self.role, &self.name, real, whole, lower, upper)
    }
}

impl PartialEq for Symbol {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq() && self.shown == other.shown
    }
}

impl Eq for Symbol {}

impl Hash for Symbol {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.identity().hash(state);
    }
}

impl Ord for Symbol {
    fn cmp(&self, other: &Self) -> Ordering {
        self.identity().cmp(&other.identity())
    }
}

impl PartialOrd for Symbol {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// What an atom is, and what its power x in a monomial means. Unless said, that is the principal power.
/// No constant atom lies on a branch cut of its function, and none with a fractional power is negative.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Kind {
    /// 0 < x < 1. The integer is prime, unless it has more than `Integer::PROVED_PRIME_BITS`.
    Prime(Integer),
    /// exp(I*pi*x), for 0 < x < 1.
    Unity,
    /// x is less than the degree, and whole unless the number is positive.
    Algebraic(Arc<Algebraic>),
    /// The scalar to the power x, for 0 < x < 1.
    Root(Scalar),
    Pi,
    EulerGamma,
    Named(Arc<Named>),
    Symbol(Symbol),
    /// exp(2*pi*I*x*k) for a whole number k, and 0 < x < 1.
    Turn(Scalar),
    /// exp(x*s), where s has one term, with coefficient 1.
    Exp(Scalar),
    Log(Scalar),
    Call(Function, Vec<Argument>),
    /// A sum, kept whole so that its powers are not multiplied out.
    Group(Scalar),
}

#[derive(Clone, Debug)]
pub(crate) struct Atom(Arc<Data>);

#[derive(Debug)]
struct Data {
    kind: Kind,
    hash: u64,
    traits: Traits,
    /// How many levels of atoms lie inside it.
    depth: u32,
    /// About how many characters it is written in.
    length: f64,
    signs: OnceLock<Option<Signs>>,
    ball: OnceLock<Ball>,
    written: OnceLock<Vec<Expr>>,
}

/// From this depth, speed matters more than the shortest form.
pub(crate) const DEEP: u32 = 4;

pub(crate) static UNITY: LazyLock<Atom> = LazyLock::new(|| Atom::new(Kind::Unity));
pub(crate) static PI: LazyLock<Atom> = LazyLock::new(|| Atom::new(Kind::Pi));

impl Kind {
    pub fn operands(&self) -> impl Iterator<Item = &Scalar> {
        let (one, many): (_, &[Argument]) = match self {
            Kind::Root(inner) | Kind::Turn(inner) | Kind::Exp(inner) | Kind::Log(inner) | Kind::Group(inner) => {
                (Some(inner), &[])
            }
            Kind::Call(_, arguments) => (None, arguments),
            _ => (None, &[]),
        };
        one.into_iter().chain(many.iter().flat_map(Argument::items))
    }

    fn own_traits(&self) -> Traits {
        let opaque = Traits::TRANSCENDENTAL | Traits::RELATED;
        match self {
            Kind::Prime(number) if number.bits() > Integer::PROVED_PRIME_BITS => Traits::RELATED,
            Kind::Prime(_) | Kind::Unity => Traits::empty(),
            Kind::Algebraic(_) | Kind::Root(_) => Traits::RELATED,
            Kind::Pi | Kind::Turn(_) => Traits::TRANSCENDENTAL,
            Kind::Symbol(symbol) => Traits::TRANSCENDENTAL.union(match symbol.role {
                Role::Named => Traits::NAMED,
                Role::Parameter => Traits::PARAMETER,
                Role::Winding(_) => Traits::WINDING,
                Role::Slow => Traits::SLOW,
            }),
            Kind::Call(function, _) if function.entry().is_none() => opaque | Traits::PARAMETER,
            Kind::EulerGamma | Kind::Named(_) => opaque,
            Kind::Exp(_) | Kind::Log(_) | Kind::Call(..) | Kind::Group(_) => opaque,
        }
    }
}

impl Atom {
    pub fn new(kind: Kind) -> Self {
        let mut hasher = DefaultHasher::new();
        kind.hash(&mut hasher);
        let traits = kind.operands().fold(kind.own_traits(), |traits, operand| traits | operand.traits());
        let (signs, ball, written) = Default::default();
        let depth = kind.operands().map(|operand| operand.depth() + 1).max().unwrap_or(0);
        let length = 2.0 + kind.operands().map(Scalar::written_length).sum::<f64>();
        Self(Arc::new(Data { kind, hash: hasher.finish(), traits, depth, length, signs, ball, written }))
    }

    pub fn kind(&self) -> &Kind {
        &self.0.kind
    }

    pub fn traits(&self) -> Traits {
        self.0.traits
    }

    pub fn depth(&self) -> u32 {
        self.0.depth
    }

    pub fn length(&self) -> f64 {
        self.0.length
    }

    pub fn is_constant(&self) -> bool {
        !self.traits().intersects(Traits::VARIABLE)
    }

    /// The signs that the atom may have, if it is known to be real.
    pub fn signs(&self) -> Option<Signs> {
        *self.0.signs.get_or_init(|| self.find_signs())
    }

    pub fn is_positive(&self) -> bool {
        self.signs() == Some(Signs::POSITIVE)
    }

    /// The operands as expressions. They are kept, since nested atoms may share them exponentially often.
    pub fn written_operands(&self) -> &[Expr] {
        self.0.written.get_or_init(|| match self.kind() {
            Kind::Call(_, arguments) => arguments.iter().map(Argument::to_expr).collect(),
            other => other.operands().map(Scalar::to_expr).collect(),
        })
    }

    /// Where the first, roughest numerical value is kept.
    pub fn rough_ball(&self) -> &OnceLock<Ball> {
        &self.0.ball
    }
}

impl PartialEq for Atom {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || (self.0.hash == other.0.hash && self.0.kind == other.0.kind)
    }
}

impl Eq for Atom {}

impl Ord for Atom {
    fn cmp(&self, other: &Self) -> Ordering {
        if Arc::ptr_eq(&self.0, &other.0) {
            return Ordering::Equal;
        }
        // Deep atoms go by their depth first, which spares a walk down both.
        self.depth().max(DEEP).cmp(&other.depth().max(DEEP)).then_with(|| self.0.kind.cmp(&other.0.kind))
    }
}

impl PartialOrd for Atom {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Atom {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}
