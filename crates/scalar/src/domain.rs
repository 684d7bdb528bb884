//! The values that a symbol may take.

use std::cmp::Ordering;

use branchwise_expr::{Comparator, Expr, Kind};
use branchwise_functions::prelude::*;
use branchwise_kernel::{Error, Rational, Result};

use crate::{Scalar, Signs};

/// The complex plane, or an interval of the real line. Each end says whether it is included.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Domain {
    pub(crate) real: bool,
    pub(crate) lower: Option<(Rational, bool)>,
    pub(crate) upper: Option<(Rational, bool)>,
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

    /// The domain of a parameter, by the facts about it. A fact is `real(a)`, a rational bound on one
    /// parameter, or an inequation, which narrows no domain.
    pub fn of(name: &str, facts: &[Expr]) -> Result<Self> {
        let mut domain = Self::default();
        for fact in facts {
            domain.learn(name, fact)?;
        }
        match (&domain.lower, &domain.upper) {
            (Some(lower), Some(upper)) if lower.0 >= upper.0 => {
                Err(Error::invalid(format!("these facts leave no interval for {name}"))
                    .with_help("forget() clears the facts; to give a parameter one value, assign to it"))
            }
            _ => Ok(domain),
        }
    }

    /// Facts about a symbol, from which [`Self::of`] finds this domain again.
    pub fn facts(&self, symbol: &Expr) -> Vec<Expr> {
        let below = |closed| if closed { Comparator::LessOrEqual } else { Comparator::Less };
        let lower = self.lower.iter().map(|(end, closed)| Expr::from(end.clone()).compare(below(*closed), symbol));
        let upper = self.upper.iter().map(|(end, closed)| symbol.compare(below(*closed), &end.clone().into()));
        lower.chain(upper).chain(self.real.then(|| symbol.apply("real"))).collect()
    }

    fn learn(&mut self, name: &str, fact: &Expr) -> Result<()> {
        use Comparator::*;
        let refusal = || {
            Error::unsupported(format!("{} cannot be assumed", fact.brief()))
                .with_help("a fact is real(a), a rational bound such as 0 < a <= 1, or an inequation such as a != b")
        };
        match fact.kind() {
            Kind::And(facts) => facts.iter().try_for_each(|fact| self.learn(name, fact))?,
            Kind::Call(function, symbols) if function.name() == "real" => {
                for symbol in symbols {
                    self.real |= symbol.as_symbol().ok_or_else(refusal)? == name;
                }
            }
            Kind::Relation(NotEqual, ..) => {}
            Kind::Relation(comparator @ (Less | LessOrEqual | Greater | GreaterOrEqual), left, right) => {
                let (small, large) =
                    if matches!(comparator, Less | LessOrEqual) { (left, right) } else { (right, left) };
                let closed = matches!(comparator, LessOrEqual | GreaterOrEqual);
                let (symbol, bound, end, tighter) = match (small.as_number(), large.as_number()) {
                    (Some(bound), None) => (large, bound, &mut self.lower, Ordering::Greater),
                    (None, Some(bound)) => (small, bound, &mut self.upper, Ordering::Less),
                    _ => return Err(refusal()),
                };
                if symbol.as_symbol().ok_or_else(refusal)? == name {
                    self.real = true;
                    if end.as_ref().is_none_or(|old| bound.cmp(&old.0) == tighter || (*bound == old.0 && !closed)) {
                        *end = Some((bound.clone(), closed));
                    }
                }
            }
            _ => return Err(refusal()),
        }
        Ok(())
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
        let left = low.is_none_or(Ordering::is_gt) && high.is_none_or(Ordering::is_le);
        let right = low.is_none_or(Ordering::is_ge) && high.is_none_or(Ordering::is_lt);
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
