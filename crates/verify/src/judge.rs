//! The verdict on one path, from how the excess of the error over its bound changes with the depth.

use branchwise_kernel::{Ball, Result};
use itertools::Itertools;

use crate::paths::Path;
use crate::plan::Plan;
use crate::probe::{Probe, Reading};
use crate::{Sample, Verdict, poles};

/// What is added to a depth for the radii near it. A wave such as sin(pi/r) vanishes at every power of 2, so the
/// first is none. The second is, since its values are the easiest to check by hand.
const NEARBY: [f64; 4] = [0.21, 0.0, 1.37, 2.83];
/// With no more paths than this, each is given more radii and more precision.
const FEW: usize = 2;
/// The bits to spare for an exponentially small bound: with few paths, and with many.
const SPARE: [f64; 2] = [16_384.0, 4096.0];
/// A doubtful path is followed this deep, or to twice the first depth.
const DEEPEST: f64 = 8200.0;
/// Waves, and a few powers of log, move the excess by no more bits than this when the depth doubles.
const MODEST: f64 = 8.0;
/// An excess that strays from its course by this many bits is taken for a wave.
const SWING: f64 = 0.1;

/// The readings at some radii near 2^-depth.
struct Level {
    depth: f64,
    readings: Vec<Reading>,
}

impl Level {
    fn excesses(&self) -> impl Iterator<Item = f64> {
        self.readings.iter().filter_map(|reading| reading.excess)
    }

    /// The greatest, so that no trough of a wave counts.
    fn excess(&self) -> f64 {
        self.excesses().fold(f64::NEG_INFINITY, f64::max)
    }

    /// The excess for each unit of depth from another level to this: the power of r that is missing.
    fn slope_from(&self, other: &Self) -> f64 {
        (self.excess() - other.excess()) / (self.depth - other.depth)
    }

    /// The reading to show: that at the power of 2, if the error shows there.
    fn witness(&self) -> &Reading {
        let round = self.readings.get(1).filter(|reading| reading.excess > Some(0.0));
        round
            .or(self.readings.iter().find(|reading| reading.excess == Some(self.excess())))
            .unwrap_or(&self.readings[0])
    }
}

struct Judge<'a> {
    probe: &'a Probe<'a>,
    path: &'a Path,
    spare: f64,
    /// The first reading that settled nothing.
    unresolved: Option<Reading>,
}

/// The sample on one of `count` paths, unless the function has no value on it.
pub(crate) fn along(probe: &Probe, path: &Path, count: usize) -> Result<Option<Sample>> {
    let mut judge = Judge { probe, path, spare: SPARE[usize::from(count > FEW)], unresolved: None };
    let nearby = if count > FEW { &NEARBY[..1] } else { &NEARBY };
    let found = match judge.deep(nearby)? {
        None => judge.shallow(nearby)?,
        found => found,
    };
    let Some((verdict, levels)) = found else {
        return Ok(judge.unresolved.map(|it| sample(Verdict::Undecided, f64::NAN, &it.function, it.series.as_ref())));
    };
    let plan = probe.plan;
    let is_trusted = match verdict {
        Verdict::Wrong => plan.is_settled(levels[0].depth),
        Verdict::Right => plan.is_telling(levels[2].depth) && !judge.meets_pole(&levels)?,
        Verdict::Undecided => false,
    };
    let order = match (levels[1].excess(), levels[2].excess()) {
        (_, last) if last.is_infinite() => -last,
        (before, last) if before.is_infinite() => plan.order - last / levels[2].depth,
        _ => plan.order - levels[2].slope_from(&levels[1]),
    };
    // Such a slope is that of an exponential.
    let order = if order.abs() > 1e7 { order * f64::INFINITY } else { order };
    let Reading { function, series, .. } = levels[2].witness();
    Ok(Some(sample(if is_trusted { verdict } else { Verdict::Undecided }, order, function, series.as_ref())))
}

/// The sample at the point itself, if the claim says anything there.
pub(crate) fn at_point(probe: &Probe) -> Result<Option<Sample>> {
    if !probe.claim.includes_point || probe.plan.order <= 0.0 {
        return Ok(None);
    }
    let values = probe.at_point()?.filter(|values| values.1.is_some() || probe.claim.is_termwise);
    Ok(values.map(|(function, series)| match &series {
        Some(series) if series.overlaps(&function) => sample(Verdict::Right, f64::INFINITY, &function, Some(series)),
        series => sample(Verdict::Wrong, 0.0, &function, series.as_ref()),
    }))
}

fn sample(verdict: Verdict, error_order: f64, function: &Ball, series: Option<&Ball>) -> Sample {
    // A part that is too small beside the other to have correct digits is not shown.
    let part = |part: Ball| if part.accuracy() < 56 { Ball::zero(2) } else { part };
    let shown = |value: &Ball| part(value.re()) + part(value.im()) * Ball::i(2);
    let (function, series) = (shown(function), series.map(shown));
    Sample { angle: None, parameters: Vec::new(), error_order, verdict, function, series }
}

impl Judge<'_> {
    /// The level at a depth, if its first radius gives an excess.
    fn level(&mut self, depth: f64, nearby: &[f64]) -> Result<Option<Level>> {
        let mut readings = Vec::new();
        for offset in nearby {
            match self.probe.read(self.path, &(depth + offset).into(), self.spare)? {
                Some(reading) if reading.excess.is_some() => readings.push(reading),
                reading if readings.is_empty() => {
                    self.unresolved = self.unresolved.take().or(reading);
                    return Ok(None);
                }
                _ => {}
            }
        }
        Ok(Some(Level { depth, readings }))
    }

    /// Three levels in geometric progression, the last of them at this depth.
    fn levels(&mut self, depth: f64, ratio: f64, nearby: &[f64]) -> Result<Option<Vec<Level>>> {
        let mut levels = Vec::new();
        for depth in [depth, depth / ratio, depth / ratio / ratio] {
            let Some(level) = self.level(depth, nearby)? else { return Ok(None) };
            levels.insert(0, level);
        }
        Ok(Some(levels))
    }

    /// Whether the error swings between nearby radii, and up to a pole.
    fn meets_pole(&mut self, levels: &[Level]) -> Result<bool> {
        let [.., first, second, last] = levels else { return Ok(false) };
        let slope = last.slope_from(second);
        let off_course = |level: &Level| {
            let residues = level.readings.iter().filter_map(|reading| Some(reading.excess? - slope * reading.depth));
            residues.minmax().into_option().map_or(0.0, |(least, most)| most - least)
        };
        let swing = match last.readings.len() {
            // With one radius at each level, their course may show a swing. Logarithms bend it too, but not nearby.
            1 => match (slope - second.slope_from(first)).abs() * (second.depth - first.depth) {
                bend if bend.is_finite() && bend >= SWING => {
                    self.level(second.depth, &NEARBY)?.map_or(bend, |level| off_course(&level))
                }
                bend => bend,
            },
            _ => off_course(second).max(off_course(last)),
        };
        if !swing.is_finite() || swing < SWING {
            return Ok(false);
        }
        let near = |offset: f64| poles::is_near(self.probe, self.path, second.depth + offset, self.spare);
        Ok(near(NEARBY[0])? || (last.readings.len() > 1 && near(NEARBY[0] / 3.0)?))
    }

    /// The verdict from depths that double, for as long as there is doubt.
    fn deep(&mut self, nearby: &[f64]) -> Result<Option<(Verdict, Vec<Level>)>> {
        let plan = self.probe.plan;
        let Some(mut levels) = self.levels(plan.depth, 2.0, nearby)? else { return Ok(None) };
        loop {
            let next = 2.0 * levels[levels.len() - 1].depth;
            match by_second_differences(&levels, plan) {
                Some(Verdict::Right) => return Ok(Some((Verdict::Right, levels))),
                _ if nearby.len() < NEARBY.len() => return self.deep(&NEARBY),
                Some(verdict) => return Ok(Some((verdict, levels))),
                None if next > DEEPEST.max(2.0 * plan.depth) => break,
                None => {}
            }
            let Some(level) = self.level(next, nearby)? else { break };
            levels.push(level);
        }
        // The second differences were not those of a right series, whatever the slope.
        Ok(Some((by_slope(&levels[levels.len() - 3..], plan, 1.0).min(Verdict::Undecided), levels)))
    }

    /// The verdict from the greatest depths at which the error can be measured.
    fn shallow(&mut self, nearby: &[f64]) -> Result<Option<(Verdict, Vec<Level>)>> {
        // Here a small step in depth is a large one in any exponential or wave.
        const CLOSE: f64 = 0.01;
        let offsets = nearby.iter().map(|offset| CLOSE * offset).collect_vec();
        let depths = std::iter::successors(Some(self.probe.plan.depth), |depth| Some(depth / 1.12));
        for depth in depths.skip(1).take_while(|depth| *depth >= 2.0) {
            if let Some(levels) = self.levels(depth, 1.25, &offsets)? {
                return match by_slope(&levels, self.probe.plan, CLOSE) {
                    verdict if verdict == Verdict::Right || nearby.len() == NEARBY.len() => Ok(Some((verdict, levels))),
                    _ => self.shallow(&NEARBY),
                };
            }
        }
        Ok(None)
    }
}

/// How many bits waves may add to a difference of excesses. It is seen in the spread within a level, of radii whose
/// offsets are `scale` times the usual, that the slope does not explain.
fn noise(levels: &[Level], scale: f64) -> f64 {
    let slope = levels.iter().tuple_windows().map(|(a, b)| b.slope_from(a).abs()).fold(0.0, f64::max);
    let spread = |level: &Level| level.excess() - level.excesses().fold(f64::INFINITY, f64::min);
    (4.0 * (levels.iter().map(spread).fold(0.0, f64::max) - 6.0 * scale * slope)).clamp(0.0, MODEST)
}

/// The verdict where the deepest level needs no trend: the error is negligible, or no error is allowed at all.
fn outright(levels: &[Level]) -> Option<Verdict> {
    let last = levels.last()?;
    let is_always = |excess: f64| levels.iter().rev().take(3).all(|level| level.excess() == excess);
    if last.excess() == f64::NEG_INFINITY {
        // One radius may fall where a wave such as floor(sin(1/r)) is 0.
        (is_always(f64::NEG_INFINITY) || last.readings.len() > 1).then_some(Verdict::Right)
    } else {
        (last.excess() == f64::INFINITY || last.witness().is_exact).then_some(Verdict::Wrong)
    }
}

/// The verdict from levels whose depths double, unless a further one is needed.
fn by_second_differences(levels: &[Level], plan: &Plan) -> Option<Verdict> {
    if let Some(verdict) = outright(levels) {
        return Some(verdict);
    }
    let levels = &levels[levels.len().saturating_sub(4)..];
    let levels = &levels[levels.iter().rposition(|level| level.excess().is_infinite()).map_or(0, |last| last + 1)..];
    // The deepest come first.
    let differences = |values: &[f64]| values.iter().tuple_windows().map(|(a, b)| a - b).collect_vec();
    let rises = differences(&levels.iter().rev().map(Level::excess).collect_vec());
    let bends = differences(&rises);
    let (rise, bend, before) = (*rises.first()?, *bends.first()?, bends.get(1).copied());
    let noise = noise(levels, 1.0);
    // With the lower powers of log(r) in p*log2(d) + c/d, the rise nears p from below. A missing power lifts it past p.
    const FROM_LOGS: f64 = 0.25;
    let shortfall = rise.round() - rise;
    let is_level = bend <= noise + (4.0 * shortfall).clamp(1e-5, FROM_LOGS);
    let is_right = match before {
        None => rise <= MODEST && is_level,
        Some(before) if rise <= MODEST => is_level || bend < FROM_LOGS.min(0.75 * before),
        Some(before) => bend.abs().max(before.abs()) <= 1.0 + noise,
    };
    let is_wrong = before.is_some_and(|before| before > 0.0 && bend >= 1.5 * before)
        && rises.iter().all(|rise| *rise > 0.0)
        && rise > 1.0 + plan.logs.unwrap_or(0.0) + noise;
    if is_right { Some(Verdict::Right) } else { is_wrong.then_some(Verdict::Wrong) }
}

/// The verdict from the two slopes between three levels. It cannot tell a small power of r from a power of log(r).
fn by_slope(levels: &[Level], plan: &Plan, scale: f64) -> Verdict {
    if let Some(verdict) = outright(levels) {
        return verdict;
    }
    let (first, second) = (levels[1].slope_from(&levels[0]), levels[2].slope_from(&levels[1]));
    let (grain, noise) = (plan.grain.to_f64(), noise(levels, scale) / 4.0 / (levels[1].depth - levels[0].depth));
    let from_logs = plan.logs.unwrap_or(0.0) / (levels[1].depth * std::f64::consts::LN_2);
    // The slope of a right series dies away. That of a small wrong term, as it comes into view, does not.
    let is_dying = plan.logs.is_some() || noise > 0.0 || second.abs() <= (0.75 * first.abs()).max(0.01 * grain);
    if second <= -0.5 * grain || (second <= 0.2 * grain && is_dying) {
        Verdict::Right
    } else if first.min(second) >= 0.5 * grain + from_logs + noise && second >= 0.75 * first {
        Verdict::Wrong
    } else {
        Verdict::Undecided
    }
}
