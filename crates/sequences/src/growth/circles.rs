//! The singular points of a function, circle by circle, and what they add to its coefficients.
//!
//! The path passes a circle only if the function has no more than poles on it. Any other point leaves a remainder that
//! is a power of n below its terms, and so outweighs all that lies further out.

use branchwise_expr::Expr;
use branchwise_functions::prelude::*;
use branchwise_kernel::{Error, Result, attempt};
use branchwise_scalar::Scalar;

use super::estimate::{Contribution, Estimate, Scale, Wave};
use super::exponentials::{self, Part};
use super::local::{Behaviour, Expansion, Local};
use super::saddle::{self, Place};
use super::transfer::transferred;
use crate::generating::Generating;

/// Where the rest of a function is entire and no more is known of it, it is bounded on a circle this much larger.
pub const ENTIRE_MARGIN: i64 = 10;

/// A function near one point p, in t = 1 - x/p, on the sheet that is reached from 0.
pub enum Germ {
    Closed(Expr),
    /// For each depth: a function that may hold a remainder, and whether its unknown part is meromorphic.
    Truncated(Box<dyn Fn(usize) -> Result<(Expr, bool)>>),
    Expanded(Box<dyn Fn(usize) -> Result<Expansion>>),
}

pub struct Point {
    /// 1/p^n, over the scale of its circle.
    pub wave: Wave,
    pub germ: Germ,
}

pub enum Beyond {
    /// The next points that may be singular, with the reciprocal of their distance.
    Circle(Scalar, Vec<Point>),
    /// There is no further point up to the reciprocal of this distance.
    Clear(Scalar),
    Nothing,
}

pub trait Source {
    /// What lies past the circles that were given so far, on which all points were found to be poles at most.
    fn next(&mut self) -> Result<Beyond>;
}

pub struct Circles<'a, S> {
    generating: &'a Generating,
    source: S,
    found: Vec<Beyond>,
}

impl<'a, S: Source> Circles<'a, S> {
    pub fn new(generating: &'a Generating, mut source: S) -> Result<Self> {
        Ok(Self { generating, found: vec![source.next()?], source })
    }

    pub fn is_entire(&self) -> bool {
        matches!(self.found[0], Beyond::Nothing)
    }

    /// Those of as many circles as `count` terms need, each to `depth` powers of 1/n.
    pub fn contributions(&mut self, depth: usize, count: usize) -> Result<Vec<Contribution>> {
        let (mut all, mut last) = (Vec::new(), Scalar::from(1));
        for place in 0.. {
            if place == self.found.len() {
                self.found.push(self.source.next()?);
            }
            let (base, points) = match &self.found[place] {
                Beyond::Circle(base, points) => (base, points),
                Beyond::Clear(base) => return Ok([all, vec![Contribution::bound(base.clone())]].concat()),
                Beyond::Nothing => break,
            };
            let scale = Scale::geometric(base.clone());
            let mut is_passed = true;
            for point in points {
                let (own, is_pole) = at_point(Local(self.generating), point, &scale, depth)?;
                is_passed &= is_pole && own.iter().all(|it| it.remainder.is_none());
                all.extend(own);
            }
            // A branch point that leaves no remainder has an expansion that is the whole function.
            if !is_passed {
                return Ok(all);
            } else if Estimate::new(all.clone())?.groups.len() > count {
                // The last term becomes the remainder, and it bounds what lies further out.
                return Ok(all);
            }
            last = base.clone();
        }
        if self.generating.fraction()?.is_none() {
            let rest =
                exponentials::of_entire(self.generating).and_then(|it| saddle::of_entire(self.generating, &it, depth));
            let bound = Contribution::bound(last.div(&ENTIRE_MARGIN.into())?);
            all.extend(attempt(rest)?.unwrap_or_else(|| vec![bound]));
        }
        Ok(all)
    }
}

/// With whether the path may pass the point, if it leaves no remainder.
fn at_point(local: Local, point: &Point, scale: &Scale, depth: usize) -> Result<(Vec<Contribution>, bool)> {
    let wave = point.wave.clone();
    let transfer = |expansion: Expansion| transferred(local, &expansion, scale, &wave, depth);
    let (function, is_whole) = match &point.germ {
        Germ::Closed(function) => (function.clone(), true),
        Germ::Truncated(function) => function(depth)?,
        Germ::Expanded(expansion) => return Ok((transfer(expansion(depth)?)?, true)),
    };
    match local.behaviour(&function)? {
        Behaviour::Meromorphic if is_whole => return Ok((transfer(local.principal_part(&function)?)?, true)),
        Behaviour::Essential => {}
        _ => return Ok((transfer(local.singular_terms(&function, depth)?)?, false)),
    }
    let mut found = Vec::new();
    for part in exponentials::parts(&function, &|operand| local.is_steep(operand))? {
        let Part { amplitude, exponent } = &part;
        if local.behaviour(amplitude)?.max(local.behaviour(exponent)?) == Behaviour::Essential {
            return Err(Error::unsupported(
                "the function has an essential singularity that is not shown to be admissible",
            )
            .with_help(
                "the saddle point method takes sums of g*exp(h), where g and h have only powers and logarithms",
            ));
        }
        found.extend(match local.is_steep(exponent)? {
            true => saddle::contributions(local, &part, &Place::Point(scale, &wave), depth)?,
            false => transfer(local.singular_terms(&(amplitude * exponent.apply("exp")), depth)?)?,
        });
    }
    Ok((found, false))
}
