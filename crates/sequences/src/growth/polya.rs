//! Pólya's equations y(x) = G(x, y(x), A_1(x), ...), in which each A is y(x^k), or a sum of such terms with k >= 2.
//!
//! Let G be entire, with no negative coefficient. If G(r, s, A(r)) < s for some r < 1, then y(r) <= s, by induction on the
//! terms. So each A converges up to sqrt(r), and Cauchy's bound there encloses its tail. The A then count as known functions,
//! and y has a square root at the positive solution of y = G, 1 = G_y. That is its only singular point on the circle, unless
//! its exponents lie in one residue class (Meir and Moon; Flajolet and Sedgewick, theorem VII.3).

use std::sync::Arc;

use branchwise_expand::Defined;
use branchwise_expr::{Constant, Expr, Kind};
use branchwise_functions::Primitive;
use branchwise_functions::prelude::*;
use branchwise_kernel::{Ball, Error, Rational, Result, budget};
use branchwise_scalar::{Domain, Exponent, Reader, Scalar, Symbol};
use itertools::Itertools;

use super::circles::{Beyond, Germ, Point, Source};
use super::constants::{Constants, Part};
use super::differential::solved;
use super::estimate::Wave;
use super::fold::Fold;
use super::local::{T, with_remainder};
use crate::generating::Generating;
use crate::polynomial::common_step;
use crate::sequence::Terms;

/// The terms that give the first approximation, and the most that a constant may need.
const FIRST_TERMS: i64 = 48;
const MOST_TERMS: i64 = 20_000;
const MOST_NEWTON_STEPS: usize = 60;

const X: &str = "\0_x";
const Y: &str = Fold::VALUE;

/// The sum of y(x^k)/k^decay, for k from `first` on, or for that k alone.
#[derive(Clone, PartialEq)]
struct Dilation {
    first: i64,
    decay: Option<i64>,
}

impl Dilation {
    /// Its coefficients, to twice as far as those of y.
    fn terms(&self, y: &[Rational]) -> Result<Vec<Rational>> {
        let mut found = vec![Rational::default(); 2 * y.len()];
        for k in self.first..if self.decay.is_some() { found.len() as i64 } else { self.first + 1 } {
            let weight = Rational::from(k).pow(-self.decay.unwrap_or(0))?;
            found.iter_mut().step_by(k as usize).zip(y).for_each(|(sum, term)| *sum = &*sum + term * &weight);
        }
        Ok(found)
    }
}

/// The name of a Taylor coefficient of one A, in t.
fn jet_name(index: usize, degree: usize) -> String {
    format!("\0_A{index}_{degree}")
}

/// Here y is the solution less its constant term, so that G and G_y are 0 at the origin.
#[derive(Clone)]
pub struct Schema {
    /// y - G.
    equation: Expr,
    dilations: Vec<Dilation>,
    constant: Scalar,
    subject: Vec<Expr>,
}

fn unproved(condition: &str) -> Error {
    Error::unsupported(format!("Pólya's method needs {condition}"))
}

impl Schema {
    /// Nothing, unless the function solves one equation that calls it at other arguments.
    pub fn of(generating: &Generating) -> Result<Option<Self>> {
        let Some(defined) = Defined::of(&generating.function) else { return Ok(None) };
        let ([equation], [unknown], x) = (&defined.equations[..], &defined.unknowns[..], generating.symbol()) else {
            return Ok(None);
        };
        let argument = |part: &Expr| match part.kind() {
            Kind::Call(function, arguments) if function.name() == unknown && function.derivative_order() == 0 => {
                arguments.first().cloned()
            }
            _ => None,
        };
        let is_moved = |it: Expr| {
            it != x
                && it.as_symbol().is_none()
                && it.subexpressions().any(|part| matches!(part.kind(), Kind::Power(..)))
        };
        if !equation.subexpressions().filter_map(argument).any(is_moved) {
            return Ok(None);
        } else if equation.subexpressions().any(|part| part.is_call_of(Primitive::Remainder)) {
            return Err(Error::undecided("this series has kept only the first terms of the sum in its equation")
                .with_help("give the result of solve_series itself"));
        }
        let Some([.., formula]) = generating.function.arguments_of(Primitive::Solution) else { return Ok(None) };
        let start = generating.beside(formula.clone()).terms(2)?;
        let constant =
            Some(start.at(0)).filter(|it| start.start >= 0 && it.as_rational().is_some_and(|it| it.sign().is_ge()));
        let constant =
            constant.ok_or_else(|| unproved("a power series whose first term is rational and not negative"))?;
        let mut dilations = Vec::new();
        let mut named = |dilation: Dilation| {
            dilations.extend((!dilations.contains(&dilation)).then(|| dilation.clone()));
            Expr::symbol(&jet_name(dilations.iter().position(|it| *it == dilation).unwrap_or(0), 0))
        };
        let power_of_x = |it: Expr| match it.kind() {
            Kind::Power(base, exponent) if *base == x => Some(exponent.clone()),
            _ => (it == x).then(|| 1.into()),
        };
        let shifted = equation.replace(&mut |part| {
            if let Some([body, index, from, to]) = part.as_call("sum") {
                let call =
                    body.subexpressions().find(|it| argument(it).and_then(power_of_x).as_ref() == Some(index))?;
                let first = from
                    .as_integer()
                    .filter(|it| *it >= 1 && *to == Constant::Infinity.into() && constant.is_plainly_zero())?;
                let scaled = |decay: i64| {
                    Some((
                        decay,
                        Reader::default().read(&(body / call * index.powi(decay))).ok()?.as_rational()?.clone(),
                    ))
                };
                let (decay, weight) = (0..4).find_map(scaled)?;
                let own = (first == 1).then(|| Expr::symbol(Y));
                return Some(
                    Expr::from(weight)
                        * Expr::sum(
                            own.into_iter().chain([named(Dilation { first: first.max(2), decay: Some(decay) })]),
                        ),
                );
            }
            let first = power_of_x(argument(part)?)?.as_integer().filter(|it| *it >= 1)?;
            Some(constant.to_expr() + if first == 1 { Expr::symbol(Y) } else { named(Dilation { first, decay: None }) })
        });
        let shifted = shifted.substitute(&[(&generating.variable, Expr::symbol(X))]);
        if shifted.symbols().iter().any(|name| !name.starts_with('\0'))
            || shifted.subexpressions().any(|part| matches!(part.kind(), Kind::Call(call, _) if call.entry().is_none()))
        {
            return Err(unproved(&format!(
                "an equation in {unknown}({x}^k), or in sums of {unknown}({x}^k)/k, with no parameters"
            )));
        }
        let origin = shifted.symbols().into_iter().map(|name| (name, 0.into())).collect_vec();
        let slope = Reader::default().read(&shifted.derivative(Y)?.substitute(&origin))?;
        let slope = slope
            .as_rational()
            .filter(|it| !it.is_zero())
            .ok_or_else(|| unproved("an equation that fixes each term from those before it"))?;
        let subject = vec![equation.clone(), constant.to_expr()];
        Ok(Some(Self { equation: &shifted / Expr::from(slope.clone()), dilations, constant, subject }))
    }

    /// G is a polynomial plus terms that are plainly positive, so only its terms up to that degree are in doubt.
    fn require_positive(&self) -> Result<()> {
        fn is_positive(expr: &Expr) -> bool {
            match expr.kind() {
                _ if expr.symbols().is_empty() => {
                    Reader::default().read(expr).and_then(|it| it.constant_sign()).is_ok_and(std::cmp::Ordering::is_ge)
                }
                Kind::Symbol(_) => true,
                Kind::Sum(parts) | Kind::Product(parts) => parts.iter().all(is_positive),
                Kind::Power(base, exponent) => exponent.as_integer().is_some_and(|it| it >= 0) && is_positive(base),
                _ => [Primitive::Exp, Primitive::Cosh, Primitive::Sinh]
                    .into_iter()
                    .any(|it| expr.arguments_of(it).is_some_and(|it| is_positive(&it[0]))),
            }
        }
        let (refusal, scale) =
            (|| unproved("an equation y = G whose G is entire and has no negative coefficient"), Expr::symbol(T));
        let right = Reader::default().read(&(Expr::symbol(Y) - &self.equation))?.expanded();
        let scaled = right.symbols().into_iter().map(|name| (name, Expr::symbol(name) * &scale)).collect_vec();
        let degree = |term: &Expr| {
            let fraction = Generating::new(&term.substitute(&scaled), T, &[])?.fraction()?;
            fraction
                .filter(|[_, below]| below.degree() == 0)
                .map(|[above, _]| above.degree() as i64)
                .ok_or_else(refusal)
        };
        let degrees: Vec<_> =
            right.summands().filter(|term| !is_positive(term)).map(|term| degree(&term)).try_collect()?;
        let first =
            Generating::new(&right.substitute(&scaled), T, &[])?.terms(degrees.into_iter().max().unwrap_or(0) + 1)?;
        if first.values.iter().all(|it| is_positive(&it.expanded())) { Ok(()) } else { Err(refusal()) }
    }

    /// The first coefficients of y, by Newton's doubling.
    fn coefficients(&self, end: i64) -> Result<Vec<Rational>> {
        let x = Expr::symbol(X);
        let written =
            |all: &[Rational]| Expr::sum(all.iter().zip(0..).map(|(it, k)| Expr::from(it.clone()) * x.powi(k)));
        let (step, mut y) =
            (Expr::symbol(Y) - &self.equation / self.equation.derivative(Y)?, vec![Rational::default()]);
        let lengths =
            std::iter::successors(Some(end), |length| (*length > 2).then_some((length + 1) / 2)).collect_vec();
        for length in lengths.into_iter().rev() {
            let mut parts = vec![(Y.to_owned(), written(&y))];
            for (index, dilation) in self.dilations.iter().enumerate() {
                parts.push((jet_name(index, 0), written(&dilation.terms(&y)?)));
            }
            let next = step.substitute(&parts.iter().map(|(name, value)| (name.as_str(), value.clone())).collect_vec());
            let terms = Generating::new(&next, X, &[])?.terms(length)?.between(0..length);
            y = terms
                .iter()
                .map(|it| it.as_rational().cloned().ok_or_else(|| unproved("rational coefficients")))
                .try_collect()?;
        }
        Ok(y)
    }

    pub fn terms(&self, end: i64) -> Result<Terms> {
        budget::require(budget::Limit::Order, end as f64)?;
        let mut values = self.coefficients(end.max(2))?.into_iter().map(Scalar::from).collect_vec();
        values[0] = self.constant.clone();
        Ok(Terms { start: 0, values })
    }

    /// The equation with x = p*(1 - t), and so many Taylor coefficients of each A.
    fn local(&self, count: usize) -> Expr {
        let (t, names) = (Expr::symbol(T), (0..self.dilations.len()).map(|index| jet_name(index, 0)).collect_vec());
        let jet = |index: usize| {
            Expr::sum((0..count).map(|degree| Expr::symbol(&jet_name(index, degree)) * t.powi(degree as i64)))
        };
        let jets = names.iter().enumerate().map(|(index, name)| (name.as_str(), jet(index)));
        self.equation.substitute(&jets.chain([(X, Expr::symbol(Fold::POINT) * (Expr::from(1) - &t))]).collect_vec())
    }
}

/// The first coefficients of each A; and, once it is proved, a distance at which each is at most some bound.
struct Known {
    heads: Vec<Vec<Ball>>,
    reach: Option<[Ball; 2]>,
}

fn is_less(left: &Ball, right: &Ball) -> bool {
    (right - left).real_sign().is_some_and(std::cmp::Ordering::is_gt)
}

impl Known {
    fn new(schema: &Schema, y: &[Rational], reach: Option<[Ball; 2]>, precision: u32) -> Result<Self> {
        let head = |it: &Dilation| Ok(it.terms(y)?.iter().map(|term| Ball::from_rational(term, precision)).collect());
        Ok(Self { heads: schema.dilations.iter().map(head).collect::<Result<_>>()?, reach })
    }

    /// The values of all symbols of [`Schema::local`].
    fn values(&self, [x, y]: &[Ball; 2], count: usize) -> Result<Vec<(String, Ball)>> {
        let whole = |value: usize| Ball::from_i64(value as i64, x.precision());
        let mut found = vec![(Fold::POINT.to_owned(), x.clone()), (Y.to_owned(), y.clone()), (T.to_owned(), whole(0))];
        for (index, head) in self.heads.iter().enumerate() {
            // The n-th term times binomial(n, degree); and last, that of the geometric series which bounds the tail.
            let (length, powers) = (head.len(), std::iter::successors(Some(whole(1)), |power| Some(power * x)));
            let mut terms = head.iter().zip(powers).map(|(it, power)| it * power).collect_vec();
            let ratio = self.reach.as_ref().map_or_else(|| whole(0), |[distance, _]| x / distance);
            terms.push(self.reach.as_ref().map_or_else(|| whole(0), |[_, bound]| bound * ratio.powi(length as i64)));
            for degree in 0..count {
                budget::poll()?;
                let rate = &ratio * whole(length + 1) / whole((length + 1).saturating_sub(degree));
                if !is_less(&rate, &whole(1)) {
                    return Err(unproved("the other calls of the unknown to converge past the singular point"));
                }
                let sum = terms[..length].iter().fold(whole(0), |sum, term| sum + term);
                let sum = sum.widened(&(&terms[length] / (whole(1) - rate))).re();
                found.push((jet_name(index, degree), if degree % 2 == 0 { sum } else { -sum }));
                for (n, term) in terms.iter_mut().enumerate() {
                    *term = &*term * whole(n.saturating_sub(degree)) / whole(degree + 1);
                }
            }
        }
        Ok(found)
    }

    fn evaluated(&self, all: &[Scalar], place: &[Ball; 2]) -> Result<Vec<Ball>> {
        let values = self.values(place, 2)?;
        let named = |symbol: &Symbol| values.iter().find(|it| it.0 == symbol.name()).map(|it| it.1.clone());
        Ok(all.iter().map(|it| it.enclosure(place[0].precision(), &named)).collect())
    }
}

/// The singular point of a schema.
struct Characteristic {
    schema: Schema,
    /// F and F_y; then the derivatives of each in t and in y.
    system: Vec<Scalar>,
    place: [Ball; 2],
    reach: [Ball; 2],
}

impl Characteristic {
    fn new(schema: Schema) -> Result<Self> {
        schema.require_positive()?;
        let (y, number) = (schema.coefficients(FIRST_TERMS)?, |value: f64| Ball::from_f64(value, 0.0, 128));
        let support = y.iter().positions(|it| !it.is_zero()).collect_vec();
        let [.., before, last] = support[..] else { return Err(unproved("a series with more terms")) };
        if common_step(support.iter().map(|index| index - support[0])) != 1 {
            return Err(unproved("exponents that do not lie in one residue class"));
        }
        let [t, v] = [T, Y].map(|name| Symbol::parameter(name, Domain::default()));
        let equation = Reader::default().read(&schema.local(2))?;
        let slope = equation.derivative(&v)?;
        let system = vec![
            equation.clone(),
            slope.clone(),
            equation.derivative(&t)?,
            slope.clone(),
            slope.derivative(&t)?,
            slope.derivative(&v)?,
        ];
        // The coefficients are about c/(p^n*n^(3/2)).
        let middle = support[support.len() / 2].min(before);
        let size = |n: usize| Ball::from_rational(&y[n], 64).log().to_f64().0 + 1.5 * (n as f64).ln();
        let point = ((size(middle) - size(last)) / (last - middle) as f64).exp();
        let sum =
            (0..).zip(&y).fold(number(0.0), |sum, (n, it)| sum + Ball::from_rational(it, 128) * number(point).powi(n));
        let tail = 2.0 * (size(last) + last as f64 * point.ln()).exp() / (last as f64).sqrt();
        let mut found =
            Self { schema, system, place: [number(point), sum + number(tail)], reach: [number(0.0), number(0.0)] };
        let known = Known::new(&found.schema, &y, None, 128)?;
        found.place = found.refined(&known, 128)?.map(|it| it.midpoint());
        let (inner, height) = (found.place[0].pow(&number(1.0625)).midpoint(), found.place[1].clone());
        // Each y(x^k) is at most height*x^k/inner, and each weight at most 1.
        let distance = inner.pow(&number(0.5));
        found.reach = [distance.clone(), &height / (number(1.0) - distance)];
        let known = Known { reach: Some(found.reach.clone()), ..known };
        let is_inside = is_less(&number(0.0), &height) && is_less(&inner, &number(1.0));
        if !is_inside || !is_less(&number(0.0), &known.evaluated(&found.system[..1], &[inner, height])?[0]) {
            return Err(unproved("a radius that is proved to be less than 1"));
        }
        Ok(found)
    }

    /// A box that Newton's step takes into itself, so that it holds a solution.
    fn refined(&self, known: &Known, precision: u32) -> Result<[Ball; 2]> {
        let lost = || unproved("a positive solution of y = G and 1 = G_y, and none was found");
        let step = |values: &[Ball], around: &[Ball; 2]| -> Result<Vec<Ball>> {
            let slopes = known.evaluated(&self.system[2..], around)?;
            let row = |k: usize| vec![-&slopes[2 * k] / &around[0], slopes[2 * k + 1].clone(), values[k].clone()];
            solved(vec![row(0), row(1)]).ok_or_else(lost)
        };
        let mut place = self.place.clone().map(|it| it.with_precision(precision));
        for _ in 0..MOST_NEWTON_STEPS {
            let values = known.evaluated(&self.system[..2], &place)?;
            let moves = step(&values, &place)?;
            if moves.iter().all(Ball::contains_zero) {
                let radius =
                    (moves[0].abs() + moves[1].abs()).mul_2exp(4).widened(&place[0].mul_2exp(-i64::from(precision)));
                let radius = Ball::from_i64(1, precision).mul_2exp(radius.magnitude() + 1);
                let moves = step(&values, &place.clone().map(|it| it.widened(&radius).re()))?;
                let found = [&place[0] - &moves[0], &place[1] - &moves[1]];
                let is_proved = moves.iter().all(|it| is_less(&it.abs(), &radius))
                    && found.iter().all(|it| is_less(&Ball::zero(2), it));
                return if is_proved { Ok(found) } else { Err(lost()) };
            }
            place = [0, 1].map(|k| (&place[k] - &moves[k]).midpoint());
        }
        Err(lost())
    }

    /// The values of all symbols of [`Schema::local`] at the point.
    fn values(&self, count: usize, precision: u32) -> Result<Vec<(String, Ball)>> {
        let bits = (&self.reach[0] / &self.place[0]).log().to_f64().0 / std::f64::consts::LN_2;
        let length = (f64::from(precision + 8 * count as u32) / bits / 2.0).ceil() as i64 + FIRST_TERMS / 2;
        if length > MOST_TERMS {
            return Err(Error::undecided(format!("this precision needs more than {MOST_TERMS} coefficients")));
        }
        let known = Known::new(&self.schema, &self.schema.coefficients(length)?, Some(self.reach.clone()), precision)?;
        known.values(&self.refined(&known, precision)?, count)
    }
}

impl Source for Schema {
    fn next(&mut self) -> Result<Beyond> {
        let found = Arc::new(Characteristic::new(self.clone())?);
        let (own, subject) = (found.clone(), self.subject.clone());
        let point =
            Constants::new(subject.clone(), move |precision| Ok(vec![own.values(1, precision)?.swap_remove(0).1]))?;
        let base = Reader::default().read(&point.named(0, Part::Real, "singular_point", &[]))?.inverse()?;
        let germ = move |depth: usize| {
            let (order, own) = (Exponent::whole(depth as i64 + 1), found.clone());
            let fold = Arc::new(Fold::new(&found.schema.local(depth + 2), order)?);
            // The solution rises towards the point, so it is the root with the negative slope.
            let falling = Ball::from_i64(-1, 64);
            let terms =
                fold.named_terms(subject.clone(), falling, move |precision| own.values(depth + 2, precision))?;
            let singular = terms.into_iter().filter(|term| term.0.to_integer().is_none()).collect_vec();
            Ok((with_remainder(&singular, order), false))
        };
        Ok(Beyond::Circle(base, vec![Point { wave: Wave::of(1.into()), germ: Germ::Truncated(Box::new(germ)) }]))
    }
}
