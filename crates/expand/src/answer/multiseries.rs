//! An expansion on any scale of growth, as a value.

use std::sync::Arc;

use branchwise_expr::Expr;

use super::operand::remembered;
use super::{Case, Recipe};
use crate::request::{Extent, Request};

#[derive(Clone, Debug)]
pub struct Multiseries {
    pub request: Arc<Request>,
    /// The monomial whose powers have exact coefficients, if there is one.
    pub by: Option<Expr>,
    /// The series whose coefficients it describes, if it is that of a sequence.
    pub coefficients_of: Option<Arc<Request>>,
    /// The condition on directions and parameters under which it holds.
    pub provided: Expr,
    /// As it is shown, grouped by the fastest scale.
    pub cases: Vec<Case>,
    /// The same cases, term by term.
    pub listed: Vec<Listed>,
    pub notes: Vec<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Listed {
    /// Each coefficient and monomial, in falling order of size. A coefficient holds its corrections by name.
    pub terms: Vec<[Expr; 2]>,
    /// The monomial that bounds the rest, unless the sum is exact.
    pub remainder: Option<Expr>,
}

impl Multiseries {
    pub(crate) fn remembering(request: &Request) -> Arc<Request> {
        Arc::new(Request { function: remembered(&request.function, &request.variable), ..request.clone() })
    }

    /// The expansion as an operand of further arithmetic.
    pub fn operand(&self) -> Expr {
        let extent = match &self.request.extent {
            Extent::Known => Extent::Terms(self.listed.iter().map(|case| case.terms.len()).max().unwrap_or(0)),
            given => given.clone(),
        };
        Recipe::on_scales(&self.request, &extent, self.by.as_ref())
    }
}
