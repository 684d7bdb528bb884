//! Radii of convergence: the distance to the nearest point where a sheet of the branch is ramified or has a pole.
//!
//! The points are visited by rising distance from the centre, each along the chord from its nearest neighbour
//! among those that are provably nearer. Such a path stays in a disc where the branch is analytic, so it
//! reaches the same sheets as the straight one.

use std::sync::Arc;

use branchwise_kernel::field::numbers;
use branchwise_kernel::{Algebraic, Ball, Result, budget};
use itertools::Itertools;

use crate::balls::{by_midpoint, is_less};
use crate::plane::Plane;
use crate::{Options, RootTest, Site, parallel};

/// How far a branch's series converge. At infinity, distances are measured in 1/z.
#[derive(Clone, Debug)]
pub struct Radius {
    /// `None` if the series converge everywhere.
    pub value: Option<Ball>,
    /// The singular points of the branch on its circle of convergence.
    pub limits: Vec<Arc<Site>>,
    /// False if there are several limits whose distances agree to 300 more digits than `value` has, but could not
    /// be proved equal. Each is then a candidate, and at least one is on the circle.
    pub is_tie_proved: bool,
    pub root_test: Option<RootTest>,
}

/// The further bits to which distances are compared before they count as a tie.
const TIE_BITS: u32 = 1024;
const LOOKAHEAD: usize = 8;

impl Plane {
    /// The radius of each cycle of the circuit round a point.
    pub(crate) fn radii(&self, centre: usize, options: &Options) -> Result<Vec<Radius>> {
        let radii = self.obstacles(centre)?.into_iter().map(|points| self.nearest(centre, points, options.digits));
        let mut radii: Vec<_> = radii.try_collect()?;
        if let Some(order) = options.root_test.filter(|_| radii.iter().any(|radius| radius.value.is_some())) {
            self.test(centre, order, &mut radii)?;
        }
        Ok(radii)
    }

    /// For each cycle, the points where it is singular and which no other such point is provably nearer than.
    fn obstacles(&self, centre: usize) -> Result<Vec<Vec<usize>>> {
        let cycles = &self.circuit(centre)?.cycles;
        let mut obstacles = vec![Vec::new(); cycles.len()];
        let distances = (0..self.sites.len()).map(|point| self.distance(centre, point)).collect_vec();
        let is_nearer = |first: usize, second: usize| is_less(&distances[first], &distances[second]);
        let parent =
            |point: usize| self.neighbours[point].iter().copied().find(|&it| is_nearer(it, point)).unwrap_or(centre);
        // For each point visited, the sheet there that each sheet at the centre reaches.
        let mut reached = vec![Vec::new(); self.sites.len()];
        reached[centre] = (0..self.curve.sheet_count()).collect();
        let points = &self.neighbours[centre];
        for (visited, &point) in points.iter().enumerate() {
            budget::poll()?;
            let open = obstacles.iter().positions(|found| !found.iter().any(|&it| is_nearer(it, point))).collect_vec();
            if open.is_empty() {
                break;
            }
            // With no other centre to keep the cores busy, they track the next few edges ahead of need.
            if self.is_for_one_centre && visited % LOOKAHEAD == 0 {
                budget::report_progress("singular points", visited, points.len());
                let next = &points[visited..points.len().min(visited + LOOKAHEAD)];
                parallel::map(None, next, |&point| self.circuit(point))?;
                parallel::map(None, next, |&point| self.edge(parent(point), point))?;
            }
            let (edge, is_singular) = (self.edge(parent(point), point)?, &self.circuit(point)?.is_singular);
            let sheets = reached[parent(point)].iter().map(|&sheet| edge[sheet]).collect_vec();
            for cycle in open.into_iter().filter(|&it| cycles[it].0.iter().any(|&sheet| is_singular[sheets[sheet]])) {
                obstacles[cycle].push(point);
            }
            reached[point] = sheets;
        }
        if self.is_for_one_centre {
            budget::report_progress("singular points", points.len(), points.len());
        }
        Ok(obstacles)
    }

    fn nearest(&self, centre: usize, mut points: Vec<usize>, digits: u32) -> Result<Radius> {
        points.sort_unstable();
        let site = |point: &usize| self.sites[*point].clone();
        let origin = site(&centre).map_or_else(Algebraic::default, |site| site.exact.clone());
        let are_tied = |points: &[usize]| {
            let sites = points.iter().filter_map(site).collect_vec();
            let mut tied = sites.iter().tuple_windows().map(|(a, b)| are_equidistant(&origin, &a.exact, &b.exact));
            tied.fold_ok(true, |all, pair| all && pair)
        };
        let mut is_tie_proved = are_tied(&points)?;
        let bits = Ball::bits_for(digits);
        let mut distances = points.iter().map(|&point| self.distance(centre, point)).collect_vec();
        if !is_tie_proved || distances.iter().any(|distance| distance.accuracy() < i64::from(bits + 8)) {
            let precision = self.precision + bits + if is_tie_proved { 0 } else { TIE_BITS };
            let middle = self.position(centre, precision);
            distances = points.iter().map(|&point| (self.position(point, precision) - &middle).abs()).collect();
        }
        // The least of several balls is within the sum of their radii of the least midpoint.
        let least = distances.iter().min_by(|left, right| by_midpoint(left, right)).cloned();
        let value =
            least.map(|least| distances.iter().fold(least, |it, other| it.widened(&(other - other.midpoint()))));
        let is_nearest = |distance: &Ball| !distances.iter().any(|other| is_less(other, distance));
        let nearest = points.iter().zip(&distances).filter(|pair| is_nearest(pair.1)).map(|pair| *pair.0).collect_vec();
        if nearest.len() < points.len() {
            is_tie_proved = are_tied(&nearest)?;
        }
        let limits = nearest.iter().filter_map(site).collect();
        Ok(Radius { value: value.map(|value| value.re()), limits, is_tie_proved, root_test: None })
    }
}

/// Whether two points are proved equally far from the centre, by a symmetry or by arithmetic of modest degree.
fn are_equidistant(centre: &Algebraic, first: &Algebraic, second: &Algebraic) -> Result<bool> {
    if centre.is_real() && first.conj() == *second {
        return Ok(true);
    }
    if centre.degree() > 1 && centre.degree() * first.degree().max(second.degree()) > 144 {
        return Ok(false);
    }
    let opposite = numbers::product(centre, &numbers::rational(&(-1).into()))?;
    // A number whose polynomial is one in x^k has a k-th power of lower degree.
    let (first, second) = (numbers::sum(first, &opposite)?, numbers::sum(second, &opposite)?);
    let k = first.minimal_polynomial().stride().min(second.minimal_polynomial().stride()) as i64;
    let (first, second) = (numbers::power(&first, &k.into())?, numbers::power(&second, &k.into())?);
    let square = |number: &Algebraic| numbers::product(number, &number.conj());
    let is_small = first.degree().max(second.degree()) <= 12;
    Ok(first == second || first == second.conj() || (is_small && square(&first)? == square(&second)?))
}
