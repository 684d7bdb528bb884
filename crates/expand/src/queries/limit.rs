//! Limits, from the leading term on each region.

mod oscillation;

use std::cmp::Ordering;

use branchwise_branch::Approach;
use branchwise_expr::{Comparator, Expr};
use branchwise_functions::formula;
use branchwise_kernel::{Error, Result};
use branchwise_scalar::{Domain, Exponent, Reader, Role, Scalar, Symbol, Traits};
use itertools::Itertools;

use crate::answer::Conditional;
use crate::engine::{Context, Driver, Step, Stop, by_cases, described, on_regions, require_fixed, tried};
use crate::multiseries::{Field, Lead, Mode, constant_sign, evaluate, has_waves, is_steady, lead, size};
use crate::request::{Fault, Request};
use crate::rules;
use crate::scale::is_significant;

/// What a function does on one region.
#[derive(Clone, Debug, PartialEq)]
enum Trend {
    Tends(Scalar),
    /// The size tends to infinity, and the sign to this, if it is known to have a limit.
    Grows(Option<Scalar>),
    /// It is proved to have no limit. This says why.
    Oscillates(String),
}

/// The limit at the request's point, along each of its directions. The extent plays no part.
pub fn limit(request: &Request) -> Result<Conditional, Fault> {
    let (mut notes, mut met) = (Vec::new(), Vec::new());
    let cases = by_cases(&request.narrowed()?, &mut |request| {
        let (mut problem, mut atlas) = rules::problem(request.clone())?;
        problem.spacing.allows_waves = true;
        let solved = on_regions(&problem, &mut atlas, on_region)?;
        let outcomes = solved.iter().filter_map(|solved| solved.value.clone()).collect_vec();
        if let (Some(Err(fault)), false) = (outcomes.first(), outcomes.iter().any(Result::is_ok)) {
            return Err(fault.clone());
        }
        met.extend(outcomes.into_iter().map(Result::ok));
        let kept = solved.iter().filter(|solved| !matches!(solved.value, Some(Err(_))));
        notes.extend(kept.clone().flat_map(|solved| solved.findings.notes.clone()));
        let nonzero = kept.flat_map(|solved| solved.findings.nonzero.clone()).collect();
        Ok((described(&atlas, &solved, |value| Some(value.as_ref()?.as_ref().ok().and_then(written)))?, nonzero))
    })?;

    let (has_value, is_decided) = (met.iter().flatten().any(|trend| written(trend).is_some()), !met.contains(&None));
    let reason =
        met.iter().flatten().find_map(|trend| if let Trend::Oscillates(reason) = trend { Some(reason) } else { None });
    match (has_value, is_decided, reason) {
        (true, true, None) => {}
        (false, true, Some(reason)) if cases.provided.is_true() => {
            return Err(
                Error::undefined(format!("there is no limit: the function oscillates without end{reason}")).into()
            );
        }
        (false, true, _) => {
            return Err(
                Error::undefined(format!("the function oscillates without end, provided {}", cases.provided)).into()
            );
        }
        (false, ..) => {
            return Err(
                Error::undecided("the function oscillates in some cases, and in others no limit was found").into()
            );
        }
        (_, true, _) if cases.provided.is_true() => {
            notes.push("Where the proviso fails, the function oscillates and has no limit.".into())
        }
        _ => notes.push("Where the proviso fails, no limit was found.".into()),
    }
    Ok(Conditional { notes: notes.into_iter().unique().collect(), ..Conditional::of_cases(cases) })
}

fn written(trend: &Trend) -> Option<Expr> {
    match trend {
        Trend::Tends(value) => Some(value.to_expr()),
        Trend::Grows(Some(direction)) if direction.is_one() => Some(formula("oo")),
        Trend::Grows(Some(direction)) => Some(direction.to_expr() * formula("oo")),
        Trend::Grows(None) => Some(formula("zoo")),
        Trend::Oscillates(_) => None,
    }
}

/// Nothing, if the region has a case of its own.
type Outcome = Option<Result<Trend, Fault>>;

fn on_region(cx: &mut Context) -> Step<Outcome> {
    let is_sector = cx.rays()?.is_none();
    let mut first: Outcome = None;
    // Only a Puiseux series knows the cusps of a sector, and it serves several rays at once. Only a multiseries knows every
    // scale, and its cases of the parameters are the shorter.
    let is_two_sided =
        cx.rays()?.is_some_and(|rays| rays.len() > 1) && cx.problem.request.function.symbols().len() == 1;
    let ways: &[fn(&mut Context) -> Step<Outcome>] = match (is_sector, is_two_sided) {
        (true, _) => &[by_puiseux_series, by_multiseries, on_every_ray],
        (_, true) => &[by_puiseux_series, by_multiseries],
        _ => &[by_multiseries, by_puiseux_series],
    };
    for (place, way) in ways.iter().enumerate() {
        let before = (cx.findings.nonzero.len(), cx.findings.notes.len(), cx.reader.nonzero.len());
        match way(cx)? {
            Some(Err(fault)) if first.is_none() || ((is_sector || is_two_sided) && place == 1) => {
                first = Some(Err(fault))
            }
            Some(Err(_)) => {}
            // The next way may prove what this one could not.
            _ if is_two_sided && place == 0 && cx.findings.notes.len() > before.1 => {}
            found => return Ok(found),
        }
        cx.findings.nonzero.truncate(before.0);
        cx.findings.notes.truncate(before.1);
        cx.reader.nonzero.truncate(before.2);
        cx.known = Default::default();
    }
    Ok(first)
}

fn caught(step: Step<Trend>) -> Step<Result<Trend, Fault>> {
    match step {
        Err(Stop::Failed(fault)) if !fault.error.is_fatal() => Ok(Err(fault)),
        other => other.map(Ok),
    }
}

/// The limit, where the first term is a constant times a power.
fn by_puiseux_series(cx: &mut Context) -> Step<Outcome> {
    let other_scale = || Error::unsupported("this is no Puiseux series").into();
    let mut trend = || {
        let value = cx.expand(&cx.problem.function, cx.problem.grain())?;
        let [part] = &value.0[..] else {
            return if value.0.is_empty() { Ok(Trend::Tends(0.into())) } else { Err(other_scale()) };
        };
        if !part.is_plain() {
            return Err(other_scale());
        }
        for (exponent, coefficient) in part.series.terms().iter().take_while(|term| !term.0.is_positive()) {
            if !is_significant(cx, coefficient)? {
                continue;
            }
            if coefficient.has(Traits::SLOW) || (exponent.is_negative() && cx.rays()?.is_some()) {
                return Err(other_scale());
            }
            require_fixed(coefficient)?;
            if exponent.is_zero() {
                return Ok(Trend::Tends(coefficient.tidy()?));
            }
            cx.findings.nonzero.push(coefficient.clone());
            return Ok(Trend::Grows(None));
        }
        match part.series.order() {
            Some(order) if order <= Exponent::ZERO => Err(not_known().into()),
            _ => Ok(Trend::Tends(0.into())),
        }
    };
    caught(trend()).map(Some)
}

fn not_known() -> Error {
    Error::undecided("the terms that decide this limit are not known")
}

fn by_multiseries(cx: &mut Context) -> Step<Outcome> {
    in_mode(cx, Mode { prefers_cases: true, ..Mode::default() })
}

/// In a sector, a function that is not analytic may have one expansion along every ray, in which the angle is a parameter.
fn on_every_ray(cx: &mut Context) -> Step<Outcome> {
    let name = Expr::symbol("\0_angle");
    let facts = [Expr::from(-4).compare(Comparator::Less, &name), name.compare(Comparator::Less, &4.into())];
    let angle = Reader::new(&facts, false).read(&name)?;
    let outcome = in_mode(cx, Mode { prefers_cases: true, any_angle: Some(angle.clone()), pin: None })?;
    let turns = |value: &Scalar| !value.symbols().is_disjoint(&angle.symbols());
    let factors =
        cx.findings.nonzero.iter().chain(&cx.reader.nonzero).flat_map(Scalar::vanishing_factors).collect_vec();
    let is_uniform = !factors.iter().any(turns) && cx.region.variables().all(|it| cx.atlas.is_free_of(it, &name));
    cx.findings.nonzero = factors.into_iter().filter(|factor| !turns(factor)).collect();
    let shown = Scalar::from(Symbol::new(Role::Parameter, cx.atlas.frame.angle(), Domain::real()));
    Ok(match outcome {
        Some(Ok(Trend::Tends(value))) if is_uniform => {
            Some(Ok(Trend::Tends(value.substitute(&|symbol| (symbol.shown == name).then(|| shown.clone()))?)))
        }
        Some(Ok(Trend::Grows(sign))) if is_uniform => Some(Ok(Trend::Grows(sign.filter(|sign| !turns(sign))))),
        Some(Ok(Trend::Tends(_) | Trend::Grows(_))) => {
            Some(Err(Error::undecided("this limit depends on the direction")
                .with_help("choose one, with over=")
                .into()))
        }
        other => other,
    })
}

fn in_mode(cx: &mut Context, mode: Mode) -> Step<Outcome> {
    let before = cx.findings.nonzero.len();
    let mut field = Field::new(cx, mode.clone())?;
    let mut outcome = caught(trend(&mut field))?;
    if outcome.is_err()
        && field.waves.phase_count() > 0
        && let Ok(Some(trend)) = tried(oscillation::by_reciprocal(&mut field))?
    {
        outcome = Ok(trend);
    }
    if field.finish(before) {
        return Ok(None);
    }
    if outcome.is_err()
        && field.waves.phase_count() > 0
        && field.is_on_ray()
        && field.signs.count() <= oscillation::MOST_SIGNS
    {
        let (count, is_wave) =
            (field.waves.phase_count(), tried(oscillation::leads_with_wave(&mut field))? == Ok(true));
        let source = field.waves.source.as_ref().map_or(String::new(), |source| format!(" with {}", source.brief()));
        let reason = if is_wave { Some(String::new()) } else { oscillation::two_limits(cx, &mode, count, before)? };
        outcome = reason.map_or(outcome, |reason| Ok(Trend::Oscillates(source + &reason)));
    }
    Ok(Some(outcome))
}

fn leading_term(field: &mut Field) -> Step<Option<Lead>> {
    let form = evaluate(field, &field.cx.problem.function)?;
    lead(field, &form)
}

/// The limit, if the leading term gives one.
fn trend(field: &mut Field) -> Step<Trend> {
    let Some(Lead { monomial, coefficient }) = leading_term(field)? else { return Ok(Trend::Tends(0.into())) };
    let size = size(field, &monomial)?;
    if size.is_lt() {
        return Ok(Trend::Tends(0.into()));
    }
    require_fixed(&coefficient)?;
    let coefficient = field.waves.simplified(&coefficient.tidy()?)?;
    if has_waves(&coefficient) && (size.is_eq() || !is_steady(field, &coefficient)?) {
        return Err(match field.waves.source.as_ref() {
            Some(source) => Error::undecided(format!(
                "no limit was found: the greatest terms oscillate, as {} does",
                source.brief()
            )),
            None => not_known(),
        }
        .into());
    }
    if size.is_eq() {
        return Ok(Trend::Tends(coefficient));
    }
    let is_plane =
        field.cx.atlas.frame.approach == Approach::Complex && field.cx.atlas.cells(&Default::default())?.len() > 1;
    if is_plane && !field.basis.is_logarithmic(&monomial) && !field.has_any_angle() {
        field.cx.findings.nonzero.extend((!has_waves(&coefficient)).then_some(coefficient));
        return Ok(Trend::Grows(None));
    }
    if has_waves(&coefficient) {
        let sign =
            tried(constant_sign(field, &coefficient))?.ok().filter(|_| field.waves.is_real(&coefficient) == Ok(true));
        return Ok(Trend::Grows(sign.filter(|sign| *sign != Ordering::Equal).map(|sign| (sign as i64).into())));
    }
    field.cx.findings.nonzero.push(coefficient.clone());
    Ok(Trend::Grows(Some(sign_of(&coefficient)?)))
}

/// value/abs(value).
fn sign_of(value: &Scalar) -> Result<Scalar> {
    match value.rational_angle()? {
        Some(turn) if turn.denominator() <= 2 || !value.is_constant() => Ok(Scalar::unity(turn)),
        _ if value.is_constant() => value.div(&value.abs()?)?.tidy(),
        _ if value.looks_negative() => Ok(-(-value).apply("sign")?),
        _ => value.apply("sign"),
    }
}
