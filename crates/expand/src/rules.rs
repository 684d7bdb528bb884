//! How each kind of node expands.
//!
//! A rule is a function of a context, a node and an order. It finds the valuations of its operands, asks each for just
//! the order that it needs, and combines their series. So cancellation costs only the search for a leading term. A rule
//! for a call reads the function's entry in the table, and knows no function by its name. The invariant is that of the
//! engine; and each correction is an unwinding number or the side of a cut, which enters the terms as a symbol.

mod calculus;
mod call;
mod exponential;
mod inverse;
mod joint;
mod known;
mod nonanalytic;
mod power;
mod regular;
mod trigonometric;

use branchwise_branch::Atlas;
use branchwise_functions::Primitive;
use branchwise_functions::prelude::*;
use branchwise_kernel::{Error, Result, budget};
use branchwise_scalar::{Exponent, Scalar};
use branchwise_series::Series;

pub(crate) use self::calculus::primitive;
pub(crate) use self::call::{Call, Route, misplaced, route};
pub(crate) use self::inverse::{Germ, problem_of};
pub(crate) use self::joint::Joined;
pub(crate) use self::power::to_real_root;
use crate::answer::{Recipe, Value};
use crate::engine::{Context, Driver, Problem, Rules, Step};
use crate::fast;
use crate::graph::{Kind, Node};
use crate::request::Request;
use crate::scale::{divisor, lead};
use crate::solve;

static RULES: Rules = Rules { expand, bound, is_real: solve::is_real };

/// A request made ready to be expanded by these rules.
pub(crate) fn problem(request: Request) -> Result<(Problem, Atlas)> {
    Problem::new(request, &RULES)
}

fn expand(cx: &mut Context, node: &Node, order: Exponent) -> Step<Value> {
    let mut value = match fast::by_recurrence(cx, node, order)? {
        Some(value) => value,
        None => by_kind(cx, node, order, true)?,
    };
    if !cx.problem.request.identities.is_empty() {
        value = value.map_scalars(|coefficient| cx.reader.settled(coefficient.clone()))?;
    }
    // Multiplied out, the terms of deeply nested functions would grow with each level.
    for part in value.0.iter_mut().filter(|part| part.series.scalars().any(Scalar::is_deep_constant)) {
        part.series = part.series.map(|exponent, it| Ok(if exponent.is_zero() { it.clone() } else { it.grouped() }))?;
        budget::require_bits(8.0 * part.series.scalars().map(Scalar::written_length).sum::<f64>())?;
    }
    Ok(value)
}

fn by_kind(cx: &mut Context, node: &Node, order: Exponent, corrected: bool) -> Step<Value> {
    match node.kind() {
        Kind::Constant(value) => {
            Ok(if value.is_zero_if_decided()? { Series::default() } else { value.clone().into() }.into())
        }
        Kind::Variable(_) => Ok(match &cx.problem.centre {
            Some(centre) => Series::from_terms([(Exponent::ZERO, centre.clone()), (Exponent::ONE, 1.into())], None),
            None => Series::monomial(1.into(), -Exponent::ONE),
        }
        .into()),
        Kind::Sum(terms) => sum(cx, terms, order),
        Kind::Product(factors) => product(cx, factors, order),
        Kind::Power(base, exponent) => power::power(cx, base, exponent, order, corrected),
        Kind::Call(function, arguments) => call::call(cx, function, arguments, order, corrected),
        Kind::Continued(inner) => by_kind(cx, inner, order, false),
        Kind::Piecewise(pieces) => nonanalytic::piecewise(cx, pieces, order),
        Kind::Known(stored) => known::stored(cx, node, stored, order),
        Kind::Truncated(function, recipe) if let Some(recipe) = Recipe::of(recipe) => {
            known::truncated(cx, function, recipe.exponent()?, order)
        }
        Kind::Unknown(size) => known::unknown(cx, node, size),
        Kind::Derivative(inner, _) => calculus::derivative(cx, inner, order),
        Kind::Integral(inner, _, may_be_leftward) => calculus::integral(cx, inner, *may_be_leftward, order),
        Kind::Inverse(series, ray, arc) => inverse::inverse(cx, series, ray.items(), arc.items(), order),
        Kind::Branch(branch) => Ok(solve::branch(cx, branch, order)?.into()),
        Kind::Given(given) => Ok(solve::given(cx, given, order)?.into()),
        Kind::Refused(error) => Err(error.clone().into()),
        _ => Err(Error::invalid(format!("{} is not a function that has a series", node.brief())).into()),
    }
}

fn sum(cx: &mut Context, terms: &[Node], order: Exponent) -> Step<Value> {
    if let Some(series) = fast::polynomial(cx, terms, order)? {
        return Ok(series.into());
    }
    fast::expand_together(cx, terms.iter().map(|term| (term, order)))?;
    let values: Step<Vec<_>> = terms.iter().map(|term| cx.expand(term, order)).collect();
    fast::reabbreviated(cx, Value::sum(values?.into_iter().flat_map(|value| value.0))?)
}

fn product(cx: &mut Context, factors: &[Node], order: Exponent) -> Step<Value> {
    let bounds: Step<Vec<_>> = factors.iter().map(|factor| cx.bound(factor)).collect();
    let Some(bounds) = bounds?.into_iter().collect::<Option<Vec<_>>>() else { return Ok(Value::default()) };
    let total = bounds.iter().fold(Exponent::ZERO, |sum, bound| sum + *bound);
    let depth = (order - total).max(Exponent::ZERO);
    fast::expand_together(cx, factors.iter().zip(bounds.iter().map(|bound| *bound + depth)))?;
    let (mut product, mut reached) = (Value::from(Series::one()), Exponent::ZERO);
    for (factor, bound) in factors.iter().zip(bounds) {
        reached = reached + bound;
        product = product.times(&cx.expand(factor, bound + depth)?, reached + depth)?;
    }
    Ok(product)
}

fn bound(cx: &mut Context, node: &Node) -> Step<Option<Exponent>> {
    let mut all = |nodes: &[Node]| nodes.iter().map(|node| cx.bound(node)).collect::<Step<Vec<_>>>();
    match (node.kind(), node.rational_exponent()) {
        (Kind::Sum(terms), _) => Ok(all(terms)?.into_iter().flatten().min()),
        (Kind::Product(factors), _) => {
            Ok(all(factors)?.into_iter().try_fold(Exponent::ZERO, |sum, bound| Some(sum + bound?)))
        }
        (Kind::Power(base, _), Some(power)) if !power.is_zero() => {
            let valuation = match power.to_integer() {
                Some(1..) => cx.bound(base)?,
                _ if power.is_positive() => lead(cx, base)?.map(|lead| lead.exponent),
                _ => Some(divisor(cx, base)?.exponent),
            };
            Ok(valuation.map(|valuation| valuation.times(power)).transpose()?)
        }
        (Kind::Call(..), _) if let Some(valuation) = plain_valuation(cx, node) => Ok(Some(valuation.into())),
        _ => Ok(cx.expand(node, cx.problem.grain())?.valuation_bound()),
    }
}

/// The valuation, if it is 0 or 1 by the form alone: that of the variable at 0, under functions that are analytic there.
fn plain_valuation(cx: &Context, node: &Node) -> Option<i64> {
    use Primitive::{Cos, Cosh, Exp, Sin, Sinh, Tan, Tanh};
    match node.kind() {
        Kind::Variable(_) => cx.problem.centre.as_ref()?.is_plainly_zero().then_some(1),
        Kind::Call(function, operands) if let [operand] = &operands[..] => {
            let own = match function.primitive()? {
                Exp | Cos | Cosh => 0,
                Sin | Tan | Sinh | Tanh => 1,
                _ => return None,
            };
            (plain_valuation(cx, operand)? == 1).then_some(own)
        }
        _ => None,
    }
}
