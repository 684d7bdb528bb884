//! The Fuss-Catalan function of several series, by Newton's method on its equation.

use branchwise_expr::Expr;
use branchwise_functions::prelude::*;
use branchwise_kernel::{Ball, Error, Result};
use branchwise_scalar::{Exponent, Scalar, Traits};
use branchwise_series::solve::{Unknown, newton};
use branchwise_series::{Elementary, Series};

use crate::engine::{Context, Step, require_fixed};
use crate::graph::{Kind, Node};
use crate::scale::{head, small_part};

/// An operand as its limit, and the terms that vanish at the point.
struct Operand {
    limit: Scalar,
    small: Series,
}

/// The error for limits that are numbers, unless they are strictly inside the domain.
fn require_interior(mu: &[Operand], z: &[Operand]) -> Result<()> {
    const BITS: u32 = 512;
    let balls = |operands: &[Operand], scale: &Ball| -> Vec<_> {
        operands.iter().map(|it| it.limit.ball(BITS) * scale).collect()
    };
    let one = Ball::from_i64(1, BITS);
    let value = |scale: &Ball| branchwise_ultraradical::value(&balls(mu, &one), &one, &balls(z, scale));
    value(&one)?;
    match value(&(&one + one.mul_2exp(-100))) {
        Err(error) if !error.is_fatal() => Err(Error::unsupported(
            "fuss_catalan_gf has no series on the boundary of its domain of convergence, or within 1e-30 of it",
        )),
        other => other.map(drop),
    }
}

/// One term y*exp(mu*u) of the equation, with y as its limit and the terms that vanish at the point.
pub(crate) struct Weight<T> {
    pub mu: T,
    pub limit: Scalar,
    pub small: T,
}

/// The u that vanishes at the point and solves f (e^u - 1) = sum of (y_j e^(mu_j u) - limit of y_j), where f is the
/// function's limit, so that f e^u is the function, and y_j = z_j f^mu_j.
pub(crate) fn logarithm_of_fuss_catalan<T: Unknown>(
    zero: T,
    f: &Scalar,
    terms: &[Weight<T>],
    valuation: Exponent,
    order: Exponent,
) -> Result<T> {
    let constant = Scalar::sum(terms.iter().map(|term| term.limit.clone())) - f;
    newton(zero, valuation, order, |u, order, slope_order| {
        let first = u.exp(order)?.scaled(f)?;
        let (mut value, mut slope) = (first.plus_constant(&constant)?, first);
        for Weight { mu, limit, small } in terms {
            let term =
                mu.times(u, order)?.exp(order)?.times(&small.plus_constant(limit)?, order)?.scaled(&(-1).into())?;
            (slope, value) = (slope.plus(&mu.times(&term, slope_order)?)?, value.plus(&term)?);
        }
        Ok([value, slope])
    })
}

fn bounded_operand(cx: &mut Context, node: &Node, order: Exponent) -> Step<Operand> {
    let head = head(cx, node)?;
    if !head.poles.is_empty() || head.constant.has(Traits::SLOW) {
        let message = format!("fuss_catalan_gf has no series here, as its argument {} is unbounded", node.brief());
        return Err(Error::undefined(message).into());
    }
    require_fixed(&head.constant)?;
    Ok(Operand { limit: head.constant, small: small_part(cx, node, order)? })
}

/// The series of fuss_catalan_gf(mu, r, z), unless the table's Taylor coefficients give it.
pub(crate) fn fuss_catalan(cx: &mut Context, arguments: &[Node], order: Exponent) -> Step<Option<Series>> {
    let [mu, r, z] = arguments else { return Ok(None) };
    if mu.items().len() != z.items().len() || z.items().is_empty() || matches!(r.kind(), Kind::List(_)) {
        return Err(Error::invalid("fuss_catalan_gf needs one r, and one z for each mu").into());
    }
    let order = order.max(cx.problem.grain());
    let has_lists = [mu, z].iter().any(|argument| matches!(argument.kind(), Kind::List(_)));
    let (mu_varies, r_varies) = (mu.varies(), r.varies());
    let mut operands =
        |list: &Node| list.items().iter().map(|item| bounded_operand(cx, item, order)).collect::<Step<Vec<_>>>();
    let (mu, r, z) = (operands(mu)?, operands(r)?.remove(0), operands(z)?);
    let last_away = z.iter().rposition(|z| !z.limit.is_plainly_zero());
    if !(has_lists || mu_varies || r_varies || last_away.is_some()) {
        return Ok(None);
    }
    let limits = |operands: &[Operand]| Expr::list(operands.iter().map(|operand| operand.limit.to_expr()).collect());
    let mut power = |r: &Scalar| cx.reader.read(&Expr::call("fuss_catalan_gf", [limits(&mu), r.to_expr(), limits(&z)]));
    let (f, factor) = (power(&1.into())?, power(&r.limit)?);
    let mut weights = mu.iter().map(|mu| power(&mu.limit)).collect::<Result<Vec<_>>>()?;
    if let Some(last) = last_away {
        if mu_varies || r_varies || !mu.iter().chain(&z).all(|operand| operand.limit.is_constant()) {
            let message = "unless z tends to 0, a series of fuss_catalan_gf needs a fixed r, and numbers for mu and \
                           for the limit of z";
            return Err(Error::unsupported(message).into());
        }
        require_interior(&mu, &z)?;
        // The equation gives one power of f in terms of the others.
        let others = Scalar::dot(z[..last].iter().map(|z| &z.limit).zip(&weights));
        weights[last] = (&f - Scalar::from(1) - others).div(&z[last].limit)?;
    }
    let whole = |operand: &Operand| operand.small.plus_constant(&operand.limit);
    let term = |(mu, z, weight): (_, &Operand, &Scalar)| {
        Ok(Weight { mu: whole(mu)?, limit: &z.limit * weight, small: z.small.scale(weight) })
    };
    let terms = itertools::izip!(&mu, &z, &weights).map(term).collect::<Result<Vec<_>>>()?;
    let known = terms.iter().filter_map(|term| term.small.order()).fold(order, Exponent::min);
    let u = match terms.iter().filter_map(|term| term.small.valuation_bound()).min() {
        Some(valuation) => logarithm_of_fuss_catalan(Series::default(), &f, &terms, valuation, known)?,
        None => Series::default(),
    };
    Ok(Some(whole(&r)?.times(&u, order)?.apply(&Elementary::Exp, order)?.scale(&factor)))
}
