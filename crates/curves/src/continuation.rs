//! The value of one sheet at the end of a polygon.

use branchwise_expr::{Constant, Expr, Kind, Named, decimal_parts};
use branchwise_functions::prelude::*;
use branchwise_kernel::{Algebraic, Ball, Error, Result, ball_poly};
use branchwise_scalar::{Reader, Scalar};
use itertools::Itertools;

use crate::Curve;
use crate::balls::{by_midpoint, evaluate, is_less, refine};
use crate::constants::{is_algebraic, written};
use crate::tracker::{Tracker, fibre, require_trackable, sheet_in};

/// From this precision, a point that still seems to lie on the path is tested exactly.
const EXACT_FROM: u32 = 256;
/// The bits to which two sheets are compared before they count as equally near to a value.
const TIE_BITS: u32 = 2048;

fn constant(expr: &Expr) -> Result<Scalar> {
    let value = Reader::default().read(expr)?;
    if value.is_constant() { Ok(value) } else { Err(Error::invalid(format!("{} is not a number", expr.brief()))) }
}

impl Curve {
    /// The value at the last corner of a path of the sheet that is nearest to `start` at the first. A value that is not
    /// algebraic is named by `f`, which is the curve in these `variables`.
    pub fn continuation(&self, start: &Expr, path: &[Expr], f: &Expr, [z, w]: [&str; 2]) -> Result<Expr> {
        let (Some(end), start) = (path.last(), constant(start)?) else {
            return Err(Error::invalid("a path needs a point"));
        };
        require_trackable(self)?;
        let (corners, points): (Vec<_>, _) = (path.iter().map(constant).try_collect()?, self.critical_points()?);
        let (sheet, precision) = refine(128, |precision| {
            let balls = corners.iter().map(|corner| corner.ball(precision)).collect_vec();
            // The path through the midpoints is then as good as the true one.
            for (point, place) in points.iter().cartesian_product(0..corners.len()) {
                let next = (place + 1).min(corners.len() - 1);
                if may_lie_between(&point.ball(precision), &balls[place], &balls[next]) {
                    if precision >= EXACT_FROM && lies_between(point, &corners[place], &corners[next])? {
                        return Err(Error::undefined(format!(
                            "the path goes through the singular point {z} = {}",
                            shown(point)?
                        ))
                        .with_help("add a corner that takes the path round it, on one side or the other"));
                    }
                    return Ok(None);
                }
            }
            let (Some(first), Some(last)) = (self.sheets_over(&balls[0]), self.sheets_over(&balls[balls.len() - 1]))
            else {
                return Ok(None);
            };
            let gaps = first.iter().map(|value| (value - start.ball(precision)).abs()).collect_vec();
            let nearest = gaps.iter().position_min_by(|left, right| by_midpoint(left, right)).unwrap_or(0);
            if gaps.iter().enumerate().any(|(other, gap)| other != nearest && !is_less(&gaps[nearest], gap)) {
                let tie = Error::undecided(format!(
                    "two sheets are equally near to {} at the start",
                    start.to_expr().brief()
                ));
                return if precision < TIE_BITS {
                    Ok(None)
                } else {
                    Err(tie.with_help("give a closer value, with its imaginary part"))
                };
            }
            let sheets = fibre(self, &balls[0].midpoint())?;
            let Some(own) = sheet_in(&sheets, &first[nearest]) else { return Ok(None) };
            let length =
                balls.iter().map(|ball| (ball - &balls[0]).abs()).max_by(by_midpoint).unwrap_or_else(|| Ball::zero(64));
            let mut tracker = Tracker::new(self, balls[0].midpoint(), sheets, &length.midpoint());
            balls[1..].iter().try_for_each(|corner| tracker.go(&corner.midpoint()))?;
            Ok(sheet_in(&last, &tracker.fibre[own]).map(|place| ((last, place), precision)))
        })?;
        let (last, place) = sheet;
        if is_algebraic(end) {
            return written(&self.exact_sheets(end, &last, 1)?[place].exact);
        }
        let (curve, at) = (self.clone(), corners[corners.len() - 1].clone());
        let is_mirrored = at.ball(precision).is_real() && self.is_real();
        let is_own = |image: Ball| is_mirrored && sheet_in(&last, &image) == Some(place);
        // No ball shows that a real part is zero, so an imaginary value is named as I times a real one.
        let is_imaginary = self.has_parity() && is_own(-last[place].conj());
        let is_real = is_imaginary || is_own(last[place].conj());
        let unit = if is_imaginary { Expr::from(Constant::I) } else { 1.into() };
        let turned = move |value: &Ball| if is_imaginary { value.im() } else { value.clone() };
        let part = |part: Ball| if part.contains_zero() { Ball::zero(64) } else { part.midpoint() };
        let near = turned(&(part(last[place].re()) + part(last[place].im()) * Ball::i(64)));
        let near =
            decimal_parts(&near.midpoint(), precision / 6).map_or_else(|| 0.into(), |parts| Expr::decimal(&parts));
        let enclose = move |precision: u32| {
            let mut finer = curve.sheets_over(&at.ball(precision + 64)).into_iter().flatten();
            turned(finer.find(|value| sheet_in(&last, value) == Some(place)).as_ref().unwrap_or(&last[place]))
        };
        let equation =
            Reader::default().read(&f.substitute(&[(z, end.clone()), (w, &unit * Expr::symbol(w))]))?.to_expr();
        Ok(unit * Expr::from(Named::new(Expr::call("rootof", [equation, Expr::symbol(w), near]), is_real, enclose)))
    }

    /// Whether -w is a sheet with w.
    fn has_parity(&self) -> bool {
        self.reduced.rows().iter().positions(|row| !row.is_empty()).map(|power| power % 2).all_equal()
    }

    /// Disjoint balls, each of which holds one sheet at every point of a ball.
    fn sheets_over(&self, z: &Ball) -> Option<Vec<Ball>> {
        ball_poly::isolated_roots(&self.balls(z.precision()).iter().map(|row| evaluate(row, z)).collect_vec())
    }

    fn is_real(&self) -> bool {
        self.balls(64).iter().flatten().all(Ball::is_real)
    }
}

fn may_lie_between(point: &Ball, from: &Ball, to: &Ball) -> bool {
    let (zero, along, length) = (Ball::zero(2), (point - from) * (to - from).conj(), (to - from).abs().powi(2));
    let is_beside = is_less(&(to - from).abs(), &(point - from).abs());
    !is_beside && along.im().contains_zero() && !is_less(&along, &zero) && !is_less(&length, &along)
}

fn lies_between(point: &Algebraic, from: &Scalar, to: &Scalar) -> Result<bool> {
    let point = Reader::default().read(&written(point)?)?;
    if point.equals(from)? || point.equals(to)? {
        return Ok(true);
    }
    // Between the ends, the directions to them are opposite.
    Ok((from - &point).div(&(to - &point))?.sign()?.is_some_and(|sign| sign.is_lt()))
}

/// A point in radicals, or else in decimals.
fn shown(point: &Algebraic) -> Result<Expr> {
    let exact = written(point)?;
    let is_plain = exact.subexpressions().all(|part| !matches!(part.kind(), Kind::Algebraic(_)));
    Ok(decimal_parts(&point.ball(128), 12).filter(|_| !is_plain).map_or(exact, |parts| Expr::decimal(&parts)))
}
