//! Contributions to a coefficient, and their sum in falling order of size.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use branchwise_kernel::{Error, Rational, Result};
use branchwise_scalar::{Exponent, Scalar};

/// The sum of b*n^e, for exponents e in (0, 1].
pub type Powers = BTreeMap<Exponent, Scalar>;

/// n^(own*n)*base^n*exp(powers), all of which is positive.
#[derive(Clone, Debug, PartialEq)]
pub struct Scale {
    pub own: Exponent,
    pub base: Scalar,
    pub powers: Powers,
}

/// unit^n*exp(I*(powers + logs*log(n))).
#[derive(Clone, Debug, PartialEq)]
pub struct Wave {
    pub unit: Scalar,
    /// The singular point whose reciprocal has the direction of the unit, if there is one.
    pub point: Option<Scalar>,
    pub powers: Powers,
    pub logs: Scalar,
}

/// n^power*log(n)^logs.
#[derive(Clone, Debug, PartialEq)]
pub struct Monomial {
    pub power: Scalar,
    pub logs: Exponent,
}

/// scale*wave*(the sum of the terms + O(remainder)).
#[derive(Clone, Debug)]
pub struct Contribution {
    pub scale: Scale,
    pub wave: Wave,
    pub terms: Vec<(Monomial, Scalar)>,
    pub remainder: Option<Monomial>,
}

impl Scale {
    pub fn geometric(base: Scalar) -> Self {
        Self { own: Exponent::ZERO, base, powers: Powers::new() }
    }

    fn compare(&self, other: &Self) -> Result<Ordering> {
        if self.own != other.own || self == other {
            return Ok(self.own.cmp(&other.own));
        }
        let exponents = self.powers.keys().chain(other.powers.keys()).copied().chain([Exponent::ONE]);
        for exponent in exponents.collect::<std::collections::BTreeSet<_>>().into_iter().rev() {
            let [ours, theirs] = [self, other].map(|it| it.powers.get(&exponent).cloned().unwrap_or_default());
            let order = match exponent == Exponent::ONE {
                true => sign(&((ours - theirs).exp()? * &self.base - &other.base))?,
                false => sign(&(ours - theirs))?,
            };
            if order.is_ne() {
                return Ok(order);
            }
        }
        Ok(Ordering::Equal)
    }
}

impl Wave {
    pub fn of(unit: Scalar) -> Self {
        Self { unit, point: None, powers: Powers::new(), logs: Scalar::default() }
    }

    pub fn at(point: Scalar, unit: Scalar) -> Self {
        Self { point: Some(point), ..Self::of(unit) }
    }
}

impl Monomial {
    pub fn new(power: Scalar, logs: impl Into<Exponent>) -> Self {
        Self { power, logs: logs.into() }
    }
}

impl Contribution {
    /// O(base^n).
    pub fn bound(base: Scalar) -> Self {
        let remainder = Some(Monomial::new(0.into(), 0));
        Self { scale: Scale::geometric(base), wave: Wave::of(1.into()), terms: Vec::new(), remainder }
    }
}

/// The sign of the real part.
fn sign(value: &Scalar) -> Result<Ordering> {
    if value.is_zero()? {
        return Ok(Ordering::Equal);
    }
    let real = value.re()?;
    real.sign()?.ok_or_else(|| {
        Error::undecided(format!("the order of the terms depends on the sign of {}", real.to_expr().brief()))
            .with_help("give it with assume(...)")
    })
}

#[derive(Clone, Debug)]
pub struct Size {
    pub scale: Scale,
    pub monomial: Monomial,
}

impl Size {
    fn compare(&self, other: &Self) -> Result<Ordering> {
        match self.scale.compare(&other.scale)? {
            Ordering::Equal => Ok(sign(&(&self.monomial.power - &other.monomial.power))?
                .then(self.monomial.logs.cmp(&other.monomial.logs))),
            order => Ok(order),
        }
    }
}

/// The terms of one size: the sum of coefficient*wave. No coefficient is known to be zero.
#[derive(Clone, Debug)]
pub struct Group {
    pub size: Size,
    pub waves: Vec<(Wave, Scalar)>,
}

/// The terms that outweigh every remainder, and the greatest of those.
pub struct Estimate {
    pub groups: Vec<Group>,
    pub remainder: Option<Size>,
    /// Whether that remainder would be smaller if the expansions went further.
    pub can_be_deepened: bool,
}

impl Estimate {
    pub fn new(contributions: Vec<Contribution>) -> Result<Self> {
        let mut estimate = Self { groups: Vec::new(), remainder: None, can_be_deepened: false };
        for Contribution { scale, remainder, terms, wave } in &contributions {
            let Some(size) = remainder.clone().map(|monomial| Size { scale: scale.clone(), monomial }) else {
                continue;
            };
            if estimate.remainder.as_ref().map_or(Ok(true), |other| size.compare(other).map(Ordering::is_gt))? {
                let is_bound = terms.is_empty() && wave.unit.is_one() && size.monomial.power.is_plainly_zero();
                (estimate.remainder, estimate.can_be_deepened) = (Some(size), !is_bound);
            }
        }
        for Contribution { scale, wave, terms, .. } in contributions {
            for (mut monomial, coefficient) in terms {
                let logs = if monomial.power.is_constant() { monomial.power.im()? } else { Scalar::default() };
                monomial.power = &monomial.power - &logs * Scalar::i();
                estimate.add(Size { scale: scale.clone(), monomial }, Wave { logs, ..wave.clone() }, coefficient)?;
            }
        }
        for group in &mut estimate.groups {
            let mut kept = Vec::new();
            for (wave, coefficient) in std::mem::take(&mut group.waves) {
                kept.extend((!coefficient.is_zero_if_decided()?).then_some((wave, coefficient)));
            }
            group.waves = kept;
        }
        estimate.groups.retain(|group| !group.waves.is_empty());
        Ok(estimate)
    }

    fn add(&mut self, size: Size, wave: Wave, coefficient: Scalar) -> Result<()> {
        if self.remainder.as_ref().map_or(Ok(false), |remainder| size.compare(remainder).map(Ordering::is_le))? {
            return Ok(());
        }
        for place in 0..self.groups.len() {
            let group = &mut self.groups[place];
            // Powers whose parameters differ only in their imaginary parts are kept apart.
            match size.compare(&group.size)? {
                Ordering::Less => continue,
                Ordering::Equal if !size.monomial.power.equals(&group.size.monomial.power)? => continue,
                Ordering::Equal => match group.waves.iter_mut().find(|known| known.0 == wave) {
                    Some(known) => known.1 = &known.1 + coefficient,
                    None => group.waves.push((wave, coefficient)),
                },
                Ordering::Greater => self.groups.insert(place, Group { size, waves: vec![(wave, coefficient)] }),
            }
            return Ok(());
        }
        self.groups.push(Group { size, waves: vec![(wave, coefficient)] });
        Ok(())
    }

    /// With at most this many terms.
    pub fn first(mut self, count: usize) -> Result<Self> {
        if self.groups.is_empty() && self.can_be_deepened {
            return Err(Error::undecided("no term at the nearest singular points is proved to differ from 0"));
        } else if let Some(next) = self.groups.drain(count.min(self.groups.len())..).next() {
            self.remainder = Some(next.size);
        } else if let (Some(remainder), Some(last)) = (&mut self.remainder, self.groups.last())
            && remainder.scale == last.size.scale
            && let Some(gap) = (&last.size.monomial.power - &remainder.monomial.power).as_rational()
            && *gap >= 2.into()
        {
            // The margin that was left for logarithms is rounded up to a whole step.
            remainder.monomial.power = &last.size.monomial.power - Scalar::from(Rational::from(gap.floor()));
        }
        Ok(self)
    }
}
