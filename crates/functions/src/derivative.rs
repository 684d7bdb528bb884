//! Symbolic derivatives.

use std::collections::HashMap;

use branchwise_expr::{Expr, Function, Kind};
use branchwise_kernel::{Error, Result, budget};

use crate::joint::items;
use crate::prelude::*;
use crate::{Method, Primitive};

pub(crate) fn derivative(expr: &Expr, variable: &str) -> Result<Expr> {
    Ok(Differentiator { variable, done: HashMap::new() }.of(expr)?.unwrap_or_else(|| 0.into()))
}

/// The formula without the shorthands that only the program writes.
fn in_public_terms(formula: &Expr) -> Expr {
    formula.rebuild(&mut |part| {
        let Kind::Call(function, arguments) = part.kind() else { return None };
        let Method::Rewrite(rewrite) = function.entry().filter(|entry| entry.is_hidden())?.method else { return None };
        rewrite(arguments).ok()
    })
}

struct Differentiator<'a> {
    variable: &'a str,
    done: HashMap<Expr, Option<Expr>>,
}

impl Differentiator<'_> {
    /// The derivative, or nothing if the expression does not hold the variable.
    fn of(&mut self, expr: &Expr) -> Result<Option<Expr>> {
        if let Some(known) = self.done.get(expr) {
            return Ok(known.clone());
        }
        budget::poll()?;
        let mut terms = Vec::new();
        match expr.kind() {
            Kind::Symbol(name) if &**name == self.variable => terms.push(1.into()),
            Kind::Sum(parts) => {
                for part in parts {
                    terms.extend(self.of(part)?);
                }
            }
            Kind::Product(factors) => {
                for (index, factor) in factors.iter().enumerate() {
                    if let Some(slope) = self.of(factor)? {
                        terms.push(Expr::product([&factors[..index], &[slope], &factors[index + 1..]].concat()));
                    }
                }
            }
            Kind::Power(base, exponent) => {
                terms.extend(self.of(base)?.map(|slope| exponent * base.pow(&(exponent - Expr::from(1))) * slope));
                terms.extend(self.of(exponent)?.map(|slope| expr * base.apply("log") * slope));
            }
            Kind::Piecewise(pieces) if expr.has_symbol(self.variable) => {
                let slope = |(value, condition): &(Expr, Expr)| {
                    Ok((self.of(value)?.unwrap_or_else(|| 0.into()), condition.clone()))
                };
                terms.push(Expr::piecewise(pieces.iter().map(slope).collect::<Result<_>>()?));
            }
            Kind::Held(..) if let Some(held) = expr.as_held() => terms.extend(self.of(&held.recipe)?),
            Kind::Call(function, arguments) => terms.extend(self.call(function, arguments)?),
            _ if expr.has_symbol(self.variable) => {
                return Err(Error::unsupported(format!("{} cannot be differentiated", expr.brief())));
            }
            _ => {}
        }
        let result = (!terms.is_empty()).then(|| Expr::sum(terms));
        self.done.insert(expr.clone(), result.clone());
        Ok(result)
    }

    fn call(&mut self, function: &Function, arguments: &[Expr]) -> Result<Option<Expr>> {
        let refusal = || Error::unsupported(format!("{} cannot be differentiated here", function.name()));
        let Some((last, orders)) = arguments.split_last() else { return Ok(None) };
        // A series is differentiated term by term in a parameter, and its remainder keeps its order.
        use Primitive::{Derivative, Forgotten, Integral, Inverse, Multivariate, Remainder, Series};
        if function.primitive() == Some(Forgotten) {
            return Err(Error::unsupported(
                "this series came from too many operations to be differentiated in a parameter",
            ));
        }
        if let Some(Remainder | Series | Multivariate | Derivative | Integral) = function.primitive() {
            if arguments[1..].iter().any(|place| place.has_symbol(self.variable)) {
                return Err(Error::unsupported(format!("the point of this series moves with {}", self.variable)));
            }
            let mut arguments = arguments.to_vec();
            if function.primitive() != Some(Remainder) {
                arguments[0] = self.of(&arguments[0])?.unwrap_or_else(|| 0.into());
            }
            return Ok(Some(Expr::new(Kind::Call(function.clone(), arguments))));
        }
        if function.primitive() == Some(Inverse) {
            let refusal = Error::unsupported("a reverted series cannot be differentiated in a parameter");
            return if arguments[0].has_symbol(self.variable) { Err(refusal) } else { Ok(None) };
        }
        match function.primitive() {
            Some(Primitive::Solution) => return self.of(last),
            Some(Primitive::Branch) if last.as_symbol() == Some(self.variable) => {
                return Ok(Some(Expr::new(Kind::Call(function.differentiated(1), arguments.to_vec()))));
            }
            Some(Primitive::Branch) if orders.iter().any(|part| part.has_symbol(self.variable)) => {
                return Err(Error::unsupported("the solution of an equation cannot be differentiated in a parameter")
                    .with_help("differentiate its terms, which truncate(s) gives"));
            }
            Some(Primitive::Branch) => return Ok(None),
            _ => {}
        }
        match function.entry().map(|entry| (entry, &entry.method)) {
            Some((_, Method::Rewrite(rewrite))) => return self.of(&in_public_terms(&rewrite(arguments)?)),
            Some((entry, _)) if let Some(other) = entry.recast(arguments)? => return self.of(&other),
            Some((entry, Method::Defined)) => {
                return self.of(&entry.instance(entry.definition.ok_or_else(refusal)?, arguments));
            }
            _ => {}
        }
        let (mut terms, count) = (Vec::new(), items(orders).count());
        let partial = |place: usize| match function.entry() {
            Some(entry) => entry.partial.filter(|_| function.derivative_order() == 0)?(arguments, place),
            None => Some(Expr::new(Kind::Call(function.differentiated_in(place, count), arguments.to_vec()))),
        };
        for (place, order) in items(orders).enumerate() {
            if let Some(slope) = self.of(order)? {
                terms.push(partial(place).ok_or_else(refusal)? * slope);
            }
        }
        if let Some(slope) = self.of(last)? {
            terms.push(function.derivative(arguments).or_else(|| partial(count)).ok_or_else(refusal)? * slope);
        }
        Ok((!terms.is_empty()).then(|| Expr::sum(terms)))
    }
}
