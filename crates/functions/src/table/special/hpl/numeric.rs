//! Numerical values of harmonic polylogarithms, by Taylor steps along a path from 0.

use std::cmp::Ordering::{Greater, Less};

use branchwise_kernel::{Ball, budget};

use super::{GREATEST_WEIGHT, words};
use crate::cauchy;

const MOST_STEPS: usize = 4000;

pub(super) fn value(indices: &[Ball], z: &Ball) -> Option<Ball> {
    let indices: Vec<_> = indices.iter().map(|index| cauchy::order(index).map(i64::from)).collect::<Option<_>>()?;
    let (word, precision) = (words::from_indices(&indices, GREATEST_WEIGHT)?, z.precision());
    let mut sum = Ball::zero(precision);
    for (power, part) in (0..).zip(words::without_last_zeros(&word).ok()?) {
        let log = if power == 0 { Ball::from_i64(1, precision) } else { z.log().powi(power) };
        for (word, multiple) in part {
            sum = sum + Ball::from_rational(&multiple, precision) * &log * of_word(&word, z)?;
        }
    }
    Some(sum)
}

/// The path is straight, and keeps to the half-plane of z: the lower one, if z is on the cut.
fn of_word(word: &[u8], z: &Ball) -> Option<Ball> {
    let (zero, one) = (Ball::zero(z.precision()), Ball::from_i64(1, z.precision()));
    let from_zero = |word: &[u8], step: &Ball| {
        advance(word, &[vec![one.clone()], vec![zero.clone(); word.len()]].concat(), &zero, step)
    };
    if (z - &one).is_zero() && word.first() != Some(&1) {
        // The path is split at 1/2.
        let (tails, heads) = (from_zero(word, &one.mul_2exp(-1))?, from_zero(&words::dual(word), &one.mul_2exp(-1))?);
        return Some(tails.iter().zip(heads.iter().rev()).fold(zero, |sum, (tail, head)| sum + tail * head));
    }
    let is_within_half =
        |step: &Ball, distance: &Ball| (distance.mul_2exp(-1) - step.abs()).real_sign() == Some(Greater);
    if is_within_half(z, &one) {
        return from_zero(word, z)?.pop();
    }
    let (side, is_left) = (z.im().real_sign(), (z - &one).real_sign() == Some(Less));
    if (side.is_none() && !is_left) || z.contains_zero() || (z - &one).contains_zero() {
        return None;
    }
    let mut centre = Ball::from_f64(0.0, if side == Some(Greater) { 0.5 } else { -0.5 }, z.precision());
    let mut state = from_zero(word, &centre)?;
    for _ in 0..MOST_STEPS {
        let (gap, distances) = (z - &centre, [centre.abs(), (&centre - &one).abs()]);
        let is_safe = |step: &Ball| distances.iter().all(|distance| is_within_half(step, distance));
        if is_safe(&gap) {
            let value = advance(word, &state, &centre, &gap)?.pop()?;
            return Some(if is_left && z.is_real() { value.re() } else { value });
        }
        let nearest = &distances[usize::from(centre.to_f64().0 > 0.5)];
        let next = (&centre + &gap / gap.abs() * nearest * Ball::from_f64(0.45, 0.0, z.precision())).midpoint();
        let step = Some(&next - &centre).filter(is_safe)?;
        (state, centre) = (advance(word, &state, &centre, &step)?, next);
    }
    None
}

/// From the values of all the tails of a word at c, shortest first, those at c + h. The step is at most half the way to
/// 1, and to 0 unless it starts there. Each integral from c is then majorised by a power of log(1 - t), over its
/// factorial, at t = 1/2, and so its k-th term is at most 2^-k.
fn advance(word: &[u8], state: &[Ball], c: &Ball, h: &Ball) -> Option<Vec<Ball>> {
    let whole = |value| Ball::from_i64(value, h.precision());
    let (ratios, count) = ([h / c, h / (whole(1) - c)], i64::from(h.precision()) + 8);
    let (mut term, mut sum) = (state.to_vec(), state.to_vec());
    for k in 0..count {
        budget::poll().ok()?;
        let mut next = vec![whole(0)];
        for (j, letter) in word.iter().rev().enumerate() {
            let change = match letter {
                0 if c.is_zero() => next[j].clone(),
                0 => (&term[j] - &term[j + 1] * whole(k)) * &ratios[0],
                _ => (&term[j] + &term[j + 1] * whole(k)) * &ratios[1],
            };
            next.push(change / whole(k + 1));
        }
        sum = sum.iter().zip(&next).map(|(sum, next)| sum + next).collect();
        term = next;
    }
    let tail = state.iter().fold(whole(0), |sum, item| sum + item.abs()).mul_2exp(-count);
    let is_real = c.is_zero() && h.is_real();
    Some(sum.iter().map(|item| item.widened(&tail)).map(|item| if is_real { item.re() } else { item }).collect())
}
