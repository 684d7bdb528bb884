//! The paths on which the point is approached.

use std::cmp::Ordering;

use branchwise_branch::{Atlas, Frame, Region};
use branchwise_expr::Expr;
use branchwise_kernel::{Ball, Rational, Result};
use branchwise_scalar::{Exponent, Scalar};
use itertools::Itertools;

/// The distance 2^-depth*exp(shift) from the point. A shift can be far finer than any change of the depth.
pub(crate) struct Radius {
    pub depth: f64,
    pub shift: Rational,
}

impl From<f64> for Radius {
    fn from(depth: f64) -> Self {
        Self { depth, shift: Rational::default() }
    }
}

/// The curve on which the base has the angle `angle*pi + size*r^exponent`.
pub(crate) struct Path {
    angle: Scalar,
    size: Scalar,
    pub exponent: Exponent,
}

impl Path {
    pub fn ray(angle: Scalar) -> Self {
        Self { angle, size: Scalar::default(), exponent: Exponent::ZERO }
    }

    /// The base at about this radius. The one taken is exact, so that no precision is lost to it.
    pub fn base(&self, Radius { depth, shift }: &Radius, precision: u32) -> Ball {
        let radius = Ball::from_f64((-depth.fract()).exp2(), 0.0, precision).mul_2exp(-(*depth as i64));
        let radius = (radius * Ball::from_rational(shift, precision).exp()).midpoint();
        let offset = self.size.ball(precision) * radius.pow(&Ball::from_rational(&self.exponent.into(), precision));
        radius * self.angle.ball(precision).exp_pi_i() * (Ball::i(precision) * offset).exp()
    }

    /// The angle of z - z0, or of z at infinity, in terms of r.
    pub fn angle_of_variable(&self, frame: &Frame) -> Expr {
        let is_ray = self.size.is_plainly_zero();
        let sign = Scalar::from(if frame.centre.is_some() || (is_ray && self.angle.is_one()) { 1 } else { -1 });
        let power = Expr::symbol("r").pow(&Rational::from(self.exponent).into());
        let offset = (!is_ray).then(|| (&self.size * &sign).to_expr() * power);
        Expr::sum([(&self.angle * sign * Scalar::pi()).to_expr()].into_iter().chain(offset))
    }
}

/// Each ray of the atlas, rays across each sector, and curves tangent to each edge; by rising angle.
pub(crate) fn all(atlas: &Atlas, grain: Exponent) -> Result<Vec<Path>> {
    let (cells, mut paths) = (atlas.cells(&Region::default())?, Vec::new());
    let beside = |edge: usize, side: i64| {
        let edge = &atlas.edges()[edge];
        let thin = [Exponent::whole(3), 2.into(), Exponent::ONE, grain.over(2.into())];
        let thin = thin.map(|exponent| (exponent, Scalar::from(Rational::ratio(7 * side, 53))));
        // A cusp ends at its edge, so look at half and at twice the width.
        let bend = edge.bend.iter().map(|bend| &bend.first).filter(|first| first.1.is_constant());
        let cusp = bend.flat_map(|(exponent, size)| [(*exponent, size.half()), (*exponent, size + size)]);
        thin.into_iter().chain(cusp).map(|(exponent, size)| Path { angle: edge.angle.clone(), size, exponent })
    };
    for &cell in &cells {
        if cell % 2 == 0 {
            paths.extend(atlas.ray(cell).cloned().map(Path::ray));
            continue;
        }
        let (from, to) = atlas.span(cell);
        let count = ((to.rough() - from.rough()) * 8.0).ceil() as i64;
        let across = |step| Path::ray(from + (to - from).scale(&Rational::ratio(2 * step + 1, 2 * count)));
        paths.extend(beside(cell / 2, 1).chain((0..count).map(across)).chain(beside(cell / 2 + 1, -1)));
    }
    // An offset from the edge of a sector may point out of it.
    let sectors = cells.iter().map(|cell| atlas.span(*cell)).filter(|span| span.0 != span.1).collect_vec();
    paths.retain(|path| {
        path.size.is_plainly_zero()
            || sectors.iter().any(|(from, to)| path.angle == **if path.size.rough() > 0.0 { from } else { to })
    });
    let key = |path: &Path| (path.angle.rough(), path.size.rough() * (-8.0 * path.exponent.to_f64()).exp2());
    paths.sort_by(|a, b| key(a).partial_cmp(&key(b)).unwrap_or(Ordering::Equal));
    Ok(paths)
}
