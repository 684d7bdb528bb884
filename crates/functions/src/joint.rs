//! A call in which an argument before the last varies, alone or with others.
//!
//! Where the function is analytic in all its arguments, it is its Taylor series in the last one that varies, whose
//! coefficients are calls in which fewer vary. Elsewhere its entry gives an identity, or a series of its own.

use branchwise_expr::{Constant, Expr, Function, Kind};
use branchwise_kernel::budget::{self, Limit};
use branchwise_kernel::{Error, Result};

use crate::prelude::*;
use crate::{Method, Site};

/// What to put for the call. Nothing, if it is analytic at the limit, or if it has its usual identity at infinity.
pub type JointRule = fn(&mut dyn Site, &Motion) -> Result<Option<Joint>>;

/// A call, with the limit of each of its arguments. Its site takes no varying quantity to be zero.
pub struct Motion<'a> {
    pub function: &'a Function,
    /// Each that varies is a symbol.
    pub arguments: &'a [Expr],
    /// In normal form, and `zoo` for one that is unbounded.
    pub limits: &'a [Expr],
}

pub enum Joint {
    /// The same function in other terms.
    Identity(Expr),
    Jet(Jet),
}

/// For each n, the call is a formula plus a bounded multiple of the n-th power of the greatest of some small
/// quantities.
pub struct Jet {
    /// The jet holds only if these tend to zero.
    pub small: Vec<Expr>,
    pub formula: Box<dyn Fn(i64) -> Result<Expr>>,
    /// Whether it continues the function in the last argument, and so lacks the jumps across its cuts.
    pub is_continued: bool,
}

impl Joint {
    pub(crate) fn jet(small: Vec<Expr>, formula: impl Fn(i64) -> Result<Expr> + 'static) -> Self {
        Self::Jet(Jet { small, formula: Box::new(formula), is_continued: false })
    }
}

/// The arguments, with the items of each list in its place.
pub(crate) fn items(arguments: &[Expr]) -> impl Iterator<Item = &Expr> {
    arguments.iter().flat_map(Expr::items)
}

pub(crate) fn is_unbounded(limit: &Expr) -> bool {
    *limit == Constant::ComplexInfinity.into()
}

/// The arguments with another item at this place.
fn with_item(arguments: &[Expr], place: usize, other: &Expr) -> Vec<Expr> {
    let mut places = 0..;
    let mut item = |own: &Expr| if places.next() == Some(place) { other.clone() } else { own.clone() };
    let argument = |own: &Expr| match own.kind() {
        Kind::List(list) => Expr::list(list.iter().map(&mut item).collect()),
        _ => item(own),
    };
    arguments.iter().map(argument).collect()
}

/// The sum of the coefficients times the powers of the base.
pub(crate) fn polynomial(coefficients: Vec<Expr>, base: &Expr) -> Expr {
    let terms = coefficients.into_iter().zip(0..).filter(|term| term.0.as_integer() != Some(0));
    Expr::sum(terms.map(|(coefficient, k)| if k == 0 { coefficient } else { coefficient * base.powi(k) }))
}

impl Motion<'_> {
    pub fn expansion(&self, site: &mut dyn Site) -> Result<Joint> {
        let entry = self.function.entry();
        if let Some(entry) = entry {
            let rule = entry.jointly.filter(|_| self.function.derivative_order() == 0);
            let refusal = || Error::unsupported(format!("{} can be expanded only in its last argument", entry.name));
            if let Some(joint) = rule.ok_or_else(refusal)?(site, self)? {
                return Ok(joint);
            }
        }
        let last = self.arguments.len() - 1;
        let at_infinity = entry.and_then(|entry| Some((entry, entry.singular.iter().find(|it| it.0 == "zoo")?.1)));
        match at_infinity {
            _ if (0..last).any(|place| self.is_unbounded(place)) => Err(self.refusal("a parameter is unbounded")),
            Some((entry, text)) if self.is_unbounded(last) => Ok(Joint::Identity(entry.instance(text, self.arguments))),
            _ if self.is_unbounded(last) => Err(self.refusal("its argument is unbounded and a parameter varies")),
            _ => Ok(self.power_series(1).unwrap_or_else(|| Joint::Jet(self.taylor_series()))),
        }
    }

    pub(crate) fn varies(&self, place: usize) -> bool {
        self.arguments[place] != self.limits[place]
    }

    pub(crate) fn is_unbounded(&self, place: usize) -> bool {
        self.limits[place].items().iter().any(is_unbounded)
    }

    pub(crate) fn refusal(&self, circumstance: &str) -> Error {
        let name = self.function.name().trim_start_matches('_');
        Error::unsupported(format!("no series of {name} is known where {circumstance}"))
    }

    /// The function's own power series, if it is one. The coefficients after the first so many must be bounded.
    pub(crate) fn power_series(&self, least: i64) -> Option<Joint> {
        let Method::Series(coefficients) = self.function.entry()?.method else { return None };
        let (base, orders) = self.arguments.split_last().map(|(base, orders)| (base.clone(), orders.to_vec()))?;
        Some(Joint::jet(vec![base.clone()], move |count| {
            Ok(polynomial(coefficients(&orders, count.max(least))?, &base))
        }))
    }

    /// In the last argument that varies.
    pub fn taylor_series(&self) -> Jet {
        const POINT: &str = "\0_point";
        let pairs: Vec<_> = items(self.arguments).zip(items(self.limits)).collect();
        let place = pairs.iter().rposition(|(argument, limit)| argument != limit).unwrap_or(0);
        let (change, limit) = (pairs[place].0 - pairs[place].1, pairs[place].1.clone());
        let call = Expr::new(Kind::Call(self.function.clone(), with_item(self.arguments, place, &Expr::symbol(POINT))));
        let small = vec![change.clone()];
        let formula = move |count: i64| {
            budget::require(Limit::Order, count as f64)?;
            let mut coefficients = vec![call.clone()];
            for k in 1..count {
                coefficients.push(coefficients[k as usize - 1].derivative(POINT)? / Expr::from(k));
            }
            Ok(polynomial(coefficients, &change).substitute(&[(POINT, limit.clone())]))
        };
        Jet { small, formula: Box::new(formula), is_continued: place + 1 == pairs.len() }
    }
}

/// The rule of a function that is analytic in its parameters wherever they are finite.
pub(crate) const REGULAR: Option<JointRule> = Some(|_, _| Ok(None));
