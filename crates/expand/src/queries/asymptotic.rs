//! A request to its multiseries.

use branchwise_branch::Correction;
use branchwise_expr::Expr;
use branchwise_functions::prelude::*;
use branchwise_kernel::Error;
use branchwise_scalar::{Scalar, Traits};
use itertools::Itertools;

use crate::answer::{Case, Cases, Conditional, Listed, Multiseries, Recipe, base_at, narrowed, operands};
use crate::engine::{Context, Step, by_cases, described, on_regions};
use crate::multiseries::{
    Field, Form, Listing, Mode, Powers, Until, evaluate, evaluate_text, list, shown_monomial, shown_term,
};
use crate::request::{Extent, Fault, Request, is_infinite};
use crate::rules;

const ASYMPTOTIC: &str = "This is an asymptotic expansion, which need not converge.";
const OPEN_EDGES: &str = "Each case holds along every ray in it, but not uniformly up to its edges.";

/// The expansion on one region.
#[derive(Clone, PartialEq)]
struct Found {
    sum: Expr,
    corrections: Vec<Correction>,
    listed: Listed,
}

/// The first terms of a function, with constant coefficients; or with exact ones in all that varies more slowly than `by`.
/// With an order for its extent, the terms are powers of the variable.
pub fn asymptotic(request: &Request, by: Option<&Expr>) -> Result<Multiseries, Fault> {
    let request = request.narrowed()?;
    let by = by.cloned().or_else(|| scale_of_operands(&request));
    let mut notes = Vec::new();
    let cases = by_cases(&request, &mut |request| {
        let (problem, mut atlas) = rules::problem(request.clone())?;
        let solved = on_regions(&problem, &mut atlas, |cx| on_region(cx, by.as_ref()))?;
        let failures = solved.iter().filter_map(|solved| solved.value.as_ref()?.as_ref().err()).collect_vec();
        if let Some(first) = failures.first() {
            if solved.iter().all(|solved| !matches!(solved.value, Some(Ok(_)))) {
                return Err((*first).clone());
            }
            notes.push(format!("Where the proviso fails, no expansion was found: {}.", first.error));
        }
        let kept = solved.iter().filter(|solved| !matches!(solved.value, Some(Err(_))));
        notes.extend(kept.clone().flat_map(|solved| solved.findings.notes.clone()));
        let nonzero = kept.flat_map(|solved| solved.findings.nonzero.clone()).collect();
        Ok((described(&atlas, &solved, |value| Some(value.as_ref()?.clone().ok()))?, nonzero))
    })?;

    let (mut provided, mut shown, mut listed) = (vec![cases.provided], Vec::new(), Vec::new());
    for (parameters, pieces) in cases.cases {
        for (found, condition) in pieces {
            let condition = narrowed(&parameters, condition);
            let Some(Found { sum, corrections, listed: terms }) = found else {
                provided.push(condition.negated());
                continue;
            };
            shown.push(Case { condition, sum, corrections });
            listed.push(terms);
        }
    }
    if let [only] = &mut shown[..] {
        only.condition = Expr::truth(true);
    }
    notes.extend(request.real_branch.then(|| "Odd roots of negative numbers are real.".to_owned()));
    let (request, notes) = (Multiseries::remembering(&request), notes.into_iter().unique().collect());
    Ok(Multiseries { request, by, coefficients_of: None, provided: Expr::and(provided), cases: shown, listed, notes })
}

impl Multiseries {
    /// The coefficient of a monomial. A constant stands for that power of the base.
    pub fn coefficient(&self, monomial: &Expr) -> Result<Conditional, Fault> {
        let Request { variable, point, .. } = &*self.request;
        let monomial =
            if monomial.has_symbol(variable) { monomial.clone() } else { base_at(variable, point).pow(monomial) };
        let mut cases = Vec::new();
        for (case, listed) in self.cases.iter().zip(&self.listed) {
            let ratio = |other: &Expr| {
                super::limit(&Request { function: other / &monomial, ..(*self.request).clone() }).map(|it| it.value)
            };
            let corrections = case.corrections.iter().map(|named| (&*named.name, named.value.clone())).collect_vec();
            let is_own =
                |other: &Expr| *other == monomial || ratio(other).is_ok_and(|ratio| ratio.as_integer() == Some(1));
            let found = listed.terms.iter().find(|term| is_own(&term[1])).map(|term| term[0].substitute(&corrections));
            let is_apart = |other: &Expr| {
                ratio(other).is_ok_and(|it| it.as_integer() == Some(0) || it.subexpressions().any(is_infinite))
            };
            if let (None, Some(remainder)) = (&found, &listed.remainder)
                && ratio(remainder)?.as_integer() != Some(0)
            {
                let message = format!(
                    "the coefficient of {} lies in the remainder {}",
                    monomial.brief(),
                    remainder.apply("O").brief()
                );
                return Err(Error::undecided(message).with_help("ask for more terms").into());
            }
            if found.is_none() && !listed.terms.iter().all(|term| is_apart(&term[1])) {
                return Err(Error::invalid(format!("{} is not a monomial of this series", monomial.brief())).into());
            }
            cases.push((case.condition.clone(), vec![(Some(found.unwrap_or_else(|| 0.into())), Expr::truth(true))]));
        }
        Ok(Conditional::of_cases(Cases { cases, provided: self.provided.clone() }))
    }
}

/// The result of arithmetic has exact coefficients where its first operand has.
fn scale_of_operands(request: &Request) -> Option<Expr> {
    let operands = operands(&request.function);
    let recipe = operands.iter().filter(|_| request.extent == Extent::Known).find_map(Recipe::of)?;
    match recipe.scale() {
        Some((Extent::Terms(_), by)) => by.cloned(),
        _ => Some(base_at(&request.variable, &request.point)),
    }
}

/// Nothing, if the region has a case of its own.
fn on_region(cx: &mut Context, by: Option<&Expr>) -> Step<Option<Result<Found, Fault>>> {
    let mut field = Field::new(cx, Mode::default())?;
    let found = match expanded(&mut field, by) {
        Err(crate::engine::Stop::Failed(fault)) if !fault.error.is_fatal() && !field.signs.is_open => Err(fault),
        other => Ok(other?),
    };
    let notes = [(field.is_asymptotic, ASYMPTOTIC), (field.has_open_edge, OPEN_EDGES)];
    let has_remainder = found.as_ref().is_ok_and(|found| found.listed.remainder.is_some());
    field
        .cx
        .findings
        .notes
        .extend(notes.into_iter().filter(|note| note.0 && has_remainder).map(|note| note.1.to_owned()));
    Ok((!field.finish(0)).then_some(found))
}

fn expanded(field: &mut Field, by: Option<&Expr>) -> Step<Found> {
    let problem = field.cx.problem;
    let by = by.map(|by| evaluate_text(field, by)).transpose()?;
    let form = evaluate(field, &problem.function)?;
    let until = Until::of(&problem.request.extent, Recipe::term_count(&problem.request.function));
    let Listing { terms, remainder } = list(field, &form, by.as_ref(), until)?;

    let remainder = remainder.map(|monomial| shown_monomial(field, &monomial).map(|shown| shown.1)).transpose()?;
    let sum = Expr::sum(grouped(field, &terms)?.into_iter().chain(remainder.iter().map(|size| size.apply("O"))));
    let mut listed = Listed { terms: Vec::new(), remainder };
    for (monomial, coefficient) in &terms {
        let (factor, monomial) = shown_monomial(field, monomial)?;
        listed.terms.push([shown_term(field, &coefficient.scaled(&factor), &Powers::default())?, monomial]);
    }

    // The corrections that are left get short names.
    let used = field.corrections().into_iter().filter(|correction| sum.has_symbol(&correction.name)).collect_vec();
    let names = (1..).map(|number| if used.len() == 1 && number == 1 { "k".to_owned() } else { format!("k{number}") });
    let is_free = |name: &String| !problem.request.function.has_symbol(name) && !problem.request.point.has_symbol(name);
    let names = names.filter(is_free).take(used.len()).collect_vec();
    let bindings =
        used.iter().zip(&names).map(|(correction, name)| (&*correction.name, Expr::symbol(name))).collect_vec();
    let all = field.corrections();
    let formulas = all.iter().map(|correction| (&*correction.name, correction.value.clone())).collect_vec();
    let defined = |(correction, name): (&Correction, &String)| {
        let value = formulas.iter().fold(correction.value.clone(), |value, _| value.substitute(&formulas));
        Correction { name: name.clone(), value, neutral: 0.into() }
    };
    listed.terms.iter_mut().flatten().for_each(|part| *part = part.substitute(&bindings));
    if let Some(name) = sum.substitute(&bindings).symbols().into_iter().find(|name| name.starts_with("\0_k")) {
        log::debug!("the correction {name} has no formula");
        return Err(Error::unsupported("a correction of an operand cannot be written on this scale").into());
    }
    Ok(Found { sum: sum.substitute(&bindings), corrections: used.iter().zip(&names).map(defined).collect(), listed })
}

/// The terms as a paper would set them: those with one power of the fastest element are in one bracket.
fn grouped(field: &mut Field, terms: &[(Powers, Form)]) -> Step<Vec<Expr>> {
    let fastest = terms.iter().filter_map(|term| field.basis.fastest(&term.0)).max_by_key(|id| field.basis.rank(*id));
    let exponent = |term: &(Powers, Form)| fastest.map(|id| term.0.exponent_of(id));
    let mut written = Vec::new();
    for group in terms.chunk_by(|a, b| fastest.is_some() && exponent(a) == exponent(b)) {
        let (first, coefficient) = &group[0];
        if group.len() == 1 {
            written.push(shown_term(field, coefficient, first)?);
            continue;
        }
        if exponent(&group[0]).is_some_and(|exponent| exponent.is_plainly_zero()) {
            written.extend(grouped(field, group)?);
            continue;
        }
        // A root, and a constant that is no rational, are also written once.
        let is_common = |(id, exponent): &(_, Scalar)| {
            let gaps = || group.iter().map(|term| term.0.exponent_of(*id) - exponent);
            gaps().all(|gap| gap.is_plainly_zero())
                || (exponent.as_integer().is_none() && gaps().all(|gap| gap.as_integer().is_some()))
        };
        let (common, own) = (first.partition(is_common).0, coefficient.constant_term());
        let unit =
            own.terms().into_iter().exactly_one().ok().map(|term| term.1).filter(|unit| !unit.has(Traits::VARIABLE));
        let divides = |unit: &Scalar| {
            group.iter().all(|term| {
                term.1.generators().next().is_none()
                    && term.1.constant_term().div(unit).is_ok_and(|it| it.as_rational().is_some())
            })
        };
        let unit =
            unit.filter(divides).unwrap_or_else(|| 1.into()).scale(&if own.looks_negative() { -1 } else { 1 }.into());
        let back = unit.inverse()?;
        let inner = group.iter().map(|term| (term.0.over(&common), term.1.scaled(&back))).collect_vec();
        written.push(shown_term(field, &unit.into(), &common)? * Expr::sum(grouped(field, &inner)?));
    }
    Ok(written)
}
