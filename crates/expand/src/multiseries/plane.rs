//! The argument of a form: its unwinding number, the side of the real axis on which it lies, and where it is large.
//!
//! In a sector, the argument of c*t^a*(logarithms) tends to arg(c) + a*arg(t). A correction is given by a formula in the
//! whole function, so it is right in every cusp. Where the terms differ in kind, the sector is split at a ray, which becomes
//! a region of its own.

use std::cmp::Ordering;

use branchwise_branch::{Edge, Variable};
use branchwise_expr::{Comparator, Expr};
use branchwise_functions::prelude::*;
use branchwise_functions::{Sector, formula};
use branchwise_kernel::budget::{self, Limit};
use branchwise_kernel::{Ball, Error, ErrorKind};
use branchwise_scalar::{Exponent, Scalar, Signs, Traits};
use itertools::Itertools;

use super::basis::Basis;
use super::closed::closed;
use super::form::{Form, Id, Powers};
use super::leading::{Lead, divisor, lead};
use super::signs::constant_sign;
use super::waves::has_waves;
use super::written::shown;
use super::{Field, real};
use crate::answer::turns;
use crate::cuts::{chart, offer_free};
use crate::engine::{Step, require_fixed, split_on_sign, tried};

pub(super) fn winds() -> Error {
    Error::unsupported("the argument of a part of this winds without end near the point")
        .with_help("choose one ray, with over=")
}

/// The limit of an argument in units of pi, as offset + slope*arg(t)/pi.
struct Argument {
    offset: Scalar,
    slope: Scalar,
}

impl Argument {
    fn of(field: &Field, lead: &Lead) -> Step<Self> {
        require_fixed(&lead.coefficient)?;
        if has_waves(&lead.coefficient)
            || lead.monomial.factors().iter().any(|factor| field.basis.is_exponential(factor.0))
        {
            return Err(winds().into());
        }
        let (offset, slope) = (lead.coefficient.arg()?.div(&Scalar::pi())?, lead.monomial.exponent_of(Basis::VARIABLE));
        if !offset.is_constant() || !slope.is_constant() {
            let error = Error::undecided("the directions in which this holds depend on parameters");
            return Err(error.with_help("choose one ray, with over=, or give their signs with assume(...)").into());
        }
        Ok(Self { offset, slope })
    }

    /// Its least and greatest value on a cell. At infinity, the powers are those of z, whose argument is never -pi.
    fn on(&self, field: &Field, cell: usize) -> [Scalar; 2] {
        let (atlas, at) = (&field.cx.atlas, |angle: &Scalar| &self.offset + &self.slope * angle);
        let (from, to) = atlas.span(cell);
        if atlas.frame.centre.is_none() && cell + 1 == atlas.cell_count() {
            [at(&-from), at(&-to)]
        } else {
            [at(from), at(to)]
        }
    }

    /// A variable whose value on each cell follows from twice the argument, rounded to an odd number unless it is whole.
    fn charted(&self, field: &mut Field, formula: Option<Expr>, value: impl Fn(i64) -> i64) -> Step<Variable> {
        let whole = |value: Scalar| Ok::<_, Error>(value.floor()?.as_integer().unwrap_or(i64::MAX / 4));
        if !self.slope.is_zero()? {
            let reach = self.slope.abs()?;
            let (low, high) = (-whole(&reach - &self.offset)?, whole(&self.offset + reach)?);
            budget::require(Limit::Cases, (high - low) as f64)?;
            let edges = (low..=high)
                .map(|level| Ok::<_, Error>(Edge::ray((Scalar::from(level) - &self.offset).div(&self.slope)?)));
            field.cx.atlas.insert(edges.try_collect()?)?;
        }
        let mut values = vec![None; field.cx.atlas.cell_count()];
        for cell in field.cx.atlas.cells(&field.cx.region)? {
            let middle = Scalar::sum(self.on(field, cell)).half();
            let floor = whole(middle.clone())?;
            values[cell] = Some(value(2 * floor + i64::from(!middle.equals(&floor.into())?)));
        }
        chart(field.cx, formula, |cell| values[cell])
    }

    /// That value, on a region that is split until it has one. Nothing is claimed near the new edges.
    fn settled(&self, field: &mut Field, is_side: bool, value: impl Fn(i64) -> i64) -> Step<i64> {
        let variable = self.charted(field, None, value)?;
        // The rays on which a whole power of the variable is real, or imaginary, have a short condition.
        if let (true, Some(power), Some(quarters)) =
            (is_side, self.slope.as_integer().filter(|it| *it != 0), (&self.offset + &self.offset).as_integer())
        {
            let frame = &field.cx.atlas.frame;
            let part = if frame.centre.is_some() { &frame.base } else { &frame.variable }.powi(power.abs());
            let condition =
                part.apply(if quarters % 2 == 0 { "im" } else { "re" }).compare(Comparator::Equal, &0.into());
            field.cx.atlas.offer(condition, variable, 0..=0);
        }
        let value = field.cx.atlas.scalar(&field.cx.region, variable)?;
        require_fixed(&value)?;
        field.has_open_edge |= field.cx.region.variables().next().is_some() && !self.slope.is_plainly_zero();
        Ok(value.as_integer().unwrap_or(0))
    }

    /// The sign of the imaginary part. It is 0 only if the argument tends to the real axis in every direction.
    fn side(&self, field: &mut Field) -> Step<Ordering> {
        Ok(self.settled(field, true, |position| [0, 1, 0, -1][position.rem_euclid(4) as usize])?.cmp(&0))
    }
}

/// The sign of the imaginary part of a term. Where parameters turn it, the region is split by that sign itself.
fn side_of_term(field: &mut Field, term: &Lead) -> Step<Ordering> {
    match tried(Argument::of(field, term))? {
        Ok(argument) => argument.side(field),
        Err(error)
            if error.kind != ErrorKind::Undecided || term.monomial.exponent_of(Basis::VARIABLE).is_plainly_zero() =>
        {
            Err(error.into())
        }
        Err(_) => {
            field.has_open_edge = true;
            field.cx.findings.nonzero.push(term.coefficient.clone());
            let power = term.monomial.partition(|factor| factor.0 == Basis::VARIABLE).0;
            exact_side(field, &Form::term(power, term.coefficient.clone()))
        }
    }
}

/// A form as it stands in a condition, where corrections have no names.
fn in_condition(field: &mut Field, form: &Form) -> Step<Expr> {
    let (written, corrections) = (shown(field, form)?, field.corrections());
    let formulas = corrections.iter().map(|it| (&*it.name, it.value.clone())).collect_vec();
    Ok(formulas.iter().fold(written, |written, _| written.substitute(&formulas)))
}

fn exact_side(field: &mut Field, form: &Form) -> Step<Ordering> {
    if form.terms().first().is_some_and(|term| term.1.looks_negative()) {
        return Ok(exact_side(field, &form.scaled(&(-1).into()))?.reverse());
    }
    let is_upright = form.terms().iter().all(|term| term.1.is_imaginary_in_form());
    let part = if is_upright {
        in_condition(field, &form.scaled(&-Scalar::i()))?.apply("re")
    } else {
        in_condition(field, form)?.apply("im")
    };
    split_on_sign(field.cx, &part, &0.into(), Signs::all())
}

/// The sign of the real part of exponent*rate, for an exponential of the basis.
pub(super) fn decay(field: &mut Field, element: Id, exponent: &Scalar) -> Step<Ordering> {
    let rate = field.basis.rate(element);
    let monomial = divisor(field, &rate)?.monomial;
    match side_of_term(field, &Lead { monomial, coefficient: exponent * Scalar::i() })? {
        Ordering::Equal => Err(winds().into()),
        sign => Ok(sign),
    }
}

/// The sign of the imaginary part of a form; and, if that is 0, of its real part.
pub(super) fn bearing(field: &mut Field, form: &Form) -> Step<[Ordering; 2]> {
    if field.is_on_ray() {
        let [re, im] = real::parts(field, form)?;
        let side = real::sign(field, &im)?;
        return Ok([side, if side.is_eq() { real::sign(field, &re)? } else { Ordering::Equal }]);
    }
    let Some(first) = lead(field, form)? else { return Ok([Ordering::Equal; 2]) };
    let side = match tried(Argument::of(field, &first))? {
        Err(error) if error.kind == ErrorKind::Undecided => Ordering::Equal,
        argument => argument?.side(field)?,
    };
    match side {
        Ordering::Equal if first.monomial.is_one() && first.coefficient.is_constant() => {
            let [side, _] = bearing(field, &form.minus(&first.form()))?;
            Ok([side, first.coefficient.constant_sign()?])
        }
        // The form runs along the real axis as a logarithm does, or parameters turn it. Only the whole can tell its side.
        Ordering::Equal => Ok(match exact_side(field, form)? {
            Ordering::Equal if first.coefficient.is_constant() && field.basis.is_logarithmic(&first.monomial) => {
                [Ordering::Equal, first.coefficient.constant_sign()?]
            }
            Ordering::Equal => [Ordering::Equal, exact_side(field, &form.scaled(&Scalar::i()))?],
            side => [side, Ordering::Equal],
        }),
        side => Ok([side, Ordering::Equal]),
    }
}

/// Checks that an unbounded operand stays well inside the sector in which a function's series at infinity holds.
pub(super) fn require_sector(field: &mut Field, lead: &Lead, sector: &Sector, refusal: impl Fn() -> Error) -> Step<()> {
    let is_half_plane = sector.quarter_turns == 1;
    let is_inside = if field.is_on_ray() {
        let (re, im) = (lead.coefficient.re()?, lead.coefficient.im()?);
        let is_off_axis = |field: &mut Field| {
            Ok::<_, crate::engine::Stop>(!im.is_plainly_zero() && constant_sign(field, &im)?.is_ne())
        };
        constant_sign(field, &re)?.is_gt() || (!is_half_plane && is_off_axis(field)?)
    } else if is_half_plane {
        side_of_term(field, &Lead { coefficient: &lead.coefficient * Scalar::i(), ..lead.clone() })?.is_gt()
    } else {
        Argument::of(field, lead)?.settled(field, false, |position| i64::from(position.rem_euclid(4) != 2))? == 1
    };
    if is_inside { Ok(()) } else { Err(refusal().into()) }
}

/// 1 where the imaginary part of a form has this sign, and 0 elsewhere.
pub(super) fn is_on_side(field: &mut Field, form: &Form, side: Ordering) -> Step<Scalar> {
    if field.is_on_ray() {
        let [_, im] = real::parts(field, form)?;
        let is_open = match lead(field, &im)? {
            Some(first) => !has_waves(&first.coefficient) && field.signs.known(&first.coefficient)?.is_none(),
            None => false,
        };
        if !is_open || field.mode.prefers_cases {
            return Ok(i64::from(real::sign(field, &im)? == side).into());
        }
    }
    let comparator = if side.is_gt() { Comparator::Greater } else { Comparator::Less };
    let condition = in_condition(field, form)?.apply("im").compare(comparator, &0.into());
    let variable = field.cx.atlas.indicator(condition);
    Ok(field.cx.atlas.scalar(&field.cx.region, variable)?)
}

/// The k for which the principal logarithm is the sum of those of the coefficient, the monomial and the units, and 2*pi*I*k.
pub(super) enum Unwinding {
    Bounded(Scalar),
    /// It grows as the logarithm of the monomial may. This is its name, with its formula.
    Unbounded(Scalar),
}

impl Unwinding {
    pub fn in_power(self, exponent: &Scalar) -> Step<Scalar> {
        match self {
            Self::Unbounded(_) if exponent.signs().is_none() => Err(winds().into()),
            Self::Bounded(count) | Self::Unbounded(count) => Ok(count),
        }
    }

    /// 2*pi*I*k. If k is unbounded, that is a bounded multiple of the leading term of the monomial's logarithm.
    pub fn in_logarithm(self, field: &mut Field, first: &Lead) -> Step<Form> {
        match self {
            Self::Bounded(count) => Ok(turns(&count).into()),
            Self::Unbounded(count) => {
                let logarithm = field.basis.log(&first.monomial);
                let size = Form::from(divisor(field, &logarithm)?.monomial);
                let ratio = turns(&count).div(&closed(field, &size)?)?;
                Ok(size.scaled(&field.waves.named(ratio)))
            }
        }
    }
}

pub(super) fn unwinding(field: &mut Field, lead: &Lead, units: &Powers) -> Step<Unwinding> {
    if field.is_on_ray() {
        return on_ray(field, &lead.coefficient, &units.clone().into()).map(Unwinding::Bounded);
    }
    let (variable, others) = lead.monomial.partition(|factor| factor.0 == Basis::VARIABLE);
    let (exponentials, logarithms) = others.partition(|factor| field.basis.is_exponential(factor.0));
    let small = Form::from(logarithms.times(units));
    let is_exact = small == Form::one();
    let argument = tried(Argument::of(field, lead))?.ok();
    let mut range = -1..=1;
    if let Some(argument) = &argument {
        // A cell that only comes near the cut does not reach it, unless the rest of the function takes it there.
        let mut numbers = Vec::new();
        for cell in field.cx.atlas.cells(&field.cx.region)? {
            for end in argument.on(field, cell) {
                let half = (Scalar::from(1) - end).half();
                let number = half.floor()?.as_integer().unwrap_or(0);
                numbers.extend([number].into_iter().chain(half.equals(&number.into())?.then_some(number - 1)));
            }
        }
        range = numbers.iter().copied().minmax().into_option().map_or(0..=0, |(low, high)| low..=high);
        if range.start() == range.end() {
            return Ok(Unwinding::Bounded((*range.start()).into()));
        }
    }

    let frame = &field.cx.atlas.frame;
    let slope = variable.exponent_of(Basis::VARIABLE);
    let turning = match frame.centre {
        Some(_) => slope.to_expr() * frame.base.apply("arg"),
        None => (-&slope).to_expr() * frame.variable.apply("arg"),
    };
    let offset = if has_waves(&lead.coefficient) { Scalar::default() } else { lead.coefficient.arg()? };
    let mut angles = Vec::new();
    if has_waves(&lead.coefficient) {
        angles.push(in_condition(field, &lead.coefficient.clone().into())?.apply("arg"));
    }
    angles.extend((!slope.is_plainly_zero()).then_some(turning));
    if !is_exact {
        angles.push(in_condition(field, &small)?.apply("arg"));
    }
    if !exponentials.is_one() {
        let logarithm = field.basis.log(&exponentials);
        angles.push(in_condition(field, &logarithm)?.apply("im"));
    }
    let angle = Expr::sum([offset.to_expr()].into_iter().chain(angles.iter().cloned()));
    let floor = (Expr::sum([(Scalar::pi() - offset).to_expr()].into_iter().chain(angles.iter().map(|it| -it)))
        / formula("2*pi"))
    .apply("floor");
    if !exponentials.is_one() {
        return Ok(Unwinding::Unbounded(field.closed.whole_number(floor)));
    }
    let variable = match argument {
        Some(argument) if is_exact => {
            argument.charted(field, Some(floor), |position| (1 - (position + 1).div_euclid(2)).div_euclid(2))?
        }
        None if !slope.is_constant() || has_waves(&lead.coefficient) => {
            return Ok(Unwinding::Bounded(field.closed.whole_number(floor)));
        }
        _ => {
            let turns = if argument.is_some() { 0 } else { (slope.rough().abs() / 2.0).ceil() as i64 };
            let variable = field.cx.atlas.free(range.start() - turns..=range.end() + turns, floor)?;
            offer_free(field.cx, variable, &angle)?;
            variable
        }
    };
    Ok(Unwinding::Bounded(field.cx.atlas.scalar(&field.cx.region, variable)?))
}

/// On a ray the number is -1 if c is negative and the unit lies above the real axis, and otherwise 0.
fn on_ray(field: &mut Field, c: &Scalar, unit: &Form) -> Step<Scalar> {
    if has_waves(c) {
        let is_off_cut = |ball: &Ball| ball.real_sign() == Some(Ordering::Greater) || !ball.im().contains_zero();
        if field.waves.all_over(c, is_off_cut)? || real::is_real(field, unit)? {
            return Ok(Scalar::default());
        }
        let is_negative = field.waves.all_over(c, |ball| ball.is_real() && ball.real_sign() == Some(Ordering::Less))?;
        return if is_negative {
            Ok(-is_on_side(field, unit, Ordering::Greater)?)
        } else {
            Ok(field.waves.between(-1, 1))
        };
    }
    let (re, im) = (c.re()?, c.im()?);
    let is_right = re.signs().is_some_and(|signs| !signs.contains(Signs::NEGATIVE))
        || field.signs.known(&re)?.is_some_and(Ordering::is_ge);
    if is_right || *unit == Form::one() || field.signs.known(&im)?.is_some_and(Ordering::is_ne) {
        return Ok(Scalar::default());
    }
    if field.mode.any_angle.is_some() && c.has(Traits::PARAMETER) {
        return Ok(field.waves.between(-1, 0));
    }
    let crossed = is_on_side(field, unit, Ordering::Greater)?;
    if crossed.is_plainly_zero() || (im.is_plainly_zero() && field.signs.known(&re)?.is_some()) || c.is_constant() {
        return Ok(-crossed);
    }
    let condition = match c.signs() {
        Some(_) => c.to_expr().compare(Comparator::Less, &0.into()),
        None => c.arg()?.to_expr().compare(Comparator::Equal, &formula("pi")),
    };
    let on_cut = field.cx.atlas.indicator(condition);
    let on_cut = field.cx.atlas.scalar(&field.cx.region, on_cut)?;
    require_fixed(&crossed)?;
    Ok(-crossed * on_cut)
}

/// The side of the positive axis on which a small form lies, if it tends to zero along that axis: there a divergent
/// series stands for three different functions.
pub(super) fn stokes_side(field: &mut Field, h: &Form) -> Step<Ordering> {
    let Some(first) = lead(field, h)? else { return Ok(Ordering::Equal) };
    let is_far_from_axis = |c: &Scalar| c.is_constant() && c.rational_angle() != Ok(Some(Exponent::ZERO));
    if !field.is_on_ray() || is_far_from_axis(&first.coefficient) {
        return Ok(Ordering::Equal);
    }
    Ok(bearing(field, h)?[0])
}
