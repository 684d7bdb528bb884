//! Series and their values.

use branchwise_expand::{Extent, Form, Request, SeriesValue, has_stored, simplify};
use branchwise_expr::{Expr, Kind};
use branchwise_functions::formula;
use branchwise_kernel::Error;
use branchwise_operators::has_operator;
use branchwise_render::Value;

use super::parameters::{self, PARAMETERS};
use super::request::{BRANCH, OVER, choice, located, request};
use super::{multivariate, remainder};
use crate::call::{Call, Statement};
use crate::caveats;
use crate::evaluate::{Context, Outcome};

pub(super) const STATEMENTS: &[Statement] = &[
    Statement {
        signature: "series(f, z?, z0=0, n=6)",
        options: &[
            OVER,
            BRANCH,
            ("form", "omega, phi or psi: log(c*z^a), log(c) + log(z^a), or log(c) + a*log(z)"),
            ("terms", "the number of non-zero terms, in place of an order"),
            ("edges", "explicit, to give the edge of a cusp as arg(z) in terms of abs(z); or implicit"),
            PARAMETERS,
            ("remainder", "o, for a little o(...) after the last term; or O"),
        ],
        summary: "The series of f about z0, with every term whose exponent is below n; z, z0 and n may be lists.",
        examples: &[
            "series((z^2 + z^3)^(3/2), z, 0, 6)",
            "series(log(z^2 + z^3), z, 0, 3, over=right)",
            "series((1 + 1/x)^x, x, oo, terms=3)",
            "series(sqrt(p^2*c^2 + m^2*c^4), p, 0, 4, parameters=positive)",
            "series(exp(x*y)/(1 - x - y), [x, y], [0, 0], 3)",
        ],
        run: series,
    },
    Statement {
        signature: "verify(f, candidate?, z?, z0=0, n?)",
        options: &[OVER, BRANCH],
        summary: "Tests a series numerically all round its point; or tests a candidate as the series of f to order n.",
        examples: &["verify(series(log(z^2 + z^3), z, 0, 3))", "verify((z^2 + z^3)^(3/2), z^3 + 3/2*z^4, z, 0, 5)"],
        run: super::verify::verify,
    },
    Statement {
        signature: "evaluate(s, z0)",
        options: &[],
        summary: "The exact value of a series, without its remainder, at a point.",
        examples: &["evaluate(series((z^2 + z^3)^(3/2), z), -0.01)"],
        run: evaluate,
    },
    Statement {
        signature: "N(e, digits?)",
        options: &[],
        summary: "Decimals, with every digit correct: for a constant, or for those in an expression or a series.",
        examples: &["N(acosh(-2))", "N(pi, 50)", "N(series(gamma(1 + a*x), x, 0, 3), 6)"],
        run: super::decimals::numerical,
    },
];

/// The value of an expression that is not a statement.
pub(super) fn value_of(expr: Expr, context: &mut Context) -> Outcome<Value> {
    if matches!(expr.kind(), Kind::List(_)) && has_stored(&expr) {
        return Err(Error::invalid("a list cannot hold a series").into());
    }
    if has_operator(&expr) {
        return Ok(expr.into());
    }
    if let Some(series) = multivariate::value_of(&expr, context)? {
        return Ok(series);
    }
    if let Some(mut request) = Request::for_operands(&expr)? {
        request.facts = context.facts.clone();
        let series = match super::asymptotic::on_any_scale(&request).map_err(|fault| fault.error)? {
            Value::Series(series) => std::sync::Arc::unwrap_or_clone(series),
            other => return Ok(other),
        };
        // 1/x^3 + O(1/x) is a Laurent series at 0, since at infinity it would have no terms.
        let is_doubtful = !series.has_terms() && request.point == formula("oo");
        let at_zero = is_doubtful.then(|| branchwise_expand::series(&Request { point: 0.into(), ..request }).ok());
        return Ok(at_zero.flatten().filter(SeriesValue::has_terms).unwrap_or(series).into());
    }
    let expr = branchwise_fuss_catalan::checked(&expr)?;
    let value = simplify(&expr, &context.facts, false)?;
    Ok(match value.kind() {
        Kind::And(operands) | Kind::Or(operands) if operands.is_empty() => value.is_true().into(),
        _ => value.into(),
    })
}

fn series(call: &mut Call) -> Outcome<Value> {
    parameters::heeding(call, |call| {
        if call.optional("z", Call::expr)?.is_some_and(|variables| matches!(variables.kind(), Kind::List(_))) {
            return multivariate::series(call);
        }
        let extent = match call.optional("terms", Call::count)? {
            Some(_) if call.has("n") => return Err(call.must_be("n", "left out, since terms is given")),
            Some(count) => Extent::Terms(count),
            None if remainder::is_the_order(call) => Extent::Known,
            None => Extent::Order(call.rational("n")?),
        };
        call.context.admits_operators = true;
        let mut request = request(call, extent)?;
        request.form = choice(call, "form", &[("omega", Form::Omega), ("phi", Form::Phi), ("psi", Form::Psi)])?;
        request.explicit_edges = choice(call, "edges", &[("explicit", true), ("implicit", false)])?.unwrap_or(false);
        remainder::expanded(call, request, |call, request| match has_operator(&request.function) {
            true => Ok(branchwise_operators::series(request).map_err(|fault| call.blame("f", fault.error))?.into()),
            false if let Some(series) = super::large_degree::series(request)? => Ok(series.into()),
            false => super::asymptotic::on_any_scale(request).map_err(|fault| located(call, fault)),
        })
    })
}

fn evaluate(call: &mut Call) -> Outcome<Value> {
    let value = call.value_settling("s", caveats::is_settled_by_evaluate)?;
    if let Some(series) = value.downcast() {
        return multivariate::evaluate(series, call);
    }
    if value.downcast::<branchwise_expand::Multiseries>().is_some() {
        return super::asymptotic::evaluate(&value, call);
    }
    let Value::Series(series) = value else { return Err(call.must_be("s", "a series")) };
    Ok(series.written()?.evaluate(&call.expr("z0")?).map_err(|error| call.blame("z0", error))?.into())
}
