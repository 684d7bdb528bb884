//! Calls, by the table of functions: at infinity, at singular points, and by Taylor's series elsewhere.

use std::cmp::Ordering;

use branchwise_expr::{Expr, Function};
use branchwise_functions::prelude::*;
use branchwise_functions::{Cut, Entry, Method, Primitive, Reflection};
use branchwise_kernel::{Ball, Error, Integer, Rational, attempt};
use branchwise_scalar::{Argument, Exponent, Reader, Scalar, Traits};
use itertools::Itertools;

use super::basis::Generator;
use super::elementary::{exp, log, sine};
use super::form::{Form, Powers};
use super::leading::{Course, course, divisor, lead};
use super::nodes::evaluate;
use super::waves::{self, has_waves, unsteady};
use super::{Field, far, plane, real, size};
use crate::cuts::on_cut;
use crate::engine::{Step, Stop, formula_at, on_regions, require_fixed, tried};
use crate::graph::Node;
use crate::request::{Extent, Over, Request};
use crate::rules::{self, Call, Joined, Route};
use crate::scale::plain;

/// A function that has a Taylor series at a point, which may be only asymptotic.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Analytic {
    pub function: Function,
    /// The arguments before the last.
    pub orders: Vec<Expr>,
    pub point: Scalar,
    /// Whether it has the conjugates of that function's coefficients.
    pub is_mirrored: bool,
    /// For a divergent series, the side of the positive axis on which it is summed.
    pub side: Ordering,
}

impl Analytic {
    pub fn new(function: Function, orders: Vec<Expr>, point: Scalar) -> Self {
        Self { function, orders, point, is_mirrored: false, side: Ordering::Equal }
    }

    /// The function whose value at the conjugate of an operand is the conjugate of this one's.
    pub fn conjugate(&self, field: &mut Field) -> Step<Self> {
        let mirrored = Self { side: self.side.reverse(), ..self.clone() };
        let is_power_series = |entry: &Entry| matches!(entry.method, Method::Series(_));
        let mut reflects =
            self.function.entry().is_some_and(|it| it.reflection == Reflection::Plain || is_power_series(it));
        for order in self.orders.iter().flat_map(Expr::items) {
            reflects &= field.cx.reader.read(order)?.signs().is_some();
        }
        for cut in self.cuts().iter().filter(|_| !self.function.entry().is_some_and(|entry| entry.is_real_on_cuts)) {
            reflects &= self.point.lies_on(cut)? == Some(false);
        }
        // LambertW has its operand last only under another name, and is real where its value at the point is.
        let is_real_root = !reflects && self.function.entry().is_some_and(|entry| entry.is_real_if_its_value_is);
        Ok(match reflects {
            true => Self { point: real::conjugate_constant(field, &self.point)?, ..mirrored },
            false if is_real_root && self.point.signs().is_some() && coefficient(field, self, 0)?.signs().is_some() => {
                mirrored
            }
            false => Self { is_mirrored: !self.is_mirrored, ..mirrored },
        })
    }

    fn cuts(&self) -> &'static [Cut] {
        self.function.entry().map_or(&[], |entry| entry.cuts_for(&[&self.orders[..], &[self.point.to_expr()]].concat()))
    }

    pub fn at(&self, operand: Expr) -> Expr {
        Expr::new(branchwise_expr::Kind::Call(self.function.clone(), [&self.orders[..], &[operand]].concat()))
    }

    /// Its first Taylor coefficients, from the engine for Puiseux series.
    fn coefficients(&self, field: &mut Field, count: usize) -> Step<Vec<Scalar>> {
        use Primitive::{Cos, Cosh, Sin, Sinh};
        if let Some(own @ (Sin | Cos | Sinh | Cosh)) = self.function.primitive() {
            let at = |function: Primitive| Scalar::call(&function.function(), vec![Argument::One(self.point.clone())]);
            let (sine, cosine, sign) =
                if own.is_circular() { (at(Sin)?, at(Cos)?, -1) } else { (at(Sinh)?, at(Cosh)?, 1) };
            let mut found =
                if matches!(own, Sin | Sinh) { vec![sine, cosine] } else { vec![cosine, sine.scale(&sign.into())] };
            for k in 2..count {
                found.push(found[k - 2].scale(&Rational::ratio(sign, (k * (k - 1)) as i64)));
            }
            return Ok(found);
        }
        const STEP: &str = "\0_increment";
        let function = Primitive::Continued.call(vec![self.at(self.point.to_expr() + Expr::symbol(STEP))]);
        let Request { facts, identities, .. } = field.cx.problem.request.clone();
        let request =
            Request { over: Over::Right, facts, identities, ..Request::new(function, STEP, 0.into(), Extent::Known) };
        let (problem, mut atlas) = rules::problem(request)?;
        let solved = on_regions(&problem, &mut atlas, |cx| plain(cx, &problem.function, (count as i64).into()));
        let solved = solved.map_err(|fault| fault.error)?.into_iter().exactly_one().ok();
        let is_taylor =
            |term: &(Exponent, Scalar)| term.0.to_integer() >= Some(0) && !term.1.has(Traits::WINDING | Traits::SLOW);
        let solved = solved.filter(|solved| solved.value.terms().iter().all(is_taylor));
        let solved =
            solved.ok_or_else(|| Error::unsupported(format!("{} has no Taylor series here", self.function.name())))?;
        field.cx.findings.nonzero.extend(solved.findings.nonzero);
        let found = (0..count as i64).map(|k| solved.value.coefficient(k.into()));
        found.map(|it| if self.is_mirrored { real::conjugate_constant(field, &it) } else { Ok(it) }).collect()
    }
}

fn coefficient(field: &mut Field, function: &Analytic, index: usize) -> Step<Scalar> {
    if field.coefficients.get(function).is_none_or(|known| known.len() <= index) {
        let found = function.coefficients(field, 2 * index + 2)?;
        field.coefficients.insert(function.clone(), found);
    }
    Ok(field.coefficients[function][index].clone())
}

/// A derivative of a function, at h past its point.
pub(super) fn taylor(field: &mut Field, function: &Analytic, derivative: usize, h: &Form) -> Step<Form> {
    let Some(level) = field.basis.level(h) else {
        return Ok(coefficient(field, function, derivative)?
            .scale(&Integer::factorial(derivative as u64)?.into())
            .into());
    };
    let generator = Generator::Taylor(function.clone(), derivative, h.clone());
    Ok(Powers::of(field.basis.intern(generator, h, level), 1.into()).into())
}

pub(super) fn call(field: &mut Field, function: &Function, arguments: &[Node], corrected: bool) -> Step<Form> {
    let (entry, outcome) = (function.entry(), by_route(field, function, arguments, corrected));
    let (Some(entry), [operand]) = (entry.filter(|entry| entry.is_bounded_on_reals), arguments) else { return outcome };
    match outcome {
        Err(Stop::Failed(fault))
            if !fault.error.is_fatal() && field.waves.phase_count() > 0 && is_real(field, operand)? =>
        {
            log::debug!("only a bound is kept of {}({})", entry.name, operand.brief());
            Ok(field.waves.bound(Some(Ball::unknown(waves::BITS).re())).into())
        }
        other => other,
    }
}

/// Whether an operand is real wherever it has a value, though it may have no expansion.
fn is_real(field: &mut Field, operand: &Node) -> Step<bool> {
    if let Ok(form) = tried(evaluate(field, operand))? {
        return real::is_real(field, &form);
    }
    Ok(field.is_on_ray()
        && super::closed::of_text(field, operand.written())?.is_some_and(|value| value.signs().is_some()))
}

fn by_route(field: &mut Field, function: &Function, arguments: &[Node], corrected: bool) -> Step<Form> {
    let call = match rules::route(field.cx, function, arguments)? {
        Route::Primitive(entry, kind, operand) => return primitive(field, entry, kind, operand, corrected),
        Route::Other(node) => return evaluate(field, &node),
        Route::Joint(call) => return joint(field, &call, corrected),
        Route::Call(call) => call,
    };
    let form = evaluate(field, call.operand)?;
    let (point, small) = match course(field, &form)? {
        Course::Bounded(point, small) => (point, small),
        Course::Unbounded(_) => return at_infinity(field, &call, &form),
    };
    if has_waves(&point) {
        return of_wave(field, &call, &point, &small);
    }
    require_fixed(&point)?;
    let point = point.tidy()?;
    let point = if function.entry().is_some_and(|entry| entry.near.is_some()) { point.whole_if_so()? } else { point };
    if corrected && function.entry().is_some_and(|entry| !entry.is_hidden()) && lead(field, &small)?.is_none() {
        let value = Analytic::new(function.clone(), call.orders(), point.clone()).at(point.to_expr());
        return Ok(field.cx.reader.read(&value)?.into());
    }
    if let Some(identity) = call.identity_at(field.cx, Some(&point))? {
        return evaluate(field, &identity);
    }
    let mut analytic = Analytic::new(function.clone(), call.orders(), point.clone());
    if field.far_calls > 0 && function.entry().is_some_and(|entry| matches!(entry.method, Method::Series(_))) {
        analytic.side = plane::stokes_side(field, &small)?;
        field.is_asymptotic = true;
    }
    let continued = taylor(field, &analytic, 0, &small)?;
    if corrected { with_jumps(field, &call, &point, &small, continued) } else { Ok(continued) }
}

/// The continued function, and its jump wherever the operand has crossed a cut.
fn with_jumps(field: &mut Field, call: &Call, point: &Scalar, small: &Form, continued: Form) -> Step<Form> {
    let mut parts = vec![continued];
    for cut in Analytic::new(call.function.clone(), call.orders(), point.clone()).cuts() {
        if point.lies_on(cut)? == Some(false) {
            continue;
        }
        let offset = small.scaled(&Reader::formula(cut.direction, &[])?.inverse()?);
        // Along the cut, a form in functions that are real there shows what is real.
        if !cut.on.is_empty()
            && call.function.derivative_order() == 0
            && point.lies_on(cut)? == Some(true)
            && real::is_real(field, &offset)?
            && let Some(along) = call.identity(field.cx, |entry, _, at| Ok(Some(entry.instance(cut.on, at))))?
        {
            return evaluate(field, &along);
        }
        let mut crossed = plane::is_on_side(field, &offset, cut.side.reverse())?;
        if !crossed.is_plainly_zero()
            && let Some(is_on) = on_cut(field.cx, point, cut)?
        {
            crossed = crossed * field.cx.atlas.scalar(&field.cx.region, is_on)?;
        }
        if !crossed.is_plainly_zero() {
            let jump = call.jump(field.cx, point, cut)?;
            parts.push(evaluate(field, &jump)?.scaled(&crossed));
        }
    }
    Ok(Form::sum(&parts))
}

/// A call in which an argument before the last varies. Past so many orders of its jet, only a bound is kept.
fn joint(field: &mut Field, call: &Call, corrected: bool) -> Step<Form> {
    const ORDERS: i64 = 6;
    let (mut limits, mut last) = (Vec::new(), None);
    for argument in call.varying() {
        let form = evaluate(field, argument)?;
        limits.push(match course(field, &form)? {
            Course::Bounded(point, _) if has_waves(&point) => return Err(unsteady(field, &point).into()),
            Course::Bounded(point, small) => {
                require_fixed(&point)?;
                let point = point.tidy()?.whole_if_so()?;
                last = (argument == call.operand).then(|| (point.clone(), small));
                Some(point)
            }
            Course::Unbounded(lead) => {
                if let Some(sector) = call.sector().filter(|_| argument == call.operand) {
                    let outside = || crate::cuts::outside(call.function.name(), argument, sector);
                    plane::require_sector(field, &lead, sector, outside)?;
                }
                divisor(field, &form)?;
                None
            }
        });
    }
    let (jet, small) = match call.jointly(field.cx, &limits)? {
        Joined::Jet(jet, small) => (jet, small),
        Joined::Identity(identity) => {
            let far = usize::from(limits.contains(&None));
            field.far_calls += far;
            let value = evaluate(field, &identity);
            field.far_calls -= far;
            return value;
        }
    };
    let formula = call.formula(field.cx, |_, _| (jet.formula)(ORDERS))?;
    let mut parts = vec![evaluate(field, &formula)?];
    for node in &small {
        let form = evaluate(field, &node.powi(ORDERS))?;
        if let Some(first) = lead(field, &form)? {
            if size(field, &first.monomial)?.is_ge() {
                return Err(call.too_large().into());
            }
            parts.push(Form::term(first.monomial, field.waves.bound(None)));
        }
    }
    match last.filter(|_| corrected && jet.is_continued) {
        Some((point, small)) => with_jumps(field, call, &point, &small, Form::sum(&parts)),
        None => Ok(Form::sum(&parts)),
    }
}

fn at_infinity(field: &mut Field, call: &Call, form: &Form) -> Step<Form> {
    let lead = divisor(field, form)?;
    if let Some(sector) = call.sector() {
        plane::require_sector(field, &lead, sector, || {
            crate::cuts::outside(call.function.name(), call.operand, sector)
        })?;
    }
    let identity = call.at_infinity(field.cx)?;
    field.far_calls += 1;
    let value = evaluate(field, &identity);
    field.far_calls -= 1;
    value
}

/// A function of a wave and a small form. Where it is analytic all over the range of the wave, it is its value at the
/// wave, plus a bounded multiple of the small form.
fn of_wave(field: &mut Field, call: &Call, wave: &Scalar, small: &Form) -> Step<Form> {
    let orders = call.orders();
    let arguments =
        orders.iter().map(|order| field.cx.reader.read_argument(order)).chain([Ok(Argument::One(wave.clone()))]);
    let value = attempt(arguments.try_collect().and_then(|arguments| Scalar::call(call.function, arguments)))?;
    let cuts =
        call.function.entry().map_or(&[][..], |entry| entry.cuts_for(&[&orders[..], &[wave.to_expr()]].concat()));
    let mut is_analytic = !field.waves.is_unknown(wave) || field.waves.all_over(wave, Ball::is_finite)?;
    for cut in cuts.iter().filter(|_| !small.is_plainly_zero()) {
        let end = |end: Option<&'static str>| {
            end.map(|end| Reader::formula(end, &[]).map(|end| end.ball(waves::BITS))).transpose()
        };
        let (from, to) = (end(cut.from)?, end(cut.to)?);
        let is_past = |ball: &Ball, end: &Option<Ball>, side| {
            end.as_ref().is_some_and(|end| (ball - end).real_sign() == Some(side))
        };
        let is_off = |ball: &Ball| {
            !ball.im().contains_zero() || is_past(ball, &from, Ordering::Less) || is_past(ball, &to, Ordering::Greater)
        };
        is_analytic &= field.waves.all_over(&wave.div(&Reader::formula(cut.direction, &[])?)?, is_off)?;
    }
    let Some(value) = value.filter(|value| is_analytic && field.waves.all_over(value, Ball::is_finite) == Ok(true))
    else {
        let shown = super::written::brief(field, &wave.clone().into());
        let message = format!(
            "{} has no series here: its argument goes as {shown}, which may meet a singular point",
            call.function.name()
        );
        return Err(
            if field.waves.is_unknown(wave) { unsteady(field, wave) } else { Error::unsupported(message) }.into()
        );
    };
    let Some(first) = lead(field, small)? else { return Ok(value.into()) };
    let is_real =
        field.waves.all_over(&value, Ball::is_real)? && real::is_real(field, &small.plus(&wave.clone().into()))?;
    let is_real = is_real && call.function.entry().is_some_and(|entry| entry.reflection == Reflection::Plain);
    let rest = field.waves.bound(is_real.then(|| Ball::unknown(waves::BITS).re()));
    Ok(Form::from(value).plus(&Form::term(first.monomial, rest)))
}

fn primitive(field: &mut Field, entry: &'static Entry, kind: Primitive, operand: &Node, corrected: bool) -> Step<Form> {
    use Primitive::*;
    let form = evaluate(field, operand)?;
    let sign = |is_positive: bool| Scalar::from(if is_positive { 1 } else { -1 }).into();
    match kind {
        Exp => exp(field, &form),
        Log => log(field, &form, corrected),
        Sin | Cos | Tan | Sinh | Cosh | Tanh if let Some(value) = sine(field, kind, &form)? => Ok(value),
        Sin | Cos | Tan | Sinh | Cosh | Tanh => {
            let definition = |at: &[Expr]| Ok(entry.instance(entry.definition.unwrap_or("u"), at));
            let definition = formula_at(&mut field.cx.reader, std::slice::from_ref(operand), definition)?;
            evaluate(field, &definition)
        }
        Abs | Sign | Floor | Re | Im | Arg | Conjugate => real::nonanalytic(field, kind, &form),
        Omega => far::omega(field, 0, &form),
        Dirichlet => far::dirichlet(field, 0, &form),
        Side | Upper | Negative | Stokes | StokesRight => Ok(match (kind, plane::bearing(field, &form)?) {
            (Negative, bearing) => Scalar::from(i64::from(bearing == [Ordering::Equal, Ordering::Less])).into(),
            (_, [side, _]) if side.is_ne() => sign(side.is_gt()),
            (Stokes, _) | (StokesRight, [_, Ordering::Greater]) => Form::default(),
            (_, [_, along]) => sign(kind == Upper || along.is_lt()),
        }),
        _ => Err(rules::misplaced(entry).into()),
    }
}
