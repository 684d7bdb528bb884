//! Dense polynomials over the exact constants. Those over Q are handed to FLINT.

use std::ops::{Add, Mul, Sub};

use branchwise_expr::Expr;
use branchwise_kernel::{Error, Poly, Rational, Result, budget};
use branchwise_scalar::{Domain, Exponent, Scalar, Symbol, Traits};
use itertools::{EitherOrBoth, Itertools};

/// The coefficients, constant first. The last is not known to be zero.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Polynomial(Vec<Scalar>);

/// The quotient by a scalar that is proved not to be zero.
pub fn divide(dividend: &Scalar, divisor: &Scalar) -> Result<Scalar> {
    if divisor.is_zero()? { Err(Error::division_by_zero()) } else { dividend.div(divisor) }
}

/// An unknown that no user can name.
pub fn unknown(name: &str) -> Scalar {
    Symbol::parameter(&format!("\0_{name}"), Domain::default()).into()
}

impl From<Vec<Scalar>> for Polynomial {
    fn from(mut coefficients: Vec<Scalar>) -> Self {
        while coefficients.pop_if(|last| last.is_zero() == Ok(true)).is_some() {}
        Self(coefficients)
    }
}

impl From<&Poly> for Polynomial {
    fn from(poly: &Poly) -> Self {
        Self(poly.coefficients().into_iter().map(Scalar::from).collect())
    }
}

impl Polynomial {
    pub fn constant(value: Scalar) -> Self {
        vec![value].into()
    }

    pub fn one() -> Self {
        Self::constant(1.into())
    }

    /// The variable plus a constant.
    pub fn linear(constant: Scalar) -> Self {
        Self(vec![constant, 1.into()])
    }

    /// n(n - 1)...(n - count + 1).
    pub fn falling(count: usize) -> Self {
        Self::product((0..count as i64).map(|step| Self::linear((-step).into())))
    }

    pub fn product(factors: impl IntoIterator<Item = Self>) -> Self {
        factors.into_iter().tree_reduce(|left, right| left * right).unwrap_or_else(Self::one)
    }

    pub fn coefficients(&self) -> &[Scalar] {
        &self.0
    }

    pub fn coefficient(&self, degree: usize) -> Scalar {
        self.0.get(degree).cloned().unwrap_or_default()
    }

    pub fn leading(&self) -> Scalar {
        self.0.last().cloned().unwrap_or_default()
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// That of zero is 0.
    pub fn degree(&self) -> usize {
        self.0.len().saturating_sub(1)
    }

    /// The least degree that occurs, unless it is zero.
    pub fn valuation(&self) -> Option<usize> {
        self.0.iter().position(|coefficient| coefficient.is_zero() != Ok(true))
    }

    /// The greatest common divisor of the degrees that occur.
    pub fn stride(&self) -> usize {
        common_step(self.0.iter().positions(|coefficient| !coefficient.is_plainly_zero()))
    }

    /// The polynomial whose coefficients are every `step`-th of these, from `first` on.
    pub fn section(&self, first: usize, step: usize) -> Self {
        self.0.iter().skip(first).step_by(step).cloned().collect_vec().into()
    }

    pub fn truncated(&self, length: usize) -> Self {
        self.0[..length.min(self.0.len())].to_vec().into()
    }

    /// The product with a power of the variable.
    pub fn raised(&self, places: usize) -> Self {
        [vec![Scalar::default(); places], self.0.clone()].concat().into()
    }

    pub fn over_q(&self) -> Option<Poly> {
        let numbers: Option<Vec<_>> = self.0.iter().map(|it| it.as_rational().cloned()).collect();
        Some(Poly::from_coefficients(&numbers?))
    }

    pub fn scale(&self, factor: &Scalar) -> Self {
        self.0.iter().map(|coefficient| coefficient * factor).collect_vec().into()
    }

    pub fn monic(&self) -> Result<Self> {
        Ok(self.scale(&divide(&1.into(), &self.leading())?))
    }

    pub fn derivative(&self) -> Self {
        (0..).zip(&self.0).skip(1).map(|(degree, it): (i64, _)| it.scale(&degree.into())).collect_vec().into()
    }

    pub fn evaluate(&self, point: &Scalar) -> Scalar {
        self.0.iter().rev().fold(Scalar::default(), |sum, coefficient| sum * point + coefficient)
    }

    pub fn at(&self, point: i64) -> Scalar {
        self.evaluate(&point.into())
    }

    /// The polynomial at slope*n + offset.
    pub fn at_line(&self, slope: i64, offset: i64) -> Self {
        if let Some(poly) = self.over_q() {
            return Self::from(&poly.compose(&Poly::from_coefficients(&[offset.into(), slope.into()])));
        }
        self.composed(&Self::from(vec![offset.into(), slope.into()]))
    }

    pub fn composed(&self, inner: &Self) -> Self {
        self.0.iter().rev().fold(Self::default(), |sum, it| sum * inner + Self::constant(it.clone()))
    }

    pub fn shifted(&self, offset: i64) -> Self {
        self.at_line(1, offset)
    }

    /// The quotient, if the division is exact.
    pub fn over(&self, divisor: &Self) -> Result<Option<Self>> {
        if let Some((dividend, divisor)) = self.over_q().zip(divisor.over_q()) {
            let (quotient, remainder) = dividend.div_rem(&divisor)?;
            return Ok(remainder.is_zero().then(|| Self::from(&quotient)));
        }
        let (scale, mut rest) = (divide(&1.into(), &divisor.leading())?, self.0.clone());
        let mut quotient = vec![Scalar::default(); rest.len().saturating_sub(divisor.degree())];
        for (place, digit) in quotient.iter_mut().enumerate().rev() {
            budget::poll()?;
            *digit = rest.pop().unwrap_or_default() * &scale;
            rest[place..].iter_mut().zip(&divisor.0).for_each(|(entry, other)| *entry = &*entry - &*digit * other);
        }
        Ok(Self::from(rest).is_zero().then(|| quotient.into()))
    }

    /// The monic factors of positive degree, with their multiplicities. Over Q they are irreducible.
    pub fn factors(&self) -> Result<Vec<(Self, usize)>> {
        if self.degree() == 0 {
            return Ok(Vec::new());
        }
        let variable = unknown("x");
        let found = match self.monic()?.over_q() {
            Some(poly) => {
                poly.factors().iter().map(|(factor, count)| (Self::from(factor), *count as usize)).collect_vec()
            }
            None => {
                let read = |(factor, count): (Scalar, i64)| {
                    Some((Self::from(factor.coefficients_in(&variable)?), count as usize))
                };
                self.evaluate(&variable).factors().into_iter().filter_map(read).filter(|it| it.0.degree() > 0).collect()
            }
        };
        debug_assert_eq!(found.iter().map(|(factor, count)| factor.degree() * count).sum::<usize>(), self.degree());
        found.into_iter().map(|(factor, count)| Ok((factor.monic()?, count))).collect()
    }

    /// Divides all by their common factor, and gives that.
    pub fn remove_common_factor(all: &mut [Self]) -> Result<Self> {
        let mut common = Self::one();
        let factors = match all.iter().map(Self::over_q).collect::<Option<Vec<_>>>() {
            Some(polys) => vec![(Self::from(&polys.iter().fold(Poly::default(), |gcd, next| gcd.gcd(next))), 1)],
            None => all
                .iter()
                .filter(|it| !it.is_zero())
                .min_by_key(|it| it.degree())
                .map_or(Ok(Vec::new()), Self::factors)?,
        };
        for (factor, count) in factors.into_iter().filter(|factor| factor.0.degree() > 0) {
            for _ in 0..count {
                let quotients: Option<Vec<_>> = all.iter().map(|it| it.over(&factor)).collect::<Result<_>>()?;
                let Some(quotients) = quotients else { break };
                all.clone_from_slice(&quotients);
                common = common * &factor;
            }
        }
        Ok(common)
    }

    /// Scales all so that no constant divides them and none is a divisor, and the last has a positive leading term.
    pub fn make_primitive(all: &mut [Self]) -> Result<()> {
        let Some(last) = all.iter().rfind(|it| !it.is_zero()) else { return Ok(()) };
        let scale_all = |all: &mut [Self], factor: &Scalar| all.iter_mut().for_each(|it| *it = it.scale(factor));
        scale_all(all, &divide(&1.into(), &last.leading())?);
        for place in 0..all.len() {
            for degree in 0..all[place].0.len() {
                for (divisor, count) in all[place].coefficient(degree).divisors() {
                    (0..count).for_each(|_| scale_all(all, &divisor));
                }
            }
        }
        let numbers = all.iter().flat_map(|it| &it.0).flat_map(Scalar::terms);
        let content = numbers.fold(Rational::default(), |gcd, term| gcd.gcd(&term.0));
        scale_all(all, &content.inverse()?.into());
        Ok(())
    }

    /// A number that no whole root passes, for generic parameters; or nothing, if there is no such root.
    pub fn root_bound(&self) -> Result<Option<i64>> {
        self.bound_on(Rational::is_integer)
    }

    /// The same for the rational roots of some kind.
    pub fn bound_on(&self, counts: fn(&Rational) -> bool) -> Result<Option<i64>> {
        let mut all = [self.clone()];
        Self::make_primitive(&mut all)?;
        // A rational root is one of each part that has its own constant.
        let terms = all[0]
            .0
            .iter()
            .enumerate()
            .flat_map(|(degree, it)| it.terms().into_iter().map(move |term| (term.1, (degree, term.0))));
        let part = |terms: Vec<(usize, Rational)>| Poly::from_terms(terms.iter().map(|term| (term.0, &term.1)));
        let common = terms.into_group_map().into_values().map(part).fold(Poly::default(), |gcd, next| gcd.gcd(&next));
        let mut bound = None;
        for (factor, _) in common.factors().iter().filter(|factor| factor.0.length() == 2) {
            let root = (-factor.coefficient(0)).div(&factor.coefficient(1))?;
            if counts(&root) {
                bound = bound.max(Some(Exponent::from_rational(&root)?.ceil()));
            }
        }
        // The parts may be related in ways that their form does not show. Fujiwara's bound holds for every root.
        if all[0].0.iter().any(|it| it.has(Traits::RELATED)) && all[0].0.iter().all(Scalar::is_constant) {
            for (gap, coefficient) in (0..).zip(self.monic()?.0.iter().rev()).skip(1) {
                let bits = (coefficient.ball(64).magnitude().clamp(0, 1 << 20) + gap - 1) / gap;
                bound = bound.max(Some(2 << bits.min(40)));
            }
        }
        Ok(bound)
    }

    /// Multiplied out, by rising degree.
    pub fn written(&self, variable: &Expr) -> Expr {
        let terms = (0..).zip(&self.0).filter(|term| !term.1.is_plainly_zero());
        Expr::sum(
            terms.map(|(degree, it)| if degree == 0 { it.to_expr() } else { it.to_expr() * variable.powi(degree) }),
        )
    }
}

/// The greatest common divisor.
pub fn common_step(all: impl IntoIterator<Item = usize>) -> usize {
    all.into_iter().fold(Exponent::ZERO, |gcd, next| gcd.gcd((next as i64).into())).numerator() as usize
}

impl Add for &Polynomial {
    type Output = Polynomial;

    fn add(self, other: Self) -> Polynomial {
        let pairs = self.0.iter().zip_longest(&other.0);
        let sum = |pair: EitherOrBoth<&Scalar>| pair.map_any(Clone::clone, Clone::clone).reduce(|a, b| a + b);
        pairs.map(sum).collect_vec().into()
    }
}

impl Sub for &Polynomial {
    type Output = Polynomial;

    fn sub(self, other: Self) -> Polynomial {
        self + other.scale(&(-1).into())
    }
}

impl Mul for &Polynomial {
    type Output = Polynomial;

    fn mul(self, other: Self) -> Polynomial {
        if let Some((left, right)) = self.over_q().zip(other.over_q()) {
            return Polynomial::from(&(left * right));
        }
        let coefficient = |degree: usize| {
            let places = degree.saturating_sub(other.degree())..=degree.min(self.degree());
            Scalar::dot(places.filter_map(|place| self.0.get(place).zip(other.0.get(degree - place))))
        };
        (0..=self.degree() + other.degree()).map(coefficient).collect_vec().into()
    }
}

branchwise_kernel::forward_operator!(Polynomial: Add add, Sub sub, Mul mul);
