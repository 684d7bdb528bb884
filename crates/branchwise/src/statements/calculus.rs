//! Limits, residues and operations on series.

use std::sync::Arc;

use branchwise_expand::{Extent, Request, SeriesValue, operation};
use branchwise_expr::Expr;
use branchwise_functions::Primitive::{Derivative, Integral};
use branchwise_functions::prelude::*;
use branchwise_kernel::budget::{self, Limit};
use branchwise_kernel::{Error, ErrorKind, attempt};
use branchwise_operators::Operation;
use branchwise_render::Value;

use super::coefficients::{coefficient, coefficients};
use super::multivariate;
use super::parameters::{self, PARAMETERS};
use super::request::{BRANCH, OVER, free_symbols, located, request};
use super::series::value_of;
use crate::call::{Call, Statement};
use crate::evaluate::Outcome;

pub(super) const STATEMENTS: &[Statement] = &[
    Statement {
        signature: "coefficient(s, e, n?)",
        options: &[],
        summary: "The coefficient of base^e in a series, where e may be a list for several variables; or that of a power such as x^2. With n, that of e^n in a function of e: for a symbol n, a formula.",
        examples: &[
            "coefficient(series(tan(x), x, 0, 10), 9)",
            "coefficient((a + x)^3, x^2)",
            "coefficient(1/(1 - x - x^2), x, 100)",
            "coefficient(1/sqrt(1 - 4*x), x, n)",
        ],
        run: coefficient,
    },
    Statement {
        signature: "coefficients(s, z?)",
        options: &[],
        summary: "The list of the coefficients of a series or a polynomial, with zeros, from the power 0 or a lower one.",
        examples: &["coefficients(series(1/(1 - x - x^3), x, 0, 7))"],
        run: coefficients,
    },
    Statement {
        signature: "diff(s, z?, n=1)",
        options: &[],
        summary: "The n-th derivative of a series or an expression.",
        examples: &["diff(series(z^z, z, 0, 3))", "diff(atan(a*x), x, 2)"],
        run: diff,
    },
    Statement {
        signature: "integrate(s, z?, a?, b?)",
        options: &[],
        summary: "The integral of a series that has no constant term; or, mostly inside series, that of an expression from a to b.",
        examples: &["integrate(series(exp(z)/z, z, 0, 3))", "series(integrate(exp(sin(t)), t, 0, x), x, 0, 5)"],
        run: integrate,
    },
    Statement {
        signature: "compose(outer, inner)",
        options: &[],
        summary: "One series with another in place of its variable.",
        examples: &["compose(series(log(z), z, 1, 4), series(cos(x), x, 0, 8))"],
        run: compose,
    },
    Statement {
        signature: "revert(s)",
        options: &[],
        summary: "The series of the inverse function, about the limit of s.",
        examples: &["revert(series(x*exp(x), x, 0, 5))", "revert(series(x^2 + x^3, x, 0, 5, over=left))"],
        run: revert,
    },
    Statement {
        signature: "limit(f, z?, z0=0)",
        options: &[OVER, BRANCH, PARAMETERS],
        summary: "The limit of f at z0, by cases if it depends on the direction or on a parameter.",
        examples: &["limit((1 + a/x)^x, x, oo)", "limit(sqrt(-1 - I*x), x, 0, over=real)"],
        run: |call| parameters::heeding(call, limit),
    },
    Statement {
        signature: "residue(f, z?, z0=0)",
        options: &[],
        summary: "The residue of f at an isolated singular point, which may be oo.",
        examples: &["residue(1/(z^2 + 1)^2, z, I)", "residue(z^2*sin(1/z), z, 0)"],
        run: residue,
    },
    Statement {
        signature: "pade(f, z, z0=0, m?, n?)",
        options: &[OVER, BRANCH],
        summary: "The Padé approximant about z0, with degree m above and n below. For a series, write pade(s, m, n).",
        examples: &["pade(exp(x), x, 0, 2, 2)", "pade(series(tan(x), x, 0, 8), 3, 4)"],
        run: pade,
    },
];

fn stored(call: &mut Call, name: &str) -> Outcome<Arc<SeriesValue>> {
    match call.value(name)? {
        Value::Series(series) => Ok(series),
        _ => Err(call.blame(name, not_a_series(name))),
    }
}

pub(super) fn not_a_series(name: &str) -> Error {
    Error::invalid(format!("{name} must be a series in one variable"))
        .with_help("expand it first, with series(f, z, z0, n)")
}

/// The request for an expression about 0 in its only symbol, or in `usual` if it has that among others.
pub(super) fn about_zero(call: &Call, function: Expr, usual: &str, extent: Extent) -> Option<Request> {
    let variable = match free_symbols(&function)[..] {
        [only] => only.to_owned(),
        _ => function.has_symbol(usual).then(|| usual.to_owned())?,
    };
    let mut request =
        Request { facts: call.context.facts.clone(), ..Request::new(function, &variable, 0.into(), extent) };
    request.heed_facts().ok().map(|_| request)
}

fn diff(call: &mut Call) -> Outcome<Value> {
    let (mut expr, count) = (call.expr("s")?, call.count("n")?);
    budget::require(Limit::Nesting, count as f64)?;
    if let Some(own) = multivariate::variables(&expr) {
        let variable = call.symbol("z")?;
        for _ in 0..count {
            let is_own = own.contains(&variable);
            expr = if is_own { operation(Derivative, expr, Some(&variable)) } else { expr.derivative(&variable)? };
        }
        return value_of(expr, call.context);
    }
    let own = Request::for_operands(&expr)?.map(|request| request.variable);
    let variable = match (call.optional("z", Call::symbol)?, &own, &Vec::from_iter(expr.symbols())[..]) {
        (Some(given), ..) => given,
        (_, Some(own), _) => own.clone(),
        (_, _, [only]) => (*only).to_owned(),
        (_, _, []) => String::new(),
        _ => return Err(call.must_be("z", "given, unless s has just one symbol")),
    };
    for _ in 0..count {
        expr = match &own {
            Some(own) if *own == variable => operation(Derivative, expr, None),
            Some(_) => expr.derivative(&variable)?,
            None => branchwise_expand::simplify(&expr.derivative(&variable)?, &call.context.facts, false)?,
        };
    }
    value_of(expr, call.context)
}

fn integrate(call: &mut Call) -> Outcome<Value> {
    if call.has("a") || call.has("b") {
        return super::operators::apply(call, Operation::Integral, ["s", "z"]);
    }
    let expr = call.expr("s")?;
    if multivariate::variables(&expr).is_some() {
        return value_of(operation(Integral, expr, Some(&call.symbol("z")?)), call.context);
    }
    let own = Request::for_operands(&expr)?.ok_or_else(|| call.blame("s", not_a_series("s")))?.variable;
    if call.optional("z", Call::symbol)?.is_some_and(|given| given != own) {
        return Err(call.must_be("z", &format!("{own}, the variable of the series")));
    }
    value_of(operation(Integral, expr, None), call.context)
}

fn compose(call: &mut Call) -> Outcome<Value> {
    let (outer, inner) = (stored(call, "outer")?, call.expr("inner")?);
    let request = match Request::for_operands(&inner)? {
        Some(request) => Request { facts: call.context.facts.clone(), ..request },
        None => about_zero(call, inner, &outer.request.variable, Extent::Known)
            .ok_or_else(|| call.blame("inner", not_a_series("inner")))?,
    };
    let mut series = outer.compose(&request).map_err(|fault| call.blame("inner", fault.error))?;
    series.source = branchwise_convergence::composite(&outer, &request);
    Ok(series.into())
}

fn revert(call: &mut Call) -> Outcome<Value> {
    let (value, facts) = (call.value("s")?, &call.context.facts);
    let inverse = match &value {
        Value::Series(series) => match series.revert(facts) {
            Err(fault) if fault.error.kind == ErrorKind::Unsupported => {
                attempt(super::equations::inverse(&value, facts))?.ok_or(fault.error)
            }
            outcome => outcome.map(Value::from).map_err(|fault| fault.error),
        },
        _ => super::equations::inverse(&value, facts),
    };
    inverse.map_err(|error| call.blame("s", error))
}

fn limit(call: &mut Call) -> Outcome<Value> {
    let request = request(call, Extent::Known)?;
    Ok(branchwise_expand::limit(&request).map_err(|fault| located(call, fault))?.into())
}

fn residue(call: &mut Call) -> Outcome<Value> {
    let request = request(call, Extent::Known)?;
    Ok(branchwise_expand::residue(&request).map_err(|fault| located(call, fault))?.into())
}

fn pade(call: &mut Call) -> Outcome<Value> {
    if !call.has("m") && !call.has("n") {
        call.rename("z", "m");
        call.rename("z0", "n");
    }
    let (request, above, below) = (request(call, Extent::Known)?, call.count("m")?, call.count("n")?);
    Ok(branchwise_expand::pade(&request, above, below).map_err(|fault| located(call, fault))?.into())
}
