//! Analytic functions of a series in several variables.

use branchwise_branch::Approach;
use branchwise_expr::{Expr, Function};
use branchwise_functions::prelude::*;
use branchwise_functions::{Method, Motion, Primitive, formula};
use branchwise_kernel::{Error, Result, attempt};
use branchwise_scalar::{Exponent, Scalar, Traits};
use branchwise_series::Series;
use branchwise_series::multivariate::{Multivariate, Powers};
use itertools::Itertools;

use super::context::{Context, Step, Stop};
use crate::answer::turns;
use crate::engine::{Problem, SeriesByDirection, formula_at, instance};
use crate::graph::{Kind, Lowering, Node};
use crate::request::{Extent, Request};
use crate::rules;

/// The variable in which a function of one argument is expanded.
const OPERAND: &str = "\0_operand";

impl Context<'_> {
    pub fn power(&mut self, base: &Node, exponent: &Node) -> Step<Multivariate> {
        if exponent.varies() {
            return self.exp(&exponent.times(base.apply(Primitive::Log)));
        }
        let power = exponent.constant()?.clone();
        let whole = power.as_integer();
        match (base.kind(), whole) {
            (_, Some(0)) => return Ok(self.constant(1.into())),
            (_, Some(1)) => return self.series(base),
            (_, Some(count @ 2..)) => {
                let (half, rest) = (self.series(&base.powi(count / 2))?, self.series(&base.powi(count - count / 2))?);
                return Ok(self.times(&half, &rest)?);
            }
            // Each factor shows its leading term at a lower order than the product does.
            (Kind::Product(factors), Some(_)) => {
                return self.series(&Node::product(factors.iter().map(|factor| factor.pow(exponent))));
            }
            (Kind::Power(inner, times), Some(whole)) if let Some(times @ 2..) = times.as_integer() => {
                return self.power(inner, &(Scalar::from(whole) * Scalar::from(times)).into());
            }
            _ => {}
        }
        let Some((powers, coefficient, small)) = self.leading(base)? else {
            let is_positive = power.sign()? == Some(std::cmp::Ordering::Greater);
            let error = Error::undefined(format!("division by zero: {} is 0", base.brief()));
            return if is_positive { Ok(self.constant(0.into())) } else { Err(error.into()) };
        };
        let mut factor = coefficient.power(&power)?;
        if whole.is_none() {
            self.require_fixed(&coefficient)?;
            factor = factor * (turns(&self.unwinding(base, &powers, &coefficient, &small)?) * &power).exp()?;
        }
        let ratio = match power.as_rational() {
            _ if powers.iter().all(|power| power.is_zero()) => Exponent::ZERO,
            Some(ratio) => Exponent::from_rational(ratio)?,
            None => return Err(essential(&base.pow(exponent)).into()),
        };
        let powers: Powers = powers.iter().map(|power| power.times(ratio)).try_collect()?;
        self.has_root |= powers.iter().any(|power| power.to_integer().is_none());
        Ok(self.term(powers, factor.tidy()?).times(&self.cut(small)?.binomial(&power)?)?)
    }

    /// A small series at the working order. An exact zero stays exact.
    pub fn cut(&self, small: Multivariate) -> Step<Multivariate> {
        let is_zero = small.valuations()?.iter().all(Option::is_none);
        Ok(if is_zero { self.constant(0.into()) } else { small.truncated(&self.working)? })
    }

    fn log(&mut self, operand: &Node) -> Step<Multivariate> {
        let zero = || Error::undefined(format!("the logarithm of zero has no value: {} is 0", operand.brief()));
        let (powers, coefficient, small) = self.leading(operand)?.ok_or_else(zero)?;
        self.require_fixed(&coefficient)?;
        let logs = self.axes.iter().zip(&powers).map(|(axis, power)| axis.frame.log.scale(&(*power).into()));
        let constant = coefficient.tidy()?.log()? + Scalar::sum(logs);
        let constant = constant + turns(&self.unwinding(operand, &powers, &coefficient, &small)?);
        self.has_log |= constant.has(Traits::SLOW);
        Ok(self.cut(small)?.log1p()?.plus(&self.constant(constant))?)
    }

    /// The constant term and the small rest, unless the operand is unbounded.
    pub fn head(&mut self, operand: &Node) -> Step<Option<(Scalar, Multivariate)>> {
        let (series, origin) = (self.significant(operand)?, vec![Exponent::ZERO; self.axes.len()]);
        if let Some((_, pole)) = series.terms().next().filter(|term| *term.0 < origin) {
            self.require_invertible(pole)?;
            return Ok(None);
        }
        let series = self.multiples_of(operand, series, &origin)?;
        let constant = series.coefficient(&origin)?.unwrap_or_default();
        let small = self.cut(series.minus(&self.constant(constant.clone()))?)?;
        if small.terms().any(|term| term.1.has(Traits::SLOW)) {
            self.notes.push("This holds where each term with a logarithm and a power is small.".into());
        }
        Ok(Some((constant.tidy()?, small)))
    }

    fn exp(&mut self, operand: &Node) -> Step<Multivariate> {
        let (constant, small) = self.head(operand)?.ok_or_else(|| essential(&operand.apply(Primitive::Exp)))?;
        self.exp_of(operand, constant, &small)
    }

    /// The exponential of an operand that has this constant term and this small rest.
    pub fn exp_of(&mut self, operand: &Node, mut constant: Scalar, small: &Multivariate) -> Step<Multivariate> {
        let refusal = || essential(&operand.apply(Primitive::Exp));
        let mut powers = Vec::new();
        for frame in self.axes.iter().map(|axis| &axis.frame) {
            let rate = constant.derivative(&frame.slow)? * frame.log.derivative(&frame.slow)?;
            powers.push(Exponent::from_rational(rate.as_rational().ok_or_else(refusal)?)?);
            constant = constant - rate * &frame.log;
        }
        self.has_root |= powers.iter().any(|power| power.to_integer().is_none());
        if constant
            .collect(Traits::SLOW)
            .iter()
            .any(|term| !term.0.is_rational_in_slow() || term.0.slow_degree().is_positive())
        {
            return Err(refusal().into());
        }
        Ok(self.term(powers, constant.exp()?).times(&small.exp()?)?)
    }

    pub fn call(&mut self, node: &Node, function: &Function, arguments: &[Node]) -> Step<Multivariate> {
        use Primitive::{Abs, Arg, Conjugate, Floor, Im, Re, Sign};
        if let Some(kind @ (Abs | Sign | Floor | Re | Im | Arg | Conjugate)) = function.primitive() {
            return self.by_sign(kind, &arguments[0])?.map_or_else(|| self.nonanalytic(kind, &arguments[0]), Ok);
        }
        let method = function.entry().map(|entry| &entry.method);
        let varying = arguments.iter().positions(|argument| argument.varies()).collect_vec();
        let has_list = varying.iter().any(|place| matches!(arguments[*place].kind(), Kind::List(_)));
        let refusal = match (function.name(), &varying[..]) {
            _ if function.primitive() == Some(Primitive::Exp) => return self.exp(&arguments[0]),
            _ if function.primitive() == Some(Primitive::Log) => return self.log(&arguments[0]),
            _ if let (Some(Method::FussCatalan(_)), [mu, r, z]) = (method, arguments)
                && (has_list || varying.len() > 1) =>
            {
                return self.fuss_catalan(mu, r, z);
            }
            (name, _) if has_list => Error::unsupported(format!("{name} cannot be expanded in a list")),
            (_, [only]) => match self.composed(node, function, arguments, *only)? {
                Ok(series) => return Ok(series),
                Err(error) => error,
            },
            _ if function.entry().is_none() => return self.unspecified(node, function, arguments),
            (name, _) => Error::unsupported(format!("{name} can be expanded in only one argument at a time")),
        };
        let other = instance(&mut self.reader, arguments, |_, at| match (method, function.entry()) {
            (Some(Method::Rewrite(rewrite)), _) => rewrite(at).map(Some),
            (_, entry) => Ok(entry.and_then(|entry| Some(entry.instance(entry.definition?, at)))),
        })?;
        self.series(&other.ok_or(refusal)?)
    }

    /// An unspecified function of several arguments that vary, by its Taylor series in the last of them.
    fn unspecified(&mut self, node: &Node, function: &Function, arguments: &[Node]) -> Step<Multivariate> {
        let (mut limits, mut last) = (Vec::new(), None);
        for argument in arguments {
            let head = self.head(argument)?.filter(|head| !head.0.has(Traits::SLOW)).ok_or_else(|| essential(node))?;
            limits.push(if argument.varies() { head.0.to_expr() } else { argument.written().clone() });
            last = argument.varies().then_some(head.1).or(last);
        }
        let small = last.ok_or_else(|| essential(node))?;
        let (least, whole) = self.heights(&small)?;
        let count = whole.over(least).ceil() + 1;
        let sum = formula_at(&mut self.reader, arguments, |arguments| {
            (Motion { function, arguments, limits: &limits }.taylor_series().formula)(count)
        })?;
        Ok(self.series(&sum)?.truncated(&self.working)?)
    }

    /// Roughly, the argument of a small series over pi, where each base is positive if its directions allow.
    fn bearing(&self, small: &Multivariate) -> Step<f64> {
        let Some((powers, c)) = small.terms().next().filter(|term| term.1.is_constant()) else { return Ok(0.0) };
        let negative = self.axes.iter().zip(powers).filter(|pair| pair.0.frame.approach == Approach::Negative);
        let turn = c.arg()?.div(&Scalar::pi())?.rough() + negative.map(|pair| pair.1.to_f64()).sum::<f64>();
        Ok(1.0 - (1.0 - turn).rem_euclid(2.0))
    }

    /// The least height of a small series, and the height past which nothing is within the working order. A height is a sum
    /// of the degrees that are bounded.
    pub fn heights(&self, small: &Multivariate) -> Result<(Exponent, Exponent)> {
        let height = |degrees: &[Option<Exponent>]| {
            let degrees = degrees.iter().zip(&self.working).filter_map(|(degree, order)| order.and(*degree));
            degrees.fold(Exponent::ZERO, |sum, degree| sum + degree)
        };
        let mut least = height(&self.working);
        for (powers, _) in small.terms() {
            least = least.min(height(&self.grading.degrees(powers)?.into_iter().map(Some).collect_vec()));
        }
        Ok((least, height(&self.working)))
    }

    /// A call in which one argument varies, from its series in that argument; or the reason why it has none.
    fn composed(
        &mut self,
        node: &Node,
        function: &Function,
        arguments: &[Node],
        place: usize,
    ) -> Step<Result<Multivariate, Error>> {
        let (operand, mut arguments) =
            (&arguments[place], arguments.iter().map(|it| it.written().clone()).collect_vec());
        arguments[place] = Expr::symbol(OPERAND);
        let (point, small) = match self.head(operand)? {
            Some((constant, _)) if constant.has(Traits::SLOW) => return Ok(Err(essential(node))),
            Some((constant, small)) => (self.require_fixed(&constant).map(|()| constant.to_expr())?, small),
            None => (formula("zoo"), self.head(&operand.powi(-1))?.ok_or_else(|| essential(node))?.1),
        };
        let (least, whole) = self.heights(&small)?;
        let order = Exponent::whole(whole.over(least).ceil() + 1);
        let request = Request::new(
            Expr::new(branchwise_expr::Kind::Call(function.clone(), arguments)),
            OPERAND,
            point,
            Extent::Known,
        );
        let (problem, _) = rules::problem(Request { facts: self.request.facts.clone(), ..request })?;
        require_room(&problem, &small)?;
        let found = match SeriesByDirection::new(&problem, order) {
            Err(fault) if fault.error.is_fatal() => return Err(fault.error.into()),
            Err(fault) => {
                let message = fault
                    .error
                    .message
                    .replace(&Expr::symbol(OPERAND).to_string(), &self.shown(operand)?.brief().to_string());
                return Ok(Err(Error::new(fault.error.kind, message)));
            }
            Ok(found) => found,
        };
        let mut cases = found.cases_from(self.bearing(&small)?)?;
        let case = if cases.len() > 1 { self.answer(node.written(), 0..cases.len() as i64)? as usize } else { 0 };
        let (value, condition) = cases.drain(..).nth(case).ok_or(Stop::Nowhere)?;
        let series = match &value.0[..] {
            [] => Series::default(),
            [part] if part.is_plain() => part.series.truncated(order),
            _ => return Ok(Err(essential(node))),
        };
        if !condition.is_true() {
            let condition = condition.substitute(&[(OPERAND, self.shown(operand)?)]);
            self.require(vec![condition])?;
        }
        self.reader.nonzero.extend(found.nonzero.iter().cloned());
        self.notes.extend(found.notes.iter().cloned());
        let is_power = |term: &(Exponent, Scalar)| term.0.to_integer().is_some_and(|whole| whole >= 0);
        if !series.has(Traits::SLOW) && series.terms().iter().all(is_power) {
            return Ok(Ok(small.compose(|k| Ok(series.coefficient((k as i64).into())))?));
        }
        let frame = &found.atlas.frame;
        let remainder = series.order().map(|order| frame.monomial(&1.into(), order).apply("O"));
        let sum = Expr::sum([frame.write(&series)].into_iter().chain(remainder));
        let composite = Lowering::formula(&mut self.reader, &sum, [(Expr::symbol(OPERAND), operand.clone())])?;
        Ok(Ok(self.series(&composite)?))
    }
}

/// Refuses a composition that is past the limits, before the function is expanded to the whole order.
fn require_room(problem: &Problem, small: &Multivariate) -> Result<()> {
    let mut first = Series::unknown(Exponent::ZERO);
    let coefficient = |k: u64| {
        if !first.reaches((k as i64 + 1).into()) {
            let found = SeriesByDirection::new(problem, (2 * k as i64 + 16).into()).map_err(|fault| fault.error)?;
            first = found.principal()?.0.0.first().map(|part| part.series.clone()).unwrap_or_default();
        }
        Ok(first.coefficient((k as i64).into()))
    };
    attempt(small.forecast_composition(coefficient)).map(drop)
}

fn essential(node: &Node) -> Error {
    let shown = if node.has_remainder() { "this".to_owned() } else { node.brief().to_string() };
    Error::unsupported(format!(
        "{shown} has an essential factor, so a function of it has no series in several variables"
    ))
    .with_help("list the smaller variables first, or expand in one variable at a time")
}
