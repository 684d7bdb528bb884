//! The growth-rate test for absolute convergence, which costs the same at any degree.
//!
//! By Stirling's formula, the terms of the (p, q) series of sum a_j x^j in the direction u of the simplex
//! grow at the rate entropy(u) + u.log|b| + m log|m| + (1 - m) log|1 - m|, where m = u.mu. The rate has
//! at most one maximum in each of m < 0, 0 < m < 1 and m > 1, and those are not positive just when
//!
//! - at some radius y, |a_p| y^p is at least the sum of all the other |a_j| y^j (Pellet's condition),
//! - the same holds for q, at a larger radius, and
//! - between those radii, |a_p| y^p + |a_q| y^q is at least the sum of the others.
//!
//! Radii are kept as logarithms, in which the logarithm of each such sum is convex.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use branchwise_kernel::{Ball, Result, budget};

/// size*y^exponent, with a real exponent and a size that is not negative.
#[derive(Clone, Debug)]
pub struct Term {
    pub exponent: Ball,
    pub size: Ball,
}

/// One of the three conditions, each of which gives a face of the domain of convergence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Face {
    /// Term p outweighs the rest at some radius.
    Inner,
    /// Terms p and q together outweigh the rest between the two radii.
    Middle,
    /// Term q outweighs the rest at some radius.
    Outer,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Holds,
    Fails,
    /// The two sides are equal to the working precision.
    Close,
}

/// Pellet's condition for one term.
#[derive(Clone, Debug)]
pub struct Dominance {
    pub verdict: Verdict,
    /// If the condition is true, this holds a point at which it is.
    pub log_radius: Ball,
}

/// The logarithm of a sum of terms, and its first two derivatives in the logarithm of the radius.
struct LogSum {
    value: Ball,
    slope: Ball,
    curvature: Ball,
}

fn log_sum(terms: &[Term], log_radius: &Ball) -> LogSum {
    let [mut total, mut first, mut second] = [(); 3].map(|()| Ball::zero(log_radius.precision()));
    for Term { exponent, size } in terms {
        let weight = size * (exponent * log_radius).exp();
        let moment = &weight * exponent;
        (total, second, first) = (total + weight, second + &moment * exponent, first + moment);
    }
    let slope = first / &total;
    LogSum { value: total.log(), curvature: second / total - &slope * &slope, slope }
}

fn compare(left: &Ball, right: &Ball) -> Option<Ordering> {
    (left - right).real_sign()
}

/// The bits by which an interval must shrink before the steepest term varies little across it.
fn steepness(terms: &[Term], width: &Ball) -> i64 {
    terms.iter().map(|term| (&term.exponent * width).magnitude()).max().unwrap_or(0).clamp(0, 1 << 16)
}

/// Whether one term outweighs all the others together at some radius.
pub fn dominance(terms: &[Term], index: usize) -> Result<Dominance> {
    let pivot = &terms[index];
    let relative = |term: &Term| Term { exponent: &term.exponent - &pivot.exponent, size: &term.size / &pivot.size };
    let others: Vec<_> = terms.iter().enumerate().filter(|term| term.0 != index).map(|term| relative(term.1)).collect();
    // Past the radius at which a single term equals the pivot, there is no hope.
    let limit = |side: Ordering| {
        let ties = others.iter().filter(|term| term.exponent.real_sign() == Some(side));
        let ties = ties.map(|term| -term.size.log() / &term.exponent).filter(Ball::is_finite);
        ties.reduce(|best, tie| if compare(&best, &tie) == Some(side) { tie } else { best })
    };
    match (limit(Less), limit(Greater)) {
        (Some(low), Some(high)) => minimise(&others, low, high),
        (Some(low), None) => recede(&others, &low, 1),
        (None, Some(high)) => recede(&others, &high, -1),
        (None, None) => recede(&others, &Ball::zero(pivot.size.precision()), 1),
    }
}

/// The case in which the other terms die away in one direction, but for those of the pivot's exponent.
fn recede(others: &[Term], from: &Ball, direction: i64) -> Result<Dominance> {
    let precision = from.precision();
    let level = others.iter().filter(|term| term.exponent.real_sign() == Some(Equal));
    let excess = level.fold(Ball::from_i64(-1, precision), |sum, term| sum + &term.size);
    if others.is_empty() || excess.real_sign() == Some(Greater) {
        let verdict = if others.is_empty() { Verdict::Holds } else { Verdict::Fails };
        return Ok(Dominance { verdict, log_radius: from.clone() });
    }
    for doubling in 0..i64::from(precision) {
        budget::poll()?;
        let log_radius = (from + Ball::from_i64(direction, precision).mul_2exp(doubling)).midpoint();
        if log_sum(others, &log_radius).value.real_sign() == Some(Less) {
            return Ok(Dominance { verdict: Verdict::Holds, log_radius });
        }
    }
    Ok(Dominance { verdict: Verdict::Close, log_radius: Ball::zero(precision).inverse() })
}

/// The sign of the least value of a convex sum between two bounds: by bisection, then Newton's method.
fn minimise(others: &[Term], mut low: Ball, mut high: Ball) -> Result<Dominance> {
    let settle = |at: &Ball, sum: &LogSum, low: &Ball, high: &Ball| {
        let tangent = &sum.value - sum.slope.abs() * ((at - low).abs() + (high - at).abs());
        let verdict = match (sum.value.real_sign(), tangent.real_sign()) {
            (Some(Less), _) => Verdict::Holds,
            (_, Some(Greater)) => Verdict::Fails,
            _ => return None,
        };
        Some(Dominance { verdict, log_radius: at.clone() })
    };
    if compare(&low, &high) == Some(Greater) {
        return Ok(Dominance { verdict: Verdict::Fails, log_radius: low });
    }
    let mut at = low.midpoint();
    for _ in 0..32 + steepness(others, &(&high - &low)) {
        budget::poll()?;
        at = (&low + &high).mul_2exp(-1).midpoint();
        let sum = log_sum(others, &at);
        if let Some(settled) = settle(&at, &sum, &low, &high) {
            return Ok(settled);
        }
        match sum.slope.real_sign() {
            Some(Less) => low = at.clone(),
            Some(Greater) => high = at.clone(),
            _ => break,
        }
    }
    let precision = at.precision();
    for _ in 0..precision.ilog2() {
        budget::poll()?;
        let sum = log_sum(others, &at);
        at = (&at - sum.slope / sum.curvature).midpoint();
    }
    let margin = Ball::from_i64(1, precision).mul_2exp(-i64::from(precision / 4 * 3));
    let (below, above) = (&at - &margin, &at + &margin);
    let slope = |point: &Ball| log_sum(others, point).slope.real_sign();
    if slope(&below) == Some(Less) && slope(&above) == Some(Greater) {
        (low, high) = (below, above);
    }
    let close = || Dominance { verdict: Verdict::Close, log_radius: low.widened(&(&high - &low)) };
    Ok(settle(&at, &log_sum(others, &at), &low, &high).unwrap_or_else(close))
}

/// Whether terms p and q together outweigh the others at every radius between their own.
///
/// The answer counts only if each of the two satisfies Pellet's condition.
pub fn middle(terms: &[Term], [p, q]: [usize; 2], log_radii: [&Ball; 2]) -> Result<Verdict> {
    let others: Vec<_> = (0..terms.len()).filter(|&j| j != p && j != q).map(|j| terms[j].clone()).collect();
    let is_outside = |term: &Term| {
        compare(&term.exponent, &terms[p].exponent).is_some_and(Ordering::is_le)
            || compare(&term.exponent, &terms[q].exponent).is_some_and(Ordering::is_ge)
    };
    // By Descartes' rule, the difference then has no roots but the two outside the radii.
    if others.iter().all(is_outside) {
        return Ok(Verdict::Holds);
    }
    if !log_radii.iter().all(|end| end.is_finite()) {
        return Ok(Verdict::Close);
    }
    let pair = [terms[p].clone(), terms[q].clone()];
    let deepest = i64::from(terms[p].size.precision() / 3) + steepness(terms, &(log_radii[1] - log_radii[0]));
    let [first, last] = log_radii.map(|end| (end.clone(), log_sum(&others, end).value));
    let (mut pending, mut verdict, mut unsettled) = (vec![(first, last, 0)], Verdict::Holds, 0);
    while let Some((low, high, depth)) = pending.pop() {
        budget::poll()?;
        let at = (&low.0 + &high.0).mul_2exp(-1).midpoint();
        let ours = log_sum(&pair, &at);
        // Our side lies above its tangent, and theirs below its chord.
        let clears =
            |end: &(Ball, Ball)| compare(&(&ours.value + &ours.slope * (&end.0 - &at)), &end.1) == Some(Greater);
        if clears(&low) && clears(&high) {
            continue;
        }
        let theirs = log_sum(&others, &at).value;
        if compare(&ours.value, &theirs) == Some(Less) {
            let is_between = compare(log_radii[0], &at) == Some(Less) && compare(&at, log_radii[1]) == Some(Less);
            return Ok(if is_between { Verdict::Fails } else { Verdict::Close });
        }
        if depth < deepest {
            pending.push((low, (at.clone(), theirs.clone()), depth + 1));
            pending.push(((at, theirs), high, depth + 1));
        } else {
            const MOST_UNSETTLED: usize = 1000;
            (verdict, unsettled) = (Verdict::Close, unsettled + 1);
            if unsettled > MOST_UNSETTLED {
                break;
            }
        }
    }
    Ok(verdict)
}

/// Whether f = (x/v)^(q - p) is inside the region that holds just one root, the sum of a convergent series.
///
/// On its circles one pivot term outweighs the rest, and on the negative axis the two have one phase, so
/// Rouche's theorem counts the roots of the pivot terms alone. A root on its edge is double.
pub fn encloses(log_radii: [&Ball; 2], log_f: &Ball) -> Option<bool> {
    let sides = [
        compare(log_radii[0], log_f),
        compare(log_f, log_radii[1]),
        compare(&log_f.im().abs(), &Ball::pi(log_f.precision())),
    ];
    if sides.contains(&Some(Greater)) { Some(false) } else { (sides == [Some(Less); 3]).then_some(true) }
}
