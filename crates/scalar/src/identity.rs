//! Identities that hold for some values of the parameters only, such as sqrt(a^2) = a.

use branchwise_kernel::Result;
use itertools::Itertools;

use crate::atom::{Atom, Kind};
use crate::numeric::{Encloser, ROUGH, TRIALS};
use crate::{Exponent, Scalar, Traits};

impl Scalar {
    fn seems_to_vanish_on_open_set(&self) -> bool {
        let is_small = |trial| {
            Some(Encloser::new(ROUGH, trial).scalar(self)).is_some_and(|it| it.is_finite() && it.contains_zero())
        };
        self.has(Traits::RELATED) && (0..TRIALS).any(is_small)
    }

    /// Whether the product of these is proved zero, as that of sqrt(a^2) - a and sqrt(a^2) + a is.
    pub fn one_always_vanishes(all: &[Self]) -> Result<bool> {
        let factors = all.iter().filter(|it| it.has(Traits::RELATED)).flat_map(Self::vanishing_factors).unique();
        factors
            .filter(Self::seems_to_vanish_on_open_set)
            .fold(Self::from(1), |product, factor| product * factor)
            .is_zero_if_decided()
    }

    /// The equation `self = 0`, solved for a root, a logarithm or a call, if it seems to hold on an open set.
    /// Samples only choose which equations are worth a case of their own: any equation makes a true case.
    pub fn as_identity(&self) -> Result<Option<[Self; 2]>> {
        if !self.seems_to_vanish_on_open_set() {
            return Ok(None);
        }
        let mut powers: Vec<_> = self.powers().filter(|power| power.0.traits().contains(Traits::PARAMETER)).collect();
        powers.sort_by_key(|power| std::cmp::Reverse(power.0.depth()));
        for power in
            powers.into_iter().filter(|power| matches!(power.0.kind(), Kind::Root(_) | Kind::Log(_) | Kind::Call(..)))
        {
            let unknown = Self::term(std::slice::from_ref(power));
            let at = |value: i64| self.with_identity(&unknown, &value.into());
            let Some(start) = branchwise_kernel::attempt(at(0))? else { continue };
            let slope = at(1)? - &start;
            if &start + &slope * &unknown == *self && !slope.is_zero()? && slope.vanishing_factors().is_empty() {
                return Ok(Some([unknown, (-start).div(&slope)?]));
            }
        }
        Ok(None)
    }

    /// The scalar with a value for the whole powers of `unknown`, if that is a power of one atom.
    pub(crate) fn with_identity(&self, unknown: &Self, value: &Self) -> Result<Self> {
        let Some(([(ours, step)], _)) = unknown.as_term().filter(|term| term.1.is_one() && self.has(Traits::PARAMETER))
        else {
            return Ok(self.clone());
        };
        self.map_powers(&mut |atom: &Atom, exponent: Exponent| match exponent.over(*step).to_integer() {
            Some(count) if atom == ours => value.powi(count),
            _ => Self::atom_power(atom, exponent),
        })
    }
}
