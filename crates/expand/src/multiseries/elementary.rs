//! Exponentials, logarithms, powers and sines of forms.

use std::cmp::Ordering;

use branchwise_functions::Primitive;
use branchwise_kernel::Error;
use branchwise_scalar::{Scalar, Signs, Traits};

use super::basis::{Element, Generator};
use super::calls::{Analytic, taylor};
use super::form::{Form, Powers};
use super::leading::{Course, Lead, Next, course, divisor, factored, lead, next};
use super::signs::{constant_sign, size};
use super::waves::{has_waves, is_steady, phase};
use super::{Field, plane, real, stream};
use crate::answer::turns;
use crate::engine::{Step, require_fixed, tried};

/// A whole power of a sum is multiplied out if that makes no more products than this.
const MOST_MULTIPLIED_OUT: f64 = 64.0;
/// An exponent has no more unbounded parts than this, and one for each of its terms.
const MOST_UNBOUNDED_PARTS: usize = 1000;

pub(super) fn exp(field: &mut Field, u: &Form) -> Step<Form> {
    let (monomial, rest) = match course(field, u)? {
        Course::Bounded(..) => (Powers::default(), u.clone()),
        Course::Unbounded(_) if field.is_on_ray() => {
            let [re, im] = real::parts(field, u)?;
            let (monomial, rest) = growth(field, &re)?;
            (monomial, rest.plus(&phase(field, &im)?.scaled(&Scalar::i())))
        }
        Course::Unbounded(_) => growth(field, u)?,
    };
    let (constant, small) = bounded(field, &rest)?;
    Ok(Form::term(monomial.times(&field.basis.exp(&small)), constant.exp()?))
}

/// The limit and the rest of a form that is known to be bounded.
pub(super) fn bounded(field: &mut Field, form: &Form) -> Step<(Scalar, Form)> {
    match course(field, form)? {
        Course::Bounded(constant, small) => Ok((constant, small)),
        Course::Unbounded(_) => Err(Error::undecided("a bounded part of this cannot be split off").into()),
    }
}

/// Takes the unbounded parts out of a form, each a multiple of a rate that `take` gives for its leading term.
pub(super) fn peeled(
    field: &mut Field,
    form: &Form,
    mut take: impl FnMut(&mut Field, &Form, &Lead) -> Step<Form>,
) -> Step<Form> {
    let mut rest = form.clone();
    for _ in 0..MOST_UNBOUNDED_PARTS + form.terms().len() {
        let Course::Unbounded(lead) = course(field, &rest)? else { return Ok(rest) };
        require_fixed(&lead.coefficient)?;
        rest = rest.minus(&take(field, &rest, &lead)?.scaled(&lead.coefficient));
    }
    Err(Error::unsupported(format!("an exponent has more than {MOST_UNBOUNDED_PARTS} unbounded terms")).into())
}

/// An exponent as the logarithm of a monomial, plus a bounded form. On a ray it is real.
fn growth(field: &mut Field, u: &Form) -> Step<(Powers, Form)> {
    let (mut monomial, mut angle) = (Powers::default(), Scalar::default());
    let rest = peeled(field, u, |field, rest, lead| {
        let mut place = field.basis.elements().len();
        let element = loop {
            let element = field.basis.elements()[place - 1];
            let Some(rate) = field.basis.known_rate(element).cloned() else { break None };
            let ratio = lead.monomial.over(&divisor(field, &rate)?.monomial);
            match size(field, &ratio)? {
                Ordering::Less => place -= 1,
                found => break found.is_eq().then_some(element),
            }
        };
        let element = match element {
            Some(element) => element,
            None => {
                let rate = carrier(field, rest, lead)?;
                field.basis.insert(place, Element::Exponential, Some(rate))
            }
        };
        let (rate, mut exponent) = (field.basis.rate(element), lead.coefficient.clone());
        if !field.is_on_ray() && !field.basis.is_exponential(element) {
            if has_waves(&exponent) {
                return Err(plane::winds().into());
            }
            angle = &angle + field.waves.turning(&rate, &exponent.im()?)?;
            exponent = exponent.re()?;
        }
        monomial = monomial.times(&Powers::of(element, -exponent));
        Ok(rate)
    })?;
    Ok((monomial, rest.plus(&(angle * Scalar::i()).into())))
}

/// A part of an unbounded form that has its leading monomial and the coefficient 1, and holds no later element. Where the
/// terms of that size are few, the monomial serves. Otherwise they are all taken at once.
pub(super) fn carrier(field: &mut Field, form: &Form, lead: &Lead) -> Step<Form> {
    let (mut form, own) = (form.clone(), field.basis.fastest(&lead.monomial));
    while let Some(level) = field.basis.level(&form).filter(|level| Some(*level) != own) {
        form = stream::at_zero(field, &form, level)?.0;
    }
    if let Some(level) = own
        && let Next::Term(_, (exponent, coefficient)) = next(field, &form, level, 0, None)?
        && !coefficient.generators().all(|id| field.basis.is_element(id))
    {
        let scale = divisor(field, &coefficient)?.coefficient.inverse()?;
        return Ok(coefficient.shifted(&Powers::of(level, exponent)).scaled(&scale));
    }
    Ok(lead.monomial.clone().into())
}

/// The principal logarithm; or, with no correction, the one that is continued from the leading term.
pub(super) fn log(field: &mut Field, form: &Form, corrected: bool) -> Step<Form> {
    lead(field, form)?.ok_or_else(|| Error::undefined("the logarithm of zero has no value"))?;
    let (lead, units) = factored(field, form)?;
    require_fixed(&lead.coefficient)?;
    let mut parts = vec![lead.coefficient.tidy()?.log()?.into(), field.basis.log(&lead.monomial)];
    for (id, exponent) in units.factors() {
        parts.push(match field.basis.generator(*id).clone() {
            Generator::Unit(h) => field.basis.log_of_unit(&h).scaled(exponent),
            Generator::Exp(h) => h.scaled(exponent),
            _ => Form::default(),
        });
    }
    if corrected {
        parts.push(plane::unwinding(field, &lead, &units)?.in_logarithm(field, &lead)?);
    }
    Ok(Form::sum(&parts))
}

pub(super) fn power(field: &mut Field, base: &Form, exponent: &Scalar, corrected: bool) -> Step<Form> {
    let is_whole = exponent.as_rational().is_some_and(|number| number.is_integer());
    if let Some(count @ 0..) = exponent.as_integer() {
        if let [(powers, coefficient)] = base.terms() {
            return Ok(Form::term(powers.raised(exponent), coefficient.powi(count)?));
        }
        let is_short = (base.terms().len() as f64).powf(count as f64) <= MOST_MULTIPLIED_OUT;
        let is_plain = |lead: &Lead| !lead.coefficient.has(Traits::VARIABLE);
        if is_short || !tried(lead(field, base))?.is_ok_and(|lead| lead.as_ref().is_some_and(is_plain)) {
            return Ok(base.powi(count as u64)?);
        }
    }
    let is_positive = exponent.re()?.signs() == Some(Signs::POSITIVE);
    let Some(first) = lead(field, base)? else {
        return if is_positive { Ok(Form::default()) } else { Err(Error::division_by_zero().into()) };
    };
    if is_positive && !is_steady(field, &first.coefficient)? {
        let is_real = exponent.signs().is_some();
        let size = monomial_power(field, &first.monomial, exponent)?;
        return Ok(size.scaled(&match first.form() == *base && field.is_on_ray() && is_real {
            true => first.coefficient.power(exponent)?,
            false => field.waves.bound(None),
        }));
    }
    let (lead, units) = factored(field, base)?;
    if !is_whole {
        require_fixed(&lead.coefficient)?;
    }
    let is_odd_root = |number: &branchwise_kernel::Rational| number.denominator().gcd(&2.into()).is_one();
    if let Some(number) =
        exponent.as_rational().filter(|it| field.cx.problem.request.real_branch && !is_whole && is_odd_root(it))
        && real::is_negative(field, base)?
    {
        let sign = Scalar::from(-1).power(&branchwise_kernel::Rational::from(number.numerator().clone()).into())?;
        return Ok(power(field, &base.scaled(&(-1).into()), exponent, true)?.scaled(&sign));
    }
    let mut factor = lead.coefficient.power(exponent)?;
    if corrected && !is_whole {
        factor =
            factor.tidy()? * (turns(&plane::unwinding(field, &lead, &units)?.in_power(exponent)?) * exponent).exp()?;
    }
    Ok(monomial_power(field, &lead.monomial, exponent)?.shifted(&units.raised(exponent)).scaled(&factor))
}

fn monomial_power(field: &mut Field, monomial: &Powers, exponent: &Scalar) -> Step<Form> {
    if exponent.signs().is_some() {
        return Ok(monomial.raised(exponent).into());
    }
    let logarithm = field.basis.log(monomial);
    exp(field, &logarithm.scaled(exponent))
}

/// A trigonometric or hyperbolic function, unless it may meet a pole, or its operand is unbounded and gives no plain wave.
pub(super) fn sine(field: &mut Field, function: Primitive, u: &Form) -> Step<Option<Form>> {
    let angle = match course(field, u)? {
        Course::Bounded(..) => u.clone(),
        Course::Unbounded(_) if matches!(function, Primitive::Sin | Primitive::Cos) && field.is_on_ray() => {
            let [re, im] = real::parts(field, u)?;
            if let Course::Unbounded(_) = course(field, &im)? {
                return Ok(None);
            }
            phase(field, &re)?.plus(&im.scaled(&Scalar::i()))
        }
        Course::Unbounded(_) => return Ok(None),
    };
    let (point, small) = bounded(field, &angle)?;
    require_fixed(&point)?;
    if let Primitive::Tan | Primitive::Tanh = function {
        let cosine = point.apply(if function.is_circular() { "cos" } else { "cosh" })?;
        if has_waves(&point) || cosine.is_zero()? {
            return Ok(None);
        }
        field.cx.findings.nonzero.push(cosine);
    }
    taylor(field, &Analytic::new(function.function(), Vec::new(), point), 0, &small).map(Some)
}

/// base^exponent, where the exponent varies.
pub(super) fn general_power(field: &mut Field, base: &Form, exponent: &Form) -> Step<Form> {
    if lead(field, base)?.is_none()
        && let Some(first) = lead(field, exponent)?.filter(|_| field.is_on_ray())
        && constant_sign(field, &first.coefficient.re()?)?.is_gt()
    {
        return Ok(Form::default());
    }
    let logarithm = log(field, base, true)?;
    exp(field, &logarithm.times(exponent)?)
}
