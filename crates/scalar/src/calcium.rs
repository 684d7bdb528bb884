//! The last resort of the zero test: FLINT's exact field.

use branchwise_expr::{Constant, Expr, Kind};
use branchwise_functions::prelude::*;
use branchwise_kernel::{Calcium, Exact};

/// FLINT cannot be interrupted, so it is given nothing longer, and no exponent larger, than these.
const MOST_PARTS: usize = 400;
const MOST_BITS: u64 = 9;

/// Whether a constant is zero, if FLINT can prove it either way.
pub(crate) fn is_zero(constant: &Expr) -> Option<bool> {
    if constant.subexpressions().count() > MOST_PARTS {
        return None;
    }
    exact(&Calcium::default(), constant)?.is_zero()
}

fn exact<'a>(field: &'a Calcium, expr: &Expr) -> Option<Exact<'a>> {
    let whole = |value: i64| field.rational(&value.into());
    Some(match expr.kind() {
        Kind::Number(value) => field.rational(value),
        Kind::Algebraic(number) => field.algebraic(number),
        Kind::Constant(Constant::I) => field.i(),
        Kind::Constant(Constant::Pi) => field.pi(),
        Kind::Constant(Constant::E) => whole(1).exp(),
        Kind::Constant(Constant::EulerGamma) => field.euler_gamma(),
        Kind::Sum(terms) => terms.iter().try_fold(whole(0), |sum, term| Some(sum.plus(&exact(field, term)?)))?,
        Kind::Product(factors) => {
            factors.iter().try_fold(whole(1), |product, factor| Some(product.times(&exact(field, factor)?)))?
        }
        Kind::Power(_, exponent) if exponent.as_number().is_some_and(|number| number.bits() > MOST_BITS) => {
            return None;
        }
        Kind::Power(base, exponent) => exact(field, base)?.pow(&exact(field, exponent)?),
        Kind::Call(function, arguments) => {
            let entry = function.entry()?;
            match entry.exact {
                Some(value) => value(field, exact(field, arguments.last()?)?),
                None => exact(field, &entry.instance(entry.definition?, arguments))?,
            }
        }
        _ => return None,
    })
}
