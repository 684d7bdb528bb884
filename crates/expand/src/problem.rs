//! A request made ready: its point, its directions, and how far to look for terms.

use std::collections::HashSet;

use branchwise_branch::{Approach, Atlas, Frame};
use branchwise_expr::{Expr, Kind, formula};
use branchwise_kernel::{Error, Result};
use branchwise_scalar::{Exponent, Reader, Scalar};

use crate::lean::CONDITION_DEPTH;
use crate::{Over, Request};

pub(crate) struct Problem {
    pub request: Request,
    /// Nothing at infinity.
    pub centre: Option<Scalar>,
    pub real_branch: bool,
    /// Whether sin and cos of an unbounded argument become essential factors, and are not refused.
    pub allows_waves: bool,
    /// The subexpressions of the function.
    pub written: HashSet<Expr>,
    /// A step in exponents at which terms may be expected.
    pub grain: Exponent,
    /// The orders of a series that a condition on parameters shows.
    pub deep: Exponent,
    /// How many orders are searched for a term that is not zero, or not real.
    pub reach: Exponent,
    blank_reader: Reader,
}

/// Searches look at no more steps of the grain than this, besides what large exponents call for.
const MOST_STEPS: i64 = 96;

impl Problem {
    pub fn new(mut request: Request) -> Result<(Self, Atlas)> {
        // Facts about the variable have chosen the directions, and must not pass for facts about a parameter.
        let elsewhere = [(&*request.variable, Expr::symbol("\0_elsewhere"))];
        request.facts = request.facts.iter().map(|fact| fact.substitute(&elsewhere)).collect();
        let mut reader = Reader::new(&request.facts, request.real_branch);
        request.identities.iter().try_for_each(|[unknown, value]| reader.identify(unknown, value))?;
        let blank_reader = reader.clone();
        let end = ["oo", "-oo", "zoo"].into_iter().find(|end| formula(end) == request.point);
        if end.is_none() && request.point.has_symbol(&request.variable) {
            return Err(Error::invalid(format!("the point cannot hold the variable {}", request.variable)));
        }
        let centre = end.is_none().then(|| reader.read(&request.point)?.tidy()).transpose()?;
        let mut angle = |angle: &Expr| {
            let turn = reader.read(angle)?.div(&Scalar::pi())?;
            if !turn.is_constant() || turn.sign()?.is_none() {
                return Err(Error::invalid(format!("an angle must be a real constant, and {} is not", angle.brief())));
            }
            Ok(turn)
        };
        let ray = |turn: i64| (Scalar::from(turn), Scalar::from(turn));
        let (approach, mut arcs) = match (&request.over, end) {
            (Over::Complex | Over::Real | Over::Right | Over::Left, Some("oo")) | (Over::Right, _)
                if end != Some("-oo") =>
            {
                (Approach::Positive, vec![ray(0)])
            }
            (Over::Complex | Over::Real | Over::Right | Over::Left, Some("-oo")) | (Over::Left, _) => {
                (Approach::Negative, vec![ray(1)])
            }
            (Over::Real, _) => (Approach::Real, vec![ray(0), ray(1)]),
            (Over::Ray(turn), _) => (Approach::Complex, vec![(angle(turn)?, angle(turn)?)]),
            (Over::Sector(from, to), _) => (Approach::Complex, vec![(angle(from)?, angle(to)?)]),
            _ => (Approach::Complex, vec![(Scalar::from(-1), Scalar::from(1))]),
        };
        if centre.is_none() {
            arcs = arcs.into_iter().map(|(from, to)| (-to, -from)).collect();
        }
        let atlas = Atlas::new(Frame::new(&request.variable, centre.as_ref().map(Scalar::to_expr), approach), &arcs)?;

        let (mut grain, mut largest) = (Exponent::ONE, Exponent::ONE);
        for part in request.function.subexpressions() {
            if let Kind::Power(base, exponent) = part.kind()
                && let Some(ratio) = exponent.as_number().filter(|_| base.as_number().is_none())
                && let Ok(exponent) = Exponent::from_rational(ratio)
            {
                grain = grain.min(Exponent::new(1, exponent.denominator()));
                largest = largest.max(exponent.abs().min(Exponent::whole(1 << 10)));
            }
        }
        let allows_waves = request.function.subexpressions().any(
            |part| matches!(part.kind(), Kind::Call(function, _) if function.entry().is_some_and(|entry| entry.oscillates)),
        );
        let written = request.function.subexpressions().cloned().collect();
        let reach = (grain * MOST_STEPS).min(Exponent::whole(32)) + largest * 4;
        let deep = CONDITION_DEPTH.max(largest.min(Exponent::whole(32)) + grain);
        let real_branch = request.real_branch;
        Ok((Self { request, centre, real_branch, allows_waves, written, grain, deep, reach, blank_reader }, atlas))
    }

    pub fn reader(&self) -> Reader {
        self.blank_reader.clone()
    }
}
