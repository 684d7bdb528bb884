//! Elements of number fields as expressions: radicals where they are short, and otherwise named numbers.

use std::collections::{BTreeMap, HashMap};
use std::f64::consts::PI;
use std::sync::Arc;

use branchwise_expr::{Constant, Expr, Kind};
use branchwise_kernel::field::{numbers, one};
use branchwise_kernel::{Algebraic, Ball, Error, Integer, Poly, Rational, Result};
use itertools::Itertools;

use crate::balls::angle;
use crate::embedding::Embedding;

/// The longest text under a root sign.
const SHORT: usize = 40;

/// A product of rational powers of primes, of -1, and of other expressions.
#[derive(Clone, Default)]
pub(crate) struct Radical {
    primes: BTreeMap<Integer, Rational>,
    /// The power of -1.
    turn: Rational,
    others: Vec<(Expr, Rational)>,
}

impl Radical {
    /// exp(pi i turn).
    pub fn unit(turn: Rational) -> Self {
        Self { turn, ..Self::default() }
    }

    fn of(base: Expr) -> Self {
        Self { others: vec![(base, 1.into())], ..Self::default() }
    }

    fn named(number: Algebraic) -> Self {
        Self::of(Expr::new(Kind::Algebraic(Arc::new(number))))
    }

    /// The number, if a power of it is a rational of modest size.
    fn pure(number: &Algebraic) -> Result<Option<Self>> {
        let (modulus, mut power) = (number.minimal_polynomial(), one());
        // All the conjugates have one modulus, which rules most numbers out at once.
        let ratio = modulus.coefficient(0).div(&modulus.coefficient(number.degree()))?;
        let size = number.ball(64).abs().powi(number.degree() as i64);
        if ratio.is_zero() || !size.overlaps(&Ball::from_rational(&ratio.abs(), 64)) {
            return Ok(None);
        }
        for k in 1..=6 * number.degree() as i64 {
            power = power.spread(1, 1)?.div_rem(&modulus)?.1;
            if power.length() == 1 {
                let value = power.coefficient(0);
                let factors = |part: &Integer, sign: i64| {
                    let factors = part.smooth_factors().into_iter();
                    factors.map(move |(prime, count)| (prime, Rational::ratio(sign * count as i64, k)))
                };
                let primes = factors(value.numerator(), 1).chain(factors(value.denominator(), -1)).collect();
                return Ok(Some(Self { primes, turn: nearest_turn(angle(&number.ball(64)), k), others: Vec::new() }));
            }
        }
        Ok(None)
    }

    pub fn pow(&self, exponent: &Rational) -> Self {
        Self {
            primes: self.primes.iter().map(|(prime, power)| (prime.clone(), power * exponent)).collect(),
            turn: &self.turn * exponent,
            others: self.others.iter().map(|(base, power)| (base.clone(), power * exponent)).collect(),
        }
    }

    pub fn times(mut self, other: &Self) -> Self {
        for (prime, power) in &other.primes {
            let sum = self.primes.entry(prime.clone()).or_default();
            *sum = &*sum + power;
        }
        self.others.extend_from_slice(&other.others);
        Self { turn: self.turn + &other.turn, ..self }
    }

    /// A rational, and factors whose exponents over primes and -1 lie between 0 and 1.
    fn split(&self) -> Result<(Rational, Vec<Expr>)> {
        let (mut rational, mut roots) = (Rational::from(1), BTreeMap::<Rational, Rational>::new());
        let mut fraction = |base: &Rational, power: &Rational| {
            rational = &rational * base.pow(power.floor().to_i64().unwrap_or(i64::MAX))?;
            Ok::<_, Error>(power - Rational::from(power.floor()))
        };
        let (mut turn, mut gaussian) = (fraction(&(-1).into(), &self.turn)?, None);
        for (prime, power) in &self.primes {
            let prime = Rational::from(prime.clone());
            let power = fraction(&prime, power)?;
            // sqrt(2)*(-1)^(1/4) is 1 + I, and sqrt(2)*(-1)^(3/4) is -(1 - I).
            if prime.to_i64() == Some(2) && power == Rational::ratio(1, 2) && turn.denominator().to_i64() == Some(4) {
                gaussian = Some(if std::mem::take(&mut turn) < power { 1 } else { -1 });
                continue;
            }
            let product = roots.entry(power).or_insert_with(|| 1.into());
            *product = &*product * prime;
        }
        rational = rational * Rational::from(gaussian.unwrap_or(1));
        let gaussian = gaussian.map(|sign| (Expr::from(1) + Expr::from(sign) * Expr::from(Constant::I), 1.into()));
        let powers = (roots.into_iter().map(|(power, base)| (Expr::from(base), power)))
            .chain([((-1).into(), turn)])
            .chain(gaussian)
            .chain(self.others.iter().cloned());
        let factor = |(base, power): (Expr, Rational)| match base.as_integer() {
            Some(-1) if power == Rational::ratio(1, 2) => Constant::I.into(),
            _ => base.pow(&power.into()),
        };
        Ok((rational, powers.filter(|power| !power.1.is_zero()).map(factor).collect()))
    }
}

/// The multiple of 1/k that is nearest to angle/pi.
fn nearest_turn(angle: f64, k: i64) -> Rational {
    Rational::ratio((angle / PI * k as f64).round() as i64, k)
}

/// A number of degree 3 or more: a radical if a power of it is rational, and otherwise itself.
pub(crate) fn of_number(number: &Algebraic) -> Result<Expr> {
    let radical = Radical::pure(number)?.unwrap_or_else(|| Radical::named(number.clone()));
    Ok(combination(vec![radical.split()?], &[]))
}

/// Writes the elements of one embedded field.
pub(crate) struct Writer<'a> {
    embedding: &'a Embedding,
    generators: Vec<Radical>,
}

/// Writes elements times one radical.
pub(crate) struct Multiples<'a> {
    writer: &'a Writer<'a>,
    /// The part of the radical that may combine with the generators, and the factors that cannot.
    inner: Radical,
    outer: Vec<Expr>,
    monomials: HashMap<usize, (Rational, Vec<Expr>)>,
}

impl<'a> Writer<'a> {
    pub fn new(embedding: &'a Embedding) -> Result<Self> {
        let mut writer = Self { embedding, generators: Vec::new() };
        for (number, (_, modulus)) in embedding.generators.iter().zip(embedding.field.levels()) {
            let degree = modulus.len() - 1;
            let mut radical = Radical::pure(number)?;
            if radical.is_none() && modulus[1..degree].iter().all(Poly::is_zero) {
                let power = embedding.algebraic(&-&modulus[0])?;
                let turn = angle(&number.ball(64)) - angle(&power.ball(64)) / degree as f64;
                let unit = Radical::unit(nearest_turn(turn, degree as i64));
                radical = writer.short_root(&-&modulus[0], &power, degree)?.map(|root| root.times(&unit));
            }
            writer.generators.push(radical.unwrap_or_else(|| Radical::named(number.clone())));
        }
        Ok(writer)
    }

    pub fn element(&self, element: &Poly) -> Result<Expr> {
        self.multiples(Radical::default())?.of(element)
    }

    /// The principal root of an element, whose value is `number`.
    pub fn root(&self, element: &Poly, number: &Algebraic, index: usize) -> Result<Radical> {
        match self.short_root(element, number, index)? {
            Some(radical) => Ok(radical),
            None => Ok(Radical::named(numbers::power(number, &Rational::ratio(1, index as i64))?)),
        }
    }

    fn short_root(&self, element: &Poly, number: &Algebraic, index: usize) -> Result<Option<Radical>> {
        let exponent = Rational::ratio(1, index as i64);
        if let Some(pure) = Radical::pure(number)? {
            return Ok(Some(pure.pow(&exponent)));
        }
        // No root is taken on the cut, where rounding could change it.
        let is_negative = number.is_real() && number.ball(64).real_sign().is_some_and(std::cmp::Ordering::is_lt);
        let base = self.element(&if is_negative { -element } else { element.clone() })?;
        let abridged = base.replace(&mut |part| matches!(part.kind(), Kind::Algebraic(_)).then(|| Expr::symbol("a")));
        let radical = Radical::of(base).times(&Radical::unit(i64::from(is_negative).into()));
        Ok((abridged.text_length() <= SHORT).then(|| radical.pow(&exponent)))
    }

    pub fn multiples(&self, mut radical: Radical) -> Result<Multiples<'_>> {
        let outer = Radical { others: std::mem::take(&mut radical.others), ..Radical::default() }.split()?.1;
        Ok(Multiples { writer: self, inner: radical, outer, monomials: HashMap::new() })
    }
}

impl Multiples<'_> {
    pub fn of(&mut self, element: &Poly) -> Result<Expr> {
        let mut terms = Vec::new();
        for (place, coefficient) in element.coefficients().into_iter().enumerate().filter(|it| !it.1.is_zero()) {
            if !self.monomials.contains_key(&place) {
                let powers = self.writer.generators.iter().zip(self.writer.embedding.field.exponents(place));
                let times =
                    |product: Radical, (base, power): (&Radical, u64)| product.times(&base.pow(&(power as i64).into()));
                self.monomials.insert(place, powers.fold(self.inner.clone(), times).split()?);
            }
            let (rational, factors) = &self.monomials[&place];
            terms.push((coefficient * rational, factors.clone()));
        }
        Ok(combination(terms, &self.outer))
    }
}

/// The sum of (rational, factors) terms, times the outer factors, over one denominator.
fn combination(terms: Vec<(Rational, Vec<Expr>)>, outer: &[Expr]) -> Expr {
    if let ([(rational, factors)], []) = (&terms[..], outer)
        && factors.is_empty()
    {
        return rational.clone().into();
    }
    let mut content = terms.iter().fold(Rational::default(), |gcd, term| gcd.gcd(&term.0));
    if terms.iter().all(|term| term.0.sign().is_lt()) {
        content = -content;
    }
    let Ok(scale) = content.inverse() else { return 0.into() };
    let is_common = |factor: &&Expr| terms.iter().all(|term| term.1.contains(factor));
    let common = terms[0].1.iter().filter(is_common).unique().cloned().collect_vec();
    let term = |(rational, mut factors): (Rational, Vec<Expr>)| {
        for factor in &common {
            factors.remove(factors.iter().position(|it| it == factor).unwrap_or(0));
        }
        Expr::product([Expr::from(rational * &scale)].into_iter().chain(factors))
    };
    let [numerator, denominator] =
        [content.numerator(), content.denominator()].map(|part| Expr::from(Rational::from(part.clone())));
    let factors =
        [numerator, Expr::sum(terms.into_iter().map(term))].into_iter().chain(common.iter().chain(outer).cloned());
    Expr::fraction(Expr::product(factors), denominator)
}
