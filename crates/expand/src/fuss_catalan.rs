//! The Fuss-Catalan function of several series, by Newton's method on its equation.

use branchwise_expr::{Expr, Kind};
use branchwise_kernel::{Ball, Error, Result};
use branchwise_scalar::{Exponent, Scalar, Traits};
use branchwise_series::{Elementary, Series};

use crate::engine::{Engine, Step};
use crate::leading::require_fixed;

/// An operand as its limit, and the terms that vanish at the point.
struct Operand {
    limit: Scalar,
    small: Series,
}

impl Operand {
    fn whole(&self) -> Result<Series> {
        self.small.plus(&self.limit.clone().into())
    }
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

/// The u that vanishes at the point and solves f (e^u - 1) = sum of (y_j e^(mu_j u) - limit of y_j),
/// where f is the function's limit, so that f e^u is the function, and y_j = z_j f^mu_j.
fn solve(f: &Scalar, mu: &[Series], y: &[Operand], order: Exponent) -> Result<Series> {
    let order = y.iter().filter_map(|y| y.small.order()).fold(order, Exponent::min);
    let Some(mut reached) = y.iter().filter_map(|y| y.small.valuation_bound()).min() else {
        return Ok(Series::default());
    };
    let constant = Series::from(Scalar::sum(y.iter().map(|y| y.limit.clone())) - f);
    let mut u = Series::unknown(reached.min(order));
    while reached < order && u.reaches(reached) {
        let (known, gain) = (u.without_remainder(), reached.min(order - reached));
        reached = reached + gain;
        let first = known.apply(&Elementary::Exp, reached)?.scale(f);
        let (mut value, mut slope) = (first.plus(&constant)?, first);
        for (mu, y) in mu.iter().zip(y) {
            let term = mu.times(&known, reached)?.apply(&Elementary::Exp, reached)?.times(&y.whole()?, reached)?;
            (slope, value) = (slope.minus(&mu.times(&term, gain)?)?, value.minus(&term)?);
        }
        let scale = slope.coefficient(Exponent::ZERO).inverse()?;
        let reciprocal = slope.cut(gain).without_first().scale(&scale).apply(&Elementary::Power((-1).into()), gain)?;
        // The residual's lower terms are zero, whether or not the normal form shows it.
        let value = value
            .cut(reached)
            .map(|exponent, term| Ok(if exponent < reached - gain { Scalar::default() } else { term * &scale }))?;
        u = known.minus(&value.times(&reciprocal, reached)?)?.cut(reached);
    }
    Ok(u)
}

impl Engine<'_> {
    fn bounded_operand(&mut self, node: &Expr, order: Exponent) -> Step<Operand> {
        let head = self.head(node)?;
        if !head.poles.is_empty() || head.constant.has(Traits::SLOW) {
            let message = format!("fuss_catalan_gf has no series here, as its argument {} is unbounded", node.brief());
            return Err(Error::undefined(message).into());
        }
        require_fixed(&head.constant)?;
        Ok(Operand { limit: head.constant, small: self.small_part(node, order)? })
    }

    /// The series of fuss_catalan_gf(mu, r, z), unless the table's Taylor coefficients give it.
    pub fn fuss_catalan(&mut self, arguments: &[Expr], order: Exponent) -> Step<Option<Series>> {
        let [mu, r, z] = arguments else { return Ok(None) };
        if mu.items().len() != z.items().len() || z.items().is_empty() || matches!(r.kind(), Kind::List(_)) {
            return Err(Error::invalid("fuss_catalan_gf needs one r, and one z for each mu").into());
        }
        let order = order.max(self.problem.grain);
        let has_lists = [mu, z].iter().any(|argument| matches!(argument.kind(), Kind::List(_)));
        let (mu_varies, r_varies) = (self.varies(mu), self.varies(r));
        let mut operands =
            |list: &Expr| list.items().iter().map(|item| self.bounded_operand(item, order)).collect::<Step<Vec<_>>>();
        let (mu, r, z) = (operands(mu)?, operands(r)?.remove(0), operands(z)?);
        let last_away = z.iter().rposition(|z| !z.limit.is_plainly_zero());
        if !(has_lists || mu_varies || r_varies || last_away.is_some()) {
            return Ok(None);
        }
        let limits =
            |operands: &[Operand]| Expr::list(operands.iter().map(|operand| operand.limit.to_expr()).collect());
        let mut power =
            |r: &Scalar| self.reader.read(&Expr::call("fuss_catalan_gf", [limits(&mu), r.to_expr(), limits(&z)]));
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
        let y: Vec<_> = z
            .iter()
            .zip(&weights)
            .map(|(z, weight)| Operand { limit: &z.limit * weight, small: z.small.scale(weight) })
            .collect();
        let u = solve(&f, &mu.iter().map(Operand::whole).collect::<Result<Vec<_>>>()?, &y, order)?;
        Ok(Some(r.whole()?.times(&u, order)?.apply(&Elementary::Exp, order)?.scale(&factor)))
    }
}
