//! A function as a sum of terms g*exp(h), where only h grows fast.

use branchwise_expr::{Constant, Expr, Kind};
use branchwise_functions::prelude::*;
use branchwise_functions::{Method, Primitive};
use branchwise_kernel::{Error, Rational, Result};
use itertools::{Itertools, iproduct};

use crate::formula::powers;
use crate::generating::Generating;

/// The most terms of such a sum.
const MOST_TERMS: usize = 64;

#[derive(Clone)]
pub struct Part {
    pub amplitude: Expr,
    pub exponent: Expr,
}

fn times(left: Vec<Part>, right: &[Part]) -> Result<Vec<Part>> {
    if left.len() * right.len() > MOST_TERMS {
        return Err(Error::unsupported(format!("the function is a sum of more than {MOST_TERMS} exponentials")));
    }
    let product =
        |(a, b): (&Part, &Part)| Part { amplitude: &a.amplitude * &b.amplitude, exponent: &a.exponent + &b.exponent };
    Ok(iproduct!(&left, right).map(product).collect())
}

/// `is_steep` tells of an operand whether its exponential counts. One that lies deeper stays in the amplitude.
pub fn parts(function: &Expr, is_steep: &dyn Fn(&Expr) -> Result<bool>) -> Result<Vec<Part>> {
    let part = |amplitude: Expr, exponent: Expr| Part { amplitude, exponent };
    let plain = || vec![part(function.clone(), 0.into())];
    let (half, i) = (Expr::from(Rational::ratio(1, 2)), Expr::from(Constant::I));
    let found = match function.kind() {
        Kind::Sum(terms) => terms.iter().map(|term| parts(term, is_steep)).flatten_ok().try_collect()?,
        Kind::Product(factors) => factors
            .iter()
            .try_fold(vec![part(1.into(), 0.into())], |product, factor| times(product, &parts(factor, is_steep)?))?,
        Kind::Power(base, exponent) => match (&parts(base, is_steep)?[..], exponent.as_integer()) {
            ([only], Some(_)) => vec![part(only.amplitude.pow(exponent), &only.exponent * exponent)],
            (all, Some(count @ 1..=16)) => (1..count).try_fold(all.to_vec(), |product, _| times(product, all))?,
            _ if !exponent.symbols().is_empty() && is_steep(exponent)? => {
                vec![part(
                    1.into(),
                    if *base == Constant::E.into() { exponent.clone() } else { exponent * base.apply("log") },
                )]
            }
            _ => plain(),
        },
        Kind::Call(call, arguments) => match (call.entry().map(|entry| (&entry.method, entry)), &arguments[..]) {
            (Some((Method::Defined, entry)), _) if let Some(definition) = entry.definition => {
                parts(&entry.instance(definition, arguments), is_steep)?
            }
            (Some((Method::Primitive(primitive), _)), [u]) => {
                let pair = |first: Expr, sign: i64, u: Expr| {
                    vec![part(first.clone(), u.clone()), part(first * Expr::from(sign), -u)]
                };
                let split = match primitive {
                    Primitive::Exp => vec![part(1.into(), u.clone())],
                    Primitive::Cosh => pair(half, 1, u.clone()),
                    Primitive::Sinh => pair(half, -1, u.clone()),
                    Primitive::Cos => pair(half, 1, i * u),
                    Primitive::Sin => pair(-half * &i, -1, i * u),
                    _ => return Ok(plain()),
                };
                if is_steep(u)? { split } else { plain() }
            }
            _ => plain(),
        },
        _ => plain(),
    };
    Ok(if found.iter().all(|part: &Part| part.exponent.as_integer() == Some(0)) { plain() } else { found })
}

/// The parts of an entire function, whose amplitudes are rational.
pub fn of_entire(generating: &Generating) -> Result<Vec<Part>> {
    let found = parts(&generating.function, &|operand| Ok(operand.has_symbol(&generating.variable)))?;
    for Part { amplitude, .. } in &found {
        for (base, exponent) in powers(amplitude) {
            if generating.beside(base.pow(&exponent)).fraction()?.is_none() {
                let message =
                    format!("the function is entire, and {} in it is not shown to be admissible", base.brief());
                return Err(Error::unsupported(message)
                    .with_help("the saddle point method takes sums of g*exp(h), where g is rational"));
            }
        }
    }
    Ok(found)
}
