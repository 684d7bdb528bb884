//! exp, and the factors that no Puiseux series can hold.

use branchwise_kernel::{Error, Rational};
use branchwise_scalar::{Exponent, Scalar, Traits};
use branchwise_series::{Elementary, Series};

use crate::answer::{Summand, Value};
use crate::engine::{Context, Step, require_fixed};
use crate::graph::Node;
use crate::scale::{Head, exp_is_coefficient, head, small_part};

pub(crate) fn exp(cx: &mut Context, node: &Node, order: Exponent) -> Step<Value> {
    let head = head(cx, node)?;
    let factor = exp_of_head(cx, head)?;
    let depth = order - factor.series.first_exponent().unwrap_or(Exponent::ZERO);
    let unit = small_part(cx, node, depth)?.apply(&Elementary::Exp, depth)?;
    Ok(Value::from(factor).times(&unit.into(), order)?)
}

/// The exponential as an essential factor times one term.
pub(crate) fn exp_of_head(cx: &mut Context, Head { poles: mut growth, constant }: Head) -> Step<Summand> {
    let frame = &cx.atlas.frame;
    let (slow, mut bounded, mut shift) = (Scalar::from(frame.slow.clone()), constant.clone(), Rational::default());
    if let Some((_, multiple)) = constant.collect(Traits::SLOW).into_iter().find(|term| term.0 == slow) {
        require_fixed(&multiple)?;
        let number = multiple.terms().into_iter().find(|term| term.1.is_one()).map(|term| term.0).unwrap_or_default();
        shift = if frame.log.coefficients_in(&slow).is_some_and(|list| list[1].is_one()) { number } else { -number };
        bounded = bounded - frame.log.scale(&shift);
    }
    for (key, multiple) in bounded.collect(Traits::SLOW) {
        if key.has(Traits::SLOW) && !key.is_rational_in_slow() {
            require_fixed(&key)?;
        }
        if exp_is_coefficient(cx, &key)? {
            continue;
        }
        if !key.is_polynomial() {
            return Err(Error::unsupported(format!(
                "exp({}) is not a factor that can be split off",
                constant.to_expr().brief()
            ))
            .into());
        }
        bounded = bounded - &key * &multiple;
        growth.push((Exponent::ZERO, key * multiple));
    }
    growth.iter().try_for_each(|term| require_fixed(&term.1))?;
    Ok(Summand {
        growth: Series::from_terms(growth, None),
        series: Series::monomial(bounded.exp()?, Exponent::from_rational(&shift)?),
    })
}
