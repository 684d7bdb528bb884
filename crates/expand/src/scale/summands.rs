//! A value that is a sum of series with different essential factors, and the one that outweighs the others.

use branchwise_kernel::Error;
use branchwise_scalar::{Exponent, Scalar, Traits};
use branchwise_series::{Series, Term};

use super::logarithmic::is_power;
use super::{Monomial, Ratio, Scale, above, is_significant, lead};
use crate::answer::{Summand, Value};
use crate::engine::{Context, Driver, Step};
use crate::graph::Node;

const POWERS: &str = "a power whose exponent is not a rational number";

/// A series as its unbounded powers and its term of exponent 0. The rest tends to zero.
pub(crate) struct Head {
    pub poles: Vec<Term>,
    pub constant: Scalar,
}

pub(crate) fn head(cx: &mut Context, node: &Node) -> Step<Head> {
    let series = plain(cx, node, cx.problem.grain())?;
    if series.order().is_some_and(|order| !order.is_positive()) {
        let error = Error::undecided("the constant term of an operand is not known");
        return Err(error.with_help("expand it to a higher order").into());
    }
    Ok(Head { poles: poles(cx, node)?, constant: cx.in_full(&series.coefficient(Exponent::ZERO))?.tidy()? })
}

/// The known terms with negative exponents.
pub(crate) fn poles(cx: &mut Context, node: &Node) -> Step<Vec<Term>> {
    let (series, mut poles) = (plain(cx, node, cx.problem.grain())?, Vec::new());
    for (exponent, coefficient) in series.cut(Exponent::ZERO).terms() {
        let coefficient = cx.in_full(coefficient)?;
        if is_significant(cx, &coefficient)? {
            poles.push((*exponent, coefficient.tidy()?));
        }
    }
    Ok(poles)
}

/// The terms with positive exponents.
pub(crate) fn small_part(cx: &mut Context, node: &Node, order: Exponent) -> Step<Series> {
    Ok(above(&plain(cx, node, order.max(cx.problem.grain()))?, Exponent::ZERO))
}

/// The series of a function that needs no essential factor.
pub(crate) fn plain(cx: &mut Context, node: &Node, order: Exponent) -> Step<Series> {
    let mut parts = cx.expand(node, order)?.0;
    if !parts.iter().any(Summand::is_plain) {
        parts.push(Summand::default());
    }
    match greatest(cx, parts, order)? {
        Some(part) if part.is_plain() => Ok(part.series),
        _ => {
            let kind = if is_made_of_powers(cx, node)? { POWERS } else { "an essential factor" };
            Err(Error::unsupported(format!("{} has {kind} here, so a function of it has no series", node.brief()))
                .into())
        }
    }
}

/// The part beside which the others are smaller than every power of t.
pub(crate) fn dominant(cx: &mut Context, node: &Node, order: Exponent) -> Step<Summand> {
    let parts = cx.expand(node, order)?.0;
    let greatest = greatest(cx, parts, order)?;
    if greatest.is_none() && is_made_of_powers(cx, node)? {
        let message = format!("{} has {POWERS} beside other terms, so a function of it has no series", node.brief());
        return Err(Error::unsupported(message).into());
    }
    greatest.ok_or_else(|| {
        let message =
            format!("{} is a sum of essential factors, and none outweighs the others by every power", node.brief());
        Error::unsupported(message).with_help("fewer directions, with over=, may leave one that does").into()
    })
}

fn greatest(cx: &mut Context, mut parts: Vec<Summand>, order: Exponent) -> Step<Option<Summand>> {
    if parts.len() < 2 {
        return Ok(Some(parts.pop().unwrap_or_default()));
    }
    if let Some(part) = outweighing(cx, &parts)?.map(|index| &parts[index]) {
        cx.findings.has_dropped = true;
        return Ok(Some(Summand { growth: part.growth.clone(), series: part.series.cut(order) }));
    }
    cx.require_one_ray_if_rays().map(|()| None)
}

/// Whether one factor is smaller than every power of t beside another, all over the region.
fn is_negligible(cx: &mut Context, ours: &Summand, theirs: &Summand) -> Step<bool> {
    let [ours, theirs] = [ours, theirs].map(|part| Monomial { growth: &part.growth, exponent: Exponent::ZERO });
    Ok(Scale::generic(cx).compare(ours, theirs)? == Ratio::NEGLIGIBLE)
}

/// The place of the part whose factor outweighs each of the others by every power.
pub(crate) fn outweighing(cx: &mut Context, parts: &[Summand]) -> Step<Option<usize>> {
    'candidates: for (index, part) in parts.iter().enumerate() {
        for (_, other) in parts.iter().enumerate().filter(|other| other.0 != index) {
            if !is_negligible(cx, other, part)? {
                continue 'candidates;
            }
        }
        return Ok(Some(index));
    }
    Ok(None)
}

/// Whether each factor of a function is a power of t.
fn is_made_of_powers(cx: &mut Context, node: &Node) -> Step<bool> {
    Ok(cx.expand(node, cx.problem.grain())?.0.iter().all(|part| is_power(&part.growth)))
}

/// Whether a function grows faster than every power of 1/t.
pub(crate) fn outgrows_powers(cx: &mut Context, node: &Node) -> Step<bool> {
    let mut parts = cx.expand(node, cx.problem.grain())?.0;
    if parts.iter().all(Summand::is_plain) {
        return Ok(false);
    }
    parts.extend((!parts.iter().any(Summand::is_plain)).then(Summand::default));
    match greatest(cx, parts, cx.problem.grain())? {
        Some(part) if !part.is_plain() => Ok(lead(cx, node)?.is_some()),
        _ => Ok(false),
    }
}

/// The value without the parts that lie inside another's remainder. They stay beside a part whose terms
/// may all be 0, unless some small terms have been dropped, when the others of their size would mislead.
pub(crate) fn without_recessive(cx: &mut Context, value: Value) -> Step<Value> {
    let (mut kept, has_dropped) = (Vec::new(), cx.findings.has_dropped);
    let is_sure = |term: &Scalar| !term.has(Traits::WINDING) && term.vanishing_factors().is_empty();
    'parts: for part in &value.0 {
        for other in value
            .0
            .iter()
            .filter(|other| !other.series.is_exact() && (has_dropped || other.series.scalars().any(is_sure)))
        {
            if is_negligible(cx, part, other)? {
                continue 'parts;
            }
        }
        kept.push(part.clone());
    }
    Ok(Value(kept))
}
