//! Work on every region: it is done again wherever a rule asks for a split.

use branchwise_branch::{Atlas, Conditions, Region};
use branchwise_expr::Expr;
use branchwise_kernel::budget::{self, Limit};
use itertools::Itertools;

use super::{Context, Problem, Step, Stop};
use crate::answer::Solved;
use crate::request::Fault;

/// The distinct results on some regions, each with the condition under which it holds. A region with none may go with any.
pub(crate) fn described<T, U: Clone + PartialEq>(
    atlas: &Atlas,
    solved: &[Solved<T>],
    result: impl Fn(&T) -> Option<U>,
) -> branchwise_kernel::Result<Vec<(U, Expr)>> {
    let results = solved.iter().map(|solved| result(&solved.value)).collect_vec();
    let is_first = |(place, result): &(usize, &Option<U>)| !results[..*place].contains(result);
    let distinct = results.iter().enumerate().filter(is_first).filter_map(|found| found.1.clone()).collect_vec();
    if let [only] = &distinct[..] {
        return Ok(vec![(only.clone(), Expr::truth(true))]);
    }
    let variables = solved.iter().flat_map(|solved| solved.region.variables()).collect_vec();
    let worlds = atlas.worlds(&Default::default(), &variables)?;
    let owner = |world| solved.iter().position(|solved| atlas.contains(&solved.region, world));
    let found = worlds.iter().map(|world| results[owner(world)?].as_ref()).collect_vec();
    let conditions = Conditions::new(atlas, worlds.clone(), false, None)?;
    let piece =
        |result: U| conditions.describe(|at| found[at].map(|it| *it == result)).map(|condition| (result, condition));
    distinct.into_iter().map(piece).collect()
}

pub(crate) fn on_regions<T>(
    problem: &Problem,
    atlas: &mut Atlas,
    work: impl Fn(&mut Context) -> Step<T>,
) -> Result<Vec<Solved<T>>, Fault> {
    let (mut pending, mut solved, mut runs) = (vec![Region::default()], Vec::new(), 0.0);
    while let Some(region) = pending.pop() {
        runs += 1.0;
        budget::require(Limit::Cases, runs)?;
        let mut cx = Context::new(problem, atlas, region.clone());
        match work(&mut cx) {
            Ok(value) => solved.push(Solved { region, value, findings: cx.finish() }),
            Err(Stop::Split(variable)) => {
                let parts = atlas.split(&region, variable)?;
                log::debug!("the directions split into {} regions, and the work starts again on each", parts.len());
                pending.extend(parts.into_iter().rev());
            }
            Err(Stop::Failed(fault)) => return Err(fault),
        }
    }
    Ok(solved)
}
