//! Continuation of all the sheets along straight lines, with the step, order and precision that the path needs.

use branchwise_kernel::budget::{self, Limit};
use branchwise_kernel::{Ball, Error, Result, ball_poly};
use itertools::Itertools;

use crate::Curve;
use crate::balls::{evaluate, is_less, refine};
use crate::disc::{Disc, Double};
use crate::step::{Trouble, certify};

/// A ball for each sheet's value at one point, each small beside its distance from the others.
pub(crate) type Fibre = Vec<Ball>;

/// The number of Taylor coefficients with which a tracker begins to predict the sheets.
const FIRST_ORDER: usize = 8;

/// A step holds a series for each pair of sheets.
fn require_room(curve: &Curve, order: usize, precision: u32) -> Result<()> {
    budget::require_bits((curve.sheet_count() as f64).powi(2) * order as f64 * (f64::from(precision) + 256.0))
}

/// Fails if the curve has too many sheets for even the cheapest step.
pub(crate) fn require_trackable(curve: &Curve) -> Result<()> {
    require_room(curve, FIRST_ORDER, 64)
}

/// The sheets at an exact regular point.
pub(crate) fn fibre(curve: &Curve, z: &Ball) -> Result<Fibre> {
    refine(64, |precision| {
        require_room(curve, FIRST_ORDER, precision)?;
        let z = z.clone().with_precision(precision);
        let coefficients = curve.balls(precision).iter().map(|row| evaluate(row, &z)).collect_vec();
        let roots = ball_poly::isolated_roots(&coefficients);
        Ok(roots.filter(|roots| {
            let margin = Ball::from_i64(16 * roots.len() as i64, precision);
            let padded = roots.iter().map(|root| root.widened(&((root - root.midpoint()) * &margin))).collect_vec();
            padded.iter().tuple_combinations().all(|(a, b)| !a.overlaps(b))
        }))
    })
}

/// The sheet of `fibre` that a ball holds, if it is known to hold one and meets only one.
pub(crate) fn sheet_in(fibre: &[Ball], value: &Ball) -> Option<usize> {
    fibre.iter().positions(|sheet| sheet.overlaps(value)).exactly_one().ok()
}

enum Coefficients {
    Doubles(Vec<Vec<Double>>),
    Balls(Vec<Vec<Ball>>),
}

pub(crate) struct Tracker<'a> {
    curve: &'a Curve,
    position: Ball,
    pub fibre: Fibre,
    /// A value of w that the sheets avoid on the path, so that their winding round it can be counted.
    pub obstacle: Option<Ball>,
    /// If present, it receives the fibre after each step. No difference of two sheets turns by pi in one step.
    pub trace: Option<Vec<Fibre>>,
    stride: Ball,
    order: usize,
    pub precision: u32,
    coefficients: Coefficients,
}

impl<'a> Tracker<'a> {
    /// Starts at an exact point, whose distance from the nearest singular point is roughly `scale`.
    pub fn new(curve: &'a Curve, position: Ball, fibre: Fibre, scale: &Ball) -> Self {
        let doubles = |row: &Vec<Ball>| row.iter().map(|ball| Double::new(ball, 64)).collect();
        let coefficients = Coefficients::Doubles(curve.balls(64).iter().map(doubles).collect());
        let stride = scale.mul_2exp(-1);
        Self {
            curve,
            position,
            fibre,
            obstacle: None,
            trace: None,
            stride,
            order: FIRST_ORDER,
            precision: 64,
            coefficients,
        }
    }

    /// Moves in a straight line to an exact point.
    pub fn go(&mut self, target: &Ball) -> Result<()> {
        let mut attempts = 0;
        while !(target - &self.position).is_zero() {
            budget::poll()?;
            require_room(self.curve, self.order, self.precision)?;
            let outcome = match &self.coefficients {
                Coefficients::Doubles(rows) => self.step(rows, target),
                Coefficients::Balls(rows) => self.step(rows, target),
            };
            match outcome {
                Ok((position, fibre, stride)) => {
                    self.trace.iter_mut().for_each(|trace| trace.push(fibre.clone()));
                    (self.position, self.fibre, self.stride) = (position, fibre, stride);
                }
                Err(Trouble::TooLong) => self.stride = self.stride.mul_2exp(-4),
                Err(Trouble::Precision) => {
                    budget::require(Limit::Digits, f64::from(self.precision))?;
                    self.precision *= 2;
                    self.coefficients = Coefficients::Balls(self.curve.balls(self.precision));
                }
            }
            // Sheets in close contact force tiny steps, until the predictors have terms enough to tell them apart.
            attempts += 1;
            if attempts > self.order * self.order {
                (attempts, self.order) = (0, 2 * self.order);
            }
        }
        Ok(())
    }

    /// The place of each sheet in another fibre at the same point.
    pub fn places_in(&self, other: &[Ball]) -> Result<Vec<usize>> {
        let places = self.fibre.iter().map(|value| sheet_in(other, value)).collect::<Option<_>>();
        places.ok_or_else(|| Error::undecided("the sheets could not be told apart at the end of a path"))
    }

    /// The next position, fibre and stride.
    fn step<D: Disc>(&self, rows: &[Vec<D>], target: &Ball) -> Result<(Ball, Fibre, Ball), Trouble> {
        // A step stops a little short of its certificate's reach, which leaves room for rounding.
        const USED: f64 = 31.0 / 32.0;
        let real = |value: f64| Ball::from_f64(value, 0.0, 64);
        let disc = |ball: &Ball| D::new(ball, self.precision);
        let whole = (target - &self.position) / real(USED);
        let is_last = is_less(&whole.abs(), &self.stride);
        let h = if is_last { whole } else { &whole * (&self.stride / whole.abs()) }.midpoint();
        let (guesses, obstacle) = (self.fibre.iter().map(disc).collect_vec(), self.obstacle.as_ref().map(disc));
        let certificate = certify(rows, [disc(&self.position), disc(&h)], &guesses, obstacle.as_ref(), self.order)?;

        let around = |centre: &D, error: &D| centre.ball().widened(&error.ball().mul_2exp(1));
        for (sheet, (predictor, error)) in certificate.predictors.iter().zip(&certificate.initial_errors).enumerate() {
            if self.fibre.len() > 1 && sheet_in(&self.fibre, &around(&predictor[0], error)) != Some(sheet) {
                return Err(Trouble::Precision);
            }
        }
        let reach = certificate.reach;
        let bits = (self.position.magnitude() - h.magnitude()).clamp(0, 1 << 30) as u32 + 64;
        let position = match is_last && reach == 1.0 {
            true => target.clone(),
            false => (&self.position + (&h * Ball::from_f64(reach * USED, 0.0, bits))).midpoint(),
        };
        let t = disc(&((&position - &self.position).with_precision(self.precision + 64) / &h));
        if !t.real(reach).sub(&t.abs()).is_positive() {
            return Err(Trouble::Precision);
        }
        let at_t = |predictor: &Vec<D>| predictor.iter().rev().fold(t.real(0.0), |sum, term| sum.mul(&t).add(term));
        let ends = certificate.predictors.iter().zip(&certificate.errors);
        let fibre = ends.map(|(predictor, error)| around(&at_t(predictor), error)).collect();
        let stride = match (reach == 1.0, is_last) {
            (true, true) => self.stride.clone(),
            (true, false) => &self.stride * real(1.6),
            (false, _) => h.abs() * real(reach * 1.25),
        };
        Ok((position, fibre, stride.midpoint()))
    }
}
