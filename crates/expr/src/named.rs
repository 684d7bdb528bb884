//! Numbers that have no closed form, such as the zero of x - cos(x).

use std::cmp::Ordering;
use std::sync::Arc;

use branchwise_kernel::Ball;

use crate::{Expr, Kind};

/// A number that is known by its name, and by enclosures to any precision. Two with one name are equal.
pub struct Named {
    name: Expr,
    text: String,
    is_real: bool,
    enclose: Box<dyn Fn(u32) -> Ball + Send + Sync>,
}

impl Named {
    /// The name is what is printed, and must determine the number. Its symbols are bound.
    pub fn new(name: Expr, is_real: bool, enclose: impl Fn(u32) -> Ball + Send + Sync + 'static) -> Arc<Self> {
        Arc::new(Self { text: name.to_string(), name, is_real, enclose: Box::new(enclose) })
    }

    /// Whether it is proved to be real.
    pub fn is_real(&self) -> bool {
        self.is_real
    }

    pub fn ball(&self, precision: u32) -> Ball {
        let ball = (self.enclose)(precision).with_precision(precision);
        if self.is_real { ball.re() } else { ball }
    }
}

impl From<Arc<Named>> for Expr {
    fn from(number: Arc<Named>) -> Self {
        let name = number.name.clone();
        Expr::held(number, name, Vec::new())
    }
}

impl Expr {
    pub fn as_named(&self) -> Option<Arc<Named>> {
        let Kind::Held(held, _) = self.outline() else { return None };
        held.value.clone().downcast().ok()
    }
}

impl PartialEq for Named {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text
    }
}

impl Eq for Named {}

impl Ord for Named {
    fn cmp(&self, other: &Self) -> Ordering {
        self.text.cmp(&other.text)
    }
}

impl PartialOrd for Named {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl std::hash::Hash for Named {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.text.hash(state);
    }
}

impl std::fmt::Debug for Named {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.text)
    }
}
