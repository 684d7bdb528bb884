//! The linear part of a system at an approximation, and its indicial matrix.
//!
//! At the *level* e, the j-th unknown has the power `columns[j] + e` of t, and the i-th equation the power `rows[i] + e`.
//! These offsets are the dual solution of an assignment problem, as in Pryce's analysis: no entry acts below its level,
//! and those that act at it can fill a diagonal.

use branchwise_kernel::{Error, Result};
use branchwise_scalar::{Domain, Exponent, Scalar, Symbol, Traits};
use branchwise_series::{Elementary, Series, Term};
use itertools::Itertools;

use super::algebra::{reduce, roots};
use super::local::{Argument, falling, loss};
use super::{Approximation, System};
use crate::engine::{Context, Step, require_fixed};
use crate::graph::Node;
use crate::scale::{is_significant, plain};

/// The orders to which leading terms are sought, one after another.
const DEPTHS: [i64; 3] = [2, 8, 32];
/// With dilations the indicial function is no polynomial, and its zeros are sought at this many whole exponents.
const MOST_SCANNED: i64 = 64;

/// One occurrence of an unknown d: coefficient*(polynomial(t*d/dt) d)(argument).
pub(super) struct Action {
    pub row: usize,
    pub unknown: usize,
    pub coefficient: Series,
    pub polynomial: Vec<Scalar>,
    pub argument: Option<Argument>,
}

impl Action {
    pub fn power(&self) -> Exponent {
        self.argument.as_ref().map_or(Exponent::ONE, |argument| argument.power)
    }
}

/// The sum of scale^e*polynomial(e), for a power t^e.
type Indicial = Vec<(Scalar, Vec<Scalar>)>;

pub(crate) struct Linearised {
    pub(super) actions: Vec<Action>,
    pub rows: Vec<Exponent>,
    pub columns: Vec<Exponent>,
    pub(super) indicial: Vec<Vec<Indicial>>,
    /// Whether the divisors that it meets need not be stated.
    pub is_generic: bool,
}

/// The levels at which free constants enter.
#[derive(Default)]
pub(crate) struct Resonances {
    pub levels: Vec<Exponent>,
    /// Those that are not rational.
    pub others: Vec<Scalar>,
    /// How many there are in all, if that is known.
    pub count: Option<usize>,
}

/// The first term whose coefficient is not zero.
pub(crate) fn first_term(cx: &mut Context, series: &Series) -> Step<Option<Term>> {
    let mut rest = series.clone();
    while let Some((exponent, coefficient)) = rest.first() {
        let coefficient = cx.in_full(&coefficient)?;
        if is_significant(cx, &coefficient)? {
            return Ok(Some((exponent, coefficient)));
        }
        rest = rest.without_first();
    }
    Ok(None)
}

fn exponent_symbol() -> Symbol {
    Symbol::parameter("\0_exponent", Domain::default())
}

pub(super) fn value_at(polynomial: &[Scalar], at: &Scalar) -> Scalar {
    polynomial.iter().rev().fold(Scalar::default(), |sum, term| sum * at + term)
}

/// The actions, with each coefficient to the order that `order` gives for its row, unknown and node, and for a
/// lower bound on the power of t in its argument.
fn actions(
    cx: &mut Context,
    system: &System,
    at: &Approximation,
    depth: Exponent,
    order: impl Fn(&mut Context, usize, usize, &Node, Exponent) -> Step<Exponent>,
) -> Step<Vec<Action>> {
    let (mut found, base) = (Vec::new(), at.local(cx, &system.variable)?);
    for (row, slopes) in system.slopes.iter().enumerate() {
        let nodes = at.nodes(cx, &slopes.iter().map(|slope| slope.1.clone()).collect_vec())?;
        for ((slot, _), node) in slopes.iter().zip(nodes) {
            let slot = &system.slots[*slot];
            let (lost, local) =
                (loss(cx) * slot.order as i64, slot.argument.as_ref().map(|it| at.local(cx, it)).transpose()?);

            let node = if lost.is_zero() {
                node
            } else {
                node.times(local.as_ref().unwrap_or(&base).pow(Scalar::from(-lost)))
            };
            let power = local.as_ref().map(|local| cx.bound(local)).transpose()?.flatten();
            let power = power.map_or(Exponent::ONE, |power| power.max(Exponent::ONE));
            let order = order(cx, row, slot.unknown, &node, power)?;
            let coefficient = plain(cx, &node, order)?;
            let depth = coefficient.valuation_bound().map_or(depth, |first| order - first);
            let depth = if power > Exponent::ONE { depth.max(Exponent::ONE) } else { depth };
            let argument = local.map(|local| Argument::of(cx, &local, |_| depth)).transpose()?;
            if argument.as_ref().is_some_and(|argument| argument.power < Exponent::ONE) {
                return Err(Error::unsupported(
                    "an argument of an unknown tends to the point more slowly than the variable",
                )
                .into());
            }
            if !coefficient.is_exact_zero() {
                found.push(Action {
                    row,
                    unknown: slot.unknown,
                    coefficient,
                    polynomial: falling(cx, slot.order),
                    argument,
                });
            }
        }
    }
    Ok(found)
}

/// The first power of t by which some actions multiply t^e, and its coefficient.
fn entry(cx: &mut Context, actions: &[&Action], depth: Exponent) -> Step<Option<(Exponent, Indicial)>> {
    let (e, mut groups) = (Scalar::from(exponent_symbol()), Vec::<(Scalar, Series)>::new());
    let Some(start) = actions.iter().filter_map(|action| action.coefficient.first_exponent()).min() else {
        return Ok(None);
    };
    for action in actions {
        let (mut series, mut scale) =
            (action.coefficient.cut(start + depth).scale(&value_at(&action.polynomial, &e)), Scalar::from(1));
        if let Some(argument) = &action.argument {
            let unit = argument.small.apply(&Elementary::Power(e.clone()), depth.min(DEPTHS[1].into()))?;
            (series, scale) = (series.times(&unit, start + depth)?, argument.scale.clone());
        }
        match groups.iter_mut().find(|group| group.0 == scale) {
            Some(group) => group.1 = group.1.plus(&series)?,
            None => groups.push((scale, series)),
        }
    }
    let firsts = groups.iter().map(|group| first_term(cx, &group.1)).collect::<Step<Vec<_>>>()?;
    let Some(least) = firsts.iter().flatten().map(|first| first.0).min() else { return Ok(None) };
    let mut indicial = Vec::new();
    for ((scale, series), first) in groups.into_iter().zip(firsts) {
        if series.order().is_some_and(|order| order <= least) {
            return Ok(None);
        }
        if let Some((_, form)) = first.filter(|first| first.0 == least) {
            require_fixed(&form)?;
            let refusal = || Error::unsupported("the linear part of this equation has no indicial polynomial");
            indicial.push((scale, form.coefficients_in(&e).ok_or_else(refusal)?));
        }
    }
    Ok(Some((least, indicial)))
}

/// Raises columns until the entries that attain the least of their rows hold a diagonal. Gives those least values.
fn offsets(entries: &[Vec<Option<Exponent>>], columns: &mut [Exponent]) -> Option<Vec<Exponent>> {
    fn seat(tight: &[Vec<bool>], row: usize, owners: &mut [Option<usize>], seen: &mut [bool]) -> bool {
        (0..owners.len()).any(|column| {
            let is_open = tight[row][column] && !std::mem::replace(&mut seen[column], true);
            let is_seated = is_open && owners[column].is_none_or(|other| seat(tight, other, owners, seen));
            owners[column] = if is_seated { Some(row) } else { owners[column] };
            is_seated
        })
    }
    loop {
        let sums = entries
            .iter()
            .map(|row| row.iter().zip(&*columns).map(|(entry, column)| Some((*entry)? + *column)).collect_vec());
        let sums = sums.collect_vec();
        let rows: Vec<_> = sums.iter().map(|row| row.iter().flatten().min().copied()).collect::<Option<_>>()?;
        let tight =
            sums.iter().zip(&rows).map(|(row, least)| row.iter().map(|it| *it == Some(*least)).collect()).collect_vec();
        let (mut owners, mut seen) = (vec![None; columns.len()], Vec::new());
        let Some(stuck) = (0..rows.len()).find(|row| {
            seen = vec![false; columns.len()];
            !seat(&tight, *row, &mut owners, &mut seen)
        }) else {
            return Some(rows);
        };
        let crowd =
            (0..columns.len()).filter(|column| seen[*column]).filter_map(|column| owners[column]).chain([stuck]);
        let outside = itertools::iproduct!(crowd, (0..columns.len()).filter(|column| !seen[*column]));
        let slack = outside.filter_map(|(row, column)| Some(sums[row][column]? - rows[row])).min()?;
        columns.iter_mut().zip(seen).filter(|column| column.1).for_each(|column| *column.0 = *column.0 + slack);
    }
}

impl Linearised {
    /// The linear part, if its indicial matrix is known and not singular at every level. No column is below these.
    pub fn at(cx: &mut Context, system: &System, at: &Approximation, columns: &[Exponent]) -> Step<Option<Self>> {
        for depth in DEPTHS.map(|depth| cx.problem.grain().max(Exponent::HALF) * depth) {
            let actions = actions(cx, system, at, depth, |cx, _, _, node, _| {
                Ok(cx.bound(node)?.unwrap_or(Exponent::ZERO) + depth)
            })?;
            let (size, mut entries) = (columns.len(), Vec::new());
            for (row, unknown) in itertools::iproduct!(0..size, 0..size) {
                let own = actions.iter().filter(|it| (it.row, it.unknown, it.power()) == (row, unknown, Exponent::ONE));
                entries.push(entry(cx, &own.collect_vec(), depth)?);
            }
            let valuations =
                entries.chunks(size).map(|row| row.iter().map(|it| Some(it.as_ref()?.0)).collect()).collect_vec();
            let mut columns = columns.to_vec();
            let Some(rows) = offsets(&valuations, &mut columns) else { continue };
            let kept = |(place, entry): (usize, Option<(Exponent, Indicial)>)| {
                entry
                    .filter(|entry| entry.0 + columns[place % size] == rows[place / size])
                    .map(|entry| entry.1)
                    .unwrap_or_default()
            };
            let indicial =
                entries.into_iter().enumerate().map(kept).chunks(size).into_iter().map(Iterator::collect).collect();
            let found = Self { actions, rows, columns, indicial, is_generic: false };
            let is_known = |it: &Action| {
                it.power() != Exponent::ONE
                    || it.coefficient.order().is_none_or(|order| order + found.columns[it.unknown] > found.rows[it.row])
            };
            if found.actions.iter().all(is_known) {
                return Ok(found.is_regular()?.then_some(found));
            }
        }
        Ok(None)
    }

    /// Takes the coefficients from another approximation, to this many levels.
    pub fn update(
        &mut self,
        cx: &mut Context,
        system: &System,
        at: &Approximation,
        from: Exponent,
        depth: Exponent,
    ) -> Step<()> {
        // An argument that is a higher power of t gains levels, unless the exponent is negative.
        let order = |_: &mut Context, row: usize, unknown: usize, _: &Node, power: Exponent| {
            let gain = (self.columns[unknown] + from).max(Exponent::ZERO).times(power - Exponent::ONE)?;
            Ok(self.rows[row] - self.columns[unknown] + depth - gain)
        };
        debug_assert!(
            self.columns.iter().all(|column| *column + from >= Exponent::ZERO)
                || self.actions.iter().all(|it| it.power() == Exponent::ONE)
        );
        self.actions = actions(cx, system, at, depth, order)?;
        Ok(())
    }

    /// The level below which an unknown that starts at `from` has a known image. Nothing stands for all.
    pub fn reach(&self, from: Exponent) -> Result<Option<Exponent>> {
        let mut levels = Vec::new();
        for action in &self.actions {
            let (start, first) = (self.columns[action.unknown] + from, action.coefficient.valuation_bound());
            let level = start.times(action.power())? - self.rows[action.row];
            if action.power() != Exponent::ONE
                && (start.is_negative() || first.is_some_and(|first| first + level <= from))
            {
                return Ok(Some(from));
            }
            let through_argument = action.argument.as_ref().and_then(|argument| Some(argument.small.order()? + first?));
            levels.extend(action.coefficient.order().into_iter().chain(through_argument).map(|order| order + level));
        }
        Ok(levels.into_iter().min())
    }

    fn matrix(&self, value: impl Fn(&Indicial, Exponent) -> Result<Scalar>) -> Result<Vec<Vec<Scalar>>> {
        let row =
            |row: &Vec<Indicial>| row.iter().zip(&self.columns).map(|(entry, column)| value(entry, *column)).collect();
        self.indicial.iter().map(row).collect()
    }

    /// The indicial matrix at a level.
    pub(super) fn matrix_at(&self, level: Exponent) -> Result<Vec<Vec<Scalar>>> {
        self.matrix(|entry, column| {
            let term = |(scale, polynomial): &(Scalar, Vec<Scalar>)| {
                let value = value_at(polynomial, &(column + level).into());
                if scale.is_one() { Ok(value) } else { Ok(value * scale.pow(column + level)?) }
            };
            entry.iter().map(term).process_results(|terms| Scalar::sum(terms))
        })
    }

    pub fn has_dilations(&self) -> bool {
        self.indicial.iter().flatten().flatten().any(|group| !group.0.is_one())
    }

    /// The determinant as a function of the level, up to its sign.
    fn determinant(&self) -> Result<Scalar> {
        let e = Scalar::from(exponent_symbol());
        let mut matrix = self.matrix(|entry, column| {
            let at = &e + Scalar::from(column);
            let term = |(scale, polynomial): &(Scalar, Vec<Scalar>)| {
                Ok::<_, Error>(value_at(polynomial, &at) * scale.power(&at)?)
            };
            entry.iter().map(term).process_results(|terms| Scalar::sum(terms))
        })?;
        let pivots = reduce(&mut matrix, self.columns.len())?.1;
        Ok(if pivots.len() < self.columns.len() {
            Scalar::default()
        } else {
            pivots.iter().fold(1.into(), |product, it| product * it)
        })
    }

    fn is_regular(&self) -> Result<bool> {
        Ok(self.columns.len() == 1 || !self.determinant()?.is_plainly_zero())
    }

    /// Whether a leading coefficient holds a logarithm, on which a derivative or another argument would act.
    pub fn has_slow_lead(&self) -> bool {
        let groups = || self.indicial.iter().flatten().flatten();
        groups().flat_map(|group| &group.1).any(|it| it.has(Traits::SLOW))
            && groups().any(|group| group.1.len() > 1 || !group.0.is_one())
    }

    pub fn resonances(&self, cx: &mut Context, from: Exponent) -> Result<Resonances> {
        let mut found = Resonances::default();
        if self.has_dilations() {
            let first = (self.columns[0] + from).floor();
            for level in (first..first + MOST_SCANNED).map(|exponent| Exponent::whole(exponent) - self.columns[0]) {
                let size = self.columns.len();
                found.levels.extend((reduce(&mut self.matrix_at(level)?, size)?.0.len() < size).then_some(level));
            }
            return Ok(found);
        }
        let (determinant, e) = (self.determinant()?, exponent_symbol());
        let (all, coefficients) =
            (roots(&determinant, &e)?, determinant.coefficients_in(&e.into()).unwrap_or_default());
        cx.findings.nonzero.extend(coefficients.last().filter(|it| it.has(Traits::PARAMETER)).cloned());
        found.count = all.is_complete.then(|| coefficients.len().saturating_sub(1));
        for (root, _) in all.found {
            match root.as_rational() {
                Some(level) => found.levels.push(Exponent::from_rational(level)?),
                None => found.others.push(root),
            }
        }
        found.levels.sort();
        Ok(found)
    }

    /// For one differential equation: the coefficient of each power of t*d/dt, to this depth.
    pub fn operator(cx: &mut Context, system: &System, at: &Approximation, depth: Exponent) -> Step<Vec<Series>> {
        let mut sums = vec![Series::default(); system.order() + 1];
        for action in
            actions(cx, system, at, depth, |cx, _, _, node, _| Ok(cx.bound(node)?.unwrap_or(Exponent::ZERO) + depth))?
        {
            for (sum, factor) in sums.iter_mut().zip(&action.polynomial) {
                *sum = sum.plus(&action.coefficient.scale(factor))?;
            }
        }
        Ok(sums)
    }
}
