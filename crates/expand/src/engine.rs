//! The driver: the memo and the working order, and nothing about any one function.
//!
//! Expansion runs from the top of the graph down. Each rule asks its operands for the order that it needs, which it works
//! out from their valuations, and the driver remembers each answer. The invariant is that a value has every term below
//! the order that was asked, unless an operand that is a series stops short. Where the answer would differ in kind
//! between directions, a rule stops and names a variable of the atlas, and the work starts again on each part of the
//! region. Where it took a function of parameters not to be zero, the work starts again in the case where that is zero.

mod by_direction;
mod cases;
mod context;
mod problem;
mod regions;

use branchwise_kernel::{Error, budget};
use branchwise_scalar::Exponent;
use foldhash::HashMap;

pub(crate) use self::by_direction::SeriesByDirection;
pub(crate) use self::cases::by_cases;
pub(crate) use self::context::{
    Context, Step, Stop, formula_at, instance, is_placeholder, require_fixed, split_on_sign, tried,
};
pub(crate) use self::problem::{Problem, Rules};
pub(crate) use self::regions::{described, on_regions};
use crate::graph::Node;
use crate::request::Fault;

/// For each node, the greatest order that was asked, and the answer.
pub(crate) type Memo<T> = HashMap<Node, (Exponent, T)>;

/// Why a rule gave no value.
pub(crate) trait Interruption: From<Error> {
    /// The error, unless the work is only to start again.
    fn fault(&mut self) -> Option<&mut Fault>;
}

/// What the driver needs of series in one variable, or in several.
pub(crate) trait Driver {
    type Value: Clone;
    type Stop: Interruption;

    fn memo(&mut self) -> &mut Memo<Self::Value>;

    /// Whether a value that was asked for to a lower order has the terms below this one all the same.
    fn reaches(value: &Self::Value, order: Exponent) -> bool;

    fn rule(&mut self, node: &Node, order: Exponent) -> Result<Self::Value, Self::Stop>;

    /// A value in a few words, for the log.
    fn outline(&self, value: &Self::Value) -> String;

    /// The expansion, if it has been worked out this far.
    fn known(&mut self, node: &Node, order: Exponent) -> Option<&Self::Value> {
        let (asked, value) = self.memo().get(node)?;
        (*asked >= order || Self::reaches(value, order)).then_some(value)
    }

    fn expand(&mut self, node: &Node, order: Exponent) -> Result<Self::Value, Self::Stop> {
        if let Some(value) = self.known(node, order) {
            return Ok(value.clone());
        }
        budget::poll()?;
        let value = blamed(node, self.rule(node, order))?;
        log::debug!("{} to order {order}: {}", node.brief(), self.outline(&value));
        self.memo().insert(node.clone(), (order, value.clone()));
        Ok(value)
    }
}

/// Lays an error at this node, if it is the first on the way up that the user wrote.
pub(crate) fn blamed<T, S: Interruption>(node: &Node, outcome: Result<T, S>) -> Result<T, S> {
    outcome.map_err(|mut stop| {
        if let Some(fault) = stop.fault().filter(|fault| fault.culprit.is_none()) {
            fault.culprit = node.source().cloned();
        }
        stop
    })
}
