//! A product of gamma functions of an index k, in factorials, binomial coefficients and rising factorials.

use std::collections::BTreeMap;

use branchwise_expr::Expr;
use branchwise_functions::prelude::*;
use branchwise_kernel::{Rational, Result};
use branchwise_scalar::{Exponent, Scalar};
use itertools::Itertools;

use crate::polynomial::{Polynomial, common_step};

/// Two gamma functions are brought together if that takes at most this many linear factors.
const MOST_SHIFT: i64 = 8;
/// Gauss's multiplication formula is tried up to this multiple of k.
const MOST_MULTIPLE: i64 = 24;

/// A call whose arguments are linear in k, and its exponent.
pub struct Call {
    pub name: &'static str,
    pub arguments: Vec<Polynomial>,
    pub exponent: i64,
}

impl Call {
    pub fn at(&self, k: &Scalar) -> Expr {
        Expr::call(self.name, self.arguments.iter().map(|it| it.evaluate(k).to_expr()).collect_vec())
            .powi(self.exponent)
    }
}

/// scale^k*numerator/denominator times the calls. It is a constant multiple of the product that it was made from.
pub struct Shape {
    pub scale: Rational,
    pub numerator: Polynomial,
    pub denominator: Polynomial,
    pub calls: Vec<Call>,
}

fn line(slope: i64, offset: Scalar) -> Polynomial {
    vec![offset, slope.into()].into()
}

impl Shape {
    /// The product of gamma(k + a)^e, for k from `from` on. If `in_factorials`, fractions a are joined where they can be.
    pub fn new(gammas: &[(Scalar, i64)], from: i64, in_factorials: bool) -> Result<Self> {
        let mut shape =
            Self { scale: 1.into(), numerator: Polynomial::one(), denominator: Polynomial::one(), calls: Vec::new() };
        // The exponents of gamma(k + a) for a in (0, 1], and the rest.
        let (mut fractions, mut rising) = (BTreeMap::<Exponent, i64>::new(), Vec::<(Scalar, i64)>::new());
        for (a, exponent) in gammas {
            let number = a.as_rational().and_then(|it| Exponent::from_rational(it).ok());
            // A product that comes to 0 and stays there is no quotient of gamma functions.
            let stops = |a: &Scalar| a.as_integer().is_some_and(|a| a + from <= 0);
            let is_near = |(b, other): &&mut (Scalar, i64)| {
                (a - b).as_integer().is_some_and(|gap| {
                    gap == 0 || gap.abs() <= MOST_SHIFT && other * exponent < 0 && !stops(a) && !stops(b)
                })
            };
            match number.filter(|it| it.floor().abs() <= MOST_SHIFT && (in_factorials || it.to_integer().is_some())) {
                Some(number) if !stops(a) => {
                    let target = number - (number.ceil() - 1).into();
                    shape.shift(a, &target.into(), *exponent);
                    *fractions.entry(target).or_default() += exponent;
                }
                _ if a.as_integer().is_some_and(|a| a <= 0) && !stops(a) => {
                    shape.push("factorial", vec![line(1, a - Scalar::from(1))], *exponent);
                }
                _ if let Some((b, sum)) = rising.iter_mut().find(is_near) => {
                    shape.shift(a, b, *exponent);
                    *sum += exponent;
                }
                _ => rising.push((a.clone(), *exponent)),
            }
        }
        let mut factorials = shape.multiplied(&mut fractions)?;
        rising.extend(fractions.into_iter().map(|(a, exponent)| (a.into(), exponent)));
        rising.retain(|power| power.1 != 0);
        shape.pair_factorials(&mut factorials);
        let is_alone = rising.len() == 1;
        for (a, exponent) in rising {
            let (k, plain) = (line(1, 0.into()), factorials.entry(1).or_default());
            if exponent != 1 || *plain >= 0 || !is_alone && !a.looks_negative() {
                shape.push("RisingFactorial", vec![Polynomial::constant(a), k], exponent);
                continue;
            }
            *plain += 1;
            let is_negative = a.looks_negative();
            shape.scale = if is_negative { -&shape.scale } else { shape.scale.clone() };
            let top = if is_negative { Polynomial::constant(-a) } else { line(1, a - Scalar::from(1)) };
            shape.push("binomial", vec![top, k], 1);
        }
        factorials
            .into_iter()
            .for_each(|(slope, exponent)| shape.push("factorial", vec![line(slope, 0.into())], exponent));
        Ok(shape)
    }

    fn push(&mut self, name: &'static str, arguments: Vec<Polynomial>, exponent: i64) {
        match self.calls.iter_mut().find(|call| call.name == name && call.arguments == arguments) {
            Some(call) => call.exponent += exponent,
            None => self.calls.extend((exponent != 0).then_some(Call { name, arguments, exponent })),
        }
    }

    /// Takes in (gamma(k + a)/gamma(k + b))^exponent, where a - b is whole.
    fn shift(&mut self, a: &Scalar, b: &Scalar, exponent: i64) {
        let gap = (a - b).as_integer().unwrap_or(0);
        let side = if (gap > 0) == (exponent > 0) { &mut self.numerator } else { &mut self.denominator };
        for step in
            (gap.min(0)..gap.max(0)).flat_map(|step| std::iter::repeat_n(step, exponent.unsigned_abs() as usize))
        {
            *side = &*side * Polynomial::linear(b + Scalar::from(step));
        }
    }

    /// The exponent of each (d*k)!, which is d^(d*k) times the product of gamma(k + j/d) for j from 1 to d.
    fn multiplied(&mut self, fractions: &mut BTreeMap<Exponent, i64>) -> Result<BTreeMap<i64, i64>> {
        let mut factorials = BTreeMap::new();
        for d in (1..=MOST_MULTIPLE).rev() {
            let coprime = (1..=d).filter(|j| common_step([*j as usize, d as usize]) == 1);
            let exponents = coprime.map(|j| fractions.get(&Exponent::new(j, d)).copied().unwrap_or(0));
            let Some(exponent) = { exponents }.all_equal_value().ok().filter(|it| *it != 0) else { continue };
            (1..=d).for_each(|j| *fractions.entry(Exponent::new(j, d)).or_default() -= exponent);
            self.scale = &self.scale * Rational::from(d).pow(-d * exponent)?;
            factorials.insert(d, exponent);
        }
        Ok(factorials)
    }

    /// Takes out each binomial coefficient.
    fn pair_factorials(&mut self, factorials: &mut BTreeMap<i64, i64>) {
        for (top, part) in (2..=MOST_MULTIPLE).rev().flat_map(|top| (1..=top / 2).map(move |part| (top, part))) {
            loop {
                let exponent = |slope: i64| factorials.get(&slope).copied().unwrap_or(0);
                let (sign, needed) = (exponent(top).signum(), if 2 * part == top { 2 } else { 1 });
                if -sign * exponent(part) < needed || -sign * exponent(top - part) < needed {
                    break;
                }
                [(top, -sign), (part, sign), (top - part, sign)]
                    .iter()
                    .for_each(|(it, change)| *factorials.entry(*it).or_default() += change);
                self.push("binomial", vec![line(top, 0.into()), line(part, 0.into())], sign);
            }
        }
    }

    /// Cancels, and moves into each factorial the factors that continue it. The value stays the same.
    pub fn absorb(&mut self) -> Result<()> {
        let mut sides = [self.numerator.clone(), self.denominator.clone()];
        Polynomial::remove_common_factor(&mut sides)?;
        for call in self.calls.iter_mut().filter(|call| call.name == "factorial") {
            let side = &mut sides[usize::from(call.exponent < 0)];
            loop {
                let next = &call.arguments[0] + Polynomial::one();
                let power =
                    Polynomial::product(std::iter::repeat_n(next.clone(), call.exponent.unsigned_abs() as usize));
                let Some(quotient) = side.over(&power)?.filter(|it| !it.is_zero()) else { break };
                (*side, call.arguments[0]) = (quotient, next);
            }
        }
        [self.numerator, self.denominator] = sides;
        Ok(())
    }
}
