//! Roots by Fuss-Catalan series, and their domains of convergence.

use branchwise_expr::{Expr, Kind};
use branchwise_fuss_catalan::{self as fuss_catalan, Polynomial};
use branchwise_render::Value;
use branchwise_scalar::{Reader, Scalar};

use crate::call::{Call, Statement};
use crate::evaluate::Outcome;

pub(super) const STATEMENTS: &[Statement] = &[
    Statement {
        signature: "roots(poly, x)",
        options: &[],
        summary: "All the roots of a polynomial or a ratio of polynomials, each with the series that gave it.",
        examples: &["roots(x^7 - 16*x^3 - 2, x)", "roots(x^3/2 + x^2 + x - 1, x)"],
        run: roots,
    },
    Statement {
        signature: "root_series(poly, x, p, q, n=3)",
        options: &[("power", "the series of this power of the roots")],
        summary: "The q - p roots that the terms in x^p and x^q begin, as series in the coefficients to level < n.",
        examples: &["root_series(x^5 - x + g, x, 0, 1, 4)", "root_series(x = q + x^m, x, 0, 1, 3, power=r)"],
        run: root_series,
    },
    Statement {
        signature: "domain(poly, x, p?, q?)",
        options: &[],
        summary: "Where the (p, q) series converges absolutely; without p and q, where each series does.",
        examples: &["domain(1 + a*x + x^2 + b*x^3, x, 0, 2)", "domain(x^5 - 10*c*x^3 + 45*c^2*x - c^2, x)"],
        run: domain,
    },
    Statement {
        signature: "converges(poly, x, p, q)",
        options: &[],
        summary: "Whether the (p, q) series of a polynomial converges absolutely.",
        examples: &["converges(x^3 - 3*x + 2, x, 0, 1)"],
        run: converges,
    },
];

fn polynomial(call: &mut Call) -> Outcome<Polynomial> {
    let (expr, variable) = (call.equation("poly")?, call.symbol("x")?);
    let mut reader = Reader::new(&call.context.facts, false);
    let expr = fuss_catalan::checked(&expr)?;
    Polynomial::read(&expr, &variable, &mut reader).map_err(|error| call.blame("poly", error))
}

/// An argument that may hold parameters, but not the variable.
fn scalar(call: &mut Call, name: &str) -> Outcome<Scalar> {
    let (expr, variable) = (call.expr(name)?, call.symbol("x")?);
    if expr.has_symbol(&variable) {
        return Err(call.must_be(name, &format!("free of {variable}")));
    }
    Reader::new(&call.context.facts, false).read(&expr).map_err(|error| call.blame(name, error))
}

fn pair(call: &mut Call) -> Outcome<[Scalar; 2]> {
    Ok([scalar(call, "p")?, scalar(call, "q")?])
}

fn roots(call: &mut Call) -> Outcome<Value> {
    let (expr, variable, digits) = (call.equation("poly")?, call.symbol("x")?, call.context.digits);
    let is_divisor = |part: &Expr| match part.kind() {
        Kind::Power(base, exponent) => base.has_symbol(&variable) && exponent.as_integer().is_some_and(|it| it < 0),
        _ => false,
    };
    Ok(Value::report(if expr.subexpressions().any(is_divisor) {
        let mut reader = Reader::new(&call.context.facts, false);
        fuss_catalan::roots_of_ratio(&fuss_catalan::checked(&expr)?, &variable, &mut reader, digits)
            .map_err(|error| call.blame("poly", error))?
    } else {
        fuss_catalan::roots(&polynomial(call)?, digits)?
    }))
}

fn root_series(call: &mut Call) -> Outcome<Value> {
    let (polynomial, pair, levels) = (polynomial(call)?, pair(call)?, call.count("n")?);
    let power = call.optional("power", scalar)?.unwrap_or_else(|| 1.into());
    Ok(Value::report(fuss_catalan::root_series(&polynomial, pair.each_ref(), levels, &power)?))
}

fn domain(call: &mut Call) -> Outcome<Value> {
    let (polynomial, digits) = (polynomial(call)?, call.context.digits);
    Ok(if call.has("p") || call.has("q") {
        Value::report(fuss_catalan::domain(&polynomial, pair(call)?.each_ref(), digits)?)
    } else {
        Value::report(fuss_catalan::domains(&polynomial, digits)?)
    })
}

fn converges(call: &mut Call) -> Outcome<Value> {
    Ok(fuss_catalan::converges(&polynomial(call)?, pair(call)?.each_ref())?.into())
}
