//! Milioto's root test (section 5.6): an estimate of the radius from the growth of the coefficients.

use branchwise_kernel::{Ball, Result};
use itertools::Itertools;

use crate::cycle::Cycle;
use crate::embedding::refine;

/// The numbers |a_m|^(-c/m) for the terms a_m z^(m/c), and their limit inferior by extrapolation. It proves nothing.
#[derive(Clone, Debug)]
pub struct RootTest {
    /// (1/m, |a_m|^(-c/m)), by rising m.
    pub points: Vec<(f64, f64)>,
    /// The quadratic in 1/m that fits the lower boundary of the later points, constant term first.
    pub fit: [f64; 3],
}

/// The last three quarters of the terms are cut into this many runs, and the lowest point of each is fitted.
const RUNS: usize = 12;

impl RootTest {
    pub fn estimate(&self) -> f64 {
        self.fit[0]
    }

    /// The test on the terms below `order`, if there are enough of them.
    pub(crate) fn new(cycle: &Cycle, order: usize) -> Result<Option<Self>> {
        let (class, c) = (&cycle.class, cycle.class.ramification as f64);
        let points: Vec<_> = refine(256, |precision| {
            let terms = class.tail_balls(&cycle.embedding, &(order as i64).into(), precision)?;
            let is_known = |coefficient: &Ball| coefficient.accuracy() > 20 && !coefficient.is_zero();
            // A coefficient that stays lost in rounding, far below the others of its run, is taken to be zero.
            let is_settled = |run: &[(i64, Ball)]| {
                let sizes = |known| run.iter().filter(move |it| is_known(&it.1) == known).map(|it| it.1.magnitude());
                run.iter().all(|term| term.1.is_zero()) || sizes(false).max() < sizes(true).min()
            };
            let scale = cycle.embedding.values(precision).of(&class.scale);
            let is_last_try = precision as usize > 4096 + 64 * terms.len();
            if !is_last_try && !(is_known(&scale) && terms.chunks(terms.len() / RUNS + 1).all(is_settled)) {
                return Ok(None);
            }
            let logarithm = |value: &Ball| value.abs().with_precision(64).log().to_f64().0;
            let point =
                |(m, a): &(i64, Ball)| (1.0 / *m as f64, (logarithm(&scale) - logarithm(a) * c / *m as f64).exp());
            Ok(Some(terms.iter().filter(|term| term.0 > 0 && is_known(&term.1)).map(point).collect()))
        })?;
        let later = &points[points.len() / 4..];
        let lowest = |run: &[(f64, f64)]| run.iter().copied().min_by(|left, right| left.1.total_cmp(&right.1));
        let boundary = later.chunks(later.len().div_ceil(RUNS).max(1)).filter_map(lowest).collect_vec();
        Ok((boundary.len() > 3).then(|| Self { fit: quadratic_fit(&boundary), points }))
    }
}

/// Least squares, by polynomials that are orthogonal on the abscissas.
fn quadratic_fit(points: &[(f64, f64)]) -> [f64; 3] {
    let at = |p: &[f64; 3], x: f64| p[0] + x * (p[1] + x * p[2]);
    let share = |p: &[f64; 3], target: &dyn Fn(&(f64, f64)) -> f64| {
        let sum = |term: &dyn Fn(&(f64, f64)) -> f64| points.iter().map(|it| at(p, it.0) * term(it)).sum::<f64>();
        sum(target) / sum(&|point| at(p, point.0))
    };
    let plus = |p: [f64; 3], q: &[f64; 3], factor: f64| [0, 1, 2].map(|k| p[k] + factor * q[k]);
    let mut basis: Vec<[f64; 3]> = Vec::new();
    for monomial in [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]] {
        basis.push(basis.iter().fold(monomial, |p, q| plus(p, q, -share(q, &|point| at(&p, point.0)))));
    }
    basis.iter().fold([0.0; 3], |fit, q| plus(fit, q, share(q, &|point| point.1)))
}
