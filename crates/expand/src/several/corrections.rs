//! What differs between directions in several variables.
//!
//! A *correction* is a whole number that is a function of the variables. It stands in the coefficients as a symbol that is
//! shown by its formula, so it is right in every cusp and has one meaning in all series. Where a leading term depends on
//! one, or the terms differ in kind, the work starts again for each answer to a *question*, and each is a case.

use std::ops::RangeInclusive;

use branchwise_branch::Approach;
use branchwise_expr::{Comparator, Expr};
use branchwise_functions::formula;
use branchwise_functions::prelude::*;
use branchwise_kernel::{Error, Rational};
use branchwise_scalar::{Domain, Exponent, Role, Scalar, Symbol, Traits};
use branchwise_series::multivariate::{Multivariate, Powers};

use super::context::{Context, Step, Stop};
use crate::graph::Node;

impl Context<'_> {
    /// The answer that this case gives to a question. The first of those that there may be is the usual one.
    pub fn answer(&self, question: &Expr, answers: impl Iterator<Item = i64>) -> Step<i64> {
        let known = self.answers.iter().find(|known| known.0 == *question);
        known.map(|known| known.1).ok_or_else(|| Stop::Split(question.clone(), answers.collect()))
    }

    /// Asks for cases if a coefficient holds a correction.
    pub fn require_fixed(&self, value: &Scalar) -> Step<()> {
        let symbols = if value.has(Traits::WINDING) { value.symbols() } else { Default::default() };
        let Some((formula, range)) = self.corrections.iter().find(|known| symbols.iter().any(|it| it.shown == known.0))
        else {
            return Ok(());
        };
        Err(Stop::Split(
            formula.clone(),
            itertools::Itertools::sorted_by_key(range.clone(), |value| value.abs()).collect(),
        ))
    }

    /// The same, unless the corrections are in one factor that is never zero.
    pub fn require_invertible(&self, value: &Scalar) -> Step<()> {
        match &value.collect(Traits::WINDING)[..] {
            [(factor, _)] if factor.is_exponential() => Ok(()),
            _ => self.require_fixed(value),
        }
    }

    /// The k for which an angle plus 2*pi*k is in (-pi, pi]. In a case that fixes it, the region is narrowed.
    fn correction(&mut self, angle: [Expr; 2], range: RangeInclusive<i64>) -> Step<Scalar> {
        let pi = formula("pi");
        let [fixed, turning] = &angle;
        let room = self.reader.read(&(&pi - fixed))?.to_expr();
        let terms =
            if let branchwise_expr::Kind::Sum(terms) = turning.kind() { terms } else { std::slice::from_ref(turning) };
        let floor =
            (Expr::sum([room].into_iter().chain(terms.iter().map(|term| -term))) / formula("2*pi")).apply("floor");
        let Some(&(_, value)) = self.answers.iter().find(|known| known.0 == floor) else {
            self.corrections.push((floor.clone(), range));
            return Ok(Symbol::new(Role::Winding(0), floor, Domain::real()).into());
        };
        let (angle, bound) = (fixed + turning, |odd: i64| Scalar::pi().scale(&(odd - 2 * value).into()).to_expr());
        let conditions = [
            (value < *range.end()).then(|| bound(-1).compare(Comparator::Less, &angle)),
            (value > *range.start()).then(|| angle.compare(Comparator::LessOrEqual, &bound(1))),
        ];
        self.require(conditions.into_iter().flatten().collect())?;
        Ok(value.into())
    }

    /// Narrows the region, or ends a case that holds nowhere.
    pub fn require(&mut self, conditions: Vec<Expr>) -> Step<()> {
        if self.admit(conditions)? { Ok(()) } else { Err(Stop::Nowhere) }
    }

    /// The operand as it stands in a condition.
    pub fn shown(&mut self, node: &Node) -> Step<Expr> {
        if !node.has_remainder() {
            return Ok(node.written().clone());
        }
        Ok(Expr::sum(self.series(node)?.terms().map(|term| self.monomial(term.1.to_expr(), term.0))))
    }

    /// Narrows the region, unless the condition never holds.
    fn admit(&mut self, conditions: Vec<Expr>) -> Step<bool> {
        let mut open = Vec::new();
        for condition in conditions {
            match self.reader.clone().holds(&condition) {
                Ok(Some(true)) => {}
                Ok(Some(false)) => return Ok(false),
                Err(error) if error.is_fatal() => return Err(error.into()),
                _ => open.push(condition),
            }
        }
        self.region.extend(open);
        Ok(true)
    }

    /// The unwinding number of c*x^m*(1 + h).
    pub fn unwinding(&mut self, node: &Node, powers: &Powers, c: &Scalar, small: &Multivariate) -> Step<Scalar> {
        let is_monomial = small.valuations()?.iter().all(Option::is_none);
        // The fixed part of the angle, and the terms that turn, with the least and the most that they add, over pi.
        let (mut fixed, mut turning, mut low, mut high) = (c.arg()?, Vec::new(), Exponent::ZERO, Exponent::ZERO);
        for (axis, power) in self.axes.iter().zip(powers).filter(|pair| !pair.1.is_zero()) {
            let back = match axis.frame.approach {
                Approach::Positive => continue,
                Approach::Negative => {
                    fixed = fixed + Scalar::pi().scale(&(*power).into());
                    continue;
                }
                Approach::Real => Exponent::ZERO,
                Approach::Complex => -*power,
            };
            turning.push(Expr::from(Rational::from(*power)) * axis.frame.angle());
            (low, high) = (low + back.min(*power), high + back.max(*power));
        }
        // No direction has the angle -pi, so a bound that needs it is not reached.
        let is_low_open =
            self.axes.iter().zip(powers).any(|it| it.0.frame.approach == Approach::Complex && it.1.is_positive());
        let is_still = turning.is_empty();
        if is_still && is_monomial && powers.iter().all(|power| power.is_zero()) {
            return Ok(Scalar::default());
        }
        let (shown, first) = (self.shown(node)?, self.monomial(c.to_expr(), powers));
        if !is_monomial {
            let unit = small.plus(&self.constant(1.into()))?;
            let terms = unit.terms().map(|term| self.monomial(term.1.to_expr(), term.0));
            let is_exact = small.tail().iter().all(Option::is_none);
            turning.push(if is_exact { Expr::sum(terms) } else { &shown / first }.apply("arg"));
        }
        let turn = fixed.div(&Scalar::pi())?;
        let number = if turn.is_constant() { (Scalar::from(1) - &turn).half().floor()? } else { Scalar::default() };
        let turn = turn + number.scale(&2.into());
        if is_still && turn.is_one() {
            // The limit is on the cut, and the side decides.
            let is_above = shown.apply("im").compare(Comparator::GreaterOrEqual, &0.into());
            match branchwise_kernel::attempt(self.reader.clone().holds(&is_above))?.flatten() {
                Some(false) => return Ok(number - Scalar::from(1)),
                known if is_monomial || known.is_some() => return Ok(number),
                _ => {}
            }
        }
        // The least and the greatest number. A small part may take an angle past a bound that it only reaches.
        let number_at = |end: Exponent, is_reached: bool| {
            let own = if turn.is_constant() { turn.clone() } else { Scalar::from(if is_reached { -1 } else { 1 }) };
            let half = (Scalar::from(Exponent::ONE - end) - own).half();
            let floor = half.floor()?;
            Ok::<_, Error>((floor.as_integer().unwrap_or(0), half.equals(&floor)?))
        };
        let ((least, is_top), (most, is_bottom)) = (number_at(high, false)?, number_at(low, true)?);
        let least = least - i64::from(is_top && !is_monomial);
        let most = most - i64::from(is_bottom && is_monomial && (is_low_open || !turn.is_constant()));
        if least == most {
            return Ok(number + Scalar::from(least));
        }
        Ok(number + self.correction([(turn * Scalar::pi()).to_expr(), Expr::sum(turning)], least..=most)?)
    }
}
