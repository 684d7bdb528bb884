//! The search for a pole of the error on a path, which samples would miss: those of tan(x) lie between all radii tried.
//!
//! From a sample, the excess is climbed in steps that halve. On the crest of a bounded wave it soon stops rising, and at a
//! pole it gains with each halving.

use branchwise_kernel::{Rational, Result};

use crate::paths::{Path, Radius};
use crate::probe::Probe;

/// A step moves the excess by about 2^-FAINT bits, if it is this many halvings short of the wave's length.
const FAINT: i64 = 20;
const HALVINGS: usize = 24;
const MOST_STEPS: usize = 6 * HALVINGS;
/// On a crest, both neighbours are within this many bits.
const FLAT: f64 = 1e-4;
/// Over the later half of the halvings, even log(sin(x)) gains more bits than this.
const GAIN: f64 = 0.25;

/// Whether the excess rises without bound near the radius 2^-depth.
pub(crate) fn is_near(probe: &Probe, path: &Path, depth: f64, spare: f64) -> Result<bool> {
    let excess = |shift: &Rational| {
        let reading = probe.read(path, &Radius { depth, shift: shift.clone() }, spare)?;
        Ok(reading.and_then(|reading| reading.excess).filter(|excess| excess.is_finite()))
    };
    let mut place = Rational::default();
    let Some(mut height) = excess(&place)? else { return Ok(false) };
    let mut step = first_step(height, probe.plan.ample_precision(depth) as i64, excess)?;
    let (half, mut heights) = (Rational::ratio(1, 2), Vec::new());
    for _ in 0..MOST_STEPS {
        let sides = [&place - &step, &place + &step];
        let [left, right] = [excess(&sides[0])?, excess(&sides[1])?].map(|side| side.unwrap_or(f64::NEG_INFINITY));
        if height - left.min(right) < FLAT && left.max(right) <= height {
            break;
        } else if left.max(right) > height {
            (place, height) = (sides[usize::from(right > left)].clone(), left.max(right));
            if heights.is_empty() && step < half {
                step = &step + &step;
            }
        } else if heights.len() < HALVINGS {
            step = step * &half;
            heights.push(height);
        } else {
            return Ok(height - heights[HALVINGS / 2] > GAIN);
        }
    }
    Ok(false)
}

/// A shift that is a small part of the wave's length, from the greatest power of 2 that hardly moves the excess.
fn first_step(height: f64, bits: i64, excess: impl Fn(&Rational) -> Result<Option<f64>>) -> Result<Rational> {
    let shift = |halvings: i64| Rational::ratio(1, 2).pow(halvings);
    let (mut coarse, mut fine) = (FAINT - 2, bits.max(FAINT));
    while fine - coarse > 1 {
        let middle = coarse.midpoint(fine);
        match excess(&shift(middle)?)? {
            Some(moved) if (moved - height).abs() < (-FAINT as f64).exp2() => fine = middle,
            _ => coarse = middle,
        }
    }
    shift(fine - FAINT + 3)
}
