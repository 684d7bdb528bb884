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

/// A known function, or an unspecified one, or a derivative of either in the last argument.
#[derive(Clone)]
pub struct Function {
    identity: Identity,
    derivative_order: usize,
}

#[derive(Clone)]
enum Identity {
    Known(&'static dyn Description),
    Unspecified(Arc<str>),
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

    pub(crate) fn undifferentiated(&self) -> Self {
        Self { derivative_order: 0, ..self.clone() }
    }

    fn key(&self) -> (&str, usize, bool) {
        (self.name(), self.derivative_order, self.description().is_some())
    }
}

impl PartialEq for Function {
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

impl Eq for Function {}

impl Ord for Function {
    fn cmp(&self, other: &Self) -> Ordering {
        self.key().cmp(&other.key())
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
    }
}

impl std::fmt::Debug for Function {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.key().fmt(f)
    }
}
