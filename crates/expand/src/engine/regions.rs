//! Work on every region: it is done again wherever a rule asks for a split.

use branchwise_branch::{Atlas, Region};
use branchwise_kernel::budget::{self, Limit};

use super::{Context, Problem, Step, Stop};
use crate::answer::Solved;
use crate::request::Fault;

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
