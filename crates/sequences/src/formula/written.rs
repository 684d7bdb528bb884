//! A hypergeometric term, as an expression in the index.

use branchwise_expr::{Constant, Expr};
use branchwise_functions::prelude::*;
use branchwise_kernel::{Algebraic, Poly, Rational, Result};
use branchwise_operators::{Operation, Operator};
use branchwise_scalar::{Exponent, Reader, Scalar, Signs, Traits};
use itertools::Itertools;

use super::gammas::Shape;
use super::{INDEX, by_residue, tidied};
use crate::generating::Generating;
use crate::hypergeometric::{Term, power_sums};
use crate::polynomial::{Polynomial, divide, unknown};

/// Roots of unity of a higher order are not written as a table of residues.
const MOST_PERIOD: usize = 1000;

/// Writes the terms of one residue class, whose own index is k = (n - residue)/modulus.
pub struct Writer {
    reader: Reader,
    modulus: i64,
    k: Scalar,
    from: i64,
    /// What the terms divide by, where that holds a parameter.
    pub divisors: Vec<Scalar>,
}

/// A square root, from which each square factor is taken out. Its sign is arbitrary.
fn square_root(square: &Scalar) -> Result<Scalar> {
    let mut root = Scalar::from(1);
    for (factor, count) in square.factors().into_iter().filter(|factor| factor.0.has(Traits::PARAMETER)) {
        root = root * factor.powi(count.div_euclid(2))?;
    }
    Ok(square.div(&(&root * &root))?.scale(&4.into()).pow(Exponent::HALF)?.half() * root)
}

/// Both roots of a monic quadratic.
fn quadratic_roots(polynomial: &Polynomial) -> Result<[Scalar; 2]> {
    let middle = -polynomial.coefficient(1).half();
    let root = square_root(&(&middle * &middle - polynomial.coefficient(0)))?;
    Ok([&middle + &root, middle - root])
}

/// The order of the roots, if they are roots of unity.
fn period(base: &Poly) -> Option<usize> {
    let (x, mut power) = (Poly::from_coefficients(&[0.into(), 1.into()]), Poly::constant(1.into()));
    let is_unit = base.denominator().is_one() && base.coefficient(0).abs().is_one();
    (1..=if is_unit { MOST_PERIOD } else { 0 }).find(|_| {
        power = (&power * &x).div_rem(base).map(|parts| parts.1).unwrap_or_default();
        power == Poly::constant(1.into())
    })
}

impl Writer {
    pub fn new(generating: &Generating, modulus: i64, residue: i64, from: i64) -> Self {
        let k = (unknown(&INDEX[2..]) - Scalar::from(residue)).scale(&Rational::ratio(1, modulus));
        Self { reader: generating.reader(), modulus, k, from, divisors: Vec::new() }
    }

    /// Nothing, if its base has roots that cannot be named.
    pub fn term(&mut self, term: &Term) -> Result<Option<Expr>> {
        let (mut gammas, mut products) = (Vec::new(), Vec::new());
        for (factor, exponent) in term.above.iter().map(|it| (it, 1)).chain(term.below.iter().map(|it| (it, -1))) {
            match factor.degree() {
                1 => gammas.push((factor.coefficient(0), exponent)),
                2 => gammas.extend(quadratic_roots(factor)?.map(|root| (-root, exponent))),
                _ => {
                    let (body, index) = (factor.written(&Expr::symbol("\0j")), "\0j".to_owned());
                    let ends = [self.from.into(), (&self.k - Scalar::from(1)).to_expr()];
                    products
                        .push(Operator { operation: Operation::Product, body, index, ends }.to_expr().powi(exponent));
                }
            }
        }
        let mut shortest: Option<(Expr, Vec<Scalar>)> = None;
        for in_factorials in [true, false] {
            let (earlier, shape) = (self.divisors.len(), Shape::new(&gammas, self.from, in_factorials)?);
            let Some(written) = self.shaped(term, shape)? else { return Ok(None) };
            let found = (tidied(&(written * Expr::product(products.clone()))), self.divisors.split_off(earlier));
            // Factorials are the more familiar, and give way only to a far shorter form.
            shortest = shortest.filter(|first| 3 * first.0.text_length() <= 5 * found.0.text_length()).or(Some(found));
        }
        Ok(shortest.map(|(written, divisors)| {
            self.divisors.extend(divisors);
            written
        }))
    }

    fn shaped(&mut self, term: &Term, mut shape: Shape) -> Result<Option<Expr>> {
        let (from, scale) = (Scalar::from(self.from), Scalar::from(shape.scale.clone()));
        let calls = self.reader.read(&Expr::product(shape.calls.iter().map(|call| call.at(&from))))?;
        let there = calls * shape.numerator.at(self.from) * scale.powi(self.from)?;
        let constant = divide(&shape.denominator.at(self.from), &there)?;
        let mut weights = term.weights.iter().map(|weight| weight.scale(&constant)).collect_vec();
        if let [only] = &mut weights[..] {
            shape.numerator = &shape.numerator * std::mem::replace(only, Polynomial::one());
        }
        shape.absorb()?;
        let rational = shape.numerator.evaluate(&self.k).div(&shape.denominator.evaluate(&self.k))?;
        let weights = weights.iter().map(|weight| weight.evaluate(&self.k)).collect_vec();
        let arguments = shape.calls.iter().flat_map(|call| &call.arguments).flat_map(Polynomial::coefficients);
        for part in weights.iter().chain([&rational]).chain(term.base.coefficients()).chain(arguments) {
            let divisors = part.divisors().into_iter().flat_map(|divisor| divisor.0.vanishing_factors());
            self.divisors.extend(
                divisors.filter(|it| it.symbols().iter().any(|symbol| symbol.shown.as_symbol() != Some(INDEX))),
            );
        }
        let lower = shape.calls.iter().filter(|call| call.name == "RisingFactorial" && call.exponent < 0);
        self.divisors.extend(lower.map(|call| call.arguments[0].coefficient(0)).filter(|it| it.has(Traits::PARAMETER)));
        let Some(powers) = self.powers(&term.base, &weights, &scale)? else { return Ok(None) };
        let calls = shape.calls.iter().map(|call| call.at(&self.k));
        Ok(Some(Expr::product([rational.to_expr(), powers].into_iter().chain(calls))))
    }

    /// base^k.
    fn power(&self, base: &Scalar) -> Result<Expr> {
        let k = self.k.to_expr();
        let Some(number) = base.as_rational() else { return Ok(base.to_expr().pow(&k)) };
        let part = |whole: &branchwise_kernel::Integer| -> Result<Expr> {
            let whole = Rational::from(whole.abs());
            Ok(match Scalar::from(whole.clone()).pow(Exponent::new(1, self.modulus))?.as_rational() {
                Some(root) => Expr::from(root.clone()).pow(&self.k.scale(&self.modulus.into()).to_expr()),
                None => Expr::from(whole).pow(&k),
            })
        };
        let sign = if number.sign().is_lt() { Expr::from(-1).pow(&k) } else { 1.into() };
        Ok(sign * part(number.numerator())? / part(number.denominator())?)
    }

    /// scale^k times the sum, over the roots Z of the base and over j, of `weights[j]*Z^(k + j)`.
    fn powers(&self, base: &Polynomial, weights: &[Scalar], scale: &Scalar) -> Result<Option<Expr>> {
        let weight = Polynomial::from(weights.to_vec());
        let over = |roots: &[Scalar]| -> Result<Option<Expr>> {
            let term = |root: &Scalar| Ok(weight.evaluate(root).to_expr() * self.power(&(root * scale))?);
            Ok(Some(Expr::sum(roots.iter().map(term).collect::<Result<Vec<_>>>()?)))
        };
        let (middle, norm) = (-base.coefficient(1).half(), base.coefficient(0));
        let gap = &norm - &middle * &middle;
        let is_conjugate = middle.signs().is_some() && gap.signs() == Some(Signs::POSITIVE);
        match (base.degree(), base.over_q()) {
            (1, _) => over(&[-base.coefficient(0)]),
            // Conjugate roots are written with a cosine and a sine, and so are I*h and -I*h for any h.
            (2, _) if is_conjugate || middle.is_plainly_zero() && !gap.looks_negative() => {
                let height = if is_conjugate { gap.pow(Exponent::HALF)? } else { square_root(&gap)? };
                let radius = if is_conjugate { norm.pow(Exponent::HALF)? } else { height.clone() };
                let direction = divide(&(&middle + &height * Scalar::i()), &radius)?;
                let angle = match direction.rational_angle()? {
                    Some(turn) => Expr::from(Rational::from(turn)) * Expr::from(Constant::Pi),
                    None => divide(&middle, &radius)?.apply("acos")?.to_expr(),
                };
                let multiples = [weight.evaluate(&middle), -&weights[1] * height].map(|it| it.scale(&2.into()));
                let waves = multiples.iter().zip(["cos", "sin"]).filter(|pair| !pair.0.is_plainly_zero());
                let sum = Expr::sum(
                    waves.map(|(multiple, name)| multiple.to_expr() * (&angle * self.k.to_expr()).apply(name)),
                );
                let growth = match radius.as_rational().is_some() || !is_conjugate {
                    true => self.power(&(radius * scale))?,
                    false => self.power(scale)? * norm.to_expr().pow(&self.k.half().to_expr()),
                };
                Ok(Some(growth * sum))
            }
            (2, _) => over(&quadratic_roots(base)?),
            (_, Some(poly)) if let Some(period) = period(&poly) => {
                let sums = power_sums(base, period + weights.len())?;
                let values = (0..period).map(|k| Scalar::dot(weights.iter().zip(&sums[k..])).to_expr()).collect_vec();
                Ok(Some(self.power(scale)? * by_residue(&self.k.to_expr(), &values)))
            }
            (_, Some(poly)) => over(&Algebraic::roots(&poly).iter().map(Scalar::algebraic).collect_vec()),
            _ => Ok(None),
        }
    }
}
