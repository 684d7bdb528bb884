//! Whether a function is singular at a point, on the sheet that is reached from the centre.

use branchwise_expand::{Extent, Over, without_remainders};
use branchwise_expr::{Expr, PolynomialRing};
use branchwise_functions::Primitive;
use branchwise_kernel::{Error, Result, attempt};
use branchwise_scalar::{Exponent, Reader};

use crate::balls::log_size;
use crate::flood::Found;
use crate::model::Monomial;
use crate::patch::{Patch, Sheet, Task, Trouble};
use crate::plane::{Chart, DEPTH, Plane};
use crate::program::{Program, Step};
use crate::search::period;
use crate::site::{self, LOCAL};

/// The orders to which a singular term is sought.
const DEPTHS: [i64; 3] = [DEPTH, 12, 40];
/// The angles by which a path may turn aside, to pass the removable points that lie in its way.
const DETOURS: [f64; 4] = [0.0, 0.11, -0.19, 0.29];

pub(crate) enum Verdict {
    Removable,
    /// With the function near the point, if it can be written.
    Singular(Option<Expr>),
}

/// The function must be analytic at all nearer points. `is_hidden` tells whether one of those may be in the way.
pub(crate) fn verdict(plane: &Plane, start: &Chart, found: &Found, is_hidden: bool) -> Result<Verdict> {
    let (program, Found { point, angle }) = (&plane.program, found);
    let (plan, site, output) =
        (program.plan(&program.outputs, &program.branching()), point.site(plane)?, program.outputs[0]);
    let (first, last) = (log_size(&start.patch.frame.radius) - 0.1, log_size(&plane.base(&point.z)));
    let mut walker = None;
    for detour in &DETOURS[is_hidden.into()..] {
        let from = plane.walker(start, (first.min(last - 0.4), angle + detour), 0);
        walker = plane.travel(&from, &plane.z((last - 0.4, angle + detour)), &plane.branches_of(&plan))?;
        if walker.is_some() {
            break;
        }
    }
    let mut walker = walker.ok_or_else(|| Error::undecided("the function cannot be followed to it"))?;
    for depth in DEPTHS {
        let mut chart = match plane.germ(&point.z, &site, &mut walker.clone(), &plan, depth) {
            // The engine needs only the sheet.
            Err(error) if !error.is_fatal() && depth == DEPTH => {
                plane.germ(&point.z, &site, &mut walker, &plane.branches_of(&plan), depth).map_err(|_| error)?
            }
            outcome => outcome?,
        };
        let local = |chart: &Chart, input: &[Expr]| chart.patch.local(program, output, input);
        let singular = |chart: &Chart| Verdict::Singular(local(chart, &[Expr::symbol(plane.variable())]));
        let is_shown = |chart: &Chart| {
            chart.patch.models[output]
                .iter()
                .flat_map(|it| &it.terms)
                .any(|it| !it.0.is_analytic() && !it.1.contains_zero())
        };
        let Some(model) = &chart.patch.models[output] else {
            let local = site.inputs.as_ref().and_then(|inputs| local(&chart, inputs));
            if is_essential(program, &chart.patch, output)
                || local.map(|local| is_expanded_singular(&local, program.branching().is_empty())).transpose()?
                    == Some(true)
            {
                return Ok(singular(&chart));
            }
            break;
        };
        if !is_shown(&chart)
            && (model.turn.is_some_and(Exponent::is_zero) || period(plane, &chart) == Some(1))
            && model.order().is_none_or(|it| !it.is_negative())
        {
            let task = Task { program, plan: &plan, sheet: Sheet::Principal, site: Some(&site) };
            match task.settle(&mut chart.patch, output, Exponent::ZERO) {
                Ok(()) if !is_shown(&chart) => return Ok(Verdict::Removable),
                Err(Trouble::Stuck(error)) => return Err(error),
                _ => {}
            }
        }
        if is_shown(&chart) {
            return Ok(singular(&chart));
        }
    }
    Err(Error::undecided("no singular term was found there"))
}

/// Whether a step is proved to be no algebraic function of real powers and logarithms, as exp(1/s) and s^I are not.
fn is_essential(program: &Program, patch: &Patch, place: usize) -> bool {
    let leading = |place: usize| patch.models[place].as_ref()?.first().filter(|first| !first.1.contains_zero());
    let has_one = |parts: &[usize], is_tame: &dyn Fn(usize) -> bool| {
        let others: Vec<_> = parts.iter().filter(|part| !is_tame(**part)).collect();
        matches!(others[..], [only] if is_essential(program, patch, *only))
    };
    match &program.steps[place] {
        Step::Sum(terms) => has_one(terms, &|term| patch.models[term].is_some()),
        Step::Product(factors) => has_one(factors, &|factor| leading(factor).is_some()),
        Step::Whole(base, _) => is_essential(program, patch, *base),
        Step::Entire(kind, operand) => match leading(*operand) {
            Some((monomial, factor)) if monomial == Monomial::new(Exponent::ZERO, 1) => {
                !if matches!(kind, Primitive::Sin | Primitive::Cos) { factor.re() } else { factor.im() }.contains_zero()
            }
            Some((monomial, _)) => monomial < Monomial::ONE,
            None => is_essential(program, patch, *operand),
        },
        _ => false,
    }
}

/// Whether the engine finds a term that no analytic function has.
fn is_expanded_singular(local: &Expr, is_single_valued: bool) -> Result<bool> {
    for (order, over) in DEPTHS[..2].iter().zip([Over::Right, if is_single_valued { Over::Left } else { Over::Right }])
    {
        let order = Exponent::whole(*order);
        let Some(series) = attempt(site::expansion(local, order, over.clone()))? else {
            let request = site::request(local, Extent::Terms(order.floor() as usize), over);
            let Some(series) = attempt(branchwise_expand::asymptotic(&request, None).map_err(|fault| fault.error))?
            else {
                continue;
            };
            let is_polynomial = |sum: &Expr| PolynomialRing::containing(&[&without_remainders(sum)], &[LOCAL]).is_ok();
            if matches!(&series.cases[..], [case] if !is_polynomial(&case.sum)) {
                return Ok(true);
            }
            continue;
        };
        for part in &series.parts {
            for term in &part.terms {
                let is_plain =
                    part.factor.symbols().is_empty() && term.exponent.is_integer() && term.exponent.sign().is_ge();
                let coefficient = Reader::default().read(&term.coefficient)?;
                if !(is_plain && coefficient.is_constant()) && attempt(coefficient.is_zero())? == Some(false) {
                    return Ok(true);
                }
            }
        }
    }
    Ok(false)
}
