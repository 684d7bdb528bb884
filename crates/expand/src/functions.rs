//! Calls, by the table of functions: at singular points, at regular points, and on cuts.

use std::cmp::Ordering;

use branchwise_expr::table::{Cut, Entry, Method};
use branchwise_expr::{Comparator, Expr, Function, Kind, formula};
use branchwise_kernel::budget::{self, Limit};
use branchwise_kernel::{Error, Integer, Rational};
use branchwise_scalar::{Argument, Exponent, Reader, Scalar, Traits};
use branchwise_series::Series;

use crate::engine::{Engine, Step, continued};
use crate::leading::require_fixed;
use crate::phase::Bearings;
use crate::power::turns;
use crate::value::Value;

/// A call in which only the last argument varies.
struct Call<'a> {
    function: &'a Function,
    orders: &'a [Expr],
    operand: &'a Expr,
}

impl Call<'_> {
    fn arguments_at(&self, last: &Expr) -> Vec<Expr> {
        [self.orders, std::slice::from_ref(last)].concat()
    }

    fn instance(&self, entry: &Entry, text: &'static str) -> Expr {
        entry.instance(text, &self.arguments_at(self.operand))
    }

    fn written(&self) -> Expr {
        Expr::new(Kind::Call(self.function.clone(), self.arguments_at(self.operand)))
    }
}

/// The formula with no correction in any of its parts that vary with `dummy`.
fn uncorrected(formula: &Expr, dummy: &str) -> Expr {
    formula.replace(&mut |part| {
        let has_cut = match part.kind() {
            Kind::Power(_, exponent) => exponent.as_integer().is_none(),
            Kind::Call(function, _) => {
                function.name() == "log" || function.entry().is_some_and(|entry| !entry.cuts.is_empty())
            }
            _ => false,
        };
        let inside = || part.with_children(part.kind().children().map(|child| uncorrected(child, dummy)).collect());
        (has_cut && part.has_symbol(dummy)).then(|| continued(&inside()))
    })
}

impl Engine<'_> {
    pub fn call(&mut self, function: &Function, arguments: &[Expr], order: Exponent, corrected: bool) -> Step<Value> {
        let Some((operand, orders)) = arguments.split_last() else {
            return Err(Error::invalid("a call needs an argument").into());
        };
        let call = Call { function, orders, operand };
        match function.entry().map(|entry| (entry, &entry.method, entry.definition)) {
            Some((entry, Method::Primitive, _)) => return self.primitive(entry, arguments, order, corrected),
            Some((_, Method::Rewrite(rewrite), _)) => return self.expand(&rewrite(arguments)?, order),
            Some((entry, Method::Defined, Some(definition))) => {
                return self.expand(&call.instance(entry, definition), order);
            }
            _ => {}
        }
        if function.name() == "fuss_catalan_gf"
            && let Some(series) = self.fuss_catalan(arguments, order)?
        {
            return Ok(series.into());
        }
        if orders.iter().any(|argument| self.varies(argument)) || matches!(operand.kind(), Kind::List(_)) {
            return Err(
                Error::unsupported(format!("{} can be expanded only in its last argument", function.name())).into()
            );
        }
        let head = self.head(operand)?;
        let point = head.constant;
        let is_slow = head.poles.is_empty() && point.has(Traits::SLOW);
        if is_slow || !head.poles.is_empty() {
            let identity = function.entry().and_then(|entry| {
                let at_infinity = entry.singular.iter().find(|singular| singular.0 == "zoo").map(|singular| singular.1);
                Some(call.instance(entry, if is_slow { entry.definition? } else { at_infinity? }))
            });
            let refusal = || {
                Error::unsupported(format!("no series of {} is known where its argument is unbounded", function.name()))
            };
            self.findings.nonzero.extend(head.poles.first().map(|pole| pole.1.clone()));
            return self.expand(&identity.ok_or_else(refusal)?, order);
        }
        require_fixed(&point)?;
        for (entry, (place, identity)) in
            function.entry().iter().flat_map(|entry| entry.singular.iter().map(move |singular| (entry, singular)))
        {
            if *place != "zoo" {
                let gap = &point - self.reader.read(&call.instance(entry, place))?;
                if gap.is_zero()? {
                    return self.expand(&call.instance(entry, identity), order);
                }
                self.findings.nonzero.push(gap);
            }
        }
        if !corrected {
            return Ok(self.regular(&call, &point, order)?.into());
        }
        let continuation = continued(&call.written());
        let mut parts = self.expand(&continuation, order)?.0;
        for cut in function.entry().iter().flat_map(|entry| entry.cuts) {
            let crossed = self.crosses(operand, &point, cut)?;
            if !crossed.is_plainly_zero() {
                let mut bindings = vec![("F", continuation.clone()), ("u", operand.clone())];
                bindings.extend(["m", "n"].into_iter().zip(orders.iter().cloned()));
                let jump = self.expand(&(formula(cut.across).substitute(&bindings) - &continuation), order)?;
                parts.extend(jump.map(|series| series.scale(&crossed)).0);
            }
        }
        Ok(Value::sum(parts)?)
    }

    fn primitive(
        &mut self,
        entry: &'static Entry,
        arguments: &[Expr],
        order: Exponent,
        corrected: bool,
    ) -> Step<Value> {
        let operand = &arguments[0];
        match entry.name {
            "exp" => self.exp(operand, order),
            "log" => self.log(operand, order, corrected),
            "sin" | "cos" | "tan" | "sinh" | "cosh" | "tanh" => self.trigonometric(entry, operand, order),
            "_side" | "_upper" => {
                let is_upper = self.indicator(
                    operand,
                    if entry.name == "_side" { Bearings::POSITIVE_ANGLE } else { Bearings::BELOW.complement() },
                )?;
                Ok(Series::from(-turns(&self.atlas.scalar(&self.region, is_upper)?.half()).exp()?).into())
            }
            "O" | "_series" | "_diff" | "_integrate" => self.operand(entry.name, arguments, order),
            name => Ok(self.real_function(name, operand, order)?.into()),
        }
    }

    /// 1 where the operand is on the far side of a cut on which its limit lies, and 0 elsewhere.
    fn crosses(&mut self, operand: &Expr, point: &Scalar, cut: &Cut) -> Step<Scalar> {
        let lies_on = point.lies_on(cut)?;
        if lies_on == Some(false) {
            return Ok(Scalar::default());
        }
        let direction = Reader::formula(cut.direction, &[])?;
        let offset = (operand - point.to_expr()) * direction.inverse()?.to_expr();
        let mut crossed =
            self.indicator(&offset, if cut.side == Ordering::Less { Bearings::ABOVE } else { Bearings::BELOW })?;
        if lies_on.is_none() {
            let along = point.div(&direction)?;
            let (re, im) = (along.re()?, along.im()?);
            let compared = |part: &Scalar, comparator, bound: Expr| match (part.looks_negative(), comparator) {
                (true, Comparator::Less) => (-part).to_expr().compare(Comparator::Greater, &-bound),
                (true, Comparator::Greater) => (-part).to_expr().compare(Comparator::Less, &-bound),
                (true, _) => (-part).to_expr().compare(comparator, &-bound),
                (false, _) => part.to_expr().compare(comparator, &bound),
            };
            let mut conditions = vec![compared(&im, Comparator::Equal, 0.into())];
            conditions.extend(cut.from.map(|end| compared(&re, Comparator::Greater, formula(end))));
            conditions.extend(cut.to.map(|end| compared(&re, Comparator::Less, formula(end))));
            conditions.retain(|condition| self.reader.holds(condition) != Ok(Some(true)));
            let on_cut = self.atlas.indicator(Expr::and(conditions));
            crossed = self.atlas.product(on_cut, crossed);
        }
        // As (1 - exp(I*pi*k))/2, the step is its own square.
        Ok((Scalar::from(1) - turns(&self.atlas.scalar(&self.region, crossed)?.half()).exp()?).half())
    }

    /// The function continued from its value at a point where it is analytic, or on one side of a cut.
    fn regular(&mut self, call: &Call, point: &Scalar, order: Exponent) -> Step<Series> {
        let small = self.small_part(call.operand, order)?;
        let mut arguments: Vec<_> =
            call.orders.iter().map(|order| self.reader.read_argument(order)).collect::<Result<_, _>>()?;
        arguments.push(Argument::One(point.clone()));
        let Some(valuation) = small.valuation_bound() else {
            return Ok(Scalar::call(call.function, arguments)?.into());
        };
        let refusal = || Error::unsupported(format!("{} cannot be expanded", call.function.name()));
        let method = call.function.entry().map(|entry| &entry.method);
        if let Some(Method::Integral) = method {
            let dummy = "_operand";
            let slope = call.function.derivative(&call.arguments_at(&Expr::symbol(dummy))).ok_or_else(refusal)?;
            let slope = self
                .plain(&uncorrected(&slope, dummy).substitute(&[(dummy, call.operand.clone())]), order - valuation)?;
            let change = slope.times(&small.euler_derivative()?, order)?;
            return Ok(change.euler_integral()?.plus(&Scalar::call(call.function, arguments)?.into())?);
        }
        let count = order.over(valuation).ceil().max(1);
        budget::require(Limit::Order, count as f64)?;
        let written: Vec<_> = arguments.iter().map(Argument::to_expr).collect();
        let mut coefficients = Vec::new();
        for k in 0..count as u64 {
            budget::poll()?;
            coefficients.push(match method {
                Some(Method::Taylor(coefficient)) => self.reader.read(&coefficient(&written, k)?)?,
                Some(_) => return Err(refusal().into()),
                None => Scalar::call(&call.function.differentiated(k as usize), arguments.clone())?
                    .scale(&Rational::from(Integer::factorial(k)?).inverse()?),
            });
        }
        Ok(small.substituted_in(&coefficients, order)?)
    }
}
