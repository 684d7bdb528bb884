//! Sparse polynomials with balls for coefficients.

use std::cell::{OnceCell, RefCell};

use branchwise_kernel::ball_poly::Dense;
use branchwise_kernel::{Ball, Rational};
use branchwise_ultraradical::growth::Term;

/// (exponent, coefficient), by rising exponent. There is at least one term. Its derivatives and its majorant are kept.
pub(crate) struct Sparse(pub Vec<(u64, Ball)>, RefCell<Vec<Dense>>, OnceCell<Box<Sparse>>);

/// From this degree, a polynomial with most of its terms is evaluated by FLINT.
const LEAST_DENSE_DEGREE: u64 = 24;
/// How many of its derivatives are kept for that.
const MOST_DERIVED: usize = 82;

impl Sparse {
    pub fn new(terms: Vec<(u64, Ball)>) -> Self {
        Self(terms, RefCell::default(), OnceCell::new())
    }

    /// The k-th derivative over k!.
    fn derived(&self, k: u64) -> Dense {
        let mut coefficients = vec![Ball::zero(self.precision()); (self.degree() + 1).saturating_sub(k) as usize];
        let (mut binomial, mut reached) = (Rational::from(1), k);
        for (exponent, coefficient) in self.0.iter().filter(|term| term.0 >= k) {
            while reached < *exponent {
                reached += 1;
                binomial = binomial * Rational::ratio(reached as i64, (reached - k) as i64);
            }
            coefficients[(exponent - k) as usize] = coefficient * Ball::from_rational(&binomial, self.precision());
        }
        Dense::new(&coefficients)
    }

    pub fn degree(&self) -> u64 {
        self.0[self.0.len() - 1].0
    }

    pub fn precision(&self) -> u32 {
        self.0[0].1.precision()
    }

    /// The terms as the growth-rate test takes them.
    pub fn amplitudes(&self) -> Vec<Term> {
        let exponent = |exponent: u64| Ball::from_i64(exponent as i64, self.precision());
        self.0.iter().map(|term| Term { exponent: exponent(term.0), size: term.1.abs() }).collect()
    }

    /// The polynomial of the absolute values, whose Taylor coefficients at |x| bound those at x.
    pub fn majorant(&self) -> &Self {
        self.2.get_or_init(|| Box::new(Self::new(self.0.iter().map(|term| (term.0, term.1.abs())).collect())))
    }

    /// The value of each term. Powers are found by halving the exponent: Horner's rule would widen a
    /// complex ball by up to half a bit at every step.
    fn values(&self, x: &Ball) -> Vec<Ball> {
        if self.degree() > 4 * self.0.len() as u64 {
            return self.0.iter().map(|(exponent, coefficient)| coefficient * x.powi(*exponent as i64)).collect();
        }
        let mut powers = vec![Ball::from_i64(1, x.precision()), x.clone()];
        for exponent in 2..=self.degree() as usize {
            powers.push(&powers[exponent / 2] * &powers[exponent.div_ceil(2)]);
        }
        self.0.iter().map(|(exponent, coefficient)| coefficient * &powers[*exponent as usize]).collect()
    }

    /// The first `count` coefficients of the polynomial shifted to `x`, which is exactly 0 or clear of it.
    pub fn taylor(&self, x: &Ball, count: usize) -> Vec<Ball> {
        let (zero, precision) = (Ball::zero(self.precision()), self.precision());
        if x.is_zero() {
            let coefficient = |k| self.0.iter().find(|term| term.0 == k).map_or(&zero, |term| &term.1).clone();
            return (0..count as u64).map(coefficient).collect();
        }
        if self.degree() >= LEAST_DENSE_DEGREE && self.degree() < 4 * self.0.len() as u64 && count <= MOST_DERIVED {
            let mut derived = self.1.borrow_mut();
            (derived.len()..count).for_each(|k| derived.push(self.derived(k as u64)));
            return Dense::values(&derived[..count].iter().collect::<Vec<_>>(), x);
        }
        let (mut values, mut divisor) = (self.values(x), Ball::from_i64(1, precision));
        let mut coefficients = vec![values.iter().fold(zero.clone(), |sum, value| sum + value)];
        for k in 1..count as i64 {
            let mut sum = zero.clone();
            for (value, term) in values.iter_mut().zip(&self.0).filter(|entry| entry.1.0 as i64 >= k) {
                *value = &*value * Ball::from_f64((term.0 as i64 - k + 1) as f64, 0.0, precision);
                sum = sum + &*value;
            }
            divisor = divisor * Ball::from_i64(k, precision);
            coefficients.push(sum / (&divisor * x.powi(k)));
        }
        coefficients
    }

    /// The polynomial as Newton's method takes it.
    pub fn function(&self) -> impl Fn(&Ball) -> [Ball; 3] {
        |x| {
            let mut taylor = self.taylor(x, 3).into_iter();
            [(); 3].map(|()| taylor.next().unwrap_or_else(|| Ball::zero(2)))
        }
    }

    /// The places of the corners of the Newton polygon. No other term can outweigh the rest.
    pub fn corners(&self) -> Vec<usize> {
        let point = |term: &(u64, Ball)| (term.0 as f64, term.1.abs().log().to_f64().0);
        let (points, mut hull) = (self.0.iter().map(point).collect::<Vec<_>>(), Vec::<usize>::new());
        for (place, next) in points.iter().enumerate() {
            while let [.., before, last] = hull[..] {
                let slope = |to: &(f64, f64)| (to.1 - points[before].1) / (to.0 - points[before].0);
                if slope(&points[last]) > slope(next) + 1e-13 {
                    break;
                }
                hull.pop();
            }
            hull.push(place);
        }
        hull
    }

    /// Logarithms of the roots of the binomial of two terms: the points of Gruzdov's radical circle.
    pub fn log_radicals(&self, [p, q]: [usize; 2]) -> impl Iterator<Item = Ball> + use<> {
        let (ratio, count) = (&self.0[p].1 / &self.0[q].1, (self.0[q].0 - self.0[p].0) as i64);
        let precision = self.precision();
        let half_turn = Ball::pi(precision) * Ball::i(precision);
        // The logarithm is taken away from its cut.
        let first = if ratio.midpoint().real_sign().is_some_and(|sign| sign.is_lt()) {
            (-ratio).log()
        } else {
            ratio.log() + &half_turn
        };
        (0..count)
            .map(move |turns| (&first + &half_turn * Ball::from_i64(2 * turns, precision)) / Ball::from_i64(count, 64))
    }
}
