//! What to expand, where, how far, and in which directions.

use branchwise_expr::{Expr, formula};
use branchwise_kernel::{Rational, Result};
use branchwise_scalar::{Domain, Reader};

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
    ["oo", "-oo", "zoo"].map(formula).contains(point)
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
            explicit_edges: false,
        }
    }
}
