//! Exact algebra of polynomials.

use branchwise_curves::nearest_root;
use branchwise_expr::Kind;
use branchwise_expr::PolynomialRing;
use branchwise_kernel::attempt;
use branchwise_kernel::{MPoly, Result};
use branchwise_render::Value;
use branchwise_scalar::Reader;
use itertools::Itertools;

use crate::call::{Call, Statement};
use crate::evaluate::Outcome;

pub(super) const STATEMENTS: &[Statement] = &[
    Statement {
        signature: "resultant(p, q, x)",
        options: &[],
        summary: "The resultant of two polynomials in x.",
        examples: &["resultant(x^2 + y^2 - 1, x - y^2, x)"],
        run: resultant,
    },
    Statement {
        signature: "discriminant(p, x)",
        options: &[],
        summary: "The discriminant of a polynomial in x.",
        examples: &["discriminant(x^3 + p*x + q, x)"],
        run: discriminant,
    },
    Statement {
        signature: "rootof(p, x, approximation)",
        options: &[],
        summary: "The exact root of the polynomial p that is nearest to the approximation; for another equation, the simple zero that it approximates.",
        examples: &["rootof(x^2 - x - 1, x, 1.6)", "N(rootof(cos(x) = x, x, 0.7), 30)"],
        run: rootof,
    },
];

fn resultant(call: &mut Call) -> Outcome<Value> {
    eliminate(call, &["p", "q"], |pair| branchwise_discriminant::resultant(&pair[0], &pair[1], 0))
}

fn discriminant(call: &mut Call) -> Outcome<Value> {
    eliminate(call, &["p"], |only| branchwise_discriminant::discriminant(&only[0], 0))
}

/// Applies `operation` to the named polynomials, in a ring whose first variable is x.
fn eliminate(call: &mut Call, names: &[&str], operation: fn(&[MPoly]) -> Result<MPoly>) -> Outcome<Value> {
    let exprs: Vec<_> = names.iter().map(|name| call.equation(name)).try_collect()?;
    let ring = PolynomialRing::containing(&exprs.iter().collect_vec(), &[&call.symbol("x")?])?;
    let mut polynomials: Vec<_> = exprs.iter().map(|expr| ring.read(expr)).try_collect()?;
    if ring.generators().iter().all(|generator| generator.as_symbol().is_some()) {
        return Ok(ring.write(&operation(&polynomials)?).into());
    }
    // Generators such as sqrt(2) and 1/a have relations, which can lower a degree and shorten the answer.
    let mut reader = Reader::new(&call.context.facts, false);
    for polynomial in &mut polynomials {
        while let Some(degree) = polynomial.degree(0)
            && let leading = polynomial.coefficient(0, degree)
            && reader.read(&ring.write(&leading))?.is_zero()?
        {
            *polynomial = &*polynomial - leading * MPoly::variable(polynomial.variables(), 0).pow(degree as u64)?;
        }
    }
    Ok(reader.read(&ring.write(&operation(&polynomials)?))?.tidy()?.to_expr().into())
}

fn rootof(call: &mut Call) -> Outcome<Value> {
    let (given, variables, guess) = (call.expr("p")?, call.symbols("x")?, call.expr("approximation")?);
    let equations =
        if matches!(given.kind(), Kind::List(_)) { given.items().to_vec() } else { vec![call.equation("p")?] };
    let variables = variables.iter().map(String::as_str).collect_vec();
    if let ([p], [x]) = (&equations[..], &variables[..]) {
        let is_algebraic = |ring: PolynomialRing| ring.generators()[1..].iter().all(branchwise_curves::is_algebraic);
        let has_parameter = p.symbols().iter().any(|name| name != x);
        if has_parameter || attempt(PolynomialRing::containing(&[p], &[x]))?.is_some_and(is_algebraic) {
            return Ok(nearest_root(p, x, &guess)?.into());
        }
    }
    Ok(branchwise_convergence::zero_near(&equations, &variables, guess.items())?.into())
}
