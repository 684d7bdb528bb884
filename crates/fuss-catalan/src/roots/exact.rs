//! The exact numbers behind the decimals of roots. They are found only when one is used.

use std::sync::OnceLock;

use branchwise_curves::{distinct_roots, is_algebraic, written};
use branchwise_expr::Expr;
use branchwise_kernel::budget::{self, Limit};
use branchwise_kernel::{Algebraic, Ball, Error, Result};
use branchwise_scalar::{Exponent, Scalar, Traits};

use crate::dense::Dense;

/// A square-free factor of a polynomial, of positive degree.
#[derive(Debug)]
pub struct Factor {
    polynomial: Dense,
    /// The coefficients of a multiple, if they are algebraic.
    algebraic: OnceLock<Option<Vec<Expr>>>,
    roots: OnceLock<Vec<Algebraic>>,
}

impl Factor {
    pub(super) fn new(polynomial: Dense) -> Self {
        Self { polynomial, algebraic: OnceLock::new(), roots: OnceLock::new() }
    }

    /// Whether its roots have an exact form: as algebraic numbers, or by the formula for a degree below 3.
    pub fn has_exact_roots(&self) -> bool {
        self.polynomial.degree() <= 2 || self.algebraic().is_some()
    }

    fn algebraic(&self) -> Option<&[Expr]> {
        let is_known = |value: &Scalar| !value.has(Traits::TRANSCENDENTAL) || is_algebraic(&value.to_expr());
        let of = |polynomial: &Dense| {
            polynomial.0.iter().all(is_known).then(|| polynomial.0.iter().map(Scalar::to_expr).collect())
        };
        self.algebraic.get_or_init(|| of(&self.polynomial).or_else(|| of(&self.polynomial.monic().ok()?))).as_deref()
    }

    /// The root in a ball that holds no other.
    pub fn exact_root(&self, enclosure: &Ball) -> Result<Expr> {
        let formula = match (&self.polynomial.0[..], self.algebraic()) {
            ([constant, leading], _) => vec![-constant.div(leading)?],
            (_, Some(coefficients)) => {
                // An interruption is not kept, so that the next use may succeed.
                let roots = match self.roots.get() {
                    Some(roots) => roots,
                    None => distinct_roots(coefficients).map(|roots| self.roots.get_or_init(|| roots))?,
                };
                return written(enclosed(roots, enclosure, Algebraic::ball)?);
            }
            ([constant, linear, leading], None) => {
                let mean = -linear.div(leading)?.half();
                let gap = (&mean * &mean - constant.div(leading)?).pow(Exponent::HALF)?;
                vec![&mean + &gap, mean - gap]
            }
            _ => return Err(Error::unsupported("this root has no exact form")),
        };
        Ok(enclosed(&formula, enclosure, Scalar::ball)?.tidy()?.to_expr())
    }
}

/// The one of all the roots that lies in the enclosure. It is found by ruling out the others.
fn enclosed<'a, T>(roots: &'a [T], enclosure: &Ball, ball: impl Fn(&T, u32) -> Ball) -> Result<&'a T> {
    let (mut left, mut precision) = (Vec::from_iter(roots), 64_u32);
    while left.len() > 1 {
        budget::poll()?;
        budget::require_at_least(Limit::Digits, f64::from(precision) * std::f64::consts::LOG10_2 / 4.0)?;
        left.retain(|root| ball(root, precision).overlaps(enclosure));
        precision = precision.saturating_mul(2);
    }
    left.pop().ok_or_else(|| Error::undecided("cannot find the exact form of this root"))
}
