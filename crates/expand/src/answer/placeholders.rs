//! Abbreviations while a series is folded. Each is a symbol in the terms, and its sum is folded beside them as one
//! more term, so that the corrections in it get their names and conditions as any others do.

use branchwise_branch::{Folded, Terms};
use branchwise_expr::Expr;
use branchwise_kernel::{Result, parallel};
use branchwise_scalar::{Domain, Exponent, Role, Scalar, Symbol, Traits};
use branchwise_series::Series;
use itertools::Itertools;

use super::{Abbreviation, Summand};

/// The sums are the terms of the essential factor of this number, and their exponents number them.
pub(crate) const SUMS: usize = usize::MAX;

/// No user can write such a name, and it is about as long as what it stands for.
fn name(number: Exponent) -> String {
    format!("\0abbreviation {number}")
}

/// The abbreviations of all regions, each with its symbol.
pub(crate) struct Placeholders<'a>(Vec<(&'a Abbreviation, Scalar)>);

impl<'a> Placeholders<'a> {
    pub fn new(all: impl Iterator<Item = &'a Abbreviation>) -> Self {
        let with_symbol = |(number, known): (i64, &'a Abbreviation)| {
            let role = if known.sum.has(Traits::SLOW) { Role::Slow } else { Role::Parameter };
            (known, Symbol::new(role, Expr::symbol(&name(number.into())), Domain::default()).into())
        };
        Self((0..).zip(all.unique_by(|known| &known.atom)).map(with_symbol).collect())
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// The part with symbols for its abbreviations. A bounded constant term is multiplied out, since it must be
    /// compared with the value at the point.
    pub fn put_in(&self, part: &Summand) -> Result<Summand> {
        if self.0.is_empty() {
            return Ok(part.clone());
        }
        let terms = parallel::map(part.series.terms(), |(exponent, coefficient)| {
            let is_full = exponent.is_zero() && !coefficient.has(Traits::SLOW);
            let pairs = self.0.iter().map(|(known, symbol)| (&known.atom, if is_full { &known.sum } else { symbol }));
            Ok((*exponent, coefficient.replace_atoms(pairs)?))
        })?;
        Ok(Summand { growth: part.growth.clone(), series: Series::from_terms(terms, part.series.order()) })
    }

    /// The sums that go beside the terms of each region. One that is the same in all directions goes beside all.
    pub fn sums(&self, regions: &[&Terms]) -> Vec<Terms> {
        let mut sums = vec![Terms::new(); regions.len()];
        for (number, (known, symbol)) in (0..).zip(&self.0) {
            let holds =
                |terms: &&Terms| terms.values().any(|term| term.bases().any(|base| symbol.bases().contains(&base)));
            let users = regions.iter().map(holds).collect_vec();
            let is_shared = !known.sum.has(Traits::WINDING) && users.contains(&true);
            for (sums, _) in sums.iter_mut().zip(users).filter(|pair| pair.1 || is_shared) {
                sums.insert((SUMS, Exponent::whole(number)), known.sum.clone());
            }
        }
        sums
    }
}

/// The name of each of these many symbols, and what it stands for, with corrections by name.
pub(crate) fn meanings(folded: &Folded, count: usize) -> Vec<(String, Expr)> {
    let meaning = |number: Exponent| {
        // This reads log(z) + log(2) + Omega*I, and is never a product.
        let terms = folded.coefficient(&(SUMS, number)).terms().into_iter().map(|(number, key)| key.scale(&number));
        let terms =
            terms.sorted_by_key(|term| (term.has(Traits::NAMED), !term.has(Traits::SLOW), term.is_imaginary_in_form()));
        (name(number), Expr::sum(terms.map(|term| term.to_expr())))
    };
    (0..count as i64).map(Exponent::whole).map(meaning).collect()
}
