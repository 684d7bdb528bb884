//! Each wrapper, by identities on seeded random values, and at the edges where FLINT would abort.
//! `./dev valgrind` runs these under valgrind.

mod balls;
mod budget;
mod fields;
mod long_series;
mod numbers;
mod polynomials;
mod series;

use branchwise_kernel::{ErrorKind, Integer, Poly, Rational, Result};
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

fn trials(count: u64) -> impl Iterator<Item = SmallRng> {
    (0..count).map(SmallRng::seed_from_u64)
}

/// Often zero, or near 2^62, where FLINT moves an integer from a word to the heap.
fn integer(random: &mut SmallRng) -> Integer {
    let size = match random.random_range(0..5) {
        0 => 0.into(),
        1 => Integer::from((1 << 62) + random.random_range(-2..3)),
        2 => Integer::from_words(&random.random::<[u64; 3]>()),
        _ => random.random_range(1..20).into(),
    };
    if random.random() { size } else { -size }
}

fn rational(random: &mut SmallRng) -> Rational {
    Rational::new(&integer(random), &(integer(random).abs() + Integer::from(1))).unwrap()
}

fn poly(random: &mut SmallRng) -> Poly {
    Poly::from_coefficients(&(0..random.random_range(0..5)).map(|_| rational(random)).collect::<Vec<_>>())
}

fn whole_poly(coefficients: &[i64]) -> Poly {
    Poly::from_coefficients(&coefficients.iter().map(|&whole| whole.into()).collect::<Vec<_>>())
}

#[track_caller]
fn refusal<T>(result: Result<T>) -> ErrorKind {
    result.err().expect("a refusal").kind
}
mod trials;
