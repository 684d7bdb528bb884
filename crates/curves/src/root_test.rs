//! Milioto's root test (section 5.6): an estimate of the radius from the growth of the coefficients.
//!
//! The coefficients come from the sheets' values on a circle, by Cauchy's integral. That needs no number field,
//! so it costs the same at a singular point of any degree.

use branchwise_kernel::budget::{self, Limit};
use branchwise_kernel::{Ball, Rational, Result, ball_poly};
use itertools::Itertools;

use crate::balls::evaluate;
use crate::plane::Plane;
use crate::{Radius, parallel};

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

    fn new(points: Vec<(f64, f64)>) -> Option<Self> {
        let later = &points[points.len() / 4..];
        let lowest = |run: &[(f64, f64)]| run.iter().copied().min_by(|left, right| left.1.total_cmp(&right.1));
        let boundary = later.chunks(later.len().div_ceil(RUNS).max(1)).filter_map(lowest).collect_vec();
        (boundary.len() > 3).then(|| Self { fit: quadratic_fit(&boundary), points })
    }
}

fn log2(value: &Ball) -> f64 {
    value.abs().with_precision(64).log().to_f64().0 / std::f64::consts::LN_2
}

impl Plane {
    /// Runs the test on the terms below `order`, for each cycle at a point whose radius is finite.
    pub(crate) fn test(&self, centre: usize, order: usize, radii: &mut [Radius]) -> Result<()> {
        let Some(&nearest) = self.neighbours[centre].first() else { return Ok(()) };
        let cycles = &self.circuit(centre)?.cycles;
        let ring = (self.distance(centre, nearest) * Ball::from_f64(0.75, 0.0, 64)).midpoint();
        let pole = cycles.iter().map(|cycle| -cycle.1.order).max().unwrap_or(0).max(0) as usize;
        budget::require(Limit::Order, order as f64)?;
        let count = (order + pole).max(128).next_multiple_of(32);
        // The proved radius only says how many bits the last coefficient lies below the first.
        let mut bits = vec![0; self.curve.sheet_count()];
        for (cycle, radius) in cycles.iter().zip(&*radii) {
            let needed = radius.value.as_ref().map_or(0.0, |radius| order as f64 * log2(&(radius / &ring)) + 192.0);
            budget::require_bits(2.0 * needed * (count * bits.len()) as f64)?;
            cycle.0.iter().for_each(|&sheet| bits[sheet] = needed as u32);
        }
        let samples = self.samples(centre, &ring, count, &bits)?;
        for ((sheets, _), radius) in cycles.iter().zip(radii) {
            let Some(proved) = &radius.value else { continue };
            budget::poll()?;
            let (c, decay) = (sheets.len() as f64, log2(&(proved / &ring)));
            let values = sheets.iter().flat_map(|&sheet| samples.iter().map(move |it| it[sheet].clone())).collect_vec();
            let noise = values.iter().map(Ball::magnitude).max().unwrap_or(0) + 48 - i64::from(bits[sheets[0]]);
            let terms = ball_poly::interpolate_at_roots_of_unity(&values).into_iter().enumerate();
            let terms = terms.take(order * sheets.len()).skip(1).filter(|term| term.1.magnitude() > noise);
            let mut sizes = terms.map(|(m, term)| (m as f64, log2(&term))).collect_vec();
            // A coefficient that is zero shows the one a whole period later, which is over 50 bits below the trend.
            let level = |(m, size): &(f64, f64)| size + decay * m / c;
            let trend = sizes[sizes.len() / 4..].iter().map(level).fold(f64::NEG_INFINITY, f64::max);
            sizes.retain(|term| level(term) > trend - 40.0);
            let point = |(m, size): (f64, f64)| (1.0 / m, (log2(&ring) - size * c / m).exp2());
            radius.root_test = RootTest::new(sizes.into_iter().map(point).collect());
        }
        Ok(())
    }

    /// The sheets at `count` points on a circle, each to its number of bits.
    fn samples(&self, centre: usize, ring: &Ball, count: usize, bits: &[u32]) -> Result<Vec<Vec<Ball>>> {
        let most = bits.iter().copied().max().unwrap_or(0);
        let middle = self.position(centre, self.precision + most);
        let mut tracker = self.circuit(centre)?.leave(&self.curve, &(&middle + ring))?;
        let mut fibres = Vec::new();
        for k in 0..count {
            let turn = Ball::from_rational(&Rational::ratio(2 * k as i64, count as i64), middle.precision());
            let z = (&middle + ring * turn.exp_pi_i()).midpoint();
            tracker.go(&z)?;
            fibres.push((z, tracker.fibre.clone()));
        }
        // Cancellation costs no more bits than the tracker needed to tell the sheets apart.
        let guard = tracker.precision;
        let rows = self.curve.balls(most + guard);
        // A few rounds of Newton's iteration give 64 bits, and each further one doubles them.
        let doublings = std::iter::successors(Some(most), |&bits| (bits > 64).then(|| bits.div_ceil(2)));
        let rounds = doublings.chain([48; 4]).collect_vec();
        parallel::map(self.is_for_one_centre.then_some("root test"), &fibres, |(z, fibre)| {
            let coefficients = rows.iter().map(|row| evaluate(row, z)).collect_vec();
            let (mut sheets, mut reached) = (fibre.iter().map(Ball::midpoint).collect_vec(), 0);
            for &round in rounds.iter().rev() {
                let f = coefficients.iter().map(|it| it.midpoint().with_precision(round + guard)).collect_vec();
                let by_w = (1..).zip(&f[1..]).map(|(j, it)| it * Ball::from_i64(j, 64)).collect_vec();
                for (w, _) in sheets.iter_mut().zip(bits).filter(|pair| *pair.1 > reached) {
                    *w = (&*w - evaluate(&f, w).midpoint() / evaluate(&by_w, w).midpoint()).midpoint();
                }
                reached = round;
            }
            Ok(sheets)
        })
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
