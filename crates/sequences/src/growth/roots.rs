//! The roots of a polynomial, and points in order of their distance from 0.

use branchwise_expr::{Expr, Kind};
use branchwise_kernel::{Algebraic, Error, Result};
use branchwise_scalar::{Exponent, Reader, Scalar};
use itertools::Itertools;

use crate::polynomial::{Polynomial, divide};

/// A root of a higher degree is not written in radicals.
const MOST_RADICAL_DEGREE: usize = 2;

fn scalar(number: &Algebraic) -> Result<Scalar> {
    let polynomial = number.minimal_polynomial();
    let is_short = polynomial.deflated().length() <= MOST_RADICAL_DEGREE + 1;
    let is_cyclotomic = polynomial.numerators()[0].clone() * &polynomial.numerators()[number.degree()] == 1.into();
    let written = (is_short || is_cyclotomic).then(|| branchwise_curves::written(number)).transpose()?;
    let has_root = |expr: &Expr| expr.subexpressions().any(|part| matches!(part.kind(), Kind::Algebraic(_)));
    written.filter(|it| !has_root(it)).map_or_else(|| Ok(Scalar::algebraic(number)), |it| Reader::default().read(&it))
}

/// Each root, with its multiplicity. With parameters, the roots are those of the generic case.
pub fn roots(polynomial: &Polynomial) -> Result<Vec<(Scalar, usize)>> {
    let mut found = Vec::<(Scalar, usize)>::new();
    for (factor, count) in polynomial.factors()? {
        let written = factor.coefficients().iter().map(Scalar::to_expr).collect_vec();
        let own = match factor.coefficients() {
            [constant, _] => vec![-constant],
            _ if written.iter().all(branchwise_curves::is_algebraic) => {
                branchwise_curves::distinct_roots(&written)?.iter().map(scalar).try_collect()?
            }
            [c, b, _] => {
                let root = (b * b - c * Scalar::from(4)).pow(Exponent::HALF)?;
                [&root - b, -&root - b].iter().map(Scalar::half).unique().collect()
            }
            _ => {
                let shown = factor.written(&Expr::symbol("x")).brief();
                return Err(Error::unsupported(format!("the roots of {shown} have no known form")));
            }
        };
        // Factors over other numbers than the rationals may have repeated or common roots.
        let is_plain = polynomial.over_q().is_some();
        let is_simple = own.len() == factor.degree();
        for root in own {
            let (mut derivative, mut order) = (factor.derivative(), 1);
            while !is_simple && derivative.evaluate(&root).is_zero()? {
                (derivative, order) = (derivative.derivative(), order + 1);
            }
            match if is_plain { None } else { place_of(&root, found.iter().map(|known| &known.0))? } {
                Some(place) => found[place].1 += count * order,
                None => found.push((root, count * order)),
            }
        }
    }
    Ok(found)
}

pub fn place_of<'a>(value: &Scalar, all: impl IntoIterator<Item = &'a Scalar>) -> Result<Option<usize>> {
    for (place, other) in all.into_iter().enumerate() {
        if value.equals(other)? {
            return Ok(Some(place));
        }
    }
    Ok(None)
}

/// Takes out the points that are nearest to 0. It gives the reciprocal of their distance, and each with its `unit`.
pub fn take_nearest(points: &mut Vec<Scalar>) -> Result<Option<(Scalar, Vec<[Scalar; 2]>)>> {
    if let [only] = &points[..]
        && only.signs().is_none()
        && !only.is_constant()
    {
        // One point needs no comparison, so its own powers serve as the scale.
        return Ok(Some((only.inverse()?, vec![[points.remove(0), 1.into()]])));
    }
    if points.iter().all(Scalar::is_constant) {
        points.sort_by_cached_key(|point| point.ball(64).abs().log().to_f64().0.mul_add(1e9, 0.5) as i64);
    }
    let mut nearest = Vec::<usize>::new();
    for (place, point) in points.iter().enumerate() {
        match nearest.first().map_or(Ok(std::cmp::Ordering::Less), |first| by_distance(point, &points[*first]))? {
            std::cmp::Ordering::Less => nearest = vec![place],
            std::cmp::Ordering::Equal => nearest.push(place),
            std::cmp::Ordering::Greater => {}
        }
    }
    let circle = nearest.into_iter().rev().map(|place| points.remove(place)).collect_vec();
    let Some(plainest) = circle.iter().min_by_key(|it| (it.signs().is_none(), it.to_expr().text_length())) else {
        return Ok(None);
    };
    let radius = plainest.abs()?;
    let with_unit = |point: &Scalar| Ok([point.clone(), unit(&radius, point)?]);
    Ok(Some((radius.inverse()?, circle.iter().map(with_unit).collect::<Result<_>>()?)))
}

/// radius/point, for a point that is proved to lie at that distance.
pub fn unit(radius: &Scalar, point: &Scalar) -> Result<Scalar> {
    match point.is_constant().then(|| point.ball(64)).filter(|ball| ball.is_real()).and_then(|it| it.real_sign()) {
        Some(sign) => Ok((sign as i64).into()),
        None => divide(radius, point),
    }
}

fn by_distance(left: &Scalar, right: &Scalar) -> Result<std::cmp::Ordering> {
    if left.is_constant() && right.is_constant() {
        if let Some(sign) = (left.ball(128).abs() - right.ball(128).abs()).real_sign().filter(|sign| sign.is_ne()) {
            return Ok(sign);
        } else if left.conjugate()?.as_ref() == Some(right) {
            return Ok(std::cmp::Ordering::Equal);
        }
    }
    let [ours, theirs] = [left.abs()?, right.abs()?];
    let gap = &ours - &theirs;
    if gap.is_zero()? {
        return Ok(std::cmp::Ordering::Equal);
    }
    let sign = gap.sign()?.or((theirs.inverse()? - ours.inverse()?).sign()?);
    sign.ok_or_else(|| {
        let [left, right] = [left, right].map(|it| it.to_expr().brief());
        Error::undecided(format!("it is not known whether {left} or {right} is the nearer singular point"))
            .with_help("give bounds on the parameters with assume(...), or values")
    })
}
