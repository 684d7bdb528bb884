//! The test of an expansion on any scale, whose remainder is no power of the radius.
//!
//! Along each ray the excess log2(|function - sum|/bound) is read on a ladder of radii, from 1/2 down to 2^-(2^48), for as
//! long as the precision can be afforded. The expansion is right if the excess has stopped rising at the foot of the
//! ladder, and wrong if it has risen far and still does.

use branchwise_branch::Atlas;
use branchwise_expr::Expr;
use branchwise_functions::Evaluator;
use branchwise_kernel::{Ball, Error, Result, attempt};
use branchwise_scalar::Exponent;

use crate::paths::{self, Path};
use crate::probe::{log2_size, variable_at};
use crate::remainder::Estimate;
use crate::{Bindings, Claim, Sample, Verdict, Verification, parameters, printed};

const MOST_BITS: u32 = 1 << 12;
/// The depths d of the radii 2^-d: in small steps for exponentials, and then in vast ones for logarithms.
const SHALLOW: [f64; 16] = [1.0, 1.5, 2.0, 2.5, 3.0, 3.5, 4.0, 5.0, 6.0, 7.0, 8.0, 10.0, 12.0, 16.0, 24.0, 40.0];
const DEEP: [i32; 10] = [6, 7, 8, 10, 13, 17, 22, 29, 38, 48];
/// In bits: a rise that is put down to smaller terms, and one that cannot be.
const HARMLESS_RISE: f64 = 1.0;
const TELLING_RISE: f64 = 3.0;
const SUDDEN_RISE: f64 = 24.0;
/// A ladder that ends before this depth needs a sudden rise.
const SHORT_LADDER: f64 = 8.0;

struct Reading {
    function: Ball,
    series: Ball,
    excess: f64,
    has_rounded: bool,
}

/// Tests a claim whose order plays no part.
pub fn verify_on_scales(claim: &Claim, atlas: impl Fn(&Bindings) -> Result<Atlas>) -> Result<Verification> {
    let answer = printed::as_read(&claim.cases)?;
    let (Estimate { sum, bound }, mut samples) = (Estimate::of(&answer), Vec::<Sample>::new());
    for bindings in parameters::trials(claim, &answer)? {
        let atlas = atlas(&bindings)?;
        let provided = Expr::and(claim.assumptions.iter().filter(|it| it.has_symbol(&claim.variable)).cloned());
        let first = samples.len();
        let parts =
            [&claim.function, &sum, bound.as_ref().unwrap_or(&0.into()), &provided].map(|it| it.substitute(&bindings));
        for path in paths::all(&atlas, Exponent::ONE)?.iter().filter(|path| path.exponent.is_zero()) {
            let (mut readings, mut depths) = (Vec::new(), Vec::new());
            for depth in SHALLOW.into_iter().chain(DEEP.map(|power| 2f64.powi(power))) {
                // A wave may be near a zero at one radius, but not at both.
                let [first, second] = [0.0, if depth < 8.0 { 0.137 } else { 1.37 }]
                    .map(|shift| read(claim, &parts, &atlas, path, depth + shift));
                match [first?, second?].into_iter().flatten().max_by(|a, b| a.excess.total_cmp(&b.excess)) {
                    // A part that decides the side of a cut may have been lost in rounding.
                    Some(reading)
                        if reading.has_rounded
                            && readings.len() > 2
                            && readings.iter().all(|it: &Reading| it.excess + SUDDEN_RISE < reading.excess) =>
                    {
                        break;
                    }
                    Some(reading) => readings.push(reading),
                    None if readings.is_empty() && depth < 8.0 => {}
                    None => break,
                }
                depths.push(depth);
            }
            let verdict = judge(&readings.iter().map(|reading| reading.excess).collect::<Vec<_>>(), &depths);
            let parameters = bindings.iter().map(|(name, value)| (name.to_string(), value.clone())).collect();
            samples.extend(readings.pop().map(|Reading { function, series, excess, .. }| Sample {
                angle: Some(path.angle_of_variable(&atlas.frame)),
                parameters,
                error_order: if excess == f64::NEG_INFINITY { f64::INFINITY } else { f64::NAN },
                verdict,
                function,
                series: Some(series),
            }));
        }
        // Beside the edge of a case, the terms take their final order only at radii that are out of reach.
        let verdicts = Vec::from_iter(samples[first..].iter().map(|sample| sample.verdict));
        for (place, sample) in
            samples[first..].iter_mut().enumerate().filter(|_| claim.cases.len() > 1 && verdicts.len() > 2)
        {
            let is_alone =
                [1, verdicts.len() - 1].iter().all(|step| verdicts[(place + step) % verdicts.len()] != Verdict::Wrong);
            if is_alone && sample.verdict == Verdict::Wrong {
                sample.verdict = Verdict::Undecided;
            }
        }
    }
    if samples.is_empty() {
        return Err(Error::undecided("the function has no numerical value at any point that was tried"));
    }
    Ok(Verification { order: None, samples })
}

/// The comparison at one radius, if the claim holds there and some precision resolves it.
fn read(claim: &Claim, parts: &[Expr; 4], atlas: &Atlas, path: &Path, depth: f64) -> Result<Option<Reading>> {
    let mut bits = 256;
    while bits <= MOST_BITS {
        let mut evaluator = Evaluator::new(bits, claim.real_branch).keeping_balls();
        evaluator.bind(&claim.variable, variable_at(atlas.frame.centre.as_ref(), path.base(&depth.into(), bits))?);
        if attempt(evaluator.holds(&parts[3]))? == Some(false) {
            return Ok(None);
        }
        let values = attempt(parts[..3].iter().map(|part| evaluator.value(part)).collect::<Result<Vec<_>>>())?;
        if let Some([function, series, bound]) = values.and_then(|values| <[Ball; 3]>::try_from(values).ok()) {
            let error = &function - &series;
            let is_resolved = |value: &Ball| !value.contains_zero() && value.accuracy() >= 16;
            let excess = match (is_resolved(&error), bound.is_zero()) {
                (true, true) => Some(f64::INFINITY),
                (true, false) => is_resolved(&bound).then(|| log2_size(&(error / bound))),
                (false, true) => (function.accuracy() >= 128 || error.magnitude() < -128).then_some(f64::NEG_INFINITY),
                (false, false) => ((error / bound).magnitude() < -8).then_some(f64::NEG_INFINITY),
            };
            if let Some(excess) = excess {
                return Ok(Some(Reading { function, series, excess, has_rounded: evaluator.has_rounded() }));
            }
        }
        bits *= 4;
    }
    Ok(None)
}

fn judge(excesses: &[f64], depths: &[f64]) -> Verdict {
    let (&[.., before, middle, last], &[.., shallow, between, depth]) = (excesses, depths) else {
        return Verdict::Undecided;
    };
    // For each doubling of the depth, a missing logarithm adds as much as before, and a term in 1/log half as much.
    let slowing = (last - middle) / (middle - before) * (between / shallow).log2() / (depth / between).log2();
    let earlier = &excesses[excesses.len() / 2..excesses.len() - 1];
    let (lowest, highest) =
        earlier.iter().fold((f64::INFINITY, f64::NEG_INFINITY), |ends, it| (ends.0.min(*it), ends.1.max(*it)));
    let is_rising = before < middle && middle < last && slowing > 0.65 && last - middle > 0.1;
    // Terms that vanish in the end may still rule at a large radius, and a rise may only be the way out of a zero.
    let is_telling = last - lowest > if depth < SHORT_LADDER { SUDDEN_RISE } else { TELLING_RISE }
        && excesses[2..].iter().all(|it| *it <= last);
    match is_rising {
        _ if last == f64::INFINITY => Verdict::Wrong,
        true if is_telling => Verdict::Wrong,
        true if last - lowest > HARMLESS_RISE => Verdict::Undecided,
        _ if last <= highest + HARMLESS_RISE => Verdict::Right,
        _ => Verdict::Undecided,
    }
}
