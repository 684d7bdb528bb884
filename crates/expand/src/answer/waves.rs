//! Pairs of factors exp(r + I*w) and exp(r - I*w), written with cos(w) and sin(w) along the real axis.

use branchwise_branch::{Approach, Folded, Terms};
use branchwise_expr::Expr;
use branchwise_kernel::Result;
use branchwise_scalar::{Exponent, Scalar};
use branchwise_series::Series;
use itertools::Itertools;

use super::layout::Layout;

/// The factor at `rising` is exp(envelope + I*phase), and that at `falling` is its conjugate.
pub(crate) struct Wave {
    pub rising: usize,
    pub falling: usize,
    pub envelope: Series,
    pub phase: Expr,
}

impl Layout {
    pub fn waves(&self) -> Result<Vec<Wave>> {
        let is_real_power = |exponent: Exponent| match self.frame.approach {
            Approach::Complex => false,
            Approach::Positive => exponent.is_negative(),
            _ => exponent.is_negative() && exponent.to_integer().is_some(),
        };
        let is_real =
            |(exponent, coefficient): &(Exponent, Scalar)| is_real_power(*exponent) && coefficient.signs().is_some();
        let mut waves: Vec<Wave> = Vec::new();
        for (rising, falling) in (0..self.factors.len()).tuple_combinations().flat_map(|(a, b)| [(a, b), (b, a)]) {
            let (first, second) = (&self.factors[rising], &self.factors[falling]);
            let phase = first.growth.minus(&second.growth)?.scale(&-Scalar::i().half());
            let envelope = first.growth.plus(&second.growth)?.scale(&Exponent::HALF.into());
            let is_wave = phase.terms().iter().all(is_real)
                && envelope.terms().iter().all(|term| term.0.is_zero() || is_real(term))
                && phase.first().is_some_and(|first| !first.1.looks_negative());
            if is_wave && first.remainder == second.remainder {
                waves.push(Wave { rising, falling, envelope, phase: self.frame.write(&phase) });
            }
        }
        Ok(waves)
    }
}

impl Wave {
    /// The series with the multiple of the cosine at `rising`, and that of the sine at `falling`.
    pub fn turn(&self, mut folded: Folded) -> Result<Folded> {
        for terms in [&mut folded.common].into_iter().chain(folded.groups.iter_mut().map(|group| &mut group.1)) {
            self.turn_terms(terms)?;
        }
        Ok(folded)
    }

    fn turn_terms(&self, terms: &mut Terms) -> Result<()> {
        let keys = terms.keys().filter(|key| [self.rising, self.falling].contains(&key.0));
        for exponent in keys.map(|key| key.1).unique().collect_vec() {
            let [a, b] = [self.rising, self.falling].map(|index| terms.remove(&(index, exponent)).unwrap_or_default());
            terms.insert((self.rising, exponent), (&a + &b).tidy()?);
            terms.insert((self.falling, exponent), ((a - b) * Scalar::i()).tidy()?);
        }
        terms.retain(|_, term| !term.is_plainly_zero());
        Ok(())
    }
}
