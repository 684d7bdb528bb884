//! The series of an inverse function.
//!
//! One ray of the series is chosen, and on it t = r*exp(I*angle). The base of the inverse is then
//! s = c*r^b*(1 + h) with b > 0, so that r = u*(1 + g) in u = (s/c)^(1/b). The root is the one that is
//! positive on the image of the ray, and the unwinding number of s/c keeps it so on both sides of the image.

use branchwise_branch::Atlas;
use branchwise_expr::Expr;
use branchwise_functions::prelude::*;
use branchwise_kernel::{Error, Result, budget};
use branchwise_scalar::{Domain, Exponent, Role, Scalar, Symbol, Traits};
use branchwise_series::solve::inverse_unit;
use branchwise_series::{Elementary, Series};
use itertools::Itertools;

use crate::answer::{Recipe, Value, turns};
use crate::cuts::winding;
use crate::engine::{Context, Problem, Step, Stop, on_regions};
use crate::graph::{Lowering, Node};
use crate::request::{Extent, Fault, Over, Request};
use crate::scale::{lead, nonzero_lead, relative};
use crate::solve::euler_in;

/// A series along one ray, as s = scale*r^power*(1 + small), where s is its distance from its limit, or its reciprocal.
pub(crate) struct Germ {
    /// The argument of t, in units of pi.
    pub angle: Scalar,
    /// The point of the series, and its limit there. Nothing stands for infinity.
    pub centre: Option<Scalar>,
    pub limit: Option<Scalar>,
    scale: Scalar,
    pub power: Exponent,
    /// Its coefficients are polynomials in `log_radius`.
    small: Series,
    /// The order of `small` that the series determines.
    pub known: Exponent,
    nonzero: Vec<Scalar>,
}

fn log_radius() -> Symbol {
    Symbol::new(Role::Slow, Expr::symbol("\0_log_radius"), Domain::real())
}

pub(crate) fn problem_of(stored: &Expr, over: Over, facts: &[Expr]) -> Result<(Problem, Atlas)> {
    let recipe = Recipe::of(stored).ok_or_else(|| Error::invalid("only a series can be reverted"))?;
    let request = Request::new(
        stored.clone(),
        recipe.variable.as_symbol().unwrap_or_default(),
        recipe.point.clone(),
        Extent::Known,
    );
    super::problem(Request { over, facts: facts.to_vec(), real_branch: recipe.directions().1, ..request })
}

pub(crate) fn depends_on_parameters() -> Error {
    Error::undecided("the branch of this series depends on its parameters, so it cannot be reverted")
        .with_help("give their signs with assume(...)")
}

impl Germ {
    /// The germ on a ray, with enough terms for an inverse of order `wanted`.
    pub fn of(stored: &Expr, ray: Over, facts: &[Expr], wanted: Option<Exponent>) -> Result<Self, Fault> {
        let (problem, mut atlas) = problem_of(stored, ray, facts)?;
        let solved = on_regions(&problem, &mut atlas, |cx| germ(cx, &problem.function, wanted));
        let solved =
            solved.map_err(|fault| fault.error)?.into_iter().exactly_one().map_err(|_| depends_on_parameters())?;
        Ok(Self { nonzero: solved.findings.nonzero, ..solved.value })
    }

    /// The exponent of r in the inverse.
    pub fn sign(&self) -> Exponent {
        if self.centre.is_some() { Exponent::ONE } else { -Exponent::ONE }
    }

    /// The argument of s, in units of pi, unless parameters hide it.
    pub fn image(&self) -> Result<Option<Scalar>> {
        if self.scale.is_constant() {
            return Ok(Some(self.scale.arg()?.div(&Scalar::pi())?));
        }
        Ok(self.scale.rational_angle()?.map(Scalar::from))
    }

    /// The inverse, less the centre, in powers of u, with `log_radius` for log(u).
    fn reverted(&self, depth: Exponent) -> Result<Series> {
        let root = Exponent::ONE.over(self.power);
        let excess = if self.small.has(Traits::SLOW) {
            let phi = self.small.apply(&Elementary::Log, depth)?.scale(&root.into());
            inverse_unit(&phi, depth, |term| euler_in(term, &log_radius(), &1.into()))?
        } else if root == Exponent::ONE {
            self.small.revert_unit(depth)?
        } else {
            self.small.apply(&Elementary::Power(root.into()), depth)?.without_first().revert_unit(depth)?
        };
        let unit = match self.centre {
            Some(_) => excess.plus(&Series::one())?,
            None => excess.apply(&Elementary::Power((-1).into()), depth)?,
        };
        Ok(unit.scale(&turns(&self.angle.scale(&self.sign().into()).half()).exp()?).shift(self.sign()))
    }
}

fn germ(cx: &mut Context, stored: &Node, wanted: Option<Exponent>) -> Step<Germ> {
    let angle = cx.rays()?.and_then(|mut rays| rays.pop()).map(|ray| ray.1).unwrap_or_default();
    let refusal = |what: &str| Error::unsupported(format!("a series {what} has no inverse that is a Puiseux series"));
    let first = lead(cx, stored)?;
    if first.as_ref().is_some_and(|first| !first.growth.is_exact_zero()) {
        return Err(refusal("with an essential factor").into());
    }
    let limit = match first {
        Some(first) if first.exponent.is_negative() => None,
        Some(first) if first.exponent.is_zero() && !first.coefficient.has(Traits::SLOW) => {
            Some(first.coefficient.tidy()?)
        }
        _ => Some(Scalar::default()),
    };
    if limit.iter().any(|limit| limit.has(Traits::WINDING)) {
        return Err(depends_on_parameters().into());
    }
    let node = limit.as_ref().map_or_else(|| stored.clone(), |limit| stored.minus(limit));
    let lead = nonzero_lead(cx, &node, "a constant has no inverse")?;
    if lead.coefficient.has(Traits::SLOW) || !lead.growth.is_exact_zero() {
        return Err(refusal("whose first term holds a logarithm or a factor").into());
    }
    let order = Recipe::of(stored.written()).map_or(Ok(lead.exponent), |recipe| recipe.exponent())?;
    let (power, known) = (lead.exponent.abs(), order - lead.exponent);
    let sign = if cx.problem.centre.is_some() { Exponent::ONE } else { -Exponent::ONE };
    let depth = wanted.map(|wanted| wanted.times(power)).transpose()?.map(|wanted| wanted - sign);
    let depth = depth.unwrap_or(Exponent::ZERO).max(cx.problem.grain());
    let mut small = relative(cx, &node, &lead, depth)?;
    let turn = turns(&angle.half());
    let mut scale = &lead.coefficient * turn.scale(&lead.exponent.into()).exp()?;
    if small.has(Traits::WINDING) || scale.has(Traits::WINDING) {
        return Err(depends_on_parameters().into());
    }
    if small.has(Traits::SLOW) || !angle.is_plainly_zero() {
        let slow = cx.atlas.frame.slow.clone();
        let value = cx.atlas.frame.slow_for(&(Scalar::from(log_radius()) + &turn));
        small = small.map(|exponent, coefficient| {
            let is_polynomial = coefficient.coefficients_in(&slow.clone().into()).is_some();
            is_polynomial.then_some(()).ok_or_else(|| refusal("with a function of a logarithm"))?;
            let coefficient = coefficient.substitute(&|symbol| (*symbol == slow).then(|| value.clone()))?;
            Ok(coefficient * turn.scale(&exponent.into()).exp()?)
        })?;
    }
    if limit.is_none() {
        (scale, small) = (scale.inverse()?, small.apply(&Elementary::Power((-1).into()), depth)?.without_first());
    }
    let centre = cx.problem.centre.clone();
    Ok(Germ { angle, centre, limit, scale: scale.tidy()?, power, small, known, nonzero: Vec::new() })
}

/// The inverse of a series on the sheet of a ray. The arc holds the least and greatest arg(s/c), over pi, that the sheet
/// of the ray reaches. It is empty if the series is single-valued, when any root u gives an inverse.
pub(crate) fn inverse(cx: &mut Context, series: &Expr, ray: &[Expr], arc: &[Expr], order: Exponent) -> Step<Value> {
    let germ = Germ::of(series, Over::read(ray), &cx.problem.request.facts, Some(order)).map_err(Stop::Failed)?;
    let is_at_limit = match (&germ.limit, &cx.problem.centre) {
        (Some(theirs), Some(ours)) => theirs.equals(ours)?,
        (theirs, ours) => theirs.is_none() && ours.is_none(),
    };
    if !is_at_limit {
        return Err(Error::invalid("the inverse of this series is about another point").into());
    }
    cx.findings.nonzero.extend(germ.nonzero.iter().cloned());
    let depth = (order.times(germ.power)? - germ.sign()).max(cx.problem.grain().min(germ.known));
    let (reverted, root) = (germ.reverted(depth)?, Exponent::ONE.over(germ.power));
    let has_log = reverted.has(Traits::SLOW);
    let mut inverse = reverted.clone();
    let is_whole = |term: &(Exponent, Scalar)| term.0.over(germ.power).to_integer().is_some();
    let reciprocal = germ.scale.inverse()?;
    let variable =
        Lowering::function(&mut cx.reader, std::slice::from_ref(&cx.atlas.frame.variable), &cx.atlas.frame.variable)?;
    let ratio = cx
        .problem
        .centre
        .as_ref()
        .map_or_else(|| variable.powi(-1), |centre| variable.minus(centre))
        .times(reciprocal.clone());
    if !(root == Exponent::ONE && germ.scale.is_one() && !has_log) {
        // log(s/c) - log(s)
        let is_uniform = arc.is_empty() || (!has_log && reverted.terms().iter().all(is_whole));
        let offset =
            if is_uniform { -germ.scale.log()? } else { reciprocal.log()? + turns(&winding(cx, &ratio, false)?) };
        let log = has_log.then(|| (cx.log_base() + &offset).scale(&root.into()));
        let mut terms = Vec::new();
        for (exponent, coefficient) in reverted.terms() {
            budget::poll()?;
            let exponent = exponent.times(root)?;
            let factor = match exponent.to_integer() {
                Some(whole) => reciprocal.powi(whole)?,
                None if is_uniform => germ.scale.pow(-exponent)?,
                None => {
                    let winding = turns(&winding(cx, &ratio, false)?);
                    reciprocal.pow(exponent)? * winding.scale(&exponent.into()).exp()?
                }
            };
            let value = |symbol: &Symbol| log.clone().filter(|_| *symbol == log_radius());
            terms.push((exponent, coefficient.substitute(&value)? * factor));
        }
        inverse = Series::from_terms(terms, reverted.order().map(|order| order.times(root)).transpose()?);
    }
    note_reach(cx, &branchwise_branch::monomial(&reciprocal.to_expr(), &cx.atlas.frame.base, &1.into()), arc)?;
    Ok(inverse.plus(&germ.centre.unwrap_or_default().into())?.into())
}

/// Says where the inverse holds, unless that is in all the directions allowed.
fn note_reach(cx: &mut Context, ratio: &Expr, arc: &[Expr]) -> Step<()> {
    let [from, to] = arc else { return Ok(()) };
    let (from, to, one) = (cx.reader.read(from)?, cx.reader.read(to)?, Scalar::from(1));
    let (low, high) = ((&from + &one).constant_sign()?, (&to - &one).constant_sign()?);
    if (low.is_lt() && high.is_gt()) || (from == to && cx.rays()?.is_some()) {
        return Ok(());
    }
    let bound = |angle: &Scalar| (angle * Scalar::pi()).to_expr();
    let (lower, upper) = (bound(&if low.is_lt() { -&one } else { from }), bound(if high.is_gt() { &one } else { &to }));
    let angle = ratio.apply("arg");
    let place = if lower == upper {
        format!("along {angle} = {lower}")
    } else {
        format!("for {lower} < {angle} < {upper}, but for thin cusps at the edges")
    };
    cx.findings.notes.push(format!("This is the inverse {place}. Elsewhere it inverts a continuation of the series."));
    Ok(())
}
