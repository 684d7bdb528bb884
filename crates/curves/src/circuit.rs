//! What one small loop round a point shows: its cycles of sheets, and their types.
//!
//! The difference of two sheets has no zero or pole in the punctured disc, so its winding number is its
//! valuation. The same holds for a sheet minus a constant that no sheet takes in the disc, which finds the poles.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use branchwise_kernel::{Ball, Result, budget};
use itertools::Itertools;

use crate::balls::{angle, evaluate};
use crate::permutation::orbits;
use crate::tracker::{Fibre, Tracker, fibre};
use crate::{BranchType, Curve};

/// A square loop, with its corners on a circle that holds no other singular point.
pub(crate) struct Circuit {
    pub centre: Ball,
    pub radius: Ball,
    /// The sheets at the corners east, north, west and south of the centre, continued in that order.
    fibres: Vec<Fibre>,
    /// The sheet that each one becomes after an anticlockwise turn.
    pub permutation: Vec<usize>,
    /// The sheets of each cycle, and its type. For type F the order is that of the first fractional exponent.
    pub cycles: Vec<(Vec<usize>, BranchType)>,
    /// For each sheet, whether it is ramified or has a pole.
    pub is_singular: Vec<bool>,
}

impl Circuit {
    /// The loop within 2^`scale` of a point, which `point` gives to any precision from `precision` up.
    pub fn new(curve: &Curve, point: impl Fn(u32) -> Ball, precision: u32, scale: i64) -> Result<Self> {
        let (centre, radius, obstacle) = fit(curve, point, precision, scale)?;
        let mut circuit = Self {
            centre,
            radius,
            fibres: Vec::new(),
            permutation: Vec::new(),
            cycles: Vec::new(),
            is_singular: vec![false; curve.sheet_count()],
        };
        let start = fibre(curve, &circuit.corner(0))?;
        let mut tracker = Tracker::new(curve, circuit.corner(0), start.clone(), &circuit.radius);
        (tracker.obstacle, tracker.trace) = (obstacle.clone(), Some(Vec::new()));
        for corner in 1..=4 {
            circuit.fibres.push(tracker.fibre.clone());
            tracker.go(&circuit.corner(corner))?;
        }
        circuit.permutation = tracker.places_in(&start)?;
        let end = circuit.permutation.iter().map(|&sheet| start[sheet].clone()).collect();
        let mut trace = [vec![start], tracker.trace.unwrap_or_default(), vec![end]].concat();
        trace.iter_mut().for_each(|fibre| fibre.extend(obstacle.clone()));
        for sheets in orbits(&circuit.permutation) {
            budget::poll()?;
            let branch_type = circuit.type_of(&sheets, &trace);
            sheets.iter().for_each(|&sheet| circuit.is_singular[sheet] = !branch_type.is_analytic());
            circuit.cycles.push((sheets, branch_type));
        }
        Ok(circuit)
    }

    fn corner(&self, index: usize) -> Ball {
        (&self.centre + &self.radius * Ball::i(64).powi(index as i64 % 4)).midpoint()
    }

    /// The corner that faces a far point, and where the line to that point leaves the circle.
    fn gate(&self, far: &Ball) -> (usize, Ball) {
        let direction = far - &self.centre;
        let corner = ((angle(&direction) / FRAC_PI_2).round() as i64).rem_euclid(4) as usize;
        (corner, (&self.centre + &direction * (&self.radius / direction.abs())).midpoint())
    }

    /// A tracker with this circuit's sheets, which stands on the line from the centre to `far`.
    pub fn leave<'a>(&self, curve: &'a Curve, far: &Ball) -> Result<Tracker<'a>> {
        let (corner, gate) = self.gate(far);
        let mut tracker = Tracker::new(curve, self.corner(corner), self.fibres[corner].clone(), &self.radius);
        tracker.go(&gate)?;
        Ok(tracker)
    }

    /// Brings a tracker along the line from `far` to the centre, and says which sheet each of its own is here.
    pub fn receive(&self, mut tracker: Tracker, far: &Ball) -> Result<Vec<usize>> {
        let (corner, gate) = self.gate(far);
        tracker.go(&gate)?;
        tracker.go(&self.corner(corner))?;
        tracker.places_in(&self.fibres[corner])
    }

    fn type_of(&self, sheets: &[usize], trace: &[Fibre]) -> BranchType {
        let (n, first) = (self.permutation.len(), sheets[0]);
        let contact = |other: usize| self.winding(first, other, trace);
        let pole = (trace[0].len() > n).then(|| contact(n)).filter(|&order| order < 0);
        match (pole, sheets) {
            (Some(order), _) => BranchType::new(sheets.len(), order, false),
            (None, [_]) => BranchType::new(1, 1, (0..n).any(|other| other != first && contact(other) > 0)),
            // A sheet and the next differ first at the first fractional exponent.
            (None, _) => BranchType::new(sheets.len(), contact(sheets[1]), false),
        }
    }

    /// The turns that the difference of two strands makes until both are back. The obstacle is the last strand.
    fn winding(&self, first: usize, second: usize, trace: &[Fibre]) -> i64 {
        let next = |strand: usize| self.permutation.get(strand).copied().unwrap_or(strand);
        let pairs = std::iter::successors(Some((first, second)), |&(i, j)| {
            Some((next(i), next(j))).filter(|&pair| pair != (first, second))
        });
        let angles = pairs.flat_map(|(i, j)| trace.iter().map(move |it| angle(&(it[i].midpoint() - it[j].midpoint()))));
        let turned: f64 = angles.tuple_windows().map(|(from, to)| (to - from + PI).rem_euclid(TAU) - PI).sum();
        (turned / TAU).round() as i64
    }
}

/// The exact centre and radius of the loop, and if there may be a pole, a value that no sheet takes in the disc.
fn fit(curve: &Curve, point: impl Fn(u32) -> Ball, precision: u32, scale: i64) -> Result<(Ball, Ball, Option<Ball>)> {
    let mut halvings = 0;
    loop {
        budget::poll()?;
        let precision = precision + 2 * halvings;
        let (centre, rows) = (point(precision), curve.balls(precision));
        let radius = Ball::from_i64(1, precision).mul_2exp(scale - i64::from(halvings));
        if !evaluate(&rows[curve.sheet_count()], &centre).contains_zero() {
            return Ok((centre.midpoint(), radius, None));
        }
        // The fibre at the centre is not the zero polynomial, so one of n + 1 values is no root of it.
        let coefficients = rows.iter().map(|row| evaluate(row, &centre.widened(&radius))).collect_vec();
        let mut values = (0..=curve.sheet_count()).map(|value| Ball::from_i64(value as i64, precision));
        if let Some(value) = values.find(|value| !evaluate(&coefficients, value).contains_zero()) {
            return Ok((centre.midpoint(), radius, Some(value)));
        }
        halvings += 1 + halvings / 4;
    }
}
