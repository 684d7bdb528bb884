//! Enclosures of scalars. Each unknown stands at a witness: a generic point of its domain.

use std::collections::HashMap;

use branchwise_functions::Arguments;
use branchwise_functions::prelude::*;
use branchwise_kernel::{Ball, Error, Rational, Result, budget};

use crate::atom::{Atom, Kind};
use crate::polynomial::Polynomial;
use crate::witness::{generic, witness};
use crate::{Exponent, Role, Scalar, Symbol};

/// The precision that is tried first.
pub(crate) const ROUGH: u32 = 128;
/// Complex witnesses go round the quadrants, and real ones change sign, in this many trials.
pub(crate) const TRIALS: u32 = 8;
/// A ball is narrow if its radius is below 2^-NARROW.
pub(crate) const NARROW: u32 = 48;

/// Whether a value is proved to have thousands of bits before the point, so that those after it are not pursued.
pub(crate) fn is_vast(ball: &Ball) -> bool {
    ball.is_finite() && ball.accuracy() >= NARROW.into() && ball.magnitude() > 4000
}

/// A ball that holds all the values of a symbol, where one is known.
type Ranges<'a> = &'a dyn Fn(&Symbol) -> Option<Ball>;

pub(crate) struct Encloser<'a> {
    /// With these, an enclosure holds the values at all points and not at a witness.
    ranges: Option<Ranges<'a>>,
    precision: u32,
    trial: u32,
    known: HashMap<Atom, Ball>,
}

impl Encloser<'_> {
    pub fn new(precision: u32, trial: u32) -> Self {
        Self { ranges: None, precision, trial, known: HashMap::new() }
    }

    pub fn scalar(&mut self, scalar: &Scalar) -> Ball {
        let numerator = self.polynomial(&scalar.numerator());
        scalar
            .denominator()
            .iter()
            .fold(numerator, |quotient, (factor, count)| quotient / self.polynomial(factor).powi(*count as i64))
    }

    pub fn polynomial(&mut self, polynomial: &Polynomial) -> Ball {
        polynomial.0.iter().fold(Ball::zero(self.precision), |sum, (monomial, number)| {
            let number = Ball::from_rational(number, self.precision);
            sum + monomial.iter().fold(number, |product, (atom, exponent)| product * self.power(atom, *exponent))
        })
    }

    fn power(&mut self, atom: &Atom, exponent: Exponent) -> Ball {
        let (base, multiple) = (self.base(atom), Ball::from_rational(&exponent.into(), self.precision));
        match (atom.kind(), exponent.to_integer()) {
            (Kind::Unity | Kind::Turn(_), _) => (base * multiple).exp_pi_i(),
            (Kind::Exp(_), _) => (base * multiple).exp(),
            (_, Some(whole)) => base.powi(whole),
            _ => base.pow(&multiple),
        }
    }

    /// The atom, or for an exponential what its power multiplies.
    pub fn base(&mut self, atom: &Atom) -> Ball {
        let is_rough = self.precision == ROUGH && ((self.trial == 0 && self.ranges.is_none()) || atom.is_constant());
        if let Some(known) = self.known.get(atom).or(atom.rough_ball().get().filter(|_| is_rough)) {
            return known.clone();
        }
        let value = self.compute(atom);
        if is_rough {
            atom.rough_ball().get_or_init(|| value.clone());
        } else {
            self.known.insert(atom.clone(), value.clone());
        }
        value
    }

    fn compute(&mut self, atom: &Atom) -> Ball {
        let precision = self.precision;
        match atom.kind() {
            Kind::Prime(prime) => Ball::from_rational(&prime.clone().into(), precision),
            Kind::Unity => Ball::from_i64(1, precision),
            Kind::Algebraic(number) => number.ball(precision),
            Kind::Pi => Ball::pi(precision),
            Kind::Named(number) => number.ball(precision),
            Kind::EulerGamma => Ball::euler_gamma(precision),
            Kind::Symbol(symbol) if let Some(ranges) = self.ranges => ranges(symbol).unwrap_or_else(|| {
                let end = |end: &Option<(Rational, bool)>| {
                    end.as_ref().map_or(Ball::unknown(precision), |end| Ball::from_rational(&end.0, precision))
                };
                let (low, high) = (end(&symbol.domain.lower), end(&symbol.domain.upper));
                let all = (&low + &high).mul_2exp(-1).widened(&(high - low).mul_2exp(-1));
                if symbol.domain.real { all.re() } else { all }
            }),
            // These have values only at a point, or none at all.
            Kind::Call(function, _)
                if self.ranges.is_some()
                    && !atom.is_constant()
                    && function.entry().is_none_or(|entry| entry.rounds) =>
            {
                Ball::unknown(precision)
            }
            Kind::Symbol(symbol) if matches!(symbol.role, Role::Winding(_)) => {
                generic((symbol.name(), self.trial), precision).mul_2exp(10).floor()
            }
            Kind::Symbol(symbol) => witness(symbol, self.trial, precision),
            Kind::Root(inner) | Kind::Exp(inner) | Kind::Group(inner) => self.scalar(inner),
            Kind::Turn(winding) => self.scalar(winding).mul_2exp(1),
            Kind::Log(inner) => self.scalar(inner).log(),
            Kind::Call(function, arguments) => {
                let lists =
                    arguments.iter().map(|argument| argument.items().iter().map(|item| self.scalar(item)).collect());
                let lists: Vec<Vec<Ball>> = lists.collect();
                match function.entry() {
                    Some(_) => function.numeric(&Arguments(lists)).unwrap_or_else(|| Ball::unknown(precision)),
                    // An unspecified function stands in as one that satisfies no simple identity.
                    None => lists.iter().flatten().zip(0..).fold(generic(function, precision), |sum, (item, index)| {
                        (sum + item * generic((function, index), precision)).sin().exp()
                    }),
                }
            }
        }
    }
}

impl Scalar {
    /// An enclosure of a constant.
    pub fn ball(&self, precision: u32) -> Ball {
        Encloser::new(precision, 0).scalar(self)
    }

    /// An enclosure of all its values. A symbol that has no range may be anywhere in its domain.
    pub fn enclosure(&self, precision: u32, ranges: &dyn Fn(&Symbol) -> Option<Ball>) -> Ball {
        Encloser { ranges: Some(ranges), ..Encloser::new(precision, 0) }.scalar(self)
    }

    /// An enclosure of a constant that is within `NARROW` bits, unless the value is vast or cannot be found.
    pub(crate) fn narrow_ball(&self) -> Ball {
        let mut ball = self.ball(ROUGH);
        let mut precision = ROUGH;
        while !ball.is_within(NARROW) && !is_vast(&ball) && precision < self.most_precision() {
            precision *= 4;
            ball = self.ball(precision);
        }
        ball
    }

    /// The real part of a constant, roughly. It may guide a choice, and proves nothing.
    pub fn rough(&self) -> f64 {
        self.narrow_ball().to_f64().0
    }

    /// The precision past which a value that still may be zero is not pursued.
    pub(crate) fn most_precision(&self) -> u32 {
        let height = self.numerator().0.iter().map(|term| term.1.bits()).max().unwrap_or(0);
        (4096 + 8 * height).min(1 << 24) as u32
    }

    /// An enclosure, with this many correct bits, of a constant that is not zero.
    pub fn accurate_ball(&self, bits: u32) -> Result<Ball> {
        let mut precision = ROUGH.max(bits + 32);
        while precision <= 4 * (self.most_precision() + bits) {
            budget::poll()?;
            let ball = self.ball(precision);
            if ball.is_finite() && ball.accuracy() >= bits.into() {
                return Ok(ball);
            }
            precision *= 2;
        }
        Err(Error::undecided(format!("cannot find the value of {}", self.to_expr().brief())))
    }
}
