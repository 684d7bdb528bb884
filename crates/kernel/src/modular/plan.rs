//! The work that all operations share: inputs to their images, and images to fractions.

use std::ops::Range;

use super::Row;
use super::algebra::Splitting;
use super::denominators::Ladder;
use super::remainders::Comb;
use crate::reducer::Reducer;
use crate::{Integer, Result, budget, cutoffs, parallel};

/// Every prime has more bits than this.
const PRIME_BITS: f64 = 61.0;
/// This holds the sign, and far more than the rounding errors of the bounds.
const MARGIN_BITS: f64 = 32.0;
/// Numbers are converted in about this many runs.
const RUNS: usize = 32;

/// A coordinate of an input, modulo a prime.
#[derive(Clone, Copy)]
pub(super) struct Residue {
    pub index: usize,
    pub place: usize,
    pub value: u64,
}

/// What is known of a result before it is computed.
pub(super) struct Plan<'a> {
    /// The product of the steps up to the k-th is a denominator of the k-th coefficient.
    steps: Vec<Integer>,
    /// The number of coordinates in each coefficient.
    widths: &'a [usize],
    runs: Vec<Run>,
}

/// Neighbouring coefficients, which need about as many primes as each other.
struct Run {
    indices: Range<usize>,
    /// Where their coordinates lie in an image.
    places: Range<usize>,
    primes: usize,
}

impl<'a> Plan<'a> {
    /// Fails if there is no room even for the whole parts of coordinates with these many bits.
    pub fn require_room(sizes: &[f64], widths: &[usize]) -> Result<()> {
        budget::require_list_bits(sizes.iter().zip(widths).map(|(bits, width)| bits.max(64.0) * *width as f64).sum())
    }

    /// `sizes` bounds log2 of the coordinates of each coefficient.
    pub fn new(sizes: &[f64], steps: Vec<Integer>, widths: &'a [usize]) -> Result<Self> {
        let (length, mut runs) = (steps.len(), Vec::new());
        let (span, mut denominator_bits, mut start) = (length.div_ceil(RUNS), 0.0, 0);
        for indices in (0..length).step_by(span).map(|first| first..length.min(first + span)) {
            let bits = indices.clone().fold(0.0, |most: f64, index| {
                denominator_bits += steps[index].log2();
                most.max(sizes[index] + denominator_bits)
            });
            let places = start..start + widths[indices.clone()].iter().sum::<usize>();
            start = places.end;
            runs.push(Run { indices, places, primes: ((bits + MARGIN_BITS) / PRIME_BITS).ceil() as usize });
        }
        budget::require_list_bits(runs.iter().map(|run| 128.0 * run.primes as f64 * run.places.len() as f64).sum())?;
        Ok(Self { steps, widths, runs })
    }

    pub fn prime_count(&self) -> usize {
        self.runs.iter().map(|run| run.primes).max().unwrap_or(1)
    }

    /// The result of an operation that gives, for each prime, the coordinates of each coefficient in turn.
    pub fn solve<const N: usize>(
        &self,
        splittings: &[Splitting],
        inputs: [Ladder; N],
        operation: impl Fn(&Splitting, &[Vec<Residue>; N]) -> Result<Vec<u64>> + Sync,
    ) -> Result<Vec<Row>> {
        let primes: Vec<_> = splittings.iter().map(|splitting| splitting.field.prime()).collect();
        let count = primes.len() * inputs.iter().map(|input| input.numerators.len()).sum::<usize>();
        let batch = if count > cutoffs::PRIMES_MOST_RESIDUES { primes.len().div_ceil(4) } else { primes.len() };
        // For each run, its part of the image modulo each prime that it needs.
        let mut blocks = vec![Vec::new(); self.runs.len()];
        for (first, splittings) in (0..).step_by(batch).zip(splittings.chunks(batch)) {
            let comb = Comb::new(&primes[first..first + splittings.len()]);
            let residues = inputs.each_ref().map(|Ladder { numerators, .. }| {
                parallel::map_plain(numerators.chunks(numerators.len().div_ceil(RUNS).max(1)), |run| comb.residues(run))
            });
            let images = parallel::map(splittings.iter().enumerate(), |(prime, splitting)| {
                let (field, step) = (splitting.field, splittings.len());
                let images = std::array::from_fn(|input| {
                    let values = residues[input].iter().flat_map(|run| run[prime..].iter().step_by(step));
                    let inverses = field.inverse_products(&inputs[input].steps);
                    let places = inputs[input].places.iter().copied().zip(values);
                    let residue = |((index, place), value): (_, &u64)| Residue {
                        index,
                        place,
                        value: field.mul(*value, inverses[index]),
                    };
                    places.map(residue).collect()
                });
                let mut image = operation(splitting, &images)?;
                field.multiply_by_products(&mut image, &self.steps, self.widths);
                let part = |run: &Run| (first + prime < run.primes).then(|| image[run.places.clone()].to_vec());
                Ok(self.runs.iter().map(part).collect::<Vec<_>>())
            })?;
            for image in images {
                blocks.iter_mut().zip(image).for_each(|(block, part)| block.extend(part));
            }
        }
        drop(inputs);
        self.reconstruct(&primes, blocks)
    }

    fn reconstruct(&self, primes: &[u64], blocks: Vec<Vec<Vec<u64>>>) -> Result<Vec<Row>> {
        let (mut product, mut jobs) = (Integer::from(1), Vec::new());
        for (run, block) in self.runs.iter().zip(blocks) {
            jobs.push((run, block, product.clone()));
            product = self.steps[run.indices.clone()].iter().fold(product, |product, step| product * step);
        }
        let reducer = Reducer::new(&product);
        let runs = parallel::map(jobs, |(run, block, mut denominator)| {
            let comb = Comb::new(&primes[..run.primes]);
            let (mut scratch, mut rows, mut start) = (comb.scratch(), Vec::new(), 0);
            for index in run.indices.clone() {
                budget::poll()?;
                denominator = denominator * &self.steps[index];
                let coordinate = |place: usize| {
                    let numerator = scratch.integer(&block.iter().map(|part| part[start + place]).collect::<Vec<_>>());
                    (!numerator.is_zero()).then(|| (place, reducer.fraction(numerator, denominator.clone())))
                };
                rows.push((0..self.widths[index]).filter_map(coordinate).collect());
                start += self.widths[index];
            }
            Ok(rows)
        })?;
        Ok(runs.into_iter().flatten().collect())
    }
}
