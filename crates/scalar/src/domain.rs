//! The values that a symbol may take.

use std::cmp::Ordering;
use std::sync::Arc;

use branchwise_expr::{Comparator, Expr};
use branchwise_functions::prelude::*;
use branchwise_kernel::{Error, Rational, Result};

use crate::facts::Facts;
use crate::inequalities::{End, Inequality, Linear, System};
use crate::{Scalar, Signs, Symbol};

/// The complex plane, or an interval of the real line, or the whole numbers in one. Each end says whether it is included.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Domain {
    pub(crate) real: bool,
    pub(crate) whole: bool,
    pub(crate) lower: Option<(Rational, bool)>,
    pub(crate) upper: Option<(Rational, bool)>,
    /// What the interval, which then only encloses the values, cannot say.
    pub(crate) ties: Option<Arc<Ties>>,
}

/// The inequalities that join a parameter to others, or to irrational constants.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Ties {
    pub own: String,
    /// The parameters in the system, and whether each is whole. Those that are come first.
    pub members: Vec<(String, bool)>,
    pub system: System,
}

impl Ties {
    fn of(name: &str, facts: &Facts) -> Result<Self> {
        let real = facts.real_names();
        let mut others: Vec<_> = facts.inequalities.iter().collect();
        others.retain(|row| row.form.multiples.keys().all(|name| real.contains(&name)));
        let mut joined = vec![name];
        while let Some(place) =
            others.iter().position(|row| joined.iter().any(|name| row.form.multiples.contains_key(*name)))
        {
            joined.extend(others.remove(place).form.multiples.keys().map(String::as_str));
        }
        let mut system = System::default();
        for row in &facts.inequalities {
            let names = || row.form.multiples.keys();
            if names().all(|name| joined.contains(&name.as_str()) && real.contains(&name)) {
                system.0.push(if names().all(|name| facts.whole.contains(name)) {
                    row.among_integers()?
                } else {
                    row.clone()
                });
            }
        }
        let members = real.into_iter().filter(|name| joined.contains(&name.as_str()));
        let mut members: Vec<_> = members.map(|name| (name.clone(), facts.whole.contains(name))).collect();
        members.sort_by_key(|member| !member.1);
        Ok(Self { own: name.to_owned(), members, system })
    }

    fn facts(&self) -> impl Iterator<Item = Expr> {
        let kinds =
            self.members.iter().map(|(name, whole)| Expr::symbol(name).apply(if *whole { "integer" } else { "real" }));
        kinds.chain(self.system.0.iter().map(|Inequality { form, closed }| {
            let terms = form.multiples.iter().map(|(name, multiple)| multiple.to_expr() * Expr::symbol(name));
            (-&form.constant).to_expr().compare(below(*closed), &Expr::sum(terms))
        }))
    }
}

fn below(closed: bool) -> Comparator {
    if closed { Comparator::LessOrEqual } else { Comparator::Less }
}

/// A rational end that is no further in than this one. `outward` is -1 for a lower end, and 1 for an upper.
fn rational_end(end: &End, outward: i64) -> Result<Option<(Rational, bool)>> {
    let Some((value, closed)) = end else { return Ok(None) };
    if let Some(exact) = value.as_rational() {
        return Ok(Some((exact.clone(), *closed)));
    }
    let scale = Rational::from(-outward << 20);
    let scaled = value.scale(&scale);
    let rounded = scaled.floor()?;
    let is_met = *closed && rounded.equals(&scaled)?;
    rounded.as_rational().map(|rounded| Ok((rounded.div(&scale)?, is_met))).transpose()
}

impl Domain {
    pub fn real() -> Self {
        Self { real: true, ..Self::default() }
    }

    pub fn above(bound: i64) -> Self {
        Self { lower: Some((bound.into(), false)), ..Self::real() }
    }

    pub fn below(bound: i64) -> Self {
        Self { upper: Some((bound.into(), false)), ..Self::real() }
    }

    /// The domain of a parameter, by the facts. A fact is `real(a)`, `integer(n)`, a linear inequality, or an
    /// inequation, which narrows no domain. Each side of an inequality is real, and it counts once all its symbols are.
    pub fn of(name: &str, facts: &[Expr]) -> Result<Self> {
        let facts = Facts::read(facts)?;
        let ties = Ties::of(name, &facts)?;
        let Some(&(_, whole)) = ties.members.iter().find(|member| member.0 == name) else { return Ok(Self::default()) };
        if !ties.system.has_interior()? {
            return Err(Error::invalid(format!("these facts leave no interval for {name}"))
                .with_help("forget() clears the facts; to give a parameter one value, assign to it"));
        }
        let ends = ties.system.range(name)?;
        let is_interval = ties.members.len() == 1 && ends.iter().flatten().all(|end| end.0.as_rational().is_some());
        let (lower, upper) = (rational_end(&ends[0], -1)?, rational_end(&ends[1], 1)?);
        Ok(Self { real: true, whole, lower, upper, ties: (!is_interval).then(|| ties.into()) })
    }

    /// Facts about a symbol, from which [`Self::of`] finds this domain again. If the domain depends on more than
    /// rational bounds, they are about the parameter under its own name.
    pub fn facts(&self, symbol: &Expr) -> Vec<Expr> {
        if let Some(ties) = &self.ties {
            return ties.facts().collect();
        }
        let lower = self.lower.iter().map(|(end, closed)| Expr::from(end.clone()).compare(below(*closed), symbol));
        let upper = self.upper.iter().map(|(end, closed)| symbol.compare(below(*closed), &end.clone().into()));
        lower.chain(upper).chain(self.real.then(|| symbol.apply(if self.whole { "integer" } else { "real" }))).collect()
    }

    /// The bounds as inequalities in an unknown of this name.
    pub(crate) fn bounds(&self, name: &str) -> impl Iterator<Item = Inequality> {
        [(&self.lower, 1), (&self.upper, -1)].into_iter().filter_map(move |(end, sign)| {
            let (end, closed) = end.clone()?;
            let constant = Scalar::from(end).scale(&(-sign).into());
            Some(Inequality { form: Linear { multiples: [(name.to_owned(), sign.into())].into(), constant }, closed })
        })
    }

    /// Whether a real domain comes up to a real point from the left, and from the right, as far as is known.
    /// A complex domain gives nothing.
    pub fn sides(&self, point: &Scalar) -> Result<Option<[bool; 2]>> {
        let past = |end: &Option<(Rational, bool)>| match end {
            Some(end) => (point - Scalar::from(end.0.clone())).sign(),
            None => Ok(None),
        };
        let (low, high) = (past(&self.lower)?, past(&self.upper)?);
        let is_off_axis = point.im()?.sign()?.is_some_and(Ordering::is_ne);
        let own = self.ties.as_ref().map(|ties| Scalar::from(Symbol::parameter(&ties.own, self.clone())));
        let offsets = own.and_then(|own| (own - point).signs()).unwrap_or(Signs::all());
        let left =
            low.is_none_or(Ordering::is_gt) && high.is_none_or(Ordering::is_le) && offsets.contains(Signs::NEGATIVE);
        let right =
            low.is_none_or(Ordering::is_ge) && high.is_none_or(Ordering::is_lt) && offsets.contains(Signs::POSITIVE);
        Ok(self.real.then_some([left && !is_off_axis, right && !is_off_axis]))
    }

    /// The same at infinity: whether a real domain reaches -oo, and oo.
    pub fn ends(&self) -> Option<[bool; 2]> {
        self.real.then_some([self.lower.is_none(), self.upper.is_none()])
    }

    pub(crate) fn signs(&self) -> Option<Signs> {
        let mut signs = self.real.then_some(Signs::all())?;
        for (end, inward, outside) in
            [(&self.lower, Ordering::Greater, Signs::NEGATIVE), (&self.upper, Ordering::Less, Signs::POSITIVE)]
        {
            match end {
                Some((bound, true)) if bound.is_zero() => signs -= outside,
                Some((bound, _)) if bound.is_zero() || bound.sign() == inward => signs -= outside | Signs::ZERO,
                _ => {}
            }
        }
        Some(signs)
    }
}
