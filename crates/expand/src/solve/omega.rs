//! Wright's omega function, which is LambertW of an exponential.

use branchwise_functions::Primitive;
use branchwise_kernel::Error;
use branchwise_scalar::Exponent;
use branchwise_series::solve::newton;
use branchwise_series::{Elementary, Series};

use crate::engine::{Context, Step};
use crate::graph::Node;
use crate::scale::{divisor, plain};

pub(crate) const ENDLESS: &str = "the expansion here is an endless series in 1/log of the argument, not one in powers";

/// The w for which w + log(w) is the function u, whose real part is large. With w = u - log(u) + d, the equation is
/// d + log(1 + (d - log(u))/u) = 0.
pub(crate) fn omega(cx: &mut Context, node: &Node, order: Exponent) -> Step<Series> {
    let gain = -divisor(cx, node)?.exponent;
    if !gain.is_positive() {
        return Err(Error::unsupported(ENDLESS).into());
    }
    let order = order.max(gain);
    let (reciprocal, log) =
        (plain(cx, &node.powi(-1), order)?, plain(cx, &node.apply(Primitive::Log).continued(), order)?);
    let d = newton(Series::default(), gain, order, |d, order, slope_order| {
        let small = d.minus(&log)?.times(&reciprocal, order)?;
        let slope = small.apply(&Elementary::Power((-1).into()), slope_order)?.times(&reciprocal, slope_order)?;
        Ok([d.plus(&small.apply(&Elementary::Log, order)?)?, slope.plus(&Series::one())?])
    })?;
    Ok(Series::sum(&[plain(cx, node, order)?, log.negated(), d])?.cut(order))
}
