//! The outlines of the regions into which a function with a few values cuts a rectangle.

use std::collections::BTreeMap;

use branchwise_kernel::Result;
use branchwise_kernel::budget::{self, Budget};
use rayon::prelude::*;

use super::scene::Point;

/// A point of the grid, in units of a cell that is cut into `FINE` steps.
type Node = (i64, i64);
const FINE: i64 = 64;

/// The values of `sample` at `0..count`, worked out on all threads.
pub fn sampled<T: Send>(count: usize, sample: impl Fn(usize) -> T + Sync) -> Result<Vec<T>> {
    let budget = Budget::current();
    let values = (0..count).into_par_iter().map(|index| budget.run(|| budget::poll().map(|()| sample(index))));
    values.collect::<Result<_>>().and_then(|values| budget::poll().map(|()| values))
}

/// For each value that `class` takes on the unit square, the closed outlines of where it does.
///
/// Each cell is cut where the class changes along its sides. The pieces of one class are then joined, by
/// cancelling the sides that they share.
pub fn regions<K: Ord + Clone + Send>(
    (columns, rows): (i64, i64),
    class: impl Fn(Point) -> K + Sync,
) -> Result<BTreeMap<K, Vec<Vec<Point>>>> {
    let position = |(x, y): Node| (x as f64 / (columns * FINE) as f64, y as f64 / (rows * FINE) as f64);
    let index = |(x, y): Node| (y / FINE * (columns + 1) + x / FINE) as usize;
    let corner = |index: i64| (index % (columns + 1) * FINE, index / (columns + 1) * FINE);
    let classes = sampled(((columns + 1) * (rows + 1)) as usize, |at| class(position(corner(at as i64))))?;
    let crossing = |one: Node, other: Node| {
        let (mut low, mut high) = (one.min(other), one.max(other));
        let (first, ends) = (&classes[index(low)], (low, high));
        loop {
            let middle = ((low.0 + high.0) / 2, (low.1 + high.1) / 2);
            if middle == low {
                break if high == ends.1 { low } else { high };
            }
            *(if class(position(middle)) == *first { &mut low } else { &mut high }) = middle;
        }
    };
    let mut sides: BTreeMap<K, BTreeMap<Node, Vec<Node>>> = BTreeMap::new();
    let mut crossings = BTreeMap::new();
    for (x, y) in itertools::iproduct!(0..columns, 0..rows) {
        budget::poll()?;
        let corners = [(x, y), (x + 1, y), (x + 1, y + 1), (x, y + 1)].map(|(x, y)| (x * FINE, y * FINE));
        let mut pieces: BTreeMap<&K, Vec<Node>> = BTreeMap::new();
        for (from, to) in (0..4).map(|side| (corners[side], corners[(side + 1) % 4])) {
            let (here, there) = (&classes[index(from)], &classes[index(to)]);
            pieces.entry(here).or_default().push(from);
            if here != there {
                let cut = *crossings.entry((from.min(to), from.max(to))).or_insert_with(|| crossing(from, to));
                [here, there].into_iter().for_each(|class| pieces.entry(class).or_default().push(cut));
            }
        }
        for (class, piece) in pieces {
            let sides = sides.entry(class.clone()).or_default();
            for (from, to) in piece.iter().zip(piece.iter().cycle().skip(1)) {
                let opposite = sides.entry(*to).or_default();
                match opposite.iter().position(|end| end == from) {
                    Some(place) => drop(opposite.swap_remove(place)),
                    None => sides.entry(*from).or_default().push(*to),
                }
            }
        }
    }
    let loops = |mut sides: BTreeMap<Node, Vec<Node>>| {
        let starts: Vec<_> = sides.keys().copied().collect();
        let walk =
            |start| std::iter::successors(Some(start), |at| sides.get_mut(at)?.pop()).map(position).collect::<Vec<_>>();
        starts.into_iter().map(walk).filter(|outline| outline.len() > 3).collect()
    };
    Ok(sides.into_iter().map(|(class, sides)| (class, loops(sides))).collect())
}
