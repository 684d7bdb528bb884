//! Whether a series converges at all.
//!
//! Sums, products and analytic functions of convergent series converge, and so do their inverse functions. So a function
//! that truly depends on one divergent series, and on convergent ones besides, has a divergent series too.

use branchwise_expand::{Extent, Request};
use branchwise_expr::{Expr, Kind};
use branchwise_functions::Singularities;
use branchwise_functions::prelude::*;
use branchwise_kernel::{Error, Result};
use branchwise_scalar::Reader;
use itertools::Itertools;

use crate::defined::is_solution;
use crate::program::unfolded;

fn in_steps(expr: &Expr) -> Result<Expr> {
    match unfolded(expr)? {
        Some(other) => in_steps(&other),
        None if is_solution(expr) => Ok(Expr::symbol("\0y")),
        None if expr.symbols().is_empty() || expr.kind().children().next().is_none() => Ok(expr.clone()),
        None => Ok(expr.with_children(expr.kind().children().map(in_steps).try_collect()?)),
    }
}

/// Whether the series of a function is proved to diverge. It is an error if it is not proved to converge either.
pub(crate) fn diverges(function: &Expr, request: &Request) -> Result<bool> {
    let (function, mut doubtful) = (in_steps(function)?, Vec::new());
    for part in function.subexpressions().filter(|part| !part.symbols().is_empty()) {
        let Kind::Call(call, arguments) = part.kind() else { continue };
        let Some((entry, operand)) = call.entry().zip(arguments.last()) else { continue };
        match entry.singularities.map(|kind| kind(arguments)) {
            None => {}
            Some(Singularities::Everywhere) => doubtful.push((part, true)),
            // Where a cut runs from 1 to infinity, the equation is Fuchsian.
            Some(_) if entry.cuts_for(arguments).iter().any(|cut| cut.from.is_some()) => {}
            Some(_) if operand.has_symbol("\0y") => doubtful.push((part, false)),
            Some(_) => {
                let asked = Request { function: operand.clone(), extent: Extent::Order(1.into()), ..request.clone() };
                let series = branchwise_expand::series(&asked).map_err(|fault| fault.error)?;
                let is_large = |part: &branchwise_expand::Part| {
                    let is_slow = |term: &branchwise_expand::Term| {
                        term.exponent.is_zero() && !term.coefficient.symbols().is_empty()
                    };
                    let is_pole = part.terms.iter().any(|term| term.exponent.sign().is_lt());
                    (is_pole || part.terms.iter().any(is_slow) || !part.factor.symbols().is_empty()).then_some(is_pole)
                };
                let large = series.written()?.parts.iter().filter_map(is_large).collect_vec();
                if !large.is_empty() {
                    doubtful.push((part, large == [true] && (entry.diverges)(arguments)));
                }
            }
        }
    }
    if let [(only, true)] = doubtful[..] {
        let slope = function.replace(&mut |part| (part == only).then(|| Expr::symbol("\0F"))).derivative("\0F")?;
        if !Reader::default().read(&slope)?.is_zero()? {
            return Ok(true);
        }
    }
    if doubtful.is_empty() {
        return Ok(false);
    }
    let parts = doubtful.iter().map(|part| part.0.brief()).join(" and ");
    Err(Error::undecided(format!("cannot decide whether this series converges, since that of {parts} may not")))
}
