//! The z-plane with its singular points. Each loop and each edge between two points is tracked once, when needed.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use branchwise_kernel::{Ball, Result, budget};
use itertools::Itertools;

use crate::balls::{by_midpoint, refine};
use crate::circuit::Circuit;
use crate::cycle::Cycle;
use crate::permutation::inverse;
use crate::site::{Site, sites};
use crate::tracker::{Tracker, fibre, sheet_in};
use crate::{Curve, Point};

/// A permutation of sheets, computed by the first thread that asks for it.
type Edge = Arc<OnceLock<Result<Vec<usize>>>>;

pub(crate) struct Plane {
    /// The curve in this plane's coordinate, which is z, or 1/z in the plane round infinity.
    pub curve: Curve,
    /// Every singular point, and perhaps others. `None` is infinity.
    pub sites: Vec<Option<Arc<Site>>>,
    /// The coordinates, so narrow that a point within rounding of a chord is provably nearer than its far end.
    pub positions: Vec<Ball>,
    pub precision: u32,
    /// For each point, the others by rising distance.
    pub neighbours: Vec<Vec<usize>>,
    pub is_for_one_centre: bool,
    is_inverted: bool,
    circuits: Vec<OnceLock<Result<Circuit>>>,
    edges: Mutex<HashMap<(usize, usize), Edge>>,
}

impl Plane {
    pub fn finite(curve: &Curve, sites: &[Arc<Site>]) -> Result<Self> {
        Self::new(curve.clone(), sites.iter().cloned().map(Some).collect(), false)
    }

    /// The plane of 1/z, whose point 0 is infinity.
    pub fn at_infinity(curve: &Curve, sites: &[Arc<Site>]) -> Result<Self> {
        let others = sites.iter().filter(|site| !site.is_origin()).cloned().map(Some);
        Self::new(curve.inverted(), [None].into_iter().chain(others).collect(), true)
    }

    /// A plane that holds `centre`, and its index there.
    pub fn around(curve: &Curve, centre: &Point, digits: u32) -> Result<(Self, usize)> {
        let mut sites = sites(curve, digits)?;
        let (plane, index) = match &centre.number {
            None => (Self::at_infinity(curve, &sites)?, 0),
            Some(centre) => {
                let index = sites.iter().position(|site| site.exact == *centre).unwrap_or(sites.len());
                if index == sites.len() {
                    sites.push(Arc::new(Site::new(centre.clone(), digits)));
                }
                (Self::finite(curve, &sites)?, index)
            }
        };
        Ok((Self { is_for_one_centre: true, ..plane }, index))
    }

    fn new(curve: Curve, sites: Vec<Option<Arc<Site>>>, is_inverted: bool) -> Result<Self> {
        let count = sites.len();
        budget::require_bits(64.0 * (count as f64).powi(2))?;
        let circuits = sites.iter().map(|_| OnceLock::new()).collect();
        let (positions, neighbours, edges) = Default::default();
        let mut plane = Self {
            curve,
            sites,
            positions,
            precision: 0,
            neighbours,
            is_for_one_centre: false,
            is_inverted,
            circuits,
            edges,
        };
        (plane.precision, plane.positions) = refine(128, |precision| {
            let positions = (0..count).map(|index| plane.position(index, precision)).collect_vec();
            let extent = positions.iter().map(Ball::magnitude).max().unwrap_or(0);
            let gaps = positions.iter().tuple_combinations().map(|(a, b)| (a - b).magnitude());
            let needed = gaps.min().map_or(0, |closest| 2 * (extent - closest) + 80);
            Ok((needed <= i64::from(precision)).then_some((precision, positions)))
        })?;
        for index in 0..count {
            budget::poll()?;
            let others = (0..count).filter(|&other| other != index).map(|other| (plane.distance(index, other), other));
            let sorted = others.sorted_by(|left, right| by_midpoint(&left.0, &right.0));
            plane.neighbours.push(sorted.map(|other| other.1).collect());
        }
        Ok(plane)
    }

    pub fn position(&self, index: usize, precision: u32) -> Ball {
        match &self.sites[index] {
            None => Ball::zero(precision),
            Some(site) if self.is_inverted => site.exact.ball(precision).inverse(),
            Some(site) => site.exact.ball(precision),
        }
    }

    pub fn distance(&self, from: usize, to: usize) -> Ball {
        (&self.positions[from] - &self.positions[to]).abs()
    }

    pub fn circuit(&self, index: usize) -> Result<&Circuit> {
        let circuit = self.circuits[index].get_or_init(|| {
            // At most a quarter of the way to the nearest point. A lone point needs only a size that it can resolve.
            let gap = self.neighbours[index].first().map(|&nearest| self.distance(index, nearest));
            let scale = gap.map_or(self.positions[index].magnitude().max(0), |gap| gap.magnitude() - 3);
            Circuit::new(&self.curve, |precision| self.position(index, precision), self.precision, scale)
        });
        circuit.as_ref().map_err(Clone::clone)
    }

    /// The sheet at `to` that each sheet at `from` reaches along the segment, which must hold no other point.
    pub fn edge(&self, from: usize, to: usize) -> Result<Vec<usize>> {
        let (low, high) = (from.min(to), from.max(to));
        let (start, end) = (self.circuit(low)?, self.circuit(high)?);
        let edge = self.edges.lock().unwrap_or_else(PoisonError::into_inner).entry((low, high)).or_default().clone();
        let forward =
            edge.get_or_init(|| end.receive(start.leave(&self.curve, &end.centre)?, &start.centre)).clone()?;
        Ok(if from == low { forward } else { inverse(&forward) })
    }

    /// For each exact cycle at a point, its place among the cycles of the point's circuit.
    pub fn identify(&self, index: usize, cycles: &[Cycle]) -> Result<Vec<usize>> {
        self.identify_by(index, &|t| Ok(cycles.iter().map(|cycle| cycle.enclosure(t)).collect()))
    }

    /// The same for cycles that enclose one value each at a small enough offset from the point.
    pub fn identify_by(
        &self,
        index: usize,
        enclosures: &dyn Fn(&Ball) -> Result<Option<Vec<Ball>>>,
    ) -> Result<Vec<usize>> {
        let circuit = self.circuit(index)?;
        let mut halvings = 1;
        loop {
            budget::poll()?;
            let precision = circuit.centre.precision() + 8 * halvings;
            let (centre, offset) = (self.position(index, precision), circuit.radius.mul_2exp(-i64::from(halvings)));
            let near = (&centre + &offset).midpoint();
            if let Some(values) = enclosures(&(&near - &centre))? {
                let fibre = fibre(&self.curve, &near)?;
                if let Some(sheets) = values.iter().map(|value| sheet_in(&fibre, value)).collect::<Option<Vec<_>>>() {
                    let tracker = Tracker::new(&self.curve, near.clone(), fibre, &offset);
                    let places = circuit.receive(tracker, &(&circuit.centre + &circuit.radius))?;
                    let holder = |sheet: &usize| circuit.cycles.iter().position(|it| it.0.contains(&places[*sheet]));
                    return Ok(sheets.iter().filter_map(holder).collect());
                }
            }
            halvings += 1 + halvings / 2;
        }
    }
}
