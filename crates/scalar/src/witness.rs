//! Witnesses: generic points of the domains of symbols. A value that is not zero at one is not zero identically.

use std::hash::{DefaultHasher, Hash, Hasher};

use branchwise_kernel::{Ball, Rational, Result};

use crate::domain::Ties;
use crate::inequalities::End;
use crate::{Scalar, Symbol};

/// A number in (1/4, 3/4) that depends only on its seed.
fn fraction(seed: impl Hash) -> Rational {
    let mut hasher = DefaultHasher::new();
    seed.hash(&mut hasher);
    Rational::ratio((1 << 30) + (hasher.finish() >> 33) as i64, 1 << 32)
}

pub(crate) fn generic(seed: impl Hash, precision: u32) -> Ball {
    Ball::from_rational(&fraction(seed), precision)
}

pub(crate) fn witness(symbol: &Symbol, trial: u32, precision: u32) -> Ball {
    let (name, domain) = (symbol.name(), &symbol.domain);
    if !domain.real {
        let size = generic((name, trial), precision).mul_2exp(if trial < 4 { 0 } else { 3 });
        return (size + Ball::i(precision) * generic((trial, name), precision)) * Ball::i(precision).powi(trial.into());
    }
    let ends = [&domain.lower, &domain.upper].map(|end| end.clone().map(|(end, closed)| (end.into(), closed)));
    let point = match &domain.ties {
        Some(ties) => among_others(ties, trial),
        None => between(&ends, domain.whole, fraction((name, trial)), trial),
    };
    point.ok().flatten().map_or_else(|| Ball::unknown(precision), |point| point.ball(precision))
}

/// A point of an interval, unless it must be whole and none is found.
fn between(ends: &[End; 2], whole: bool, fraction: Rational, trial: u32) -> Result<Option<Scalar>> {
    let reach = if trial < 4 { 1 } else { 8 } * if whole { 16 } else { 1 };
    let size = Scalar::from(&fraction * Rational::from(reach));
    let point = match ends {
        [Some(lower), Some(upper)] => &lower.0 + (&upper.0 - &lower.0).scale(&fraction),
        [Some(lower), None] => &lower.0 + size,
        [None, Some(upper)] => &upper.0 - size,
        [None, None] => size.scale(&if trial.is_multiple_of(2) { 1 } else { -1 }.into()),
    };
    if !whole {
        return Ok(Some(point));
    }
    let nearest = (point + Scalar::from(1).half()).floor()?;
    for ((end, closed), inward) in ends.iter().zip([1, -1]).filter_map(|(end, inward)| Some((end.as_ref()?, inward))) {
        if (&nearest - end).constant_sign()? as i32 * inward < i32::from(!closed) {
            return Ok(None);
        }
    }
    Ok(Some(nearest))
}

/// The parameter's part of a point that meets all the inequalities. Each of the others finds the same point.
fn among_others(ties: &Ties, trial: u32) -> Result<Option<Scalar>> {
    let mut system = ties.system.clone();
    for (place, (name, whole)) in ties.members.iter().enumerate() {
        let Some(value) = between(&system.range(name)?, *whole, fraction((place, &ties.members[0].0, trial)), trial)?
        else {
            break;
        };
        if *name == ties.own {
            return Ok(Some(value));
        }
        system.fix(name, &value);
    }
    Ok(None)
}
