//! Several logarithms of positive values as one, such as log(4*pi*mu^2/m^2), whose powers would be long multiplied out.

use branchwise_expr::Expr;
use branchwise_functions::prelude::*;
use branchwise_kernel::Rational;
use itertools::Itertools;

use crate::atom::{Atom, Kind};
use crate::{Domain, Exponent, Role, Scalar, Signs, Symbol, Traits};

/// Fewer logarithms are left apart.
const LEAST_LOGARITHMS: usize = 3;
/// So are those of more terms than this, or with greater powers under the one logarithm.
const MOST_TERMS: usize = 5000;
const MOST_POWER: i64 = 12;

impl Scalar {
    /// The scalar as a polynomial in the one sum of logarithms that its highest terms show, if parameters are in it.
    pub(super) fn in_one_logarithm(&self) -> Option<Expr> {
        if !self.has(Traits::PARAMETER) || self.has(Traits::SLOW | Traits::WINDING) || self.term_count() > MOST_TERMS {
            return None;
        }
        let is_real_log = |atom: &&Atom| matches!(atom.kind(), Kind::Log(inner) if inner.as_term().is_some() && inner.signs() == Some(Signs::POSITIVE));
        let logs = self.powers().map(|power| &power.0).filter(is_real_log).unique().sorted().collect_vec();
        let pivot = *logs.iter().rfind(|atom| !atom.is_constant()).filter(|_| logs.len() >= LEAST_LOGARITHMS)?;
        // In c*(p + r*q + ...)^d, the term p^(d - 1)*q has r*d times the coefficient of p^d.
        let numerator = self.numerator();
        let degree =
            |monomial: &[(Atom, Exponent)]| monomial.iter().find(|power| power.0 == *pivot).map(|power| power.1);
        let (top, number) = numerator.0.iter().max_by_key(|term| degree(&term.0))?;
        let (highest, unknown) = (number * Rational::from(degree(top)?), Self::term(&[(pivot.clone(), Exponent::ONE)]));
        let below = Self::term(top).div(&unknown).ok()?;
        let mut ratios = Vec::new();
        for log in &logs {
            let term = &below * Self::term(&[((*log).clone(), Exponent::ONE)]);
            let found = numerator.0.iter().find(|known| term.as_term().is_some_and(|term| term.0 == known.0));
            let ratio = if *log == pivot { Some(1.into()) } else { found.and_then(|found| found.1.div(&highest).ok()) };
            ratios.extend(ratio.map(|ratio| (*log, ratio)));
        }
        let unit = ratios.iter().fold(Rational::default(), |gcd, ratio| gcd.gcd(&ratio.1));
        let (mut product, mut others) = (Self::from(1), Self::default());
        for (log, ratio) in &ratios {
            let power = ratio.div(&unit).ok()?.to_i64().filter(|power| power.abs() <= MOST_POWER)?;
            product = product * log.kind().operands().next()?.powi(power).ok()?;
            if *log != pivot {
                others = others + Self::term(&[((*log).clone(), Exponent::ONE)]).scale(ratio);
            }
        }
        let joined = Self::from(Symbol::new(Role::Parameter, product.to_expr().apply("log"), Domain::real()));
        let value = joined.scale(&unit) - others;
        let rewritten = self.map_powers(&mut |atom, exponent| match exponent.to_integer() {
            Some(count) if atom == pivot && count > 0 => value.powi(count),
            _ => Self::atom_power(atom, exponent),
        });
        Some(rewritten.ok()?.to_expr()).filter(|_| ratios.len() >= LEAST_LOGARITHMS)
    }
}
