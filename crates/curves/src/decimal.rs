//! The branches of a curve at a point, with decimals for coefficients.
//!
//! Only what balls cannot show is done exactly: that a root of an edge's polynomial is repeated. At a regular point, or a
//! simple root of the discriminant, even that is known in advance, and no number field is needed.

use branchwise_expr::{Expr, decimal_parts};
use branchwise_kernel::budget::{self, Limit};
use branchwise_kernel::field::Field;
use branchwise_kernel::{Ball, Error, Poly, Rational, Result, ball_poly};
use itertools::Itertools;

use crate::balls::{evaluate, refine};
use crate::bivariate::Z;
use crate::embedding::Values;
use crate::inexact::{Inexact, shifted};
use crate::plane::Plane;
use crate::polygon::{Class, edges, order_in_y, start};
use crate::puiseux::{arranged, readable_first};
use crate::tracker::sheet_in;
use crate::{Branch, Curve, Options, Point, Term};

/// Up to this degree of the fields, a part that seems to be zero is tested exactly.
const MOST_EXACT_DEGREE: usize = 32;
/// A part is taken to be zero if it still may be with so many further bits.
const SPARE_BITS: u32 = 1000;

/// The branches, and whether each part that is shown as 0 is proved to be.
pub struct DecimalBranches {
    pub branches: Vec<Branch>,
    pub are_zeros_proved: bool,
}

/// Simple roots of an edge's polynomial.
struct Leaf {
    class: Class,
    slope: [i64; 2],
    polynomial: Vec<Poly>,
}

/// The roots of a square-free polynomial. If it is real, so are those that are their own mirror images.
fn roots(coefficients: &[Ball]) -> Option<Vec<Ball>> {
    if let [constant, linear] = coefficients {
        return Some(vec![if constant.is_zero() { constant.clone() } else { -constant / linear }]);
    }
    let (roots, is_real) = (ball_poly::isolated_roots(coefficients)?, coefficients.iter().all(Ball::is_real));
    let snapped = |(place, root): (usize, &Ball)| {
        if is_real && sheet_in(&roots, &root.conj()) == Some(place) { root.re() } else { root.clone() }
    };
    Some(roots.iter().enumerate().map(snapped).collect())
}

impl Curve {
    /// As [`Curve::puiseux`], with a decimal for each coefficient.
    pub fn decimal_puiseux(&self, centre: &Point, order: &Rational, options: &Options) -> Result<DecimalBranches> {
        let (bits, degree) = (Ball::bits_for(options.digits), centre.number.as_ref().map_or(1, |it| it.degree()));
        let is_small = degree * self.ground.field.degree() * self.sheet_count() <= MOST_EXACT_DEGREE;
        let by_fields = || {
            let mut branches = self.puiseux(centre, order, options)?;
            for term in branches.iter_mut().flat_map(|branch| &mut branch.sheets).flatten() {
                term.coefficient = decimal_parts(&term.value, options.digits)
                    .map_or_else(|| term.coefficient.clone(), |it| Expr::decimal(&it));
            }
            Ok(DecimalBranches { branches, are_zeros_proved: true })
        };
        if self.repeated.is_some() {
            return by_fields();
        }
        let folds = if degree > 2 { self.folds_at(centre)? } else { None };
        let tree = folds.is_none().then(|| self.leaves(centre)).transpose()?;
        let cycles = |precision: u32| match (&tree, folds) {
            (Some((ground, leaves)), _) => leaves
                .iter()
                .map(|leaf| leaf.cycles(ground, precision))
                .collect::<Option<Vec<_>>>()
                .map(|it| it.concat()),
            (_, folds) => self.plain_cycles(&centre.number.as_ref()?.ball(precision), folds?),
        };
        let mut first_resolved = None;
        let (cycles, mut branches, are_zeros_proved) = refine(bits + 64, |precision| {
            let Some(cycles) = cycles(precision) else { return Ok(None) };
            let mut branches: Vec<_> = cycles.iter().map(|cycle| cycle.branch(order)).try_collect()?;
            let parts =
                branches.iter().flat_map(|it| &it.sheets).flatten().flat_map(|term| [term.value.re(), term.value.im()]);
            let (open, known): (Vec<_>, Vec<_>) = parts.filter(|part| !part.is_zero()).partition(Ball::contains_zero);
            let spare = if is_small { 0 } else { SPARE_BITS };
            if !open.iter().all(Ball::is_finite)
                || known.iter().any(|part| part.accuracy() < bits.into())
                || (!open.is_empty() && precision < *first_resolved.get_or_insert(precision) * 2 + spare)
            {
                return Ok(None);
            }
            branches.iter_mut().flat_map(|it| &mut it.sheets).for_each(|sheet| write(sheet, options.digits));
            Ok(Some((cycles, branches, open.is_empty())))
        })?;
        if !are_zeros_proved && is_small {
            return by_fields();
        }
        branches.iter_mut().for_each(|branch| readable_first(&mut branch.sheets));
        if options.radii || options.root_test.is_some() {
            let (plane, index) = Plane::around(self, centre, options.digits)?;
            let radii = plane.radii(index, options)?;
            let enclosures = |t: &Ball| match t.magnitude() < -8 * i64::from(cycles[0].scale.precision()) {
                true => Err(Error::undecided("the branches cannot be told apart at this precision")
                    .with_help("ask for more digits")),
                false => Ok(cycles.iter().map(|cycle| cycle.enclosure(t)).collect()),
            };
            for (branch, place) in branches.iter_mut().zip(plane.identify_by(index, &enclosures)?) {
                branch.radius = Some(radii[place].clone());
            }
        }
        Ok(DecimalBranches { branches: arranged(branches), are_zeros_proved })
    }

    /// Whether two sheets meet at a point, if it is proved to be regular or a simple branch point, with no sheet 0.
    fn folds_at(&self, centre: &Point) -> Result<Option<bool>> {
        let Some(number) = &centre.number else { return Ok(None) };
        let (field, minimal, rows) = (&self.ground.field, number.minimal_polynomial(), self.reduced.rows());
        let divided =
            |polynomial: &Poly| polynomial.div_rem(&minimal).map(|(quotient, rest)| rest.is_zero().then_some(quotient));
        for row in [&rows[0], &rows[self.sheet_count()]] {
            if row.is_empty() || divided(&field.norm(row)?)?.is_some() {
                return Ok(None);
            }
        }
        Ok(match divided(&field.norm(&self.discriminant()?)?)? {
            None => Some(false),
            Some(quotient) => (field.degree() == 1 && divided(&quotient)?.is_none()).then_some(true),
        })
    }

    /// The value at which two sheets meet, if the point is proved to be a simple branch point.
    pub fn double_root_at(&self, point: &Point, precision: u32) -> Result<Option<Ball>> {
        let (Some(number), Some(true)) = (&point.number, self.folds_at(point)?) else { return Ok(None) };
        let at = number.ball(2 * precision);
        let fibre = self.balls(2 * precision).iter().map(|row| evaluate(row, &at)).collect_vec();
        Ok(double_root(&fibre))
    }

    fn plain_cycles(&self, centre: &Ball, folds: bool) -> Option<Vec<Inexact>> {
        let (precision, values) = (centre.precision(), self.ground.values(centre.precision()));
        let f = self.reduced.0.iter().map(|(powers, element)| (*powers, values.of(element))).collect();
        let whole = Inexact::new(shifted(&f, Z, centre), precision);
        let mut fibre = (0..=self.sheet_count())
            .map(|j| whole.rest.get(&[j, 0]).cloned().unwrap_or_else(|| Ball::zero(precision)))
            .collect_vec();
        let mut cycles = Vec::new();
        if folds {
            let double = double_root(&fibre)?;
            let mut at_root = Inexact { shares_value: true, ..whole.descend([0, 1], &double) };
            at_root.rest.remove(&[1, 0]);
            let square = -at_root.rest.get(&[0, 1])? / at_root.rest.get(&[2, 0])?;
            cycles.push(at_root.descend([1, 2], &square));
            for _ in 0..2 {
                (1..fibre.len() - 1).rev().for_each(|j| fibre[j] = &fibre[j] + &fibre[j + 1] * &double);
                fibre.remove(0);
            }
        }
        let simple = if fibre.len() > 1 { roots(&fibre)? } else { Vec::new() };
        cycles.extend(simple.iter().map(|root| whole.descend([0, 1], root)));
        Some(cycles)
    }

    /// The embedding of the field of the curve and the point, and the ends of the exact descent.
    fn leaves(&self, centre: &Point) -> Result<(crate::embedding::Embedding, Vec<Leaf>)> {
        let (ground, first) = start(self, centre)?;
        let (mut pending, mut leaves) = (vec![(first, self.sheet_count(), true)], Vec::new());
        while let Some((class, count, is_first)) = pending.pop() {
            for edge in edges(&class.rest, count) {
                let (repeated, polynomial) = class.split(&edge)?;
                let shares = |multiplicity| match is_first {
                    true => (if edge.rise > 0 { order_in_y(&class.rest) } else { multiplicity }) > 1,
                    false => class.shares_value,
                };
                for (factor, multiplicity) in repeated {
                    let mut next = class.descend(&edge, &factor)?;
                    next.shares_value = shares(multiplicity);
                    pending.push((next, multiplicity, false));
                }
                if polynomial.len() > 1 {
                    let mut own = class.clone();
                    own.shares_value = shares(1);
                    leaves.push(Leaf { class: own, slope: [edge.rise, edge.run], polynomial });
                }
            }
        }
        Ok((ground, leaves))
    }
}

/// The only double root of a polynomial. It is a simple root of the derivative, whose others need not be simple.
fn double_root(polynomial: &[Ball]) -> Option<Ball> {
    let slope = (1..).zip(&polynomial[1..]).map(|(j, value)| value * Ball::from_i64(j, 64)).collect_vec();
    let zeros = slope.iter().take_while(|it| it.is_zero()).count();
    let candidates = roots(&slope[zeros..]).or_else(|| {
        // A double root of p is also one of w p' - k p, for any k.
        (1..4).find_map(|k| {
            let other =
                (0..).zip(polynomial).map(|(j, it)| it * Ball::from_f64(f64::from(j) - f64::from(k) - 0.5, 0.0, 64));
            roots(&other.collect_vec())
        })
    })?;
    candidates.into_iter().filter(|root| evaluate(polynomial, root).contains_zero()).exactly_one().ok()
}

impl Leaf {
    fn cycles(&self, ground: &crate::embedding::Embedding, precision: u32) -> Option<Vec<Inexact>> {
        let levels = self.class.field.levels();
        let values = |field: &Field, generators: &[Ball]| Values::new(field, generators, precision);
        let mut embeddings = vec![ground.generators.iter().map(|it| it.ball(precision)).collect_vec()];
        for (below, modulus) in &levels[ground.generators.len()..] {
            for generators in std::mem::take(&mut embeddings) {
                let found = roots(&values(below, &generators).of_each(modulus))?;
                embeddings.extend(found.into_iter().map(|root| [&generators[..], &[root]].concat()));
            }
        }
        let mut cycles = Vec::new();
        for generators in embeddings {
            let values = values(&self.class.field, &generators);
            let class = Inexact::of(&self.class, &values);
            cycles.extend(roots(&values.of_each(&self.polynomial))?.iter().map(|root| class.descend(self.slope, root)));
        }
        Some(cycles)
    }
}

impl Inexact {
    fn branch(&self, order: &Rational) -> Result<Branch> {
        let (e, terms, precision) = (self.ramification, self.terms(order)?, self.scale.precision());
        budget::require(Limit::Order, e as f64 * terms.len() as f64 / 16.0)?;
        // The sign of the scale joins the root of unity, so that a real or imaginary coefficient is plainly so.
        let is_negative = self.scale.midpoint().real_sign().is_some_and(|sign| sign.is_lt());
        let ratio = |numerator: i64| Ball::from_rational(&Rational::ratio(numerator, e), precision);
        let root = if is_negative { -&self.scale } else { self.scale.clone() }.pow(&ratio(-1));
        let sheet = |sheet: i64| {
            let term = |(k, value): &(i64, Ball)| {
                let value = value
                    * root.powi(*k)
                    * ratio((k * (2 * sheet + i64::from(is_negative))).rem_euclid(2 * e)).exp_pi_i();
                Term { exponent: Rational::ratio(*k, e), coefficient: 0.into(), value }
            };
            terms.iter().map(term).collect()
        };
        Ok(Branch {
            branch_type: self.branch_type(),
            multiplicity: 1,
            sheets: (0..e).map(sheet).collect(),
            radius: None,
        })
    }
}

/// Gives each term its decimal, and takes a part that may be zero to be so.
fn write(sheet: &mut Vec<Term>, digits: u32) {
    for term in sheet.iter_mut() {
        let [re, im] =
            [term.value.re(), term.value.im()].map(|part| if part.contains_zero() { Ball::zero(2) } else { part });
        term.value = re + im * Ball::i(2);
        term.coefficient = decimal_parts(&term.value, digits).map_or_else(|| 0.into(), |parts| Expr::decimal(&parts));
    }
    sheet.retain(|term| !term.value.is_zero());
}
