//! Multiple zeta values in products of simpler ones, by the double shuffle relations.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use branchwise_expr::Expr;
use branchwise_kernel::{Rational, Result, budget};

use super::hpl;
use super::words::{Word, indices, shuffle, stuffle};
use crate::prelude::*;

const GREATEST_WEIGHT: usize = 9;

/// For each weight, the values that the relations give in others.
static REDUCTIONS: [OnceLock<BTreeMap<Word, Expr>>; GREATEST_WEIGHT + 1] = [const { OnceLock::new() }; _];

/// The value at 1 of a word that starts with 0 and ends with 1, in simpler ones.
pub(super) fn reduced(word: &[u8]) -> Result<Option<Expr>> {
    let Some(known) = REDUCTIONS.get(word.len()) else { return Ok(None) };
    if known.get().is_none() {
        let found = reductions(word.len())?;
        known.get_or_init(|| found);
    }
    Ok(known.get().and_then(|known| known.get(word)).cloned())
}

/// An unknown in the relations. The greatest is eliminated first.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Value {
    /// zeta(k) times the value of a word.
    Product(usize, Word),
    /// A word, after the number of its indices.
    Own(usize, Word),
}

type Relation = BTreeMap<Value, Rational>;

fn convergent_words(weight: usize) -> impl Iterator<Item = Word> {
    let inner = weight - 2;
    (0..1_u32 << inner)
        .map(move |bits| [0].into_iter().chain((0..inner).map(|k| (bits >> k & 1) as u8)).chain([1]).collect())
}

fn add(relation: &mut Relation, terms: impl IntoIterator<Item = (Value, Rational)>, factor: &Rational) {
    for (value, multiple) in terms {
        let total = relation.remove(&value).unwrap_or_default() + multiple * factor;
        relation.extend((!total.is_zero()).then_some((value, total)));
    }
}

/// The two products of two values are equal; with the word 1 too, whose divergent terms cancel (Hoffman).
fn relations(weight: usize) -> Result<Vec<Relation>> {
    let own = |(word, multiple): (Word, Rational)| (Value::Own(indices(&word).len(), word), multiple);
    let mut found = Vec::new();
    for first in 1..weight.saturating_sub(1) {
        let lefts: Vec<_> = if first == 1 { vec![vec![1]] } else { convergent_words(first).collect() };
        for (left, right) in itertools::iproduct!(lefts, convergent_words(weight - first).collect::<Vec<_>>()) {
            let sums: Relation = stuffle(&left, &right).into_iter().map(own).collect();
            if first > 1 && indices(&left).len() == 1 {
                found.push(
                    sums.clone().into_iter().chain([(Value::Product(first, right.clone()), (-1).into())]).collect(),
                );
            }
            if 2 * first <= weight {
                let mut relation = sums;
                add(&mut relation, shuffle(&left, &right)?.into_iter().map(own), &(-1).into());
                found.push(relation);
            }
        }
    }
    Ok(found)
}

fn reductions(weight: usize) -> Result<BTreeMap<Word, Expr>> {
    // Each row gives its unknown in lesser ones that have no row.
    let mut rows = BTreeMap::<Value, Relation>::new();
    for given in relations(weight)? {
        budget::poll()?;
        let mut relation = Relation::new();
        for (value, multiple) in given {
            add(&mut relation, rows.get(&value).cloned().unwrap_or_else(|| [(value, 1.into())].into()), &multiple);
        }
        let Some((greatest @ Value::Own(..), multiple)) = relation.pop_last() else { continue };
        let mut row = Relation::new();
        add(&mut row, relation, &-multiple.inverse()?);
        for other in rows.values_mut() {
            if let Some(multiple) = other.remove(&greatest) {
                add(other, row.clone(), &multiple);
            }
        }
        rows.insert(greatest, row);
    }
    let written = |(value, multiple): (Value, Rational)| match value {
        Value::Product(k, word) => Expr::from(multiple) * Expr::from(k as i64).apply("zeta") * hpl(&word, &1.into()),
        Value::Own(_, word) => Expr::from(multiple) * hpl(&word, &1.into()),
    };
    let entry = |(value, row): (Value, Relation)| {
        let (Value::Own(_, word) | Value::Product(_, word)) = value;
        (word, Expr::sum(row.into_iter().map(written)))
    };
    Ok(rows.into_iter().map(entry).collect())
}
