//! Principal powers, exp and log.

use std::cmp::Ordering;

use branchwise_kernel::{Error, Rational, Result};

use crate::atom::{Atom, Kind, PI, UNITY};
use crate::polynomial::Monomial;
use crate::whole::is_whole_monomial;
use crate::{Exponent, Role, Scalar, Signs};

/// The primes of a positive rational, with their exponents.
pub(crate) fn prime_factors(number: &Rational) -> Vec<(Atom, i64)> {
    let part = |whole: &branchwise_kernel::Integer, sign: i64| {
        let factors = whole.smooth_factors().into_iter();
        factors.map(move |(prime, count)| (Atom::new(Kind::Prime(prime)), sign * count as i64))
    };
    part(number.numerator(), 1).chain(part(number.denominator(), -1)).collect()
}

/// The logarithm of a positive rational: a multiple of that of a number above 1 which is no power.
fn rational_log(number: &Rational) -> Result<Scalar> {
    let common = prime_factors(number).iter().fold(Exponent::ZERO, |gcd, factor| gcd.gcd(factor.1.into()));
    if common.is_zero() {
        return Ok(Scalar::default());
    }
    let common = if *number > 1.into() { common } else { -common };
    let root = Scalar::from(number.clone()).pow(Exponent::ONE.over(common))?;
    Ok(Scalar::atom(Kind::Log(root)).scale(&common.into()))
}

impl Atom {
    /// A logarithm of the atom, such that its power x is exp(x*log).
    fn log(&self) -> Result<Scalar> {
        match self.kind() {
            Kind::Prime(prime) => rational_log(&prime.clone().into()),
            Kind::Unity => Ok(Scalar::i() * Scalar::pi()),
            Kind::Root(inner) | Kind::Group(inner) => inner.log(),
            Kind::Exp(exponent) => Ok(exponent.clone()),
            _ => Ok(Scalar::atom(Kind::Log(Scalar::term(&[(self.clone(), Exponent::ONE)])))),
        }
    }
}

/// A scalar as number*powers*rest, where the first two are positive.
struct Positive {
    number: Rational,
    powers: Monomial,
    rest: Scalar,
}

impl Scalar {
    fn positive_part(&self) -> Positive {
        let numerator = self.numerator();
        let (number, mut powers) = numerator.content();
        powers.retain(|power| power.0.is_positive());
        Positive {
            rest: Self::fraction(numerator.without(&number, &powers), self.denominator().clone()),
            number,
            powers,
        }
    }

    /// The powers of a term that is not zero, with a minus sign among them, if the principal logarithm of
    /// the term is the sum of theirs plus 2*pi*I times the whole number that comes with them.
    fn logarithmic_powers(&self) -> Result<Option<(Monomial, i64)>> {
        let Some((monomial, number)) = self.as_term() else { return Ok(None) };
        let mut powers = monomial.to_vec();
        if !self.is_constant() {
            let is_principal = |(atom, exponent): &(Atom, Exponent)| {
                -Exponent::ONE < *exponent
                    && *exponent <= Exponent::ONE
                    && !matches!(atom.kind(), Kind::Exp(_) | Kind::Turn(_))
            };
            return Ok((number.is_one() && powers.len() == 1 && is_principal(&powers[0])).then_some((powers, 0)));
        }
        let is_plain = |atom: &Atom| matches!(atom.kind(), Kind::Unity | Kind::Root(_) | Kind::Exp(_));
        if !powers.iter().all(|power| is_plain(&power.0)) {
            return Ok(None);
        }
        if number.sign().is_lt() {
            powers.push((UNITY.clone(), Exponent::ONE));
        }
        let angle = log_of_powers(&powers)?.im()?.div(&Self::pi())?;
        Ok((Self::from(1) - angle).half().floor()?.as_integer().map(|winding| (powers, winding)))
    }

    /// The principal power of a scalar that is not a hidden zero.
    pub fn pow(&self, exponent: Exponent) -> Result<Self> {
        if let Some(whole) = exponent.to_integer() {
            return self.powi(whole);
        }
        if self.is_plainly_zero() {
            return if exponent.is_positive() { Ok(Self::default()) } else { Err(Error::division_by_zero()) };
        }
        let Positive { number, mut powers, rest } = self.positive_part();
        powers.extend(prime_factors(&number).into_iter().map(|(prime, count)| (prime, count.into())));
        let mut result = Self::from(1);
        match rest.logarithmic_powers()? {
            Some((others, winding)) if !others.iter().any(|power| power.0.signs() == Some(Signs::NEGATIVE)) => {
                powers.extend(others);
                result = Self::unity(exponent * (2 * winding));
            }
            _ if rest.is_one() => {}
            _ => result = rest.primitive_power(exponent)?,
        }
        for (atom, power) in powers {
            result = result * Self::atom_power(&atom, power.times(exponent)?)?;
        }
        Ok(result)
    }

    /// A fractional power of a scalar that has no positive content.
    fn primitive_power(&self, exponent: Exponent) -> Result<Self> {
        match self.rational_angle()? {
            Some(turn) if !turn.is_zero() => {
                return Ok(self.turned_back(turn)?.pow(exponent)? * Self::unity(turn.times(exponent)?));
            }
            None if self.is_constant() && exponent.denominator() == 2 => {
                let (re, im) = (self.re()?, self.im()?);
                let size =
                    (&re * &re + &im * &im).as_rational().map(|norm| Self::from(norm.clone()).pow(Exponent::HALF));
                if let Some(size) =
                    size.transpose()?.filter(|size| size.as_rational().is_some() && re.as_rational().is_some())
                {
                    let real = (size + re).half().pow(Exponent::HALF)?;
                    return (&real + Self::i() * im.div(&real)?.half()).powi(exponent.numerator());
                }
            }
            _ => {}
        }
        if let Some((factor, count)) = self.repeated_positive_factor()? {
            let rest = self * factor.powi(-count)?;
            return Ok(rest.pow(exponent)? * factor.pow(exponent.times(count.into())?)?);
        }
        if let Some(below) = self.positive_denominator()? {
            return Ok((self * &below).pow(exponent)? * below.pow(-exponent)?);
        }
        Self::atom_power(&Atom::new(Kind::Root(self.clone())), exponent)
    }

    /// A repeated factor of the numerator, with the sign that makes it positive, and how often it occurs.
    fn repeated_positive_factor(&self) -> Result<Option<(Self, i64)>> {
        if self.is_constant() || self.term_count() < 3 {
            return Ok(None);
        }
        for (factor, count) in self.numerator().factors().2.into_iter().filter(|factor| factor.1 > 1) {
            let factor = Self::from(factor);
            if factor.sign()?.is_some_and(Ordering::is_ne) {
                return Ok(Some((factor.abs()?, count as i64)));
            }
        }
        Ok(None)
    }

    /// A factor of the denominator, with the sign that makes it positive, if there is such a one.
    fn positive_denominator(&self) -> Result<Option<Self>> {
        for factor in self.denominator().keys().map(|factor| Self::from(factor.clone())) {
            match factor.sign()? {
                Some(Ordering::Greater) => return Ok(Some(factor)),
                Some(Ordering::Less) => return Ok(Some(-factor)),
                _ => {}
            }
        }
        Ok(None)
    }

    /// The absolute value of a scalar whose argument is turn*pi.
    fn turned_back(&self, turn: Exponent) -> Result<Self> {
        let size = (self * Self::unity(-turn)).with_radicals()?;
        if size.signs().is_some() { Ok(size) } else { size.re()?.with_radicals() }
    }

    /// The principal power, for any exponent.
    pub fn power(&self, exponent: &Self) -> Result<Self> {
        match exponent.as_rational() {
            _ if self.is_one() => Ok(self.clone()),
            Some(ratio) if ratio.is_integer() && self.as_integer() == Some(-1) => {
                Ok(if (ratio * Rational::ratio(1, 2)).is_integer() { 1 } else { -1 }.into())
            }
            Some(ratio) if ratio.is_integer() || Exponent::from_rational(ratio).is_ok() => {
                self.pow(Exponent::from_rational(ratio)?)
            }
            _ if self.is_plainly_zero() && exponent.re()?.sign()? == Some(Ordering::Greater) => Ok(Self::default()),
            _ => (exponent * self.log()?).exp(),
        }
    }

    /// The principal logarithm of a scalar that is not a hidden zero.
    pub fn log(&self) -> Result<Self> {
        if self.is_plainly_zero() {
            return Err(Error::undefined("log(0) has no value"));
        }
        let Positive { number, powers, rest } = self.positive_part();
        let positive = || Ok::<_, Error>(rational_log(&number)? + log_of_powers(&powers)?);
        if rest.is_one() {
            return positive();
        }
        if let Some((others, winding)) = rest.logarithmic_powers()?
            && !others.iter().any(|power| power.0.signs() == Some(Signs::NEGATIVE))
        {
            return Ok(positive()?
                + log_of_powers(&others)?
                + Self::i() * Self::pi() * Self::from(2) * Self::from(winding));
        }
        match self.rational_angle()? {
            Some(turn) if !turn.is_zero() => {
                Ok(self.turned_back(turn)?.log()? + Self::i() * Self::pi() * Self::from(turn))
            }
            _ if rest.term_count() == 1 => Ok(positive()? + Self::atom(Kind::Log(rest))),
            _ => Ok(Self::atom(Kind::Log(self.clone()))),
        }
    }

    pub fn exp(&self) -> Result<Self> {
        self.terms()
            .into_iter()
            .try_fold(Self::from(1), |product, (number, rest)| Ok(product * exp_of_term(&number, rest)?))
    }
}

fn log_of_powers(powers: &[(Atom, Exponent)]) -> Result<Scalar> {
    powers.iter().try_fold(Scalar::default(), |sum, (atom, exponent)| Ok(sum + atom.log()?.scale(&(*exponent).into())))
}

/// exp(number*rest), where `rest` has one term.
fn exp_of_term(number: &Rational, rest: Scalar) -> Result<Scalar> {
    let exponent = match Exponent::from_rational(number) {
        Ok(exponent) => exponent,
        // The multiple is too long to be an exponent, so it stays inside the atom.
        Err(_) => {
            return Ok(Scalar::term(&[(
                Atom::new(Kind::Exp(rest.scale(&number.abs()))),
                (number.sign() as i64).into(),
            )]));
        }
    };
    let i_pi = [(UNITY.clone(), Exponent::HALF), (PI.clone(), Exponent::ONE)];
    match rest.as_term().map(|term| term.0) {
        Some([(atom, Exponent::ONE)]) if let Kind::Log(inner) = atom.kind() => return inner.pow(exponent),
        Some(monomial) if monomial == i_pi => return Ok(Scalar::unity(exponent)),
        Some([head @ .., last @ (atom, Exponent::ONE)])
            if head == i_pi
                && matches!(atom.kind(), Kind::Symbol(symbol) if matches!(symbol.role, Role::Winding(_))) =>
        {
            let turn = Atom::new(Kind::Turn(Scalar::term(std::slice::from_ref(last))));
            return Ok(Scalar::term(&[(turn, exponent.over(2.into()))]));
        }
        Some(monomial) if let Some(count) = monomial.strip_prefix(&i_pi).filter(|count| is_whole_monomial(count)) => {
            // Turns of distinct unknowns are independent. Those of their products are not, and stay exponentials.
            let turn = exponent.over(2.into());
            return Ok(Scalar::term(&[match count {
                [(_, Exponent::ONE)] => (Atom::new(Kind::Turn(Scalar::term(count))), turn),
                _ => (Atom::new(Kind::Exp(rest.clone())), turn.fraction() * 2),
            }]));
        }
        _ => {}
    }
    Ok(Scalar::term(&[(Atom::new(Kind::Exp(rest)), exponent)]))
}
