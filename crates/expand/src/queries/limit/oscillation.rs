//! Functions whose greatest terms oscillate. That there is no limit is proved by two sequences along which the function has different ones.

use branchwise_kernel::{Ball, Rational};
use branchwise_scalar::{Scalar, Signs, Traits};
use itertools::Itertools;

use super::{Trend, caught, leading_term, trend, written};
use crate::engine::{Context, Step, Stop};
use crate::graph::{Kind, Node};
use crate::multiseries::{Field, Mode, Pin, evaluate, lead, size};

/// How many of a function's phases are pinned, each in its turn.
const MOST_PINNED_PHASES: usize = 3;
/// None is, in a region that takes more signs than this for granted.
pub(super) const MOST_SIGNS: usize = 2;
/// The values at which a phase is pinned, in twelfths of pi; and whether it is nudged, which finds the poles there.
const PINS: [(i64, bool); 12] = [
    (6, false),
    (-6, false),
    (0, false),
    (12, false),
    (3, false),
    (4, false),
    (-10, false),
    (0, true),
    (6, true),
    (12, true),
    (3, true),
    (4, true),
];

/// The two limits in words, if pinning a phase shows two. All that the function's waves assumed before is forgotten.
pub(super) fn two_limits(cx: &mut Context, mode: &Mode, phases: usize, assumed: usize) -> Step<Option<String>> {
    let mut first: Option<(Trend, Vec<Scalar>)> = None;
    for (phase, (twelfths, is_nudged)) in (0..phases.min(MOST_PINNED_PHASES)).cartesian_product(PINS) {
        let pin = Pin { phase, value: Scalar::pi().scale(&Rational::ratio(twelfths, 12)), is_nudged };
        let mut atlas = cx.atlas.clone();
        let mut own = cx.fork(&mut atlas);
        let mut field = Field::new(&mut own, Mode { pin: Some(pin), ..mode.clone() })?;
        // One sequence is not worth further cases.
        let found = match caught(trend(&mut field)) {
            Ok(Ok(found)) => found,
            Ok(Err(_)) | Err(Stop::Split(_)) => continue,
            Err(stop) => return Err(stop),
        };
        if field.finish(0) {
            continue;
        }
        let assumed_here = own.finish().nonzero;
        let Some((other, nonzero)) = &first else {
            first = Some((found, assumed_here));
            continue;
        };
        let gap = match (other, &found) {
            (Trend::Tends(a), Trend::Tends(b)) | (Trend::Grows(Some(a)), Trend::Grows(Some(b))) => a - b,
            (Trend::Grows(_), Trend::Grows(_)) => continue,
            _ => 1.into(),
        };
        // The proof may leave out values of the parameters only if those can have cases of their own.
        let needed = [&nonzero[..], &assumed_here, std::slice::from_ref(&gap)].concat();
        let is_solvable = |factor: Scalar| !factor.has(Traits::RELATED) || mode.any_angle.is_some();
        if gap.is_zero() == Ok(false) && needed.iter().flat_map(Scalar::vanishing_factors).all(is_solvable) {
            cx.findings.nonzero.truncate(assumed);
            cx.findings.nonzero.extend(needed);
            let [a, b] = [other, &found].map(|trend| written(trend).map(|limit| limit.brief()).unwrap_or_default());
            let is_shown = mode.any_angle.is_none();
            return Ok(Some(if is_shown {
                format!(", and tends to {a} along one sequence and to {b} along another")
            } else {
                String::new()
            }));
        }
    }
    Ok(None)
}

/// A quotient whose poles come without end is infinite, if its reciprocal is one term that tends to 0 and keeps its sign.
pub(super) fn by_reciprocal(field: &mut Field) -> Step<Option<Trend>> {
    let function = &field.cx.problem.function;
    let inverted = |factor: &Node| match factor.kind() {
        Kind::Power(base, exponent) if let Some(whole @ ..0) = exponent.as_integer() => base.powi(-whole),
        _ => factor.powi(-1),
    };
    let factors = if let Kind::Product(factors) = function.kind() { factors } else { std::slice::from_ref(function) };
    let form = evaluate(field, &Node::product(factors.iter().map(inverted)))?;
    let (Some(lead), [_]) = (lead(field, &form)?, form.terms()) else { return Ok(None) };
    let is_small =
        size(field, &lead.monomial)?.is_lt() && field.is_on_ray() && !lead.coefficient.has(Traits::PARAMETER);
    let sign =
        lead.coefficient.signs().filter(|_| is_small).and_then(|signs| (signs - Signs::ZERO).each().exactly_one().ok());
    Ok(sign.map(|sign| Trend::Grows(Some((sign as i64).into()))))
}

/// Whether the leading term is a wave that comes near two values without end, or grows with both signs.
pub(super) fn leads_with_wave(field: &mut Field) -> Step<bool> {
    let Some(lead) = leading_term(field)?.filter(|_| field.waves.phase_count() > 1) else { return Ok(false) };
    let (values, size) = (field.waves.limit_points(&lead.coefficient), size(field, &lead.monomial)?);
    let differ = |(a, b): (&Ball, &Ball)| match size.is_eq() {
        true => !a.overlaps(b),
        false => size.is_gt() && a.is_real() && b.is_real() && (a * b).real_sign().is_some_and(|sign| sign.is_lt()),
    };
    Ok(values.iter().tuple_combinations().any(differ))
}
