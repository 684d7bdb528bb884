//! What the printed series may differ by from the one that converges: rounded coefficients, and principal values.
//!
//! A series converges to its function as that is continued from the centre. The principal value leaves that sheet beyond a
//! cut, and a correction has its condition right only near the centre. Samples look for such a jump, and decide only
//! whether it is bounded here too.

use std::f64::consts::PI;

use branchwise_expand::{Expansion, Extent, Request, without_remainders};
use branchwise_expr::{Expr, Kind};
use branchwise_functions::Evaluator;
use branchwise_kernel::{Ball, Error, Result, attempt, budget};
use branchwise_scalar::Exponent;
use itertools::Itertools;

use crate::balls::{above, enclosure, greater, is_less, real, whole};
use crate::model::Model;
use crate::plane::Plane;
use crate::site::terms;

/// The distances, as shares of the whole, and the number of angles at which a jump is sought.
const RINGS: [f64; 4] = [0.9999, 0.8, 0.5, 0.2];
const ANGLES: u32 = 72;
/// How often a sector of the disc is halved each way, and how many sums its corrections may give.
const MOST_HALVINGS: u32 = 5;
const MOST_SUMS: usize = 16;

/// A bound on what the decimals in a series change, where the logarithm of its base is at most `reach`.
pub(crate) fn rounding(series: &Expansion, request: &Request, plane: &Plane, reach: f64) -> Result<Ball> {
    let coefficients = || series.parts.iter().flat_map(|part| &part.terms).map(|term| &term.coefficient);
    if !coefficients().flat_map(Expr::subexpressions).any(|part| matches!(part.kind(), Kind::Decimal(_))) {
        return Ok(whole(0));
    }
    let refusal =
        || Error::unsupported("the rounding of these coefficients has no bound").with_help("bound the exact series");
    let order = Exponent::from_rational(&series.order)?;
    let exact = branchwise_operators::series(&Request { extent: Extent::Order(order.into()), ..request.clone() });
    let exact = attempt(terms(exact.map_err(|fault| fault.error)?.written()?, order))?.ok_or_else(refusal)?;
    let mut gaps = attempt(terms(series, order))?.ok_or_else(refusal)?;
    gaps.extend(exact.into_iter().map(|(monomial, it)| (monomial, -it)));
    let mut model = Model::default();
    for (monomial, parts) in gaps.into_iter().into_group_map() {
        let gap = branchwise_scalar::Scalar::sum(parts);
        if !gap.is_zero()? {
            model.terms.insert(monomial, gap.accurate_ball(64)?);
        }
    }
    let size = model.size(&plane.frame(above(&real(reach).exp()), 1), Exponent::ZERO);
    if size.is_finite() { Ok(size) } else { Err(refusal()) }
}

/// A series and its function, in some sectors of a disc.
pub(crate) struct Printed<'a> {
    pub series: &'a Expansion,
    pub function: &'a Expr,
    pub plane: &'a Plane,
    pub sectors: &'a [(f64, f64)],
    /// The logarithm of the distance.
    pub reach: f64,
}

impl Printed<'_> {
    fn x(&self, base: &Ball) -> Ball {
        self.plane.x(&base.powi(self.plane.sign()))
    }

    fn base(&self, share: f64, angle: f64) -> Ball {
        let turn = Ball::from_f64(angle / PI, 0.0, self.plane.precision).exp_pi_i();
        (turn * real(share) * real(self.reach).exp()).midpoint()
    }

    /// The greatest error that is seen at some points, with principal values and the printed conditions.
    pub fn seen(&self) -> Result<Ball> {
        let (error, mut most) = (self.function - self.series.sum(), whole(0));
        for (&(from, to), share) in self.sectors.iter().cartesian_product(RINGS) {
            let spread = (0..ANGLES).map(|step| from + (to - from) * (f64::from(step) + 0.37) / f64::from(ANGLES));
            for angle in spread.dedup() {
                let mut evaluator = Evaluator::new(self.plane.precision, false);
                evaluator.bind(self.plane.variable(), self.x(&self.base(share, angle)));
                if let Some(value) = attempt(evaluator.value(&error))?.filter(|value| value.accuracy() > 20) {
                    most = greater(&most, &value);
                }
            }
        }
        Ok(most)
    }

    /// The sum with each choice of values for its corrections.
    fn sums(&self) -> Option<Vec<Expr>> {
        let [case] = &self.series.cases[..] else { return None };
        let mut sums = vec![without_remainders(&case.sum)];
        // One correction may be defined by another.
        for correction in case.corrections.iter().chain(&case.corrections) {
            let Kind::Piecewise(pieces) = correction.value.kind() else { return None };
            let with = |(sum, piece): (&Expr, &(Expr, Expr))| sum.substitute(&[(&correction.name, piece.0.clone())]);
            sums = sums.iter().cartesian_product(pieces).map(with).unique().collect();
            if sums.len() > MOST_SUMS {
                return None;
            }
        }
        Some(sums)
    }

    /// A bound that holds on both sides of every cut, whatever the conditions say. It is sought near `aim`.
    pub fn across_cuts(&self, aim: &Ball) -> Result<Option<Ball>> {
        let Some(sums) = self.sums() else { return Ok(None) };
        let eighths = |&(from, to): &(f64, f64)| {
            (0..8).map(move |k| (0, [0.0, 1.0_f64], [k, k + 1].map(|k| from + (to - from) * f64::from(k) / 8.0)))
        };
        let (mut cells, mut most) = (self.sectors.iter().flat_map(eighths).dedup().collect_vec(), whole(0));
        while let Some((halvings, shares, angles)) = cells.pop() {
            budget::poll()?;
            let (share, angle) = (shares[0].midpoint(shares[1]), angles[0].midpoint(angles[1]));
            let size = (shares[1] - shares[0] + shares[1] * (angles[1] - angles[0])) * 0.5001 + 1e-8;
            let x = self.x(&self.base(share, angle).widened(&(real(size) * real(self.reach).exp())));
            let at = |expr: &Expr| enclosure(expr, self.plane.variable(), &x);
            let value = at(self.function);
            let errors = sums.iter().map(|sum| &value - at(sum)).collect_vec();
            let error = errors.iter().all(Ball::is_finite).then(|| errors.iter().fold(whole(0), |a, b| greater(&a, b)));
            match error {
                Some(error) if halvings == MOST_HALVINGS || is_less(&error, aim) => most = greater(&most, &error),
                None if halvings == MOST_HALVINGS => return Ok(None),
                _ => {
                    let halves =
                        |ends: [f64; 2], middle: f64| [[ends[0], middle], [middle, ends[1]]].into_iter().dedup();
                    let parts = halves(shares, share).cartesian_product(halves(angles, angle));
                    cells.extend(parts.map(|(shares, angles)| (halvings + 1, shares, angles)));
                }
            }
        }
        Ok(Some(most))
    }
}
