//! What to expand, where, how far, and in which directions.
//!
//! A request is plain data, and holds the function as the user wrote it. Each case of the parameters has a request of its
//! own. The invariant is that a parameter which an equation of that case has solved for is no longer in it.

use branchwise_expr::{Comparator, Expr};
use branchwise_functions::formula;
use branchwise_functions::prelude::*;
use branchwise_kernel::{Error, Rational, Result, attempt};
use branchwise_scalar::{Domain, Reader, Scalar};

#[derive(Clone, Debug, PartialEq)]
pub struct Request {
    pub function: Expr,
    pub variable: String,
    /// An exact constant, an expression in parameters, `oo`, `-oo` or `zoo`.
    pub point: Expr,
    pub extent: Extent,
    pub over: Over,
    /// How logarithms are written. By default, the shortest way.
    pub form: Option<Form>,
    /// Whether odd roots of negative reals are real.
    pub real_branch: bool,
    /// Conditions on parameters: relations, and `real(a)`.
    pub facts: Vec<Expr>,
    /// The equations that led from the user's request to the case that is being expanded.
    pub equations: Vec<[Expr; 2]>,
    /// Equations such as sqrt(a^2) = a, which hold in the case that is being expanded.
    pub identities: Vec<[Expr; 2]>,
    /// Whether conditions give a curved edge as arg(t) in terms of abs(t).
    pub explicit_edges: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Extent {
    /// Every term with a smaller exponent.
    Order(Rational),
    /// This many non-zero terms.
    Terms(usize),
    /// Every term that the operands, which are series, determine.
    Known,
}

/// The directions of approach. Angles are those of z - z0, or of z at infinity.
#[derive(Clone, Debug, PartialEq)]
pub enum Over {
    /// All directions; but `oo` and `-oo` are approached along the real axis.
    Complex,
    Real,
    Right,
    Left,
    Ray(Expr),
    /// From the first angle anticlockwise to the second, both included.
    Sector(Expr, Expr),
}

/// Stoutemyer's groupings of the logarithm of c*z^a.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// log(c*z^a)
    Omega,
    /// log(c) + log(z^a)
    Phi,
    /// log(c) + a*log(z)
    Psi,
}

pub(crate) fn is_infinite(point: &Expr) -> bool {
    point.as_number().is_none() && ["oo", "-oo", "zoo"].map(formula).contains(point)
}

/// The argument of c, if the point is c*oo for another c than 1 and -1.
pub fn angle_of_infinity(point: &Expr, facts: &[Expr]) -> Result<Option<Expr>> {
    let infinity = formula("oo");
    let branchwise_expr::Kind::Product(factors) = point.kind() else { return Ok(None) };
    if is_infinite(point) || factors.iter().filter(|factor| **factor == infinity).count() != 1 {
        return Ok(None);
    }
    let direction =
        Reader::new(facts, false).read(&Expr::product(factors.iter().filter(|it| **it != infinity).cloned()))?;
    let angle = direction.arg()?;
    if direction.is_zero()? || !angle.is_constant() {
        return Err(Error::invalid(format!("{} has no one direction", point.brief())));
    }
    Ok(Some(angle.to_expr()))
}

impl Request {
    /// The directions, of which there is one at `oo` and at `-oo` unless others were asked for.
    pub(crate) fn directions(&self) -> Over {
        match &self.over {
            Over::Complex | Over::Real if self.point == formula("oo") => Over::Right,
            Over::Complex | Over::Real if self.point == formula("-oo") => Over::Left,
            over => over.clone(),
        }
    }

    /// Keeps to the directions that the facts about the variable allow. Tells whether they allow any that were asked for.
    pub fn heed_facts(&mut self) -> Result<bool> {
        let domain = Domain::of(&self.variable, &self.facts)?;
        let sides = match is_infinite(&self.point) {
            true => domain.ends(),
            false if domain == Domain::default() => None,
            false => domain.sides(&Reader::new(&self.facts, self.real_branch).read(&self.point)?)?,
        };
        let allowed = match sides {
            None => return Ok(true),
            Some([false, false]) => return Ok(false),
            Some([true, true]) => Over::Real,
            Some([left, _]) => {
                if left {
                    Over::Left
                } else {
                    Over::Right
                }
            }
        };
        let Ok(over) = self.directions().within(allowed) else { return Ok(false) };
        if over != self.directions() {
            self.over = over;
        }
        Ok(true)
    }

    /// A reader that knows the facts, the branch and the identities.
    pub(crate) fn reader(&self) -> Result<Reader> {
        let mut reader = Reader::new(&self.facts, self.real_branch);
        self.identities.iter().try_for_each(|[unknown, value]| reader.identify(unknown, value))?;
        Ok(reader)
    }

    /// The request with the default options.
    pub fn new(function: Expr, variable: &str, point: Expr, extent: Extent) -> Self {
        let (variable, over) = (variable.to_owned(), Over::Complex);
        Self {
            function,
            variable,
            point,
            extent,
            over,
            form: None,
            real_branch: false,
            facts: Vec::new(),
            identities: Vec::new(),
            equations: Vec::new(),
            explicit_edges: false,
        }
    }
}

const REAL: &str = "_real";

impl Over {
    /// The directions as the items of a list.
    pub(crate) fn written(&self) -> Vec<Expr> {
        match self {
            Over::Complex => Vec::new(),
            Over::Real => vec![Expr::symbol(REAL)],
            Over::Right => vec![0.into()],
            Over::Left => vec![formula("pi")],
            Over::Ray(angle) => vec![angle.clone()],
            Over::Sector(from, to) => vec![from.clone(), to.clone()],
        }
    }

    /// The directions in which two series both hold.
    pub(crate) fn within(self, other: Self) -> Result<Self> {
        match (self, other) {
            (ours, theirs) if ours == theirs => Ok(ours),
            (Over::Complex, narrower) | (narrower, Over::Complex) => Ok(narrower),
            (Over::Real, half @ (Over::Right | Over::Left)) | (half @ (Over::Right | Over::Left), Over::Real) => {
                Ok(half)
            }
            _ => Err(Error::invalid("these series hold in different directions")
                .with_help("expand them with the same over=")),
        }
    }

    pub(crate) fn read(items: &[Expr]) -> Self {
        match items {
            [] => Over::Complex,
            [only] if only.as_symbol() == Some(REAL) => Over::Real,
            [only] if only.as_integer() == Some(0) => Over::Right,
            [only] if *only == formula("pi") => Over::Left,
            [only] => Over::Ray(only.clone()),
            [from, to, ..] => Over::Sector(from.clone(), to.clone()),
        }
    }
}

/// An error, and the part of the expression that it is about.
#[derive(Clone, Debug)]
pub struct Fault {
    pub error: Error,
    pub culprit: Option<Expr>,
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self { error, culprit: None }
    }
}

impl std::borrow::Borrow<Error> for Fault {
    fn borrow(&self) -> &Error {
        &self.error
    }
}

impl Request {
    /// A sentence that states the directions, unless this value of the variable is proved to lie in them.
    pub fn note_on_directions(&self, value: &Expr) -> Result<Option<String>> {
        use Comparator::{Equal, Greater, GreaterOrEqual, Less};
        let offset_of = |value: &Expr| if is_infinite(&self.point) { value.clone() } else { value - &self.point };
        let (shown, offset, zero) = (offset_of(&Expr::symbol(&self.variable)), offset_of(value), Expr::from(0));
        let turned = |angle: &Expr| &offset * (formula("-I") * angle).apply("exp");
        let is_real = |value: &Expr| value.apply("im").compare(Equal, &zero);
        let on_axis = |value: &Expr, side| Expr::and([is_real(value), value.apply("re").compare(side, &zero)]);
        let (place, is_inside) = match self.directions() {
            Over::Complex => return Ok(None),
            Over::Real => (format!("{shown} is real"), is_real(&offset)),
            Over::Right => (format!("{shown} > 0"), on_axis(&offset, Greater)),
            Over::Left => (format!("{shown} < 0"), on_axis(&offset, Less)),
            Over::Ray(angle) => (format!("{shown} has the angle {angle}"), on_axis(&turned(&angle), Greater)),
            Over::Sector(from, to) => {
                // The angle from the middle of the sector is at most half its opening, which wraps round if negative.
                let turns = Reader::default().read(&((&to - &from) / formula("2*pi")))?;
                let is_whole = (&turns - Scalar::from(1)).constant_sign()?.is_ge();
                let half = if is_whole { Scalar::pi() } else { (&turns - turns.floor()?) * Scalar::pi() }.to_expr();
                let along = turned(&(&from + &half)).apply("re");
                let is_within = along.compare(GreaterOrEqual, &(offset.apply("abs") * half.apply("cos")));
                let is_inside = Expr::and([offset.compare(Equal, &zero).negated(), is_within]);
                (format!("{shown} has an angle from {from} to {to}"), is_inside)
            }
        };
        Ok(match attempt(Reader::new(&self.facts, false).holds(&is_inside))?.flatten() {
            Some(true) => None,
            Some(false) => {
                Some(format!("The point is outside the directions of the series, which holds where {place}."))
            }
            None => Some(format!("The series holds only where {place}, and here {} = {value}.", self.variable)),
        })
    }
}
