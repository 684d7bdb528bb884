//! Series as operands: those that hold their terms, those known by a recipe, and `O(...)`.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use branchwise_branch::Variable;
use branchwise_kernel::{Error, Result};
use branchwise_scalar::{Domain, Exponent, Role, Scalar, Symbol, Traits};
use branchwise_series::Series;
use itertools::Itertools;

use crate::answer::{Abbreviation, CaseTerms, Findings, GroupedLog, Solved, Stored, Summand, Terms, Value};
use crate::engine::{Context, Driver, Step, require_fixed};
use crate::fast::abbreviated_throughout;
use crate::graph::Node;
use crate::scale::lead;

pub(super) fn stored(cx: &mut Context, node: &Node, stored: &Stored, order: Exponent) -> Step<Value> {
    let terms = stored.terms::<Terms>().and_then(|terms| Some((terms.generic()?, terms.order)));
    let (case, known) = terms.ok_or_else(|| Error::invalid("this is not a series in one variable"))?;
    let is_winding = |solved: &Solved<Value>| {
        !solved.findings.logs.is_empty()
            || solved.value.0.iter().any(|part| part.series.has(Traits::WINDING))
            || solved.findings.abbreviations.iter().any(|known| known.sum.has(Traits::WINDING))
    };
    let variables = match &case.regions[..] {
        [only] if !is_winding(only) && only.region.variables().next().is_none() => Vec::new(),
        _ => cx.atlas.import(&case.atlas)?,
    };
    let solved = on_this_region(cx, case, &variables)?;
    let mut value = cut(&solved.value, order.min(known));
    if cx.problem.probes_remainders && order > known {
        // The next terms are there wherever they might hold logarithms.
        let next =
            solved.value.0.iter().chain(&case.unknown_logs).filter(|part| !part.series.truncated(known).is_exact());
        let next =
            next.map(|part| probe(cx, node, &part.growth, known, cx.atlas.frame.log.powi(part.log_power_at(known))?));
        let whole = value.map(Series::without_remainder).map(|series| series.cut(known + cx.problem.grain()));
        value = Value::sum(whole.0.into_iter().chain(next.collect::<Result<Vec<_>>>()?))?;
    }
    let (value, findings) = translated(cx, case, value, &solved.findings, &variables)?;
    let may_abbreviate = findings.could_abbreviate && findings.abbreviations.is_empty();
    cx.findings.absorb(findings);
    if may_abbreviate { abbreviated_throughout(cx, value) } else { Ok(value) }
}

/// A series says nothing past its order, even where it is a finite sum.
fn cut(value: &Value, order: Exponent) -> Value {
    if value.0.is_empty() { Series::unknown(order).into() } else { value.map(|series| series.cut(order)) }
}

/// The stored region that holds this one, which is split until there is one.
fn on_this_region<'c>(cx: &Context, case: &'c CaseTerms, variables: &[Variable]) -> Step<&'c Solved<Value>> {
    'regions: for solved in &case.regions {
        for (variable, wanted) in solved.region.bounds() {
            let value = cx.atlas.scalar(&cx.region, variable.among(variables))?;
            require_fixed(&value)?;
            if value.as_integer() != Some(wanted) {
                continue 'regions;
            }
        }
        return Ok(solved);
    }
    Err(Error::invalid("this series does not hold in these directions").into())
}

/// Stored terms and findings, in the variables of this atlas and the logarithm of this frame.
fn translated(
    cx: &Context,
    case: &CaseTerms,
    value: Value,
    findings: &Findings,
    variables: &[Variable],
) -> Result<(Value, Findings)> {
    let (theirs, ours) = (&case.atlas.frame, &cx.atlas.frame);
    if variables.is_empty() && theirs.slow == ours.slow {
        return Ok((value, findings.clone()));
    }
    let windings: Vec<_> = variables.iter().map(|variable| cx.atlas.scalar(&cx.region, *variable)).try_collect()?;
    let slow = theirs.slow_for(&ours.log);
    let moved = |scalar: &Scalar| match scalar.has(Traits::WINDING | Traits::SLOW) {
        true => scalar.substitute(&|symbol| match symbol.role {
            Role::Winding(index) => windings.get(index).cloned(),
            _ => (*symbol == theirs.slow).then(|| slow.clone()),
        }),
        false => Ok(scalar.clone()),
    };
    // An abbreviation waits behind a symbol, since a substitution would multiply it out.
    let (mut found, mut hidden) = (findings.clone(), Vec::new());
    for (index, known) in found.abbreviations.iter_mut().enumerate() {
        let sum = moved(&known.sum)?;
        let symbol = Scalar::from(Symbol::parameter(&format!("\0_sum{index}"), Domain::default()));
        let atom = if sum.term_count() > 1 { sum.as_one_atom() } else { sum.clone() };
        hidden.push([known.atom.clone(), symbol, atom.clone()]);
        *known = Abbreviation { atom, sum };
    }
    found.abbreviations.retain(|known| known.atom != known.sum);
    for log in &mut found.logs {
        *log =
            GroupedLog { coefficient: moved(&log.coefficient)?, exponent: log.exponent, winding: moved(&log.winding)? };
    }
    found.logs.retain(|log| !log.winding.is_constant() || cx.problem.request.form.is_some());
    found.nonzero =
        findings.nonzero.iter().flat_map(Scalar::vanishing_factors).filter(|it| !it.has(Traits::WINDING)).collect();
    let replaced =
        |scalar: &Scalar, from: usize| scalar.replace_atoms(hidden.iter().map(|row| (&row[from], &row[from + 1])));
    Ok((value.map_scalars(|scalar| replaced(&moved(&replaced(scalar, 0)?)?, 1))?, found))
}

pub(super) fn truncated(cx: &mut Context, function: &Node, known: Exponent, order: Exponent) -> Step<Value> {
    let known = if cx.problem.probes_remainders { known + Exponent::ONE } else { known };
    let value = cx.expand(function, order.min(known))?;
    Ok(if value.0.is_empty() { Series::unknown(known).into() } else { value.map(|series| series.cut(known)) })
}

pub(super) fn unknown(cx: &mut Context, node: &Node, size: &Node) -> Step<Value> {
    let Some(lead) = lead(cx, size)? else { return Ok(Value::default()) };
    Ok(match cx.problem.probes_remainders {
        true => probe(cx, node, &lead.growth, lead.exponent, lead.coefficient)?,
        false => Summand { growth: lead.growth, series: Series::unknown(lead.exponent) },
    }
    .into())
}

/// An unknown multiple of a term, which cancels no other, and a remainder that starts one step later.
fn probe(cx: &Context, node: &Node, growth: &Series, exponent: Exponent, coefficient: Scalar) -> Result<Summand> {
    let name = format!("\0_remainder{}", BuildHasherDefault::<DefaultHasher>::new().hash_one(node));
    let multiple = Scalar::from(Symbol::parameter(&name, Domain::above(0)));
    let series = Series::from_terms([(exponent, multiple * coefficient)], Some(exponent + cx.problem.grain()));
    Ok(Summand { growth: growth.clone(), series })
}
