//! sin, cos, tan and their hyperbolic kin.

use branchwise_expr::Expr;
use branchwise_functions::{Entry, Primitive};
use branchwise_kernel::Error;
use branchwise_scalar::{Argument, Exponent, Scalar, Traits};
use branchwise_series::{Elementary, Series};

use crate::answer::Value;
use crate::engine::{Context, Driver, Step, formula_at, require_fixed};
use crate::graph::Node;
use crate::scale::{head, small_part};

pub(crate) fn trigonometric(
    cx: &mut Context,
    entry: &Entry,
    function: Primitive,
    node: &Node,
    order: Exponent,
) -> Step<Value> {
    use Primitive::{Cos, Cosh, Sin, Sinh, Tan, Tanh};
    let (hyperbolic, is_tangent) = (matches!(function, Sinh | Cosh | Tanh), matches!(function, Tan | Tanh));
    let [sine, cosine, tangent] = if hyperbolic { [Sinh, Cosh, Tanh] } else { [Sin, Cos, Tan] };
    let of =
        |function: Primitive, value: &Scalar| Scalar::call(&function.function(), vec![Argument::One(value.clone())]);
    let head = head(cx, node)?;
    let constant = head.constant;
    require_fixed(&constant)?;
    if let Some((_, pole)) = head.poles.first().filter(|_| !hyperbolic && !cx.problem.spacing.allows_waves)
        && (pole * Scalar::i()).signs().is_none()
    {
        let message = format!(
            "{} has no series here: its argument is unbounded, so it oscillates without end",
            node.apply(function).brief()
        );
        return Err(Error::undefined(message)
            .with_help("written with exp, it gives a sum of essential factors")
            .into());
    }
    // sin(log(t)) is bounded, and can be a coefficient. Other slow arguments may hide powers of t.
    let slope = constant.coefficients_in(&cx.atlas.frame.slow.clone().into()).filter(|list| list.len() == 2);
    let is_wave = !hyperbolic && !is_tangent && slope.is_some_and(|list| list[1].signs().is_some());
    let is_tame = head.poles.is_empty() && (!constant.has(Traits::SLOW) || is_wave);
    if !is_tame || (is_tangent && of(cosine, &constant)?.is_zero()?) {
        let definition = |at: &[Expr]| Ok(entry.instance(entry.definition.unwrap_or("u"), at));
        let definition = formula_at(&mut cx.reader, std::slice::from_ref(node), definition)?;
        return cx.expand(&definition, order);
    }
    let small = small_part(cx, node, order)?;
    let [sin, cos, tan] = match hyperbolic {
        true => [Elementary::Sinh, Elementary::Cosh, Elementary::Tanh],
        false => [Elementary::Sin, Elementary::Cos, Elementary::Tan],
    };
    let sign = Scalar::from(if hyperbolic { 1 } else { -1 });
    if is_tangent {
        cx.findings.nonzero.push(of(cosine, &constant)?);
        let (at, step) = (of(tangent, &constant)?, small.apply(&tan, order)?);
        let below = step.scale(&(sign * &at)).apply(&Elementary::Power((-1).into()), order)?;
        return Ok(step.plus(&at.into())?.times(&below, order)?.into());
    }
    let (s, c) = (of(sine, &constant)?, of(cosine, &constant)?);
    let mut terms = Vec::new();
    for (function, factor) in [cos, sin].iter().zip(if function == sine { [s, c] } else { [c, sign * s] }) {
        if !factor.is_plainly_zero() {
            terms.push(small.apply(function, order)?.scale(&factor));
        }
    }
    Ok(Series::sum(&terms)?.into())
}
