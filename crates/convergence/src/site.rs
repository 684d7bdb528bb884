//! What is known exactly at a point where some steps may be singular.
//!
//! A ball never shows that a coefficient is zero. The engine does, from an expression for the step on its sheet.

use std::cell::RefCell;
use std::collections::HashMap;

use branchwise_expand::{Expansion, Extent, Over, Request};
use branchwise_expr::Expr;
use branchwise_functions::prelude::*;
use branchwise_kernel::{Ball, Error, Result};
use branchwise_scalar::{Exponent, Reader, Scalar};

use crate::model::Monomial;

/// The local variable.
pub(crate) const LOCAL: &str = "\0s";

pub(crate) type Terms = Vec<(Monomial, Scalar)>;

#[derive(Default)]
pub(crate) struct Site {
    /// The inputs as functions of the local variable, if the point is exact.
    pub inputs: Option<Vec<Expr>>,
    /// The point, if it is known to be algebraic.
    pub point: Option<Expr>,
    /// Steps that are known to be zero at the point.
    pub vanishing: Vec<usize>,
    /// An implicit step, and the double root that its equation has here.
    pub fold: Option<(usize, Ball)>,
    known: RefCell<HashMap<(Expr, Exponent), Terms>>,
}

impl Site {
    pub fn new(inputs: Option<Vec<Expr>>, vanishing: Vec<usize>) -> Self {
        Self { inputs, vanishing, ..Self::default() }
    }

    /// The terms below an order that are not zero, of a function of the local variable.
    pub fn terms(&self, function: &Expr, order: Exponent) -> Result<Terms> {
        let key = (function.clone(), order);
        if let Some(known) = self.known.borrow().get(&key) {
            return Ok(known.clone());
        }
        let found = terms(&expansion(function, order, Over::Right)?, order)?;
        self.known.borrow_mut().insert(key, found.clone());
        Ok(found)
    }
}

pub(crate) fn request(function: &Expr, extent: Extent, over: Over) -> Request {
    Request { over, ..Request::new(function.clone(), LOCAL, 0.into(), extent) }
}

pub(crate) fn expansion(function: &Expr, order: Exponent, over: Over) -> Result<Expansion> {
    let series = branchwise_expand::series(&request(function, Extent::Order(order.into()), over));
    Ok((**series.map_err(|fault| fault.error)?.written()?).clone())
}

/// The terms of a function at the point of a request, in a form that has no corrections.
pub(crate) fn terms_of(request: &Request, function: &Expr, order: Exponent) -> Result<Terms> {
    let request = Request { function: function.clone(), extent: Extent::Order(order.into()), ..request.clone() };
    terms(branchwise_operators::series(&request).map_err(|fault| fault.error)?.written()?, order)
}

/// The terms of a series whose coefficients are polynomials in the logarithm of its base.
pub(crate) fn terms(series: &Expansion, order: Exponent) -> Result<Terms> {
    let unsuited = || Error::unsupported("a part of the function is not a series in powers and logarithms here");
    let part = match &series.parts[..] {
        [part] if part.factor.as_integer() == Some(1) && (series.order >= order.into() || !part.has_remainder) => part,
        _ => return Err(unsuited()),
    };
    let (log, name) = (series.base.apply("log"), Expr::symbol("\0L"));
    let mut found = Vec::new();
    for term in &part.terms {
        let coefficient =
            Reader::default().read(&term.coefficient.replace(&mut |it| (*it == log).then(|| name.clone())))?;
        let powers = coefficient.coefficients_in(&Reader::default().read(&name)?).ok_or_else(unsuited)?;
        for (power, coefficient) in powers.into_iter().enumerate().rev() {
            if !coefficient.is_constant() {
                return Err(unsuited());
            } else if !coefficient.is_zero()? {
                found.push((Monomial::new(Exponent::from_rational(&term.exponent)?, power as u32), coefficient));
            }
        }
    }
    Ok(found)
}
