//! The leaf by which the solver puts an approximation into an equation.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use branchwise_branch::Frame;
use branchwise_expr::Expr;
use branchwise_functions::prelude::*;
use branchwise_series::Series;

use super::{Kind, Node};

pub(crate) struct Given {
    pub series: Series,
    /// What stands in the place of t, if anything.
    pub argument: Option<Node>,
    /// The same leaf for the start of the solution. Sides of cuts are judged by that, so that they stay put.
    pub start: Option<Node>,
    /// The branch whose remainder this has, or else whether that remainder is taken to be real.
    pub solution: Option<Expr>,
    pub is_taken_as_real: bool,
    pub frame: Frame,
}

impl Given {
    pub(super) fn written(&self) -> Expr {
        let remainder = self.series.order().map(|order| self.frame.monomial(&1.into(), order).apply("O"));
        let sum = Expr::sum([self.frame.write(&self.series)].into_iter().chain(remainder));
        let Some(argument) = self.argument.as_ref().map(Node::written) else { return sum };
        let place = self.frame.centre.as_ref().map_or_else(|| argument.powi(-1), |centre| centre + argument);
        sum.substitute(&[(self.frame.variable.as_symbol().unwrap_or_default(), place)])
    }
}

/// Two are equal only if they are one value.
#[derive(Clone)]
pub(crate) struct Shared(Arc<Given>);

impl std::ops::Deref for Shared {
    type Target = Given;

    fn deref(&self) -> &Given {
        &self.0
    }
}

impl PartialEq for Shared {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Shared {}

impl Hash for Shared {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Arc::as_ptr(&self.0).hash(state);
    }
}

impl From<Given> for Node {
    fn from(given: Given) -> Self {
        Self::new(Kind::Given(Shared(Arc::new(given))))
    }
}

impl Node {
    /// The node with the start of each unknown in place of its approximation.
    pub fn at_start(&self) -> Self {
        if !self.nodes().any(|node| matches!(node.kind(), Kind::Given(given) if given.start.is_some())) {
            return self.clone();
        }
        let all = |nodes: &[Node]| nodes.iter().map(Node::at_start).collect();
        Self::new(match self.kind() {
            Kind::Given(given) => return given.start.clone().unwrap_or_else(|| self.clone()),
            Kind::Sum(terms) => Kind::Sum(all(terms)),
            Kind::Product(factors) => Kind::Product(all(factors)),
            Kind::List(items) => Kind::List(all(items)),
            Kind::Call(function, arguments) => Kind::Call(function.clone(), all(arguments)),
            Kind::Power(base, exponent) => Kind::Power(base.at_start(), exponent.at_start()),
            Kind::Continued(inner) => Kind::Continued(inner.at_start()),
            other => other.clone(),
        })
    }
}
