//! Reports on algebraic curves, and the notation that they share.

mod branches;
mod monodromy;
mod singularities;

use std::sync::Arc;

use branchwise_curves::{BranchType, Radius, Site};
use branchwise_expr::{Constant, Expr, decimal_parts};
use branchwise_kernel::Ball;
use itertools::Itertools;
use serde_json::{Value as Json, json};

use crate::{Line, line};
pub use branches::Branches;
pub use monodromy::Permutations;
pub use singularities::Singularities;

/// How a curve's results are written.
#[derive(Clone, Debug)]
pub struct Notation {
    pub z: String,
    pub w: String,
    pub digits: u32,
}

impl Notation {
    /// The curves crate gives every ball the accuracy that these digits need.
    fn parts(&self, value: &Ball) -> [String; 2] {
        decimal_parts(value, self.digits).expect("a ball with enough digits")
    }

    fn decimal(&self, value: &Ball) -> Expr {
        Expr::decimal(&self.parts(value))
    }

    fn point(&self, site: &Option<Arc<Site>>) -> Expr {
        site.as_ref().map_or(Constant::Infinity.into(), |site| self.site(site))
    }

    fn site(&self, site: &Site) -> Expr {
        let is_short = |value: &Expr| value.text_length() <= self.digits as usize + 2;
        site.gaussian().filter(is_short).unwrap_or_else(|| self.decimal(&site.value))
    }

    fn point_json(&self, site: &Option<Arc<Site>>) -> Json {
        site.as_ref().map_or_else(|| "oo".into(), |site| json!(self.parts(&site.value)))
    }

    fn radius(&self, radius: &Radius) -> Expr {
        radius.value.as_ref().map_or(Constant::Infinity.into(), |value| self.decimal(value))
    }

    fn branch_json(&self, branch_type: &BranchType, radius: Option<&Radius>) -> Json {
        let letter = branch_type.letter.to_string();
        let mut object = json!({"cycle": branch_type.cycle, "type": letter, "label": branch_type.to_string()});
        if let Some(radius) = radius {
            let limits = radius.limits.iter().map(|site| json!(self.parts(&site.value))).collect_vec();
            object["radius"] = self.radius(radius).to_string().into();
            object["limited_by"] = limits.first().cloned().into();
            if limits.len() > 1 {
                object["tie"] = json!({"points": limits, "proved": radius.is_tie_proved});
            }
            if let Some(estimate) = estimate(radius) {
                object["root_test"] = estimate.into();
            }
        }
        object
    }
}

/// The type as a formula, so that its indices are set as indices. A symbol as exponent keeps L^-1 from being 1/L.
fn label(branch_type: &BranchType) -> Expr {
    let base = Expr::symbol(&BranchType { order: 1, ..*branch_type }.to_string());
    base.pow(&if branch_type.order < 0 {
        Expr::symbol(&branch_type.order.to_string())
    } else {
        branch_type.order.into()
    })
}

/// The root test's estimate, to the few digits that it deserves.
fn estimate(radius: &Radius) -> Option<String> {
    Ball::from_f64(radius.root_test.as_ref()?.estimate(), 0.0, 64).decimal(4)
}

/// The limiting points, joined by "and" if all are proved to be on the circle, and otherwise by "or".
fn limits(radius: &Radius, name: impl Fn(&Arc<Site>) -> Expr) -> Line {
    let word = if radius.is_tie_proved { " and " } else { " or " };
    let before = |place: usize| match place {
        0 => "",
        _ if place + 1 == radius.limits.len() => word,
        _ => ", ",
    };
    radius.limits.iter().enumerate().flat_map(|(place, site)| line![before(place), name(site)]).collect()
}
