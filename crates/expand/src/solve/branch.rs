//! The solution that has a given start, by Newton's steps.

use branchwise_expr::Expr;
use branchwise_holonomic::Equation;
use branchwise_kernel::budget::{self, Limit};
use branchwise_kernel::{Error, Poly, Result, attempt};
use branchwise_scalar::{Exponent, Scalar, Traits};
use branchwise_series::Series;
use itertools::Itertools;

use super::local::{derivative, loss};
use super::{Approximation, Free, Linearised, System, first_term};
use crate::answer::{Branch, Start};
use crate::engine::{Context, Driver, Step, require_fixed, tried};
use crate::graph::{Kind, Node};
use crate::request::is_infinite;
use crate::scale::{is_provably_real, plain};

/// The principal branches are tested at this many levels.
const TESTED_LEVELS: Exponent = Exponent::whole(4);

/// Before a solution is returned, it is put back into its equations up to this level.
const CHECKED_LEVELS: Exponent = Exponent::whole(16);

/// A solution as far as it is known.
struct Progress {
    system: System,
    start: Approximation,
    linear: Linearised,
    free: Free,
    /// All the terms below the level, as exact sums.
    values: Vec<Series>,
    level: Exponent,
    /// The level at which the next step would gain nothing, judged by the last.
    base: Exponent,
}

fn lost() -> Error {
    Error::undecided("the start of this solution does not fix its next term here")
}

impl Progress {
    fn new(cx: &mut Context, branch: &Branch) -> Step<Self> {
        let Start::Powers { heads, beyond, resonances, log, is_generic } = &branch.start else {
            return Err(Error::unsupported("this solution is no series in rational powers").into());
        };
        let is_here = match &cx.problem.centre {
            Some(centre) => !is_infinite(&branch.point) && cx.reader.read(&branch.point)?.equals(centre)?,
            None => is_infinite(&branch.point),
        };
        if !is_here || branch.variable != cx.atlas.frame.variable {
            return Err(Error::invalid(format!(
                "this solution is known only as a series about {}",
                branch.point.brief()
            ))
            .into());
        }
        let system = System::new(&branch.equations, &branch.unknowns, &branch.variable)?;
        let blank = system.at(cx, &vec![Series::default(); heads.len()], |_, _| {})?;
        let any_log = Scalar::from(cx.atlas.frame.slow.clone());
        let mut exact = |expr: &Expr, order: Exponent| {
            let node = blank.node(cx, expr)?;
            let series = plain(cx, &node, order)?.cut(order).without_remainder();
            series.scalars().try_for_each(require_fixed)?;
            Step::Ok(series)
        };
        let values = heads.iter().zip(beyond).map(|(head, order)| exact(head, *order)).collect::<Step<Vec<_>>>()?;
        // Without free constants, any logarithm serves as a basis.
        let log = if resonances.is_empty() { any_log } else { exact(log, Exponent::ONE)?.coefficient(Exponent::ZERO) };
        let mut free = Free { values: Default::default(), log };
        for resonance in resonances {
            free.values
                .insert(resonance.level, resonance.values.iter().map(|value| cx.reader.read(value)).try_collect()?);
        }
        let start = system.at(cx, &values, |_, _| {})?;
        let around = values.iter().zip(beyond).map(|(value, order)| value.cut(*order)).collect_vec();
        let around = system.beside(cx, &around, &start)?;
        let mut linear =
            Linearised::at(cx, &system, &around, beyond)?.filter(|it| it.columns == *beyond).ok_or_else(lost)?;
        linear.is_generic = *is_generic;
        let base = -linear.reach(Exponent::ZERO)?.unwrap_or(Exponent::ONE);
        let progress = Self { system, start, linear, free, values, level: Exponent::ZERO, base };
        if !base.is_negative() || !progress.is_solved(cx, &progress.start, progress.level)? {
            return Err(lost().into());
        }
        Ok(progress)
    }

    fn residuals(&self, cx: &mut Context, at: &Approximation, level: Exponent) -> Step<Vec<Series>> {
        let residual = |(residual, row): (&Expr, &Exponent)| {
            let node = at.node(cx, residual)?;
            plain(cx, &node, *row + level)
        };
        self.system.residuals.iter().zip(&self.linear.rows).map(residual).collect()
    }

    /// Whether the residuals have no term below a level.
    fn is_solved(&self, cx: &mut Context, at: &Approximation, level: Exponent) -> Step<bool> {
        for (residual, row) in self.residuals(cx, at, level)?.iter().zip(&self.linear.rows) {
            if first_term(cx, &residual.cut(*row + level))?.is_some() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Fails if the first terms leave a residual that is proved not to be zero.
    fn check(&self, cx: &mut Context) -> Step<()> {
        let level = self.level.min(CHECKED_LEVELS);
        let first = |(value, column): (&Series, &Exponent)| value.cut(*column + level).without_remainder();
        let values = self.values.iter().zip(&self.linear.columns).map(first).collect_vec();
        let (at, divisors) = (self.system.beside(cx, &values, &self.start)?, cx.findings.nonzero.len());
        let is_solved = tried(self.is_solved(cx, &at, level))?.unwrap_or(true);
        cx.findings.nonzero.truncate(divisors);
        debug_assert!(is_solved, "a solution leaves a residual");
        if is_solved {
            Ok(())
        } else {
            Err(Error::undecided("the terms that were found do not solve the equations").into())
        }
    }

    fn known(&self) -> Vec<Series> {
        self.values.iter().zip(&self.linear.columns).map(|(value, column)| value.cut(*column + self.level)).collect()
    }

    /// The terms of one linear or algebraic equation over Q[t], below an order, by the recurrence of `holonomic`, if
    /// that pays.
    fn by_recurrence(&mut self, cx: &mut Context, order: Exponent) -> Step<Option<Series>> {
        let (system, is_linear) = (&self.system, self.system.is_linear());
        if !Equation::pays_at(order)
            || system.unknowns.len() > 1
            || (!is_linear && system.order() > 0)
            || system.is_functional()
            || cx.problem.centre.is_none()
        {
            return Ok(None);
        }
        let (blank, reach) = (system.at(cx, &[Series::default()], |_, _| {})?, order.over(4.into()));
        // The coefficients of the unknown's derivatives, or else of its powers.
        let mut factors = vec![Expr::from(0); system.order() + 1];
        if is_linear {
            system.slopes[0].iter().for_each(|(slot, slope)| factors[system.slots[*slot].order] = slope.clone());
        } else {
            let whole = attempt(system.read(&cx.problem.reader(), &system.residuals[0]))?;
            let Some(powers) = whole.and_then(|it| it.coefficients_in(&System::unknown(0).into())) else {
                return Ok(None);
            };
            factors = powers.iter().map(Scalar::to_expr).collect();
            if factors.iter().any(System::has_slot) {
                return Ok(None);
            }
        }
        let parts: Vec<_> = blank.nodes(cx, &factors)?.iter().map(|node| plain(cx, node, reach)).try_collect()?;
        let forcing = if is_linear { self.residuals(cx, &blank, reach)?.remove(0) } else { Series::default() };
        let lowest = parts.iter().filter_map(Series::first_exponent).min();
        let polynomial = |series: &Series| {
            let term = |term: &(Exponent, Scalar)| {
                Some((usize::try_from((term.0 - lowest?).to_integer()?).ok()?, term.1.as_rational()?.clone()))
            };
            let terms = series.terms().iter().map(term).collect::<Option<Vec<_>>>().filter(|_| series.is_exact())?;
            Some(Poly::from_terms(terms.iter().map(|term| (term.0, &term.1))))
        };
        let annihilator =
            |parts: Vec<Poly>| if is_linear { Equation::new(&parts) } else { Equation::of_root(&parts, order) };
        let equation = parts.iter().map(polynomial).collect::<Option<Vec<_>>>().and_then(annihilator);
        let Some((equation, start)) = equation
            .filter(|_| forcing.is_exact())
            .and_then(|it| Some((it.starting_order(order)?, it)).map(|(start, it)| (it, start)))
        else {
            return Ok(None);
        };
        // Past the right side, the equation is homogeneous.
        let forced = forcing.last_exponent().map(|last| last - self.linear.rows[0] + self.linear.columns[0]);
        let start = forced.map_or(start, |forced| start + forced.abs()) + equation.reach();
        self.advance(cx, start - self.linear.columns[0])?;
        let known = self.known().remove(0);
        Ok(if known.has(Traits::SLOW | Traits::WINDING) { None } else { equation.continued(&known, order)? })
    }

    /// Goes on to a level, or as far as equations that hold a remainder allow.
    fn advance(&mut self, cx: &mut Context, target: Exponent) -> Step<()> {
        budget::require(Limit::Order, target.to_f64())?;
        let (grain, is_linear) = (cx.problem.grain(), self.system.is_linear());
        while self.level < target {
            budget::poll()?;
            // The steps are planned from the last, which costs most.
            let (mut next, most) = (target, self.level + (self.level - self.base));
            while next > most && !is_linear {
                let half = grain * (next + self.base).over(grain * 2).ceil();
                next = if half < next && half > self.level { half } else { most };
            }
            let mark = std::mem::take(&mut cx.known.expansions);
            let around = self.system.beside(cx, &self.known(), &self.start)?;
            self.linear.update(cx, &self.system, &around, self.level, next - self.level)?;
            let reach = self.linear.reach(self.level)?.map_or(next, |reach| reach.min(next));
            if reach < next {
                self.base = self.level - (reach - self.level);
            }
            let at = self.system.beside(cx, &self.values, &self.start)?;
            let residuals = self.residuals(cx, &at, reach)?;
            // No later step can use what was worked out for this approximation.
            cx.known.expansions = mark;
            let known =
                residuals.iter().zip(&self.linear.rows).filter_map(|(residual, row)| Some(residual.order()? - *row));
            let reach = known.fold(reach, Exponent::min);
            if reach <= self.level {
                return Ok(());
            }
            let steps = self.linear.solve(cx, &residuals, [self.level, reach], &self.free)?;
            self.values =
                self.values.iter().zip(&steps).map(|(value, step)| value.plus(step)).collect::<Result<_>>()?;
            self.level = reach;
            log::debug!("the solution is known below the level {reach}");
        }
        Ok(())
    }
}

/// The rule for a branch. It finds all the unknowns, and remembers the others too.
pub(crate) fn branch(cx: &mut Context, written: &Expr, order: Exponent) -> Step<Series> {
    let branch = Branch::of(written)?;
    if branch.order > 0 {
        let node = Node::new(Kind::Branch(Branch { order: branch.order - 1, ..branch }.written()));
        let series = plain(cx, &node, order + loss(cx))?;
        return Ok(derivative(cx, &series)?);
    }
    let mut progress = Progress::new(cx, &branch)?;
    if let Some(series) = progress.by_recurrence(cx, order)? {
        return Ok(series);
    }
    progress.advance(cx, order - progress.linear.columns[branch.index])?;
    progress.check(cx)?;
    let mut found = progress.known();
    cx.findings.has_log |= found[branch.index].has(Traits::SLOW) || !progress.free.values.is_empty();
    for (index, series) in found.iter().enumerate().filter(|other| other.0 != branch.index) {
        let (node, reached) =
            (Node::new(Kind::Branch(Branch { index, ..branch.clone() }.written())), series.order().unwrap_or(order));
        if cx.known(&node, reached).is_none() {
            cx.memo().insert(node, (reached, series.clone().into()));
        }
    }
    Ok(found.swap_remove(branch.index))
}

/// Whether a branch solves its equations on the region when each root and logarithm takes its principal value.
pub(crate) fn is_principal(cx: &mut Context, written: &Expr) -> Step<bool> {
    let mut progress = Progress::new(cx, &Branch::of(written)?)?;
    progress.advance(cx, TESTED_LEVELS)?;
    let at = progress.system.at(cx, &progress.known(), |given, _| given.solution = Some(written.clone()))?;
    for (residual, row) in progress.residuals(cx, &at, progress.level)?.iter().zip(&progress.linear.rows) {
        residual.cut(*row + progress.level).scalars().try_for_each(require_fixed)?;
    }
    progress.is_solved(cx, &at, progress.level)
}

/// Whether the start is real along a ray, and so are the equations for real unknowns. Then each of Newton's steps is real.
pub(crate) fn is_real(cx: &mut Context, written: &Expr, angle: &Scalar) -> Step<bool> {
    let branch = Branch::of(written)?;
    let progress = Progress::new(cx, &branch)?;
    let (system, is_on_axis) = (&progress.system, angle.as_integer().is_some());
    if !is_on_axis && (system.is_functional() || system.order() + branch.order > 0) {
        return Ok(false);
    }
    let at = system.at(cx, &progress.known(), |given, _| given.is_taken_as_real = true)?;
    let slots = (0..system.slots.len()).map(System::symbol);
    let mut nodes: Vec<_> = slots.chain(system.residuals.iter().cloned()).map(|it| at.node(cx, &it)).try_collect()?;
    let base = at.local(cx, &system.variable)?;
    for (level, values) in &progress.free.values {
        let log = (values.len() > 1).then(|| progress.free.log.clone());
        nodes.extend(values.iter().cloned().chain(log).map(Node::from));
        nodes.extend(progress.linear.columns.iter().map(|column| base.pow(Scalar::from(*column + *level))));
    }
    // A logarithm may enter at a resonance, and is real only on the positive axis.
    if !progress.free.values.is_empty()
        && !angle.is_plainly_zero()
        && progress
            .free
            .values
            .keys()
            .any(|level| progress.linear.columns[0] + *level >= (system.order() as i64).into())
    {
        return Ok(false);
    }
    for node in nodes {
        if !is_provably_real(cx, &node, angle)? {
            return Ok(false);
        }
    }
    Ok(true)
}
