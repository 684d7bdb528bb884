//! A rational that is cheap to copy, however long it is.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};

use branchwise_expr::Expr;
use branchwise_kernel::{Rational, cutoffs};

#[derive(Clone)]
pub(crate) enum Number {
    Own(Rational),
    Shared(Expr),
}

impl Number {
    pub fn value(&self) -> &Rational {
        match self {
            Self::Own(value) => value,
            Self::Shared(expr) => expr.as_number().expect("a shared number is made from a rational"),
        }
    }

    pub fn share(&mut self) {
        *self = Self::Shared(self.to_expr());
    }

    pub fn to_expr(&self) -> Expr {
        match self {
            Self::Own(value) => value.clone().into(),
            Self::Shared(expr) => expr.clone(),
        }
    }
}

impl From<Rational> for Number {
    fn from(value: Rational) -> Self {
        if value.bits() > cutoffs::MOST_COPIED_BITS { Self::Shared(value.into()) } else { Self::Own(value) }
    }
}

impl PartialEq for Number {
    fn eq(&self, other: &Self) -> bool {
        self.value() == other.value()
    }
}

impl Eq for Number {}

impl Ord for Number {
    fn cmp(&self, other: &Self) -> Ordering {
        self.value().cmp(other.value())
    }
}

impl PartialOrd for Number {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Number {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.value().hash(state);
    }
}
