//! The constant term of a logarithm or an inverse function, kept whole in a long series.
//!
//! The n-th term of (z^2 + z^3)^z is a polynomial of degree n in 2*log(z) + 2*pi*I*k. Multiplied out, it has n times
//! as many terms. As one atom, the sum costs what log(z) does in one direction. Such an atom hides cancellation,
//! so it is used only if the first terms of the answer, worked out both ways, show that it pays.

use std::collections::HashSet;

use branchwise_branch::Variable;
use branchwise_kernel::{Result, attempt, cutoffs};
use branchwise_scalar::{Domain, Exponent, Scalar, Symbol, Traits};
use branchwise_series::Series;
use itertools::Itertools;

use crate::answer::{Abbreviation, Value, turns};
use crate::engine::{Context, Driver, Step, Stop};
use crate::graph::Node;

fn term_count(value: &Value) -> usize {
    value.0.iter().flat_map(|part| part.series.terms()).map(|term| term.1.term_count()).sum()
}

/// The value of a call, with its constant term as one atom, if the engine abbreviates.
pub(crate) fn abbreviated(cx: &mut Context, value: Value) -> Step<Value> {
    abbreviated_at(cx, value, Exponent::ZERO)
}

/// A stored value that was not worth abbreviating by itself. Its first coefficient that is a sum shows the abbreviation,
/// and each other coefficient uses that where it is shorter for it.
pub(crate) fn abbreviated_throughout(cx: &mut Context, value: Value) -> Step<Value> {
    if !cx.abbreviates {
        return Ok(value);
    }
    let is_sum =
        |scalar: &Scalar| scalar.collect(Traits::TRANSCENDENTAL).iter().filter(|it| !it.0.is_one()).count() > 1;
    let mut terms = value.0.iter().filter(|part| part.is_plain()).flat_map(|part| part.series.terms());
    let Some(first) = terms.find(|term| is_sum(&term.1)).map(|term| term.0) else { return Ok(value) };
    let mut value = abbreviated_at(cx, value, first)?;
    let slow = cx.atlas.frame.slow.clone();
    let waiting = Scalar::from(Symbol::parameter("\0_sum", Domain::default()));
    for Abbreviation { atom, sum } in &cx.findings.abbreviations {
        let rate = sum.collect(Traits::SLOW).into_iter().find(|term| !term.0.is_one()).map(|term| term.1);
        let Some(rate) = rate.filter(|rate| rate.as_rational().is_some()) else { continue };
        let solved = (&waiting - sum).div(&rate)? + Scalar::from(slow.clone());
        value = value.map_scalars(|scalar| {
            // A substitution would multiply out the abbreviations that are there.
            if !scalar.has(Traits::SLOW) || !scalar.is_polynomial() || cx.in_full(scalar)? != *scalar {
                return Ok(scalar.clone());
            }
            let other = scalar.substitute(&|symbol| (*symbol == slow).then(|| solved.clone()))?;
            if other.term_count() < scalar.term_count() {
                other.replace_atoms([(&waiting, atom)].into_iter())
            } else {
                Ok(scalar.clone())
            }
        })?;
    }
    Ok(value)
}

fn abbreviated_at(cx: &mut Context, mut value: Value, exponent: Exponent) -> Step<Value> {
    let Some(part) = value.0.iter_mut().find(|part| part.is_plain()) else { return Ok(value) };
    let constant = part.series.coefficient(exponent);
    let mut whole = cx.in_full(&constant)?;
    cx.findings.could_abbreviate |= whole.term_count() > 1;
    if !cx.abbreviates || !whole.is_polynomial() {
        return Ok(value);
    }
    if !whole.has(Traits::SLOW) {
        whole = in_signs(cx, &whole)?;
    }
    let algebraic = whole.collect(Traits::TRANSCENDENTAL).into_iter().find(|term| term.0.is_one());
    let sum = &whole - algebraic.map(|term| term.1).unwrap_or_default();
    let slow = Scalar::from(cx.atlas.frame.slow.clone());
    if sum.term_count() > 1 && sum.collect(Traits::SLOW).iter().all(|term| term.0.is_one() || term.0 == slow) {
        let abbreviation = Abbreviation { atom: sum.as_one_atom(), sum };
        whole = whole - &abbreviation.sum + &abbreviation.atom;
        if !cx.findings.abbreviations.contains(&abbreviation) {
            cx.findings.abbreviations.push(abbreviation);
        }
    }
    part.series = part.series.plus(&Series::from(whole - constant).shift(exponent))?;
    Ok(value)
}

/// The value of a sum, in which the abbreviations of the constant term are joined in one.
pub(crate) fn reabbreviated(cx: &mut Context, value: Value) -> Step<Value> {
    let mut constants = value.0.iter().map(|part| part.series.coefficient(Exponent::ZERO));
    let is_abbreviated = cx.abbreviates && constants.any(|constant| cx.in_full(&constant) != Ok(constant));
    if is_abbreviated { abbreviated(cx, value) } else { Ok(value) }
}

/// A scalar of no lower degree in log(t), in which each abbreviation is an unknown, times log(t) if it holds that.
/// Multiplied out, it would be far longer.
pub(crate) fn with_logs_shown(cx: &Context, scalar: &Scalar) -> Result<Scalar> {
    if !scalar.is_polynomial() {
        return cx.in_full(scalar);
    }
    let stand_in = |(index, known): (usize, &Abbreviation)| {
        let unknown = Scalar::from(Symbol::parameter(&format!("\0_multiple{index}"), Domain::default()));
        if known.sum.has(Traits::SLOW) { unknown * &cx.atlas.frame.log } else { unknown }
    };
    let stand_ins = cx.findings.abbreviations.iter().enumerate().map(stand_in).collect_vec();
    cx.in_full(&scalar.replace_atoms(cx.findings.abbreviations.iter().map(|known| &known.atom).zip(&stand_ins))?)
}

/// The scalar with each variable k that has just two neighbouring values written in (-1)^k, whose square is 1.
fn in_signs(cx: &Context, scalar: &Scalar) -> Result<Scalar> {
    let mut pairs = Vec::new();
    for variable in Variable::all_in(scalar) {
        if let Some((low, high)) = cx.atlas.values_on(&cx.region, variable)?.into_iter().collect_tuple()
            && high == low + 1
        {
            let k = Scalar::from(variable.symbol());
            let sign = turns(&(&k - Scalar::from(low)).half()).exp()?;
            pairs.push((k, (Scalar::from(low + high) - sign).half()));
        }
    }
    scalar.replace_atoms(pairs.iter().map(|pair| (&pair.0, &pair.1)))
}

/// Abbreviates from now on, if that will shorten the expansion of the function between these exponents.
pub(crate) fn consider_abbreviating(cx: &mut Context, function: &Node, start: Exponent, order: Exponent) -> Step<()> {
    let mut depth = cx.problem.grain() * cutoffs::ABBREVIATION_TRIAL_STEPS;
    let mut goes_on = cx.findings.could_abbreviate && depth * 2 < order - start;
    while goes_on {
        let cut = |value: Value| value.map(|series| series.truncated(start + depth));
        let (full, mut atlas) = (cut(cx.expand(function, start + depth)?), cx.atlas.clone());
        let mut trial = cx.fork(&mut atlas);
        start_abbreviating(&mut trial);
        let short = match trial.expand(function, start + depth) {
            Ok(short) => cut(short),
            Err(Stop::Failed(fault)) if fault.error.is_fatal() => return Err(Stop::Failed(fault)),
            Err(_) => break,
        };
        if 3 * term_count(&short) < 2 * term_count(&full) {
            if attempt(hides_nothing(&trial, &short, &full))? == Some(true) {
                start_abbreviating(cx);
            }
            break;
        }
        depth = depth * 2;
        goes_on = term_count(&short) <= term_count(&full) && depth * cutoffs::ABBREVIATION_TRIAL_SHARE <= order - start;
    }
    Ok(())
}

pub(crate) fn start_abbreviating(cx: &mut Context) {
    cx.abbreviates = true;
    cx.known.expansions.clear();
}

/// Whether the abbreviated series has no term that is zero, and no correction that does nothing.
fn hides_nothing(cx: &Context, short: &Value, full: &Value) -> Result<bool> {
    let mut coefficients = Vec::new();
    for part in &short.0 {
        let Some(twin) = full.0.iter().find(|twin| twin.growth == part.growth) else { return Ok(false) };
        coefficients.extend(part.series.terms().iter().map(|term| twin.series.coefficient(term.0)));
    }
    let used: HashSet<_> = short.0.iter().flat_map(|part| part.series.scalars()).flat_map(Scalar::bases).collect();
    let is_used = |known: &&Abbreviation| known.atom.bases().any(|base| used.contains(&base));
    let sums = cx.findings.abbreviations.iter().filter(is_used).map(|known| known.sum.clone()).collect_vec();
    let variables = coefficients.iter().chain(&sums).flat_map(Variable::all_in).unique().collect_vec();
    let worlds = cx.atlas.worlds(&cx.region, &variables)?;
    let in_worlds = |scalars: &[Scalar]| -> Result<Vec<_>> {
        scalars.iter().map(|scalar| cx.atlas.evaluate(scalar, &worlds)).collect()
    };
    let (coefficients, sums) = (in_worlds(&coefficients)?, in_worlds(&sums)?);
    for values in &coefficients {
        if values.iter().dedup().map(Scalar::is_zero_if_decided).process_results(|mut zeros| zeros.all(|zero| zero))? {
            return Ok(false);
        }
    }
    let kinds = |table: &[Vec<Scalar>]| {
        (0..worlds.len()).map(|world| table.iter().map(|values| &values[world]).collect_vec()).unique().count()
    };
    Ok(kinds(&coefficients) >= kinds(&sums))
}

#[cfg(test)]
mod tests {
    use branchwise_expr::Expr;
    use branchwise_functions::formula;
    use rand::rngs::SmallRng;
    use rand::seq::IndexedRandom;
    use rand::{Rng, SeedableRng};

    use super::*;
    use crate::engine::on_regions;
    use crate::scale::plain;
    use crate::{Extent, Request, rules};

    /// Each `p` is a polynomial that is 0 at the point.
    const SHAPES: &[&str] = &[
        "(x*p)^x",
        "(-1 + p)^x",
        "(-2 + p)^sin(x)",
        "1/log(-2 + p)",
        "exp(x*asin(2 + p))",
        "tan(x*log(3*p))",
        "(x*p)^x*(-3 + x)^p",
        "exp(x*(log(x*p) - 2*log(x)))",
        "sqrt(1 + x*atan(2*I + p))",
        "x^2/(1 - x*log(2*p)^2)",
    ];

    #[test]
    fn abbreviations_multiplied_out_give_the_general_series() {
        let (mut random, order) = (SmallRng::seed_from_u64(0), Exponent::whole(5));
        for shape in SHAPES.iter().cycle().take(2 * SHAPES.len()) {
            let first = formula(["1", "-1", "2", "I"].choose(&mut random).unwrap());
            let polynomial = first * formula("x") + Expr::from(random.random_range(1..=3)) * formula("x^2");
            let function = formula(shape).substitute(&[("p", polynomial)]);
            let request = Request::new(function.clone(), "x", 0.into(), Extent::Known);
            let (problem, mut atlas) = rules::problem(request).unwrap();
            let solved = on_regions(&problem, &mut atlas, |cx| {
                let general = plain(cx, &problem.function, order)?;
                start_abbreviating(cx);
                let short = plain(cx, &problem.function, order)?;
                for (exponent, _) in general.cut(order).terms().iter().chain(short.cut(order).terms()) {
                    let both = [general.coefficient(*exponent), cx.in_full(&short.coefficient(*exponent))?];
                    let variables = both.iter().flat_map(Variable::all_in).unique().collect_vec();
                    let worlds = cx.atlas.worlds(&cx.region, &variables)?;
                    let [general, short] = both.map(|scalar| cx.atlas.evaluate(&scalar, &worlds).unwrap());
                    for (general, short) in general.iter().zip(short) {
                        assert!((general - short).is_zero()?, "{function} at the power {exponent:?}");
                    }
                }
                Ok(!cx.findings.abbreviations.is_empty() || short.cut(order) != general.cut(order))
            });
            assert!(solved.unwrap().iter().any(|solved| solved.value), "{function} has no abbreviation");
        }
    }
}
