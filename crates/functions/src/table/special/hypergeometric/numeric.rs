//! Numerical values of hyper. Where FLINT has none, the differential equation carries one out from near 0.

use std::cmp::Ordering::{Greater, Less};

use branchwise_kernel::{Ball, budget};

use crate::Arguments;
use crate::table::special::unknown;

const MOST_STEPS: usize = 4000;
const MOST_TERMS: f64 = 1e5;

pub(super) fn value(arguments: &Arguments) -> Ball {
    let (upper, lower, z) = (&arguments.0[0], &arguments.0[1], arguments.last());
    let has_cut = upper.len() == lower.len() + 1;
    if has_cut && !lower.is_empty() && (z - Ball::from_i64(1, z.precision())).is_zero() {
        return super::at_one::numeric_sum(upper, lower).unwrap_or_else(|| z.hypergeometric(upper, lower));
    }
    // Beyond 2F1, FLINT only sums the series.
    if !has_cut || upper.len() <= 2 || z.magnitude() < 0 {
        let value = z.hypergeometric(upper, lower);
        if !has_cut || value.is_finite() {
            return value;
        }
    }
    Equation::new(upper, lower, z.precision()).value_at(z).unwrap_or_else(|| unknown(z))
}

/// P(D) f = z Q(D) f, where D = z*d/dz, and both polynomials are monic and of one degree n (16.8.3).
/// A state is the list of D^i f, for i < n.
struct Equation<'a> {
    upper: &'a [Ball],
    lower: &'a [Ball],
    /// The coefficients, without the leading one.
    p: Vec<Ball>,
    q: Vec<Ball>,
    precision: u32,
}

/// The product of the factors D + shift, without its leading coefficient.
fn monic(shifts: impl Iterator<Item = Ball>) -> Vec<Ball> {
    shifts.fold(Vec::new(), |mut row: Vec<Ball>, shift| {
        row.push(Ball::from_i64(1, shift.precision()));
        (0..row.len()).map(|i| if i == 0 { &row[0] * &shift } else { &row[i] * &shift + &row[i - 1] }).collect()
    })
}

impl<'a> Equation<'a> {
    fn new(upper: &'a [Ball], lower: &'a [Ball], precision: u32) -> Self {
        let shifts = lower.iter().map(|b| b - Ball::from_i64(1, precision)).chain([Ball::zero(precision)]);
        Self { upper, lower, p: monic(shifts), q: monic(upper.iter().cloned()), precision }
    }

    fn whole(&self, value: i64) -> Ball {
        Ball::from_i64(value, self.precision)
    }

    fn norm(&self, list: &[Ball]) -> Ball {
        list.iter().fold(self.whole(0), |sum, item| sum + item.abs())
    }

    /// The path is straight, and keeps to the half-plane of z: the lower one, if z is on the cut.
    fn value_at(&self, z: &Ball) -> Option<Ball> {
        let (one, side) = (self.whole(1), z.im().real_sign());
        let is_left = (z - &one).real_sign() == Some(Less);
        if (side.is_none() && !is_left) || z.contains_zero() || (z - &one).contains_zero() {
            return None;
        }
        let mut centre = Ball::from_f64(0.0, if side == Some(Greater) { 0.25 } else { -0.25 }, self.precision);
        let mut state = self.start(&centre);
        for _ in 0..MOST_STEPS {
            let (gap, distances) = (z - &centre, [centre.abs(), (&centre - &one).abs()]);
            let is_safe =
                |step: &Ball| distances.iter().all(|d| (d.mul_2exp(-3) - step.abs()).real_sign() == Some(Greater));
            if is_safe(&gap) {
                let value = self.advance(&state, &centre, &gap)?.swap_remove(0);
                let is_real = is_left && self.upper.iter().chain(self.lower).chain([z]).all(Ball::is_real);
                return Some(if is_real { value.re() } else { value });
            }
            let nearest = &distances[usize::from(centre.to_f64().0 > 0.5)];
            let next = (&centre + &gap / gap.abs() * nearest / self.whole(9)).midpoint();
            let step = Some(&next - &centre).filter(is_safe)?;
            (state, centre) = (self.advance(&state, &centre, &step)?, next);
        }
        None
    }

    /// The state inside the unit disc. Each further D multiplies the k-th term of f' by k + 1 = (2)_k/(1)_k.
    fn start(&self, z: &Ball) -> Vec<Ball> {
        let product = |list: &[Ball]| list.iter().fold(self.whole(1), |product, item| product * item);
        let raised = |list: &[Ball], extra, count| -> Vec<_> {
            list.iter().map(|item| item + self.whole(1)).chain(vec![self.whole(extra); count]).collect()
        };
        let scale = z * product(self.upper) / product(self.lower);
        let later = (0..self.lower.len())
            .map(|i| &scale * z.hypergeometric(&raised(self.upper, 2, i), &raised(self.lower, 1, i)));
        [z.hypergeometric(self.upper, self.lower)].into_iter().chain(later).collect()
    }

    /// The state at c + h, by its Taylor series, where |h| is at most an eighth of the way to 0 or 1.
    ///
    /// Within half the way, Gronwall's inequality lets the state grow by no more than exp(1 + |Q| + 4|P|).
    /// By Cauchy's estimate, the k-th term is at most that over 4^k.
    fn advance(&self, state: &[Ball], c: &Ball, h: &Ball) -> Option<Vec<Ball>> {
        let (one, last) = (self.whole(1), state.len() - 1);
        let growth = (&one + self.norm(&self.q) + self.norm(&self.p).mul_2exp(2)).exp();
        let count = Some((growth.magnitude() + i64::from(self.precision)) / 2).filter(|n| (*n as f64) < MOST_TERMS)?;
        let (ratio, slope) = (h / c, &one - c.mul_2exp(1));
        let last_ratio = &ratio / (&one - c);
        let weights: Vec<_> = self.q.iter().zip(&self.p).map(|(q, p)| c * q - p).collect();
        let dot = |a: &[Ball], b: &[Ball]| a.iter().zip(b).fold(self.whole(0), |sum, (a, b)| sum + a * b);
        let (mut before, mut term, mut sum) = (vec![self.whole(0); state.len()], state.to_vec(), state.to_vec());
        for k in 0..count {
            budget::poll().ok()?;
            let (index, next_index) = (self.whole(k), self.whole(k + 1));
            let mut next: Vec<_> =
                (0..last).map(|i| (&term[i + 1] - &term[i] * &index) / &next_index * &ratio).collect();
            let earlier = dot(&self.q, &before) + &before[last] * self.whole(k - 1);
            next.push((dot(&weights, &term) - &term[last] * &index * &slope + h * earlier) / &next_index * &last_ratio);
            sum = sum.iter().zip(&next).map(|(sum, next)| sum + next).collect();
            (before, term) = (term, next);
        }
        let tail = (growth * self.norm(state)).mul_2exp(-2 * count);
        Some(sum.iter().map(|item| item.widened(&tail)).collect::<Vec<_>>()).filter(|sum| sum[0].is_finite())
    }
}
