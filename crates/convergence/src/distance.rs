//! The least distance from the centre to some points, as an expression.

use branchwise_curves::written;
use branchwise_expr::{Expr, Kind, Named};
use branchwise_functions::prelude::*;
use branchwise_kernel::field::numbers;
use branchwise_kernel::{Algebraic, Ball, Rational, Result, attempt};
use branchwise_scalar::{Reader, Scalar};
use itertools::Itertools;

use crate::balls::{is_less, whole};
use crate::plane::Plane;
use crate::points::{Point, tidied};

/// The greatest degree of a complex algebraic number whose modulus is written as an algebraic number.
const MOST_DEGREE: usize = 6;
/// The bits to which distances are compared before they count as a tie.
const TIE_BITS: u32 = 512;

/// The points that no other is proved to be nearer than, by their places.
pub(crate) fn nearest(plane: &Plane, points: &[&Point]) -> Result<Vec<usize>> {
    let distance = |point: &&Point| -> Result<Ball> {
        let offset = Reader::default().read(&plane.exact_offset(&point.x))?;
        Ok(plane.base(&offset.ball(if points.len() == 1 { plane.precision } else { TIE_BITS })).abs())
    };
    let distances: Vec<Ball> = points.iter().map(distance).try_collect()?;
    Ok(distances.iter().positions(|own| !distances.iter().any(|other| is_less(other, own))).collect())
}

pub(crate) fn least(plane: &Plane, points: &[&Point]) -> Result<Expr> {
    let mut kept: Vec<&Point> = Vec::new();
    for point in points.iter().sorted_by_key(|point| {
        (!point.z.im().contains_zero(), [point.z.im(), point.z.re()].map(|part| is_less(&part, &whole(0))))
    }) {
        if !kept.iter().map(|other| are_mirrored(plane, other, point)).fold_ok(false, |any, it| any || it)? {
            kept.push(point);
        }
    }
    let distances: Vec<Expr> = kept.iter().map(|point| distance(plane, point)).try_collect()?;
    let distances = distances.into_iter().unique().sorted_by_key(Expr::text_length).collect_vec();
    let values: Vec<Scalar> = distances.iter().map(|it| Reader::default().read(it)).try_collect()?;
    if values[1..]
        .iter()
        .map(|other| attempt((other - &values[0]).is_provably_zero()))
        .fold_ok(true, |all, it| all && it == Some(true))?
    {
        return Ok(distances[0].clone());
    }
    // Whichever is least, it is within this ball.
    let enclose = move |precision| {
        let first = values[0].ball(precision);
        let least = |least: Ball, other: Ball| (&least + &other - (&least - &other).abs()).mul_2exp(-1);
        values[1..].iter().map(|value| value.ball(precision)).fold(first, least)
    };
    Ok(Named::new(Expr::call("Min", distances), true, enclose).into())
}

/// Whether two named points are proved to be each other's images in a symmetry of their equation.
fn are_mirrored(plane: &Plane, first: &Point, second: &Point) -> Result<bool> {
    let (Some(a), Some(b)) = (&first.zero, &second.zero) else { return Ok(false) };
    let is_real = a.is_symmetric() && plane.centre.as_ref().is_none_or(|it| it.ball(plane.precision).is_real());
    if a.equations != b.equations {
        return Ok(false);
    } else if is_real && b.is_at(&a.point.iter().map(Ball::conj).collect_vec()) {
        return Ok(true);
    }
    let ([equation], opposite) = (&a.equations[..], plane.x(&-&first.z)) else { return Ok(false) };
    if !(b.is_at(std::slice::from_ref(&opposite)) || is_real && b.is_at(&[opposite.conj()])) {
        return Ok(false);
    }
    let x = Expr::symbol(plane.variable());
    let turned = equation.substitute(&[(plane.variable(), &x - Expr::from(2) * plane.exact_offset(&x))]);
    let is_zero = |gap: Expr| attempt(Reader::default().read(&gap).and_then(|gap| gap.is_provably_zero()));
    Ok(is_zero(equation - &turned)? == Some(true) || is_zero(equation + &turned)? == Some(true))
}

fn distance(plane: &Plane, point: &Point) -> Result<Expr> {
    let offset = plane.exact_offset(&point.x);
    if matches!(point.x.kind(), Kind::Algebraic(_))
        && let Some(exact) = attempt(branchwise_curves::Point::new(&offset))?
        && let Some(number) = exact.number()
    {
        return modulus(&numbers::power(number, &plane.sign().into())?);
    }
    let value = Reader::default().read(&offset.powi(plane.sign()))?;
    let ball = value.ball(plane.precision);
    match ball.real_sign() {
        Some(sign) if ball.is_real() => tidied(&if sign.is_lt() { -value } else { value }.to_expr()),
        // Whether a named point is real need not be decided.
        _ if point.x.as_named().is_some() => {
            let name = offset.apply("abs").powi(plane.sign());
            Ok(Named::new(name, true, move |precision| value.ball(precision).abs()).into())
        }
        _ => Ok(value.abs()?.tidy()?.to_expr()),
    }
}

fn modulus(number: &Algebraic) -> Result<Expr> {
    // A number whose polynomial is one in x^k has a k-th power of lower degree.
    let stride = number.minimal_polynomial().stride().max(1) as i64;
    let (power, ball) = (numbers::power(number, &stride.into())?, number.ball(64));
    let is_unit = number.minimal_polynomial().numerators().last().is_some_and(|it| it.is_one())
        && ball.abs().overlaps(&Ball::from_i64(1, 64))
        && numbers::power(number, &(-1).into())? == number.conj();
    if is_unit {
        Ok(1.into())
    } else if number.is_real() {
        written(&numbers::product(number, &numbers::rational(&if ball.to_f64().0 < 0.0 { -1 } else { 1 }.into()))?)
    } else if power.degree() <= MOST_DEGREE {
        written(&numbers::power(&numbers::product(&power, &power.conj())?, &Rational::ratio(1, 2 * stride))?)
    } else {
        Ok(written(&if ball.to_f64().1 < 0.0 { number.conj() } else { number.clone() })?.apply("abs"))
    }
}
