//! Operands that have no costly part in common, expanded at the same time.
//!
//! Each gets an engine with its own copy of the atlas. Its work is kept only if it left the copy as it was, which
//! is usual, since a first pass at low order has already charted the corrections.

use branchwise_kernel::{cutoffs, parallel};
use branchwise_scalar::Exponent;
use itertools::Itertools;

use crate::engine::{Context, Driver, Step, Stop};
use crate::graph::{Kind, Node};

/// Works ahead on these expansions, so that `expand` may find them ready.
pub(crate) fn expand_together<'a>(cx: &mut Context, requests: impl Iterator<Item = (&'a Node, Exponent)>) -> Step<()> {
    let (mut operands, mut parts) = (Vec::new(), Vec::new());
    for (node, order) in requests.filter(|request| request.1 >= cutoffs::THREADED_OPERAND_ORDER.into()) {
        let costly = node.nodes().filter(|part| is_costly(part) && part.varies()).collect_vec();
        if !costly.is_empty() && cx.known(node, order).is_none() {
            operands.push((node, order));
            parts.extend(costly);
        }
    }
    if !(2..=cutoffs::THREADED_MOST_OPERANDS).contains(&operands.len()) || !parts.iter().all_unique() {
        return Ok(());
    }
    let results = parallel::map(operands, |(node, order)| {
        let mut atlas = cx.atlas.clone();
        let mut own = cx.fork(&mut atlas);
        match own.expand(node, order) {
            Ok(_) if own.atlas.size() == cx.atlas.size() => {
                Ok(Some((std::mem::take(&mut own.known.expansions), own.finish())))
            }
            Err(Stop::Failed(fault)) if fault.error.is_fatal() => Err(fault.error),
            _ => Ok(None),
        }
    })?;
    for (expansions, findings) in results.into_iter().flatten() {
        for (node, expansion) in expansions {
            if cx.known(&node, expansion.0).is_none() {
                cx.known.expansions.insert(node, expansion);
            }
        }
        cx.findings.absorb(findings);
    }
    Ok(())
}

fn is_costly(node: &Node) -> bool {
    match node.kind() {
        Kind::Power(base, _) if matches!(base.kind(), Kind::Known(_)) => true,
        Kind::Power(base, exponent) => {
            !matches!(base.kind(), Kind::Variable(_)) && exponent.as_integer().is_none_or(|n| n < 0)
        }
        kind => matches!(kind, Kind::Call(..)),
    }
}

#[cfg(test)]
mod tests {
    use branchwise_functions::formula;

    use super::*;
    use crate::engine::on_regions;
    use crate::scale::plain;
    use crate::{Extent, Request, rules};

    #[test]
    fn operands_expand_alike_together_and_in_turn() {
        let sums = ["tan(sin(x)) + a*sin(tan(x))", "log(x^2 + x^3) + sqrt(x^2 - x^3*exp(x)) + 1/cos(x)"];
        for (sum, order) in sums.map(|sum| (formula(sum), Exponent::whole(cutoffs::THREADED_OPERAND_ORDER))) {
            let (problem, mut atlas) = rules::problem(Request::new(sum.clone(), "x", 0.into(), Extent::Known)).unwrap();
            let solved = on_regions(&problem, &mut atlas, |cx| {
                let sum = &problem.function;
                cx.expand(sum, 3.into())?;
                let mut atlas = cx.atlas.clone();
                let mut alone = cx.fork(&mut atlas);
                let in_turn: Vec<_> = sum.kind().children().map(|term| plain(&mut alone, term, order)).try_collect()?;
                expand_together(cx, sum.kind().children().map(|term| (term, order)))?;
                let ready = |term| cx.known(term, order).map(|value| value.0[0].series.clone());
                assert_eq!(sum.kind().children().map(ready).collect::<Option<Vec<_>>>(), Some(in_turn));
                Ok(())
            });
            assert!(!solved.unwrap().is_empty());
        }
    }
}
