//! Properties of random curves. They are sparse, so that most have poles, cusps or sheets that touch.

use branchwise_curves::{Curve, Options, Point};
use branchwise_expr::Expr;
use branchwise_functions::{Evaluator, formula};
use branchwise_kernel::{Ball, Rational, ball_poly};
use itertools::Itertools;
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

const COUNT: usize = 24;

/// The curve, and the coefficient of each power of w.
fn curves(seed: u64) -> impl Iterator<Item = (Curve, Expr, Vec<Expr>)> {
    let mut rng = SmallRng::seed_from_u64(seed);
    let candidates = std::iter::repeat_with(move || {
        let unit = formula(["1", "1", "1", "I", "sqrt(2)"].choose(&mut rng).unwrap());
        let row = |_| {
            let count = rng.random_range(0..3);
            let term = |_| {
                let unit = if rng.random_bool(0.3) { unit.clone() } else { 1.into() };
                Expr::from(rng.random_range(-3..4_i64)) * unit * Expr::symbol("z").powi(rng.random_range(0..5))
            };
            Expr::sum((0..count).map(term))
        };
        let rows = (0..=4).map(row).collect_vec();
        let f = Expr::sum((0..).zip(&rows).map(|(j, row)| row * Expr::symbol("w").powi(j)));
        let curve = Curve::new(&f, "z", "w").ok().filter(|curve| !curve.has_repeated_factor())?;
        Some((curve, f, rows))
    });
    candidates.flatten().take(COUNT)
}

#[test]
fn sheets_are_all_the_roots_to_the_promised_order() {
    const PRECISION: u32 = 12_000;
    const BITS: i64 = 240;
    let (order, centres) = (Rational::from(4), ["0", "0", "oo", "1", "I", "2^(1/3)", "sqrt(3) + I"].map(formula));
    let t = Ball::from_f64(0.6, 0.8, PRECISION).mul_2exp(-BITS);
    for ((curve, f, rows), centre) in curves(1).zip(centres.iter().cycle()) {
        let point = Point::new(centre).unwrap();
        let branches = curve.puiseux(&point, &order, &Options::default()).unwrap();
        assert_eq!(branches.iter().map(|branch| branch.branch_type.cycle).sum::<usize>(), curve.sheet_count());
        let mut at = Evaluator::new(PRECISION, false);
        let z = if point.number().is_none() { t.inverse() } else { at.value(centre).unwrap() + &t };
        at.bind("z", z);
        let coefficients = rows[..=curve.sheet_count()].iter().map(|row| at.value(row).unwrap()).collect_vec();
        let mut roots = ball_poly::isolated_roots(&coefficients).unwrap();
        for sheet in branches.iter().flat_map(|branch| &branch.sheets) {
            let mut w = Ball::zero(PRECISION);
            for term in sheet {
                let coefficient = at.value(&term.coefficient).unwrap();
                assert!(term.exponent < order && coefficient.overlaps(&term.value), "{f} at {centre}: {term:?}");
                w = w + coefficient * t.pow(&Ball::from_rational(&term.exponent, PRECISION));
            }
            // Exponents differ by 1/4 or more, which is 60 bits.
            let root = roots.iter().position(|root| (root - &w).magnitude() < -4 * BITS + 50);
            roots.swap_remove(root.unwrap_or_else(|| panic!("{f} at {centre}: {sheet:?} is no further root")));
        }
    }
}

#[test]
fn winding_numbers_and_newton_polygons_give_the_same_types() {
    for (curve, f, _) in curves(2) {
        for centre in curve.singularities(&Options::default()).unwrap() {
            if centre.site.as_ref().is_some_and(|site| site.exact.degree() > 6) {
                continue;
            }
            let point = Point::at(centre.site.as_deref());
            let exact = curve.puiseux(&point, &0.into(), &Options::default()).unwrap();
            let exact = exact.iter().map(|branch| branch.branch_type).sorted().collect_vec();
            assert_eq!(centre.branches.iter().map(|branch| branch.0).collect_vec(), exact, "{f} at {point:?}");
        }
    }
}

#[test]
fn exact_coefficients_grow_as_the_proved_radii_say() {
    let options = Options { radii: true, ..Options::default() };
    for ((curve, f, _), centre) in curves(3).take(COUNT / 2).zip(["0", "oo", "1"].map(formula).iter().cycle()) {
        for branch in curve.puiseux(&Point::new(centre).unwrap(), &120.into(), &options).unwrap() {
            let later = branch.sheets[0].iter().filter(|term| term.exponent > 90.into());
            let growth = later.map(|term| term.value.abs().log().to_f64().0 / term.exponent.to_f64()).reduce(f64::max);
            match (growth, branch.radius.unwrap().value) {
                (Some(growth), Some(radius)) => {
                    assert!((growth + radius.to_f64().0.ln()).abs() < 0.15, "{f} at {centre}: {growth}, {radius:?}");
                }
                (growth, radius) => assert!(growth.is_none() && radius.is_none(), "{f} at {centre}"),
            }
        }
    }
}

#[test]
fn permutations_multiply_to_the_identity_and_both_projections_give_one_genus() {
    for (curve, f, _) in curves(4) {
        let loops = curve.monodromy(5).unwrap().loops;
        for sheet in 0..curve.sheet_count() {
            assert_eq!(loops.iter().fold(sheet, |sheet, path| path.permutation[sheet]), sheet, "{f}");
        }
        // A line is invisible to the projection that it is vertical for, but it has genus 0.
        let positive = |curve: &Curve| curve.genera().unwrap().into_iter().filter(|&genus| genus > 0).collect_vec();
        if let Ok(swapped) = Curve::new(&f, "w", "z") {
            assert_eq!(positive(&curve), positive(&swapped), "{f}");
        }
    }
}
