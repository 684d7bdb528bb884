//! Functions of a power series, by their images modulo many primes.
//!
//! The denominator and the size of each coefficient are bounded beforehand, so the Chinese remainder
//! theorem gives it with certainty. No long number is multiplied on the way, and the primes are independent.

mod algebra;
mod denominators;
mod image;
mod majorant;
mod remainders;

pub use algebra::Algebra;

use crate::reducer::Reducer;
use crate::{Integer, Rational, Result, budget, parallel};
use algebra::Splitting;
use denominators::Ladder;
use remainders::Comb;

/// A function of a series h that has no constant term.
#[derive(Clone, Debug)]
pub enum Function {
    /// (1 + h)^b
    Power(Rational),
    /// log(1 + h)
    Log,
    Exp,
    Sin,
    Cos,
    Tan,
    Sinh,
    Cosh,
    Tanh,
    /// For a positive d: the g such that s = t*(1 + h(t^d)) has the inverse t = s*g(s^d).
    Revert(Rational),
}

/// Every prime has more bits than this.
const PRIME_BITS: f64 = 61.0;
/// Coefficients are converted in about this many runs, each with just the primes that it needs.
const RUNS: usize = 32;

/// The first `length` coefficients of the function of h. Each coefficient, in both lists, is a run of
/// coordinates in the algebra. There is no answer if the method does not suit the input.
pub fn apply(function: &Function, algebra: &Algebra, h: &[Rational], length: usize) -> Result<Option<Vec<Rational>>> {
    let width = algebra.dimension();
    let h = &h[..h.len().min(length * width)];
    if h.iter().position(|number| !number.is_zero()).is_none_or(|first| first < width) {
        return Ok(None);
    }
    let Some(sizes) = majorant::bits(function, algebra, h, length)? else { return Ok(None) };
    budget::require_list_bits(width as f64 * sizes.iter().map(|bits| bits.max(64.0)).sum::<f64>())?;
    let input = Ladder::of(h, width)?;
    let steps = input.steps_after(function, length)?;
    let counts = prime_counts(&sizes, &steps);
    let most = counts.iter().copied().max().unwrap_or(1);
    budget::require_list_bits(64.0 * (most * length * width) as f64)?;
    let avoided = match function {
        Function::Power(ratio) => &input.denominator * ratio.denominator(),
        Function::Revert(ratio) => &input.denominator * ratio.denominator() * ratio.numerator(),
        _ => input.denominator.clone(),
    };
    let Some(splittings) = algebra.splittings(most, &avoided)? else { return Ok(None) };
    let primes: Vec<_> = splittings.iter().map(|splitting| splitting.field.prime()).collect();

    let comb = Comb::new(&primes);
    let residues = parallel::map(input.numerators.chunks(h.len().div_ceil(RUNS)), |run| Ok(comb.residues(run)))?;
    let images = parallel::map(splittings.iter().enumerate(), |(index, Splitting { field, change })| {
        let mut image: Vec<_> = residues.iter().flatten().map(|all| all.get(index).copied().unwrap_or(0)).collect();
        field.divide_by_products(&mut image, &input.steps);
        let mut image = match change {
            None => field.apply(function, &image, length),
            Some(change) => change.through(&image, |conjugate| field.apply(function, conjugate, length)),
        };
        field.multiply_by_products(&mut image, &steps);
        Ok(image)
    })?;
    drop(residues);
    reconstruct(&primes, &images, &steps, &counts, width).map(Some)
}

/// For each coefficient, how many primes determine its numerator and sign.
fn prime_counts(sizes: &[f64], steps: &[Integer]) -> Vec<usize> {
    // The margin holds the sign, and far more than the rounding errors of the bounds.
    const MARGIN_BITS: f64 = 32.0;
    let mut denominator_bits = 0.0;
    let count = |(size, step): (&f64, &Integer)| {
        denominator_bits += step.log2();
        (((size + denominator_bits).max(0.0) + MARGIN_BITS) / PRIME_BITS).ceil() as usize
    };
    sizes.iter().zip(steps).map(count).collect()
}

/// The fractions whose numerators have these images, and whose denominators are the products of the steps.
fn reconstruct(
    primes: &[u64],
    images: &[Vec<u64>],
    steps: &[Integer],
    counts: &[usize],
    width: usize,
) -> Result<Vec<Rational>> {
    let (run, mut product, mut starts) = (steps.len().div_ceil(RUNS).max(32), Integer::from(1), Vec::new());
    for (index, step) in steps.iter().enumerate() {
        starts.extend((index % run == 0).then(|| (index..steps.len().min(index + run), product.clone())));
        product = product * step;
    }
    let reducer = Reducer::new(&product);
    let runs = parallel::map(starts, |(indices, mut denominator)| {
        let count = counts[indices.clone()].iter().copied().max().unwrap_or(1);
        let comb = Comb::new(&primes[..count]);
        let (mut scratch, mut fractions) = (comb.scratch(), Vec::new());
        for index in indices {
            budget::poll()?;
            denominator = denominator * &steps[index];
            for place in index * width..(index + 1) * width {
                let residues: Vec<_> = images[..count].iter().map(|image| image[place]).collect();
                fractions.push(reducer.fraction(scratch.integer(&residues), denominator.clone()));
            }
        }
        Ok(fractions)
    })?;
    Ok(runs.into_iter().flatten().collect())
}
