//! The option `parameters=`, and advice on the cases that parameters bring.

use branchwise_expand::{Case, Expansion, Extent, Request, SeriesValue};
use branchwise_expr::{Comparator, Expr, Kind};
use branchwise_functions::prelude::*;
use branchwise_kernel::{Rational, Result, attempt};
use branchwise_render::Value;
use branchwise_scalar::Domain;
use itertools::Itertools;

use super::request::{choice, free_symbols};
use crate::call::Call;
use crate::evaluate::{Context, Outcome};

pub(super) const PARAMETERS: (&str, &str) =
    ("parameters", "positive or real, to assume that of each; or generic, for the main case alone, with its proviso");

/// Advice is tried out to at most this many orders past the first term.
const MOST_TRIED_ORDERS: i64 = 6;

#[derive(Clone, Copy, PartialEq)]
enum Setting {
    Positive,
    Real,
    Generic,
}

/// Runs a statement with arguments `f` and `z` under its option `parameters=`.
pub(super) fn heeding(call: &mut Call, run: fn(&mut Call) -> Outcome<Value>) -> Outcome<Value> {
    let words = [("positive", Setting::Positive), ("real", Setting::Real), ("generic", Setting::Generic)];
    let Some(setting) = choice(call, "parameters", &words)? else { return run(call) };
    if setting == Setting::Generic {
        return match run(call)? {
            Value::Series(series) => Ok(main_case(series.written()?)
                .map_or(Ok(Value::Series(series.clone())), |main| SeriesValue::from_written(main).map(Value::from))?),
            other => Ok(other),
        };
    }
    call.context.admits_operators = true;
    let (given, variables) = (Expr::list(vec![call.expr("f")?, call.expr("z0")?]), call.optional("z", Call::expr)?);
    call.context.admits_operators = false;
    let mut facts = call.context.facts.clone();
    // Where no variable is named, it is the only symbol. What was assumed of a parameter by name comes first.
    for name in
        free_symbols(&given).into_iter().filter(|name| variables.as_ref().is_some_and(|it| !it.has_symbol(name)))
    {
        let fact = if setting == Setting::Real { Expr::symbol(name).apply("real") } else { positive(name) };
        facts.push(fact);
        if attempt(Domain::of(name, &facts))?.is_none() {
            facts.pop();
        }
    }
    let outer = call.context.replace_facts(facts);
    let outcome = run(call);
    call.context.replace_facts(outer);
    outcome
}

fn positive(name: &str) -> Expr {
    Expr::symbol(name).compare(Comparator::Greater, &0.into())
}

/// Takes each equation among parameters to fail, and gathers the inequations that this needs.
struct Generic<'a> {
    variable: &'a str,
    provided: Vec<Expr>,
}

impl Generic<'_> {
    /// The condition where no special equation holds, and the inequations on which that rests.
    fn condition(&self, condition: &Expr) -> (Expr, Vec<Expr>) {
        match condition.kind() {
            Kind::Relation(Comparator::Equal, ..) if !condition.has_symbol(self.variable) => {
                (Expr::truth(false), vec![condition.negated()])
            }
            Kind::Relation(Comparator::NotEqual, ..) if !condition.has_symbol(self.variable) => {
                (Expr::truth(true), vec![condition.clone()])
            }
            Kind::And(parts) | Kind::Or(parts) => {
                let (parts, reasons): (Vec<_>, Vec<_>) = parts.iter().map(|part| self.condition(part)).unzip();
                let deciding = Expr::truth(matches!(condition.kind(), Kind::Or(_)));
                match parts.iter().position(|part| *part == deciding) {
                    Some(place) => (deciding, reasons[place].clone()),
                    None => (condition.with_children(parts), reasons.concat()),
                }
            }
            _ => (condition.clone(), Vec::new()),
        }
    }

    /// What is left of a condition, unless it fails.
    fn open(&mut self, condition: &Expr) -> Option<Expr> {
        let (left, reasons) = self.condition(condition);
        self.provided.extend(reasons);
        (left != Expr::truth(false)).then_some(left)
    }

    fn value(&mut self, expr: &Expr) -> Expr {
        expr.rebuild(&mut |part| match part.kind() {
            Kind::Piecewise(pieces) => {
                let open = pieces.iter().filter_map(|(value, condition)| Some((value.clone(), self.open(condition)?)));
                Some(Expr::piecewise(open.take_while_inclusive(|piece| !piece.1.is_true()).collect()))
            }
            Kind::Product(factors) if factors[0].as_integer() == Some(0) => Some(0.into()),
            _ => None,
        })
    }
}

/// The series without the cases and corrections that special values of parameters bring, if it has any.
fn main_case(series: &Expansion) -> Option<Expansion> {
    let mut generic = Generic { variable: &series.request.variable, provided: Vec::new() };
    let mut cases = Vec::new();
    for case in &series.cases {
        let Some(condition) = generic.open(&case.condition) else { continue };
        let (mut sum, mut corrections) = (case.sum.clone(), case.corrections.clone());
        corrections.retain_mut(|correction| {
            correction.value = generic.value(&correction.value);
            let is_settled = correction.value.symbols().is_empty();
            if is_settled {
                sum = generic.value(&sum.substitute(&[(&correction.name, correction.value.clone())]));
            }
            !is_settled
        });
        cases.push(Case { condition, sum, corrections });
        if cases.last().is_some_and(|case| case.condition.is_true()) {
            break;
        }
    }
    if cases.is_empty() || generic.provided.is_empty() {
        return None;
    }
    let mut main = Expansion { cases, ..series.clone() };
    for part in &mut main.parts {
        part.terms.iter_mut().for_each(|term| term.coefficient = generic.value(&term.coefficient));
        part.terms.retain(|term| term.coefficient.as_integer() != Some(0));
    }
    main.parts.retain(|part| !part.terms.is_empty() || series.parts.len() == 1 || part.has_remainder);
    let provided = generic.condition(&series.provided);
    main.provided = Expr::and(generic.provided.into_iter().chain(provided.1).chain([provided.0]));
    Some(main)
}

fn is_plain(series: &Expansion) -> bool {
    matches!(&series.cases[..], [only] if only.corrections.is_empty())
}

/// Notes an assumption that leaves a series one case and no correction, where parameters alone bring the others.
pub(crate) fn advise_on_parameters(value: &Value, context: &mut Context) -> Result<()> {
    let Value::Series(series) = value else { return Ok(()) };
    let written = series.written()?;
    let conditions =
        written.cases.iter().flat_map(|case| case.corrections.iter().map(|it| &it.value).chain([&case.condition]));
    let names = conditions
        .flat_map(free_symbols)
        .filter(|name| *name != written.request.variable)
        .sorted()
        .dedup()
        .collect_vec();
    if is_plain(written) || names.is_empty() {
        return Ok(());
    }
    let first = written.parts.iter().filter_map(|part| part.terms.first()).map(|term| &term.exponent).min();
    let order = first.map_or(series.order(), |first| series.order().min(first + Rational::from(MOST_TRIED_ORDERS)));
    let main = &written.cases[0];
    let apart = if let Kind::And(parts) = main.condition.kind() { parts.clone() } else { vec![main.condition.clone()] };
    let is_inequation = |fact: &Expr| {
        matches!(fact.kind(), Kind::Relation(Comparator::NotEqual, ..)) && !fact.has_symbol(&written.request.variable)
    };
    let (facts, word) = match main.corrections.is_empty() && !apart.is_empty() && apart.iter().all(is_inequation) {
        true => (apart, "generic"),
        false => {
            let added =
                names.into_iter().map(positive).filter(|fact| !written.request.facts.contains(fact)).collect_vec();
            let facts = [&written.request.facts[..], &added].concat();
            let trial =
                branchwise_expand::series(&Request { facts, extent: Extent::Order(order), ..written.request.clone() });
            let trial = trial.map_err(|fault| fault.error).and_then(|trial| trial.written().cloned());
            match trial {
                Err(error) if error.kind == branchwise_kernel::ErrorKind::Interrupted => return Err(error),
                Ok(trial) if is_plain(&trial) && !added.is_empty() => (added, "positive"),
                _ => return Ok(()),
            }
        }
    };
    context.note(format!("assume({}), or parameters={word}, leaves one plain series", facts.iter().join(", ")));
    Ok(())
}
