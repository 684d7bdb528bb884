//! All the branches of a curve at a point, as exact series.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::sync::Arc;

use branchwise_expr::Expr;
use branchwise_holonomic::Equation;
use branchwise_kernel::field::one;
use branchwise_kernel::{Algebraic, Ball, Poly, Rational, Result, budget};
use itertools::Itertools;

use crate::balls::refine;
use crate::cycle::{Cycle, cycles};
use crate::embedding::Values;
use crate::parallel;
use crate::plane::Plane;
use crate::polygon::Class;
use crate::radicals::{Radical, Writer};
use crate::recurrence::{self, Elements};
use crate::{BranchType, Curve, Options, Point, Radius};

/// A cycle of conjugate sheets.
#[derive(Clone, Debug)]
pub struct Branch {
    pub branch_type: BranchType,
    /// The power to which the branch's factor divides the curve.
    pub multiplicity: usize,
    /// The non-zero terms of each sheet. Going once round the centre anticlockwise leads from each sheet to the next.
    pub sheets: Vec<Vec<Term>>,
    pub radius: Option<Radius>,
}

/// `coefficient` times the principal power of z - z0, or of 1/z at infinity.
#[derive(Clone, Debug)]
pub struct Term {
    pub exponent: Rational,
    pub coefficient: Expr,
    /// Each part is exactly zero, or has the digits asked for.
    pub value: Ball,
}

impl Curve {
    /// Every branch at `centre`, with each term whose exponent is below `order`.
    pub fn puiseux(&self, centre: &Point, order: &Rational, options: &Options) -> Result<Vec<Branch>> {
        let cycles = cycles(self, centre)?;
        let classes = cycles.chunk_by(|left, right| Arc::ptr_eq(&left.class, &right.class)).collect_vec();
        let equation = recurrence::equation(self, centre, order)?;
        let branches = parallel::map(Some("branches"), &classes, |conjugates| {
            let terms = Coefficients::new(&conjugates[0].class, order, equation.as_ref())?;
            conjugates.iter().map(|cycle| terms.branch(cycle, options.digits)).collect::<Result<Vec<_>>>()
        })?;
        let mut branches = branches.into_iter().flatten().collect_vec();
        if options.radii || options.root_test.is_some() {
            let (plane, index) = Plane::around(self, centre, options.digits)?;
            let radii = plane.radii(index, options)?;
            for (branch, place) in branches.iter_mut().zip(plane.identify(index, &cycles)?) {
                branch.radius = Some(radii[place].clone());
            }
        }
        Ok(arranged(branches))
    }
}

/// The branches by the lengths of their cycles, and then by their first terms.
pub(crate) fn arranged(mut branches: Vec<Branch>) -> Vec<Branch> {
    let key = |branch: &Branch| {
        let leading = branch.sheets[0].iter().take(8).map(|term| (term.exponent.to_f64(), term.value.to_f64()));
        leading.flat_map(|(exponent, (re, im))| [exponent, im.abs(), -re, -im]).collect_vec()
    };
    branches.sort_by(|left, right| {
        let by_terms = key(left).partial_cmp(&key(right)).unwrap_or(std::cmp::Ordering::Equal);
        left.branch_type.cycle.cmp(&right.branch_type.cycle).then(by_terms)
    });
    branches
}

/// The first sheet stands for the cycle, so it is the one that reads best: real if any is.
pub(crate) fn readable_first(sheets: &mut [Vec<Term>]) {
    let clumsiness = |terms: &Vec<Term>| {
        let leading = terms.iter().take(6).map(|term| term.value.to_f64());
        leading.fold((0, 0), |(complex, signs), (re, im)| {
            (complex + usize::from(im != 0.0), 2 * signs + usize::from((re, im) < (0.0, 0.0)))
        })
    };
    let first = sheets.iter().map(clumsiness).position_min().unwrap_or(0);
    sheets.rotate_left(first);
}

/// With z - z0 = T^e/`radicand`, the term in T^k is an element of the field times (a root of `radicand`)^(k mod e).
struct Coefficients {
    radicand: Poly,
    elements: Elements,
}

impl Coefficients {
    fn new(class: &Class, order: &Rational, equation: Option<&Equation>) -> Result<Self> {
        let (field, e) = (&class.field, class.ramification as i64);
        let radicand = field.inverse(&class.scale)?;
        let by_newton = |order: &Rational| {
            let (mut elements, mut reached, mut power) = (class.terms(order)?, 0, one());
            for (k, element) in &mut elements {
                let whole = k.div_euclid(e);
                (power, reached) = (field.mul(&power, &field.pow(&radicand, whole - reached)?), whole);
                *element = field.mul(element, &power);
            }
            Ok(elements)
        };
        let continued = equation.map(|equation| recurrence::continued(equation, e, order, by_newton)).transpose()?;
        let elements = continued.flatten().map_or_else(|| by_newton(order), Ok)?;
        Ok(Self { radicand, elements })
    }

    fn branch(&self, cycle: &Cycle, digits: u32) -> Result<Branch> {
        let (class, e) = (&cycle.class, cycle.class.ramification as i64);
        budget::require(budget::Limit::Order, e as f64 * self.elements.len() as f64 / 16.0)?;
        let (writer, radicand) = (Writer::new(&cycle.embedding)?, cycle.embedding.algebraic(&self.radicand)?);
        let root = writer.root(&self.radicand, &radicand, class.ramification)?;
        let mut decimals = Decimals { cycle, radicand: (&self.radicand, radicand), digits, known: HashMap::new() };
        let values: Vec<_> =
            self.elements.iter().map(|(k, element)| decimals.on_each_sheet(*k, element)).try_collect()?;
        let mut sheets = Vec::new();
        for sheet in 0..e {
            let root = root.clone().times(&Radical::unit(Rational::ratio(2 * sheet, e)));
            let (mut multiples, mut terms) = (HashMap::new(), Vec::new());
            for ((k, element), values) in self.elements.iter().zip(&values) {
                budget::poll()?;
                let multiples = match multiples.entry(k.rem_euclid(e)) {
                    Entry::Occupied(known) => known.into_mut(),
                    Entry::Vacant(new) => new.insert(writer.multiples(root.pow(&k.rem_euclid(e).into()))?),
                };
                let (coefficient, value) = (multiples.of(element)?, values[sheet as usize].clone());
                terms.push(Term { exponent: Rational::ratio(*k, e), coefficient, value });
            }
            sheets.push(terms);
        }
        readable_first(&mut sheets);
        Ok(Branch { branch_type: class.branch_type(), multiplicity: class.multiplicity(), sheets, radius: None })
    }
}

/// Finds the decimal values of one cycle's coefficients.
struct Decimals<'a> {
    cycle: &'a Cycle,
    radicand: (&'a Poly, Algebraic),
    digits: u32,
    /// By precision: the field's values, and the principal root of the radicand.
    known: HashMap<u32, (Values, Ball)>,
}

impl Decimals<'_> {
    fn on_each_sheet(&mut self, k: i64, element: &Poly) -> Result<Vec<Ball>> {
        let (embedding, e) = (&self.cycle.embedding, self.cycle.class.ramification as i64);
        let (r, bits) = (k.rem_euclid(e), Ball::bits_for(self.digits));
        let mut on_spokes = None;
        refine(bits + 64, |precision| {
            let rational =
                |numerator, denominator| Ball::from_rational(&Rational::ratio(numerator, denominator), precision);
            let (values, root) = (self.known.entry(precision))
                .or_insert_with(|| (embedding.values(precision), self.radicand.1.ball(precision).pow(&rational(1, e))));
            let first = values.of(element) * root.powi(r);
            let mut sheets = Vec::new();
            for sheet in 0..e {
                let mut value = &first * rational(2 * (sheet * r % e), e).exp_pi_i();
                let is_open = |part: &Ball| part.contains_zero() && !part.is_zero();
                if value.accuracy() > 48 && (is_open(&value.re()) || is_open(&value.im())) {
                    // If the power 2e of the value is real, its argument is a multiple of pi/(2e), and the ball says which.
                    if on_spokes.is_none() && embedding.generators.iter().all(Algebraic::is_real) {
                        on_spokes = Some(true);
                    }
                    // A part that is merely small shows itself first, and would make the exact test slow.
                    if on_spokes.is_none() && u64::from(precision) > 4 * element.height_bits() {
                        let field = &embedding.field;
                        let power = field.mul(&field.pow(element, 2 * e)?, &field.pow(self.radicand.0, 2 * r)?);
                        on_spokes = Some(embedding.algebraic(&power)?.is_real());
                    }
                    if on_spokes == Some(true) {
                        value = if is_open(&value.im()) { value.re() } else { value.im() * Ball::i(precision) };
                    }
                }
                if [value.re(), value.im()].iter().any(|part| !part.is_zero() && part.accuracy() < i64::from(bits)) {
                    return Ok(None);
                }
                sheets.push(value);
            }
            Ok(Some(sheets))
        })
    }
}

#[cfg(test)]
mod tests {
    use branchwise_functions::formula;
    use rand::rngs::SmallRng;
    use rand::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn the_recurrence_agrees_with_newtons_iteration() -> Result<()> {
        let shapes = [
            "w^3 + a*w + b*z",
            "w^3 + a*z*w + b*z^2",
            "z*w^2 + a*w + b",
            "w^2 + a + b*z^3",
            "(w - a*z)*(w^2 + b*z + 2)",
        ];
        let (mut random, order) = (SmallRng::seed_from_u64(0), Rational::ratio(161, 2));
        for (shape, point) in shapes.into_iter().cartesian_product(["0", "-1/2", "oo"]) {
            let bindings = ["a", "b"].map(|name| (name, random.random_range(1..5).into()));
            let (curve, centre) =
                (Curve::new(&formula(shape).substitute(&bindings), "z", "w")?, Point::new(&formula(point))?);
            let equation = recurrence::equation(&curve, &centre, &1000.into())?.unwrap();
            for Cycle { class, .. } in cycles(&curve, &centre)? {
                let by_newton = |order: &Rational| Ok(Coefficients::new(&class, order, None)?.elements);
                let found = recurrence::continued(&equation, class.ramification as i64, &order, by_newton)?;
                assert_eq!(found, Some(by_newton(&order)?), "{shape} at {point}");
            }
        }
        Ok(())
    }
}
