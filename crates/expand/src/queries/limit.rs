//! Limits. A series gives most; the rest are brought within its reach along each ray.

mod rewriting;
mod trend;

use branchwise_branch::Conditions;
use branchwise_expr::Expr;
use branchwise_functions::formula;
use branchwise_kernel::{Error, Result, attempt};
use branchwise_scalar::Scalar;
use itertools::Itertools;

use self::trend::Trend;
use crate::answer::Conditional;
use crate::engine::{by_cases, on_regions};
use crate::request::{Fault, Request};
use crate::rules;

/// How many limits may be open within one another.
const MOST_NESTED: usize = 6;

/// What a function does under each of some conditions, which exclude one another.
#[derive(Default)]
struct Trends {
    pieces: Vec<(Trend, Expr)>,
    nonzero: Vec<Scalar>,
    notes: Vec<String>,
}

/// The limit at the request's point, along each of its directions. The extent plays no part.
pub fn limit(request: &Request) -> Result<Conditional, Fault> {
    let (mut notes, mut met) = (Vec::new(), Vec::new());
    let cases = by_cases(&request.narrowed()?, &mut |request| {
        let Trends { pieces, nonzero, notes: more } = trends(request, 0)?;
        notes.extend(more);
        met.extend(pieces.iter().map(|piece| piece.0.clone()));
        Ok((pieces.into_iter().map(|(trend, condition)| (written(&trend), condition)).collect(), nonzero))
    })?;
    let is_decided = !met.contains(&Trend::Unknown);
    match (met.iter().map(|trend| written(trend).is_some()).all_equal_value(), is_decided) {
        (Ok(true), _) => {}
        (Ok(false), true) if cases.provided.is_true() => {
            return Err(Error::undefined("there is no limit: the function oscillates without end").into());
        }
        (Ok(false), true) => {
            return Err(
                Error::undefined(format!("the function oscillates without end, provided {}", cases.provided)).into()
            );
        }
        (Ok(false), false) => return Err(Error::undecided("cannot decide whether this grows or decays").into()),
        (_, true) if cases.provided.is_true() => {
            notes.push("Where the proviso fails, the function oscillates and has no limit.".into())
        }
        _ => notes.push("Where the proviso fails, no limit was found.".into()),
    }
    Ok(Conditional { notes: notes.into_iter().unique().collect(), ..Conditional::of_cases(cases) })
}

fn written(trend: &Trend) -> Option<Expr> {
    match trend {
        Trend::Tends(value) => Some(value.to_expr()),
        Trend::Grows(Some(direction)) if direction.is_one() => Some(formula("oo")),
        Trend::Grows(Some(direction)) => Some(direction.to_expr() * formula("oo")),
        Trend::Grows(None) => Some(formula("zoo")),
        Trend::Oscillates | Trend::Unknown | Trend::Excluded => None,
    }
}

fn trends(request: &Request, nesting: usize) -> Result<Trends, Fault> {
    match by_series(request, nesting) {
        Err(fault) if !fault.error.is_fatal() && nesting < MOST_NESTED => {
            attempt(rewriting::along_rays(request, nesting + 1))?.flatten().ok_or(fault)
        }
        result => result,
    }
}

fn by_series(request: &Request, nesting: usize) -> Result<Trends, Fault> {
    let (mut problem, mut atlas) = rules::problem(request.clone())?;
    problem.spacing.allows_waves = true;
    let solved = on_regions(&problem, &mut atlas, |cx| trend::trend(cx, nesting))?;
    let nonzero = solved.iter().flat_map(|solved| solved.findings.nonzero.clone()).collect();
    let notes = solved.iter().flat_map(|solved| solved.findings.notes.clone()).collect();
    let distinct = solved.iter().map(|solved| &solved.value).filter(|trend| **trend != Trend::Excluded).unique();
    let pieces = match distinct.collect_vec()[..] {
        [] | [Trend::Unknown] => return Err(Error::undecided("cannot decide whether this grows or decays").into()),
        [only] => vec![(only.clone(), Expr::truth(true))],
        ref several => {
            let variables = solved.iter().flat_map(|solved| solved.region.variables()).collect_vec();
            let worlds = atlas.worlds(&Default::default(), &variables)?;
            let owner = |world| solved.iter().find(|solved| atlas.contains(&solved.region, world));
            let found = worlds.iter().map(|world| Some(&owner(world)?.value)).collect_vec();
            let conditions = Conditions::new(&atlas, worlds.clone(), false, None)?;
            let piece = |trend: &&Trend| {
                let is_meant = |at: usize| found[at].filter(|it| **it != Trend::Excluded).map(|it| it == *trend);
                Ok::<_, Error>(((*trend).clone(), conditions.describe(is_meant)?))
            };
            several.iter().map(piece).try_collect()?
        }
    };
    Ok(Trends { pieces, nonzero, notes })
}

impl Trends {
    fn always(trend: Trend) -> Self {
        Self { pieces: vec![(trend, Expr::truth(true))], ..Self::default() }
    }

    /// The trend, if it is known and has no cases.
    fn only(&self) -> Option<&Trend> {
        self.pieces.iter().map(|piece| &piece.0).exactly_one().ok().filter(|trend| **trend != Trend::Unknown)
    }

    /// Whether nothing that was assumed, and no case, depends on a symbol. The limit is then uniform in it.
    fn is_uniform_in(&self, name: &str) -> bool {
        let factors = self.nonzero.iter().flat_map(Scalar::vanishing_factors).map(|factor| factor.to_expr());
        !factors.chain(self.pieces.iter().map(|piece| piece.1.clone())).any(|expr| expr.has_symbol(name))
    }
}
