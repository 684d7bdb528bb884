//! Constants that have no closed form, as named numbers. Those of one point are computed together.

use std::sync::{Arc, Mutex, PoisonError};

use branchwise_expr::{Expr, Named, decimal_parts};
use branchwise_functions::prelude::*;
use branchwise_kernel::{Ball, Error, Result};

/// The digits in a name, and the least precision of a computation.
const DIGITS: u32 = 20;
const LEAST_PRECISION: u32 = 192;

type Compute = Box<dyn Fn(u32) -> Result<Vec<Ball>> + Send + Sync>;

pub struct Constants {
    /// What determines them, such as an equation and its first terms.
    subject: Vec<Expr>,
    compute: Compute,
    known: Mutex<(u32, Vec<Ball>)>,
}

impl Constants {
    pub fn new(
        subject: Vec<Expr>,
        compute: impl Fn(u32) -> Result<Vec<Ball>> + Send + Sync + 'static,
    ) -> Result<Arc<Self>> {
        let first = compute(LEAST_PRECISION + 64)?;
        if !first.iter().all(Ball::is_finite) {
            return Err(Error::undecided("the constants at the singular point cannot be computed"));
        }
        Ok(Arc::new(Self { subject, compute: Box::new(compute), known: Mutex::new((LEAST_PRECISION, first)) }))
    }

    pub fn ball(&self, place: usize, precision: u32) -> Ball {
        let known = || self.known.lock().unwrap_or_else(PoisonError::into_inner);
        if known().0 < precision
            && let Ok(finer) = (self.compute)(precision + 64)
            && finer.iter().all(Ball::is_finite)
        {
            *known() = (precision, finer);
        }
        known().1[place].clone()
    }

    /// One of them, or a part of it, as the call `kind(digits, role..., subject...)`.
    pub fn named(self: &Arc<Self>, place: usize, part: Part, kind: &str, role: &[Expr]) -> Expr {
        let (constants, is_real) = (self.clone(), part != Part::Whole);
        let enclose = move |precision| {
            let ball = constants.ball(place, precision);
            if part == Part::Imaginary {
                ball.im()
            } else if is_real {
                ball.re()
            } else {
                ball
            }
        };
        let digits =
            decimal_parts(&enclose(LEAST_PRECISION), DIGITS).map_or_else(|| 0.into(), |parts| Expr::decimal(&parts));
        Named::new(Expr::call(kind, [&[digits], role, &self.subject].concat()), is_real, enclose).into()
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Part {
    Whole,
    Real,
    Imaginary,
}
