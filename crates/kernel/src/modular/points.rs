//! Coefficients that are polynomials in an unknown y, by their values at y = 0, 1, 2, ...

use super::Row;
use super::image::Field;
use super::plan::Residue;
use crate::{Result, budget};

/// For each index k, a bound on the degree in a product of coefficients of h whose indices add up to k.
pub(super) fn degree_bounds(h: &[Row], dimension: usize, length: usize) -> Vec<usize> {
    let degrees = h.iter().enumerate().flat_map(|(index, row)| row.iter().map(move |term| (term.0 / dimension, index)));
    let (rise, run) = degrees.max_by(|a, b| (a.0 * b.1).cmp(&(b.0 * a.1))).unwrap_or((0, 1));
    (0..length).map(|index| index * rise / run).collect()
}

/// A small factor, with the quotient by which Shoup's method multiplies without a division.
#[derive(Clone, Copy)]
struct Point {
    value: u64,
    quotient: u64,
    prime: u64,
}

impl Point {
    fn new(field: Field, value: u64) -> Self {
        let prime = field.prime();
        Self { value, quotient: ((u128::from(value) << 64) / u128::from(prime)) as u64, prime }
    }

    fn times(self, residue: u64) -> u64 {
        let estimate = ((u128::from(residue) * u128::from(self.quotient)) >> 64) as u64;
        let rest = residue.wrapping_mul(self.value).wrapping_sub(estimate.wrapping_mul(self.prime));
        rest.min(rest.wrapping_sub(self.prime))
    }
}

/// Applies a function of series over the algebra at enough points to give coefficients of these degrees, which
/// never fall. Its input and its output are runs of coordinates, one for each coefficient.
pub(super) fn through(
    field: Field,
    h: &[Residue],
    dimension: usize,
    degrees: &[usize],
    function: impl Fn(&[u64]) -> Vec<u64>,
) -> Result<Vec<u64>> {
    let most = degrees.last().copied().unwrap_or(0);
    let (mut values, known) = (Vec::new(), h.last().map_or(0, |last| last.index + 1));
    let points: Vec<_> = (0..=most as u64).map(|value| Point::new(field, value)).collect();
    let split = |term: &Residue| (term.index * dimension + term.place % dimension, term.place / dimension, term.value);
    let h: Vec<_> = h.iter().map(split).collect();
    for point in &points {
        budget::poll()?;
        let powers = std::iter::successors(Some(1), |power| Some(point.times(*power))).take(most + 1);
        let (powers, mut at) =
            (powers.map(|power| Point::new(field, power)).collect::<Vec<_>>(), vec![0; known * dimension]);
        for (place, degree, value) in &h {
            at[*place] = field.add(at[*place], powers[*degree].times(*value));
        }
        values.push(function(&at));
    }
    if most == 0 {
        return Ok(values.swap_remove(0));
    }
    let steps: Vec<_> = (0..=most as i64).map(|factor| factor.max(1).into()).collect();
    let (over_factorials, mut image) = (field.inverse_products(&steps), Vec::new());
    for (index, degree) in degrees.iter().enumerate() {
        budget::poll()?;
        let start = image.len();
        image.resize(start + (degree + 1) * dimension, 0);
        for coordinate in 0..dimension {
            let samples = values[..=*degree].iter().map(|value| value[index * dimension + coordinate]);
            let polynomial = interpolate(field, samples.collect(), &points, &over_factorials);
            image[start + coordinate..].iter_mut().step_by(dimension).zip(polynomial).for_each(|(to, from)| *to = from);
        }
    }
    Ok(image)
}

/// The coefficients of the polynomial with these values, by Newton's forward differences.
fn interpolate(field: Field, mut list: Vec<u64>, points: &[Point], over_factorials: &[u64]) -> Vec<u64> {
    if list.iter().all(|value| *value == 0) {
        return list;
    }
    for level in 1..list.len() {
        for place in (level..list.len()).rev() {
            list[place] = field.sub(list[place], list[place - 1]);
        }
    }
    list.iter_mut().zip(over_factorials).for_each(|(value, factor)| *value = field.mul(*value, *factor));
    for level in (1..list.len() - 1).rev() {
        for place in level..list.len() - 1 {
            list[place] = field.sub(list[place], points[level].times(list[place + 1]));
        }
    }
    list
}
