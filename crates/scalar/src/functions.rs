//! Values of the functions in the table.

use std::cmp::Ordering;

use branchwise_expr::{Expr, Function};
use branchwise_functions::prelude::*;
use branchwise_functions::{Cut, Entry, Inverts, Method, Primitive};
use branchwise_kernel::{Error, Rational, Result};

use crate::atom::{Atom, Kind};
use crate::complex::nearby_fraction;
use crate::numeric::{NARROW, ROUGH, is_vast};
use crate::{Exponent, Reader, Scalar, Signs, Traits};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Argument {
    One(Scalar),
    List(Vec<Scalar>),
}

impl Argument {
    pub fn items(&self) -> &[Scalar] {
        match self {
            Argument::One(item) => std::slice::from_ref(item),
            Argument::List(items) => items,
        }
    }

    pub(crate) fn map(&self, map: &mut dyn FnMut(&Scalar) -> Result<Scalar>) -> Result<Self> {
        Ok(match self {
            Argument::One(item) => Argument::One(map(item)?),
            Argument::List(items) => Argument::List(items.iter().map(map).collect::<Result<_>>()?),
        })
    }

    pub fn to_expr(&self) -> Expr {
        match self {
            Argument::One(item) => item.to_expr(),
            Argument::List(items) => Expr::list(items.iter().map(Scalar::to_expr).collect()),
        }
    }
}

impl Scalar {
    /// The named function of this scalar.
    pub fn apply(&self, name: &str) -> Result<Self> {
        Self::call(&Function::named_or_unspecified(name), vec![Argument::One(self.clone())])
    }

    pub(crate) fn apply_primitive(&self, function: Primitive) -> Result<Self> {
        Self::call(&function.function(), vec![Argument::One(self.clone())])
    }

    pub fn call(function: &Function, mut arguments: Vec<Argument>) -> Result<Self> {
        // Poles and special orders are whole numbers, which must not pass for anything else.
        if function.entry().is_some_and(looks_at_arguments) {
            arguments = arguments.iter().map(|argument| argument.map(&mut Self::whole_if_so)).collect::<Result<_>>()?;
        }
        // A derivative has no value where the function has none, which is an error here.
        if let Some(entry) = function.entry()
            && let Some(value) = reduced(entry, &arguments)?
            && function.derivative_order() == 0
        {
            return Ok(value);
        }
        let value = Self::atom(Kind::Call(function.clone(), arguments));
        Ok(value.as_rational_angle()?.or(value.as_plain_root()?).unwrap_or(value))
    }

    /// The scalar as a whole number, if it is one in disguise and not vast. An error if that cannot be decided.
    pub fn whole_if_so(&self) -> Result<Self> {
        if !self.is_constant() || !self.has(Traits::RELATED) {
            return Ok(self.clone());
        }
        let ball = self.narrow_ball();
        if !ball.im().contains_zero() || is_vast(&ball) {
            return Ok(self.clone());
        }
        if !ball.is_within(2) {
            return Err(Error::undecided(format!("cannot decide whether {} is whole", self.to_expr().brief())));
        }
        match ball.unique_integer().map(|whole| Self::from(Rational::from(whole))) {
            Some(whole) if self.equals(&whole)? => Ok(whole),
            _ => Ok(self.clone()),
        }
    }

    /// The value of an inverse function as (re, im), if it is known well enough to tell its branches apart.
    fn located(&self) -> Option<(f64, f64)> {
        Some(self.narrow_ball()).filter(|ball| ball.is_within(NARROW)).map(|ball| ball.to_f64())
    }

    /// A call by its entry's `relate`, if that changes it.
    pub(crate) fn related(function: &Function, arguments: &[Argument]) -> Result<Option<Self>> {
        let Some(relate) = function.entry().and_then(|entry| entry.relate) else { return Ok(None) };
        let other = relate(&arguments.iter().map(Argument::to_expr).collect::<Vec<_>>())?;
        other.map(|other| Reader::knowing(arguments.iter().flat_map(Argument::items)).read(&other)).transpose()
    }

    /// The value of a function that solves an equation, if it is rational, the logarithm of a rational, or a rational multiple of I*pi.
    fn as_plain_root(&self) -> Result<Option<Self>> {
        let Some((function, [Argument::One(inner), branch @ ..])) = self.as_call() else { return Ok(None) };
        let solves = function.entry().and_then(|entry| entry.solves).filter(|_| self.is_constant());
        let Some(solves) = solves else { return Ok(None) };
        let image = |value: &Self| Reader::formula(solves.image, std::slice::from_ref(value));
        if branch.iter().all(|branch| branch.items() == [solves.meeting_branch.into()])
            && inner.equals(&image(&solves.double_root.into())?)?
        {
            return Ok(Some(solves.double_root.into()));
        }
        let Some((re, im)) = self.located() else { return Ok(None) };
        let Some(turn) = nearby_fraction(im / std::f64::consts::PI) else { return Ok(None) };
        let logarithm =
            nearby_fraction(re.exp()).filter(|ratio| ratio.is_positive()).map(|ratio| Self::from(ratio).log());
        for real in nearby_fraction(re).map(Self::from).into_iter().chain(logarithm.transpose()?) {
            let guess = real + Self::i() * Self::pi() * Self::from(turn);
            if (image(&guess)? - inner).is_zero_if_decided()? {
                return Ok(Some(guess));
            }
        }
        Ok(None)
    }

    /// The function and arguments, if the scalar is just a call.
    pub(crate) fn as_call(&self) -> Option<(&Function, &[Argument])> {
        match self.as_term()? {
            ([(atom, Exponent::ONE)], number)
                if number.is_one()
                    && let Kind::Call(function, arguments) = atom.kind() =>
            {
                Some((function, arguments))
            }
            _ => None,
        }
    }

    /// The value of asin, acos or atan, if it is a rational multiple of pi.
    fn as_rational_angle(&self) -> Result<Option<Self>> {
        let Some((function, [Argument::One(inner)])) = self.as_call().filter(|_| self.is_constant()) else {
            return Ok(None);
        };
        let Some(Inverts { function: inverted, .. }) = function.entry().and_then(|entry| entry.inverts) else {
            return Ok(None);
        };
        let Some((re, im)) = self.located() else { return Ok(None) };
        let Some(turn) = nearby_fraction(re / std::f64::consts::PI).filter(|_| im.abs() < 1e-11) else {
            return Ok(None);
        };
        let angle = Self::pi() * Self::from(turn);
        let is_inner = turn.abs() != Exponent::ONE && !(turn.abs() == Exponent::HALF && inverted != Primitive::Cos);
        Ok((is_inner && (angle.apply_primitive(inverted)? - inner).is_zero_if_decided()?).then_some(angle))
    }

    /// Whether this point lies on a cut and is no end of it, if that is known.
    pub fn lies_on(&self, cut: &Cut) -> Result<Option<bool>> {
        let along = self.div(&Reader::formula(cut.direction, &[])?)?;
        if along.is_constant() && !along.ball(ROUGH).im().contains_zero() {
            return Ok(Some(false));
        }
        let mut gaps = vec![(along.im()?, Ordering::Equal)];
        for (end, side) in [(cut.from, Ordering::Greater), (cut.to, Ordering::Less)] {
            if let Some(end) = end {
                gaps.push((along.re()? - Reader::formula(end, &[])?, side));
            }
        }
        let mut is_certain = true;
        for (gap, wanted) in gaps {
            let signs = if gap.is_constant() { Some(crate::Signs::of(gap.constant_sign()?)) } else { gap.signs() };
            if signs.is_some_and(|signs| !signs.contains(crate::Signs::of(wanted))) {
                return Ok(Some(false));
            }
            is_certain &= signs == Some(crate::Signs::of(wanted));
        }
        Ok(is_certain.then_some(true))
    }

    /// 1 above the real axis, and -1 below it. On it, `on_axis` gives the sign.
    fn half_plane(&self, function: Primitive, on_axis: impl Fn(Ordering) -> bool) -> Result<Self> {
        Ok(match (self.im()?.sign()?, self.re()?.sign()?) {
            (Some(Ordering::Equal), Some(sign)) => if on_axis(sign) { 1 } else { -1 }.into(),
            (Some(sign), _) if sign.is_ne() => (sign as i64).into(),
            _ => self.opaque(function),
        })
    }
}

impl Atom {
    /// Whether this is gamma of a function of parameters that may be one of 0, -1, -2, ...
    pub(crate) fn may_be_gamma_pole(&self) -> bool {
        let Kind::Call(function, arguments) = self.kind() else { return false };
        let signs = |part: Result<Scalar>| part.ok().and_then(|part| part.signs()).unwrap_or(Signs::all());
        let is_open = |inner: &Scalar| {
            inner.has(Traits::PARAMETER)
                && signs(inner.re()) != Signs::POSITIVE
                && signs(inner.im()).contains(Signs::ZERO)
        };
        function.entry().is_some_and(|entry| entry.has_gamma_poles)
            && arguments.iter().flat_map(Argument::items).any(is_open)
    }
}

fn looks_at_arguments(entry: &Entry) -> bool {
    entry.reduce.is_some() || entry.cut_count.is_some() || matches!(entry.method, Method::Rewrite(_))
}

/// The value in simpler terms, if it has any.
fn reduced(entry: &'static Entry, arguments: &[Argument]) -> Result<Option<Scalar>> {
    let scalars: Vec<Scalar> = arguments.iter().flat_map(Argument::items).cloned().collect();
    let formula = |text| Reader::formula(text, &scalars).map(Some);
    let exprs: Vec<_> = arguments.iter().filter(|_| looks_at_arguments(entry)).map(Argument::to_expr).collect();
    if let Some(reduce) = entry.reduce
        && let Some(value) = reduce(&exprs)?
    {
        return Reader::knowing(&scalars).read(&value).map(Some);
    }
    if let Method::Rewrite(rewrite) = entry.method {
        return Reader::knowing(&scalars).read(&rewrite(&exprs)?).map(Some);
    }
    let Some(Argument::One(last)) = arguments.last() else { return Ok(None) };
    for (point, value) in entry.values {
        if (last - Reader::formula(point, &scalars)?).is_zero_if_decided()? {
            return formula(value);
        }
    }
    match (&entry.method, entry.definition) {
        (Method::Primitive(kind), _) => return primitive(*kind, last).map(Some),
        (Method::Defined, Some(definition)) => return formula(definition),
        _ => {}
    }
    for (point, identity) in entry.singular.iter().filter(|singular| singular.0 != "zoo") {
        if last.is_constant() && last.equals(&Reader::formula(point, &scalars)?)? {
            // The identity holds round the point, so it has a value there only if the function does.
            let nowhere = || Error::undefined(format!("{}({}) has no value", entry.name, last.to_expr().brief()));
            let own = Function::from(entry);
            let calls_it = |part: &Expr| matches!(part.kind(), branchwise_expr::Kind::Call(other, _) if *other == own);
            let is_circular = branchwise_functions::formula(identity).subexpressions().any(calls_it);
            return if is_circular { Err(nowhere()) } else { formula(identity).map_err(|_| nowhere()) };
        }
    }
    let with_last = |value: Scalar| [&scalars[..scalars.len() - 1], &[value]].concat();
    if let Some(rotated) = entry.rotated_for(&exprs).filter(|_| last.is_imaginary_in_form()) {
        return Reader::formula(rotated, &with_last(-Scalar::i() * last)).map(Some);
    }
    for cut in entry.cuts_for(&exprs).iter().filter(|cut| !cut.on.is_empty()) {
        if last.lies_on(cut)? == Some(true) {
            return formula(cut.on);
        }
    }
    if let Some(parity) = entry.parity.filter(|_| last.looks_negative() && scalars.len() == 1) {
        return Ok(Some((-last).apply(entry.name)?.scale(&parity.into())));
    }
    Ok(None)
}

fn primitive(kind: Primitive, value: &Scalar) -> Result<Scalar> {
    use Primitive::*;
    match kind {
        Exp => value.exp(),
        Log if value.is_zero()? => Scalar::default().log(),
        Log => value.log(),
        Sin | Cos | Tan | Sinh | Cosh | Tanh => value.trigonometric(kind),
        Abs => value.abs(),
        Arg => value.arg(),
        Re => value.re(),
        Im => value.im(),
        Floor => value.floor(),
        Conjugate => Ok(value.conjugate()?.unwrap_or_else(|| value.opaque(Conjugate))),
        Sign => match value.sign()? {
            Some(sign) => Ok((sign as i64).into()),
            None if value.is_constant() => value.div(&value.abs()?),
            None => Ok(value.opaque(Sign)),
        },
        Side => value.half_plane(kind, Ordering::is_lt),
        Upper => value.half_plane(kind, |_| true),
        _ => Err(Error::invalid("a series or O(...) cannot stand where a constant is needed")),
    }
}
