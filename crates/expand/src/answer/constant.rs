//! The value of an expression that is no series: exact, or in decimals.

use branchwise_expr::{Constant, Expr, Kind, decimal_parts};
use branchwise_kernel::budget::{self, Limit};
use branchwise_kernel::{Ball, Error, Integer, Rational, Result};
use branchwise_scalar::{Reader, Scalar};

/// The expression in normal form, unless it has symbols and is shorter as it stands.
pub fn simplify(expr: &Expr, facts: &[Expr], real_branch: bool) -> Result<Expr> {
    let mut reader = Reader::new(facts, real_branch);
    match expr.kind() {
        Kind::Number(_) | Kind::Decimal(_) | Kind::Constant(_) => Ok(expr.clone()),
        _ if *expr == -Expr::from(Constant::Infinity) => Ok(expr.clone()),
        Kind::List(_) => each_item(expr, |item| simplify(item, facts, real_branch)),
        // Inside an expression a vast factorial may stay as it is written. Alone, its digits are what is wanted.
        _ if let Some(count) =
            expr.as_call("factorial").and_then(|count| u64::try_from(count[0].as_integer()?).ok()) =>
        {
            Ok(Rational::from(Integer::factorial(count)?).into())
        }
        Kind::Relation(..) | Kind::And(_) | Kind::Or(_) => {
            Ok(reader.holds(expr)?.map_or_else(|| expr.clone(), Expr::truth))
        }
        _ if expr.symbols().is_empty() => Ok(reader.read(expr)?.tidy()?.to_expr()),
        _ if is_costly(expr) => Ok(expr.clone()),
        _ => match reader.read(expr).and_then(|value| value.tidy()) {
            Ok(value) => Ok(Some(value.to_expr())
                .filter(|normal| normal.text_length() < expr.text_length())
                .unwrap_or_else(|| expr.clone())),
            Err(error) if error.kind == branchwise_kernel::ErrorKind::Undecided => Ok(expr.clone()),
            Err(error) => Err(error),
        },
    }
}

/// The list with each item replaced. Items that were shared no longer are, so the list may grow.
fn each_item(list: &Expr, map: impl Fn(&Expr) -> Result<Expr>) -> Result<Expr> {
    const BITS_FOR_EACH_CHARACTER: f64 = 256.0;
    budget::poll()?;
    budget::require_bits(BITS_FOR_EACH_CHARACTER * list.printed_size())?;
    Ok(Expr::list(list.items().iter().map(map).collect::<Result<_>>()?))
}

/// Whether multiplying out could take long.
fn is_costly(expr: &Expr) -> bool {
    let degree = |part: &Expr| match part.kind() {
        Kind::Power(base, exponent) if matches!(base.kind(), Kind::Sum(_)) => {
            exponent.as_number().map_or(0.0, |number| number.to_f64().abs())
        }
        Kind::Product(factors) => {
            factors.iter().filter(|factor| matches!(factor.kind(), Kind::Sum(_))).count().saturating_sub(1) as f64
        }
        _ => 0.0,
    };
    expr.subexpressions().map(degree).sum::<f64>() > 24.0
}

/// The value to so many significant digits in each part, all of them correct.
pub fn decimal(expr: &Expr, digits: u32, real_branch: bool) -> Result<Expr> {
    budget::require(Limit::Digits, digits.into())?;
    if let Kind::List(_) = expr.kind() {
        return each_item(expr, |item| decimal(item, digits, real_branch));
    }
    let value = Reader::new(&[], real_branch).read(expr)?;
    if !value.is_constant() {
        let error = Error::invalid(format!("{} has no numerical value", value.to_expr().brief()));
        return Err(error.with_help("it holds a symbol; for a series, use evaluate(s, point) first"));
    }
    Ok(Expr::decimal(&parts(&value, digits)?))
}

fn parts(value: &Scalar, digits: u32) -> Result<[String; 2]> {
    let bits = Ball::bits_for(digits);
    let first = value.ball(bits + 32);
    if let Some(parts) = decimal_parts(&first, digits).filter(|_| first.is_finite()) {
        return Ok(parts);
    }
    // A part that may be zero needs the exact test.
    let part = |part: Scalar| {
        let ball = if part.is_zero()? { Ball::zero(bits) } else { part.accurate_ball(bits + 16)? };
        ball.decimal(digits)
            .ok_or_else(|| Error::undecided(format!("cannot find {digits} digits of {}", part.to_expr().brief())))
    };
    Ok([part(value.re()?)?, part(value.im()?)?])
}
