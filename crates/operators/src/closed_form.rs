//! Definite integrals of sums of c*t^r*log(t)^m*exp(a*t + b*t^2), which hold all that a series usually asks for:
//! polynomials, trigonometric polynomials, and the moments of exponential and Gaussian weights.

use std::collections::BTreeMap;

use branchwise_expr::{Expr, Kind};
use branchwise_functions::prelude::*;
use branchwise_functions::{Primitive, formula};
use branchwise_kernel::budget::{self, Limit};
use branchwise_kernel::{Error, Result};
use branchwise_scalar::{Reader, Scalar, Signs};
use itertools::iproduct;

use crate::operator::{Operator, has_operator, is_infinite};

/// t^power*log(t)^logs*exp(rate*t + spread*t^2), as [power, logs, rate, spread].
type Shape = [Scalar; 4];
type Terms = BTreeMap<Shape, Scalar>;

struct Integrator<'a> {
    variable: &'a str,
    reader: Reader,
    /// The variable of the series and its point. A strict inequality need hold only near there.
    near: Option<(&'a str, &'a Expr)>,
}

/// The value, if it converges and has this form.
pub(crate) fn integral(operator: &Operator, facts: &[Expr], near: Option<(&str, &Expr)>) -> Result<Option<Expr>> {
    if has_operator(&operator.body) || branchwise_expand::has_stored(&operator.to_expr()) {
        return Ok(None);
    }
    let mut integrator = Integrator { variable: &operator.index, reader: Reader::new(facts, false), near };
    let (Some(terms), mut values) = (integrator.terms(&operator.body)?, Vec::new()) else { return Ok(None) };
    for (shape, coefficient) in terms {
        let Some(value) = integrator.between(&shape, &operator.ends)? else { return Ok(None) };
        values.push(coefficient * value);
    }
    Ok(Some(Scalar::sum(values).tidy()?.to_expr()))
}

fn single(place: usize, value: Scalar, coefficient: Scalar) -> Terms {
    let mut shape = Shape::default();
    shape[place] = value;
    [(shape, coefficient)].into()
}

fn total(terms: impl IntoIterator<Item = (Shape, Scalar)>) -> Terms {
    let mut sum = Terms::new();
    for (shape, coefficient) in terms {
        let known = sum.entry(shape).or_default();
        *known = &*known + coefficient;
    }
    sum.retain(|_, coefficient| !coefficient.is_plainly_zero());
    sum
}

fn times(left: &Terms, right: &Terms) -> Result<Terms> {
    budget::poll()?;
    budget::require_at_least(Limit::Order, (left.len() * right.len()) as f64)?;
    Ok(total(iproduct!(left, right).map(|(a, b)| (std::array::from_fn(|place| &a.0[place] + &b.0[place]), a.1 * b.1))))
}

fn natural(value: &Scalar) -> Result<Option<i64>> {
    let natural = value.as_integer().filter(|whole| *whole >= 0);
    budget::require(Limit::Degree, natural.unwrap_or(0) as f64)?;
    Ok(natural)
}

impl Integrator<'_> {
    fn terms(&mut self, expr: &Expr) -> Result<Option<Terms>> {
        let (one, name) = (Scalar::from(1), self.variable);
        let is_variable = |part: &Expr| part.as_symbol() == Some(name);
        let mut all = |parts: &[Expr]| parts.iter().map(|part| self.terms(part)).collect::<Result<Option<Vec<_>>>>();
        Ok(match (expr.kind(), expr.as_primitive()) {
            _ if !expr.has_symbol(name) => Some(single(0, 0.into(), self.reader.read(expr)?)),
            (Kind::Symbol(_), _) => Some(single(0, one.clone(), one)),
            (Kind::Sum(terms), _) => all(terms)?.map(|terms| total(terms.into_iter().flatten())),
            (Kind::Product(factors), _) => all(factors)?
                .map(|factors| factors.iter().try_fold(single(0, 0.into(), one), |a, b| times(&a, b)))
                .transpose()?,
            (Kind::Power(base, exponent), _) if exponent.has_symbol(name) => {
                self.terms(&(exponent * base.apply("log")).apply("exp"))?
            }
            (Kind::Power(base, exponent), _) if is_variable(base) => Some(single(0, self.reader.read(exponent)?, one)),
            (Kind::Power(base, exponent), _) => match (self.terms(base)?, self.reader.read(exponent)?.as_integer()) {
                (Some(base), Some(count)) => power(&base, count)?,
                _ => None,
            },
            (_, Some((Primitive::Log, [operand]))) if is_variable(operand) => Some(single(1, one.clone(), one)),
            (_, Some((Primitive::Exp, [operand]))) => self.terms(operand)?.map(exponential).transpose()?.flatten(),
            (_, Some((kind @ (Primitive::Sin | Primitive::Cos | Primitive::Sinh | Primitive::Cosh), operands))) => {
                let definition = kind.entry().definition.map(|text| kind.entry().instance(text, operands));
                definition.map(|definition| self.terms(&definition)).transpose()?.flatten()
            }
            _ => None,
        })
    }

    fn is_positive(&mut self, value: &Scalar) -> Result<bool> {
        let value = match self.near.filter(|near| !is_infinite(near.1)) {
            Some((variable, point)) => self.reader.read(&value.to_expr().substitute(&[(variable, point.clone())]))?,
            None => value.clone(),
        };
        Ok(value.re()?.signs() == Some(Signs::POSITIVE))
    }

    fn between(&mut self, shape: &Shape, [from, to]: &[Expr; 2]) -> Result<Option<Scalar>> {
        // Only an entire function can be integrated through 0, or along a path that may meet the cut.
        let is_entire = natural(&shape[0])?.is_some() && shape[1].is_plainly_zero();
        let mut values = Vec::new();
        for end in [from, to] {
            let value = match shape {
                _ if *end == formula("oo") => self.at_infinity(shape)?,
                [power, logs, rate, spread] if *end == formula("-oo") => {
                    let mirrored =
                        is_entire.then(|| self.at_infinity(&[power.clone(), logs.clone(), -rate, spread.clone()]));
                    let sign = if natural(power)?.unwrap_or(0) % 2 == 0 { -1 } else { 1 };
                    mirrored.transpose()?.flatten().map(|value| value.scale(&sign.into()))
                }
                _ => {
                    let end = self.reader.read(end)?;
                    let is_allowed = is_entire || end.is_plainly_zero() || end.signs() == Some(Signs::POSITIVE);
                    if is_allowed { self.primitive(shape, &end)? } else { None }
                }
            };
            values.extend(value);
        }
        Ok(if let [lower, upper] = &values[..] { Some(upper - lower) } else { None })
    }

    /// A primitive at a finite point. With an exponential factor, it is the one that is zero at 0.
    fn primitive(&mut self, [power, logs, rate, spread]: &Shape, end: &Scalar) -> Result<Option<Scalar>> {
        let (next, Some(logs)) = (power + Scalar::from(1), natural(logs)?) else { return Ok(None) };
        if end.is_plainly_zero() {
            return Ok(self.is_positive(&next)?.then(Scalar::default));
        }
        // Integration by parts lowers the power of t, or else that of its logarithm.
        let by_parts = |base: &Scalar, count: i64, rate: &Scalar| {
            (1..=count)
                .try_fold(rate.inverse()?, |sum, degree| (base.powi(degree)? - sum.scale(&degree.into())).div(rate))
        };
        Ok(match (rate.is_zero()?, spread.is_zero()?, natural(power)?) {
            (true, true, _) if next.is_zero()? => Some(end.log()?.powi(logs + 1)?.div(&(logs + 1).into())?),
            (true, true, _) if logs == 0 => Some(end.power(&next)?.div(&next)?),
            (true, true, _) => Some(end.power(&next)? * by_parts(&end.log()?, logs, &next)?),
            (false, true, Some(degree)) if logs == 0 => {
                Some((rate * end).exp()? * by_parts(end, degree, rate)? - by_parts(&0.into(), degree, rate)?)
            }
            (true, false, Some(degree)) if logs == 0 => {
                let (root, wave) = ((-spread).power(&Scalar::from(1).half())?, (spread * end * end).exp()?);
                let mut value = match degree % 2 {
                    0 => {
                        (Scalar::pi().power(&Scalar::from(1).half())? * (&root * end).apply("erf")?).div(&root)?.half()
                    }
                    _ => (&wave - Scalar::from(1)).div(spread)?.half(),
                };
                for degree in (degree % 2 + 2..=degree).step_by(2) {
                    value = (end.powi(degree - 1)? * &wave - value.scale(&(degree - 1).into())).div(spread)?.half();
                }
                Some(value)
            }
            _ => None,
        })
    }

    /// The limit of the same primitive at oo.
    fn at_infinity(&mut self, [power, logs, rate, spread]: &Shape) -> Result<Option<Scalar>> {
        let next = power + Scalar::from(1);
        let (decay, order, factor) = match (rate.is_zero()?, spread.is_zero()?) {
            (true, true) => return Ok(self.is_positive(&-next)?.then(Scalar::default)),
            (false, true) => (-rate, next, Scalar::from(1)),
            (true, false) => (-spread, next.half(), Scalar::from(1).half()),
            _ => return Ok(None),
        };
        if !(logs.is_plainly_zero() && self.is_positive(&decay)? && self.is_positive(&order)?) {
            return Ok(None);
        }
        Ok(Some(factor * order.apply("gamma")? * decay.power(&-order)?))
    }
}

fn power(base: &Terms, count: i64) -> Result<Option<Terms>> {
    budget::require(Limit::Degree, count.unsigned_abs() as f64)?;
    match Vec::from_iter(base)[..] {
        [(shape, coefficient)] => {
            Ok(Some([(shape.each_ref().map(|part| part.scale(&count.into())), coefficient.powi(count)?)].into()))
        }
        [] if count < 0 => Err(Error::division_by_zero()),
        _ if count < 0 => Ok(None),
        _ => (0..count).try_fold(single(0, 0.into(), 1.into()), |product, _| times(&product, base)).map(Some),
    }
}

/// exp of c + a*t + b*t^2 + r*log(t).
fn exponential(exponent: Terms) -> Result<Option<Terms>> {
    let (mut shape, mut factor) = (Shape::default(), Scalar::from(1));
    for (term, coefficient) in exponent {
        match term.each_ref().map(Scalar::as_integer) {
            [Some(0), Some(0), Some(0), Some(0)] => factor = coefficient.exp()?,
            [Some(0), Some(1), Some(0), Some(0)] => shape[0] = coefficient,
            [Some(degree @ (1 | 2)), Some(0), Some(0), Some(0)] => shape[degree as usize + 1] = coefficient,
            _ => return Ok(None),
        }
    }
    Ok(Some([(shape, factor)].into()))
}
