//! The terms of a form, in falling order of size.

use branchwise_kernel::Error;
use branchwise_kernel::budget::{self, Limit};
use branchwise_scalar::Scalar;

use super::Field;
use super::basis::Basis;
use super::form::{Form, Id, Powers};
use super::leading::{Next, divisor, lead, next};
use super::signs::size;
use super::written::shown;
use crate::engine::{Step, tried};
use crate::request::Extent;

/// Where a list of terms ends: at the first of these bounds, or at a term of which only a bound is known.
pub(crate) struct Until {
    pub count: usize,
    /// The exponent of the variable, beside any faster factor. Whatever varies more slowly then stays exact.
    pub order: Option<Scalar>,
    pub above: Option<Powers>,
}

impl Until {
    /// Operands that have so many terms may leave endless terms above their remainders, of which as many are listed.
    pub fn of(extent: &Extent, operand_terms: usize) -> Self {
        let (count, order) = match extent {
            Extent::Terms(count) => (*count, None),
            Extent::Order(order) => (usize::MAX, Some(order.clone().into())),
            Extent::Known => (2 * operand_terms.max(6), None),
        };
        Self { count, order, above: None }
    }
}

#[derive(Default)]
pub(crate) struct Listing {
    /// Each monomial, with its coefficient.
    pub terms: Vec<(Powers, Form)>,
    /// A bound on the rest, unless there is none.
    pub remainder: Option<Powers>,
}

/// The terms, with constant coefficients; or with exact ones in whatever varies more slowly than `by`.
pub(crate) fn list(field: &mut Field, form: &Form, by: Option<&Form>, until: Until) -> Step<Listing> {
    let mut base = until.order.as_ref().map(|_| Basis::VARIABLE);
    if let Some(by) = by {
        let error = || Error::invalid("by must tend to 0 or to infinity, as exp(-x), 1/x or 1/log(x) does");
        let monomial = divisor(field, by)?.monomial;
        base = Some(field.basis.fastest(&monomial).ok_or_else(error)?);
    } else if let (Some(level), Some(variable)) = (field.basis.level(form), base) {
        // A function of logarithms alone has its series in those.
        base = [level, variable].into_iter().min_by_key(|id| field.basis.rank(*id));
    }
    let mut lister = Lister { until, listing: Listing::default() };
    lister.walk(field, form, &Powers::default(), base)?;
    Ok(lister.listing)
}

struct Lister {
    until: Until,
    listing: Listing,
}

impl Lister {
    /// Lists the terms of factor*form, until there is a remainder. A coefficient before the base stays exact.
    fn walk(&mut self, field: &mut Field, form: &Form, factor: &Powers, mut base: Option<Id>) -> Step<()> {
        budget::require(Limit::Order, self.listing.terms.len() as f64)?;
        let level = field.basis.level(form);
        let is_exact =
            level.is_none_or(|level| base.is_some_and(|base| field.basis.rank(level) < field.basis.rank(base)));
        if is_exact {
            let Some(first) = lead(field, form)? else { return Ok(()) };
            let monomial = factor.times(&first.monomial);
            let is_below = match &self.until.above {
                Some(bound) => size(field, &monomial.over(bound))?.is_le(),
                None => false,
            };
            if is_below || self.listing.terms.len() >= self.until.count || field.waves.is_unknown(&first.coefficient) {
                self.listing.remainder = Some(monomial);
                return Ok(());
            }
            if level.is_none() || tried(shown(field, form))?.is_ok() {
                self.listing.terms.push((factor.clone(), form.clone()));
                return Ok(());
            }
            base = level;
        }
        let (Some(level), mut from) = (level, 0) else { return Ok(()) };
        let bound = self.until.order.clone().filter(|_| base == Some(level));
        while self.listing.remainder.is_none() {
            match next(field, form, level, from, bound.as_ref())? {
                Next::End => break,
                Next::Bound(coefficient) => {
                    let logs = lead(field, &coefficient)?.map(|lead| lead.monomial).unwrap_or_default();
                    let logs = if size(field, &logs)?.is_gt() { logs } else { Powers::default() };
                    self.listing.remainder =
                        Some(factor.times(&logs).times(&Powers::of(level, bound.clone().unwrap_or_default())));
                }
                Next::Term(place, (exponent, coefficient)) => {
                    // An order bounds no faster element, so only its first power is listed.
                    if from > 0 && self.until.order.is_some() && bound.is_none() {
                        self.until.count = 0;
                    }
                    self.walk(field, &coefficient, &factor.times(&Powers::of(level, exponent)), base)?;
                    from = place + 1;
                }
            }
        }
        Ok(())
    }
}
