//! Residues at isolated singular points.

use branchwise_expr::formula;
use branchwise_kernel::Error;
use branchwise_scalar::{Exponent, Scalar};
use branchwise_series::{Elementary, Series};

use crate::cases::by_cases;
use crate::engine::Fault;
use crate::problem::Problem;
use crate::survey::Survey;
use crate::value::Part;
use crate::{Conditional, Request};

/// How far past its term the series is searched for signs of a branch point.
const LOOKOUT: Exponent = Exponent::whole(4);

/// The residue of f*dz at the request's point. The extent plays no part.
pub fn residue(request: &Request) -> Result<Conditional, Fault> {
    let mut request = request.narrowed()?;
    if [formula("oo"), formula("-oo")].contains(&request.point) {
        request.point = formula("zoo");
    }
    let mut notes = Vec::new();
    let cases = by_cases(&request, &mut |request| {
        let (mut problem, _) = Problem::new(request.clone())?;
        problem.allows_waves = true;
        // At infinity, dz is -dt/t^2.
        let (place, sign) = if problem.centre.is_some() { (-Exponent::ONE, 1) } else { (Exponent::ONE, -1) };
        let mut order = place + LOOKOUT;
        loop {
            let survey = Survey::new(&problem, order)?;
            let (value, condition) = survey.single_valued()?.ok_or_else(|| {
                let message = "there is no residue at a branch point or on a cut";
                Error::undefined(message).with_help("series(...) shows the terms there")
            })?;
            if value.0.iter().any(|part| !part.is_plain() && !part.series.is_exact()) {
                if order > problem.reach {
                    let message = "at this essential singularity the residue is an infinite sum, which is not computed";
                    return Err(Error::unsupported(message).into());
                }
                order = order * 2;
                continue;
            }
            let mut sum = Scalar::default();
            for part in &value.0 {
                sum = sum + coefficient(part, place)?;
            }
            notes.extend(survey.notes.clone());
            let residue = sum.scale(&sign.into()).tidy()?.to_expr();
            return Ok((vec![(Some(residue), condition.clone()), (None, condition.negated())], survey.nonzero));
        }
    })?;
    Ok(Conditional { notes, ..Conditional::of_cases(cases) })
}

/// One coefficient of a part. If that has an essential factor, its series is a finite sum.
fn coefficient(part: &Part, place: Exponent) -> branchwise_kernel::Result<Scalar> {
    if part.series.order().is_some_and(|order| order <= place) {
        return Err(Error::undecided("the residue lies in the remainder").with_help("expand to a higher order"));
    }
    let Some(last) = part.series.last_exponent().filter(|last| !part.is_plain() && *last >= place) else {
        return Ok(part.series.coefficient(place));
    };
    let mirrored = Series::from_terms(part.growth.terms().iter().map(|term| (-term.0, term.1.clone())), None);
    let factor = mirrored.apply(&Elementary::Exp, last - place + Exponent::ONE)?;
    Ok(Scalar::sum(part.series.terms().iter().map(|term| &term.1 * factor.coefficient(term.0 - place))))
}
