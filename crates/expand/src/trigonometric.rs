//! sin, cos, tan and their hyperbolic kin.

use branchwise_expr::Expr;
use branchwise_expr::table::Entry;
use branchwise_kernel::Error;
use branchwise_scalar::{Exponent, Scalar, Traits};
use branchwise_series::{Elementary, Series};

use crate::engine::{Engine, Step};
use crate::leading::require_fixed;
use crate::value::Value;

impl Engine<'_> {
    pub fn trigonometric(&mut self, entry: &Entry, node: &Expr, order: Exponent) -> Step<Value> {
        let (hyperbolic, family) = (entry.name.ends_with('h'), entry.name.trim_end_matches('h'));
        let [sine, cosine, tangent] = if hyperbolic { ["sinh", "cosh", "tanh"] } else { ["sin", "cos", "tan"] };
        let head = self.head(node)?;
        let constant = head.constant;
        require_fixed(&constant)?;
        if let Some((_, pole)) = head.poles.first().filter(|_| !hyperbolic && !self.problem.allows_waves)
            && (pole * Scalar::i()).signs().is_none()
        {
            let message = format!(
                "{} has no series here: its argument is unbounded, so it oscillates without end",
                node.apply(entry.name).brief()
            );
            return Err(Error::undefined(message)
                .with_help("written with exp, it gives a sum of essential factors")
                .into());
        }
        // sin(log(t)) is bounded, and can be a coefficient. Other slow arguments may hide powers of t.
        let slope = constant.coefficients_in(&self.atlas.frame.slow.clone().into()).filter(|list| list.len() == 2);
        let is_wave = !hyperbolic && family != "tan" && slope.is_some_and(|list| list[1].signs().is_some());
        let is_tame = head.poles.is_empty() && (!constant.has(Traits::SLOW) || is_wave);
        if !is_tame || (family == "tan" && constant.apply(cosine)?.is_zero()?) {
            return self.expand(&entry.instance(entry.definition.unwrap_or("u"), std::slice::from_ref(node)), order);
        }
        let small = self.small_part(node, order)?;
        let [sin, cos, tan] = match hyperbolic {
            true => [Elementary::Sinh, Elementary::Cosh, Elementary::Tanh],
            false => [Elementary::Sin, Elementary::Cos, Elementary::Tan],
        };
        let sign = Scalar::from(if hyperbolic { 1 } else { -1 });
        if family == "tan" {
            self.findings.nonzero.push(constant.apply(cosine)?);
            let (at, step) = (constant.apply(tangent)?, small.apply(&tan, order)?);
            let below = step.scale(&(sign * &at)).apply(&Elementary::Power((-1).into()), order)?;
            return Ok(step.plus(&at.into())?.times(&below, order)?.into());
        }
        let (s, c) = (constant.apply(sine)?, constant.apply(cosine)?);
        let mut terms = Vec::new();
        for (function, factor) in [cos, sin].iter().zip(if family == "sin" { [s, c] } else { [c, sign * s] }) {
            if !factor.is_plainly_zero() {
                terms.push(small.apply(function, order)?.scale(&factor));
            }
        }
        Ok(Series::sum(&terms)?.into())
    }
}
