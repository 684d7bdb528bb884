//! The roots of one convergent series: a partial sum, its refinement, and the proof that it is the sum.

use std::cmp::Ordering;

use branchwise_kernel::{Ball, Result, budget};
use branchwise_ultraradical::{growth, levels, newton};
use num_complex::Complex64;

use crate::sparse::Sparse;

/// A simple root, in a ball that holds no other.
#[derive(Clone, Debug)]
pub(super) struct Found {
    pub value: Ball,
    /// The point of the radical circle that is the series' first term.
    pub radical: Ball,
    /// The partial sum that was refined, and its number of levels.
    pub start: Ball,
    pub levels: usize,
}

pub(super) fn double(ball: &Ball) -> Complex64 {
    let (re, im) = ball.to_f64();
    Complex64::new(re, im)
}

/// The series of `shifted`, which is `polynomial` in powers of x - centre.
pub(super) struct Expansion<'a> {
    pub polynomial: &'a Sparse,
    pub centre: &'a Ball,
    pub shifted: &'a Sparse,
    pub pair: [usize; 2],
}

impl Expansion<'_> {
    /// The root x = centre + v B(mu; 1/(q - p); z) for one radical v, where z_j = a_j v^(j - p)/a_p.
    pub fn root(&self, v: &Ball, accept: impl Fn(&Ball) -> bool) -> Result<Option<Found>> {
        let [(p, pivot), (q, _)] = self.pair.map(|place| &self.shifted.0[place]);
        let others = self.shifted.0.iter().filter(|term| term.0 != *p && term.0 != *q);
        let parameter = |(j, coefficient): &(u64, Ball)| {
            let offset = *j as i64 - *p as i64;
            let z = if v.contains_zero() { Complex64::ZERO } else { double(&(coefficient * v.powi(offset) / pivot)) };
            (Complex64::from(offset as f64 / (q - p) as f64), z)
        };
        let parameters: Vec<_> = others.map(parameter).collect();
        for levels in levels::DEPTHS {
            budget::poll()?;
            let sum = levels::partial_sum(&parameters, 1.0 / (q - p) as f64, levels);
            let start = self.centre + v * Ball::from_f64(sum.re, sum.im, 64);
            if let Some(value) = newton::isolate(&self.polynomial.function(), &start, &accept)? {
                return Ok(Some(Found { value, radical: self.centre + v, start, levels }));
            }
        }
        Ok(None)
    }

    /// The simple roots of a series that converges, unless the precision is too low. On the boundary of
    /// its domain it may sum to a repeated root, which is then struck off the list of those.
    pub fn roots(&self, repeated: &mut Vec<Ball>) -> Result<Option<Vec<Found>>> {
        let [p, q] = self.pair.map(|place| self.shifted.0[place].0);
        let (terms, count) = (self.shifted.amplitudes(), Ball::from_i64((q - p) as i64, 64));
        let (inner, outer) = (growth::dominance(&terms, self.pair[0])?, growth::dominance(&terms, self.pair[1])?);
        let mut roots = Vec::new();
        for log_v in self.shifted.log_radicals(self.pair) {
            budget::report_progress("roots", roots.len(), (q - p) as usize);
            let [low, high] = [&inner, &outer].map(|end| (&end.log_radius - log_v.re()) * &count);
            let v = log_v.exp();
            let is_sum = |x: &Ball| {
                let ratio = (x - self.centre) / &v;
                // No sum is 0, or outside its sector. The logarithm cannot show that at 0 or on its cut.
                if ratio.contains_zero() || (q - p > 1 && ratio.real_sign().is_some_and(Ordering::is_lt)) {
                    return Some(false);
                }
                growth::encloses([&low, &high], &(ratio.log() * &count))
            };
            if let Some(place) = repeated.iter().position(|root| is_sum(root) != Some(false)) {
                repeated.swap_remove(place);
                continue;
            }
            let Some(root) = self.root(&v, |x| is_sum(x) == Some(true))? else { return Ok(None) };
            roots.push(root);
        }
        Ok(Some(roots))
    }
}
