//! Values in place of symbols, in an expression or a series.

use branchwise_expand::{Conditional, Extent, Multiseries, Request, SeriesValue};
use branchwise_expr::{Comparator, Expr, Kind};
use branchwise_functions::formula;
use branchwise_kernel::{Error, attempt};
use branchwise_parser::Node;
use branchwise_render::{Value, foreign};
use branchwise_scalar::Reader;
use itertools::Itertools;

use super::series::value_of;
use crate::call::Call;
use crate::caveats;
use crate::evaluate::{Context, Failure, Outcome};

/// The pairs of `a=2, b=3`, of `[a=2, b=3]`, of `a, 2` or of `[a, b], [2, 3]`.
pub(super) fn pairs<'a>(nodes: &[&'a Node]) -> Option<Vec<(&'a Node, &'a Node)>> {
    match nodes {
        [old, new] if old.items().iter().all(|item| item.as_equation().is_none()) => {
            let new = if old.as_name().is_some() { std::slice::from_ref(*new) } else { new.items() };
            (old.items().len() == new.len()).then(|| old.items().iter().zip(new).collect())
        }
        _ => nodes.iter().flat_map(|node| node.items()).map(Node::as_equation).collect(),
    }
}

pub(super) fn subs(call: &mut Call) -> Outcome<Value> {
    let nodes = call.nodes("values");
    let mut bindings = Vec::new();
    let key = |old: &Expr, node| match old.as_symbol() {
        Some(name) => Ok(name.to_owned()),
        None => Err(Failure::at(
            node,
            Error::invalid(format!("only a symbol can be replaced, and {} is not one", old.brief())),
        )),
    };
    match pairs(&nodes) {
        Some(pairs) if !pairs.iter().any(|pair| pair.0.as_name().is_some_and(|name| name.starts_with('\0'))) => {
            for (old, new) in pairs {
                let symbol = call.context.expr(old)?;
                // A variable that was given a value later may still be a symbol in e.
                let is_shadowed = |name: &&str| symbol.as_symbol().is_none() && call.context.is_assigned(name);
                let name =
                    old.as_name().filter(is_shadowed).map_or_else(|| key(&symbol, old), |name| Ok(name.to_owned()))?;
                bindings.push((name, call.context.expr(new)?));
            }
        }
        // Variables, and the values that a program gives, may hold the equations or the lists.
        _ => {
            let values = call.all("values")?;
            let equation = |item: &Expr| match item.kind() {
                Kind::Relation(Comparator::Equal, old, new) => Some((old.clone(), new.clone())),
                _ => None,
            };
            let listed = match &values[..] {
                [old, new] if old.items().len() == new.items().len() => {
                    Some(old.items().iter().cloned().zip(new.items().to_vec()).collect())
                }
                _ => None,
            };
            let found: Option<Vec<_>> = values.iter().flat_map(Expr::items).map(equation).collect();
            for (old, new) in found
                .or(listed)
                .ok_or_else(|| call.must_be("values", "equations such as a=2, or a name and its value"))?
            {
                bindings.push((key(&old, nodes[0])?, new));
            }
        }
    }
    if let Some(twice) = bindings.iter().map(|binding| &binding.0).duplicates().next() {
        return Err(Error::invalid(format!("{twice} is given two values")).into());
    }
    if let Some((_, other)) = bindings
        .iter()
        .find(|binding| matches!(binding.1.kind(), Kind::List(_) | Kind::Relation(..) | Kind::And(_) | Kind::Or(_)))
    {
        return Err(Error::invalid(format!("{} is not a number", other.brief())).into());
    }
    call.context.admits_operators = true;
    let value = call.value_settling("e", caveats::is_settled_by_subs)?;
    substituted(value, &bindings, call.context)
}

pub(super) fn substituted(value: Value, bindings: &[(String, Expr)], context: &mut Context) -> Outcome<Value> {
    let mut bindings = bindings.iter().map(|(name, value)| (name.as_str(), value.clone())).collect_vec();
    for fact in context.facts.clone() {
        let there = attempt(Reader::new(&context.facts, false).holds(&fact.substitute(&bindings)))?;
        if there.is_none_or(|truth| truth == Some(false))
            && fact.symbols().iter().any(|name| bindings.iter().any(|it| it.0 == *name))
        {
            context.caveats.push(format!("These values go against the assumption {fact}."));
        }
    }
    if let Some(Conditional { value, provided, .. }) = value.downcast() {
        let provided = checked(provided, &bindings, context)?;
        let value = plain(value, &bindings, context)?.operand()?;
        return Ok(Conditional { value, provided, notes: Vec::new() }.into());
    }
    if let Some(series) = value.downcast::<Multiseries>()
        && bindings.iter().any(|it| it.0 == series.request.variable && it.1.as_symbol().is_none())
    {
        context.note("the remainder is left out, since the variable of the series is replaced");
        return plain(&foreign::truncated(&context.used(value))?, &bindings, context);
    }
    let Value::Series(series) = &value else {
        let mut expr = value.operand()?;
        let is_moved = |name: &String| bindings.iter().any(|it| it.0 == name && it.1.as_symbol().is_none());
        if super::multivariate::variables(&expr).is_some_and(|own| own.iter().any(is_moved)) {
            context.note("the remainder is left out, since a variable of the series is replaced");
            expr = foreign::truncated(&context.used(value))?;
        }
        return plain(&expr, &bindings, context);
    };
    let own = &series.request.variable;
    let symbols = series.operand().symbols().into_iter().map(str::to_owned).collect_vec();
    let is_renamed = |new: &Expr| {
        new.as_symbol().is_some_and(|new| {
            new == own
                || (bindings.iter().any(|it| it.0 == new) || !symbols.iter().any(|old| old == new))
                    && bindings.iter().filter(|it| it.1.has_symbol(new)).count() == 1
        })
    };
    let Some(place) = bindings.iter().position(|it| it.0 == own && !is_renamed(&it.1)) else {
        return plain(&series.operand(), &bindings, context);
    };
    let inner = bindings.remove(place).1;
    if bindings.iter().any(|binding| binding.1.has_symbol(own)) {
        let error = Error::unsupported(format!("{own} cannot be replaced and brought in at once"));
        return Err(error.with_help("substitute in two steps").into());
    }
    let outer = if bindings.is_empty() { value.clone() } else { plain(&series.operand(), &bindings, context)? };
    match outer {
        Value::Series(outer) => composed(&outer, inner, context),
        other => Ok(other),
    }
}

fn plain(expr: &Expr, bindings: &[(&str, Expr)], context: &mut Context) -> Outcome<Value> {
    let mut reader = Reader::new(&context.facts, false);
    // A case that does not apply may have no value.
    let chosen = expr.substitute(bindings).rebuild(&mut |part| {
        let Kind::Piecewise(pieces) = part.kind() else { return None };
        let mut kept = Vec::new();
        for (value, condition) in pieces {
            match reader.holds(condition) {
                Ok(Some(false)) => {}
                Ok(Some(true)) => {
                    return Some(Expr::piecewise([kept, vec![(value.clone(), Expr::truth(true))]].concat()));
                }
                _ => kept.push((value.clone(), condition.clone())),
            }
        }
        (!kept.is_empty()).then(|| Expr::piecewise(kept))
    });
    let value = value_of(branchwise_operators::settled(&chosen, &context.facts)?, context)?;
    // No one wrote this form, so y*y gives way to y^2, though that is no shorter.
    let Value::Expr(kept) = &value else { return Ok(value) };
    let is_plain = |part: &Expr| matches!(part.kind(), Kind::Product(_) | Kind::Symbol(_) | Kind::Number(_));
    let joined = kept.rebuild(&mut |part| {
        let repeats = part.kind().children().all(is_plain) && !part.kind().children().all_unique();
        (is_plain(part) && repeats).then(|| reader.read(part).ok().map(|product| product.to_expr()))?
    });
    Ok(joined.into())
}

/// What is left of a proviso at these values.
fn checked(provided: &Expr, bindings: &[(&str, Expr)], context: &Context) -> Outcome<Expr> {
    let there = provided.substitute(bindings);
    match attempt(Reader::new(&context.facts, false).holds(&there))?.flatten() {
        Some(false) => Err(Error::undefined(format!("this value holds only if {provided}")).into()),
        Some(true) => Ok(Expr::truth(true)),
        None => Ok(there),
    }
}

/// The series at a value of its own variable: a series if that tends to its point, and else the sum of its terms.
fn composed(outer: &SeriesValue, inner: Expr, context: &mut Context) -> Outcome<Value> {
    let Request { variable, point, .. } = &*outer.request;
    let stored = Request::for_operands(&inner)?;
    let fresh = inner.symbols().into_iter().filter(|name| !outer.operand().has_symbol(name)).collect_vec();
    let name =
        if inner.has_symbol(variable) { Some(variable.as_str()) } else { fresh.iter().copied().exactly_one().ok() };
    let places = name.into_iter().flat_map(|name| {
        [0.into(), point.clone(), formula("oo")].map(|point| Request::new(inner.clone(), name, point, Extent::Known))
    });
    let mut cause = None;
    for request in stored.clone().map_or_else(|| places.collect_vec(), |stored| vec![stored]) {
        let mut request = Request { facts: context.facts.clone(), ..request };
        request.heed_facts()?;
        match outer.compose(&request) {
            Ok(series) => return Ok(series.into()),
            Err(fault) if fault.error.is_fatal() => return Err(fault.error.into()),
            Err(fault) => cause = cause.or(Some(fault.error)),
        }
    }
    match cause {
        Some(error) => Err(error.into()),
        None if !fresh.is_empty() => {
            Err(Error::invalid(format!("it is not clear which symbol of {} is small", inner.brief()))
                .with_help("expand it first, or substitute in truncate(s)")
                .into())
        }
        None => {
            context.note("the remainder is left out, as by evaluate");
            let Conditional { value, provided, notes } = outer.written()?.evaluate(&inner)?;
            Ok(Conditional { value, provided: checked(&provided, &[], context)?, notes }.into())
        }
    }
}
