//! Operands that have no costly part in common, expanded at the same time.
//!
//! Each gets an engine with its own copy of the atlas. Its work is kept only if it left the copy as it was, which
//! is usual, since a first pass at low order has already charted the corrections.

use branchwise_expr::{Expr, Kind};
use branchwise_kernel::parallel;
use branchwise_scalar::Exponent;
use itertools::Itertools;

use crate::engine::{Engine, Findings, Step, Stop};

/// Shorter series, or more of them, do not repay the copies.
const LEAST_ORDER: i64 = 100;
const MOST_SIBLINGS: usize = 16;

impl Engine<'_> {
    /// Works ahead on these expansions, so that `expand` may find them ready.
    pub fn expand_together<'a>(&mut self, requests: impl Iterator<Item = (&'a Expr, Exponent)>) -> Step<()> {
        let (mut siblings, mut parts) = (Vec::new(), Vec::new());
        for (node, order) in requests.filter(|request| request.1 >= LEAST_ORDER.into()) {
            let costly = node.subexpressions().filter(|part| is_costly(part) && self.varies(part)).collect_vec();
            if !costly.is_empty() && self.known(node, order).is_none() {
                siblings.push((node, order));
                parts.extend(costly);
            }
        }
        if !(2..=MOST_SIBLINGS).contains(&siblings.len()) || !parts.iter().all_unique() {
            return Ok(());
        }
        let results = parallel::map(siblings, |(node, order)| {
            let mut atlas = self.atlas.clone();
            let mut engine = self.fork(&mut atlas);
            match engine.expand(node, order) {
                Ok(_) if engine.atlas.size() == self.atlas.size() => {
                    Ok(Some((std::mem::take(&mut engine.expansions), engine.finish())))
                }
                Err(Stop::Failed(fault)) if fault.error.is_fatal() => Err(fault.error),
                _ => Ok(None),
            }
        })?;
        for (expansions, findings) in results.into_iter().flatten() {
            for (node, expansion) in expansions {
                if self.known(&node, expansion.0).is_none() {
                    self.expansions.insert(node, expansion);
                }
            }
            self.findings.absorb(findings);
        }
        Ok(())
    }
}

fn is_costly(node: &Expr) -> bool {
    match node.kind() {
        Kind::Power(base, exponent) => base.as_symbol().is_none() && exponent.as_integer().is_none_or(|n| n < 0),
        kind => matches!(kind, Kind::Call(..)),
    }
}

impl Findings {
    fn absorb(&mut self, other: Self) {
        let Self {
            nonzero,
            notes,
            logs,
            abbreviations,
            could_abbreviate,
            has_log,
            has_dropped,
            is_asymptotic,
            has_rivals,
        } = other;
        self.nonzero.extend(nonzero);
        self.notes.extend(notes);
        self.logs.extend(logs);
        let is_new = |found: &_| !self.abbreviations.contains(found);
        self.abbreviations.extend(abbreviations.into_iter().filter(is_new).collect_vec());
        self.could_abbreviate |= could_abbreviate;
        self.has_log |= has_log;
        self.has_dropped |= has_dropped;
        self.is_asymptotic |= is_asymptotic;
        self.has_rivals |= has_rivals;
    }
}

#[cfg(test)]
mod tests {
    use branchwise_expr::formula;

    use super::*;
    use crate::problem::Problem;
    use crate::regions::on_regions;
    use crate::{Extent, Request};

    #[test]
    fn operands_expand_alike_together_and_in_turn() {
        let sums = ["tan(sin(x)) + a*sin(tan(x))", "log(x^2 + x^3) + sqrt(x^2 - x^3*exp(x)) + 1/cos(x)"];
        for (sum, order) in sums.map(|sum| (formula(sum), Exponent::whole(LEAST_ORDER))) {
            let (problem, mut atlas) = Problem::new(Request::new(sum.clone(), "x", 0.into(), Extent::Known)).unwrap();
            let solved = on_regions(&problem, &mut atlas, |engine| {
                engine.expand(&sum, 3.into())?;
                let mut atlas = engine.atlas.clone();
                let mut alone = engine.fork(&mut atlas);
                let in_turn: Vec<_> = sum.kind().children().map(|term| alone.plain(term, order)).try_collect()?;
                engine.expand_together(sum.kind().children().map(|term| (term, order)))?;
                let ready = |term| engine.known(term, order).map(|value| value.0[0].series.clone());
                assert_eq!(sum.kind().children().map(ready).collect::<Option<Vec<_>>>(), Some(in_turn));
                Ok(())
            });
            assert!(!solved.unwrap().is_empty());
        }
    }
}
