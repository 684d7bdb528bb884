//! A guessed equation, checked against every term, and solved in closed form where that is simple.

use branchwise_expr::{Expr, Function, Kind};
use branchwise_functions::formula;
use branchwise_functions::prelude::*;
use branchwise_kernel::{Rational, Result};
use branchwise_scalar::{Exponent, Scalar};
use itertools::Itertools;

use super::Fit;
use crate::formula::tidied;
use crate::polynomial::{Polynomial, divide, unknown};

/// Hypergeometric functions of z that have other names: (upper, lower, c, k, the value where u^k = c*z).
const ELEMENTARY: &[(&str, &str, i64, i64, &str)] = &[
    ("[]", "[1/2]", -4, 2, "cos(u)"),
    ("[]", "[1/2]", 4, 2, "cosh(u)"),
    ("[]", "[3/2]", -4, 2, "sin(u)/u"),
    ("[]", "[3/2]", 4, 2, "sinh(u)/u"),
    ("[]", "[1]", -4, 2, "besselj(0, u)"),
    ("[]", "[1]", 4, 2, "besseli(0, u)"),
    ("[1, 1]", "[2]", -1, 1, "log(1 + u)/u"),
    ("[1/2, 1]", "[3/2]", -1, 2, "atan(u)/u"),
    ("[1/2, 1]", "[3/2]", 1, 2, "atanh(u)/u"),
    ("[1/2, 1/2]", "[3/2]", 1, 2, "asin(u)/u"),
    ("[1/2, 1/2]", "[3/2]", -1, 2, "asinh(u)/u"),
];

/// The first `count` terms of a series.
pub struct Given<'a> {
    pub terms: &'a Polynomial,
    pub count: usize,
    pub variable: &'a str,
}

/// A fit, and the number of first terms that pick it among the solutions of its equation.
type Found = Option<(Fit, usize)>;

fn without_zeros(mut polynomials: Vec<Polynomial>) -> Vec<Polynomial> {
    while polynomials.pop_if(|last| last.is_zero()).is_some() {}
    polynomials
}

impl Given<'_> {
    fn x(&self) -> Expr {
        Expr::symbol(self.variable)
    }

    fn written(&self, polynomial: &Polynomial) -> Expr {
        polynomial.written(&self.x())
    }

    /// In factors, if that is shorter.
    fn factored(&self, polynomial: &Polynomial) -> Result<Expr> {
        let (mut rest, mut factors) = (polynomial.leading(), Vec::new());
        for (factor, count) in polynomial.factors()?.into_iter().sorted_by_key(|factor| factor.0.degree()) {
            let mut all = [factor];
            Polynomial::make_primitive(&mut all)?;
            let factor = all[0].scale(&if all[0].coefficient(0).looks_negative() { -1 } else { 1 }.into());
            rest = divide(&rest, &factor.leading().powi(count as i64)?)?;
            factors.push(self.written(&factor).powi(count as i64));
        }
        let (whole, apart) = (self.written(polynomial), rest.to_expr() * Expr::product(factors));
        Ok(if apart.text_length() < whole.text_length() { apart } else { whole })
    }

    /// The equation whose left side is the sum of each polynomial times a function of the unknown.
    fn equation(&self, polynomials: &[Polynomial], order: usize, term: impl Fn(usize, &Function) -> Expr) -> Found {
        let all = polynomials.iter().flat_map(Polynomial::coefficients).chain(self.terms.coefficients());
        let taken = all.flat_map(Scalar::symbols).map(|symbol| symbol.name().to_owned()).collect_vec();
        let is_free = |name: &&str| *name != self.variable && !taken.iter().any(|other| other == name);
        let unknown = ["y", "w", "u", "f", "g"].into_iter().find(is_free)?.to_owned();
        let terms = polynomials.iter().enumerate().rev().filter(|term| !term.1.is_zero());
        let left = Expr::sum(terms.map(|(i, it)| self.written(it) * term(i, &Function::unspecified(&unknown))));
        Some((Fit::Equation { left, unknown, start: self.written(&self.terms.truncated(order)), order }, order))
    }

    /// The root of the sum of `p[i]*y^i` that has all the terms, if there is one.
    pub fn algebraic(&self, p: Vec<Polynomial>) -> Result<Found> {
        let mut p = without_zeros(p);
        Polynomial::remove_common_factor(&mut p)?;
        Polynomial::make_primitive(&mut p)?;
        let at = |p: &[Polynomial], length: usize| {
            p.iter().rev().fold(Polynomial::default(), |sum, next| (sum * self.terms + next).truncated(length))
        };
        // By Hensel's lemma the root differs from the terms by the residual over the slope.
        let slopes = (0..).zip(&p).skip(1).map(|(i, it): (i64, _)| it.scale(&i.into())).collect_vec();
        let slope = at(&slopes, self.count);
        let Some(valuation) = slope.valuation().filter(|it| at(&p, self.count + it).is_zero()) else { return Ok(None) };
        let lowest = |it: &Polynomial| it.coefficient(it.valuation().unwrap_or(0));
        let closed = match &p[..] {
            [_, _] => {
                let sign = Scalar::from(if lowest(&p[1]).looks_negative() { -1 } else { 1 });
                Expr::fraction(self.factored(&p[0].scale(&-&sign))?, self.factored(&p[1].scale(&sign))?)
            }
            [first, middle @ .., last] if middle.iter().all(Polynomial::is_zero) => {
                let exponent = Exponent::new(1, p.len() as i64 - 1);
                let unit = |it: &Polynomial| {
                    Ok(self
                        .written(&it.section(it.valuation().unwrap_or(0), 1).scale(&divide(&1.into(), &lowest(it))?)))
                };
                let power = |it: &Polynomial, sign: i64| {
                    unit(it).map(|unit: Expr| {
                        if unit.as_integer() == Some(1) {
                            unit
                        } else {
                            unit.pow(&Rational::from(exponent * sign).into())
                        }
                    })
                };
                let start = self.terms.truncated(self.terms.valuation().unwrap_or(0) + 1);
                let (above, below): (Result<Expr>, Result<Expr>) = (power(first, 1), power(last, 1));
                Expr::fraction(self.written(&start) * above?, below?)
            }
            // 2*a*y + b is a square root of the discriminant.
            [c, b, a] => {
                let discriminant = (b * b - (a * c).scale(&4.into())).section(2 * valuation, 1);
                let radicand = discriminant.scale(&divide(&1.into(), &discriminant.coefficient(0))?);
                let root = self.written(&slope.truncated(valuation + 1).scale(&(-1).into()))
                    * self.written(&radicand).pow(&Rational::ratio(1, 2).into());
                let sign = Scalar::from(if lowest(a).looks_negative() { -1 } else { 1 });
                let root = if sign.is_one() { -root } else { root };
                Expr::fraction(self.written(&b.scale(&-&sign)) + root, self.written(&a.scale(&sign.scale(&2.into()))))
            }
            _ => {
                let y = |function: &Function| Expr::new(Kind::Call(function.clone(), vec![self.x()]));
                return Ok(self.equation(
                    &p,
                    valuation + 1,
                    |i, it| if i == 0 { 1.into() } else { y(it).powi(i as i64) },
                ));
            }
        };
        Ok(Some((Fit::Closed(closed), valuation + 1)))
    }

    /// The solution that has all the terms, if there is one, of: `rest` plus the sum of `p[i]*x^i*y^(i)` is 0.
    pub fn differential(&self, p: Vec<Polynomial>, rest: Polynomial) -> Result<Found> {
        let p = without_zeros(p);
        let Some(lag) = p.iter().filter_map(Polynomial::valuation).min().filter(|_| p.len() > 1) else {
            return Ok(None);
        };
        // The multiple of a(n) in the coefficient of x^(n + lag + j).
        let step = |j: usize| {
            p.iter().enumerate().fold(Polynomial::default(), |sum, (i, it)| {
                sum + Polynomial::falling(i).scale(&it.coefficient(lag + j))
            })
        };
        let steps = (0..=p.iter().map(Polynomial::degree).max().unwrap_or(0) - lag).map(step).collect_vec();
        let image = |it: &Polynomial| {
            Polynomial::from((0..).zip(self.terms.coefficients()).map(|(n, term)| it.at(n) * term).collect_vec())
        };
        let residual = steps.iter().enumerate().fold(rest.clone(), |sum, (j, it)| sum + image(it).raised(lag + j));
        let free = steps[0].root_bound()?.map_or(0, |root| root + 1).max(1) as usize;
        if !residual.truncated(self.count + lag).is_zero() {
            return Ok(None);
        }
        let mut all = [rest].into_iter().chain(p.iter().enumerate().map(|(i, it)| it.raised(i))).collect_vec();
        Polynomial::remove_common_factor(&mut all)?;
        Polynomial::make_primitive(&mut all)?;
        let first_order = if let [rest, p, q] = &all[..]
            && rest.is_zero()
        {
            self.exponential(p, q)?
        } else {
            None
        };
        if let Some(closed) = first_order.map_or_else(|| self.hypergeometric(&steps), |it| Ok(Some(it)))? {
            return Ok(Some((Fit::Closed(closed), free)));
        }
        let term = |i: usize, y: &Function| match i.checked_sub(1) {
            Some(order) => Expr::new(Kind::Call(y.differentiated(order), vec![self.x()])),
            None => 1.into(),
        };
        Ok(self.equation(&all, free, term))
    }

    /// The solution of p*y + q*y' = 0, if it is the exponential of a polynomial times powers of polynomials.
    fn exponential(&self, p: &Polynomial, q: &Polynomial) -> Result<Option<Expr>> {
        let (Some(p), Some(q), Some(valuation)) = (p.over_q(), q.over_q(), self.terms.valuation()) else {
            return Ok(None);
        };
        let (whole, part) = (-p).div_rem(&q)?;
        let mut factors = vec![self.written(&self.terms.truncated(valuation + 1))];
        factors.extend((!whole.is_zero()).then(|| self.written(&Polynomial::from(&whole.integral())).apply("exp")));
        for (factor, _) in q.factors() {
            let Some(inverse) = q.derivative().inverse_modulo(&factor) else { return Ok(None) };
            let residue = (&part * inverse).div_rem(&factor)?.1;
            if residue.length() > 1 {
                return Ok(None);
            } else if let Ok(scale) = factor.coefficient(0).inverse() {
                factors
                    .push(self.written(&Polynomial::from(&factor.scale(&scale))).pow(&residue.coefficient(0).into()));
            }
        }
        Ok(Some(Expr::product(factors)))
    }

    /// The solution as a hypergeometric function, if its recurrence has two terms and that function converges.
    fn hypergeometric(&self, steps: &[Polynomial]) -> Result<Option<Expr>> {
        let (stride, Some(valuation)) = (steps.len() - 1, self.terms.valuation()) else { return Ok(None) };
        let terms = self.terms.section(valuation, 1);
        if stride == 0 || !steps[1..stride].iter().all(Polynomial::is_zero) || !terms.stride().is_multiple_of(stride) {
            return Ok(None);
        }
        let (slope, start) = (stride as i64, valuation as i64);
        let mut ratio = [
            steps[stride].at_line(slope, start) * Polynomial::linear(1.into()),
            steps[0].at_line(slope, start + slope),
        ];
        let holds = |k: usize| {
            let [earlier, later] = [k, k + 1].map(|it| terms.coefficient(it * stride));
            (ratio[0].at(k as i64) * earlier + ratio[1].at(k as i64) * later.scale(&(k as i64 + 1).into())).is_zero()
                == Ok(true)
        };
        if ratio[1].root_bound()? >= Some(0) || !(0..(self.count - valuation - 1) / stride).all(holds) {
            return Ok(None);
        }
        Polynomial::remove_common_factor(&mut ratio)?;
        let mut lists = Vec::new();
        for side in &ratio {
            let factors = side.factors()?;
            if factors.iter().any(|factor| factor.0.degree() > 1) || ratio[0].degree() > ratio[1].degree() + 1 {
                return Ok(None);
            }
            let parameters =
                factors.iter().flat_map(|(factor, count)| std::iter::repeat_n(factor.coefficient(0).to_expr(), *count));
            lists.push(Expr::list(parameters.collect()));
        }
        let scale = -divide(&ratio[0].leading(), &ratio[1].leading())? * unknown("x").powi(slope)?;
        let in_x = |it: &Scalar| tidied(&it.to_expr().substitute(&[("\0_x", self.x())]));
        let head = self.written(&self.terms.truncated(valuation + 1));
        for (upper, lower, multiple, root, value) in ELEMENTARY {
            let same = |text, list: &Expr| formula(text).items().iter().counts() == list.items().iter().counts();
            let inner = scale.scale(&Rational::from(*multiple)).div(&unknown("x").powi(slope)?)?;
            if same(upper, &lists[0])
                && same(lower, &lists[1])
                && slope % root == 0
                && (*root == 1 || !inner.looks_negative())
            {
                let operand = inner.pow(Exponent::new(1, *root))? * unknown("x").powi(slope / root)?;
                return Ok(Some(tidied(&(head * formula(value).substitute(&[("u", in_x(&operand))])))));
            }
        }
        lists.push(in_x(&scale));
        Ok(Some(head * Expr::call("hyper", lists)))
    }
}
