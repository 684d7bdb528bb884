//! The permutations of sheets round the branch points, and the genus that they give.

use std::sync::Arc;

use branchwise_expr::{Constant, Expr};
use branchwise_kernel::{Ball, Error, Rational, Result, budget};
use itertools::Itertools;

use crate::balls::{by_midpoint, is_less, refine};
use crate::constants::algebraic;
use crate::permutation::{inverse, orbits};
use crate::plane::Plane;
use crate::site::sites;
use crate::tracker::{Tracker, fibre, sheet_in};
use crate::{Curve, Site, parallel};

/// Generators of the monodromy group. Applied in order, they give the identity.
#[derive(Clone, Debug)]
pub struct Monodromy {
    /// A regular point to the left of every singular one, which is in line with no two of them.
    pub base: Expr,
    /// The values of the sheets there.
    pub sheets: Vec<Site>,
    pub loops: Vec<Loop>,
}

/// The path from the base straight to a branch point, once round it anticlockwise, and back.
/// The loop round infinity goes clockwise round all the finite points.
#[derive(Clone, Debug)]
pub struct Loop {
    /// `None` is infinity.
    pub site: Option<Arc<Site>>,
    /// The sheet that each one becomes, counting from 0.
    pub permutation: Vec<usize>,
}

impl Loop {
    /// The permutation's cycles, without its fixed points.
    pub fn cycles(&self) -> Vec<Vec<usize>> {
        orbits(&self.permutation).into_iter().filter(|cycle| cycle.len() > 1).collect()
    }
}

impl Curve {
    pub fn monodromy(&self, digits: u32) -> Result<Monodromy> {
        let (base, fibre, mut loops) = self.loops(digits)?;
        let mut sheets = self.exact_sheets(&base, &fibre, digits)?.into_iter().enumerate().collect_vec();
        let key = |sheet: &Site| sheet.value.to_f64();
        sheets.sort_by(|left, right| key(&left.1).partial_cmp(&key(&right.1)).unwrap_or(std::cmp::Ordering::Equal));
        let (old, sheets): (Vec<_>, _) = sheets.into_iter().unzip();
        let new = inverse(&old);
        for path in &mut loops {
            path.permutation = old.iter().map(|&sheet| new[path.permutation[sheet]]).collect();
        }
        Ok(Monodromy { base, sheets, loops })
    }

    /// As [`Curve::genera`], for a curve whose components only the permutations tell apart.
    pub(crate) fn genera_by_monodromy(&self) -> Result<Vec<usize>> {
        let cycles = self.loops(1)?.2.iter().flat_map(Loop::cycles).collect_vec();
        let mut component = (0..self.sheet_count()).collect_vec();
        for (&first, &second) in cycles.iter().flat_map(|cycle| cycle.iter().tuple_windows()) {
            let (old, new) = (component[first], component[second]);
            component.iter_mut().filter(|label| **label == old).for_each(|label| *label = new);
        }
        let genus = |(label, degree): (&usize, usize)| {
            let ramification: usize =
                cycles.iter().filter(|it| component[it[0]] == *label).map(|it| it.len() - 1).sum();
            ramification / 2 + 1 - degree
        };
        Ok(component.iter().counts().into_iter().map(genus).sorted().collect())
    }

    /// The base, the sheets there, and the loops that move a sheet.
    fn loops(&self, digits: u32) -> Result<(Expr, Vec<Ball>, Vec<Loop>)> {
        let plane = Plane::finite(self, &sites(self, digits)?)?;
        let scale = plane.positions.iter().map(Ball::magnitude).max().unwrap_or(0).max(0) + 1;
        let (height, order) = clear_view(&plane, scale)?;
        let place = |re: f64, im: f64| Ball::from_f64(re, im, plane.precision + 64).mul_2exp(scale);
        let (base, size) = (place(-1.0, height as f64 / 4.0), place(0.5, 0.0));
        let start = fibre(self, &base)?;
        let points = order.into_iter().map(Some).chain([None]).collect_vec();
        let mut loops = parallel::map(Some("loops"), &points, |&point| {
            let mut tracker = Tracker::new(self, base.clone(), start.clone(), &size);
            let Some(point) = point else {
                let top = 1.0 + height as f64 / 4.0;
                for corner in [place(-1.0, top), place(1.0, top), place(1.0, -1.0), place(-1.0, -1.0), base.clone()] {
                    tracker.go(&corner)?;
                }
                return Ok(Loop { site: None, permutation: tracker.places_in(&start)? });
            };
            let circuit = plane.circuit(point)?;
            let mut permutation = circuit.permutation.clone();
            if !permutation.is_sorted() {
                let there = circuit.receive(tracker, &base)?;
                let back = inverse(&there);
                permutation = there.iter().map(|&sheet| back[circuit.permutation[sheet]]).collect();
            }
            Ok(Loop { site: plane.sites[point].clone(), permutation })
        })?;
        loops.retain(|path| !path.permutation.is_sorted());
        let after_all = |sheet: usize| loops.iter().fold(sheet, |sheet, path| path.permutation[sheet]);
        if (0..start.len()).any(|sheet| after_all(sheet) != sheet) {
            return Err(Error::undecided("the permutations found do not multiply to the identity"));
        }
        let unit = Rational::from(2).pow(scale)?;
        let above = (height > 0).then(|| Expr::from(&unit * Rational::ratio(height, 4)) * Expr::from(Constant::I));
        Ok((Expr::sum([Expr::from(-unit)].into_iter().chain(above)), start, loops))
    }

    /// The sheets of a fibre as algebraic numbers.
    pub(crate) fn exact_sheets(&self, z: &Expr, fibre: &[Ball], digits: u32) -> Result<Vec<Site>> {
        let mut ground = self.ground.clone();
        let z = ground.adjoin(&algebraic(z)?)?;
        let at_z = |row: &Vec<_>| row.iter().rev().fold(Default::default(), |sum, it| ground.field.mul(&sum, &z) + it);
        let roots = ground.roots(&self.reduced.rows().iter().map(at_z).collect_vec())?;
        let places = roots.iter().map(|root| refine(64, |precision| Ok(sheet_in(fibre, &root.ball(precision)))));
        let places: Vec<_> = places.try_collect()?;
        Ok(inverse(&places).into_iter().map(|index| Site::new(roots[index].clone(), digits)).collect())
    }
}

/// The least h such that no two points line up as seen from 2^scale (-1 + h i/4), and the points from the lowest up.
fn clear_view(plane: &Plane, scale: i64) -> Result<(i64, Vec<usize>)> {
    let nearest = plane.neighbours.iter().enumerate().filter_map(|(index, others)| Some((index, *others.first()?)));
    let closest = nearest.map(|(from, to)| plane.distance(from, to).magnitude()).min().unwrap_or(0);
    let least_angle = Ball::from_i64(1, 64).mul_2exp(closest - scale - 24);
    let mut height = 0;
    loop {
        budget::poll()?;
        let base = Ball::from_f64(-1.0, height as f64 / 4.0, 64).mul_2exp(scale);
        let slope = |position: &Ball| (position - &base).im() / (position - &base).re();
        let slopes =
            plane.positions.iter().map(slope).enumerate().sorted_by(|a, b| by_midpoint(&a.1, &b.1)).collect_vec();
        if slopes.windows(2).all(|pair| is_less(&least_angle, &(&pair[1].1 - &pair[0].1))) {
            return Ok((height, slopes.into_iter().map(|point| point.0).collect()));
        }
        height += 1;
    }
}
