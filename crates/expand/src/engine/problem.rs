//! A request made ready: its graph, its point, its directions, and how far to look for terms.

use branchwise_branch::{Approach, Atlas, Frame};
use branchwise_expr::Expr;
use branchwise_functions::formula;
use branchwise_functions::prelude::*;
use branchwise_kernel::{Error, Result};
use branchwise_scalar::{Exponent, Reader, Scalar};

use super::{Context, Step};
use crate::answer::{Branch, Spacing, Terms, Value};
use crate::graph::{Kind, Lowering, Node};
use crate::request::{Over, Request, is_infinite};

/// How each kind of node expands, and a lower bound on its valuation.
pub(crate) struct Rules {
    pub expand: fn(&mut Context, &Node, Exponent) -> Step<Value>,
    pub bound: fn(&mut Context, &Node) -> Step<Option<Exponent>>,
    /// Whether the solution of an equation is proved real along the ray with this angle.
    pub is_real: fn(&mut Context, &Expr, &Scalar) -> Step<bool>,
}

pub(crate) struct Problem {
    pub request: Request,
    pub function: Node,
    pub rules: &'static Rules,
    /// Nothing at infinity.
    pub centre: Option<Scalar>,
    /// Those of the constants in the function.
    pub divisors: Vec<Scalar>,
    pub spacing: Spacing,
    /// Whether each remainder of an operand starts with a term of its own size, to show the logarithms that it brings.
    pub probes_remainders: bool,
    /// The orders of a series that a condition on parameters shows.
    pub deep: Exponent,
    /// How many orders are searched for a term that is not zero, or not real. A search that ends here has failed.
    pub reach: Exponent,
    blank_reader: Reader,
}

/// Searches look at no more steps of the grain than this, besides what large exponents call for.
const MOST_STEPS: i64 = 96;

impl Problem {
    /// The orders, past its leading term, to which a series in a condition is written at least.
    pub const CONDITION_DEPTH: Exponent = Exponent::whole(4);

    pub fn new(mut request: Request, rules: &'static Rules) -> Result<(Self, Atlas)> {
        // Facts about the variable have chosen the directions, and must not pass for facts about a parameter.
        for fact in &mut request.facts {
            *fact = fact.substitute(&[(&request.variable, Expr::symbol("\0_elsewhere"))]);
        }
        let blank_reader = request.reader()?;
        let (centre, atlas) = place(&request, &mut blank_reader.clone())?;
        let mut reader = blank_reader.clone();
        let function = Lowering::function(&mut reader, std::slice::from_ref(&atlas.frame.variable), &request.function)?;
        let spacing @ Spacing { grain, largest, .. } = spacing(&function);
        let reach = (grain * MOST_STEPS).min(Exponent::whole(32)) + largest * 4;
        let deep = Self::CONDITION_DEPTH.max(largest.min(Exponent::whole(32)) + grain);
        let divisors = reader.nonzero;
        Ok((
            Self {
                request,
                function,
                rules,
                centre,
                divisors,
                spacing,
                probes_remainders: false,
                deep,
                reach,
                blank_reader,
            },
            atlas,
        ))
    }

    /// The directions, before any expansion has cut them.
    pub fn blank_atlas(&self) -> Result<Atlas> {
        Ok(place(&self.request, &mut self.reader())?.1)
    }

    pub fn reader(&self) -> Reader {
        self.blank_reader.clone()
    }

    pub fn grain(&self) -> Exponent {
        self.spacing.grain
    }
}

/// The centre and the directions.
fn place(request: &Request, reader: &mut Reader) -> Result<(Option<Scalar>, Atlas)> {
    if request.point.has_symbol(&request.variable) {
        return Err(Error::invalid(format!("the point cannot hold the variable {}", request.variable)));
    }
    let centre = (!is_infinite(&request.point)).then(|| reader.read(&request.point)?.tidy()).transpose()?;
    let mut angle = |angle: &Expr| {
        let turn = reader.read(angle)?.div(&Scalar::pi())?;
        if !turn.is_constant() || turn.sign()?.is_none() {
            return Err(Error::invalid(format!("an angle must be a real constant, and {} is not", angle.brief())));
        }
        Ok(turn)
    };
    let ray = |turn: i64| (Scalar::from(turn), Scalar::from(turn));
    let is_at = |end| centre.is_none() && request.point == formula(end);
    let (approach, mut arcs) = match &request.over {
        Over::Ray(turn) => (Approach::Complex, vec![(angle(turn)?, angle(turn)?)]),
        Over::Sector(from, to) => (Approach::Complex, vec![(angle(from)?, angle(to)?)]),
        over if is_at("oo") || (*over == Over::Right && !is_at("-oo")) => (Approach::Positive, vec![ray(0)]),
        over if is_at("-oo") || *over == Over::Left => (Approach::Negative, vec![ray(1)]),
        Over::Real => (Approach::Real, vec![ray(0), ray(1)]),
        _ => (Approach::Complex, vec![(Scalar::from(-1), Scalar::from(1))]),
    };
    if centre.is_none() {
        arcs = arcs.into_iter().map(|(from, to)| (-to, -from)).collect();
    }
    let frame = Frame::new(&request.variable, centre.as_ref().map(Scalar::to_expr), approach);
    Ok((centre, Atlas::new(frame, &arcs)?))
}

fn spacing(function: &Node) -> Spacing {
    let mut found = Spacing { grain: Exponent::ONE, largest: Exponent::ONE, allows_waves: false };
    for node in function.nodes() {
        let own = match (node.kind(), node.rational_exponent()) {
            (_, Some(exponent)) => {
                let (grain, largest) =
                    (Exponent::new(1, exponent.denominator()), exponent.abs().min(Exponent::whole(1 << 10)));
                Spacing { grain, largest, allows_waves: false }
            }
            (Kind::Call(function, _), _) => {
                Spacing { allows_waves: function.entry().is_some_and(|entry| entry.oscillates), ..found }
            }
            (Kind::Branch(branch), _) => match Branch::of(branch) {
                Ok(branch) => Spacing { grain: branch.grain(), ..found },
                Err(_) => continue,
            },
            (Kind::Known(stored), _) if let Some(case) = stored.terms().and_then(Terms::generic) => case.spacing,
            _ => continue,
        };
        found = found.joined(own);
    }
    found
}
