//! Limits that the series of the function itself does not give. Each ray is made the positive axis at infinity.

use branchwise_branch::{Approach, Region};
use branchwise_expr::{Comparator, Expr, Kind};
use branchwise_functions::Primitive::{Abs, Cos, Cosh, Exp, Floor, Log, Sin, Sinh};
use branchwise_functions::formula;
use branchwise_functions::prelude::*;
use branchwise_kernel::{Result, attempt};
use branchwise_scalar::{Domain, Reader, Role, Scalar, Symbol};
use itertools::Itertools;

use super::trend::{Trend, sign_of};
use super::{MOST_NESTED, Trends, by_series};
use crate::answer::has_remainder;
use crate::engine::on_regions;
use crate::request::{Extent, Fault, Request};
use crate::rules;
use crate::scale::is_provably_real;

type Found = Result<Option<Trends>, Fault>;

/// A real parameter that stands for something bounded.
pub(super) struct Bounded {
    pub name: String,
    pub fact: Expr,
}

impl Bounded {
    /// The interval is open and a little wider, since signs are decided more often on an open one.
    fn new(name: String, low: i64, high: i64) -> Self {
        let (symbol, margin) = (Expr::symbol(&name), formula("1/1024"));
        let (low, high) = (Expr::from(low) - &margin, Expr::from(high) + margin);
        Self {
            fact: Expr::and([low.compare(Comparator::Less, &symbol), symbol.compare(Comparator::Less, &high)]),
            name,
        }
    }

    pub fn angle(nesting: usize) -> Self {
        Self::new(format!("\0_angle{nesting}"), -4, 4)
    }

    pub fn scalar(&self) -> Result<Scalar> {
        Reader::new(std::slice::from_ref(&self.fact), false).read(&Expr::symbol(&self.name))
    }

    /// The trend with the angle in place of the parameter. An infinity whose sign turns with it has no sign.
    pub fn replaced(&self, trend: Trend, angle: &Expr) -> Result<Trend> {
        let angle = Scalar::from(Symbol::new(Role::Parameter, angle.clone(), Domain::real()));
        Ok(match trend {
            Trend::Tends(value) => {
                Trend::Tends(value.substitute(&|symbol| (symbol.name() == self.name).then(|| angle.clone()))?)
            }
            Trend::Grows(sign) => Trend::Grows(sign.filter(|sign| !sign.to_expr().has_symbol(&self.name))),
            other => other,
        })
    }
}

/// The request for a function of a variable that tends to `oo`, with the facts and the branch of another.
pub(super) fn at_infinity(like: &Request, function: Expr, variable: &str) -> Request {
    let (facts, real_branch) = (like.facts.clone(), like.real_branch);
    Request {
        facts,
        real_branch,
        identities: like.identities.clone(),
        ..Request::new(function, variable, formula("oo"), Extent::Known)
    }
}

pub(super) fn along_rays(request: &Request, nesting: usize) -> Found {
    if has_remainder(&request.function) {
        return Ok(None);
    }
    let ((problem, atlas), name) = (rules::problem(request.clone())?, format!("\0_far{nesting}"));
    let far = Expr::symbol(&name);
    let along = |angle: &Scalar| {
        let t = (Scalar::i() * angle).exp()?;
        let z = match &problem.centre {
            Some(centre) => centre.to_expr() + t.to_expr() / &far,
            None => t.inverse()?.to_expr() * &far,
        };
        Ok::<_, Fault>(at_infinity(request, request.function.substitute(&[(&request.variable, z)]), &name))
    };
    let cells = atlas.cells(&Region::default())?;
    let Some(rays) = cells.iter().map(|cell| atlas.ray(*cell)).collect::<Option<Vec<_>>>() else {
        let theta = Bounded::angle(nesting);
        let mut turned = along(&theta.scalar()?)?;
        turned.facts.push(theta.fact.clone());
        let Some(mut found) = on_axis(&turned, nesting + 1)?.filter(|found| found.is_uniform_in(&theta.name)) else {
            return Ok(None);
        };
        for piece in &mut found.pieces {
            piece.0 = theta.replaced(piece.0.clone(), &atlas.frame.angle())?;
        }
        return Ok(Some(found));
    };
    let mut sides = Vec::new();
    for ray in rays {
        let Some(found) = on_axis(&along(&(ray * Scalar::pi()))?, nesting)? else { return Ok(None) };
        if found.pieces.iter().any(|piece| piece.1.has_symbol(&name)) {
            return Ok(None);
        }
        sides.push(found);
    }
    let is_divided = atlas.frame.approach == Approach::Real && sides[0].pieces != sides[1].pieces;
    let (mut all, centre) = (Trends::default(), atlas.frame.centre.clone().unwrap_or_else(|| 0.into()));
    for (side, comparator) in sides.into_iter().zip([Comparator::Greater, Comparator::Less]) {
        let here = if is_divided { atlas.frame.variable.compare(comparator, &centre) } else { Expr::truth(true) };
        if is_divided || all.pieces.is_empty() {
            all.pieces.extend(side.pieces.into_iter().map(|piece| (piece.0, Expr::and([piece.1, here.clone()]))));
        }
        all.nonzero.extend(side.nonzero);
        all.notes.extend(side.notes);
    }
    Ok(Some(all))
}

/// The trends at `oo`, by the first way that gives them.
fn on_axis(request: &Request, nesting: usize) -> Found {
    let direct = attempt(by_series(request, nesting))?;
    if direct.is_some() || nesting >= MOST_NESTED {
        return Ok(direct);
    }
    for way in [with_waves_bounded, on_another_scale, by_operands, by_continuity, by_substitution] {
        if let Some(found) = attempt(way(request, nesting + 1))?.flatten() {
            return Ok(Some(found));
        }
    }
    Ok(None)
}

fn of_part(request: &Request, part: &Expr, nesting: usize) -> Found {
    on_axis(&Request { function: part.clone(), ..request.clone() }, nesting)
}

/// Whether a part of the function is known to be real far along the axis.
fn is_real(request: &Request, part: &Expr) -> bool {
    let far = Expr::symbol(&request.variable).compare(Comparator::Greater, &(1 << 20).into());
    let mut reader = Reader::new(&[&request.facts[..], &[far]].concat(), request.real_branch);
    let by_model = || {
        let (problem, mut atlas) = rules::problem(Request { function: part.clone(), ..request.clone() })?;
        on_regions(&problem, &mut atlas, |cx| is_provably_real(cx, &problem.function, &Scalar::default()))
    };
    let keeps_reals = match part.kind() {
        Kind::Sum(_) | Kind::Product(_) => true,
        Kind::Power(_, exponent) => exponent.as_integer().is_some(),
        _ => matches!(part.as_primitive(), Some((Exp | Sin | Cos | Sinh | Cosh, _))),
    };
    reader.read(part).is_ok_and(|value| value.signs().is_some())
        || by_model().is_ok_and(|solved| solved.iter().all(|solved| solved.value))
        || keeps_reals && part.kind().children().all(|child| is_real(request, child))
}

/// Each sine, cosine and fractional part of a real argument with no limit is some number in an interval.
/// If the limit is uniform in those numbers and free of them, it is that of the function.
fn with_waves_bounded(request: &Request, nesting: usize) -> Found {
    let with_floors = request.function.rebuild(&mut |part| {
        let Kind::Call(function, arguments) = part.kind() else { return None };
        let entry = function.entry().filter(|entry| entry.rounds && entry.primitive().is_none())?;
        Some(entry.instance(entry.definition?, arguments))
    });
    let mut waves = Vec::new();
    for part in with_floors.subexpressions() {
        let Kind::Call(function, arguments) = part.kind() else { continue };
        let name = format!("\0_wave{nesting}_{}", waves.len());
        let (wave, low) = match (function.primitive(), Expr::symbol(&name)) {
            (Some(Sin | Cos), wave) => (wave, -1),
            (Some(Floor), wave) => (&arguments[0] - wave, 0),
            _ => continue,
        };
        if part.has_symbol(&request.variable) && is_real(request, &arguments[0]) {
            let inner = of_part(request, &arguments[0], nesting)?;
            if !matches!(inner.as_ref().and_then(Trends::only), Some(Trend::Tends(_))) {
                waves.push((part, wave, Bounded::new(name, low, 1)));
            }
        }
    }
    let function = with_floors.replace(&mut |part| Some(waves.iter().find(|wave| wave.0 == part)?.1.clone()));
    let is_wavy = |expr: &Expr| waves.iter().any(|wave| expr.has_symbol(&wave.2.name));
    // The singular points of other functions leave no trace among the divisors.
    let may_hide_poles = |part: &Expr| {
        let is_tame = matches!(part.as_primitive(), Some((Exp | Log | Abs | Sin | Cos | Sinh | Cosh | Floor, _)));
        matches!(part.kind(), Kind::Call(..)) && !is_tame && is_wavy(part)
    };
    if waves.is_empty() || function.subexpressions().any(may_hide_poles) {
        return Ok(None);
    }
    let facts = request.facts.iter().cloned().chain(waves.iter().map(|wave| wave.2.fact.clone())).collect();
    let is_free = |trend: &Trend| match trend {
        Trend::Tends(value) | Trend::Grows(Some(value)) => !is_wavy(&value.to_expr()),
        other => *other == Trend::Grows(None),
    };
    Ok(on_axis(&Request { function, facts, ..request.clone() }, nesting)?.filter(|found| {
        waves.iter().all(|wave| found.is_uniform_in(&wave.2.name)) && found.pieces.iter().all(|piece| is_free(&piece.0))
    }))
}

/// With log(x) for x, exp(x) becomes a power and x a coefficient; exp(x) for x does the reverse.
fn on_another_scale(request: &Request, nesting: usize) -> Found {
    for scale in ["log(u)", "exp(u)", "log(log(u))", "log(log(log(u)))"] {
        let scale = formula(scale).substitute(&[("u", Expr::symbol(&request.variable))]);
        let function = request.function.substitute(&[(&request.variable, scale)]);
        if let Some(found) = attempt(by_series(&Request { function, ..request.clone() }, nesting))? {
            return Ok(Some(found));
        }
    }
    Ok(None)
}

/// A sum, a product or an exponential, from the limits of its operands, where that is no indeterminate form.
fn by_operands(request: &Request, nesting: usize) -> Found {
    let (kind, mut all, mut operands) = (request.function.kind(), Trends::default(), Vec::new());
    if !matches!(kind, Kind::Sum(_) | Kind::Product(_)) && !request.function.is_call_of(Exp) {
        return Ok(None);
    }
    for operand in kind.children() {
        let Some(found) = of_part(request, operand, nesting)? else { return Ok(None) };
        let Some(trend) = found.only() else { return Ok(None) };
        operands.push(trend.clone());
        all.nonzero.extend(found.nonzero);
        all.notes.extend(found.notes);
    }
    let trend = match (kind, &operands[..]) {
        (Kind::Sum(_), _) if operands.iter().filter(|trend| **trend == Trend::Oscillates).count() < 2 => {
            operands.into_iter().reduce(Trend::plus)
        }
        (Kind::Product(_), _) => Some(operands.into_iter().try_fold(Trend::Tends(1.into()), times)?),
        (Kind::Call(..), [Trend::Grows(Some(sign))]) => match sign.re()?.sign()? {
            Some(std::cmp::Ordering::Less) => Some(Trend::Tends(0.into())),
            Some(std::cmp::Ordering::Greater) => {
                let is_positive = kind.children().all(|inner| is_real(request, inner));
                // Only an exponent that is known not to be real shows that the direction turns.
                (is_positive || !sign.is_one()).then(|| Trend::Grows(is_positive.then(|| 1.into())))
            }
            _ => None,
        },
        _ => None,
    };
    Ok(trend
        .filter(|trend| *trend != Trend::Unknown)
        .map(|trend| Trends { pieces: Trends::always(trend).pieces, ..all }))
}

fn times(left: Trend, right: Trend) -> Result<Trend> {
    Ok(match (left, right) {
        (Trend::Tends(a), Trend::Tends(b)) => Trend::Tends((a * b).tidy()?),
        (Trend::Grows(a), Trend::Grows(b)) => Trend::Grows(a.zip(b).map(|(a, b)| a * b)),
        (Trend::Tends(value), other) | (other, Trend::Tends(value)) => match (other, value.is_zero()?) {
            (Trend::Oscillates, true) => Trend::Tends(0.into()),
            (Trend::Grows(sign), false) if value.vanishing_factors().is_empty() => {
                let turn = sign_of(&value)?;
                Trend::Grows(sign.map(|sign| sign * turn))
            }
            _ => Trend::Unknown,
        },
        _ => Trend::Unknown,
    })
}

/// F(g(x)), where F has one limit in all directions at the limit of g, and that is its value if it has one.
fn by_continuity(request: &Request, nesting: usize) -> Found {
    let (function, name) = (&request.function, format!("\0_inner{nesting}"));
    let inner = match function.kind().children().filter(|child| child.has_symbol(&request.variable)).collect_vec()[..] {
        [inner] => inner,
        [base, power] if matches!(function.kind(), Kind::Power(..)) => {
            return of_part(request, &(power * base.apply("log")).apply("exp"), nesting);
        }
        _ => return Ok(None),
    };
    let Some(inside) = of_part(request, inner, nesting)? else { return Ok(None) };
    let point = match inside.only() {
        Some(Trend::Tends(value)) => value.to_expr(),
        Some(Trend::Grows(_)) => formula("zoo"),
        _ => return Ok(None),
    };
    let outer = |value: &Expr| function.replace(&mut |part| (part == inner).then(|| value.clone()));
    let around = Request { point: point.clone(), ..at_infinity(request, outer(&Expr::symbol(&name)), &name) };
    let mut found = by_series(&around, nesting)?;
    let is_continuous = match found.only() {
        Some(Trend::Tends(value)) if value.to_expr().has_symbol(&name) => false,
        Some(Trend::Tends(value)) if point != formula("zoo") => {
            Reader::new(&request.facts, request.real_branch).read(&outer(&point))?.equals(value)?
        }
        // Far out, the inner function cannot land on the point itself.
        Some(Trend::Tends(_) | Trend::Grows(_)) => point == formula("zoo"),
        _ => false,
    };
    found.nonzero.extend(inside.nonzero);
    found.notes.extend(inside.notes);
    Ok(is_continuous.then_some(found))
}

/// F(g(x)), where g is real and tends to infinity, has the limit of F.
fn by_substitution(request: &Request, nesting: usize) -> Found {
    let (name, variable) = (format!("\0_inner{nesting}"), &request.variable);
    let inner = request.function.subexpressions().skip(1).filter(|part| part.depth() > 1 && part.has_symbol(variable));
    for part in inner.sorted_by_key(|part| std::cmp::Reverse(part.depth())) {
        let outer = |value: Expr| request.function.replace(&mut |other| (other == part).then(|| value.clone()));
        if outer(Expr::symbol(&name)).has_symbol(variable) || !is_real(request, part) {
            continue;
        }
        let Some(inside) = of_part(request, part, nesting)? else { continue };
        if let Some(Trend::Grows(Some(sign))) = inside.only().filter(|_| inside.nonzero.iter().all(Scalar::is_constant))
            && sign.is_constant()
        {
            let found = on_axis(&at_infinity(request, outer(sign.to_expr() * Expr::symbol(&name)), &name), nesting)?;
            // g may jump over the places where F strays, as floor(x) does for sin(pi*x).
            let has_limit = |piece: &(Trend, Expr)| piece.0 != Trend::Oscillates && !piece.1.has_symbol(&name);
            return Ok(found.filter(|found| found.pieces.iter().all(has_limit)));
        }
    }
    Ok(None)
}
