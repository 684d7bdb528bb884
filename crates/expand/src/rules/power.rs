//! Powers and logarithms. With U = c*t^a*(1 + h), and k the unwinding number of U,
//! log(U) = log(c) + a*log(t) + log(1 + h) + 2*pi*I*k, and U^b = exp(b*log(U)).

use branchwise_functions::Primitive;
use branchwise_kernel::Result;
use branchwise_scalar::{Exponent, Scalar, Traits};
use branchwise_series::{Elementary, Series};

use super::exponential::{exp, exp_of_head};
use crate::answer::{Summand, Value, turns};
use crate::cuts::{Bearings, indicator, winding};
use crate::engine::{Context, Driver, Step, require_fixed};
use crate::graph::{Kind, Node};
use crate::scale::{Head, divisor, lead, nonzero_lead, relative, require_real_growth};

pub(crate) fn power(cx: &mut Context, base: &Node, exponent: &Node, order: Exponent, corrected: bool) -> Step<Value> {
    if exponent.varies() {
        return exp(cx, &exponent.times(base.apply(Primitive::Log)), order);
    }
    let power = exponent.constant()?.clone();
    // A power of a function that tends to a constant needs no exponent of t, so it may be of any length.
    let ratio = match power.as_rational().map(Exponent::from_rational).transpose() {
        Err(_) if lead(cx, base)?.is_some_and(|lead| lead.exponent.is_zero()) => None,
        ratio => ratio?,
    };
    let corrected = corrected && power.as_rational().is_none_or(|number| !number.is_integer());
    let whole = ratio.and_then(Exponent::to_integer);
    if let Some(whole @ 0..) = whole {
        return whole_power(cx, base, whole, order);
    }
    if ratio.is_some_and(Exponent::is_positive) && lead(cx, base)?.is_none() {
        return Ok(Value::default());
    }
    let lead = divisor(cx, base)?;
    // A whole power of a principal root is a principal root, which spares the reciprocal of a long series.
    if let (Some(_), Kind::Power(inner, root), false) = (whole, base.kind(), cx.problem.request.real_branch)
        && root.as_rational().is_some()
    {
        return self::power(cx, inner, &root.times(exponent), order, true);
    }
    let mut logarithm = Scalar::default();
    if whole.is_none() || lead.coefficient.collect(Traits::WINDING).len() > 1 {
        require_fixed(&lead.coefficient)?;
    }
    if whole.is_none() && corrected {
        require_real_growth(cx, base, &lead.growth)?;
        logarithm = turns(&winding(cx, base, false)?);
    }
    let mut factor = match lead.coefficient.grouped() {
        plain if plain == lead.coefficient => plain.power(&power)?.tidy()?,
        grouped => grouped.power(&power)?,
    };
    if let Some(ratio) =
        ratio.filter(|ratio| cx.problem.request.real_branch && whole.is_none() && ratio.denominator() % 2 == 1)
    {
        let is_negative = indicator(cx, base, Bearings::NEGATIVE)?;
        factor = factor * to_real_root(ratio, &cx.atlas.scalar(&cx.region, is_negative)?)?;
    }
    let mut first = match ratio {
        Some(ratio) => Summand {
            growth: Series::default(),
            series: Series::monomial((logarithm * &power).exp()?, lead.exponent.times(ratio)?),
        },
        None => {
            let slow =
                if lead.exponent.is_zero() { Scalar::default() } else { cx.log_base().scale(&lead.exponent.into()) };
            exp_of_head(cx, Head { poles: Vec::new(), constant: (logarithm + slow) * &power })?
        }
    };
    first.growth = first.growth.plus(&lead.growth.scale(&power))?;
    first.series = first.series.scale(&factor);
    let depth = order - first.series.first_exponent().unwrap_or(Exponent::ZERO);
    let unit = relative(cx, base, &lead, depth)?.apply(&Elementary::Power(power), depth)?;
    Ok(Value::from(first).times(&unit.into(), order)?)
}

/// The real power over the principal one, for an odd root of what is negative where `is_negative` is 1.
pub(crate) fn to_real_root(exponent: Exponent, is_negative: &Scalar) -> Result<Scalar> {
    turns(&is_negative.scale(&(Exponent::whole(exponent.numerator()) - exponent).into()).half()).exp()
}

fn whole_power(cx: &mut Context, base: &Node, count: i64, order: Exponent) -> Step<Value> {
    let Some(bound) = cx.bound(base)?.filter(|_| count > 0) else {
        return Ok(if count == 0 { Series::one().into() } else { Value::default() });
    };
    let depth = (order - bound.times(count.into())?).max(Exponent::ZERO);
    match &cx.expand(base, bound + depth)?.0[..] {
        [] => Ok(Value::default()),
        [part] => {
            // This refuses at once a power whose first coefficient alone is past the limits.
            part.series.first().map(|first| first.1.powi(count)).transpose()?;
            // Terms may have cancelled, and a lower order would then say less than the valuation does.
            let order = order.max(part.series.valuation_bound().unwrap_or(bound).times(count.into())?);
            Ok(Summand { growth: part.growth.scale(&count.into()), series: part.series.powi(count as u64, order)? }
                .into())
        }
        _ => super::product(cx, &[base.powi(count / 2), base.powi(count - count / 2)], order),
    }
}

pub(crate) fn log(cx: &mut Context, node: &Node, order: Exponent, corrected: bool) -> Step<Value> {
    let lead = nonzero_lead(cx, node, "the logarithm of zero has no value")?;
    require_fixed(&lead.coefficient)?;
    require_real_growth(cx, node, &lead.growth)?;
    let mut constant = lead.coefficient.tidy()?.log()?;
    if !lead.exponent.is_zero() {
        constant = constant + cx.log_base().scale(&lead.exponent.into());
    }
    if corrected {
        constant = constant + turns(&winding(cx, node, true)?);
    }
    let small = relative(cx, node, &lead, order)?.apply(&Elementary::Log, order)?;
    Ok(Series::sum(&[lead.growth, constant.into(), small])?.into())
}
