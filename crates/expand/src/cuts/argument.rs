//! The argument of a function round the point, and the side of the real axis on which the function lies.

use branchwise_branch::{Bend, Chart, Edge, Variable};
use branchwise_expr::{Comparator, Expr, Kind};
use branchwise_functions::prelude::*;
use branchwise_kernel::budget::{self, Limit};
use branchwise_kernel::{Error, ErrorKind};
use branchwise_scalar::{Exponent, Scalar, Traits};
use branchwise_series::{Elementary, Series};
use itertools::Itertools;

use crate::engine::{Context, Problem, Step, Stop, require_fixed};
use crate::graph::Node;
use crate::scale::{
    Lead, Side, Tail, lead, limit_angle, position, relative, require_real_growth, require_steady, side, side_of_cut,
    tail_series,
};

/// Whether each of these is meant: the positive axis or 0, above it, the negative axis, and below.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Bearings([bool; 4]);

impl Bearings {
    pub const ABOVE: Self = Self([false, true, false, false]);
    pub const NEGATIVE: Self = Self([false, false, true, false]);
    pub const BELOW: Self = Self([false, false, false, true]);
    pub const POSITIVE_ANGLE: Self = Self([false, true, true, false]);

    pub fn complement(self) -> Self {
        Self(self.0.map(|meant| !meant))
    }

    fn condition(self, BearingConditions { each, is_real, has_positive_angle }: BearingConditions) -> Expr {
        match self.0 {
            [true, up, true, down] if up != down => each[if up { 3 } else { 1 }].negated(),
            [true, false, true, false] => is_real,
            [false, true, true, false] => has_positive_angle,
            _ => Expr::or(each.into_iter().zip(self.0).filter(|pair| pair.1).map(|pair| pair.0)),
        }
    }
}

/// The condition for each bearing, and for two pairs of them.
#[derive(Clone)]
struct BearingConditions {
    each: [Expr; 4],
    is_real: Expr,
    has_positive_angle: Expr,
}

/// An angle offset*pi + slope*theta + im(rest), where the rest comes from a tail.
pub(crate) struct Argument<'a> {
    pub offset: Scalar,
    pub slope: Exponent,
    pub tail: Option<&'a Tail>,
    pub levels: Levels,
}

/// The multiples of pi with which a angle is compared.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Levels {
    All,
    Odd,
    /// Only 0. The rest is then the tail itself, and otherwise log(1 + tail).
    Zero,
}

/// Where a angle lies among its levels, as `position` gives it.
pub(crate) struct Positions {
    pub variable: Variable,
    /// The levels that it meets.
    pub levels: Vec<i64>,
    /// How much of the tail a condition needs to show.
    pub depth: Exponent,
}

/// A variable with a value on each cell of the region.
pub(crate) fn chart(cx: &mut Context, formula: Option<Expr>, value: impl Fn(usize) -> Option<i64>) -> Step<Variable> {
    let cells = cx.atlas.cells(&cx.region)?;
    let chart: Chart =
        (0..cx.atlas.cell_count()).map(|cell| cells.contains(&cell).then(|| value(cell)).flatten()).collect();
    Ok(cx.atlas.charted(chart, formula))
}

pub(crate) fn derived(
    cx: &mut Context,
    from: Variable,
    formula: Option<Expr>,
    rule: impl Fn(i64) -> i64,
) -> Step<Variable> {
    let values = cx.atlas.chart(from);
    chart(cx, formula, |cell| values[cell].map(&rule))
}

/// Offers a condition that holds a series. With real roots it would be misread on the negative axis.
pub(crate) fn offer(
    cx: &mut Context,
    condition: Expr,
    mut variable: Variable,
    range: std::ops::RangeInclusive<i64>,
) -> Step<()> {
    if is_misread(cx, &condition) {
        let (values, last) = (cx.atlas.chart(variable), cx.atlas.cell_count() - 1);
        variable = chart(cx, None, |cell| values[cell].filter(|_| cell != last))?;
    }
    cx.atlas.offer(condition, variable, range);
    Ok(())
}

pub(crate) fn is_misread(cx: &Context, expr: &Expr) -> bool {
    let is_odd_root = |power: &Expr| {
        power.as_number().is_some_and(|ratio| !ratio.is_integer() && ratio.denominator().gcd(&2.into()).is_one())
    };
    cx.problem.request.real_branch
        && expr.subexpressions().any(|part| matches!(part.kind(), Kind::Power(_, power) if is_odd_root(power)))
}

/// The positions of arg(c) + a*theta + arg(1 + tail), unless parameters or logarithms hide them.
pub(crate) fn positions(
    cx: &mut Context,
    c: &Scalar,
    a: Exponent,
    tail: Option<&Tail>,
    levels: Levels,
) -> Step<Option<Positions>> {
    let Some(rays) = cx.rays()? else {
        if a.is_zero() && c.has(Traits::SLOW) {
            return position_of_slow(cx, c, levels);
        }
        let offset = if c.has(Traits::SLOW) || a.is_zero() { None } else { limit_angle(cx, c, &Scalar::default())? };
        return offset.map_or(Ok(None), |offset| positions_round(cx, &Argument { offset, slope: a, tail, levels }));
    };
    let mut found = Vec::new();
    for (cell, angle) in rays {
        let Some(offset) = limit_angle(cx, c, &angle)? else { return Ok(None) };
        let limit = offset + angle.scale(&a.into());
        let is_idle = levels == Levels::Odd && limit.as_integer().is_some_and(|level| level % 2 == 0);
        let approach = || if is_idle { Ok(Some(std::cmp::Ordering::Equal)) } else { side(cx, tail, c, &angle) };
        let Some(position) = position(&limit, approach)? else { return Ok(None) };
        found.push((cell, position));
    }
    let variable = chart(cx, None, |cell| found.iter().find(|ray| ray.0 == cell).map(|ray| ray.1))?;
    Ok(Some(Positions { variable, levels: Vec::new(), depth: Problem::CONDITION_DEPTH }))
}

/// The argument of a rational function of log(t) has one limit in all directions, which may be no level.
fn position_of_slow(cx: &mut Context, c: &Scalar, levels: Levels) -> Step<Option<Positions>> {
    let frame = &cx.atlas.frame;
    let is_rational = |part: &Expr| match part.kind() {
        Kind::Call(..) => *part == frame.slow.shown,
        Kind::Power(_, exponent) => exponent.as_integer().is_some(),
        _ => true,
    };
    let written = c.to_expr();
    if !written.subexpressions().all(|part| is_rational(part) || !part.has_symbol(&cx.problem.request.variable)) {
        return Ok(None);
    }
    let Some(limit) = limit_angle(cx, c, &Scalar::default())? else { return Ok(None) };
    let is_idle = levels == Levels::Odd && limit.is_plainly_zero();
    let Some(position) = position(&limit, || Ok(is_idle.then_some(std::cmp::Ordering::Equal)))? else {
        return Ok(None);
    };
    Ok(Some(Positions {
        variable: chart(cx, None, |_| Some(position))?,
        levels: Vec::new(),
        depth: Problem::CONDITION_DEPTH,
    }))
}

fn positions_round(cx: &mut Context, angle: &Argument) -> Step<Option<Positions>> {
    let Argument { offset, slope, tail, levels } = angle;
    let reach = Scalar::from(slope.abs());
    let whole = |value: Scalar| value.floor().map(|floor| floor.as_integer().unwrap_or(0));
    let (low, high) = (-whole(&reach - offset)?, whole(offset + &reach)?);
    budget::require(Limit::Cases, (high - low) as f64)?;
    let met: Vec<_> = (low..=high)
        .filter(|level| {
            *levels == Levels::All
                || (*levels == Levels::Odd && level % 2 != 0)
                || (*levels == Levels::Zero && *level == 0)
        })
        .collect();
    let spans = cx
        .atlas
        .cells(&cx.region)?
        .into_iter()
        .map(|cell| cx.atlas.span(cell))
        .map(|(from, to)| (from.rough(), to.rough()));
    let spans: Vec<_> = spans.coalesce(|a, b| if a.1 >= b.0 { Ok((a.0, b.1)) } else { Err((a, b)) }).collect();
    let (mut crossings, mut depth) = (Vec::new(), Problem::CONDITION_DEPTH);
    for level in &met {
        budget::poll()?;
        let angle = (Scalar::from(*level) - offset).div(&(*slope).into())?;
        // An edge that comes nowhere near the region may as well be a ray.
        let is_near = spans.iter().any(|span| (span.0 - 1e-9..=span.1 + 1e-9).contains(&angle.rough()));
        let first = match tail.filter(|_| is_near).map(|tail| side_of_cut(cx, tail, &angle)).transpose()? {
            Some(Side::Term { exponent, size, .. }) => Some((exponent, size.div(&(-*slope).into())?)),
            Some(Side::Unknown) => return Ok(None),
            _ => None,
        };
        depth = first.iter().fold(depth, |depth, first| depth.max(first.0 + cx.problem.grain()));
        crossings.push((angle, first));
    }
    let mut drift = Series::default();
    if let Some(tail) = tail.filter(|_| !met.is_empty()) {
        let small = tail_series(cx, tail, depth)?;
        small.scalars().try_for_each(require_fixed)?;
        if crossings.iter().any(|crossing| crossing.1.is_some()) {
            let rest = if *levels == Levels::Zero { small } else { small.apply(&Elementary::Log, depth)? };
            drift = rest.scale(&Exponent::ONE.over(*slope).into());
        }
    }
    let edges = crossings
        .into_iter()
        .map(|(angle, first)| Edge { angle, bend: first.map(|first| Bend { first, drift: drift.clone() }) });
    let cells = match cx.atlas.insert(edges.collect()) {
        Err(error) if error.kind == ErrorKind::Undecided => return Ok(None),
        cells => cells?,
    };
    let (rising, outside) = (slope.is_positive(), 2 * whole(offset.clone())? + 1);
    let variable = chart(cx, None, |cell| {
        let passed = cells.partition_point(|edge| if rising { *edge <= cell as i64 } else { *edge >= cell as i64 });
        Some(match passed.checked_sub(1) {
            Some(last) => 2 * met[last] + i64::from(cells[last] != cell as i64),
            None => met.first().map_or(outside, |first| 2 * first - 1),
        })
    })?;
    Ok(Some(Positions { variable, levels: met, depth }))
}

/// A variable that is 1 where the function has one of these bearings, and 0 elsewhere.
pub(crate) fn indicator(cx: &mut Context, node: &Node, meant: Bearings) -> Step<Variable> {
    let node = &node.at_start();
    let lead = if meant.0.iter().all_equal() { None } else { lead(cx, node)? };
    let Some(lead) = lead else { return chart(cx, None, |_| Some(meant.0[0].into())) };
    require_real_growth(cx, node, &lead.growth)?;
    require_steady(cx, node, &lead.coefficient)?;
    require_fixed(&lead.coefficient)?;
    let (c, a) = (lead.coefficient.clone(), lead.exponent);
    if a.is_zero() && !c.has(Traits::SLOW) {
        if let Some(sign) = c.im()?.sign()?.filter(|sign| sign.is_ne()) {
            return chart(cx, None, |_| Some(meant.0[if sign.is_gt() { 1 } else { 3 }].into()));
        }
        let on_axis = c.sign()?.map(|sign| meant.0[if sign.is_gt() { 0 } else { 2 }]);
        let on_axis = on_axis.or((c.signs().is_some() && meant.0[0] == meant.0[2]).then_some(meant.0[0]));
        if let Some(on_axis) = on_axis.filter(|_| lead.growth.is_exact_zero()) {
            return indicator(cx, &node.minus(&c), Bearings([on_axis, meant.0[1], on_axis, meant.0[3]]));
        }
    }
    let mut tail = Tail { node: node.clone(), lead: lead.clone(), scale: c.clone() };
    let positions = match as_linear_in_log(cx, &c)?.filter(|_| a.is_zero()) {
        // The function is far out on the real axis, and its imaginary part is slope*(theta + im(start + tail)).
        Some((slope, start)) if cx.rays()?.is_none() => {
            let axis = if slope.constant_sign()?.is_gt() { 2 } else { 0 };
            let offset = start.im()?.div(&Scalar::pi())?;
            tail.scale = slope;
            let found = positions_round(
                cx,
                &Argument { offset, slope: Exponent::ONE, tail: Some(&tail), levels: Levels::Zero },
            )?;
            found
                .map(|found| {
                    Ok::<_, Stop>(Positions {
                        variable: derived(cx, found.variable, None, |p| axis - p.signum())?,
                        ..found
                    })
                })
                .transpose()?
        }
        _ => positions(cx, &c, a, Some(&tail), Levels::All)?,
    };
    let Some(positions) = positions else {
        let condition = meant.condition(bearing_conditions(cx, node, &lead, cx.problem.deep)?);
        require_readable(cx, &condition)?;
        return Ok(cx.atlas.indicator(condition));
    };
    let bearing = derived(cx, positions.variable, None, |position| position.rem_euclid(4))?;
    let chart = cx.atlas.chart(bearing);
    let is_settled = chart.iter().flatten().map(|bearing| meant.0[*bearing as usize]).all_equal();
    if !positions.levels.is_empty() && !is_settled {
        let conditions = bearing_conditions(cx, node, &lead, positions.depth)?;
        for (bearings, range) in [
            (Bearings::ABOVE, 1..=1),
            (Bearings::BELOW, 3..=3),
            (Bearings::POSITIVE_ANGLE, 1..=2),
            (Bearings::NEGATIVE, 2..=2),
        ] {
            offer(cx, bearings.condition(conditions.clone()), bearing, range)?;
        }
    }
    derived(cx, bearing, None, |bearing| meant.0[bearing as usize].into())
}

pub(crate) fn require_readable(cx: &Context, condition: &Expr) -> Step<()> {
    let error = || {
        Error::unsupported("branch=real cannot be combined with a correction that depends on parameters or logarithms")
    };
    if is_misread(cx, condition) { Err(error().into()) } else { Ok(()) }
}

/// For slope*(log(t) + start), with a real slope and both constant: the slope and the start.
pub(crate) fn as_linear_in_log(cx: &Context, c: &Scalar) -> Step<Option<(Scalar, Scalar)>> {
    match c.coefficients_in(&cx.atlas.frame.log).as_deref() {
        Some([start, slope]) if start.is_constant() && slope.is_constant() && slope.sign()?.is_some() => {
            Ok(Some((slope.clone(), start.div(slope)?)))
        }
        _ => Ok(None),
    }
}

/// Conditions on the first terms of a function.
fn bearing_conditions(cx: &mut Context, node: &Node, lead: &Lead, depth: Exponent) -> Step<BearingConditions> {
    use Comparator::*;
    let small = relative(cx, node, lead, depth)?;
    small.scalars().try_for_each(require_fixed)?;
    let whole = small.plus(&Series::one())?.scale(&lead.coefficient.grouped()).shift(lead.exponent);
    let number =
        lead.coefficient.terms().into_iter().fold(branchwise_kernel::Rational::default(), |gcd, term| gcd.gcd(&term.0));
    let whole = whole.scale(&number.inverse()?.into());
    let (write, zero) = (|series: &Series| cx.atlas.frame.write(series), Expr::from(0));
    // im(I*u) is re(u), and a minus sign moves to the other side.
    let is_upright = lead.coefficient.is_imaginary_in_form();
    let (name, inner) = if is_upright { ("re", whole.scale(&-Scalar::i())) } else { ("im", whole.clone()) };
    let is_flipped = inner.first().is_some_and(|first| first.1.looks_negative());
    let part = write(&if is_flipped { inner.negated() } else { inner }).apply(name);
    let (above, below) = if is_flipped { (Less, Greater) } else { (Greater, Less) };
    let angle = write(&whole).apply("arg");
    let each = [
        angle.compare(Equal, &zero),
        part.compare(above, &zero),
        angle.compare(Equal, &Scalar::pi().to_expr()),
        part.compare(below, &zero),
    ];
    Ok(BearingConditions {
        each,
        is_real: part.compare(Equal, &zero),
        has_positive_angle: angle.compare(Greater, &zero),
    })
}

/// Whether a function has one of these bearings on the region, which is split if it must be.
pub(crate) fn bears(cx: &mut Context, node: &Node, meant: Bearings) -> Step<bool> {
    let variable = indicator(cx, node, meant)?;
    let truth = cx.atlas.scalar(&cx.region, variable)?;
    require_fixed(&truth)?;
    Ok(truth.is_one())
}
