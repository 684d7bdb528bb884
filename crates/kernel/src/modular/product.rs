//! The product of two series whose coefficients have coordinates, by Kronecker's substitution.

use super::denominators::Ladder;
use super::image::Image;
use super::plan::{Plan, Residue};
use super::{Algebra, Row, majorant};
use crate::{Integer, Result, budget, cutoffs, parallel};

/// The product of the coordinates at places i and j goes to place i + j. For each such sum, this lists the
/// coordinates of the result that it adds to, each with a factor.
pub type Folding = Vec<Vec<(usize, Integer)>>;

/// Whether factors of these lengths are long enough for the method, with numbers of `height` bits between them.
/// The bounds take quadratic time, so the numbers must be long too.
pub fn allows_product(lengths: [usize; 2], height: u64, length: usize) -> bool {
    lengths[0].min(lengths[1]).min(length) >= cutoffs::PRODUCT_PRIMES_LENGTH
        && height * cutoffs::PRODUCT_PRIMES_TERMS_FOR_EACH_BIT >= length as u64
}

/// Whether such a product is so large that FLINT's over Q would need too much memory.
pub fn suits_product(lengths: [usize; 2], height: u64, length: usize) -> bool {
    allows_product(lengths, height, length) && height.saturating_mul(length as u64) >= cutoffs::PRODUCT_PRIMES_BITS
}

/// The first `length` coefficients of the product.
///
/// # Panics
/// If the folding lacks the sum of two places that meet below the length.
pub fn product(mut factors: [Vec<Row>; 2], folding: &Folding, length: usize) -> Result<Option<Vec<Row>>> {
    factors.iter_mut().for_each(|rows| rows.truncate(length));
    let (order, widths) = by_first_index(&factors, folding, length);
    if order.is_empty() {
        return Ok(Some(Vec::new()));
    }
    let sizes = majorant::product_bits(&factors, folding, length)?;
    Plan::require_room(&sizes, &widths)?;
    budget::require_bits(64.0 * length as f64 * folding.len() as f64)?;
    let Ok([left, right]) = <[_; 2]>::try_from(parallel::map(factors, Ladder::of)?) else { return Ok(None) };
    let plan = Plan::new(&sizes, left.steps_of_product(&right, length)?, &widths)?;
    let avoided = &left.denominator * &right.denominator;
    let Some(splittings) = Algebra::rationals().splittings(plan.prime_count(), &avoided)? else { return Ok(None) };
    let mut positions = vec![usize::MAX; order.iter().max().map_or(0, |most| most + 1)];
    order.iter().enumerate().for_each(|(position, place)| positions[*place] = position);
    let mut rows = plan.solve(&splittings, [left, right], |splitting, factors| {
        let (field, stride) = (splitting.field, folding.len());
        let [left, right] = factors.each_ref().map(|terms| {
            let mut spread = vec![0; terms.last().map_or(0, |last| (last.index + 1) * stride)];
            terms.iter().for_each(|Residue { index, place, value }| spread[index * stride + place] = *value);
            Image::new(field, &spread)
        });
        let product = left.times(&right, length * stride);
        let reduced =
            |parts: &Vec<(usize, Integer)>| parts.iter().map(|part| (part.0, field.reduce(&part.1))).collect();
        let folding: Vec<Vec<_>> = folding.iter().map(reduced).collect();
        let (mut image, mut start) = (vec![0; widths.iter().sum()], 0);
        for (sums, width) in product.coefficients().chunks(stride).zip(&widths) {
            for (sum, parts) in sums.iter().zip(&folding).filter(|pair| *pair.0 != 0) {
                for (place, factor) in parts {
                    let total = &mut image[start + positions[*place]];
                    *total = field.add(*total, field.mul(*sum, *factor));
                }
            }
            start += width;
        }
        Ok(image)
    })?;
    rows.iter_mut().flatten().for_each(|term| term.0 = order[term.0]);
    Ok(Some(rows))
}

/// The places of the result, by the first index at which each can occur; and how many can occur at each index.
fn by_first_index(factors: &[Vec<Row>; 2], folding: &Folding, length: usize) -> (Vec<usize>, Vec<usize>) {
    let [left, right] = factors.each_ref().map(|rows| {
        let places = rows.iter().enumerate().rev().flat_map(|(index, row)| row.iter().map(move |term| (term.0, index)));
        let mut firsts = std::collections::BTreeMap::new();
        firsts.extend(places);
        firsts
    });
    let mut firsts = vec![length; folding.iter().flatten().map(|part| part.0 + 1).max().unwrap_or(0)];
    for (ours, i) in &left {
        for (theirs, j) in right.iter().filter(|first| i + first.1 < length) {
            folding[ours + theirs].iter().for_each(|part| firsts[part.0] = firsts[part.0].min(i + j));
        }
    }
    let mut order: Vec<_> = (0..firsts.len()).filter(|place| firsts[*place] < length).collect();
    order.sort_by_key(|place| firsts[*place]);
    let widths = (0..length).map(|index| order.partition_point(|place| firsts[*place] <= index)).collect();
    (order, widths)
}
