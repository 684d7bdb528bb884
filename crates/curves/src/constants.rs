//! Expressions as algebraic numbers.

use branchwise_expr::{Constant, Expr, Kind, PolynomialRing};
use branchwise_functions::prelude::*;
use branchwise_functions::{Evaluator, Primitive};
use branchwise_kernel::field::{dense, numbers, one};
use branchwise_kernel::{Algebraic, Ball, Error, Integer, Poly, Rational, Result};

use crate::balls::{by_midpoint, is_less, refine};
use crate::embedding::{Embedding, is_quadratic_in_a_power};
use crate::radicals::Writer;

/// The value of an expression in rationals, `I`, roots, `rootof`, and circular functions at rational multiples of pi.
pub(crate) fn algebraic(expr: &Expr) -> Result<Algebraic> {
    let whole = |value: i64| numbers::rational(&value.into());
    match expr.kind() {
        Kind::Number(value) => Ok(numbers::rational(value)),
        Kind::Decimal(digits) => Ok(numbers::rational(&digits.parse()?)),
        Kind::Algebraic(number) => Ok((**number).clone()),
        Kind::Constant(Constant::I) => numbers::power(&whole(-1), &Rational::ratio(1, 2)),
        Kind::Sum(terms) => terms.iter().try_fold(whole(0), |sum, term| numbers::sum(&sum, &algebraic(term)?)),
        Kind::Product(factors) => {
            factors.iter().try_fold(whole(1), |product, factor| numbers::product(&product, &algebraic(factor)?))
        }
        Kind::Power(base, exponent) if *base == Constant::E.into() => algebraic(&exponent.apply("exp")),
        Kind::Power(base, exponent) => {
            let exponent = algebraic(exponent)?.to_rational().ok_or_else(|| not_algebraic(expr))?;
            numbers::power(&algebraic(base)?, &exponent)
        }
        Kind::Call(function, arguments) if arguments.len() == 1 => {
            let (i, x) = (Expr::from(Constant::I), &arguments[0]);
            let unit = |angle: Expr| match multiple_of_pi(&angle) {
                Some(turn) => Ok(Expr::from(-1).pow(&turn.into())),
                None => Err(not_algebraic(expr)),
            };
            algebraic(&match function.primitive() {
                Some(Primitive::Exp) => unit(x / i)?,
                Some(Primitive::Cos) => (unit(x.clone())? + unit(-x)?) / Expr::from(2),
                Some(Primitive::Sin) => (unit(x.clone())? - unit(-x)?) / (Expr::from(2) * i),
                Some(Primitive::Tan) => x.apply("sin") / x.apply("cos"),
                _ => return Err(not_algebraic(expr)),
            })
        }
        _ => Err(not_algebraic(expr)),
    }
}

fn multiple_of_pi(angle: &Expr) -> Option<Rational> {
    let Kind::Product(factors) = Expr::product([angle.clone(), 2.into()]).kind().clone() else { return None };
    let place = factors.iter().position(|factor| *factor == Constant::Pi.into())?;
    let rest = Expr::product([&factors[..place], &factors[place + 1..]].concat());
    Some(algebraic(&rest).ok()?.to_rational()? * Rational::ratio(1, 2))
}

fn not_algebraic(expr: &Expr) -> Error {
    let what = if expr.as_symbol().is_some() { "is a parameter, not" } else { "is not known to be" };
    Error::unsupported(format!("{} {what} an algebraic number", expr.brief()))
        .with_help("use rationals, I, radicals and rootof(p, x, approximation)")
}

impl Embedding {
    pub(crate) fn adjoin_all(&mut self, exprs: &[Expr]) -> Result<Vec<Poly>> {
        exprs.iter().map(|expr| self.adjoin_radicals(expr)).collect()
    }

    /// The expression as an element of the field, which is extended by each radical in it.
    pub(crate) fn adjoin_radicals(&mut self, expr: &Expr) -> Result<Poly> {
        match expr.kind() {
            Kind::Sum(terms) => Ok(self.adjoin_all(terms)?.into_iter().fold(Poly::default(), |sum, term| sum + term)),
            Kind::Product(factors) => {
                Ok(self.adjoin_all(factors)?.iter().fold(one(), |product, factor| self.field.mul(&product, factor)))
            }
            Kind::Power(base, exponent) if let Some(whole) = exponent.as_integer() => {
                let base = self.adjoin_radicals(base)?;
                self.field.pow(&base, whole)
            }
            _ => self.adjoin(&algebraic(expr)?),
        }
    }
}

/// Whether the expression is one that [`distinct_roots`] takes as a coefficient.
pub fn is_algebraic(expr: &Expr) -> bool {
    algebraic(expr).is_ok()
}

/// The distinct roots of a polynomial of positive degree, whose algebraic coefficients start with the constant.
pub fn distinct_roots(coefficients: &[Expr]) -> Result<Vec<Algebraic>> {
    let mut ground = Embedding::default();
    let elements = ground.adjoin_all(coefficients)?;
    ground.roots(&elements)
}

/// The root of a polynomial with algebraic coefficients that is nearest to `approximation`.
pub fn nearest_root(polynomial: &Expr, variable: &str, approximation: &Expr) -> Result<Expr> {
    let ring = PolynomialRing::containing(&[polynomial], &[variable])?;
    let mut ground = Embedding::default();
    let constants = ground.adjoin_all(&ring.generators()[1..])?;
    let dense = dense(ground.field.substitute(&ring.read(polynomial)?, 1, &constants)?);
    if dense.len() <= 1 {
        return Err(Error::invalid(format!("{} has no isolated root in {variable}", polynomial.brief())));
    }
    let roots = ground.roots(&dense)?;
    // A guess of many digits may be needed to tell the roots of a cluster apart.
    let most = 1024 + 16 * approximation.text_length() as u32;
    let nearest = refine(64, |precision| {
        let guess = Evaluator::new(precision, false).value(approximation)?;
        let mut gaps: Vec<(Ball, _)> = roots.iter().map(|root| ((root.ball(precision) - &guess).abs(), root)).collect();
        gaps.sort_by(|left, right| by_midpoint(&left.0, &right.0));
        match gaps[1..].iter().all(|other| is_less(&gaps[0].0, &other.0)) {
            true => Ok(Some(gaps[0].1)),
            false if precision < most => Ok(None),
            false => Err(Error::undecided(format!("two roots are equally near to {}", approximation.brief()))
                .with_help("give a closer approximation, with its imaginary part")),
        }
    })?;
    written(nearest)
}

/// The number in radicals if that is short, and otherwise as itself.
pub fn written(number: &Algebraic) -> Result<Expr> {
    if number.degree() > 2 && !is_quadratic_in_a_power(number.minimal_polynomial().numerators(), Integer::is_zero) {
        return crate::radicals::of_number(number);
    }
    let mut embedding = Embedding::default();
    let element = embedding.adjoin(number)?;
    Writer::new(&embedding)?.element(&element)
}
