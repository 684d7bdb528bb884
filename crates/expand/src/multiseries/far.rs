//! Two functions whose series at infinity are no power series: Dirichlet's for zeta, and Wright's omega.

use branchwise_kernel::{Error, Integer, Poly, Rational};
use branchwise_scalar::Scalar;

use super::Field;
use super::basis::Generator;
use super::elementary::{exp, log, power};
use super::form::{Form, Id, Powers};
use super::leading::divisor;
use crate::engine::Step;

/// This derivative of zeta(u) - 1, where the real part of u is large.
pub(super) fn dirichlet(field: &mut Field, derivative: usize, u: &Form) -> Step<Form> {
    generated(field, Generator::Dirichlet(derivative, u.clone()), u)
}

/// This derivative of the w for which w + log(w) = u. As w' = w/(1 + w), the k-th is q(w)/(1 + w)^(2k - 1).
pub(super) fn omega(field: &mut Field, derivative: usize, u: &Form) -> Step<Form> {
    let w = generated(field, Generator::Omega(u.clone()), u)?;
    if derivative == 0 {
        return Ok(w);
    }
    let mut q = Poly::from_coefficients(&[0.into(), 1.into()]);
    for k in 1..derivative as i64 {
        let slope = q.derivative();
        q = (slope.spread(1, 1)? + slope - q.scale(&(2 * k - 1).into())).spread(1, 1)?;
    }
    let below = power(field, &w.plus(&Form::one()), &(1 - 2 * derivative as i64).into(), false)?;
    Ok(polynomial(q.coefficients(), &w)?.times(&below)?)
}

fn polynomial(coefficients: Vec<Rational>, at: &Form) -> branchwise_kernel::Result<Form> {
    coefficients
        .into_iter()
        .rev()
        .try_fold(Form::default(), |sum, next| Ok(sum.times(at)?.plus(&Scalar::from(next).into())))
}

fn generated(field: &mut Field, generator: Generator, u: &Form) -> Step<Form> {
    let level = level(field, &generator)?;
    Ok(Powers::of(field.basis.intern(generator, u, level), 1.into()).into())
}

/// The monomial in whose powers the terms go: that of exp(-u), or of 1/u.
fn ratio(field: &mut Field, generator: &Generator) -> Step<Powers> {
    Ok(match generator {
        Generator::Dirichlet(_, u) => {
            let small = exp(field, &u.scaled(&(-1).into()))?;
            divisor(field, &small)?.monomial
        }
        Generator::Omega(u) => divisor(field, u)?.monomial.raised(&(-1).into()),
        _ => Powers::default(),
    })
}

/// The element in which the terms fall. In a later one, the function has a Taylor series.
pub(super) fn level(field: &mut Field, generator: &Generator) -> Step<Id> {
    let ratio = ratio(field, generator)?;
    Ok(field.basis.fastest(&ratio).ok_or_else(|| Error::invalid("this function needs an unbounded argument"))?)
}

/// The exponent of that element before which a term has nothing.
pub(super) fn start(field: &mut Field, generator: &Generator, index: usize, level: Id) -> Step<Scalar> {
    let multiple = match generator {
        Generator::Dirichlet(..) => Scalar::from(index as i64 + 2).log()?,
        _ => Scalar::from(index as i64 - 1),
    };
    Ok(ratio(field, generator)?.exponent_of(level) * multiple)
}

pub(super) fn term(field: &mut Field, generator: &Generator, index: usize) -> Step<Form> {
    match generator {
        Generator::Dirichlet(derivative, u) => {
            let rate = -Scalar::from(index as i64 + 2).log()?;
            Ok(exp(field, &u.scaled(&rate))?.scaled(&rate.powi(*derivative as i64)?))
        }
        Generator::Omega(u) if index == 0 => Ok(u.clone()),
        Generator::Omega(u) => {
            let (n, logarithm) = (index - 1, log(field, u, true)?);
            Ok(polynomial(comtet(n)?, &logarithm)?.times(&power(field, u, &(-(n as i64)).into(), false)?)?)
        }
        _ => Ok(Form::default()),
    }
}

/// The polynomial in log(u) that multiplies u^(-n). Its coefficient of degree m is (-1)^(n - m)/m! times Stirling's cycle
/// number [n, n - m + 1] (Corless and others, 1996, 4.19).
fn comtet(n: usize) -> branchwise_kernel::Result<Vec<Rational>> {
    if n == 0 {
        return Ok(vec![0.into(), (-1).into()]);
    }
    let falling = (0..n as i64).map(|k| Poly::from_coefficients(&[(-k).into(), 1.into()]));
    let signed = falling.fold(Poly::from_coefficients(&[1.into()]), |product, factor| product * factor);
    let sign = Rational::from(if n % 2 == 1 { 1 } else { -1 });
    (0..=n).map(|m| (signed.coefficient(n + 1 - m) * &sign).div(&Integer::factorial(m as u64)?.into())).collect()
}
