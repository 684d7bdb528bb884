//! A series that differs between worlds, as A + C1*B1 + C2*B2 + ..., where only the C depend on the world.

use std::collections::{BTreeMap, HashMap};

use branchwise_kernel::{Result, budget, parallel};
use branchwise_scalar::{Exponent, Scalar, Traits};
use itertools::Itertools;

use crate::{Atlas, Region, TELLING_TERMS, Variable, World};

/// Coefficients that are not zero, by the number of their essential factor and their exponent.
pub type Terms = BTreeMap<(usize, Exponent), Scalar>;

/// The series on one region. Its coefficients may hold variables of the atlas.
#[derive(Clone, Debug)]
pub struct Leaf {
    pub region: Region,
    pub terms: Terms,
}

impl Leaf {
    /// The variables on which the leaf and its region depend.
    pub fn variables(&self) -> impl Iterator<Item = Variable> + '_ {
        self.terms.values().flat_map(Variable::all_in).chain(self.region.variables()).unique()
    }
}

/// One product C*B.
pub(crate) struct Summand {
    /// C, in each world.
    pub values: Vec<Scalar>,
    /// C, in the variables of the atlas, if it has one form in all worlds.
    pub formula: Option<Scalar>,
    pub terms: Terms,
}

pub(crate) fn add_multiple(sum: &mut Terms, factor: &Scalar, terms: &Terms) -> Result<()> {
    if factor.is_plainly_zero() {
        return Ok(());
    }
    let pairs = terms.iter().map(|(key, coefficient)| (*key, sum.remove(key), coefficient)).collect_vec();
    let total = |(key, old, coefficient): (_, Option<Scalar>, &Scalar)| {
        let multiple = factor * coefficient;
        Ok((key, old.map_or_else(|| multiple.clone(), |old| old + &multiple).tidy()?))
    };
    let totals: Result<Vec<_>> =
        if pairs.len() > TELLING_TERMS { parallel::map(pairs, total) } else { pairs.into_iter().map(total).collect() };
    sum.extend(totals?.into_iter().filter(|term| !term.1.is_plainly_zero()));
    Ok(())
}

/// The constant c with `ours` = c*`theirs`, if there is one. The second list is not all zero.
pub(crate) fn ratio<'a>(pairs: impl Iterator<Item = (&'a Scalar, &'a Scalar)> + Clone) -> Result<Option<Scalar>> {
    let Some((ours, theirs)) = pairs.clone().find(|pair| !pair.1.is_plainly_zero()) else { return Ok(None) };
    // Rough values rule out most pairs, where the exact quotient may be vast.
    let rough = |scalar: &Scalar| scalar.ball(128);
    let (top, bottom) = (rough(ours), rough(theirs));
    if pairs.clone().dedup().take(8).any(|pair| !(rough(pair.0) * &bottom - rough(pair.1) * &top).contains_zero()) {
        return Ok(None);
    }
    let (ours, theirs) = (ours.collect(Traits::VARIABLE), theirs.collect(Traits::VARIABLE));
    if theirs[0].1.is_zero().unwrap_or(true) {
        return Ok(None);
    }
    let ratio = ours[0].1.div(&theirs[0].1)?.tidy()?;
    for (ours, theirs) in pairs.dedup() {
        if !(ours - &ratio * theirs).is_zero_if_decided()? {
            return Ok(None);
        }
    }
    Ok(Some(ratio))
}

impl Summand {
    /// Replaces C by factor*C + shift.
    pub fn transform(&mut self, factor: &Scalar, shift: &Scalar) -> Result<()> {
        let mut known = HashMap::new();
        for value in &mut self.values {
            if !known.contains_key(value) {
                known.insert(value.clone(), (factor * &*value + shift).tidy()?);
            }
            *value = known[value].clone();
        }
        self.formula = self.formula.take().map(|formula| factor * formula + shift);
        Ok(())
    }

    /// Whether C is a power of another C that has many values. Such a power reads best as one.
    fn is_power_of(&self, other: &Self) -> bool {
        let degree =
            self.formula.as_ref().zip(other.formula.as_ref()).and_then(|(ours, theirs)| ours.coefficients_in(theirs));
        degree.is_some_and(|coefficients| coefficients.len() > 2) && other.values.iter().unique().count() > 2
    }

    /// C less its first value.
    fn changes(&self) -> Result<Vec<Scalar>> {
        self.values
            .iter()
            .map(
                |value| if *value == self.values[0] { Ok(Scalar::default()) } else { (value - &self.values[0]).tidy() },
            )
            .collect()
    }
}

/// A, and the other summands, none of which is an affine function of another.
pub(crate) fn separate(atlas: &Atlas, leaves: &[&Leaf], worlds: &[World]) -> Result<(Terms, Vec<Summand>)> {
    let (mut common, mut pending) = (None::<Terms>, Vec::new());
    for leaf in leaves {
        let inside: Vec<_> = worlds.iter().map(|world| atlas.contains(&leaf.region, world)).collect();
        let mut groups: BTreeMap<Scalar, Terms> = BTreeMap::new();
        for (key, coefficient) in &leaf.terms {
            for (function, rest) in coefficient.collect(Traits::WINDING) {
                groups.entry(function).or_default().insert(*key, rest);
            }
        }
        match &common {
            Some(first) => add_multiple(groups.entry(1.into()).or_default(), &(-1).into(), first)?,
            None => common = Some(groups.remove(&1.into()).unwrap_or_default()),
        }
        for (function, terms) in groups {
            let mut found = atlas
                .evaluate(&function, worlds.iter().zip(&inside).filter(|pair| *pair.1).map(|pair| pair.0))?
                .into_iter();
            let values =
                inside.iter().map(|inside| inside.then(|| found.next()).flatten().unwrap_or_default()).collect();
            pending.push(Summand { values, formula: (leaves.len() == 1).then_some(function), terms });
        }
    }
    // Low powers of the variables come first, so that higher ones are written in them.
    pending.sort_by_cached_key(|summand| {
        std::cmp::Reverse(summand.formula.as_ref().map(|formula| formula.to_expr().text_length()))
    });
    let (mut common, mut kept) = (common.unwrap_or_default(), Vec::<Summand>::new());
    'pending: while let Some(summand) = pending.pop() {
        budget::poll()?;
        let changes = summand.changes()?;
        if summand.terms.is_empty() || changes.iter().all(Scalar::is_plainly_zero) {
            add_multiple(&mut common, &summand.values[0], &summand.terms)?;
            continue;
        }
        for index in 0..kept.len() {
            let other = &mut kept[index];
            if summand.terms.keys().eq(other.terms.keys())
                && let Some(factor) = ratio(summand.terms.values().zip(other.terms.values()))?
            {
                for (sum, value) in other.values.iter_mut().zip(&summand.values) {
                    *sum = &*sum + &factor * value;
                }
                other.formula = other.formula.take().zip(summand.formula).map(|(ours, theirs)| ours + factor * theirs);
            } else if !summand.is_power_of(other)
                && let Some(factor) = ratio(changes.iter().zip(&other.changes()?))?.filter(Scalar::is_polynomial)
            {
                add_multiple(&mut common, &(&summand.values[0] - &factor * &other.values[0]), &summand.terms)?;
                add_multiple(&mut other.terms, &factor, &summand.terms)?;
            } else {
                continue;
            }
            pending.push(kept.remove(index));
            continue 'pending;
        }
        kept.push(summand);
    }
    Ok((common, kept))
}
