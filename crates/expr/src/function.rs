//! The head of a call.

use std::any::Any;
use std::cmp::Ordering;
use std::sync::Arc;

use crate::{Dialect, Expr};

/// What printing needs of a known function. Whoever makes the description knows the rest.
pub trait Description: Any + Sync {
    fn name(&self) -> &'static str;

    /// The call in another system that has the function: a name that takes the same arguments, or a
    /// [template](crate::pieces).
    fn spelling(&self, dialect: Dialect, arguments: &[Expr]) -> Option<&'static str>;

    /// The call in simpler functions, for a system that lacks this one.
    fn defined(&self, arguments: &[Expr]) -> Option<Expr>;
}

/// A known function, or an unspecified one, or a derivative of either in the last argument. An unspecified one may be
/// differentiated in the others too.
#[derive(Clone)]
pub struct Function {
    identity: Identity,
    derivative_order: usize,
}

#[derive(Clone)]
enum Identity {
    Known(&'static dyn Description),
    Unspecified(Arc<str>),
    /// An unspecified function, with the orders of its derivative in the arguments before the last, not all 0.
    Partial(Arc<(Box<str>, Vec<usize>)>),
}

impl Function {
    /// No two known functions may have one name.
    pub fn known(description: &'static dyn Description) -> Self {
        Self { identity: Identity::Known(description), derivative_order: 0 }
    }

    pub fn unspecified(name: &str) -> Self {
        Self { identity: Identity::Unspecified(name.into()), derivative_order: 0 }
    }

    pub fn name(&self) -> &str {
        match &self.identity {
            Identity::Known(description) => description.name(),
            Identity::Unspecified(name) => name,
            Identity::Partial(partial) => &partial.0,
        }
    }

    #[inline]
    pub fn description(&self) -> Option<&'static dyn Description> {
        if let Identity::Known(description) = self.identity { Some(description) } else { None }
    }

    pub fn derivative_order(&self) -> usize {
        self.derivative_order
    }

    /// The derivative of this further order, as a function of its own.
    pub fn differentiated(&self, order: usize) -> Self {
        Self { derivative_order: self.derivative_order + order, ..self.clone() }
    }

    /// The order of the derivative in each argument, if it is taken in any but the last.
    pub fn partial_orders(&self) -> Option<Vec<usize>> {
        (!self.earlier_orders().is_empty()).then(|| [self.earlier_orders(), &[self.derivative_order]].concat())
    }

    /// The unspecified function of this name, with a derivative of the given order in each argument.
    pub fn partial(name: &str, orders: &[usize]) -> Self {
        let (last, earlier) = orders.split_last().unwrap_or((&0, &[]));
        let identity = match earlier.iter().all(|order| *order == 0) {
            true => Identity::Unspecified(name.into()),
            false => Identity::Partial(Arc::new((name.into(), earlier.to_vec()))),
        };
        Self { identity, derivative_order: *last }
    }

    /// The derivative of an unspecified function in one of the `count` arguments before its last.
    pub fn differentiated_in(&self, place: usize, count: usize) -> Self {
        let order = |at| self.earlier_orders().get(at).unwrap_or(&0) + usize::from(at == place);
        Self::partial(self.name(), &(0..count).map(order).chain([self.derivative_order]).collect::<Vec<_>>())
    }

    /// The last argument of so many in which it is differentiated, the order there, and the function without that.
    pub(crate) fn outermost_derivative(&self, count: usize) -> Option<(usize, usize, Self)> {
        if self.derivative_order > 0 {
            return Some((count.checked_sub(1)?, self.derivative_order, Self { derivative_order: 0, ..self.clone() }));
        }
        let mut orders = self.partial_orders()?;
        let place = orders.iter().take(count).rposition(|order| *order > 0)?;
        Some((place, std::mem::take(&mut orders[place]), Self::partial(self.name(), &orders)))
    }

    fn earlier_orders(&self) -> &[usize] {
        if let Identity::Partial(partial) = &self.identity { &partial.1 } else { &[] }
    }

    fn key(&self) -> (&str, usize, bool) {
        (self.name(), self.derivative_order, self.description().is_some())
    }
}

impl PartialEq for Function {
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key() && self.earlier_orders() == other.earlier_orders()
    }
}

impl Eq for Function {}

impl Ord for Function {
    fn cmp(&self, other: &Self) -> Ordering {
        self.key().cmp(&other.key()).then_with(|| self.earlier_orders().cmp(other.earlier_orders()))
    }
}

impl PartialOrd for Function {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl std::hash::Hash for Function {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.key().hash(state);
        self.earlier_orders().iter().for_each(|order| order.hash(state));
    }
}

impl std::fmt::Debug for Function {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        (self.key(), self.earlier_orders()).fmt(f)
    }
}
