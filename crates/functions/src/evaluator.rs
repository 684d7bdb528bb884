//! Numerical values of expressions, in ball arithmetic.

use std::cmp::Ordering;
use std::collections::HashMap;

use branchwise_expr::{Comparator, Constant, Expr, Function, Kind};
use branchwise_kernel::{Ball, Error, Result, budget};

use crate::prelude::*;
use crate::{Arguments, Method};

/// Evaluates expressions at one point.
///
/// A real or imaginary part that is lost in rounding is taken to be zero, so that a value on a branch
/// cut stays on it. That suits tests and pictures at a generous precision; it proves nothing.
pub struct Evaluator {
    precision: u32,
    real_branch: bool,
    known: HashMap<Expr, Ball>,
    keeps_balls: bool,
    has_rounded: bool,
}

impl Evaluator {
    pub fn new(precision: u32, real_branch: bool) -> Self {
        Self { precision, real_branch, known: HashMap::new(), keeps_balls: false, has_rounded: false }
    }

    /// An evaluator that hides no error: a value that is lost in rounding stays a ball round zero, and one part is
    /// taken to be zero only if it is negligible beside the other.
    #[must_use]
    pub fn keeping_balls(self) -> Self {
        Self { keeps_balls: true, ..self }
    }

    /// Whether a ball was taken to be on an axis or a step, so that more precision might give another value.
    pub fn has_rounded(&self) -> bool {
        self.has_rounded
    }

    /// The value with each part that may be zero taken to be zero.
    fn snapped(&mut self, value: Ball) -> Ball {
        let (re, im) = (value.re(), value.im());
        self.has_rounded |= [&re, &im].iter().any(|part| part.contains_zero() && !part.is_zero());
        match (re.contains_zero(), im.contains_zero()) {
            (true, true) => Ball::zero(value.precision()),
            (false, true) => re,
            (true, false) => im * Ball::i(value.precision()),
            (false, false) => value,
        }
    }

    /// The value as it is remembered.
    fn kept(&mut self, value: Ball) -> Ball {
        if !self.keeps_balls {
            return self.snapped(value);
        }
        if value.contains_zero() || value.accuracy() < i64::from(self.precision / 4) {
            return value;
        }
        // The other part takes on the error of the one that is dropped, so that no difference seems to resolve it.
        let lost = [value.re(), value.im()].into_iter().find(|part| part.contains_zero() && !part.is_zero());
        self.snapped(lost.map_or_else(|| value.clone(), |lost| value.widened(&lost)))
    }

    /// The difference of two expressions, with each part that may be zero taken to be zero.
    fn gap(&mut self, left: &Expr, right: &Expr) -> Result<Ball> {
        let gap = self.value(left)? - self.value(right)?;
        Ok(self.snapped(gap))
    }

    /// Gives a symbol its value, before anything that holds the symbol is evaluated.
    pub fn bind(&mut self, name: &str, value: Ball) {
        let value = self.kept(value);
        self.known.insert(Expr::symbol(name), value);
    }

    pub fn value(&mut self, expr: &Expr) -> Result<Ball> {
        if let Some(known) = self.known.get(expr) {
            return Ok(known.clone());
        }
        budget::poll()?;
        let value = self.compute(expr)?;
        // A wide ball round 0 is no value at all, as where one of FLINT's error bounds is poor.
        let is_lost = matches!(expr.kind(), Kind::Call(..)) && value.contains_zero() && value.magnitude() > 0;
        if !value.is_finite() || is_lost {
            return Err(Error::undefined(format!("{} has no finite value here", expr.brief())));
        }
        let value = self.kept(value);
        self.known.insert(expr.clone(), value.clone());
        Ok(value)
    }

    pub fn holds(&mut self, condition: &Expr) -> Result<bool> {
        match condition.kind() {
            Kind::And(operands) | Kind::Or(operands) => {
                let all = matches!(condition.kind(), Kind::And(_));
                for operand in operands {
                    if self.holds(operand)? != all {
                        return Ok(!all);
                    }
                }
                Ok(all)
            }
            Kind::Relation(comparator, left, right) => {
                let gap = self.gap(left, right)?;
                match comparator {
                    Comparator::Equal => Ok(gap.is_zero()),
                    Comparator::NotEqual => Ok(!gap.is_zero()),
                    _ if !gap.is_real() => {
                        Err(Error::undefined(format!("{} orders complex values", condition.brief())))
                    }
                    _ => Ok(satisfies(gap.real_sign().unwrap_or(Ordering::Equal), *comparator)),
                }
            }
            _ => Err(Error::invalid(format!("{} is not a condition", condition.brief()))),
        }
    }

    fn compute(&mut self, expr: &Expr) -> Result<Ball> {
        let precision = self.precision;
        let whole = |value| Ball::from_i64(value, precision);
        Ok(match expr.kind() {
            Kind::Number(value) => Ball::from_rational(value, precision),
            Kind::Decimal(digits) => Ball::from_rational(&digits.parse()?, precision),
            Kind::Algebraic(number) => number.ball(precision),
            Kind::Held(..) if let Some(number) = expr.as_named() => number.ball(precision),
            Kind::Constant(Constant::I) => Ball::i(precision),
            Kind::Constant(Constant::Pi) => Ball::pi(precision),
            Kind::Constant(Constant::E) => whole(1).exp(),
            Kind::Constant(Constant::EulerGamma) => Ball::euler_gamma(precision),
            Kind::Constant(_) => whole(0).inverse(),
            Kind::Symbol(name) => return Err(Error::invalid(format!("{name} has no numerical value"))),
            Kind::Sum(terms) => terms.iter().try_fold(whole(0), |sum, term| Ok::<_, Error>(sum + self.value(term)?))?,
            Kind::Product(factors) => {
                factors.iter().try_fold(whole(1), |product, factor| Ok::<_, Error>(product * self.value(factor)?))?
            }
            Kind::Power(base, exponent) => self.power(base, exponent)?,
            Kind::Call(function, arguments) => self.call(function, arguments)?,
            Kind::Piecewise(pieces) => {
                for (value, condition) in pieces {
                    if self.holds(condition)? {
                        return self.value(value);
                    }
                }
                return Err(Error::undefined("no case applies here"));
            }
            _ => return Err(Error::invalid(format!("{} is not a number", expr.brief()))),
        })
    }

    fn power(&mut self, base: &Expr, exponent: &Expr) -> Result<Ball> {
        let (value, power) = (self.value(base)?, self.value(exponent)?);
        if let Some(whole) = exponent.as_integer() {
            return Ok(value.powi(whole));
        }
        if value.is_zero() && power.real_sign() == Some(Ordering::Greater) {
            return Ok(value);
        }
        let is_odd = |whole: &branchwise_kernel::Integer| whole.gcd(&2.into()).is_one();
        match exponent.as_number().filter(|ratio| self.real_branch && is_odd(ratio.denominator())) {
            Some(ratio) if value.is_real() && value.real_sign() == Some(Ordering::Less) => {
                let size = (-value).pow(&power);
                Ok(if is_odd(ratio.numerator()) { -size } else { size })
            }
            _ => Ok(value.pow(&power)),
        }
    }

    fn call(&mut self, function: &Function, arguments: &[Expr]) -> Result<Ball> {
        let Some(entry) = function.entry() else {
            return Err(Error::invalid(format!("the function {} has no numerical value", function.name())));
        };
        if entry.numeric.is_some() {
            self.has_rounded |= entry.rounds;
            let lists = arguments.iter().map(|argument| argument.items().iter().map(|item| self.value(item)).collect());
            let value = function.numeric(&Arguments(lists.collect::<Result<_>>()?));
            return value
                .ok_or_else(|| Error::invalid(format!("a derivative of {} has no numerical value", entry.name)));
        }
        for (point, value) in entry.values {
            if let Some(last) = arguments.last()
                && self.gap(last, &crate::formula(point))?.is_zero()
            {
                return self.value(&entry.instance(value, arguments));
            }
        }
        match (&entry.method, entry.definition) {
            (Method::Rewrite(rewrite), _) => self.value(&rewrite(arguments)?),
            (_, Some(definition)) => self.value(&entry.instance(definition, arguments)),
            _ => Err(Error::invalid(format!("{} has no numerical value", entry.name))),
        }
    }
}

/// Whether a difference of this sign satisfies the comparison with zero.
pub fn satisfies(sign: Ordering, comparator: Comparator) -> bool {
    match comparator {
        Comparator::Less => sign.is_lt(),
        Comparator::LessOrEqual => sign.is_le(),
        Comparator::Greater => sign.is_gt(),
        Comparator::GreaterOrEqual => sign.is_ge(),
        Comparator::Equal => sign.is_eq(),
        Comparator::NotEqual => sign.is_ne(),
    }
}
