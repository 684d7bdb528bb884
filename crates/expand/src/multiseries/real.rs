//! What has a meaning only along a ray: conjugates, signs, and the functions that are not analytic.

use std::cmp::Ordering;

use branchwise_functions::Primitive;
use branchwise_kernel::{Ball, Error};
use branchwise_scalar::{Exponent, Scalar, Traits};

use super::basis::Generator;
use super::elementary::{bounded, log, power};
use super::form::{Form, Id, Powers};
use super::leading::{Course, course, lead};
use super::signs::constant_sign;
use super::waves::{self, has_waves, is_steady, phase};
use super::{Field, calls, far};
use crate::engine::{Step, require_fixed, tried};

/// The sign of a form is sought among so many terms whose coefficients parameters make zero.
const MOST_VANISHING_TERMS: usize = 8;

pub(super) fn require_ray(field: &Field, name: &str) -> Step<()> {
    let error = || Error::undefined(format!("{name} is not analytic, so it has no series in all directions"));
    if field.is_on_ray() { Ok(()) } else { Err(error().with_help("add over=real, or over=ray(angle)").into()) }
}

pub(super) fn conjugate_constant(field: &Field, value: &Scalar) -> Step<Scalar> {
    Ok(match value.conjugate()? {
        Some(conjugate) => conjugate,
        None if has_waves(value) && field.waves.all_over(value, Ball::is_real)? => value.clone(),
        None => value.re()? - Scalar::i() * value.im()?,
    })
}

pub(super) fn conjugate(field: &mut Field, form: &Form) -> Step<Form> {
    let mut terms = Vec::new();
    for (powers, coefficient) in form.terms() {
        let (monomial, others) = powers.partition(|factor| field.basis.is_element(factor.0));
        let mut term = Form::term(monomial, conjugate_constant(field, coefficient)?);
        for (id, exponent) in others.factors() {
            let (image, exponent) = (conjugate_generator(field, *id)?, conjugate_constant(field, exponent)?);
            let powers = image.terms().first().map_or_else(Powers::default, |only| only.0.raised(&exponent));
            term = term.shifted(&powers);
        }
        terms.push(term);
    }
    Ok(Form::sum(&terms))
}

/// A power of another generator, or of the same.
fn conjugate_generator(field: &mut Field, id: Id) -> Step<Form> {
    if let Some(known) = field.conjugates.get(&id) {
        return Ok(known.clone());
    }
    let generator = field.basis.generator(id).clone();
    let operand = match &generator {
        Generator::Element(_) => Form::default(),
        Generator::Unit(h) | Generator::Exp(h) | Generator::Log(h) | Generator::Taylor(_, _, h) => conjugate(field, h)?,
        Generator::Dirichlet(_, u) | Generator::Omega(u) => conjugate(field, u)?,
    };
    let image = match generator {
        Generator::Element(_) => Powers::of(id, 1.into()).into(),
        Generator::Unit(_) => field.basis.unit(&operand, 1.into()).into(),
        Generator::Exp(_) => field.basis.exp(&operand).into(),
        Generator::Log(_) => field.basis.log_of_unit(&operand),
        Generator::Taylor(function, derivative, _) => {
            let mirrored = function.conjugate(field)?;
            calls::taylor(field, &mirrored, derivative, &operand)?
        }
        Generator::Dirichlet(derivative, _) => far::dirichlet(field, derivative, &operand)?,
        Generator::Omega(_) => far::omega(field, 0, &operand)?,
    };
    field.conjugates.insert(id, image.clone());
    Ok(image)
}

/// The real and imaginary parts.
pub(super) fn parts(field: &mut Field, form: &Form) -> Step<[Form; 2]> {
    // A parameter that has no conjugate is first written in its own parts.
    let mut terms = Vec::new();
    for (powers, c) in form.terms() {
        let is_opaque = !has_waves(c) && c.conjugate()?.is_none();
        terms.push((powers.clone(), if is_opaque { c.re()? + Scalar::i() * c.im()? } else { c.clone() }));
    }
    let form = &terms.into_iter().collect();
    let conjugate = conjugate(field, form)?;
    if conjugate == *form {
        return Ok([conjugate, Form::default()]);
    }
    let half = Scalar::from(Exponent::HALF);
    Ok([form.plus(&conjugate).scaled(&half), conjugate.minus(form).scaled(&(half * Scalar::i()))])
}

/// Whether a form is proved real.
pub(super) fn is_real(field: &mut Field, form: &Form) -> Step<bool> {
    if !field.is_on_ray() {
        return Ok(false);
    }
    let [_, im] = parts(field, form)?;
    Ok(tried(lead(field, &im))?.is_ok_and(|lead| lead.is_none()))
}

/// The sign that a real form has near the point.
pub(super) fn sign(field: &mut Field, form: &Form) -> Step<Ordering> {
    let mut rest = form.clone();
    for _ in 0..MOST_VANISHING_TERMS {
        let Some(lead) = lead(field, &rest)? else { return Ok(Ordering::Equal) };
        match constant_sign(field, &lead.coefficient)? {
            Ordering::Equal if field.signs.excluded.is_none() => rest = rest.minus(&lead.form()),
            sign => return Ok(sign),
        }
    }
    Err(Error::undecided("the sign of this depends on parameters").with_help("assume(...) may settle it").into())
}

pub(super) fn is_negative(field: &mut Field, form: &Form) -> Step<bool> {
    if !field.is_on_ray() {
        return Err(Error::unsupported("branch=real needs a real variable or one ray here").into());
    }
    let [re, im] = parts(field, form)?;
    Ok(sign(field, &im)?.is_eq() && sign(field, &re)?.is_lt())
}

pub(super) fn nonanalytic(field: &mut Field, function: Primitive, form: &Form) -> Step<Form> {
    use Primitive::{Abs, Arg, Conjugate, Floor, Im, Re};
    require_ray(field, function.function().name())?;
    let [re, im] = parts(field, form)?;
    match function {
        Re => return Ok(re),
        Im => return Ok(im),
        Conjugate => return conjugate(field, form),
        Floor => return Ok(floor(field, &re)?.plus(&floor(field, &im)?.scaled(&Scalar::i()))),
        _ => {}
    }
    let Some(first) = lead(field, form)? else { return Ok(Form::default()) };
    if !is_steady(field, &first.coefficient)? {
        let value = match first.form() == *form {
            true => first.coefficient.apply(function.function().name())?,
            false if function == Abs => field.waves.bound(Some(Ball::unknown(waves::BITS).re())),
            false if function == Arg => field.waves.between(-4, 4),
            false if im.is_plainly_zero() => field.waves.between(-1, 1),
            false => field.waves.bound(None),
        };
        return Ok(Form::term(if function == Abs { first.monomial } else { Powers::default() }, value));
    }
    if function == Arg {
        let logarithm = log(field, form, true)?;
        return Ok(parts(field, &logarithm)?[1].clone());
    }
    require_fixed(&first.coefficient)?;
    let c = &first.coefficient;
    let (is_real, is_wave) = (is_real(field, form)?, has_waves(c));
    if is_real && (is_wave || field.signs.known(c)?.is_some()) {
        let sign = Scalar::from(sign(field, form)? as i64);
        return Ok(if function == Abs { form.scaled(&sign) } else { sign.into() });
    }
    // The size of a parameter stays whole, and needs no case.
    field.cx.findings.nonzero.extend((!is_wave && c.has(Traits::PARAMETER)).then(|| c.clone()));
    let unit = form.shifted(&Powers::default().over(&first.monomial)).scaled(&c.inverse()?);
    let square = unit.times(&conjugate(field, &unit)?)?;
    let root = if self::is_real(field, &unit)? { unit } else { power(field, &square, &Exponent::HALF.into(), false)? };
    let size = root.shifted(&first.monomial).scaled(&c.abs()?);
    if function == Abs { Ok(size) } else { Ok(form.times(&power(field, &size, &(-1).into(), false)?)?) }
}

fn floor(field: &mut Field, form: &Form) -> Step<Form> {
    // Along a pinned sequence, an unbounded form is a whole number plus a bounded one.
    let near = match course(field, form)? {
        Course::Bounded(..) => form.clone(),
        Course::Unbounded(_) => phase(field, &form.scaled(&Scalar::pi()))?.scaled(&Scalar::pi().inverse()?),
    };
    let (constant, small) = bounded(field, &near)?;
    if has_waves(&constant) {
        return Ok(match field.waves.common_floor(&constant)? {
            Some(floor) if near == *form => floor.into(),
            _ => form.minus(&field.waves.fraction_of(form).into()),
        });
    }
    require_fixed(&constant)?;
    let mut floor = constant.floor()?;
    let gap = &constant - &floor;
    if gap.is_zero()? {
        floor = match tried(sign(field, &small))? {
            Ok(sign) => floor - Scalar::from(i64::from(sign.is_lt())),
            Err(_) if field.has_any_angle() || !field.basis.waves_in(&small).is_empty() => {
                floor - field.waves.between(0, 1)
            }
            Err(error) => return Err(error.into()),
        };
    }
    field.cx.findings.nonzero.push(gap);
    Ok(form.minus(&near).plus(&floor.into()))
}
