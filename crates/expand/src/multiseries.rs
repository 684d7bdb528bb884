//! Multiseries: expansions on every scale of growth.
//!
//! The *basis* is a list of functions that tend to zero, such as 1/log(log(x)), 1/log(x), 1/x and exp(-x). Each is smaller
//! than every power of the one before, and its logarithm is an exact function of those before it. A function is held
//! exactly, as a [`Form`]: a polynomial in powers of the basis and in analytic functions of small forms. `exp` adds an
//! element to the basis when the leading term of its operand is no multiple of a logarithm that is there. A form is
//! expanded lazily in the last element that it holds, and each coefficient is again an exact form, in the earlier ones.
//! So a coefficient that is zero is dropped whole, and no cancellation goes on for ever (Richardson, Salvy, Shackell and
//! van der Hoeven, 1996).
//!
//! The invariant is that the coefficients of a form are bounded: constants, corrections, or bounded functions of *waves*.
//! A form is proved not to be zero by its leading term, and proved to be zero by its closed form. Both are tried, and a
//! search in which neither succeeds stops with an error.
//!
//! On one ray the basis is real and positive. In a sector it is made of principal values of z, its logarithms and
//! exponentials, and the sector is split where two of their powers change places.

mod basis;
mod calls;
mod closed;
mod elementary;
mod equations;
mod far;
mod form;
mod leading;
mod nodes;
mod operands;
mod plane;
mod real;
mod signs;
mod stream;
mod terms;
mod waves;
mod written;

use std::collections::HashMap;

use branchwise_scalar::{Scalar, Traits};

pub(crate) use self::equations::{Growth, growth_of, terms_of_solution};
pub(crate) use self::form::{Form, Powers};
pub(crate) use self::leading::{Lead, lead};
pub(crate) use self::nodes::{evaluate, evaluate_text};
pub(crate) use self::signs::{constant_sign, size};
pub(crate) use self::terms::{Listing, Until, list};
pub(crate) use self::waves::{Pin, has_waves, is_steady};
pub(crate) use self::written::{shown_monomial, shown_term};
use crate::engine::{Context, Step};
use crate::graph::Node;

/// How the functions of one problem are to be worked out.
#[derive(Clone, Default)]
pub(crate) struct Mode {
    /// Whether no correction may hold the variable where a case of the parameters can stand for it, as in a limit.
    pub prefers_cases: bool,
    /// An unknown angle of t, in radians, which makes the region one ray.
    pub any_angle: Option<Scalar>,
    pub pin: Option<Pin>,
}

/// The functions that have been met on one region, and all that is known of them.
pub(crate) struct Field<'c, 'a> {
    pub cx: &'c mut Context<'a>,
    mode: Mode,
    /// The argument of t in radians, if the region is one ray.
    ray: Option<Scalar>,
    pub basis: basis::Basis,
    streams: stream::Streams,
    pub waves: waves::Waves,
    pub signs: signs::Assumed,
    values: HashMap<Node, Form>,
    leads: HashMap<Form, Option<Lead>>,
    conjugates: HashMap<form::Id, Form>,
    closed: closed::Known,
    coefficients: HashMap<calls::Analytic, Vec<Scalar>>,
    /// How many calls are being replaced by their forms at infinity.
    far_calls: usize,
    /// Whether a series that need not converge has been used.
    pub is_asymptotic: bool,
    /// Whether the region has an edge near which nothing is claimed.
    pub has_open_edge: bool,
}

impl<'c, 'a> Field<'c, 'a> {
    pub fn new(cx: &'c mut Context<'a>, mode: Mode) -> Step<Self> {
        cx.require_one_ray_if_rays()?;
        let ray = cx.rays()?.and_then(|mut rays| rays.pop()).map(|ray| ray.1 * Scalar::pi());
        let ray = ray.or(mode.any_angle.clone());
        let closed = closed::Known::new(&cx.atlas.frame, ray.as_ref())?;
        let (basis, streams, waves, signs) = Default::default();
        let (values, leads, conjugates, coefficients) = Default::default();
        Ok(Self {
            cx,
            mode,
            ray,
            basis,
            streams,
            waves,
            signs,
            values,
            leads,
            conjugates,
            closed,
            coefficients,
            far_calls: 0,
            is_asymptotic: false,
            has_open_edge: false,
        })
    }

    /// Hands on what the signs and the pin take for granted. Tells whether the region has a case of its own, and then
    /// forgets all that was assumed since there were so many divisors.
    pub fn finish(&mut self, divisors: usize) -> bool {
        let nonzero = &mut self.cx.findings.nonzero;
        if let Some(zero) = &self.signs.excluded {
            nonzero.truncate(divisors);
            nonzero.push(zero.clone());
            return true;
        }
        // A phase that is the imaginary part of an upright constant is not zero unless that is.
        if let Some(multiple) = self.waves.pinned.take() {
            let is_part = |upright: &Scalar| {
                upright
                    .im()
                    .and_then(|part| part.div(&multiple))
                    .is_ok_and(|it| it.is_constant() && !it.is_plainly_zero())
            };
            nonzero.push(self.signs.upright.iter().find(|it| is_part(it)).unwrap_or(&multiple).clone());
        }
        let is_solvable = |upright: &&Scalar| upright.is_polynomial() && !upright.has(Traits::RELATED);
        nonzero.extend(self.signs.upright.iter().filter(is_solvable).cloned());
        false
    }

    pub fn has_any_angle(&self) -> bool {
        self.mode.any_angle.is_some()
    }

    pub fn is_on_ray(&self) -> bool {
        self.ray.is_some()
    }
}
