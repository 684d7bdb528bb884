//! The graph of a function, broken at its poles and jumps.

use branchwise_kernel::Result;
use itertools::Itertools;

use super::chart::Axis;
use super::contour::sampled;
use super::scene::Point;

/// A step of more than this share of the frame's height is looked at closely.
const STEEP: f64 = 0.025;
/// How often a step is halved before it is taken to be a jump.
const HALVINGS: usize = 24;
/// The most points that are added between two samples.
const MOST_ADDED: usize = 96;

/// The samples, with more where the graph is steep, and with a point that is not finite at each jump. A continuous rise
/// gets smaller as its interval is halved, and a jump does not.
pub fn refined(samples: &[Point], y: &Axis, function: impl Fn(f64) -> f64 + Sync) -> Result<Vec<Point>> {
    let height = |point: Point| y.share(point.1).clamp(-0.05, 1.05);
    let between = |index: usize| {
        let (mut added, mut left, mut pending) = (Vec::new(), samples[index], vec![(samples[index + 1], 0)]);
        while let Some((right, depth)) = pending.pop() {
            if (height(left) - height(right)).abs() > STEEP {
                if depth < HALVINGS && added.len() < MOST_ADDED {
                    let middle = left.0.midpoint(right.0);
                    pending.extend([(right, depth + 1), ((middle, function(middle)), depth + 1)]);
                    continue;
                } else if depth == HALVINGS {
                    added.push((right.0, f64::NAN));
                }
            }
            added.push(right);
            left = right;
        }
        added
    };
    let steps = sampled(samples.len().saturating_sub(1), between)?;
    Ok(samples.first().copied().into_iter().chain(steps.into_iter().flatten()).collect_vec())
}
