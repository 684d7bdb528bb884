//! Points where a function may be singular, and exact forms for them.
//!
//! The zeros of a rational guard are known in advance. For any other zero a closed form is only guessed here; the patch
//! round it then proves or refutes the guess.

use std::sync::Arc;

use branchwise_curves::{distinct_roots, is_algebraic, written};
use branchwise_expr::{Constant, Expr, Kind};
use branchwise_functions::prelude::*;
use branchwise_functions::{Evaluator, Primitive, formula};
use branchwise_kernel::{Algebraic, Ball, Rational, Result, attempt};
use branchwise_scalar::{Reader, Scalar};
use itertools::Itertools;

use crate::balls::{is_less, whole};
use crate::plane::Plane;
use crate::program::{Roots, Step};
use crate::site::{LOCAL, Site};
use crate::zero::Zero;

/// The greatest degree and height of an algebraic number that is guessed from its digits.
const GUESSED_DEGREE: usize = 12;
const GUESSED_BITS: u32 = 24;

#[derive(Clone)]
pub(crate) struct Point {
    /// The value of the variable.
    pub x: Expr,
    pub z: Ball,
    /// The steps that are known to be zero there.
    pub vanishing: Vec<usize>,
    /// The equation that names it, if it has no closed form.
    pub zero: Option<Arc<Zero>>,
    /// An implicit step, and its double root.
    pub fold: Option<(usize, Ball)>,
}

impl Point {
    pub fn exact(plane: &Plane, x: Expr, vanishing: Vec<usize>) -> Result<Self> {
        let z = match x.kind() {
            Kind::Algebraic(number) => plane.offset(&number.ball(plane.precision)),
            _ => Reader::default().read(&plane.exact_offset(&x))?.ball(plane.precision),
        };
        Ok(Self { x, z, vanishing, zero: None, fold: None })
    }

    /// The point in radicals, if that is short.
    pub fn written(&self) -> Result<Expr> {
        if let Kind::Algebraic(number) = self.x.kind() { written(number) } else { Ok(self.x.clone()) }
    }

    pub fn site(&self, plane: &Plane) -> Result<Site> {
        let x = self.written()?;
        let moving = &x - Expr::from(plane.sign()) * plane.exact_offset(&x) * Expr::symbol(LOCAL);
        let is_closed = x.subexpressions().all(|part| part.as_named().is_none());
        let mut site = Site::new(is_closed.then(|| vec![moving]), self.vanishing.clone());
        site.point = is_algebraic(&self.x).then(|| self.x.clone());
        site.fold.clone_from(&self.fold);
        Ok(site)
    }
}

/// The points that are known in advance, and the steps whose singular points must be sought.
pub(crate) fn known(plane: &Plane) -> Result<(Vec<Point>, Vec<usize>)> {
    let (program, x) = (&plane.program, Expr::symbol(plane.variable()));
    let (mut found, mut sought) = (Vec::new(), Vec::new());
    for &guard in &program.guards {
        match solutions(&program.exprs[guard], &x)? {
            Some(roots) => {
                let is_polynomial = program.exprs[guard]
                    .over_common_denominator(&|part| part.has_symbol(plane.variable()))
                    .1
                    .as_number()
                    .is_some();
                found.push((roots, Vec::from_iter(is_polynomial.then_some(guard))));
            }
            None => sought.push(guard),
        }
    }
    for (place, step) in program.steps.iter().enumerate() {
        match step {
            Step::Implicit { equation, .. } if let Roots::Curve(curve) = &equation.roots => {
                found.push((curve.critical_points()?.into_iter().map(algebraic).collect(), Vec::new()));
            }
            Step::Implicit { equation, .. } if matches!(equation.roots, Roots::Unnamed) => sought.push(place),
            _ => {}
        }
    }
    let mut points: Vec<Point> = Vec::new();
    for (roots, vanishing) in found {
        let earlier = points.len();
        'roots: for root in roots {
            let point = Point::exact(plane, root, vanishing.clone())?;
            let is_zero = |gap: Expr| Reader::default().read(&gap)?.is_zero();
            if point.z.contains_zero() && is_zero(plane.exact_offset(&point.x))? {
                continue;
            }
            for other in points[..earlier].iter_mut().filter(|other| other.z.overlaps(&point.z)) {
                if other.x == point.x || is_zero(&other.x - &point.x)? {
                    other.vanishing.extend(&vanishing);
                    continue 'roots;
                }
            }
            points.push(point);
        }
    }
    Ok((points, sought))
}

fn algebraic(number: Algebraic) -> Expr {
    number.to_rational().map_or_else(|| Expr::new(Kind::Algebraic(Arc::new(number))), Expr::from)
}

pub(crate) fn numerator(expr: &Expr, varies: &dyn Fn(&Expr) -> bool) -> Expr {
    expr.over_common_denominator(varies).0
}

/// Every zero of a rational function of a symbol, and perhaps other points, if they have closed forms.
fn solutions(function: &Expr, unknown: &Expr) -> Result<Option<Vec<Expr>>> {
    let name = unknown.as_symbol().unwrap_or_default();
    let above = numerator(function, &|part| part.has_symbol(name));
    if attempt(branchwise_expr::PolynomialRing::containing(&[&above], &[name]))?.is_none() {
        return Ok(None);
    }
    let mut reader = Reader::default();
    let Some(mut coefficients) = reader.read(&above)?.coefficients_in(&reader.read(unknown)?) else { return Ok(None) };
    while coefficients.last().map(Scalar::is_zero).transpose()? == Some(true) {
        coefficients.pop();
    }
    let Some(top) = coefficients.last().cloned() else { return Ok(None) };
    let lowest = coefficients.iter().take_while(|it| it.is_plainly_zero()).count();
    let monic: Vec<Scalar> = coefficients[lowest..].iter().map(|it| it.div(&top)).try_collect()?;
    let (exprs, degree) = (monic.iter().map(Scalar::to_expr).collect_vec(), monic.len() as i64 - 1);
    let roots = match &exprs[..] {
        [_] => Vec::new(),
        [constant, _] => vec![-constant],
        _ if exprs.iter().all(is_algebraic) => distinct_roots(&exprs)?.into_iter().map(algebraic).collect(),
        [constant, between @ .., _] if between.iter().all(|it| it.as_integer() == Some(0)) => {
            let root = (-constant).pow(&Rational::ratio(1, degree).into());
            (0..degree).map(|k| &root * Expr::from(-1).pow(&Rational::ratio(2 * k, degree).into())).collect()
        }
        [c, b, _] => {
            let root = (b.powi(2) - Expr::from(4) * c).pow(&formula("1/2"));
            let signs = if reader.read(&root)?.is_zero()? { &[1][..] } else { &[1, -1] };
            signs.iter().map(|sign| (Expr::from(*sign) * &root - b) / Expr::from(2)).collect()
        }
        _ => return Ok(None),
    };
    let tidy = |root: Expr| if matches!(root.kind(), Kind::Algebraic(_)) { Ok(root) } else { tidied(&root) };
    roots.into_iter().chain((lowest > 0).then(|| 0.into())).map(tidy).collect::<Result<_>>().map(Some)
}

pub(crate) fn tidied(value: &Expr) -> Result<Expr> {
    branchwise_expand::simplify(value, &[], false)
}

/// A closed form that seems to be the zero of a function at a point.
pub(crate) fn guessed(function: &Expr, variable: &str, at: &Ball) -> Result<Option<Expr>> {
    let guesser = Guesser { variable, at };
    let found = attempt(guesser.solve(function))?.flatten().or_else(|| guesser.simple(at));
    Ok(found.map(|found| attempt(tidied(&found))).transpose()?.flatten().filter(|found| guesser.is_near(found, at)))
}

/// An algebraic number that seems to be the value, which can be had to any precision.
pub(crate) fn guessed_algebraic(value: &dyn Fn(u32) -> Ball) -> Option<Expr> {
    let ball = value(1024);
    let part = |part: Ball| if part.contains_zero() { Ball::zero(1024) } else { part };
    let ball = part(ball.re()) + part(ball.im()) * Ball::i(1024);
    Algebraic::guess(&ball, GUESSED_DEGREE, GUESSED_BITS).filter(|_| ball.accuracy() > 900).map(algebraic)
}

struct Guesser<'a> {
    variable: &'a str,
    at: &'a Ball,
}

impl Guesser<'_> {
    fn value(&self, expr: &Expr) -> Option<Ball> {
        let mut evaluator = Evaluator::new(self.at.precision(), false);
        evaluator.bind(self.variable, self.at.widened(&self.tolerance(self.at).mul_2exp(-16)));
        evaluator.value(expr).ok()
    }

    fn tolerance(&self, value: &Ball) -> Ball {
        whole(1).mul_2exp(value.magnitude().max(self.at.magnitude().min(0)) - i64::from(self.at.precision()) / 4)
    }

    fn is_near(&self, expr: &Expr, value: &Ball) -> bool {
        self.value(expr).is_some_and(|own| is_less(&(own - value).abs(), &self.tolerance(value)))
    }

    /// A number whose parts are small fractions, or such fractions of pi.
    fn simple(&self, value: &Ball) -> Option<Expr> {
        let part = |part: f64| {
            [(1.0, Expr::from(1)), (std::f64::consts::PI, Constant::Pi.into())].into_iter().find_map(|(size, unit)| {
                let scaled = (1..=120).map(|denominator| (part / size * denominator as f64, denominator));
                let (above, below) =
                    scaled.into_iter().find(|(it, _)| it.abs() < 1e6 && (it - it.round()).abs() < 1e-9)?;
                Some(Expr::from(Rational::ratio(above.round() as i64, below)) * unit)
            })
        };
        let (re, im) = value.to_f64();
        Some(part(re)? + part(im)? * Expr::from(Constant::I)).filter(|guess| self.is_near(guess, value))
    }

    /// Undoes the function from the outside in, while it is rational in one part.
    fn solve(&self, function: &Expr) -> Result<Option<Expr>> {
        let above = numerator(function, &|part| part.has_symbol(self.variable));
        let ring = branchwise_expr::PolynomialRing::containing(&[&above], &[])?;
        let varying = ring.generators().iter().filter(|part| part.has_symbol(self.variable));
        let (Ok(part), unknown) = (varying.exactly_one(), Expr::symbol(LOCAL)) else { return Ok(None) };
        let Some(roots) = solutions(&above.replace(&mut |it| (it == part).then(|| unknown.clone())), &unknown)? else {
            return Ok(None);
        };
        let root = match &roots[..] {
            [only] => Some(only),
            _ => self.value(part).and_then(|value| roots.iter().find(|root| self.is_near(root, &value))),
        };
        let Some(root) = root else { return Ok(None) };
        let root = if let Kind::Algebraic(number) = root.kind() { written(number)? } else { root.clone() };
        let (operand, image) = match part.kind() {
            Kind::Symbol(_) => return Ok(Some(root)),
            Kind::Power(base, exponent) if !exponent.has_symbol(self.variable) => {
                (base.clone(), Some(root.pow(&exponent.powi(-1))))
            }
            Kind::Power(base, exponent) if !base.has_symbol(self.variable) => {
                let operand = exponent * base.apply("log");
                let image = self.inverse(Primitive::Exp, &operand, &root);
                (operand, image)
            }
            Kind::Call(function, arguments) => {
                let entry = function.entry();
                let operand =
                    if entry.is_some_and(|it| it.solves.is_some()) { arguments.first() } else { arguments.last() };
                let Some(operand) = operand else { return Ok(None) };
                let image =
                    match (function.primitive(), entry.and_then(|it| it.inverts), entry.and_then(|it| it.solves)) {
                        (Some(Primitive::Log), ..) => Some(root.apply("exp")),
                        (Some(kind), ..) => self.inverse(kind, operand, &root),
                        (_, Some(inverts), _) => Some(inverts.function.call(vec![root])),
                        (.., Some(solves)) => Some(formula(solves.image).substitute(&[("u", root)])),
                        _ => self.value(operand).and_then(|value| self.simple(&value)),
                    };
                (operand.clone(), image)
            }
            _ => return Ok(None),
        };
        image.map_or(Ok(None), |image| self.solve(&(operand - tidied(&image)?)))
    }

    /// The value of the operand at which a periodic function takes a value.
    fn inverse(&self, kind: Primitive, operand: &Expr, value: &Expr) -> Option<Expr> {
        let inverts = |entry: &&branchwise_functions::Entry| entry.inverts.is_some_and(|it| it.function == kind);
        let name = if kind == Primitive::Exp { "log" } else { branchwise_functions::entries().find(inverts)?.name };
        let (period, target) = (formula(if kind.is_circular() { "pi" } else { "I*pi" }), self.value(operand)?);
        self.simple(&target).or_else(|| {
            [value.apply(name), -value.apply(name)].into_iter().find_map(|principal| {
                let count = ((&target - self.value(&principal)?) / self.value(&period)?).to_f64().0.round() as i64;
                Some(principal + Expr::from(count) * &period).filter(|guess| self.is_near(guess, &target))
            })
        })
    }
}
