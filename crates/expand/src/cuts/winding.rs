//! The unwinding number of U = c*t^a*(1 + h): floor((pi - arg(c) - a*arg(t) - arg(1 + h))/(2*pi)).

use std::cmp::Ordering;

use branchwise_branch::Variable;
use branchwise_expr::{Comparator, Expr};
use branchwise_functions::formula;
use branchwise_functions::prelude::*;
use branchwise_scalar::{Exponent, Scalar, Traits};
use branchwise_series::Series;

use super::argument::{Levels, as_linear_in_log, derived, is_misread, offer, positions, require_readable};
use super::{Bearings, chart, indicator};
use crate::answer::GroupedLog;
use crate::engine::{Context, Step, require_fixed};
use crate::graph::Node;
use crate::request::Form;
use crate::scale::{Lead, Tail, divisor, relative, tail_series};

/// The unwinding number of an angle with this position.
fn number_at(position: i64) -> i64 {
    (1 - (position + 1).div_euclid(2)).div_euclid(2)
}

fn multiple_of_pi(count: i64) -> Expr {
    Scalar::pi().scale(&count.into()).to_expr()
}

fn floor_formula(terms: &[Expr]) -> Expr {
    (Expr::sum([formula("pi")].into_iter().chain(terms.iter().map(|term| -term))) / formula("2*pi")).apply("floor")
}

/// An unwinding number, and the arg(1 + h) in its conditions.
struct Unwinding {
    variable: Variable,
    is_charted: bool,
    small_angle: Option<Expr>,
}

/// For a logarithm, the number comes as two, so that the answer can hold log(c*t^a) if that is shorter.
pub(crate) fn winding(cx: &mut Context, node: &Node, is_for_log: bool) -> Step<Scalar> {
    let node = &node.at_start();
    let key = (node.clone(), is_for_log);
    if let Some(known) = cx.known.windings.get(&key) {
        return Ok(known.clone());
    }
    let lead = divisor(cx, node)?;
    let is_monomial = relative(cx, node, &lead, cx.problem.grain())?.is_exact_zero();
    let tail = Tail { node: node.clone(), scale: lead.coefficient.clone(), lead: lead.clone() };
    let tail = (!is_monomial).then_some(&tail);
    let winding = match lead.exponent.is_zero() {
        true if is_monomial => Scalar::default(),
        true if let Some(winding) = winding_at_constant(cx, node, &lead)? => winding,
        _ => {
            let total = unwinding(cx, &lead.coefficient, lead.exponent, tail)?;
            match cx.problem.request.form.unwrap_or(Form::Omega) {
                form if is_for_log && form != Form::Psi && !lead.exponent.is_zero() => {
                    grouped(cx, &lead, &total, form)?
                }
                _ => cx.atlas.scalar(&cx.region, total.variable)?,
            }
        }
    };
    cx.known.windings.insert(key, winding.clone());
    Ok(winding)
}

/// With a = 0, the number is 0 unless c is on the negative axis, or tends to it.
fn winding_at_constant(cx: &mut Context, node: &Node, lead: &Lead) -> Step<Option<Scalar>> {
    let c = &lead.coefficient;
    if !lead.growth.is_exact_zero() || (c.has(Traits::SLOW) && cx.rays()?.is_some()) {
        return Ok(None);
    }
    if c.has(Traits::SLOW) {
        if as_linear_in_log(cx, c)?.is_some_and(|linear| linear.0.sign() == Ok(Some(Ordering::Greater))) {
            let (before, after) =
                (indicator(cx, &c.clone().into(), Bearings::BELOW)?, indicator(cx, node, Bearings::BELOW)?);
            let (ours, theirs) = (cx.atlas.chart(before), cx.atlas.chart(after));
            let is_charted =
                cx.atlas.cells(&cx.region)?.iter().all(|cell| ours[*cell].is_some() && theirs[*cell].is_some());
            let change = chart(cx, None, |cell| Some(ours[cell]? - theirs[cell]?))?;
            return Ok(is_charted.then(|| cx.atlas.scalar(&cx.region, change)).transpose()?);
        }
        return Ok(None);
    }
    let (re, im) = (c.re()?, c.im()?);
    let is_off_axis = im.sign()?.is_some_and(Ordering::is_ne);
    if is_off_axis || re.signs().is_some_and(|signs| !signs.contains(branchwise_scalar::Signs::NEGATIVE)) {
        return Ok(Some(Scalar::default()));
    }
    let mut crossed = indicator(cx, &node.minus(c), Bearings::BELOW)?;
    if c.sign()?.is_none() {
        let condition = match c.signs() {
            Some(_) => c.to_expr().compare(Comparator::Less, &0.into()),
            None => c.arg()?.to_expr().compare(Comparator::Equal, &formula("pi")),
        };
        let on_cut = cx.atlas.indicator(condition);
        crossed = cx.atlas.product(on_cut, crossed);
    }
    Ok(Some(-cx.atlas.scalar(&cx.region, crossed)?))
}

fn unwinding(cx: &mut Context, c: &Scalar, a: Exponent, tail: Option<&Tail>) -> Step<Unwinding> {
    let positions = positions(cx, c, a, tail, Levels::Odd)?;
    let is_shown = positions.as_ref().is_none_or(|positions| !positions.levels.is_empty());
    let mut small_angle = None;
    if let Some(tail) = tail.filter(|_| is_shown) {
        let small = tail_series(cx, tail, positions.as_ref().map_or(cx.problem.deep, |positions| positions.depth))?;
        small.scalars().try_for_each(require_fixed)?;
        let unit = cx.atlas.frame.write(&small.plus(&Series::one())?);
        small_angle = unit.as_number().is_none().then(|| unit.apply("arg"));
    }
    let turning = Some(Expr::from(branchwise_kernel::Rational::from(a)) * cx.atlas.frame.angle());
    let turning = turning.filter(|_| !a.is_zero() && cx.atlas.frame.angle().as_integer() != Some(0));
    let (offset, moving) = (c.arg()?, turning.into_iter().chain(small_angle.clone()).collect::<Vec<_>>());
    let all = [&[offset.to_expr()], &moving[..]].concat();
    let floor = floor_formula(&all);
    let Some(positions) = positions else {
        require_readable(cx, &floor)?;
        let variable = cx.atlas.free(unwinding_range(cx, &offset, a)?, floor)?;
        offer_free(cx, variable, &Expr::sum(all))?;
        return Ok(Unwinding { variable, is_charted: false, small_angle });
    };
    for level in &positions.levels {
        let bound = (Scalar::pi().scale(&(*level).into()) - &offset).to_expr();
        offer(
            cx,
            Expr::sum(moving.clone()).compare(Comparator::Greater, &bound),
            positions.variable,
            2 * level + 1..=i64::MAX,
        )?;
    }
    let floor = (is_shown && !is_misread(cx, &floor)).then_some(floor);
    Ok(Unwinding { variable: derived(cx, positions.variable, floor, number_at)?, is_charted: true, small_angle })
}

/// Bounds on the unwinding number, from those on the angles.
fn unwinding_range(cx: &Context, offset: &Scalar, a: Exponent) -> Step<std::ops::RangeInclusive<i64>> {
    let (mut low, mut high) = (f64::INFINITY, f64::NEG_INFINITY);
    let offsets = if offset.is_constant() { [offset.rough() / std::f64::consts::PI; 2] } else { [-1.0, 1.0] };
    for (from, to) in cx.atlas.cells(&cx.region)?.into_iter().map(|cell| cx.atlas.span(cell)) {
        for (end, offset) in itertools::iproduct!([from, to], offsets) {
            let angle = offset + a.to_f64() * end.rough();
            (low, high) = (low.min(angle), high.max(angle));
        }
    }
    let number = |angle: f64| ((1.0 - angle) / 2.0).floor() as i64;
    Ok(number(high + 1e-6)..=number(low - 1e-6))
}

/// Offers the conditions that tell the values of a free unwinding number apart.
pub(crate) fn offer_free(cx: &mut Context, variable: Variable, angle: &Expr) -> Step<()> {
    for value in cx.atlas.values_on(&cx.region, variable)? {
        cx.atlas.offer(angle.compare(Comparator::Greater, &multiple_of_pi(-1 - 2 * value)), variable, i64::MIN..=value);
    }
    Ok(())
}

/// The number as that of c*t^a (or of t^a, in the phi form), plus the rest.
fn grouped(cx: &mut Context, lead: &Lead, total: &Unwinding, form: Form) -> Step<Scalar> {
    let (a, frame) = (lead.exponent, &cx.atlas.frame);
    let c = if form == Form::Phi { Scalar::from(1) } else { lead.coefficient.clone() };
    let monomial = frame.monomial(&c.to_expr(), a);
    let whole = cx.atlas.scalar(&cx.region, total.variable)?;
    if is_misread(cx, &monomial) || (cx.problem.request.form.is_none() && whole.is_constant()) {
        return Ok(whole);
    }
    let own = unwinding(cx, &c, a, None)?;
    let outer = Some(lead.coefficient.arg()?.to_expr()).filter(|_| form == Form::Phi);
    let terms: Vec<_> = outer.into_iter().chain([monomial.apply("arg")]).chain(total.small_angle.clone()).collect();
    let angle = Expr::sum(terms.clone());
    let rest = if total.variable == own.variable {
        chart(cx, None, |_| Some(0))?
    } else if total.is_charted && own.is_charted {
        let (all, first) = (cx.atlas.chart(total.variable), cx.atlas.chart(own.variable));
        let rest = chart(cx, None, |cell| Some(all[cell]? - first[cell]?))?;
        if cx.rays()?.is_none() {
            for value in [-1, 0] {
                offer(cx, angle.compare(Comparator::Greater, &multiple_of_pi(-1 - 2 * value)), rest, -1..=value)?;
            }
        }
        rest
    } else if total.is_charted {
        return Ok(whole);
    } else {
        let rest = cx.atlas.free(-1..=1, floor_formula(&terms))?;
        offer_free(cx, rest, &angle)?;
        rest
    };
    let winding = cx.atlas.scalar(&cx.region, own.variable)?;
    cx.findings.logs.push(GroupedLog { coefficient: c, exponent: a, winding: winding.clone() });
    Ok(winding + cx.atlas.scalar(&cx.region, rest)?)
}
