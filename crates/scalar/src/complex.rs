//! Conjugates, real and imaginary parts, absolute values and arguments.

use std::cmp::Ordering;

use branchwise_expr::Expr;
use branchwise_functions::prelude::*;
use branchwise_functions::{Entry, Primitive, Reflection};
use branchwise_kernel::{Error, ErrorKind, Result};

use crate::atom::{Atom, Kind};
use crate::{Argument, Exponent, Reader, Scalar, Signs};

/// The greatest denominator that is tried for an angle, in units of pi.
const FINEST_ANGLE: i64 = 120;

/// The fraction with a small denominator that a number seems to be.
pub(crate) fn nearby_fraction(value: f64) -> Option<Exponent> {
    let scaled = (1..=FINEST_ANGLE).map(|denominator| (value * denominator as f64, denominator));
    let mut close = scaled.filter(|(multiple, _)| multiple.abs() < 1e6 && (multiple - multiple.round()).abs() < 1e-11);
    close.next().map(|(multiple, denominator)| Exponent::new(multiple.round() as i64, denominator))
}

fn conjugate_power(atom: &Atom, exponent: Exponent) -> Result<Scalar> {
    let unknown = || Error::undecided("a conjugate is not known");
    let is_real = |signs: Signs| exponent.to_integer().is_some() || !signs.contains(Signs::NEGATIVE);
    match atom.kind() {
        _ if atom.signs().is_some_and(is_real) => Scalar::atom_power(atom, exponent),
        Kind::Unity | Kind::Turn(_) => Scalar::atom_power(atom, -exponent),
        Kind::Algebraic(number) => Scalar::algebraic(&number.conj()).pow(exponent),
        Kind::Symbol(_) | Kind::Named(_) => Err(unknown()),
        Kind::Group(sum) if atom.signs().is_none() => sum.conjugate()?.ok_or_else(unknown)?.grouped().pow(exponent),
        Kind::Root(_) | Kind::Log(_) if !atom.is_constant() => Err(unknown()),
        // A fractional power of an unknown may lie on the cut of the power.
        Kind::Call(..) if !atom.is_constant() && exponent.to_integer().is_none() => Err(unknown()),
        Kind::Call(function, arguments) => {
            let entry = function.entry().filter(|entry| entry.reflection != Reflection::Unknown).ok_or_else(unknown)?;
            if !(entry.reflects_everywhere() || atom.is_constant() && is_off_cuts(entry, atom)?) {
                return Err(unknown());
            }
            let mut conjugate = |operand: &Scalar| operand.conjugate()?.ok_or_else(unknown);
            let mut mirrored =
                arguments.iter().map(|argument| argument.map(&mut conjugate)).collect::<Result<Vec<_>>>()?;
            if let (Reflection::OppositeBranch, [_, Argument::One(branch)]) = (entry.reflection, &mut mirrored[..]) {
                *branch = -&*branch;
            }
            Scalar::call(function, mirrored)?.pow(exponent)
        }
        _ => atom.rebuilt(exponent, &mut |operand| operand.conjugate()?.ok_or_else(unknown)),
    }
}

/// Whether the operand of a call is proved to lie on none of its cuts. At a free end of a cut, the value is the limit
/// from both sides; a point where two cuts meet has two sides, like any other on them.
fn is_off_cuts(entry: &Entry, call: &Atom) -> Result<bool> {
    let recast = entry.recast(call.written_operands())?;
    let (cuts, operand) = match recast.as_ref().map(Expr::kind) {
        None => (entry.cuts_for(call.written_operands()), call.kind().operands().last().cloned()),
        Some(branchwise_expr::Kind::Call(other, arguments)) if let Some(other) = other.entry() => {
            (other.cuts_for(arguments), arguments.last().map(|last| Reader::default().read(last)).transpose()?)
        }
        Some(_) => return Ok(false),
    };
    let Some(operand) = operand else { return Ok(false) };
    for cut in cuts {
        let joint = cut.to.filter(|_| cuts.iter().any(|next| (next.direction, next.from) == (cut.direction, cut.to)));
        let is_at = |end| operand.equals(&(Reader::formula(cut.direction, &[])? * Reader::formula(end, &[])?));
        if operand.lies_on(cut)? != Some(false) || joint.map_or(Ok(false), is_at)? {
            return Ok(false);
        }
    }
    Ok(true)
}

impl Scalar {
    /// The conjugate, if it can be written without naming the conjugate of an unknown.
    pub fn conjugate(&self) -> Result<Option<Self>> {
        match self.map_powers(&mut conjugate_power) {
            Err(error) if error.kind == ErrorKind::Undecided => Ok(None),
            other => other.map(Some),
        }
    }

    /// The conjugate, with a name for that of each atom which has none. Products then keep their relations.
    pub(crate) fn named_conjugate(&self) -> Result<Self> {
        self.rewrite_powers(&mut |atom, exponent| {
            if let Some(known) = branchwise_kernel::attempt(conjugate_power(atom, exponent))? {
                return Ok(known);
            }
            let own = |exponent| Ok::<_, Error>(Self::atom_power(atom, exponent)?.opaque(Primitive::Conjugate));
            match (atom.kind(), exponent.to_integer()) {
                (Kind::Exp(inner), _) => inner.named_conjugate()?.scale(&exponent.into()).exp(),
                (Kind::Call(function, arguments), Some(whole))
                    if function.primitive() == Some(Primitive::Conjugate) =>
                {
                    arguments[0].items()[0].powi(whole)
                }
                (_, Some(whole)) => own(Exponent::ONE)?.powi(whole),
                _ => own(exponent),
            }
        })
    }

    pub fn re(&self) -> Result<Self> {
        Ok(match self.conjugate()? {
            Some(conjugate) => (self + conjugate).half(),
            None => self.part_by_terms(0)?,
        })
    }

    pub fn im(&self) -> Result<Self> {
        Ok(match self.conjugate()? {
            Some(conjugate) => (conjugate - self).half() * Self::i(),
            None => self.part_by_terms(1)?,
        })
    }

    /// The real (0) or imaginary (1) part, in terms of `re` and `im` of what cannot be conjugated.
    fn part_by_terms(&self, index: usize) -> Result<Self> {
        let mut sum = Self::default();
        for (key, constant) in self.collect(crate::Traits::VARIABLE) {
            let parts = |value: &Self| match value.conjugate()? {
                Some(_) => Ok::<_, Error>([value.re()?, value.im()?]),
                None => Ok([Primitive::Re, Primitive::Im].map(|part| value.opaque(part))),
            };
            let ([a, b], [c, d]) = (parts(&key)?, parts(&constant)?);
            sum = sum + if index == 0 { a * c - b * d } else { a * d + b * c };
        }
        Ok(sum)
    }

    /// The function of this scalar, left as it is.
    pub(crate) fn opaque(&self, function: Primitive) -> Self {
        Self::atom(Kind::Call(function.function(), vec![Argument::One(self.clone())]))
    }

    pub fn abs(&self) -> Result<Self> {
        match self.sign()? {
            Some(Ordering::Less) => Ok(-self),
            Some(_) => Ok(self.clone()),
            None if self.signs().is_some_and(|signs| !signs.contains(Signs::NEGATIVE)) => Ok(self.clone()),
            None => match self.conjugate()?.filter(|it| self.is_constant() || (self * it).is_constant()) {
                Some(conjugate) => (self * conjugate).with_radicals()?.pow(Exponent::HALF),
                None => {
                    let number = self.numerator().content().0;
                    let signed = if self.looks_negative() { -&number } else { number.clone() };
                    Ok(self.scale(&signed.inverse()?).opaque(Primitive::Abs).scale(&number))
                }
            },
        }
    }

    /// The argument in units of pi, if it is known to be rational. The scalar is not zero.
    pub fn rational_angle(&self) -> Result<Option<Exponent>> {
        let of_sign = |sign: Ordering| if sign.is_lt() { Exponent::ONE } else { Exponent::ZERO };
        if let Some(number) = self.as_rational() {
            return Ok(Some(of_sign(number.sign())));
        }
        if !self.is_constant() {
            let upright = (self * Self::i()).sign()?.map(|sign| Exponent::new(-(sign as i64), 2));
            return Ok(self.sign()?.map(of_sign).or(upright));
        }
        if let Some(([(atom, turn)], number)) = self.as_term()
            && *atom.kind() == Kind::Unity
        {
            return Ok(Some(*turn - of_sign(number.sign())));
        }
        let ball = self.accurate_ball(60)?;
        let (re, im) = (&ball / ball.abs()).to_f64();
        let Some(guess) = nearby_fraction(im.atan2(re) / std::f64::consts::PI) else { return Ok(None) };
        let guess = if guess == -Exponent::ONE { Exponent::ONE } else { guess };
        match (self * Self::unity(-guess)).im()?.is_zero() {
            Ok(is_on_ray) => Ok(is_on_ray.then_some(guess)),
            // Only on the negative axis would it be wrong to miss a rational angle.
            Err(error) if error.is_fatal() || guess == Exponent::ONE => Err(error),
            Err(_) => Ok(None),
        }
    }

    /// The argument, in (-pi, pi].
    pub fn arg(&self) -> Result<Self> {
        if self.is_zero()? {
            return Ok(Self::default());
        }
        if let Some(turn) = self.rational_angle()? {
            return Ok(Self::pi() * Self::from(turn));
        }
        if !self.is_constant() {
            return Ok(self.scale(&self.numerator().content().0.inverse()?).opaque(Primitive::Arg));
        }
        if let Some(([(atom, _)], _)) = self.as_term()
            && matches!(atom.kind(), Kind::Exp(_) | Kind::Root(_))
        {
            return self.log()?.im();
        }
        let (re, im) = (self.re()?, self.im()?);
        let half_turns = if re.constant_sign()?.is_gt() { 0 } else { im.constant_sign()? as i64 };
        Ok(im.div(&re)?.apply("atan")? + Self::pi().scale(&half_turns.into()))
    }
}
