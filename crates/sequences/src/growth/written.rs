//! An estimate as a multiseries, with its common factor in front and conjugate waves as a cosine and a sine.

use std::sync::Arc;

use branchwise_expand::{Case, Correction, Extent, Listed, Multiseries, Request};
use branchwise_expr::{Constant, Expr, Kind};
use branchwise_functions::prelude::*;
use branchwise_kernel::{Rational, Result, attempt};
use branchwise_scalar::{Exponent, Scalar};
use itertools::Itertools;

use super::estimate::{Estimate, Group, Monomial, Powers, Scale, Wave};
use crate::formula::powers;
use crate::generating::Generating;

/// No shorter form is sought for a constant of this length.
const SHORT: usize = 24;
/// The longest period of a wave that is brought to real form.
const MOST_PERIOD: i64 = 48;

/// The result, from its terms and their sum as it is shown.
pub fn multiseries(
    n: &Expr,
    sum: Expr,
    listed: Listed,
    generating: &Generating,
    mut notes: Vec<String>,
) -> Multiseries {
    let sum = Expr::sum([sum].into_iter().chain(listed.remainder.iter().map(|size| size.apply("O"))));
    let place = Expr::list(vec![n.clone(), Constant::Infinity.into()]);
    let function =
        sum.replace(&mut |part| part.as_call("O").map(|size| Expr::call("O", [size[0].clone(), place.clone()])));
    let request = Request::new(
        function,
        n.as_symbol().unwrap_or_default(),
        Constant::Infinity.into(),
        Extent::Terms(listed.terms.len()),
    );
    notes.extend(listed.remainder.is_none().then(|| format!("This is exact for all large whole {n}.")));
    let (sum, corrections) = abbreviated(&sum, &Expr::list(vec![n.clone(), generating.function.clone()]));
    Multiseries {
        request: Arc::new(Request { facts: generating.facts.clone(), ..request }),
        by: None,
        coefficients_of: None,
        provided: Expr::truth(true),
        cases: vec![Case { condition: Expr::truth(true), sum, corrections }],
        listed: vec![listed],
        notes,
    }
}

/// The sum with a short name for each named number: r for a point, and c for a coefficient.
fn abbreviated(sum: &Expr, taken: &Expr) -> (Expr, Vec<Correction>) {
    let mut numbers = Vec::new();
    sum.replace(&mut |part| part.as_named().map(|_| part.clone()).inspect(|it| numbers.push(it.clone())));
    let (coefficients, points): (Vec<_>, Vec<_>) = numbers
        .into_iter()
        .unique()
        .partition(|it| it.to_string().split('(').next().is_some_and(|name| name.ends_with("coefficient")));
    let mut found = Vec::new();
    for (letter, values) in [("r", points), ("c", coefficients)] {
        let names =
            (values.len() == 1).then(|| letter.to_owned()).into_iter().chain((1..).map(|k| format!("{letter}{k}")));
        let named = |(value, name): (Expr, String)| Correction { name, neutral: value.clone(), value };
        found.extend(values.into_iter().zip(names.filter(|name| !taken.has_symbol(name))).map(named));
    }
    (sum.replace(&mut |part| found.iter().find(|it| it.value == *part).map(|it| Expr::symbol(&it.name))), found)
}

/// The product over one bar.
pub fn product(factors: impl IntoIterator<Item = Expr>) -> Expr {
    let (mut number, mut above, mut below) = (Rational::from(1), Vec::new(), Vec::new());
    let mut all = Vec::<(Expr, Expr)>::new();
    for (base, exponent) in factors.into_iter().flat_map(|factor| powers(&factor)) {
        // A whole power of a constant joins its n-th power, as in log(2)^(n + 1).
        let joins = |known: &&mut (Expr, Expr)| {
            known.0 == base && base.symbols().is_empty() && base.as_number().is_none() && known.1.as_integer().is_some()
        };
        match all.iter_mut().find(joins) {
            Some(known) if let Some(positive) = exponent.without_minus() => known.1 = -(positive - &known.1),
            Some(known) => known.1 = exponent + &known.1,
            None => all.push((base, exponent)),
        }
    }
    for (base, exponent) in all {
        match (base.pow(&exponent), exponent.without_minus()) {
            (ref whole, _) if let Some(value) = whole.as_number() => number = number * value,
            _ if exponent.as_integer() == Some(0) || base.as_integer() == Some(1) => {}
            (_, Some(positive)) => below.push(base.pow(&positive)),
            (whole, None) => above.push(whole),
        }
    }
    Expr::over_one_bar(&number, above, below)
}

fn shortest(value: &Scalar) -> Result<Expr> {
    let tidy = attempt(value.tidy())?.as_ref().unwrap_or(value).to_expr();
    if tidy.text_length() <= SHORT || !value.is_constant() || has_root(&tidy) {
        return Ok(tidy);
    }
    // Sums of conjugates are plainer in their own field, and so are their products when multiplied out.
    let factors = powers(&tidy).into_iter().map(|(base, exponent)| base.pow(&exponent));
    let (algebraic, rest): (Vec<_>, Vec<_>) = factors.partition(branchwise_curves::is_algebraic);
    let number = attempt(branchwise_curves::Point::new(&Expr::product(algebraic)))?;
    let radical =
        number.as_ref().and_then(|it| it.number()).map(|it| attempt(branchwise_curves::written(it))).transpose()?;
    let radical = radical.flatten().filter(|it| !has_root(it)).map(|it| product([it].into_iter().chain(rest)));
    let mut divisors = value.divisors().into_iter().map(|(divisor, count)| divisor.powi(count));
    let below = divisors.fold_ok(Scalar::from(1), |product, divisor| product * divisor)?;
    let fraction = product([(value * &below).to_expr(), below.expanded().powi(-1)]);
    let cost = |it: &Expr| {
        it.text_length() + if it.subexpressions().any(|part| *part == Constant::I.into()) { SHORT } else { 0 }
    };
    Ok([tidy.clone(), fraction].into_iter().chain(radical).min_by_key(cost).unwrap_or(tidy))
}

fn has_root(expr: &Expr) -> bool {
    expr.subexpressions().any(|part| matches!(part.kind(), Kind::Algebraic(_)))
}

fn sum_of(all: &Powers, n: &Expr) -> Result<Vec<Expr>> {
    let term = |(exponent, multiple): (&Exponent, _)| {
        Ok(product([shortest(multiple)?, n.pow(&Rational::from(*exponent).into())]))
    };
    all.iter().rev().map(term).collect()
}

impl Scale {
    fn written(&self, n: &Expr) -> Result<Expr> {
        let own = (!self.own.is_zero()).then(|| {
            n.pow(&product([Rational::from(self.own.abs()).into(), n.clone()])).powi(self.own.numerator().signum())
        });
        let (base, inverse) = (shortest(&self.base)?, shortest(&self.base.inverse()?)?);
        let geometric = if inverse.text_length() < base.text_length() && !matches!(inverse.kind(), Kind::Product(_)) {
            inverse.pow(&-n)
        } else {
            base.pow(n)
        };
        let rest = (!self.powers.is_empty())
            .then(|| sum_of(&self.powers, n).map(|terms| Expr::sum(terms).apply("exp")))
            .transpose()?;
        Ok(Expr::product([geometric].into_iter().chain(rest).chain(own)))
    }
}

impl Monomial {
    fn written(&self, n: &Expr) -> Expr {
        product([n.apply("log").pow(&Rational::from(self.logs).into()), n.pow(&self.power.to_expr())])
    }
}

impl Wave {
    /// The phase, without that of the unit.
    fn drift(&self, n: &Expr) -> Result<Vec<Expr>> {
        let logs = (!self.logs.is_plainly_zero()).then(|| self.logs.to_expr() * n.apply("log"));
        Ok(sum_of(&self.powers, n)?.into_iter().chain(logs).collect())
    }

    fn is_reciprocal(&self, other: &Self) -> Result<bool> {
        let is_opposite = |(ours, theirs): (&Scalar, &Scalar)| (ours + theirs).is_zero() == Ok(true);
        let pairs = self.powers.values().zip(other.powers.values()).chain([(&self.logs, &other.logs)]);
        let drifts_back = self.powers.keys().eq(other.powers.keys()) && { pairs }.all(is_opposite);
        if let (Some(ours), Some(theirs)) = (&self.point, &other.point)
            && let Some(conjugate) = ours.conjugate()?
            && (conjugate == *theirs || has_root(&ours.to_expr()))
        {
            return Ok(drifts_back && conjugate == *theirs);
        }
        let is_one = |value: Scalar| attempt(value.equals(&1.into())).map(|it| it == Some(true));
        let norm = self.unit.conjugate()?.map(|conjugate| conjugate * &self.unit);
        Ok(drifts_back && is_one(&self.unit * &other.unit)? && norm.map_or(Ok(false), is_one)?)
    }

    /// Whether the phase rises, so that the cosine is written with this wave and not its reciprocal.
    fn rises(&self) -> bool {
        let rates = [self.unit.ball(64).to_f64().1]
            .into_iter()
            .chain(self.powers.values().rev().chain([&self.logs]).map(Scalar::rough));
        { rates }.find(|rate| rate.abs() > 1e-15).is_none_or(|rate| rate > 0.0)
    }
}

/// The multiple of each real wave in a group.
fn real_waves(waves: &[(Wave, Scalar)], n: &Expr) -> Result<Vec<(Expr, Scalar)>> {
    let (mut rest, mut found) = (waves.to_vec(), Vec::new());
    rest.sort_by_key(|(wave, _)| (!wave.unit.is_one(), wave.unit.as_rational().is_none(), !wave.rises()));
    while !rest.is_empty() {
        let (wave, coefficient) = rest.remove(0);
        let mut partner = None;
        for (place, other) in rest.iter().enumerate() {
            if partner.is_none() && wave.is_reciprocal(&other.0)? {
                partner = Some(place);
            }
        }
        let drift = wave.drift(n)?;
        let Some((mirror, other)) = partner.map(|place| rest.remove(place)) else {
            let turning = (!drift.is_empty()).then(|| (Expr::from(Constant::I) * Expr::sum(drift)).apply("exp"));
            found.push((product([shortest(&wave.unit)?.pow(n)].into_iter().chain(turning)), coefficient));
            continue;
        };
        let (sign, turn) = match wave.unit.as_rational() {
            Some(_) => (wave.unit.to_expr().pow(n), None),
            None => {
                let angle = match mirror.point {
                    Some(point) if has_root(&point.to_expr()) => point.to_expr().apply("arg"),
                    point => shortest(&point.unwrap_or(wave.unit).arg()?)?,
                };
                (1.into(), Some(product([angle, n.clone()])))
            }
        };
        let phase = Expr::sum(turn.into_iter().chain(drift));
        for (name, multiple) in [("cos", &coefficient + &other), ("sin", (coefficient - other) * Scalar::i())] {
            let multiple = attempt(multiple.with_radicals().and_then(|it| it.in_sines()))?.unwrap_or(multiple);
            found.extend(
                (!multiple.is_zero_if_decided()?).then(|| (product([sign.clone(), phase.apply(name)]), multiple)),
            );
        }
    }
    Ok(found)
}

fn combination(waves: &[(Expr, Scalar)], scale: &Scalar) -> Result<Expr> {
    let terms = waves.iter().map(|(wave, multiple)| Ok(product([shortest(&(multiple * scale))?, wave.clone()])));
    Ok(Expr::sum(terms.collect::<Result<Vec<_>>>()?))
}

/// The sum of groups that have one scale.
fn bracket(groups: &[(&Group, Vec<(Expr, Scalar)>)], n: &Expr) -> Result<Expr> {
    let (first, waves) = &groups[0];
    let is_safe = waves[0].1.is_constant() && attempt(waves[0].1.is_zero())? == Some(false);
    let factor = match waves[0]
        .1
        .vanishing_factors()
        .iter()
        .all(|it| it.to_expr().subexpressions().any(|part| part.as_call("gamma").is_some()))
    {
        true if is_safe || !waves[0].1.is_constant() => waves[0].1.clone(),
        _ => 1.into(),
    };
    let inverse = factor.inverse()?;
    let is_multiple = |others: &[(Expr, Scalar)]| {
        let agrees = |(ours, theirs): (&(Expr, Scalar), &(Expr, Scalar))| {
            ours.0 == theirs.0 && (&ours.1 * &others[0].1 - &theirs.1 * &waves[0].1).is_plainly_zero()
        };
        others.len() == waves.len() && waves.iter().zip(others).all(agrees)
    };
    let has_one_wave = factor == waves[0].1 && groups.iter().all(|group| is_multiple(&group.1));
    let mut terms = Vec::new();
    for (group, own) in groups {
        let relative =
            Monomial { power: &group.size.monomial.power - &first.size.monomial.power, ..group.size.monomial };
        let coefficient = if has_one_wave { shortest(&(&own[0].1 * &inverse))? } else { combination(own, &inverse)? };
        terms.push(product([coefficient, relative.written(n)]));
    }
    let wave = if has_one_wave { combination(waves, &inverse)? } else { 1.into() };
    let front =
        product([shortest(&factor)?, wave, first.size.scale.written(n)?, n.pow(&first.size.monomial.power.to_expr())]);
    Ok(match &terms[..] {
        [only] => product([front, only.clone()]),
        _ => product([front, Expr::sum(terms)]),
    })
}

/// An expansion by the engine, with real waves in place of those that repeat on the whole numbers.
pub fn on_whole_numbers(found: Multiseries, n: &Expr, generating: &Generating) -> Result<Multiseries> {
    let (index, ([listed], [case])) = (n.as_symbol().unwrap_or_default(), (&found.listed[..], &found.cases[..])) else {
        return Ok(found);
    };
    if !case.corrections.is_empty() || listed.terms.iter().all(|term| !term[0].has_symbol(index)) {
        return Ok(found);
    }
    let mut terms = Vec::new();
    for [coefficient, monomial] in &listed.terms {
        let at = |place: &Expr| generating.reader().read(&coefficient.substitute(&[(index, place.clone())]));
        let repeats = |period: &i64| at(&(n + Expr::from(*period))).and_then(|it| it.equals(&at(n)?)) == Ok(true);
        let Some(period) = (1..=MOST_PERIOD).find(repeats) else { return Ok(found) };
        let (values, mut waves) = ((0..period).map(|k| at(&k.into())).collect::<Result<Vec<_>>>()?, Vec::new());
        for j in 0..period {
            let turn = |k: i64| Scalar::unity(Exponent::new(2 * j * k, period));
            let mean = Scalar::sum(values.iter().zip(0..).map(|(value, k)| value * turn(-k)))
                .scale(&Rational::ratio(1, period));
            waves.extend((!mean.is_zero()?).then(|| (Wave::of(turn(1)), mean)));
        }
        if !waves.is_empty() {
            terms.push([combination(&real_waves(&waves, n)?, &1.into())?, monomial.clone()]);
        }
    }
    let sum = Expr::sum(terms.iter().map(|term| product(term.clone())));
    let shown =
        multiseries(n, sum, Listed { terms, remainder: listed.remainder.clone() }, generating, found.notes.clone());
    Ok(Multiseries { provided: found.provided, ..shown })
}

impl Estimate {
    pub fn written(&self, n: &Expr, generating: &Generating) -> Result<Multiseries> {
        self.written_times(None, n, generating)
    }

    pub fn written_times(&self, factor: Option<Expr>, n: &Expr, generating: &Generating) -> Result<Multiseries> {
        let times = |expr: Expr| factor.iter().fold(expr, |expr, factor| product([expr, factor.clone()]));
        let groups: Vec<_> =
            self.groups.iter().map(|group| real_waves(&group.waves, n).map(|waves| (group, waves))).try_collect()?;
        let groups = groups.into_iter().filter(|group| !group.1.is_empty()).collect_vec();
        let size = |size: &super::estimate::Size| {
            size.scale.written(n).map(|scale| times(product([scale, size.monomial.written(n)])))
        };
        let terms = groups.iter().map(|(group, waves)| Ok([combination(waves, &1.into())?, size(&group.size)?]));
        let listed =
            Listed { terms: terms.collect::<Result<_>>()?, remainder: self.remainder.as_ref().map(size).transpose()? };
        let brackets = groups
            .chunk_by(|left, right| left.0.size.scale == right.0.size.scale)
            .map(|run| bracket(run, n).map(times));
        Ok(multiseries(n, Expr::sum(brackets.collect::<Result<Vec<_>>>()?), listed, generating, Vec::new()))
    }
}
