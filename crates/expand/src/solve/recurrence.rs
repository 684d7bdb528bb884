//! The solution d of residual + L(d) = 0, for a linear part L.
//!
//! Each level is solved by the indicial matrix, and its image joins the residual. That is the recurrence of the terms, and
//! is all that short coefficients need. Long ones are split in halves, so that images are products of series. One equation
//! of order 0 or 1 is solved outright.

use std::collections::BTreeMap;

use branchwise_kernel::budget::{self, Limit};
use branchwise_kernel::{Error, Result, cutoffs, parallel};
use branchwise_scalar::{Exponent, Scalar, Traits};
use branchwise_series::{Elementary, Room, Series};
use itertools::Itertools;

use super::algebra::reduce;
use super::linearised::{Action, value_at};
use super::{Linearised, euler};
use crate::engine::{Context, Step, require_fixed};

/// The free coefficients at the levels that have them.
pub(crate) struct Free {
    /// In falling order of size.
    pub values: BTreeMap<Exponent, Vec<Scalar>>,
    /// The logarithm in which they are meant.
    pub log: Scalar,
}

/// The unknown and the power of the logarithm of a coefficient.
type Place = (usize, usize);

/// A polynomial in t*d/dt, applied to coefficient*t^exponent, over t^exponent.
fn applied(cx: &Context, polynomial: &[Scalar], exponent: Exponent, coefficient: &Scalar) -> Result<Scalar> {
    if polynomial.len() == 1 || !coefficient.has(Traits::SLOW) {
        return Ok(value_at(polynomial, &exponent.into()) * coefficient);
    }
    let frame = &cx.atlas.frame;
    let sign = frame.log.derivative(&frame.slow)?;
    // The polynomial's own coefficients may hold logarithms, and are not differentiated.
    let mut derivatives = vec![coefficient.clone()];
    for degree in 1..polynomial.len() {
        let last = &derivatives[degree - 1];
        derivatives.push(last.scale(&exponent.into()) + last.derivative(&frame.slow)? * &sign);
    }
    Ok(Scalar::dot(polynomial.iter().zip(&derivatives)))
}

fn image(cx: &Context, action: &Action, step: &Series, order: Exponent) -> Result<Series> {
    if let (Some(first), Some(start)) = (action.coefficient.valuation_bound(), step.first_exponent())
        && first + start.times(action.power())? >= order
    {
        return Ok(Series::unknown(order));
    }
    let mut value = action
        .polynomial
        .iter()
        .rev()
        .try_fold(Series::default(), |sum, term| euler(cx, &sum)?.plus(&step.scale(term)))?;
    if let (Some(argument), Some(first)) = (&action.argument, action.coefficient.valuation_bound()) {
        value = argument.put_in(cx, &value, order - first)?;
    }
    value.times(&action.coefficient, order)
}

impl Linearised {
    /// The unknowns from one level to below another. The residuals have no term below the first.
    pub fn solve(
        &self,
        cx: &mut Context,
        residuals: &[Series],
        [from, to]: [Exponent; 2],
        free: &Free,
    ) -> Step<Vec<Series>> {
        let residuals = residuals.iter().zip(&self.rows).map(|(residual, row)| {
            let mut rest = residual.cut(*row + to).without_remainder();
            // Lower terms are zero, whether or not the normal form shows it.
            while rest.first_exponent().is_some_and(|first| first < *row + from) {
                rest = rest.without_first();
            }
            rest
        });
        let residuals = residuals.collect_vec();
        let is_resonant = free.values.range(from..to).next().is_some();
        if !is_resonant && residuals.iter().all(Series::is_exact_zero) {
            return Ok(residuals);
        }
        let length = |action: &Action| {
            let own = action.coefficient.cut(self.rows[action.row] - self.columns[action.unknown] + to - from).length();
            own.max(if action.argument.as_ref().is_some_and(|it| it.small.length() > 0) {
                (to - from).ceil() as usize
            } else {
                0
            })
        };
        if self.actions.iter().all(|action| length(action) <= cutoffs::RECURRENCE_TERMS) {
            return self.term_by_term(cx, &residuals, [from, to], free);
        }
        if !is_resonant && let Some(found) = self.outright(cx, &residuals[0], [from, to])? {
            return Ok(vec![found.without_remainder()]);
        }
        let middle = from + (to - from).times(Exponent::HALF)?;
        let first = self.solve(cx, &residuals, [from, middle], free)?;
        let mut rest = residuals.into_iter().map(|residual| vec![residual]).collect_vec();
        for action in &self.actions {
            rest[action.row]
                .push(image(cx, action, &first[action.unknown], self.rows[action.row] + to)?.without_remainder());
        }
        let rest: Vec<_> = rest.iter().map(|parts| Series::sum(parts)).try_collect()?;
        let second = self.solve(cx, &rest, [middle, to], free)?;
        Ok(first.iter().zip(&second).map(|(first, second)| first.plus(second)).try_collect()?)
    }

    /// For b0*d + b1*t*d', by a quotient or an integrating factor.
    fn outright(&self, cx: &mut Context, residual: &Series, [from, to]: [Exponent; 2]) -> Step<Option<Series>> {
        if self.columns.len() > 1 || self.actions.iter().any(|it| it.argument.is_some() || it.polynomial.len() > 2) {
            return Ok(None);
        }
        let (depth, end) = (to - from, self.columns[0] + to);
        let sum = |degree: usize| {
            let parts = self.actions.iter().filter_map(|it| Some(it.coefficient.scale(it.polynomial.get(degree)?)));
            Series::sum(&parts.collect_vec()).map(|sum| sum.shift(self.columns[0] - self.rows[0]).cut(depth))
        };
        let (low, high) = (sum(0)?, sum(1)?);
        let top = if high.length() == 0 { &low } else { &high };
        let Some((_, lead)) = top.first().filter(|first| first.0.is_zero()) else { return Ok(None) };
        let rate =
            low.coefficient(Exponent::ZERO).div(&lead)?.as_rational().map(Exponent::from_rational).transpose()?;
        let has_logs = low.has(Traits::SLOW) || high.has(Traits::SLOW) || residual.has(Traits::SLOW);
        if low.first_exponent().is_some_and(Exponent::is_negative)
            || (high.length() > 0
                && (has_logs || rate.is_none_or(|rate| !(self.columns[0] + from + rate).is_positive())))
        {
            return Ok(None);
        }
        cx.findings.nonzero.extend(lead.has(Traits::PARAMETER).then(|| lead.clone()));
        let scale = lead.inverse()?;
        let reciprocal = top.without_first().scale(&scale).apply(&Elementary::Power((-1).into()), depth)?.scale(&scale);
        let quotient = residual.negated().shift(self.columns[0] - self.rows[0]).times(&reciprocal, end)?;
        let Some(rate) = rate.filter(|_| high.length() > 0) else { return Ok(Some(quotient.cut(end))) };
        let integral = low.times(&reciprocal, depth)?.minus(&Scalar::from(rate).into())?;
        let integral = if integral.length() == 0 { integral } else { integral.euler_integral()? };
        let both =
            parallel::map(vec![integral.negated(), integral], |exponent| exponent.apply(&Elementary::Exp, depth))?;
        let (inverse, factor) = (&both[0], &both[1]);
        let inner = quotient.times(factor, end)?.shift(rate).euler_integral()?.shift(-rate);
        Ok(Some(inner.times(inverse, end)?.cut(end)))
    }

    fn term_by_term(
        &self,
        cx: &mut Context,
        residuals: &[Series],
        [from, to]: [Exponent; 2],
        free: &Free,
    ) -> Step<Vec<Series>> {
        let (size, mut room) = (self.columns.len(), Room::default());
        // For each unknown, equation and gain in level: the polynomial of the actions that keep the argument.
        let mut gains = BTreeMap::<(usize, usize, Exponent), Vec<Scalar>>::new();
        for action in self.actions.iter().filter(|action| action.argument.is_none()) {
            let offset = self.columns[action.unknown] - self.rows[action.row];
            for (exponent, factor) in
                action.coefficient.cut(to - from - offset).terms().iter().filter(|term| (term.0 + offset).is_positive())
            {
                let sum = gains.entry((action.unknown, action.row, *exponent + offset)).or_default();
                sum.resize(sum.len().max(action.polynomial.len()), Scalar::default());
                sum.iter_mut().zip(&action.polynomial).for_each(|(sum, term)| *sum = &*sum + term * factor);
            }
        }
        let mut pending =
            BTreeMap::from_iter(free.values.range(from..to).map(|(level, _)| (*level, vec![Vec::new(); size])));
        let add = |pending: &mut BTreeMap<_, Vec<Vec<Scalar>>>, row: usize, level: Exponent, value: Scalar| {
            pending.entry(level).or_insert_with(|| vec![Vec::new(); size])[row].push(value);
        };
        for (row, residual) in residuals.iter().enumerate() {
            residual.terms().iter().for_each(|term| add(&mut pending, row, term.0 - self.rows[row], term.1.clone()));
        }
        let mut found = vec![Vec::new(); size];
        while let Some((level, sums)) = pending.pop_first() {
            budget::poll()?;
            budget::require_at_least(Limit::Order, found[0].len() as f64)?;
            let right = sums.into_iter().map(|terms| -Scalar::sum(terms)).collect_vec();
            if right.iter().all(Scalar::is_plainly_zero) && !free.values.contains_key(&level) {
                continue;
            }
            for (unknown, value) in
                self.one_level(cx, level, right, free)?.into_iter().enumerate().filter(|it| !it.1.is_plainly_zero())
            {
                let exponent = self.columns[unknown] + level;
                for ((_, row, gain), polynomial) in
                    gains.iter().filter(|gain| gain.0.0 == unknown && level + gain.0.2 < to)
                {
                    add(&mut pending, *row, level + *gain, applied(cx, polynomial, exponent, &value)?);
                }
                for action in
                    self.actions.iter().filter(|action| action.unknown == unknown && action.argument.is_some())
                {
                    let offset = self.rows[action.row];
                    let image = image(cx, action, &Series::monomial(value.clone(), exponent), offset + to)?;
                    let later = image.terms().iter().filter(|term| term.0 - offset > level && term.0 - offset < to);
                    later.for_each(|term| add(&mut pending, action.row, term.0 - offset, term.1.clone()));
                }
                found[unknown].push((exponent, room.admit(value)?));
            }
        }
        Ok(found.into_iter().map(|terms| Series::from_sorted(terms, None)).collect())
    }

    /// What the leading part makes of one unknown's coefficient at a level, in each equation.
    fn leading_image(
        &self,
        cx: &Context,
        level: Exponent,
        unknown: usize,
        coefficient: &Scalar,
    ) -> Result<Vec<Scalar>> {
        let (exponent, frame) = (self.columns[unknown] + level, &cx.atlas.frame);
        let term = |(scale, polynomial): &(Scalar, Vec<Scalar>)| {
            let value = applied(cx, polynomial, exponent, coefficient)?;
            if scale.is_one() {
                return Ok(value);
            }
            let slow = frame.slow_for(&(&frame.log + scale.log()?));
            Ok::<_, Error>(
                value.substitute(&|symbol| (*symbol == frame.slow).then(|| slow.clone()))? * scale.pow(exponent)?,
            )
        };
        self.indicial
            .iter()
            .map(|row| row[unknown].iter().map(term).process_results(|terms| Scalar::sum(terms)))
            .collect()
    }

    fn one_level(&self, cx: &mut Context, level: Exponent, right: Vec<Scalar>, free: &Free) -> Step<Vec<Scalar>> {
        let is_constant = |group: &(Scalar, Vec<Scalar>)| group.0.is_one() && group.1.len() == 1;
        if self.indicial.iter().flatten().flatten().all(is_constant) || !right.iter().any(|it| it.has(Traits::SLOW)) {
            let (size, mut rows) = (self.columns.len(), self.matrix_at(level)?);
            if let ([only], [value]) = (&rows[..], &right[..])
                && only[0].as_rational().is_some_and(|it| !it.is_zero())
            {
                return Ok(vec![value.div(&only[0])?]);
            }
            rows.iter_mut().zip(&right).for_each(|(row, value)| row.push(value.clone()));
            let pivots = reduce(&mut rows, size)?.1;
            if pivots.len() == size {
                self.state(cx, &pivots);
                return Ok(rows.iter_mut().filter_map(Vec::pop).collect());
            }
        }
        let given = free.values.get(&level).map_or(&[][..], Vec::as_slice);
        let (values, places) = self.with_logarithms(cx, level, &right, &free.log, given)?;
        if places.len() != given.len() {
            let exponent = self.columns[0] + level;
            let place = cx.atlas.frame.monomial(&1.into(), exponent);
            return Err(Error::undecided(format!("the equations do not fix the coefficient of {place}")).into());
        }
        Ok(values)
    }

    fn state(&self, cx: &mut Context, pivots: &[Scalar]) {
        // Only their product must not vanish.
        if !self.is_generic && pivots.iter().any(|pivot| pivot.has(Traits::PARAMETER)) {
            cx.findings.nonzero.push(pivots.iter().fold(1.into(), |product, pivot| product * pivot));
        }
    }

    /// The coefficients that are free at a level, in falling order of size.
    pub fn free_places(&self, cx: &mut Context, level: Exponent, log: &Scalar) -> Step<Vec<Place>> {
        Ok(self.with_logarithms(cx, level, &vec![Scalar::default(); self.rows.len()], log, &[])?.1)
    }

    /// One level, as polynomials in the logarithm with undetermined coefficients.
    fn with_logarithms(
        &self,
        cx: &mut Context,
        level: Exponent,
        right: &[Scalar],
        log: &Scalar,
        given: &[Scalar],
    ) -> Step<(Vec<Scalar>, Vec<Place>)> {
        let (size, slow) = (self.columns.len(), Scalar::from(cx.atlas.frame.slow.clone()));
        let in_logs = |value: &Scalar| {
            let refusal = || Error::unsupported("the solution is an endless series in 1/log, not one in powers");
            value.coefficients_in(&slow).ok_or_else(refusal)
        };
        let right: Vec<_> = right.iter().map(|value| in_logs(&cx.in_full(value)?)).try_collect()?;
        let rank = reduce(&mut self.matrix_at(level)?, size)?.0.len();
        let degrees = |column: usize| {
            self.indicial.iter().map(|row| row[column].iter().map(|it| it.1.len()).sum::<usize>()).max()
        };
        let extra = if rank == size { 0 } else { (0..size).filter_map(degrees).sum() };
        let count = right.iter().map(Vec::len).max().unwrap_or(0).max(1) + extra;
        // The smallest come first, so that each free coefficient is the greatest of its solution.
        let places =
            itertools::iproduct!(0..count, (0..size).rev()).map(|(degree, unknown)| (unknown, degree)).collect_vec();
        let mut rows = vec![vec![Scalar::default(); places.len() + 1]; size * count];
        for (column, (unknown, degree)) in places.iter().enumerate() {
            for (row, value) in self.leading_image(cx, level, *unknown, &log.powi(*degree as i64)?)?.iter().enumerate()
            {
                in_logs(value)?
                    .into_iter()
                    .take(count)
                    .enumerate()
                    .for_each(|(k, term)| rows[row * count + k][column] = term);
            }
        }
        for (row, terms) in right.into_iter().enumerate() {
            terms.into_iter().enumerate().for_each(|(k, term)| rows[row * count + k][places.len()] = term);
        }
        let (columns, pivots) = reduce(&mut rows, places.len())?;
        for row in &rows[columns.len()..] {
            require_fixed(&row[places.len()])?;
            if !row[places.len()].is_zero()? {
                return Err(Error::undefined("the equations contradict each other at a later term").into());
            }
        }
        if size > 1 || rows.iter().any(|row| !row[places.len()].is_plainly_zero()) {
            self.state(cx, &pivots);
        }
        let open = (0..places.len()).rev().filter(|column| !columns.contains(column)).collect_vec();
        let mut values = vec![Scalar::default(); size];
        let mut add = |column: usize, value: Scalar| {
            let (unknown, degree) = places[column];
            log.powi(degree as i64).map(|power| values[unknown] = &values[unknown] + value * power)
        };
        open.iter().zip(given).try_for_each(|(column, value)| add(*column, value.clone()))?;
        for (row, column) in rows.iter().zip(columns) {
            add(
                column,
                &row[places.len()] - Scalar::dot(open.iter().zip(given).map(|(column, value)| (&row[*column], value))),
            )?;
        }
        cx.findings.has_log |= values.iter().any(|value| value.has(Traits::SLOW));
        Ok((values, open.into_iter().map(|column| places[column]).collect()))
    }
}
