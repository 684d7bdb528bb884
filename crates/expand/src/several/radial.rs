//! Divisors that cancel, as in sin(x + y)/(x + y). Along the lines through the point, each term of such a function
//! is a polynomial in the direction, and so no variable need be taken smaller than another.

use branchwise_expr::Expr;
use branchwise_scalar::{Exponent, Scalar, Traits};
use branchwise_series::Series;
use branchwise_series::multivariate::Multivariate;
use itertools::Itertools;

use super::context::{Context, Step, Stop};
use super::scheme::total;
use crate::engine::SeriesByDirection;
use crate::graph::Node;
use crate::request::{Extent, Over, Request};
use crate::rules;

const SCALE: &str = "\0_scale";

/// The degrees past the order in which a divisor must cancel too.
const LOOKOUT: Exponent = Exponent::whole(2);

impl Context<'_> {
    /// The expansion of a whole function, which is ordered only if it must be.
    pub fn whole(&mut self, node: &Node) -> Step<Multivariate> {
        let result = self.series(node);
        if !matches!(result, Err(Stop::Steeper(1))) || node.has_remainder() {
            return result;
        }
        let order = total(&self.working.iter().flatten().copied().collect_vec());
        // Most divisors that do not cancel show it at once.
        if self.by_degrees(node, order.min(LOOKOUT))?.is_none() {
            return result;
        }
        let Some((sum, divisors)) = self.by_degrees(node, order + LOOKOUT)? else { return result };
        let (own, others): (Vec<_>, Vec<_>) = divisors.into_iter().partition(|divisor| self.is_in_variables(divisor));
        for divisor in &others {
            let divisor = self.reader.read(divisor)?;
            self.reader.nonzero.push(divisor);
        }
        let least =
            sum.valuations()?.into_iter().map(|least| Some(least.unwrap_or(Exponent::ZERO).min(Exponent::ZERO)));
        let (least, mut series) = (least.collect_vec(), sum);
        for row in (0..least.len()).filter(|row| self.working[*row].is_some()) {
            let mut tail = least.clone();
            tail[row] = self.working[row];
            series = series.plus(&Multivariate::unknown(&self.grading, row, tail))?;
        }
        if !own.is_empty() {
            let zeros = own.iter().map(|divisor| format!("{divisor} = 0")).join(" or ");
            self.notes.push(format!("The remainder is not proved uniform near {zeros}."));
        }
        Ok(series)
    }

    /// The terms of total degree below `order`, if they are finitely many; and the divisors that were met.
    fn by_degrees(&mut self, node: &Node, order: Exponent) -> Step<Option<(Multivariate, Vec<Expr>)>> {
        let (scale, names) = (Expr::symbol(SCALE), (0..self.axes.len()).map(|at| format!("\0_base{at}")).collect_vec());
        let (mut there, mut back) = (Vec::new(), Vec::new());
        for ((axis, variable), name) in self.axes.iter().zip(&self.request.variables).zip(&names) {
            let base = &scale * Expr::symbol(name);
            there.push((&**variable, axis.centre.as_ref().map_or_else(|| base.powi(-1), |it| it.to_expr() + &base)));
            back.push((&**name, axis.frame.base.clone()));
        }
        let request = Request::new(node.written().substitute(&there), SCALE, 0.into(), Extent::Known);
        let (problem, _) = rules::problem(Request { over: Over::Right, facts: self.request.facts.clone(), ..request })?;
        let found = match SeriesByDirection::new(&problem, order) {
            Err(fault) => return if fault.error.is_fatal() { Err(fault.error.into()) } else { Ok(None) },
            Ok(found) => found,
        };
        let (value, condition) = found.principal()?;
        let series = match &value.0[..] {
            [] if condition.is_true() => Series::default(),
            [part] if condition.is_true() && part.is_plain() && !part.series.has(Traits::SLOW) => {
                part.series.cut(order)
            }
            _ => return Ok(None),
        };
        let mut sum = self.constant(0.into());
        for (_, coefficient) in series.terms() {
            for (number, term) in coefficient.tidy()?.terms() {
                let term = self.lower(&term.to_expr().substitute(&back))?;
                match self.series(&term) {
                    Ok(term) if term.tail().iter().all(Option::is_none) => {
                        sum = sum.plus(&term.scale(&number.into())?)?
                    }
                    Err(Stop::Failed(fault)) if fault.error.is_fatal() => return Err(fault.into()),
                    _ => return Ok(None),
                }
            }
        }
        let divisors = found.nonzero.iter().flat_map(Scalar::vanishing_factors).unique();
        Ok(Some((sum, divisors.map(|divisor| divisor.to_expr().substitute(&back)).collect())))
    }
}
