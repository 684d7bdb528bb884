//! A function whose logarithmic derivative is rational, in closed form.

use branchwise_expr::Expr;
use branchwise_functions::prelude::*;
use branchwise_kernel::{Rational, Result};

use super::local::{Local, T, near};
use super::roots::roots;
use crate::generating::Generating;

/// Its first term, times the exponential of the integral from 0 of each partial fraction.
pub fn closed_form(generating: &Generating) -> Result<Option<Expr>> {
    let Some(Ok([above, below])) = generating.equation()?.map(<[_; 2]>::try_from) else { return Ok(None) };
    let (x, one, local) = (generating.symbol(), Expr::from(1), Local(generating));
    let (rate, (valuation, first)) = (-above.written(&x) / below.written(&x), generating.leading_term()?);
    let (mut factors, mut exponent) = (vec![first.to_expr(), x.powi(valuation)], Vec::new());
    let at_infinity = (&rate * &x).substitute(&[(&generating.variable, Expr::symbol(T).powi(-1))]);
    for term in local.principal_part(&at_infinity)?.terms {
        let degree = -term.exponent.as_integer().unwrap_or(-1);
        exponent.push(term.coefficient.scale(&Rational::ratio(1, degree)).to_expr() * x.powi(degree));
    }
    for (point, _) in roots(&below.section(below.valuation().unwrap_or(0), 1))? {
        let t = &one - &x * point.inverse()?.to_expr();
        for term in local.principal_part(&near(&rate, &generating.variable, &point.to_expr()))?.terms {
            let multiple = -term.coefficient * &point;
            match term.exponent.as_integer().unwrap_or(-1) + 1 {
                0 => factors.push(t.pow(&multiple.to_expr())),
                power => exponent.push(multiple.scale(&Rational::ratio(1, power)).to_expr() * (t.powi(power) - &one)),
            }
        }
    }
    factors.extend((!exponent.is_empty()).then(|| Expr::sum(exponent).apply("exp")));
    Ok(Some(Expr::product(factors)))
}
