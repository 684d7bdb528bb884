//! Functions that are not analytic, which have a series on each ray.

use branchwise_expr::{Comparator, Expr};
use branchwise_functions::{Primitive, satisfies};
use branchwise_kernel::Error;
use branchwise_scalar::{Domain, Exponent, Role, Scalar, Symbol, Traits};
use branchwise_series::{Elementary, Series};

use crate::answer::Value;
use crate::cuts::{Bearings, indicator};
use crate::engine::{Context, Driver, Step, require_fixed};
use crate::graph::{Kind, Node};
use crate::scale::{divisor, head, is_provably_straight, lead, limit_angle, plain, relative, side_of_coefficient};

/// The angle of the one ray of the region. Several rays are split apart.
fn only_ray(cx: &mut Context, name: &str) -> Step<Scalar> {
    cx.require_one_ray_if_rays()?;
    let error = || Error::undefined(format!("{name} is not analytic, so it has no series in all directions"));
    let ray = cx.rays()?.and_then(|mut rays| rays.pop());
    Ok(ray.ok_or_else(|| error().with_help("add over=real, or over=ray(angle)"))?.1)
}

fn conjugated(cx: &Context, series: &Series, angle: &Scalar) -> Step<Series> {
    let (frame, turn) = (&cx.atlas.frame, Scalar::i() * Scalar::pi() * angle);
    let radial = Symbol::new(Role::Slow, Expr::symbol("\0_radial"), Domain::below(-16));
    let (there, back) = (frame.slow_for(&(Scalar::from(radial.clone()) + &turn)), &frame.log - &turn);
    Ok(series.map(|exponent, coefficient| {
        let is_slow = coefficient.has(Traits::SLOW) && frame.slow.domain == Domain::default();
        let real = if is_slow {
            coefficient.substitute(&|symbol| (*symbol == frame.slow).then(|| there.clone()))?
        } else {
            coefficient.clone()
        };
        let conjugate = real.re()? - Scalar::i() * real.im()?;
        let conjugate = if is_slow {
            conjugate.substitute(&|symbol| (*symbol == radial).then(|| back.clone()))?
        } else {
            conjugate
        };
        Ok(conjugate * turn.scale(&(exponent * -2).into()).exp()?)
    })?)
}

pub(crate) fn on_one_ray(cx: &mut Context, function: Primitive, node: &Node, order: Exponent) -> Step<Series> {
    use Primitive::{Abs, Arg, Conjugate, Floor, Im, Log, Re};
    let angle = only_ray(cx, function.function().name())?;
    match function {
        Conjugate | Re | Im => {
            let series = plain(cx, node, order)?;
            let conjugate = conjugated(cx, &series, &angle)?;
            Ok(match function {
                Re => series.plus(&conjugate)?.scale(&Scalar::from(1).half()),
                Im => conjugate.minus(&series)?.scale(&Scalar::i().half()),
                _ => conjugate,
            })
        }
        Floor => Ok((real_floor(cx, &node.apply(Re))? + Scalar::i() * real_floor(cx, &node.apply(Im))?).into()),
        _ if lead(cx, node)?.is_none() => Ok(Series::default()),
        Arg => plain(cx, &node.apply(Log).apply(Im), order),
        _ => size_or_sign(cx, node, function == Abs, &angle, order),
    }
}

fn size_or_sign(cx: &mut Context, node: &Node, is_size: bool, angle: &Scalar, order: Exponent) -> Step<Series> {
    let lead = divisor(cx, node)?;
    if !lead.growth.is_exact_zero() {
        return Err(
            Error::unsupported(format!("{} has an essential factor, so its size has no series", node.brief())).into()
        );
    }
    require_fixed(&lead.coefficient)?;
    let first = Series::from(lead.coefficient.clone());
    let size = match limit_angle(cx, &lead.coefficient, angle)?.filter(|_| lead.coefficient.has(Traits::SLOW)) {
        Some(limit) if side_of_coefficient(cx, &lead.coefficient, angle)? == Some(std::cmp::Ordering::Equal) => {
            &lead.coefficient * (-Scalar::i() * Scalar::pi() * limit).exp()?
        }
        Some(_) => {
            (&lead.coefficient * conjugated(cx, &first, angle)?.coefficient(Exponent::ZERO)).pow(Exponent::HALF)?
        }
        None => lead.coefficient.abs()?,
    };
    // The size of the leading term is this multiple of t^exponent.
    let size = size * (-Scalar::i() * Scalar::pi() * angle).scale(&lead.exponent.into()).exp()?;
    let (factor, exponent) =
        if is_size { (size, lead.exponent) } else { (lead.coefficient.div(&size)?, Exponent::ZERO) };
    let depth = order - exponent;
    let small = relative(cx, node, &lead, depth)?;
    let conjugate = conjugated(cx, &small, angle)?;
    let half = |sign: i64| Elementary::Power(Scalar::from(sign).half());
    let unit = match (small == conjugate, is_size) {
        (true, true) => small.plus(&Series::one())?,
        (true, false) if small.is_exact() || is_provably_straight(cx, node, &lead, &lead.coefficient, angle)? => {
            Series::one()
        }
        _ => {
            small.apply(&half(1), depth)?.times(&conjugate.apply(&half(if is_size { 1 } else { -1 }), depth)?, depth)?
        }
    };
    Ok(unit.scale(&factor).shift(exponent))
}

fn real_floor(cx: &mut Context, node: &Node) -> Step<Scalar> {
    let head = head(cx, node)?;
    if !head.poles.is_empty() || head.constant.has(Traits::SLOW) {
        return Err(
            Error::undefined("floor has no series where its argument is unbounded: it steps without end").into()
        );
    }
    require_fixed(&head.constant)?;
    let floor = head.constant.floor()?;
    let gap = &head.constant - &floor;
    if !gap.is_zero()? {
        cx.findings.nonzero.push(gap);
        return Ok(floor);
    }
    let is_below = indicator(cx, &node.minus(&floor).times(Scalar::i()), Bearings::BELOW)?;
    Ok(floor - cx.atlas.scalar(&cx.region, is_below)?)
}

pub(crate) fn piecewise(cx: &mut Context, pieces: &[(Node, Node)], order: Exponent) -> Step<Value> {
    for (value, condition) in pieces {
        if holds(cx, condition)? {
            return cx.expand(value, order);
        }
    }
    Err(Error::undefined("no case applies near the point").into())
}

/// Whether a condition holds on the region, which is split if it must be.
fn holds(cx: &mut Context, condition: &Node) -> Step<bool> {
    let unknown = || {
        Error::undecided(format!("cannot decide whether {}", condition.brief())).with_help("assume(...) may settle it")
    };
    match condition.kind() {
        Kind::Truth(truth) => Ok(*truth),
        Kind::Refused(error) => Err(error.clone().into()),
        &Kind::Junction(all, ref operands) => {
            for operand in operands {
                if holds(cx, operand)? != all {
                    return Ok(!all);
                }
            }
            Ok(all)
        }
        Kind::Relation(comparator @ (Comparator::Equal | Comparator::NotEqual), gap) => {
            let lead = lead(cx, gap)?;
            cx.findings.nonzero.extend(lead.iter().map(|lead| lead.coefficient.clone()));
            Ok(lead.is_none() == (*comparator == Comparator::Equal))
        }
        Kind::Relation(comparator, gap) => {
            let sign = on_one_ray(cx, Primitive::Sign, gap, cx.problem.grain())?.coefficient(Exponent::ZERO);
            require_fixed(&sign)?;
            Ok(satisfies(sign.sign()?.ok_or_else(unknown)?, *comparator))
        }
        _ => Err(unknown().into()),
    }
}
