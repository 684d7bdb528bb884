//! The real roots of polynomials over Q, in order, and the rationals between them.

use std::cmp::Ordering;

use flint3_sys::*;

use crate::{Algebraic, Ball, Error, Integer, Poly, Rational, Result, budget, trial};

/// The order of the real parts.
pub fn compare(left: &Algebraic, right: &Algebraic) -> Ordering {
    trial::leave();
    // SAFETY: reads initialised numbers.
    unsafe { qqbar_cmp_re(&left.0, &right.0) }.cmp(&0)
}

/// The distinct real roots of all the polynomials, in rising order. The zero polynomial has none.
pub fn real_roots(polynomials: &[Poly]) -> Result<Vec<Algebraic>> {
    let (mut factors, mut roots) = (Vec::new(), Vec::new());
    for (factor, _) in polynomials.iter().filter(|polynomial| !polynomial.is_zero()).flat_map(Poly::factors) {
        budget::poll()?;
        if !factors.contains(&factor) {
            roots.extend(Algebraic::roots(&factor).into_iter().filter(Algebraic::is_real));
            factors.push(factor);
        }
    }
    roots.sort_by(compare);
    Ok(roots)
}

/// A rational in each open interval into which rising real numbers cut the line.
pub fn between(points: &[Algebraic]) -> Result<Vec<Rational>> {
    let (Some(first), Some(last)) = (points.first(), points.last()) else { return Ok(vec![0.into()]) };
    let beyond = |point: &Algebraic| Rational::from(2).pow(point.ball(32).magnitude().max(0) + 1);
    let mut samples = vec![-beyond(first)?];
    for pair in points.windows(2) {
        let mut precision = 32;
        samples.push(loop {
            budget::poll()?;
            let (low, high) = (pair[0].ball(precision), pair[1].ball(precision));
            let gap = &high - &low;
            if gap.accuracy() > 8 {
                break nearest_multiple(&(low + high).mul_2exp(-1), &Rational::from(2).pow(gap.magnitude() - 3)?)?;
            }
            precision *= 2;
        });
    }
    samples.push(beyond(last)?);
    Ok(samples)
}

/// The multiple of `step` that is nearest to the real part of a ball's midpoint.
pub fn nearest_multiple(value: &Ball, step: &Rational) -> Result<Rational> {
    let steps = (value.re().midpoint() / Ball::from_rational(step, value.precision())).midpoint();
    if !steps.is_finite() {
        return Err(Error::undefined("a value that is not finite cannot be rounded"));
    }
    budget::require_bits(steps.magnitude() as f64)?;
    let mut whole = Integer::default();
    // SAFETY: the midpoint is finite, and its size was checked.
    unsafe { arf_get_fmpz(&mut whole.0, &steps.raw.0.real.mid, arf_rnd_t_ARF_RND_NEAR) };
    Ok(Rational::from(whole) * step)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn samples_separate_close_roots() {
        let poly = |coefficients: [&str; 3]| Poly::from_coefficients(&coefficients.map(|text| text.parse().unwrap()));
        let (two, near) = (poly(["-2", "0", "1"]), poly(["-2.000000000000000000000000000001", "0", "1"]));
        let roots = real_roots(&[&two * &two, near.clone(), poly(["1", "0", "1"]), two.clone()]).unwrap();
        let signs = between(&roots).unwrap().into_iter().map(|x| (&two * &near).evaluate(&x).sign() as i8);
        assert_eq!(signs.collect::<Vec<_>>(), [1, -1, 1, -1, 1]);
    }
}
