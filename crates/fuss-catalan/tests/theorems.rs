//! Mane's Theorems 2.1 (one parameter) and 2.4 (several), on seeded random arguments.

use branchwise_expr::Expr;
use branchwise_functions::prelude::*;
use branchwise_kernel::{Ball, Rational};
use branchwise_scalar::{Reader, Scalar};
use branchwise_ultraradical::{radius, value};
use itertools::Itertools;
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

const BITS: u32 = 200;

fn parameter(rng: &mut SmallRng, is_complex: bool) -> Scalar {
    let mut part = || Scalar::from(Rational::ratio(rng.random_range(-9..=9), rng.random_range(2..=5)));
    if is_complex { part() + part() * Scalar::i() } else { part() }
}

fn number(t: &[i64], mu: &[Scalar], r: &Scalar) -> Scalar {
    let lists = [t.iter().map(|t| Expr::from(*t)).collect(), mu.iter().map(Scalar::to_expr).collect()];
    let [t, mu] = lists.map(Expr::list);
    Reader::default().read(&Expr::call("fuss_catalan", [t, mu, r.to_expr()])).unwrap()
}

fn indices_up_to(t: &[i64]) -> impl Iterator<Item = Vec<i64>> + use<> {
    t.iter().map(|t| 0..=*t).multi_cartesian_product()
}

fn assert_same(left: &Ball, right: &Ball, bits: i64) {
    assert!(left.overlaps(right) && (left - right).magnitude() < -bits, "{left:?} is not {right:?}");
}

#[test]
fn the_numbers_convolve_and_recur() {
    let mut rng = SmallRng::seed_from_u64(1);
    let symbol = |name: &str| Reader::default().read(&Expr::symbol(name)).unwrap();
    for case in 0..60 {
        let t = (0..1 + case % 3).map(|_| rng.random_range(0..6 - case % 3 * 3 / 2)).collect_vec();
        let mut next = |name: &str| if case < 6 { symbol(name) } else { parameter(&mut rng, case % 2 == 0) };
        let (r, s) = (next("r"), next("s"));
        let mu = (0..t.len()).map(|j| next(&format!("mu{j}"))).collect_vec();
        let rest = |u: &[i64]| t.iter().zip(u).map(|(t, u)| t - u).collect_vec();
        let convolution = Scalar::sum(indices_up_to(&t).map(|u| number(&u, &mu, &r) * number(&rest(&u), &mu, &s)));
        assert_eq!(convolution, number(&t, &mu, &(&r + &s)));
        let lowered = (0..t.len()).filter(|j| t[*j] > 0).map(|j| {
            let unit = (0..t.len()).map(|i| i64::from(i == j)).collect_vec();
            number(&rest(&unit), &mu, &(&r + &mu[j]))
        });
        assert_eq!(number(&t, &mu, &r) + Scalar::sum(lowered), number(&t, &mu, &(&r + Scalar::from(1))));
    }
}

/// Arguments of any phase, each of which is this share of its own radius of convergence.
fn arguments(mu: &[Ball], share: f64, rng: &mut SmallRng) -> Vec<Ball> {
    let phase = |rng: &mut SmallRng| Ball::from_f64(rng.random_range(-1.0..1.0), 0.0, BITS).exp_pi_i();
    mu.iter().map(|mu| radius(mu) * Ball::from_f64(share, 0.0, BITS) * phase(rng)).collect()
}

#[test]
fn the_function_solves_its_equation_and_takes_powers() {
    let (mut rng, one) = (SmallRng::seed_from_u64(2), Ball::from_i64(1, BITS));
    for case in 0..90 {
        let (count, is_complex) = (1 + case % 3, case % 6 == 0);
        let mu = (0..count).map(|_| parameter(&mut rng, is_complex).ball(BITS)).collect_vec();
        let [r, s] = [(); 2].map(|()| parameter(&mut rng, true).ball(BITS));
        // One argument goes right up to its circle.
        let z = arguments(&mu, if count == 1 { [0.9, 1.0][case % 2] } else { 0.04 }, &mut rng);
        let b = |r: &Ball| value(&mu, r, &z).unwrap();
        assert_same(&b(&one), &mu.iter().zip(&z).fold(one.clone(), |sum, (mu, z)| sum + z * b(mu)), 100);
        assert_same(&(b(&r) * b(&s)), &b(&(&r + &s)), 100);
    }
}

#[test]
fn the_function_is_the_sum_of_its_series() {
    let mut rng = SmallRng::seed_from_u64(3);
    for case in 0..16 {
        let (count, levels, share) = [(1, 45, 0.5), (2, 10, 0.01)][case % 2];
        let mu = (0..count).map(|_| parameter(&mut rng, case % 8 < 2)).collect_vec();
        let (r, balls) = (parameter(&mut rng, false), mu.iter().map(|mu| mu.ball(BITS)).collect_vec());
        let z = arguments(&balls, share, &mut rng);
        let term =
            |t: Vec<i64>| z.iter().zip(&t).fold(number(&t, &mu, &r).ball(BITS), |term, (z, t)| term * z.powi(*t));
        let sum = indices_up_to(&vec![levels; count]).map(term).reduce(|sum, term| sum + term).unwrap();
        let gap = sum - value(&balls, &r.ball(BITS), &z).unwrap();
        assert!(gap.magnitude() < -25, "{mu:?}, {r}: {gap:?}");
    }
}
