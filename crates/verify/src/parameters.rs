//! The values at which parameters are tried.

use std::collections::BTreeSet;

use branchwise_expr::{Comparator, Expr, Kind};
use branchwise_functions::formula;
use branchwise_kernel::budget::{self, Limit};
use branchwise_kernel::{Rational, Result, attempt};
use branchwise_scalar::Reader;
use itertools::Itertools;

use crate::{Bindings, Claim};

/// Generic, on the usual cuts, and 0.
const USUAL: [&str; 7] = ["3/7 + 2*I/5", "-7/3", "5/2", "9*I/4", "2/7", "-2/5", "0"];
/// The steps from a bound to the values that are tried beside it.
const STEPS: [&str; 5] = ["3/7", "-3/7", "5/2", "-5/2", "0"];

type Trial<'a> = Vec<(&'a str, Expr)>;

/// Every choice of parameters to try: first the usual values, and then those that conditions single out.
pub(crate) fn trials<'a>(claim: &'a Claim, answer: &'a Expr) -> Result<Vec<Trial<'a>>> {
    let mut names: BTreeSet<_> = [&claim.function, answer, &claim.point].into_iter().flat_map(Expr::symbols).collect();
    names.remove(claim.variable.as_str());
    let pools: Vec<_> = names.iter().map(|name| pool(name, &claim.assumptions)).try_collect()?;
    let trial = |index: usize| -> Option<Trial> {
        let value = |(place, pool): (usize, &Vec<Expr>)| pool.iter().cycle().nth(index + 2 * place).cloned();
        Some(names.iter().copied().zip(pools.iter().enumerate().map(value).collect::<Option<Vec<_>>>()?).collect())
    };
    let usual = (0..pools.iter().map(Vec::len).max().unwrap_or(1)).filter_map(trial).collect_vec();

    let mut special = Vec::new();
    // The function may change its branch with the sign of a sum of parameters, as sqrt((a - 40)^2) does.
    let sums = claim.function.subexpressions().filter(|part| matches!(part.kind(), Kind::Sum(_)));
    let signs = sums.map(|sum| sum.compare(Comparator::Less, &0.into())).collect_vec();
    let parts = std::iter::once(answer).chain(&claim.hints).chain(&signs).flat_map(Expr::subexpressions).unique();
    for condition in parts.filter(|part| matches!(part.kind(), Kind::Relation(..) | Kind::And(_))) {
        for start in &usual {
            let found = admitted(singled_out(condition, start, &claim.variable)?, &claim.assumptions)?;
            if !found.is_empty() {
                special.extend(found);
                break;
            }
        }
    }
    let trials = admitted(usual, &claim.assumptions)?.into_iter().chain(special).unique().collect_vec();
    budget::require(Limit::Cases, trials.len() as f64)?;
    Ok(trials)
}

fn admitted<'a>(trials: Vec<Trial<'a>>, assumptions: &[Expr]) -> Result<Vec<Trial<'a>>> {
    let mut kept = Vec::new();
    for trial in trials {
        let conditions = Expr::and(assumptions.iter().map(|fact| fact.substitute(&trial)));
        if matches!(attempt(Reader::default().holds(&conditions))?, Some(Some(true) | None)) {
            kept.push(trial);
        }
    }
    Ok(kept)
}

/// The usual values of one parameter, and those near its bounds, as far as they suit the assumptions.
fn pool(name: &str, assumptions: &[Expr]) -> Result<Vec<Expr>> {
    let bound = |part: &Expr| match part.kind() {
        Kind::Relation(Comparator::Equal | Comparator::NotEqual, ..) => None,
        Kind::Relation(_, left, right) if part.has_symbol(name) => left.as_number().or(right.as_number()).cloned(),
        _ => None,
    };
    let bounds = assumptions.iter().flat_map(Expr::subexpressions).filter_map(bound).sorted().dedup().collect_vec();
    let beside = bounds.iter().cartesian_product(STEPS).map(|(bound, step)| Expr::from(bound.clone()) + formula(step));
    let between = bounds.iter().tuple_windows().map(|(low, high)| low + (high - low) * Rational::ratio(3, 7));
    let values = USUAL.map(formula).into_iter().chain(beside).chain(between.map(Expr::from)).unique();
    let trials = admitted(values.map(|value| vec![(name, value)]).collect(), assumptions)?;
    Ok(trials.into_iter().flatten().map(|binding| binding.1).collect())
}

/// Trials like `start` that lie on the boundary of a condition, and on both sides if it is an inequality. For several
/// conditions at once, it is the trial on all their equations.
fn singled_out<'a>(condition: &Expr, start: &Trial<'a>, variable: &str) -> Result<Vec<Trial<'a>>> {
    use Comparator::{Equal, NotEqual};
    let mut found = Vec::new();
    match condition.kind() {
        Kind::Relation(..) if condition.has_symbol(variable) => {}
        Kind::Relation(comparator, left, right) => {
            let steps = if matches!(comparator, Equal | NotEqual) { &["0"] } else { &STEPS[..] };
            if let Some((place, root, unit)) = linear_root(&(left - right), start)? {
                for step in steps {
                    let mut trial = start.clone();
                    trial[place].1 = Reader::default().read(&(&root + &unit * formula(step)))?.to_expr();
                    found.push(trial);
                }
            }
        }
        Kind::And(parts) => {
            let equations = parts.iter().filter(|part| matches!(part.kind(), Kind::Relation(Equal, ..))).collect_vec();
            // A later equation may move a parameter on which an earlier one depends.
            for equation in equations.iter().chain(&equations) {
                let next = singled_out(equation, found.first().unwrap_or(start), variable)?;
                found = if next.is_empty() { found } else { next };
            }
        }
        _ => {}
    }
    Ok(found)
}

/// The place of a parameter, a value for it at which `gap` is 0, and the axis, 1 or I, on which that was found by the
/// secant rule. The rule is exact where the gap is linear, as it is where the engine names a case.
fn linear_root(gap: &Expr, trial: &Bindings) -> Result<Option<(usize, Expr, Expr)>> {
    let places = (0..trial.len()).filter(|place| gap.has_symbol(trial[*place].0));
    for (place, unit) in places.cartesian_product([formula("1"), formula("I")]) {
        let at = |value: Expr| Reader::default().read(&gap.substitute(&[(trial[place].0, value)]).substitute(trial));
        let root = || {
            let (first, second) = (at(0.into())?, at(unit.clone())?);
            let root = (first.div(&(&first - second))? * Reader::default().read(&unit)?).tidy()?.to_expr();
            at(root.clone())?.is_zero().map(|is_root| is_root.then_some(root))
        };
        if let Some(Some(root)) = attempt(root())? {
            return Ok(Some((place, root, unit)));
        }
    }
    Ok(None)
}
