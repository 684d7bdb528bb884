//! What balls cannot tell of the Fuss-Catalan function: whether a point is on its boundary, or just past it.

use std::collections::HashMap;

use branchwise_expr::{Expr, Kind};
use branchwise_functions::Method;
use branchwise_functions::prelude::*;
use branchwise_kernel::{Ball, Error, Result};
use branchwise_scalar::{Reader, Scalar};
use branchwise_ultraradical::{self as ultraradical, Divergence};

use crate::convergence::failed_face;
use crate::polynomial::{Term, compare, is_real_number};

/// The expression with its exact value for each Fuss-Catalan function at a branch point. It is an error,
/// which names the bound, if one is outside its domain.
pub fn checked(expr: &Expr) -> Result<Expr> {
    let mut values = HashMap::new();
    for part in expr.subexpressions() {
        let Kind::Call(function, arguments) = part.kind() else { continue };
        match function.entry().filter(|entry| entry.has_domain).map(|entry| &entry.method) {
            Some(Method::Rewrite(rewrite)) => {
                let rewritten = rewrite(arguments)?;
                values
                    .extend(Some(checked(&rewritten)?).filter(|value| *value != rewritten).map(|value| (part, value)));
            }
            Some(Method::FussCatalan(_)) if part.symbols().is_empty() => {
                let read =
                    |list: &Expr| list.items().iter().map(|item| Reader::default().read(&checked(item)?)).collect();
                let lists = arguments.iter().map(read).collect::<Result<Vec<Vec<_>>>>()?;
                // Reading the call checks the arguments' shapes, and finds the cases in which it is 1.
                if let ([mu, r, z], false) = (&lists[..], Reader::default().read(part)?.is_one()) {
                    match at_branch_point(mu, &r[0], z)? {
                        Some(value) => drop(values.insert(part, value.to_expr())),
                        None => require_inside(mu, &r[0], z)?,
                    }
                }
            }
            _ => {}
        }
    }
    Ok(if values.is_empty() { expr.clone() } else { expr.replace(&mut |part| values.get(part).cloned()) })
}

/// The value where f = 1 + z f^mu has the double root mu/(mu - 1), which is on the circle of convergence.
/// For 0 < mu < 1 that root is negative, and is reached from either side.
fn at_branch_point(mu: &[Scalar], r: &Scalar, z: &[Scalar]) -> Result<Option<Scalar>> {
    let ([mu], [z]) = (mu, z) else { return Ok(None) };
    let below = mu - Scalar::from(1);
    if mu.is_zero()? || below.is_zero()? {
        return Ok(None);
    }
    let f = mu.div(&below)?;
    let is_negative = f.sign()?.is_some_and(|sign| sign.is_lt());
    for turns in if is_negative { [0, -2].as_slice() } else { &[0] } {
        let turn = (Scalar::i() * Scalar::pi()).scale(&(*turns).into());
        let [rough_mu, rough_f, rough_turn, rough] = [mu, &f, &turn, &(z * &below)].map(|value| value.ball(128));
        let power = |exponent: &Scalar| Ok::<_, Error>(f.power(exponent)? * (exponent * &turn).exp()?);
        if (rough * (rough_mu * (rough_f.log() + rough_turn)).exp()).overlaps(&Ball::from_i64(1, 128))
            && (z * &below * power(mu)? - Scalar::from(1)).is_zero_if_decided()?
        {
            return power(r).map(Some);
        }
    }
    Ok(None)
}

fn require_inside(mu: &[Scalar], r: &Scalar, z: &[Scalar]) -> Result<()> {
    let balls = |values: &[Scalar], precision| values.iter().map(|value| value.ball(precision)).collect::<Vec<Ball>>();
    // With every mu 0, or every mu 1, this is a binomial series of this exponent.
    let binomial = [(0, r.clone()), (1, -r)].into_iter().find(|end| mu.iter().all(|mu| mu.as_integer() == Some(end.0)));
    if binomial.as_ref().is_some_and(|(_, exponent)| exponent.as_integer().is_some_and(|whole| whole >= 0)) {
        return Ok(());
    }
    let named = |precision| ultraradical::divergence(&balls(mu, precision), &balls(z, precision));
    if let Some(divergence) = named(128)? {
        return Err(divergence.into());
    }
    if let Some((_, exponent)) = binomial {
        let total = Scalar::sum(z.iter().map(Scalar::abs).collect::<Result<Vec<_>>>()?);
        let order = compare(&total, &1.into())?;
        let is_inside = order.is_lt() || (order.is_eq() && exponent.re()?.constant_sign()?.is_gt());
        let message = "the Fuss-Catalan series diverges: with mu = 0 or 1 it is a binomial series, which needs \
                       |z| < 1, or |z| = 1 and an exponent with a positive real part";
        return if is_inside { Ok(()) } else { Err(Error::undefined(message)) };
    }
    if !mu.iter().try_fold(true, |all, mu| Ok::<_, Error>(all && is_real_number(mu)?))? {
        return match (named(4096)?, mu, z) {
            (Some(divergence), ..) => Err(divergence.into()),
            (None, [mu], [z]) if (z.ball(4096).abs() - ultraradical::radius(&mu.ball(4096))).contains_zero() => {
                let below = mu - Scalar::from(1);
                let is_on_circle = (z * mu.power(mu)? * below.power(&-&below)?).abs()?.equals(&1.into())?;
                is_on_circle.then_some(()).ok_or_else(|| Error::undecided("z is too near the circle of convergence"))
            }
            _ => ultraradical::value(&balls(mu, 128), &r.ball(128), &balls(z, 128)).map(drop),
        };
    }
    let mut terms = [0, 1].map(|exponent| Term { exponent: exponent.into(), coefficient: 1.into() }).to_vec();
    for (mu, z) in mu.iter().zip(z) {
        terms.extend((!z.is_zero()?).then(|| Term { exponent: mu.clone(), coefficient: z.clone() }));
    }
    let Some(face) = failed_face(&terms, [0, 1])? else { return Ok(()) };
    let height = z.iter().map(Scalar::size_bits).sum::<u64>().min(1 << 20) as u32;
    Err(named(4096 + 4 * height)?.unwrap_or(Divergence::Joint(face)).into())
}
