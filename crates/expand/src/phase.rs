//! The argument of a function round the point, and the side of the real axis on which the function lies.

use branchwise_branch::{Bend, Chart, Edge, Variable};
use branchwise_expr::{Comparator, Expr, Kind};
use branchwise_kernel::budget::{self, Limit};
use branchwise_kernel::{Error, ErrorKind};
use branchwise_scalar::{Exponent, Scalar, Traits};
use branchwise_series::{Elementary, Series};
use itertools::Itertools;

use crate::engine::{Engine, Step};
use crate::leading::{Lead, require_fixed};
use crate::lean::{CONDITION_DEPTH, Lean, Tail, position};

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
pub(crate) struct Phase<'a> {
    pub offset: Scalar,
    pub slope: Exponent,
    pub tail: Option<&'a Tail>,
    pub levels: Levels,
}

/// The multiples of pi with which a phase is compared.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Levels {
    All,
    Odd,
    /// Only 0. The rest is then the tail itself, and otherwise log(1 + tail).
    Zero,
}

/// Where a phase lies among its levels, as `position` gives it.
pub(crate) struct Positions {
    pub variable: Variable,
    /// The levels that it meets.
    pub levels: Vec<i64>,
    /// How much of the tail a condition needs to show.
    pub depth: Exponent,
}

impl Engine<'_> {
    /// A variable with a value on each cell of the region.
    pub fn chart(&mut self, formula: Option<Expr>, value: impl Fn(usize) -> Option<i64>) -> Step<Variable> {
        let cells = self.atlas.cells(&self.region)?;
        let chart: Chart =
            (0..self.atlas.cell_count()).map(|cell| cells.contains(&cell).then(|| value(cell)).flatten()).collect();
        Ok(self.atlas.charted(chart, formula))
    }

    pub fn derived(&mut self, from: Variable, formula: Option<Expr>, rule: impl Fn(i64) -> i64) -> Step<Variable> {
        let chart = self.atlas.chart(from);
        self.chart(formula, |cell| chart[cell].map(&rule))
    }

    /// Offers a condition that holds a series. With real roots it would be misread on the negative axis.
    pub fn offer(&mut self, condition: Expr, mut variable: Variable, range: std::ops::RangeInclusive<i64>) -> Step<()> {
        if self.is_misread(&condition) {
            let (chart, last) = (self.atlas.chart(variable), self.atlas.cell_count() - 1);
            variable = self.chart(None, |cell| chart[cell].filter(|_| cell != last))?;
        }
        self.atlas.offer(condition, variable, range);
        Ok(())
    }

    pub fn is_misread(&self, expr: &Expr) -> bool {
        let is_odd_root = |power: &Expr| {
            power.as_number().is_some_and(|ratio| !ratio.is_integer() && ratio.denominator().gcd(&2.into()).is_one())
        };
        self.problem.real_branch
            && expr.subexpressions().any(|part| matches!(part.kind(), Kind::Power(_, power) if is_odd_root(power)))
    }

    /// The positions of arg(c) + a*theta + arg(1 + tail), unless parameters or logarithms hide them.
    pub fn positions(
        &mut self,
        c: &Scalar,
        a: Exponent,
        tail: Option<&Tail>,
        levels: Levels,
    ) -> Step<Option<Positions>> {
        let Some(rays) = self.rays()? else {
            if a.is_zero() && c.has(Traits::SLOW) {
                return self.position_of_slow(c, levels);
            }
            let offset =
                if c.has(Traits::SLOW) || a.is_zero() { None } else { self.limit_angle(c, &Scalar::default())? };
            return offset.map_or(Ok(None), |offset| self.positions_round(&Phase { offset, slope: a, tail, levels }));
        };
        let mut found = Vec::new();
        for (cell, angle) in rays {
            let Some(offset) = self.limit_angle(c, &angle)? else { return Ok(None) };
            let limit = offset + angle.scale(&a.into());
            let is_idle = levels == Levels::Odd && limit.as_integer().is_some_and(|level| level % 2 == 0);
            let side = || if is_idle { Ok(Some(std::cmp::Ordering::Equal)) } else { self.side(tail, c, &angle) };
            let Some(position) = position(&limit, side)? else { return Ok(None) };
            found.push((cell, position));
        }
        let variable = self.chart(None, |cell| found.iter().find(|ray| ray.0 == cell).map(|ray| ray.1))?;
        Ok(Some(Positions { variable, levels: Vec::new(), depth: CONDITION_DEPTH }))
    }

    /// The argument of a rational function of log(t) has one limit in all directions, which may be no level.
    fn position_of_slow(&mut self, c: &Scalar, levels: Levels) -> Step<Option<Positions>> {
        let frame = &self.atlas.frame;
        let is_rational = |part: &Expr| match part.kind() {
            Kind::Call(..) => *part == frame.slow.shown,
            Kind::Power(_, exponent) => exponent.as_integer().is_some(),
            _ => true,
        };
        let written = c.to_expr();
        if !written.subexpressions().all(|part| is_rational(part) || !part.has_symbol(&self.problem.request.variable)) {
            return Ok(None);
        }
        let Some(limit) = self.limit_angle(c, &Scalar::default())? else { return Ok(None) };
        let is_idle = levels == Levels::Odd && limit.is_plainly_zero();
        let Some(position) = position(&limit, || Ok(is_idle.then_some(std::cmp::Ordering::Equal)))? else {
            return Ok(None);
        };
        Ok(Some(Positions {
            variable: self.chart(None, |_| Some(position))?,
            levels: Vec::new(),
            depth: CONDITION_DEPTH,
        }))
    }

    fn positions_round(&mut self, phase: &Phase) -> Step<Option<Positions>> {
        let Phase { offset, slope, tail, levels } = phase;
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
        let spans = self
            .atlas
            .cells(&self.region)?
            .into_iter()
            .map(|cell| self.atlas.span(cell))
            .map(|(from, to)| (from.rough(), to.rough()));
        let spans: Vec<_> = spans.coalesce(|a, b| if a.1 >= b.0 { Ok((a.0, b.1)) } else { Err((a, b)) }).collect();
        let (mut crossings, mut depth) = (Vec::new(), CONDITION_DEPTH);
        for level in &met {
            budget::poll()?;
            let angle = (Scalar::from(*level) - offset).div(&(*slope).into())?;
            // An edge that comes nowhere near the region may as well be a ray.
            let is_near = spans.iter().any(|span| (span.0 - 1e-9..=span.1 + 1e-9).contains(&angle.rough()));
            let first = match tail.filter(|_| is_near).map(|tail| self.lean(tail, &angle)).transpose()? {
                Some(Lean::Term { exponent, size, .. }) => Some((exponent, size.div(&(-*slope).into())?)),
                Some(Lean::Unknown) => return Ok(None),
                _ => None,
            };
            depth = first.iter().fold(depth, |depth, first| depth.max(first.0 + self.problem.grain));
            crossings.push((angle, first));
        }
        let mut drift = Series::default();
        if let Some(tail) = tail.filter(|_| !met.is_empty()) {
            let small = self.tail_series(tail, depth)?;
            small.scalars().try_for_each(require_fixed)?;
            if crossings.iter().any(|crossing| crossing.1.is_some()) {
                let rest = if *levels == Levels::Zero { small } else { small.apply(&Elementary::Log, depth)? };
                drift = rest.scale(&Exponent::ONE.over(*slope).into());
            }
        }
        let edges = crossings
            .into_iter()
            .map(|(angle, first)| Edge { angle, bend: first.map(|first| Bend { first, drift: drift.clone() }) });
        let cells = match self.atlas.insert(edges.collect()) {
            Err(error) if error.kind == ErrorKind::Undecided => return Ok(None),
            cells => cells?,
        };
        let (rising, outside) = (slope.is_positive(), 2 * whole(offset.clone())? + 1);
        let variable = self.chart(None, |cell| {
            let passed = cells.partition_point(|edge| if rising { *edge <= cell as i64 } else { *edge >= cell as i64 });
            Some(match passed.checked_sub(1) {
                Some(last) => 2 * met[last] + i64::from(cells[last] != cell as i64),
                None => met.first().map_or(outside, |first| 2 * first - 1),
            })
        })?;
        Ok(Some(Positions { variable, levels: met, depth }))
    }

    /// A variable that is 1 where the function has one of these bearings, and 0 elsewhere.
    pub fn indicator(&mut self, node: &Expr, meant: Bearings) -> Step<Variable> {
        let lead = if meant.0.iter().all_equal() { None } else { self.lead(node)? };
        let Some(lead) = lead else { return self.chart(None, |_| Some(meant.0[0].into())) };
        self.require_real_growth(node, &lead.growth)?;
        self.require_steady(node, &lead.coefficient)?;
        require_fixed(&lead.coefficient)?;
        let (c, a) = (lead.coefficient.clone(), lead.exponent);
        if a.is_zero() && !c.has(Traits::SLOW) {
            if let Some(sign) = c.im()?.sign()?.filter(|sign| sign.is_ne()) {
                return self.chart(None, |_| Some(meant.0[if sign.is_gt() { 1 } else { 3 }].into()));
            }
            let on_axis = c.sign()?.map(|sign| meant.0[if sign.is_gt() { 0 } else { 2 }]);
            let on_axis = on_axis.or((c.signs().is_some() && meant.0[0] == meant.0[2]).then_some(meant.0[0]));
            if let Some(on_axis) = on_axis.filter(|_| lead.growth.is_exact_zero()) {
                return self.indicator(&(node - c.to_expr()), Bearings([on_axis, meant.0[1], on_axis, meant.0[3]]));
            }
        }
        let mut tail = Tail { node: node.clone(), lead: lead.clone(), scale: c.clone() };
        let positions = match self.as_linear_in_log(&c)?.filter(|_| a.is_zero()) {
            // The function is far out on the real axis, and its imaginary part is slope*(theta + im(start + tail)).
            Some((slope, start)) if self.rays()?.is_none() => {
                let axis = if slope.constant_sign()?.is_gt() { 2 } else { 0 };
                let offset = start.im()?.div(&Scalar::pi())?;
                tail.scale = slope;
                let found = self.positions_round(&Phase {
                    offset,
                    slope: Exponent::ONE,
                    tail: Some(&tail),
                    levels: Levels::Zero,
                })?;
                found
                    .map(|found| {
                        Ok::<_, crate::engine::Stop>(Positions {
                            variable: self.derived(found.variable, None, |p| axis - p.signum())?,
                            ..found
                        })
                    })
                    .transpose()?
            }
            _ => self.positions(&c, a, Some(&tail), Levels::All)?,
        };
        let Some(positions) = positions else {
            let condition = meant.condition(self.bearing_conditions(node, &lead, self.problem.deep)?);
            self.require_readable(&condition)?;
            return Ok(self.atlas.indicator(condition));
        };
        let bearing = self.derived(positions.variable, None, |position| position.rem_euclid(4))?;
        let chart = self.atlas.chart(bearing);
        let is_settled = chart.iter().flatten().map(|bearing| meant.0[*bearing as usize]).all_equal();
        if !positions.levels.is_empty() && !is_settled {
            let conditions = self.bearing_conditions(node, &lead, positions.depth)?;
            for (bearings, range) in [
                (Bearings::ABOVE, 1..=1),
                (Bearings::BELOW, 3..=3),
                (Bearings::POSITIVE_ANGLE, 1..=2),
                (Bearings::NEGATIVE, 2..=2),
            ] {
                self.offer(bearings.condition(conditions.clone()), bearing, range)?;
            }
        }
        self.derived(bearing, None, |bearing| meant.0[bearing as usize].into())
    }

    pub fn require_readable(&self, condition: &Expr) -> Step<()> {
        let error = || {
            Error::unsupported(
                "branch=real cannot be combined with a correction that depends on parameters or logarithms",
            )
        };
        if self.is_misread(condition) { Err(error().into()) } else { Ok(()) }
    }

    /// For slope*(log(t) + start), with a real slope and both constant: the slope and the start.
    pub fn as_linear_in_log(&self, c: &Scalar) -> Step<Option<(Scalar, Scalar)>> {
        match c.coefficients_in(&self.atlas.frame.log).as_deref() {
            Some([start, slope]) if start.is_constant() && slope.is_constant() && slope.sign()?.is_some() => {
                Ok(Some((slope.clone(), start.div(slope)?)))
            }
            _ => Ok(None),
        }
    }

    /// Conditions on the first terms of a function.
    fn bearing_conditions(&mut self, node: &Expr, lead: &Lead, depth: Exponent) -> Step<BearingConditions> {
        use Comparator::*;
        let small = self.relative(node, lead, depth)?;
        small.scalars().try_for_each(require_fixed)?;
        let whole = small.plus(&Series::one())?.scale(&lead.coefficient.grouped()).shift(lead.exponent);
        let number = lead
            .coefficient
            .terms()
            .into_iter()
            .fold(branchwise_kernel::Rational::default(), |gcd, term| gcd.gcd(&term.0));
        let whole = whole.scale(&number.inverse()?.into());
        let (write, zero) = (|series: &Series| self.atlas.frame.write(series), Expr::from(0));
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
}
