//! An elementary expression as a list of steps on doubles.
//!
//! The invariant is that each slot holds a disc which contains the true value, given that the system's functions are good
//! to a few units in the last place. A disc that is not finite says nothing. A condition is 1 or 0, or says nothing.

use std::collections::HashMap;
use std::f64::consts::PI;

use branchwise_expr::{Comparator, Constant, Expr, Kind};
use branchwise_functions::prelude::*;
use branchwise_functions::satisfies;
use branchwise_kernel::Result;
use num_complex::Complex64;

/// The greatest relative error of a value that is given out.
const TOLERANCE: f64 = 3e-13;

#[derive(Clone, Copy)]
pub(super) struct Disc {
    centre: Complex64,
    radius: f64,
    /// Whether the true value is known to be real, which settles its side of a cut.
    is_real: bool,
}

impl Disc {
    const UNKNOWN: Self = Self { centre: Complex64::new(f64::NAN, 0.0), radius: f64::INFINITY, is_real: false };

    fn exact(centre: impl Into<Complex64>) -> Self {
        let centre = centre.into();
        Self { centre, radius: 0.0, is_real: centre.im == 0.0 }
    }

    /// A result that was rounded by so many units in the last place, or by underflow.
    fn rounded(centre: impl Into<Complex64>, radius: f64, units: f64, is_real: bool) -> Self {
        let centre = centre.into();
        Self { centre, radius: radius + units * f64::EPSILON * centre.l1_norm() + f64::MIN_POSITIVE, is_real }
    }

    fn is_zero(self) -> bool {
        self.radius == 0.0 && self.centre == Complex64::ZERO
    }

    fn is_finite(self) -> bool {
        (self.centre.l1_norm() + self.radius).is_finite()
    }

    /// An upper bound on the modulus of the centre, close enough for errors not to compound in a power.
    fn size(self) -> f64 {
        let square = self.centre.norm_sqr();
        if self.is_real || !square.is_normal() { self.centre.l1_norm() } else { square.sqrt() }
    }

    /// The radius as a share of the least modulus in the disc; infinite if the disc comes near 0.
    fn spread(self) -> f64 {
        let least = 0.5 * self.centre.l1_norm() - self.radius;
        if least > self.radius { self.radius / least } else { f64::INFINITY }
    }

    fn plus(self, other: Self) -> Self {
        let (centre, is_real) = (self.centre + other.centre, self.is_real && other.is_real);
        Self { centre, radius: self.radius + other.radius + 0.5 * f64::EPSILON * centre.l1_norm(), is_real }
    }

    fn times(self, other: Self) -> Self {
        if (self.is_zero() && other.is_finite()) || (other.is_zero() && self.is_finite()) {
            return Self::exact(0.0);
        }
        let radius = self.size() * other.radius + (other.size() + other.radius) * self.radius;
        Self::rounded(self.centre * other.centre, radius, 1.5, self.is_real && other.is_real)
    }

    fn power(self, exponent: i64) -> Self {
        match exponent {
            0 => Self::exact(1.0),
            1 => self,
            -1 if self.centre.norm_sqr().is_normal() => {
                let inverse = self.centre.inv();
                Self::rounded(inverse, inverse.l1_norm() * self.spread(), 3.0, self.is_real)
            }
            -1 | i64::MIN => Self::UNKNOWN,
            ..0 => self.power(-1).power(-exponent),
            _ => {
                let half = self.power(exponent / 2);
                if exponent % 2 == 0 { half.times(half) } else { half.times(half).times(self) }
            }
        }
    }

    fn arg(self) -> Self {
        let Complex64 { re, im } = self.centre;
        match self.is_real {
            true if re > self.radius || self.is_zero() => Self::exact(0.0),
            true if re < -self.radius => Self::rounded(PI, 0.0, 1.0, true),
            false if re > self.radius || im.abs() > self.radius => {
                Self::rounded(im.atan2(re), self.spread(), 2.0, true)
            }
            _ => Self::UNKNOWN,
        }
    }

    fn log(self) -> Self {
        let (size, angle) = (self.centre.norm().ln(), self.arg());
        let radius = self.spread() + angle.radius + f64::EPSILON;
        Self::rounded(Complex64::new(size, angle.centre.re), radius, 2.0, angle.is_zero())
    }

    fn exp(self) -> Self {
        if self.is_zero() {
            return Self::exact(1.0);
        }
        let value = self.centre.exp();
        Self::rounded(value, (value.l1_norm() + f64::MIN_POSITIVE) * self.radius.exp_m1(), 4.0, self.is_real)
    }

    fn wave(self, function: fn(Complex64) -> Complex64) -> Self {
        let slope = if self.is_real { 1.0 } else { (self.centre.im.abs() + self.radius).cosh() };
        Self::rounded(function(self.centre), slope * self.radius, 4.0, self.is_real)
    }

    fn floor(self) -> Self {
        let [low, high] = [-2.0, 2.0].map(|side| (self.centre.re + side * self.radius).floor());
        if self.is_real && low == high { Self::exact(low) } else { Self::UNKNOWN }
    }

    fn truth(self) -> Option<bool> {
        self.is_finite().then(|| !self.is_zero())
    }

    fn from_truth(truth: Option<bool>) -> Self {
        truth.map_or(Self::UNKNOWN, |truth| Self::exact(f64::from(truth)))
    }

    fn compare(self, comparator: Comparator, other: Self) -> Self {
        let gap = self.plus(Self { centre: -other.centre, ..other });
        let is_clear = gap.is_zero() || gap.centre.l1_norm() > 2.0 * gap.radius;
        let sign = match comparator {
            Comparator::Equal | Comparator::NotEqual => gap.centre.l1_norm().partial_cmp(&0.0),
            _ => gap.centre.re.partial_cmp(&0.0).filter(|_| gap.is_real),
        };
        Self::from_truth(sign.filter(|_| is_clear).map(|sign| satisfies(sign, comparator)))
    }
}

/// Operands are earlier steps, by their places.
enum Step {
    Constant(Disc),
    Variable(usize),
    Sum(Vec<usize>),
    Product(Vec<usize>),
    WholePower(usize, i64),
    Power(usize, usize),
    Call(fn(Disc) -> Disc, usize),
    Relation(Comparator, usize, usize),
    /// `and` for true, and `or` for false.
    Junction(bool, Vec<usize>),
    /// Each value, followed by its condition.
    Piecewise(Vec<usize>),
}

pub(super) struct Tape(Vec<Step>);

fn elementary(name: &str) -> Option<fn(Disc) -> Disc> {
    Some(match name {
        "exp" => Disc::exp,
        "log" => Disc::log,
        "arg" => Disc::arg,
        "floor" => Disc::floor,
        "sin" => |u| u.wave(Complex64::sin),
        "cos" => |u| u.wave(Complex64::cos),
        "abs" => |u| Disc::rounded(u.centre.norm(), u.radius, 1.0, true),
        "re" => |u| Disc { radius: u.radius, ..Disc::exact(u.centre.re) },
        "im" => {
            |u| Disc { radius: if u.is_real && u.is_finite() { 0.0 } else { u.radius }, ..Disc::exact(u.centre.im) }
        }
        _ => return None,
    })
}

impl Tape {
    /// The tape, unless the variables occur in a function that is not elementary.
    pub fn new(expr: &Expr, variables: &[String]) -> Result<Option<Self>> {
        let mut tape = Self(Vec::new());
        Ok(tape.record(expr, variables, &mut HashMap::new())?.map(|_| tape))
    }

    fn record(
        &mut self,
        expr: &Expr,
        variables: &[String],
        places: &mut HashMap<Expr, usize>,
    ) -> Result<Option<usize>> {
        if let Some(place) = places.get(expr) {
            return Ok(Some(*place));
        }
        let is_number = !matches!(expr.kind(), Kind::Relation(..) | Kind::And(_) | Kind::Or(_));
        let step = if is_number && expr.subexpressions().all(|part| part.as_symbol().is_none()) {
            Step::Constant(constant(expr)?)
        } else {
            let mut operands = Vec::new();
            for child in expr.kind().children() {
                let Some(place) = self.record(child, variables, places)? else { return Ok(None) };
                operands.push(place);
            }
            match expr.kind() {
                Kind::Symbol(name) if let Some(place) = variables.iter().position(|it| **it == **name) => {
                    Step::Variable(place)
                }
                Kind::Sum(_) => Step::Sum(operands),
                Kind::Product(_) => Step::Product(operands),
                Kind::Power(_, exponent) if let Some(whole) = exponent.as_integer() => {
                    Step::WholePower(operands[0], whole)
                }
                Kind::Power(base, _) if *base == Constant::E.into() => Step::Call(Disc::exp, operands[1]),
                Kind::Power(..) => Step::Power(operands[0], operands[1]),
                Kind::Call(function, _)
                    if let ([operand], Some(entry)) = (&operands[..], function.entry())
                        && let Some(function) = elementary(entry.name) =>
                {
                    Step::Call(function, *operand)
                }
                Kind::Relation(comparator, ..) => Step::Relation(*comparator, operands[0], operands[1]),
                Kind::And(_) => Step::Junction(true, operands),
                Kind::Or(_) => Step::Junction(false, operands),
                Kind::Piecewise(_) => Step::Piecewise(operands),
                _ => return Ok(None),
            }
        };
        self.0.push(step);
        places.insert(expr.clone(), self.0.len() - 1);
        Ok(Some(self.0.len() - 1))
    }

    /// The value at a point, if doubles give it within the tolerance. `slots` is working space.
    pub fn run(&self, point: &[Complex64], slots: &mut Vec<Disc>) -> Option<Complex64> {
        slots.clear();
        for step in &self.0 {
            let at = |place: &usize| slots[*place];
            let value = match step {
                Step::Constant(value) => *value,
                Step::Variable(place) => Disc::exact(point[*place]),
                Step::Sum(terms) => terms.iter().map(at).reduce(Disc::plus)?,
                Step::Product(factors) => factors.iter().map(at).reduce(Disc::times)?,
                Step::WholePower(base, exponent) => at(base).power(*exponent),
                Step::Power(base, exponent) => at(base).log().times(at(exponent)).exp(),
                Step::Call(function, operand) => function(at(operand)),
                Step::Relation(comparator, left, right) => at(left).compare(*comparator, at(right)),
                Step::Junction(neutral, operands) => {
                    let has = |truth| operands.iter().any(|operand| at(operand).truth() == truth);
                    Disc::from_truth(if has(Some(!neutral)) {
                        Some(!neutral)
                    } else {
                        (!has(None)).then_some(*neutral)
                    })
                }
                Step::Piecewise(pieces) => {
                    let first = pieces.chunks(2).find(|piece| at(&piece[1]).truth() != Some(false));
                    first.filter(|piece| at(&piece[1]).is_finite()).map_or(Disc::UNKNOWN, |piece| at(&piece[0]))
                }
            };
            slots.push(if value.is_finite() { value } else { Disc::UNKNOWN });
        }
        let value = slots.last()?;
        // Only the balls can tell that an imaginary part which is lost in rounding is zero.
        let is_vague = !value.is_real && value.centre.im.abs() <= value.radius;
        let re = if value.centre.re.abs() > value.radius { value.centre.re } else { 0.0 };
        (value.radius <= TOLERANCE * value.centre.l1_norm() && !is_vague).then_some(Complex64::new(re, value.centre.im))
    }
}

fn constant(expr: &Expr) -> Result<Disc> {
    if let Some(small) = expr.as_integer().and_then(|whole| i32::try_from(whole).ok()) {
        return Ok(Disc::exact(f64::from(small)));
    }
    let value = super::in_balls(expr, &[], &[])?;
    Ok(value.map_or(Disc::UNKNOWN, |value| Disc::rounded(value, 0.0, 1.0, value.im == 0.0)))
}
